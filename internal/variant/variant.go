// Package variant turns a choice of nodes and arcs into a model that an analyst
// would have drawn.
package variant

import (
	"slices"
	"strconv"

	"github.com/whittle-bpm/whittle/internal/model"
)

// A Choice is one variant of a reference model, by the reference's indices.
type Choice struct {
	Nodes, Arcs []bool
	Modes       []model.Mode
	Kinds       []model.Kind
}

// Apply returns what the choice leaves of the reference, with nothing tidied.
func (c *Choice) Apply(reference *model.Process) *model.Process {
	p, nodes, _ := reference.Subset(func(v int) bool { return c.Nodes[v] }, func(i int) bool { return c.Arcs[i] })
	for v, old := range nodes {
		n := &p.Nodes[v]
		n.Mode, n.Kind, n.Configurable = c.Modes[old], c.Kinds[old], false
	}
	p.Notes, p.Loose, p.Rules, p.Stored = nil, nil, nil, nil
	p.Pools = slices.Clone(p.Pools)
	for i := range p.Pools {
		pool := &p.Pools[i]
		pool.Notes, pool.Loose, pool.Rules, pool.Stored = nil, nil, nil, nil
	}
	if len(p.Messages) > 0 {
		p.Messages = c.messages(reference, p)
	}
	return p
}

// messages returns the message flows that have both their ends, and no hidden one.
func (c *Choice) messages(reference, variant *model.Process) []model.Message {
	gone := map[string]bool{}
	for v, n := range reference.Nodes {
		gone[n.ID] = !c.Nodes[v] || c.Modes[v] == model.Hide
	}
	left := variant.PoolNumbers()
	for _, pool := range reference.PoolNumbers() {
		for _, id := range reference.Pools[pool].Participants {
			gone[id] = !slices.Contains(left, pool)
		}
	}
	return slices.DeleteFunc(slices.Clone(reference.Messages), func(m model.Message) bool { return gone[m.From] || gone[m.To] })
}

// Options adjust [Individualise].
type Options struct {
	// Keep names the nodes that must stay even if they do nothing, because a rule
	// or an annotation speaks of them.
	Keep map[string]bool
	// Gates and Exits map optional tasks to the id of a silent step to put before or
	// after their bypass, which can carry what holds whether or not the task runs.
	Gates, Exits map[string]string
}

// silentLabel is what a hidden function is called where it has to stay.
const silentLabel = "skip"

// Individualise tidies the result of [Choice.Apply]. In a net, hidden tasks become
// silent. In a connector graph they are taken out and bridged, connectors with
// nothing left to connect are dissolved, and optional tasks get a bypass.
func Individualise(reference, chosen *model.Process, o Options) *model.Process {
	p := new(*chosen)
	p.Nodes, p.Arcs = slices.Clone(p.Nodes), slices.Clone(p.Arcs)
	if p.IsNet() {
		for v := range p.Nodes {
			n := &p.Nodes[v]
			n.Silent, n.Mode = n.Silent || n.Mode == model.Hide, model.Allow
		}
		return p
	}
	t := newTidier(reference, p, o)
	t.tidy()
	p, _, _ = p.Subset(func(v int) bool { return !t.goneNode[v] }, func(i int) bool { return !t.goneArc[i] })
	return p
}

type tidier struct {
	*model.Process
	Options
	reference         *model.Process
	in, out           [][]int
	goneNode, goneArc []bool
	branched          map[string]bool // connectors that joined or split in the reference
	bridged           map[int]int     // arcs that now span something: a hidden task in them, or -1
}

func newTidier(reference, p *model.Process, o Options) *tidier {
	t := &tidier{Process: p, Options: o, reference: reference, goneNode: make([]bool, len(p.Nodes)), goneArc: make([]bool, len(p.Arcs)),
		branched: map[string]bool{}, bridged: map[int]int{}}
	t.in, t.out = p.ArcsAt()
	in, out := reference.ArcsAt()
	for v := range reference.Nodes {
		if n := &reference.Nodes[v]; n.Kind.IsConnector() && max(len(in[v]), len(out[v])) > 1 {
			t.branched[n.ID] = true
		}
	}
	return t
}

func (t *tidier) tidy() {
	count := len(t.Nodes)
	t.dissolveConnectors()
	for v := range count {
		if t.Nodes[v].Mode == model.Hide {
			t.hide(v)
		}
	}
	t.dissolveConnectors()
	for i := range len(t.Arcs) {
		if v, ok := t.bridged[i]; ok && v >= 0 && !t.goneArc[i] && t.eventsMeet(t.Arcs[i].From, t.Arcs[i].To) {
			t.restore(v, i)
		}
	}
	for v := range count {
		if t.Nodes[v].Mode == model.Optional {
			t.bypass(v)
		}
	}
}

func (t *tidier) eventsMeet(from, to int) bool {
	return t.Notation == model.EPC && t.Nodes[from].Kind == model.Event && t.Nodes[to].Kind == model.Event
}

