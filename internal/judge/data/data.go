// Package data judges whether the conditions on a case's form let the process
// complete, after Huang, Wang, Zhao and Zhu, "Analyzing Data Dependence Based on
// Workflow Net".
//
// Guards compare variables with constants. The constants cut each variable's range
// into a few classes, so verdicts are exact however wide the range is.
package data

import (
	"cmp"
	"context"
	"slices"
	"strings"

	"github.com/whittle-bpm/whittle/constraint"
	"github.com/whittle-bpm/whittle/internal/judge"
	"github.com/whittle-bpm/whittle/internal/model"
	"github.com/whittle-bpm/whittle/internal/syntax/yamlfile"
)

// A task is a task's guards. In a Petri net with data, pre is the whole guard and
// speaks of new values too.
type task struct {
	pre, post *Guard
	writes    []int
	own       bool // given in the project file
}

// Data is the data perspective of a process.
type Data struct {
	variables []*variable
	tasks     map[string]*task // by id
}

// Read returns the data of a process, from the model itself and from the project
// file's section, or nil if neither has any. Complaints about the section go to
// its document.
func Read(section yamlfile.Value, p *model.Process) (*Data, error) {
	if !section.Present() && !slices.ContainsFunc(p.Nodes, func(n model.Node) bool { return n.Info().Guard != "" || n.Info().Writes != nil }) {
		return nil, nil
	}
	d := &Data{tasks: map[string]*task{}}
	for _, declared := range p.Variables {
		v, err := newVariable(declared)
		if err != nil {
			return nil, err
		}
		d.variables = append(d.variables, v)
	}
	var tasks []yamlfile.Entry
	if section.Present() {
		f := section.Fields("variables", "tasks")
		for _, e := range f["variables"].Entries() {
			d.declare(e)
		}
		tasks = f["tasks"].Entries()
	}
	for v := range p.Nodes {
		if err := d.readNetGuard(p, &p.Nodes[v]); err != nil {
			return nil, err
		}
	}
	names := p.Names()
	for _, e := range tasks {
		f := e.Value.Fields("pre", "post")
		t := &task{pre: d.read(f["pre"], before), post: d.read(f["post"], after), own: true}
		ids, err := names.Tasks(e.Key.Name())
		if t.post != nil {
			t.writes = t.post.writes
			ids, err = names.Atomic(e.Key.Name())
		}
		e.Key.Check(err)
		for _, id := range ids {
			d.tasks[id] = t
		}
	}
	return d, nil
}

func (d *Data) declare(e yamlfile.Entry) {
	declared, kind := model.Variable{Name: e.Key.Name(), At: e.Key.At()}, e.Value
	if e.Value.IsMap() {
		f := e.Value.Fields("type", "min", "max", "values", "initial")
		kind, declared.Min, declared.Max, declared.Values = f["type"], f["min"].Text(), f["max"].Text(), f["values"].Names()
		if f["initial"].Present() {
			declared.Initial = new(f["initial"].Text())
		}
	}
	if declared.Type = kind.OneOf("type", "int", "real", "bool", "enum", "string"); declared.Type != "enum" && declared.Values != nil {
		e.Key.Fail("only an enum has values")
	}
	v, err := newVariable(declared)
	if !e.Key.Check(err) {
		return
	}
	v.own = true
	if old, _ := d.lookup(v.Name, before); old >= 0 {
		d.variables[old] = v // the project file may narrow what the model declares
	} else {
		d.variables = append(d.variables, v)
	}
}

func (d *Data) readNetGuard(p *model.Process, n *model.Node) error {
	info, t := n.Info(), new(task)
	if info.Guard == "" && info.Writes == nil {
		return nil
	}
	at := p.At(n.Line)
	if info.Guard != "" {
		var err error
		if t.pre, err = d.parse(info.Guard, marked, at); err != nil {
			return err
		}
		t.writes = slices.Clone(t.pre.writes)
	}
	for _, name := range info.Writes {
		if v, _ := d.lookup(name, before); v < 0 {
			return at.Errorf("%s writes the variable %q, which is not declared", p.Say(p.Index()[n.ID]), name)
		} else if !slices.Contains(t.writes, v) {
			t.writes = append(t.writes, v)
		}
	}
	d.tasks[n.ID] = t
	return nil
}

func (d *Data) task(n *model.Node) *task { return d.tasks[n.ID] }

// routes reports whether a task has a condition on the old values.
func (t *task) routes() bool {
	if t == nil || t.pre == nil {
		return false
	}
	routes := t.own || t.pre.term == nil
	t.pre.term.each(func(atom *term) { routes = routes || !atom.written })
	return routes
}

// Stage implements [judge.Perspective].
func (d *Data) Stage() string { return "data" }

// Spans implements [judge.Stage].
func (d *Data) Spans(p *model.Process) bool { return len(judge.Touches(d, p)) > 1 }

// Parts implements [judge.Perspective].
func (d *Data) Parts() int { return 1 }

// Mark implements [judge.Player].
func (d *Data) Mark(p *model.Process, annotated, _ []bool) {
	for v := range p.Nodes {
		annotated[v] = annotated[v] || d.task(&p.Nodes[v]) != nil
	}
}

// Join implements [judge.Player].
func (d *Data) Join(t *judge.Table) error {
	machines, err := d.machines(t)
	for _, m := range machines {
		t.Machines = append(t.Machines, m)
	}
	return err
}

// Form returns a player that follows only the variables which the game's
// conditions depend on.
func (d *Data) Form() judge.Player { return form{d} }

type form struct{ *Data }

