package variant

import (
	"slices"

	"github.com/whittle-bpm/whittle/internal/model"
)

// A merged net shares a transition between sites that reach it from different places. Each site's
// places then lead, by a silent transition, to one place before it; and likewise after it. Where
// a variant has only one of those ways left, the transition gets that site's places back.

func withoutRouters(p *model.Process, keep map[string]bool) *model.Process {
	isRouter := func(v int) bool { return p.Nodes[v].Info().Router && !keep[p.Nodes[v].ID] }
	in, out := p.ArcsAt()
	goneNode, goneArc := map[int]bool{}, map[int]bool{}
	for v, n := range p.Nodes {
		if n.Kind != model.Place || !isRouter(v) || len(in[v]) != 1 || len(out[v]) != 1 {
			continue
		}
		filling, emptying := p.Arcs[in[v][0]], p.Arcs[out[v][0]]
		before, after := filling.From, emptying.To
		switch {
		case before == after || filling.Weight > 1 || emptying.Weight > 1:
			continue
		case isRouter(before) && len(out[before]) == 1 && len(in[after]) == 1:
			for _, i := range in[before] {
				p.Arcs[i].To, p.Arcs[i].Drawn = after, nil
			}
			in[after] = slices.Clone(in[before])
			goneNode[before] = true
		case isRouter(after) && len(in[after]) == 1 && len(out[before]) == 1:
			for _, i := range out[after] {
				p.Arcs[i].From, p.Arcs[i].Drawn = before, nil
			}
			out[before] = slices.Clone(out[after])
			goneNode[after] = true
		default:
			continue
		}
		goneNode[v], goneArc[in[v][0]], goneArc[out[v][0]] = true, true, true
	}
	// A place that no router touches any more is an ordinary one.
	routes := func(v int) bool { return p.Nodes[v].Info().Router && !goneNode[v] }
	feeds := func(i int) bool { return routes(p.Arcs[i].From) }
	drains := func(i int) bool { return routes(p.Arcs[i].To) }
	for v, n := range p.Nodes {
		if n.Kind != model.Place || !routes(v) {
			continue
		}
		if !slices.ContainsFunc(in[v], feeds) && !slices.ContainsFunc(out[v], drains) {
			p.Nodes[v].Edit().Router = false
		}
	}
	if len(goneNode) > 0 {
		p, _, _ = p.Subset(func(v int) bool { return !goneNode[v] }, func(i int) bool { return !goneArc[i] })
	}
	return p
}
