package session

import (
	"context"
	"fmt"
	"slices"
	"strconv"

	"github.com/whittle-bpm/whittle/internal/family"
	"github.com/whittle-bpm/whittle/internal/graph"
	"github.com/whittle-bpm/whittle/internal/questionnaire"
	"github.com/whittle-bpm/whittle/internal/text"
)

// Fact returns the value of a fact, if all variants left agree on one.
func (s *Session) Fact(i int) (value, settled bool) {
	value = s.Can(s.Facts[i])
	return value, value != s.Can(s.Facts[i].Not())
}

// OpenFacts returns those of some facts that are not settled.
func (s *Session) OpenFacts(facts []int) []int {
	return slices.DeleteFunc(slices.Clone(facts), func(i int) bool { _, settled := s.Fact(i); return settled })
}

// Answered reports whether the user has decided one of a question's facts.
func (s *Session) Answered(question int) bool { return s.firstAnswer(question) >= 0 }

func (s *Session) firstAnswer(question int) int {
	facts := s.Project.Questionnaire.Questions[question].Facts
	return slices.IndexFunc(s.decisions, func(d family.Decision) bool { return slices.Contains(facts, d.Fact) })
}

// Ready returns the questions with open facts that may be asked now. If questions
// wait for each other in a circle, it returns them all the same.
func (s *Session) Ready() []int {
	q := s.Project.Questionnaire
	done := make([]bool, len(q.Questions))
	var open, ready []int
	for i, question := range q.Questions {
		if done[i] = len(s.OpenFacts(question.Facts)) == 0; !done[i] {
			open = append(open, i)
		}
	}
	// A question that settled itself passes on the wait for those before it.
	passed := make([]bool, len(done))
	for changed := true; changed; {
		changed = false
		for i := range done {
			if done[i] && !passed[i] && (q.Ready(i, passed) || s.Answered(i)) {
				passed[i], changed = true, true
			}
		}
	}
	for _, i := range open {
		if q.Ready(i, passed) {
			ready = append(ready, i)
		}
	}
	if ready == nil {
		return open
	}
	return ready
}

// Next returns the question to ask now, or -1 if none is left. Of those that are
// ready it takes the most telling: the one whose answers settle the most.
func (s *Session) Next(ctx context.Context) (int, error) {
	ready := s.Ready()
	best, most := -1, -1.0
	for _, i := range ready {
		facts, settles := s.OpenFacts(s.Project.Questionnaire.Questions[i].Facts), 0
		for k := 0; k < 2*len(facts) && len(ready) > 1; k++ {
			possible, err := s.solver.Possible(ctx, append(s.Given(), s.Facts[facts[k/2]]^formula(k%2)), s.queries)
			if err != nil {
				return -1, err
			}
			for q, can := range possible {
				if s.possible[q] && !can {
					settles++
				}
			}
		}
		if score := float64(settles) / float64(len(facts)); score > most {
			best, most = i, score
		}
	}
	return best, nil
}

// Choices reports whether the variants left have at most one, and at least one, of
// a question's facts.
func (s *Session) Choices(ctx context.Context, question int) (atMostOne, atLeastOne bool, err error) {
	facts := graph.Pick(s.Facts, s.Project.Questionnaire.Questions[question].Facts)
	several, err := s.solver.Satisfiable(ctx, append(s.Given(), s.Builder.AtLeast(2, facts...)))
	if err != nil {
		return false, false, err
	}
	none, err := s.solver.Satisfiable(ctx, append(s.Given(), s.Builder.Or(facts...).Not()))
	return !several, !none, err
}

func (s *Session) fact(i int, value bool) family.Decision {
	d := family.Decision{Value: strconv.FormatBool(value), Formula: s.Facts[i], Subject: family.Subject{Fact: i}}
	if d.Text = s.Project.Questionnaire.Facts[i].ID + "=" + d.Value; !value {
		d.Formula = d.Formula.Not()
	}
	return d
}

// Answer makes the chosen facts true and the question's other open facts false,
// all or none. The error is a [*Conflict] if no valid variant would be left.
func (s *Session) Answer(ctx context.Context, question int, chosen []int) (Step, error) {
	var yes, no []family.Decision
	for _, i := range s.Project.Questionnaire.Questions[question].Facts {
		switch value, settled := s.Fact(i); {
		case slices.Contains(chosen, i) && !(settled && value):
			yes = append(yes, s.fact(i, true))
		case !settled:
			no = append(no, s.fact(i, false))
		}
	}
	return s.decide(ctx, append(yes, no...))
}

