package data

import (
	"cmp"
	"context"
	"slices"

	"github.com/whittle-bpm/whittle/internal/judge"
	"github.com/whittle-bpm/whittle/internal/model"
	"github.com/whittle-bpm/whittle/internal/syntax/yamlfile"
)

// Trim implements [judge.Perspective]. A hidden task keeps its precondition,
// since that routes.
func (d *Data) Trim(_ context.Context, c *judge.Case, w *judge.Writing) (*yamlfile.Map, error) {
	p := c.Process
	tasks := yamlfile.Block()
	words := func(g *Guard) string { return cmp.Or(g, new(Guard)).text }
	next, pred := p.Edges()
	for v := range p.Nodes {
		n := &p.Nodes[v]
		t := d.task(n)
		// Without a hidden task, the choice before it would pass to the task after it.
		if n.Mode == model.Hide && !p.IsNet() && (t.routes() || d.followsChoice(p, next, pred, v)) {
			w.Keep[n.ID] = true
		}
		switch {
		case t == nil || !t.own:
		case n.Mode == model.Hide:
			tasks.Set(n.ID, yamlfile.Inline("pre", words(t.pre)))
		case n.Mode == model.Optional && t.pre != nil:
			w.Gates[n.ID] = n.ID + "_gate"
			tasks.Set(w.Gates[n.ID], yamlfile.Inline("pre", words(t.pre)))
			tasks.Set(n.ID, yamlfile.Inline("post", words(t.post)))
		default:
			tasks.Set(n.ID, yamlfile.Inline("pre", words(t.pre), "post", words(t.post)))
		}
	}
	return yamlfile.Block("variables", d.writeVariables(), "tasks", tasks), nil
}

// writeVariables returns the declarations that came from the project file.
func (d *Data) writeVariables() *yamlfile.Map {
	variables := yamlfile.Block()
	for _, v := range d.variables {
		if !v.own {
			continue
		}
		m := yamlfile.Inline("type", v.Type, "min", v.Min, "max", v.Max)
		if v.Type == "enum" {
			m.Set("values", v.Values)
		}
		if v.Initial != nil {
			m.Put("initial", *v.Initial)
		}
		variables.Put(v.Name, m)
	}
	return variables
}

// followsChoice reports whether task v is the first after a choice, and a task
// with a precondition can be the first after v.
func (d *Data) followsChoice(p *model.Process, next, pred [][]int, v int) bool {
	// meets searches from v, and stops at each task that is not hidden.
	meets := func(edges [][]int, wanted func(w int) bool) bool {
		seen := map[int]bool{}
		for queue := slices.Clone(edges[v]); len(queue) > 0; queue = queue[1:] {
			w := queue[0]
			if wanted(w) {
				return true
			}
			passable := p.Nodes[w].Kind != model.Task || p.Nodes[w].Mode == model.Hide
			if passable && !seen[w] {
				seen[w] = true
				queue = append(queue, edges[w]...)
			}
		}
		return false
	}
	splits := func(w int) bool { return len(next[w]) > 1 }
	routes := func(w int) bool { return d.task(&p.Nodes[w]).routes() }
	return meets(pred, splits) && meets(next, routes)
}
