// Package flows judges whether data and resources arrive where they are needed and
// leave nothing behind, after the paper on three-dimensional workflow nets.
//
// Items become further places of the token game, one per kind of item and node.
package flows

import (
	"context"
	"maps"
	"slices"

	"github.com/whittle-bpm/whittle/internal/judge"
	"github.com/whittle-bpm/whittle/internal/judge/data"
	"github.com/whittle-bpm/whittle/internal/model"
	"github.com/whittle-bpm/whittle/internal/syntax/yamlfile"
	"github.com/whittle-bpm/whittle/internal/text"
)

// A bag holds a number of each item.
type bag map[string]int

// A link is an annotated arc or an inhibitor, between nodes by id.
type link struct {
	from, to string
	carries  bag
	when     *data.Guard
}

// A Subprocess is the process that a task stands for.
type Subprocess struct {
	Path      string
	Process   *model.Process
	EachStart bool
	Flows     *Flows // nil if it has none
}

// Flows is the flow perspective of a process.
type Flows struct {
	items        []string
	resource     map[string]bool
	start        bag
	arcs         []link
	inhibitors   []link
	subprocesses map[string]*Subprocess // by task
	form         *data.Data
	end          bag // of a subprocess: what its task passes on
}

// Read returns the flows of a process, or nil if it has none. The inhibitors of a
// net make it a process with flows. Complaints go to the section's document.
func Read(section yamlfile.Value, p *model.Process, form *data.Data, open func(path string) (*Subprocess, error)) *Flows {
	f := &Flows{resource: map[string]bool{}, subprocesses: map[string]*Subprocess{}, form: form}
	if !section.Present() {
		if slices.ContainsFunc(p.Arcs, func(a model.Arc) bool { return a.Inhibitor }) {
			return f
		}
		return nil
	}
	fields, names := section.Fields("items", "start", "arcs", "inhibitors", "subprocesses"), p.Names()
	for _, e := range fields["items"].Entries() {
		f.items, f.resource[e.Key.Name()] = append(f.items, e.Key.Name()), e.Value.OneOf("kind of item", "data", "resource") == "resource"
	}
	f.start = f.readBag(fields["start"])
	for _, item := range fields["arcs"].List() {
		l, ends := f.readLink(item)
		arcs, err := names.Arcs(ends[0], ends[1])
		item.Check(err)
		for _, i := range arcs[:min(1, len(arcs))] {
			from, to := &p.Nodes[p.Arcs[i].From], &p.Nodes[p.Arcs[i].To]
			l.from, l.to = from.ID, to.ID
			switch {
			case slices.ContainsFunc(f.arcs, func(other link) bool { return other.from == l.from && other.to == l.to }):
				item.Fail("the arc from %s to %s is given twice", l.from, l.to)
			case len(l.carries) > 0 && from.Kind != model.Task && to.Kind != model.Task:
				item.Fail("only tasks take and give items; put them on an arc into or out of a task")
			case l.when != nil && to.Kind != model.Task && from.Kind != model.XOR && from.Kind != model.OR:
				item.Fail("a condition belongs on an arc into a task, or out of an XOR or OR split")
			}
			f.arcs = append(f.arcs, l)
		}
	}
	for _, item := range fields["inhibitors"].List() {
		l, ends := f.readLink(item)
		from, err := names.Find(ends[0])
		if item.Check(err) && p.Nodes[from[0]].Kind == model.Task && p.IsNet() {
			item.Fail("an inhibitor leads from a place to a task, and %q is a task", ends[0])
		}
		tasks, err := names.Tasks(ends[1])
		if item.Check(err) && from != nil {
			for _, l.to = range tasks {
				l.from = p.Nodes[from[0]].ID
				f.inhibitors = append(f.inhibitors, l)
			}
		}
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

func (f *Flows) readLink(v yamlfile.Value) (l link, ends [2]string) {
	fields := v.Fields("from", "to", "carries", "when")
	if l.carries = f.readBag(fields["carries"]); fields["when"].Present() && f.form == nil {
		fields["when"].Fail("a condition needs variables; declare them under \"data:\"")
	} else if f.form != nil {
		l.when = f.form.Condition(fields["when"])
	}
	return l, [2]string{fields["from"].Name(), fields["to"].Name()}
}

// Stage implements [judge.Perspective].
func (f *Flows) Stage() string { return "flows" }

// Spans implements [judge.Stage].
func (f *Flows) Spans(p *model.Process) bool { return len(judge.Touches(f, p)) > 1 }

// Parts implements [judge.Perspective].
func (f *Flows) Parts() int { return 1 }

// Mark implements [judge.Player].
func (f *Flows) Mark(p *model.Process, annotated, pinned []bool) {
	index := p.Index()
	next, _ := p.Edges()
	mark := func(v int) {
		if pinned[v] = true; p.Nodes[v].Kind == model.Task {
			annotated[v] = true
		}
	}
	for _, l := range slices.Concat(f.arcs, f.inhibitors) {
		from, hasFrom := index[l.from]
		if to, hasTo := index[l.to]; hasFrom && hasTo {
			mark(from)
			mark(to)
			for _, w := range next[from] { // an inhibitor watches the arcs that leave its node
				pinned[w] = true
			}
		}
	}
}

func (f *Flows) writeBag(b bag) *yamlfile.Map {
	m := yamlfile.Inline()
	for _, item := range f.items {
		if b[item] > 0 {
			m.Put(item, b[item])
		}
	}
	return m
}

// Trim implements [judge.Perspective]. A hidden task keeps its arcs.
func (f *Flows) Trim(_ context.Context, c *judge.Case, w *judge.Writing) (*yamlfile.Map, error) {
	p := c.Process
	index := p.Index()
	links := func(list []link, arcs bool) (lines yamlfile.Lines) {
		for _, l := range list {
			from, hasFrom := index[l.from]
			to, hasTo := index[l.to]
			if !hasFrom || !hasTo || arcs && !slices.ContainsFunc(p.Arcs, func(a model.Arc) bool { return a.From == from && a.To == to }) {
				continue
			}
			w.Keep[l.from], w.Keep[l.to] = true, true
			// The bypass of an optional task must not go around what routes it.
			if p.Nodes[to].Mode == model.Optional {
				w.Gates[l.to] = l.to + "_gate"
				l.to = w.Gates[l.to]
			}
			if p.Nodes[from].Mode == model.Optional && arcs {
				w.Exits[l.from] = l.from + "_done"
				l.from = w.Exits[l.from]
			}
			line := yamlfile.Inline("from", l.from, "to", l.to, "carries", f.writeBag(l.carries))
			if l.when != nil {
				line.Put("when", l.when.String())
			}
			lines = append(lines, line)
		}
		return lines
	}
	items, subprocesses := yamlfile.Inline(), yamlfile.Block()
	for _, item := range f.items {
		items.Put(item, map[bool]string{false: "data", true: "resource"}[f.resource[item]])
	}
	for _, id := range slices.Sorted(maps.Keys(f.subprocesses)) {
		if v, ok := index[id]; ok && p.Nodes[v].Mode != model.Hide {
			subprocesses.Put(id, w.Refer(f.subprocesses[id].Path))
		}
	}
	return yamlfile.Block("items", items, "start", f.writeBag(f.start), "arcs", links(f.arcs, true),
		"inhibitors", links(f.inhibitors, false), "subprocesses", subprocesses), nil
}