// Before returns the session as it was before a question was answered.
func (s *Session) Before(ctx context.Context, question int) (*Session, error) {
	fork := s.Fork()
	if at := s.firstAnswer(question); at >= 0 {
		if _, err := fork.adopt(ctx, s.decisions[:at]); err != nil {
			return nil, err
		}
	}
	return fork, nil
}

// Resume takes over, from the session that [Session.Before] was called on, the
// later answers and decisions that still fit. It returns those that do not.
func (s *Session) Resume(ctx context.Context, old *Session, question int) (dropped []string, err error) {
	questions := s.Project.Questionnaire.Questions
	at := old.firstAnswer(question)
	if at < 0 {
		return nil, nil
	}
	later := slices.DeleteFunc(slices.Clone(old.decisions[at:]), func(d family.Decision) bool { return slices.Contains(questions[question].Facts, d.Fact) })
	for len(later) > 0 {
		n := 1 // the facts of one answer stand or fall together
		for _, q := range questions {
			for slices.Contains(q.Facts, later[0].Fact) && n < len(later) && slices.Contains(q.Facts, later[n].Fact) {
				n++
			}
		}
		if ok, err := s.adopt(ctx, slices.Concat(s.decisions, later[:n])); err != nil {
			return nil, err
		} else if !ok {
			dropped = append(dropped, texts(later[:n])...)
		}
		later = later[n:]
	}
	return dropped, nil
}

// nearestDefaults returns the values of some facts in the valid completion that
// differs least from their defaults.
func (s *Session) nearestDefaults(ctx context.Context, facts []int) ([]family.Decision, error) {
	var wishes, departures []formula
	for _, i := range facts {
		wish := s.fact(i, s.Project.Questionnaire.Facts[i].Default).Formula
		wishes, departures = append(wishes, wish), append(departures, wish.Not())
	}
	for most := 0; ; most++ {
		solution, err := s.solver.Prefer(ctx, nil, append(s.Given(), s.Builder.AtLeast(most+1, departures...).Not()), wishes)
		if err != nil {
			return nil, err
		}
		if solution != nil {
			var decisions []family.Decision
			for _, i := range facts {
				decisions = append(decisions, s.fact(i, solution.Holds(s.Facts[i])))
			}
			return decisions, nil
		}
	}
}

// Default returns the facts to choose in the valid answer nearest to a question's defaults.
func (s *Session) Default(ctx context.Context, question int) ([]int, error) {
	decisions, err := s.nearestDefaults(ctx, s.Project.Questionnaire.Questions[question].Facts)
	var chosen []int
	for _, d := range decisions {
		if d.Value == "true" {
			chosen = append(chosen, d.Fact)
		}
	}
	return chosen, err
}

// Mandatory returns the mandatory facts that a question asks for and that are still open.
func (s *Session) Mandatory() []int {
	q := s.Project.Questionnaire
	var facts []int
	for _, question := range q.Questions {
		facts = append(facts, slices.DeleteFunc(s.OpenFacts(question.Facts), func(i int) bool { return !q.Facts[i].Mandatory })...)
	}
	return facts
}

// FinishQuestions settles all open facts, as near to their defaults as is valid.
func (s *Session) FinishQuestions(ctx context.Context) (Step, error) {
	if open := s.Mandatory(); len(open) > 0 {
		var names []string
		for _, i := range open {
			q := s.Project.Questionnaire
			name := q.Facts[i].Name()
			if at := slices.IndexFunc(q.Questions, func(question questionnaire.Question) bool { return slices.Contains(question.Facts, i) }); at >= 0 {
				name = q.Questions[at].Text
			}
			if name = "'" + name + "'"; !slices.Contains(names, name) {
				names = append(names, name)
			}
		}
		return Step{}, fmt.Errorf("%s must be answered first", text.List(names, "and"))
	}
	decisions, err := s.nearestDefaults(ctx, s.OpenFacts(s.AllFacts()))
	if err != nil {
		return Step{}, err
	}
	before := s.Fork()
	_, err = s.decide(ctx, decisions)
	return s.Since(before), err
}

// AllFacts returns the numbers of all facts.
func (s *Session) AllFacts() []int { return span(0, len(s.Facts)) }

// OpenQuestions returns how many questions the answers so far leave open. It accepts a
// model without a questionnaire.
func (s *Session) OpenQuestions() int {
	open := 0
	if q := s.Project.Questionnaire; q != nil {
		for _, question := range q.Questions {
			open += min(1, len(s.OpenFacts(question.Facts)))
		}
	}
	return open
}
