// Package lifecycle judges whether a process takes its objects through their
// lifecycles, after Wang et al. on compliance with object versioning lifecycles.
package lifecycle

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/whittle-bpm/whittle/internal/engine/net"
	"github.com/whittle-bpm/whittle/internal/graph"
	"github.com/whittle-bpm/whittle/internal/judge"
	"github.com/whittle-bpm/whittle/internal/model"
	"github.com/whittle-bpm/whittle/internal/syntax/yamlfile"
	"github.com/whittle-bpm/whittle/internal/text"
)

// A step is an operation that takes an object from one state to another.
type step struct {
	from      int
	operation string
	to        int
}

// A pair says that a task may take an object from one state to another.
type pair struct{ from, to int }

type task struct {
	operations []string
	pairs      []pair
}

// An Object is one thing with a lifecycle.
type Object struct {
	name    string
	states  []string
	initial int
	final   []int
	steps   []step
	tasks   map[string]*task // by id
	pools   []int            // of those tasks
	at      text.Position
}

// Lifecycles is the lifecycle perspective of a process.
type Lifecycles struct{ objects []*Object }

// Read reads the lifecycles: section, or returns nil if there is none. Complaints
// go to the document.
func Read(section yamlfile.Value, p *model.Process) *Lifecycles {
	if !section.Present() {
		return nil
	}
	l, names := new(Lifecycles), p.Names()
	for _, e := range section.Entries() {
		o := readObject(e, names)
		for v := range p.Nodes {
			if n := &p.Nodes[v]; o.task(n) != nil && !slices.Contains(o.pools, n.Info().Pool) {
				o.pools = append(o.pools, n.Info().Pool)
			}
		}
		l.objects = append(l.objects, o)
	}
	if l.objects == nil {
		return nil
	}
	return l
}

func readObject(e yamlfile.Entry, names *model.Names) *Object {
	o := &Object{name: e.Key.Name(), tasks: map[string]*task{}, at: e.Key.At()}
	f := e.Value.Fields("initial", "final", "steps", "tasks")
	declare := func(v yamlfile.Value) int {
		if !slices.Contains(o.states, v.Name()) {
			o.states = append(o.states, v.Name())
		}
		return slices.Index(o.states, v.Name())
	}
	find := func(v yamlfile.Value, what string, known []string) int {
		i := slices.Index(known, v.Name())
		if i < 0 {
			i = slices.IndexFunc(known, func(k string) bool { return text.Key(k) == text.Key(v.Name()) })
		}
		if i < 0 {
			v.Fail("%s has no %s %q%s", o.name, what, v.Text(), text.Hint(v.Text(), known))
		}
		return i
	}
	var operations []string
	for _, item := range f["steps"].List() {
		parts := item.List()
		if len(parts) != 3 {
			item.Fail("expected a step as in [from, operation, to]")
			continue
		}
		s := step{declare(parts[0]), parts[1].Name(), declare(parts[2])}
		if i := slices.IndexFunc(o.steps, func(t step) bool { return t.from == s.from && t.operation == s.operation }); i < 0 {
			o.steps, operations = append(o.steps, s), append(operations, s.operation)
		} else if o.steps[i] != s {
			item.Fail("%s leads from %s to both %s and %s; an operation has one result in each state",
				s.operation, o.states[s.from], o.states[o.steps[i].to], o.states[s.to])
		}
	}
	if !f["initial"].Present() || !f["final"].Present() {
		e.Key.Fail("%s needs an initial state and final states", o.name)
	} else if len(o.steps) == 0 {
		declare(f["initial"])
	}
	o.initial = find(f["initial"], "state", o.states)
	for _, item := range f["final"].List() {
		o.final = append(o.final, find(item, "state", o.states))
	}
	for _, e := range f["tasks"].Entries() {
		t, f := new(task), e.Value.Fields("operations", "moves")
		for _, item := range f["operations"].List() {
			if i := find(item, "operation", operations); i >= 0 {
				t.operations = append(t.operations, operations[i])
			}
		}
		for _, item := range f["moves"].List() {
			if ends := item.List(); len(ends) != 2 {
				item.Fail("expected a move as in [from, to]")
			} else if p := (pair{find(ends[0], "state", o.states), find(ends[1], "state", o.states)}); !slices.Contains(t.pairs, p) {
				t.pairs = append(t.pairs, p)
			}
		}
		ids, err := names.Atomic(e.Key.Name())
		e.Key.Check(err)
		for _, id := range ids {
			o.tasks[id] = t
		}
	}
	return o
}

// Object returns the object with a name; "" means the only one.
func (l *Lifecycles) Object(name string) (*Object, error) {
	var names []string
	for _, o := range l.objects {
		if names = append(names, o.name); o.name == name || name == "" && len(l.objects) == 1 {
			return o, nil
		}
	}
	return nil, fmt.Errorf("name one of the objects: %s", text.List(names, "or"))
}

