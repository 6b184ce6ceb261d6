package constraint

import (
	"fmt"
	"io"
	"strings"
	"testing"

	"github.com/whittle-bpm/whittle/bdd"
)

var bothEngines = []Options{{Engine: BDD}, {Engine: SAT}}

func solverOf(t *testing.T, p Problem, o Options) *Solver {
	t.Helper()
	s, err := NewSolver(t.Context(), p, o)
	if err != nil {
		t.Fatal(err)
	}
	return s
}

func wantError(t *testing.T, what string, err error, words string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), words) {
		t.Errorf("%s: error %v, want one with %q", what, err, words)
	}
}

// wantRefused checks that neither engine takes a problem, and that it is not written.
func wantRefused(t *testing.T, p Problem, words string) {
	t.Helper()
	for _, o := range bothEngines {
		_, err := NewSolver(t.Context(), p, o)
		wantError(t, string(o.Engine), err, words)
	}
	wantError(t, "DIMACS", p.WriteDIMACS(io.Discard, nil, nil), words)
}

func TestAProblemNeedsItsBuilder(t *testing.T) {
	wantRefused(t, Problem{}, "has no Builder")
	foreign := new(Builder).Var(Variable{})
	wantRefused(t, Problem{Builder: new(Builder), Base: foreign}, "did not make")
	wantRefused(t, Problem{Builder: new(Builder), Base: True, Parts: []Formula{foreign}}, "did not make")
}

// A contradiction, False and a Base that is left out are one value, so they have one answer.
func TestAFalseBaseHasNoSolutions(t *testing.T) {
	if False != 0 || True != 1 {
		t.Fatal("the released constants have changed")
	}
	b := new(Builder)
	x := b.Var(Variable{})
	for _, c := range []struct {
		base Formula
		want int64
	}{{b.And(x, x.Not()), 0}, {False, 0}, {True, 1}} {
		for _, o := range bothEngines {
			n, err := solverOf(t, Problem{b, c.base, []Formula{x}}, o).Count(t.Context(), nil)
			if err != nil || n.Int64() != c.want {
				t.Errorf("%s, base %d: %v solutions, error %v", o.Engine, c.base, n, err)
			}
		}
	}
}

func TestAProblemWithoutVariablesHasOneSolution(t *testing.T) {
	for _, o := range append(bothEngines, Options{}) {
		s := solverOf(t, Problem{Builder: new(Builder), Base: True}, o)
		visits := 0
		err := s.Each(t.Context(), nil, nil, func(*Solution) bool {
			visits++
			return true
		})
		if err != nil || visits != 1 {
			t.Errorf("%v: %d visits, error %v", o, visits, err)
		}
	}
}

func errorOf[T any](_ T, err error) error { return err }

func TestTheZeroSolverSaysHowToMakeOne(t *testing.T) {
	var s Solver
	ctx := t.Context()
	for name, err := range map[string]error{
		"Satisfiable":     errorOf(s.Satisfiable(ctx, nil)),
		"SatisfiableWith": errorOf(s.SatisfiableWith(ctx, nil, nil)),
		"Solve":           errorOf(s.Solve(ctx, nil)),
		"Prefer":          errorOf(s.Prefer(ctx, nil, nil, nil)),
		"Possible":        errorOf(s.Possible(ctx, nil, nil)),
		"Count":           errorOf(s.Count(ctx, nil)),
		"CountEach":       errorOf(s.CountEach(ctx, nil, nil)),
		"Index":           errorOf(s.Index(ctx, nil)),
		"Project":         errorOf(s.Project(ctx, nil)),
		"Each":            s.Each(ctx, nil, nil, nil),
	} {
		wantError(t, name, err, "NewSolver")
	}
	if s.Engine() != "" {
		t.Errorf("engine %q", s.Engine())
	}
}

func TestAPartThatIsNotThereIsAnError(t *testing.T) {
	for _, o := range bothEngines {
		s := solverOf(t, Problem{new(Builder), True, []Formula{True}}, o)
		wantError(t, "SatisfiableWith", errorOf(s.SatisfiableWith(t.Context(), []int{1}, nil)), "no part 1")
		wantError(t, "Prefer", errorOf(s.Prefer(t.Context(), []int{-1}, nil, nil)), "no part -1")
	}
}

func panicOf(do func()) (message any) {
	defer func() { message = recover() }()
	do()
	return nil
}

