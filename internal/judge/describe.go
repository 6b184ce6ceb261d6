package judge

import (
	"fmt"
	"slices"

	"github.com/whittle-bpm/whittle/internal/engine"
	"github.com/whittle-bpm/whittle/internal/graph"
	"github.com/whittle-bpm/whittle/internal/lower"
	"github.com/whittle-bpm/whittle/internal/model"
	"github.com/whittle-bpm/whittle/internal/text"
)

// wording holds the faults that need no more than their nodes' names.
var wording = map[engine.Code]struct{ severity, format string }{
	engine.NoSource:       {model.Error, "The net has no source: a transition fills every place.%s"},
	engine.SeveralSources: {model.Error, "The net has several source places, and a workflow net has one: %s."},
	engine.NoSink:         {model.Error, "The net has no sink: a transition empties every place.%s"},
	engine.Unreachable:    {model.Error, "No path leads from the start to %s."},
	engine.NoWayOut:       {model.Error, "No path leads to an end from %s."},
	engine.DeadTask:       {model.Error, "No run ever gets to %s."},
	engine.Unsound:        {model.Error, "The process is not sound, but a limit stopped the search for a run that shows it.%s"},
	lower.LostLink:        {model.Error, "No link catch in the same process or subprocess matches %s."},
	engine.NoStart:        {model.Error, "The process has no node to start from.%s"},
	engine.NoEnd:          {model.Error, "The process has no node to end in.%s"},
	engine.Isolated:       {model.Warning, "No arc touches %s."},
	engine.Alternation:    {model.Warning, "Events and functions do not alternate at %s."},
	engine.SeveralArcs:    {model.Warning, "Without a connector, several arcs merge like XOR and split like AND at %s."},
	engine.OpenFunction:   {model.Warning, "The process starts or ends at something other than an event: %s."},
	engine.MixedJoin:      {model.Warning, "One connector both joins and splits at %s."},
	engine.IdleConnector:  {model.Warning, "Nothing is joined or split at %s."},
	engine.SeveralStarts:  {model.Info, "The process has several starts: %s."},
	engine.SeveralEnds:    {model.Info, "The process has several ends: %s."},
}

// describe puts faults in the user's words. Faults with one cause are told once. The
// outline is nil unless the process is BPMN.
func describe(p *model.Process, outline *lower.Outline, faults []engine.Fault) []model.Finding {
	var findings []model.Finding
	d := &describer{Process: p, outline: outline}
	causes := map[string]bool{}
	for _, fault := range faults {
		if fault.Code == engine.DeadTask && slices.ContainsFunc(faults, explainsDead(fault)) {
			continue
		}
		f, ok := d.finding(fault)
		if key := f.Code + f.Cause; ok && (f.Cause == "" || !causes[key]) {
			causes[key] = true
			findings = append(findings, f)
		}
	}
	return findings
}

// explainsDead returns a test for a fault that has named all the dead nodes already.
func explainsDead(dead engine.Fault) func(engine.Fault) bool {
	return func(f engine.Fault) bool {
		return f.Code == engine.Unreachable && dead.Arcs != nil && slices.Equal(f.Nodes, dead.Nodes)
	}
}

type describer struct {
	*model.Process
	outline    *lower.Outline
	next, pred graph.Lists // made when needed
	position   []int
}

func (d *describer) finding(fault engine.Fault) (model.Finding, bool) {
	nodes, code := fault.Nodes, string(fault.Code)
	w, plain := wording[fault.Code]
	switch {
	case fault.Code == lower.CrossingFlow:
		f := d.About(nodes, model.Error, code, "The flow from %s to %s crosses the border of a subprocess. "+
			"Lead it to or from the subprocess itself.", d.Say(nodes[0]), d.Say(nodes[1]))
		f.Line = d.Arcs[fault.Arcs[0]].Info().Line
		return f, true
	case fault.Code == engine.MessageLeftOver || fault.Code == engine.MessageDropped:
		return d.remark(fault), len(fault.Channels) > 0
	case fault.Code == engine.DeadTask && len(nodes) == 0:
		return d.unusedFlows(fault.Arcs), true
	case fault.Code == engine.DeadTask:
		nodes = mostTelling(d.Process, nodes)
		fallthrough
	case plain:
		return d.About(nodes, w.severity, code, w.format, d.SayAll(nodes, "and")), true
	}
	d.findEdges()
	if fault.Waiting != nil {
		return d.wait(fault), true
	}
	return d.run(fault), true
}

func (d *describer) findEdges() {
	if d.next == nil && d.outline != nil {
		d.next = d.outline.Ways()
		d.pred = d.next.Reverse()
	} else if d.next == nil {
		d.next, d.pred = d.Edges()
	}
}

func (d *describer) unusedFlows(arcs []int) model.Finding {
	var nodes []int
	var words []string
	for _, i := range arcs {
		a := d.Arcs[i]
		nodes = append(nodes, a.From, a.To)
		words = append(words, "from "+d.Say(a.From)+" to "+d.Say(a.To))
	}
	return d.About(nodes, model.Error, string(engine.DeadTask), "No run ever takes the flow %s.", text.List(words, "or"))
}

// mostTelling returns the tasks among some nodes, or if there are none, all.
func mostTelling(p *model.Process, nodes []int) []int {
	tasks := slices.DeleteFunc(slices.Clone(nodes), func(v int) bool { return p.Nodes[v].Kind != model.Task })
	if len(tasks) > 0 {
		return tasks
	}
	return nodes
}

