package drawing

import (
	"bytes"
	"cmp"
	"encoding/xml"
	"fmt"
	"io"
	"slices"
	"strings"

	"golang.org/x/text/encoding/charmap"
)

type element struct {
	XMLName  xml.Name
	Attrs    []xml.Attr `xml:",any,attr"`
	Children []*element `xml:",any"`
	Text     string     `xml:",chardata"`
}

func (e *element) attr(name string) string {
	for i := 0; e != nil && i < len(e.Attrs); i++ {
		if e.Attrs[i].Name == (xml.Name{Local: name}) {
			return strings.TrimSpace(e.Attrs[i].Value)
		}
	}
	return ""
}

func (e *element) named(name string) []*element {
	return filter(e.Children, func(c *element) bool { return c.XMLName.Local == name })
}

var nodeTags = strings.Fields(`task userTask serviceTask sendTask receiveTask manualTask scriptTask businessRuleTask
	callActivity subProcess transaction adHocSubProcess startEvent endEvent boundaryEvent intermediateCatchEvent
	intermediateThrowEvent exclusiveGateway eventBasedGateway parallelGateway inclusiveGateway complexGateway`)

type parser struct {
	*Model
	byID map[string]*element
}

// Parse reads a BPMN file.
func Parse(data []byte) (*Model, error) {
	decoder := xml.NewDecoder(bytes.NewReader(data))
	decoder.CharsetReader = func(_ string, r io.Reader) (io.Reader, error) { return charmap.Windows1252.NewDecoder().Reader(r), nil }
	root := new(element)
	if err := decoder.Decode(root); err != nil {
		return nil, err
	}
	p := &parser{new(Model), map[string]*element{}}
	for e := range closure([]*element{root}, func(e *element) []*element { return e.Children }) {
		if e.XMLName.Space == root.XMLName.Space {
			p.byID[e.attr("id")] = e
		}
	}
	delete(p.byID, "")
	for _, process := range root.named("process") {
		before := len(p.Nodes)
		p.scope(process, process.attr("id"), "")
		if len(p.Nodes) > before {
			p.Pools = append(p.Pools, process.attr("id"))
		}
	}
	for _, collaboration := range root.named("collaboration") {
		for _, e := range collaboration.named("messageFlow") {
			p.Messages = append(p.Messages, Message{e.attr("id"), p.ref(e.attr("sourceRef")), p.ref(e.attr("targetRef"))})
		}
	}
	return p.Model, nil
}

func (p *parser) ref(ref string) string {
	ref = strings.TrimSpace(ref)
	if _, local, prefixed := strings.Cut(ref, ":"); prefixed && p.byID[ref] == nil {
		return local
	}
	return ref
}

func (p *parser) scope(container *element, pool, parent string) {
	for _, e := range container.Children {
		if !slices.Contains(nodeTags, e.XMLName.Local) {
			continue
		}
		is := func(name string) bool { return strings.EqualFold(e.attr(name), "true") }
		n := &Node{ID: e.attr("id"), Name: e.attr("name"), Tag: e.XMLName.Local, Pool: pool, Parent: parent}
		n.Host, n.Defs = p.ref(e.attr("attachedToRef")), p.definitions(e)
		n.Interrupting = !strings.EqualFold(cmp.Or(e.attr("cancelActivity"), e.attr("isInterrupting")), "false")
		n.Instantiate, n.Handler, n.Compensates = is("instantiate"), is("triggeredByEvent"), is("isForCompensation")
		n.Parallel = e.attr("eventGatewayType") == "Parallel"
		p.Nodes = append(p.Nodes, n)
		p.scope(e, pool, n.ID)
	}
	for _, e := range container.named("sequenceFlow") {
		f := &Flow{ID: e.attr("id"), From: p.ref(e.attr("sourceRef")), To: p.ref(e.attr("targetRef"))}
		f.Conditional = e.named("conditionExpression") != nil
		f.Default = f.ID != "" && p.ref(p.byID[f.From].attr("default")) == f.ID
		if p.byID[f.From] == nil || p.byID[f.To] == nil {
			p.Loose = append(p.Loose, pool)
		} else {
			p.Flows = append(p.Flows, f)
		}
	}
}

