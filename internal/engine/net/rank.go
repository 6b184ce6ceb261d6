package net

import (
	"context"
	"slices"

	"github.com/whittle-bpm/whittle/internal/graph"
)

// soundByRank decides a well-formed free-choice net in polynomial time. It is
// sound exactly when, closed into a cycle, it is live and bounded; and that holds
// exactly when every node can be derived from the source, state machines through
// the source cover it, and the rank of its incidence matrix is one less than its
// number of clusters (Kemper and Bause).
//
// decided is false only if ctx ends or the numbers outgrow 64 bits.
func soundByRank(ctx context.Context, s *System) (sound, decided bool) {
	if !ordinary(s) {
		return false, true // reduction made a move that puts two tokens on a place
	}
	if len(s.Moves) == 1 && len(s.Moves[0].In) == 1 {
		return true, true
	}
	next, places := closedNet(s)
	isTransition := func(v int) bool { return v >= places }
	pred := next.Reverse()
	if slices.Contains(next.Derive([]int{0}, isTransition, func(int) bool { return true }), false) {
		return false, true
	}
	covered, clusters := make([]bool, places), 0
	for p := range places {
		if pred[next[p][0]][0] == p {
			clusters++
		}
		if !covered[p] && !coverWithStateMachine(next, pred, p, covered) {
			return false, true
		}
		if ctx.Err() != nil {
			return false, false
		}
	}
	rank, ok := incidenceRank(ctx, next, pred, places)
	return ok && rank == clusters-1, ok
}

// closedNet returns the net as a graph of places, the source first, and then
// transitions. A last transition leads from all sinks to the source. So that it
// can fire, a move that gives up the chance to reach a sink fills that sink
// (Kiepuszewski, ter Hofstede and van der Aalst).
func closedNet(s *System) (next graph.Lists, places int) {
	number := map[int]int{s.Starts[0].Tokens[0].Place: 0}
	var sinks []int
	for _, m := range s.Moves {
		for _, t := range slices.Concat(m.In, m.Out) {
			if _, ok := number[t.Place]; !ok {
				if number[t.Place] = len(number); s.Places[t.Place].Sink {
					sinks = append(sinks, number[t.Place])
				}
			}
		}
	}
	places = len(number)
	next = make(graph.Lists, places+len(s.Moves)+1)
	for i, m := range s.Moves {
		for _, t := range m.In {
			next[number[t.Place]] = append(next[number[t.Place]], places+i)
		}
		for _, t := range m.Out {
			next[places+i] = append(next[places+i], number[t.Place])
		}
	}
	pred, last := next.Reverse(), len(next)-1
	for _, sink := range sinks {
		reaches := pred.Reach(sink)
		for t := places; t < last; t++ {
			if !reaches[t] && slices.ContainsFunc(pred[t], func(p int) bool { return reaches[p] }) {
				next[t] = append(next[t], sink)
			}
		}
		next[sink] = []int{last}
	}
	next[last] = []int{0}
	return next, places
}

// coverWithStateMachine builds a minimal siphon around place p, taking from each
// cluster the place nearest to p. In a live and bounded net it is a state machine
// with a token. If so its places are marked as covered.
func coverWithStateMachine(next, pred graph.Lists, p int, covered []bool) bool {
	via := slices.Repeat([]int{-1}, len(next)) // by transition: the input that a search from p came by
	via[p] = p
	for queue := []int{p}; len(queue) > 0; queue = queue[1:] {
		for _, w := range next[queue[0]] {
			if via[w] < 0 {
				via[w], queue = queue[0], append(queue, w)
			}
		}
	}
	inside, siphon := make([]bool, len(covered)), []int{p}
	inside[p] = true
	for i := 0; i < len(siphon); i++ {
		for _, t := range pred[siphon[i]] {
			if q := via[t]; q < 0 {
				return false
			} else if !inside[q] {
				inside[q], siphon = true, append(siphon, q)
			}
		}
	}
	for _, q := range siphon {
		for _, t := range next[q] {
			outputs := 0
			for _, w := range next[t] {
				if inside[w] {
					outputs++
				}
			}
			if outputs != 1 {
				return false
			}
		}
		covered[q] = true
	}
	return inside[0]
}

// incidenceRank returns the rank of the incidence matrix, by exact elimination
// on sparse rows.
func incidenceRank(ctx context.Context, next, pred graph.Lists, places int) (rank int, ok bool) {
	const tooLarge = 1 << 30
	pivots := make([][]Tokens, places)
	for t := places; t < len(next); t++ {
		var row []Tokens
		for _, p := range pred[t] {
			row = Add(row, Tokens{Place: p, Count: -1})
		}
		for _, p := range next[t] {
			row = Add(row, Tokens{Place: p, Count: 1})
		}
		for len(row) > 0 && pivots[row[len(row)-1].Place] != nil {
			pivot := pivots[row[len(row)-1].Place]
			a, b := pivot[len(pivot)-1].Count, row[len(row)-1].Count
			for i := range row {
				row[i].Count *= a
			}
			for _, e := range pivot {
				row = Add(row, Tokens{Place: e.Place, Count: -b * e.Count})
			}
			divisor := 0
			for _, e := range row {
				for n := max(e.Count, -e.Count); n != 0; {
					divisor, n = n, divisor%n
				}
			}
			for i := range row {
				if row[i].Count /= divisor; max(row[i].Count, -row[i].Count) > tooLarge {
					return 0, false
				}
			}
		}
		if len(row) > 0 {
			pivots[row[len(row)-1].Place] = row
			rank++
		}
		if ctx.Err() != nil {
			return 0, false
		}
	}
	return rank, true
}
