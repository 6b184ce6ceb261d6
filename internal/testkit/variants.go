package testkit

import (
	"fmt"
	"maps"
	"slices"

	"github.com/whittle-bpm/whittle/internal/model"
	"github.com/whittle-bpm/whittle/internal/testkit/drawing"
)

// A Variant is what a configuration leaves of a reference model.
type Variant struct {
	Process *model.Process    // with modes and types
	Drawn   *drawing.Model    // instead, of BPMN
	Values  map[string]string // by point
	Has     map[string]bool   // nodes by id, and arcs as "A->B"
}

// A Setting is a configuration's value at one point.
type Setting struct {
	Closed []int // arcs; or -1 to block a transition
	Mode   model.Mode
	Kind   model.Kind
}

// Branches returns the arcs that a connector chooses among.
func Branches(p *model.Process, v int) []int {
	in, out := arcsAt(p)
	var arcs []int
	for _, side := range [2][]int{in[v], out[v]} {
		if len(side) > 1 && p.Nodes[v].Kind.IsConnector() {
			arcs = append(arcs, side...)
		}
	}
	return slices.Compact(slices.Sorted(slices.Values(arcs)))
}

// Settings returns every value that a configuration can give a point.
func Settings(p *model.Process, v int) []Setting {
	in, out := arcsAt(p)
	kind := p.Nodes[v].Kind
	switch {
	case p.Notation == model.Net && p.Nodes[v].Silent:
		return []Setting{{Kind: kind}, {Kind: kind, Closed: []int{-1}}}
	case p.Notation == model.Net:
		return []Setting{{Kind: kind}, {Kind: kind, Mode: model.Hide}, {Kind: kind, Closed: []int{-1}}}
	case kind == model.Task:
		return []Setting{{Kind: kind}, {Kind: kind, Mode: model.Hide}, {Kind: kind, Mode: model.Optional}}
	}
	var settings []Setting
	branches := Branches(p, v)
	for subset := range 1 << len(branches) {
		closed := members(branches, subset)
		isOpen := func(i int) bool { return !slices.Contains(closed, i) }
		emptied := func(side []int) bool {
			return len(side) > 1 && !slices.ContainsFunc(side, isOpen)
		}
		for _, as := range [3]model.Kind{model.XOR, model.AND, model.OR} {
			if !emptied(in[v]) && !emptied(out[v]) && (as == kind || kind == model.OR) {
				settings = append(settings, Setting{Closed: closed, Kind: as})
			}
		}
	}
	return settings
}

// Points returns the nodes that are points by default.
func Points(p *model.Process) []int {
	var points []int
	for v, n := range p.Nodes {
		if n.Kind == model.Task || n.Kind != model.AND && Branches(p, v) != nil {
			points = append(points, v)
		}
	}
	return points
}

// Configurations returns how many configurations the points have.
func Configurations(p *model.Process, points []int) int {
	const many = 1 << 40 // more than any test tries, and far from overflowing
	count := 1
	for _, v := range points {
		count = min(count*len(Settings(p, v)), many)
	}
	return count
}

// Variants tries every configuration, and returns the well-formed variants.
// settings gives the values of each point.
func Variants(p *model.Process, points []int, settings func(v int) []Setting) map[string]Variant {
	found, chosen := map[string]Variant{}, map[int]Setting{}
	options := map[int][]Setting{}
	for _, v := range points {
		options[v] = settings(v)
	}
	var try func(rest []int)
	try = func(rest []int) {
		if len(rest) == 0 {
			if key, variant, ok := apply(p, chosen); ok {
				found[key] = variant
			}
			return
		}
		for _, chosen[rest[0]] = range options[rest[0]] {
			try(rest[1:])
		}
	}
	try(points)
	return found
}

// apply works out what a configuration leaves, in two passes: one backwards for the nodes that can
// still get to an end, and one forwards for those of them that can still be reached.
func apply(p *model.Process, chosen map[int]Setting) (key string, variant Variant, wellFormed bool) {
	in, out := arcsAt(p)
	net := p.Notation == model.Net
	openNode, openArc := slices.Repeat([]bool{true}, len(p.Nodes)), slices.Repeat([]bool{true}, len(p.Arcs))
	for v, setting := range chosen {
		for _, i := range setting.Closed {
			if i < 0 {
				openNode[v] = false
			} else {
				openArc[i] = false
			}
		}
	}
	pass := func(usable []bool, side [][]int, end func(model.Arc) int) []bool {
		kept := make([]bool, len(p.Nodes))
		for changed := true; changed; {
			changed = false
			for v, n := range p.Nodes {
				good := 0
				for _, i := range side[v] {
					if openArc[i] && kept[end(p.Arcs[i])] {
						good++
					}
				}
				needsAll := n.Kind == model.AND || net && n.Kind == model.Task
				if !kept[v] && usable[v] && (good == len(side[v]) || good > 0 && !needsAll) {
					kept[v], changed = true, true
				}
			}
		}
		return kept
	}
	finishes := pass(openNode, out, func(a model.Arc) int { return a.To })
	kept := pass(finishes, in, func(a model.Arc) int { return a.From })
	for i, a := range p.Arcs { // an arc that survives both passes needs the node that it leads to
		if !net && openArc[i] && kept[a.From] && finishes[a.To] && !kept[a.To] {
			return "", variant, false
		}
	}
	left, nodes, arcs := p.Subset(func(v int) bool { return kept[v] }, func(i int) bool { return openArc[i] })
	leftIn, leftOut := arcsAt(left)
	variant = Variant{Process: left, Values: map[string]string{}, Has: map[string]bool{}}
	for v := range chosen {
		variant.Values[p.Nodes[v].ID] = "block"
	}
	for w, v := range nodes {
		n := &left.Nodes[w]
		if len(leftIn[w]) == 0 && len(in[v]) > 0 || len(leftOut[w]) == 0 && len(out[v]) > 0 {
			return "", variant, false
		}
		setting, isPoint := chosen[v]
		variant.Has[n.ID] = true
		if !isPoint {
			continue
		}
		branches := slices.DeleteFunc(Branches(p, v), func(i int) bool { return !slices.Contains(arcs, i) })
		switch {
		case n.Kind == model.Task:
			n.Mode = setting.Mode
			variant.Values[n.ID] = setting.Mode.String()
		case len(branches) == 1 && (len(in[v]) < 2 || len(out[v]) < 2):
			a := p.Arcs[branches[0]]
			neighbour := a.From
			if neighbour == v {
				neighbour = a.To
			}
			variant.Values[n.ID] = "seq:" + p.Nodes[neighbour].ID
		default:
			n.Kind = setting.Kind
			variant.Values[n.ID] = setting.Kind.String()
		}
	}
	for _, a := range left.Arcs {
		variant.Has[left.Nodes[a.From].ID+"->"+left.Nodes[a.To].ID] = !a.Inhibitor
	}
	return fmt.Sprint(nodes, arcs, variant.Values), variant, WellFormed(left)
}

// Satisfies reports whether a variant satisfies NAME=VALUE.
func (v Variant) Satisfies(name, value string) bool {
	if value == "keep" || value == "block" {
		return v.Has[name] == (value == "keep")
	}
	return v.Values[name] == value
}

// Sorted returns variants in a fixed order.
func Sorted(variants map[string]Variant) []Variant {
	var list []Variant
	for _, key := range slices.Sorted(maps.Keys(variants)) {
		list = append(list, variants[key])
	}
	return list
}