func (f form) Join(t *judge.Table) error {
	machines, err := f.machines(t)
	for _, m := range machines {
		for k := range t.Conditions {
			if m.actions[len(t.Process.Nodes)+k] != nil {
				t.Machines = append(t.Machines, m)
				break
			}
		}
	}
	return err
}

// Trim implements [judge.Perspective]. A hidden task keeps its precondition,
// since that routes.
func (d *Data) Trim(_ context.Context, c *judge.Case, w *judge.Writing) (*yamlfile.Map, error) {
	p := c.Process
	variables, tasks := yamlfile.Block(), yamlfile.Block()
	for _, v := range d.variables {
		if m := yamlfile.Inline("type", v.Type, "min", v.Min, "max", v.Max); v.own {
			if v.Type == "enum" {
				m.Set("values", v.Values)
			}
			if v.Initial != nil {
				m.Put("initial", *v.Initial)
			}
			variables.Put(v.Name, m)
		}
	}
	words := func(g *Guard) string { return cmp.Or(g, new(Guard)).text }
	next, pred := p.Edges()
	for v := range p.Nodes {
		n := &p.Nodes[v]
		t := d.task(n)
		// Without a hidden task, the choice before it would pass to the task after it.
		if n.Mode == model.Hide && !p.IsNet() && (t.routes() || d.followsChoice(p, next, pred, v)) {
			w.Keep[n.ID] = true
		}
		switch {
		case t == nil || !t.own:
		case n.Mode == model.Hide:
			tasks.Set(n.ID, yamlfile.Inline("pre", words(t.pre)))
		case n.Mode == model.Optional && t.pre != nil:
			w.Gates[n.ID] = n.ID + "_gate"
			tasks.Set(w.Gates[n.ID], yamlfile.Inline("pre", words(t.pre)))
			tasks.Set(n.ID, yamlfile.Inline("post", words(t.post)))
		default:
			tasks.Set(n.ID, yamlfile.Inline("pre", words(t.pre), "post", words(t.post)))
		}
	}
	return yamlfile.Block("variables", variables, "tasks", tasks), nil
}

// followsChoice reports whether task v is the first after a choice, and a task
// with a precondition can be the first after v.
func (d *Data) followsChoice(p *model.Process, next, pred [][]int, v int) bool {
	meets := func(edges [][]int, wanted func(w int) bool) bool {
		seen := map[int]bool{}
		for stack := slices.Clone(edges[v]); len(stack) > 0; stack = stack[1:] {
			if w := stack[0]; wanted(w) {
				return true
			} else if n := &p.Nodes[w]; !seen[w] && (n.Kind != model.Task || n.Mode == model.Hide) {
				seen[w], stack = true, append(stack, edges[w]...)
			}
		}
		return false
	}
	return meets(pred, func(w int) bool { return len(next[w]) > 1 }) && meets(next, func(w int) bool { return d.task(&p.Nodes[w]).routes() })
}

// Silence gives each hidden transition of a Petri net with data the part of its
// guard that speaks of old values.
func (d *Data) Silence(p *model.Process) {
	for v := range p.Nodes {
		n := &p.Nodes[v]
		t := d.task(n)
		if n.Mode != model.Hide || t == nil || t.own || t.pre == nil || t.pre.term == nil || t.pre.writes == nil {
			continue
		}
		m := &machine{domains: make([]*domain, len(d.variables))}
		for _, w := range t.pre.writes {
			var atoms []*term
			t.pre.term.each(func(atom *term) {
				if atom.variable == w {
					atoms = append(atoms, atom)
				}
			})
			m.domains[w] = newDomain(d.variables[w], atoms)
		}
		var cases []string
		m.vary(make([]int, len(d.variables)), t.pre.writes, (*domain).every, func(form []int) {
			rest := d.print(t.pre.term, strings.Contains(t.pre.text, "_w"), func(atom *term) bool {
				return atom.accepts(m.domains[atom.variable].classes[form[atom.variable]])
			})
			if rest != "false" && !slices.Contains(cases, rest) {
				cases = append(cases, rest)
			}
		})
		if n.Edit().Guard = cmp.Or(strings.Join(cases, " || "), "false"); slices.Contains(cases, "true") {
			n.Guard = ""
		}
	}
}

// print writes a guard of a Petri net with data, with its new values filled in.
func (d *Data) print(t *term, suffixed bool, written func(*term) bool) string {
	switch {
	case t.op == constraint.Atom && t.written:
		return map[bool]string{true: "true", false: "false"}[written(t)]
	case t.op == constraint.Atom:
		v, relation := d.variables[t.variable], t.relation
		if relation == "=" {
			relation = "=="
		}
		return v.Name + map[bool]string{true: "_r"}[suffixed] + " " + relation + " " + v.quote(t.value)
	}
	var parts []string
	for _, operand := range t.operands {
		parts = append(parts, d.print(operand, suffixed, written))
	}
	neutral, absorbing, sign := "true", "false", " && "
	switch t.op {
	case constraint.Not:
		return cmp.Or(map[string]string{"true": "false", "false": "true"}[parts[0]], "!("+parts[0]+")")
	case constraint.Or:
		neutral, absorbing, sign = "false", "true", " || "
	case constraint.And:
	default:
		return "(" + strings.Join(parts, map[constraint.Op]string{constraint.Implies: " => ", constraint.Iff: " <=> "}[t.op]) + ")"
	}
	switch parts = slices.DeleteFunc(parts, func(s string) bool { return s == neutral }); {
	case slices.Contains(parts, absorbing):
		return absorbing
	case len(parts) == 0:
		return neutral
	case len(parts) == 1:
		return parts[0]
	}
	return "(" + strings.Join(parts, sign) + ")"
}
