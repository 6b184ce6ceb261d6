package drawing

import "math/rand/v2"

// A conversation draws pools that take turns, which tends to be sound together.
type conversation struct {
	*generator
	tips map[string]*Node // by pool: where it goes on
}

// RandomPools returns two or three pools with about size exchanges between them.
func RandomPools(r *rand.Rand, size int) *Model {
	c := &conversation{&generator{Model: new(Model), r: r, depth: 1}, map[string]*Node{}}
	for range pick(c.generator, 2, 2, 3) {
		c.newPool()
	}
	c.pool = c.Pools[0]
	c.tips[c.pool] = c.add("startEvent")
	for range size {
		c.exchange()
	}
	for _, c.pool = range c.Pools {
		if c.tips[c.pool] == nil {
			c.body(1, false)
		} else {
			c.step(c.pool, "endEvent")
		}
	}
	for c.oneIn(3) {
		c.stray()
	}
	return c.Model
}

// step adds a node at the tip of a pool.
func (c *conversation) step(pool, tag string) *Node {
	c.pool = pool
	if c.tips[pool] == nil {
		c.tips[pool] = c.add("startEvent")
	}
	n := c.add(tag)
	c.chain(c.tips[pool], n)
	c.tips[pool] = n
	return n
}

func (c *conversation) message(from, to *Node) {
	c.Messages = append(c.Messages, Message{c.id("m"), from.ID, to.ID})
}

func (c *conversation) sender(pool string) *Node {
	return c.step(pool, pick(c.generator, "sendTask", "task", "intermediateThrowEvent"))
}

// receiver returns a node that takes a message. It may start its pool.
func (c *conversation) receiver(pool string) *Node {
	c.pool = pool
	if c.tips[pool] != nil || c.oneIn(5) {
		return c.step(pool, pick(c.generator, "receiveTask", "task", "intermediateCatchEvent"))
	}
	start := c.add(pick(c.generator, "startEvent", "startEvent", "receiveTask"))
	start.Instantiate = start.IsActivity()
	c.tips[pool] = start
	if c.oneIn(6) { // and it can start by itself too
		c.chain(c.add("startEvent"), c.step(pool, "exclusiveGateway"))
	}
	return start
}

func (c *conversation) exchange() {
	a := pick(c.generator, filter(c.Pools, func(pool string) bool { return c.tips[pool] != nil })...)
	b := pick(c.generator, filter(c.Pools, func(pool string) bool { return pool != a })...)
	switch c.r.IntN(9) {
	case 0, 1:
		c.message(c.sender(a), c.receiver(b))
	case 2:
		call := c.step(a, "task")
		c.message(call, c.receiver(b))
		c.message(c.sender(b), call)
	case 3, 4:
		c.choice(a, b)
	case 5: // it may send or not, or several times
		head := c.step(a, "exclusiveGateway")
		c.message(c.sender(a), c.listener(b))
		tail := c.step(a, "exclusiveGateway")
		if c.oneIn(2) {
			c.chain(head, tail)
		} else {
			c.chain(tail, head)
		}
	case 6:
		c.message(c.sender(a), c.listener(b))
	default:
		c.pool = a
		first, last := c.block(1 + c.r.IntN(2))
		c.chain(c.tips[a], first)
		c.tips[a] = last
	}
}

// choice lets one pool choose, and tell the other. That waits at an event-based gateway, or guesses.
func (c *conversation) choice(a, b string) {
	split := c.step(a, "exclusiveGateway")
	var wait *Node
	c.pool = b
	if c.tips[b] == nil && c.oneIn(2) {
		wait = c.add("eventBasedGateway")
		wait.Instantiate = true
	} else {
		tag := pick(c.generator, "eventBasedGateway", "eventBasedGateway", "eventBasedGateway", "exclusiveGateway")
		wait = c.step(b, tag)
	}
	var ends [][2]*Node
	for range 2 {
		c.tips[a], c.tips[b] = split, wait
		c.message(c.sender(a), c.step(b, pick(c.generator, "receiveTask", "intermediateCatchEvent")))
		if c.oneIn(3) {
			c.message(c.sender(b), c.receiver(a))
		}
		ends = append(ends, [2]*Node{c.tips[a], c.tips[b]})
	}
	c.chain(ends[0][0], c.step(a, "exclusiveGateway"))
	c.chain(ends[0][1], c.step(b, "exclusiveGateway"))
}

// listener returns a node that takes a message if one comes.
func (c *conversation) listener(pool string) *Node {
	var event *Node
	kind := c.r.IntN(3)
	switch {
	case c.tips[pool] == nil:
		return c.receiver(pool)
	case kind == 0:
		wait := c.step(pool, "eventBasedGateway")
		event = c.step(pool, "intermediateCatchEvent")
		c.chain(wait, c.add("intermediateCatchEvent", "timer"), c.step(pool, "exclusiveGateway"))
		return event
	case kind == 1:
		host := c.step(pool, "task")
		event = c.add("boundaryEvent", "message")
		event.Host = host.ID
	default:
		c.pool = pool
		handler := c.add("subProcess")
		handler.Handler = true
		c.scope = handler.ID
		event = c.add("startEvent", "message")
	}
	event.Interrupting = c.oneIn(2)
	task := c.add("task")
	c.chain(event, task, c.add("endEvent"))
	if c.scope != "" && c.oneIn(4) { // illegal, but drawn
		other := c.add("startEvent", "timer")
		other.Interrupting = event.Interrupting
		c.chain(other, task)
	}
	c.scope = ""
	return event
}

// stray adds a message between any two nodes, or from outside.
func (c *conversation) stray() {
	nodes := filter(c.judged().Nodes, func(n *Node) bool { return !n.Handler && n.def("link") == nil })
	from, to := pick(c.generator, nodes...), pick(c.generator, nodes...)
	if c.oneIn(6) {
		c.message(&Node{ID: "outsider"}, to)
	} else if from.Pool != to.Pool {
		c.message(from, to)
	}
}
