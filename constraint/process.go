package constraint

import (
	"container/heap"
	"maps"
	"slices"

	"github.com/whittle-bpm/whittle/internal/graph"
)

// A Graph is a process as the process constraint sees it. Vertices are numbered
// from 0.
type Graph struct {
	Next     [][]int // each vertex's successors
	NeedsAll []bool  // vertices that keep all their neighbours, such as transitions
	Starts   []int
	Ends     []int
	Required []int // vertices that every variant keeps, such as the source place
}

// A Process is the process constraint of a [Graph].
type Process struct {
	Kept     []Formula // by vertex: a variable, shared by vertices that stand and fall together
	Position []int     // by vertex: where variables about it belong
	Anchor   []int     // by vertex: the position of its variable in Kept
	Holds    Formula
}

// Process returns the process constraint of g (Definition 8 of van der Aalst et
// al., with the clause that a kept transition keeps its places): every kept
// vertex lies on a kept path from a start to an end.
//
// The paper lists all acyclic paths. This formula is equivalent, has no other
// variables, and its size does not depend on the number of paths.
func (b *Builder) Process(g Graph) Process { return b.ProcessAlong(g, Course{}) }

// A Course adjusts the process constraint of a [Graph]. The zero value changes nothing.
type Course struct {
	// Onward gives, by vertex, those through which it can get to an end, where they are not
	// just those that it leads to. A vertex that needs all then keeps these, and all that
	// lead to it.
	Onward [][]int
	// Position orders the vertices, from 0, for a graph that other rules tie together.
	Position []int
}

// ProcessAlong is [Builder.Process] for a graph whose ways to an end differ from its
// ways from a start, or that needs an order of its own.
func (b *Builder) ProcessAlong(g Graph, c Course) Process {
	next := graph.Lists(g.Next)
	pred := next.Reverse()
	onward, back := next, pred
	if c.Onward != nil {
		onward = c.Onward
		back = onward.Reverse()
	}
	p := Process{Position: c.Position}
	if p.Position == nil {
		p.Position = next.Order(g.Starts)
	}
	needed := make(graph.Lists, len(next))
	for v, needsAll := range g.NeedsAll {
		if needsAll {
			needed[v] = slices.Concat(onward[v], pred[v])
		}
	}
	before, after := next.Dominators(g.Starts), back.Dominators(g.Ends)
	b.shareVariables(g, needed, before, after, &p)

	var all []Formula
	for v, others := range needed {
		for _, w := range others {
			all = append(all, b.Implies(p.Kept[v], p.Kept[w]))
		}
	}
	backwards := make([]int, len(next))
	for v, at := range p.Position {
		backwards[v] = len(next) - 1 - at
	}
	all = b.reachability(all, inlets(next, g.Starts, before, p.Kept), p.Kept, p.Position)
	all = b.reachability(all, inlets(back, g.Ends, after, p.Kept), p.Kept, backwards)
	p.Holds = b.And(all...)
	return p
}

// shareVariables gives one variable to vertices that imply each other, so
// sequences, parallel blocks and the two ends of any block collapse.
func (b *Builder) shareVariables(g Graph, needed graph.Lists, before, after []int, p *Process) {
	n := len(g.Next)
	implies := slices.Clone(needed)
	for v := range n {
		for _, w := range [2]int{before[v], after[v]} {
			if w < n {
				implies[v] = append(implies[v], w)
			}
		}
	}
	required := implies.Reach(g.Required...)
	class, classes := implies.Components()
	variable, anchor := make([]Formula, classes), make([]int, classes)
	p.Kept, p.Anchor = make([]Formula, n), make([]int, n)
	for at, v := range graph.Sorted(p.Position) {
		c := class[v]
		if required[v] {
			variable[c], anchor[c] = True, at
		} else if variable[c] == False {
			variable[c], anchor[c] = b.Var(Variable{Position: at}), at
		}
		p.Kept[v], p.Anchor[v] = variable[c], anchor[c]
	}
}

// An inlet is an edge into a vertex, seen from the level of its dominator.
type inlet struct {
	from int     // the sibling in the dominator tree that the edge comes from under, or outside
	open Formula // when the edge's own source is kept
}

const outside = -1

