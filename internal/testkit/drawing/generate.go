package drawing

import (
	"math/rand/v2"
	"strconv"
	"strings"
)

// A generator draws nested blocks, which tend to be sound, and then tampers with them.
type generator struct {
	*Model
	r     *rand.Rand
	count int
	pool  string
	scope string
	depth int
	plain bool // it draws nothing that an EPC lacks
}

// maxDepth is how many subprocesses may lie inside one another.
const maxDepth = 2

func (g *generator) oneIn(n int) bool { return g.r.IntN(n) == 0 }

func pick[T any](g *generator, list ...T) T { return list[g.r.IntN(len(list))] }

func (g *generator) id(prefix string) string {
	g.count++
	return prefix + strconv.Itoa(g.count)
}

func (g *generator) add(tag string, kinds ...string) *Node {
	n := &Node{ID: g.id(strings.ToLower(tag[:3])), Tag: tag, Pool: g.pool, Parent: g.scope, Interrupting: true}
	for _, kind := range filter(kinds, func(kind string) bool { return kind != "" }) {
		d := Def{Kind: kind, ID: g.id("def"), Shared: g.oneIn(5)}
		code := pick(g, "", "A", "A", "B")
		if code != "" && (kind == "error" || kind == "escalation") {
			d.Code = code
			d.Ref = kind + code + pick(g, "1", "2")
		}
		n.Defs = append(n.Defs, d)
	}
	g.Nodes = append(g.Nodes, n)
	return n
}

func (g *generator) chain(nodes ...*Node) (last *Flow) {
	for i := 1; i < len(nodes); i++ {
		last = &Flow{ID: g.id("f"), From: nodes[i-1].ID, To: nodes[i].ID}
		g.Flows = append(g.Flows, last)
	}
	return last
}

func (g *generator) gateway() string {
	return pick(g, "exclusiveGateway", "exclusiveGateway", "parallelGateway", "inclusiveGateway")
}

func (g *generator) end() *Node {
	if g.plain || !g.oneIn(2) {
		return g.add("endEvent")
	}
	thrown := []string{"terminate", "error", "error", "escalation", "escalation", "cancel", "message"}
	if g.oneIn(8) {
		return g.add("endEvent", pick(g, thrown...), pick(g, thrown...))
	}
	return g.add("endEvent", pick(g, thrown...))
}

// block returns the first and last node of a fragment with about size steps.
func (g *generator) block(size int) (first, last *Node) {
	if size <= 1 {
		return g.step()
	}
	const blocks, subprocesses = 9, 3 // the odds
	kind := g.r.IntN(blocks + subprocesses)
	part := 1 + g.r.IntN(size-1)
	if kind >= blocks && g.depth < maxDepth && !g.plain {
		return g.guard(g.subprocess(size-1, false))
	}
	a, x := g.block(part)
	b, y := g.block(size - part)
	switch kind % blocks {
	case 0, 1, 2: // a sequence
		g.chain(x, b)
		return a, y
	case 3: // a loop
		head, tail := g.add("exclusiveGateway"), g.add("exclusiveGateway")
		g.chain(head, a)
		g.chain(x, tail, b)
		g.chain(y, head)
		return head, tail
	case 4: // a branch that ends by itself
		split := g.add(g.gateway())
		g.chain(split, a)
		g.chain(split, b)
		g.chain(y, g.end())
		return split, x
	}
	split, join := g.pair()
	for _, branch := range [][2]*Node{{a, x}, {b, y}} {
		from := split
		if split.Tag == "eventBasedGateway" {
			from = g.add(pick(g, "intermediateCatchEvent", "receiveTask"))
			g.chain(split, from)
		}
		f := g.chain(from, branch[0])
		g.chain(branch[1], join)
		f.Conditional = split.IsActivity() && !g.oneIn(3)
		f.Default = !g.plain && branch[0] == b && from == split && split.Type() != "and" && g.oneIn(3)
	}
	if g.oneIn(6) && split.Tag != "eventBasedGateway" {
		g.chain(split, join).Conditional = split.IsActivity() && g.oneIn(2)
	}
	return split, join
}

// pair returns a split and a join, which mostly match.
func (g *generator) pair() (split, join *Node) {
	tag := g.gateway()
	kind := g.r.IntN(10)
	switch {
	case kind == 0:
		return g.add(tag), g.add(g.gateway())
	case kind == 1:
		return g.add(tag), g.add("inclusiveGateway")
	case g.plain:
	case kind == 2:
		return g.add("task"), g.add(pick(g, "inclusiveGateway", "complexGateway", tag, "task"))
	case kind == 3 && g.oneIn(3):
		split = g.add("eventBasedGateway")
		split.Parallel = true
		return split, g.add("parallelGateway")
	case kind == 3:
		return g.add("eventBasedGateway"), g.add(pick(g, "exclusiveGateway", "task"))
	}
	return g.add(tag), g.add(tag)
}

