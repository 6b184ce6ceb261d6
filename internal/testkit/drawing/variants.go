package drawing

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"
)

// A Setting is a configuration's value at one point.
type Setting struct {
	Value  string   // a mode, a type, or for a catcher keep or block
	Closed []string // flows
}

// A Variant is what a configuration leaves.
type Variant struct {
	*Model
	Values map[string]string // by point
	Has    map[string]bool   // nodes and messages by id, and flows as "A->B"
}

// Branches returns the flows that a gateway chooses among.
func (m *Model) Branches(id string) []*Flow {
	var branches []*Flow
	for _, side := range m.sides(id) {
		if len(side) > 1 && m.Node(id).IsGateway() {
			branches = append(branches, filter(side, func(f *Flow) bool { return !slices.Contains(branches, f) })...)
		}
	}
	return branches
}

func (m *Model) sides(id string) [][]*Flow {
	return [][]*Flow{filter(m.Flows, func(f *Flow) bool { return f.To == id }), filter(m.Flows, func(f *Flow) bool { return f.From == id })}
}

// Points returns the nodes that are points by default, and the catchers, which may be.
func (m *Model) Points() (usual, catchers []string) {
	for _, n := range link(m).nodes {
		switch {
		case n.host != nil || n.Handler && n.members != nil:
			catchers = append(catchers, n.ID)
		case n.IsActivity() && n.members == nil && n.in != nil, n.Type() != "and" && m.Branches(n.ID) != nil:
			usual = append(usual, n.ID)
		}
	}
	return usual, catchers
}

// Settings returns every value that a configuration can give a point.
func (m *Model) Settings(id string) []Setting {
	n := m.Node(id)
	switch {
	case n.Host != "" || n.Handler:
		return []Setting{{Value: "keep"}, {Value: "block"}}
	case n.IsActivity():
		return []Setting{{Value: "allow"}, {Value: "hide"}, {Value: "optional"}}
	}
	var settings []Setting
	branches := m.Branches(id)
	for subset := range 1 << len(branches) {
		var closed []string
		for k, f := range branches {
			if subset>>k&1 == 1 {
				closed = append(closed, f.ID)
			}
		}
		emptied := func(side []*Flow) bool {
			return len(side) > 1 && all(side, func(f *Flow) bool { return slices.Contains(closed, f.ID) })
		}
		for _, kind := range []string{"xor", "and", "or"} {
			if !some(m.sides(id), emptied) && (kind == n.Type() || n.Type() == "or") {
				settings = append(settings, Setting{kind, closed})
			}
		}
	}
	return settings
}

