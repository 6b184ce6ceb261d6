package drawing

import (
	"cmp"
	"slices"
	"strings"
)

// This file links a model up. Each node, flow and channel gets a slot: its byte in a state.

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

// link makes the diagram of a model.
func link(m *Model) *diagram {
	m = m.judged()
	d := &diagram{byID: map[string]*node{}, broken: m.Loose != nil}
	for _, id := range m.Pools {
		d.pools = append(d.pools, &node{Node: &Node{ID: id, Tag: "process"}, slot: d.newSlot()})
	}
	for _, n := range m.Nodes {
		pool := d.pools[slices.Index(m.Pools, n.Pool)]
		x := &node{Node: n, slot: d.newSlot(), scope: cmp.Or(d.byID[n.Parent], pool)}
		d.nodes = append(d.nodes, x)
		d.byID[n.ID] = x
		x.scope.members = append(x.scope.members, x)
	}
	for _, f := range m.Flows {
		from, to := d.byID[f.From], d.byID[f.To]
		d.broken = d.broken || from.scope != to.scope
		d.connect(f, from, to, from.scope)
	}
	for _, n := range d.nodes {
		n.host = d.byID[n.Host]
		if n.host != nil {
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
	s.together = starts == nil
	if s.together {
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
		d.channels = append(d.channels, c)
		from.says = append(from.says, c)
		to.hears = append(to.hears, c)
	}
}
