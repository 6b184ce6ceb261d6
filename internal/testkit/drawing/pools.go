package drawing

// This file starts and ends pools, and passes their messages.

func send(m *move, n *node) {
	for _, c := range n.says {
		m.slots[c.slot] = min(m.slots[c.slot]+1, maxMessages)
	}
}

// receive goes on with each message that a node could take, or without if it needs none.
func receive(m move, n *node, then func(move)) {
	if n.hears == nil {
		then(m.fork())
	}
	for _, c := range n.hears {
		if m.slots[c.slot] > 0 {
			next := m.fork()
			next.slots[c.slot]--
			then(next)
		}
	}
}

func triggered(m move, n *node) bool {
	return n.hears == nil || n.Mode != "" || some(n.hears, func(c *channel) bool { return m.slots[c.slot] > 0 })
}

// summoners returns the nodes that must get a message for a start of a pool to fire, or nil.
func summoners(start *node) []*node {
	nodes := []*node{start}
	if start.Tag == "eventBasedGateway" {
		nodes = targets(start.out)
	}
	if start.scope.together || some(nodes, func(n *node) bool { return n.hears == nil }) {
		return nil
	}
	return nodes
}

func summoned(m move, start *node) bool {
	return some(summoners(start), func(n *node) bool { return triggered(m, n) })
}

func (p *player) runPool(m move, pool *node) {
	if m.runs(pool) {
		if p.quiet(m, pool) {
			next := m.fork()
			p.stop(&next, pool)
			p.emit(next)
		}
		return
	}
	begin := func(m move, flows ...*flow) {
		m.slots[pool.slot] |= running
		m.put(flows...)
		p.emit(m)
	}
	once := m.fork()
	once.slots[pool.slot] = fired
	if pool.together && !m.is(pool, fired) {
		begin(once, pool.starts...)
		return
	}
	for _, f := range pool.starts {
		switch {
		case summoners(f.to) == nil && !m.is(pool, fired):
			begin(once.fork(), f)
		case summoned(m, f.to) && f.to.Tag == "startEvent":
			receive(m, f.to, func(next move) { begin(next, f) })
		case summoned(m, f.to):
			begin(m.fork(), f)
		}
	}
}

func (p *player) complete(m move) bool {
	if p.world != nil && !p.world.Final(m.world) {
		return false
	}
	return all(p.pools, func(pool *node) bool {
		starts := targets(pool.starts)
		mayWait := some(starts, func(n *node) bool { return summoners(n) != nil })
		isSummoned := some(starts, func(n *node) bool { return summoned(m, n) })
		return !m.runs(pool) && (m.is(pool, fired) || mayWait) && !isSummoned
	})
}
