package export

import (
	"cmp"

	"github.com/whittle-bpm/whittle/internal/family"
	"github.com/whittle-bpm/whittle/internal/graph"
	"github.com/whittle-bpm/whittle/internal/model"
	"github.com/whittle-bpm/whittle/internal/questionnaire"
	"github.com/whittle-bpm/whittle/internal/syntax/yamlfile"
)

// This file writes the sections of a project file that lead from answers to a variant.

// An asking is what ties a questionnaire to the written model. Only a project file can hold it.
type asking struct {
	family  *family.Family
	means   map[string]string // by fact, where that is not what it was
	rules   []model.Rule
	mapping []family.Entry
}

func (a *asking) questionnaireSection(q *questionnaire.Questionnaire) *yamlfile.Map {
	if q == nil {
		return yamlfile.Block()
	}
	facts, questions := yamlfile.Block(), yamlfile.Block()
	for _, f := range q.Facts {
		facts.Put(f.ID, yamlfile.Inline("label", f.Label, "means", cmp.Or(a.means[f.ID], f.Means),
			"default", f.Default, "mandatory", f.Mandatory, "guidelines", f.Guidelines))
	}
	var ids []string
	for _, question := range q.Questions {
		ids = append(ids, question.ID)
	}
	for _, question := range q.Questions {
		questions.Put(question.ID, yamlfile.Block(
			"text", question.Text, "facts", graph.Pick(q.FactIDs(), question.Facts),
			"after", graph.Pick(ids, question.After), "after_any", graph.Pick(ids, question.AfterAny),
			"guidelines", question.Guidelines))
	}
	return yamlfile.Block("facts", facts, "questions", questions)
}

func (a *asking) mappingSection() *yamlfile.Map {
	section := yamlfile.Block()
	for _, e := range a.mapping {
		alternatives := yamlfile.Inline()
		for _, alternative := range e.Alternatives {
			alternatives.Put(alternative.Value, family.Spell(alternative.Condition))
		}
		section.Put(a.family.ID(e.Subject), alternatives)
	}
	return section
}

func versionsSection(versions []model.Version) *yamlfile.Map {
	var ids []string
	lists := map[string]yamlfile.Lines{}
	for _, v := range versions {
		version := yamlfile.Block("when", family.Spell(v.When))
		if v.Label != nil {
			version.Put("label", *v.Label)
		}
		if v.Lane != nil {
			version.Put("lane", *v.Lane)
		}
		version.Set("xml", v.XML)
		if lists[v.ID] == nil {
			ids = append(ids, v.ID)
		}
		lists[v.ID] = append(lists[v.ID], version)
	}
	section := yamlfile.Block()
	for _, id := range ids {
		section.Put(id, lists[id])
	}
	return section
}

func extrasSection(extras []model.Extra) *yamlfile.Map {
	section := yamlfile.Block()
	for _, e := range extras {
		section.Put(e.ID, family.Spell(e.When))
	}
	return section
}
