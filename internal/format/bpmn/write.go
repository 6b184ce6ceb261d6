package bpmn

import (
	"cmp"
	"context"
	"slices"
	"strconv"

	"github.com/whittle-bpm/whittle/internal/graph"
	"github.com/whittle-bpm/whittle/internal/model"
	"github.com/whittle-bpm/whittle/internal/syntax/xmlfile"
)

var tag = xmlfile.Tag

var gateways = map[model.Kind]string{model.XOR: "exclusiveGateway", model.AND: "parallelGateway", model.OR: "inclusiveGateway"}

var (
	pointMark  = tag("pc:configurable", "", "xmlns:pc", configurationNamespace)
	silentMark = tag("whittle:silent", "", "xmlns:whittle", xmlfile.Namespace)
)

type editor struct {
	*Document
	*xmlfile.Editor
	variant *model.Process // with the ids that the file will have
	in, out graph.Lists
	gone    map[*element]bool
	kept    map[*element]bool
	cleared map[reference]bool // attributes that are rewritten
	taken   map[string]bool
	notes   []model.Finding
}

func (d *Document) edit() *editor {
	return &editor{
		Document: d,
		Editor:   d.xml.Edit(),
		gone:     map[*element]bool{},
		kept:     map[*element]bool{},
		cleared:  map[reference]bool{},
		taken:    map[string]bool{},
	}
}

// Write returns the document with the variant in place of the reference, and what the user
// should know about it. With tidy, the gaps in its diagrams are closed.
func (d *Document) Write(ctx context.Context, reference, variant *model.Process, tidy bool) ([]byte, []model.Finding) {
	ed := d.edit()
	ed.adopt(variant)
	ed.dropLost(reference)
	for _, a := range ed.variant.Arcs {
		if a.Origin > 0 {
			ed.editFlow(a)
		}
	}
	old := reference.Index()
	for v, n := range ed.variant.Nodes {
		if n.Info().Serves != "" {
			ed.addNode(v)
		} else {
			ed.editNode(v, &reference.Nodes[old[n.ID]])
		}
	}
	for _, a := range ed.variant.Arcs {
		if a.Origin == 0 {
			ed.addFlow(a)
		}
	}
	ed.writeRules()
	for _, link := range d.links() { // the mapping speaks of gateways that may be gone
		ed.drop(link)
	}
	ed.redraw(ctx, tidy)
	ed.noteLooseEnds()
	if len(d.shapes) == 0 {
		return WithDiagram(ctx, ed.Bytes()), ed.notes
	}
	return ed.Bytes(), ed.notes
}

// adopt takes the variant, and gives what is new in it ids that the file does not use.
func (ed *editor) adopt(variant *model.Process) {
	p := new(*variant)
	p.Nodes, p.Arcs = slices.Clone(p.Nodes), slices.Clone(p.Arcs)
	for v := range p.Nodes {
		if n := &p.Nodes[v]; n.Info().Serves != "" {
			n.ID = ed.unused(n.ID)
		} else {
			ed.kept[ed.byID[n.ID]] = true
		}
	}
	for i := range p.Arcs {
		a := &p.Arcs[i]
		if a.Origin > 0 {
			ed.kept[ed.flows[a.Origin-1]] = true
			continue
		}
		a.Drawn = new(*a.Drawn)
		if a.Skips != "" {
			a.ID = ed.unused("Flow_" + a.Skips + "_skip")
		} else {
			a.ID = ed.unused("Flow_" + p.Nodes[a.From].ID)
		}
	}
	ed.variant = p
	ed.in, ed.out = p.ArcsAt()
}

func (ed *editor) unused(base string) string {
	id := base
	for n := 2; ed.byID[id] != nil || ed.taken[id]; n++ {
		id = base + "_" + strconv.Itoa(n)
	}
	ed.taken[id] = true
	return id
}

func (ed *editor) extend(e *element, content string) {
	if extensions := e.Child("extensionElements"); extensions != nil {
		ed.Append(extensions, content)
	} else {
		ed.Insert(e, tag(e.Qualify("extensionElements"), content), "documentation")
	}
}

