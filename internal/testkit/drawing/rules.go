package drawing

import (
	"maps"
	"slices"
)

// This file answers what does not depend on the tokens.

func (n *node) handlers() []*node {
	return filter(n.members, func(h *node) bool { return h.Handler && h.members != nil })
}

// trigger returns the event that says what a catcher reacts to.
func (n *node) trigger() *Node {
	if !n.Handler {
		return n.Node
	}
	if n.together {
		return new(Node)
	}
	return n.starts[0].to.Node
}

func (n *node) interrupts() bool { return n.trigger().Interrupting }

// unprompted reports whether a catcher can fire without a throw in the model.
func (n *node) unprompted() bool {
	fromOutside := func(d Def) bool { return d.Kind != "escalation" && d.Kind != "cancel" }
	return !n.thrownTo || some(n.trigger().Defs, fromOutside)
}

func (n *node) within(scope *node) bool { return n != nil && (n == scope || n.scope.within(scope)) }

// effect returns what an event throws: the catchers that do not interrupt, the scope that is
// emptied, and what catches that.
func (n *node) effect() (sides []*node, emptied, catcher *node) {
	for _, d := range n.Defs {
		var scope, c *node
		switch {
		case !n.throws():
		case d.Kind == "terminate" && n.scope.Handler:
			scope = n.scope.scope
		case d.Kind == "terminate":
			scope = n.scope
		case d.Kind == "error" || d.Kind == "cancel" || d.Kind == "escalation":
			c, scope = n.scope.catcher(d, true)
		}
		switch {
		case scope == nil || c == nil && d.Kind == "escalation":
		case c != nil && !c.interrupts():
			sides = append(filter(sides, func(other *node) bool { return other != c }), c)
		case emptied == nil || emptied.scope.within(scope):
			emptied, catcher = scope, c
		}
	}
	survives := func(c *node) bool { return emptied == nil || !c.scope.within(emptied) }
	return filter(sides, survives), emptied, catcher
}

// catcher returns the nearest catcher from a scope outwards, and the scope that it watches.
func (n *node) catcher(thrown Def, handlersToo bool) (catcher, watched *node) {
	groups := [][]*node{n.boundaries}
	if handlersToo {
		groups = [][]*node{n.handlers(), n.boundaries}
	}
	bestFirst := []func(Def) bool{
		func(d Def) bool { return d.Code == thrown.Code && d.Ref == thrown.Ref },
		func(d Def) bool { return d.Code == thrown.Code },
		func(d Def) bool { return d.Code == "" || thrown.Code == "" },
	}
	for _, group := range groups {
		for _, fits := range bestFirst {
			for _, c := range group {
				if some(c.trigger().Defs, func(d Def) bool { return d.Kind == thrown.Kind && fits(d) }) {
					return c, n
				}
			}
		}
	}
	if n.scope == nil {
		return nil, n
	}
	return n.scope.catcher(thrown, !n.Handler)
}

// onward returns the nodes that a token can go to next, by flows, links and boundary events.
func (n *node) onward() []*node { return slices.Concat(targets(n.out), n.boundaries) }

func targets(flows []*flow) []*node {
	var nodes []*node
	for _, f := range flows {
		if f.to != nil {
			nodes = append(nodes, f.to)
		}
	}
	return nodes
}

// region returns the nodes that are reached only through a boundary event, itself included.
func (n *node) region() map[*node]bool {
	otherwise := closure(slices.Concat(targets(n.scope.starts), n.scope.handlers()), func(x *node) []*node {
		return filter(x.onward(), func(y *node) bool { return y != n })
	})
	only := closure([]*node{n}, (*node).onward)
	maps.DeleteFunc(only, func(x *node, _ bool) bool { return otherwise[x] })
	return only
}

// stoppers returns what can empty a scope, or one around it.
func (d *diagram) stoppers(scope *node) []*node {
	return filter(d.nodes, func(n *node) bool {
		if _, emptied, _ := n.effect(); emptied != nil {
			return n.in != nil && scope.within(emptied)
		}
		watched := n.host
		if n.Handler && n.members != nil && !scope.within(n) {
			watched = n.scope
		}
		return watched != nil && scope.within(watched) && n.interrupts() && n.unprompted()
	})
}

// WellFormed reports whether all flows and links stay in their scope, every node with a
// flow can be reached, and each has a way to an end or can be interrupted.
func (m *Model) WellFormed() bool {
	d := link(m)
	reached := closure(d.pools, func(n *node) []*node {
		return slices.Concat(n.onward(), targets(n.starts), n.handlers())
	})
	return !d.broken && all(d.nodes, func(n *node) bool {
		drawn := some(n.out, func(f *flow) bool { return f.to != nil })
		lone := !drawn && n.in == nil && n.boundaries == nil && n.members == nil && n.host == nil
		ahead := slices.Collect(maps.Keys(closure([]*node{n}, (*node).onward)))
		ends := some(ahead, func(x *node) bool { return targets(x.out) == nil })
		return lone || reached[n] && (ends || d.stoppers(n.scope) != nil)
	})
}
