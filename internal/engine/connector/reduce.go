package connector

import (
	"slices"

	"github.com/whittle-bpm/whittle/constraint"
	"github.com/whittle-bpm/whittle/internal/graph"
)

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

// outside stands for the node before a start, and for the arc from there.
const outside = None

// A link is an arc of the reduced graph. Each start node has one from outside.
type link struct {
	from, to    int
	when        formula
	first, last int    // the arcs that it begins and ends with, or outside
	via         *chain // one way through the nodes that it swallowed
	covers      *chain // all of them
	into        *link  // the link that swallowed this one
	zone        int
	position    int
	index       int
	wait        *Wait
	branch      Branch
	merged      bool
	spare       bool
	transit     bool
}

// eager reports whether a run names the nodes along the link as soon as a token enters it.
// The token has then taken a way already, which an OR-join elsewhere may rely on.
func (r *reduced) eager(l *link) bool { return l.first != outside && r.Arcs[l.first].Transit }

// waits reports whether a split takes the link only for a message.
func (l *link) waits() bool { return l.wait != nil }

// swallow makes another link part of this one.
func (l *link) swallow(other *link) {
	other.into = l
	l.covers = concat(l.covers, other.covers)
	l.spare = l.spare && other.spare
	l.merged = true
}

// Reduction replaces what behaves like a single arc by one: a node in a row, the branches between a
// split and a join that matches it, and the way back of a simple loop. Each step may allow another at
// its two ends. A process of nested blocks ends as one link from its start to its end, and is sound.

// reduced is a graph after reduction.
type reduced struct {
	*Graph
	b       *constraint.Builder
	arcs    []link // by arc: the link that it began as
	links   []*link
	in, out [][]*link
	fixed   []bool
	cancels bool      // some node takes away tokens that are on their way
	matched []formula // what the blocks that were taken out demand
	err     error     // a limit that was met

	zones   map[int][]*link // made when needed
	glances [][]Glance      // by the node that they lead to; made when needed
}

