package net

import (
	"cmp"
	"slices"

	"github.com/whittle-bpm/whittle/constraint"
)

// Reduction shrinks a net before any search. Each rule looks at one place and the moves around it,
// and puts something smaller there that has the same verdict: two steps in a row become one, and so
// do two branches between the same places. The places that a rule touches are looked at again, until
// no rule applies. A net of nested blocks ends as a single move.

// A Reduction is one application of a rule. Rules have the numbers R1 to R14 of
// the paper on three-dimensional workflow nets.
type Reduction struct {
	Rule   int
	Places []int  // the places removed, or whose arcs are
	Moves  []Move // the moves that it made or changed
	Loop   *Path  // the loop that it took out
	// Net returns all the moves after the step, if called before the next.
	Net func() []Move
}

// Rules adjust [System.Reduce].
type Rules struct {
	// Family is set when moves carry conditions on the variant. The result is then
	// right for each well-formed variant.
	Family *constraint.Builder

	// FreeChoice leaves out the one rule that can cost a net its free choice.
	FreeChoice bool

	// Moves with acts are left alone unless these are set. Advance reports whether
	// the choice among next may be made at once after first. Repeat reports whether
	// a loop may be folded into its exits.
	Advance func(first *Path, next []*Path) bool
	Repeat  func(loop *Path, exits []*Path) bool

	// Record, if set, sees each step.
	Record func(Reduction)
}

// Reduce returns a smaller system with the same verdict: completion stays
// reachable in both or neither, and both or neither have a dead move. Every move
// of the result has a Path. Places keep their numbers. A system with needs of its
// own is not a plain net, and keeps all its moves.
func (s *System) Reduce(rules Rules) *System {
	r := newReducer(s, rules)
	if s.Needs == nil {
		r.run()
	}
	reduced := *s
	reduced.Moves = r.left()
	return &reduced
}

type reducer struct {
	Rules
	system               *System
	moves                []Move // one without a Path is gone
	producers, consumers [][]int
	initial, watched     []bool // by place; an inhibitor watches it
	queue                []int
	queued               []bool
	patient              bool // places at wide moves are put off
	putOff               []int
}

func newReducer(s *System, rules Rules) *reducer {
	n := len(s.Places)
	r := &reducer{
		Rules:   rules,
		system:  s,
		moves:   slices.Clone(s.Moves),
		initial: make([]bool, n),
		watched: make([]bool, n),
		queued:  make([]bool, n),
	}
	paths := make([]Path, len(r.moves))
	for i := range r.moves {
		paths[i] = Path{Move: i, Last: i, Size: 1, shortest: 1}
		r.moves[i].Path = &paths[i]
	}
	r.producers, r.consumers = s.neighbours()
	for _, start := range s.Starts {
		for _, t := range start.Tokens {
			r.initial[t.Place] = true
		}
	}
	return r
}

// neighbours returns, by place, the moves that put tokens there and that take them.
func (s *System) neighbours() (producers, consumers [][]int) {
	side := func(tokens func(*Move) []Tokens) [][]int {
		degree := make([]int32, len(s.Places))
		total := 0
		for i := range s.Moves {
			for _, t := range tokens(&s.Moves[i]) {
				degree[t.Place]++
				total++
			}
		}
		lists := make([][]int, len(s.Places))
		room := make([]int, total) // one allocation for all lists
		for p, d := range degree {
			lists[p] = room[:0:d]
			room = room[d:]
		}
		for i := range s.Moves {
			for _, t := range tokens(&s.Moves[i]) {
				lists[t.Place] = append(lists[t.Place], i)
			}
		}
		return lists
	}
	producers = side(func(m *Move) []Tokens { return m.Out })
	consumers = side(func(m *Move) []Tokens { return m.In })
	return producers, consumers
}

// left returns the moves that are not gone.
func (r *reducer) left() []Move {
	var moves []Move
	for i := range r.moves {
		if r.moves[i].Path != nil {
			moves = append(moves, r.moves[i])
		}
	}
	return moves
}

func (r *reducer) run() {
	r.dropInhibitors()
	for p := range r.system.Places {
		r.touch(p)
	}
	r.drain()
	for r.Family == nil && !r.FreeChoice && r.dropReadArcs() {
		r.drain()
	}
}