func TestZeroSolutionsAndDiagramsKnowOnlyConstants(t *testing.T) {
	var s Solution
	var d Diagram
	d.Collect()
	if !s.Holds(True) || s.Holds(False) || d.Node(True) != bdd.True || d.Formula(bdd.False) != False {
		t.Error("a constant is wrong")
	}
	x := new(Builder).Var(Variable{})
	for name, do := range map[string]func(){
		"Holds":        func() { s.Holds(x) },
		"Holds of nil": func() { (*Solution)(nil).Holds(x) },
		"Reason":       func() { s.Reason(x, True) },
		"Node":         func() { d.Node(x) },
		"Projected":    func() { d.Projected(x) },
		"Formula":      func() { d.Formula(2) },
	} {
		if message := fmt.Sprint(panicOf(do)); !strings.HasPrefix(message, "constraint: the ") {
			t.Errorf("%s: %s", name, message)
		}
	}
}

func TestExpressionsMadeByHand(t *testing.T) {
	b := new(Builder)
	atom := func(*Expr) (Formula, error) { return True, nil }
	var zero Expr
	if f, err := b.Build(&zero, atom); f != True || err != nil {
		t.Errorf("the zero Expr: %v, %v", f, err)
	}
	wantError(t, "no function", errorOf(b.Build(&zero, nil)), "no function")
	for words, e := range map[string]*Expr{
		"is missing":          {Op: And, Operands: []*Expr{nil}},
		"unknown operator 9":  {Op: AtLeast + 1},
		"one operand, not 0":  {Op: Not},
		"two operands, not 1": {Op: Iff, Operands: []*Expr{&zero}},
		"two operands, not 3": {Op: Implies, Operands: []*Expr{&zero, &zero, &zero}},
	} {
		wantError(t, words, errorOf(b.Build(e, atom)), words)
	}
	if atoms := (*Expr)(nil).Atoms(); atoms != nil {
		t.Errorf("nil has the atoms %v", atoms)
	}
}

func TestWhatAGraphMayLeaveOut(t *testing.T) {
	choice := [][]int{{1, 2}, {3}, {3}, {}}
	first, last := []int{0}, []int{3}
	for name, c := range map[string]struct {
		g    Graph
		want int64
	}{
		"everything":       {Graph{}, 1},
		"NeedsAll":         {Graph{Next: choice, Starts: first, Ends: last, Required: first}, 3},
		"most of NeedsAll": {Graph{Next: choice, NeedsAll: []bool{true}, Starts: first, Ends: last}, 2},
		"Required":         {Graph{Next: choice, Starts: first, Ends: last}, 4},
		"Starts and Ends":  {Graph{Next: choice}, 1}, // only the variant that keeps nothing
	} {
		for _, course := range []Course{{}, {Onward: [][]int{}, Position: []int{}}} {
			b := new(Builder)
			p := Problem{Builder: b, Base: b.ProcessAlong(c.g, course).Holds}
			n, err := solverOf(t, p, Options{}).Count(t.Context(), nil)
			if err != nil || n.Int64() != c.want {
				t.Errorf("without %s: %v variants, want %d; error %v", name, n, c.want, err)
			}
		}
	}
}

func TestAFaultyGraphIsReportedByItsProblem(t *testing.T) {
	line := [][]int{{1}, {}}
	for words, c := range map[string]struct {
		g      Graph
		course Course
	}{
		"Graph.Next names vertex 1":     {g: Graph{Next: line[:1]}},
		"Graph.NeedsAll names vertex 2": {g: Graph{Next: line, NeedsAll: []bool{true, true, true}}},
		"Graph.Starts names vertex -1":  {g: Graph{Next: line, Starts: []int{-1}}},
		"Graph.Ends names vertex 2":     {g: Graph{Next: line, Ends: []int{2}}},
		"Graph.Required names vertex 0": {g: Graph{Required: []int{0}}},
		"Course.Onward has 1 lists":     {Graph{Next: line}, Course{Onward: line[:1]}},
		"Course.Onward names vertex 5":  {Graph{Next: line}, Course{Onward: [][]int{{5}, {}}}},
		"from 0 to 1 once":              {Graph{Next: line}, Course{Position: []int{1, 1}}},
	} {
		b := new(Builder)
		process := b.ProcessAlong(c.g, c.course)
		if process.Holds != False || len(process.Kept) != len(c.g.Next) {
			t.Errorf("%s: %+v", words, process)
		}
		wantRefused(t, Problem{Builder: b, Base: process.Holds}, words)
	}
}
