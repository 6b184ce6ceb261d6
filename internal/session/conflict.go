package session

import (
	"context"
	"slices"
	"strings"

	"github.com/whittle-bpm/whittle/constraint"
	"github.com/whittle-bpm/whittle/internal/family"
	"github.com/whittle-bpm/whittle/internal/graph"
	"github.com/whittle-bpm/whittle/internal/model"
)

// A Conflict says why no valid variant satisfies a decision.
type Conflict struct {
	// Decision is the one refused. It is empty if the model has no valid variant at all.
	Decision string `json:"decision,omitempty"`
	// Decisions is a minimal set of earlier decisions that rules it out, together
	// with the named Rules, the Mapping of some points and the guarded Checks.
	Decisions []string `json:"decisions"`
	Rules     []string `json:"rules"`
	Mapping   []string `json:"mapping,omitempty"`
	Checks    []string `json:"checks,omitempty"`
	Because   []string `json:"because"`
	// Fixes lists minimal sets of earlier decisions to take back so that it goes through.
	Fixes [][]string `json:"fixes"`
	// Finding is what a check finds in one of the variants that it rules out.
	Finding *model.Finding `json:"finding,omitempty"`

	reference *Reference
}

// ReferenceOf returns the model that a conflict is about.
func ReferenceOf(c *Conflict) *Reference { return c.reference }

func (c *Conflict) Error() string {
	if c.Decision == "" {
		return "the model has no valid variant: " + strings.Join(c.Because, " ")
	}
	return c.Decision + " is refused: " + strings.Join(c.Because, " ")
}

// minimal returns a minimal subset of 0..n-1 that fails, preferring low numbers,
// given that the whole set does (Junker's QuickXplain).
func minimal(n int, holds func(subset []int) (bool, error)) ([]int, error) {
	var search func(fixed []int, grown bool, from, to int) ([]int, error)
	search = func(fixed []int, grown bool, from, to int) ([]int, error) {
		if grown {
			if ok, err := holds(fixed); !ok || err != nil {
				return nil, err
			}
		}
		mid := (from + to) / 2
		if to-from <= 1 {
			return span(from, to), nil
		}
		late, err := search(slices.Concat(fixed, span(from, mid)), true, mid, to)
		if err != nil {
			return nil, err
		}
		early, err := search(slices.Concat(fixed, late), len(late) > 0, from, mid)
		return append(early, late...), err
	}
	return search(nil, true, 0, n)
}

func span(from, to int) []int {
	var list []int
	for i := from; i < to; i++ {
		list = append(list, i)
	}
	return list
}

// blame returns a minimal set of the earlier decisions that rules the target out.
func (s *Session) blame(ctx context.Context, earlier []family.Decision, target formula) ([]int, error) {
	given := formulas(earlier)
	return minimal(len(given), func(subset []int) (bool, error) {
		return s.solver.Satisfiable(ctx, append(graph.Pick(given, subset), target))
	})
}

// refuse returns the [*Conflict] for a decision, or for the model if that is nil;
// or the error that kept it from being worked out.
func (s *Session) refuse(ctx context.Context, earlier []family.Decision, refused *family.Decision) error {
	c := &Conflict{Rules: []string{}, reference: s.Reference}
	target := constraint.True
	if refused != nil {
		c.Decision, target = refused.Text, refused.Formula
	}
	core, err := s.blame(ctx, earlier, target)
	if err != nil {
		return err
	}
	blamed := graph.Pick(earlier, core)
	given := append(formulas(blamed), target)
	parts, err := minimal(len(s.Parts), func(subset []int) (bool, error) { return s.solver.SatisfiableWith(ctx, subset, given) })
	if err != nil {
		return err
	}
	c.Decisions = texts(blamed)
	for _, part := range graph.Pick(s.Parts, parts) {
		list := map[family.PartKind]*[]string{family.Rule: &c.Rules, family.Log: &c.Rules, family.Mapping: &c.Mapping, family.Guard: &c.Checks}[part.Kind]
		*list = append(*list, part.Name)
	}
	if c.Fixes, err = s.fixes(ctx, earlier, target, core); err != nil {
		return err
	}
	if c.Checks != nil {
		if c.Finding, err = s.witness(ctx, blamed, target, parts, c.Checks); err != nil {
			return err
		}
	}
	answers := blamed
	if refused != nil && refused.Fact >= 0 {
		answers = append(slices.Clip(blamed), *refused)
	}
	links, err := s.newChain(ctx, parts, answers)
	if err != nil {
		return err
	}
	if slices.ContainsFunc(parts, func(i int) bool { return s.Parts[i].Kind == family.Log }) {
		isSupposed := refused == nil || refused.Opposite
		if c.Because, err = s.Log.sayLoss(ctx, given, isSupposed); err != nil {
			return err
		}
	}
	c.Because = s.because(blamed, refused, links, c)
	return c
}

// These bound the search for fixes, which may be exponentially many.
const (
	maxFixes    = 24
	maxFixTries = 400
)

