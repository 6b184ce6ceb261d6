package net

import (
	"context"
	"encoding/binary"
	"iter"
	"math"
	"slices"

	"github.com/whittle-bpm/whittle/internal/engine"
)

// A space is the set of states that a search has met, each with the way there.
type space struct {
	*board
	ctx    context.Context
	limit  int
	bytes  int              // in all keys
	index  map[string]int32 // by key
	visits []visit          // by state
	key    []byte           // scratch
}

// A visit is a state, and how the search came to it.
type visit struct {
	key    string // the machines' states, then each marked place's distance from the last and its count
	parent int32  // -1 for a start
	move   int32  // the move from the parent; -1 for none; for a start, its number
	tokens int32  // on all places together
}

// bytesPerState bounds memory along with the number of states.
const bytesPerState = 512

func newSpace(ctx context.Context, b *board, limit int) *space {
	if limit <= 0 {
		limit = engine.DefaultMaxStates
	}
	return &space{board: b, ctx: ctx, limit: limit, index: map[string]int32{}}
}

// full reports why the search must stop, if it must.
func (s *space) full() error {
	tooLarge := s.bytes/bytesPerState > max(s.limit, engine.DefaultMaxStates)
	if len(s.visits) > s.limit || tooLarge {
		return engine.ErrTooManyStates
	}
	return s.ctx.Err()
}

// add returns the number of a state, and whether it is new.
func (s *space) add(st state, parent, move int) (int, bool) {
	key := s.key[:0]
	for _, at := range st.machines {
		key = binary.AppendVarint(key, int64(at))
	}
	last, tokens := 0, 0
	for _, t := range st.marking {
		key = binary.AppendUvarint(key, uint64(t.Place-last))
		key = binary.AppendUvarint(key, uint64(t.Count))
		last = t.Place
		tokens += t.Count
	}
	s.key = key
	if i, ok := s.index[string(key)]; ok {
		return int(i), false
	}
	v := visit{string(key), int32(parent), int32(move), int32(min(tokens, math.MaxInt32))}
	s.index[v.key] = int32(len(s.visits))
	s.visits = append(s.visits, v)
	s.bytes += len(key)
	return len(s.visits) - 1, true
}

// state unpacks the key of state i.
func (s *space) state(i int) state {
	key := []byte(s.visits[i].key)
	st := state{machines: make([]int, len(s.Machines)), marking: make([]Tokens, 0, len(key)/2)}
	for k := range st.machines {
		at, n := binary.Varint(key)
		st.machines[k] = int(at)
		key = key[n:]
	}
	for place := 0; len(key) > 0; {
		step, n := binary.Uvarint(key)
		count, k := binary.Uvarint(key[n:])
		place += int(step)
		key = key[n+k:]
		st.marking = append(st.marking, Tokens{place, int(count)})
	}
	return st
}

// way returns the states from a start to state i.
func (s *space) way(i int) []int {
	var way []int
	for ; i >= 0; i = int(s.visits[i].parent) {
		way = append(way, i)
	}
	slices.Reverse(way)
	return way
}

// longestPump bounds the look back, which would otherwise be quadratic on a long run.
const longestPump = 2000

// maxInhibited ends the look back on a run that keeps filling a place which inhibits.
const maxInhibited = 8

// pumps yields the states on the way to state i that have strictly fewer tokens,
// each with a place that has gained. The moves between can be repeated for ever, so
// that place is unbounded, and no net with such a run is sound.
func (s *space) pumps(i int) iter.Seq2[int, int] {
	return func(yield func(from, place int) bool) {
		v := s.visits[i]
		if !s.pumpable || v.parent < 0 || v.move < 0 || !s.goesBack(int(v.move)) {
			return
		}
		now := s.state(i)
		from, inhibited := i, 0
		for range longestPump {
			from = int(s.visits[from].parent)
			if from < 0 {
				return
			}
			if s.visits[from].tokens >= v.tokens {
				continue
			}
			then := s.state(from)
			if !slices.Equal(then.machines, now.machines) || !covers(now.marking, then.marking) {
				continue
			}
			gained := exchange(nil, now.marking, then.marking, nil)
			if s.inhibits != nil && slices.ContainsFunc(gained, s.mayInhibit) {
				inhibited++
				if inhibited == maxInhibited {
					return
				}
				continue
			}
			at := slices.IndexFunc(gained, s.mustBeBounded)
			if at >= 0 && !yield(from, gained[at].Place) {
				return
			}
		}
	}
}

func (b *board) mayInhibit(t Tokens) bool { return b.inhibits[t.Place] != nil }

// mustBeBounded reports whether tokens may not pile up. Only items in a sink may.
func (b *board) mustBeBounded(t Tokens) bool {
	return !b.Places[t.Place].Item || !b.Places[t.Place].Sink
}

// A Step is one move of a run, with the machines' states around it.
// A negative state is one that no longer or not yet matters.
type Step struct {
	Move          int
	Before, After []int
}

