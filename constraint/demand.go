package constraint

import (
	"context"
	"errors"
	"slices"
)

// This file lets the SAT engine learn from refuters. A model of the clauses is only a
// candidate until they have passed it, and each that they refute adds a lesson.

// A Plan says what to do about a problem that is too large for one diagram.
// The zero value changes nothing.
type Plan struct {
	// Effort is how many steps [Auto] spends on a diagram before it turns to SAT; 0 for any number.
	Effort int
	// Refuters, by part, demand more of a solution than the part's formula does. A problem
	// that has one is solved by SAT. The list may be short, and may hold nil.
	Refuters []Refuter
}

// A Refuter checks one solution against a condition that is too large to write down. It returns
// True if the solution passes. Otherwise it returns a lesson: a formula that the solution
// does not satisfy, and that all which pass do. A lesson may have new [Auxiliary] variables,
// and all the lessons together must then hold for some values of those.
type Refuter func(context.Context, *Solution) (Formula, error)

// OnDemand reports whether the plan has a refuter.
func (p Plan) OnDemand() bool {
	return slices.ContainsFunc(p.Refuters, func(r Refuter) bool { return r != nil })
}

// maxPassed bounds the solutions that are kept to answer later questions.
const maxPassed = 512

// passes reports whether the refuters of some parts pass a solution.
func (e *satEngine) passes(ctx context.Context, parts []int, s *Solution) (bool, error) {
	if !e.plan.OnDemand() {
		return true, nil
	}
	for _, part := range e.chosen(parts) {
		if part >= len(e.plan.Refuters) || e.plan.Refuters[part] == nil {
			continue
		}
		lesson, err := e.plan.Refuters[part](ctx, s)
		switch {
		case err != nil:
			return false, err
		case lesson == True:
		case !e.learn(part, lesson):
			return false, errors.New("a refuter's lesson does not rule out the solution that it refuted")
		default:
			return false, nil
		}
	}
	if parts == nil {
		forgotten := max(0, len(e.passed)+1-maxPassed)
		e.passed = append(e.passed[forgotten:], s)
	}
	return true, nil
}

// learn adds a lesson, and reports whether any of it was new.
func (e *satEngine) learn(part int, lesson Formula) (news bool) {
	b := e.problem.Builder
	if e.lessons[part] == 0 {
		e.cnf.vars++
		e.lessons[part] = e.cnf.vars
	}
	for _, f := range b.conjuncts([]Formula{lesson}) {
		key := [2]int{part, int(f)}
		if e.taught[key] {
			continue
		}
		e.taught[key] = true
		news = true
		clause := append(e.cnf.flatClause(f), -e.lessons[part])
		e.cnf.clauses = append(e.cnf.clauses, clause)
	}
	for _, v := range b.ofVar[len(e.guesses):] {
		e.guesses = append(e.guesses, -e.cnf.literal(v))
	}
	return news
}

// recall returns the solutions at hand that satisfy what is given.
func (e *satEngine) recall(given []Formula) []*Solution {
	var found []*Solution
	for _, s := range e.passed {
		if s.holdsAll(given) {
			found = append(found, s)
		}
	}
	return found
}

// resume adds the latest lessons to all that is assumed, and reports whether that stands.
func (e *satEngine) resume() bool {
	assumed := e.p.assumed()
	return e.begin(nil, nil) && e.p.assumeAll(assumed)
}
