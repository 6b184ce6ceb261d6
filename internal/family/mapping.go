package family

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/whittle-bpm/whittle/constraint"
	"github.com/whittle-bpm/whittle/internal/model"
	"github.com/whittle-bpm/whittle/internal/text"
)

// findMapped makes points of the nodes that the mapping or the file's stored values
// restrict. The mapping outranks a stored value.
func (f *Family) findMapped() error {
	all := slices.Concat(f.Project.Mapping, f.Process.Stored)
	for i := range all {
		r := &all[i]
		if slices.ContainsFunc(f.closings, func(c closing) bool { return c.number == i }) {
			continue
		}
		v, err := f.pointNode(r.Node)
		switch {
		case err != nil && f.Project.Elsewhere[r.Node]:
		case err != nil && r.Own:
			return r.At.Errorf("%v", err)
		case err != nil:
			f.note(r.At, model.Error, "unknown-id", nil, "The entry for %s is left out: %v", r.Node, err)
		case f.point(v).Mapping == nil:
			f.pointOf[v].Mapping = r
		case i < len(f.Project.Mapping):
			f.note(r.At, model.Warning, "mapped-twice", []int{v}, "%s is mapped twice; this second entry is left out.", f.Process.Say(v))
		}
	}
	return nil
}

func (f *Family) note(at text.Position, severity, code string, nodes []int, format string, args ...any) {
	finding := f.Process.About(nodes, severity, code, format, args...)
	finding.File, finding.Line = at.File, at.Line
	if !slices.ContainsFunc(f.Notes, func(said model.Finding) bool { return said.Message == finding.Message }) {
		f.Notes = append(f.Notes, finding)
	}
}

func (f *Family) addMapping() error {
	b := f.b
	for _, point := range f.Points {
		if point.Mapping == nil {
			continue
		}
		earlier, all := constraint.False, []formula{}
		for _, a := range point.Mapping.Alternatives {
			condition, err := f.condition(a.Condition)
			if err != nil {
				return a.At.Errorf("in the condition for %s, %v", a.Value, err)
			}
			applies := b.And(condition, earlier.Not())
			effect, err := f.effect(point, a, applies)
			if err != nil {
				return a.At.Errorf("%v", err)
			}
			all = append(all, b.Implies(applies, effect))
			point.Conditions = append(point.Conditions, condition)
			earlier = b.Or(earlier, condition)
		}
		if f.Mapped { // with no alternative it stays as it is
			effect, _ := f.effect(point, f.asDrawn(point), earlier.Not())
			all = append(all, b.Or(earlier, effect))
		}
		r := point.Mapping
		f.Parts = append(f.Parts, Part{Kind: Mapping, Name: point.ID, Node: point.Nodes[0], Restriction: r, At: r.At, Formula: b.And(all...)})
	}
	f.addClosings()
	return f.addMeanings()
}

// asDrawn returns the alternative that leaves a point as the reference has it.
func (f *Family) asDrawn(point *Point) model.Alternative {
	switch v := point.Nodes[0]; {
	case f.IsCatcher(v):
		return model.Alternative{Value: Keep}
	case f.Process.Nodes[v].Kind == model.Task:
		return model.Alternative{Value: "allow"}
	}
	return model.Alternative{}
}

// condition returns the formula of a condition, which speaks of facts alone.
func (f *Family) condition(e *constraint.Expr) (formula, error) {
	if e == nil {
		return constraint.True, nil
	}
	q := f.Project.Questionnaire
	return f.b.Build(e, func(atom *constraint.Expr) (formula, error) {
		i, key := q.FindFact(atom.Name), text.Key(atom.Name)
		value, ok := text.Bool(atom.Value)
		switch {
		case i < 0 && (key == "true" || key == "else"):
			return constraint.True, nil
		case i < 0 && key == "false":
			return constraint.False, nil
		case i < 0:
			return constraint.False, fmt.Errorf("there is no fact %q%s", atom.Name, text.Hint(atom.Name, q.FactIDs()))
		case atom.Relation != "" && (!ok || strings.ContainsAny(atom.Relation, "<>")):
			return constraint.False, fmt.Errorf("the fact %s is true or false", atom.Name)
		case atom.Relation != "" && value == (atom.Relation == "!="):
			return f.Facts[i].Not(), nil
		}
		return f.Facts[i], nil
	})
}

