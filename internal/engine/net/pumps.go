package net

import (
	"iter"
	"slices"
)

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
