package flows

import (
	"context"
	"maps"
	"slices"

	"github.com/whittle-bpm/whittle/internal/judge"
	"github.com/whittle-bpm/whittle/internal/model"
	"github.com/whittle-bpm/whittle/internal/syntax/yamlfile"
)

// Trim implements [judge.Perspective]. A hidden task keeps its arcs.
func (f *Flows) Trim(_ context.Context, c *judge.Case, w *judge.Writing) (*yamlfile.Map, error) {
	p := c.Process
	index := p.Index()
	items := yamlfile.Inline()
	for _, item := range f.items {
		kind := "data"
		if f.resource[item] {
			kind = "resource"
		}
		items.Put(item, kind)
	}
	subprocesses := yamlfile.Block()
	for _, id := range slices.Sorted(maps.Keys(f.subprocesses)) {
		v, kept := index[id]
		if kept && p.Nodes[v].Mode != model.Hide {
			subprocesses.Put(id, w.Refer(f.subprocesses[id].Path))
		}
	}
	return yamlfile.Block(
		"items", items,
		"start", f.writeBag(f.start),
		"arcs", f.writeLinks(p, w, f.arcs, true),
		"inhibitors", f.writeLinks(p, w, f.inhibitors, false),
		"subprocesses", subprocesses,
	), nil
}

// writeLinks returns those of some arcs, or of some inhibitors, that a variant still has.
func (f *Flows) writeLinks(p *model.Process, w *judge.Writing, links []link, areArcs bool) yamlfile.Lines {
	index := p.Index()
	var lines yamlfile.Lines
	for _, l := range links {
		from, hasFrom := index[l.from]
		to, hasTo := index[l.to]
		joins := func(a model.Arc) bool { return a.From == from && a.To == to }
		if !hasFrom || !hasTo || areArcs && !slices.ContainsFunc(p.Arcs, joins) {
			continue
		}
		w.Keep[l.from], w.Keep[l.to] = true, true
		// The bypass of an optional task must not go around what routes it.
		if p.Nodes[to].Mode == model.Optional {
			w.Gates[l.to] = l.to + "_gate"
			l.to = w.Gates[l.to]
		}
		if p.Nodes[from].Mode == model.Optional && areArcs {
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

func (f *Flows) writeBag(b bag) *yamlfile.Map {
	m := yamlfile.Inline()
	for _, item := range f.items {
		if b[item] > 0 {
			m.Put(item, b[item])
		}
	}
	return m
}
