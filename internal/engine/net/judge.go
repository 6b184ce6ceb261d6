package net

import (
	"context"
	"errors"
	"slices"

	"github.com/whittle-bpm/whittle/internal/engine"
	"github.com/whittle-bpm/whittle/internal/graph"
)

// The search lists the states that a case can reach, nearest first. Most faults show in a single
// state: a token that can never move again, or one too many. A livelock shows once all states are
// known, as some from which no end can be reached.

// A Kind is a way in which a run goes wrong.
type Kind uint8

// The kinds of fault.
const (
	Stuck      Kind = iota // a token can never move again
	Overflow               // a place gets a token too many
	Unbounded              // a place can fill without end
	Livelock               // the run goes on but can never end
	Unfinished             // the run ends, but a machine or Accepts objects
)

// A Fault is a run that goes wrong.
type Fault struct {
	Kind    Kind
	Place   int   // where the token lies; -1 for Unfinished
	Stopped []int // for Stuck: the moves that have their tokens, but a machine stops them
	Loop    int   // for Unbounded: the step at which the repeatable part begins
	Run     Run
}

// An Outcome is the verdict on a system.
type Outcome struct {
	Sound  bool
	Faults []Fault
	Dead   []int // the user's nodes that were shown never to fire
}

// Options adjust [System.Judge].
type Options struct {
	MaxStates int
	Reduced   *System // the result of Reduce, if the caller has it
	// Fired, if set, sees acts as they happen. If the outcome has no faults, it has
	// seen each act in every state that its machines can then have.
	Fired func(a Act, machines []int)
}

// afterFirstFault is how many more states are spent on finding further faults.
const afterFirstFault = 20_000

// Judge decides whether completion stays reachable and no move is dead. An error
// means that a limit came first. After a fault it goes on without the tokens at
// fault, to find those faults that do not follow from it.
func (s *System) Judge(ctx context.Context, o Options) (Outcome, error) {
	if o.Reduced == nil {
		o.Reduced = s.Reduce(Rules{})
	}
	j, dead, err := s.search(ctx, o)
	if err != nil {
		return Outcome{}, err
	}
	out := Outcome{Sound: len(j.faults) == 0 && !dead, Faults: j.confirm()}
	if dead {
		out.Dead = j.findDead()
	}
	return out, nil
}

// Sound is [System.Judge] without reduction and without the reasons.
func (s *System) Sound(ctx context.Context, maxStates int) (bool, error) {
	j, dead, err := s.search(ctx, Options{MaxStates: maxStates, Reduced: s})
	return err == nil && len(j.faults) == 0 && !dead, err
}

// search explores the reduced system, and reports whether some need went unmet.
func (s *System) search(ctx context.Context, o Options) (j *judge, dead bool, err error) {
	j = &judge{
		space:    newSpace(ctx, newBoard(o.Reduced), o.MaxStates),
		original: s,
		options:  o,
		fired:    make([]bool, len(o.Reduced.Moves)),
		known:    map[[2]int]bool{},
		lost:     map[int]loss{},
		reach:    map[int][]bool{},
	}
	err = j.explore()
	if err == nil {
		j.findLivelocks()
	} else if len(j.faults) == 0 {
		return nil, false, err
	}
	unmet := func(n Need) bool { return !n.metBy(j.fired) }
	return j, slices.ContainsFunc(o.Reduced.needs(), unmet), nil
}

// metBy reports whether one of the need's moves is among some that fire.
func (n Need) metBy(fires []bool) bool {
	return slices.ContainsFunc(n.Moves, func(i int) bool { return fires[i] })
}

// A judge is the search of one process.
type judge struct {
	*space
	original *System
	whole    *board // of the original; made when needed
	options  Options
	fired    []bool     // by move
	edges    [][2]int32 // from state to state
	ends     []int      // states where the search stopped
	faults   []found
	known    map[[2]int]bool // the faults that were reported, by kind and where they show
	lost     map[int]loss    // by state: the tokens taken away to get there
	reach    map[int][]bool  // by place: the places and moves after it; made when needed
}

// A found is a fault with the state in which it shows.
type found struct {
	Fault
	at int
}

// A loss is tokens that the search took away in order to go on after a fault.
type loss struct {
	place int
	stuck bool // they would never have moved, so the rest of the run is real
}

