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
	"fmt"
	"slices"

	"github.com/whittle-bpm/whittle/constraint"
	"github.com/whittle-bpm/whittle/internal/engine/connector"
)

// A Graph is a connector graph. Nodes are named by their index. The zero value is the
// empty graph; like any without arcs, it is well formed and sound.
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

func (g *Graph) valid() error {
	for v, n := range g.Nodes {
		if n.Kind > OR {
			return fmt.Errorf("node %d is of the unknown kind %d", v, n.Kind)
		}
	}
	for i, a := range g.Arcs {
		if !g.hasEnds(a) {
			return fmt.Errorf("arc %d does not join two nodes of the graph", i)
		}
	}
	return nil
}

func (g *Graph) hasEnds(a Arc) bool {
	return min(a.From, a.To) >= 0 && max(a.From, a.To) < len(g.Nodes)
}

var kinds = [...]connector.Kind{
	Event:    connector.Event,
	Function: connector.Task,
	XOR:      connector.XOR,
	AND:      connector.AND,
	OR:       connector.OR,
}

// inner returns the graph as the engine takes it, without arcs that lead out of it.
func (g *Graph) inner(o Options) *connector.Graph {
	inner := &connector.Graph{AnyStarts: !o.EachStart}
	for _, n := range g.Nodes {
		node := connector.Node{Kind: kinds[min(n.Kind, OR)], Start: !n.Stranded}
		if len(n.Cancels) > 0 {
			node.Effects = &connector.Effects{While: connector.None, Clears: connector.Whole(n.Cancels...)}
		}
		inner.Nodes = append(inner.Nodes, node)
	}
	cancels := slices.ContainsFunc(g.Nodes, func(n Node) bool { return len(n.Cancels) > 0 })
	for _, a := range g.Arcs {
		if !g.hasEnds(a) {
			continue
		}
		arc := connector.Arc{From: a.From, To: a.To, When: constraint.True}
		if cancels {
			arc.Zone = g.Nodes[a.To].Scope
			inner.Nodes[a.From].Zone = g.Nodes[a.From].Scope
		}
		inner.Arcs = append(inner.Arcs, arc)
	}
	return inner
}
