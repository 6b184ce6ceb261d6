package connector

import (
	"context"
	"slices"

	"github.com/whittle-bpm/whittle/bdd"
	"github.com/whittle-bpm/whittle/constraint"
)

// Pools that loop while they talk make one large phase, and a search of all variants at once
// cannot use saturation on it. If there are few variants, it is faster to search each alone.

const (
	largePhase  = 24   // nodes
	fewVariants = 2000 // that differ in the graph
)

// with returns the graph with each of its formulas replaced.
func (g *Graph) with(value func(formula) formula) *Graph {
	wait := func(w *Wait) *Wait {
		if w == nil {
			return nil
		}
		return &Wait{Channels: w.Channels, Free: value(w.Free)}
	}
	parts := func(old []Part) []Part {
		parts := slices.Clone(old)
		for k := range parts {
			parts[k].When = value(parts[k].When)
		}
		return parts
	}
	h := &Graph{Scopes: g.Scopes, AnyStarts: g.AnyStarts, Restless: g.Restless}
	for _, n := range g.Nodes {
		n.AsXOR, n.AsAND = value(n.AsXOR), value(n.AsAND)
		if n.Effects != nil {
			e := *n.Effects
			e.Awaits, e.Clears, e.Receives = parts(e.Awaits), parts(e.Clears), wait(e.Receives)
			n.Effects = &e
		}
		h.Nodes = append(h.Nodes, n)
	}
	for _, a := range g.Arcs {
		a.When, a.Wait = value(a.When), wait(a.Wait)
		h.Arcs = append(h.Arcs, a)
	}
	for _, c := range g.Channels {
		c.When = value(c.When)
		h.Channels = append(h.Channels, c)
	}
	for _, glance := range g.Glances {
		glance.When = value(glance.When)
		h.Glances = append(h.Glances, glance)
	}
	return h
}

// A lookalike is the variants that give one and the same graph.
type lookalike struct {
	graph    *Graph
	variants bdd.Node
}

// lookalikes sorts the well-formed variants by their graphs. It gives up if there are many.
func (s *sets) lookalikes() (all []lookalike, ok bool) {
	for left := s.d.Node(s.Illformed).Not(); left != bdd.False && s.m.Err() == nil; {
		if len(all) == fewVariants {
			return nil, false
		}
		example, facts := s.m.Solution(left), []bdd.Node{left}
		g := s.with(func(f formula) formula {
			if n := s.d.Node(f); s.m.Eval(n, example) {
				facts = append(facts, n)
				return constraint.True
			}
			facts = append(facts, s.d.Node(f).Not())
			return constraint.False
		})
		alike := s.m.All(slices.Compact(slices.Sorted(slices.Values(facts)))...)
		all, left = append(all, lookalike{g, alike}), s.m.And(left, alike.Not())
	}
	return all, true
}

// searchEach returns the sound variants, unless there are too many to search each.
func (s *sets) searchEach(ctx context.Context) (sound bdd.Node, ok bool) {
	all, ok := s.lookalikes()
	for k := 0; k < len(all) && s.err == nil; k++ {
		one := all[k].graph.reduce(nil).newSets(ctx)
		if one.searchAll() == bdd.True {
			sound = s.m.Or(sound, all[k].variants)
		}
		s.err = one.failure()
	}
	return sound, ok
}
