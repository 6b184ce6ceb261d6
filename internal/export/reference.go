package export

import (
	"context"
	"slices"

	"github.com/whittle-bpm/whittle/internal/family"
	"github.com/whittle-bpm/whittle/internal/format/bpmn"
	"github.com/whittle-bpm/whittle/internal/model"
	"github.com/whittle-bpm/whittle/internal/project"
	"github.com/whittle-bpm/whittle/internal/syntax/yamlfile"
)

// Reference renders a reference model as it stands, for a file at path.
func Reference(ctx context.Context, p *project.Project, path, format string) (*Result, error) {
	if p.Format == format && p.Original != nil {
		data := p.Original()
		if format == "bpmn" {
			data = bpmn.WithDiagram(ctx, data)
		}
		return &Result{Files: []File{{path, data}}}, ctx.Err()
	}
	chosen, _, _ := p.Process.Subset(model.All, model.All)
	j := newJob(p, chosen, path)
	j.partial, j.whole, chosen.Rules = true, true, slices.Clone(p.Rules)
	if p.Points != nil || len(p.Rules) > 0 {
		f, err := family.New(ctx, p, family.Options{})
		if err != nil {
			return nil, err
		}
		for v := range chosen.Nodes {
			chosen.Nodes[v].Configurable = p.Points == nil && chosen.Nodes[v].Configurable || p.Points != nil && f.PointAt(v) != nil
		}
		chosen.Rules = slices.DeleteFunc(chosen.Rules, func(rule model.Rule) bool {
			return rule.Expr != nil && f.MentionsFacts(rule.Expr) || format != "epml" && slices.ContainsFunc(f.Unread, func(u model.Rule) bool { return u.At == rule.At })
		})
	}
	for _, point := range p.Points {
		if j.points = append(j.points, point.Name); point.Values != nil {
			j.points[len(j.points)-1] = yamlfile.Inline(point.Name, point.Values)
		}
	}
	for _, n := range chosen.Nodes {
		if p.Points == nil && n.Configurable {
			j.points = append(j.points, n.ID)
		}
	}
	if p.Questionnaire != nil || len(p.Process.Stored) > 0 {
		j.result.Notes = append(j.result.Notes, "The questionnaire, the mapping and stored values are not part of the written model, so it may have more variants.")
	}
	return j.render(ctx, path, format)
}

// Plain renders a process that has no annotations and no file of its own.
func Plain(ctx context.Context, p *model.Process, path, format string) (*Result, error) {
	return newJob(&project.Project{Process: p}, p, path).render(ctx, path, format)
}
