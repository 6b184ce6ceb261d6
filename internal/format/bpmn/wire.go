package bpmn

import (
	"cmp"
	"slices"

	"github.com/whittle-bpm/whittle/internal/model"
	"github.com/whittle-bpm/whittle/internal/text"
)

// This file spells out, with added nodes and arcs, the routing that BPMN leaves
// implicit. An added node carries the id of the element that it serves.

type wiring struct {
	*reader
	incoming, outgoing [][]int // by node of the user's: its sequence flows, as arcs
	boundaries         [][]int
	linked             []bool
	inner              map[int]*scope
}

func (r *reader) wire(tops []*scope) {
	n := len(r.p.Nodes)
	w := &wiring{reader: r, incoming: make([][]int, n), outgoing: make([][]int, n), boundaries: make([][]int, n),
		linked: make([]bool, n), inner: map[int]*scope{}}
	for _, flow := range r.flows {
		w.addFlow(flow)
	}
	for v, e := range r.elements {
		if host, ok := r.index[r.resolve(e.Attr("attachedToRef"))]; ok && e.Name == "boundaryEvent" && r.p.Nodes[host].Kind == model.Task {
			w.boundaries[host] = append(w.boundaries[host], v)
		}
	}
	w.addLinks()
	for _, top := range tops {
		w.wireScope(top)
	}
}

func (w *wiring) addFlow(e *element) {
	source, target := w.resolve(e.Attr("sourceRef")), w.resolve(e.Attr("targetRef"))
	from, hasFrom := w.index[source]
	to, hasTo := w.index[target]
	if !hasFrom || !hasTo {
		if w.skipped[source] || w.skipped[target] {
			return
		}
		side, missing := "source", source
		if hasFrom {
			side, missing = "target", target
		}
		w.p.Broken = true
		if missing != "" {
			side += ` in this process called "` + missing + `"`
		}
		w.p.Note(e.Line, model.Error, "dangling-arc", "Sequence flow %s has no %s, and is left out.", e.Attr("id"), side).Nodes = []string{e.Attr("id")}
		return
	}
	w.Document.flows = append(w.Document.flows, e)
	drawn := &model.Drawn{ID: e.Attr("id"), Label: text.Label(e.Attr("name")), Line: e.Line,
		Conditional: e.Child("conditionExpression") != nil, Origin: len(w.Document.flows)}
	for at := range w.shapes[drawn.ID].Children("waypoint") {
		drawn.Points = append(drawn.Points, model.Point{X: at.Number("x"), Y: at.Number("y")})
	}
	w.outgoing[from], w.incoming[to] = append(w.outgoing[from], len(w.p.Arcs)), append(w.incoming[to], len(w.p.Arcs))
	w.p.Arcs = append(w.p.Arcs, model.Arc{From: from, To: to, Drawn: drawn})
}

// add adds a node in a scope, for the node owner or for none (-1).
func (w *wiring) add(kind model.Kind, owner int, s *scope) int {
	n := model.Node{Kind: kind, Added: true, Line: w.p.Line, Detail: &model.Detail{Pool: w.pool, Scope: s.number}}
	if owner >= 0 {
		n.ID, n.Label, n.Line = w.p.Nodes[owner].ID, w.p.Nodes[owner].Label, w.p.Nodes[owner].Line
	}
	w.p.Nodes = append(w.p.Nodes, n)
	return len(w.p.Nodes) - 1
}

func (w *wiring) connect(from, to int) *model.Arc {
	w.p.Arcs = append(w.p.Arcs, model.Arc{From: from, To: to, Added: true})
	return &w.p.Arcs[len(w.p.Arcs)-1]
}

// then adds a node after another.
func (w *wiring) then(from int, kind model.Kind, owner int, s *scope) int {
	v := w.add(kind, owner, s)
	w.connect(from, v).Needed = true
	return v
}

// perhaps adds a choice between going on, and going on with a further token to extra.
func (w *wiring) perhaps(from, extra, owner int, s *scope) (onward int) {
	choice, both := w.then(from, model.XOR, owner, s), w.add(model.AND, owner, s)
	onward = w.then(choice, model.Event, owner, s)
	if arc := w.connect(choice, both); !w.p.Nodes[extra].Added {
		arc.Interrupts = w.p.Nodes[owner].ID
	}
	w.connect(both, onward)
	w.connect(both, extra)
	return onward
}

