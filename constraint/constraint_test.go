package constraint

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"math/big"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"sync"
	"testing"
)

// all visits every assignment of a builder's variables, in the order of Each.
func all(b *Builder, visit func(*Solution)) {
	order := b.order()
	for row := range 1 << len(order) {
		s := &Solution{b: b, values: make([]bool, len(order))}
		for k, v := range order {
			s.values[v] = row>>(len(order)-1-k)&1 == 1
		}
		visit(s)
	}
}

func randomFormula(b *Builder, r *rand.Rand, vars []Formula, depth int) Formula {
	if depth == 0 {
		return vars[r.IntN(len(vars))] ^ Formula(r.IntN(2))
	}
	fs := make([]Formula, 2+r.IntN(2))
	for i := range fs {
		fs[i] = randomFormula(b, r, vars, r.IntN(depth))
	}
	return []Formula{b.And(fs...), b.Or(fs...), b.Or(fs...), b.One(fs...), b.Iff(fs[0], fs[1]), b.AtLeast(2, fs...)}[r.IntN(6)]
}

func TestEnginesAgainstTruthTables(t *testing.T) {
	for seed := range 600 {
		r, b := rand.New(rand.NewPCG(uint64(seed), 1)), new(Builder)
		var vars []Formula
		for _, role := range []Role{Counted, Counted, Counted, Counted, Counted, Uncounted, Auxiliary, Auxiliary} {
			vars = append(vars, b.Var(Variable{role, r.IntN(8)}))
		}
		visible := func(depth int) Formula { return randomFormula(b, r, vars[:6], depth) }
		p := Problem{b, b.And(randomFormula(b, r, vars, 3), randomFormula(b, r, vars, 2)), []Formula{visible(2), visible(2)}}
		given, queries := []Formula{visible(1)}, []Formula{visible(0), visible(1), visible(2), visible(3), True}
		name := func(s *Solution) string { return fmt.Sprint(s.values[:5]) }
		holds, partly := make([]map[string]bool, len(queries)), false
		for i := range holds {
			holds[i] = map[string]bool{}
		}
		all(b, func(s *Solution) {
			partly = partly || s.Holds(b.And(p.Base, p.Parts[1], given[0]))
			for i, q := range queries {
				if s.Holds(b.And(p.Base, b.And(p.Parts...), given[0], q)) {
					holds[i][name(s)] = true
				}
			}
		})
		var orders [][]string
		for _, o := range []Options{{Engine: BDD}, {Engine: SAT}, {Budget: 25}} {
			s, err := NewSolver(t.Context(), p, o)
			if err != nil {
				t.Fatal(err)
			}
			possible, _ := s.Possible(t.Context(), given, queries)
			counts, errCounts := s.CountEach(t.Context(), given, queries)
			for i := range queries {
				if possible[i] != (len(holds[i]) > 0) || errCounts == nil && counts[i].Int64() != int64(len(holds[i])) {
					t.Fatalf("seed %d, %v, query %d: possible %v, counts %v, want %d", seed, o, i, possible[i], counts, len(holds[i]))
				}
			}
			want := len(holds[4])
			if n, err := s.Count(t.Context(), given); err == nil && n.Int64() != int64(want) || err != nil && (o.Engine == BDD || want < 2) {
				t.Fatalf("seed %d, %v: count %v, %v, want %d", seed, o, n, err, want)
			}
			if ok, _ := s.SatisfiableWith(t.Context(), []int{1}, given); ok != partly {
				t.Fatalf("seed %d, %v: with one part %v", seed, o, ok)
			}
			var order []string
			s.Each(t.Context(), given, big.NewInt(1), func(s *Solution) bool { order = append(order, name(s)); return true })
			if orders = append(orders, order); len(order) != max(0, want-1) || !slices.Equal(order, orders[0]) ||
				slices.ContainsFunc(order, func(name string) bool { return !holds[4][name] }) {
				t.Fatalf("seed %d, %v: listed %v, first engine %v", seed, o, order, orders[0])
			}
		}
	}
}

