package cepc

import (
	"slices"

	"github.com/whittle-bpm/whittle/internal/graph"
	"github.com/whittle-bpm/whittle/petri"
)

// Departures from the syntax of an EPC (Definition 13 of van der Aalst et al.).
// Real models break it all the time, and none of these stops a verdict.
const (
	Isolated      petri.Code = "isolated"       // nodes without arcs
	Alternation   petri.Code = "alternation"    // an event follows an event, or a function a function
	SeveralArcs   petri.Code = "several-arcs"   // events or functions that join or split
	OpenFunction  petri.Code = "open-function"  // starts or ends that are no events
	MixedJoin     petri.Code = "join-and-split" // connectors that do both
	IdleConnector petri.Code = "idle-connector" // connectors that do neither
	SeveralStarts petri.Code = "several-starts"
	SeveralEnds   petri.Code = "several-ends"
)

// Syntax returns the graph's departures from the syntax of an EPC, at most one
// fault per code. The arcs must join nodes of the graph.
func (g *Graph) Syntax() []petri.Fault {
	next, pred := g.neighbours()
	after := [2][]bool{g.following(next, Event), g.following(next, Function)}
	tests := []struct {
		code  petri.Code
		least int
		holds func(v int, kind Kind, in, out int) bool
	}{
		{Isolated, 1, func(_ int, _ Kind, in, out int) bool { return in+out == 0 }},
		{Alternation, 1, func(v int, k Kind, _, _ int) bool { return k <= Function && after[k][v] }},
		{SeveralArcs, 1, func(_ int, k Kind, in, out int) bool { return k <= Function && max(in, out) > 1 }},
		{OpenFunction, 1, func(_ int, k Kind, in, out int) bool { return k != Event && (in == 0) != (out == 0) }},
		{MixedJoin, 1, func(_ int, k Kind, in, out int) bool { return k > Function && min(in, out) > 1 }},
		{IdleConnector, 1, func(_ int, k Kind, in, out int) bool { return k > Function && in == 1 && out == 1 }},
		{SeveralStarts, 2, func(_ int, _ Kind, in, out int) bool { return in == 0 && out > 0 }},
		{SeveralEnds, 2, func(_ int, _ Kind, in, out int) bool { return out == 0 && in > 0 }},
	}
	var faults []petri.Fault
	for _, test := range tests {
		var nodes []int
		for v, n := range g.Nodes {
			if test.holds(v, n.Kind, len(pred[v]), len(next[v])) {
				nodes = append(nodes, v)
			}
		}
		if len(nodes) >= test.least {
			faults = append(faults, petri.Fault{Code: test.code, Nodes: nodes})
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
		if stack = slices.Delete(stack, len(stack)-1, len(stack)); !marked[v] && g.Nodes[v].Kind > Function {
			stack = append(stack, next[v]...)
		}
		marked[v] = true
	}
	return marked
}