func (w *wiring) addLinks() {
	name := func(v int) string {
		return text.Key(cmp.Or(w.elements[v].Child("linkEventDefinition").Attr("name"), w.p.Nodes[v].Label))
	}
	var links []int
	for v := range w.elements {
		if w.p.Nodes[v].Trigger == "link" {
			links = append(links, v)
		}
	}
	catches := func(v int) bool {
		return w.elements[v].Name == "intermediateCatchEvent" || w.elements[v].Name == "startEvent"
	}
	for _, from := range links {
		if catches(from) || len(w.outgoing[from]) > 0 {
			continue
		}
		target := w.resolve(w.elements[from].Child("linkEventDefinition", "target").Text())
		at := slices.IndexFunc(links, func(to int) bool {
			return target != "" && (target == w.p.Nodes[to].ID || target == w.elements[to].Child("linkEventDefinition").Attr("id"))
		})
		if at < 0 {
			at = slices.IndexFunc(links, func(to int) bool {
				return catches(to) && name(to) == name(from) && w.p.Nodes[to].Scope == w.p.Nodes[from].Scope
			})
		}
		if at >= 0 {
			w.connect(from, links[at])
			w.linked[from], w.linked[links[at]] = true, true
		}
	}
}

// starts returns the nodes that a scope begins with. If it has no start event,
// they begin together; if it has, any other node without an incoming flow is stranded.
func (w *wiring) starts(s *scope) (nodes []int, together bool) {
	var bare []int
	for _, v := range s.members {
		n, e := &w.p.Nodes[v], w.elements[v]
		switch {
		case len(w.incoming[v]) > 0 || w.linked[v] && len(w.outgoing[v]) > 0:
		case e.Name == "startEvent" || e.Is("instantiate") || n.Trigger == "link" && e.Name == "intermediateCatchEvent":
			nodes = append(nodes, v)
		case e.Name == "boundaryEvent":
			n.Stranded = true
		default:
			bare = append(bare, v)
		}
	}
	if nodes == nil {
		return bare, true
	}
	for _, v := range bare {
		w.p.Nodes[v].Stranded = true
	}
	return nodes, false
}

// wireScope wires the members of a scope. For a subprocess it returns the node to
// enter by and the one to leave by, or -1 where there is none.
func (w *wiring) wireScope(s *scope) (entry, exit int) {
	first := len(w.p.Nodes)
	for _, child := range s.children {
		w.inner[child.node] = child
	}
	entry, exit = -1, -1
	starts, together := w.starts(s)
	if len(starts) > 0 && (together || s.parent != nil) {
		kind := model.XOR
		if together {
			kind = model.AND
		}
		entry = w.add(kind, s.node, s)
		for _, v := range starts {
			w.connect(entry, v)
		}
	}
	var ends, terminators []int
	for _, v := range s.members {
		n := w.p.Nodes[v]
		if len(w.incoming[v])+len(w.outgoing[v]) == 0 && n.Element != "boundaryEvent" && !n.Container && len(w.boundaries[v]) == 0 &&
			(entry < 0 || !slices.Contains(starts, v)) {
			continue // it has no arcs, and gets a warning
		}
		from := w.wireActivity(v, s)
		switch {
		case from < 0:
			for _, i := range w.outgoing[v] { // it never ends normally
				w.p.Arcs[i].From = w.add(model.Event, v, s)
				w.p.Nodes[w.p.Arcs[i].From].Stranded = true
			}
		case len(w.outgoing[v]) > 0:
			w.wireFlows(v, from, s)
		case w.linked[v]:
		case w.throw(v, s):
		case n.Trigger == "terminate":
			w.p.Nodes[v].Cancels, terminators = s.within, append(terminators, v)
		default:
			ends = append(ends, from)
		}
	}
	if s.parent == nil {
		for _, v := range slices.Concat(ends, terminators) {
			if n := w.p.Nodes[v]; n.Kind != model.Event || n.Cancels != nil {
				w.then(v, model.Event, v, s)
			}
		}
		return -1, -1
	}
	if len(ends)+len(terminators) == 0 {
		return entry, -1
	}
	// A subprocess ends when its last token does, which is what an OR-join waits for.
	exit, kind := w.add(model.Event, s.node, s), model.XOR
	if w.runsInParallel(s, first) {
		kind = model.OR
	}
	if len(ends) > 0 {
		join := w.add(kind, s.node, s)
		w.connect(join, exit)
		for _, v := range ends {
			if w.connect(v, join); kind == model.OR && v < len(w.elements) && w.p.Nodes[v].Kind == model.Event && len(w.incoming[v]) > 1 {
				before := w.add(model.OR, v, s)
				for _, i := range w.incoming[v] {
					w.p.Arcs[i].To = before
				}
				w.connect(before, v)
			}
		}
	}
	for _, v := range terminators {
		w.connect(v, exit)
	}
	return entry, exit
}