// drain applies the rules at each place in the queue, until that is empty.
func (r *reducer) drain() {
	r.patient = r.Record == nil
	for len(r.queue) > 0 {
		p := r.queue[0]
		r.queue = r.queue[1:]
		r.queued[p] = false
		if r.reduceAt(p) {
			r.touch(p)
		}
		if len(r.queue) == 0 && r.putOff != nil {
			r.catchUp()
		}
	}
}

// touch has place p looked at again.
func (r *reducer) touch(p int) {
	if !r.queued[p] && len(r.producers[p])+len(r.consumers[p]) > 0 {
		r.queue = append(r.queue, p)
		r.queued[p] = true
	}
}

// rewire gives move i other arcs. Lists of tokens are shared, so never edited.
func (r *reducer) rewire(i int, in, out []Tokens) {
	relink := func(lists [][]int, old, now []Tokens) {
		for _, t := range old {
			if Count(now, t.Place) == 0 {
				at := slices.Index(lists[t.Place], i)
				lists[t.Place] = slices.Delete(lists[t.Place], at, at+1)
				r.touch(t.Place)
			}
		}
		for _, t := range now {
			if Count(old, t.Place) == 0 {
				lists[t.Place] = append(lists[t.Place], i)
			}
			r.touch(t.Place)
		}
	}
	m := &r.moves[i]
	relink(r.consumers, m.In, in)
	relink(r.producers, m.Out, out)
	m.In, m.Out = in, out
}

func (r *reducer) remove(i int) {
	r.rewire(i, nil, nil)
	r.moves[i].Path = nil
}

func (r *reducer) record(rule int, places []Tokens, moves []int, loop *Path) {
	if r.Record == nil {
		return
	}
	step := Reduction{Rule: rule, Loop: loop, Net: r.left}
	for _, t := range places {
		step.Places = append(step.Places, t.Place)
	}
	for _, i := range moves {
		step.Moves = append(step.Moves, r.moves[i])
	}
	r.Record(step)
}

func (r *reducer) paths(moves []int) []*Path {
	paths := make([]*Path, len(moves))
	for k, i := range moves {
		paths[k] = r.moves[i].Path
	}
	return paths
}

func (r *reducer) acts(i int) bool      { return len(r.moves[i].Acts) > 0 }
func (r *reducer) inhibited(i int) bool { return len(r.moves[i].Inhibitors) > 0 }

// seen reports whether an inhibitor could tell when move i fires.
func (r *reducer) seen(i int) bool {
	watched := func(t Tokens) bool { return r.watched[t.Place] }
	return r.inhibited(i) || slices.ContainsFunc(r.moves[i].In, watched) || slices.ContainsFunc(r.moves[i].Out, watched)
}

// control counts the places of a list that hold control tokens.
func (r *reducer) control(list []Tokens) int {
	n := 0
	for _, t := range list {
		if !r.system.Places[t.Place].Item {
			n++
		}
	}
	return n
}

// cluster reports whether p's consumers all need the same tokens, which no other
// move takes: a free choice. It returns those tokens.
func (r *reducer) cluster(p int) ([]Tokens, bool) {
	moves := r.consumers[p]
	if len(moves) == 0 || r.system.Places[p].Item {
		return nil, false
	}
	in := r.moves[moves[0]].In
	differs := func(u int) bool { return !slices.Equal(r.moves[u].In, in) }
	shared := func(t Tokens) bool { return len(r.consumers[t.Place]) != len(moves) }
	return in, !slices.ContainsFunc(moves, differs) && !slices.ContainsFunc(in, shared)
}

func compareTokens(a, b Tokens) int { return cmp.Or(a.Place-b.Place, a.Count-b.Count) }

// The rules, by their numbers in the paper.
const (
	serialTransitions = iota + 1
	serialPlaces
	parallelTransitions
	parallelPlaces
	overlappedTransitions
	overlappedPlaces
	orSplit
	orJoin
	andSplit
	andJoin
	selfLoopTransition
	selfLoopPlace
	inhibitorArc
	loopCircuit
)

