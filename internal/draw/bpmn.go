package draw

import (
	"cmp"
	"slices"
	"strings"

	"github.com/whittle-bpm/whittle/internal/model"
)

// This file draws the shapes of a BPMN diagram, where and as its editor does.

const (
	header  = 30 // of a pool or lane
	padding = 7  // around the words in a shape
)

// layer says which shapes lie on top of which.
func layer(s model.Shape) int {
	switch {
	case s.Points != nil:
		return 3
	case s.Element == "boundaryEvent":
		return 4
	case s.Element == "participant":
		return 0
	case s.Element == "lane":
		return 1
	}
	return 2
}

func (c *canvas) diagram(d *model.Diagram) {
	shapes := slices.Clone(d.Shapes)
	slices.SortStableFunc(shapes, func(a, b model.Shape) int {
		area := func(s model.Shape) float64 {
			if !s.Expanded && s.Element != "group" {
				return 0
			}
			return s.Box.W * s.Box.H
		}
		return cmp.Or(layer(a)-layer(b), cmp.Compare(area(b), area(a)))
	})
	nodes, arcs := c.Index(), map[string]int{}
	for i, a := range c.Arcs {
		arcs[a.Info().ID] = i
	}
	for _, s := range shapes {
		attributes := ` data-of="` + escape(s.Of) + `"` + colours(s)
		switch v, isNode := nodes[s.Of]; {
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
		c.rect("shape", s.Box, 10)
	case strings.HasPrefix(name, "dataStore"):
		c.store(s.Box)
	case strings.HasPrefix(name, "data"):
		c.document(s)
	case name == "message":
		c.rect("shape", s.Box, 0)
		c.put(`<path class="line" d="M%v %vL%v %vL%v %v"/>`, s.Box.X, s.Box.Y, s.Box.Centre().X, s.Box.Centre().Y, s.Box.X+s.Box.W, s.Box.Y)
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

func (c *canvas) event(s model.Shape) {
	centre, radius := s.Box.Centre(), (s.Box.W+s.Box.H)/4
	c.circle("shape", centre, radius)
	if s.Element != "startEvent" && s.Element != "endEvent" {
		c.circle("ring", centre, radius-3)
	}
	sign := eventSigns[s.Sign]
	if s.Solid {
		sign = filled(sign)
	}
	c.sign(centre, radius/18, sign...)
}

func (c *canvas) gateway(s model.Shape) {
	centre, scale := s.Box.Centre(), min(s.Box.W, s.Box.H)/50
	c.diamond(s.Box)
	if s.Element != "exclusiveGateway" || s.Solid {
		c.sign(centre, scale, gatewaySigns[s.Element]...)
	}
	if s.Element != "eventBasedGateway" {
		return
	}
	if slices.Contains(s.Markers, model.InParallel) {
		c.sign(centre, scale, stroke{"line", cross})
		return
	}
	if !slices.Contains(s.Markers, model.Starting) {
		c.sign(centre, scale, stroke{"line", ring("12")})
	}
	c.sign(centre, 0.85*scale, stroke{"medium", pentagon})
}

func (c *canvas) activity(s model.Shape) {
	b := s.Box
	c.rect("shape", b, 10)
	if s.Element == "transaction" {
		c.rect("ring", grown(b, -3), 8)
	}
	corner := model.Point{X: b.X + 16, Y: b.Y + 15}
	if starts := slices.Contains(s.Markers, model.Starting); starts || s.Sign != "" {
		c.circle("line", corner, 11)
		c.sign(corner, 0.65, eventSigns[cmp.Or(s.Sign, "message")]...)
	} else {
		c.sign(corner, 0.95, taskSigns[s.Element]...)
	}
	c.inked(s, func() {
		lines := wrap(s.Caption, b.W-2*padding, fontSize)
		if s.Expanded {
			c.lines("inner", lines, b.Centre().X, b.Y+padding, fontSize)
		} else if len(lines) > 0 {
			lines, size := fit(s.Caption, b.W-2*padding, max(b.H, 4*labelHeight))
			c.text("inner", lines, b.Centre(), size)
		}
	})
	c.markers(s)
	if s.Opens > 0 {
		c.put(`<a class="opens" href="#diagram-%v" data-opens="%v"><title>Look inside</title>`, s.Opens, s.Opens)
		c.sign(model.Point{X: b.X + b.W - 13, Y: b.Y + b.H - 13}, 1,
			stroke{"button", "M-9 -9H9V9H-9z"}, stroke{"glyph", "M-4 -4L4 4M4 -2V4H-2"})
		c.put(`</a>`)
	}
}

// markers draws the row of signs at the foot of a shape.
func (c *canvas) markers(s model.Shape) {
	const pitch = 18
	markers := slices.DeleteFunc(slices.Clone(s.Markers), func(m model.Marker) bool { return markerSigns[m] == nil })
	for k, m := range markers {
		x := s.Box.Centre().X + pitch*(float64(k)-float64(len(markers)-1)/2)
		c.sign(model.Point{X: x, Y: s.Box.Y + s.Box.H - 11}, 1, markerSigns[m]...)
	}
}

// frame draws a pool or a lane.
func (c *canvas) frame(s model.Shape) {
	b, centre := s.Box, s.Box.Centre()
	c.rect("shape", b, 0)
	length, turned := b.W, s.Upright != s.Expanded
	switch {
	case !s.Expanded:
	case s.Upright:
		centre.Y = b.Y + header/2
	default:
		centre.X = b.X + header/2
	}
	if s.Element == "participant" && s.Expanded && s.Upright {
		c.put(`<path class="ring" d="M%v %vh%v"/>`, b.X, b.Y+header, b.W)
	} else if s.Element == "participant" && s.Expanded {
		c.put(`<path class="ring" d="M%v %vv%v"/>`, b.X+header, b.Y, b.H)
	}
	angle, low, high := 0, c.low, c.high
	if turned {
		length, angle = b.H, -90
	}
	c.put(`<g transform="rotate(%v %v %v)">`, angle, centre.X, centre.Y)
	c.inked(s, func() { c.text("inner", wrap(s.Caption, length, fontSize), centre, fontSize) })
	c.put(`</g>`)
	c.low, c.high = low, high // the words lie within the frame, however they are turned
	c.markers(s)
}

func (c *canvas) annotation(s model.Shape) {
	b := s.Box
	c.put(`<path class="shape" d="M%v %vh-10v%vh10"/>`, b.X+10, b.Y, b.H)
	lines := wrap(s.Caption, max(b.W-2*padding, outerWidth/2), fontSize)
	c.inked(s, func() { c.lines("note", lines, b.X+padding, b.Y+padding, fontSize) })
}

func (c *canvas) document(s model.Shape) {
	b, fold := s.Box, min(10, s.Box.W/3)
	c.put(`<path class="shape" d="M%v %vh%vl%v %vV%vH%vz"/>`, b.X, b.Y, b.W-fold, fold, fold, b.Y+b.H, b.X)
	c.put(`<path class="line" d="M%v %vv%vh%v"/>`, b.X+b.W-fold, b.Y, fold, fold)
	if class := map[string]string{"dataInput": "hollow", "dataOutput": "solid"}[s.Element]; class != "" {
		c.sign(model.Point{X: b.X + 10, Y: b.Y + 9}, 1, stroke{class, dataArrow})
	}
	c.markers(s)
}

func (c *canvas) store(b model.Box) {
	rx, ry := b.W/2, b.H/8
	c.put(`<path class="shape" d="M%v %va%v %v 0 0 1 %v 0v%va%v %v 0 0 1 %v 0z"/>`, b.X, b.Y+ry, rx, ry, b.W, b.H-2*ry, rx, ry, -b.W)
	for k := range 3 {
		c.put(`<path class="line" d="M%v %va%v %v 0 0 0 %v 0"/>`, b.X, b.Y+ry*(1+0.7*float64(k)), rx, ry, b.W)
	}
}
