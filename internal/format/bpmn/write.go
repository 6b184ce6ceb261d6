package bpmn

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"github.com/whittle-bpm/whittle/internal/model"
	"github.com/whittle-bpm/whittle/internal/syntax/xmlfile"
)

var tag = xmlfile.Tag

var gateways = map[model.Kind]string{model.XOR: "exclusiveGateway", model.AND: "parallelGateway", model.OR: "inclusiveGateway"}

// A reference is a mention of an id: in an attribute, or as an element's text.
type reference struct {
	e    *element
	attr string
}

// An element cannot outlive what it mentions in one of these attributes.
var binding = []string{"bpmnElement", "sourceRef", "targetRef", "attachedToRef"}

var (
	looseAttrs    = []string{"default", "activityRef", "sourceElement", "targetElement"}
	textReference = []string{"flowNodeRef", "incoming", "outgoing", "messageFlowRef", "participantRef", "source", "target", "sourceRef", "targetRef"}
)

func (d *Document) findReferrers() map[string][]reference {
	referrers := map[string][]reference{}
	attrs := slices.Concat(binding, looseAttrs)
	d.xml.Root.Walk(func(e *element) {
		for _, attr := range attrs {
			if id := d.resolve(e.Attr(attr)); id != "" {
				referrers[id] = append(referrers[id], reference{e, attr})
			}
		}
		if id := d.resolve(e.Text()); id != "" && slices.Contains(textReference, e.Name) {
			referrers[id] = append(referrers[id], reference{e, ""})
		}
	})
	return referrers
}

type editor struct {
	*Document
	*xmlfile.Editor
	variant *model.Process
	gone    map[*element]bool
	kept    map[*element]bool
	nodeIDs []string
	arcIDs  []string
	taken   map[string]bool
}

// Write returns the document with the variant in place of the reference.
func (d *Document) Write(reference, variant *model.Process) []byte {
	ed := &editor{Document: d, Editor: d.xml.Edit(), variant: variant, gone: map[*element]bool{}, kept: map[*element]bool{}, taken: map[string]bool{}}
	old := reference.Index()
	for _, n := range variant.Nodes {
		if _, ok := old[n.ID]; ok {
			ed.kept[d.byID[n.ID]], ed.nodeIDs = true, append(ed.nodeIDs, n.ID)
		} else {
			ed.nodeIDs = append(ed.nodeIDs, ed.unused(n.ID))
		}
	}
	for _, a := range variant.Arcs {
		if origin := a.Info().Origin; origin > 0 {
			ed.kept[d.flows[origin-1]], ed.arcIDs = true, append(ed.arcIDs, a.ID)
		} else {
			ed.arcIDs = append(ed.arcIDs, ed.unused("Flow_"+ed.nodeIDs[a.From]))
		}
	}
	for _, n := range reference.Nodes {
		ed.drop(d.byID[n.ID])
	}
	for _, a := range reference.Arcs {
		if origin := a.Info().Origin; origin > 0 {
			ed.drop(d.flows[origin-1])
		}
	}
	for _, pool := range reference.PoolNumbers() {
		if !slices.Contains(variant.PoolNumbers(), pool) { // nothing starts it any more
			for _, id := range append([]string{reference.Pools[pool].ID}, reference.Pools[pool].Participants...) {
				ed.drop(d.byID[id])
			}
		}
	}
	for _, id := range reference.Loose {
		ed.drop(d.byID[id])
	}
	in, out := variant.ArcsAt()
	for v := range variant.Nodes {
		if at, ok := old[variant.Nodes[v].ID]; ok {
			ed.editNode(v, &reference.Nodes[at], in[v], out[v])
		} else {
			ed.addNode(v, in[v], out[v])
		}
	}
	for i := range variant.Arcs {
		ed.writeArc(i, len(out[variant.Arcs[i].From]))
	}
	ed.writeRules()
	for _, link := range d.links() { // the mapping speaks of gateways that may be gone
		ed.Remove(link)
	}
	return ed.Bytes()
}

func (ed *editor) unused(base string) string {
	id := base
	for n := 2; ed.byID[id] != nil || ed.taken[id]; n++ {
		id = base + "_" + strconv.Itoa(n)
	}
	ed.taken[id] = true
	return id
}

