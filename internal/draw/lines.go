package draw

import (
	"math"
	"slices"

	"github.com/whittle-bpm/whittle/internal/model"
)

// line draws a flow or an association of a BPMN diagram. arcs numbers the process's flows.
func (c *canvas) line(s model.Shape, arcs map[string]int, attributes string) {
	back := slices.Clone(s.Points)
	slices.Reverse(back)
	switch s.Element {
	case "messageFlow":
		class := "arc message"
		if slices.Contains(c.marks.RemovedMessages, s.Of) {
			class += " removed"
		}
		c.put(`<g class="%v" data-message="%v"%v>`, class, escape(s.Of), attributes)
		c.course(s.Points)
		c.tip("hollow", smallBead, back)
		c.tip("hollow", arrowhead, s.Points)
	case "sequenceFlow":
		if i, isArc := arcs[s.Of]; isArc {
			c.beginArc(i, attributes)
		} else {
			c.put(`<g class="arc"%v>`, attributes)
		}
		c.course(s.Points)
		c.tip("solid", arrowhead, s.Points)
	default:
		c.put(`<g class="arc association"%v>`, attributes)
		c.course(s.Points)
		s.Caption = "" // editors show none
	}
	for _, marker := range s.Markers {
		switch marker {
		case model.ByDefault:
			c.tip("medium", slash, back)
		case model.OnCondition:
			c.tip("hollow", smallRhomb, back)
		case model.Forwards:
			c.tip("medium", openArrow, s.Points)
		case model.Backwards:
			c.tip("medium", openArrow, back)
		case model.Envelope:
			c.envelope(s)
		}
	}
	c.label(s, labelPlace(s.Points))
	c.put("</g>\n")
}

// labelPlace returns where a label stands that the file does not place: by the middle stretch.
func labelPlace(points []model.Point) model.Point {
	const aside = 15
	from, to := points[len(points)/2-1], points[len(points)/2]
	at := midpoint(from, to)
	if from.X == to.X {
		at.X += aside
	} else {
		at.Y -= aside
	}
	return at
}

// envelope shows the message of a flow, half way along it.
func (c *canvas) envelope(s model.Shape) {
	const drop = 14 // from its middle to its name
	at := halfWay(s.Points)
	sign := eventSigns["message"]
	if s.Solid {
		sign = filled(sign)
	}
	c.sign(at, 1, sign...)
	if s.Message != s.Caption {
		c.lines("outer", wrap(s.Message, captionWidth, outerSize), at.X, at.Y+drop, outerSize)
	}
}

// halfWay returns the point of a course that is equally far along it from both ends.
func halfWay(points []model.Point) model.Point {
	stretch := func(k int) float64 { return math.Hypot(points[k+1].X-points[k].X, points[k+1].Y-points[k].Y) }
	left := 0.0
	for k := range len(points) - 1 {
		left += stretch(k) / 2
	}
	k := 0
	for ; k < len(points)-2 && left > stretch(k); k++ {
		left -= stretch(k)
	}
	from, to := points[k], points[k+1]
	part := left / max(stretch(k), 1)
	return model.Point{X: from.X + part*(to.X-from.X), Y: from.Y + part*(to.Y-from.Y)}
}