func (g *generator) step() (first, last *Node) {
	kind := g.r.IntN(16)
	switch {
	case kind == 0:
		n := g.add("intermediateCatchEvent", "timer")
		return n, n
	case g.plain:
	case kind == 1:
		n := g.add("intermediateThrowEvent", pick(g, "escalation", "escalation", "message"))
		return n, n
	case kind == 2:
		return g.link()
	case kind == 3 && g.oneIn(3):
		n := g.add("adHocSubProcess")
		outer := g.scope
		g.scope = n.ID
		g.add("task")
		g.scope = outer
		return n, n
	case kind < 8:
		return g.guard(g.add(pick(g, "userTask", "callActivity", "receiveTask")))
	}
	n := g.add("task")
	return n, n
}

func (g *generator) link() (throw, catch *Node) {
	throw, catch = g.add("intermediateThrowEvent", "link"), g.add("intermediateCatchEvent", "link")
	throw.Defs[0].Code, catch.Defs[0].Code = throw.ID, throw.ID
	if g.oneIn(3) {
		catch.Defs[0].Code = catch.ID
		catch.Defs[0].Links = []string{throw.Defs[0].ID}
	} else if g.oneIn(20) {
		catch.Defs[0].Code = "misspelt"
	}
	return throw, catch
}

// guard gives an activity boundary events.
func (g *generator) guard(host *Node) (first, last *Node) {
	last = host
	for range pick(g, 0, 1, 1, 1, 2) {
		kind := pick(g, "timer", "message", "error", "escalation", "escalation", "cancel", "compensate")
		b := g.add("boundaryEvent", kind)
		b.Host = host.ID
		b.Interrupting = kind == "error" || kind == "cancel" || g.oneIn(2)
		if kind == "compensate" {
			g.add("task").Compensates = true
			continue
		}
		from := b
		if !g.oneIn(3) {
			from = g.add("task")
			g.chain(b, from)
		}
		if g.oneIn(2) {
			g.chain(from, g.end())
			continue
		}
		tag := "inclusiveGateway"
		if b.Interrupting {
			tag = "exclusiveGateway"
		}
		join := g.add(pick(g, tag, tag, tag, g.gateway()))
		g.chain(from, join)
		g.chain(last, join)
		last = join
	}
	return host, last
}

func (g *generator) subprocess(size int, handler bool) *Node {
	n := g.add("subProcess")
	n.Handler = handler
	if !handler && g.oneIn(6) {
		n.Tag = "transaction"
	}
	outer := g.scope
	g.scope = n.ID
	g.depth++
	g.body(size, handler)
	g.depth--
	g.scope = outer
	return n
}

// body fills a scope.
func (g *generator) body(size int, handler bool) {
	first, last := g.block(size)
	switch {
	case handler:
		start := g.add("startEvent", pick(g, "timer", "message", "error", "escalation", "escalation"))
		start.Interrupting = start.Defs[0].Kind == "error" || g.oneIn(2)
		g.chain(start, first)
	case g.plain || !g.oneIn(6):
		g.chain(g.add("startEvent"), first)
		if g.oneIn(8) {
			g.chain(g.add("startEvent"), first)
		}
	case first.Tag == "eventBasedGateway" && g.scope == "":
		first.Instantiate = true
	}
	switch {
	case g.plain:
		g.chain(last, g.end())
	case g.oneIn(14): // a loop that only an interruption leaves
		head := g.add("exclusiveGateway")
		g.chain(last, head, g.add("task"), head)
	case !g.oneIn(8):
		g.chain(last, g.end())
	}
	for !g.plain && g.depth < maxDepth && g.oneIn(4) {
		handler := g.subprocess(1, true)
		if g.oneIn(6) { // BPMN forbids it, but Camunda runs it
			b := g.add("boundaryEvent", pick(g, "error", "escalation"))
			b.Host = handler.ID
			b.Interrupting = b.Defs[0].Kind == "error" || g.oneIn(2)
			g.chain(b, g.end())
		}
	}
}

// tamper adds a flow at random. It hardly ever crosses a border.
func (g *generator) tamper() {
	judged := g.judged()
	from := pick(g, judged.Nodes...)
	near := filter(judged.Nodes, func(n *Node) bool {
		return n.Pool == from.Pool && (n.Parent == from.Parent || g.oneIn(20))
	})
	to := pick(g, near...)
	isLink := from.def("link") != nil || to.def("link") != nil
	if from.Tag == "endEvent" || from.Tag == "eventBasedGateway" || from.Handler || from == to || isLink {
		return
	}
	if to.Tag != "startEvent" && to.Host == "" && !to.Handler && !to.Instantiate {
		g.chain(from, to)
	}
}

func (g *generator) newPool() {
	g.pool = g.id("pool")
	g.Pools = append(g.Pools, g.pool)
}

// Random returns one pool with about size steps, and any construct of BPMN.
func Random(r *rand.Rand, size int) *Model { return random(&generator{Model: new(Model), r: r}, size) }

// RandomPlain returns one pool with only what an EPC can have.
func RandomPlain(r *rand.Rand, size int) *Model {
	return random(&generator{Model: new(Model), r: r, plain: true}, size)
}

func random(g *generator, size int) *Model {
	g.newPool()
	g.body(size, false)
	if g.oneIn(4) {
		g.tamper()
	}
	return g.Model
}
