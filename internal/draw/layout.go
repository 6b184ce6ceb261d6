// Package draw lays out and draws nets, EPCs and BPMN, each in its usual symbols.
package draw

import (
	"math"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/whittle-bpm/whittle/internal/layout"
	"github.com/whittle-bpm/whittle/internal/lower"
	"github.com/whittle-bpm/whittle/internal/model"
)

const (
	fontSize   = 12
	charWidth  = 0.56 // of the font size, on average
	lineHeight = 1.2
	outerChars = 16 // per line of a label that stands outside its symbol
)

// wrap breaks a label into at most some lines of at most some characters.
func wrap(label string, chars, most int) []string {
	var lines []string
	for rest := []rune(label); len(rest) > 0; {
		cut := min(len(rest), max(chars, 2))
		if len(lines) == most-1 && cut < len(rest) {
			return append(lines, string(rest[:cut-1])+"…")
		}
		for at := cut; cut < len(rest) && at > 0; at-- {
			if rest[at] == ' ' || at > 1 && strings.ContainsRune("-./_#", rest[at-1]) {
				cut = at
				break
			}
		}
		lines, rest = append(lines, string(rest[:cut])), []rune(strings.TrimLeft(string(rest[cut:]), " "))
	}
	return lines
}

func widthOf(lines []string) float64 {
	longest := 0
	for _, line := range lines {
		longest = max(longest, utf8.RuneCountInString(line))
	}
	return float64(longest) * fontSize * charWidth
}

// caption returns the words that go with a node.
func caption(p *model.Process, n *model.Node) string {
	switch {
	case n.Label != "" || p.Notation == model.BPMN && n.Kind != model.Task:
		return n.Label
	case n.Kind == model.Place && len(n.ID) > 12, n.Kind.IsConnector() && len(n.ID) > 12:
		return "" // generated ids would only crowd the picture
	}
	return n.ID
}

// inside reports whether a node's caption stands inside its symbol.
func inside(p *model.Process, n *model.Node) bool {
	return n.Kind == model.Task && (p.Notation != model.Net || n.Box.W >= 64) || n.Kind == model.Event && p.Notation == model.EPC
}

// A Picture is a process in which every node that is shown has a box, and every arc
// between two of them all its points.
type Picture struct {
	*model.Process
	frames   []model.Frame
	implied  []model.Arc // in Whittle's own layout: what ties events and contents to their activity
	messages []model.Arc
}

// folded marks the nodes that the file gives no place, and that the picture can do without:
// those that are not judged, and what lies in a collapsed event subprocess.
func folded(p *model.Process) []bool {
	folded := make([]bool, len(p.Nodes))
	if p.Notation != model.BPMN {
		return folded
	}
	o := lower.NewOutline(p)
	for v, n := range p.Nodes {
		parent := o.Find(n.Info().Parent)
		inside := parent != lower.None && (folded[parent] || o.IsHandler(parent))
		folded[v] = n.Box.W == 0 && (inside || o.Aside[v] || o.IsHandler(v))
	}
	return folded
}

// Positioned reports whether the file places the nodes, and not on top of each other.
func Positioned(p *model.Process) bool {
	spots, shown := map[model.Point]bool{}, 0
	for v, hidden := range folded(p) {
		box := p.Nodes[v].Box
		if hidden {
			continue
		}
		if box.W == 0 || box.H == 0 {
			return false
		}
		spots[box.Centre()] = true
		shown++
	}
	return 3*len(spots) > 2*shown
}

// Arrange returns the picture of a process. The file's own positions are used if it has them.
func Arrange(p *model.Process) *Picture {
	p = new(*p)
	p.Nodes, p.Arcs = slices.Clone(p.Nodes), slices.Clone(p.Arcs)
	picture := &Picture{Process: p}
	if !Positioned(p) {
		picture.implied = layOut(p)
		picture.addMessages(nil)
		return picture
	}
	for _, pool := range p.PoolNumbers() {
		if pool < len(p.Pools) {
			picture.frames = append(picture.frames, p.Pools[pool].Frames...)
		}
	}
	picture.addMessages(p.Diagrams)
	spread := 1.0
	if p.Notation == model.Net {
		spread = 1.4 // editors of nets leave little room for labels
	}
	for v := range p.Nodes {
		b := &p.Nodes[v].Box
		c := b.Centre()
		b.X, b.Y = c.X*spread-b.W/2, c.Y*spread-b.H/2
	}
	for i := range p.Arcs {
		a := &p.Arcs[i]
		from, to, given := &p.Nodes[a.From], &p.Nodes[a.To], a.Info().Points
		if from.Box.W == 0 || to.Box.W == 0 {
			a.Drawn = new(model.Drawn)
			continue
		}
		if n := len(given); p.Notation != model.Net && n > 1 && touches(from.Box, given[0]) && touches(to.Box, given[n-1]) {
			route(p, a, slices.Clone(given))
			continue
		}
		points := []model.Point{from.Box.Centre()}
		for k := 0; p.Notation == model.Net && k < len(given); k++ {
			points = append(points, model.Point{X: given[k].X * spread, Y: given[k].Y * spread})
		}
		route(p, a, append(points, to.Box.Centre()))
	}
	return picture
}

