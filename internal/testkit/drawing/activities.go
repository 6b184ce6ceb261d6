package drawing

import (
	"slices"
)

// This file starts and ends tasks and subprocesses.

// enter lets an activity run, and starts what is in it.
func (p *player) enter(m move, n *node, then func(move)) {
	m.clash = m.clash || m.runs(n)
	m.slots[n.slot] |= running
	if n.together {
		m.put(n.starts...)
		then(m)
		return
	}
	for _, f := range n.starts {
		if len(n.starts) == 1 || triggered(m, f.to) {
			next := m.fork()
			next.put(f)
			then(next)
		}
	}
}

// actsLate reports whether a task takes effect when it ends, rather than when it starts.
func (n *node) actsLate() bool {
	return n.members == nil && (some(n.boundaries, (*node).interrupts) || n.Tag == "receiveTask" && n.hears != nil)
}

func (p *player) sees(n *node) bool { return p.world != nil && p.world.Sees(n.ID) }

func (p *player) work(m move, n *node, then func(move)) {
	m.works = append(slices.Clip(m.works), n)
	if !p.sees(n) {
		then(m)
	} else if p.world.Allows(m.world, n.ID) {
		for _, m.world = range p.world.Work(m.world, n.ID) {
			then(m.fork())
		}
	}
}

func (p *player) start(m move, n *node) {
	if p.sees(n) && !p.world.Allows(m.world, n.ID) {
		return
	}
	if n.Mode != "" {
		skip := m.fork()
		if n.Mode == "hide" {
			skip.works = append(skip.works, n)
		}
		p.pass(skip, n)
	}
	if n.Mode == "hide" {
		return
	}
	m.began = n
	if n.Tag != "receiveTask" {
		send(&m, n)
	}
	if n.actsLate() && p.sees(n) {
		p.enter(m, n, p.emit)
	} else {
		p.work(m, n, func(m move) { p.enter(m, n, p.emit) })
	}
}

func (p *player) finish(m move, n *node) {
	end := func(m move) {
		p.stop(&m, n)
		m.ended = n
		if n.Tag == "receiveTask" {
			send(&m, n)
		}
		if n.actsLate() && p.sees(n) {
			p.work(m, n, func(m move) { p.pass(m, n) })
		} else {
			p.pass(m, n)
		}
	}
	if n.Handler { // it took its message when it started
		end(m.fork())
	} else {
		receive(m, n, end)
	}
}

// pass hands on the token of an activity that is over.
func (p *player) pass(m move, n *node) {
	if p.world != nil && n.either() {
		m.slots[n.slot] = leaving
		p.emit(m)
		return
	}
	p.leave(m, n, nil)
}
