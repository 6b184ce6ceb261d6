package net

import (
	"slices"

	"github.com/whittle-bpm/whittle/internal/graph"
)

// Two machine states belong to the search, not to the machine.
const (
	unset = -1 // any start state: it is picked when first needed
	spent = -2 // a final state that no move will look at again
)

// A state is a marking and the state of each machine.
type state struct {
	marking  []Tokens
	machines []int
}

// A board is a system with the indexes that a search needs.
type board struct {
	*System
	producers, consumers [][]int
	inhibits             [][]int     // by place: the moves that it can inhibit
	takers               [][]int     // by place: its consumers, and the moves that cancel it
	watchers             [][]int     // by place: the moves that cancel or await it
	joins                [][]int     // by place: the OR-joins that look at it
	next                 graph.Lists // over places, then moves
	position             []int       // the same vertices, in reading order
	uses                 [][]use     // by move
	readers, writers     [][]int     // by machine
	needed               [][]bool    // by machine and place: a token there may yet meet the machine
	monotone             bool        // more tokens never stop a move
	pumpable             bool        // the same, but for tokens on the places that inhibit
	exhaustive           bool
	barred               func(move int) bool // if set: the move cannot fire, whatever else does

	// Scratch for the state at hand.
	tokens []int   // by place: the marking that is loaded
	chosen []int32 // by move: it is in the stubborn set if this equals epoch
	epoch  int32
	stack  []int // room for the moves of that set
}

// A use is a move's dependence on a machine.
type use struct {
	machine int
	writes  bool
}

func newBoard(s *System) *board {
	places := len(s.Places)
	b := &board{
		System:     s,
		monotone:   true,
		pumpable:   true,
		exhaustive: s.Exhaustive,
		tokens:     make([]int, places),
		chosen:     make([]int32, len(s.Moves)),
	}
	b.producers, b.consumers = s.neighbours()
	var edges [][2]int
	for i, m := range s.Moves {
		for _, t := range m.In {
			edges = append(edges, [2]int{t.Place, places + i})
		}
		for _, p := range m.Any {
			edges = append(edges, [2]int{p, places + i})
			b.consumers[p] = append(b.consumers[p], i)
		}
		for _, t := range m.Out {
			edges = append(edges, [2]int{places + i, t.Place})
		}
		for _, inhibitor := range m.Inhibitors {
			b.monotone = false
			if b.inhibits == nil {
				b.inhibits = make([][]int, places)
			}
			for _, t := range inhibitor.Holds {
				b.inhibits[t.Place] = append(b.inhibits[t.Place], i)
			}
		}
		for _, p := range m.Sends {
			edges = append(edges, [2]int{places + i, p})
			b.producers[p] = append(b.producers[p], i)
		}
		if len(m.Any)+len(m.Cancels)+len(m.Awaits)+len(m.Sends) > 0 {
			b.monotone, b.pumpable = false, false
		}
	}
	b.indexWatchers()
	b.next = graph.Build(places+len(s.Moves), len(edges), func(i int) (int, int) { return edges[i][0], edges[i][1] })
	var roots []int
	for _, start := range s.Starts {
		for _, t := range start.Tokens {
			roots = append(roots, t.Place)
		}
	}
	b.position = b.next.Order(roots)
	b.indexMachines()
	return b
}

// vertex returns the number of move i in next and position.
func (b *board) vertex(i int) int { return len(b.Places) + i }

// movePosition returns where move i comes in reading order.
func (b *board) movePosition(i int) int { return b.position[b.vertex(i)] }

func (b *board) indexWatchers() {
	b.takers = b.consumers
	if b.pumpable {
		return
	}
	b.takers = slices.Clone(b.consumers)
	b.watchers = make([][]int, len(b.Places))
	b.joins = make([][]int, len(b.Places))
	for i, m := range b.Moves {
		for _, p := range m.Watches {
			b.joins[p] = append(b.joins[p], i)
		}
		for _, p := range m.Cancels {
			b.takers[p] = append(slices.Clip(b.takers[p]), i)
		}
		for _, p := range slices.Concat(m.Cancels, m.Awaits) {
			b.watchers[p] = append(b.watchers[p], i)
		}
	}
}

func (b *board) indexMachines() {
	b.uses = make([][]use, len(b.Moves))
	if len(b.Machines) == 0 {
		return
	}
	b.readers, b.writers = make([][]int, len(b.Machines)), make([][]int, len(b.Machines))
	back := b.next.Reverse()
	for k, machine := range b.Machines {
		var users []int
		for i, m := range b.Moves {
			most := m.useOf(machine)
			switch most {
			case Ignores:
				continue
			case Reads:
				b.readers[k] = append(b.readers[k], i)
			case Writes:
				b.writers[k] = append(b.writers[k], i)
			}
			b.uses[i] = append(b.uses[i], use{k, most == Writes})
			users = append(users, b.vertex(i))
		}
		b.needed = append(b.needed, back.Reach(users...))
	}
}

// useOf returns the most that the move's acts and conditions ask of a machine.
func (m *Move) useOf(machine Machine) Use {
	most := Ignores
	for _, a := range m.Acts {
		most = max(most, machine.Use(a))
	}
	for _, inhibitor := range m.Inhibitors {
		for _, a := range inhibitor.Condition {
			most = max(most, machine.Use(a))
		}
	}
	return most
}

func (b *board) start(s Start) state {
	machines := make([]int, len(b.Machines))
	for k, machine := range b.Machines {
		machines[k] = unset
		if len(machine.Start()) == 1 {
			machines[k] = machine.Start()[0]
		}
	}
	return state{s.Tokens, machines}
}

// retire forgets final states that no longer matter, so that runs which differ
// only in them meet again.
func (b *board) retire(s state) {
	for k, at := range s.machines {
		if at < 0 || !b.Machines[k].Final(at) {
			continue
		}
		if !slices.ContainsFunc(s.marking, func(t Tokens) bool { return b.needed[k][t.Place] }) {
			s.machines[k] = spent
		}
	}
}

// overflow returns a place with a token too many, or -1.
func (b *board) overflow(marking []Tokens) int {
	for _, t := range marking {
		if t.Count > 1 && b.Places[t.Place].Safe {
			return t.Place
		}
	}
	return -1
}

// pending returns the first marked place that is no sink, or -1.
func (b *board) pending(marking []Tokens) int {
	first := -1
	for _, t := range marking {
		if !b.Places[t.Place].Sink && (first < 0 || b.comesBefore(t.Place, first)) {
			first = t.Place
		}
	}
	return first
}

func (b *board) comesBefore(p, q int) bool {
	if b.Places[p].Outer != b.Places[q].Outer {
		return b.Places[q].Outer
	}
	return b.position[p] < b.position[q]
}

// accepts reports whether a run may end in a state whose tokens all lie in sinks.
func (b *board) accepts(s state) bool {
	for k, at := range s.machines {
		if at >= 0 && !b.Machines[k].Final(at) {
			return false
		}
	}
	return b.Accepts == nil || b.Accepts(s.marking)
}

// goesBack reports whether move i may close a loop.
func (b *board) goesBack(i int) bool {
	return slices.ContainsFunc(b.Moves[i].Out, func(t Tokens) bool { return b.position[t.Place] < b.movePosition(i) })
}
