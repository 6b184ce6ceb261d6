package session

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/whittle-bpm/whittle/constraint"
	"github.com/whittle-bpm/whittle/internal/family"
	"github.com/whittle-bpm/whittle/internal/model"
	"github.com/whittle-bpm/whittle/internal/stage"
	"github.com/whittle-bpm/whittle/internal/variant"
)

// A Variant is one variant of a reference model, or a part of its family that can
// be configured further.
type Variant struct {
	*variant.Choice
	Reference *Reference
	Warnings  []string

	solution *constraint.Solution

	// Of a model that is still configurable:
	Partial bool
	Open    []bool          // by node: it is still a point
	Rules   []model.Rule    // what is left of the rules and decisions
	Keep    map[string]bool // the nodes that those speak of
}

func (r *Reference) variant(s *constraint.Solution) *Variant {
	v := &Variant{Choice: r.Choice(s), Reference: r, solution: s}
	for _, advice := range r.Advice {
		if !s.Holds(advice.Formula) {
			v.Warnings = append(v.Warnings, against(advice))
		}
	}
	return v
}

// Values returns the value of each point.
func (v *Variant) Values() map[string]string {
	values := make(map[string]string, len(v.Reference.Points))
	for _, point := range v.Reference.Points {
		values[point.ID] = v.Value(point)
	}
	return values
}

// Value returns the value of a point.
func (v *Variant) Value(point *family.Point) string {
	return point.Values[slices.IndexFunc(point.Values, func(value family.Value) bool { return v.solution.Holds(value.Formula) })].Name
}

// Branches returns the branches that it keeps at each connector that keeps some but
// not all, where the connector's value does not say which.
func (v *Variant) Branches() map[string][]string {
	var branches map[string][]string
	for _, point := range v.Reference.Points {
		kept := slices.DeleteFunc(slices.Clone(point.Branches), func(i int) bool { return !v.Arcs[i] })
		for k := 0; k < len(kept) && len(kept) > 1 && len(kept) < len(point.Branches); k++ {
			if branches == nil {
				branches = map[string][]string{}
			}
			branches[point.ID] = append(branches[point.ID], v.Reference.ArcName(kept[k]))
		}
	}
	return branches
}

// NodeIDs returns the nodes that it keeps, in the model's order.
func (v *Variant) NodeIDs() []string {
	ids := make([]string, 0, len(v.Nodes))
	for i, kept := range v.Nodes {
		if n := &v.Reference.Process.Nodes[i]; kept && !n.Added {
			ids = append(ids, n.ID)
		}
	}
	return ids
}

// Certify returns the certificate of the variant. If soundness was not guarded, it
// checks the variant, and returns its faults too.
func (v *Variant) Certify(ctx context.Context) (Certificate, []model.Finding) {
	c := v.Reference.Certificate
	if c.Sound != nil || v.Partial {
		return c, nil
	}
	sound, faults := v.Reference.Judge(ctx, v.Apply(v.Reference.Process), []string{stage.Control})
	return Certificate{sound, byCheck, "Soundness was not guarded, so the finished variant was checked on its own.", c.Guarded}, faults
}

// Settle returns the variant left that keeps the most, deciding the open points in
// the model's order. The session stays as it is.
func (s *Session) Settle(ctx context.Context) (*Variant, error) {
	solution, err := s.solver.Prefer(ctx, nil, s.Given(), s.Wishes())
	if err != nil {
		return nil, err
	}
	return s.variant(solution), nil
}

// OpenPoints returns the points at which the variants left differ.
func (s *Session) OpenPoints() []*family.Point {
	return slices.DeleteFunc(slices.Clone(s.Points), func(point *family.Point) bool { return !s.IsOpen(point) })
}

// Finish decides the open points as [Session.Settle] would.
func (s *Session) Finish(ctx context.Context) (Step, error) {
	v, err := s.Settle(ctx)
	if err != nil {
		return Step{}, err
	}
	before, all := s.Fork(), s.decisions
	add := func(name, value string) {
		if d, err := s.Family.Decide(name, value); err == nil && v.solution.Holds(d.Formula) {
			all = append(all, d)
		}
	}
	for _, point := range s.OpenPoints() {
		value := v.Value(point)
		if len(s.Values(point)) > 1 {
			add(point.ID, value)
		}
		for _, i := range point.Branches {
			if len(point.Branches) > 2 && value != family.Block && !strings.HasPrefix(value, family.Seq) && s.Can(s.Arc[i]) && s.Can(s.Arc[i].Not()) {
				add(s.ArcName(i), map[bool]string{true: family.Keep, false: family.Block}[v.Arcs[i]])
			}
		}
	}
	if _, err := s.adopt(ctx, all); err != nil {
		return Step{}, err
	}
	return s.Since(before), nil
}

