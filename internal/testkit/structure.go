package testkit

import (
	"slices"

	"github.com/whittle-bpm/whittle/internal/model"
)

// arcsAt lists the arcs into and out of each node.
func arcsAt(p *model.Process) (in, out [][]int) {
	in, out = make([][]int, len(p.Nodes)), make([][]int, len(p.Nodes))
	for i, a := range p.Arcs {
		if !a.Inhibitor {
			in[a.To] = append(in[a.To], i)
			out[a.From] = append(out[a.From], i)
		}
	}
	return in, out
}

// WellFormed reports whether every node lies on a path from a start to an end, and
// a net has one source place.
func WellFormed(p *model.Process) bool {
	in, out := arcsAt(p)
	reached, finishes := make([]bool, len(p.Nodes)), make([]bool, len(p.Nodes))
	sources := 0
	for v, n := range p.Nodes {
		outer := p.Notation != model.Net || n.Kind == model.Place
		reached[v] = outer && len(in[v]) == 0
		finishes[v] = outer && len(out[v]) == 0
		if reached[v] {
			sources++
		}
	}
	for range p.Nodes {
		for _, a := range p.Arcs {
			if !a.Inhibitor {
				reached[a.To] = reached[a.To] || reached[a.From]
				finishes[a.From] = finishes[a.From] || finishes[a.To]
			}
		}
	}
	allOnPaths := !slices.Contains(reached, false) && !slices.Contains(finishes, false)
	return len(p.Nodes) > 0 && allOnPaths && (p.Notation != model.Net || sources == 1)
}

// FreeChoice reports whether a net has no weights, and places that share a
// transition share all of theirs.
func FreeChoice(p *model.Process) bool {
	has := map[[2]int]bool{}
	for _, a := range p.Arcs {
		if has[[2]int{a.From, a.To}] || a.Weight > 1 {
			return false
		}
		has[[2]int{a.From, a.To}] = true
	}
	for a := range has {
		for b := range has {
			fromPlaces := p.Nodes[a[0]].Kind == model.Place && p.Nodes[b[0]].Kind == model.Place
			if fromPlaces && has[[2]int{b[0], a[1]}] && !has[[2]int{a[0], b[1]}] {
				return false
			}
		}
	}
	return true
}
