package judge

import (
	"slices"
	"strings"

	"github.com/whittle-bpm/whittle/internal/engine/net"
	"github.com/whittle-bpm/whittle/internal/model"
	"github.com/whittle-bpm/whittle/internal/text"
)

// Findings describes the faults of a game.
func (t *Table) Findings(out net.Outcome) []model.Finding {
	var findings []model.Finding
	for _, fault := range out.Faults {
		f := t.describe(fault)
		if !slices.ContainsFunc(findings, func(g model.Finding) bool { return g.Message == f.Message }) {
			findings = append(findings, t.WithRun(f, fault.Run))
		}
	}
	p := t.Process
	if dead := out.Dead; len(dead) > 0 {
		findings = append(findings, p.About(dead, model.Error, "dead-task", "%s can never run.", p.SayAll(dead, "and")))
	}
	if !out.Sound && len(findings) == 0 {
		findings = append(findings, p.About(nil, model.Error, "dead-task", "Some task can never run; a limit stopped the search for which."))
	}
	return findings
}

func (t *Table) machine(k int) Machine { return t.Machines[k].(Machine) }

// Objection returns which machines stop the moves in a state: the states that they
// are in, what each task needs of them, and the code of the first.
func (t *Table) Objection(moves, states []int) (with, needs []string, code string) {
	add := func(list []string, s string) []string {
		if s == "" || slices.Contains(list, s) {
			return list
		}
		return append(list, s)
	}
	for _, i := range moves {
		m := &t.Moves[i]
		for k, state := range states {
			for _, a := range m.Acts {
				if machine := t.machine(k); state >= 0 && machine.Use(a) != net.Ignores && len(machine.Next(state, a)) == 0 {
					with = add(with, machine.Say(state))
					needs = add(needs, t.Process.Say(t.Last(i))+" needs "+machine.Wants(a))
					if code == "" {
						code = machine.Stuck()
					}
				}
			}
		}
	}
	return with, needs, code
}

// after names the task of a run that comes last before the moves.
func (t *Table) after(r net.Run, moves []int) string {
	p := t.Process
	next, _ := p.Edges()
	if t.graph != nil && t.graph.Outline != nil {
		next = t.graph.Outline.Leads()
	}
	leads := next.Reverse().Reach(t.NodesOf(moves[0])...)
	for _, v := range slices.Backward(t.Trace(r)) {
		if p.Nodes[v].Kind == model.Task && leads[v] {
			return p.Say(v)
		}
	}
	return "the start"
}

// Waiting returns the nodes that wait for the token on a place.
func (t *Table) Waiting(place int) []int {
	if item, ok := t.Items[place]; ok {
		return []int{item.Node}
	}
	if t.graph == nil {
		return []int{place}
	}
	for _, m := range t.Moves {
		if net.Count(m.In, place) > 0 || slices.Contains(m.Any, place) {
			return t.drawn(m.Nodes[:min(1, len(m.Nodes))])
		}
	}
	for _, m := range t.Moves {
		if net.Count(m.Out, place) > 0 {
			return t.drawn(m.Nodes[len(m.Nodes)-1:])
		}
	}
	return nil
}

func (t *Table) describe(fault net.Fault) model.Finding {
	p := t.Process
	if t.Explain != nil {
		if f, ok := t.Explain(fault); ok {
			return f
		}
	}
	if with, needs, code := t.Objection(fault.Stopped, fault.Run.Machines); code != "" {
		var nodes []int
		for _, i := range fault.Stopped {
			nodes = append(nodes, t.Last(i))
		}
		what := "no task can follow"
		if slices.ContainsFunc(t.Moves, func(m net.Move) bool {
			return net.Count(m.Out, fault.Place) > 0 && slices.ContainsFunc(m.Out, func(o net.Tokens) bool {
				return o.Place != fault.Place && !t.Places[o.Place].Item && !t.Places[o.Place].Outer
			})
		}) {
			what = "a parallel branch gets stuck after"
		}
		opening := strings.ToUpper(what[:1]) + what[1:]
		if len(with) > 0 {
			opening = "With " + text.List(with, "and") + ", " + what
		}
		return p.About(nodes, model.Error, code, "%s %s: %s.", opening, t.after(fault.Run, fault.Stopped), strings.Join(needs, "; "))
	}
	var states []string
	for k, state := range fault.Run.Machines {
		if state >= 0 && (fault.Kind != net.Unfinished || !t.Machines[k].Final(state)) && t.machine(k).Say(state) != "" {
			states = append(states, t.machine(k).Say(state))
		}
	}
	if fault.Kind == net.Unfinished {
		return p.About(nil, model.Error, "not-final", "The case can end with %s, which is not final.", text.List(states, "and"))
	}
	nodes, with := t.Waiting(fault.Place), ""
	if len(states) > 0 {
		with = " with " + text.List(states, "and")
	}
	switch at := p.SayAll(nodes, "and"); fault.Kind {
	case net.Livelock:
		return p.About(nodes, model.Error, "livelock", "The loop through %s can never be left%s.", at, with)
	case net.Stuck:
		return p.About(nodes, model.Error, "deadlock", "The case can get stuck at %s%s.", at, with)
	case net.Unbounded:
		return p.About(nodes, model.Error, "unbounded", "Tokens can pile up without end at %s.", at)
	default:
		return p.About(nodes, model.Error, "leftover-tokens", "A second token can arrive at %s.", at)
	}
}

// WithRun returns the finding with a run, and with what the machines did in it.
func (t *Table) WithRun(f model.Finding, r net.Run) model.Finding {
	narrators := make([]func(before, after int, a net.Act) string, len(t.Machines))
	for k := range narrators {
		narrators[k] = t.machine(k).Narrator()
	}
	notes := map[int][]string{} // by task, one for each time that it started
	for _, step := range r.Steps {
		w, acts := t.Wiring[step.Move], t.Moves[step.Move].Acts
		if w.Task < 0 || len(acts) == 0 {
			continue
		}
		var told []string
		a := acts[len(acts)-1]
		switch {
		case w.Early && !slices.ContainsFunc(t.Moves[step.Move].Out, func(o net.Tokens) bool { return net.Count(r.Marking, o.Place) > 0 }):
			told = append(told, "interrupted") // unless a later step ends it
		case a.Skipped && !w.Early:
			told = append(told, "skipped")
		}
		for k, narrate := range narrators {
			if step.Before[k] >= 0 && t.Machines[k].Use(a) != net.Ignores {
				if s := narrate(step.Before[k], step.After[k], a); s != "" {
					told = append(told, s)
				}
			}
		}
		if begun := len(notes[w.Task]); !w.First && begun > 0 {
			notes[w.Task] = notes[w.Task][:begun-1]
		}
		notes[w.Task] = append(notes[w.Task], strings.Join(told, "; "))
	}
	trace := t.Trace(r)
	for _, v := range trace {
		step := t.Process.Call(v)
		if len(notes[v]) > 0 {
			if notes[v][0] != "" {
				step += " (" + notes[v][0] + ")"
			}
			notes[v] = notes[v][1:]
		}
		f.Steps = append(f.Steps, step)
	}
	return t.Process.WithRun(f, trace)
}