// A Run is a sequence of moves of the original system.
type Run struct {
	Start    int
	Steps    []Step
	Marking  []Tokens // at the end
	Machines []int    // at the end
}

// run returns the way to state i as moves of the original system.
func (s *space) run(original *System, i int) Run {
	way := s.way(i)
	r := Run{Start: int(s.visits[way[0]].move)}
	r.Marking = original.Starts[r.Start].Tokens
	r.Machines = s.state(way[0]).machines
	for _, at := range way[1:] {
		after := r.Machines
		if len(s.Machines) > 0 {
			after = s.state(at).machines
		}
		if move := int(s.visits[at].move); move >= 0 {
			r.fire(original, s.originals(move), s.unretired(move, r.Machines, after))
		}
		r.Machines = after
	}
	return r
}

// unretired returns the machines' states after a move, with the final states that the search forgot.
func (b *board) unretired(move int, before, after []int) []int {
	shown := slices.Clone(after)
	for _, u := range b.uses[move] {
		k := u.machine
		if shown[k] == spent {
			outcomes := b.outcomes(k, before[k], b.Moves[move].Acts)
			shown[k] = outcomes[slices.IndexFunc(outcomes, b.Machines[k].Final)]
		}
	}
	return shown
}

// originals returns the original moves that move i stands for.
func (b *board) originals(i int) []int {
	if path := b.Moves[i].Path; path != nil {
		return path.run(nil)
	}
	return []int{i}
}

func (r *Run) fire(s *System, moves, after []int) {
	for _, i := range moves {
		r.Steps = append(r.Steps, Step{i, r.Machines, after})
		r.Marking = s.Moves[i].fire(nil, r.Marking)
	}
}

// Trace returns the user's nodes that a run fires.
func (s *System) Trace(r Run) []int {
	start := s.Starts[r.Start]
	nodes := slices.Clone(start.Nodes)
	marking := start.Tokens
	for _, step := range r.Steps {
		m := &s.Moves[step.Move]
		if s.Needs == nil { // a net, whose places hide no nodes
			nodes = append(nodes, m.Nodes...)
			continue
		}
		for _, p := range m.inputs() {
			if Count(marking, p) > 0 {
				nodes = append(nodes, s.Places[p].Via...)
			}
		}
		for _, p := range m.Cancels {
			if m.Settles && Count(marking, p) > 0 && Count(m.In, p) == 0 {
				nodes = append(nodes, s.Places[p].Via...)
			}
		}
		nodes = append(nodes, m.Nodes...)
		nodes = append(nodes, m.Then...)
		marking = m.fire(nil, marking)
	}
	for _, t := range r.Marking {
		nodes = append(nodes, s.Places[t.Place].Via...)
	}
	return nodes
}

// find searches for a state where one of the goals has its tokens and accept
// holds. It returns -1 if there is none.
func (s *space) find(goals []int, accept func(goal int, fires bool, machines []int) bool) (at, goal int, err error) {
	for k, start := range s.Starts {
		s.add(s.start(start), -1, k)
	}
	for at := 0; at < len(s.visits); at++ {
		if err := s.full(); err != nil {
			return -1, 0, err
		}
		st := s.state(at)
		if s.Needs != nil && s.overflow(st.marking) >= 0 {
			continue // outside nets, a run ends at its second token
		}
		s.load(st.marking)
		goal := slices.IndexFunc(goals, func(i int) bool {
			standing, _ := s.standing(i, st.machines)
			return (standing == enabled || standing == stopped) && accept(i, standing == enabled, st.machines)
		})
		c := s.stubborn(st, goals, false)
		s.unload(st.marking)
		if goal >= 0 {
			return at, goals[goal], nil
		}
		s.successors(st, c, func(move int, next state) { s.add(next, at, move) })
	}
	return -1, 0, nil
}

// approach extends a run by the plain moves that a reduced move begins with, so
// that it ends right before the move with acts. It returns that move.
func (b *board) approach(original *System, r *Run, move int) int {
	moves := b.originals(move)
	acts := func(i int) bool { return len(original.Moves[i].Acts) > 0 }
	at := max(0, slices.IndexFunc(moves, acts))
	if covers(r.Marking, original.Moves[moves[0]].In) {
		r.fire(original, moves[:at], r.Machines)
	}
	return moves[at]
}

// Find returns a run after which a move with the act has its tokens and accept
// holds, or nil if there is none. accept is told whether the machines let it fire.
func (s *System) Find(
	ctx context.Context, maxStates int, a Act, accept func(fires bool, machines []int) bool,
) (*Run, error) {
	sp := newSpace(ctx, newBoard(s.Reduce(Rules{})), maxStates)
	var goals []int
	for i, m := range sp.Moves {
		if slices.Contains(m.Acts, a) {
			goals = append(goals, i)
		}
	}
	at, goal, err := sp.find(goals, func(_ int, fires bool, machines []int) bool { return accept(fires, machines) })
	if at < 0 {
		return nil, err
	}
	r := sp.run(s, at)
	sp.approach(s, &r, goal)
	return &r, nil
}