func (t *tidier) dissolveConnectors() {
	for again := true; again; {
		again = false
		for v := range t.Nodes {
			if t.goneNode[v] {
				continue
			}
			again = t.dropDuplicates(v) || again
			if id := t.Nodes[v].ID; t.branched[id] && !t.Keep[id] {
				again = t.takeOut(v) || again
			}
		}
	}
}

func (t *tidier) dropArc(i int) {
	a := t.Arcs[i]
	is := func(k int) bool { return k == i }
	t.out[a.From], t.in[a.To], t.goneArc[i] = slices.DeleteFunc(t.out[a.From], is), slices.DeleteFunc(t.in[a.To], is), true
}

// redirect gives an arc other ends and a new course.
func (t *tidier) redirect(i, from, to int, points []model.Point) {
	t.dropArc(i)
	a := &t.Arcs[i]
	a.From, a.To, a.Drawn, t.goneArc[i] = from, to, new(*a.Info()), false
	a.Points = points
	t.out[from], t.in[to] = append(t.out[from], i), append(t.in[to], i)
}

func (t *tidier) addArc(from, to int, points []model.Point) {
	t.out[from], t.in[to] = append(t.out[from], len(t.Arcs)), append(t.in[to], len(t.Arcs))
	t.Arcs, t.goneArc = append(t.Arcs, model.Arc{From: from, To: to, Drawn: &model.Drawn{Points: points}}), append(t.goneArc, false)
}

// addNode adds a node that serves the task v. Its alias says so.
func (t *tidier) addNode(v int, id string, kind model.Kind, box model.Box) int {
	for base, n := id, 2; slices.ContainsFunc(t.reference.Nodes, func(n model.Node) bool { return n.ID == id }); n++ {
		id = base + strconv.Itoa(n)
	}
	served := t.Nodes[v].Info()
	detail := &model.Detail{Alias: t.Nodes[v].ID, Pool: served.Pool, Parent: served.Parent}
	t.Nodes = append(t.Nodes, model.Node{ID: id, Kind: kind, Box: box, Detail: detail})
	t.in, t.out, t.goneNode = append(t.in, nil), append(t.out, nil), append(t.goneNode, false)
	return len(t.Nodes) - 1
}

// takeOut removes a node that neither joins nor splits, if what is left means the
// same, and reports whether it did.
func (t *tidier) takeOut(v int) bool {
	in, out := t.in[v], t.out[v]
	switch {
	case len(in) == 1 && len(out) == 1 && in[0] != out[0]:
		first, second := in[0], out[0]
		hidden := -1
		for _, i := range [2]int{first, second} {
			if w, ok := t.bridged[i]; ok {
				hidden = max(hidden, w)
			}
		}
		if t.Nodes[v].Kind == model.Task {
			hidden = v
		}
		t.dropArc(second)
		t.redirect(first, t.Arcs[first].From, t.Arcs[second].To, through(t.course(first), t.Nodes[v].Box, t.course(second)))
		t.bridged[first] = hidden
	case len(in) == 0 && len(out) == 1 && t.canBeOuter(t.Arcs[out[0]].To, t.in, t.out):
		if t.Nodes[v].Info().Instantiates {
			t.makeStart(t.Arcs[out[0]].To)
		}
		t.dropArc(out[0])
	case len(in) == 1 && len(out) == 0 && t.canBeOuter(t.Arcs[in[0]].From, t.out, t.in):
		t.dropArc(in[0])
	default:
		return false
	}
	t.goneNode[v] = true
	return true
}

// makeStart lets a node start its process, in place of the event-based gateway before it.
func (t *tidier) makeStart(v int) {
	if n := &t.Nodes[v]; n.Kind == model.Event {
		n.Edit().Form = model.Start
		n.Element = "startEvent"
	} else {
		n.Edit().Instantiates = true
	}
}

// canBeOuter reports whether a node can become a start or an end by losing its one
// arc on the near side.
func (t *tidier) canBeOuter(v int, near, far [][]int) bool {
	return !t.Nodes[v].Kind.IsConnector() && len(near[v]) == 1 && len(far[v]) > 0
}

// side returns how a node joins or splits, given what a plain node does there.
func (t *tidier) side(v int, plain model.Kind) model.Kind {
	if kind := t.Nodes[v].Kind; kind.IsConnector() {
		return kind
	}
	return plain
}

