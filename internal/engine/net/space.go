package net

import (
	"context"
	"encoding/binary"
	"iter"
	"slices"

	"github.com/whittle-bpm/whittle/internal/engine"
)

// A space is the set of states that a search has met, each with the way there.
type space struct {
	*board
	ctx    context.Context
	limit  int
	bytes  int
	index  map[string]int32
	visits []visit
	key    []byte
}

type visit struct {
	key    string
	parent int32 // -1 for a start
	move   int32 // the move from the parent; -1 for none; for a start, its number
	tokens int32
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
	if len(s.visits) > s.limit || s.bytes/bytesPerState > max(s.limit, engine.DefaultMaxStates) {
		return engine.ErrTooManyStates
	}
	return s.ctx.Err()
}

// add returns the number of a state, and whether it is new.
func (s *space) add(st state, parent, move int) (int, bool) {
	key, last, tokens := s.key[:0], 0, 0
	for _, at := range st.machines {
		key = binary.AppendVarint(key, int64(at))
	}
	for _, t := range st.marking {
		key = binary.AppendUvarint(binary.AppendUvarint(key, uint64(t.Place-last)), uint64(t.Count))
		last, tokens = t.Place, tokens+t.Count
	}
	s.key = key
	if i, ok := s.index[string(key)]; ok {
		return int(i), false
	}
	v := visit{string(key), int32(parent), int32(move), int32(min(tokens, 1<<31-1))}
	s.index[v.key] = int32(len(s.visits))
	s.visits, s.bytes = append(s.visits, v), s.bytes+len(key)
	return len(s.visits) - 1, true
}

func (s *space) state(i int) state {
	key := []byte(s.visits[i].key)
	st := state{machines: make([]int, len(s.Machines)), marking: make([]Tokens, 0, len(key)/2)}
	for k := range st.machines {
		at, n := binary.Varint(key)
		st.machines[k], key = int(at), key[n:]
	}
	for place := 0; len(key) > 0; {
		step, n := binary.Uvarint(key)
		count, k := binary.Uvarint(key[n:])
		place, key = place+int(step), key[n+k:]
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
		now, inhibited := s.state(i), 0
		for from, steps := int(v.parent), 0; from >= 0 && steps < longestPump; from, steps = int(s.visits[from].parent), steps+1 {
			if s.visits[from].tokens >= v.tokens {
				continue
			}
			then := s.state(from)
			if !slices.Equal(then.machines, now.machines) || !covers(now.marking, then.marking) {
				continue
			}
			gained := exchange(nil, now.marking, then.marking, nil)
			if s.inhibits != nil && slices.ContainsFunc(gained, func(t Tokens) bool { return s.inhibits[t.Place] != nil }) {
				if inhibited++; inhibited == maxInhibited {
					return
				}
				continue
			}
			at := slices.IndexFunc(gained, func(t Tokens) bool { return !s.Places[t.Place].Item || !s.Places[t.Place].Sink })
			if at >= 0 && !yield(from, gained[at].Place) {
				return
			}
		}
	}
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
	r.Marking, r.Machines = original.Starts[r.Start].Tokens, s.state(way[0]).machines
	for _, at := range way[1:] {
		after := r.Machines
		if len(s.Machines) > 0 {
			after = s.state(at).machines
		}
		if move := int(s.visits[at].move); move >= 0 {
			shown := slices.Clone(after)
			for _, u := range s.uses[move] {
				if k := u.machine; shown[k] == spent {
					outcomes := s.outcomes(k, r.Machines[k], s.Moves[move].Acts)
					shown[k] = outcomes[slices.IndexFunc(outcomes, s.Machines[k].Final)]
				}
			}
			r.fire(original, s.originals(move), shown)
		}
		r.Machines = after
	}
	return r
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
		r.Steps, r.Marking = append(r.Steps, Step{i, r.Machines, after}), s.Moves[i].fire(nil, r.Marking)
	}
}

// Trace returns the user's nodes that a run fires.
func (s *System) Trace(r Run) []int {
	start := s.Starts[r.Start]
	nodes, marking := slices.Clone(start.Nodes), start.Tokens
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
		nodes = append(append(nodes, m.Nodes...), m.Then...)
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
	at := max(0, slices.IndexFunc(moves, func(i int) bool { return len(original.Moves[i].Acts) > 0 }))
	if covers(r.Marking, original.Moves[moves[0]].In) {
		r.fire(original, moves[:at], r.Machines)
	}
	return moves[at]
}

// Find returns a run after which a move with the act has its tokens and accept
// holds, or nil if there is none. accept is told whether the machines let it fire.
func (s *System) Find(ctx context.Context, maxStates int, a Act, accept func(fires bool, machines []int) bool) (*Run, error) {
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
