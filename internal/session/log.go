package session

import (
	"context"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/whittle-bpm/whittle/constraint"
	"github.com/whittle-bpm/whittle/internal/family"
	"github.com/whittle-bpm/whittle/internal/graph"
	"github.com/whittle-bpm/whittle/internal/text"
)

// A Log is the rule that some recorded cases still fit.
type Log struct {
	File  string
	Cases []Case         // the commonest first
	Runs  map[string]int // by task: how many events have its label

	without *constraint.Solver // of the reference without this rule
}

// A Case stands for all those of a log that have the same steps.
type Case struct {
	Fits  formula
	Count int
	Name  string
	Steps []string
}

// Under returns a session with the same decisions, on a reference that has a log among its rules.
func (s *Session) Under(ctx context.Context, log *Log) (*Session, error) {
	var all []formula
	for _, c := range log.Cases {
		all = append(all, c.Fits)
	}
	r := new(*s.Reference)
	r.Family, r.Log, log.without = new(*r.Family), log, s.solver
	name := "The cases of " + filepath.Base(log.File) + " still fit"
	r.Parts = append(slices.Clip(r.Parts), family.Part{Kind: family.Log, Name: name, Formula: r.Builder.And(all...)})
	if err := r.solve(ctx); err != nil {
		return nil, err
	}
	under := &Session{Reference: r}
	_, err := under.adopt(ctx, s.decisions)
	return under, err
}

// sayLoss says which cases of the log rule out what is given. That is supposed if it is the
// opposite of what the user asked about.
func (l *Log) sayLoss(ctx context.Context, given []formula, supposed bool) ([]string, error) {
	const mostSteps = 20
	var queries []formula
	for _, c := range l.Cases {
		queries = append(queries, c.Fits)
	}
	possible, err := l.without.Possible(ctx, given, queries)
	if err != nil {
		return nil, err
	}
	file, opening := filepath.Base(l.File), "With that,"
	if supposed {
		opening = "Otherwise"
	}
	first := slices.Index(possible, false)
	if first < 0 {
		names, err := l.atOdds(ctx, given, queries)
		loss := fmt.Sprintf("%s no one variant would fit the cases %s of %s.", opening, text.List(names, "and"), file)
		return []string{loss}, err
	}
	lost := 0
	for k, c := range l.Cases {
		if !possible[k] {
			lost += c.Count
		}
	}
	c := l.Cases[first]
	cases := text.Count(lost, "case")
	loss := []string{fmt.Sprintf("%s %s of %s would no longer fit, such as %s.", opening, cases, file, c.Name)}
	if len(c.Steps) > 0 && len(c.Steps) <= mostSteps {
		loss = append(loss, "Its steps: "+strings.Join(c.Steps, " > ")+".")
	}
	return loss, nil
}

// atOdds names cases of which each could fit, but not all in one variant.
func (l *Log) atOdds(ctx context.Context, given, fits []formula) ([]string, error) {
	core, err := minimal(len(fits), func(subset []int) (bool, error) {
		return l.without.Satisfiable(ctx, append(graph.Pick(fits, subset), given...))
	})
	var names []string
	for _, k := range core {
		names = append(names, l.Cases[k].Name)
	}
	return names, err
}

// Admits reports whether a formula holds in some valid variant, whatever is decided.
func (r *Reference) Admits(ctx context.Context, f formula) (bool, error) {
	return r.solver.Satisfiable(ctx, []formula{f})
}

// Possible reports which formulas hold in some variant left that satisfies what is given.
func (s *Session) Possible(ctx context.Context, given, queries []formula) (map[formula]bool, error) {
	queries = slices.Compact(slices.Sorted(slices.Values(queries)))
	answers, err := s.solver.Possible(ctx, slices.Concat(s.Given(), given), queries)
	possible := map[formula]bool{}
	for k, can := range answers {
		possible[queries[k]] = can
	}
	return possible, err
}

// Prefer returns the variant left that satisfies what is given and grants wishes in order, each
// if it fits with those before. There must be one.
func (s *Session) Prefer(ctx context.Context, given, wishes []formula) (*Variant, error) {
	solution, err := s.solver.Prefer(ctx, nil, slices.Concat(s.Given(), given), wishes)
	if err != nil {
		return nil, err
	}
	return s.variant(solution), nil
}

// Settles returns the open facts that would be settled by what is given.
func (s *Session) Settles(ctx context.Context, given []formula) (map[string]bool, error) {
	open, settled := s.OpenFacts(s.AllFacts()), map[string]bool{}
	var queries []formula
	for _, i := range open {
		queries = append(queries, s.Facts[i], s.Facts[i].Not())
	}
	possible, err := s.Possible(ctx, given, queries)
	for _, i := range open {
		if fact := s.Facts[i]; possible[fact] != possible[fact.Not()] {
			settled[s.Project.Questionnaire.Facts[i].ID] = possible[fact]
		}
	}
	return settled, err
}
