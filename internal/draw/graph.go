package draw

import (
	"math"
	"strconv"

	"github.com/whittle-bpm/whittle/internal/model"
)

// This file draws nets and EPCs, once they are arranged.

func (c *canvas) graph() {
	_, pred := c.Edges()
	for v := range c.Nodes {
		n, class := &c.Nodes[v], ""
		if n.Silent {
			class = "silent"
		}
		c.node(v, n.Box, class, "", func() {
			c.symbol(n, len(pred[v]) == 0)
			c.caption(n)
		})
	}
	for i := range c.Arcs {
		c.arc(i)
	}
}

func (c *canvas) arc(i int) {
	a := &c.Arcs[i]
	c.beginArc(i, "")
	c.course(a.Points)
	if a.Inhibitor {
		c.tip("hollow", bead, a.Points)
	} else {
		c.tip("solid", arrowhead, a.Points)
	}
	label := a.Label
	if a.Weight > 1 {
		label = strconv.Itoa(a.Weight)
	}
	// The label stands by the longest straight stretch.
	var at model.Point
	longest := -1.0
	for k, to := range a.Points[1:] {
		from := a.Points[k]
		if length := math.Hypot(to.X-from.X, (to.Y-from.Y)/2); length > longest {
			longest, at = length, model.Point{X: (from.X + to.X) / 2, Y: (from.Y + to.Y) / 2}
		}
	}
	const size = 10
	lines := abridge(wrap(label, min(max(longest, 50), 120), size), 3)
	c.lines("outer", lines, at.X, at.Y-3-size*lineHeight*float64(len(lines)), size)
	c.put("</g>\n")
}

func (c *canvas) caption(n *model.Node) {
	b, words := n.Box, caption(n)
	switch lines := outerLines(words); {
	case inside(c.Process, n):
		lines, size := fit(words, b.W-8, b.H-2)
		c.text("inner", lines, b.Centre(), size)
	case c.Notation == model.EPC:
		c.text("outer", lines, model.Point{X: b.X - 4 - widthOf(lines, outerSize)/2, Y: b.Y + 2}, outerSize)
	default:
		c.lines("outer", lines, b.Centre().X, b.Y+b.H+3, outerSize)
	}
}

func outerLines(words string) []string { return abridge(wrap(words, outerWidth+10, outerSize), 3) }

var connectorSigns = map[model.Kind]string{
	model.XOR: "M-6 -6L6 6M-6 6L6 -6",
	model.AND: "M-7 5L0 -7L7 5",
	model.OR:  "M-7 -5L0 7L7 -5",
}

func (c *canvas) symbol(n *model.Node, first bool) {
	b, centre := n.Box, n.Box.Centre()
	radius := min(b.W, b.H) / 2
	switch {
	case isRound(n):
		c.circle("shape", centre, radius)
	case n.Kind == model.Event:
		tip := min(12, b.W/6)
		c.put(`<path class="shape" d="M%v %vL%v %vH%vL%v %vL%v %vH%vz"/>`,
			b.X, centre.Y, b.X+tip, b.Y, b.X+b.W-tip, b.X+b.W, centre.Y, b.X+b.W-tip, b.Y+b.H, b.X+tip)
	case c.Notation == model.Net:
		c.rect("shape", b, 2)
	default:
		c.rect("shape", b, 9)
	}
	if n.Kind == model.Place && first {
		c.circle("solid", centre, radius/3.5)
	}
	if n.Kind.IsConnector() {
		c.sign(centre, radius/16, stroke{"bold", connectorSigns[n.Kind]})
	}
}
