package data

import (
	"slices"

	"github.com/whittle-bpm/whittle/internal/model"
	"github.com/whittle-bpm/whittle/internal/syntax/yamlfile"
)

// Read returns the data of a process, from the model itself and from the project
// file's section, or nil if neither has any. Complaints about the section go to
// its document.
func Read(section yamlfile.Value, p *model.Process) (*Data, error) {
	hasData := func(n model.Node) bool { return n.Info().Guard != "" || n.Info().Writes != nil }
	if !section.Present() && !slices.ContainsFunc(p.Nodes, hasData) {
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
		d.readTask(e, names)
	}
	return d, nil
}

func (d *Data) readTask(e yamlfile.Entry, names *model.Names) {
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

func (d *Data) declare(e yamlfile.Entry) {
	declared := model.Variable{Name: e.Key.Name(), At: e.Key.At()}
	kind := e.Value
	if e.Value.IsMap() {
		f := e.Value.Fields("type", "min", "max", "values", "initial")
		kind = f["type"]
		declared.Min, declared.Max = f["min"].Text(), f["max"].Text()
		declared.Values = f["values"].Names()
		if f["initial"].Present() {
			declared.Initial = new(f["initial"].Text())
		}
	}
	declared.Type = kind.OneOf("type", "int", "real", "bool", "enum", "string")
	if declared.Type != "enum" && declared.Values != nil {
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
	info := n.Info()
	if info.Guard == "" && info.Writes == nil {
		return nil
	}
	t := new(task)
	at := p.At(n.Line)
	if info.Guard != "" {
		var err error
		if t.pre, err = d.parse(info.Guard, marked, at); err != nil {
			return err
		}
		t.writes = slices.Clone(t.pre.writes)
	}
	for _, name := range info.Writes {
		v, _ := d.lookup(name, before)
		if v < 0 {
			return at.Errorf("%s writes the variable %q, which is not declared", p.Say(p.Index()[n.ID]), name)
		}
		if !slices.Contains(t.writes, v) {
			t.writes = append(t.writes, v)
		}
	}
	d.tasks[n.ID] = t
	return nil
}
