package pnml

import (
	"cmp"
	"strconv"

	"github.com/whittle-bpm/whittle/internal/model"
	"github.com/whittle-bpm/whittle/internal/syntax/xmlfile"
)

// New returns a PNML file for a net that did not come from one. An id that is no XML name is
// kept in a mark, and still names its node. A node without a label is labelled with its id.
func New(p *model.Process) []byte { return newFile(p, false) }

// Merged is [New] for a net that is made of others, and keeps their labels and roles as they are.
func Merged(p *model.Process) []byte { return newFile(p, true) }

const grammar = "http://www.pnml.org/version-2009/grammar/"

func newFile(p *model.Process, merged bool) []byte {
	next, pred := p.Edges()
	taken := xmlfile.IDs{}
	ids := taken.ClaimAll(p.IDs())
	var nodesAndArcs, final []string
	for v := range p.Nodes {
		n := &p.Nodes[v]
		nodesAndArcs = append(nodesAndArcs, newNode(n, ids[v], len(pred[v]) == 0, merged))
		if n.Kind == model.Place && len(next[v]) == 0 {
			final = append(final, tag("marking", tag("place", oneToken, "idref", ids[v])))
		}
	}
	for i, a := range p.Arcs {
		id := taken.Claim("arc" + strconv.Itoa(i+1))
		nodesAndArcs = append(nodesAndArcs, arc(a, id, ids[a.From], ids[a.To]))
	}
	page := tag("page", xmlfile.Lines(nodesAndArcs...), "id", taken.Claim("page1"))
	parts := []string{nameTag(cmp.Or(p.Title(), "net")), page, rulesMark(p.Rules)}
	if final != nil {
		parts = append(parts, tag("finalmarkings", xmlfile.Lines(final...)))
	}
	net := tag("net", xmlfile.Lines(parts...), "id", taken.Claim("net1"), "type", grammar+"ptnet")
	return []byte(xmlfile.Declaration + tag("pnml", xmlfile.Lines(net), "xmlns", grammar+"pnml") + "\n")
}

func nameTag(label string) string { return tag("name", tag("text", xmlfile.Escape(label))) }

func pairTag(name string, x, y float64) string {
	return tag(name, "", "x", xmlfile.Number(x), "y", xmlfile.Number(y))
}

// newNode returns the element of a place or a transition. No arc leads to a source.
func newNode(n *model.Node, id string, isSource, merged bool) string {
	parts := []string{nameTag(n.Name())}
	if merged {
		parts = []string{nameTag(n.Label)}
		for _, role := range n.Info().Roles {
			resource := tag("transitionResource", "", "roleName", role)
			parts = append(parts, tag("toolspecific", resource, "tool", "WoPeD", "version", "1.0"))
		}
	}
	if n.Box.W > 0 {
		c := n.Box.Centre()
		parts = append(parts, tag("graphics", pairTag("position", c.X, c.Y)+pairTag("dimension", n.Box.W, n.Box.H)))
	}
	name := "transition"
	if n.Kind == model.Place {
		name = "place"
		if isSource {
			parts = append(parts, tag("initialMarking", oneToken))
		}
	}
	if n.Silent {
		parts = append(parts, silentMark)
	}
	if n.Configurable {
		parts = append(parts, pointMark)
	}
	if n.Info().Router {
		parts = append(parts, routerMark)
	}
	if id != n.ID {
		parts = append(parts, ownMark(tag("alias", xmlfile.Escape(n.ID))))
	}
	return tag(name, xmlfile.Lines(parts...), "id", id)
}
