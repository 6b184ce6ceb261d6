package constraint

import (
	"errors"
	"math/rand/v2"
	"testing"
)

func TestPiecesCountAsOneDiagramDoes(t *testing.T) {
	counted, cut := 0, 0
	for seed := range uint64(3000) {
		r, b := rand.New(rand.NewPCG(seed, 1)), new(Builder)
		var vars, visible []Formula
		for range 2 + r.IntN(12) {
			role := []Role{Counted, Counted, Counted, Uncounted, Auxiliary}[r.IntN(5)]
			v := b.Var(Variable{Role: role, Position: r.IntN(20)})
			vars = append(vars, v)
			if role != Auxiliary {
				visible = append(visible, v)
			}
		}
		clauses := func(over []Formula, count int) (list []Formula) {
			for range min(count, 3*len(over)) {
				at := r.IntN(len(over))
				near := func() Formula { return over[(at+r.IntN(3))%len(over)] ^ Formula(r.IntN(2)) }
				list = append(list, b.Or(near(), b.And(near(), near())))
			}
			return list
		}
		p := Problem{b, b.And(clauses(vars, r.IntN(len(vars)))...), clauses(visible, r.IntN(2))}
		whole, _ := newBDDEngine(t.Context(), p, 1<<20, 0)
		s, err := newPieces(t.Context(), p, 1<<20, 0)
		if err != nil {
			t.Fatal(err)
		}
		given := clauses(visible, r.IntN(3))
		want, _ := whole.count(t.Context(), given)
		got, err := s.count(t.Context(), given)
		if errors.Is(err, ErrNoDiagram) {
			continue
		}
		if err != nil || got.Cmp(want) != 0 {
			t.Fatalf("seed %d: got %v, %v; want %v", seed, got, err, want)
		}
		counted++
		if len(s.list) >= 3 {
			cut++
		}
	}
	if counted < 1000 || cut < 300 {
		t.Errorf("the test says little: %d counted, %d of them in several pieces", counted, cut)
	}
}
