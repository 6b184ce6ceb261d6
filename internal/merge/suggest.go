package merge

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/whittle-bpm/whittle/internal/label"
)

// This file finds the steps that were left apart though their labels are much alike.

// A Suggestion is two steps that may be one, though they were not joined.
type Suggestion struct {
	Steps [2]Step `json:"steps"`
	Note  string  `json:"note"`

	likeness float64
}

func (s Suggestion) String() string {
	a, b := s.Steps[0], s.Steps[1]
	return fmt.Sprintf("'%s' of %s and '%s' of %s (%s)", a.name, a.Site, b.name, b.Site, s.Note)
}

// maxCompared bounds the pairs of steps whose labels are compared for suggestions.
const maxCompared = 2_000_000

// suggestions returns for each step the likeliest ones of other sites, the best first.
func (u *union) suggestions(g *label.Glossary) []Suggestion {
	type candidate struct {
		a, b *node
		Suggestion
	}
	var candidates []candidate
	steps := u.steps()
	compared := 0
	for k, b := range steps {
		for _, a := range steps[:k] {
			if a.sites&b.sites != 0 || a.kinds != b.kinds || u.isBanned(a, b) || compared > maxCompared {
				continue
			}
			compared++
			if s := u.suggest(g, a, b); s.likeness >= label.Likely {
				candidates = append(candidates, candidate{a, b, s})
			}
		}
	}
	slices.SortStableFunc(candidates, func(p, q candidate) int { return cmp.Compare(q.likeness, p.likeness) })
	suggestions := []Suggestion{}
	offered := map[*node]set{} // the sites of which a step has been offered one already
	for _, c := range candidates {
		if offered[c.a]&c.b.sites == 0 && offered[c.b]&c.a.sites == 0 {
			offered[c.a] |= c.b.sites
			offered[c.b] |= c.a.sites
			suggestions = append(suggestions, c.Suggestion)
		}
	}
	return suggestions
}

func (u *union) suggest(g *label.Glossary, a, b *node) Suggestion {
	x, y := a.members[0], b.members[0]
	s := Suggestion{likeness: g.Likeness(u.sites[x.site].label(x.v), u.sites[y.site].label(y.v))}
	if s.likeness < label.Likely || u.isMadeUp(x) {
		return Suggestion{}
	}
	s.Steps = [2]Step{u.step(x), u.step(y)}
	switch obstacle := u.obstacle(a, b); {
	case obstacle != "":
		s.Note = "cannot be one: " + obstacle
	case u.tangles(a, b):
		s.Note = "the sites have it in another order, so a match would tangle the model"
	case s.likeness == 1:
		s.Note = "the same label, but in another place"
	default:
		s.Note = fmt.Sprintf("%.0f%% of their words are the same", 100*s.likeness)
	}
	return s
}
