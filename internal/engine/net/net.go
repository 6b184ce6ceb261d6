package net

import (
	"slices"

	"github.com/whittle-bpm/whittle/internal/engine"
	"github.com/whittle-bpm/whittle/internal/graph"
)

// A Net is a Petri net. Nodes are named by their index, and each arc joins a place
// and a transition.
type Net struct {
	IsPlace []bool
	Arcs    []Arc
}

func (n *Net) successors() graph.Lists {
	return graph.Build(len(n.IsPlace), len(n.Arcs), func(i int) (int, int) {
		if n.Arcs[i].Inhibitor {
			return -1, -1
		}
		return n.Arcs[i].From, n.Arcs[i].To
	})
}

// bare returns the places whose list is empty.
func (n *Net) bare(lists graph.Lists) []int {
	var places []int
	for v, place := range n.IsPlace {
		if place && len(lists[v]) == 0 {
			places = append(places, v)
		}
	}
	return places
}

// Sources returns the places that no transition fills.
func (n *Net) Sources() []int { return n.bare(n.successors().Reverse()) }

// Sinks returns the places that no transition empties.
func (n *Net) Sinks() []int { return n.bare(n.successors()) }

// structure returns what keeps the net from being a workflow net.
func (n *Net) structure(next, pred graph.Lists) []engine.Fault {
	var faults []engine.Fault
	sources, sinks := n.bare(pred), n.bare(next)
	outside := func(code engine.Code, reached []bool) {
		var nodes []int
		for v, ok := range reached {
			if !ok {
				nodes = append(nodes, v)
			}
		}
		if nodes != nil {
			faults = append(faults, engine.Fault{Code: code, Nodes: nodes})
		}
	}
	switch len(sources) {
	case 0:
		faults = append(faults, engine.Fault{Code: engine.NoSource})
	case 1:
		outside(engine.Unreachable, next.Reach(sources...))
	default:
		faults = append(faults, engine.Fault{Code: engine.SeveralSources, Nodes: sources})
	}
	if len(sinks) == 0 {
		return append(faults, engine.Fault{Code: engine.NoSink})
	}
	outside(engine.NoWayOut, pred.Reach(sinks...))
	return faults
}

// unfreeChoice returns a place and two of its transitions that have different
// inputs, or nil if the net is extended free-choice.
func (n *Net) unfreeChoice(next, pred graph.Lists) []int {
	inputs := make([][]int, len(n.IsPlace))
	of := func(t int) []int {
		if inputs[t] == nil {
			inputs[t] = slices.Compact(slices.Sorted(slices.Values(pred[t])))
		}
		return inputs[t]
	}
	for p, place := range n.IsPlace {
		for i := 1; place && i < len(next[p]); i++ {
			t, u := next[p][0], next[p][i]
			joins := len(pred[t])+len(pred[u]) > 2 // or else p is the only input of both
			if joins && !slices.Equal(of(t), of(u)) {
				return []int{p, t, u}
			}
		}
	}
	return nil
}
