package epml

import (
	"cmp"
	"context"
	"maps"
	"slices"
	"strconv"

	"github.com/whittle-bpm/whittle/internal/model"
	"github.com/whittle-bpm/whittle/internal/syntax/xmlfile"
)

var tag = xmlfile.Tag

// Write returns the document with the variant of one EPC, and of the others only
// those that it links to. With tidy, the gaps in its diagram are closed.
func (d *Document) Write(ctx context.Context, reference, variant *model.Process, tidy bool) ([]byte, []model.Finding) {
	ed := d.xml.Edit()
	wanted := []*reader{d.readerOf(reference)}
	wanted[0].write(ctx, ed, variant, tidy)
	kept := variant.Index()
	for i := 0; i < len(wanted); i++ {
		for _, e := range wanted[i].elements {
			link := e.Child("toProcess").Attr("linkToEpcId")
			if _, stays := kept[e.Attr("id")]; link == "" || i == 0 && !stays {
				continue
			}
			for _, r := range d.epcs {
				if r.p.ID == link && !slices.Contains(wanted, r) {
					wanted = append(wanted, r)
				}
			}
		}
	}
	for _, r := range d.epcs {
		if !slices.Contains(wanted, r) {
			ed.Remove(r.epc)
		}
	}
	return ed.Bytes(), nil
}

func (r *reader) write(ctx context.Context, ed *xmlfile.Editor, variant *model.Process, tidy bool) {
	w := &writer{name: r.epc.Qualify, ids: map[string]string{}}
	for e := range r.epc.Children("") {
		w.reserve(e.Attr("id"))
	}
	stays := r.whatStays(variant)
	variant = r.redraw(ctx, w, ed, variant, stays, tidy)
	for i := range variant.Nodes {
		n := &variant.Nodes[i]
		if v, old := r.index[n.ID]; old {
			w.ids[n.ID] = n.ID
			w.editNode(ed, r.elements[v], &r.p.Nodes[v], n)
		} else {
			ed.Append(r.epc, w.node(n))
		}
	}
	for _, e := range slices.Concat(r.elements, slices.Collect(maps.Values(r.attached))) {
		if !stays[e] {
			ed.Remove(e)
		}
	}
	for _, a := range variant.Arcs {
		if origin := a.Info().Origin; origin > 0 {
			flow := r.flows[origin-1].Child("flow")
			ed.Set(flow, "source", w.ids[variant.Nodes[a.From].ID])
			ed.Set(flow, "target", w.ids[variant.Nodes[a.To].ID])
		} else {
			ed.Append(r.epc, w.arc(variant, a))
		}
	}
	for e := range r.epc.Children("") {
		switch e.Name {
		case "arc", "relation":
			if !stays[e] {
				ed.Remove(e)
			}
		case "configurationOrder":
			ed.Remove(e)
		case "configurationRequirement", "configurationGuideline":
			if !slices.ContainsFunc(variant.Rules, func(rule model.Rule) bool { return rule.Foreign && rule.At.Line == e.Line }) {
				ed.Remove(e)
			}
		}
	}
	for _, rule := range variant.Rules {
		if !rule.Foreign {
			ed.Insert(r.epc, w.rule(rule), "documentation", "toolInfo")
		}
	}
}

// whatStays returns the nodes and arcs that a variant keeps, and what is attached to them.
func (r *reader) whatStays(variant *model.Process) map[*element]bool {
	stays, working := map[*element]bool{}, map[string]bool{}
	for _, n := range variant.Nodes {
		if v, old := r.index[n.ID]; old {
			stays[r.elements[v]], working[n.ID] = true, !n.Silent
		}
	}
	for _, a := range variant.Arcs {
		if origin := a.Info().Origin; origin > 0 {
			stays[r.flows[origin-1]] = true
		}
	}
	// spread marks what is attached to the marked nodes, directly or through a range.
	spread := func(marked func(id string) bool) map[string]bool {
		found := map[string]bool{}
		for range 2 {
			for _, link := range r.relations {
				for side, id := range link.ends {
					if e := r.attached[id]; marked(id) || found[id] && e != nil && e.Name == "range" {
						found[link.ends[1-side]] = true
					}
				}
			}
		}
		return found
	}
	before := spread(func(id string) bool { _, ok := r.index[id]; return ok })
	after := spread(func(id string) bool { return working[id] })
	there := func(id string) bool { return working[id] || r.attached[id] != nil && (after[id] || !before[id]) }
	for id, e := range r.attached {
		stays[e] = there(id)
	}
	for _, link := range r.relations {
		stays[link.e] = there(link.ends[0]) && there(link.ends[1])
	}
	return stays
}

// A writer makes new elements. EPML wants positive integers for ids.
type writer struct {
	name   func(string) string
	ids    map[string]string // by the model's id
	last   int
	merged bool // a node without a label stays so
}

func (w *writer) reserve(id string) (ok bool) {
	n, err := strconv.Atoi(id)
	if ok = err == nil && n > 0 && n < 1<<31 && strconv.Itoa(n) == id; ok {
		w.last = max(w.last, n)
	}
	return ok
}

func (w *writer) fresh() string {
	w.last++
	return strconv.Itoa(w.last)
}

