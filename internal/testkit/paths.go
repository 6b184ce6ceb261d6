package testkit

import (
	"github.com/whittle-bpm/whittle/constraint"
	"github.com/whittle-bpm/whittle/internal/model"
)

// Graph returns a net as the process constraint sees it.
func Graph(p *model.Process) constraint.Graph {
	g := constraint.Graph{Starts: p.Sources(), Ends: p.Sinks(), Required: p.Sources()}
	g.Next, _ = p.Edges()
	for _, n := range p.Nodes {
		g.NeedsAll = append(g.NeedsAll, n.Kind == model.Task)
	}
	return g
}

// PathFormula returns the process constraint as the paper writes it (Definition 8):
// each kept place lies on one of the acyclic paths from the source, and on one to a
// sink. It gives up past a number of paths, and returns how many it listed.
func PathFormula(
	b *constraint.Builder, p *model.Process, kept []constraint.Formula, limit int,
) (f constraint.Formula, paths int) {
	next, pred := p.Edges()
	all := []constraint.Formula{kept[p.Sources()[0]]}
	onPath := make([]bool, len(p.Nodes))
	var list func(edges [][]int, v int, path constraint.Formula, ways [][]constraint.Formula)
	list = func(edges [][]int, v int, path constraint.Formula, ways [][]constraint.Formula) {
		if onPath[v] || paths > limit {
			return
		}
		onPath[v] = true
		path = b.And(path, kept[v])
		paths++
		ways[v] = append(ways[v], path)
		for _, w := range edges[v] {
			list(edges, w, path, ways)
		}
		onPath[v] = false
	}
	onSomePath := func(edges [][]int, roots []int) {
		ways := make([][]constraint.Formula, len(p.Nodes))
		for _, root := range roots {
			list(edges, root, constraint.True, ways)
		}
		for _, place := range Of(p, model.Place) {
			all = append(all, b.Implies(kept[place], b.Or(ways[place]...)))
		}
	}
	onSomePath(next, p.Sources())
	onSomePath(pred, p.Sinks())
	for _, a := range p.Arcs {
		if p.Nodes[a.From].Kind == model.Task {
			all = append(all, b.Implies(kept[a.From], kept[a.To]))
		} else {
			all = append(all, b.Implies(kept[a.To], kept[a.From]))
		}
	}
	return b.And(all...), paths
}
