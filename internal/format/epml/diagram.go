package epml

import (
	"context"
	"slices"

	"github.com/whittle-bpm/whittle/internal/layout"
	"github.com/whittle-bpm/whittle/internal/model"
	"github.com/whittle-bpm/whittle/internal/syntax/xmlfile"
)

// This file hands an EPC's positions to package layout, and writes back what that changed.

func boxOf(e *element) model.Box {
	at := e.Child("graphics", "position")
	w, h := max(0, at.Number("width")), max(0, at.Number("height"))
	return model.Box{X: at.Number("x"), Y: at.Number("y"), W: w, H: h}
}

func pointsOf(arc *element) []model.Point {
	var points []model.Point
	for at := range arc.Child("graphics").Children("position") {
		points = append(points, model.Point{X: at.Number("x"), Y: at.Number("y")})
	}
	return points
}

// connectorSize is that of a new connector, in an EPC that has no other.
const connectorSize = 30

// redraw moves what stays of the EPC, and returns the variant with positions for what is new.
func (r *reader) redraw(
	ctx context.Context, w *writer, ed *xmlfile.Editor, variant *model.Process, stays map[*element]bool, tidy bool,
) *model.Process {
	sheet := layout.Sheet{Connector: connectorSize, Memo: &r.routes}
	var shapes, lines []*element
	for e := range r.epc.Children("") {
		shape := &layout.Shape{ID: e.Attr("id"), Box: boxOf(e)}
		if e.Name == "arc" || e.Name == "relation" || shape.Box.W == 0 {
			continue
		}
		_, isNode := kinds[e.Name]
		shape.Gone = !stays[e] && (isNode || r.attached[shape.ID] == e)
		if kinds[e.Name].IsConnector() || e.Name == "range" {
			shape.Kind = layout.Connector
		}
		sheet.Shapes = append(sheet.Shapes, shape)
		shapes = append(shapes, e)
	}
	addLine := func(e *element, from, to string, origin int) {
		line := &layout.Line{From: from, To: to, Points: pointsOf(e), Origin: origin, Gone: !stays[e]}
		sheet.Lines = append(sheet.Lines, line)
		lines = append(lines, e)
	}
	for _, a := range r.p.Arcs {
		addLine(r.flows[a.Origin-1], r.p.Nodes[a.From].ID, r.p.Nodes[a.To].ID, a.Origin)
	}
	for _, link := range r.relations {
		addLine(link.e, link.ends[0], link.ends[1], 0)
	}
	sheet.Follow(ctx, variant, tidy)

	placed := new(*variant)
	placed.Nodes, placed.Arcs = slices.Clone(variant.Nodes), slices.Clone(variant.Arcs)
	for k, shape := range sheet.Shapes {
		if k >= len(shapes) {
			placed.Nodes[shape.Node].Box = shape.Box
		} else if !shape.Gone {
			at := shapes[k].Child("graphics", "position")
			ed.SetNumber(at, "x", shape.Box.X)
			ed.SetNumber(at, "y", shape.Box.Y)
		}
	}
	for k, line := range sheet.Lines {
		if k >= len(lines) {
			placed.Arcs[line.Arc].Drawn = &model.Drawn{Points: line.Points}
		} else if stays[lines[k]] {
			w.moveArc(ed, lines[k], line)
		}
	}
	return placed
}

func (w *writer) moveArc(ed *xmlfile.Editor, e *element, line *layout.Line) {
	graphics := e.Child("graphics")
	content := w.positions(line.Points)
	if line.Gone {
		content = "" // its new ends have no positions
	} else if slices.Equal(pointsOf(e), line.Points) {
		return
	}
	for old := range graphics.Children("position") {
		ed.Remove(old)
	}
	switch {
	case content == "":
	case graphics != nil:
		ed.Insert(graphics, content)
	case e.Child("flow") != nil:
		ed.After(e.Child("flow"), tag(w.name("graphics"), content))
	default:
		ed.Append(e, tag(w.name("graphics"), content))
	}
}

func (w *writer) positions(points []model.Point) string {
	content := ""
	for _, at := range points {
		content += tag(w.name("position"), "", "x", xmlfile.Number(at.X), "y", xmlfile.Number(at.Y))
	}
	return content
}
