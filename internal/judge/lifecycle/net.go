package lifecycle

import (
	"errors"
	"fmt"
	"slices"

	"github.com/whittle-bpm/whittle/internal/model"
)

// Net returns a net that is sound exactly when the workflow net p complies with
// the object's lifecycle. It is that of Definition 18, with these repairs:
//
//   - A task begins and ends once per pair, not per state, so it cannot begin with
//     one pair and end with another.
//   - Once the case is over, the object may pass from final state to final state.
//     A final state that no case ends in would otherwise leave a dead transition.
//   - An operation that a task can never use is a transition without arcs.
func (o *Object) Net(p *model.Process) (*model.Process, error) {
	sources, sinks := p.Sources(), p.Sinks()
	if len(sources) != 1 || len(sinks) != 1 {
		return nil, errors.New("the lifecycle net needs a process with one start and one end")
	}
	net := &model.Process{Name: p.Title() + " with " + o.name, Notation: model.Net}
	taken := p.Index()
	add := func(kind model.Kind, format string, args ...any) int {
		id := fmt.Sprintf(format, args...)
		for _, ok := taken[id]; ok; _, ok = taken[id] {
			id += "_"
		}
		taken[id], net.Nodes = 0, append(net.Nodes, model.Node{ID: id, Kind: kind})
		return len(net.Nodes) - 1
	}
	wire := func(t int, in, out []int) int {
		for _, place := range in {
			net.Arcs = append(net.Arcs, model.Arc{From: place, To: t})
		}
		for _, place := range out {
			net.Arcs = append(net.Arcs, model.Arc{From: t, To: place})
		}
		return t
	}
	places := map[int]int{}
	state := func(s int) int {
		if _, ok := places[s]; !ok {
			places[s] = add(model.Place, "%s.%s", o.name, o.states[s])
		}
		return places[s]
	}
	entries, exits := make([][]int, len(p.Nodes)), make([][]int, len(p.Nodes))
	for v, n := range p.Nodes {
		if t := o.task(&n); t == nil || len(t.pairs) == 0 {
			entries[v], exits[v] = []int{len(net.Nodes)}, []int{len(net.Nodes)}
			net.Nodes = append(net.Nodes, model.Node{ID: n.ID, Label: n.Label, Kind: n.Kind, Silent: n.Silent})
		}
	}
	free := add(model.Place, "%s.free", o.name)
	o.running(p, func(v int, t *task) {
		id, unused := p.Nodes[v].ID, slices.Clone(t.operations)
		for _, pair := range t.pairs {
			name := fmt.Sprintf("%s.%s-%s", id, o.states[pair.from], o.states[pair.to])
			busy, from, to := add(model.Place, "%s", name), state(pair.from), state(pair.to)
			entries[v] = append(entries[v], wire(add(model.Task, "%s.begin", name), []int{free, from}, []int{busy, from}))
			exits[v] = append(exits[v], wire(add(model.Task, "%s.end", name), []int{busy, to}, []int{free, to}))
			route, _ := o.route(t, pair)
			for _, s := range route {
				wire(add(model.Task, "%s.%s.%s", name, o.states[s.from], s.operation), []int{busy, state(s.from)}, []int{busy, state(s.to)})
				unused = slices.DeleteFunc(unused, func(operation string) bool { return operation == s.operation })
			}
		}
		for _, operation := range unused {
			add(model.Task, "%s.%s", id, operation)
		}
	})
	for _, a := range p.Arcs {
		for _, from := range exits[a.From] {
			for _, to := range entries[a.To] {
				net.Arcs = append(net.Arcs, model.Arc{From: from, To: to, Weight: a.Weight, Inhibitor: a.Inhibitor})
			}
		}
	}
	over := entries[sinks[0]][0]
	wire(add(model.Task, "begin"), []int{add(model.Place, "source")}, []int{entries[sources[0]][0], free, state(o.initial)})
	final := slices.DeleteFunc(slices.Compact(slices.Sorted(slices.Values(o.final))), func(s int) bool { _, ok := places[s]; return !ok })
	for i, s := range final {
		if len(final) > 1 {
			wire(add(model.Task, "%s.%s.pass", o.name, o.states[s]), []int{over, state(s)}, []int{over, state(final[(i+1)%len(final)])})
		}
	}
	if sink := add(model.Place, "sink"); len(final) > 0 {
		wire(add(model.Task, "end"), []int{over, free, state(final[0])}, []int{sink})
	}
	return net, nil
}
