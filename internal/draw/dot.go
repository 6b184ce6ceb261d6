package draw

import (
	"fmt"
	"slices"
	"strings"

	"github.com/whittle-bpm/whittle/internal/model"
	"github.com/whittle-bpm/whittle/internal/text"
)

var dotEscaper = strings.NewReplacer(`\`, `\\`, `"`, `\"`, "\n", `\n`, "&", "&amp;")

func quote(s string) string { return `"` + dotEscaper.Replace(text.Safe(s)) + `"` }

// DOT writes a process for Graphviz.
func DOT(p *model.Process, marks Marks) []byte {
	var b strings.Builder
	direction := "LR"
	if p.Notation == model.EPC {
		direction = "TB"
	}
	fmt.Fprintf(&b, "digraph %s {\n  rankdir=%s;\n  node [fontname=Helvetica, fontsize=11];\n", quote(p.Title()), direction)
	for v := range p.Nodes {
		n, mark := &p.Nodes[v], marks.Nodes[p.Nodes[v].ID]
		words := strings.Join(wrap(caption(n), 130, fontSize), "\n")
		if p.Notation == model.BPMN && n.Kind != model.Task {
			words = strings.Join(wrap(n.Label, 130, fontSize), "\n")
		}
		shape, label, outer := "box", words, mark.Note
		switch {
		case n.Kind.IsConnector():
			shape, label = map[bool]string{true: "circle", false: "diamond"}[p.Notation == model.EPC], strings.ToUpper(n.Kind.String())
			outer = strings.TrimSpace(words + "\n" + outer)
		case n.Kind == model.Place, n.Kind == model.Event && p.Notation == model.BPMN:
			shape, label, outer = "circle", "", strings.TrimSpace(words+"\n"+outer)
		case n.Kind == model.Event:
			shape = "hexagon"
		}
		fmt.Fprintf(&b, "  %s [shape=%s, label=%s", quote(n.ID), shape, quote(label))
		if outer != "" {
			fmt.Fprintf(&b, ", xlabel=%s", quote(outer))
		}
		for _, style := range [...][2]string{
			{"required", "penwidth=2"}, {"hidden", "style=dotted"}, {"removed", "style=dashed, color=gray, fontcolor=gray"}, {"fault", "color=red, penwidth=3"},
		} {
			if slices.Contains(mark.Classes, style[0]) {
				b.WriteString(", " + style[1])
			}
		}
		b.WriteString("];\n")
	}
	for i, a := range p.Arcs {
		var attrs []string
		if a.Weight > 1 {
			attrs = append(attrs, fmt.Sprintf("label=%d", a.Weight))
		} else if label := a.Info().Label; label != "" {
			attrs = append(attrs, "label="+quote(label))
		}
		if a.Inhibitor {
			attrs = append(attrs, "arrowhead=odot")
		}
		if _, removed := slices.BinarySearch(marks.RemovedArcs, i); removed {
			attrs = append(attrs, "style=dashed, color=gray")
		}
		fmt.Fprintf(&b, "  %s -> %s [%s];\n", quote(p.Nodes[a.From].ID), quote(p.Nodes[a.To].ID), strings.Join(attrs, ", "))
	}
	return []byte(b.String() + "}\n")
}
