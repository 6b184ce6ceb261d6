package pnml

import (
	"cmp"
	"context"
	"slices"
	"strconv"

	"github.com/whittle-bpm/whittle/internal/model"
	"github.com/whittle-bpm/whittle/internal/syntax/xmlfile"
)

var (
	tag         = xmlfile.Tag
	silentMark  = tag("toolspecific", "", "tool", "ProM", "version", "6.4", "activity", invisible)
	pointMark   = ownMark(tag("configurable", ""))
	routerMark  = ownMark(tag("router", ""))
	oneToken    = tag("text", "1")
	inhibitMark = tag("arctype", tag("text", "inhibitor"))
)

func ownMark(content string) string {
	return tag("toolspecific", content, "tool", ownTool, "version", "1")
}

func rulesMark(rules []model.Rule) string {
	var list []string
	for _, rule := range rules {
		advice := ""
		if rule.Advice {
			advice = "true"
		}
		list = append(list, tag("rule", xmlfile.Escape(rule.Text), "name", rule.Name, "advice", advice))
	}
	if list == nil {
		return ""
	}
	return ownMark(xmlfile.Lines(list...))
}

// Write returns the document with only the variant of one of its nets. With tidy, the gaps in
// its diagram are closed.
func (d *Document) Write(ctx context.Context, reference, variant *model.Process, tidy bool) ([]byte, []model.Finding) {
	ed := d.xml.Edit()
	for _, r := range d.nets {
		if r.p == reference {
			r.write(ctx, ed, variant, tidy)
		} else {
			ed.Remove(r.net)
		}
	}
	return ed.Bytes(), nil
}

func (r *reader) write(ctx context.Context, ed *xmlfile.Editor, variant *model.Process, tidy bool) {
	kept := make([]bool, len(r.elements))
	dropOwn := func(e *element) {
		for tool := range e.Children("toolspecific") {
			if tool.Attr("tool") == ownTool && tool.Child("alias") == nil {
				ed.Remove(tool)
			}
		}
	}
	for i := range variant.Nodes {
		n := &variant.Nodes[i]
		v := r.index[n.ID]
		e := r.elements[v]
		kept[v] = true
		if dropOwn(e); n.Configurable {
			ed.Append(e, pointMark)
		}
		if n.Info().Router {
			ed.Append(e, routerMark)
		}
		if n.Silent && !r.p.Nodes[v].Silent {
			silence(ed, e, n)
		}
	}
	stays := func(id string) bool {
		if v, ok := r.index[id]; ok {
			return kept[v]
		}
		page := r.subprocesses[slices.IndexFunc(r.subprocesses, func(page *element) bool { return page.Attr("id") == id })]
		some := false
		page.Walk(func(e *element) {
			if v, ok := r.index[e.Attr("id")]; ok && e.Name == "transition" {
				some = some || kept[v]
			}
		})
		return some
	}
	if tidy && r.pages == 1 {
		r.closeGaps(ctx, ed, kept, stays)
	}
	for v, e := range r.elements {
		if !kept[v] {
			ed.Remove(e)
		}
	}
	for _, e := range slices.Concat(r.repeats, r.subprocesses) {
		if !stays(e.Attr("id")) {
			ed.Remove(e)
		}
	}
	for _, e := range r.arcs {
		if !stays(e.Attr("source")) || !stays(e.Attr("target")) {
			ed.Remove(e)
		}
	}
	r.addArcs(ed, variant)
	r.writeFinalMarkings(ed, variant, kept)
	if dropOwn(r.net); len(variant.Rules) > 0 {
		ed.Append(r.net, rulesMark(variant.Rules))
	}
}

// addArcs writes the arcs that now span a router, which the variant has lost.
func (r *reader) addArcs(ed *xmlfile.Editor, variant *model.Process) {
	if !slices.ContainsFunc(r.p.Nodes, func(n model.Node) bool { return n.Info().Router }) {
		return
	}
	had, taken := map[[2]string]bool{}, xmlfile.IDs{}
	for _, a := range r.p.Arcs {
		had[[2]string{r.p.Nodes[a.From].ID, r.p.Nodes[a.To].ID}] = true
	}
	r.Root.Walk(func(e *element) { taken[e.Attr("id")] = true })
	for _, a := range variant.Arcs {
		if from, to := variant.Nodes[a.From].ID, variant.Nodes[a.To].ID; !had[[2]string{from, to}] {
			ed.Append(r.elements[r.index[from]].Parent, arc(a, taken.Claim(from+"_to_"+to), from, to))
		}
	}
}

