// Package graph holds the directed-graph algorithms that nets, connector graphs
// and drawings share. Vertices are numbered from 0.
package graph

// Lists holds one list of neighbours per vertex.
type Lists [][]int

// Build returns the lists of n vertices for the given edges, in edge order.
// An edge with a negative end is left out.
func Build(n, edges int, edge func(i int) (from, to int)) Lists {
	degree := make([]int32, n)
	for i := range edges {
		if from, to := edge(i); from >= 0 && to >= 0 {
			degree[from]++
		}
	}
	lists, room := make(Lists, n), make([]int, edges)
	for v, d := range degree {
		lists[v], room = room[:0:d], room[d:]
	}
	for i := range edges {
		if from, to := edge(i); from >= 0 && to >= 0 {
			lists[from] = append(lists[from], to)
		}
	}
	return lists
}

// Reverse returns the graph with every edge turned around.
func (g Lists) Reverse() Lists {
	degree, edges := make([]int32, len(g)), 0
	for _, next := range g {
		edges += len(next)
		for _, w := range next {
			degree[w]++
		}
	}
	lists, room := make(Lists, len(g)), make([]int, edges)
	for v, d := range degree {
		lists[v], room = room[:0:d], room[d:]
	}
	for v, next := range g {
		for _, w := range next {
			lists[w] = append(lists[w], v)
		}
	}
	return lists
}

// Reach marks the vertices that the roots reach, the roots included.
func (g Lists) Reach(roots ...int) []bool { return g.ReachAvoiding(-1, roots...) }

// ReachAvoiding is Reach on paths that do not enter one vertex.
func (g Lists) ReachAvoiding(avoid int, roots ...int) []bool {
	seen := make([]bool, len(g))
	stack := append(make([]int, 0, 16+len(roots)), roots...)
	for _, v := range roots {
		seen[v] = true
	}
	for len(stack) > 0 {
		v := stack[len(stack)-1]
		stack = stack[:len(stack)-1]
		for _, w := range g[v] {
			if !seen[w] && w != avoid {
				seen[w] = true
				stack = append(stack, w)
			}
		}
	}
	return seen
}

// Derive marks what follows from the roots when a vertex marked in needsAll
// needs all of its predecessors, any other needs one, and only usable vertices
// count.
func (g Lists) Derive(roots []int, needsAll, usable func(v int) bool) []bool {
	missing := make([]int, len(g))
	for _, next := range g {
		for _, w := range next {
			missing[w]++
		}
	}
	marked := make([]bool, len(g))
	var stack []int
	mark := func(v int) {
		if !marked[v] && usable(v) {
			marked[v] = true
			stack = append(stack, v)
		}
	}
	for _, v := range roots {
		mark(v)
	}
	for len(stack) > 0 {
		v := stack[len(stack)-1]
		stack = stack[:len(stack)-1]
		for _, w := range g[v] {
			if missing[w]--; missing[w] == 0 || !needsAll(w) {
				mark(w)
			}
		}
	}
	return marked
}

// Components numbers the strongly connected components (Tarjan). An edge never
// leads to a component with a higher number.
func (g Lists) Components() (component []int, count int) {
	component = make([]int, len(g))
	index, low := make([]int32, len(g)), make([]int32, len(g))
	var open []int
	var clock int32
	const done = 1<<31 - 1
	var visit func(v int)
	visit = func(v int) {
		clock++
		index[v], low[v] = clock, clock
		open = append(open, v)
		for _, w := range g[v] {
			if index[w] == 0 {
				visit(w)
			}
			low[v] = min(low[v], low[w])
		}
		if low[v] != index[v] {
			return
		}
		for w := -1; w != v; {
			w, open = open[len(open)-1], open[:len(open)-1]
			component[w], low[w] = count, done
		}
		count++
	}
	for v := range g {
		if index[v] == 0 {
			visit(v)
		}
	}
	return component, count
}

// Sets is a partition of the numbers below its length (union-find).
type Sets []int

// NewSets returns n sets of one element each.
func NewSets(n int) Sets {
	s := make(Sets, n)
	for i := range s {
		s[i] = i
	}
	return s
}

// Find returns the least element of the set that holds v.
func (s Sets) Find(v int) int {
	for s[v] != v {
		s[v] = s[s[v]]
		v = s[v]
	}
	return v
}

// Join merges the sets of v and w.
func (s Sets) Join(v, w int) {
	v, w = s.Find(v), s.Find(w)
	s[max(v, w)] = min(v, w)
}

// Pick returns the elements of a list that belong to some vertices or edges, in their order.
func Pick[T any](list []T, indices []int) []T {
	picked := make([]T, len(indices))
	for k, i := range indices {
		picked[k] = list[i]
	}
	return picked
}
