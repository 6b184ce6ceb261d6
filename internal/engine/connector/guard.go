package connector

import (
	"context"

	"github.com/whittle-bpm/whittle/bdd"
	"github.com/whittle-bpm/whittle/constraint"
)

// Guard returns a formula that holds for a well-formed variant of the family
// exactly when it is sound.
func (g *Graph) Guard(ctx context.Context) (formula, error) {
	r := g.reduce(nil)
	if r.trivial() {
		return r.b.And(r.matched...), nil
	}
	s := r.newSets(ctx)
	sound := s.soundVariants()
	if err := s.failure(); err != nil {
		return constraint.False, err
	}
	return r.b.And(append(r.matched, s.d.Formula(sound))...), nil
}

func (s *sets) soundVariants() bdd.Node {
	if len(s.Channels) > 0 && len(s.starts) == 1 && s.Family != nil {
		if sound, ok := s.sweep(); ok {
			return sound
		}
	}
	return s.searchAll()
}

func (s *sets) searchAll() bdd.Node {
	s.explore()
	if s.AnyStarts && len(s.starts) > 1 {
		return s.uses(s.fromGood(), s.order)
	}
	return s.m.And(s.m.Exists(s.faulty, s.all).Not(), s.uses(s.reached, s.order))
}

// uses returns the variants in which each of some links that they have is marked at some time.
func (s *sets) uses(reached bdd.Node, links []*link) bdd.Node {
	used := bdd.True
	for _, l := range links {
		if !l.spare {
			used = s.m.And(used, s.m.Or(s.d.Node(l.when).Not(), s.m.AndExists(reached, s.token(l), s.all)))
		}
	}
	return used
}