// addMessages routes the message flows between two nodes: as a diagram has them, or straight.
func (p *Picture) addMessages(diagrams []model.Diagram) {
	if len(p.Messages) == 0 {
		return
	}
	given, index := map[string][]model.Point{}, p.Index()
	for _, diagram := range slices.Backward(diagrams) {
		for _, shape := range diagram.Shapes {
			given[shape.Of] = shape.Points
		}
	}
	for _, m := range p.Messages {
		from, hasFrom := index[m.From]
		to, hasTo := index[m.To]
		if !hasFrom || !hasTo || p.Nodes[from].Box.W == 0 || p.Nodes[to].Box.W == 0 {
			continue
		}
		a, points := model.Arc{From: from, To: to, Drawn: &model.Drawn{ID: m.ID, Label: m.Label}}, slices.Clone(given[m.ID])
		if n := len(points); n < 2 || !touches(p.Nodes[from].Box, points[0]) || !touches(p.Nodes[to].Box, points[n-1]) {
			points = []model.Point{p.Nodes[from].Box.Centre(), p.Nodes[to].Box.Centre()}
		}
		route(p.Process, &a, points)
		p.messages = append(p.messages, a)
	}
}

// impliedArcs ties boundary events and the starts of a subprocess to their activity, and
// links to each other.
func impliedArcs(p *model.Process) []model.Arc {
	if p.Notation != model.BPMN {
		return nil
	}
	o := lower.NewOutline(p)
	var arcs []model.Arc
	for v := range p.Nodes {
		if o.Host[v] != lower.None {
			arcs = append(arcs, model.Arc{From: o.Host[v], To: v})
		}
		if o.Link[v] != lower.None {
			arcs = append(arcs, model.Arc{From: v, To: o.Link[v]})
		}
		if inner := o.Inner[v]; inner != lower.None {
			for _, start := range slices.Concat(o.Scopes[inner].Starts, o.Scopes[inner].Handlers) {
				arcs = append(arcs, model.Arc{From: v, To: start})
			}
		}
	}
	return arcs
}

func touches(b model.Box, at model.Point) bool {
	const slack = 16
	return at.X > b.X-slack && at.X < b.X+b.W+slack && at.Y > b.Y-slack && at.Y < b.Y+b.H+slack
}

// route gives an arc its points, cut back to the outlines of its ends.
func route(p *model.Process, a *model.Arc, points []model.Point) {
	for _, end := range [2]int{a.From, a.To} {
		n := &p.Nodes[end]
		for len(points) > 2 && contains(p, n, points[1]) {
			points = points[1:]
		}
		if in, out := points[0], points[1]; contains(p, n, in) && !contains(p, n, out) {
			for range 12 {
				if mid := (model.Point{X: (in.X + out.X) / 2, Y: (in.Y + out.Y) / 2}); contains(p, n, mid) {
					in = mid
				} else {
					out = mid
				}
			}
			points[0] = model.Point{X: math.Round(in.X), Y: math.Round(in.Y)}
		}
		slices.Reverse(points)
	}
	a.Drawn = new(*a.Info())
	a.Points = points
}

func isRound(p *model.Process, n *model.Node) bool {
	return n.Kind == model.Place || n.Kind == model.Event && p.Notation == model.BPMN || n.Kind.IsConnector() && p.Notation == model.EPC
}

func contains(p *model.Process, n *model.Node, at model.Point) bool {
	c := n.Box.Centre()
	dx, dy := math.Abs(at.X-c.X)/(n.Box.W/2), math.Abs(at.Y-c.Y)/(n.Box.H/2)
	switch {
	case isRound(p, n):
		return dx*dx+dy*dy < 1
	case n.Kind.IsConnector():
		return dx+dy < 1
	}
	return dx < 1 && dy < 1
}

// layOut places a process by itself: EPCs from top to bottom, others from left to
// right. It returns the implied arcs that keep boundary events and subprocesses in place.
func layOut(p *model.Process) (implied []model.Arc) {
	down := p.Notation == model.EPC
	sizes := make([][2]float64, len(p.Nodes))
	for v := range p.Nodes {
		n := &p.Nodes[v]
		words := caption(p, n)
		switch lines := wrap(words, 18, 4); {
		case n.Kind == model.Task && n.Silent && p.Notation == model.Net:
			n.Box = model.Box{W: 14, H: 36}
		case n.Kind == model.Task || n.Kind == model.Event && down:
			n.Box = model.Box{W: 2 * math.Ceil(max(widthOf(lines)+20, 64)/2), H: max(44, float64(len(lines)*14+14))}
			if down {
				n.Box.W, n.Box.H = 144, max(n.Box.H, 52)
			} else if p.Notation == model.BPMN {
				n.Box.W, n.Box.H = 100, 80 // as editors draw it
			}
		case n.Kind.IsConnector() && !down:
			n.Box = model.Box{W: 44, H: 44}
		default:
			n.Box = model.Box{W: 32, H: 32}
		}
		w, h := n.Box.W, n.Box.H
		if lines := wrap(words, outerChars, 3); !inside(p, n) && down {
			w += 2 * widthOf(lines)
		} else if !inside(p, n) {
			w, h = max(w, widthOf(lines)-20), h+float64(2*14*len(lines))
		}
		if sizes[v] = [2]float64{w, h}; down {
			sizes[v] = [2]float64{h, w}
		}
	}
	var edges [][2]int
	arcs := slices.Concat(p.Arcs, impliedArcs(p))
	for _, a := range arcs {
		edges = append(edges, [2]int{a.From, a.To})
	}
	centres, paths := layout.Layers(sizes, edges)
	turned := func(at model.Point) model.Point {
		if down {
			return model.Point{X: at.Y, Y: at.X}
		}
		return at
	}
	for v := range p.Nodes {
		b, c := &p.Nodes[v].Box, turned(centres[v])
		b.X, b.Y = c.X-b.W/2, c.Y-b.H/2
	}
	for i, path := range paths {
		for k := range path {
			path[k] = turned(path[k])
		}
		route(p, &arcs[i], path)
	}
	p.Arcs, implied = arcs[:len(p.Arcs)], arcs[len(p.Arcs):]
	return implied
}
