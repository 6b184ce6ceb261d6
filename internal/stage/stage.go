// Package stage judges one process, stage by stage: its control flow, each
// perspective, and all perspectives together.
package stage

import (
	"context"
	"maps"
	"slices"

	"github.com/whittle-bpm/whittle/cepc"
	"github.com/whittle-bpm/whittle/constraint"
	"github.com/whittle-bpm/whittle/internal/model"
	"github.com/whittle-bpm/whittle/internal/perspective"
	"github.com/whittle-bpm/whittle/petri"
)

// The stages that are not perspectives.
const (
	Control = "control"
	Joint   = "joint"
)

// Names lists every stage, in order.
var Names = []string{Control, "roles", "data", "lifecycles", "flows", Joint}

// A Stage is one check beyond control flow.
type Stage interface {
	Stage() string
	Check(ctx context.Context, c *perspective.Case) perspective.Result
	Guard(ctx context.Context, c *perspective.Case) (constraint.Formula, error)
}

// Of returns the stages of some perspectives: each, and then all together.
func Of(perspectives []perspective.Perspective) []Stage {
	var stages []Stage
	for _, p := range perspectives {
		stages = append(stages, p)
	}
	if players := perspective.Together(perspectives); players != nil {
		stages = append(stages, joint(players))
	}
	return stages
}

type joint []perspective.Player

func (joint) Stage() string { return Joint }

func (j joint) Check(ctx context.Context, c *perspective.Case) perspective.Result {
	return c.JudgeWith(ctx, "jointly_sound", j...)
}

func (j joint) Guard(ctx context.Context, c *perspective.Case) (constraint.Formula, error) {
	return c.GuardWith(ctx, j...)
}

// A Result is the verdicts and findings of all stages.
type Result struct {
	perspective.Result
	// Theorem says that the process is sound and free-choice, so that every
	// well-formed variant of it is sound.
	Theorem bool
}

// Check judges one process or pool. It records in c whether the control flow is sound.
func Check(ctx context.Context, c *perspective.Case, stages []Stage) Result {
	r := control(ctx, c)
	for i := range r.Findings {
		r.Findings[i].Stage = Control
	}
	sound := r.Verdicts["sound"]
	c.ControlSound = sound != nil && *sound
	if !*r.Verdicts["well_formed"] {
		return r
	}
	for _, s := range stages {
		found := s.Check(ctx, c)
		maps.Copy(r.Verdicts, found.Verdicts)
		for _, f := range found.Findings {
			// Each stage plays the control flow too, and need not repeat what was said.
			if f.Stage = s.Stage(); !slices.ContainsFunc(r.Findings, func(g model.Finding) bool { return repeats(f, g) }) {
				r.Findings = append(r.Findings, f)
			}
		}
	}
	return r
}

func repeats(f, earlier model.Finding) bool {
	return f.Stage == Joint && f.Code == earlier.Code && slices.Equal(f.Nodes, earlier.Nodes) && f.Severity == model.Error
}

func control(ctx context.Context, c *perspective.Case) Result {
	p := c.Process
	r := Result{Result: perspective.Result{Verdicts: make(map[string]*bool, 3)}}
	var faults []petri.Fault
	var wellFormed, sound bool
	var err error
	if p.Notation == model.Net {
		var net petri.Result
		net, err = p.Net().Check(ctx, petri.Options{MaxStates: c.MaxStates})
		faults, wellFormed, sound, r.Theorem = net.Faults, net.WellFormed, net.Sound, net.FreeChoice && net.Ordinary
		if r.Verdicts["free_choice"] = &net.FreeChoice; !net.FreeChoice {
			r.Findings = append(r.Findings, p.About(net.Conflict, model.Info, "not-free-choice",
				"The net is not free-choice: %s and %s share %s, but not all their inputs.", p.Say(net.Conflict[1]), p.Say(net.Conflict[2]), p.Say(net.Conflict[0])))
		}
	} else {
		g := p.Graph()
		var graph cepc.Result
		graph, err = g.Check(ctx, cepc.Options{EachStart: c.EachStart})
		faults, wellFormed, sound = append(graph.Faults, g.Syntax()...), graph.WellFormed && !p.Broken, graph.Sound && !p.Broken
		r.Theorem = inducesFreeChoiceNet(c)
	}
	r.Findings = append(describe(p, faults), r.Findings...)
	r.Verdicts["well_formed"], r.Verdicts["sound"], r.Theorem = &wellFormed, &sound, r.Theorem && sound
	if err != nil && wellFormed {
		r.Verdicts["sound"], r.Findings = nil, append(r.Findings, perspective.Undecided(c, err).Findings...)
	}
	return r
}

// inducesFreeChoiceNet reports whether the variants of a connector graph are those
// of a free-choice net. An OR is not; nor is a task that splits, since a variant
// may drop one of its branches; nor are start events that combine.
func inducesFreeChoiceNet(c *perspective.Case) bool {
	p, starts := c.Process, 0
	next, pred := p.Edges()
	for v := range p.Nodes {
		n := &p.Nodes[v]
		if len(pred[v]) == 0 && len(next[v]) > 0 {
			starts++
		}
		if n.Kind == model.OR && max(len(next[v]), len(pred[v])) > 1 || !n.Kind.IsConnector() && len(next[v]) > 1 || n.Info().Cancels != nil {
			return false
		}
	}
	return starts <= 1 || c.EachStart
}
