// Package connector decides the behaviour of connector graphs (EPC and BPMN),
// for one process or for all its variants at once.
//
// Tokens lie on arcs, at most one on each, so a set of markings is a Boolean
// function of the arcs. After sequences and matched blocks are reduced away, the
// reachable markings are computed as a decision diagram. No subset of branches or
// of start nodes is ever listed, and the variant's own variables simply ride along.
package connector

import (
	"slices"

	"github.com/whittle-bpm/whittle/constraint"
)

// A Kind says how a node joins and splits.
type Kind uint8

// The kinds of node. Events and tasks merge like XOR and split like AND.
const (
	Event Kind = iota
	Task
	XOR
	AND
	OR
)

// A Node is a node of a [Graph].
type Node struct {
	Kind    Kind
	Start   bool
	Scope   int   // the arcs into it lie in this scope
	Cancels []int // the scopes that it empties when it fires
	Chance  bool  // a choice that no precondition steers, such as whether a timer goes off

	AsXOR, AsAND constraint.Formula // the variants in which an OR has another type
}

// An Arc is an arc of a [Graph].
type Arc struct {
	From, To int
	When     constraint.Formula // the variants that have it
	Position int                // in a family: where its variables lie
	Aborts   bool               // the task before its source did not finish
}

// A Graph is a connector graph, or a family of them.
type Graph struct {
	Nodes     []Node
	Arcs      []Arc
	AnyStarts bool                // start nodes may be combined
	Family    *constraint.Builder // nil for one process
}

// A chain is a list of nodes that can be joined to another in constant time.
type chain struct {
	node        int
	left, right *chain
}

func concat(chains ...*chain) (c *chain) {
	for _, next := range chains {
		if c == nil {
			c = next
		} else if next != nil {
			c = &chain{left: c, right: next}
		}
	}
	return c
}

func (c *chain) appendTo(nodes []int) []int {
	switch {
	case c == nil:
		return nodes
	case c.left == nil:
		return append(nodes, c.node)
	}
	return c.right.appendTo(c.left.appendTo(nodes))
}

const outside = -1

// A link is an arc of the reduced graph. Each start node has one from outside.
type link struct {
	from, to    int
	when        constraint.Formula
	first, last int    // the arcs that it begins and ends with, or outside
	via         *chain // one way through the nodes that it swallowed
	covers      *chain // all of them
	merged      bool
	position    int
	index       int
}

// reduced is a graph after reduction.
type reduced struct {
	*Graph
	b       *constraint.Builder
	links   []*link
	in, out [][]*link
	pinned  []bool
	cancels bool
	matched []constraint.Formula // what the blocks that were taken out demand
}

// reduce takes out the parts that behave like a single arc, other than pinned
// nodes. Every token in such a part can reach the same arcs outside it, so no
// OR-join can tell the difference.
func (g *Graph) reduce(pinned []bool) *reduced {
	n := len(g.Nodes)
	r := &reduced{Graph: g, b: g.Family, in: make([][]*link, n), out: make([][]*link, n), pinned: pinned}
	if r.b == nil {
		r.b = new(constraint.Builder)
	}
	links := make([]link, len(g.Arcs), len(g.Arcs)+n)
	room := make([]*link, 2*n) // most nodes have one link on each side
	for v := range n {
		r.in[v], r.out[v] = room[2*v:2*v:2*v+1], room[2*v+1:2*v+1:2*v+2]
	}
	for i, a := range g.Arcs {
		links[i] = link{from: a.From, to: a.To, when: a.When, first: i, last: i, position: a.Position}
		r.out[a.From], r.in[a.To] = append(r.out[a.From], &links[i]), append(r.in[a.To], &links[i])
	}
	queue := make([]int, n)
	for v, node := range g.Nodes {
		queue[v], r.cancels = v, r.cancels || len(node.Cancels) > 0
		if node.Start && len(r.in[v]) == 0 && len(r.out[v]) > 0 {
			links = append(links, link{from: outside, to: v, when: r.some(r.out[v]), first: outside, last: outside, position: r.out[v][0].position - 1})
			r.in[v] = append(r.in[v], &links[len(links)-1])
		}
	}
	for ; len(queue) > 0; queue = queue[1:] {
		v := queue[0]
		for _, l := range [...]*link{r.mergeBranches(v), r.dropLoop(v), r.dissolve(v)} {
			if l != nil && l.from != outside {
				queue = append(queue, l.from)
			}
			if l != nil {
				queue = append(queue, l.to)
			}
		}
	}
	for v := range n {
		for _, l := range r.in[v] {
			l.index, r.links = len(r.links), append(r.links, l)
		}
	}
	return r
}

func whens(links []*link) []constraint.Formula {
	fs := make([]constraint.Formula, len(links))
	for i, l := range links {
		fs[i] = l.when
	}
	return fs
}

// some returns the variants that have one of the links.
func (r *reduced) some(links []*link) constraint.Formula { return r.b.Or(whens(links)...) }

// types holds the variants in which one side of a node is of each type.
type types struct{ xor, and, or constraint.Formula }