// Partial returns what is left of the reference as a model that is still configurable.
func (s *Session) Partial(ctx context.Context) (*Variant, error) {
	p, n := s.Process, len(s.Node)
	v := &Variant{Reference: s.Reference, Partial: true, Open: make([]bool, n), Keep: map[string]bool{},
		Choice: &variant.Choice{Nodes: make([]bool, n), Arcs: make([]bool, len(p.Arcs)), Modes: make([]model.Mode, n), Kinds: make([]model.Kind, n)}}
	var baked []formula // what the written model says by its shape
	for i, kept := range slices.Concat(s.Node, s.Arc) {
		if i < n {
			v.Nodes[i], v.Kinds[i] = s.Can(kept), p.Nodes[i].Kind
		} else {
			v.Arcs[i-n] = s.Can(kept)
		}
		if !s.Can(kept) {
			baked = append(baked, kept.Not())
		}
	}
	var statements []model.Rule
	for _, point := range s.Points {
		if s.IsRemoved(point) {
			continue
		}
		fixed, excluded := s.narrow(v, point)
		baked = append(baked, fixed)
		for _, value := range excluded {
			statements = append(statements, model.Rule{Expr: &constraint.Expr{Name: point.ID, Relation: "!=", Value: value}})
		}
	}
	for _, d := range s.decisions {
		if at := strings.LastIndex(d.Text, "="); d.Fact < 0 {
			statements = append(statements, model.Rule{Expr: &constraint.Expr{Name: d.Text[:at], Relation: "=", Value: d.Text[at+1:]}})
		}
	}
	for _, part := range slices.Concat(s.Parts, s.Advice) {
		if part.Kind == family.Rule {
			statements = append(statements, *part.Rule)
		}
	}
	if len(s.OpenFacts(s.AllFacts())) > 0 {
		v.Warnings = append(v.Warnings, "The questionnaire, and the rules that speak of its open facts, are not part of the written model, so it may have more variants. To keep them, save the decisions instead.")
	}
	r := &restater{Session: s, ctx: ctx, variant: v, baked: baked}
	for _, rule := range statements {
		r.restate(rule)
	}
	return v, r.err
}

// narrow puts into the variant the mode or type that a point is sure to have. It
// returns that as a formula, and the values that a rule must still exclude.
func (s *Session) narrow(v *Variant, point *family.Point) (fixed formula, excluded []string) {
	first := point.Nodes[0]
	kind, left := s.Process.Nodes[first].Kind, s.Values(point)
	open := s.IsOpen(point)
	var forms []family.Value
	for _, value := range point.Values {
		switch {
		case value.Name == family.Block || strings.HasPrefix(value.Name, family.Seq):
		case slices.Contains(left, value.Name):
			forms = append(forms, value)
		case kind == model.Task:
			excluded = append(excluded, value.Name)
		}
	}
	fixed = constraint.True
	if kind == model.Task && len(forms) == 1 {
		mode := map[string]model.Mode{"hide": model.Hide, "optional": model.Optional}[forms[0].Name]
		for _, w := range point.Nodes {
			v.Modes[w] = mode
		}
		fixed = s.Builder.Implies(s.Some(s.Node, point.Nodes), forms[0].Formula)
		if open = open && point.Closable; !open || mode == model.Hide {
			excluded = nil
		} else {
			fixed = constraint.True // it stays a point, so only the rule keeps it from being hidden
		}
	} else if kind == model.OR && len(forms) == 1 && (forms[0].Name == "xor" || forms[0].Name == "and" && !open) {
		v.Kinds[first] = map[string]model.Kind{"xor": model.XOR, "and": model.AND}[forms[0].Name]
		for _, value := range point.Values[:3] {
			if value.Name != forms[0].Name {
				fixed = s.Builder.And(fixed, value.Formula.Not())
			}
		}
	}
	for _, w := range point.Nodes {
		v.Open[w] = open && (kind == model.Task || len(slices.DeleteFunc(slices.Clone(point.Branches), func(i int) bool { return !v.Arcs[i] })) > 1)
	}
	return fixed, excluded
}

// A restater writes rules again for a partial model, without what its shape settles.
type restater struct {
	*Session
	ctx     context.Context
	variant *Variant
	baked   []formula
	err     error
}

