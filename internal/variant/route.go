package variant

import (
	"math"
	"slices"

	"github.com/whittle-bpm/whittle/internal/model"
)

// This file finds waypoints for the arcs that tidying changes. Without positions
// in the file, everything here returns nothing.

const (
	connectorSize = 24
	gap           = 14
)

func reversed(points []model.Point) []model.Point {
	points = slices.Clone(points)
	slices.Reverse(points)
	return points
}

// course returns the waypoints of an arc, ends included.
func (t *tidier) course(i int) []model.Point {
	a := t.Arcs[i]
	if points := a.Info().Points; len(points) > 1 {
		return points
	}
	return t.straight(a.From, a.To)
}

func (t *tidier) straight(from, to int) []model.Point {
	a, b := t.Nodes[from].Box, t.Nodes[to].Box
	if a.W == 0 || b.W == 0 {
		return nil
	}
	return []model.Point{facing(a, b.Centre()), facing(b, a.Centre())}
}

// facing returns the middle of the side of a box that looks towards a point.
func facing(b model.Box, towards model.Point) model.Point {
	c := b.Centre()
	if dx, dy := towards.X-c.X, towards.Y-c.Y; math.Abs(dx)*b.H >= math.Abs(dy)*b.W {
		c.X += math.Copysign(b.W/2, dx)
	} else {
		c.Y += math.Copysign(b.H/2, dy)
	}
	return c
}

func near(a, b float64) bool { return math.Abs(a-b) < 1.5 }

// through joins two courses across the box that stood between them, keeping the
// directions in which they arrived and left.
func through(first []model.Point, box model.Box, second []model.Point) []model.Point {
	if len(first) < 2 || len(second) < 2 {
		return nil
	}
	end, start := first[len(first)-1], second[0]
	arrivesLevel, leavesLevel := near(first[len(first)-2].Y, end.Y), near(start.Y, second[1].Y)
	var between []model.Point
	switch c := box.Centre(); {
	case arrivesLevel && leavesLevel:
		between = []model.Point{{X: c.X, Y: end.Y}, {X: c.X, Y: start.Y}}
	case arrivesLevel:
		between = []model.Point{{X: start.X, Y: end.Y}}
	case leavesLevel:
		between = []model.Point{{X: end.X, Y: start.Y}}
	default:
		between = []model.Point{{X: end.X, Y: c.Y}, {X: start.X, Y: c.Y}}
	}
	return simplified(slices.Concat(first, between, second))
}

// simplified drops the waypoints that lie in line with their neighbours.
func simplified(points []model.Point) []model.Point {
	var kept []model.Point
	for _, p := range points {
		for n := len(kept); n >= 2; n = len(kept) {
			a, b := kept[n-2], kept[n-1]
			if !(near(a.X, b.X) && near(b.X, p.X) || near(a.Y, b.Y) && near(b.Y, p.Y) || near(a.X, b.X) && near(a.Y, b.Y) && n > 2) {
				break
			}
			kept = kept[:n-1]
		}
		kept = append(kept, p)
	}
	return kept
}

// endingAt moves the end of a course to a box.
func endingAt(points []model.Point, box model.Box) []model.Point {
	if len(points) < 2 || box.W == 0 {
		return nil
	}
	points = slices.Clone(points[:len(points)-1])
	from, c := points[len(points)-1], box.Centre()
	if !near(from.X, c.X) && !near(from.Y, c.Y) {
		from = model.Point{X: c.X, Y: from.Y}
		points = append(points, from)
	}
	return append(points, facing(box, from))
}

func connectorAt(c model.Point, placed model.Box) model.Box {
	if placed.W == 0 {
		return model.Box{}
	}
	return model.Box{X: c.X - connectorSize/2, Y: c.Y - connectorSize/2, W: connectorSize, H: connectorSize}
}

// beside returns a place for a connector just outside a box, where a course
// arrives at it; without a course, to its left (-1) or right (1).
func beside(box model.Box, arriving []model.Point, side float64) model.Box {
	c := box.Centre()
	towards := model.Point{X: c.X + side, Y: c.Y}
	if len(arriving) > 0 {
		towards = arriving[len(arriving)-1]
	}
	const reach = gap + connectorSize/2
	at := facing(box, towards)
	if at.X != c.X {
		at.X += math.Copysign(reach, at.X-c.X)
	} else {
		at.Y += math.Copysign(reach, at.Y-c.Y)
	}
	return connectorAt(at, box)
}

// around returns a course from one connector to another that keeps clear of the
// box between them.
func around(from, box, to model.Box) []model.Point {
	if box.W == 0 {
		return nil
	}
	a, b, c := from.Centre(), to.Centre(), box.Centre()
	var bends []model.Point
	switch {
	case near(a.Y, b.Y):
		bends = []model.Point{{X: a.X, Y: box.Y - gap}, {X: b.X, Y: box.Y - gap}}
	case near(a.X, b.X):
		bends = []model.Point{{X: box.X + box.W + gap, Y: a.Y}, {X: box.X + box.W + gap, Y: b.Y}}
	case near(a.Y, c.Y):
		bends = []model.Point{{X: a.X, Y: b.Y}}
	default:
		bends = []model.Point{{X: b.X, Y: a.Y}}
	}
	return slices.Concat([]model.Point{facing(from, bends[0])}, bends, []model.Point{facing(to, bends[len(bends)-1])})
}
