package flows

import (
	"context"
	"fmt"
	"maps"
	"slices"

	"github.com/whittle-bpm/whittle/constraint"
	"github.com/whittle-bpm/whittle/internal/engine"
	"github.com/whittle-bpm/whittle/internal/engine/net"
	"github.com/whittle-bpm/whittle/internal/graph"
	"github.com/whittle-bpm/whittle/internal/judge"
	"github.com/whittle-bpm/whittle/internal/judge/data"
	"github.com/whittle-bpm/whittle/internal/model"
	"github.com/whittle-bpm/whittle/internal/text"
)

// play is the flows' share of one game.
type play struct {
	*Flows
	*judge.Table
	// Items lie in spots: a place, or in a connector graph all that lies between
	// tasks. Spots are sets of nodes and then arcs.
	spots  graph.Sets
	isEnd  map[int]bool
	node   map[int]int // by spot: a node to name it by
	places map[spotted]int
}

type spotted struct {
	spot int
	item string
}

// Join implements [judge.Player].
func (f *Flows) Join(t *judge.Table) error {
	p := t.Process
	y := &play{Flows: f, Table: t, spots: graph.NewSets(len(p.Nodes) + len(p.Arcs)), isEnd: map[int]bool{}, node: map[int]int{}, places: map[spotted]int{}}
	y.findSpots()
	annotation, acts := map[int]link{}, map[*data.Guard][]net.Act{}
	condition := func(g *data.Guard) []net.Act {
		if g != nil && acts[g] == nil {
			acts[g], t.Conditions = []net.Act{{ID: len(p.Nodes) + len(t.Conditions)}}, append(t.Conditions, g)
		}
		return acts[g]
	}
	for _, l := range f.arcs {
		for i, a := range p.Arcs {
			if !a.Inhibitor && p.Nodes[a.From].ID == l.from && p.Nodes[a.To].ID == l.to {
				annotation[i] = l
			}
		}
	}
	index := p.Index()
	for k := range t.Moves {
		m, wiring := &t.Moves[k], t.Wiring[k]
		m.In, m.Out = slices.Clone(m.In), slices.Clone(m.Out)
		for _, i := range slices.Compact(slices.Sorted(slices.Values(slices.Concat(wiring.Takes, wiring.Gives)))) {
			l, ok := annotation[i]
			if !ok {
				continue
			}
			from, to := &p.Nodes[p.Arcs[i].From], &p.Nodes[p.Arcs[i].To]
			takes, gives := to.Kind == model.Task && slices.Contains(wiring.Takes, i), slices.Contains(wiring.Gives, i)
			if takes || gives && (to.Kind != model.Task || from.Kind == model.OR) {
				m.Acts = slices.Concat(m.Acts, condition(l.when))
			}
			if takes {
				m.In = y.add(m.In, len(p.Nodes)+i, l.carries)
			}
			if gives && from.Kind == model.Task {
				m.Out = y.add(m.Out, len(p.Nodes)+i, l.carries)
			}
		}
		for _, l := range f.inhibitors {
			from, ok := index[l.from]
			if !ok || !wiring.First || p.Nodes[wiring.Task].ID != l.to {
				continue
			}
			if len(l.carries) > 0 {
				m.Inhibitors = append(m.Inhibitors, net.Inhibitor{Holds: y.add(nil, from, l.carries), Condition: condition(l.when)})
				continue
			}
			for _, place := range t.PlacesAt(from) {
				m.Inhibitors = append(m.Inhibitors, net.Inhibitor{Holds: []net.Tokens{{Place: place, Count: 1}}, Condition: condition(l.when)})
			}
		}
	}
	for k := range t.Starts {
		start := &t.Starts[k]
		start.Tokens = y.add(slices.Clone(start.Tokens), t.StartOf(start), f.start)
	}
	t.Accepts = func(marking []net.Tokens) bool { _, wrong := y.wrongAtEnd(marking); return !wrong }
	t.Explain = y.explain
	return nil
}