func (r *restater) excluded(f formula) bool {
	ok, err := r.solver.SatisfiableWith(r.ctx, nil, append(slices.Clip(r.baked), f))
	if err != nil {
		r.err = err
	}
	return !ok
}

func (r *restater) restate(rule model.Rule) {
	if slices.ContainsFunc(rule.Expr.Atoms(), func(atom *constraint.Expr) bool {
		d, _ := r.Atom(atom)
		return d.Fact >= 0 && len(r.OpenFacts([]int{d.Fact})) > 0
	}) {
		return
	}
	var mentioned []string
	written, f := r.write(rule.Expr, &mentioned)
	if r.excluded(f.Not()) || slices.ContainsFunc(r.variant.Rules, func(old model.Rule) bool { return old.Text == written }) {
		return
	}
	for _, id := range mentioned {
		r.variant.Keep[id] = true
	}
	if rule.Name == rule.Text {
		rule.Name = written
	}
	r.variant.Rules = append(r.variant.Rules, model.Rule{Name: rule.Name, Text: written, Advice: rule.Advice})
}

func quote(name string) string {
	if e, err := constraint.ParseRule(name); err == nil && e.Op == constraint.Atom && e.Name == name {
		return name
	}
	if strings.Contains(name, `"`) {
		return "'" + name + "'"
	}
	return `"` + name + `"`
}

// write returns an expression in the rule language, and its formula.
func (r *restater) write(e *constraint.Expr, mentioned *[]string) (string, formula) {
	if e.Op == constraint.Atom {
		written, f := r.writeAtom(e, mentioned)
		if e.Relation != "!=" {
			return written, f
		}
		return "!(" + written + ")", f.Not()
	}
	var words []string
	operands := map[*constraint.Expr]formula{}
	shallow := *e
	shallow.Operands = nil
	for _, operand := range e.Operands {
		word, f := r.write(operand, mentioned)
		if operand.Op != constraint.Atom && operand.Op != constraint.Not {
			word = "(" + word + ")"
		}
		stand := new(constraint.Expr)
		words, operands[stand], shallow.Operands = append(words, word), f, append(shallow.Operands, stand)
	}
	f, _ := r.Builder.Build(&shallow, func(stand *constraint.Expr) (formula, error) { return operands[stand], nil })
	if f == constraint.True || f == constraint.False {
		return fmt.Sprint(f == constraint.True), f
	}
	switch list := strings.Join(words, ", "); e.Op {
	case constraint.Not:
		return "!" + words[0], f
	case constraint.One:
		return "one(" + list + ")", f
	case constraint.AtMost:
		return fmt.Sprintf("atmost(%d, %s)", e.Bound, list), f
	case constraint.AtLeast:
		return fmt.Sprintf("atleast(%d, %s)", e.Bound, list), f
	}
	return strings.Join(words, map[constraint.Op]string{constraint.And: " & ", constraint.Or: " | ", constraint.Implies: " => ", constraint.Iff: " <=> "}[e.Op]), f
}

func (r *restater) writeAtom(e *constraint.Expr, mentioned *[]string) (string, formula) {
	d, _ := r.Atom(e)
	p := r.Process
	switch {
	case d.Fact >= 0 && r.Can(d.Formula) || d.Fact < 0 && r.excluded(d.Formula.Not()):
		return "true", constraint.True
	case d.Fact >= 0 || r.excluded(d.Formula):
		return "false", constraint.False
	case d.Arcs != nil:
		a := p.Arcs[d.Arcs[0]]
		*mentioned = append(*mentioned, p.Nodes[a.From].ID, p.Nodes[a.To].ID)
		return quote(r.ArcName(d.Arcs[0])) + " = " + d.Value, d.Formula
	}
	v, name := d.Nodes[0], p.Nodes[d.Nodes[0]].ID
	if len(d.Nodes) > 1 {
		name = p.Nodes[v].Group
	}
	*mentioned = append(*mentioned, p.Nodes[v].ID)
	if id, ok := strings.CutPrefix(d.Value, family.Seq); ok {
		*mentioned = append(*mentioned, id)
	}
	// A mode or a branch that is settled no longer shows in the model: only the node does.
	if d.Value == family.Keep || r.excluded(r.Builder.And(r.Some(r.Node, d.Nodes), d.Formula.Not())) {
		return quote(name), d.Formula
	}
	return quote(name) + " = " + quote(d.Value), d.Formula
}
