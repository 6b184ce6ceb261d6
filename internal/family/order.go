package family

import (
	"math"
	"slices"

	"github.com/whittle-bpm/whittle/constraint"
	"github.com/whittle-bpm/whittle/internal/graph"
)

// What may be done with a sender is tied to what may be done with its receiver. A decision
// diagram doubles with each such tie that it must keep in mind, so the two belong side by
// side. This file finds an order of the variables in which few ties cross any one position.

// A layout gives the position of each vertex, and of the variables of each node's mode.
type layout struct{ vertices, modes []int }

// arrange returns the better of two layouts. Pools that mirror each other's choices are
// best read in step, and pools that call one another are best read one by one.
func (f *Family) arrange(g constraint.Graph) layout {
	next := slices.Clone(graph.Lists(g.Next))
	for _, pool := range f.pools() {
		for _, sender := range f.starters(pool) {
			next[sender] = append(slices.Clip(next[sender]), f.paths.Entries[pool])
		}
	}
	oneByOne := f.oneByOne(next.Order(f.lastingPools()))
	for _, c := range f.Outline.Channels {
		next[c.From] = append(slices.Clip(next[c.From]), c.To)
	}
	inStep := f.inStep(next.Order(f.lastingPools()))
	if f.strain(g, oneByOne) < f.strain(g, inStep) {
		return oneByOne
	}
	return inStep
}

// inStep moves each receiver up to its last sender.
func (f *Family) inStep(position []int) layout {
	modes := slices.Clone(position[:len(f.Process.Nodes)])
	for _, v := range graph.Sorted(position) {
		if senders := f.Senders(v); senders != nil {
			modes[v] = min(modes[v], slices.Max(graph.Pick(modes, senders)))
		}
	}
	return layout{position, modes}
}

// oneByOne moves each end of a message flow to the end whose pool begins later.
func (f *Family) oneByOne(position []int) layout {
	o, begins := f.Outline, map[int]int{}
	for scope, entry := range f.paths.Entries {
		begins[o.Scopes[scope].Pool] = position[entry]
	}
	begin := func(v int) int { return begins[o.Nodes[v].Info().Pool] }
	partner := map[int]int{}
	for _, c := range o.Channels {
		switch {
		case begin(c.From) < begin(c.To):
			partner[c.From] = c.To
		case begin(c.To) < begin(c.From):
			partner[c.To] = c.From
		}
	}
	modes := make([]int, len(o.Nodes))
	for v := range modes {
		last := v
		for w, ok := partner[last]; ok; w, ok = partner[last] {
			last = w
		}
		modes[v] = position[last]
	}
	return layout{position, modes}
}

// strain estimates the size of a diagram: each position counts twice for each tie across it.
func (f *Family) strain(g constraint.Graph, l layout) float64 {
	p := new(constraint.Builder).ProcessAlong(g, constraint.Course{Onward: f.paths.Onward, Position: l.vertices})
	opens := make([]int, len(l.vertices))
	tie := func(a, b int) {
		opens[min(a, b)]++
		opens[max(a, b)]--
	}
	needed := map[int][]int{} // by the position of a variable that keeps nodes: where their modes lie
	for _, c := range f.Outline.Channels {
		tie(l.modes[c.From], l.modes[c.To])
		for _, v := range [...]int{c.From, c.To} {
			if p.Kept[v] != constraint.True {
				needed[p.Anchor[v]] = append(needed[p.Anchor[v]], p.Anchor[v], l.modes[v])
			}
		}
	}
	for _, positions := range needed {
		tie(slices.Min(positions), slices.Max(positions))
	}
	strain, across := 0.0, 0
	for _, change := range opens {
		across += change
		strain += math.Ldexp(1, across)
	}
	return strain
}
