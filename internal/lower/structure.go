package lower

import (
	"slices"

	"github.com/whittle-bpm/whittle/internal/engine"
	"github.com/whittle-bpm/whittle/internal/graph"
	"github.com/whittle-bpm/whittle/internal/model"
)

// Faults of structure that only BPMN has.
const (
	CrossingFlow engine.Code = "flow-across-scopes"
	LostLink     engine.Code = "link-without-catch"
)

// faults returns what keeps the drawing from being well formed, and the nodes that
// nothing touches. Paths count as drawn: a flow that no run takes is a fault of behaviour.
func (o *Outline) faults() (structure, syntax []engine.Fault) {
	report := func(list *[]engine.Fault, code engine.Code, holds func(v int) bool) {
		f := engine.Fault{Code: code}
		for v := range o.Nodes {
			if !o.Aside[v] && holds(v) {
				f.Nodes = append(f.Nodes, v)
			}
		}
		if f.Nodes != nil {
			*list = append(*list, f)
		}
	}
	for i, a := range o.Arcs {
		if !o.IsAside(i) && o.Crosses(i) {
			structure = append(structure, engine.Fault{Code: CrossingFlow, Nodes: []int{a.From, a.To}, Arcs: []int{i}})
		}
	}
	report(&structure, LostLink, func(v int) bool { return o.throwsLink(v) && o.Link[v] == None && !o.Idle[v] })

	ways := o.Ways()
	trapped := o.trapped(ways)
	var roots []int
	for _, s := range o.Scopes {
		if s.Node == None {
			roots = slices.Concat(roots, s.Starts, s.Handlers)
		} else {
			ways[s.Node] = slices.Concat(ways[s.Node], s.Starts, s.Handlers)
		}
	}
	reached := ways.Reach(roots...)
	unreached := func(v int) bool { return !reached[v] && !o.Idle[v] }
	if roots == nil && len(o.Arcs) > 0 {
		structure = append(structure, engine.Fault{Code: engine.NoStart})
	} else {
		report(&structure, engine.Unreachable, unreached)
	}
	stopped := map[int]bool{}
	report(&structure, engine.NoWayOut, func(v int) bool {
		if !trapped[v] {
			return false
		}
		scope := o.Scope[v]
		if _, known := stopped[scope]; !known {
			stopped[scope] = len(o.stoppers(scope)) > 0
		}
		return !stopped[scope]
	})
	report(&syntax, engine.Isolated, func(v int) bool {
		lone := len(ways[v])+len(o.In[v])+len(o.Linked[v]) == 0 && o.Host[v] == None
		return o.Idle[v] || lone && o.Scopes[o.Scope[v]].Node == None && !o.IsHandler(v)
	})
	return structure, syntax
}

// trapped marks the nodes from which no way leads to a node without flows.
func (o *Outline) trapped(ways graph.Lists) []bool {
	var ends []int
	for v := range o.Nodes {
		if len(o.Out[v]) == 0 && o.Link[v] == None {
			ends = append(ends, v)
		}
	}
	trapped := ways.Reverse().Reach(ends...)
	for v := range trapped {
		trapped[v] = !trapped[v]
	}
	return trapped
}

// notes names each thing once.
func (o *Outline) notes() []model.Finding {
	var notes []model.Finding
	note := func(code, message string, holds func(v int) bool) {
		var nodes []int
		for v := range o.Nodes {
			if holds(v) {
				nodes = append(nodes, v)
			}
		}
		if nodes != nil {
			notes = append(notes, o.About(nodes, model.Warning, code, "%s: %s.", message, o.SayAll(nodes, "and")))
		}
	}
	note("not-judged", "Compensation is not judged", func(v int) bool {
		parent := o.Find(o.info(v).Parent)
		return o.Aside[v] && (parent == None || !o.Aside[parent] && o.info(parent).Form != model.AdHoc)
	})
	judged := func(holds func(v int) bool) func(int) bool {
		return func(v int) bool { return !o.Aside[v] && holds(v) }
	}
	note("approximated",
		"A non-interrupting event that nothing sets off is taken to occur at most once each time its activity runs",
		judged(func(v int) bool {
			catcher := o.Host[v] != None || o.IsHandler(v)
			return catcher && !o.Interrupts(v) && o.Unprompted(v)
		}))
	note("approximated", "A complex gateway is judged as an inclusive one",
		judged(func(v int) bool { return o.info(v).Form == model.ComplexGateway }))
	note("approximated", "An ad-hoc subprocess is judged as one task",
		judged(func(v int) bool { return o.info(v).Form == model.AdHoc }))
	note("approximated", "A startQuantity or completionQuantity above 1 is judged as 1",
		judged(func(v int) bool { return o.info(v).Quantities }))
	note("approximated",
		"An event subprocess with several starts is judged as if any of their triggers led to any of them",
		judged(func(v int) bool { return o.IsHandler(v) && len(o.startEvents(v)) > 1 }))
	note("not-judged", "Signals are not followed; one that is awaited is taken to come", judged(o.awaitsSignal()))
	for _, s := range o.Scopes {
		if s.Node == None && s.Pool < len(o.Pools) && o.Pools[s.Pool].Multiple {
			pool := &o.Pools[s.Pool]
			notes = append(notes, model.At(o.At(pool.Line), model.Warning, "approximated",
				"A multi-instance pool is judged as one instance at a time: '%s'.", pool.Title()))
		}
	}
	return notes
}

// awaitsSignal returns a test for the events that catch a signal which the file throws.
func (o *Outline) awaitsSignal() func(v int) bool {
	thrown := map[string]bool{}
	for v := range o.Nodes {
		signal := o.info(v).Trigger(model.OnSignal)
		if signal != nil && o.info(v).Form == model.Throw {
			thrown[signal.Code] = true
		}
	}
	return func(v int) bool {
		signal := o.info(v).Trigger(model.OnSignal)
		return signal != nil && o.info(v).Form != model.Throw && thrown[signal.Code]
	}
}

// Notes says what is approximated or not judged in a process.
func Notes(p *model.Process) []model.Finding {
	if p.Notation != model.BPMN {
		return nil
	}
	return NewOutline(p).notes()
}