func (y *play) findSpots() {
	p := y.Process
	n := len(p.Nodes)
	next, _ := p.Edges()
	for i, a := range p.Arcs {
		for _, v := range [2]int{a.From, a.To} {
			if !a.Inhibitor && p.Nodes[v].Kind != model.Task {
				y.spots.Join(v, n+i)
			}
		}
	}
	for _, pair := range y.Implied() {
		from, to := pair[0], pair[1]
		next[from] = append(slices.Clip(next[from]), to)
		if p.Nodes[to].Kind == model.Task { // its spot is that of the arc before it
			to = n + slices.IndexFunc(p.Arcs, func(a model.Arc) bool { return a.To == to })
		}
		y.spots.Join(from, to)
	}
	for i, a := range slices.Backward(p.Arcs) {
		y.node[y.spots.Find(n+i)] = a.To
	}
	for v := range slices.Backward(p.Nodes) {
		if spot := y.spots.Find(v); p.Nodes[v].Kind != model.Task {
			y.isEnd[spot] = y.isEnd[spot] || len(next[v]) == 0
			y.node[spot] = v
		}
	}
}

// add adds the items of a bag, at the spot of a node or an arc, to a list of tokens.
func (y *play) add(list []net.Tokens, at int, b bag) []net.Tokens {
	for _, item := range slices.Sorted(maps.Keys(b)) {
		key := spotted{y.spots.Find(at), item}
		place, ok := y.places[key]
		if !ok {
			place, y.Places = len(y.Places), append(y.Places, net.Place{Item: true, Sink: y.isEnd[key.spot]})
			y.places[key], y.Items[place] = place, judge.Item{Name: item, Node: y.node[key.spot]}
		}
		list = net.Add(list, net.Tokens{Place: place, Count: b[item]})
	}
	return list
}

// wrongAtEnd says which item a complete marking has the wrong number of, if any.
func (y *play) wrongAtEnd(marking []net.Tokens) (f model.Finding, wrong bool) {
	there := bag{}
	for _, t := range marking {
		if item, ok := y.Items[t.Place]; ok {
			there[item.Name] += t.Count
		}
	}
	for _, item := range y.items {
		switch {
		case y.end != nil && there[item] != y.end[item]:
			return y.Process.About(nil, model.Error, "wrong-items", "It can end with %d of %s, and its task passes on %d.", there[item], item, y.end[item]), true
		case y.end == nil && y.resource[item] && there[item] != y.start[item]:
			return y.Process.About(nil, model.Error, "resource-not-returned",
				"The resource %s is not given back as it was taken: a case starts with %d and can end with %d.", item, y.start[item], there[item]), true
		}
	}
	return f, false
}

func (y *play) explain(fault net.Fault) (model.Finding, bool) {
	p, marking := y.Process, fault.Run.Marking
	if fault.Kind == net.Unfinished {
		return y.wrongAtEnd(marking)
	}
	item, isItem := y.Items[fault.Place]
	if fault.Kind == net.Stuck && len(fault.Stopped) == 0 {
		for i, m := range y.Moves {
			lacks := slices.DeleteFunc(slices.Clone(m.In), func(t net.Tokens) bool { return net.Count(marking, t.Place) >= t.Count })
			if net.Count(m.In, fault.Place) == 0 && !(isItem && slices.ContainsFunc(m.In, func(t net.Tokens) bool { return t.Place == item.Node })) ||
				slices.ContainsFunc(lacks, func(t net.Tokens) bool { return !y.Places[t.Place].Item }) {
				continue
			}
			if len(y.NodesOf(i)) == 0 {
				continue
			}
			task := y.Last(i)
			if len(lacks) > 0 {
				missing := y.Items[lacks[0].Place]
				return p.About([]int{task, missing.Node}, model.Error, "missing-item", "%s needs %d of %s at %s, and finds %d.",
					p.Say(task), lacks[0].Count, missing.Name, p.Say(missing.Node), net.Count(marking, lacks[0].Place)), true
			}
			if len(m.Inhibitors) > 0 {
				held := y.Waiting(m.Inhibitors[0].Holds[0].Place)
				return p.About(append([]int{task}, held...), model.Error, "inhibited", "%s is inhibited by %s for good.", p.Say(task), p.SayAll(held, "and")), true
			}
		}
	}
	if !isItem || len(fault.Stopped) > 0 {
		return model.Finding{}, false
	}
	code, verb := "leftover-item", "is left over"
	if y.resource[item.Name] {
		code, verb = "resource-not-returned", "is not given back: it stays"
	}
	if fault.Kind == net.Unbounded {
		verb = "piles up"
	}
	return p.About([]int{item.Node}, model.Error, code, "The item %s %s at %s.", item.Name, verb, p.Say(item.Node)), true
}