// mergeMoves makes one move of p's consumers that have the same arcs (R3, R5).
func (r *reducer) mergeMoves(p int) (merged bool) {
	if len(r.consumers[p]) < 2 {
		return false
	}
	moves := slices.DeleteFunc(slices.Clone(r.consumers[p]), func(i int) bool {
		return r.moves[i].In[0].Place != p || r.inhibited(i) || r.acts(i) && r.Advance == nil
	})
	compare := func(i, j int) int {
		a, b := &r.moves[i], &r.moves[j]
		return cmp.Or(slices.CompareFunc(a.Out, b.Out, compareTokens), slices.CompareFunc(a.In, b.In, compareTokens))
	}
	slices.SortStableFunc(moves, compare)
	for len(moves) > 1 {
		m := &r.moves[moves[0]]
		twins := 1
		when := []constraint.Formula{m.When}
		for ; twins < len(moves) && compare(moves[0], moves[twins]) == 0; twins++ {
			twin := r.moves[moves[twins]]
			m.Path = join(Either, m.Path, twin.Path)
			m.Acts = slices.Concat(m.Acts, twin.Acts)
			when = append(when, twin.When)
			r.remove(moves[twins])
		}
		if twins > 1 {
			merged = true
			if r.Family != nil {
				m.When = r.Family.Or(when...)
			}
			rule := overlappedTransitions
			if r.control(m.In) == 1 && r.control(m.Out) == 1 {
				rule = parallelTransitions
			}
			r.record(rule, nil, moves[:1], nil)
		}
		moves = moves[twins:]
	}
	return merged
}

// mergePlaces drops the places that always hold the same tokens as p (R4, R6).
func (r *reducer) mergePlaces(p int) bool {
	producers, consumers := r.producers[p], r.consumers[p]
	if len(producers) == 0 || r.initial[p] || r.system.Places[p].Item {
		return false
	}
	candidates := r.moves[producers[0]].Out
	if len(consumers) > 0 && len(r.moves[consumers[0]].In) < len(candidates) {
		candidates = r.moves[consumers[0]].In
	}
	var twins []Tokens
	for _, t := range candidates {
		if t.Place != p && r.mirrors(t.Place, p) {
			twins = append(twins, t)
		}
	}
	if len(twins) == 0 {
		return false
	}
	without := func(list []Tokens) []Tokens {
		return slices.DeleteFunc(slices.Clone(list), func(t Tokens) bool { return Count(twins, t.Place) > 0 })
	}
	moves := slices.Concat(producers, consumers)
	for _, i := range moves {
		r.rewire(i, without(r.moves[i].In), without(r.moves[i].Out))
	}
	rule := overlappedPlaces
	if len(moves) == 2 {
		rule = parallelPlaces
	}
	r.record(rule, twins, moves, nil)
	return true
}

// mirrors reports whether place q is filled and emptied just as p is, and matters in no other way.
func (r *reducer) mirrors(q, p int) bool {
	if len(r.producers[q]) != len(r.producers[p]) || len(r.consumers[q]) != len(r.consumers[p]) {
		return false
	}
	places := r.system.Places
	if r.initial[q] || r.watched[q] || places[q].Item || places[q].Sink != places[p].Sink {
		return false
	}
	givesOther := func(i int) bool { return Count(r.moves[i].Out, p) != Count(r.moves[i].Out, q) }
	takesOther := func(i int) bool { return Count(r.moves[i].In, p) != Count(r.moves[i].In, q) }
	return !slices.ContainsFunc(r.producers[p], givesOther) && !slices.ContainsFunc(r.consumers[p], takesOther)
}

// dropLoop takes out a move that leads straight back to the choice at p: a
// single task (R11), or what is left of a longer circuit (R14).
func (r *reducer) dropLoop(p int) bool {
	at := slices.IndexFunc(r.consumers[p], func(i int) bool { return slices.Equal(r.moves[i].In, r.moves[i].Out) })
	if at < 0 || len(r.consumers[p]) < 2 {
		return false
	}
	_, free := r.cluster(p)
	if !free || slices.ContainsFunc(r.consumers[p], r.inhibited) {
		return false
	}
	i := r.consumers[p][at]
	loop := r.moves[i]
	exits := slices.Delete(slices.Clone(r.consumers[p]), at, at+1)
	plain := func(u int) bool { return !r.acts(u) }
	if r.acts(i) || !slices.ContainsFunc(exits, plain) {
		if r.Repeat == nil || !r.Repeat(loop.Path, r.paths(exits)) {
			return false
		}
		for _, u := range exits {
			m := &r.moves[u]
			m.Path = join(Repeat, loop.Path, m.Path)
			m.Acts = slices.Concat(loop.Acts, m.Acts)
		}
	}
	r.remove(i)
	rule := loopCircuit
	if loop.Path.Kind == Single {
		rule = selfLoopTransition
	}
	r.record(rule, nil, exits, loop.Path)
	return true
}

