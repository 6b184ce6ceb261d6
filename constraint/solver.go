package constraint

import (
	"context"
	"errors"
	"fmt"
	"math/big"
	"slices"

	"github.com/whittle-bpm/whittle/bdd"
)

// A Problem is a conjunction of formulas. Parts can be left out of a question,
// to learn which of them are to blame; Base cannot.
type Problem struct {
	Builder *Builder
	Base    Formula
	Parts   []Formula
}

// An Engine names a way to solve problems.
type Engine string

// The engines.
const (
	Auto Engine = "auto" // the diagram, or SAT once that outgrows its budget
	BDD  Engine = "bdd"
	SAT  Engine = "sat"
	// Demand is SAT. It asks whoever makes the problem to prefer a [Refuter] to a large formula.
	Demand Engine = "demand"
)

// Options configure a [Solver].
type Options struct {
	Engine Engine // Auto if empty
	Budget int    // the most diagram nodes; 0 for 2 million under Auto and 50 million under BDD
	Effort int    // under Auto, the most steps for making a diagram; 0 for no limit
}

// ErrNoDiagram reports a question that the SAT engine cannot answer.
var ErrNoDiagram = errors.New("this needs the decision diagram, and the SAT engine is in use")

// engine is what both engines can do. A nil list of parts means all of them.
type engine interface {
	satisfiable(ctx context.Context, parts []int, given []Formula) (bool, error)
	solve(ctx context.Context, parts []int, given []Formula) (*Solution, error)
	possible(ctx context.Context, given, queries []Formula) ([]bool, error)
}

// A Solver answers questions about one problem. Each question comes with the
// formulas that are given, so taking a decision back is just leaving it out.
// The builder may gain formulas afterwards, but none with a new variable.
// A solver is not safe for concurrent use.
type Solver struct {
	problem  Problem
	fallback bool
	engine   engine
	budget   int
	effort   int
	pieces   *pieces // for counting after a fall back to SAT; made when first needed
	tangled  bool    // the pieces are too large as well
}

// NewSolver compiles a problem.
func NewSolver(ctx context.Context, p Problem, o Options) (*Solver, error) {
	return Plan{}.NewSolver(ctx, p, o)
}

// NewSolver compiles a problem by the plan.
func (plan Plan) NewSolver(ctx context.Context, p Problem, o Options) (*Solver, error) {
	s := &Solver{problem: p}
	budget := 50_000_000
	switch o.Engine {
	case Auto, "":
		s.fallback, s.effort, budget = true, plan.Effort, 2_000_000
	case BDD, SAT, Demand:
	default:
		return nil, fmt.Errorf("unknown engine %q: use auto, bdd, sat or demand", o.Engine)
	}
	if o.Engine == SAT || o.Engine == Demand || plan.OnDemand() {
		s.engine, s.fallback = newSATEngine(p, plan), false
		return s, nil
	}
	if o.Budget > 0 {
		budget = o.Budget
	}
	s.budget = budget
	e, err := newBDDEngine(ctx, p, budget, s.effort)
	if s.engine = e; err != nil && !s.fallBack(err) {
		return nil, s.named(err)
	}
	return s, nil
}

func (s *Solver) fallBack(err error) bool {
	if !s.fallback || !errors.Is(err, bdd.ErrBudget) {
		return false
	}
	s.engine = newSATEngine(s.problem, Plan{})
	return true
}

// named says which budget a diagram has outgrown.
func (s *Solver) named(err error) error {
	if err == bdd.ErrBudget {
		return fmt.Errorf("%w of %d, which --max-nodes sets", err, s.budget)
	}
	return err
}

// ask puts a question to the engine, and again to SAT if the diagram gives out.
func ask[T any](s *Solver, question func(engine) (T, error)) (T, error) {
	answer, err := question(s.engine)
	if s.fallBack(err) {
		return question(s.engine)
	}
	return answer, s.named(err)
}