// runsInParallel reports whether a node of the scope can pass on several tokens.
// Nodes added since first are looked at too.
func (w *wiring) runsInParallel(s *scope, first int) bool {
	outs := map[int]int{}
	for _, a := range w.p.Arcs {
		if n := &w.p.Nodes[a.From]; n.Scope == s.number && n.Kind != model.XOR && (!n.Added || a.From >= first) {
			if outs[a.From]++; outs[a.From] > 1 {
				return true
			}
		}
	}
	return false
}

// wireActivity wires a node's boundary events and its subprocess. It returns the
// node that its outgoing flows leave from, or -1 if nothing gets there.
func (w *wiring) wireActivity(v int, s *scope) int {
	from, choice := v, -1
	for _, b := range w.boundaries[v] {
		if interrupts(w.elements[b]) {
			if choice < 0 {
				choice = w.then(v, model.XOR, v, s)
				from = w.then(choice, model.Event, v, s)
			}
			w.connect(choice, b).Interrupts = w.p.Nodes[v].ID
		}
	}
	for _, b := range w.boundaries[v] {
		if !interrupts(w.elements[b]) {
			from = w.perhaps(from, b, v, s)
		}
	}
	inner := w.inner[v]
	if inner == nil {
		return from
	}
	entry, exit := w.wireScope(inner)
	if entry >= 0 {
		w.connect(from, entry)
	}
	return exit
}

// throw wires an end event that leaves its scope by an error, a cancellation or an
// escalation, and reports whether it is one.
func (w *wiring) throw(v int, s *scope) bool {
	kind := w.p.Nodes[v].Trigger
	if w.elements[v].Name != "endEvent" || kind != "error" && kind != "cancel" && kind != "escalation" {
		return false
	}
	code := func(v int) string { return w.resolve(w.elements[v].Child(kind + "EventDefinition").Attr(kind + "Ref")) }
	for ; s.parent != nil; s = s.parent {
		for _, exact := range [2]bool{true, false} {
			for _, b := range w.boundaries[s.node] {
				if w.p.Nodes[b].Trigger == kind && interrupts(w.elements[b]) && (code(b) == code(v) || !exact && (code(b) == "" || code(v) == "")) {
					w.p.Nodes[v].Cancels = s.within
					w.connect(v, b)
					return true
				}
			}
		}
	}
	if kind == "escalation" {
		return false
	}
	w.p.Nodes[v].Cancels = s.within // nothing catches it, so the case ends
	w.then(v, model.Event, v, s)
	return true
}

// wireFlows lets the flows of node v leave from the node from. Of the conditional
// flows of an activity some are taken, or else the default; the others always are.
func (w *wiring) wireFlows(v, from int, s *scope) {
	var plain, conditional, fallback []int
	for _, i := range w.outgoing[v] {
		switch a := w.p.Arcs[i]; {
		case w.p.Nodes[v].Kind.IsConnector() || len(w.outgoing[v]) == 1:
			plain = append(plain, i)
		case a.ID != "" && a.ID == w.resolve(w.elements[v].Attr("default")):
			fallback = append(fallback, i)
		case a.Conditional:
			conditional = append(conditional, i)
		default:
			plain = append(plain, i)
		}
	}
	leave := func(from int, arcs []int) {
		for _, i := range arcs {
			w.p.Arcs[i].From = from
		}
	}
	if conditional == nil {
		leave(from, w.outgoing[v])
		return
	}
	kind := model.OR
	if len(conditional) == 1 {
		kind = model.XOR
	}
	some := w.add(kind, v, s)
	leave(some, conditional)
	switch {
	case fallback != nil:
		choice := w.add(model.XOR, v, s)
		w.connect(from, choice)
		w.connect(choice, some)
		leave(choice, fallback)
	case plain == nil:
		w.connect(from, some)
	default:
		from = w.perhaps(from, some, v, s)
	}
	leave(from, plain)
}
