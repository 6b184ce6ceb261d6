package family

import (
	"slices"

	"github.com/whittle-bpm/whittle/constraint"
	"github.com/whittle-bpm/whittle/internal/graph"
	"github.com/whittle-bpm/whittle/internal/lower"
	"github.com/whittle-bpm/whittle/internal/model"
)

// addStructure adds the process constraint.
func (f *Family) addStructure() error {
	p, g := f.Process, f.paths.Graph
	n, m := len(p.Nodes), len(p.Arcs)
	if f.isNet() && len(g.Starts) != 1 {
		return p.At(p.Line).Errorf("a net needs exactly one source place to be configured, and this has %d; "+
			"\"whittle check\" names them", len(g.Starts))
	}
	var course constraint.Course
	var at layout
	if f.Outline != nil {
		g.Required = slices.Concat(g.Required, f.lastingPools())
		course.Onward = f.paths.Onward
	}
	if f.Heard {
		at = f.arrange(g)
		course.Position = at.vertices
	}
	f.pred, f.vertices = graph.Lists(g.Next).Reverse(), f.b.ProcessAlong(g, course)
	f.require(f.vertices.Holds)
	kept, position := f.vertices.Kept, f.vertices.Position
	for _, need := range f.paths.Needs {
		if need.Vertex == lower.None {
			f.require(f.Some(kept, need.OneOf))
		} else {
			f.require(f.b.Implies(kept[need.Vertex], f.Some(kept, need.OneOf)))
		}
	}
	f.Node, f.NodePosition = slices.Clone(kept[:n]), position[:n]
	if f.Heard {
		f.NodePosition = at.modes
	}
	if !f.isNet() {
		f.Arc, f.ArcPosition = slices.Clone(kept[n:n+m]), position[n:n+m]
		return nil
	}
	f.Arc, f.ArcPosition = make([]formula, m), make([]int, m)
	for i, a := range p.Arcs {
		switch {
		case a.Inhibitor:
			f.Arc[i] = f.b.And(f.Node[a.From], f.Node[a.To])
		case p.Nodes[a.From].Kind == model.Task:
			f.Arc[i] = f.Node[a.From]
		default:
			f.Arc[i] = f.Node[a.To]
		}
	}
	return nil
}
