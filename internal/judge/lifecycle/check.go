package lifecycle

import (
	"context"
	"fmt"
	"slices"

	"github.com/whittle-bpm/whittle/constraint"
	"github.com/whittle-bpm/whittle/internal/engine/net"
	"github.com/whittle-bpm/whittle/internal/graph"
	"github.com/whittle-bpm/whittle/internal/judge"
	"github.com/whittle-bpm/whittle/internal/model"
	"github.com/whittle-bpm/whittle/internal/syntax/yamlfile"
	"github.com/whittle-bpm/whittle/internal/text"
)

// Guard implements [judge.Perspective]. What a variant leaves unused is
// trimmed when it is written, so only completion and dead tasks count.
func (l *Lifecycles) Guard(ctx context.Context, c *judge.Case) (constraint.Formula, error) {
	all := constraint.True
	for _, o := range l.in(c.Process) {
		f, err := c.GuardWith(ctx, o)
		if err != nil {
			return constraint.False, err
		}
		all = c.Family.Builder.And(all, f)
	}
	return all, nil
}

// Check implements [judge.Perspective], with Definitions 11 and 16.
func (l *Lifecycles) Check(ctx context.Context, c *judge.Case) judge.Result {
	const compatible, compliant = "lifecycle_compatible", "lifecycle_compliant"
	r := judge.Result{Verdicts: map[string]*bool{compatible: new(true), compliant: new(true)}}
	for _, o := range l.in(c.Process) {
		behaviour, err := o.comply(ctx, c)
		if r.Findings = append(r.Findings, behaviour...); len(behaviour) > 0 {
			r.Verdicts[compliant] = new(false)
		}
		if err != nil {
			if r.Findings = append(r.Findings, judge.Undecided(c, err).Findings...); r.Verdicts[compliant] != nil && *r.Verdicts[compliant] {
				r.Verdicts[compliant] = nil
			}
		}
		for _, f := range o.incompatibilities(c.Process) {
			if r.Verdicts[compatible], r.Findings = new(false), append(r.Findings, f); f.Code == deadOperation {
				r.Verdicts[compliant] = new(false) // the one condition that both definitions have
			}
		}
	}
	return r
}

const deadOperation = "dead-operation"

// running visits the annotated tasks that are not hidden.
func (o *Object) running(p *model.Process, visit func(v int, t *task)) {
	for v := range p.Nodes {
		if t := o.task(&p.Nodes[v]); t != nil && p.Nodes[v].Mode != model.Hide {
			visit(v, t)
		}
	}
}

// incompatibilities tests the six conditions of Definition 11.
func (o *Object) incompatibilities(p *model.Process) []model.Finding {
	var findings []model.Finding
	report := func(nodes []int, code, format string, args ...any) {
		f := p.About(nodes, model.Error, code, format, args...)
		f.File, f.Line = o.at.File, o.at.Line
		findings = append(findings, f)
	}
	var assigned []string
	var taken []step
	moves := make(graph.Lists, len(o.states))
	o.running(p, func(v int, t *task) {
		if (len(t.operations) == 0) != (len(t.pairs) == 0) {
			report([]int{v}, "empty-annotation", "%s needs both operations and moves on %s, or neither.", p.Say(v), o.name)
		}
		var own []step
		for _, pair := range t.pairs {
			steps, exists := o.route(t, pair)
			if own, moves[pair.from] = append(own, steps...), append(moves[pair.from], pair.to); !exists {
				report([]int{v}, "no-local-path", "The operations of %s cannot take %s %s.", p.Say(v), o.name, o.sayPair(pair))
			}
		}
		for _, operation := range t.operations {
			if !slices.ContainsFunc(own, func(s step) bool { return s.operation == operation }) {
				report([]int{v}, deadOperation, "%s may %s %s, but none of its moves can use that.", p.Say(v), operation, o.name)
			}
		}
		assigned, taken = append(assigned, t.operations...), append(taken, own...)
	})
	for _, s := range o.steps {
		if !slices.Contains(assigned, s.operation) {
			assigned = append(assigned, s.operation)
			report(nil, "unassigned-operation", "No task has the operation %s of %s.", s.operation, o.name)
		}
		if !slices.Contains(taken, s) {
			report(nil, "dead-step", "No task can take the step %s of %s.", o.sayStep(s), o.name)
		}
	}
	if reached := moves.Reach(o.initial); !slices.ContainsFunc(o.final, func(s int) bool { return reached[s] }) {
		report(nil, "no-global-path", "The tasks' moves cannot take %s from %s to a final state.", o.name, o.states[o.initial])
	}
	return findings
}

// explore plays the object with the process. starts holds each task and state
// that it was seen to fire in.
func (o *Object) explore(ctx context.Context, c *judge.Case) (t *judge.Table, out net.Outcome, starts map[[2]int]bool, err error) {
	if t, err = c.Play(ctx, o); err != nil {
		return nil, out, nil, err
	}
	starts = map[[2]int]bool{}
	out, err = t.Judge(ctx, net.Options{MaxStates: c.MaxStates, Fired: func(a net.Act, states []int) {
		if !a.Skipped {
			starts[[2]int{a.ID, states[0]}] = true
		}
	}})
	return t, out, starts, err
}