func (w *writer) marker(n *model.Node) string {
	switch {
	case !n.Configurable:
		return ""
	case n.Kind == model.Task:
		return tag(w.name("configurableFunction"), "")
	}
	return tag(w.name("configurableConnector"), "")
}

func (w *writer) editNode(ed *xmlfile.Editor, e *element, old, n *model.Node) {
	if n.Kind != old.Kind {
		ed.Rename(e, n.Kind.String())
	}
	if n.Silent && !old.Silent {
		ed.Set(e, "defRef", "")
		if e.Namespace("whittle") == "" {
			ed.Set(e, "xmlns:whittle", xmlfile.Namespace)
		}
		ed.Set(e, "whittle:silent", "true")
		for _, name := range [...]string{"name", "description", "toProcess"} {
			ed.Remove(e.Child(name))
		}
		ed.Insert(e, tag(w.name("name"), xmlfile.Escape(n.Label)), "documentation", "toolInfo")
	}
	if ed.Remove(marker(e)); n.Configurable {
		ed.Insert(e, w.marker(n), "documentation", "toolInfo", "name", "description", "graphics", "toProcess")
	}
}

func (w *writer) node(n *model.Node) string {
	id, alias := w.ids[n.ID], ""
	if id == "" {
		id, alias = w.fresh(), n.ID
		w.ids[n.ID] = id
	}
	var content string
	if n.Label != "" || !n.Kind.IsConnector() {
		content = tag(w.name("name"), xmlfile.Escape(n.Name()))
	}
	if n.Label == "" && w.merged {
		content = ""
	}
	content += w.graphics(n.Box)
	name, silent, namespace := n.Kind.String(), "", ""
	if n.Kind == model.Task {
		name = "function"
	}
	if n.Silent {
		silent = "true"
	}
	if alias+silent != "" {
		namespace = xmlfile.Namespace
	}
	return tag(w.name(name), content+w.marker(n), "id", id, "xmlns:whittle", namespace, "whittle:id", alias, "whittle:silent", silent)
}

func (w *writer) arc(p *model.Process, a model.Arc) string {
	content := tag(w.name("flow"), "", "source", w.ids[p.Nodes[a.From].ID], "target", w.ids[p.Nodes[a.To].ID])
	if points := a.Info().Points; len(points) > 0 {
		content += tag(w.name("graphics"), w.positions(points))
	}
	return tag(w.name("arc"), content, "id", w.fresh())
}

func (w *writer) rule(rule model.Rule) string {
	name := "configurationRequirement"
	if rule.Advice {
		name = "configurationGuideline"
	}
	return tag(w.name(name), tag(w.name("expression"), xmlfile.Escape(rule.Text)))
}

// New returns an EPML file for an EPC that did not come from one. An id that is
// no number is kept in an attribute, and still names its node.
func New(p *model.Process) []byte { return newFile(p, false) }

// Merged is [New] for an EPC that is made of others, and keeps their labels and roles as they are.
func Merged(p *model.Process) []byte { return newFile(p, true) }

// roles returns the roles of a function, each beside it and with its relation.
func (w *writer) roles(n *model.Node) []string {
	var parts []string
	for k, role := range n.Info().Roles {
		id, b := w.fresh(), n.Box
		b.X, b.Y, b.H = b.X+b.W/2, b.Y-float64(k+1)*b.H/2, b.H/2
		parts = append(parts, tag("role", tag("name", xmlfile.Escape(role))+w.graphics(b), "id", id))
		parts = append(parts, tag("arc", tag("relation", "", "source", id, "target", w.ids[n.ID], "type", "role"), "id", w.fresh()))
	}
	return parts
}

func (w *writer) graphics(b model.Box) string {
	if b.W == 0 {
		return ""
	}
	number := xmlfile.Number
	position := tag(w.name("position"), "", "x", number(b.X), "y", number(b.Y), "width", number(b.W), "height", number(b.H))
	return tag(w.name("graphics"), position)
}

func newFile(p *model.Process, merged bool) []byte {
	w := &writer{name: func(name string) string { return name }, ids: map[string]string{}, merged: merged}
	var parts []string
	for _, rule := range p.Rules {
		parts = append(parts, w.rule(rule))
	}
	for _, n := range p.Nodes {
		if w.reserve(n.ID) {
			w.ids[n.ID] = n.ID
		}
	}
	for v := range p.Nodes {
		parts = append(parts, w.node(&p.Nodes[v]))
	}
	for _, a := range p.Arcs {
		parts = append(parts, w.arc(p, a))
	}
	for v := 0; merged && v < len(p.Nodes); v++ {
		parts = append(parts, w.roles(&p.Nodes[v])...)
	}
	epc := tag("epc", xmlfile.Lines(parts...), "epcId", "1", "name", cmp.Or(p.Title(), "EPC"))
	return []byte(xmlfile.Declaration + tag("epml:epml", xmlfile.Lines(
		tag("coordinates", "", "xOrigin", "leftToRight", "yOrigin", "topToBottom"),
		tag("directory", xmlfile.Lines(epc), "name", "Root"),
	), "xmlns:epml", "http://www.epml.de") + "\n")
}
