package family

import (
	"slices"

	"github.com/whittle-bpm/whittle/constraint"
	"github.com/whittle-bpm/whittle/internal/graph"
	"github.com/whittle-bpm/whittle/internal/model"
)

// A configuration closes transitions or branches at the points, and two passes
// find what is left: backwards what can still finish, then forwards what can still
// be reached. The process constraint alone would also admit sub-models that drop
// something which no point can close. This file rules those out:
//
//	if a vertex can finish and its inputs are kept, it is kept.
//
// "Can finish" is a least fixpoint, but it only occurs as a premise, so auxiliary
// variables with Horn clauses are exact even on cycles. Where every choice is a
// point, nothing at all is added.

type passes struct {
	*Family
	index    map[string]int
	finishes map[int]formula
}

func (f *Family) addPasses() {
	s := &passes{Family: f, finishes: map[int]formula{}}
	g, kept := &f.graph, f.vertices.Kept
	isStart := make([]bool, len(kept))
	for _, v := range g.Starts {
		isStart[v] = true
	}
	for v := range kept {
		if kept[v] == constraint.True || s.closesFreely(v) {
			continue
		}
		// A kept input that has no other way on, or needs all of them, keeps v anyway.
		follows := slices.ContainsFunc(f.pred[v], func(u int) bool { return g.NeedsAll[u] || len(g.Next[u]) == 1 })
		if isStart[v] || g.NeedsAll[v] && !follows && (len(f.pred[v]) > 0 || f.isNet()) {
			f.require(f.b.Implies(f.b.And(append(graph.Pick(kept, f.pred[v]), s.canFinish(v))...), kept[v]))
		}
	}
	for i, a := range f.Process.Arcs {
		if a.Interrupts != "" {
			f.require(f.b.Implies(f.Arc[i], s.hostRuns(a)))
		}
	}
}

// closesFreely reports whether a point can close vertex v with no other effect,
// whenever v's inputs are kept.
func (s *passes) closesFreely(v int) bool {
	owner := v
	if n := len(s.Node); v >= n {
		if owner = s.Process.Arcs[v-n].From; len(s.out[owner]) < 2 {
			return false
		}
	} else if !s.isNet() {
		return false
	}
	point := s.pointOf[owner]
	return point != nil && point.Closable && point.Mapping == nil && len(point.Nodes) == 1
}

func (s *passes) hostRuns(a model.Arc) formula {
	if s.index == nil {
		s.index = s.Process.Index()
	}
	return s.Hidden[s.index[a.Interrupts]].Not()
}

// gatesOf returns, by vertex, whether a point's configuration leaves it open.
func (f *Family) gatesOf(point *Point) map[int]formula {
	if point.gates != nil {
		return point.gates
	}
	role := constraint.Auxiliary
	if point.Mapping != nil {
		role = constraint.Uncounted // the mapping speaks of them
	}
	point.gates = map[int]formula{}
	v, n := point.Nodes[0], len(f.Node)
	if f.isNet() {
		gate := f.b.Var(constraint.Variable{Role: role, Position: f.vertices.Position[v]})
		for _, w := range point.Nodes {
			point.gates[w] = gate
		}
		f.require(f.b.Implies(point.kept, gate))
		return point.gates
	}
	for _, i := range point.Branches {
		point.gates[n+i] = f.b.Var(constraint.Variable{Role: role, Position: f.ArcPosition[i]})
		f.require(f.b.Implies(f.Arc[i], point.gates[n+i]))
	}
	for _, side := range [2][]int{f.in[v], f.out[v]} {
		var gates []formula
		for _, i := range side {
			gates = append(gates, point.gates[n+i])
		}
		if len(side) > 1 {
			f.require(f.b.Or(gates...))
		}
	}
	return point.gates
}

// open returns when no point closes vertex v.
func (s *passes) open(v int) formula {
	n, owners, open := len(s.Node), []int{v}, constraint.True
	if v >= n {
		a := s.Process.Arcs[v-n]
		if owners = []int{a.From, a.To}; a.Interrupts != "" {
			open = s.hostRuns(a)
		}
	}
	for _, owner := range owners {
		if point := s.pointOf[owner]; point != nil && (point.Closable || point.Mapping != nil && point.Branches != nil) &&
			(s.isNet() || slices.Contains(point.Branches, v-n)) {
			open = s.b.And(open, s.gatesOf(point)[v])
		}
	}
	return open
}

// canFinish returns a formula that holds at least where the backward pass keeps v.
func (s *passes) canFinish(v int) formula {
	kept := s.vertices.Kept[v]
	if f, ok := s.finishes[v]; ok {
		return f
	}
	if kept == constraint.True || s.isNet() && s.closesFreely(v) {
		return kept
	}
	next, needsAll := s.graph.Next[v], s.graph.NeedsAll[v]
	if n := len(s.Node); v < n && !s.isNet() {
		if needed := slices.DeleteFunc(slices.Clone(next), func(w int) bool { return !s.Process.Arcs[w-n].Needed }); len(needed) > 0 {
			next, needsAll = needed, true
		}
	}
	open := s.open(v)
	switch {
	case len(next) == 0:
		s.finishes[v] = open
		return open
	case len(next) == 1 && len(s.pred[v]) <= 1 && open == constraint.True:
		s.finishes[v] = constraint.False // the answer on a circle of such vertices
		s.finishes[v] = s.canFinish(next[0])
		return s.finishes[v]
	}
	finishes := s.b.Var(constraint.Variable{Role: constraint.Auxiliary, Position: s.vertices.Position[v]})
	s.finishes[v] = finishes
	var onward []formula
	for _, w := range next {
		onward = append(onward, s.canFinish(w))
	}
	goesOn := s.b.Or(onward...)
	if needsAll {
		goesOn = s.b.And(onward...)
	}
	s.require(s.b.Implies(kept, finishes), s.b.Implies(s.b.And(open, goesOn), finishes))
	return finishes
}

// A Fate says why closing some vertices takes another with it.
type Fate uint8

// The fates.
const (
	Survives Fate = iota
	Closed
	CannotFinish
	NotReached
)

// Close runs the two passes, until nothing changes, with some nodes and arcs
// closed. It returns each vertex's fate, and the vertices after and before each.
// Vertices are the nodes and then, in a connector graph, the arcs.
func (f *Family) Close(nodes, arcs []int) (fates []Fate, next, pred graph.Lists) {
	g := &f.graph
	fates = make([]Fate, len(g.Next))
	for _, v := range nodes {
		fates[v] = Closed
	}
	for _, i := range arcs {
		switch a := f.Process.Arcs[i]; {
		case !f.isNet():
			fates[len(f.Node)+i] = Closed
		case g.NeedsAll[a.From]:
			fates[a.From] = Closed
		default:
			fates[a.To] = Closed
		}
	}
	pass := func(edges graph.Lists, roots []int, fate Fate) (changed bool) {
		for v, ok := range edges.Derive(roots, func(v int) bool { return g.NeedsAll[v] }, func(v int) bool { return fates[v] == Survives }) {
			if !ok && fates[v] == Survives {
				fates[v], changed = fate, true
			}
		}
		return changed
	}
	for pass(f.pred, g.Ends, CannotFinish); pass(g.Next, g.Starts, NotReached) && pass(f.pred, g.Ends, CannotFinish); {
	}
	return fates, g.Next, f.pred
}
