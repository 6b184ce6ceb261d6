package drawing

import (
	"maps"
	"slices"
)

// This file plays the events that throw and catch.

func (p *player) throw(m move, n *node, route []*node) {
	sides, emptied, catcher := n.effect()
	var next func(m move, sides []*node)
	next = func(m move, sides []*node) {
		switch {
		case len(sides) > 0:
			p.catch(m, sides[0], func(m move) { next(m, sides[1:]) })
		case catcher != nil:
			p.catch(m, catcher, p.emit)
		case emptied != nil:
			p.empty(&m, emptied)
			m.slots[emptied.slot] |= barred
			p.emit(m)
		default:
			p.leave(m, n, route)
		}
	}
	next(m, sides)
}

// surprise lets a boundary event or an event subprocess fire by itself.
func (p *player) surprise(m move, n *node) {
	var open bool
	if n.host != nil {
		open = m.is(n.host, running)
	} else if n.Handler && n.members != nil {
		open = m.is(n.scope, running) && !m.is(n.scope, barred)
	}
	if !open || !n.unprompted() || m.is(n, fired) {
		return
	}
	receive(m, n, func(m move) {
		if !n.interrupts() && n.hears == nil {
			m.slots[n.slot] |= fired
		}
		p.catch(m, n, p.emit)
	})
}

// catch fires a boundary event or an event subprocess, unless it has to wait.
func (p *player) catch(m move, n *node, then func(move)) {
	m = m.fork()
	m.names = append(m.names, n.ID)
	switch {
	case n.Handler && n.interrupts():
		p.empty(&m, n.scope)
		m.slots[n.scope.slot] |= barred
	case n.Handler && m.runs(n):
		return
	case n.Handler:
	case n.Interrupting:
		p.stop(&m, n.host)
	case !p.clearRegion(&m, n):
		return
	}
	send(&m, n)
	if n.Handler {
		m.works = append(m.works, n)
		p.enter(m, n, then)
		return
	}
	for _, flows := range outputs(n) {
		next := m.fork()
		next.put(flows...)
		then(next)
	}
}

// clearRegion takes the resting tokens after a boundary event, if nothing else is there.
func (p *player) clearRegion(m *move, event *node) bool {
	if p.regions[event] == nil {
		p.regions[event] = event.region()
	}
	region := p.regions[event]
	own := filter(p.flows, func(f *flow) bool {
		toEnd := f.to == nil || f.to.out == nil
		return region[f.to] || region[f.from] && toEnd
	})
	busy := some(slices.Collect(maps.Keys(region)), m.runs)
	if busy || !all(own, func(f *flow) bool { return p.rests(*m, f) }) {
		return false
	}
	for _, f := range own {
		m.slots[f.slot] = 0
	}
	return true
}