// Players returns who takes part when flows are judged on their own: the form
// joins in if there are conditions.
func (f *Flows) Players() []judge.Player {
	if slices.ContainsFunc(slices.Concat(f.arcs, f.inhibitors), func(l link) bool { return l.when != nil }) {
		return []judge.Player{f, f.form.Form()}
	}
	return []judge.Player{f}
}

const verdict = "flows_consistent"

// subprocess judges the process that task v stands for, started with what the task
// takes. It must end with just what the task gives.
func (f *Flows) subprocess(ctx context.Context, c *judge.Case, v int) judge.Result {
	p, id := c.Process, c.Process.Nodes[v].ID
	sub := f.subprocesses[id]
	inner := &Flows{resource: f.resource}
	if sub.Flows != nil {
		inner = new(*sub.Flows)
	}
	inner.start, inner.end = bag{}, bag{}
	for _, l := range f.arcs {
		for item, count := range l.carries {
			if l.to == id {
				inner.start[item] += count
			}
			if l.from == id {
				inner.end[item] += count
			}
		}
	}
	inner.items = slices.Compact(slices.Sorted(slices.Values(slices.Concat(inner.items, f.items))))
	r := inner.Check(ctx, &judge.Case{Process: sub.Process, EachStart: sub.EachStart, MaxStates: c.MaxStates})
	for i, found := range r.Findings {
		r.Findings[i] = p.About([]int{v}, found.Severity, found.Code, "In the subprocess of %s (%s): %s", p.Say(v), text.Position{File: found.File, Line: found.Line}, found.Message)
	}
	return r
}

// Check implements [judge.Perspective].
func (f *Flows) Check(ctx context.Context, c *judge.Case) judge.Result {
	r := c.JudgeWith(ctx, verdict, f.Players()...)
	for v, n := range c.Process.Nodes {
		if f.subprocesses[n.ID] == nil || n.Mode == model.Hide {
			continue
		}
		inner := f.subprocess(ctx, c, v)
		r.Findings = append(r.Findings, inner.Findings...)
		if so, far := inner.Verdicts[verdict], r.Verdicts[verdict]; so != nil && !*so || so == nil && far != nil && *far {
			r.Verdicts[verdict] = so
		}
	}
	return r
}

// Guard implements [judge.Perspective].
func (f *Flows) Guard(ctx context.Context, c *judge.Case) (constraint.Formula, error) {
	all, err := c.GuardWith(ctx, f.Players()...)
	for v, n := range c.Process.Nodes {
		if f.subprocesses[n.ID] == nil || err != nil {
			continue
		}
		if b, so := c.Family.Builder, f.subprocess(ctx, c, v).Verdicts[verdict]; so == nil {
			err = fmt.Errorf("the subprocess of %s is %w within the limits", c.Process.Say(v), engine.ErrBeyond)
		} else if !*so {
			all = b.And(all, b.Implies(c.Family.Node[v], c.Family.Hidden[v]))
		}
	}
	return all, err
}