func TestDIMACSHasTheSameSolutions(t *testing.T) {
	for seed := range 100 {
		r, b := rand.New(rand.NewPCG(uint64(seed), 2)), new(Builder)
		vars := []Formula{b.Var(Variable{}), b.Var(Variable{}), b.Var(Variable{})}
		p := Problem{b, randomFormula(b, r, vars, 3), []Formula{randomFormula(b, r, vars, 1)}}
		var buf bytes.Buffer
		if err := p.WriteDIMACS(&buf, []Name{{"a", vars[0]}, {"b\nc", vars[1]}, {"not d", vars[2].Not()}, {"always", True}}, nil); err != nil {
			t.Fatal(err)
		}
		lines := strings.Split(strings.TrimSpace(buf.String()), "\n")
		var count, size int
		if fmt.Sscanf(lines[4], "p cnf %d %d", &count, &size); lines[1] != "c 2 b c" || size != len(lines)-5 {
			t.Fatalf("bad header in\n%s", &buf)
		}
		var clauses [][]int
		for _, line := range lines[5:] {
			var clause []int
			for _, word := range strings.Fields(strings.TrimSuffix(line, "0")) {
				l, _ := strconv.Atoi(word)
				clause = append(clause, l)
			}
			clauses = append(clauses, clause)
		}
		all(b, func(s *Solution) {
			sign := map[bool]int{true: 1, false: -1}
			model, err := solveClauses(t.Context(), count, append(slices.Clip(clauses), []int{sign[s.values[0]]}, []int{2 * sign[s.values[1]]}, []int{-3 * sign[s.values[2]]}))
			if err != nil || (model != nil) != s.Holds(b.And(p.Base, p.Parts[0])) || model != nil && !model[4] {
				t.Fatalf("seed %d: model %v for %v, %v", seed, model, s.values, err)
			}
		})
	}
}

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
		if got, _ := b.Build(e, func(e *Expr) (Formula, error) { return vars[e.Name+e.Relation+e.Value], nil }); got != want {
			t.Errorf("%q is misread", rule)
		}
	}
	for rule, column := range map[string]int{"": 1, "a b": 3, "ä & ": 5, "(a": 3, "a & 'b": 5, "atmost(a, b)": 8, "a = ": 5, "a)": 2, strings.Repeat("(", 9999): 502} {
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

// pigeons says that n+1 pigeons have n holes, which is hard to refute.
func pigeons(n int) (vars int, clauses [][]int) {
	for p := range n + 1 {
		var some []int
		for h := range n {
			some = append(some, p*n+h+1)
			for q := range p {
				clauses = append(clauses, []int{-(p*n + h + 1), -(q*n + h + 1)})
			}
		}
		clauses = append(clauses, some)
	}
	return n*n + n, clauses
}

// Each case is a fault of gophersat 1.4.0 that the wrapper must keep from showing.
func TestGophersatFaults(t *testing.T) {
	var units [][]int
	for i := 1; i < 10_000; i += 2 {
		units = append(units, []int{i, i + 1}, []int{i, -(i + 1)})
	}
	for name, c := range map[string]struct {
		vars        int
		clauses     [][]int
		satisfiable bool
	}{
		"an assumption against a unit clause": {1, [][]int{{1}, {-1}}, false},
		"contradictory assumptions":           {2, [][]int{{1, 2}, {2}, {-2}}, false},
		"only units are learned":              {10_000, units, true},
		"repeated literals, unused variables": {9, [][]int{{1, 1, 1}, {2, -2}}, true},
		"nothing to satisfy":                  {0, nil, true},
	} {
		if model, err := solveClauses(t.Context(), c.vars, c.clauses); err != nil || (model != nil) != c.satisfiable {
			t.Errorf("%s: model %v, error %v", name, model != nil, err)
		}
	}
	var group sync.WaitGroup
	for range 4 { // solvers share a buffer
		group.Go(func() {
			for range 20 {
				vars, clauses := pigeons(6)
				if model, err := solveClauses(t.Context(), vars, clauses[:len(clauses)-1]); model == nil {
					t.Errorf("side by side: no model, %v", err)
				}
			}
		})
	}
	group.Wait()
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	vars, clauses := pigeons(14)
	if _, err := runGophersat(ctx, vars, clauses, true); !errors.Is(err, context.Canceled) {
		t.Errorf("cancelled: %v", err)
	}
	if model, err := solveClauses(t.Context(), 1, [][]int{{1}}); model == nil {
		t.Errorf("after a cancelled solve: %v", err)
	}
}
