package drawing

import (
	"slices"
)

// This file decides which flows get a token when a node is left.

// either reports whether an activity has just one conditional flow and a default one.
func (n *node) either() bool {
	return n.IsActivity() && len(n.out) == 2 && some(n.out, (*flow).isDefault) && some(n.out, (*flow).isConditional)
}

func (f *flow) isDefault() bool { return f.Flow != nil && f.Default }

func (f *flow) isConditional() bool {
	return f.Flow != nil && !f.Default && (f.Conditional || f.from.Type() == "or")
}

// outputs returns the sets of flows that a node can put tokens on.
func outputs(n *node) [][]*flow {
	if n.Type() == "and" || len(n.out) <= 1 {
		return [][]*flow{n.out}
	}
	if n.Type() == "xor" {
		return slices.Collect(slices.Chunk(n.out, 1))
	}
	conditional := filter(n.out, (*flow).isConditional)
	plain := filter(n.out, func(f *flow) bool { return !f.isConditional() && !f.isDefault() })
	var sets [][]*flow
	ifNoneHolds := slices.Concat(plain, filter(n.out, (*flow).isDefault))
	mustChoose := n.LostDefault && conditional != nil
	if len(ifNoneHolds) > 0 && !mustChoose {
		sets = append(sets, ifNoneHolds)
	}
	for subset := 1; subset < 1<<len(conditional); subset++ {
		sets = append(sets, slices.Concat(plain, members(conditional, subset)))
	}
	return sets
}

func (p *player) leave(m move, n *node, route []*node) {
	if n.Type() == "xor" && len(n.out) > 1 || route != nil {
		p.choose(m, n.out, append(slices.Clip(route), n))
		return
	}
	for _, flows := range outputs(n) {
		next := m.fork()
		next.put(flows...)
		p.emit(next)
	}
}

// choose takes one of some flows. Under perspectives it goes on to the first task, and takes
// that way only if the task can start.
func (p *player) choose(m move, flows []*flow, route []*node) {
	for _, f := range flows {
		if len(flows) > 1 && f.from.Tag == "eventBasedGateway" && !triggered(m, f.to) {
			continue
		}
		next := m.fork()
		next.put(f)
		switch {
		case p.world == nil || f.to == nil || slices.Contains(route, f.to):
			p.emit(next)
		case p.sees(f.to) || f.to.letsChoiceThrough():
			p.take(next, f.to, []*flow{f}, route)
		default:
			p.emit(next)
		}
	}
}

func (n *node) letsChoiceThrough() bool {
	joins, splits := len(n.in) > 1, len(n.out) > 1
	if n.IsGateway() {
		return !joins && !splits || n.Type() == "xor" && joins != splits
	}
	sides, emptied, _ := n.effect()
	return !n.IsActivity() && len(n.out) == 1 && sides == nil && emptied == nil && n.says == nil && n.hears == nil
}

// Rivals returns the sets of tasks that one choice leads to.
func (m *Model) Rivals() [][]string {
	var sets [][]string
	for _, n := range link(m).nodes {
		if n.Type() != "xor" && !n.either() {
			continue
		}
		through := func(x *node) []*node {
			if x == n || !x.letsChoiceThrough() {
				return nil
			}
			return targets(x.out)
		}
		var tasks []string
		for x := range closure(targets(n.out), through) {
			if x.IsActivity() {
				tasks = append(tasks, x.ID)
			}
		}
		sets = append(sets, tasks)
	}
	return sets
}
