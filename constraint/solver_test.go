package constraint

import (
	"errors"
	"strings"
	"testing"

	"github.com/whittle-bpm/whittle/bdd"
)

// tangle returns a problem whose diagram doubles with each pair of variables.
func tangle(pairs int) Problem {
	b := new(Builder)
	var both []Formula
	for i := range pairs {
		both = append(both, b.And(b.Var(Variable{Position: i}), b.Var(Variable{Position: pairs + i})))
	}
	return Problem{Builder: b, Base: b.Or(both...)}
}

func TestAutoTurnsToSATAtALimit(t *testing.T) {
	for _, c := range []struct {
		plan Plan
		o    Options
		want Engine
	}{
		{Plan{}, Options{}, BDD},
		{Plan{}, Options{Budget: 100}, SAT},
		{Plan{}, Options{Effort: 100}, SAT},
		{Plan{Effort: 100}, Options{}, SAT},
		{Plan{Effort: 100}, Options{Engine: BDD, Effort: 100}, BDD},
	} {
		s, err := c.plan.NewSolver(t.Context(), tangle(10), c.o)
		if err != nil {
			t.Fatal(err)
		}
		if s.Engine() != c.want {
			t.Errorf("%+v, %+v: engine %s", c.plan, c.o, s.Engine())
		}
	}
}

func TestWhatASolverCannotDo(t *testing.T) {
	ctx := t.Context()
	wantError(t, "engine", errorOf(NewSolver(ctx, tangle(1), Options{Engine: "z3"})), `unknown engine "z3"`)
	_, err := NewSolver(ctx, tangle(10), Options{Engine: BDD, Budget: 100})
	if !errors.Is(err, bdd.ErrBudget) || !strings.Contains(err.Error(), "of 100") {
		t.Errorf("over the budget: %v", err)
	}
	s := solverOf(t, tangle(2), Options{Engine: SAT})
	for name, err := range map[string]error{
		"Count":     errorOf(s.Count(ctx, nil)),
		"CountEach": errorOf(s.CountEach(ctx, nil, nil)),
		"Index":     errorOf(s.Index(ctx, nil)),
		"Project":   errorOf(s.Project(ctx, nil)),
	} {
		if !errors.Is(err, ErrNoDiagram) {
			t.Errorf("%s under SAT: %v", name, err)
		}
	}
}
