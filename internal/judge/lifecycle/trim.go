package lifecycle

import (
	"context"
	"fmt"
	"slices"

	"github.com/whittle-bpm/whittle/internal/judge"
	"github.com/whittle-bpm/whittle/internal/syntax/yamlfile"
)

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
	p := c.Process
	whole := w.Partial // nothing is taken away
	var starts map[start]bool
	if !whole {
		x, err := o.explore(ctx, c)
		if err != nil {
			return nil, err
		}
		starts = x.starts
		whole = !x.Sound // of a faulty variant, nothing is taken away either
	}
	leaveOut := func(format string, args ...any) { w.Trimmed = append(w.Trimmed, fmt.Sprintf(format, args...)) }
	tasks := yamlfile.Block()
	var taken []step
	o.running(p, func(v int, t *task) {
		var own []step
		var moves []any
		for _, pair := range t.pairs {
			route, exists := o.route(t, pair)
			if whole || exists && starts[start{v, pair.from}] {
				own = append(own, route...)
				moves = append(moves, []string{o.states[pair.from], o.states[pair.to]})
			} else {
				leaveOut("%s no longer takes %s %s", p.Say(v), o.name, o.sayPair(pair))
			}
		}
		var operations []string
		for _, operation := range t.operations {
			if whole || uses(own, operation) {
				operations = append(operations, operation)
			} else {
				leaveOut("%s no longer needs to %s %s", p.Say(v), operation, o.name)
			}
		}
		taken = append(taken, own...)
		if operations != nil || whole {
			tasks.Set(p.Nodes[v].ID, yamlfile.Inline("operations", operations, "moves", moves))
		}
	})
	var steps yamlfile.Lines
	left := []int{o.initial}
	for _, s := range o.steps {
		if whole || slices.Contains(taken, s) {
			steps = append(steps, []string{o.states[s.from], s.operation, o.states[s.to]})
			left = append(left, s.from, s.to)
		} else {
			leaveOut("%s no longer has the step %s", o.name, o.sayStep(s))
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
