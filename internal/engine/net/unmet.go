package net

import (
	"slices"

	"github.com/whittle-bpm/whittle/constraint"
)

// A variant is also unsound if something in it never fires. No run leads to that fault, so its lesson
// is of another kind: a variant with that need must have a move or a start that this one lacks.

// findUnmet looks for what never fires. It could only in a variant that has some further move.
func (t *trial) findUnmet() {
	t.demand(t.fired, slices.Concat(t.shut...))
}

// findStarved looks for what could not fire even if no token were ever used up. That needs
// no search, which with inhibitors may have no end.
func (t *trial) findStarved() {
	fed := make([]bool, len(t.Places))
	fires := make([]bool, len(t.Moves))
	var further []constraint.Formula
	var queue []int
	feed := func(p int) {
		if !fed[p] {
			fed[p] = true
			queue = append(queue, t.consumers[p]...)
		}
	}
	for i, m := range t.Moves {
		if len(m.In) == 0 {
			queue = append(queue, i)
		}
	}
	for _, start := range t.Starts {
		if !t.variant.Holds(start.When) {
			continue
		}
		for _, tokens := range start.Tokens {
			feed(tokens.Place)
		}
	}
	for ; len(queue) > 0; queue = queue[1:] {
		m := &t.Moves[queue[0]]
		switch {
		case fires[queue[0]] || slices.ContainsFunc(m.In, func(in Tokens) bool { return !fed[in.Place] }):
		case !t.variant.Holds(m.When):
			further = append(further, m.When)
		default:
			fires[queue[0]] = true
			for _, out := range m.Out {
				feed(out.Place)
			}
			for _, channel := range m.Sends {
				feed(channel)
			}
		}
	}
	t.demand(fires, further)
}

// demand learns that a need which the moves that fire do not meet takes a further move or start.
func (t *trial) demand(fires []bool, further []constraint.Formula) {
	for _, start := range t.Starts {
		if !t.variant.Holds(start.When) {
			further = append(further, start.When)
		}
	}
	for _, need := range t.needs() {
		if !need.metBy(fires) && t.variant.Holds(need.When) {
			t.lessons = append(t.lessons, t.b.Implies(need.When, t.someOf(further)))
		}
	}
}
