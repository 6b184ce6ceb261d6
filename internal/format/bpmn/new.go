package bpmn

import (
	"context"
	"strconv"
	"strings"

	"github.com/whittle-bpm/whittle/internal/graph"
	"github.com/whittle-bpm/whittle/internal/model"
	"github.com/whittle-bpm/whittle/internal/syntax/xmlfile"
)

func flowLists(qualify func(string) string, in, out []string) []string {
	var entries []string
	for _, id := range in {
		entries = append(entries, tag(qualify("incoming"), xmlfile.Escape(id)))
	}
	for _, id := range out {
		entries = append(entries, tag(qualify("outgoing"), xmlfile.Escape(id)))
	}
	return entries
}

func ruleMarks(rules []model.Rule) string {
	content := ""
	for _, rule := range rules {
		advice := ""
		if rule.Advice {
			advice = "true"
		}
		content += tag("whittle:rule", xmlfile.Escape(rule.Text),
			"xmlns:whittle", xmlfile.Namespace, "name", rule.Name, "advice", advice)
	}
	return content
}

// New returns a BPMN file for a connector graph that did not come from one. An id that is
// no XML name is kept in an extension, and still names its node.
func New(ctx context.Context, p *model.Process) []byte {
	taken := xmlfile.IDs{}
	nodeIDs := taken.ClaimAll(p.IDs())
	unique := taken.Claim
	extensions := func(content string) string {
		if content == "" {
			return ""
		}
		return tag("extensionElements", content)
	}
	var arcIDs []string
	for i := range p.Arcs {
		arcIDs = append(arcIDs, unique("flow"+strconv.Itoa(i+1)))
	}
	ids := func(arcs []int) []string { return graph.Pick(arcIDs, arcs) }
	in, out := p.ArcsAt()
	body := []string{extensions(ruleMarks(p.Rules))}
	for v := range p.Nodes {
		n := &p.Nodes[v]
		name, label := gateways[n.Kind], n.Label
		switch {
		case n.Kind.IsConnector():
		case n.Kind == model.Task:
			name, label = "task", n.Name()
		case len(in[v]) == 0:
			name = "startEvent"
		case len(out[v]) == 0:
			name = "endEvent"
		default:
			name = "intermediateThrowEvent"
		}
		marks := ""
		if n.Silent {
			marks = silentMark
		}
		if n.Configurable {
			marks += pointMark
		}
		if nodeIDs[v] != n.ID {
			marks += tag("whittle:alias", xmlfile.Escape(n.ID), "xmlns:whittle", xmlfile.Namespace)
		}
		lists := flowLists(func(name string) string { return name }, ids(in[v]), ids(out[v]))
		body = append(body, tag(name, extensions(marks)+strings.Join(lists, ""), "id", nodeIDs[v], "name", label))
	}
	for i, a := range p.Arcs {
		flow := tag("sequenceFlow", "", "id", arcIDs[i], "sourceRef", nodeIDs[a.From], "targetRef", nodeIDs[a.To])
		body = append(body, flow)
	}
	process := tag("process", xmlfile.Lines(body...),
		"id", unique("process"), "name", p.Title(), "isExecutable", "false")
	root := tag("definitions", xmlfile.Lines(process),
		"xmlns", modelNamespace, "id", unique("definitions"), "targetNamespace", xmlfile.Namespace)
	return WithDiagram(ctx, []byte(xmlfile.Declaration+root+"\n"))
}
