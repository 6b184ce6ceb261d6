package drawing

import (
	"maps"
	"slices"
)

// This file works out what one configuration keeps, in two passes: the parts that can still get
// to an end, and then those of them that can still be reached. Each pass applies its rule to
// every part, again and again, until nothing changes.

// A part is a node, a flow, or the normal end of a scope.
type part any

type end struct{ scope *node }

type configuration struct {
	*diagram
	model  *Model
	tied   bool
	chosen map[string]Setting
	traps  map[*flow][]*node // the flows that close a loop with no exit, and what can interrupt it

	unheard, kept map[part]bool
}

// needs returns what a part needs in order to finish: one thing of each list.
func (c *configuration) needs(x part) [][]part {
	switch x := x.(type) {
	case end:
		s := x.scope
		switch {
		case s.scope == nil || s.Handler && !s.interrupts():
			return nil
		case s.Handler:
			return [][]part{{end{s.scope}}}
		}
		return [][]part{parts(x.scope.out)}
	case *flow:
		switch {
		case c.traps[x] != nil:
			return nil
		case x.to == nil:
			return [][]part{{end{x.scope}}}
		case x.to.scope != x.scope:
			return [][]part{nil}
		}
		return [][]part{{x.to}}
	}
	n := x.(*node)
	ways, every := n.out, n.Type() == "and"
	if n.members != nil {
		ways, every = n.starts, n.together
	}
	sides, emptied, catcher := n.effect()
	needs := slices.Collect(slices.Chunk(parts(sides), 1))
	switch {
	case catcher != nil:
		return append(needs, []part{catcher})
	case emptied != nil:
		return append(needs, []part{end{emptied}})
	case n.members != nil && ways == nil:
		return [][]part{{end{n}}}
	case ways == nil && n.throws() && n.def("link") != nil:
		return [][]part{nil}
	case ways == nil:
		return append(needs, []part{end{n.scope}})
	case every:
		return slices.Collect(slices.Chunk(parts(ways), 1))
	}
	return append(needs, parts(ways))
}

func parts[T any](list []T) []part {
	var converted []part
	for _, x := range list {
		converted = append(converted, x)
	}
	return converted
}

func (c *configuration) onward(x part) []part { return slices.Concat(c.needs(x)...) }

func (c *configuration) everything() []part {
	list := slices.Concat(parts(c.pools), parts(c.nodes), parts(c.flows))
	for _, n := range slices.Concat(c.pools, c.nodes) {
		list = append(list, end{n})
	}
	return list
}

// findTraps finds the loops that nothing leads out of, but that can be interrupted.
func (c *configuration) findTraps() {
	traps := map[*flow][]*node{}
	for _, f := range c.flows {
		loop := closure(c.onward(f), c.onward)
		leadsBack := func(x part) bool { return closure([]part{x}, c.onward)[f] }
		if f.from == nil || !loop[f] || !all(slices.Collect(maps.Keys(loop)), leadsBack) {
			continue
		}
		entered := some(c.everything(), func(x part) bool {
			return !loop[x] && slices.Contains(c.onward(x), part(f.to))
		})
		for _, n := range filter(c.nodes, func(n *node) bool { return entered && loop[n] }) {
			traps[f] = slices.Concat(traps[f], c.stoppers(n.scope), filter(n.boundaries, (*node).interrupts))
		}
	}
	c.traps = traps
}

func (c *configuration) hidden(n *node) bool { return c.chosen[n.ID].Value == "hide" }

func (c *configuration) open(x part) bool {
	switch x := x.(type) {
	case *node:
		return c.chosen[x.ID].Value != "block" && !c.unheard[x] && (x.host == nil || !c.hidden(x.host))
	case *flow:
		if x.Flow == nil {
			return true
		}
		return !slices.Contains(c.chosen[x.From].Closed, x.ID) && !slices.Contains(c.chosen[x.To].Closed, x.ID)
	}
	return true
}

// least returns the least set of parts that is closed under a rule.
func (c *configuration) least(holds func(x part, set map[part]bool) bool) map[part]bool {
	set, everything := map[part]bool{}, c.everything()
	for changed := true; changed; {
		changed = false
		for _, x := range everything {
			if !set[x] && holds(x, set) {
				set[x], changed = true, true
			}
		}
		slices.Reverse(everything)
	}
	return set
}

// supplied reports whether a set has all that a part needs.
func (c *configuration) supplied(x part, set map[part]bool) bool {
	inSet := func(y part) bool { return set[y] }
	return all(c.needs(x), func(oneOf []part) bool { return some(oneOf, inSet) })
}

