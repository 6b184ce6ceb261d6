package drawing

import (
	"cmp"
	"maps"
	"slices"
	"strings"
)

// This file links a model up, and answers what does not depend on the tokens.

// A node is a node that is judged, or a pool, which is a scope like a subprocess.
type node struct {
	*Node
	slot       int
	scope      *node // nil for a pool
	host       *node
	members    []*node
	boundaries []*node
	in, out    []*flow
	starts     []*flow // of a scope
	together   bool
	says       []*channel
	hears      []*channel
	callers    []*node // of one of several starts, which does not wait for them
	thrownTo   bool
}

// A flow is a sequence flow; or an unseen one into a start, along a link, or to no end.
type flow struct {
	*Flow    // nil if unseen
	slot     int
	from, to *node // either may be nil
	scope    *node
}

type channel struct {
	slot     int
	from, to *node
}

type diagram struct {
	pools, nodes []*node
	flows        []*flow
	channels     []*channel
	slots        int
	broken       bool // a flow or link leads nowhere
	byID         map[string]*node
}

func (d *diagram) newSlot() int {
	d.slots++
	return d.slots - 1
}

func (d *diagram) connect(f *Flow, from, to, scope *node) *flow {
	x := &flow{f, d.newSlot(), from, to, scope}
	d.flows = append(d.flows, x)
	if from != nil {
		from.out = append(from.out, x)
	}
	if to != nil {
		to.in = append(to.in, x)
	}
	return x
}

// judged leaves out compensation and the contents of ad-hoc subprocesses.
func (m *Model) judged() *Model {
	compensates := func(n *Node) bool {
		return len(n.Defs) > 0 && all(n.Defs, func(d Def) bool { return d.Kind == "compensate" })
	}
	out := map[string]bool{}
	for _, n := range m.Nodes {
		starts := filter(m.Nodes, func(s *Node) bool { return n.Handler && s.Parent == n.ID && s.Tag == "startEvent" })
		inside := out[n.Parent] || n.Parent != "" && m.Node(n.Parent).Tag == "adHocSubProcess"
		out[n.ID] = inside || n.Compensates || n.Tag == "boundaryEvent" && compensates(n) || some(starts, compensates)
	}
	return m.keep(func(n *Node) bool { return !out[n.ID] && !out[n.Host] }, func(*Flow) bool { return true })
}

func link(m *Model) *diagram {
	m = m.judged()
	d := &diagram{byID: map[string]*node{}, broken: m.Loose != nil}
	for _, id := range m.Pools {
		d.pools = append(d.pools, &node{Node: &Node{ID: id, Tag: "process"}, slot: d.newSlot()})
	}
	for _, n := range m.Nodes {
		x := &node{Node: n, slot: d.newSlot(), scope: cmp.Or(d.byID[n.Parent], d.pools[slices.Index(m.Pools, n.Pool)])}
		d.nodes, d.byID[n.ID] = append(d.nodes, x), x
		x.scope.members = append(x.scope.members, x)
	}
	for _, f := range m.Flows {
		from, to := d.byID[f.From], d.byID[f.To]
		d.broken = d.broken || from.scope != to.scope
		d.connect(f, from, to, from.scope)
	}
	for _, n := range d.nodes {
		if n.host = d.byID[n.Host]; n.host != nil {
			n.host.boundaries = append(n.host.boundaries, n)
		}
		if n.throws() && n.def("link") != nil && n.out == nil {
			d.addLink(n)
		}
	}
	for _, s := range slices.Concat(d.pools, d.nodes) {
		d.addStarts(s)
	}
	for _, n := range d.nodes {
		if n.out == nil && !n.Handler && (n.IsActivity() || n.IsGateway() || n.Tag == "boundaryEvent") {
			d.connect(nil, n, nil, n.scope)
		}
		sides, _, catcher := n.effect()
		for _, c := range append(sides, catcher) {
			if c != nil && n.in != nil {
				c.thrownTo = true
			}
		}
	}
	d.addChannels(m.Messages)
	return d
}