// reduce takes out the parts that behave like a single arc, other than pinned
// nodes. Every token in such a part can reach the same arcs outside it and lies in
// the same zone, so no other node can tell the difference.
func (g *Graph) reduce(pinned []bool) *reduced {
	r := newReduced(g)
	r.fix(pinned)
	queue := make([]int, len(g.Nodes))
	for v := range queue {
		queue[v] = v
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
	for _, links := range r.in {
		for _, l := range links {
			l.index = len(r.links)
			r.links = append(r.links, l)
		}
	}
	return r
}

func newReduced(g *Graph) *reduced {
	n := len(g.Nodes)
	r := &reduced{Graph: g, b: g.Family, in: make([][]*link, n), out: make([][]*link, n)}
	if r.b == nil {
		r.b = new(constraint.Builder)
	}
	room := make([]*link, 2*n) // most nodes have one link on each side
	for v := range n {
		in, out := 2*v, 2*v+1
		r.in[v] = room[in : in : in+1]
		r.out[v] = room[out : out : out+1]
	}
	r.arcs = make([]link, len(g.Arcs))
	for i, a := range g.Arcs {
		l := &r.arcs[i]
		*l = link{from: a.From, to: a.To, when: a.When, first: i, last: i, position: a.Position,
			zone: a.Zone, branch: a.Branch, wait: a.Wait, spare: a.Spare, transit: a.Transit}
		r.out[a.From] = append(r.out[a.From], l)
		r.in[a.To] = append(r.in[a.To], l)
	}
	for v, node := range g.Nodes {
		if node.Start && len(r.in[v]) == 0 && len(r.out[v]) > 0 {
			r.in[v] = append(r.in[v], &link{from: outside, to: v, when: r.some(r.out[v]),
				first: outside, last: outside, zone: node.Zone, position: r.out[v][0].position - 1})
		}
	}
	return r
}

// fix marks the nodes that must stay: those pinned, and all that effects refer to.
func (r *reduced) fix(pinned []bool) {
	r.fixed = make([]bool, len(r.Nodes))
	copy(r.fixed, pinned)
	for v, node := range r.Nodes {
		e := node.Effects
		if e != nil || node.Fixed {
			r.fixed[v] = true
		}
		if e == nil {
			continue
		}
		if e.While != None {
			r.fixed[r.Arcs[e.While].From] = true
			r.fixed[r.Arcs[e.While].To] = true
		}
		if len(e.Clears) > 0 && !slices.Equal(e.Clears, e.Awaits) {
			r.cancels = true
		}
	}
	for _, a := range r.Arcs {
		if a.Wait != nil {
			r.fixed[a.From] = true
		}
	}
	for _, glance := range r.Glances {
		r.fixed[glance.From] = true
		r.fixed[glance.To] = true
	}
}

// linkOf returns the link that an arc has become part of.
func (r *reduced) linkOf(arc int) *link {
	l := &r.arcs[arc]
	for l.into != nil {
		if l.into.into != nil {
			l.into = l.into.into
		}
		l = l.into
	}
	return l
}

// predecessors returns, by node, the nodes from which one of some links leads to it.
func (r *reduced) predecessors(links []*link) graph.Lists {
	before := make(graph.Lists, len(r.Nodes))
	for _, l := range links {
		if l.from != outside {
			before[l.to] = append(before[l.to], l.from)
		}
	}
	return before
}

func whens(links []*link) []formula {
	fs := make([]formula, len(links))
	for i, l := range links {
		fs[i] = l.when
	}
	return fs
}

// some returns the variants that have one of the links.
func (r *reduced) some(links []*link) formula { return r.b.Or(whens(links)...) }

// types holds the variants in which one side of a node is of each type.
type types struct{ xor, and, or formula }

func (r *reduced) typesOf(v int, plain Kind) types {
	node := &r.Nodes[v]
	kind := node.Kind
	if !kind.IsConnector() {
		kind = plain
	}
	switch kind {
	case XOR:
		return types{xor: constraint.True}
	case AND:
		return types{and: constraint.True}
	}
	notXOR := node.AsXOR.Not()
	return types{xor: node.AsXOR, and: r.b.And(notXOR, node.AsAND), or: r.b.And(notXOR, node.AsAND.Not())}
}

func (r *reduced) join(v int) types  { return r.typesOf(v, XOR) }
func (r *reduced) split(v int) types { return r.typesOf(v, AND) }

func (r *reduced) isEnd(v int) bool { return len(r.out[v]) == 0 }

func without(links []*link, gone *link) []*link {
	return slices.DeleteFunc(links, func(l *link) bool { return l == gone })
}

// dissolve joins the two links of a node that neither joins nor splits.
func (r *reduced) dissolve(v int) *link {
	if len(r.in[v]) != 1 || len(r.out[v]) != 1 || r.fixed[v] {
		return nil
	}
	l, next := r.in[v][0], r.out[v][0]
	if l == next || l.zone != next.zone || next.transit && !l.transit {
		return nil
	}
	node := &chain{node: v}
	l.via = concat(l.via, node, next.via)
	l.covers = concat(l.covers, node)
	l.swallow(next)
	l.to = next.to
	l.last = next.last
	l.transit = next.transit
	l.when = min(l.when, next.when) // they are equivalent, and the older is the simpler
	r.in[l.to][slices.Index(r.in[l.to], next)] = l
	r.in[v], r.out[v] = nil, nil
	return l
}

// mergeBranches makes one link of the branches from v to one join.
func (r *reduced) mergeBranches(v int) (merged *link) {
	if len(r.out[v]) < 2 || r.fixed[v] {
		return nil
	}
	byJoin := slices.Clone(r.out[v])
	slices.SortStableFunc(byJoin, func(a, b *link) int { return a.to - b.to })
	for len(byJoin) > 0 {
		w := byJoin[0].to
		n := 1
		for n < len(byJoin) && byJoin[n].to == w {
			n++
		}
		branches := byJoin[:n]
		byJoin = byJoin[n:]
		if n == 1 || !r.match(v, w, branches) {
			continue
		}
		l := branches[0]
		l.when = r.some(branches)
		merged = l
		for _, other := range branches[1:] {
			l.swallow(other)
			l.transit = l.transit && other.transit
			if r.split(v).and == constraint.True || other.branch == Always {
				l.via = concat(l.via, other.via)
			}
		}
		gone := func(other *link) bool { return other.into == l }
		r.out[v] = slices.DeleteFunc(r.out[v], gone)
		r.in[w] = slices.DeleteFunc(r.in[w], gone)
	}
	return merged
}

// match reports whether the join w undoes what the split v does to some branches.
// In a family, a whole block is taken to match anyway, and the match is demanded.
func (r *reduced) match(v, w int, branches []*link) bool {
	otherZone := func(l *link) bool { return l.zone != branches[0].zone }
	if w == v || r.isEnd(w) || r.fixed[w] || slices.ContainsFunc(branches, otherZone) {
		return false
	}
	split, join := r.split(v), r.join(w)
	match := r.b.Or(join.or, r.b.And(split.xor, join.xor), r.b.And(split.and, join.and))
	whole := len(branches) == len(r.out[v]) && len(branches) == len(r.in[w])
	oneType := max(split.xor, split.and, split.or) == constraint.True
	alike := !slices.ContainsFunc(branches, func(l *link) bool { return l.branch != Perhaps })
	switch {
	case match == constraint.True:
		return whole || oneType && alike
	case whole && alike && r.Family != nil && !r.cancels:
		r.matched = append(r.matched, r.b.Implies(r.b.AtLeast(2, whens(branches)...), match))
		return true
	}
	return false
}

// dropLoop takes out the link from an XOR split back to the XOR join just before it.
func (r *reduced) dropLoop(v int) *link {
	if len(r.out[v]) < 2 || len(r.in[v]) != 1 || r.Nodes[v].Kind != XOR || r.fixed[v] {
		return nil
	}
	body := r.in[v][0]
	head := body.from
	if head == outside || len(r.out[head]) != 1 || r.join(head).xor != constraint.True || r.fixed[head] {
		return nil
	}
	at := slices.IndexFunc(r.out[v], func(l *link) bool { return l.to == head && l.zone == body.zone })
	if at < 0 {
		return nil
	}
	back := r.out[v][at]
	body.swallow(back)
	r.out[v] = without(r.out[v], back)
	r.in[head] = without(r.in[head], back)
	return body
}

// trivial reports whether reduction left nothing but links from start to end.
func (r *reduced) trivial() bool {
	return !slices.ContainsFunc(r.links, func(l *link) bool { return l.from != outside || !r.isEnd(l.to) })
}
