package net

import (
	"context"
	"slices"
)

// A fault is found in the reduced system, and often before it has done any visible harm. The user is
// shown a run of the original, which is played on until the harm is plain.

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
