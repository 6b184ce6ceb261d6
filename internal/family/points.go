package family

import (
	"cmp"
	"slices"

	"github.com/whittle-bpm/whittle/constraint"
	"github.com/whittle-bpm/whittle/internal/graph"
	"github.com/whittle-bpm/whittle/internal/lower"
	"github.com/whittle-bpm/whittle/internal/model"
	"github.com/whittle-bpm/whittle/internal/project"
)

// Values that are neither a mode nor a type.
const (
	Keep  = "keep"
	Block = "block"
	Seq   = "seq:"
)

// A Value is what a point can be in a variant.
type Value struct {
	Name    string
	Formula formula
}

// A Point is a variation point.
type Point struct {
	ID, Label string
	Nodes     []int // several, where one drawn task is several transitions
	Branches  []int // the arcs that a connector chooses among
	Values    []Value
	Closable  bool // a transition or catcher that may be blocked, or a connector that may drop branches

	// Conditions holds, for a point with a mapping, when each alternative applies.
	Conditions []formula
	Mapping    *model.Restriction

	kept         formula
	declared     *project.Point
	gates        map[int]formula // by vertex: the configuration leaves it open
	follows      bool            // it has no say, and is a point only so that its value is shown
	alwaysHidden bool            // hide is the only value that it is given
	hides        *formula        // the configuration hides it, whether or not it is kept
}

// PointAt returns the point that a node belongs to, or nil.
func (f *Family) PointAt(v int) *Point { return f.pointOf[v] }

// Branches returns the arcs that a connector chooses among.
func (f *Family) Branches(v int) []int {
	if !f.Process.Nodes[v].Kind.IsConnector() {
		return nil
	}
	var arcs []int
	for _, side := range [2][]int{f.in[v], f.out[v]} {
		if len(side) > 1 {
			arcs = append(arcs, side...)
		}
	}
	return slices.Compact(slices.Sorted(slices.Values(arcs)))
}

func (f *Family) canVary(v int) bool {
	n := &f.Process.Nodes[v]
	return n.Kind.IsConnector() || n.Kind == model.Task && !n.Info().Container || f.IsCatcher(v)
}

// IsCatcher reports whether a node is a boundary event or an event subprocess. It is a
// point only if the project or the file says so.
func (f *Family) IsCatcher(v int) bool {
	o := f.Outline
	return o != nil && f.takesPart(v) && (o.Host[v] != lower.None || o.IsHandler(v))
}

// takesPart reports whether tokens can have anything to do with a node.
func (f *Family) takesPart(v int) bool {
	if o := f.Outline; o != nil {
		return !o.Aside[v] && !o.Idle[v]
	}
	return len(f.in[v])+len(f.out[v]) > 0
}

// closesItself reports whether a point can block its own node, rather than branches.
func (f *Family) closesItself(v int) bool { return f.isNet() || f.IsCatcher(v) }

// point makes a node a point, along with the rest of its drawn task.
func (f *Family) point(v int) *Point {
	if f.pointOf[v] != nil {
		return f.pointOf[v]
	}
	n := &f.Process.Nodes[v]
	point := &Point{ID: cmp.Or(n.Info().Group, n.ID), Label: n.Label, Nodes: []int{v}, Branches: f.Branches(v)}
	if n.Info().Group != "" {
		point.Nodes = f.Names.Exact(n.Group)
	}
	point.kept = f.Some(f.Node, point.Nodes)
	for _, w := range point.Nodes {
		f.pointOf[w] = point
	}
	f.Points = append(f.Points, point)
	return point
}

// findPoints takes the points that the project names, or else those that the file
// marks, or else all. A node with a mapping is a point in any case.
func (f *Family) findPoints() error {
	p := f.Process
	f.pointOf = make([]*Point, len(p.Nodes))
	for i := range f.Project.Points {
		declared := &f.Project.Points[i]
		v, err := f.pointNode(declared.Name)
		if err != nil {
			return declared.At.Errorf("%v", err)
		}
		f.point(v).declared = declared
	}
	marked := slices.ContainsFunc(p.Nodes, func(n model.Node) bool { return n.Configurable })
	for v := range p.Nodes {
		n := &p.Nodes[v]
		works := n.Kind == model.Task && f.takesPart(v) && !f.IsCatcher(v) && (f.isNet() || !n.Silent)
		usual := works || n.Kind != model.AND && f.Branches(v) != nil
		if f.Project.Points == nil && f.canVary(v) && (n.Configurable || !marked && usual) {
			f.point(v)
		}
	}
	err := f.findMapped()
	for v, n := range p.Nodes {
		chooses := (n.Kind == model.XOR || n.Kind == model.OR) && len(f.out[v]) > 1
		if f.Mapped && chooses && f.pointOf[v] == nil {
			f.point(v).follows = true
		}
	}
	slices.SortFunc(f.Points, func(a, b *Point) int { return a.Nodes[0] - b.Nodes[0] })
	return err
}

