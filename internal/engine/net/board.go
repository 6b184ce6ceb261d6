package net

import (
	"slices"

	"github.com/whittle-bpm/whittle/bdd"
	"github.com/whittle-bpm/whittle/constraint"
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

// outcomes returns the states that acts may take machine k to.
func (b *board) outcomes(k, at int, acts []Act) []int {
	states := []int{at}
	for _, a := range acts {
		if b.Machines[k].Use(a) == Ignores {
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
	var stack []int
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
