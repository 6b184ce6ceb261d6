package testkit

import (
	"slices"
)

// A Space is every state that can be reached, found by trying everything.
type Space[S comparable] struct {
	States    []S
	Completes map[S]bool
}

// Explore builds a state space. It gives up, and returns false, at a state for
// which step does.
func Explore[S comparable](starts []S, step func(s S, to func(S)) bool, final func(S) bool) (Space[S], bool) {
	space := Space[S]{States: slices.Clone(starts), Completes: map[S]bool{}}
	before := map[S][]S{}
	for _, s := range starts {
		before[s] = nil
	}
	var done []S
	complete := func(s S) {
		space.Completes[s] = true
		done = append(done, s)
	}
	for i := 0; i < len(space.States); i++ {
		s := space.States[i]
		if final(s) {
			complete(s)
		}
		goOn := step(s, func(next S) {
			if _, seen := before[next]; !seen {
				space.States = append(space.States, next)
			}
			before[next] = append(before[next], s)
		})
		if !goOn {
			return space, false
		}
	}
	// Whatever leads to a state that can complete, can complete.
	for ; len(done) > 0; done = done[1:] {
		for _, s := range before[done[0]] {
			if !space.Completes[s] {
				complete(s)
			}
		}
	}
	return space, true
}

// AlwaysCompletes reports whether completion stays reachable.
func (s Space[S]) AlwaysCompletes() bool { return len(s.Completes) == len(s.States) }
