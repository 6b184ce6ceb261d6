package connector

import (
	"context"
	"fmt"
	"slices"

	"github.com/whittle-bpm/whittle/constraint"
	"github.com/whittle-bpm/whittle/internal/game"
)

// Perspectives need explicit states, so for them a graph becomes a token game,
// which does list subsets. These bound how many.
const (
	maxStartSets = 4096
	maxBranches  = 14
)

// A Wiring ties a move to the graph.
type Wiring struct {
	Task         int   // the annotated task that it fires, or -1
	Takes, Gives []int // the arcs that tokens leave and enter
	Aborted      bool  // the task is interrupted
}

// A Game is a graph as a token game, for perspectives to annotate.
type Game struct {
	System  *game.System
	Wiring  []Wiring           // by move
	Place   map[int]int        // by arc that leaves a pinned node
	Matched constraint.Formula // what the blocks that were reduced away demand
}

// Game returns the token game of the graph. The annotated tasks and pinned nodes
// survive reduction.
//
// An XOR split chooses together with the annotated task that comes first on a
// branch, as a place does in a net. So preconditions route, rather than block.
func (g *Graph) Game(ctx context.Context, annotated, pinned []bool) (*Game, error) {
	starts, err := g.StartSets(ctx, maxStartSets)
	if err != nil {
		return nil, err
	}
	c := &converter{annotated: annotated, routes: g.Routes(annotated)}
	pinned = slices.Clone(pinned)
	for v := range pinned {
		pinned[v] = pinned[v] || annotated[v] || c.routes[v]
	}
	for _, a := range g.Arcs {
		pinned[a.To] = pinned[a.To] || annotated[a.From] && g.Nodes[a.To].Chance
	}
	c.reduced = g.reduce(pinned)
	c.Game = &Game{System: &game.System{Needs: []game.Need{}}, Place: map[int]int{}, Matched: c.b.And(c.matched...)}
	startPlace := map[int]int{}
	for _, l := range c.links {
		sink := c.isEnd(l.to) && !annotated[l.to]
		c.System.Places = append(c.System.Places, game.Place{Sink: sink, Safe: true, Via: l.via.appendTo(nil)})
		if c.Place[l.first] = l.index; l.from == outside {
			startPlace[l.startNode()] = l.index
		}
	}
	for _, set := range starts {
		start := game.Start{When: set.When}
		for _, v := range set.Nodes {
			start.Tokens = game.Add(start.Tokens, game.Tokens{Place: startPlace[v], Count: 1})
		}
		c.System.Starts = append(c.System.Starts, start)
	}
	for v := range g.Nodes {
		if c.isEnd(v) && !annotated[v] {
			continue
		}
		for _, s := range c.entries(v) {
			if err := c.fire(s, v); err != nil {
				return nil, err
			}
		}
	}
	c.addNeeds()
	return c.Game, nil
}

// Routes marks the events and XOR connectors through which an XOR split leads to
// an annotated task with no other task between, and those splits.
func (g *Graph) Routes(annotated []bool) []bool {
	in, outs := make([][]int, len(g.Nodes)), make([]int, len(g.Nodes))
	for _, a := range g.Arcs {
		in[a.To] = append(in[a.To], a.From)
		outs[a.From]++
	}
	routes := make([]bool, len(g.Nodes))
	var back func(v int)
	back = func(v int) {
		for _, u := range in[v] {
			node := g.Nodes[u]
			passes := node.Kind == XOR || node.Kind == Event && outs[u] == 1 || node.Kind == OR && node.AsXOR != constraint.False
			if passes && !routes[u] && !node.Chance && len(node.Cancels) == 0 {
				// A node that both joins and splits starts a choice of its own.
				if routes[u] = true; len(in[u]) == 1 || outs[u] == 1 && node.Kind != OR {
					back(u)
				}
			}
		}
	}
	for v := range g.Nodes {
		if annotated[v] {
			back(v)
		}
	}
	return routes
}

