package constraint

import (
	"bytes"
	"fmt"
	"math/big"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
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
	choices := []Formula{
		b.And(fs...), b.Or(fs...), b.Or(fs...), b.One(fs...), b.Iff(fs[0], fs[1]), b.AtLeast(2, fs...),
	}
	return choices[r.IntN(len(choices))]
}

func TestEnginesAgainstTruthTables(t *testing.T) {
	for seed := range 600 {
		r, b := rand.New(rand.NewPCG(uint64(seed), 1)), new(Builder)
		var vars []Formula
		for _, role := range []Role{Counted, Counted, Counted, Counted, Counted, Uncounted, Auxiliary, Auxiliary} {
			vars = append(vars, b.Var(Variable{role, r.IntN(8)}))
		}
		visible := func(depth int) Formula { return randomFormula(b, r, vars[:6], depth) }
		base := b.And(randomFormula(b, r, vars, 3), randomFormula(b, r, vars, 2))
		p := Problem{b, base, []Formula{visible(2), visible(2)}}
		given := []Formula{visible(1)}
		queries := []Formula{visible(0), visible(1), visible(2), visible(3), True}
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
				want := len(holds[i])
				miscounted := errCounts == nil && counts[i].Int64() != int64(want)
				if possible[i] != (want > 0) || miscounted {
					t.Fatalf("seed %d, %v, query %d: possible %v, counts %v, want %d",
						seed, o, i, possible[i], counts, want)
				}
			}
			want := len(holds[4])
			n, err := s.Count(t.Context(), given)
			mustCount := o.Engine == BDD || want < 2
			if err == nil && n.Int64() != int64(want) || err != nil && mustCount {
				t.Fatalf("seed %d, %v: count %v, %v, want %d", seed, o, n, err, want)
			}
			if ok, _ := s.SatisfiableWith(t.Context(), []int{1}, given); ok != partly {
				t.Fatalf("seed %d, %v: with one part %v", seed, o, ok)
			}
			var order []string
			s.Each(t.Context(), given, big.NewInt(1), func(s *Solution) bool {
				order = append(order, name(s))
				return true
			})
			orders = append(orders, order)
			hasStranger := slices.ContainsFunc(order, func(name string) bool { return !holds[4][name] })
			if len(order) != max(0, want-1) || !slices.Equal(order, orders[0]) || hasStranger {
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
		names := []Name{{"a", vars[0]}, {"b\nc", vars[1]}, {"not d", vars[2].Not()}, {"always", True}}
		if err := p.WriteDIMACS(&buf, names, nil); err != nil {
			t.Fatal(err)
		}
		lines := strings.Split(strings.TrimSpace(buf.String()), "\n")
		var count, size int
		fmt.Sscanf(lines[4], "p cnf %d %d", &count, &size)
		if lines[1] != "c 2 b c" || size != len(lines)-5 {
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
			fixed := [][]int{{sign[s.values[0]]}, {2 * sign[s.values[1]]}, {-3 * sign[s.values[2]]}}
			model, err := solveClauses(t.Context(), count, slices.Concat(clauses, fixed))
			if err != nil || (model != nil) != s.Holds(b.And(p.Base, p.Parts[0])) || model != nil && !model[4] {
				t.Fatalf("seed %d: model %v for %v, %v", seed, model, s.values, err)
			}
		})
	}
}