// drop removes an element that the variant lacks, and all that depends on it.
func (ed *editor) drop(root *element) {
	if root == nil || ed.gone[root] || ed.kept[root] {
		return
	}
	ed.Remove(root)
	root.Walk(func(e *element) { ed.gone[e] = true })
	root.Walk(func(e *element) {
		for _, ref := range ed.referrers()[e.Attr("id")] {
			switch {
			case ed.gone[ref.e]:
			case slices.Contains(looseAttrs, ref.attr):
				ed.Set(ref.e, ref.attr, "")
			case ref.e.Name == "BPMNPlane", ref.attr == "" && strings.HasPrefix(ref.e.Parent.Name, "data"):
				ed.drop(ref.e.Parent)
			default:
				ed.drop(ref.e)
			}
		}
	})
	if root.Name != "association" {
		return
	}
	// A note or a compensation handler goes with the last thing that it was tied to.
	for _, end := range [2]string{"sourceRef", "targetRef"} {
		id := ed.resolve(root.Attr(end))
		if e := ed.byID[id]; e != nil && (e.Name == "textAnnotation" || e.Is("isForCompensation")) &&
			!slices.ContainsFunc(ed.referrers()[id], func(ref reference) bool { return ref.e.Name == "association" && !ed.gone[ref.e] }) {
			ed.drop(e)
		}
	}
}

func (ed *editor) extend(e *element, content string) {
	if extensions := e.Child("extensionElements"); extensions != nil {
		ed.Append(extensions, content)
	} else {
		ed.Insert(e, tag(e.Qualify("extensionElements"), content), "documentation")
	}
}

var (
	pointMark  = tag("pc:configurable", "", "xmlns:pc", configurationNamespace)
	silentMark = tag("whittle:silent", "", "xmlns:whittle", xmlfile.Namespace)
)

func (ed *editor) editNode(v int, old *model.Node, in, out []int) {
	n := &ed.variant.Nodes[v]
	e := ed.byID[n.ID]
	if n.Kind != old.Kind {
		if ed.Rename(e, gateways[n.Kind]); n.Kind == model.AND {
			ed.Set(e, "default", "")
		}
		ed.Remove(e.Child("activationCondition"))
	}
	if n.Form == model.Start && old.Form != model.Start {
		ed.Rename(e, "startEvent")
	}
	if n.Instantiates && !old.Instantiates {
		ed.Set(e, "instantiate", "true")
	}
	if e.Attr("gatewayDirection") == "Mixed" && min(len(in), len(out)) <= 1 {
		ed.Set(e, "gatewayDirection", "Unspecified")
	}
	marks := ""
	if n.Silent && !old.Silent {
		ed.Rename(e, "task")
		for _, a := range e.Attrs {
			if a.Name.Space == "" && !slices.Contains([]string{"id", "name", "default", "xmlns"}, a.Name.Local) {
				ed.Set(e, a.Name.Local, "")
			}
		}
		ed.Set(e, "name", n.Label)
		for c := range e.Children("") {
			if c.Name != "incoming" && c.Name != "outgoing" {
				ed.drop(c)
			}
		}
		for _, ref := range ed.referrers()[n.ID] {
			if ref.e.Name == "messageFlow" || ref.attr == "attachedToRef" {
				ed.drop(ref.e)
			}
		}
		marks = silentMark
	}
	if ed.Remove(extension(e, "configurable", configurationNamespace)); n.Configurable {
		marks += pointMark
	}
	if n.Silent && !old.Silent {
		ed.Insert(e, tag(e.Qualify("extensionElements"), marks))
	} else if marks != "" {
		ed.extend(e, marks)
	}
	ed.listFlows(e, "incoming", in)
	ed.listFlows(e, "outgoing", out)
}

// listFlows brings a node's list of incoming or outgoing flows up to date, if it has one.
func (ed *editor) listFlows(e *element, side string, arcs []int) {
	missing := ed.idsOf(arcs)
	for c := range e.Children(side) {
		id := ed.resolve(c.Text())
		if at := slices.Index(missing, id); at >= 0 {
			missing = slices.Delete(missing, at, at+1)
		} else if ed.kept[ed.byID[id]] {
			ed.drop(c)
		}
	}
	end := map[string]string{"incoming": "targetRef", "outgoing": "sourceRef"}[side]
	for _, id := range missing {
		wasLeftOut := ed.resolve(ed.byID[id].Attr(end)) == e.Attr("id")
		if first := e.Child(side); first != nil && !wasLeftOut {
			ed.Before(first, tag(first.Qualify(side), xmlfile.Escape(id)))
		}
	}
}

