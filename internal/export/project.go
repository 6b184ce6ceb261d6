package export

import (
	"cmp"
	"context"
	"path/filepath"
	"slices"
	"strings"

	"github.com/whittle-bpm/whittle/internal/format/inline"
	"github.com/whittle-bpm/whittle/internal/model"
	"github.com/whittle-bpm/whittle/internal/syntax/yamlfile"
)

// projectFile holds the process itself if nothing is lost that way. Otherwise it
// points to a model file beside it.
func (j *job) projectFile(ctx context.Context, path string, p *model.Process, sections *yamlfile.Map) ([]byte, error) {
	file := yamlfile.Block("whittle", yamlfile.Version, "name", p.Title())
	var rules yamlfile.Lines
	for _, rule := range p.Rules {
		if !rule.Foreign || j.whole {
			rules = append(rules, yamlfile.Block("name", map[bool]string{true: rule.Name}[rule.Name != rule.Text], "rule", rule.Text, "advice", rule.Advice))
		}
	}
	if j.Source == nil || j.Format != "yaml" && p.Notation != model.BPMN && j.Roles == nil && j.Data == nil {
		j.meant = p
		if err := inline.Write(file, p); err != nil {
			return nil, err
		}
	} else {
		beside := strings.TrimSuffix(path, filepath.Ext(path)) + "." + native[p.Notation]
		if j.whole {
			beside, rules = p.File, slices.Delete(rules, 0, min(len(rules), len(j.Process.Rules)))
		} else {
			p.Rules = slices.DeleteFunc(p.Rules, func(rule model.Rule) bool { return !rule.Foreign })
			j.result.Files = append(j.result.Files, File{beside, j.edited(ctx, p)})
		}
		if file.Set("process", j.writing.Refer(beside)); len(j.Elsewhere) > 0 || j.whole && len(j.Process.PoolNumbers()) == 1 {
			file.Set("select", j.Process.ID)
		}
	}
	if !p.IsNet() && j.EachStart != (p.Notation == model.BPMN) {
		file.Set("starts", starts(j.EachStart))
	}
	if index := p.Index(); !j.whole && !p.IsNet() { // a connector between equal branches is gone
		j.points = slices.DeleteFunc(j.points, func(id any) bool { _, there := index[id.(string)]; return !there })
	}
	if j.points != nil || j.partial && (!j.whole || j.Points != nil) {
		file.Put("points", j.points) // an empty list says that nothing is left to decide
	}
	file.Set("constraints", rules)
	if j.partial {
		j.addConditions(file, p)
	}
	file.Append(sections)
	return file.Bytes()
}

// addConditions carries on what the project says about the tasks and splits that are left.
func (j *job) addConditions(file *yamlfile.Map, p *model.Process) {
	skipWhen, defaults := yamlfile.Block(), yamlfile.Block()
	_, out := p.ArcsAt()
	for v, n := range p.Nodes {
		skipWhen.Set(n.ID, j.SkipWhen[n.ID])
		var branches []string
		for _, origin := range j.Defaults[n.ID] {
			for _, i := range out[v] {
				if a := p.Arcs[i]; a.Origin == origin && len(out[v]) > 1 && n.Kind != model.AND {
					branches = append(branches, cmp.Or(a.ID, p.Nodes[a.To].ID))
				}
			}
		}
		defaults.Set(n.ID, branches)
	}
	file.Set("skip_when", skipWhen)
	file.Set("defaults", defaults)
}