// finishing returns the parts that can get to an end step by step.
func (c *configuration) finishing(usable func(part) bool) map[part]bool {
	return c.least(func(x part, set map[part]bool) bool {
		return usable(x) && c.supplied(x, set)
	})
}

func (c *configuration) forks(n *node) bool { return len(c.needs(n)) > 1 }

// onPaths returns the most parts of which each has what it needs, and a path to an end.
func (c *configuration) onPaths(usable func(part) bool) map[part]bool {
	set := c.least(func(x part, _ map[part]bool) bool { return usable(x) })
	for {
		fewer := c.least(func(x part, found map[part]bool) bool {
			leadsOn := len(c.needs(x)) == 0 || some(c.onward(x), func(y part) bool { return found[y] })
			return set[x] && c.supplied(x, set) && leadsOn
		})
		if len(fewer) == len(set) {
			return set
		}
		set = fewer
	}
}

// hears reports whether a node has a sender left, or needs none.
func (c *configuration) hears(n *node, kept map[part]bool) bool {
	senders := slices.Clone(n.callers)
	for _, x := range n.hears {
		senders = append(senders, x.from)
	}
	return !c.tied || senders == nil || some(senders, func(from *node) bool { return kept[from] && !c.hidden(from) })
}

// started reports whether something starts a pool.
func (c *configuration) started(pool *node, kept map[part]bool) bool {
	return pool.starts == nil || some(targets(pool.starts), func(start *node) bool {
		return summoners(start) == nil || some(summoners(start), func(n *node) bool { return c.hears(n, kept) })
	})
}

// reached reports whether the parts kept so far lead to another.
func (c *configuration) reached(x part, kept map[part]bool, leadsTo map[part][]part) bool {
	isKept := func(y part) bool { return kept[y] }
	n, isNode := x.(*node)
	switch {
	case !isNode:
	case n.scope == nil:
		return c.started(n, kept)
	case n.isTriggered() && !c.hears(n, kept):
		return false
	case n.Type() == "and":
		return n.in != nil && all(parts(n.in), isKept)
	case n.host != nil && n.unprompted() && kept[n.host]:
		return true
	case n.Handler && n.members != nil && n.unprompted() && kept[n.scope]:
		return true
	case some(parts(n.in), func(f part) bool { return kept[f] && f.(*flow).scope == n.scope }):
		return true
	}
	return some(leadsTo[x], isKept)
}

// isTriggered reports whether a node is a catcher, or the start of a pool or an event subprocess.
func (n *node) isTriggered() bool {
	startsByItself := n.Tag == "startEvent" && (n.scope.scope == nil || n.scope.Handler)
	return n.Handler || n.host != nil || startsByItself
}

// apply runs the two passes until no receiver is left without a sender, and reports whether
// the result is well formed.
func (c *configuration) apply(finishing func(usable func(part) bool) map[part]bool) bool {
	leadsTo := map[part][]part{}
	for _, x := range c.everything() {
		for _, y := range c.onward(x) {
			leadsTo[y] = append(leadsTo[y], x)
		}
	}
	c.unheard = map[part]bool{}
	for again := true; again; {
		finishes := finishing(c.open)
		c.kept = c.least(func(x part, kept map[part]bool) bool { return finishes[x] && c.reached(x, kept, leadsTo) })
		again = false
		for _, n := range c.nodes {
			if !c.unheard[n] && !c.hidden(n) && !c.hears(n, c.kept) {
				c.unheard[n], again = true, true
			}
		}
	}
	isKept := func(n *node) bool { return c.kept[n] }
	for f, stoppers := range c.traps {
		if c.kept[f] && stoppers != nil && (!c.kept[f.to] || !some(stoppers, isKept)) {
			return false
		}
	}
	runs := func(pool *node) bool {
		canStart := pool.starts != nil || all(pool.members, func(n *node) bool { return n.in == nil })
		return c.kept[pool] == c.started(pool, c.kept) && canStart
	}
	finishes := c.onPaths(func(x part) bool { return c.kept[x] })
	return maps.Equal(finishes, c.kept) && some(c.pools, isKept) && all(c.pools, runs) && all(c.nodes, c.writable)
}

// writable reports whether BPMN can say what the configuration does to a task.
func (c *configuration) writable(n *node) bool {
	value := c.chosen[n.ID].Value
	if !c.kept[n] || value != "hide" && value != "optional" {
		return true
	}
	return !n.Instantiate && !some(n.in, func(f *flow) bool {
		return f.from != nil && f.from.Tag == "eventBasedGateway" && (f.from.Instantiate || len(f.from.out) > 1)
	})
}
