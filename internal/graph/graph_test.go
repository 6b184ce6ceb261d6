package graph

import (
	"fmt"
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

func randomGraph(r *rand.Rand) Lists {
	g := make(Lists, 1+r.IntN(10))
	for range r.IntN(3 * len(g)) {
		v := r.IntN(len(g))
		g[v] = append(g[v], r.IntN(len(g)))
	}
	return g
}

func TestBuildKeepsTheOrderOfEdgesAndDropsLooseOnes(t *testing.T) {
	edges := [][2]int{{0, 2}, {-1, 0}, {2, 1}, {0, 1}, {1, -1}}
	g := Build(3, len(edges), func(i int) (int, int) { return edges[i][0], edges[i][1] })
	g[0] = append(g[0], 0) // the lists share their memory, but not their room
	if got := fmt.Sprint(g, g.Reverse()); got != "[[2 1 0] [] [1]] [[0] [0 2] [0]]" {
		t.Error(got)
	}
}

func TestTheDominatorIsTheLastVertexOnEveryPath(t *testing.T) {
	r := rand.New(rand.NewPCG(2, 2))
	for range 1000 {
		g := randomGraph(r)
		if slices.Contains(g.Reach(0), false) {
			continue
		}
		dominates := func(d, v int) bool { return d != v && (d == 0 || !g.ReachAvoiding(d, 0)[v]) }
		for v, got := range g.Dominators([]int{0}) {
			want := len(g)
			for d := range g {
				if dominates(d, v) && (want == len(g) || dominates(want, d)) {
					want = d
				}
			}
			if got != want {
				t.Fatalf("%v: the dominator of %d is %d, not %d", g, v, want, got)
			}
		}
	}
}

func TestDeriveAgainstRepeatingUntilNothingChanges(t *testing.T) {
	r := rand.New(rand.NewPCG(3, 2))
	for range 500 {
		g := randomGraph(r)
		unusable := r.IntN(2 * len(g))
		needsAll := func(v int) bool { return v%2 == 1 }
		usable := func(v int) bool { return v != unusable }
		want := make([]bool, len(g))
		for range g {
			for v, pred := range g.Reverse() {
				marks := Pick(want, pred)
				follows := slices.Contains(marks, true) && !(needsAll(v) && slices.Contains(marks, false))
				want[v] = usable(v) && (v == 0 || follows)
			}
		}
		if got := g.Derive([]int{0}, needsAll, usable); !slices.Equal(got, want) {
			t.Fatalf("%v without %d: %v, want %v", g, unusable, got, want)
		}
	}
}

func TestReadingOrder(t *testing.T) {
	for name, c := range map[string]struct {
		g           Lists
		roots, want []int
	}{
		"the shorter branch first": {Lists{{1, 3}, {2}, {4}, {4}, {}}, []int{0}, []int{0, 3, 1, 2, 4}},
		"a loop before its exit":   {Lists{{1}, {2, 3}, {}, {4}, {1}}, []int{0}, []int{0, 1, 3, 4, 2}},
		"a root beside its join":   {Lists{{3}, {4}, {3}, {4}, {}}, []int{0, 1, 2}, []int{0, 2, 3, 1, 4}},
	} {
		if got := Sorted(c.g.Order(c.roots)); !slices.Equal(got, c.want) {
			t.Errorf("%s: %v, want %v", name, got, c.want)
		}
	}
}

func TestASetGoesByItsLeastElement(t *testing.T) {
	r := rand.New(rand.NewPCG(4, 2))
	for range 200 {
		g := randomGraph(r)
		sets := NewSets(len(g))
		bothWays := g.Reverse()
		for v, next := range g {
			bothWays[v] = append(bothWays[v], next...)
			for _, w := range next {
				sets.Join(v, w)
			}
		}
		for v := range g {
			if want := slices.Index(bothWays.Reach(v), true); sets.Find(v) != want {
				t.Fatalf("%v: %d goes by %d, want %d", g, v, sets.Find(v), want)
			}
		}
	}
}
