package web

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/whittle-bpm/whittle/internal/draw"
	"github.com/whittle-bpm/whittle/internal/export"
	"github.com/whittle-bpm/whittle/internal/family"
	"github.com/whittle-bpm/whittle/internal/questionnaire"
	"github.com/whittle-bpm/whittle/internal/session"
)

type stateView struct {
	session.State
	Marks     draw.Marks        `json:"marks"`
	Questions map[string]string `json:"questions"` // "answered", "settled", "ready" or "waiting"
	Words     map[string]string `json:"words"`     // each decision in words
	Next      string            `json:"next"`      // the question to ask now, or ""
	CanFinish bool              `json:"can_finish"`
	Step      *session.Step     `json:"step,omitempty"`
	Dropped   []string          `json:"dropped,omitempty"`
}

func view(ctx context.Context, s *session.Session) (*stateView, error) {
	state, err := s.State(ctx)
	v := &stateView{State: state, Marks: export.Marks(s, nil), Questions: map[string]string{}}
	v.Words = wordsOf(s.Reference, state.Decisions)
	q := s.Project.Questionnaire
	if q == nil || err != nil {
		return v, err
	}
	ready := s.Ready()
	for i, question := range q.Questions {
		switch open := len(s.OpenFacts(question.Facts)) > 0; {
		case slices.Contains(ready, i):
			v.Questions[question.ID] = "ready"
		case open:
			v.Questions[question.ID] = "waiting"
		case s.Answered(i):
			v.Questions[question.ID] = "answered"
		default:
			v.Questions[question.ID] = "settled"
		}
	}
	next, err := s.Next(ctx)
	if next >= 0 {
		v.Next = q.Questions[next].ID
		v.CanFinish = len(s.Mandatory()) == 0
	}
	return v, err
}

// wordsOf puts decisions as the page shows them.
func wordsOf(r *session.Reference, decisions []string) map[string]string {
	words := map[string]string{}
	for _, decision := range decisions {
		switch d, err := r.Parse(decision); {
		case err != nil:
		case d.Fact >= 0:
			answer := map[string]string{"true": "yes", "false": "no"}[d.Value]
			words[decision] = r.Project.Questionnaire.Facts[d.Fact].Name() + ": " + answer
		case strings.HasPrefix(d.Value, family.Seq):
			words[decision] = r.Call(d.Subject) + ": " + r.SayValue(d)
		default:
			words[decision] = r.Call(d.Subject) + ": " + d.Value
		}
	}
	return words
}

func (a *api) state(ctx context.Context, s *session.Session, _ request) (any, error) {
	return view(ctx, s)
}

// changed saves a session that a request has changed, and returns its view.
func (a *api) changed(ctx context.Context, s *session.Session, step session.Step, err error) (*stateView, error) {
	if err != nil {
		return nil, err
	}
	v, err := view(ctx, s)
	if err != nil {
		return nil, err
	}
	a.latest, v.Step = s, &step
	if a.Changed != nil {
		if err := a.Changed(s); err != nil {
			v.Warnings = append(v.Warnings, "The decisions are not saved: "+err.Error())
		} else {
			a.first = s.Decisions() // a new tab must not undo what is on disk
		}
	}
	return v, nil
}

func (a *api) decide(ctx context.Context, s *session.Session, r request) (any, error) {
	step, err := s.Decide(ctx, r.Add...)
	return a.changed(ctx, s, step, err)
}

func (a *api) finish(ctx context.Context, s *session.Session, r request) (any, error) {
	if r.What == "questions" && s.Project.Questionnaire != nil {
		step, err := s.FinishQuestions(ctx)
		return a.changed(ctx, s, step, err)
	}
	if r.What != "points" {
		return nil, errors.New(`what is "points", or with a questionnaire "questions"`)
	}
	step, err := s.Finish(ctx)
	return a.changed(ctx, s, step, err)
}

// before returns a question, and the session as it was before that was answered.
func before(ctx context.Context, s *session.Session, id string) (int, *session.Session, error) {
	q := cmp.Or(s.Project.Questionnaire, new(questionnaire.Questionnaire))
	i := slices.IndexFunc(q.Questions, func(question questionnaire.Question) bool { return question.ID == id })
	if i < 0 {
		return 0, nil, fmt.Errorf("there is no question %q", id)
	}
	earlier, err := s.Before(ctx, i)
	return i, earlier, err
}

func (a *api) question(ctx context.Context, s *session.Session, r request) (any, error) {
	i, s, err := before(ctx, s, r.Question)
	if err != nil {
		return nil, err
	}
	result := struct {
		Single  bool            `json:"single"`
		Needed  bool            `json:"needed"`
		Default []string        `json:"default"`
		Forced  map[string]bool `json:"forced"`
	}{Default: []string{}, Forced: map[string]bool{}}
	if result.Single, result.Needed, err = s.Choices(ctx, i); err != nil {
		return nil, err
	}
	q := s.Project.Questionnaire
	usual, err := s.Default(ctx, i)
	for _, f := range q.Questions[i].Facts {
		if value, settled := s.Fact(f); settled {
			result.Forced[q.Facts[f].ID] = value
		}
		if slices.Contains(usual, f) {
			result.Default = append(result.Default, q.Facts[f].ID)
		}
	}
	return result, err
}

func (a *api) answer(ctx context.Context, old *session.Session, r request) (any, error) {
	i, s, err := before(ctx, old, r.Question)
	if err != nil {
		return nil, err
	}
	var chosen []int
	for _, id := range r.Facts {
		q := s.Project.Questionnaire
		fact := q.Fact(id)
		if !slices.Contains(q.Questions[i].Facts, fact) {
			return nil, fmt.Errorf("the question has no fact %q", id)
		}
		chosen = append(chosen, fact)
	}
	if _, err := s.Answer(ctx, i, chosen); err != nil {
		return nil, err
	}
	dropped, err := s.Resume(ctx, old, i)
	v, err := a.changed(ctx, s, s.Since(old), err)
	if err == nil {
		v.Dropped = dropped
		maps.Copy(v.Words, wordsOf(s.Reference, dropped))
	}
	return v, err
}