// addValues gives each point its variables and values.
func (f *Family) addValues() error {
	p, b := f.Process, f.b
	none := func() []formula { return make([]formula, len(p.Nodes)) }
	f.Hidden, f.Optional, f.AsXOR, f.AsAND = none(), none(), none(), none()
	annotated := make([]bool, len(p.Nodes))
	for _, each := range f.Project.Perspectives() {
		each.Mark(p, annotated, annotated)
	}
	for _, point := range f.Points {
		v := point.Nodes[0]
		n := &p.Nodes[v]
		allowed, err := f.declaredValues(point)
		if err != nil {
			return point.declared.At.Errorf("%v", err)
		}
		may := func(value string) bool { return allowed == nil || slices.Contains(allowed, value) }
		// A mode lies next to the variable that it depends on, unless a guard ties it to its neighbours.
		position := f.vertices.Anchor[v]
		if annotated[v] || f.matters(v) || n.Kind != model.Task || len(point.Nodes) > 1 {
			position = f.NodePosition[v]
		}
		either := func(when formula, first, second bool) (x, y formula) {
			if first {
				x = b.Var(constraint.Variable{Position: position})
			}
			if second {
				y = b.Var(constraint.Variable{Position: position})
			}
			f.require(b.Implies(x, when), b.Implies(y, when), b.And(x, y).Not())
			return x, y
		}
		switch {
		case point.follows:
		case f.IsCatcher(v):
			point.Closable = may(Block)
		case n.Kind == model.Task:
			hidden, optional := either(point.kept, !n.Silent && may("hide"), !n.Silent && !f.isNet() && may("optional"))
			for _, w := range point.Nodes {
				f.Hidden[w], f.Optional[w] = hidden, optional
			}
			point.Closable = f.isNet() && may(Block)
			point.alwaysHidden = !may("allow") && !may("optional") && !may(Keep)
		case n.Kind == model.OR && point.Branches != nil:
			f.AsXOR[v], f.AsAND[v] = either(f.several(v), may("xor"), may("and"))
			fallthrough
		default:
			point.Closable = point.Branches != nil && n.Kind != model.AND
		}
		for _, name := range f.valueNames(v) {
			point.Values = append(point.Values, Value{name, f.valueOf(point.Nodes, name)})
		}
		if allowed != nil {
			listed := []formula{point.kept.Not()}
			for _, value := range allowed {
				listed = append(listed, f.valueOf(point.Nodes, value))
			}
			f.require(b.Or(listed...))
		}
	}
	return nil
}

func (f *Family) declaredValues(point *Point) ([]string, error) {
	if point.declared == nil {
		return nil, nil
	}
	var values []string
	for _, value := range point.declared.Values {
		name, err := f.nodeValue(point.Nodes, value)
		if err != nil {
			return nil, err
		}
		values = append(values, name)
	}
	return values, nil
}

// several returns the variants in which a connector has two or more branches.
func (f *Family) several(v int) formula {
	if f.joinsAndSplits(v) {
		return f.Node[v]
	}
	return f.forkAt(v).several
}

// A fork holds what every value of a connector needs, since it may have thousands.
type fork struct {
	several formula
	to      map[string][]int // its branches, by the node at their other end
}

func (f *Family) forkAt(v int) *fork {
	if f.forks[v] == nil {
		branches := f.Branches(v)
		k := &fork{f.b.AtLeast(2, graph.Pick(f.Arc, branches)...), map[string][]int{}}
		for _, i := range branches {
			id := f.Process.Nodes[f.Neighbour(v, i)].ID
			k.to[id] = append(k.to[id], i)
		}
		f.forks[v] = k
	}
	return f.forks[v]
}

func (f *Family) joinsAndSplits(v int) bool { return len(f.in[v]) > 1 && len(f.out[v]) > 1 }

// Neighbour returns the node at the other end of a connector's branch.
func (f *Family) Neighbour(v, arc int) int {
	if a := f.Process.Arcs[arc]; a.To != v {
		return a.To
	}
	return f.Process.Arcs[arc].From
}

// valueNames returns the values that a variant can give a point.
func (f *Family) valueNames(v int) []string {
	n := &f.Process.Nodes[v]
	switch {
	case f.IsCatcher(v):
		return []string{Keep, Block}
	case n.Kind == model.Task && n.Silent:
		return []string{"allow", Block}
	case n.Kind == model.Task && f.isNet():
		return []string{"allow", "hide", Block}
	case n.Kind == model.Task:
		return []string{"allow", "hide", "optional", Block}
	}
	names := []string{n.Kind.String()}
	if n.Kind == model.OR && f.Branches(v) != nil {
		names = append(names, "xor", "and")
	}
	for _, i := range f.Branches(v) {
		id := f.Process.Nodes[f.Neighbour(v, i)].ID
		if n.Kind != model.AND && !f.joinsAndSplits(v) && f.branchesTo(v, id)[0] == i {
			names = append(names, Seq+id)
		}
	}
	return append(names, Block)
}

// valueOf returns the variants in which a node has a value.
func (f *Family) valueOf(nodes []int, value string) formula {
	b, v := f.b, nodes[0]
	kept, kind := f.Some(f.Node, nodes), f.Process.Nodes[v].Kind
	typed := kept
	if kind.IsConnector() && max(len(f.in[v]), len(f.out[v])) > 1 {
		typed = f.several(v)
	}
	switch value {
	case Keep:
		return kept
	case Block:
		return kept.Not()
	case "allow":
		return b.And(kept, f.Hidden[v].Not(), f.Optional[v].Not())
	case "hide":
		return b.And(kept, f.Hidden[v])
	case "optional":
		return f.Optional[v]
	case kind.String():
		return b.And(typed, f.AsXOR[v].Not(), f.AsAND[v].Not())
	case "xor":
		return f.AsXOR[v]
	case "and":
		return f.AsAND[v]
	case "or":
		return constraint.False
	}
	return b.And(f.Some(f.Arc, f.branchesTo(v, value[len(Seq):])), typed.Not())
}

// branchesTo returns the branches of a connector that lead to or from a node.
func (f *Family) branchesTo(v int, id string) []int {
	return f.forkAt(v).to[id]
}