func (ed *editor) idsOf(arcs []int) []string {
	ids := make([]string, len(arcs))
	for k, i := range arcs {
		ids[k] = ed.arcIDs[i]
	}
	return ids
}

// anchor returns the element of the reference that a node is, or was made for.
func (ed *editor) anchor(v int) *element {
	return ed.byID[cmp.Or(ed.variant.Nodes[v].Info().Alias, ed.variant.Nodes[v].ID)]
}

// addNode writes a new node next to the task that it was made for.
func (ed *editor) addNode(v int, in, out []int) {
	n, id, anchor := &ed.variant.Nodes[v], ed.nodeIDs[v], ed.anchor(v)
	name, content := gateways[n.Kind], flowLists(anchor.Qualify, ed.idsOf(in), ed.idsOf(out))
	if n.Silent {
		name, content = "task", tag(anchor.Qualify("extensionElements"), silentMark)+content
	}
	ed.After(anchor, tag(anchor.Qualify(name), content, "id", id, "name", n.Label))
	for _, ref := range ed.referrers()[anchor.Attr("id")] {
		if ref.e.Name == "flowNodeRef" {
			ed.After(ref.e, tag(ref.e.Qualify("flowNodeRef"), xmlfile.Escape(id)))
		}
	}
	if beside := ed.shapes[anchor.Attr("id")]; beside != nil && n.Box.W > 0 {
		ed.After(beside, shape(ed.unused(id+"_di"), id, n, diagramNamespaces...))
	}
}

func (ed *editor) writeArc(i, siblings int) {
	a, id := ed.variant.Arcs[i], ed.arcIDs[i]
	source, target := ed.nodeIDs[a.From], ed.nodeIDs[a.To]
	if a.Info().Origin == 0 {
		anchor := ed.anchor(a.From)
		ed.After(anchor, tag(anchor.Qualify("sequenceFlow"), "", "id", id, "sourceRef", source, "targetRef", target))
		if beside := ed.shapes[anchor.Attr("id")]; beside != nil && len(a.Info().Points) > 1 {
			ed.Append(beside.Parent, edge(ed.unused(id+"_di"), id, a.Points, diagramNamespaces...))
		}
		return
	}
	e, from := ed.flows[a.Origin-1], &ed.variant.Nodes[a.From]
	// A flow that is no longer one of several to choose from has no condition.
	original := ed.byID[from.ID]
	if original != nil && kindOf(original) != from.Kind && from.Kind == model.AND || siblings == 1 && ed.lostSibling(original) {
		ed.Remove(e.Child("conditionExpression"))
		ed.Set(original, "default", "")
	}
	if ed.resolve(e.Attr("sourceRef")) == source && ed.resolve(e.Attr("targetRef")) == target {
		return
	}
	if was := ed.byID[ed.resolve(e.Attr("sourceRef"))]; was != original && was.Attr("default") == id {
		ed.Set(was, "default", "")
	}
	ed.Set(e, "sourceRef", source)
	ed.Set(e, "targetRef", target)
	drawn := ed.shapes[id]
	if first := drawn.Child("waypoint"); first != nil && len(a.Points) > 1 {
		ed.Set(drawn, "sourceElement", "")
		ed.Set(drawn, "targetElement", "")
		for point := range drawn.Children("waypoint") {
			ed.Remove(point)
		}
		for _, at := range a.Points {
			ed.Before(first, waypoint(first.Qualify("waypoint"), at))
		}
	}
}

// lostSibling reports whether a flow out of the element was removed.
func (ed *editor) lostSibling(e *element) bool {
	return slices.ContainsFunc(ed.referrers()[e.Attr("id")], func(ref reference) bool {
		return ref.attr == "sourceRef" && ref.e.Name == "sequenceFlow" && ed.gone[ref.e]
	})
}

func (ed *editor) writeRules() {
	var first *element
	for v := range ed.variant.Nodes {
		process := ed.anchor(v).Parent
		if process.Name == "process" && !ed.kept[process] {
			ed.kept[process], first = true, cmp.Or(first, process)
			for rule := range process.Child("extensionElements").Children("rule") {
				if rule.Namespace(rule.Prefix) == xmlfile.Namespace {
					ed.Remove(rule)
				}
			}
		}
	}
	if rules := ruleMarks(ed.variant.Rules); rules != "" {
		ed.extend(first, rules)
	}
}