// askDiagram puts a question that only the diagram can answer.
func askDiagram[T any](s *Solver, question func(*bddEngine) (T, error)) (T, error) {
	var none T
	e, ok := s.engine.(*bddEngine)
	if !ok {
		return none, ErrNoDiagram
	}
	answer, err := question(e)
	if s.fallback && errors.Is(err, bdd.ErrBudget) {
		return none, ErrNoDiagram
	}
	return answer, s.named(err)
}

// Engine returns the engine in use: BDD or SAT.
func (s *Solver) Engine() Engine {
	if _, ok := s.engine.(*bddEngine); ok {
		return BDD
	}
	return SAT
}

// Satisfiable reports whether some solution satisfies all that is given.
func (s *Solver) Satisfiable(ctx context.Context, given []Formula) (bool, error) {
	return ask(s, func(e engine) (bool, error) { return e.satisfiable(ctx, nil, given) })
}

// SatisfiableWith is Satisfiable with only the listed parts of the problem.
func (s *Solver) SatisfiableWith(ctx context.Context, parts []int, given []Formula) (bool, error) {
	return ask(s, func(e engine) (bool, error) { return e.satisfiable(ctx, append([]int{}, parts...), given) })
}

// Solve returns some solution that satisfies all that is given, or nil.
// The engines may return different ones.
func (s *Solver) Solve(ctx context.Context, given []Formula) (*Solution, error) {
	return ask(s, func(e engine) (*Solution, error) { return e.solve(ctx, nil, given) })
}

// Prefer returns the solution that grants the wishes in order, each if it fits
// with those granted before, or nil if there is no solution. It uses only the
// listed parts of the problem, or all of them if parts is nil.
func (s *Solver) Prefer(ctx context.Context, parts []int, given, wishes []Formula) (*Solution, error) {
	given = slices.Clone(given)
	var grant func(wishes []Formula) error
	grant = func(wishes []Formula) error {
		ok, err := ask(s, func(e engine) (bool, error) { return e.satisfiable(ctx, parts, slices.Concat(given, wishes)) })
		if ok {
			given = append(given, wishes...)
		}
		if ok || err != nil || len(wishes) <= 1 {
			return err
		}
		// One sweep drops those that fail even alone, which halving would meet one by one.
		if parts == nil && len(wishes) > 8 {
			possible, err := s.Possible(ctx, given, wishes)
			if err != nil {
				return err
			}
			var open []Formula
			for i, wish := range wishes {
				if possible[i] {
					open = append(open, wish)
				}
			}
			if len(open) < len(wishes) {
				return grant(open)
			}
		}
		if err := grant(wishes[:len(wishes)/2]); err != nil {
			return err
		}
		return grant(wishes[len(wishes)/2:])
	}
	if err := grant(wishes); err != nil {
		return nil, err
	}
	return ask(s, func(e engine) (*Solution, error) { return e.solve(ctx, parts, given) })
}

// Possible reports, for each query, whether it holds in some solution that
// satisfies all that is given.
func (s *Solver) Possible(ctx context.Context, given, queries []Formula) ([]bool, error) {
	return ask(s, func(e engine) ([]bool, error) { return e.possible(ctx, given, queries) })
}

// Count returns the number of solutions that satisfy all that is given.
// After a fall back to SAT it tries the problem piece by piece. If that fails too, or
// SAT was asked for, it returns [ErrNoDiagram] unless the answer is 0 or 1.
func (s *Solver) Count(ctx context.Context, given []Formula) (*big.Int, error) {
	n, err := askDiagram(s, func(e *bddEngine) (*big.Int, error) { return e.count(ctx, given) })
	if errors.Is(err, ErrNoDiagram) && s.fallback && !s.tangled {
		n, err = s.countPieces(ctx, given)
	}
	if !errors.Is(err, ErrNoDiagram) {
		return n, err
	}
	first, err := s.Solve(ctx, given)
	if first == nil {
		return new(big.Int), err
	}
	var same []Formula
	for _, v := range s.counted() {
		if !first.Holds(v) {
			v = v.Not()
		}
		same = append(same, v)
	}
	more, err := s.Satisfiable(ctx, append(slices.Clip(given), s.problem.Builder.And(same...).Not()))
	if err == nil && more {
		return nil, ErrNoDiagram
	}
	return big.NewInt(1), err
}

