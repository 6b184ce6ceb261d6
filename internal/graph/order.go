package graph

import (
	"cmp"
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
func (g Lists) Dominators(roots []int) []int {
	return g.dominators(g.Reverse(), roots, g.Finish(roots))
}

func (g Lists) dominators(pred Lists, roots, finish []int) []int {
	n := len(g)
	byFinish, reached := Sorted(finish), g.Reach(roots...)
	dominator := slices.Repeat([]int{-1}, n)
	for _, v := range roots {
		reached[v] = false
	}
	for changed := true; changed; {
		changed = false
		for _, v := range slices.Backward(byFinish) {
			best := -1
			if !reached[v] {
				best = n
			}
			for _, u := range pred[v] {
				if dominator[u] < 0 {
					continue
				}
				if best < 0 {
					best = u
				}
				for u != best && best != n {
					if u != n && finish[u] < finish[best] {
						u = dominator[u]
					} else {
						best = dominator[best]
					}
				}
			}
			if best != dominator[v] {
				dominator[v], changed = best, true
			}
		}
	}
	return dominator
}

// Order returns each vertex's position in a reading order of the graph: one
// branch after another, a join after its branches, a loop before its exit, and of
// two branches the one that dominates less first. Few edges then cross any position,
// which is what keeps decision diagrams narrow and state searches short.
func (g Lists) Order(roots []int) []int {
	n := len(g)
	finish, pred := g.Finish(roots), g.Reverse()
	dominator, loop := g.dominators(pred, roots, finish), loops(pred, finish)
	size, waiting := make([]int, n+1), make([]int, n)
	for _, v := range Sorted(finish) {
		size[v]++
		size[dominator[v]] += size[v]
		for _, w := range g[v] {
			if finish[w] < finish[v] {
				waiting[w]++
			}
		}
	}

	// A vertex is placed once its predecessors are. Roots are started only when a
	// join waits for them, so each lies beside the part that it feeds.
	position, placed := make([]int, n), 0
	var stack, blocked []int
	started := make([]bool, n)
	start := func(v int) {
		if !started[v] {
			started[v] = true
			stack = append(stack, v)
		}
	}
	var fresh []int
	for v := range n {
		if waiting[v] == 0 {
			fresh = append(fresh, v)
		}
	}
	for placed < n {
		for len(stack) == 0 && len(blocked) > 0 {
			v := blocked[len(blocked)-1]
			if started[v] {
				blocked = blocked[:len(blocked)-1]
				continue
			}
			for waiting[v] > 0 {
				v = pred[v][slices.IndexFunc(pred[v], func(u int) bool { return !started[u] && finish[u] > finish[v] })]
			}
			start(v)
		}
		for ; len(stack) == 0; fresh = fresh[1:] {
			start(fresh[0])
		}
		v := stack[len(stack)-1]
		stack = stack[:len(stack)-1]
		position[v] = placed
		placed++
		base := len(stack)
		for _, w := range slices.Backward(g[v]) {
			if finish[w] >= finish[v] {
				continue
			}
			if waiting[w]--; waiting[w] == 0 {
				start(w)
			} else {
				blocked = append(blocked, w)
			}
		}
		slices.SortStableFunc(stack[base:], func(a, b int) int { return cmp.Or(loop[b]-loop[a], size[b]-size[a]) })
		for ; base < len(stack); base++ {
			for i := base; i > 0 && loop[stack[i-1]] < loop[stack[i]]; i-- {
				stack[i-1], stack[i] = stack[i], stack[i-1]
			}
		}
	}
	return position
}

// loops returns, for each vertex, the finish time of the head of the innermost loop
// around it, or len(pred). A head counts as outside its own loop.
func loops(pred Lists, finish []int) []int {
	loop, head := slices.Repeat([]int{len(pred)}, len(pred)), make([]int, len(pred))
	for v := range head {
		head[v] = v
	}
	var stack []int
	for _, h := range Sorted(finish) {
		for stack = append(stack, pred[h]...); len(stack) > 0; {
			v := stack[len(stack)-1]
			for stack = stack[:len(stack)-1]; head[v] != v; v = head[v] {
				head[v] = head[head[v]]
			}
			if finish[v] < finish[h] {
				loop[v], head[v], stack = finish[h], h, append(stack, pred[v]...)
			}
		}
	}
	return loop
}

// Sorted turns positions into the list of vertices in that order.
func Sorted(position []int) []int {
	order := make([]int, len(position))
	for v, at := range position {
		order[at] = v
	}
	return order
}
