package web

import (
	"cmp"
	"context"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/whittle-bpm/whittle/constraint"
	"github.com/whittle-bpm/whittle/internal/check"
	"github.com/whittle-bpm/whittle/internal/draw"
	"github.com/whittle-bpm/whittle/internal/family"
	"github.com/whittle-bpm/whittle/internal/judge"
	"github.com/whittle-bpm/whittle/internal/model"
	"github.com/whittle-bpm/whittle/internal/output"
	"github.com/whittle-bpm/whittle/internal/questionnaire"
	"github.com/whittle-bpm/whittle/internal/session"
)

type modelView struct {
	Name      string            `json:"name"`
	Key       string            `json:"key"` // changes with the model
	Format    string            `json:"format"`
	SVG       string            `json:"svg"`
	Nodes     []nodeView        `json:"nodes"`
	Questions []questionView    `json:"questions"`
	Messages  map[string]string `json:"messages"` // each message flow in words, by id
	Stages    []judge.Heading   `json:"stages"`
	Reports   []check.Report    `json:"reports"`
	Decisions []string          `json:"decisions"` // for a new tab
}

type nodeView struct {
	ID    string `json:"id"`
	Label string `json:"label"`
	Kind  string `json:"kind"`
	Point bool   `json:"point"`
}

type questionView struct {
	ID         string     `json:"id"`
	Text       string     `json:"text"`
	Guidelines string     `json:"guidelines"`
	Facts      []factView `json:"facts"`
}

type factView struct {
	ID         string `json:"id"`
	Label      string `json:"label"`
	Guidelines string `json:"guidelines"`
}

func (a *api) describe(ctx context.Context, s *session.Session, _ request) (any, error) {
	if a.model == nil {
		p := s.Process
		m := &modelView{Name: cmp.Or(p.Name, filepath.Base(s.Project.Path)), Format: output.Native(p), SVG: string(draw.SVG(draw.Arrange(p), draw.Marks{}, false)), Questions: []questionView{}}
		for v, n := range p.Nodes {
			m.Nodes = append(m.Nodes, nodeView{n.ID, n.Label, n.Kind.String(), s.PointAt(v) != nil})
		}
		m.Stages, m.Messages = judge.Headings, map[string]string{}
		for _, message := range p.Messages {
			m.Messages[message.ID] = p.SayMessage(message)
		}
		q := cmp.Or(s.Project.Questionnaire, new(questionnaire.Questionnaire))
		for _, question := range q.Questions {
			view := questionView{question.ID, question.Text, question.Guidelines, []factView{}}
			for _, i := range question.Facts {
				view.Facts = append(view.Facts, factView{q.Facts[i].ID, q.Facts[i].Name(), q.Facts[i].Guidelines})
			}
			m.Questions = append(m.Questions, view)
		}
		results, err := check.Project(ctx, s.Project, a.Check)
		if err != nil {
			return nil, err
		}
		for _, r := range results {
			m.Reports = append(m.Reports, r.Report)
		}
		sum := sha256.Sum256([]byte(s.Project.Path + m.SVG))
		m.Key, a.model = hex.EncodeToString(sum[:8]), m
	}
	view := *a.model
	view.Decisions = a.first
	return view, nil
}

type stateView struct {
	session.State
	Marks     draw.Marks        `json:"marks"`
	Questions map[string]string `json:"questions"` // "answered", "settled", "ready" or "waiting"
	Next      string            `json:"next"`      // the question to ask now, or ""
	CanFinish bool              `json:"can_finish"`
	Step      *session.Step     `json:"step,omitempty"`
	Dropped   []string          `json:"dropped,omitempty"`
}

func view(ctx context.Context, s *session.Session) (*stateView, error) {
	state, err := s.State(ctx)
	v := &stateView{State: state, Marks: output.Marks(s, nil), Questions: map[string]string{}}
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
		v.Next, v.CanFinish = q.Questions[next].ID, len(s.Mandatory()) == 0
	}
	return v, err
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
	} else if r.What != "points" {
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
		if chosen = append(chosen, q.Fact(id)); !slices.Contains(q.Questions[i].Facts, q.Fact(id)) {
			return nil, fmt.Errorf("the question has no fact %q", id)
		}
	}
	if _, err := s.Answer(ctx, i, chosen); err != nil {
		return nil, err
	}
	dropped, err := s.Resume(ctx, old, i)
	v, err := a.changed(ctx, s, s.Since(old), err)
	if err == nil {
		v.Dropped = dropped
	}
	return v, err
}

