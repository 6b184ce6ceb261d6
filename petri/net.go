// Package petri holds workflow nets, and decides whether they are well formed,
// free-choice and sound.
//
// A net has places, which hold tokens, and transitions, which are its tasks. A transition
// can fire when each place before it has a token; it takes those, and puts one on each
// place after it. A marking says how many tokens each place holds. A net is free-choice
// if transitions that share an input place share all of theirs.
//
// A workflow net has one source place, which holds the only token at the start,
// and one or more sinks. A run is complete when only sinks hold tokens, one each
// at most. The net is sound when completion stays reachable from every reachable
// marking and no transition is dead; with one sink that is classical soundness.
package petri

import (
	"github.com/whittle-bpm/whittle/internal/engine/net"
)

// A Net is a Petri net. Nodes are named by their index. The zero value is the empty
// net, which lacks a source and a sink.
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

// inner returns the net as the engine takes it, without arcs that lead out of it.
func (n *Net) inner() *net.Net {
	inner := &net.Net{IsPlace: make([]bool, len(n.Nodes)), Arcs: make([]net.Arc, 0, len(n.Arcs))}
	for v, node := range n.Nodes {
		inner.IsPlace[v] = node.Place
	}
	for _, a := range n.Arcs {
		if n.hasEnds(a) {
			arc := net.Arc{From: a.From, To: a.To, Weight: max(a.Weight, 1), Inhibitor: a.Inhibitor}
			inner.Arcs = append(inner.Arcs, arc)
		}
	}
	return inner
}

// Sources returns the places that no transition fills. An arc to or from a node that
// the net lacks does not count; [Net.Check] reports it.
func (n *Net) Sources() []int { return n.inner().Sources() }

// Sinks returns the places that no transition empties. Arcs count as in [Net.Sources].
func (n *Net) Sinks() []int { return n.inner().Sinks() }
