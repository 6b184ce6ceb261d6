package epml

import (
	"cmp"

	"github.com/whittle-bpm/whittle/internal/model"
	"github.com/whittle-bpm/whittle/internal/syntax/xmlfile"
)

// New returns an EPML file for an EPC that did not come from one. An id that is
// no number is kept in an attribute, and still names its node.
func New(p *model.Process) []byte { return newFile(p, false) }

// Merged is [New] for an EPC that is made of others, and keeps their labels and roles as they are.
func Merged(p *model.Process) []byte { return newFile(p, true) }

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
	coordinates := tag("coordinates", "", "xOrigin", "leftToRight", "yOrigin", "topToBottom")
	directory := tag("directory", xmlfile.Lines(epc), "name", "Root")
	root := tag("epml:epml", xmlfile.Lines(coordinates, directory), "xmlns:epml", "http://www.epml.de")
	return []byte(xmlfile.Declaration + root + "\n")
}

// roles returns the roles of a function, each beside it and with its relation.
func (w *writer) roles(n *model.Node) []string {
	var parts []string
	for k, role := range n.Info().Roles {
		id := w.fresh()
		b := n.Box
		b.X += b.W / 2
		b.Y -= float64(k+1) * b.H / 2
		b.H /= 2
		parts = append(parts, tag("role", tag("name", xmlfile.Escape(role))+w.graphics(b), "id", id))
		link := tag("relation", "", "source", id, "target", w.ids[n.ID], "type", "role")
		parts = append(parts, tag("arc", link, "id", w.fresh()))
	}
	return parts
}
