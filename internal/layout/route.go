package layout

import (
	"math"
	"slices"
)

// A line is routed at right angles, by the cheapest way through a grid whose lines pass
// through the ports of its ends and beside the shapes near them.

// margin is the distance between a line and a shape that it passes.
const margin = 20

// Effort counts how often something is tested against a shape or a line. Past these limits,
// of which the second takes a second or two, a line is drawn with no regard for others.
const (
	maxEffortOfSearch = 30_000_000
	maxEffortOfSheet  = 400_000_000
)

// tired reports whether the sheet has had all the effort that it gets. If not, it counts
// one more look at all that is on it.
func (s *Sheet) tired() bool {
	s.effort += 4 * (len(s.Shapes) + len(s.Lines))
	return s.effort > maxEffortOfSheet || s.ctx.Err() != nil
}

// A port is where a line may leave a shape, and in which direction.
type port struct {
	at   point
	way  int
	cost float64
}

// ways holds the directions: right, down, left and up. Opposite ones differ by two.
var ways = [4][2]int{{1, 0}, {0, 1}, {-1, 0}, {0, -1}}

// route returns a course for a line between two shapes.
func (s *Sheet) route(l *Line) []point {
	from, to := s.byID[l.From], s.byID[l.To]
	if !s.tired() {
		if course := s.direct(l, from, to); course != nil {
			return course
		}
	}
	for _, reach := range [...]float64{100, 400, 2000} {
		if s.tired() {
			break
		}
		f := s.Memo.search(s.newTerrain(l, grown(union(from.Box, to.Box), reach)))
		if s.effort += f.effort; f.course != nil {
			return f.course
		}
	}
	a, b := facing(from.Box, to.Box.Centre()), facing(to.Box, from.Box.Centre())
	if !s.down && right(from.Box) < to.Box.X {
		a, b = point{X: right(from.Box), Y: from.Box.Centre().Y}, point{X: to.Box.X, Y: to.Box.Centre().Y}
	}
	return corners([]point{a, {X: (a.X + b.X) / 2, Y: a.Y}, {X: (a.X + b.X) / 2, Y: b.Y}, b})
}

// Straight returns the straight course between the sides of two boxes that face each other.
func Straight(from, to box) []point {
	return []point{facing(from, to.Centre()), facing(to, from.Centre())}
}

// facing returns the middle of the side of a box that looks towards a point.
func facing(b box, towards point) point {
	c := b.Centre()
	if dx, dy := towards.X-c.X, towards.Y-c.Y; math.Abs(dx)*b.H >= math.Abs(dy)*b.W {
		c.X += math.Copysign(b.W/2, dx)
	} else {
		c.Y += math.Copysign(b.H/2, dy)
	}
	return c
}

// direct returns the straight course between two shapes that stand in line, if it is free.
func (s *Sheet) direct(l *Line, from, to *Shape) []point {
	askew := 4.0 // that nobody minds
	if s.slanted {
		askew = margin
	}
	a, b := facing(from.Box, to.Box.Centre()), facing(to.Box, from.Box.Centre())
	if min(math.Abs(a.X-b.X), math.Abs(a.Y-b.Y)) > askew || overlaps(grown(from.Box, 1), to.Box) {
		return nil
	}
	course := []point{a, b}
	taken := func(other *Line) bool {
		return other != l && !other.Gone && !other.stale && runsAlong(s.course(other), a, b) > 0
	}
	if s.obstacles(course, from, to) != nil || slices.ContainsFunc(s.Lines, taken) {
		return nil
	}
	return course
}

// ports returns where a line may leave a shape, on its way to or from another. best is the
// direction that it should take.
func (s *Sheet) ports(l *Line, shape, other *Shape, best int) []port {
	b, c, o := shape.Box, shape.Box.Centre(), other.Box.Centre()
	onSide := func(way int, p point) point {
		return [4]point{{X: right(b), Y: p.Y}, {X: p.X, Y: bottom(b)}, {X: b.X, Y: p.Y}, {X: p.X, Y: b.Y}}[way]
	}
	var ports []port
	for way := range ways {
		cost := 0.0
		switch {
		case l.isFlow && way == (best+2)%4 && shape.Kind != Connector:
			cost = 150
		case !l.isFlow && way%2 == best%2, way == (best+2)%4:
			cost = 50
		case l.isFlow && way != best && shape.Kind != Connector && shape.Host == "":
			cost = 20
		}
		if shape.Kind != Pool || way%2 == 1 {
			ports = append(ports, port{onSide(way, c), way, cost})
		}
		if shape.Kind == Round || shape.Kind == Connector {
			continue
		}
		for _, track := range s.tracks { // where the user had a flow
			for k := 0; len(track) > 1 && k < len(track); k += len(track) - 1 {
				if at := onSide(way, track[k]); l.isFlow && distance(at, track[k]) < 3 && grown(b, 0.1).Holds(at) {
					ports = append(ports, port{at, way, cost})
				}
			}
		}
		for _, p := range [...]point{o, {X: c.X - b.W/4, Y: c.Y - b.H/4}, {X: c.X + b.W/4, Y: c.Y + b.H/4}} {
			if at := onSide(way, p); math.Abs(at.X-c.X) < b.W/2-8 || math.Abs(at.Y-c.Y) < b.H/2-8 {
				ports = append(ports, port{at, way, cost + 25})
			}
		}
	}
	return ports
}