// chooses reports whether a node of an EPC or BPMN process can leave out one of its ways on.
func (d *describer) chooses(v int) bool {
	if kind := d.Nodes[v].Kind; kind.IsConnector() || d.outline == nil {
		return (kind == model.XOR || kind == model.OR) && len(d.next[v]) > 1
	}
	conditional := func(i int) bool { return d.Arcs[i].Info().Conditional }
	return len(d.next[v]) > 1 && (len(d.outline.Boundaries[v]) > 0 || slices.ContainsFunc(d.outline.Out[v], conditional))
}

// run describes a fault that a run shows, with its likely cause.
func (d *describer) run(fault engine.Fault) model.Finding {
	at, nodes := fault.Nodes[0], fault.Nodes
	var message, cause string
	switch fault.Code {
	case engine.Deadlock:
		message = fmt.Sprintf("The case gets stuck at %s", d.Say(at))
		if len(fault.Missing) > 0 {
			message += ", which waits in vain for " + d.SayAll(fault.Missing, "and")
		}
		if choice := d.choiceAway(fault.Trace, at, fault.Missing); choice >= 0 {
			nodes, cause = append(nodes, choice), fmt.Sprintf("the choice at %s is joined by the synchronisation at %s", d.Say(choice), d.Say(at))
		}
	case engine.Livelock:
		message = fmt.Sprintf("The case can go round the loop through %s for ever and never end", d.Say(at))
	case engine.Unbounded:
		loop := fault.Trace[fault.Loop:]
		message = fmt.Sprintf("Tokens pile up without end at %s: the last steps of the run (%s) can be repeated, and leave more each time", d.Say(at), d.SayAll(loop, "and"))
		if i := slices.IndexFunc(loop, func(v int) bool { return len(d.next[v]) > 1 }); i >= 0 {
			nodes, cause = append(nodes, loop[i]), fmt.Sprintf("the parallel split at %s lies inside a loop, and is not joined there", d.Say(loop[i]))
		}
	default:
		message = fmt.Sprintf("The case can end with tokens left over, from %s on", d.Say(at))
		if fault.Code == engine.LackOfSynchronisation {
			message = fmt.Sprintf("Two tokens can pass %s at once, so what follows runs twice", d.Say(at))
		}
		if split, merge := d.unsynchronised(fault.Trace, at); split >= 0 {
			nodes, cause = append(nodes, split, merge), fmt.Sprintf("the parallel branches from %s are merged without synchronisation at %s", d.Say(split), d.Say(merge))
		} else if join := d.next[at]; d.IsNet() && len(join) > 0 {
			if choice := d.choiceAway(fault.Trace, join[0], slices.DeleteFunc(slices.Clone(d.pred[join[0]]), func(v int) bool { return v == at })); choice >= 0 {
				nodes, cause = append(nodes, choice, join[0]), fmt.Sprintf("the choice at %s goes around the synchronisation at %s", d.Say(choice), d.Say(join[0]))
			}
		}
	}
	return d.withCause(fault, nodes, message, cause)
}

func (d *describer) withCause(fault engine.Fault, nodes []int, message, cause string) model.Finding {
	if message += "."; cause != "" {
		message += " Likely cause: " + cause + "."
	}
	f := d.WithRun(d.About(nodes, model.Error, string(fault.Code), "%s", message), fault.Trace)
	f.Cause = cause
	return f
}

// choiceAway returns the last choice of a run that could have led to an input
// which a join lacks, or -1.
func (d *describer) choiceAway(trace []int, join int, missing []int) int {
	leads := d.pred.ReachAvoiding(join, missing...)
	for _, v := range slices.Backward(trace) {
		if !d.IsNet() {
			if d.chooses(v) && leads[v] {
				return v
			}
		} else if i := slices.IndexFunc(d.pred[v], func(p int) bool { return leads[p] && len(d.next[p]) > 1 }); i >= 0 && !leads[v] {
			return d.pred[v][i]
		}
	}
	return -1
}

// unsynchronised returns a merge before a node that a run passes along two
// branches, and the split that started both; or -1.
func (d *describer) unsynchronised(trace []int, node int) (split, merge int) {
	if d.position == nil {
		var starts []int
		for v := range d.Nodes {
			if len(d.pred[v]) == 0 {
				starts = append(starts, v)
			}
		}
		d.position = d.next.Finish(starts)
	}
	leads, first := d.pred.Reach(node), map[int]int{}
	for at, v := range trace {
		for _, merge := range d.next[v] {
			kind := d.Nodes[merge].Kind
			if !leads[merge] || len(d.pred[merge]) < 2 || kind == model.AND || kind == model.OR || d.position[merge] > d.position[v] {
				continue
			}
			other, passed := first[merge]
			if first[merge] = v; passed && other != v || d.splits(v) && slices.Contains(d.next[v][slices.Index(d.next[v], merge)+1:], merge) {
				if split := d.commonSplit(trace[:at+1], merge, v, map[bool]int{true: other, false: v}[passed]); split >= 0 {
					return split, merge
				}
			}
		}
	}
	return -1, -1
}

func (d *describer) splits(v int) bool { return len(d.next[v]) > 1 && d.Nodes[v].Kind != model.XOR }

// commonSplit returns the last parallel split of a run with one branch to each of
// two predecessors of a merge, or -1.
func (d *describer) commonSplit(trace []int, merge, a, b int) int {
	toA, toB := d.pred.ReachAvoiding(merge, a), d.pred.ReachAvoiding(merge, b)
	for _, v := range slices.Backward(trace) {
		if !d.splits(v) || !toA[v] || !toB[v] {
			continue
		}
		branches := 0
		for _, w := range d.next[v] {
			if toA[w] || toB[w] || w == merge {
				branches++
			}
		}
		if branches > 1 {
			return v
		}
	}
	return -1
}
