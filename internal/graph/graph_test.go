package graph

import (
	"math/rand/v2"
	"slices"
	"testing"
)

func TestRandomGraphs(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	for range 500 {
		n := 1 + r.IntN(12)
		g := make(Lists, n)
		for range r.IntN(2 * n) {
			v := r.IntN(n)
			g[v] = append(g[v], r.IntN(n))
		}
		component, _ := g.Components()
		position := g.Order([]int{0})
		if len(slices.Compact(slices.Sorted(slices.Values(position)))) != n {
			t.Fatalf("%v: positions %v repeat", g, position)
		}
		for v, d := range g.Dominators([]int{0}) {
			if d > 0 && d < n && g.ReachAvoiding(d, 0)[v] {
				t.Fatalf("%v: %d does not dominate %d", g, d, v)
			}
			for w := range g {
				if mutual := g.Reach(v)[w] && g.Reverse().Reach(v)[w]; mutual != (component[v] == component[w]) {
					t.Fatalf("%v: components %v are wrong for %d and %d", g, component, v, w)
				}
			}
			for _, w := range g[v] {
				if component[v] != component[w] && position[v] > position[w] {
					t.Fatalf("%v: %d comes after its successor %d", g, v, w)
				}
			}
		}
	}
}
