package flows

import (
	"slices"

	"github.com/whittle-bpm/whittle/internal/judge/data"
	"github.com/whittle-bpm/whittle/internal/model"
	"github.com/whittle-bpm/whittle/internal/syntax/yamlfile"
	"github.com/whittle-bpm/whittle/internal/text"
)

// Read returns the flows of a process, or nil if it has none. The inhibitors of a
// net make it a process with flows. Complaints go to the section's document.
func Read(
	section yamlfile.Value, p *model.Process, form *data.Data, open func(path string) (*Subprocess, error),
) *Flows {
	f := &Flows{resource: map[string]bool{}, subprocesses: map[string]*Subprocess{}, form: form}
	if !section.Present() {
		if slices.ContainsFunc(p.Arcs, func(a model.Arc) bool { return a.Inhibitor }) {
			return f
		}
		return nil
	}
	fields := section.Fields("items", "start", "arcs", "inhibitors", "subprocesses")
	names := p.Names()
	for _, e := range fields["items"].Entries() {
		item := e.Key.Name()
		f.items = append(f.items, item)
		f.resource[item] = e.Value.OneOf("kind of item", "data", "resource") == "resource"
	}
	f.start = f.readBag(fields["start"])
	for _, v := range fields["arcs"].List() {
		f.readArc(v, p, names)
	}
	for _, v := range fields["inhibitors"].List() {
		f.readInhibitor(v, p, names)
	}
	for _, e := range fields["subprocesses"].Entries() {
		tasks, err := names.Tasks(e.Key.Name())
		if e.Key.Check(err) {
			f.subprocesses[tasks[0]], err = open(e.Value.Name())
			e.Value.Check(err)
		}
	}
	return f
}

func (f *Flows) readArc(v yamlfile.Value, p *model.Process, names *model.Names) {
	l := f.readLink(v)
	arcs, err := names.Arcs(l.from, l.to)
	v.Check(err)
	if len(arcs) == 0 {
		return
	}
	arc := p.Arcs[arcs[0]]
	from, to := &p.Nodes[arc.From], &p.Nodes[arc.To]
	l.from, l.to = from.ID, to.ID
	switch {
	case slices.ContainsFunc(f.arcs, func(other link) bool { return other.from == l.from && other.to == l.to }):
		v.Fail("the arc from %s to %s is given twice", l.from, l.to)
	case len(l.carries) > 0 && from.Kind != model.Task && to.Kind != model.Task:
		v.Fail("only tasks take and give items; put them on an arc into or out of a task")
	case l.when != nil && to.Kind != model.Task && from.Kind != model.XOR && from.Kind != model.OR:
		v.Fail("a condition belongs on an arc into a task, or out of an XOR or OR split")
	}
	f.arcs = append(f.arcs, l)
}

func (f *Flows) readInhibitor(v yamlfile.Value, p *model.Process, names *model.Names) {
	l := f.readLink(v)
	from, err := names.Find(l.from)
	if v.Check(err) && p.Nodes[from[0]].Kind == model.Task && p.IsNet() {
		v.Fail("an inhibitor leads from a place to a task, and %q is a task", l.from)
	}
	tasks, err := names.Tasks(l.to)
	if !v.Check(err) || from == nil {
		return
	}
	for _, task := range tasks {
		l.from, l.to = p.Nodes[from[0]].ID, task
		f.inhibitors = append(f.inhibitors, l)
	}
}

func (f *Flows) readBag(v yamlfile.Value) bag {
	b := bag{}
	for _, e := range v.Members() {
		item, count := e.Key.Name(), 1
		if !slices.Contains(f.items, item) {
			e.Key.Fail("unknown item %q%s", item, text.Hint(item, f.items))
		}
		if e.Value.Present() {
			count = e.Value.Count()
		}
		if count > 0 {
			b[item] += count
		}
	}
	return b
}

// readLink returns a link whose ends are still names, as the user wrote them.
func (f *Flows) readLink(v yamlfile.Value) link {
	fields := v.Fields("from", "to", "carries", "when")
	l := link{carries: f.readBag(fields["carries"])}
	if f.form != nil {
		l.when = f.form.Condition(fields["when"])
	} else if fields["when"].Present() {
		fields["when"].Fail("a condition needs variables; declare them under \"data:\"")
	}
	l.from, l.to = fields["from"].Name(), fields["to"].Name()
	return l
}