func (ed *editor) editNode(v int, old *model.Node) {
	n := &ed.variant.Nodes[v]
	e := ed.byID[n.ID]
	switch {
	case n.Kind.IsConnector() && (n.Kind != old.Kind || n.Form != old.Form):
		ed.Rename(e, gateways[n.Kind])
		ed.Set(e, "instantiate", "")
		ed.Set(e, "eventGatewayType", "")
		ed.drop(e.Child("activationCondition"))
	case n.Form == model.Start && old.Form != model.Start:
		ed.Rename(e, "startEvent")
	case e.Name == "intermediateThrowEvent" && len(ed.out[v]) == 0 && ed.lostFlow(e, "outgoing"):
		ed.Rename(e, "endEvent")
	case n.Instantiates && !old.Instantiates:
		ed.Set(e, "instantiate", "true")
	}
	if e.Attr("gatewayDirection") == "Mixed" && min(len(ed.in[v]), len(ed.out[v])) <= 1 {
		ed.Set(e, "gatewayDirection", "Unspecified")
	}
	if was := ed.byID[ed.resolve(e.Attr("default"))]; ed.defaultOf(v) != was.Attr("id") && (ed.kept[was] || ed.defaultOf(v) != "") {
		ed.Set(e, "default", ed.defaultOf(v))
	}
	ed.dropTriggers(e, n, old)
	marks := ""
	if ed.drop(extension(e, "configurable", configurationNamespace)); n.Configurable {
		marks = pointMark
	}
	if n.Silent && !old.Silent {
		ed.silence(e, n)
		ed.Insert(e, tag(e.Qualify("extensionElements"), silentMark+marks))
	} else if marks != "" {
		ed.extend(e, marks)
	}
	ed.listFlows(e, "incoming", ed.in[v])
	ed.listFlows(e, "outgoing", ed.out[v])
}

// defaultOf returns the id of a node's default flow, or "".
func (ed *editor) defaultOf(v int) string {
	for _, i := range ed.out[v] {
		if a := ed.variant.Arcs[i]; a.Default {
			return a.ID
		}
	}
	return ""
}

// dropTriggers removes the compensation definitions that an event has lost.
func (ed *editor) dropTriggers(e *element, n, old *model.Node) {
	if len(n.Triggers) == len(old.Triggers) {
		return
	}
	for c := range e.Children("") {
		definition := c
		if c.Name == "eventDefinitionRef" {
			definition = ed.byID[ed.resolve(c.Text())]
		}
		activity := ed.resolve(definition.Attr("activityRef"))
		if activity != "" && !slices.ContainsFunc(n.Triggers, func(t model.Trigger) bool { return t.Ref == activity }) {
			ed.drop(c)
			ed.drop(definition)
		}
	}
}

// silence makes a plain task that does nothing of any activity.
func (ed *editor) silence(e *element, n *model.Node) {
	ed.Rename(e, "task")
	for _, a := range e.Attrs {
		isNamespace := a.Name.Space == "xmlns" || a.Name.Local == "xmlns"
		if !isNamespace && (a.Name.Space != "" || !slices.Contains([]string{"id", "name", "default"}, a.Name.Local)) {
			ed.Unset(e, a.Name)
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
}

// anchor returns the element of the reference that a node is, or was made for.
func (ed *editor) anchor(v int) *element {
	return ed.byID[cmp.Or(ed.variant.Nodes[v].Info().Serves, ed.variant.Nodes[v].ID)]
}

// addNode writes a new node next to the task that it was made for.
func (ed *editor) addNode(v int) {
	n, anchor := &ed.variant.Nodes[v], ed.anchor(v)
	name, content := gateways[n.Kind], flowLists(anchor.Qualify, ed.idsOf(ed.in[v]), ed.idsOf(ed.out[v]))
	if n.Form == model.Start {
		name = "startEvent"
	} else if n.Kind == model.Event {
		name = "endEvent"
	} else if n.Silent {
		name, content = "task", append([]string{tag(anchor.Qualify("extensionElements"), silentMark)}, content...)
	}
	ed.After(anchor, tag(anchor.Qualify(name), xmlfile.Lines(content...), "id", n.ID, "name", n.Label, "default", ed.defaultOf(v)))
	for _, ref := range ed.referrers()[anchor.Attr("id")] {
		if ref.e.Name == "flowNodeRef" {
			ed.After(ref.e, tag(ref.e.Qualify("flowNodeRef"), xmlfile.Escape(n.ID)))
			ed.kept[ref.e.Parent] = true
		}
	}
}

func (ed *editor) writeRules() {
	var first *element
	for v := range ed.variant.Nodes {
		process := ed.anchor(v).Parent
		if process.Name != "process" || ed.kept[process] {
			continue
		}
		ed.kept[process], first = true, cmp.Or(first, process)
		for rule := range process.Child("extensionElements").Children("rule") {
			if rule.Namespace(rule.Prefix) == xmlfile.Namespace {
				ed.drop(rule)
			}
		}
	}
	if rules := ruleMarks(ed.variant.Rules); rules != "" {
		ed.extend(first, rules)
	}
}
