package lifecycle

import (
	"slices"

	"github.com/whittle-bpm/whittle/internal/model"
	"github.com/whittle-bpm/whittle/internal/syntax/yamlfile"
	"github.com/whittle-bpm/whittle/internal/text"
)

// Read reads the lifecycles: section, or returns nil if there is none. Complaints
// go to the document.
func Read(section yamlfile.Value, p *model.Process) *Lifecycles {
	if !section.Present() {
		return nil
	}
	l := new(Lifecycles)
	names := p.Names()
	for _, e := range section.Entries() {
		o := readObject(e, names)
		for v := range p.Nodes {
			n := &p.Nodes[v]
			if o.task(n) != nil && !slices.Contains(o.pools, n.Info().Pool) {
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
	for _, item := range f["steps"].List() {
		o.readStep(item)
	}
	if !f["initial"].Present() || !f["final"].Present() {
		e.Key.Fail("%s needs an initial state and final states", o.name)
	} else if len(o.steps) == 0 {
		o.declare(f["initial"])
	}
	o.initial = o.find(f["initial"], "state", o.states)
	for _, item := range f["final"].List() {
		o.final = append(o.final, o.find(item, "state", o.states))
	}
	var operations []string
	for _, s := range o.steps {
		operations = append(operations, s.operation)
	}
	for _, e := range f["tasks"].Entries() {
		t := o.readTask(e.Value, operations)
		ids, err := names.Atomic(e.Key.Name())
		e.Key.Check(err)
		for _, id := range ids {
			o.tasks[id] = t
		}
	}
	return o
}

// declare returns the number of a state, which may be new.
func (o *Object) declare(v yamlfile.Value) int {
	if !slices.Contains(o.states, v.Name()) {
		o.states = append(o.states, v.Name())
	}
	return slices.Index(o.states, v.Name())
}

// find returns which of the known states or operations a value names. Otherwise it complains, and returns -1.
func (o *Object) find(v yamlfile.Value, what string, known []string) int {
	i := slices.Index(known, v.Name())
	if i < 0 {
		i = slices.IndexFunc(known, func(k string) bool { return text.Key(k) == text.Key(v.Name()) })
	}
	if i < 0 {
		v.Fail("%s has no %s %q%s", o.name, what, v.Text(), text.Hint(v.Text(), known))
	}
	return i
}

func (o *Object) readStep(v yamlfile.Value) {
	parts := v.List()
	if len(parts) != 3 {
		v.Fail("expected a step as in [from, operation, to]")
		return
	}
	s := step{from: o.declare(parts[0]), operation: parts[1].Name(), to: o.declare(parts[2])}
	i := slices.IndexFunc(o.steps, func(t step) bool { return t.from == s.from && t.operation == s.operation })
	if i < 0 {
		o.steps = append(o.steps, s)
	} else if o.steps[i] != s {
		v.Fail("%s leads from %s to both %s and %s; an operation has one result in each state",
			s.operation, o.states[s.from], o.states[o.steps[i].to], o.states[s.to])
	}
}

func (o *Object) readTask(v yamlfile.Value, operations []string) *task {
	t := new(task)
	f := v.Fields("operations", "moves")
	for _, item := range f["operations"].List() {
		if i := o.find(item, "operation", operations); i >= 0 {
			t.operations = append(t.operations, operations[i])
		}
	}
	for _, item := range f["moves"].List() {
		ends := item.List()
		if len(ends) != 2 {
			item.Fail("expected a move as in [from, to]")
			continue
		}
		p := pair{o.find(ends[0], "state", o.states), o.find(ends[1], "state", o.states)}
		if !slices.Contains(t.pairs, p) {
			t.pairs = append(t.pairs, p)
		}
	}
	return t
}
