package connector

import (
	"slices"

	"github.com/whittle-bpm/whittle/internal/engine"
	"github.com/whittle-bpm/whittle/internal/graph"
)

// Syntax returns the graph's departures from the syntax of an EPC, at most one
// fault per code. The arcs must join nodes of the graph.
func (g *Graph) Syntax() []engine.Fault {
	next, pred := g.neighbours()
	after := [2][]bool{g.following(next, Event), g.following(next, Task)}
	tests := []struct {
		code  engine.Code
		least int
		holds func(v int, kind Kind, in, out int) bool
	}{
		{engine.Isolated, 1, func(_ int, _ Kind, in, out int) bool { return in+out == 0 }},
		{engine.Alternation, 1, func(v int, k Kind, _, _ int) bool { return k <= Task && after[k][v] }},
		{engine.SeveralArcs, 1, func(_ int, k Kind, in, out int) bool { return k <= Task && max(in, out) > 1 }},
		{engine.OpenFunction, 1, func(_ int, k Kind, in, out int) bool { return k != Event && (in == 0) != (out == 0) }},
		{engine.MixedJoin, 1, func(_ int, k Kind, in, out int) bool { return k > Task && min(in, out) > 1 }},
		{engine.IdleConnector, 1, func(_ int, k Kind, in, out int) bool { return k > Task && in == 1 && out == 1 }},
		{engine.SeveralStarts, 2, func(_ int, _ Kind, in, out int) bool { return in == 0 && out > 0 }},
		{engine.SeveralEnds, 2, func(_ int, _ Kind, in, out int) bool { return out == 0 && in > 0 }},
	}
	var faults []engine.Fault
	for _, test := range tests {
		var nodes []int
		for v, n := range g.Nodes {
			if test.holds(v, n.Kind, len(pred[v]), len(next[v])) {
				nodes = append(nodes, v)
			}
		}
		if len(nodes) >= test.least {
			faults = append(faults, engine.Fault{Code: test.code, Nodes: nodes})
		}
	}
	return faults
}

// following marks the nodes that come after a node of a kind with only connectors between.
func (g *Graph) following(next graph.Lists, kind Kind) []bool {
	marked := make([]bool, len(g.Nodes))
	var stack []int
	for v, n := range g.Nodes {
		if n.Kind == kind {
			stack = append(stack, next[v]...)
		}
	}
	for len(stack) > 0 {
		v := stack[len(stack)-1]
		if stack = slices.Delete(stack, len(stack)-1, len(stack)); !marked[v] && g.Nodes[v].Kind > Task {
			stack = append(stack, next[v]...)
		}
		marked[v] = true
	}
	return marked
}

func (g *Graph) neighbours() (next, pred graph.Lists) {
	next = graph.Build(len(g.Nodes), len(g.Arcs), func(i int) (int, int) { return g.Arcs[i].From, g.Arcs[i].To })
	return next, next.Reverse()
}

// Structure returns what keeps the graph from being well formed.
func (g *Graph) Structure() []engine.Fault {
	next, pred := g.neighbours()
	var starts, ends []int
	for v, n := range g.Nodes {
		if len(pred[v]) == 0 && len(next[v]) > 0 && n.Start {
			starts = append(starts, v)
		}
		if len(next[v]) == 0 && len(pred[v]) > 0 {
			ends = append(ends, v)
		}
	}
	var faults []engine.Fault
	offPath := func(edges graph.Lists, roots []int, none, some engine.Code) {
		var nodes []int
		for v, reached := range edges.Reach(roots...) {
			if !reached && len(next[v])+len(pred[v]) > 0 {
				nodes = append(nodes, v)
			}
		}
		if nodes != nil && roots == nil {
			faults = append(faults, engine.Fault{Code: none})
		} else if nodes != nil {
			faults = append(faults, engine.Fault{Code: some, Nodes: nodes})
		}
	}
	offPath(next, starts, engine.NoStart, engine.Unreachable)
	offPath(pred, ends, engine.NoEnd, engine.NoWayOut)
	return faults
}
