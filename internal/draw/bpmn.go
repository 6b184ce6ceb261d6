package draw

import (
	"cmp"
	"slices"
	"strings"

	"github.com/whittle-bpm/whittle/internal/model"
)

// This file draws the shapes of a BPMN diagram, where and as its editor does.

const (
	header       = 30 // of a pool or lane
	padding      = 7  // around the words in a shape
	cornerRadius = 10
	ringGap      = 3 // between the two lines of a double border

	// The sizes of the symbols that the signs are drawn for.
	eventRadius = 18
	gatewaySize = 50
)

// The layers of a diagram, from the bottom up.
const (
	poolLayer = iota
	laneLayer
	shapeLayer
	lineLayer
	boundaryLayer
)

// layer says which shapes lie on top of which.
func layer(s model.Shape) int {
	switch {
	case s.Points != nil:
		return lineLayer
	case s.Element == "boundaryEvent":
		return boundaryLayer
	case s.Element == "participant":
		return poolLayer
	case s.Element == "lane":
		return laneLayer
	}
	return shapeLayer
}

// heldArea returns the area of a shape that may hold others, which lie on top of it. Of any other it is 0.
func heldArea(s model.Shape) float64 {
	if !s.Expanded && s.Element != "group" {
		return 0
	}
	return s.Box.W * s.Box.H
}

func (c *canvas) diagram(d *model.Diagram) {
	shapes := slices.Clone(d.Shapes)
	slices.SortStableFunc(shapes, func(a, b model.Shape) int {
		return cmp.Or(layer(a)-layer(b), cmp.Compare(heldArea(b), heldArea(a)))
	})
	nodes := c.Index()
	arcs := map[string]int{}
	for i, a := range c.Arcs {
		arcs[a.Info().ID] = i
	}
	for _, s := range shapes {
		attributes := ` data-of="` + escape(s.Of) + `"` + colours(s)
		v, isNode := nodes[s.Of]
		switch {
		case s.Points != nil:
			c.line(s, arcs, attributes)
		case isNode:
			c.node(v, s.Box, classOf(s), attributes, func() { c.shape(s) })
		default:
			c.put(`<g class="%v"%v>`, classOf(s), attributes)
			c.cover(s.Box)
			c.shape(s)
			c.put("</g>\n")
		}
	}
}

// colours returns attributes, since the page allows no inline styles.
func colours(s model.Shape) string {
	var attributes string
	if s.Fill != "" && s.Points == nil {
		attributes += ` fill="` + escape(s.Fill) + `"`
	}
	if s.Stroke != "" {
		attributes += ` color="` + escape(s.Stroke) + `"`
	}
	return attributes
}

func classOf(s model.Shape) string {
	class := "is-" + escape(s.Element)
	if s.Broken {
		class += " broken"
	}
	if s.Expanded {
		class += " expanded"
	}
	return class
}

func (c *canvas) shape(s model.Shape) {
	switch name := s.Element; {
	case strings.HasSuffix(name, "Event"):
		c.event(s)
	case strings.HasSuffix(name, "Gateway"):
		c.gateway(s)
	case name == "participant", name == "lane", name == "process":
		c.frame(s)
		return
	case name == "textAnnotation":
		c.annotation(s)
		return
	case name == "group":
		c.rect("shape", s.Box, cornerRadius)
	case strings.HasPrefix(name, "dataStore"):
		c.store(s.Box)
	case strings.HasPrefix(name, "data"):
		c.document(s)
	case name == "message":
		c.message(s.Box)
	default:
		c.activity(s)
		return
	}
	below := model.Point{X: s.Box.Centre().X, Y: s.Box.Y + s.Box.H + labelHeight/2}
	if s.Element == "group" {
		below.Y -= s.Box.H
	}
	c.label(s, below)
}

// labelHeight is the height that an editor assumes for a label which the file does not place.
const labelHeight = 20

// inked draws words in the user's colour.
func (c *canvas) inked(s model.Shape, draw func()) {
	if s.Ink != "" {
		c.put(`<g color="%v">`, escape(s.Ink))
		defer c.put(`</g>`)
	}
	draw()
}

// label writes the words that stand outside a shape or line: in their place, or else around another.
func (c *canvas) label(s model.Shape, otherwise model.Point) {
	b := s.Label
	if b == (model.Box{}) {
		b = model.Box{X: otherwise.X - outerWidth/2, Y: otherwise.Y - labelHeight/2, W: outerWidth}
	}
	// Editors differ in their fonts, so a word is not broken just because its box is tight.
	width := max(b.W+1, min(outerWidth, widthOf(strings.Fields(s.Caption), outerSize)))
	if b.W == 0 {
		width = outerWidth
	}
	c.inked(s, func() { c.lines("outer label", wrap(s.Caption, width, outerSize), b.X+b.W/2, b.Y, outerSize) })
}
