package constraint

import (
	"errors"
	"strings"
	"testing"
)

func TestRules(t *testing.T) {
	b := new(Builder)
	vars := map[string]Formula{}
	for _, name := range []string{"a", "b", "c", "x y", "a->b", "t=seq:f1"} {
		vars[name] = b.Var(Variable{})
	}
	a, bb, c := vars["a"], vars["b"], vars["c"]
	for rule, want := range map[string]Formula{
		"!a & b | c":                b.Or(b.And(a.Not(), bb), c),
		"not a AND b or c":          b.Or(b.And(a.Not(), bb), c),
		"a => b => c":               b.Implies(a, b.Implies(bb, c)),
		"a | b => c <=> a":          b.Iff(b.Implies(b.Or(a, bb), c), a),
		"¬a ∧ (b ∨ c)":              b.And(a.Not(), b.Or(bb, c)),
		"one(a, b, !c)":             b.One(a, bb, c.Not()),
		"atmost(1, a, b & c)":       b.AtLeast(2, a, b.And(bb, c)).Not(),
		"atleast(2, a, b, c)":       b.AtLeast(2, a, bb, c),
		`"x y" & 'x y'`:             vars["x y"],
		"a->b=>t = seq:f1":          b.Implies(vars["a->b"], vars["t=seq:f1"]),
		"a <=> (b <=> c) & !!(a)\n": b.Iff(a, b.And(b.Iff(bb, c), a)),
	} {
		e, err := ParseRule(rule)
		if err != nil {
			t.Errorf("%q: %v", rule, err)
			continue
		}
		atom := func(e *Expr) (Formula, error) { return vars[e.Name+e.Relation+e.Value], nil }
		if got, _ := b.Build(e, atom); got != want {
			t.Errorf("%q is misread", rule)
		}
	}
	for rule, column := range map[string]int{
		"": 1, "a b": 3, "ä & ": 5, "(a": 3, "a & 'b": 5, "atmost(a, b)": 8, "a = ": 5, "a)": 2,
		strings.Repeat("(", 9999): 502,
	} {
		if _, err := ParseRule(rule); err == nil || err.(*RuleError).Column != column {
			t.Errorf("%.20q: %v, want an error in column %d", rule, err, column)
		}
	}
}

func FuzzParseRule(f *testing.F) {
	f.Add(`one(a, "b c") => !x = seq:y <=> atmost(2, a->b, c)`)
	f.Fuzz(func(t *testing.T, rule string) {
		e, err := ParseRule(rule)
		if err == nil {
			b := new(Builder)
			_, err = b.Build(e, func(*Expr) (Formula, error) { return b.Var(Variable{}), nil })
		}
		if _, placed := errors.AsType[*RuleError](err); err != nil && !placed {
			t.Errorf("%v has no column", err)
		}
	})
}