func (d *diagram) addLink(throw *node) {
	catches := filter(throw.scope.members, func(n *node) bool { return !n.throws() && n.def("link") != nil })
	names := func(a, b *node) bool {
		return some(a.def("link").Links, func(id string) bool { return id == b.ID || id == b.def("link").ID })
	}
	name := func(n *node) string { return strings.ToLower(cmp.Or(n.def("link").Code, n.Name)) }
	found := slices.Concat(
		filter(catches, func(n *node) bool { return names(throw, n) || names(n, throw) }),
		filter(catches, func(n *node) bool { return name(n) == name(throw) }))
	if found == nil {
		d.broken = true
	} else {
		d.connect(nil, throw, found[0], throw.scope)
	}
}

func (d *diagram) addStarts(s *node) {
	starts := filter(s.members, func(n *node) bool { return n.Tag == "startEvent" || n.Instantiate && n.in == nil })
	if s.together = starts == nil; s.together {
		starts = filter(s.members, func(n *node) bool { return n.in == nil && !n.Handler && n.Tag != "boundaryEvent" })
	}
	for _, n := range starts {
		s.starts = append(s.starts, d.connect(nil, nil, n, s))
	}
}

func (d *diagram) addChannels(messages []Message) {
	end := func(id string) *node {
		if n := d.byID[id]; n != nil && !n.IsGateway() {
			return n
		}
		return nil
	}
	for _, m := range messages {
		from, to := end(m.From), end(m.To)
		free := some(messages, func(other Message) bool { return other.To == m.To && end(other.From) == nil })
		if to == nil || free || from.Mode == "hide" || to.Mode == "hide" {
			continue
		}
		if to.Tag == "startEvent" && to.scope.Handler && len(to.scope.starts) > 1 {
			to.callers = append(to.callers, from)
			continue
		}
		if to.Tag == "startEvent" && to.scope.Handler {
			to = to.scope // the message starts the event subprocess
		}
		if (to.Handler || to.host != nil) && !to.unprompted() {
			continue
		}
		c := &channel{d.newSlot(), from, to}
		d.channels, from.says, to.hears = append(d.channels, c), append(from.says, c), append(to.hears, c)
	}
}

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

func (n *node) unprompted() bool {
	return !n.thrownTo || some(n.trigger().Defs, func(d Def) bool { return d.Kind != "escalation" && d.Kind != "cancel" })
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
	return filter(sides, func(c *node) bool { return emptied == nil || !c.scope.within(emptied) }), emptied, catcher
}

// catcher returns the nearest catcher from a scope outwards, and the scope that it watches.
func (n *node) catcher(thrown Def, handlersToo bool) (catcher, watched *node) {
	groups := [][]*node{n.boundaries}
	if handlersToo {
		groups = [][]*node{n.handlers(), n.boundaries}
	}
	for _, group := range groups {
		for _, fits := range []func(Def) bool{
			func(d Def) bool { return d.Code == thrown.Code && d.Ref == thrown.Ref },
			func(d Def) bool { return d.Code == thrown.Code },
			func(d Def) bool { return d.Code == "" || thrown.Code == "" },
		} {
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
	reached := closure(d.pools, func(n *node) []*node { return slices.Concat(n.onward(), targets(n.starts), n.handlers()) })
	return !d.broken && all(d.nodes, func(n *node) bool {
		drawn := some(n.out, func(f *flow) bool { return f.to != nil })
		lone := !drawn && n.in == nil && n.boundaries == nil && n.members == nil && n.host == nil
		ends := some(slices.Collect(maps.Keys(closure([]*node{n}, (*node).onward))), func(x *node) bool { return targets(x.out) == nil })
		return lone || reached[n] && (ends || d.stoppers(n.scope) != nil)
	})
}
