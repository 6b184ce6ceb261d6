// Package net plays the token game of a process: places hold tokens, moves take
// and put them, and small state machines run beside them for roles, data and
// object lifecycles.
//
// The words are those of Petri nets. A marking says how many tokens lie on each place. A move
// can fire when the tokens that it takes are there. A sink is a place that no move empties, and a
// case is complete when all its tokens lie in sinks. A process is sound if a case can always
// still complete, and every move fires in some run.
//
// A [System] is first shrunk by [System.Reduce]. What is left is searched with
// stubborn sets, which follow one of several independent branches at a time:
// [System.Judge] for one process, [System.Guard] for all its variants at once.
package net

import (
	"slices"

	"github.com/whittle-bpm/whittle/constraint"
)

// MaxMessages is how many messages can wait in a channel.
const MaxMessages = 3

// Tokens is a number of tokens on one place.
type Tokens struct{ Place, Count int }

// A Place holds tokens.
type Place struct {
	Sink bool  // tokens may stay here at the end
	Item bool  // it holds items, not the control token
	Safe bool  // a second token here proves a fault
	Via  []int // the user's nodes that a token passes while it lies here

	Channel bool // it holds messages
	Outer   bool // its token waits for others, so it is the last to be blamed
}

// An Act is what a move asks of the machines: a task or a condition.
type Act struct {
	ID      int  // a task's node, or a number past the nodes for a condition
	Skipped bool // the task runs hidden
}

// An Inhibitor stops a move while all its tokens are there and its condition, if
// it has one, holds.
type Inhibitor struct {
	Holds     []Tokens
	Condition []Act
}

// A Move is a transition.
type Move struct {
	In, Out    []Tokens // sorted by place
	Inhibitors []Inhibitor
	Acts       []Act
	When       constraint.Formula // the variants that have it
	Nodes      []int              // the user's nodes that it fires

	// An OR-join takes whichever of Any are marked, in the variants that Gate
	// returns. Cancels are emptied too.
	Any     []int
	Gate    func(marked func(place int) bool) constraint.Formula
	Watches []int // the places that Gate looks at
	Cancels []int

	Awaits  []int // places that must be empty
	Settles bool  // the tokens that it cancels have come to rest first
	Sends   []int // channels, which each get a message if they have room
	Then    []int // the user's nodes that follow at once

	Path *Path // after a reduction: the moves that it stands for
}

// A Need says that one of some moves must be able to fire, or its nodes are dead.
type Need struct {
	When  constraint.Formula
	Moves []int
	Nodes []int
}

// A Start is an initial marking.
type Start struct {
	Tokens []Tokens
	When   constraint.Formula
	Nodes  []int
}

// A Use says how an act depends on a machine.
type Use uint8

// The uses.
const (
	Ignores Use = iota
	Reads
	Writes
)

// A Machine is one independent part of a perspective, such as one object's
// lifecycle. It numbers its own states, from 0.
type Machine interface {
	// Start returns the states that it may start in.
	Start() []int
	Use(Act) Use
	// Next returns the states that an act may lead to; none if it cannot happen.
	Next(state int, a Act) []int
	// Final reports whether a run may end in the state.
	Final(state int) bool
}

// A System is a net with machines.
type System struct {
	Places   []Place
	Moves    []Move
	Starts   []Start
	Machines []Machine
	Needs    []Need // nil: every move must be able to fire

	// Accepts, if set, is a further condition on the last marking of a run.
	Accepts func(marking []Tokens) bool
	// Strict makes it a fault for the machines to stop a move that has its tokens.
	Strict bool
	// Exhaustive turns stubborn sets off, for systems where a second token is a
	// fault even if it would do no further harm.
	Exhaustive bool
	// Restless says that moves may follow a complete marking. It needs Exhaustive.
	Restless bool
}

// An Arc joins a place and a transition of a net, by node number.
type Arc struct {
	From, To, Weight int
	Inhibitor        bool
}

// System returns the token game of the net, with one token on source. Places keep their
// node numbers; the numbers of transitions are unused places.
func (n *Net) System(source int) *System {
	isPlace, arcs := n.IsPlace, n.Arcs
	s := &System{Places: make([]Place, len(isPlace))}
	s.Starts = []Start{{Tokens: []Tokens{{source, 1}}, When: constraint.True}}
	degree := make([]struct{ in, out int }, len(isPlace))
	for _, a := range arcs {
		if !a.Inhibitor {
			degree[a.To].in++
			degree[a.From].out++
		}
	}
	moveOf := make([]int, len(isPlace))
	// The lists of all moves are cut from these two, which saves three allocations for each.
	nodes := make([]int, len(isPlace))
	room := make([]Tokens, len(arcs))
	s.Moves = make([]Move, 0, len(isPlace)/2+1)
	for v, place := range isPlace {
		in, out := degree[v].in, degree[v].out
		if place {
			s.Places[v] = Place{Sink: out == 0, Safe: out == 0}
			continue
		}
		moveOf[v] = len(s.Moves)
		nodes[v] = v
		s.Moves = append(s.Moves, Move{
			In:    room[:0:in],
			Out:   room[in : in : in+out],
			When:  constraint.True,
			Nodes: nodes[v : v+1 : v+1],
		})
		room = room[in+out:]
	}
	for _, a := range arcs {
		switch {
		case a.Inhibitor:
			m := &s.Moves[moveOf[a.To]]
			m.Inhibitors = append(m.Inhibitors, Inhibitor{Holds: []Tokens{{a.From, a.Weight}}})
		case isPlace[a.From]:
			m := &s.Moves[moveOf[a.To]]
			m.In = Add(m.In, Tokens{a.From, a.Weight})
		default:
			m := &s.Moves[moveOf[a.From]]
			m.Out = Add(m.Out, Tokens{a.To, a.Weight})
		}
	}
	return s
}