// route returns the steps that lie on some way through a pair with the task's own
// operations, and whether there is a way.
func (o *Object) route(t *task, p pair) (steps []step, exists bool) {
	own := slices.DeleteFunc(slices.Clone(o.steps), func(s step) bool { return !slices.Contains(t.operations, s.operation) })
	next := graph.Build(len(o.states), len(own), func(i int) (int, int) { return own[i].from, own[i].to })
	after, before := next.Reach(p.from), next.Reverse().Reach(p.to)
	return slices.DeleteFunc(own, func(s step) bool { return !after[s.from] || !before[s.to] }), after[p.to]
}

func (o *Object) task(n *model.Node) *task { return o.tasks[n.ID] }

func (o *Object) sayStep(s step) string {
	return fmt.Sprintf("(%s, %s, %s)", o.states[s.from], s.operation, o.states[s.to])
}

func (o *Object) sayPair(p pair) string { return "from " + o.states[p.from] + " to " + o.states[p.to] }

// Mark implements [judge.Player].
func (o *Object) Mark(p *model.Process, annotated, _ []bool) {
	for v := range p.Nodes {
		if t := o.task(&p.Nodes[v]); t != nil && len(t.pairs) > 0 {
			annotated[v] = true
		}
	}
}

// Join implements [judge.Player].
func (o *Object) Join(table *judge.Table) error {
	m := &machine{Object: o, pairs: map[int][]pair{}}
	for v := range table.Process.Nodes {
		if t := o.task(&table.Process.Nodes[v]); t != nil && len(t.pairs) > 0 {
			m.pairs[v] = slices.DeleteFunc(slices.Clone(t.pairs), func(p pair) bool { _, exists := o.route(t, p); return !exists })
		}
	}
	table.Machines = append(table.Machines, m)
	return nil
}

// in returns the objects that the process has to do with. Objects belong to the
// pools whose tasks touch them; one that no task touches belongs to all.
func (l *Lifecycles) in(p *model.Process) []*Object {
	pools := p.PoolNumbers()
	return slices.DeleteFunc(slices.Clone(l.objects), func(o *Object) bool {
		return o.pools != nil && !slices.ContainsFunc(pools, func(pool int) bool { return slices.Contains(o.pools, pool) })
	})
}

// Stage implements [judge.Perspective].
func (l *Lifecycles) Stage() string { return "lifecycles" }

// Spans implements [judge.Stage]: some one object is touched by several pools.
func (l *Lifecycles) Spans(*model.Process) bool {
	return slices.ContainsFunc(l.objects, func(o *Object) bool { return len(o.pools) > 1 })
}

// Parts implements [judge.Perspective].
func (l *Lifecycles) Parts() int { return len(l.objects) }

// Mark implements [judge.Player].
func (l *Lifecycles) Mark(p *model.Process, annotated, pinned []bool) {
	for _, o := range l.objects {
		o.Mark(p, annotated, pinned)
	}
}

// Join implements [judge.Player].
func (l *Lifecycles) Join(t *judge.Table) (err error) {
	for _, o := range l.in(t.Process) {
		err = cmp.Or(err, o.Join(t))
	}
	return err
}

// A machine is an object's state (Definitions 13 and 14).
type machine struct {
	*Object
	pairs map[int][]pair // by node: those that its operations can bring about
}

func (m *machine) Start() []int         { return []int{m.initial} }
func (m *machine) Final(state int) bool { return slices.Contains(m.final, state) }
func (m *machine) Say(state int) string { return m.name + " in state " + m.states[state] }
func (m *machine) Stuck() string        { return "wrong-state" }

func (m *machine) Use(a net.Act) net.Use {
	pairs, ok := m.pairs[a.ID]
	switch {
	case !ok || a.Skipped:
		return net.Ignores
	case slices.ContainsFunc(pairs, func(p pair) bool { return p.from != p.to }):
		return net.Writes
	}
	return net.Reads
}

func (m *machine) Next(state int, a net.Act) []int {
	var states []int
	for _, p := range m.pairs[a.ID] {
		if p.from == state {
			states = append(states, p.to)
		}
	}
	return states
}

func (m *machine) Wants(a net.Act) string {
	var states []string
	for _, p := range m.pairs[a.ID] {
		if !slices.Contains(states, m.states[p.from]) {
			states = append(states, m.states[p.from])
		}
	}
	if states == nil {
		return "operations that it lacks"
	}
	return m.name + " in state " + text.List(states, "or")
}

func (m *machine) Narrator() func(before, after int, _ net.Act) string {
	return func(before, after int, _ net.Act) string { return m.name + " " + m.sayPair(pair{before, after}) }
}
