package connector

import (
	"context"
	"errors"
	"slices"

	"github.com/whittle-bpm/whittle/internal/engine/net"
	"github.com/whittle-bpm/whittle/internal/graph"
)

// ErrNoNet reports a graph whose behaviour no plain net has.
var ErrNoNet = errors.New("inclusive choices, as by OR connectors or conditional flows, " +
	"and cancelling events have no counterpart in a Petri net")

// maxNetStarts bounds the good sets of start nodes, each of which becomes a transition.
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
	x := &inducer{
		Graph:  g,
		next:   next,
		pred:   pred,
		entry:  slices.Repeat([]int{None}, len(g.Nodes)),
		exit:   make([]int, len(g.Nodes)),
		shared: map[[2]int]bool{},
	}
	x.addEventsAndFunctions()
	x.addConnectors()
	x.addArcs()
	x.addSinks()
	x.addSource(starts)
	return &x.net, x.origin, nil
}

// An inducer builds the net that a graph induces.
type inducer struct {
	*Graph
	next, pred graph.Lists
	net        net.Net
	origin     []int
	// Each node has an entry and an exit in the net, which differ where it joins and splits in different ways.
	entry, exit []int
	shared      map[[2]int]bool // the arcs whose two ends became one node
}

func (x *inducer) add(place bool, origin int) int {
	x.net.IsPlace = append(x.net.IsPlace, place)
	x.origin = append(x.origin, origin)
	return len(x.origin) - 1
}

func (x *inducer) silentPlace() int      { return x.add(true, None) }
func (x *inducer) silentTransition() int { return x.add(false, None) }

// connect puts a silent node between two of one kind.
func (x *inducer) connect(from, to int) {
	if place := x.net.IsPlace[from]; place == x.net.IsPlace[to] {
		between := x.add(!place, None)
		x.connect(from, between)
		from = between
	}
	x.net.Arcs = append(x.net.Arcs, net.Arc{From: from, To: to, Weight: 1})
}

func (x *inducer) becomesPlace(v int) bool { return x.Nodes[v].Kind == Event || x.Nodes[v].Kind == XOR }
func (x *inducer) isolated(v int) bool     { return len(x.next[v])+len(x.pred[v]) == 0 }

func (x *inducer) addEventsAndFunctions() {
	for v, n := range x.Nodes {
		if n.Kind > Task || x.isolated(v) {
			continue
		}
		x.entry[v] = x.add(x.becomesPlace(v), v)
		x.exit[v] = x.entry[v]
		if n.Kind == Task && len(x.pred[v]) > 1 && len(x.next[v]) > 0 {
			x.entry[v] = x.silentPlace()
			x.connect(x.entry[v], x.exit[v])
		} else if n.Kind == Event && len(x.next[v]) > 1 {
			x.exit[v] = x.silentTransition()
			x.connect(x.entry[v], x.exit[v])
		}
	}
}

// addConnectors lets a connector share the node of the one event or function that it matches (Table 1).
func (x *inducer) addConnectors() {
	for v, n := range x.Nodes {
		if n.Kind <= Task || x.isolated(v) {
			continue
		}
		matches := func(w int) bool {
			inLine := len(x.pred[w]) <= 1 && len(x.next[w]) <= 1
			return x.Nodes[w].Kind <= Task && inLine && x.becomesPlace(w) == x.becomesPlace(v)
		}
		pred, next := x.pred[v], x.next[v]
		switch {
		case len(pred) == 1 && len(next) > 0 && matches(pred[0]):
			x.entry[v] = x.exit[pred[0]]
			x.shared[[2]int{pred[0], v}] = true
		case len(next) == 1 && len(pred) > 0 && matches(next[0]):
			x.entry[v] = x.entry[next[0]]
			x.shared[[2]int{v, next[0]}] = true
		default:
			x.entry[v] = x.add(x.becomesPlace(v), None)
		}
		x.exit[v] = x.entry[v]
	}
}

func (x *inducer) addArcs() {
	ended := make([]bool, len(x.Nodes))
	for _, a := range x.Arcs {
		if x.shared[[2]int{a.From, a.To}] {
			continue
		}
		from, to := x.exit[a.From], x.entry[a.To]
		if len(x.next[a.To]) == 0 { // each arc into an end holds a token of its own
			if ended[a.To] {
				to = x.silentPlace()
			}
			ended[a.To] = true
		}
		chooses := x.net.IsPlace[from] && len(x.next[a.From]) > 1
		waits := !x.net.IsPlace[to] && len(x.pred[a.To]) > 1
		if chooses && waits {
			choice := x.silentTransition() // the expansion that keeps the choice free
			x.connect(from, choice)
			from = choice
		}
		x.connect(from, to)
	}
}

// addSinks puts a place after each end that is a transition.
func (x *inducer) addSinks() {
	for v := range x.Nodes {
		if x.entry[v] != None && len(x.next[v]) == 0 && !x.net.IsPlace[x.exit[v]] {
			x.connect(x.exit[v], x.silentPlace())
		}
	}
}

// addSource adds a place that leads to each set of starts, unless the only start is a place.
func (x *inducer) addSource(starts []StartSet) {
	oneStart := len(starts) == 1 && len(starts[0].Nodes) == 1
	if oneStart && x.net.IsPlace[x.entry[starts[0].Nodes[0]]] {
		return
	}
	source := x.silentPlace()
	for v := range x.Nodes {
		if x.entry[v] != None && len(x.pred[v]) == 0 && !x.net.IsPlace[x.entry[v]] {
			before := x.silentPlace()
			x.connect(before, x.entry[v])
			x.entry[v] = before
		}
	}
	for _, set := range starts {
		begin := x.silentTransition()
		x.connect(source, begin)
		for _, v := range set.Nodes {
			x.connect(begin, x.entry[v])
		}
	}
}
