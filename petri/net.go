// Package petri holds workflow nets, and decides whether they are well formed,
// free-choice and sound.
//
// A workflow net has one source place, which holds the only token at the start,
// and one or more sinks. A run is complete when only sinks hold tokens, one each
// at most. The net is sound when completion stays reachable from every reachable
// marking and no transition is dead; with one sink that is classical soundness.
package petri

import (
	"slices"

	"github.com/whittle-bpm/whittle/internal/graph"
)

// A Net is a Petri net. Nodes are named by their index.
type Net struct {
	Nodes []Node
	Arcs  []Arc
}

// A Node is a place or a transition.
type Node struct {
	Place bool
}

// An Arc joins a place and a transition. The weights of repeated arcs add up.
type Arc struct {
	From, To int
	Weight   int // 0 means 1
	// Inhibitor marks an arc from a place that stops its transition while the
	// place holds Weight tokens or more.
	Inhibitor bool
}

// A Code names a kind of fault. Codes are stable.
type Code string

// Faults of structure.
const (
	NoSource       Code = "no-source"
	SeveralSources Code = "several-sources"
	NoSink         Code = "no-sink"
	Unreachable    Code = "unreachable" // no path leads to the nodes from the start
	NoWayOut       Code = "no-way-out"  // no path leads from the nodes to an end
)

// Faults of behaviour.
const (
	Deadlock       Code = "deadlock"
	Livelock       Code = "livelock"
	LeftoverTokens Code = "leftover-tokens"
	Unbounded      Code = "unbounded"
	DeadTask       Code = "dead-task"
	Unsound        Code = "unsound" // proved, but a limit stopped the search for a run
)

// A Fault is something wrong with a process.
type Fault struct {
	Code    Code
	Nodes   []int // where it shows; for a deadlock, the join and then the inputs that wait there
	Missing []int // for a deadlock: the inputs that the join lacks
	Trace   []int // the nodes fired from the start, for a fault that a run shows
	Loop    int   // for Unbounded: Trace[Loop:] can be repeated without end
}

func (n *Net) successors() graph.Lists {
	return graph.Build(len(n.Nodes), len(n.Arcs), func(i int) (int, int) {
		if n.Arcs[i].Inhibitor {
			return -1, -1
		}
		return n.Arcs[i].From, n.Arcs[i].To
	})
}

// bare returns the places whose list is empty.
func (n *Net) bare(lists graph.Lists) []int {
	var places []int
	for v, node := range n.Nodes {
		if node.Place && len(lists[v]) == 0 {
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
func (n *Net) structure(next, pred graph.Lists) []Fault {
	var faults []Fault
	sources, sinks := n.bare(pred), n.bare(next)
	outside := func(code Code, reached []bool) {
		var nodes []int
		for v, ok := range reached {
			if !ok {
				nodes = append(nodes, v)
			}
		}
		if nodes != nil {
			faults = append(faults, Fault{Code: code, Nodes: nodes})
		}
	}
	switch len(sources) {
	case 0:
		faults = append(faults, Fault{Code: NoSource})
	case 1:
		outside(Unreachable, next.Reach(sources...))
	default:
		faults = append(faults, Fault{Code: SeveralSources, Nodes: sources})
	}
	if len(sinks) == 0 {
		return append(faults, Fault{Code: NoSink})
	}
	outside(NoWayOut, pred.Reach(sinks...))
	return faults
}

// unfreeChoice returns a place and two of its transitions that have different
// inputs, or nil if the net is extended free-choice.
func (n *Net) unfreeChoice(next, pred graph.Lists) []int {
	inputs := make([][]int, len(n.Nodes))
	of := func(t int) []int {
		if inputs[t] == nil {
			inputs[t] = slices.Compact(slices.Sorted(slices.Values(pred[t])))
		}
		return inputs[t]
	}
	for p, node := range n.Nodes {
		for i := 1; node.Place && i < len(next[p]); i++ {
			if t, u := next[p][0], next[p][i]; len(pred[t])+len(pred[u]) > 2 && !slices.Equal(of(t), of(u)) {
				return []int{p, t, u}
			}
		}
	}
	return nil
}