// advance fuses the moves that fill p with the choice that follows, when each of
// them alone provides exactly what that choice needs (R1, R2, R7, R8, R9).
func (r *reducer) advance(p int) bool {
	if len(r.producers[p]) == 0 || len(r.producers[p]) > 1 && len(r.consumers[p]) > 1 {
		return false
	}
	in, free := r.cluster(p)
	if !free || slices.ContainsFunc(r.consumers[p], r.seen) || !r.provide(r.producers[p], in) {
		return false
	}
	firsts, next := slices.Clone(r.producers[p]), slices.Clone(r.consumers[p])
	if len(next) > 1 && len(r.moves[firsts[0]].Out) > len(in) {
		return false // it would multiply the other branches
	}
	refused := func(i int) bool { return r.Advance == nil || !r.Advance(r.moves[i].Path, r.paths(next)) }
	if slices.ContainsFunc(next, r.acts) && slices.ContainsFunc(firsts, refused) {
		return false
	}
	if len(next) > 1 {
		r.prefix(firsts[0], in, next)
	} else {
		r.suffix(firsts, in, next[0])
	}
	return true
}

// provide reports whether each of some moves gives just these tokens to their places,
// which get none in any other way.
func (r *reducer) provide(moves []int, tokens []Tokens) bool {
	for _, t := range tokens {
		if r.initial[t.Place] || len(r.producers[t.Place]) != len(moves) {
			return false
		}
		for _, i := range moves {
			if Count(r.moves[i].Out, t.Place) != t.Count || Count(r.moves[i].In, t.Place) > 0 {
				return false
			}
		}
	}
	return true
}

// prefix makes move i the beginning of each of the next moves, so that the tokens between go.
func (r *reducer) prefix(i int, between []Tokens, next []int) {
	first := r.moves[i]
	r.remove(i)
	for _, u := range next {
		m := &r.moves[u]
		m.Path = join(Then, first.Path, m.Path)
		m.Acts = slices.Concat(first.Acts, m.Acts)
		m.Inhibitors = first.Inhibitors
		r.rewire(u, first.In, m.Out)
	}
	r.record(orSplit, between, next, nil)
}

// suffix makes move u the end of each of the first moves, so that the tokens between go.
func (r *reducer) suffix(firsts []int, between []Tokens, u int) {
	second := r.moves[u]
	rule := serialPlaces
	switch {
	case len(firsts) > 1:
		rule = orJoin
	case len(r.moves[firsts[0]].Out) == len(between):
		rule = serialTransitions
	case r.control(second.Out) > 1:
		rule = andSplit
	}
	r.remove(u)
	for _, i := range firsts {
		m := &r.moves[i]
		m.Path = join(Then, m.Path, second.Path)
		m.Acts = slices.Concat(m.Acts, second.Acts)
		if len(firsts) == 1 {
			m.When = min(m.When, second.When) // they are equivalent, and the older is the simpler
		}
		r.rewire(i, m.In, exchange(nil, m.Out, between, second.Out))
	}
	r.record(rule, between, firsts, nil)
}

// delay folds the one move that fills p into the joins that wait there, when
// nothing competes for its tokens (R2, R10).
func (r *reducer) delay(p int) bool {
	if len(r.producers[p]) != 1 || len(r.consumers[p]) == 0 || r.initial[p] || r.system.Places[p].Item {
		return false
	}
	i := r.producers[p][0]
	first := r.moves[i]
	next := slices.Clone(r.consumers[p])
	if len(first.Out) != 1 || r.acts(i) || r.seen(i) || len(first.In) == 0 {
		return false
	}
	contested := func(t Tokens) bool { return t.Place == p || len(r.consumers[t.Place]) != 1 }
	mismatched := func(u int) bool {
		return Count(r.moves[u].In, p) != first.Out[0].Count || Count(r.moves[u].Out, p) > 0
	}
	if slices.ContainsFunc(first.In, contested) || slices.ContainsFunc(next, mismatched) {
		return false
	}
	r.remove(i)
	for _, u := range next {
		m := &r.moves[u]
		m.Path = join(Then, first.Path, m.Path)
		r.rewire(u, exchange(nil, m.In, first.Out, first.In), m.Out)
	}
	rule := serialPlaces
	if r.control(first.In) > 1 {
		rule = andJoin
	}
	r.record(rule, first.Out, next, nil)
	return true
}
