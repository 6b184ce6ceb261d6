package layout

import (
	"container/heap"
	"math"
	"slices"
)

// A line is routed at right angles, by the cheapest way through a grid whose lines pass
// through the ports of its ends and beside the shapes near them (A*).

const (
	margin    = 20      // between a line and a shape that it passes
	maxCells  = 250_000 // of a grid; past it a line is drawn with no regard for others
	maxShapes = 5_000   // of a sheet, likewise
)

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
	if course := s.direct(l, from, to); course != nil {
		return course
	}
	ends := union(from.Box, to.Box)
	for _, reach := range [...]float64{100, 400, 2000} {
		if len(s.Shapes) > maxShapes {
			break
		}
		if course := s.newTerrain(l, grown(ends, reach)).search(); course != nil {
			return course
		}
	}
	a, b := facing(from.Box, to.Box.Centre()), facing(to.Box, from.Box.Centre())
	return corners([]point{a, {X: (a.X + b.X) / 2, Y: a.Y}, {X: (a.X + b.X) / 2, Y: b.Y}, b})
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
	const askew = 4 // that nobody minds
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

// A visit is a cell of the grid, and the direction in which it is entered.
type visit struct{ x, y, way int }

type lead struct {
	visit
	cost, estimate float64
	before         *lead
	arrived        bool
}

type queue []*lead

func (q queue) Len() int           { return len(q) }
func (q queue) Less(i, j int) bool { return q[i].estimate < q[j].estimate }
func (q queue) Swap(i, j int)      { q[i], q[j] = q[j], q[i] }
func (q *queue) Push(x any)        { *q = append(*q, x.(*lead)) }

func (q *queue) Pop() any {
	last := (*q)[len(*q)-1]
	*q = (*q)[:len(*q)-1]
	return last
}

// search returns the cheapest course, or nil.
func (t *terrain) search() []point {
	if len(t.xs)*len(t.ys) > maxCells {
		return nil
	}
	cell := func(p port) visit {
		x, _ := slices.BinarySearch(t.xs, p.at.X)
		y, _ := slices.BinarySearch(t.ys, p.at.Y)
		return visit{x, y, p.way}
	}
	goals := map[visit]float64{}
	for _, p := range t.entries {
		p.way = (p.way + 2) % 4
		if old, ok := goals[cell(p)]; !ok || p.cost < old {
			goals[cell(p)] = p.cost
		}
	}
	var open queue
	for _, p := range t.exits {
		heap.Push(&open, &lead{visit: cell(p), cost: p.cost, estimate: p.cost})
	}
	done := make([]bool, len(t.xs)*len(t.ys)*len(ways))
	for len(open) > 0 {
		here := heap.Pop(&open).(*lead)
		if here.arrived {
			return t.courseTo(here)
		}
		if seen := &done[(here.x*len(t.ys)+here.y)*len(ways)+here.way]; !*seen {
			*seen = true
			t.expand(here, goals, &open)
		}
	}
	return nil
}

func (t *terrain) at(v visit) point { return point{X: t.xs[v.x], Y: t.ys[v.y]} }

func (t *terrain) expand(here *lead, goals map[visit]float64, open *queue) {
	for way, step := range ways {
		next := visit{here.x + step[0], here.y + step[1], way}
		turns := way != here.way
		if way == (here.way+2)%4 || turns && here.before == nil {
			continue
		}
		if next.x < 0 || next.y < 0 || next.x == len(t.xs) || next.y == len(t.ys) {
			continue
		}
		p := t.at(next)
		cost := here.cost + t.cost(t.at(here.visit), p)
		if turns {
			cost += bendCost
		}
		if math.IsInf(cost, 1) {
			continue
		}
		left := max(0, -common(p.X, p.X, t.to.Box.X, right(t.to.Box))) + max(0, -common(p.Y, p.Y, t.to.Box.Y, bottom(t.to.Box)))
		heap.Push(open, &lead{visit: next, cost: cost, estimate: cost + left*trackRate, before: here})
		if extra, ok := goals[next]; ok {
			heap.Push(open, &lead{visit: next, estimate: cost + extra, before: here, arrived: true})
		}
	}
}

func (t *terrain) courseTo(end *lead) []point {
	var points []point
	for ; end != nil; end = end.before {
		points = append(points, t.at(end.visit))
	}
	slices.Reverse(points)
	return corners(points)
}
