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

// A diagram holds the positions of an EPC, which are read once for all its variants.
type diagram struct {
	shapes []drawnShape
	lines  []drawnLine
}

type drawnShape struct {
	layout.Shape
	e         *element
	removable bool // a variant may lack it
}

type drawnLine struct {
	layout.Line
	e *element
}

func (r *reader) readDiagram() (d diagram) {
	for e := range r.epc.Children("") {
		shape := layout.Shape{ID: e.Attr("id"), Box: boxOf(e)}
		if e.Name == "arc" || e.Name == "relation" || shape.Box.W == 0 {
			continue
		}
		kind, isNode := kinds[e.Name]
		if kind.IsConnector() || e.Name == "range" {
			shape.Kind = layout.Connector
		}
		d.shapes = append(d.shapes, drawnShape{shape, e, isNode || r.attached[shape.ID] == e})
	}
	addLine := func(e *element, from, to string, origin int) {
		line := layout.Line{From: from, To: to, Points: pointsOf(e), Origin: origin}
		d.lines = append(d.lines, drawnLine{line, e})
	}
	for _, a := range r.p.Arcs {
		addLine(r.flows[a.Origin-1], r.p.Nodes[a.From].ID, r.p.Nodes[a.To].ID, a.Origin)
	}
	for _, link := range r.relations {
		addLine(link.e, link.ends[0], link.ends[1], 0)
	}
	return d
}

// sheet returns a copy of the diagram for one variant to change.
func (d diagram) sheet(stays map[*element]bool) *layout.Sheet {
	sheet := &layout.Sheet{Connector: connectorSize}
	shapes := slices.Clone(d.shapes)
	for k := range shapes {
		shape := &shapes[k]
		shape.Gone = shape.removable && !stays[shape.e]
		sheet.Shapes = append(sheet.Shapes, &shape.Shape)
	}
	lines := slices.Clone(d.lines)
	for k := range lines {
		line := &lines[k]
		line.Gone = !stays[line.e]
		line.Points = slices.Clone(line.Points)
		sheet.Lines = append(sheet.Lines, &line.Line)
	}
	return sheet
}

// redraw moves what stays of the EPC, and returns the variant with positions for what is new.
func (r *reader) redraw(
	ctx context.Context, w *writer, ed *xmlfile.Editor, variant *model.Process, stays map[*element]bool, tidy bool,
) *model.Process {
	old := r.diagram()
	sheet := old.sheet(stays)
	sheet.Memo = &r.routes
	sheet.Follow(ctx, variant, tidy)

	placed := new(*variant)
	placed.Nodes, placed.Arcs = slices.Clone(variant.Nodes), slices.Clone(variant.Arcs)
	for k, shape := range sheet.Shapes {
		if k >= len(old.shapes) {
			placed.Nodes[shape.Node].Box = shape.Box
		} else if !shape.Gone && shape.Box != old.shapes[k].Box {
			at := old.shapes[k].e.Child("graphics", "position")
			ed.SetNumber(at, "x", shape.Box.X)
			ed.SetNumber(at, "y", shape.Box.Y)
		}
	}
	for k, line := range sheet.Lines {
		if k >= len(old.lines) {
			placed.Arcs[line.Arc].Drawn = &model.Drawn{Points: line.Points}
		} else if stays[old.lines[k].e] {
			w.moveArc(ed, &old.lines[k], line)
		}
	}
	return placed
}

func (w *writer) moveArc(ed *xmlfile.Editor, old *drawnLine, line *layout.Line) {
	content := ""
	if !line.Gone { // else its new ends have no positions
		if slices.Equal(old.Points, line.Points) {
			return
		}
		content = w.positions(line.Points)
	}
	e := old.e
	graphics := e.Child("graphics")
	for at := range graphics.Children("position") {
		ed.Remove(at)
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
