package cepc

import (
	"context"
	"errors"
	"slices"

	"github.com/whittle-bpm/whittle/petri"
)

// ErrNoNet reports a graph whose behaviour no plain net has.
var ErrNoNet = errors.New("OR connectors and cancelling events have no counterpart in a Petri net")

const maxStartSets = 1024

// InducedNet returns the free-choice net that the graph induces (Definitions 14
// and 15 of van der Aalst et al.), and for each of its nodes the event or function
// that it stands for, or -1. Events become places and functions transitions. With
// several start nodes, a new source leads to each way in which a case may begin.
func (g *Graph) InducedNet(ctx context.Context, o Options) (net *petri.Net, origin []int, err error) {
	if err := g.valid(); err != nil {
		return nil, nil, err
	}
	next, pred := g.neighbours()
	for v, n := range g.Nodes {
		if n.Kind == OR && max(len(next[v]), len(pred[v])) > 1 || len(n.Cancels) > 0 {
			return nil, nil, ErrNoNet
		}
	}
	starts, err := g.connectors(o).StartSets(ctx, maxStartSets)
	if err != nil {
		return nil, nil, err
	}
	net = new(petri.Net)
	add := func(place bool, of int) int {
		net.Nodes, origin = append(net.Nodes, petri.Node{Place: place}), append(origin, of)
		return len(origin) - 1
	}
	// connect puts a silent node between two of one kind.
	connect := func(from, to int) {
		if place := net.Nodes[from].Place; place == net.Nodes[to].Place {
			between := add(!place, -1)
			net.Arcs, from = append(net.Arcs, petri.Arc{From: from, To: between}), between
		}
		net.Arcs = append(net.Arcs, petri.Arc{From: from, To: to})
	}

	// Each node has an entry and an exit, which differ where it joins and splits in different ways.
	entry, exit := slices.Repeat([]int{-1}, len(g.Nodes)), make([]int, len(g.Nodes))
	isPlace := func(v int) bool { return g.Nodes[v].Kind == Event || g.Nodes[v].Kind == XOR }
	for v, n := range g.Nodes {
		if n.Kind > Function || len(next[v])+len(pred[v]) == 0 {
			continue
		}
		entry[v] = add(isPlace(v), v)
		exit[v] = entry[v]
		if n.Kind == Function && len(pred[v]) > 1 && len(next[v]) > 0 {
			entry[v] = add(true, -1)
			connect(entry[v], exit[v])
		} else if n.Kind == Event && len(next[v]) > 1 {
			exit[v] = add(false, -1)
			connect(entry[v], exit[v])
		}
	}
	// A connector shares the node of the one event or function that it matches (Table 1).
	shared := map[Arc]bool{}
	for v, n := range g.Nodes {
		if n.Kind <= Function || len(next[v])+len(pred[v]) == 0 {
			continue
		}
		matches := func(w int) bool {
			return g.Nodes[w].Kind <= Function && isPlace(w) == isPlace(v) && len(pred[w]) <= 1 && len(next[w]) <= 1
		}
		switch {
		case len(pred[v]) == 1 && len(next[v]) > 0 && matches(pred[v][0]):
			entry[v], shared[Arc{pred[v][0], v}] = exit[pred[v][0]], true
		case len(next[v]) == 1 && len(pred[v]) > 0 && matches(next[v][0]):
			entry[v], shared[Arc{v, next[v][0]}] = entry[next[v][0]], true
		default:
			entry[v] = add(isPlace(v), -1)
		}
		exit[v] = entry[v]
	}
	ended := make([]bool, len(g.Nodes))
	for _, a := range g.Arcs {
		if shared[a] {
			continue
		}
		from, to := exit[a.From], entry[a.To]
		if len(next[a.To]) == 0 { // each arc into an end holds a token of its own
			if ended[a.To] {
				to = add(true, -1)
			}
			ended[a.To] = true
		}
		if net.Nodes[from].Place && !net.Nodes[to].Place && len(next[a.From]) > 1 && len(pred[a.To]) > 1 {
			choice := add(false, -1) // the expansion that keeps the choice free
			connect(from, choice)
			from = choice
		}
		connect(from, to)
	}
	for v := range g.Nodes {
		if entry[v] >= 0 && len(next[v]) == 0 && !net.Nodes[exit[v]].Place {
			connect(exit[v], add(true, -1))
		}
	}
	if len(starts) == 1 && len(starts[0].Nodes) == 1 && net.Nodes[entry[starts[0].Nodes[0]]].Place {
		return net, origin, nil
	}
	source := add(true, -1)
	for v := range g.Nodes {
		if entry[v] >= 0 && len(pred[v]) == 0 && !net.Nodes[entry[v]].Place {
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
	return net, origin, nil
}
