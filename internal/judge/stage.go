package judge

import (
	"context"
	"maps"
	"slices"

	"github.com/whittle-bpm/whittle/constraint"
	"github.com/whittle-bpm/whittle/internal/lower"
	"github.com/whittle-bpm/whittle/internal/model"
)

// The stages that are not perspectives.
const (
	Control  = "control"
	Messages = "messages"
	Joint    = "joint"
)

// A Heading is a stage as reports show it.
type Heading struct {
	Name     string    `json:"name"` // as in findings and --guard
	Title    string    `json:"title"`
	Verdicts []Verdict `json:"verdicts"`
	Guard    bool      `json:"-"` // variants can be made to pass it
}

// A Verdict is the name of a verdict, and the word for it.
type Verdict struct {
	Name string `json:"name"`
	Word string `json:"word"`
}

// Headings is the one list of stages, in the order in which they are judged and shown.
var Headings = []Heading{
	{Control, "control flow", []Verdict{{"well_formed", "well formed"}, {"free_choice", "free-choice"}, {"sound", "sound"}}, true},
	{Messages, "messages", []Verdict{}, true},
	{"roles", "roles", []Verdict{{"roles_sound", "sound"}, {"roles_consistent", "consistent"}}, true},
	{"data", "data", []Verdict{{"data_sound", "sound"}, {"data_consistent", "consistent"}}, true},
	{"lifecycles", "lifecycles", []Verdict{{"lifecycle_compatible", "compatible"}, {"lifecycle_compliant", "compliant"}}, true},
	{"flows", "flows", []Verdict{{"flows_consistent", "consistent"}}, true},
	{Joint, "together", []Verdict{{"jointly_sound", "sound"}, {"data_and_flows_sound", "sound"}}, true},
	{"rules", "rules", []Verdict{{"rules_satisfiable", "satisfiable"}}, false},
	{"questionnaire", "questionnaire", []Verdict{{"questionnaire_consistent", "consistent"}}, false},
}

// Guards returns the names of the stages that can be guarded.
func Guards() []string {
	var names []string
	for _, h := range Headings {
		if h.Guard {
			names = append(names, h.Name)
		}
	}
	return names
}

// A Stage is one check beyond control flow.
type Stage interface {
	// Stage returns its name, as in --guard and in the project file.
	Stage() string
	// Spans reports whether it has to be judged on the pools together.
	Spans(p *model.Process) bool
	Check(ctx context.Context, c *Case) Result
	// Guard returns what a variant must satisfy.
	Guard(ctx context.Context, c *Case) (constraint.Formula, error)
}

// Of returns the stages of some perspectives: each, and then all together.
func Of(perspectives []Perspective) []Stage {
	var stages []Stage
	for _, p := range perspectives {
		stages = append(stages, p)
	}
	if Together(perspectives) != nil {
		stages = append(stages, joint(perspectives))
	}
	return stages
}

type joint []Perspective

func (joint) Stage() string { return Joint }

func (j joint) Spans(p *model.Process) bool {
	return slices.ContainsFunc(j, func(each Perspective) bool { return each.Spans(p) })
}

func (j joint) Check(ctx context.Context, c *Case) Result {
	return c.JudgeWith(ctx, "jointly_sound", Together(j)...)
}

func (j joint) Guard(ctx context.Context, c *Case) (constraint.Formula, error) {
	return c.GuardWith(ctx, Together(j)...)
}

// A Hearing is a case, and the stages that are judged on it.
type Hearing struct {
	*Case
	Stages []Stage
}

// Hearings returns one for each pool alone. If the pools of the reference exchange
// messages, or a stage spans them, one more follows for all of them together.
func (c *Case) Hearings(reference *model.Process, stages []Stage) []Hearing {
	if len(reference.PoolNumbers()) == 1 {
		return []Hearing{{c, stages}}
	}
	var local, spanning []Stage
	for _, s := range stages {
		if s.Spans(reference) {
			spanning = append(spanning, s)
		} else {
			local = append(local, s)
		}
	}
	var hearings []Hearing
	for _, pool := range c.Pools() {
		hearings = append(hearings, Hearing{pool, local})
	}
	if spanning != nil || lower.Talks(reference) {
		hearings = append(hearings, Hearing{c.All(), spanning})
	}
	return hearings
}

// An Outcome is the verdicts and findings of all stages.
type Outcome struct {
	Result
	// Theorem says that the process is sound and free-choice, so that every
	// well-formed variant of it is sound.
	Theorem bool
}

// Check judges the case. It records there whether the control flow is sound.
func (h Hearing) Check(ctx context.Context) Outcome {
	r := h.control(ctx)
	for i := range r.Findings {
		r.Findings[i].Stage = h.ControlStage()
	}
	sound := r.Verdicts["sound"]
	h.ControlSound = sound != nil && *sound
	if !*r.Verdicts["well_formed"] {
		return r
	}
	for _, s := range h.Stages {
		found := s.Check(ctx, h.Case)
		maps.Copy(r.Verdicts, found.Verdicts)
		for _, f := range found.Findings {
			f.Stage = s.Stage()
			// Each stage plays the control flow too, and need not repeat what was said.
			if !slices.ContainsFunc(r.Findings, func(g model.Finding) bool { return repeats(f, g) }) {
				r.Findings = append(r.Findings, f)
			}
		}
	}
	return r
}

func repeats(f, earlier model.Finding) bool {
	return f.Stage == Joint && f.Code == earlier.Code && slices.Equal(f.Nodes, earlier.Nodes) && f.Severity == model.Error
}

// Verdict checks a variant of a reference model in the stages that are named. It returns
// whether that is sound (nil if undecided), and the faults that those stages find.
func (c *Case) Verdict(ctx context.Context, reference *model.Process, stages []Stage, names []string) (*bool, []model.Finding) {
	stages = slices.DeleteFunc(slices.Clone(stages), func(s Stage) bool { return !slices.Contains(names, s.Stage()) })
	all := Result{Verdicts: map[string]*bool{}}
	for _, h := range c.Hearings(reference, stages) {
		if !h.Together || h.Stages != nil || slices.Contains(names, Messages) {
			all.Add(h.Check(ctx).Result)
		}
	}
	faults := slices.DeleteFunc(all.Findings, func(f model.Finding) bool {
		return f.Severity != model.Error || !slices.Contains(names, f.Stage)
	})
	return all.Verdicts["sound"], faults
}
