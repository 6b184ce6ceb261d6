package bpmn

import (
	"regexp"
	"strconv"

	"github.com/whittle-bpm/whittle/internal/model"
	"github.com/whittle-bpm/whittle/internal/syntax/xmlfile"
)

var diagramNamespaces = []string{
	"xmlns:bpmndi", "http://www.omg.org/spec/BPMN/20100524/DI",
	"xmlns:dc", "http://www.omg.org/spec/DD/20100524/DC",
	"xmlns:di", "http://www.omg.org/spec/DD/20100524/DI",
}

func flowLists(qualify func(string) string, in, out []string) string {
	content := ""
	for _, id := range in {
		content += tag(qualify("incoming"), xmlfile.Escape(id))
	}
	for _, id := range out {
		content += tag(qualify("outgoing"), xmlfile.Escape(id))
	}
	return content
}

func shape(id, of string, n *model.Node, attrs ...string) string {
	b, number := n.Box, xmlfile.Number
	if n.Kind == model.XOR {
		attrs = append([]string{"isMarkerVisible", "true"}, attrs...)
	}
	bounds := tag("dc:Bounds", "", "x", number(b.X), "y", number(b.Y), "width", number(b.W), "height", number(b.H))
	return tag("bpmndi:BPMNShape", bounds, append([]string{"id", id, "bpmnElement", of}, attrs...)...)
}

func waypoint(name string, at model.Point) string {
	return tag(name, "", "x", xmlfile.Number(at.X), "y", xmlfile.Number(at.Y))
}

func edge(id, of string, points []model.Point, attrs ...string) string {
	content := ""
	for _, at := range points {
		content += waypoint("di:waypoint", at)
	}
	return tag("bpmndi:BPMNEdge", content, append([]string{"id", id, "bpmnElement", of}, attrs...)...)
}

func ruleMarks(rules []model.Rule) string {
	content := ""
	for _, rule := range rules {
		advice := ""
		if rule.Advice {
			advice = "true"
		}
		content += tag("whittle:rule", xmlfile.Escape(rule.Text), "xmlns:whittle", xmlfile.Namespace, "name", rule.Name, "advice", advice)
	}
	return content
}

var (
	notInName   = regexp.MustCompile(`[^A-Za-z0-9_.-]`)
	notAtItsTip = regexp.MustCompile(`^[^A-Za-z_]`)
)

// New returns a BPMN file for a connector graph that did not come from one.
// Every node needs a box and every arc its points.
func New(p *model.Process) []byte {
	taken := map[string]bool{}
	unique := func(id string) string {
		for id = notAtItsTip.ReplaceAllString(notInName.ReplaceAllString(id, "_"), "n$0"); taken[id]; {
			id += "_"
		}
		taken[id] = true
		return id
	}
	extensions := func(content string) string {
		if content == "" {
			return ""
		}
		return tag("extensionElements", content)
	}
	var nodeIDs, arcIDs, drawing []string
	for _, n := range p.Nodes {
		nodeIDs = append(nodeIDs, unique(n.ID))
	}
	for i := range p.Arcs {
		arcIDs = append(arcIDs, unique("flow"+strconv.Itoa(i+1)))
	}
	ids := (&editor{arcIDs: arcIDs}).idsOf
	in, out := p.ArcsAt()
	body := []string{extensions(ruleMarks(p.Rules))}
	for v := range p.Nodes {
		n := &p.Nodes[v]
		name, label, marks := gateways[n.Kind], n.Name(), ""
		switch {
		case n.Kind.IsConnector():
			label = n.Label
		case n.Kind == model.Task:
			name = "task"
		case len(in[v]) == 0:
			name = "startEvent"
		case len(out[v]) == 0:
			name = "endEvent"
		default:
			name = "intermediateThrowEvent"
		}
		if n.Silent {
			marks = silentMark
		}
		if n.Configurable {
			marks += pointMark
		}
		lists := flowLists(func(name string) string { return name }, ids(in[v]), ids(out[v]))
		body = append(body, tag(name, extensions(marks)+lists, "id", nodeIDs[v], "name", label))
		drawing = append(drawing, shape(unique(nodeIDs[v]+"_di"), nodeIDs[v], n))
	}
	for i, a := range p.Arcs {
		body = append(body, tag("sequenceFlow", "", "id", arcIDs[i], "sourceRef", nodeIDs[a.From], "targetRef", nodeIDs[a.To]))
		drawing = append(drawing, edge(unique(arcIDs[i]+"_di"), arcIDs[i], a.Info().Points))
	}
	process := unique("process")
	plane := tag("bpmndi:BPMNPlane", xmlfile.Lines(drawing...), "id", unique("plane"), "bpmnElement", process)
	content := xmlfile.Lines(
		tag("process", xmlfile.Lines(body...), "id", process, "name", p.Title(), "isExecutable", "false"),
		tag("bpmndi:BPMNDiagram", xmlfile.Lines(plane), "id", unique("diagram")))
	attrs := append([]string{"xmlns", modelNamespace, "id", unique("definitions"), "targetNamespace", xmlfile.Namespace}, diagramNamespaces...)
	return []byte(xmlfile.Declaration + tag("definitions", content, attrs...) + "\n")
}
