package session

import (
	"context"
	"slices"

	"github.com/whittle-bpm/whittle/internal/family"
)

// A chain puts the rules and mappings of a conflict in the order in which they take effect,
// from the user's answers on. Each link is a part and the facts that it settles.
type chain struct {
	*Session
	ctx   context.Context
	given []formula
	links []link
	err   error
}

type link struct {
	family.Part
	number  int
	settles []family.Decision
	keeps   []int // of a connector's mapping: the branches that it may leave open, if not all
	blocks  bool  // of a mapping that only blocks: it does
}

// maxLinks bounds the parts that are put in order, each of which takes a question for each fact.
const maxLinks = 12

// newChain orders some parts, which together contradict some decisions.
func (s *Session) newChain(ctx context.Context, parts []int, decisions []family.Decision) ([]link, error) {
	c := &chain{Session: s, ctx: ctx}
	known := map[int]bool{}
	for _, d := range decisions {
		c.given = append(c.given, d.Formula)
		known[d.Fact] = true
	}
	rules := filter(parts, func(i int) bool { return s.Parts[i].Kind == family.Rule })
	mappings := filter(parts, func(i int) bool { return s.Parts[i].Kind == family.Mapping })
	left := slices.Concat(rules, mappings)
	var before []int
	for len(left) > 0 {
		next := link{Part: s.Parts[left[0]], number: left[0]}
		for k := 0; k < len(left) && next.settles == nil && len(parts) <= maxLinks; k++ {
			if settles := c.settled(append(slices.Clip(before), left[k]), known); settles != nil {
				next = link{Part: s.Parts[left[k]], number: left[k], settles: settles}
			}
		}
		for _, d := range next.settles {
			known[d.Fact] = true
		}
		switch r := next.Restriction; {
		case r == nil || len(parts) > maxLinks:
		case family.OnlyBlocks(r):
			next.blocks = !c.can(rules, s.Applies(r).Not())
		default:
			next.keeps = c.kept(next, rules)
		}
		left = slices.DeleteFunc(left, func(i int) bool { return i == next.number })
		before = append(before, next.number)
		c.links = append(c.links, next)
	}
	c.prune(decisions)
	return c.links, c.err
}

func (c *chain) can(parts []int, more ...formula) bool {
	if c.err != nil {
		return false
	}
	var ok bool
	ok, c.err = c.solver.SatisfiableWith(c.ctx, parts, slices.Concat(c.given, more))
	return ok
}

// settled returns the further facts that the last of some parts speaks of and settles.
func (c *chain) settled(parts []int, known map[int]bool) []family.Decision {
	var settles []family.Decision
	last := c.Parts[parts[len(parts)-1]]
	if last.Kind != family.Rule || !c.can(parts) {
		return nil
	}
	for _, i := range c.FactsOf(last) {
		for _, value := range [...]bool{false, true} {
			if d := c.fact(i, value); !known[i] && !c.can(parts, d.Formula.Not()) {
				settles = append(settles, d)
			}
		}
	}
	return settles
}

// kept returns the branches that a mapping may leave open, or nil if that is all or none.
func (c *chain) kept(l link, rules []int) []int {
	point := c.PointAt(l.Node)
	parts := append(slices.Clip(rules), l.number)
	kept := filter(point.Branches, func(i int) bool { return c.can(parts, c.Gate(point, i)) })
	if len(kept) > 0 && len(kept) < len(point.Branches) {
		return kept
	}
	return nil
}

// prune leaves out the facts that no later link speaks of.
func (c *chain) prune(decisions []family.Decision) {
	needed := map[int]bool{}
	for _, d := range decisions {
		needed[d.Fact] = true
	}
	for k, l := range slices.Backward(c.links) {
		if used := filter(l.settles, func(d family.Decision) bool { return needed[d.Fact] }); len(used) > 0 {
			c.links[k].settles = used
		}
		for _, i := range c.FactsOf(l.Part) {
			needed[i] = true
		}
	}
}