type converter struct {
	*reduced
	*Game
	annotated, routes []bool
}

// A stride is a move under construction.
type stride struct {
	game.Move
	Wiring
	choosing bool // it has passed an XOR split
}

func (c *converter) tokens(links ...*link) []game.Tokens {
	var list []game.Tokens
	for _, l := range links {
		list = game.Add(list, game.Tokens{Place: l.index, Count: 1})
	}
	return list
}

func lastArcs(links ...*link) []int {
	var arcs []int
	for _, l := range links {
		if l.last != outside {
			arcs = append(arcs, l.last)
		}
	}
	return arcs
}

// entries returns the ways in which node v can take its tokens.
func (c *converter) entries(v int) []stride {
	in, join := c.in[v], c.join(v)
	if len(in) <= 1 {
		join = types{xor: constraint.True}
	}
	var list []stride
	for _, l := range in {
		list = append(list, stride{Move: game.Move{In: c.tokens(l), When: c.b.And(l.when, join.xor)}, Wiring: Wiring{Task: -1, Takes: lastArcs(l)}})
	}
	all := stride{Move: game.Move{When: c.b.And(c.some(in), join.xor.Not())}, Wiring: Wiring{Task: -1, Takes: lastArcs(in...)}}
	if c.Nodes[v].Kind == AND {
		all.In = c.tokens(in...)
	} else {
		for _, l := range in {
			all.Any = append(all.Any, l.index)
		}
		all.Gate = c.gate(v, join)
	}
	return append(list, all)
}

// gate returns the variants in which the OR connector v can join in a marking.
func (c *converter) gate(v int, join types) func(marked func(int) bool) constraint.Formula {
	upstream := c.upstream(v)
	// reaches returns the variants in which a token on l can get to an input that is or is not marked.
	reaches := func(marked func(int) bool, want bool) []constraint.Formula {
		to := make([]constraint.Formula, len(c.links))
		for _, l := range c.in[v] {
			if marked(l.index) == want {
				to[l.index] = l.when
			}
		}
		for range upstream {
			changed := false
			for _, l := range upstream {
				var onward []constraint.Formula
				for _, next := range c.out[l.to] {
					onward = append(onward, to[next.index])
				}
				if f := c.b.And(l.when, c.b.Or(onward...)); f != to[l.index] {
					to[l.index], changed = f, true
				}
			}
			if !changed {
				break
			}
		}
		return to
	}
	known := map[string]constraint.Formula{}
	return func(marked func(int) bool) constraint.Formula {
		var key []byte
		for _, l := range slices.Concat(c.in[v], upstream) {
			if key = append(key, 0); marked(l.index) {
				key[len(key)-1] = 1
			}
		}
		if !slices.Contains(key[:len(c.in[v])], 1) {
			return constraint.False
		}
		if f, ok := known[string(key)]; ok {
			return f
		}
		toEmpty, toMarked := reaches(marked, false), reaches(marked, true)
		asAND, asOR := []constraint.Formula{join.and}, []constraint.Formula{join.or}
		for _, l := range c.in[v] {
			asAND = append(asAND, toEmpty[l.index].Not())
		}
		for _, l := range upstream {
			if marked(l.index) {
				asOR = append(asOR, c.b.Implies(toEmpty[l.index], toMarked[l.index]))
			}
		}
		known[string(key)] = c.b.Or(c.b.And(asAND...), c.b.And(asOR...))
		return known[string(key)]
	}
}

