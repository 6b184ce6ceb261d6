package drawing

import (
	"maps"
	"slices"
)

// What a slot of the state holds: for a flow a token, for an activity or pool whether it
// runs, for a boundary event whether it has fired, and for a channel its messages.
const (
	token   = 1
	rested  = 2 // the end that it led to has fired
	running = 1
	leaving = 2 // it is over, and waits for preconditions to choose its flow
	fired   = 4 // of a catcher: it has had its one turn. Of a pool: so has its plain start
	barred  = 8 // of a scope: its event subprocesses can no longer start

	maxMessages = 3
)

// A World is what perspectives keep track of beside the tokens.
type World interface {
	Starts() []string
	// Sees reports whether a task is annotated.
	Sees(task string) bool
	// Allows reports whether the precondition of a task holds.
	Allows(world, task string) bool
	// Work returns what a task can make of the world.
	Work(world, task string) []string
	Final(world string) bool
}

// A State is a moment of a case.
type State struct {
	slots, world string
	Clash        bool // two tokens have met
}

// A move is a state being changed.
type move struct {
	slots []byte
	world string
	clash bool
	names []string // the nodes that a trace lists for it
	works []*node  // the tasks that it counts as having run
	flows []*flow  // that it put tokens on

	began, ended *node // the activity that it starts, or lets end
}

func (m move) fork() move {
	m.slots, m.names, m.works, m.flows = slices.Clone(m.slots), slices.Clip(m.names), slices.Clip(m.works), slices.Clip(m.flows)
	return m
}

func (m *move) is(n *node, flag byte) bool { return m.slots[n.slot]&flag != 0 }
func (m *move) runs(n *node) bool          { return m.is(n, running|leaving) }

func (m *move) put(flows ...*flow) {
	for _, f := range flows {
		m.clash = m.clash || m.slots[f.slot] != 0
		m.slots[f.slot], m.flows = token, append(m.flows, f)
	}
}

// A player lists the moves of a diagram.
type player struct {
	*diagram
	world   World // nil for control flow alone
	regions map[*node]map[*node]bool
	emit    func(move)
}

// rests reports whether the token on a flow, if any, has come to rest.
func (p *player) rests(m move, f *flow) bool {
	if m.slots[f.slot] != token || f.to == nil {
		return true
	}
	sides, emptied, _ := f.to.effect()
	return f.to.out == nil && sides == nil && emptied == nil && f.to.says == nil && f.to.hears == nil
}

func (p *player) quiet(m move, scope *node) bool {
	return !some(scope.members, m.runs) && all(p.flows, func(f *flow) bool { return f.scope != scope || p.rests(m, f) })
}

// empty takes away all that is in a scope.
func (p *player) empty(m *move, scope *node) {
	for _, f := range p.flows {
		if f.scope.within(scope) {
			m.slots[f.slot] = 0
		}
	}
	for _, n := range p.nodes {
		if n.scope.within(scope) {
			m.slots[n.slot] = 0
		}
	}
}

// stop ends an activity or a pool.
func (p *player) stop(m *move, n *node) {
	p.empty(m, n)
	m.slots[n.slot] &= fired
	for _, b := range n.boundaries {
		m.slots[b.slot] = 0
	}
}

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

// moves lists all that can happen next.
func (p *player) moves(m move) {
	for _, pool := range p.pools {
		p.runPool(m, pool)
	}
	for _, n := range p.nodes {
		p.fire(m, n)
		if m.is(n, running) && p.quiet(m, n) {
			p.finish(m, n)
		}
		if m.is(n, leaving) {
			next := m.fork()
			next.slots[n.slot] = 0
			p.choose(next, n.out, []*node{n})
		}
		p.surprise(m, n)
	}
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
		if next := m.fork(); p.quiet(m, pool) {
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
	return (p.world == nil || p.world.Final(m.world)) && all(p.pools, func(pool *node) bool {
		starts := targets(pool.starts)
		mayWait := some(starts, func(n *node) bool { return summoners(n) != nil })
		return !m.runs(pool) && (m.is(pool, fired) || mayWait) && !some(starts, func(n *node) bool { return summoned(m, n) })
	})
}

// fire lets a node take its tokens.
func (p *player) fire(m move, n *node) {
	marked := filter(n.in, func(f *flow) bool { return !p.rests(m, f) })
	switch {
	case marked == nil:
	case n.Type() == "and" && len(marked) == len(n.in), n.Type() == "or" && !p.awaits(m, n):
		p.take(m, n, marked, nil)
	case n.Type() == "xor" || n.Type() == "":
		for _, f := range marked {
			p.take(m, n, []*flow{f}, nil)
		}
	}
}

// awaits reports whether an inclusive join has to wait for another token.
func (p *player) awaits(m move, join *node) bool {
	// inputs returns those of the join that can be reached from a node.
	inputs := func(from *node, sideways bool) []*flow {
		reached := closure([]*node{from}, func(n *node) []*node {
			if n == join {
				return nil
			}
			return filter(n.onward(), func(next *node) bool { return sideways || next.host != n || next.Interrupting })
		})
		return filter(join.in, func(f *flow) bool { return reached[f.from] && f.from != join })
	}
	marked := func(f *flow) bool { return m.slots[f.slot] != 0 }
	return some(join.scope.members, func(n *node) bool {
		holds := m.runs(n) || some(n.in, marked)
		return n != join && holds && !all(inputs(n, true), marked) && !some(inputs(n, false), marked)
	})
}

// take fires a node with the tokens on some flows. route lists the nodes that a choice has
// passed on its way here.
func (p *player) take(m move, n *node, flows []*flow, route []*node) {
	m = m.fork()
	m.names = append(m.names, n.ID)
	for _, f := range flows {
		m.slots[f.slot] = 0
	}
	if n.IsActivity() {
		p.start(m, n)
		return
	}
	goOn := func(m move) {
		send(&m, n)
		if n.out == nil {
			m.slots[flows[0].slot] = rested
		}
		p.throw(m, n, route)
	}
	if n.Tag == "startEvent" && n.scope.scope == nil { // it took its message when the pool started
		goOn(m)
	} else {
		receive(m, n, goOn)
	}
}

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
	own := filter(p.flows, func(f *flow) bool { return region[f.to] || region[f.from] && (f.to == nil || f.to.out == nil) })
	if some(slices.Collect(maps.Keys(region)), m.runs) || !all(own, func(f *flow) bool { return p.rests(*m, f) }) {
		return false
	}
	for _, f := range own {
		m.slots[f.slot] = 0
	}
	return true
}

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
		if next := m.fork(); len(n.starts) == 1 || triggered(m, f.to) {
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
	if none := slices.Concat(plain, filter(n.out, (*flow).isDefault)); len(none) > 0 && !(n.LostDefault && conditional != nil) {
		sets = append(sets, none)
	}
	for subset := 1; subset < 1<<len(conditional); subset++ {
		chosen := filter(conditional, func(f *flow) bool { return subset>>slices.Index(conditional, f)&1 == 1 })
		sets = append(sets, slices.Concat(plain, chosen))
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
		var tasks []string
		for x := range closure(targets(n.out), func(x *node) []*node {
			if x == n || !x.letsChoiceThrough() {
				return nil
			}
			return targets(x.out)
		}) {
			if x.IsActivity() {
				tasks = append(tasks, x.ID)
			}
		}
		sets = append(sets, tasks)
	}
	return sets
}