func (j *judge) explore() error {
	for k, start := range j.Starts {
		j.add(j.start(start), -1, k)
	}
	// Salvaged states wait until all others are done, so that a fault is found by a
	// clean run if there is one.
	type salvage struct {
		state
		parent int
		loss
	}
	var waiting []salvage
	for at := 0; ; at++ {
		for at == len(j.visits) {
			if len(waiting) == 0 {
				return nil
			}
			i, fresh := j.add(waiting[0].state, waiting[0].parent, -1)
			if fresh {
				j.lost[i] = waiting[0].loss
			}
			waiting = waiting[1:]
		}
		if err := j.full(); err != nil {
			return err
		}
		st := j.state(at)
		fault, bad := j.expand(at, st)
		if !bad {
			continue
		}
		j.ends = append(j.ends, at)
		j.report(at, fault)
		ofTokens := fault.Kind == Stuck || fault.Kind == Overflow
		if ofTokens && j.monotone && !j.exhaustive {
			st.marking = j.withoutFault(st.marking, fault)
			waiting = append(waiting, salvage{st, at, loss{fault.Place, fault.Kind == Stuck}})
		}
	}
}

// withoutFault takes the tokens at fault out of the marking that was expanded last.
func (j *judge) withoutFault(marking []Tokens, f Fault) []Tokens {
	if f.Kind == Overflow {
		surplus := Count(marking, f.Place) - 1
		return Add(marking, Tokens{f.Place, -surplus})
	}
	// Nothing in the stubborn set can fire, so all that wait only for it are stuck.
	return slices.DeleteFunc(marking, func(t Tokens) bool {
		return t.Place == f.Place || !j.Places[t.Place].Sink && j.allChosen(j.consumers[t.Place])
	})
}

// expand adds the successors of a state, or says what is wrong with it.
func (j *judge) expand(at int, st state) (Fault, bool) {
	for from, p := range j.pumps(at) {
		return Fault{Kind: Unbounded, Place: p, Loop: from}, true
	}
	if crowded := j.overflow(st.marking); crowded >= 0 {
		return Fault{Kind: Overflow, Place: crowded}, true
	}
	p := j.pending(st.marking)
	j.load(st.marking)
	defer j.unload(st.marking)
	c := choice{draw: -1}
	if p >= 0 || j.Restless {
		c = j.choose(st, p)
	}
	still := c.draw < 0 && len(c.moves) == 0
	if p < 0 && (still || j.accepts(st)) {
		j.ends = append(j.ends, at)
	}
	if p < 0 && still {
		return Fault{Kind: Unfinished, Place: -1}, !j.accepts(st)
	}
	if p >= 0 && (still || j.Strict && len(c.stopped) > 0) {
		return Fault{Kind: Stuck, Place: j.nearestToLack(st, p), Stopped: c.stopped}, true
	}
	for _, i := range c.moves {
		j.fired[i] = true
		if j.options.Fired != nil {
			for _, a := range j.Moves[i].Acts {
				j.options.Fired(a, st.machines)
			}
		}
	}
	j.successors(st, c, func(move int, next state) {
		to, _ := j.add(next, at, move)
		j.edges = append(j.edges, [2]int32{int32(at), int32(to)})
	})
	return Fault{}, false
}

// nearestToLack returns, of the tokens that wait together with the one on p, the one
// next to the first that is missing. At a wide join that is the branch at fault.
func (j *judge) nearestToLack(st state, p int) int {
	if len(j.consumers[p]) != 1 {
		return p
	}
	join := j.consumers[p][0]
	standing, missing := j.standing(join, st.machines)
	if standing != lacksToken {
		return p
	}
	distance := func(q int) int { return abs(j.position[q] - j.position[missing]) }
	for _, t := range j.Moves[join].In {
		q := t.Place
		waits := j.marked(q) && !j.Places[q].Item && len(j.consumers[q]) == 1
		if waits && distance(q) < distance(p) {
			p = q
		}
	}
	return p
}

// losses returns the tokens taken away on the way to a state.
func (j *judge) losses(at int) []loss {
	var losses []loss
	for ; at >= 0 && len(j.lost) > 0; at = int(j.visits[at].parent) {
		if l, ok := j.lost[at]; ok {
			losses = append(losses, l)
		}
	}
	return losses
}

// report keeps a fault unless it is known or follows from an earlier one.
func (j *judge) report(at int, f Fault) {
	key := [2]int{int(f.Kind), f.Place}
	var waitsAt []int
	if f.Kind == Stuck {
		waitsAt = slices.Concat(f.Stopped, j.consumers[f.Place])
	}
	if len(f.Stopped) > 0 {
		key[1] = j.vertex(f.Stopped[0])
	}
	if j.known[key] {
		return
	}
	for _, l := range j.losses(at) {
		if j.followsFrom(l, f, waitsAt) {
			return
		}
	}
	if len(j.faults) == 0 {
		j.limit = min(j.limit, 2*len(j.visits)+afterFirstFault)
	}
	j.known[key] = true
	j.faults = append(j.faults, found{f, at})
}

