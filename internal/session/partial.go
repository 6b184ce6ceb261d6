package session

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/whittle-bpm/whittle/constraint"
	"github.com/whittle-bpm/whittle/internal/family"
	"github.com/whittle-bpm/whittle/internal/model"
	"github.com/whittle-bpm/whittle/internal/variant"
)

// Partial returns what is left of the reference as a model that is still configurable.
func (s *Session) Partial(ctx context.Context) (*Variant, error) {
	// A bypass changes a task's arcs, so it must wait while a rule speaks of the task.
	for spokenOf := map[string]bool{}; ; {
		v, err := s.partial(ctx, spokenOf)
		before := len(spokenOf)
		for w, mode := range v.Modes {
			if id := s.Process.Nodes[w].ID; mode == model.Optional && v.Keep[id] {
				spokenOf[id] = true
			}
		}
		if err == nil && len(spokenOf) == before && len(s.Wording) > 0 {
			v.wording, err = s.solver.Prefer(ctx, nil, s.Given(), s.Wishes())
		}
		if err != nil || len(spokenOf) == before {
			return v, err
		}
	}
}

func (s *Session) partial(ctx context.Context, staysOpen map[string]bool) (*Variant, error) {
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
		fixed, excluded := s.narrow(v, point, staysOpen[point.ID])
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
	if s.Log != nil {
		v.Warnings = append(v.Warnings, "The log is not part of the written model; give it with --log again.")
	}
	r := &restater{Session: s, ctx: ctx, variant: v, baked: baked}
	for _, rule := range statements {
		r.restate(rule)
	}
	return v, r.err
}

// narrow puts into the variant the mode or type that a point is sure to have. It
// returns that as a formula, and the values that a rule must still exclude.
func (s *Session) narrow(v *Variant, point *family.Point, staysOpen bool) (fixed formula, excluded []string) {
	first := point.Nodes[0]
	kind, left := s.Process.Nodes[first].Kind, s.Values(point)
	open := s.IsOpen(point) || staysOpen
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
	if kind == model.Task && len(forms) == 1 && !staysOpen {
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
		isGone := func(i int) bool { return !v.Arcs[i] }
		v.Open[w] = open && (kind == model.Task || s.IsCatcher(w) || len(slices.DeleteFunc(slices.Clone(point.Branches), isGone)) > 1)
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
