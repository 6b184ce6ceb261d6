package main

import (
	"context"
	"errors"
	"slices"

	"github.com/spf13/cobra"

	"github.com/whittle-bpm/whittle/constraint"
	"github.com/whittle-bpm/whittle/internal/check"
	"github.com/whittle-bpm/whittle/internal/model"
	"github.com/whittle-bpm/whittle/internal/output"
	"github.com/whittle-bpm/whittle/internal/project"
	"github.com/whittle-bpm/whittle/internal/session"
)

func (a *app) export() *cobra.Command {
	var view string
	c := &cobra.Command{
		Use:   "export MODEL -o FILE",
		Short: "Write a model in another form",
		Long: `Export writes a model as pnml, epml, bpmn or yaml, its diagram as svg or dot, or its
constraint as DIMACS cnf. An EPC or BPMN process becomes PNML by its induced net.
With decisions, a diagram shows them, and a model is written without what they remove.
Without -o, the result goes to standard output.`,
		Example: `  whittle export order.epml -o order.svg
  whittle export travel.yaml --set t3=block -o travel.svg
  whittle export travel.yaml --format cnf
  whittle export review.yaml --view roles -o roles.dot
  whittle export review.yaml --view lifecycle:drawing -o drawing.pnml`,
		RunE: a.limited(func(ctx context.Context, args []string) error { return a.runExport(ctx, args[0], view) }),
	}
	c.Flags().StringVar(&view, "view", "", "write a derived `model` instead: roles, or lifecycle[:OBJECT]")
	choices(c, "view", "roles", "lifecycle")
	return a.command(a.writing(a.deciding(c), "the `file` to write", true), 1, 1)
}

func (a *app) runExport(ctx context.Context, path, view string) error {
	if a.output == "" && a.format == "" {
		return errors.New("name a file with -o, or a --format for standard output")
	}
	format, err := output.Format(a.format, a.output, "")
	if err != nil {
		return err
	}
	var p *project.Project
	var s *session.Session
	if deciding := len(a.set)+len(a.from) > 0; deciding || format == output.CNF {
		if !deciding && a.session.Engine == constraint.Auto {
			a.session.Engine = constraint.SAT // clauses need no diagram
		}
		if s, err = a.start(ctx, path, nil); err == nil {
			p, err = s.Project, a.saveDecisions(s)
		}
	} else if p, err = a.openSatisfiable(ctx, path); err == nil {
		a.errors.Notes(slices.Concat(p.Process.Notes, p.Notes))
	}
	if err != nil {
		return err
	}
	result, err := output.Export(ctx, p, s, output.Request{Path: a.output, Format: format, View: view, Findings: func() (findings []model.Finding) {
		results, _ := check.Project(ctx, p, check.Options{Session: a.session})
		for _, r := range results {
			findings = append(findings, r.Findings...)
		}
		return findings
	}})
	if err != nil {
		return err
	}
	for _, note := range result.Notes {
		a.errors.Line("%s", note)
	}
	if a.output != "" && a.output != "-" {
		return result.Write(slices.Concat(p.Inputs, a.from))
	}
	if len(result.Files) > 1 {
		return errors.New("this export is two files, so it needs -o")
	}
	_, err = a.stdout.Write(result.Files[0].Data)
	return err
}