// followsFrom reports whether a fault may be no more than the result of taking tokens away.
// waitsAt holds the moves at which its token waits.
func (j *judge) followsFrom(l loss, f Fault, waitsAt []int) bool {
	if f.Kind == Unfinished {
		return true
	}
	if !l.stuck {
		return f.Kind == Livelock
	}
	if j.reach[l.place] == nil {
		j.reach[l.place] = j.next.Reach(l.place)
	}
	after := j.reach[l.place]
	if j.Places[f.Place].Item || f.Kind == Livelock && after[f.Place] {
		return true
	}
	return slices.ContainsFunc(waitsAt, func(i int) bool { return after[j.vertex(i)] })
}

// findLivelocks reports the sets of states that can never be left.
func (j *judge) findLivelocks() {
	next := graph.Build(len(j.visits), len(j.edges), func(i int) (int, int) {
		return int(j.edges[i][0]), int(j.edges[i][1])
	})
	ending := next.Reverse().Reach(j.ends...)
	if !slices.Contains(ending, false) {
		return
	}
	component, count := next.Components()
	done := make([]bool, count) // by component: it can be left, or has been reported
	for _, e := range j.edges {
		if component[e[0]] != component[e[1]] {
			done[component[e[0]]] = true
		}
	}
	for at, c := range component {
		if !ending[at] && !done[c] {
			done[c] = true
			j.report(at, Fault{Kind: Livelock, Place: j.circling(at)})
		}
	}
}

// circling returns the place of a token that keeps moving in a state of a livelock.
func (j *judge) circling(at int) int {
	st := j.state(at)
	j.load(st.marking)
	defer j.unload(st.marking)
	place := j.pending(st.marking)
	moves := j.choose(st, place).moves
	if len(moves) == 0 {
		return place
	}
	inputs := j.Moves[moves[0]].inputs()
	return inputs[slices.IndexFunc(inputs, j.marked)]
}

func (j *judge) wholeBoard() *board {
	if j.whole == nil {
		j.whole = newBoard(j.original)
	}
	return j.whole
}

// confirm turns what was found into runs of the original system.
func (j *judge) confirm() []Fault {
	var faults []Fault
	for _, f := range j.faults {
		f.Run = j.run(j.original, f.at)
		switch {
		case f.Kind == Unbounded:
			f.Loop = len(j.run(j.original, f.Loop).Steps)
		case len(f.Stopped) > 0:
			for k, i := range f.Stopped {
				f.Stopped[k] = j.approach(j.original, &f.Run, i)
			}
		case f.Kind != Livelock && f.Kind != Unfinished && len(j.Machines) == 0 && j.Needs == nil:
			unreal := func(l loss) bool { return !l.stuck }
			sure := f.Kind == Stuck && !slices.ContainsFunc(j.losses(f.at), unreal)
			shown := j.wholeBoard().playOut(j.ctx, &f.Fault)
			if !shown && !sure && len(faults) > 0 {
				continue
			}
		}
		same := func(g Fault) bool { return g.Kind == f.Kind && slices.Equal(g.Run.Marking, f.Run.Marking) }
		if len(f.Stopped) > 0 || !slices.ContainsFunc(faults, same) {
			faults = append(faults, f.Fault)
		}
	}
	return faults
}

// playOut extends a faulty run until the harm is plain: a second token in a sink,
// or nothing left to fire. It reports whether it got there.
func (b *board) playOut(ctx context.Context, f *Fault) bool {
	sp := newSpace(ctx, b, afterFirstFault+2*len(b.Moves))
	sp.add(state{marking: f.Run.Marking}, -1, 0)
	downstream := b.next.Reach(f.Place)
	for stack := []int{0}; len(stack) > 0 && sp.full() == nil; {
		at := stack[len(stack)-1]
		stack = stack[:len(stack)-1]
		st := sp.state(at)
		// Of the tokens that the fault concerns, the first is the one to name.
		concerned := slices.DeleteFunc(slices.Clone(st.marking), func(t Tokens) bool { return !downstream[t.Place] })
		place := b.pending(concerned)
		crowded := slices.IndexFunc(concerned, b.crowdsSink)
		var c choice
		if crowded < 0 || f.Kind != Overflow {
			c = b.anyChoice(st)
		}
		if len(c.moves) == 0 && (place >= 0 || crowded >= 0) {
			for _, i := range sp.way(at)[1:] {
				f.Run.fire(b.System, []int{int(sp.visits[i].move)}, nil)
			}
			if f.Kind == Stuck && place >= 0 {
				f.Place = b.firstStuck(st.marking, place)
			} else if f.Kind == Stuck {
				f.Kind, f.Place = Overflow, concerned[crowded].Place
			}
			return true
		}
		// Moves that lead on are tried before those that loop back.
		base := len(stack)
		if len(c.moves) > 0 {
			b.successors(st, c, func(move int, next state) {
				i, fresh := sp.add(next, at, move)
				if fresh && b.goesBack(move) {
					stack = slices.Insert(stack, base, i)
				} else if fresh {
					stack = append(stack, i)
				}
			})
		}
	}
	return false
}

