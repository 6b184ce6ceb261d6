// Package check gives every verdict that applies to the processes in files and folders.
package check

import (
	"context"
	"slices"
	"time"

	"github.com/whittle-bpm/whittle/internal/model"
	"github.com/whittle-bpm/whittle/internal/perspective"
	"github.com/whittle-bpm/whittle/internal/project"
	"github.com/whittle-bpm/whittle/internal/session"
	"github.com/whittle-bpm/whittle/internal/stage"
)

// Options adjust a check.
type Options struct {
	Open    project.Options
	Session session.Options
	Timeout time.Duration // for each process; 0 for none
}

// A Report is the verdicts on one process.
type Report struct {
	File    string `json:"file"`
	Process string `json:"process"` // its name, or else its id
	// Verdicts holds those that apply, such as "sound". A nil verdict is undecided.
	Verdicts map[string]*bool `json:"verdicts"`
	Findings []model.Finding  `json:"findings"`
}

// Faulty reports whether a fault was found. Not being free-choice is none.
func (r Report) Faulty() bool {
	for name, verdict := range r.Verdicts {
		if verdict != nil && !*verdict && name != "free_choice" {
			return true
		}
	}
	return slices.ContainsFunc(r.Findings, func(f model.Finding) bool { return f.Severity == model.Error })
}

// Undecided reports whether a limit left a verdict open.
func (r Report) Undecided() bool {
	for _, verdict := range r.Verdicts {
		if verdict == nil {
			return true
		}
	}
	return false
}

// A Result is a report and the process that it is about.
type Result struct {
	Report
	Model *model.Process
}

// File checks every process of a file.
func File(ctx context.Context, path string, o Options) ([]Result, error) {
	projects, err := project.OpenAll(path, o.Open)
	if err != nil {
		return nil, err
	}
	var results []Result
	for _, p := range projects {
		found, err := Project(ctx, p, o)
		if err != nil {
			return nil, err
		}
		results = append(results, found...)
	}
	return results, nil
}

// Project checks each pool of a project. What concerns them all goes with the first.
func Project(ctx context.Context, p *project.Project, o Options) ([]Result, error) {
	limited := func() (context.Context, context.CancelFunc) {
		if o.Timeout > 0 {
			return context.WithTimeout(ctx, o.Timeout)
		}
		return ctx, func() {}
	}
	var results []Result
	for i, pool := range p.Pools {
		ctx, cancel := limited()
		found := stage.Check(ctx, &perspective.Case{Process: pool, EachStart: p.EachStart, MaxStates: o.Session.MaxStates}, stage.Of(p.Perspectives()))
		r := Result{Report{File: p.Path, Process: pool.Title(), Verdicts: found.Verdicts}, pool}
		r.Findings = append(append([]model.Finding{}, pool.Notes...), found.Findings...)
		var err error
		if i == 0 {
			r.Findings = append(r.Findings, p.Notes...)
			err = auditFamily(ctx, p, o.Session, &r.Report)
		}
		if cancel(); err != nil {
			return nil, err
		}
		rank := map[string]int{model.Error: 0, model.Warning: 1, model.Info: 2}
		slices.SortStableFunc(r.Findings, func(a, b model.Finding) int { return rank[a.Severity] - rank[b.Severity] })
		for k := range r.Findings {
			if f := &r.Findings[k]; f.File == p.Path {
				f.File = ""
			}
		}
		results = append(results, r)
	}
	return results, nil
}
