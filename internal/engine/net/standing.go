package net

import (
	"slices"

	"github.com/whittle-bpm/whittle/bdd"
	"github.com/whittle-bpm/whittle/constraint"
)

// outcomes returns the states that acts may take machine k to.
func (b *board) outcomes(k, at int, acts []Act) []int {
	states := []int{at}
	for _, a := range acts {
		if b.Machines[k].Use(a) == Ignores {
			continue
		}
		if len(states) == 1 {
			states = b.Machines[k].Next(states[0], a)
			continue
		}
		var next []int
		for _, s := range states {
			next = append(next, b.Machines[k].Next(s, a)...)
		}
		states = next
	}
	return states
}

// A standing says whether a move can fire in the state at hand, or why not.
type standing uint8

const (
	enabled    standing = iota
	lacksToken          // at a place
	inhibited           // by an inhibitor
	awaiting            // a place to be emptied
	undrawn             // a machine is unset
	stopped             // by a machine
)

// standing judges move i; the marking must be loaded. The second result is the
// place, inhibitor or machine in the way.
func (b *board) standing(i int, machines []int) (standing, int) {
	m := &b.Moves[i]
	missing := -1
	for _, t := range m.In {
		if b.tokens[t.Place] < t.Count && (missing < 0 || b.position[t.Place] < b.position[missing]) {
			missing = t.Place
		}
	}
	if missing >= 0 {
		return lacksToken, missing
	}
	if m.Gate != nil && m.Gate(b.marked) == constraint.False {
		return lacksToken, m.Any[0]
	}
	if at := slices.IndexFunc(m.Awaits, b.marked); at >= 0 {
		return awaiting, m.Awaits[at]
	}
	for _, u := range b.uses[i] {
		if machines[u.machine] == unset {
			return undrawn, u.machine
		}
	}
	for k := range m.Inhibitors {
		if b.inhibiting(i, &m.Inhibitors[k], machines) {
			return inhibited, k
		}
	}
	for _, u := range b.uses[i] {
		if len(b.outcomes(u.machine, machines[u.machine], m.Acts)) == 0 {
			return stopped, u.machine
		}
	}
	return enabled, 0
}

// inhibiting reports whether an inhibitor of move i has its tokens, and its condition holds.
func (b *board) inhibiting(i int, inhibitor *Inhibitor, machines []int) bool {
	for _, t := range inhibitor.Holds {
		if b.tokens[t.Place] < t.Count {
			return false
		}
	}
	for _, u := range b.uses[i] {
		if len(b.outcomes(u.machine, machines[u.machine], inhibitor.Condition)) == 0 {
			return false
		}
	}
	return true
}

// firesIn returns the variants in which move i can fire from the loaded marking.
func (b *board) firesIn(d *constraint.Diagram, i int) bdd.Node {
	m := &b.Moves[i]
	if m.Gate == nil {
		return d.Node(m.When)
	}
	return d.Manager.And(d.Node(m.When), d.Node(m.Gate(b.marked)))
}

func (b *board) marked(p int) bool { return b.tokens[p] > 0 }

// load spreads a marking out by place, until unload.
func (b *board) load(marking []Tokens) {
	for _, t := range marking {
		b.tokens[t.Place] = t.Count
	}
}

func (b *board) unload(marking []Tokens) {
	for _, t := range marking {
		b.tokens[t.Place] = 0
	}
}
