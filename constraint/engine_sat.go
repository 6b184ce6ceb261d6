package constraint

import (
	"context"
	"slices"
)

// satEngine holds a problem as clauses.
type satEngine struct {
	problem Problem
	cnf     *cnf
	p       propagator
	order   []int // the problem's variables as literals, by position
}

func newSATEngine(p Problem) *satEngine {
	e := &satEngine{problem: p, cnf: newCNF(p.Builder)}
	for _, v := range p.Builder.ofVar {
		e.cnf.literal(v) // variable v is number v+1
	}
	for _, v := range p.Builder.order() {
		e.order = append(e.order, v+1)
	}
	e.cnf.assert(p.Base)
	return e
}

func (e *satEngine) literals(fs []Formula) []int {
	list := make([]int, len(fs))
	for i, f := range fs {
		list[i] = e.cnf.literal(f)
	}
	return list
}

// begin assumes the parts and what is given, and reports whether that stands.
func (e *satEngine) begin(parts []int, given []Formula) bool {
	assumed := slices.Clone(given)
	if parts == nil {
		assumed = append(assumed, e.problem.Parts...)
	}
	for _, part := range parts {
		assumed = append(assumed, e.problem.Parts[part])
	}
	literals := e.literals(assumed)
	e.p.undo(0)
	e.p.load(e.cnf)
	return !slices.ContainsFunc(slices.Concat(e.p.units, literals), func(l int) bool { return !e.p.assume(l) })
}

// complete extends the assumptions to a model, indexed by variable, or returns
// nil if there is none. Guessing in order mostly works; the solver does the rest.
func (e *satEngine) complete(ctx context.Context) ([]bool, error) {
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	start := len(e.p.trail)
	defer e.p.undo(start)
	model := make([]bool, e.cnf.vars+1)
	if slices.ContainsFunc(e.order, func(v int) bool { return !e.p.assume(v) && !e.p.assume(-v) }) {
		e.p.undo(start)
		var err error
		if model, err = solveClauses(ctx, e.cnf.vars, e.p.rest()); model == nil {
			return nil, err
		}
	}
	for _, l := range e.p.trail {
		model[max(l, -l)] = l > 0
	}
	return model, nil
}

func (e *satEngine) satisfiable(ctx context.Context, parts []int, given []Formula) (bool, error) {
	s, err := e.solve(ctx, parts, given)
	return s != nil, err
}

func (e *satEngine) solve(ctx context.Context, parts []int, given []Formula) (*Solution, error) {
	if !e.begin(parts, given) {
		return nil, nil
	}
	model, err := e.complete(ctx)
	if model == nil {
		return nil, err
	}
	return &Solution{b: e.problem.Builder, values: model[1 : len(e.order)+1]}, nil
}

// possible packs as many open queries as fit into each model. A query that
// fails alone is impossible, and its negation then helps with the others.
func (e *satEngine) possible(ctx context.Context, given, queries []Formula) ([]bool, error) {
	answers := make([]bool, len(queries))
	literals := e.literals(queries)
	if !e.begin(nil, given) {
		return answers, nil
	}
	open := make([]int, len(queries))
	for i := range open {
		open[i] = i
	}
	for batch := len(open); len(open) > 0; {
		var packed []int
		start := len(e.p.trail)
		for _, i := range open {
			if len(packed) == batch {
				break
			}
			if e.p.assume(literals[i]) {
				packed = append(packed, i)
			} else if len(packed) == 0 {
				if !e.p.assume(-literals[i]) {
					return answers, nil
				}
				start = len(e.p.trail)
			}
		}
		if len(packed) == 0 {
			break
		}
		model, err := e.complete(ctx)
		e.p.undo(start)
		switch {
		case err != nil:
			return nil, err
		case model != nil:
			for _, i := range open {
				l := literals[i]
				answers[i] = model[max(l, -l)] == (l > 0)
			}
			batch = min(2*batch, len(queries))
		case len(packed) > 1:
			batch = len(packed) / 2
		case !e.p.assume(-literals[packed[0]]):
			return answers, nil
		}
		open = slices.DeleteFunc(open, func(i int) bool { return answers[i] || e.p.valueOf(literals[i]) < 0 })
	}
	return answers, nil
}
