package graph

import (
	"slices"
)

// Finish returns the time at which a depth-first search, from the roots and then
// from every other vertex, leaves each vertex. An edge closes a loop exactly
// when it does not lead to an earlier time.
func (g Lists) Finish(roots []int) []int {
	finish, clock := make([]int, len(g)), 0
	seen := make([]bool, len(g))
	var visit func(v int)
	visit = func(v int) {
		if seen[v] {
			return
		}
		seen[v] = true
		for _, w := range g[v] {
			visit(w)
		}
		finish[v] = clock
		clock++
	}
	for _, v := range roots {
		visit(v)
	}
	for v := range g {
		visit(v)
	}
	return finish
}

// Dominators returns, for each vertex, the last other vertex that lies on every
// path to it from a root, or len(g) if there is none (Cooper, Harvey and
// Kennedy). A vertex that no root reaches counts as a root.
//
// The answers form a tree. A vertex hangs from the lowest common ancestor of its
// predecessors, and that is worked out again and again until nothing changes.
func (g Lists) Dominators(roots []int) []int {
	return g.dominators(g.Reverse(), roots, g.Finish(roots))
}

func (g Lists) dominators(pred Lists, roots, finish []int) []int {
	const unknown = -1
	top := len(g)
	byFinish := Sorted(finish)
	belowRoot := g.Reach(roots...)
	for _, v := range roots {
		belowRoot[v] = false
	}
	dominator := slices.Repeat([]int{unknown}, len(g))
	for changed := true; changed; {
		changed = false
		for _, v := range slices.Backward(byFinish) {
			best := unknown
			if !belowRoot[v] {
				best = top
			}
			for _, u := range pred[v] {
				switch {
				case dominator[u] == unknown:
				case best == unknown:
					best = u
				default:
					best = commonAncestor(dominator, finish, u, best)
				}
			}
			if best != dominator[v] {
				dominator[v] = best
				changed = true
			}
		}
	}
	return dominator
}

// commonAncestor climbs the dominator tree from u and v until they meet. The one that
// finishes first cannot lie above the other.
func commonAncestor(dominator, finish []int, u, v int) int {
	top := len(dominator)
	for u != v && v != top {
		if u != top && finish[u] < finish[v] {
			u = dominator[u]
		} else {
			v = dominator[v]
		}
	}
	return v
}