// dropDuplicates removes arcs out of v that bridging has made redundant.
func (t *tidier) dropDuplicates(v int) (dropped bool) {
	split := t.side(v, model.AND)
	for _, i := range slices.Clone(t.out[v]) {
		to := t.Arcs[i].To
		if _, bridged := t.bridged[i]; !bridged || len(t.out[v]) < 2 || t.Keep[t.Nodes[v].ID] && t.Nodes[v].Configurable {
			continue
		}
		twins := slices.DeleteFunc(slices.Clone(t.out[v]), func(k int) bool { return t.Arcs[k].To != to })
		join := t.side(to, model.XOR)
		matched := split == join || join == model.OR || len(t.out[to]) == 0 && t.Nodes[to].Kind == model.Event
		// Each conditional flow says when it is taken, unless all lead to one place.
		conditional := slices.ContainsFunc(twins, func(k int) bool { return t.Arcs[k].Info().Conditional }) &&
			(len(twins) < len(t.out[v]) || !t.Nodes[v].Kind.IsConnector())
		if to == v && t.Nodes[v].Kind == model.XOR || len(twins) > 1 && matched && !conditional {
			t.dropArc(i)
			if twin := slices.IndexFunc(twins, func(k int) bool { return k != i }); twin >= 0 {
				if w, ok := t.bridged[twins[twin]]; !ok || w < 0 {
					t.bridged[twins[twin]] = t.bridged[i]
				}
			}
			dropped = true
		}
	}
	return dropped
}

func (t *tidier) hide(v int) {
	n, in, out := &t.Nodes[v], t.in[v], t.out[v]
	n.Mode = model.Allow
	meet := len(in) == 1 && len(out) == 1 && t.eventsMeet(t.Arcs[in[0]].From, t.Arcs[out[0]].To)
	switch {
	case t.Keep[n.ID] || meet:
	case t.takeOut(v):
		return
	case len(in) > 1 && len(out) == 1:
		t.replace(v, model.XOR)
		return
	case len(in) == 1 && len(out) > 1 && !t.conditional(v):
		t.replace(v, model.AND)
		return
	}
	n.Silent, n.Label = true, silentLabel
}

func (t *tidier) conditional(v int) bool {
	return slices.ContainsFunc(t.out[v], func(i int) bool { return t.Arcs[i].Info().Conditional })
}

// replace puts a connector where a hidden task joined or split.
func (t *tidier) replace(v int, kind model.Kind) {
	box := t.Nodes[v].Box
	c := t.addNode(v, t.Nodes[v].ID+"_"+kind.String(), kind, connectorAt(box.Centre(), box))
	t.branched[t.Nodes[c].ID], t.goneNode[v] = true, true
	for _, i := range slices.Clone(t.in[v]) {
		t.redirect(i, t.Arcs[i].From, c, endingAt(t.course(i), t.Nodes[c].Box))
	}
	for _, i := range slices.Clone(t.out[v]) {
		t.redirect(i, c, t.Arcs[i].To, reversed(endingAt(reversed(t.course(i)), t.Nodes[c].Box)))
	}
}

// restore puts a hidden task back, as a silent step, into an arc between two events.
func (t *tidier) restore(v, i int) {
	from, to := t.Arcs[i].From, t.Arcs[i].To
	t.goneNode[v], t.Nodes[v].Silent, t.Nodes[v].Label = false, true, silentLabel
	t.redirect(i, from, v, t.straight(from, v))
	t.addArc(v, to, t.straight(v, to))
}

// bypass puts an XOR split and join around a task, with an empty branch between.
func (t *tidier) bypass(v int) {
	id, box := t.Nodes[v].ID, t.Nodes[v].Box
	t.Nodes[v].Mode = model.Allow
	in, out := slices.Clone(t.in[v]), slices.Clone(t.out[v])
	var arriving, leaving []model.Point
	if len(in) > 0 {
		arriving = t.course(in[0])
	}
	if len(out) > 0 {
		leaving = reversed(t.course(out[0]))
	}
	split := t.addNode(v, id+"_split", model.XOR, beside(box, arriving, -1))
	join := t.addNode(v, id+"_join", model.XOR, beside(box, leaving, 1))
	first, last := split, join
	silent := func(id string, box model.Box) int {
		w := t.addNode(v, id, model.Task, box)
		t.Nodes[w].Silent, t.Nodes[w].Label = true, silentLabel
		return w
	}
	if gate := t.Gates[id]; gate != "" {
		first = silent(gate, beside(t.Nodes[split].Box, arriving, -1))
		t.addArc(first, split, t.straight(first, split))
	}
	if exit := t.Exits[id]; exit != "" {
		last = silent(exit, beside(t.Nodes[join].Box, leaving, 1))
		t.addArc(join, last, t.straight(join, last))
	} else if len(out) > 1 {
		kind := model.AND
		if t.conditional(v) {
			kind = model.OR
		}
		last = t.addNode(v, id+"_"+kind.String(), kind, beside(t.Nodes[join].Box, nil, 1))
		t.addArc(join, last, t.straight(join, last))
	}
	for _, i := range in {
		t.redirect(i, t.Arcs[i].From, first, endingAt(t.course(i), t.Nodes[first].Box))
	}
	for _, i := range out {
		t.redirect(i, last, t.Arcs[i].To, reversed(endingAt(reversed(t.course(i)), t.Nodes[last].Box)))
	}
	t.addArc(split, v, t.straight(split, v))
	t.addArc(v, join, t.straight(v, join))
	t.addArc(split, join, around(t.Nodes[split].Box, box, t.Nodes[join].Box))
}
