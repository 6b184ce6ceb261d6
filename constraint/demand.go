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
		e.passed = append(e.passed[max(0, len(e.passed)+1-maxPassed):], s)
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
		if key := [2]int{part, int(f)}; !e.taught[key] {
			e.taught[key], news = true, true
			e.cnf.clauses = append(e.cnf.clauses, append(e.cnf.flatClause(f), -e.lessons[part]))
		}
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
		if !slices.ContainsFunc(given, func(f Formula) bool { return !s.Holds(f) }) {
			found = append(found, s)
		}
	}
	return found
}

// resume adds the latest lessons to all that is assumed, and reports whether that stands.
func (e *satEngine) resume() bool {
	assumed := slices.Clone(e.p.trail)
	return e.begin(nil, nil) && e.p.assumeAll(assumed)
}

// Reason returns why f has its value in the solution: a conjunction that holds there, and that
// gives f the same value wherever it holds. Formulas up to whole are not taken apart. Since
// later formulas have higher numbers, those are the ones that were made before it.
func (s *Solution) Reason(f, whole Formula) Formula {
	var reasons []Formula
	seen := map[Formula]bool{}
	var explain func(f Formula)
	explain = func(f Formula) {
		if f &^= 1; seen[f] {
			return
		}
		seen[f] = true
		parts, holds := s.b.parts(f), s.Holds(f)
		switch {
		case holds && len(parts) > 0:
			for _, part := range parts {
				explain(part)
			}
		case f > whole && len(parts) > 0:
			// One part that fails is enough, and best one that is explained already.
			failing := slices.DeleteFunc(slices.Clone(parts), s.Holds)
			explained := slices.IndexFunc(failing, func(part Formula) bool { return seen[part&^1] })
			explain(failing[max(0, explained)])
		case holds:
			reasons = append(reasons, f)
		default:
			reasons = append(reasons, f.Not())
		}
	}
	explain(f)
	return s.b.And(reasons...)
}