func (r *reduced) typesOf(v int, plain Kind) types {
	node := &r.Nodes[v]
	kind := node.Kind
	if kind == Event || kind == Task {
		kind = plain
	}
	switch kind {
	case XOR:
		return types{xor: constraint.True}
	case AND:
		return types{and: constraint.True}
	}
	return types{node.AsXOR, r.b.And(node.AsAND, node.AsXOR.Not()), r.b.And(node.AsXOR.Not(), node.AsAND.Not())}
}

func (r *reduced) join(v int) types  { return r.typesOf(v, XOR) }
func (r *reduced) split(v int) types { return r.typesOf(v, AND) }

func (r *reduced) isEnd(v int) bool { return len(r.out[v]) == 0 }

func (r *reduced) free(v int) bool {
	return (r.pinned == nil || !r.pinned[v]) && len(r.Nodes[v].Cancels) == 0
}

func (r *reduced) sameScope(v, w int) bool { return !r.cancels || r.Nodes[v].Scope == r.Nodes[w].Scope }

func without(links []*link, gone *link) []*link {
	return slices.DeleteFunc(links, func(l *link) bool { return l == gone })
}

// dissolve joins the two links of a node that neither joins nor splits.
func (r *reduced) dissolve(v int) *link {
	if len(r.in[v]) != 1 || len(r.out[v]) != 1 || r.in[v][0] == r.out[v][0] || !r.free(v) || !r.sameScope(v, r.out[v][0].to) {
		return nil
	}
	l, next, node := r.in[v][0], r.out[v][0], &chain{node: v}
	l.via, l.covers = concat(l.via, node, next.via), concat(l.covers, node, next.covers)
	l.to, l.last, l.when, l.merged = next.to, next.last, min(l.when, next.when), true
	r.in[l.to][slices.Index(r.in[l.to], next)] = l
	r.in[v], r.out[v] = nil, nil
	return l
}

// mergeBranches makes one link of the branches from v to one join, if their types
// match. In a family, a whole block is merged anyway and the match is demanded.
func (r *reduced) mergeBranches(v int) (merged *link) {
	if len(r.out[v]) < 2 || !r.free(v) {
		return nil
	}
	byJoin := slices.Clone(r.out[v])
	slices.SortStableFunc(byJoin, func(a, b *link) int { return a.to - b.to })
	for len(byJoin) > 0 {
		w, n := byJoin[0].to, 1
		for n < len(byJoin) && byJoin[n].to == w {
			n++
		}
		branches := byJoin[:n]
		if byJoin = byJoin[n:]; n == 1 || w == v || r.isEnd(w) || !r.free(w) {
			continue
		}
		split, join := r.split(v), r.join(w)
		match := r.b.Or(join.or, r.b.And(split.xor, join.xor), r.b.And(split.and, join.and))
		whole := n == len(r.out[v]) && n == len(r.in[w])
		fixed := max(split.xor, split.and, split.or) == constraint.True
		switch {
		case match == constraint.True && (whole || fixed):
		case whole && r.Family != nil && !r.cancels:
			r.matched = append(r.matched, r.b.Implies(r.b.AtLeast(2, whens(branches)...), match))
		default:
			continue
		}
		l := branches[0]
		l.when, l.merged, merged = r.some(branches), true, l
		for _, other := range branches[1:] {
			if l.covers = concat(l.covers, other.covers); split.and == constraint.True {
				l.via = concat(l.via, other.via)
			}
		}
		gone := func(other *link) bool { return other != l && other.from == v && other.to == w }
		r.out[v], r.in[w] = slices.DeleteFunc(r.out[v], gone), slices.DeleteFunc(r.in[w], gone)
	}
	return merged
}

// dropLoop takes out the link from an XOR split back to the XOR join just before it.
func (r *reduced) dropLoop(v int) *link {
	if len(r.out[v]) < 2 || len(r.in[v]) != 1 || r.Nodes[v].Kind != XOR || !r.free(v) {
		return nil
	}
	body := r.in[v][0]
	head := body.from
	if head == outside || len(r.out[head]) != 1 || r.join(head).xor != constraint.True || !r.free(head) || !r.sameScope(v, head) {
		return nil
	}
	at := slices.IndexFunc(r.out[v], func(l *link) bool { return l.to == head })
	if at < 0 {
		return nil
	}
	back := r.out[v][at]
	body.covers, body.merged = concat(body.covers, back.covers), true
	r.out[v], r.in[head] = without(r.out[v], back), without(r.in[head], back)
	return body
}

// cancelled returns the links that node v empties.
func (r *reduced) cancelled(v int) []*link {
	if len(r.Nodes[v].Cancels) == 0 {
		return nil
	}
	return slices.DeleteFunc(slices.Clone(r.links), func(l *link) bool { return !slices.Contains(r.Nodes[v].Cancels, r.Nodes[l.to].Scope) })
}

// upstream returns the links, other than its inputs, from which a token can reach
// the join v without passing it. The nearest come first.
func (r *reduced) upstream(v int) []*link {
	seen := make([]bool, len(r.Nodes))
	seen[v] = true
	links := slices.Clone(r.in[v])
	for i := 0; i < len(links); i++ {
		if u := links[i].from; u != outside && !seen[u] {
			seen[u], links = true, append(links, r.in[u]...)
		}
	}
	return links[len(r.in[v]):]
}