func arc(a model.Arc, id, from, to string) string {
	content := ""
	if a.Weight > 1 {
		content = tag("inscription", tag("text", strconv.Itoa(a.Weight)))
	}
	if a.Inhibitor {
		content += inhibitMark
	}
	return tag("arc", content, "id", id, "source", from, "target", to)
}

// writeFinalMarkings takes the removed places out of the final markings. If none would be
// left, each sink of the variant becomes one.
func (r *reader) writeFinalMarkings(ed *xmlfile.Editor, variant *model.Process, kept []bool) {
	list, left := r.finalMarkings(), 0
	for marking := range list.Children("marking") {
		tokens, lost := 0, 0
		for e := range marking.Children("place") {
			v, known := r.index[e.Attr("idref")]
			if known && !kept[v] {
				ed.Remove(e)
			}
			if value(e) != "0" && known && !kept[v] {
				lost++
			} else if value(e) != "0" {
				tokens++
			}
		}
		if tokens == 0 && lost > 0 {
			ed.Remove(marking)
		} else {
			left++
		}
	}
	if list.Child("marking") == nil || left > 0 {
		return
	}
	for _, sink := range variant.Sinks() {
		place := tag(list.Qualify("place"), tag(list.Qualify("text"), "1"), "idref", variant.Nodes[sink].ID)
		ed.Append(list, tag(list.Qualify("marking"), place))
	}
}

// silence marks a transition as silent. It keeps its label, but no longer logs an
// event, needs a resource or writes data.
func silence(ed *xmlfile.Editor, e *element, n *model.Node) {
	for tool := range e.Children("toolspecific") {
		if ed.Remove(tool.Child("transitionResource")); tool.Attr("tool") == "ProM" {
			ed.Remove(tool)
		}
	}
	for written := range e.Children("writeVariable") {
		ed.Remove(written)
	}
	if _, ok := e.Lookup("invisible"); ok {
		ed.Set(e, "invisible", "true")
	}
	ed.Set(e, "guard", n.Info().Guard)
	ed.Append(e, silentMark)
}

// New returns a PNML file for a net that did not come from one. An id that is no XML name is
// kept in a mark, and still names its node. A node without a label is labelled with its id.
func New(p *model.Process) []byte { return newFile(p, false) }

// Merged is [New] for a net that is made of others, and keeps their labels and roles as they are.
func Merged(p *model.Process) []byte { return newFile(p, true) }

func newFile(p *model.Process, merged bool) []byte {
	label := func(s string) string { return tag("name", tag("text", xmlfile.Escape(s))) }
	at := func(name string, x, y float64) string {
		return tag(name, "", "x", xmlfile.Number(x), "y", xmlfile.Number(y))
	}
	next, pred := p.Edges()
	taken := xmlfile.IDs{}
	ids, unused := taken.ClaimAll(p.IDs()), taken.Claim
	var page, final []string
	for v, n := range p.Nodes {
		name, parts := "transition", []string{label(n.Name())}
		if merged {
			parts = []string{label(n.Label)}
			for _, role := range n.Info().Roles {
				parts = append(parts, tag("toolspecific", tag("transitionResource", "", "roleName", role), "tool", "WoPeD", "version", "1.0"))
			}
		}
		if c := n.Box.Centre(); n.Box.W > 0 {
			parts = append(parts, tag("graphics", at("position", c.X, c.Y)+at("dimension", n.Box.W, n.Box.H)))
		}
		if n.Kind == model.Place {
			if name = "place"; len(pred[v]) == 0 {
				parts = append(parts, tag("initialMarking", oneToken))
			}
			if len(next[v]) == 0 {
				final = append(final, tag("marking", tag("place", oneToken, "idref", ids[v])))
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
		if ids[v] != n.ID {
			parts = append(parts, ownMark(tag("alias", xmlfile.Escape(n.ID))))
		}
		page = append(page, tag(name, xmlfile.Lines(parts...), "id", ids[v]))
	}
	for i, a := range p.Arcs {
		page = append(page, arc(a, unused("arc"+strconv.Itoa(i+1)), ids[a.From], ids[a.To]))
	}
	parts := []string{label(cmp.Or(p.Title(), "net")), tag("page", xmlfile.Lines(page...), "id", unused("page1")), rulesMark(p.Rules)}
	if final != nil {
		parts = append(parts, tag("finalmarkings", xmlfile.Lines(final...)))
	}
	net := tag("net", xmlfile.Lines(parts...), "id", unused("net1"), "type", "http://www.pnml.org/version-2009/grammar/ptnet")
	return []byte(xmlfile.Declaration + tag("pnml", xmlfile.Lines(net), "xmlns", "http://www.pnml.org/version-2009/grammar/pnml") + "\n")
}