// Variants tries every configuration of some points, and returns the well-formed variants.
// With tied set, a receiver goes with its last sender.
func (m *Model) Variants(points []string, tied bool) []Variant {
	c := &configuration{diagram: link(m), model: m, tied: tied, chosen: map[string]Setting{}}
	c.findTraps()
	found := map[string]Variant{}
	readings := []func(usable func(part) bool) map[part]bool{c.finishing}
	if some(c.nodes, func(n *node) bool { return c.forks(n) && closure(c.onward(n), c.onward)[n] }) {
		readings = append(readings, c.onPaths)
	}
	var try func(rest []string)
	try = func(rest []string) {
		if len(rest) > 0 {
			for _, c.chosen[rest[0]] = range m.Settings(rest[0]) {
				try(rest[1:])
			}
			return
		}
		// A parallel branch that leads only back to its split can finish on paper, though not
		// step by step. Only an interruption can make that sound. Both readings count.
		for _, finishing := range readings {
			if c.apply(finishing) {
				v := c.variant()
				found[fmt.Sprint(v.Values, v.Has)] = v
			}
		}
	}
	try(points)
	var variants []Variant
	for _, key := range slices.Sorted(maps.Keys(found)) {
		variants = append(variants, found[key])
	}
	return variants
}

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
		switch s := x.scope; {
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
		members := slices.Collect(maps.Keys(loop))
		if f.from == nil || !loop[f] || !all(members, func(x part) bool { return closure([]part{x}, c.onward)[f] }) {
			continue
		}
		entered := some(c.everything(), func(x part) bool { return !loop[x] && slices.Contains(c.onward(x), part(f.to)) })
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
		return x.Flow == nil || !slices.Contains(c.chosen[x.From].Closed, x.ID) && !slices.Contains(c.chosen[x.To].Closed, x.ID)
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

func (c *configuration) finishing(usable func(part) bool) map[part]bool {
	return c.least(func(x part, set map[part]bool) bool {
		return usable(x) && all(c.needs(x), func(oneOf []part) bool { return some(oneOf, func(y part) bool { return set[y] }) })
	})
}

func (c *configuration) forks(n *node) bool { return len(c.needs(n)) > 1 }

// onPaths returns the most parts of which each has what it needs, and a path to an end.
func (c *configuration) onPaths(usable func(part) bool) map[part]bool {
	set := c.least(func(x part, _ map[part]bool) bool { return usable(x) })
	for {
		fewer := c.least(func(x part, found map[part]bool) bool {
			has := func(oneOf []part) bool { return some(oneOf, func(y part) bool { return set[y] }) }
			leadsOn := len(c.needs(x)) == 0 || some(c.onward(x), func(y part) bool { return found[y] })
			return set[x] && all(c.needs(x), has) && leadsOn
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
	case (n.Handler || n.host != nil || n.Tag == "startEvent" && (n.scope.scope == nil || n.scope.Handler)) && !c.hears(n, kept):
		return false
	case n.Type() == "and":
		return n.in != nil && all(parts(n.in), isKept)
	case n.host != nil && n.unprompted() && kept[n.host], n.Handler && n.members != nil && n.unprompted() && kept[n.scope]:
		return true
	case some(parts(n.in), func(f part) bool { return kept[f] && f.(*flow).scope == n.scope }):
		return true
	}
	return some(leadsTo[x], isKept)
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
		return c.kept[pool] == c.started(pool, c.kept) && (pool.starts != nil || all(pool.members, func(n *node) bool { return n.in == nil }))
	}
	finishes := c.onPaths(func(x part) bool { return c.kept[x] })
	return maps.Equal(finishes, c.kept) && some(c.pools, isKept) && all(c.pools, runs) && all(c.nodes, c.writable)
}

// writable reports whether BPMN can say what the configuration does to a task.
func (c *configuration) writable(n *node) bool {
	if value := c.chosen[n.ID].Value; !c.kept[n] || value != "hide" && value != "optional" {
		return true
	}
	return !n.Instantiate && !some(n.in, func(f *flow) bool {
		return f.from != nil && f.from.Tag == "eventBasedGateway" && (f.from.Instantiate || len(f.from.out) > 1)
	})
}

// has reports whether a variant keeps a node. One that is not judged, or that nothing
// touches, goes with what it belongs to.
func (c *configuration) has(n *Node) bool {
	x := c.byID[n.ID]
	if x != nil && (x.in != nil || x.host != nil || x.members != nil || targets(x.out) != nil) {
		return c.kept[x]
	}
	if owner := c.model.Node(cmp.Or(n.Host, n.Parent)); owner != nil {
		return c.has(owner) && c.chosen[owner.ID].Value != "hide"
	}
	return some(c.pools, func(pool *node) bool { return pool.ID == n.Pool && c.kept[pool] })
}

func (c *configuration) variant() Variant {
	m := c.model
	v := Variant{Values: map[string]string{}, Has: map[string]bool{}}
	v.Model = m.keep(c.has, func(f *Flow) bool { return some(c.flows, func(x *flow) bool { return x.Flow == f && c.kept[x] }) })
	for _, f := range v.Flows {
		v.Has[f.From+"->"+f.To], v.Has[f.ID] = true, true
	}
	for id := range c.chosen {
		v.Values[id] = "block"
	}
	for k, n := range v.Nodes {
		v.Has[n.ID] = true
		if setting, isPoint := c.chosen[n.ID]; isPoint {
			v.Nodes[k] = v.set(*n, setting.Value, m)
		}
		if some(m.Flows, func(f *Flow) bool { return f.From == n.ID && f.Default && !v.Has[f.ID] }) {
			v.Nodes[k] = new(*v.Nodes[k])
			v.Nodes[k].LostDefault = true
		}
	}
	there := func(id string) bool {
		pool, isPool := strings.CutPrefix(id, "in_")
		return m.Node(id) == nil && (!isPool || slices.Contains(v.Pools, pool)) || v.Has[id] && v.Values[id] != "hide"
	}
	v.Messages, v.Loose = filter(m.Messages, func(x Message) bool { return there(x.From) && there(x.To) }), nil
	for _, x := range v.Messages {
		v.Has[x.ID] = true
	}
	return v
}

// set returns a point's node as the variant has it, and records its value.
func (v *Variant) set(n Node, value string, reference *Model) *Node {
	v.Values[n.ID] = value
	branches := filter(reference.Branches(n.ID), func(f *Flow) bool { return v.Has[f.ID] })
	mixed := all(reference.sides(n.ID), func(side []*Flow) bool { return len(side) > 1 })
	switch {
	case value == "hide" || value == "optional":
		n.Mode = value
	case len(branches) == 1 && !mixed && branches[0].To == n.ID:
		v.Values[n.ID] = "seq:" + branches[0].From
	case len(branches) == 1 && !mixed:
		v.Values[n.ID] = "seq:" + branches[0].To
	case n.Type() == "or" && value != "or":
		n.Tag = map[string]string{"xor": "exclusiveGateway", "and": "parallelGateway"}[value]
	}
	return &n
}