func find(list []Tokens, place int) (int, bool) {
	return slices.BinarySearchFunc(list, place, func(t Tokens, place int) int { return t.Place - place })
}

// Add adds tokens to a sorted list, in place.
func Add(list []Tokens, t Tokens) []Tokens {
	i, found := find(list, t.Place)
	if !found {
		return slices.Insert(list, i, t)
	}
	list[i].Count += t.Count
	if list[i].Count == 0 {
		return slices.Delete(list, i, i+1)
	}
	return list
}

// Count returns the tokens that a sorted list has on a place.
func Count(list []Tokens, place int) int {
	if i, found := find(list, place); found {
		return list[i].Count
	}
	return 0
}

// covers reports whether a has at least the tokens of b.
func covers(a, b []Tokens) bool {
	return !slices.ContainsFunc(b, func(t Tokens) bool { return Count(a, t.Place) < t.Count })
}

// exchange appends marking - in + out to result. All lists are sorted.
func exchange(result, marking, in, out []Tokens) []Tokens {
	for _, t := range marking {
		for len(out) > 0 && out[0].Place < t.Place {
			result = append(result, out[0])
			out = out[1:]
		}
		if len(out) > 0 && out[0].Place == t.Place {
			t.Count += out[0].Count
			out = out[1:]
		}
		if len(in) > 0 && in[0].Place == t.Place {
			t.Count -= in[0].Count
			in = in[1:]
		}
		if t.Count > 0 {
			result = append(result, t)
		}
	}
	return append(result, out...)
}

// fire appends the marking after the move to result.
func (m *Move) fire(result, marking []Tokens) []Tokens {
	if len(m.Any)+len(m.Cancels)+len(m.Sends) == 0 {
		return exchange(result, marking, m.In, m.Out)
	}
	left := slices.DeleteFunc(exchange(nil, marking, m.In, nil), func(t Tokens) bool {
		return slices.Contains(m.Any, t.Place) || slices.Contains(m.Cancels, t.Place)
	})
	result = exchange(result, left, nil, m.Out)
	for _, channel := range m.Sends {
		if Count(result, channel) < MaxMessages {
			result = Add(result, Tokens{channel, 1})
		}
	}
	return result
}

// needs returns the system's needs, spelled out.
func (s *System) needs() []Need {
	if s.Needs != nil {
		return s.Needs
	}
	needs := make([]Need, len(s.Moves))
	for i, m := range s.Moves {
		needs[i] = Need{m.When, []int{i}, m.Nodes}
	}
	return needs
}

// wordBits is how many places one word of a row stands for.
const wordBits = 64

// pairs is a set of unordered pairs of places.
type pairs struct {
	rows  [][]uint64 // by place: a bit for each place; nil while it is in no pair
	grown bool
}

func (c *pairs) has(p, q int) bool {
	return c.rows[p] != nil && c.rows[p][q/wordBits]&bit(q) != 0
}

// bit returns the bit of a place within its word.
func bit(place int) uint64 { return 1 << (place % wordBits) }

func (c *pairs) add(p, q int) {
	if !c.has(p, q) {
		c.grown = true
		c.set(p, q)
		c.set(q, p)
	}
}

func (c *pairs) set(p, q int) {
	if c.rows[p] == nil {
		c.rows[p] = make([]uint64, (len(c.rows)+wordBits-1)/wordBits)
	}
	c.rows[p][q/wordBits] |= bit(q)
}

// addAmong pairs tokens that appear at the same moment.
func (c *pairs) addAmong(list []Tokens) {
	for i, t := range list {
		for _, u := range list[i:] {
			if t != u || t.Count > 1 {
				c.add(t.Place, u.Place)
			}
		}
	}
}

// passOn pairs the outputs of a move with each place that is paired with all its inputs.
func (c *pairs) passOn(m *Move) {
	inputs := m.inputs()
	if len(inputs) == 0 {
		return
	}
	row := c.rows[inputs[0]]
	for word := range row {
		if row[word] == 0 {
			continue
		}
		for q := word * wordBits; q < (word+1)*wordBits; q++ {
			if slices.ContainsFunc(inputs, func(p int) bool { return !c.has(p, q) }) {
				continue
			}
			for _, t := range m.Out {
				c.add(t.Place, q)
			}
		}
	}
}

// Concurrency returns a test of whether two places may hold a token each at the
// same time (Kovalyov and Esparza). On nets it errs only towards true.
func (s *System) Concurrency() func(p, q int) bool {
	c := &pairs{rows: make([][]uint64, len(s.Places))}
	for _, start := range s.Starts {
		c.addAmong(start.Tokens)
	}
	for _, m := range s.Moves {
		c.addAmong(m.Out)
	}
	for c.grown {
		c.grown = false
		for i := range s.Moves {
			c.passOn(&s.Moves[i])
		}
	}
	return c.has
}

// inputs returns the places from which the move may take a token.
func (m *Move) inputs() []int {
	places := slices.Clone(m.Any)
	for _, t := range m.In {
		places = append(places, t.Place)
	}
	return places
}

// Beside reports whether two moves may have their tokens at the same time, apart
// from each other, given the system's [System.Concurrency].
func (m *Move) Beside(other *Move, concurrent func(p, q int) bool) bool {
	for _, p := range m.inputs() {
		if slices.ContainsFunc(other.inputs(), func(q int) bool { return !concurrent(p, q) }) {
			return false
		}
	}
	return true
}
