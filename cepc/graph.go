// Package cepc holds connector graphs, the common shape of event-driven process
// chains and BPMN processes, and decides whether they are well formed and sound.
//
// Tokens lie on arcs. A connector may both join and split; any other node merges
// like XOR and splits like AND. An OR-split takes any non-empty set of branches.
// An OR-join fires as in BPMN 2.0: some input is marked, and no token can reach an
// empty input, without passing the join, unless it can also reach a marked one.
//
// A run is complete when all tokens lie on arcs into end nodes, which are the
// nodes without outgoing arcs. A set of start nodes is good if from it completion
// stays reachable and no arc can get two tokens.
package cepc

import (
	"context"
	"fmt"
	"slices"

	"github.com/whittle-bpm/whittle/constraint"
	"github.com/whittle-bpm/whittle/internal/connector"
	"github.com/whittle-bpm/whittle/internal/graph"
	"github.com/whittle-bpm/whittle/petri"
)

// A Graph is a connector graph. Nodes are named by their index.
type Graph struct {
	Nodes []Node
	Arcs  []Arc
}

// A Kind is a kind of node.
type Kind uint8

// The kinds of node.
const (
	Event Kind = iota
	Function
	XOR
	AND
	OR
)

// A Node is an event, a function or a connector.
type Node struct {
	Kind Kind
	// Stranded says that a case cannot start here, though no arc leads to the node.
	Stranded bool
	// Scope groups the arcs into the node with others, and Cancels lists the scopes
	// whose tokens go when the node fires, as at a BPMN terminate event.
	Scope   int
	Cancels []int
}

// An Arc is a control-flow arc.
type Arc struct{ From, To int }

// The faults that only connector graphs have.
const (
	LackOfSynchronisation            = connector.LackOfSynchronisation // two tokens on one arc
	NoStart               petri.Code = "no-start"
	NoEnd                 petri.Code = "no-end"
)

// Options adjust a check.
type Options struct {
	// EachStart demands that each start node alone is good, as in BPMN. Otherwise
	// it is enough that every arc is used from some good set of start nodes.
	EachStart bool
}

// A Result is the verdict on a graph.
type Result struct {
	WellFormed bool // every node with an arc lies on a path from a start to an end
	Sound      bool // false for a graph that is not well formed
	Faults     []petri.Fault
}

func (g *Graph) valid() error {
	for i, a := range g.Arcs {
		if min(a.From, a.To) < 0 || max(a.From, a.To) >= len(g.Nodes) {
			return fmt.Errorf("arc %d does not join two nodes of the graph", i)
		}
	}
	return nil
}

func (g *Graph) neighbours() (next, pred graph.Lists) {
	next = graph.Build(len(g.Nodes), len(g.Arcs), func(i int) (int, int) { return g.Arcs[i].From, g.Arcs[i].To })
	return next, next.Reverse()
}

func (g *Graph) connectors(o Options) *connector.Graph {
	c := &connector.Graph{Nodes: make([]connector.Node, len(g.Nodes)), Arcs: make([]connector.Arc, len(g.Arcs)), AnyStarts: !o.EachStart}
	for v, n := range g.Nodes {
		c.Nodes[v] = connector.Node{Kind: connector.Kind(n.Kind), Start: !n.Stranded, Scope: n.Scope, Cancels: n.Cancels}
	}
	for i, a := range g.Arcs {
		c.Arcs[i] = connector.Arc{From: a.From, To: a.To, When: constraint.True}
	}
	return c
}

// Check judges a graph. If ctx ends or memory runs short, the error says so, and
// all of the result but Sound still holds.
func (g *Graph) Check(ctx context.Context, o Options) (Result, error) {
	if err := g.valid(); err != nil {
		return Result{}, err
	}
	r := Result{Faults: g.structure()}
	r.WellFormed = len(r.Faults) == 0
	if err := ctx.Err(); err != nil && r.WellFormed {
		return r, err
	}
	sound, faults, err := g.connectors(o).Check(ctx)
	if r.WellFormed {
		r.Sound, r.Faults = sound, faults
		return r, err
	}
	r.Faults = append(r.Faults, slices.DeleteFunc(faults, func(f petri.Fault) bool { return f.Code == petri.Unsound })...)
	return r, nil
}

func (g *Graph) structure() []petri.Fault {
	next, pred := g.neighbours()
	var starts, ends []int
	for v, n := range g.Nodes {
		if len(pred[v]) == 0 && len(next[v]) > 0 && !n.Stranded {
			starts = append(starts, v)
		}
		if len(next[v]) == 0 && len(pred[v]) > 0 {
			ends = append(ends, v)
		}
	}
	var faults []petri.Fault
	offPath := func(edges graph.Lists, roots []int, none, some petri.Code) {
		var nodes []int
		for v, reached := range edges.Reach(roots...) {
			if !reached && len(next[v])+len(pred[v]) > 0 {
				nodes = append(nodes, v)
			}
		}
		if nodes != nil && roots == nil {
			faults = append(faults, petri.Fault{Code: none})
		} else if nodes != nil {
			faults = append(faults, petri.Fault{Code: some, Nodes: nodes})
		}
	}
	offPath(next, starts, NoStart, petri.Unreachable)
	offPath(pred, ends, NoEnd, petri.NoWayOut)
	return faults
}