func (s *Solver) countPieces(ctx context.Context, given []Formula) (n *big.Int, err error) {
	if s.pieces == nil {
		if s.pieces, err = newPieces(ctx, s.problem, s.budget/2, s.effort); err != nil {
			s.pieces, s.tangled = nil, errors.Is(err, bdd.ErrBudget)
		}
	}
	if err == nil {
		n, err = s.pieces.count(ctx, given)
	}
	if errors.Is(err, bdd.ErrBudget) {
		return nil, ErrNoDiagram
	}
	return n, err
}

// CountEach returns, for each query, the number of solutions that satisfy it and
// all that is given. It needs the diagram.
func (s *Solver) CountEach(ctx context.Context, given, queries []Formula) ([]*big.Int, error) {
	return askDiagram(s, func(e *bddEngine) ([]*big.Int, error) { return e.countEach(ctx, given, queries) })
}

// Index returns a function that gives solution number n in the order of
// [Solver.Each], or nil past the last. Only counted variables have values. The
// function is valid until the solver's next question. It needs the diagram.
func (s *Solver) Index(ctx context.Context, given []Formula) (func(n *big.Int) *Solution, error) {
	return askDiagram(s, func(e *bddEngine) (func(*big.Int) *Solution, error) { return e.index(ctx, given) })
}

// Project returns the condition on some variables under which the problem has a
// solution. It needs the diagram.
func (s *Solver) Project(ctx context.Context, onto []Formula) (Formula, error) {
	return askDiagram(s, func(e *bddEngine) (Formula, error) { return e.project(ctx, onto) })
}

// Each visits the solutions from number from on, until visit returns false. The
// order is the same on both engines, and memory does not grow. Only counted
// variables have values. visit must not use the solver.
func (s *Solver) Each(ctx context.Context, given []Formula, from *big.Int, visit func(*Solution) bool) error {
	one := big.NewInt(1)
	n := new(big.Int).Set(from)
	nth, err := s.Index(ctx, given)
	if err == nil {
		for ; ctx.Err() == nil; n.Add(n, one) {
			if solution := nth(n); solution == nil || !visit(solution) {
				return nil
			}
		}
		return ctx.Err()
	}
	if !errors.Is(err, ErrNoDiagram) {
		return err
	}
	// descend fixes the variables in order; known is a solution of what is given.
	var descend func(given, vars []Formula, known *Solution) (more bool, err error)
	descend = func(given, vars []Formula, known *Solution) (bool, error) {
		if len(vars) == 0 {
			return n.Sub(n, one).Sign() >= 0 || visit(known), nil
		}
		for _, literal := range [2]Formula{vars[0].Not(), vars[0]} {
			next, solution := append(given, literal), known
			if !known.Holds(literal) {
				if solution, err = s.Solve(ctx, next); err != nil {
					return false, err
				}
			}
			if solution != nil {
				if more, err := descend(next, vars[1:], solution); !more || err != nil {
					return false, err
				}
			}
		}
		return true, nil
	}
	first, err := s.Solve(ctx, given)
	if first != nil {
		_, err = descend(slices.Clone(given), s.counted(), first)
	}
	return err
}

// counted returns the counted variables, in order.
func (s *Solver) counted() []Formula {
	b := s.problem.Builder
	var vars []Formula
	for _, v := range b.order() {
		if b.vars[v].Role == Counted {
			vars = append(vars, b.ofVar[v])
		}
	}
	return vars
}
