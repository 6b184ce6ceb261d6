package net

import (
	"slices"
)

// Branches that run side by side can interleave in very many ways, nearly all to the same effect. So a
// search does not try every move that can fire. It starts from the takers of one token, and adds what
// could get in their way or is needed to let them fire, and so on. Whatever lies outside that
// stubborn set can as well fire later.

// A choice is what a search tries from a state.
type choice struct {
	moves   []int // those that can fire
	stopped []int // those that have their tokens, but a machine stops them
	draw    int   // a machine to pick a start state for instead, or -1
}

// stubborn closes a set of moves so that nothing outside it can enable or disable
// anything inside (Valmari). Trying only these keeps every dead end, and every
// way to fire one of the seeds.
func (b *board) stubborn(s state, seeds []int, strict bool) choice {
	c := choice{draw: -1}
	b.epoch++
	stack := b.stack[:0]
	add := func(moves []int) {
		for _, i := range moves {
			if b.chosen[i] != b.epoch && (b.barred == nil || !b.barred(i)) {
				stack = append(stack, i)
			}
			b.chosen[i] = b.epoch
		}
	}
	add(seeds)
	if b.exhaustive {
		for _, t := range s.marking {
			add(b.consumers[t.Place])
		}
	}
	for at := 0; at < len(stack); at++ {
		i := stack[at]
		m := &b.Moves[i]
		standing, why := b.standing(i, s.machines)
		if m.Gate != nil && !b.exhaustive {
			b.addSeen(m, add)
		}
		switch standing {
		case lacksToken:
			if !b.exhaustive {
				add(b.producers[why])
			}
			continue
		case awaiting:
			// Any one token in the way will do, and one that is covered already costs nothing.
			covered := func(p int) bool { return b.marked(p) && b.allChosen(b.takers[p]) }
			if !slices.ContainsFunc(m.Awaits, covered) {
				add(b.takers[why])
			}
			continue
		case undrawn:
			return choice{draw: why}
		case inhibited:
			for _, t := range m.Inhibitors[why].Holds {
				add(b.takers[t.Place])
			}
		case stopped:
			c.stopped = append(c.stopped, i)
		case enabled:
			c.moves = append(c.moves, i)
		}
		for _, u := range b.uses[i] {
			add(b.writers[u.machine])
			if u.writes && standing == enabled {
				add(b.readers[u.machine])
			}
		}
		if standing != enabled && !strict {
			continue
		}
		for _, t := range m.In {
			add(b.takers[t.Place])
		}
		if b.watchers != nil {
			b.addRivals(m, add)
		}
		for _, inhibitor := range m.Inhibitors {
			for _, t := range inhibitor.Holds {
				add(b.producers[t.Place])
			}
		}
		for _, t := range m.Out {
			if b.inhibits != nil {
				add(b.inhibits[t.Place])
			}
		}
	}
	b.stack = stack
	return c
}

// allChosen reports whether some moves all belong to the latest stubborn set.
func (b *board) allChosen(moves []int) bool {
	return !slices.ContainsFunc(moves, func(i int) bool { return b.chosen[i] != b.epoch })
}

// addSeen adds the moves that can change whether an OR-join fires.
func (b *board) addSeen(m *Move, add func(moves []int)) {
	if !slices.ContainsFunc(m.Any, b.marked) {
		for _, p := range m.Any {
			add(b.producers[p])
		}
		return
	}
	for _, p := range m.Watches {
		add(b.producers[p])
		add(b.takers[p])
	}
}

// addRivals adds the moves whose order with m matters because one of the two cancels,
// awaits or looks at a place, or because a channel may be full.
func (b *board) addRivals(m *Move, add func(moves []int)) {
	for _, p := range slices.Concat(m.inputs(), m.Cancels) {
		add(b.joins[p])
	}
	for _, p := range m.Cancels {
		add(b.consumers[p])
		add(b.producers[p])
	}
	for _, p := range m.Awaits {
		add(b.producers[p])
	}
	for _, t := range m.Out {
		add(b.watchers[t.Place])
		add(b.joins[t.Place])
	}
	for _, t := range m.In {
		if b.Places[t.Place].Channel {
			add(b.producers[t.Place])
		}
	}
	for _, p := range m.Sends {
		if b.tokens[p] == MaxMessages {
			add(b.consumers[p])
		}
	}
}

// choose returns what to try in order to move the token on a place. The seeds are
// all the takers of a marked place, so in any variant an empty choice means that the
// token is stuck for good. Without a place, it returns all that can still happen.
func (b *board) choose(s state, place int) choice {
	if place < 0 {
		return b.stubborn(s, nil, b.Strict)
	}
	c := b.stubborn(s, b.takers[place], b.Strict)
	if len(c.moves) <= 1 || b.exhaustive {
		return c
	}
	// The token may only be waiting for another, whose own set is smaller.
	in := b.Moves[c.moves[len(c.moves)-1]].In
	if len(in) == 0 || in[0].Place == place || b.Places[in[0].Place].Sink {
		return c
	}
	other := b.stubborn(s, b.takers[in[0].Place], b.Strict)
	if other.draw >= 0 || len(other.moves) < len(c.moves) {
		return other
	}
	return c
}

// successors visits the states that a choice leads to; move is -1 for a draw.
// The state passed to visit is reused.
func (b *board) successors(s state, c choice, visit func(move int, next state)) {
	next := state{machines: make([]int, len(s.machines))}
	if c.draw >= 0 {
		for _, at := range b.Machines[c.draw].Start() {
			copy(next.machines, s.machines)
			next.marking = s.marking
			next.machines[c.draw] = at
			visit(-1, next)
		}
		return
	}
	machines := slices.Clone(s.machines)
	for _, i := range c.moves {
		next.marking = b.Moves[i].fire(next.marking[:0], s.marking)
		// combine tries each outcome of the first machine with all outcomes of the others.
		var combine func(uses []use)
		combine = func(uses []use) {
			if len(uses) == 0 {
				copy(next.machines, machines)
				b.retire(next)
				visit(i, next)
				return
			}
			k := uses[0].machine
			for _, at := range b.outcomes(k, s.machines[k], b.Moves[i].Acts) {
				machines[k] = at
				combine(uses[1:])
			}
			machines[k] = s.machines[k]
		}
		combine(b.uses[i])
	}
}
