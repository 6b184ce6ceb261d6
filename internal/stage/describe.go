package stage

import (
	"fmt"
	"slices"

	"github.com/whittle-bpm/whittle/cepc"
	"github.com/whittle-bpm/whittle/internal/graph"
	"github.com/whittle-bpm/whittle/internal/model"
	"github.com/whittle-bpm/whittle/petri"
)

// wording holds the faults that need no more than their nodes' names.
var wording = map[petri.Code]struct{ severity, format string }{
	petri.NoSource:       {model.Error, "The net has no source: a transition fills every place.%s"},
	petri.SeveralSources: {model.Error, "The net has several source places, and a workflow net has one: %s."},
	petri.NoSink:         {model.Error, "The net has no sink: a transition empties every place.%s"},
	petri.Unreachable:    {model.Error, "No path leads from the start to %s."},
	petri.NoWayOut:       {model.Error, "No path leads to an end from %s."},
	petri.DeadTask:       {model.Error, "No run ever gets to %s."},
	petri.Unsound:        {model.Error, "The process is not sound, but a limit stopped the search for a run that shows it.%s"},
	cepc.NoStart:         {model.Error, "The process has no node to start from.%s"},
	cepc.NoEnd:           {model.Error, "The process has no node to end in.%s"},
	cepc.Isolated:        {model.Warning, "No arc touches %s."},
	cepc.Alternation:     {model.Warning, "Events and functions do not alternate at %s."},
	cepc.SeveralArcs:     {model.Warning, "Without a connector, several arcs merge like XOR and split like AND at %s."},
	cepc.OpenFunction:    {model.Warning, "The process starts or ends at something other than an event: %s."},
	cepc.MixedJoin:       {model.Warning, "One connector both joins and splits at %s."},
	cepc.IdleConnector:   {model.Warning, "Nothing is joined or split at %s."},
	cepc.SeveralStarts:   {model.Info, "The process has several starts: %s."},
	cepc.SeveralEnds:     {model.Info, "The process has several ends: %s."},
}

// describe puts faults in the user's words. Faults with one cause are told once.
func describe(p *model.Process, faults []petri.Fault) []model.Finding {
	var findings []model.Finding
	var d *describer
	causes := map[string]bool{}
	for _, fault := range faults {
		w, plain := wording[fault.Code]
		if plain && w.severity != model.Error && p.Notation == model.BPMN && fault.Code != cepc.Isolated {
			continue // the syntax of an EPC does not bind BPMN
		}
		if plain {
			nodes := fault.Nodes
			if fault.Code == petri.DeadTask {
				nodes = mostTelling(p, nodes)
			}
			findings = append(findings, p.About(nodes, w.severity, string(fault.Code), w.format, p.SayAll(nodes, "and")))
			continue
		}
		if d == nil {
			d = &describer{Process: p}
			d.next, d.pred = p.Edges()
		}
		f := d.run(fault)
		if key := f.Code + f.Cause; f.Cause == "" || !causes[key] {
			causes[key], findings = true, append(findings, f)
		}
	}
	return findings
}

// mostTelling returns the tasks among some nodes, or if there are none, those of the user's.
func mostTelling(p *model.Process, nodes []int) []int {
	for _, skip := range [...]func(v int) bool{
		func(v int) bool { return p.Nodes[v].Added || p.Nodes[v].Kind != model.Task },
		func(v int) bool { return p.Nodes[v].Added },
	} {
		if some := slices.DeleteFunc(slices.Clone(nodes), skip); len(some) > 0 {
			return some
		}
	}
	return nodes
}

type describer struct {
	*model.Process
	next, pred graph.Lists
	position   []int
}

// run describes a fault that a run shows, with its likely cause.
func (d *describer) run(fault petri.Fault) model.Finding {
	at, nodes := fault.Nodes[0], fault.Nodes
	var message, cause string
	switch fault.Code {
	case petri.Deadlock:
		message = fmt.Sprintf("The case gets stuck at %s", d.Say(at))
		if len(fault.Missing) > 0 {
			message += ", which waits in vain for " + d.SayAll(fault.Missing, "and")
		}
		if choice := d.choiceAway(fault.Trace, at, fault.Missing); choice >= 0 {
			nodes, cause = append(nodes, choice), fmt.Sprintf("the choice at %s is joined by the synchronisation at %s", d.Say(choice), d.Say(at))
		}
	case petri.Livelock:
		message = fmt.Sprintf("The case can go round the loop through %s for ever and never end", d.Say(at))
	case petri.Unbounded:
		loop := fault.Trace[fault.Loop:]
		message = fmt.Sprintf("Tokens pile up without end at %s: the last steps of the run (%s) can be repeated, and leave more each time", d.Say(at), d.SayAll(loop, "and"))
		if i := slices.IndexFunc(loop, func(v int) bool { return len(d.next[v]) > 1 }); i >= 0 {
			nodes, cause = append(nodes, loop[i]), fmt.Sprintf("the parallel split at %s lies inside a loop, and is not joined there", d.Say(loop[i]))
		}
	default:
		message = fmt.Sprintf("The case can end with tokens left over, from %s on", d.Say(at))
		if fault.Code == cepc.LackOfSynchronisation {
			message = fmt.Sprintf("Two tokens can pass %s at once, so what follows runs twice", d.Say(at))
		}
		if split, merge := d.unsynchronised(fault.Trace, at); split >= 0 {
			nodes, cause = append(nodes, split, merge), fmt.Sprintf("the parallel branches from %s are merged without synchronisation at %s", d.Say(split), d.Say(merge))
		} else if join := d.next[at]; d.Notation == model.Net && len(join) > 0 {
			if choice := d.choiceAway(fault.Trace, join[0], slices.DeleteFunc(slices.Clone(d.pred[join[0]]), func(v int) bool { return v == at })); choice >= 0 {
				nodes, cause = append(nodes, choice, join[0]), fmt.Sprintf("the choice at %s goes around the synchronisation at %s", d.Say(choice), d.Say(join[0]))
			}
		}
	}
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
		if kind := d.Nodes[v].Kind; d.Notation != model.Net {
			if (kind == model.XOR || kind == model.OR) && len(d.next[v]) > 1 && leads[v] {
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