type optionView struct {
	Decision string            `json:"decision"`
	Value    string            `json:"value"`
	Towards  string            `json:"towards,omitempty"` // the neighbour that the value or branch is about
	Branch   bool              `json:"branch"`
	Variants *string           `json:"variants"`
	Forced   bool              `json:"forced"`
	Removes  []string          `json:"removes"`
	Conflict *session.Conflict `json:"conflict,omitempty"`
}

// maxOptions bounds how many values of one node get a preview or a reason.
const maxOptions = 40

// node lists what can be decided about a node, with the effect of each or why it is impossible.
func (a *api) node(ctx context.Context, s *session.Session, r request) (any, error) {
	nodes := s.Names.Exact(r.Node)
	if nodes == nil {
		return nil, fmt.Errorf("there is no node %q", r.Node)
	}
	v := nodes[0]
	options := []optionView{{Decision: r.Node + "=keep", Value: family.Keep}, {Decision: r.Node + "=block", Value: family.Block}}
	if point := s.PointAt(v); point != nil {
		options = nil
		for _, value := range point.Values {
			towards, _ := strings.CutPrefix(value.Name, family.Seq)
			options = append(options, optionView{Decision: point.ID + "=" + value.Name, Value: value.Name, Towards: map[bool]string{true: towards}[towards != value.Name]})
		}
		for _, i := range point.Branches {
			if len(point.Branches) > 2 && point.Closable {
				options = append(options, optionView{Decision: s.ArcName(i) + "=block", Value: family.Block, Branch: true, Towards: s.Process.Nodes[s.Neighbour(v, i)].ID})
			}
		}
	}
	var formulas []constraint.Formula
	for k := range options {
		o := &options[k]
		d, err := s.Parse(o.Decision)
		if err != nil {
			return nil, err
		}
		if formulas, o.Removes = append(formulas, d.Formula), []string{}; k >= maxOptions {
			continue
		}
		step, err := s.Fork().Decide(ctx, o.Decision)
		if conflict, refused := errors.AsType[*session.Conflict](err); refused {
			o.Conflict = conflict
		} else if err != nil {
			return nil, err
		} else if o.Removes = step.Removed; d.Value == family.Block && d.Nodes != nil {
			o.Removes = append(o.Removes, r.Node)
		}
		if o.Forced, err = s.Forces(ctx, d.Formula); err != nil {
			return nil, err
		}
	}
	counts, err := s.Counts(ctx, formulas)
	for k, count := range counts {
		options[k].Variants = new(count.String())
	}
	return map[string]any{"node": r.Node, "options": options}, err
}

func (a *api) variant(ctx context.Context, s *session.Session, _ request) (any, error) {
	v, err := s.Settle(ctx)
	if err != nil {
		return nil, err
	}
	certificate, _ := v.Certify(ctx)
	p, findings, err := output.Preview(ctx, v)
	if err != nil {
		return nil, err
	}
	return map[string]any{
		"svg":         string(draw.SVG(draw.Arrange(p), draw.Marks{}, false)),
		"settled":     len(s.OpenPoints()),
		"certificate": certificate,
		"findings":    append([]model.Finding{}, findings...),
	}, nil
}

func (a *api) download(ctx context.Context, s *session.Session, r request) (any, error) {
	base := strings.TrimSuffix(filepath.Base(s.Project.Path), filepath.Ext(s.Project.Path))
	if r.What == "decisions" {
		data, err := s.Project.DecisionsFile(s.Project.Path, s.Decisions())
		return download{base + "-decisions.yaml", data}, err
	} else if r.What != "variant" {
		return nil, errors.New(`what is "variant" or "decisions"`)
	}
	format, err := output.Format(r.Format, "", output.Native(s.Process))
	if err != nil {
		return nil, err
	}
	name := base + "-variant." + format
	v, err := s.Settle(ctx)
	if err != nil {
		return nil, err
	}
	path := filepath.Join(filepath.Dir(s.Project.Path), name)
	result, err := output.Variant(ctx, v, path, output.Options{Format: format, Tidy: true})
	if err != nil {
		return nil, err
	}
	if len(result.Files) > 1 {
		return nil, errors.New("that would be two files; download the decisions, and use \"whittle configure --from\"")
	}
	return download{name, result.Files[0].Data}, nil
}
