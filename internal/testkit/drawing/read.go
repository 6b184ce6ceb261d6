package drawing

import (
	"bytes"
	"cmp"
	"encoding/xml"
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
	decoder.CharsetReader = func(_ string, r io.Reader) (io.Reader, error) {
		return charmap.Windows1252.NewDecoder().Reader(r), nil
	}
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
			from, to := p.ref(e.attr("sourceRef")), p.ref(e.attr("targetRef"))
			p.Messages = append(p.Messages, Message{e.attr("id"), from, to})
		}
	}
	return p.Model, nil
}

func (p *parser) ref(ref string) string {
	ref = strings.TrimSpace(ref)
	_, local, prefixed := strings.Cut(ref, ":")
	if prefixed && p.byID[ref] == nil {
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
		n.Host = p.ref(e.attr("attachedToRef"))
		n.Defs = p.definitions(e)
		n.Interrupting = !strings.EqualFold(cmp.Or(e.attr("cancelActivity"), e.attr("isInterrupting")), "false")
		n.Instantiate = is("instantiate")
		n.Handler = is("triggeredByEvent")
		n.Compensates = is("isForCompensation")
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
