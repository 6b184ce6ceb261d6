package connector

import (
	"context"
	"errors"
	"slices"

	"github.com/whittle-bpm/whittle/internal/engine/net"
)

// ErrNoNet reports a graph whose behaviour no plain net has.
var ErrNoNet = errors.New("inclusive choices, as by OR connectors or conditional flows, and cancelling events have no counterpart in a Petri net")

const maxNetStarts = 1024

// InducedNet returns the free-choice net that the graph induces (Definitions 14
// and 15 of van der Aalst et al.), and for each of its nodes the event or function
// that it stands for, or -1. Events become places and functions transitions. With
// several start nodes, a new source leads to each way in which a case may begin.
func (g *Graph) InducedNet(ctx context.Context) (induced *net.Net, origin []int, err error) {
	next, pred := g.neighbours()
	for v, n := range g.Nodes {
		if n.Kind == OR && max(len(next[v]), len(pred[v])) > 1 || n.Effects != nil {
			return nil, nil, ErrNoNet
		}
	}
	starts, err := g.StartSets(ctx, maxNetStarts)
	if err != nil {
		return nil, nil, err
	}
	induced = new(net.Net)
	add := func(place bool, of int) int {
		induced.IsPlace, origin = append(induced.IsPlace, place), append(origin, of)
		return len(origin) - 1
	}
	// connect puts a silent node between two of one kind.
	connect := func(from, to int) {
		if place := induced.IsPlace[from]; place == induced.IsPlace[to] {
			between := add(!place, -1)
			induced.Arcs, from = append(induced.Arcs, net.Arc{From: from, To: between, Weight: 1}), between
		}
		induced.Arcs = append(induced.Arcs, net.Arc{From: from, To: to, Weight: 1})
	}

	// Each node has an entry and an exit, which differ where it joins and splits in different ways.
	entry, exit := slices.Repeat([]int{-1}, len(g.Nodes)), make([]int, len(g.Nodes))
	isPlace := func(v int) bool { return g.Nodes[v].Kind == Event || g.Nodes[v].Kind == XOR }
	for v, n := range g.Nodes {
		if n.Kind > Task || len(next[v])+len(pred[v]) == 0 {
			continue
		}
		entry[v] = add(isPlace(v), v)
		exit[v] = entry[v]
		if n.Kind == Task && len(pred[v]) > 1 && len(next[v]) > 0 {
			entry[v] = add(true, -1)
			connect(entry[v], exit[v])
		} else if n.Kind == Event && len(next[v]) > 1 {
			exit[v] = add(false, -1)
			connect(entry[v], exit[v])
		}
	}
	// A connector shares the node of the one event or function that it matches (Table 1).
	shared := map[[2]int]bool{}
	for v, n := range g.Nodes {
		if n.Kind <= Task || len(next[v])+len(pred[v]) == 0 {
			continue
		}
		matches := func(w int) bool {
			return g.Nodes[w].Kind <= Task && isPlace(w) == isPlace(v) && len(pred[w]) <= 1 && len(next[w]) <= 1
		}
		switch {
		case len(pred[v]) == 1 && len(next[v]) > 0 && matches(pred[v][0]):
			entry[v], shared[[2]int{pred[v][0], v}] = exit[pred[v][0]], true
		case len(next[v]) == 1 && len(pred[v]) > 0 && matches(next[v][0]):
			entry[v], shared[[2]int{v, next[v][0]}] = entry[next[v][0]], true
		default:
			entry[v] = add(isPlace(v), -1)
		}
		exit[v] = entry[v]
	}
	ended := make([]bool, len(g.Nodes))
	for _, a := range g.Arcs {
		if shared[[2]int{a.From, a.To}] {
			continue
		}
		from, to := exit[a.From], entry[a.To]
		if len(next[a.To]) == 0 { // each arc into an end holds a token of its own
			if ended[a.To] {
				to = add(true, -1)
			}
			ended[a.To] = true
		}
		if induced.IsPlace[from] && !induced.IsPlace[to] && len(next[a.From]) > 1 && len(pred[a.To]) > 1 {
			choice := add(false, -1) // the expansion that keeps the choice free
			connect(from, choice)
			from = choice
		}
		connect(from, to)
	}
	for v := range g.Nodes {
		if entry[v] >= 0 && len(next[v]) == 0 && !induced.IsPlace[exit[v]] {
			connect(exit[v], add(true, -1))
		}
	}
	if len(starts) == 1 && len(starts[0].Nodes) == 1 && induced.IsPlace[entry[starts[0].Nodes[0]]] {
		return induced, origin, nil
	}
	source := add(true, -1)
	for v := range g.Nodes {
		if entry[v] >= 0 && len(pred[v]) == 0 && !induced.IsPlace[entry[v]] {
			before := add(true, -1)
			connect(before, entry[v])
			entry[v] = before
		}
	}
	for _, set := range starts {
		begin := add(false, -1)
		connect(source, begin)
		for _, v := range set.Nodes {
			connect(begin, entry[v])
		}
	}
	return induced, origin, nil
}