// effect returns what an alternative does to its point's configuration when it applies.
func (f *Family) effect(point *Point, a model.Alternative, applies formula) (formula, error) {
	b, v := f.b, point.Nodes[0]
	n := &f.Process.Nodes[v]
	if n.Kind == model.Task || f.IsCatcher(v) {
		value, err := f.nodeValue(point.Nodes, a.Value)
		switch {
		case err != nil:
			return constraint.False, err
		case value == Block && !point.Closable:
			return f.shutWhen(point.Nodes, applies), nil
		case value == Block:
			return f.gatesOf(point)[v].Not(), nil
		}
		effect := b.Implies(point.kept, f.valueOf(point.Nodes, value))
		if point.Closable {
			effect = b.And(effect, f.gatesOf(point)[v])
		}
		if f.Heard && f.matters(v) && value != Keep {
			effect = b.And(effect, b.Iff(f.hidesOf(v), truth(value == "hide")))
		}
		return effect, nil
	}
	kind, listed, err := f.readAlternative(point, a)
	if err != nil || point.Branches == nil {
		return constraint.True, err
	}
	var all []formula
	gates, kept := f.gatesOf(point), 0
	for _, side := range [2][]int{f.in[v], f.out[v]} {
		// Of a connector that joins and splits, a side that is not mentioned stays whole.
		whole := listed == nil || f.joinsAndSplits(v) && !slices.ContainsFunc(side, func(i int) bool { return slices.Contains(listed, i) })
		for _, i := range side {
			if gate := gates[len(f.Node)+i]; len(side) > 1 && (whole || slices.Contains(listed, i)) {
				all, kept = append(all, gate), kept+1
			} else if len(side) > 1 {
				all = append(all, gate.Not())
			}
		}
	}
	switch {
	case n.Kind == model.AND && kept < len(point.Branches):
		f.note(a.At, model.Warning, "mapping-drops-block", point.Nodes,
			"This alternative drops a branch of the parallel %s, which removes the whole block. To drop one branch, make the gateway inclusive.", f.Process.Say(v))
	case kind == "" || kind == n.Kind.String():
		all = append(all, f.AsXOR[v].Not(), f.AsAND[v].Not())
	case n.Kind == model.OR:
		all = append(all, b.Implies(f.several(v), f.valueOf(point.Nodes, kind)))
	case kept > 1:
		f.note(a.At, model.Warning, "mapping-widens", point.Nodes,
			"This alternative would turn %s from %s into %s. A mapping can only restrict, so the type stays.", f.Process.Say(v), n.Kind, kind)
	}
	return b.And(all...), nil
}

// readAlternative returns the type that an alternative gives a connector, or "",
// and the branches that it keeps, or nil for all. In a project file a type may
// list its branches, as in "xor:a,b".
func (f *Family) readAlternative(point *Point, a model.Alternative) (kind string, listed []int, err error) {
	v := point.Nodes[0]
	kind, names, _ := strings.Cut(a.Value, ":")
	kinds := []string{"", "seq", "xor", "and", "or"}
	if kind = text.Key(kind); !slices.Contains(kinds, kind) {
		return "", nil, fmt.Errorf("a connector cannot be mapped to %q%s", a.Value, text.Hint(a.Value, f.calledValues(v)))
	}
	list := strings.Split(names, ",")
	if f.branchesCalled(v, names) != nil { // a label with a comma
		list = []string{names}
	}
	if kind == "seq" {
		if kind, list = "", []string{names}; names == "" && a.Arcs == nil {
			return "", nil, errors.New("seq needs the branch to keep, as in seq:NAME")
		}
	}
	for _, name := range list {
		if names != "" {
			value, err := f.nodeValue(point.Nodes, Seq+name)
			if err != nil {
				return "", nil, err
			}
			listed = append(listed, f.branchesTo(v, value[len(Seq):])...)
		}
	}
	arcs := slices.Concat(f.in[v], f.out[v])
	var ids []string
	for _, i := range arcs {
		ids = append(ids, f.Process.Arcs[i].Info().ID)
	}
	for _, id := range a.Arcs {
		if at := slices.Index(ids, id); at < 0 {
			listed = append(listed, -1)
			f.note(a.At, model.Error, "unknown-id", point.Nodes, "%s has no flow %q, so the alternative is read without it%s", f.Process.Say(v), id, text.Hint(id, ids))
		} else if slices.Contains(point.Branches, arcs[at]) {
			listed = append(listed, arcs[at])
		}
	}
	return kind, listed, nil
}
