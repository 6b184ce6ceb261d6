package author

import (
	"cmp"
	"context"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/whittle-bpm/whittle/internal/check"
	"github.com/whittle-bpm/whittle/internal/export"
	"github.com/whittle-bpm/whittle/internal/project"
	"github.com/whittle-bpm/whittle/internal/safefile"
)

// Options adjust [Init].
type Options struct {
	Open   project.Options
	Output string // the project file; beside the model and named after it if empty
	Table  string // where to write an empty table of sites, if anywhere
}

// A Result is what [Init] has written.
type Result struct {
	Files     []string `json:"files"`
	Questions int      `json:"questions"`
	Facts     int      `json:"facts"`
	Warnings  []string `json:"warnings"`
}

// Init writes a first project file for a model, a path or FILE#PROCESS. It replaces no file.
func Init(ctx context.Context, model string, o Options) (*Result, error) {
	p, err := project.OpenNamed(model, o.Open)
	if err != nil {
		return nil, err
	}
	if o.Output == "" {
		name := strings.TrimSuffix(p.Path, ".gz")
		o.Output = strings.TrimSuffix(name, filepath.Ext(name)) + ".yaml"
	}
	format, _ := export.Format("", o.Output, "")
	if format != "yaml" && !safefile.IsStdout(o.Output) {
		return nil, fmt.Errorf("%s is to be a project file, so end it in .yaml", o.Output)
	}
	r := &Result{Files: []string{o.Output}, Warnings: []string{}}
	if strings.EqualFold(filepath.Ext(o.Table), ".xlsx") {
		return nil, fmt.Errorf("%s would hold CSV, so end it in .csv", o.Table)
	}
	if o.Table != "" {
		r.Files = append(r.Files, o.Table)
	}
	if err := safefile.CheckNew(r.Files...); err != nil {
		return nil, err
	}
	picked := o.Open.Process != "" || model != p.Path
	s, err := newStart(ctx, p, o.Output, picked)
	if err != nil {
		return nil, err
	}
	r.Questions, r.Facts = s.questions, s.facts
	if err := r.warn(ctx, p); err != nil {
		return nil, err
	}
	return r, safefile.WriteNew(r.Files, [][]byte{s.project, s.table})
}

func (r *Result) warn(ctx context.Context, p *project.Project) error {
	bare := &project.Project{Path: p.Path, Process: p.Process, EachStart: p.EachStart}
	results, err := check.Project(ctx, bare, check.Options{})
	if slices.ContainsFunc(results, func(each check.Result) bool { return each.Faulty() }) {
		r.Warnings = append(r.Warnings,
			"The model is faulty, as \"whittle check\" shows, so no site can have all of it.")
	}
	if p.Format == "yaml" && (check.Restricted(p) || p.Perspectives() != nil) {
		r.Warnings = append(r.Warnings, "Only the process of "+p.Path+" is used, not its other sections.")
	}
	if link := p.Process.MappingLink.Target; link != "" {
		r.Warnings = append(r.Warnings, "The project does not use "+link+", the mapping that the model names.")
	}
	if r.Questions == 0 {
		r.Warnings = append(r.Warnings,
			"The model has neither a choice nor a task that can be skipped, so there is nothing to ask.")
	}
	return cmp.Or(err, ctx.Err())
}