// fire adds the moves in which a stride goes on through node v.
func (c *converter) fire(s stride, v int) error {
	if s.When == constraint.False {
		return nil
	}
	s.Nodes = append(slices.Clip(s.Nodes), v)
	for _, l := range c.cancelled(v) {
		s.Cancels = append(slices.Clip(s.Cancels), l.index)
	}
	if c.annotated[v] {
		s.Task, s.choosing = v, false
	}
	out, split := c.out[v], c.split(v)
	if len(out) == 0 || c.Nodes[v].Kind == AND {
		c.add(s, out, constraint.True)
		return nil
	}
	if len(out) == 1 {
		split = types{xor: constraint.True}
	}
	s.choosing = s.choosing || len(out) > 1 && c.routes[v]
	for _, l := range out {
		when := c.b.And(split.xor, l.when)
		w := l.to
		// A join that splits again ends the route, which keeps routes from multiplying.
		passes := c.routes[w] && (len(c.in[w]) == 1 || len(c.out[w]) == 1 && c.Nodes[w].Kind != OR) && !slices.Contains(s.Nodes, w)
		// Whether a task is interrupted decides what it does, so that is part of its move.
		onward, interruptible := s, c.annotated[v] && c.Nodes[w].Chance
		if onward.Aborted = s.Task >= 0 && c.Arcs[l.first].Aborts; !interruptible && (!s.choosing || l.merged || !passes && !c.annotated[w]) {
			c.add(onward, []*link{l}, when)
			continue
		}
		onward.When = c.b.And(s.When, when)
		onward.Takes, onward.Gives = append(slices.Clip(s.Takes), l.last), append(slices.Clip(s.Gives), l.first)
		if err := c.fire(onward, w); err != nil {
			return err
		}
	}
	if split.xor == constraint.True {
		return nil
	}
	free := 0
	for _, l := range out {
		if l.when != constraint.True || split.or != constraint.False {
			free++
		}
	}
	if free > maxBranches {
		return fmt.Errorf("a split has %d branches that vary, and perspectives follow at most %d: %w", free, maxBranches, game.ErrTooManyStates)
	}
	var subsets func(rest, taken []*link, present, others constraint.Formula)
	subsets = func(rest, taken []*link, present, others constraint.Formula) {
		when := c.b.And(present, c.b.Or(split.or, c.b.And(split.and, others.Not())))
		switch {
		case when == constraint.False:
		case len(rest) > 0:
			subsets(rest[1:], append(slices.Clip(taken), rest[0]), c.b.And(present, rest[0].when), others)
			subsets(rest[1:], taken, present, c.b.Or(others, rest[0].when))
		case len(taken) > 0:
			c.add(s, taken, when)
		}
	}
	subsets(out, nil, constraint.True, constraint.False)
	return nil
}

func (c *converter) add(s stride, gives []*link, when constraint.Formula) {
	if s.When = c.b.And(s.When, when); s.When == constraint.False {
		return
	}
	s.Out = c.tokens(gives...)
	for _, l := range gives {
		s.Gives = append(slices.Clip(s.Gives), l.first)
	}
	c.System.Moves, c.Wiring = append(c.System.Moves, s.Move), append(c.Wiring, s.Wiring)
}

// addNeeds demands that the tasks without annotation can fire.
func (c *converter) addNeeds() {
	need := func(when constraint.Formula, nodes []int, meets func(m *game.Move) bool) {
		n := game.Need{When: when, Nodes: slices.DeleteFunc(nodes, func(v int) bool { return c.Nodes[v].Kind != Task || c.annotated[v] })}
		for i := range c.System.Moves {
			if len(n.Nodes) > 0 && meets(&c.System.Moves[i]) {
				n.Moves = append(n.Moves, i)
			}
		}
		if len(n.Nodes) > 0 {
			c.System.Needs = append(c.System.Needs, n)
		}
	}
	for _, l := range c.links {
		if nodes := l.covers.appendTo(nil); l.from != outside {
			if c.isEnd(l.to) && len(c.in[l.to]) == 1 {
				nodes = append(nodes, l.to)
			}
			need(l.when, nodes, func(m *game.Move) bool { return game.Count(m.Out, l.index) > 0 })
		}
	}
	for v := range c.Nodes {
		if !c.isEnd(v) {
			need(c.some(c.out[v]), []int{v}, func(m *game.Move) bool { return slices.Contains(m.Nodes, v) })
		}
	}
}