func (p *parser) definitions(event *element) []Def {
	var defs []Def
	for _, e := range event.Children {
		if e.XMLName.Local == "eventDefinitionRef" {
			e = cmp.Or(p.byID[p.ref(e.Text)], e)
		}
		kind, ok := strings.CutSuffix(e.XMLName.Local, "EventDefinition")
		if !ok {
			continue
		}
		d := Def{Kind: kind, ID: e.attr("id"), Ref: p.ref(e.attr(kind + "Ref"))}
		d.Code = p.byID[d.Ref].attr(kind + "Code")
		if kind == "link" {
			d.Code = e.attr("name")
		}
		for _, end := range slices.Concat(e.named("source"), e.named("target")) {
			d.Links = append(d.Links, p.ref(end.Text))
		}
		defs = append(defs, d)
	}
	return defs
}

type writer struct {
	*Model
	body, shared strings.Builder
	declared     map[string]bool
}

// XML writes the model as a BPMN file.
func (m *Model) XML() string {
	w := &writer{Model: m, declared: map[string]bool{}}
	if len(m.Pools) > 1 {
		w.put(`<collaboration id="all"><participant id="outsider"/>`)
		for _, pool := range m.Pools {
			w.put(`<participant id="in_%s" processRef=%[1]q/>`, pool)
		}
		for _, message := range m.Messages {
			w.put(`<messageFlow id=%q sourceRef=%q targetRef=%q/>`, message.ID, message.From, message.To)
		}
		w.put(`</collaboration>`)
	}
	for _, pool := range m.Pools {
		w.put(`<process id=%q>`, pool)
		w.scope(pool, "")
		w.put(`</process>`)
	}
	return `<definitions xmlns="http://www.omg.org/spec/BPMN/20100524/MODEL" id="file" targetNamespace="urn:random">` + "\n" +
		w.shared.String() + w.body.String() + "</definitions>\n"
}

func (w *writer) put(format string, args ...any) { fmt.Fprintf(&w.body, format+"\n", args...) }

func (w *writer) scope(pool, parent string) {
	members := filter(w.Nodes, func(n *Node) bool { return n.Pool == pool && n.Parent == parent })
	for _, n := range members {
		content := ""
		for _, d := range n.Defs {
			content += w.definition(d)
		}
		if !some(w.Nodes, func(inner *Node) bool { return inner.Parent == n.ID }) {
			w.put(`<%s id=%q%s>%s</%[1]s>`, n.Tag, n.ID, w.attributes(n), content)
			continue
		}
		w.put(`<%s id=%q%s>`, n.Tag, n.ID, w.attributes(n))
		w.scope(pool, n.ID)
		w.put(`</%s>`, n.Tag)
	}
	for _, f := range filter(w.Flows, func(f *Flow) bool { return slices.Contains(members, w.Node(f.From)) }) {
		end := "/>"
		if f.Conditional {
			end = "><conditionExpression>c</conditionExpression></sequenceFlow>"
		}
		w.put(`<sequenceFlow id=%q sourceRef=%q targetRef=%q%s`, f.ID, f.From, f.To, end)
	}
}

func (w *writer) attributes(n *Node) (attrs string) {
	add := func(has bool, name, value string) {
		if has {
			attrs += fmt.Sprintf(" %s=%q", name, value)
		}
	}
	add(n.Host != "", "attachedToRef", n.Host)
	add(n.Host != "" && !n.Interrupting, "cancelActivity", "false")
	add(n.Name != "", "name", n.Name)
	add(n.Tag == "startEvent" && !n.Interrupting, "isInterrupting", "false")
	add(n.Instantiate, "instantiate", "true")
	add(n.Handler, "triggeredByEvent", "true")
	add(n.Parallel, "eventGatewayType", "Parallel")
	add(n.Compensates, "isForCompensation", "true")
	for _, f := range w.Flows {
		add(f.From == n.ID && f.Default, "default", f.ID)
	}
	return attrs
}

func (w *writer) definition(d Def) string {
	attrs, content := fmt.Sprintf(" id=%q", d.ID), ""
	if d.Ref != "" {
		attrs += fmt.Sprintf(" %sRef=%q", d.Kind, d.Ref)
	}
	if d.Ref != "" && !w.declared[d.Ref] {
		w.declared[d.Ref] = true
		fmt.Fprintf(&w.shared, "<%s id=%q %[1]sCode=%[3]q/>\n", d.Kind, d.Ref, d.Code)
	}
	if d.Kind == "link" {
		attrs += fmt.Sprintf(" name=%q", d.Code)
	}
	for _, id := range d.Links {
		content += "<source>" + id + "</source>"
	}
	written := fmt.Sprintf("<%sEventDefinition%s>%s</%[1]sEventDefinition>", d.Kind, attrs, content)
	if !d.Shared {
		return written
	}
	w.shared.WriteString(written + "\n")
	return "<eventDefinitionRef>" + d.ID + "</eventDefinitionRef>"
}