// inlets returns the edges into each vertex, without those that close a loop at its
// head (Tarjan's derived graph). Whatever a kept vertex dominates answers for itself,
// so a cycle is left only where a loop has several entries.
func inlets(successors graph.Lists, roots, dominator []int, kept []Formula) [][]inlet {
	n := len(successors)
	children := graph.Build(n+1, n, func(v int) (int, int) { return dominator[v], v })
	list, depth := make([][]inlet, n), make([]int, n+1)
	for _, v := range roots {
		list[v] = append(list[v], inlet{outside, True})
	}
	var path []int // from the root of the tree down
	var visit func(u int)
	visit = func(u int) {
		depth[u], path = len(path), append(path, u)
		for i := 0; u < n && i < len(successors[u]); i++ {
			switch v := successors[u][i]; {
			case dominator[v] == u:
				list[v] = append(list[v], inlet{outside, kept[u]})
			case path[depth[dominator[v]]+1] != v:
				list[v] = append(list[v], inlet{path[depth[dominator[v]]+1], kept[u]})
			}
		}
		for _, child := range children[u] {
			visit(child)
		}
		path = path[:len(path)-1]
	}
	visit(n)
	return list
}

// reachability appends the conditions under which every kept vertex is reached
// from a root through kept vertices.
//
// Outside cycles, an open inlet is enough. On a cycle the vertices are eliminated
// one by one: each must be supported by a vertex that is still there, and then hands
// its support on. The last one can rest only on the outside, so no cycle supports itself.
func (b *Builder) reachability(all []Formula, inlets [][]inlet, kept []Formula, position []int) []Formula {
	pred := make(graph.Lists, len(inlets))
	for v, list := range inlets {
		for _, in := range list {
			if in.from != outside {
				pred[v] = append(pred[v], in.from)
			}
		}
	}
	component, count := pred.Components()
	size := make([]int, count)
	for _, c := range component {
		size[c]++
	}
	// support[v][u] lists the ways in which a kept u reaches v through eliminated vertices.
	support := make([]map[int][]Formula, len(pred))
	supported := make([]map[int]bool, len(pred))
	add := func(u, v int, ways ...Formula) {
		if u == v {
			return
		}
		support[v][u] = append(support[v][u], ways...)
		if u != outside {
			if supported[u] == nil {
				supported[u] = map[int]bool{}
			}
			supported[u][v] = true
		}
	}
	// The shortest loop goes first, so that what is handed on stays local.
	cost := func(v int) int {
		if len(support[v]) <= 1 {
			return 0
		}
		span := 0
		for u := range support[v] {
			if u != outside {
				span = max(span, position[u]-position[v])
			}
		}
		if span == 0 {
			return len(pred)
		}
		return span
	}
	var queue eliminations
	for v, list := range inlets {
		var ways []Formula
		for _, in := range list {
			if in.from == outside || component[in.from] != component[v] {
				ways = append(ways, in.open)
			}
		}
		if size[component[v]] == 1 {
			all = append(all, b.Or(append(ways, kept[v].Not())...))
			continue
		}
		support[v] = map[int][]Formula{}
		if len(ways) > 0 {
			add(outside, v, ways...)
		}
		for _, in := range list {
			if in.from != outside && component[in.from] == component[v] {
				add(in.from, v, in.open)
			}
		}
		heap.Push(&queue, elimination{cost(v), position[v], v})
	}
	for len(queue) > 0 {
		e := heap.Pop(&queue).(elimination)
		v := e.vertex
		if support[v] == nil || e.cost != cost(v) {
			continue
		}
		from := slices.Sorted(maps.Keys(support[v]))
		ways := []Formula{kept[v].Not()}
		for _, u := range from {
			ways = append(ways, support[v][u]...)
			if u != outside {
				delete(supported[u], v)
			}
		}
		all = append(all, b.Or(ways...))
		for _, w := range slices.Sorted(maps.Keys(supported[v])) {
			onward := support[w][v]
			delete(support[w], v)
			for _, u := range from {
				if len(from) == 1 {
					add(u, w, onward...)
				} else if u != w {
					add(u, w, b.And(b.Or(support[v][u]...), b.Or(onward...)))
				}
			}
			heap.Push(&queue, elimination{cost(w), position[w], w})
		}
		support[v], supported[v] = nil, nil
	}
	return all
}

type elimination struct{ cost, position, vertex int }

type eliminations []elimination

func (q eliminations) Len() int      { return len(q) }
func (q eliminations) Swap(i, j int) { q[i], q[j] = q[j], q[i] }
func (q eliminations) Less(i, j int) bool {
	return q[i].cost < q[j].cost || q[i].cost == q[j].cost && q[i].position < q[j].position
}
func (q *eliminations) Push(e any) { *q = append(*q, e.(elimination)) }
func (q *eliminations) Pop() any {
	e := (*q)[len(*q)-1]
	*q = (*q)[:len(*q)-1]
	return e
}