// crowdsSink reports whether some tokens are too many for a case to end with.
func (b *board) crowdsSink(t Tokens) bool {
	return t.Count > 1 && b.Places[t.Place].Sink && !b.Places[t.Place].Item
}

// firstStuck follows a token in a dead marking to the one that it waits for, and so on.
func (b *board) firstStuck(marking []Tokens, place int) int {
	before := b.next.Reverse()
	seen := map[int]bool{}
	for !seen[place] && len(b.consumers[place]) > 0 {
		seen[place] = true
		join := b.consumers[place][0]
		var missing []int
		for _, t := range b.Moves[join].In {
			if Count(marking, t.Place) == 0 {
				missing = append(missing, t.Place)
			}
		}
		feeds := before.ReachAvoiding(b.vertex(join), missing...)
		upstream := slices.DeleteFunc(slices.Clone(marking), func(t Tokens) bool {
			return !feeds[t.Place] || b.position[t.Place] > b.movePosition(join)
		})
		earlier := b.pending(upstream)
		if earlier >= 0 && !seen[earlier] {
			place = earlier
		}
	}
	return place
}

// anyChoice returns a stubborn set around the first move that can fire.
func (b *board) anyChoice(st state) choice {
	b.load(st.marking)
	defer b.unload(st.marking)
	b.epoch++
	first := -1
	for _, t := range st.marking {
		for _, i := range b.consumers[t.Place] {
			if b.chosen[i] == b.epoch || first >= 0 && b.movePosition(i) > b.movePosition(first) {
				continue
			}
			b.chosen[i] = b.epoch
			if standing, _ := b.standing(i, nil); standing == enabled {
				first = i
			}
		}
	}
	if first < 0 {
		return choice{draw: -1}
	}
	return b.stubborn(st, []int{first}, false)
}

// Showing that nodes are dead only adds detail to a verdict, so it gets few states.
const (
	deadBudget = 10 * afterFirstFault
	deadShares = 4 // one search may use a quarter of what is left, so that others get their turn
)

// findDead names the nodes that can never fire. Reduction blurs which of a dead
// move's parts are dead, so each part in doubt is searched for in the original.
func (j *judge) findDead() []int {
	b := j.wholeBoard()
	live := j.firedOriginals()
	dead := make([]bool, len(b.Moves))
	starved := func(i int) bool { return b.starved(i, dead) }
	fires := func(_ int, fires bool, _ []int) bool { return fires }
	var nodes []int
	budget := min(j.limit, deadBudget)
	for _, need := range b.needsInOrder() {
		if need.metBy(live) {
			continue
		}
		goals := slices.DeleteFunc(slices.Clone(need.Moves), starved)
		if len(goals) > 0 {
			sp := newSpace(j.ctx, b, max(1, budget/deadShares))
			at, goal, err := sp.find(goals, fires)
			budget -= len(sp.visits)
			if at >= 0 {
				live[goal] = true
				continue
			}
			if errors.Is(err, engine.ErrTooManyStates) {
				continue
			}
			if err != nil {
				break
			}
		}
		for _, i := range need.Moves {
			dead[i] = true
		}
		nodes = append(nodes, need.Nodes...)
	}
	slices.Sort(nodes)
	return slices.Compact(nodes)
}

// firedOriginals reports, by move of the original, whether it is part of a move that fired.
func (j *judge) firedOriginals() []bool {
	var paths []*Path
	for i, fired := range j.fired {
		if fired {
			paths = append(paths, j.Moves[i].Path)
		}
	}
	live := make([]bool, len(j.original.Moves))
	for _, i := range Moves(paths...) {
		live[i] = true
	}
	return live
}

// needsInOrder returns the needs in reading order, so that what follows a dead move needs no search.
func (b *board) needsInOrder() []Need {
	position := func(n Need) int {
		if len(n.Moves) == 0 {
			return 0
		}
		return b.movePosition(n.Moves[0])
	}
	needs := slices.Clone(b.needs())
	slices.SortStableFunc(needs, func(m, n Need) int { return position(m) - position(n) })
	return needs
}

// starved reports whether move i needs a token that only dead moves could give it.
func (b *board) starved(i int, dead []bool) bool {
	for _, t := range b.Moves[i].In {
		initial := slices.ContainsFunc(b.Starts, func(s Start) bool { return Count(s.Tokens, t.Place) > 0 })
		if !initial && !slices.ContainsFunc(b.producers[t.Place], func(k int) bool { return !dead[k] }) {
			return true
		}
	}
	return false
}
