package variant

import (
	"slices"
	"strconv"

	"github.com/whittle-bpm/whittle/internal/graph"
	"github.com/whittle-bpm/whittle/internal/model"
)

// Options adjust [Individualise].
type Options struct {
	// Keep names the nodes that must stay even if they do nothing, because a rule
	// or an annotation speaks of them.
	Keep map[string]bool
	// Gates and Exits map optional tasks to the id of a silent step to put before or
	// after their bypass, which can carry what holds whether or not the task runs.
	Gates, Exits map[string]string
	// SkipWhen gives optional tasks the condition of their bypass.
	SkipWhen map[string]string
	// Defaults gives splits the flows that may become their default, by origin and best first.
	Defaults map[string][]int
}

// silentLabel is what a hidden task is called where it has to stay, and so is a bypass.
const silentLabel = "skip"

// Individualise rewrites the result of [Choice.Apply] as an analyst would have drawn it,
// and says what is left for them to do. In a net, hidden tasks become silent. In a
// connector graph they are taken out and bridged, connectors with nothing left to
// connect are dissolved, and optional tasks get a bypass. Nothing gets a position.
func Individualise(reference, chosen *model.Process, o Options) (*model.Process, []model.Finding) {
	p := new(*chosen)
	p.Nodes, p.Arcs = slices.Clone(p.Nodes), slices.Clone(p.Arcs)
	if p.IsNet() {
		for v := range p.Nodes {
			n := &p.Nodes[v]
			n.Silent, n.Mode = n.Silent || n.Mode == model.Hide, model.Allow
		}
		return withoutRouters(p, o.Keep), nil
	}
	t := newRewriter(reference, p, o)
	t.rewrite()
	p, _, _ = p.Subset(func(v int) bool { return !t.goneNode[v] }, func(i int) bool { return !t.goneArc[i] })
	return p, t.notes
}

type rewriter struct {
	*model.Process
	Options
	reference         *model.Process
	in, out           [][]int
	goneNode, goneArc []bool
	branched          map[string]bool        // connectors that joined or split in the reference
	choices           map[string][]model.Arc // by BPMN node with several: its flows out in the reference
	bridged           map[int]int            // arcs that now span something: a hidden task in them, or -1
	notes             []model.Finding
}

func newRewriter(reference, p *model.Process, o Options) *rewriter {
	t := &rewriter{Process: p, Options: o, reference: reference}
	t.goneNode, t.goneArc = make([]bool, len(p.Nodes)), make([]bool, len(p.Arcs))
	t.branched, t.choices, t.bridged = map[string]bool{}, map[string][]model.Arc{}, map[int]int{}
	t.in, t.out = p.ArcsAt()
	in, out := reference.ArcsAt()
	for v, n := range reference.Nodes {
		if n.Kind.IsConnector() && max(len(in[v]), len(out[v])) > 1 {
			t.branched[n.ID] = true
		}
		if p.Notation == model.BPMN && len(out[v]) > 1 {
			t.choices[n.ID] = graph.Pick(reference.Arcs, out[v])
		}
	}
	return t
}

func (t *rewriter) rewrite() {
	count := len(t.Nodes)
	t.disarmCompensation()
	for v := range count {
		t.settleFlows(v)
	}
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
		if t.goneNode[v] {
			continue
		}
		t.coverCases(v)
		last := v
		if t.Nodes[v].Mode == model.Optional {
			last = t.bypass(v)
		}
		t.insist(v, last)
		t.forkExplicitly(v)
	}
}

func (t *rewriter) dropArc(i int) {
	a := t.Arcs[i]
	is := func(k int) bool { return k == i }
	t.out[a.From] = slices.DeleteFunc(t.out[a.From], is)
	t.in[a.To] = slices.DeleteFunc(t.in[a.To], is)
	t.goneArc[i] = true
}

// edit gives an arc a description of its own, for writing.
func (t *rewriter) edit(i int) *model.Drawn {
	a := &t.Arcs[i]
	a.Drawn = new(*a.Info())
	return a.Drawn
}

// redirect gives an arc other ends.
func (t *rewriter) redirect(i, from, to int) {
	t.dropArc(i)
	t.edit(i).Points = nil
	t.Arcs[i].From, t.Arcs[i].To, t.goneArc[i] = from, to, false
	t.out[from] = append(t.out[from], i)
	t.in[to] = append(t.in[to], i)
}

// moveInputs leads all the arcs into one node to another, and moveOutputs those out of it.
func (t *rewriter) moveInputs(from, to int) {
	for _, i := range slices.Clone(t.in[from]) {
		t.redirect(i, t.Arcs[i].From, to)
	}
}

func (t *rewriter) moveOutputs(from, to int) {
	for _, i := range slices.Clone(t.out[from]) {
		t.redirect(i, to, t.Arcs[i].To)
	}
}

func (t *rewriter) addArc(from, to int) *model.Drawn {
	t.Arcs = append(t.Arcs, model.Arc{From: from, To: to})
	t.goneArc = append(t.goneArc, false)
	t.redirect(len(t.Arcs)-1, from, to)
	return t.Arcs[len(t.Arcs)-1].Drawn
}

// addNode adds a node that serves the task v, on one side of it (-1 or 1) or in its place (0).
// Of those on one side, the first is the nearest.
func (t *rewriter) addNode(v int, id string, kind model.Kind, side int) int {
	for base, n := id, 2; slices.ContainsFunc(t.reference.Nodes, func(n model.Node) bool { return n.ID == id }); n++ {
		id = base + strconv.Itoa(n)
	}
	served := t.Nodes[v].Info()
	n := model.Node{ID: id, Kind: kind}
	n.Detail = &model.Detail{Serves: t.Nodes[v].ID, Beside: side, Pool: served.Pool, Parent: served.Parent}
	if kind == model.Task {
		n.Silent, n.Label = true, silentLabel
	}
	t.Nodes = append(t.Nodes, n)
	t.in = append(t.in, nil)
	t.out = append(t.out, nil)
	t.goneNode = append(t.goneNode, false)
	return len(t.Nodes) - 1
}
