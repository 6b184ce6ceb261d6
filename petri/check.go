package petri

import (
	"context"
	"fmt"
	"slices"

	"github.com/whittle-bpm/whittle/internal/game"
)

// Options adjust a check.
type Options struct {
	MaxStates int // the most states that a search may visit; 0 for a million
}

// ErrTooManyStates reports that a search met [Options.MaxStates].
var ErrTooManyStates = game.ErrTooManyStates

// A Result is the verdict on a net.
type Result struct {
	WellFormed bool
	FreeChoice bool  // extended free choice
	Conflict   []int // otherwise: a place, and two of its transitions with different inputs
	Ordinary   bool  // no arc has a weight or is an inhibitor
	Sound      bool  // false for a net that is not well formed
	Faults     []Fault
}

// Check judges a net, and finds each fault that does not follow from another.
//
// The net is reduced first. What is left of an ordinary free-choice net is decided
// in polynomial time, by the rank theorem; any other is searched. If that meets a
// limit, the error says so, and all of the result but Sound still holds.
func (n *Net) Check(ctx context.Context, o Options) (Result, error) {
	isPlace, arcs := make([]bool, len(n.Nodes)), make([]game.Arc, len(n.Arcs))
	for v, node := range n.Nodes {
		isPlace[v] = node.Place
	}
	for i, a := range n.Arcs {
		if min(a.From, a.To, a.Weight) < 0 || max(a.From, a.To) >= len(n.Nodes) || isPlace[a.From] == isPlace[a.To] || a.Inhibitor && isPlace[a.To] {
			return Result{}, fmt.Errorf("arc %d does not join a place and a transition of the net", i)
		}
		arcs[i] = game.Arc{From: a.From, To: a.To, Weight: max(a.Weight, 1), Inhibitor: a.Inhibitor}
	}
	next := n.successors()
	pred := next.Reverse()
	r := Result{Faults: n.structure(next, pred), Conflict: n.unfreeChoice(next, pred)}
	r.WellFormed, r.FreeChoice = len(r.Faults) == 0, r.Conflict == nil
	s := game.NewNet(isPlace, arcs, 0)
	r.Ordinary = ordinary(s)
	if !r.WellFormed {
		return r, nil
	}
	if err := ctx.Err(); err != nil {
		return r, err
	}
	s.Starts[0].Tokens[0].Place = n.bare(pred)[0]
	reduced, proved := s.Reduce(game.Rules{FreeChoice: r.FreeChoice}), false
	if r.FreeChoice && r.Ordinary {
		if r.Sound, proved = soundByRank(ctx, reduced); r.Sound {
			return r, nil
		}
		for p := range s.Places {
			s.Places[p].Safe = true // as every sound free-choice net is
		}
	}
	out, err := s.Judge(ctx, game.Options{MaxStates: o.MaxStates, Reduced: reduced})
	if err != nil && !proved {
		return r, err
	}
	r.Sound = out.Sound
	sinks := n.bare(next)
	for _, f := range out.Faults {
		fault := describe(s, f, sinks)
		if !slices.ContainsFunc(r.Faults, func(g Fault) bool { return g.Code == fault.Code && g.Nodes[0] == fault.Nodes[0] }) {
			r.Faults = append(r.Faults, fault)
		}
	}
	if len(out.Dead) > 0 {
		r.Faults = append(r.Faults, Fault{Code: DeadTask, Nodes: out.Dead})
	}
	if !r.Sound && len(r.Faults) == 0 {
		r.Faults = []Fault{{Code: Unsound}}
	}
	return r, nil
}

func ordinary(s *game.System) bool {
	weighted := func(t game.Tokens) bool { return t.Count > 1 }
	return !slices.ContainsFunc(s.Moves, func(m game.Move) bool {
		return len(m.Inhibitors) > 0 || slices.ContainsFunc(m.In, weighted) || slices.ContainsFunc(m.Out, weighted)
	})
}

// describe puts a fault of the token game in terms of the net.
func describe(s *game.System, f game.Fault, sinks []int) Fault {
	fault := Fault{Nodes: []int{f.Place}, Trace: s.Trace(f.Run), Loop: f.Loop}
	switch f.Kind {
	case game.Unbounded:
		fault.Code = Unbounded
	case game.Livelock:
		fault.Code = Livelock
	case game.Overflow:
		fault.Code = LeftoverTokens
	default:
		if fault.Code = Deadlock; len(sinks) == 1 && game.Count(f.Run.Marking, sinks[0]) > 0 {
			fault.Code = LeftoverTokens
			break
		}
		join := s.Moves[slices.IndexFunc(s.Moves, func(m game.Move) bool { return game.Count(m.In, f.Place) > 0 })]
		fault.Nodes = slices.Clone(join.Nodes)
		for _, t := range join.In {
			has := game.Count(f.Run.Marking, t.Place)
			if has > 0 {
				fault.Nodes = append(fault.Nodes, t.Place)
			}
			if has < t.Count {
				fault.Missing = append(fault.Missing, t.Place)
			}
		}
	}
	return fault
}