// comply tests the conditions of Definition 16 that need the behaviour.
func (o *Object) comply(ctx context.Context, c *judge.Case) ([]model.Finding, error) {
	p := c.Process
	table, out, starts, err := o.explore(ctx, c)
	if err != nil {
		return nil, err
	}
	table.Explain = func(fault net.Fault) (model.Finding, bool) { return o.finalInLoop(table, fault) }
	findings := table.Findings(out)
	o.running(p, func(v int, t *task) {
		var moves, steps []string
		for _, pair := range t.pairs {
			route, exists := o.route(t, pair)
			used := exists && starts[[2]int{v, pair.from}]
			if exists && !used && len(out.Faults) > 0 { // the search stopped at faults, and may have missed it
				run, err := table.Find(ctx, c.MaxStates, net.Act{ID: v}, func(_ bool, states []int) bool { return states[0] == pair.from })
				used = run != nil || err != nil
			}
			if !used {
				moves = append(moves, o.sayPair(pair))
				for _, s := range route {
					steps = append(steps, o.sayStep(s))
				}
			}
		}
		if moves == nil {
			return
		}
		f := p.About([]int{v}, model.Error, "unused-move", "%s never takes %s %s.", p.Say(v), o.name, text.List(moves, "or"))
		if steps != nil {
			f.Message += fmt.Sprintf(" Its steps %s go unused.", text.List(slices.Compact(slices.Sorted(slices.Values(steps))), "and"))
		}
		findings = append(findings, f)
	})
	return findings, nil
}

// finalInLoop names the commonest fault in practice: a task inside a loop takes
// the object to a final state, from which the next round cannot go on.
func (o *Object) finalInLoop(t *judge.Table, fault net.Fault) (model.Finding, bool) {
	p, state := t.Process, fault.Run.Machines[0]
	if len(fault.Stopped) == 0 || !slices.Contains(o.final, state) {
		return model.Finding{}, false
	}
	next, _ := p.Edges()
	for _, step := range slices.Backward(fault.Run.Steps) {
		v := t.Wiring[step.Move].Task
		if len(t.Moves[step.Move].Acts) == 0 || step.Before[0] == state {
			continue
		}
		if !next.Reach(next[v]...)[v] {
			break
		}
		stopped := t.Wiring[fault.Stopped[0]].Task
		f := p.About([]int{v, stopped}, model.Error, "final-state-in-loop",
			"%s lies inside a loop and takes %s to the final state %s, so on the next round %s cannot run. Move that task, or that step, after the loop.",
			p.Say(v), o.name, o.states[state], p.Say(stopped))
		return f, true
	}
	return model.Finding{}, false
}

// Trim implements [judge.Perspective]: it leaves out the moves, operations
// and steps that the variant can no longer use.
func (l *Lifecycles) Trim(ctx context.Context, c *judge.Case, w *judge.Writing) (*yamlfile.Map, error) {
	section := yamlfile.Block()
	cases := c.Pools()
	if l.Spans(c.Process) {
		cases = []*judge.Case{c.All()}
	}
	for _, pool := range cases {
		for _, o := range l.in(pool.Process) {
			m, err := o.trim(ctx, pool, w)
			if err != nil {
				return nil, err
			}
			section.Put(o.name, m)
		}
	}
	return section, nil
}

func (o *Object) trim(ctx context.Context, c *judge.Case, w *judge.Writing) (*yamlfile.Map, error) {
	p, whole := c.Process, w.Partial
	var starts map[[2]int]bool
	if !whole {
		_, out, seen, err := o.explore(ctx, c)
		if err != nil {
			return nil, err
		}
		starts, whole = seen, !out.Sound // of a faulty variant, nothing is taken away
	}
	tasks := yamlfile.Block()
	var taken []step
	o.running(p, func(v int, t *task) {
		var own []step
		var moves []any
		for _, pair := range t.pairs {
			if route, exists := o.route(t, pair); whole || exists && starts[[2]int{v, pair.from}] {
				own, moves = append(own, route...), append(moves, []string{o.states[pair.from], o.states[pair.to]})
			} else {
				w.Trimmed = append(w.Trimmed, fmt.Sprintf("%s no longer takes %s %s", p.Say(v), o.name, o.sayPair(pair)))
			}
		}
		var operations []string
		for _, operation := range t.operations {
			if whole || slices.ContainsFunc(own, func(s step) bool { return s.operation == operation }) {
				operations = append(operations, operation)
			} else {
				w.Trimmed = append(w.Trimmed, fmt.Sprintf("%s no longer needs to %s %s", p.Say(v), operation, o.name))
			}
		}
		if taken = append(taken, own...); operations != nil || whole {
			tasks.Set(p.Nodes[v].ID, yamlfile.Inline("operations", operations, "moves", moves))
		}
	})
	var steps yamlfile.Lines
	left := []int{o.initial}
	for _, s := range o.steps {
		if whole || slices.Contains(taken, s) {
			steps, left = append(steps, []string{o.states[s.from], s.operation, o.states[s.to]}), append(left, s.from, s.to)
		} else {
			w.Trimmed = append(w.Trimmed, fmt.Sprintf("%s no longer has the step %s", o.name, o.sayStep(s)))
		}
	}
	var final []string
	for _, s := range o.final {
		if slices.Contains(left, s) {
			final = append(final, o.states[s])
		}
	}
	return yamlfile.Block("initial", o.states[o.initial], "final", final, "steps", steps, "tasks", tasks), nil
}