// fixes returns minimal sets of decisions whose removal lets the target through,
// smallest first (Reiter's hitting-set tree).
func (s *Session) fixes(ctx context.Context, earlier []family.Decision, target formula, core []int) ([][]string, error) {
	fixes, cores := [][]string{}, [][]int{core}
	var found [][]int
	contains := func(set, part []int) bool {
		return !slices.ContainsFunc(part, func(i int) bool { return !slices.Contains(set, i) })
	}
	without := func(gone []int) []int {
		return slices.DeleteFunc(span(0, len(earlier)), func(i int) bool { return slices.Contains(gone, i) })
	}
	fits := func(kept []int) (bool, error) {
		return s.solver.Satisfiable(ctx, append(formulas(graph.Pick(earlier, kept)), target))
	}
	queue := [][]int{nil}
	for at := 0; at < len(queue) && at < maxFixTries && len(fixes) < maxFixes; at++ {
		gone := queue[at]
		if slices.ContainsFunc(found, func(fix []int) bool { return contains(gone, fix) }) {
			continue
		}
		kept := without(gone)
		known := slices.IndexFunc(cores, func(core []int) bool { return contains(kept, core) })
		if known < 0 {
			if ok, err := fits(kept); err != nil {
				return nil, err
			} else if ok {
				found, fixes = append(found, gone), append(fixes, texts(graph.Pick(earlier, gone)))
				continue
			}
			core, err := s.blame(ctx, graph.Pick(earlier, kept), target)
			if err != nil {
				return nil, err
			}
			known, cores = len(cores), append(cores, graph.Pick(kept, core))
		}
		for _, i := range cores[known] {
			next := slices.Sorted(slices.Values(append(slices.Clone(gone), i)))
			if len(queue) < maxFixTries && !slices.ContainsFunc(queue, func(other []int) bool { return slices.Equal(other, next) }) {
				queue = append(queue, next)
			}
		}
	}
	if len(fixes) > 0 || len(core) == 0 {
		return fixes, nil
	}
	// Every fix is large. Keeping what fits, in order, gives one.
	solution, err := s.solver.Prefer(ctx, nil, []formula{target}, formulas(earlier))
	if solution != nil {
		fixes = append(fixes, texts(slices.DeleteFunc(slices.Clone(earlier), func(d family.Decision) bool { return solution.Holds(d.Formula) })))
	}
	return fixes, err
}

// witness returns what the checks find in a variant that satisfies the decisions.
// It takes one close to a valid variant, so that the fault is the decision's doing.
func (s *Session) witness(ctx context.Context, blamed []family.Decision, target formula, parts []int, checks []string) (*model.Finding, error) {
	wishes := s.Wishes()
	valid, err := s.solver.Prefer(ctx, nil, formulas(blamed), wishes)
	if err != nil {
		return nil, err
	}
	for i, wish := range wishes {
		if valid != nil && !valid.Holds(wish) {
			wishes[i] = wish.Not()
		}
	}
	others := slices.DeleteFunc(append([]int{}, parts...), func(i int) bool { return s.Parts[i].Kind == family.Guard })
	solution, err := s.solver.Prefer(ctx, others, append(formulas(blamed), target), wishes)
	if solution == nil {
		return nil, err
	}
	variant := s.Choice(solution).Apply(s.Process)
	_, faults := s.Judge(ctx, variant, checks)
	if len(faults) == 0 { // the flows guard follows a variable even where no condition on it is left
		_, faults = s.Judge(ctx, variant, []string{"data"})
	}
	if len(faults) == 0 {
		return nil, ctx.Err()
	}
	return &faults[max(0, slices.IndexFunc(faults, func(f model.Finding) bool { return f.Trace != nil || f.Code == "dead-task" }))], nil
}

// An Explanation says why something holds in all the variants left, or in none.
type Explanation struct {
	Subject string `json:"subject"`
	// Status is "removed", "required" or "open" for a node; "true", "false" or "open"
	// for a fact; and "impossible", "forced" or "possible" for a value.
	Status string `json:"status"`
	Conflict
}

// Explain says why a node is removed or required, or why NAME=VALUE is impossible.
func (s *Session) Explain(ctx context.Context, what string) (*Explanation, error) {
	statuses := [3]string{"impossible", "forced", "possible"}
	d, err := s.Parse(what)
	if subject, notFound := s.Find(what, false); notFound == nil && subject.Fact >= 0 {
		statuses = [3]string{"false", "true", "open"}
		d, err = s.Family.Decide(what, "true")
	} else if notFound == nil || !strings.Contains(what, "=") {
		statuses = [3]string{"removed", "required", "open"}
		d, err = s.Family.Decide(what, family.Keep)
	}
	if err != nil {
		return nil, err
	}
	opposite := family.Decision{Text: what, Subject: d.Subject, Formula: d.Formula.Not(), Opposite: true}
	opposite.Value = map[string]string{family.Keep: family.Block, family.Block: family.Keep, "true": "false", "false": "true"}[d.Value]
	e := &Explanation{what, statuses[2], Conflict{Decisions: []string{}, Rules: []string{}, Because: []string{}, Fixes: [][]string{}}}
	for i, target := range [2]family.Decision{d, opposite} {
		ok, err := s.solver.Satisfiable(ctx, append(s.Given(), target.Formula))
		if err != nil {
			return nil, err
		}
		if !ok {
			err := s.refuse(ctx, s.decisions, &target)
			if c, ok := err.(*Conflict); ok {
				c.Decision = ""
				e.Status, e.Conflict, err = statuses[i], *c, nil
			}
			return e, err
		}
	}
	return e, nil
}
