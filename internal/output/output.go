// Package output turns reference models and variants into files, in any format.
package output

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/whittle-bpm/whittle/internal/draw"
	"github.com/whittle-bpm/whittle/internal/family"
	"github.com/whittle-bpm/whittle/internal/format/bpmn"
	"github.com/whittle-bpm/whittle/internal/format/epml"
	"github.com/whittle-bpm/whittle/internal/format/inline"
	"github.com/whittle-bpm/whittle/internal/format/pnml"
	"github.com/whittle-bpm/whittle/internal/format/synergia"
	"github.com/whittle-bpm/whittle/internal/judge"
	"github.com/whittle-bpm/whittle/internal/lower"
	"github.com/whittle-bpm/whittle/internal/model"
	"github.com/whittle-bpm/whittle/internal/project"
	"github.com/whittle-bpm/whittle/internal/safefile"
	"github.com/whittle-bpm/whittle/internal/session"
	"github.com/whittle-bpm/whittle/internal/syntax/yamlfile"
	"github.com/whittle-bpm/whittle/internal/text"
	"github.com/whittle-bpm/whittle/internal/variant"
)

// Formats lists the formats of models and pictures.
var Formats = []string{"pnml", "epml", "bpmn", "yaml", "svg", "dot"}

// CNF is the format of the constraint, which only export writes.
const CNF = "cnf"

var native = map[model.Notation]string{model.Net: "pnml", model.EPC: "epml", model.BPMN: "bpmn"}

// Format returns the format that is asked for, or else that the file name's
// extension names, or else the fallback.
func Format(asked, path, fallback string) (string, error) {
	known := append(slices.Clip(Formats), CNF)
	spellings := map[string]string{"yml": "yaml", "gv": "dot", "dimacs": CNF}
	name := cmp.Or(text.Key(asked), strings.ToLower(strings.TrimPrefix(filepath.Ext(path), ".")))
	switch name = cmp.Or(spellings[name], name); {
	case slices.Contains(known, name):
		return name, nil
	case asked != "":
		return "", fmt.Errorf("unknown format %q%s", asked, text.Hint(asked, known))
	case fallback == "" || slices.Contains([]string{"png", "pdf", "jpg", "json", "html"}, name):
		return "", fmt.Errorf("cannot write a file named %q; end it in %s, or give --format", path, text.List(known, "or"))
	}
	return fallback, nil
}

// A File is something to be written.
type File struct {
	Path string
	Data []byte
}

// A Result is the files of one model, and what the user should know about them.
type Result struct {
	Files []File
	Notes []string
}

// Write writes the files, but never over one of the inputs.
func (r *Result) Write(inputs []string) error {
	// The user named only the first file. Another may be replaced only together with it.
	for _, f := range r.Files[1:] {
		if exists(f.Path) && !exists(r.Files[0].Path) {
			return fmt.Errorf("cannot write %s: its process would replace %s; choose another name", r.Files[0].Path, f.Path)
		}
	}
	for _, f := range slices.Backward(r.Files) { // what a project file points to comes first
		if err := safefile.Write(f.Path, f.Data, inputs...); err != nil {
			return err
		}
	}
	return nil
}

func exists(path string) bool {
	_, err := os.Lstat(path)
	return err == nil
}

// A job is one model to be written.
type job struct {
	result Result
	*project.Project
	chosen  *model.Process
	partial bool
	whole   bool // it is the reference as it stands
	points  yamlfile.Lines
	judged  *judge.Case
	writing judge.Writing
}

func newJob(p *project.Project, chosen *model.Process, path string) *job {
	return &job{Project: p, chosen: chosen, judged: &judge.Case{Process: chosen, EachStart: p.EachStart},
		writing: judge.Writing{Keep: map[string]bool{}, Gates: map[string]string{}, Exits: map[string]string{},
			Refer: func(to string) string { return project.Relative(path, to) }}}
}

// Variant renders a variant, for a file at path.
func Variant(ctx context.Context, v *session.Variant, path, format string) (*Result, error) {
	r := v.Reference
	j := newJob(r.Project, v.Apply(r.Process), path)
	j.partial, j.result.Notes, j.judged = v.Partial, slices.Clone(v.Warnings), r.Case(j.chosen)
	j.judged.ControlSound = r.Certificate.Sound != nil
	j.chosen.Rules = slices.Concat(v.Rules, r.Unread)
	maps.Copy(j.writing.Keep, v.Keep)
	if v.Partial {
		index := j.chosen.Index()
		for _, point := range r.Points {
			for _, w := range point.Nodes {
				if at, ok := index[r.Process.Nodes[w].ID]; ok && v.Open[w] {
					j.chosen.Nodes[at].Configurable = true
				}
			}
			if v.Open[point.Nodes[0]] && r.Process.IsNet() && !point.Closable {
				j.points = append(j.points, yamlfile.Inline(point.ID, []string{"allow", "hide"}))
			} else if v.Open[point.Nodes[0]] {
				j.points = append(j.points, point.ID)
			}
		}
	}
	return j.render(ctx, path, format)
}

// Reference renders a reference model as it stands, for a file at path.
func Reference(ctx context.Context, p *project.Project, path, format string) (*Result, error) {
	if p.Format == format && p.Original != nil {
		return &Result{Files: []File{{path, p.Original()}}}, nil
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

func (j *job) render(ctx context.Context, path, format string) (*Result, error) {
	j.writing.Partial = j.partial
	sections := yamlfile.Block()
	var lost []string
	for _, each := range j.Perspectives() {
		if format != "yaml" {
			lost = append(lost, each.Stage())
			continue
		}
		section, err := each.Trim(ctx, j.judged, &j.writing)
		if err != nil {
			return nil, err
		}
		sections.Set(each.Stage(), section)
	}
	if lost != nil && format != "svg" && format != "dot" && (j.Format == "yaml" || format != j.Format) {
		j.result.Notes = append(j.result.Notes, fmt.Sprintf("The %s file leaves out the %s; write a .yaml file to keep them.", strings.ToUpper(format), text.List(lost, "and")))
	}
	for _, trimmed := range j.writing.Trimmed {
		j.result.Notes = append(j.result.Notes, "Trimmed: "+trimmed+".")
	}
	if j.Data != nil {
		j.Data.Silence(j.chosen)
	}
	tidy := variant.Individualise(j.Process, j.chosen, variant.Options{Keep: j.writing.Keep, Gates: j.writing.Gates, Exits: j.writing.Exits})
	var data []byte
	var err error
	if format == "yaml" {
		data, err = j.projectFile(path, tidy, sections)
	} else {
		data, err = j.modelFile(ctx, tidy, format)
	}
	j.result.Files = append([]File{{path, data}}, j.result.Files...)
	return &j.result, err
}

// placed returns the process with positions, which other tools need.
func placed(p *model.Process) *model.Process {
	const maxPlaced = 5000 // beyond this nobody looks at the picture
	if draw.Positioned(p) || len(p.Nodes) > maxPlaced && p.Notation != model.BPMN {
		return p
	}
	return draw.Arrange(p).Process
}

func (j *job) modelFile(ctx context.Context, p *model.Process, format string) (data []byte, err error) {
	switch {
	case format == "svg":
		return draw.SVG(draw.Arrange(p), draw.Marks{}, true), nil
	case format == "dot":
		return draw.DOT(p, draw.Marks{}), nil
	case format == CNF:
		return nil, fmt.Errorf("a variant cannot be written as CNF; \"whittle export\" writes the constraint")
	case format == native[p.Notation] && j.Source != nil:
		return j.Source.Write(j.Process, p), nil
	}
	var notes []string
	if format == "pnml" && !p.IsNet() {
		p, notes, err = InducedNet(ctx, p, j.EachStart)
	} else {
		p, notes, err = lower.Flat(p)
	}
	if err != nil {
		return nil, err
	}
	j.result.Notes = append(j.result.Notes, notes...)
	if format == "pnml" {
		return pnml.New(placed(p)), nil
	}
	if format != native[j.Process.Notation] {
		if p, err = connectorGraph(p, map[string]model.Notation{"epml": model.EPC, "bpmn": model.BPMN}[format]); err != nil {
			return nil, err
		}
	}
	if j.EachStart != (format == "bpmn") && !j.Process.IsNet() && countStarts(p) > 1 {
		j.result.Notes = append(j.result.Notes, fmt.Sprintf("The process has several starts; read the written file with --starts %s.", starts(j.EachStart)))
	}
	if format == "epml" {
		return epml.New(placed(p)), nil
	}
	return bpmn.New(placed(p)), nil
}

func starts(each bool) string { return map[bool]string{true: "each", false: "any"}[each] }

func countStarts(p *model.Process) (n int) {
	_, pred := p.Edges()
	for _, from := range pred {
		if len(from) == 0 {
			n++
		}
	}
	return n
}

// projectFile holds the process itself if nothing is lost that way. Otherwise it
// points to a model file beside it.
func (j *job) projectFile(path string, p *model.Process, sections *yamlfile.Map) ([]byte, error) {
	file := yamlfile.Block("whittle", yamlfile.Version, "name", p.Title())
	var rules yamlfile.Lines
	for _, rule := range p.Rules {
		if !rule.Foreign || j.whole {
			rules = append(rules, yamlfile.Block("name", map[bool]string{true: rule.Name}[rule.Name != rule.Text], "rule", rule.Text, "advice", rule.Advice))
		}
	}
	if j.Source == nil || j.Format != "yaml" && p.Notation != model.BPMN && j.Roles == nil && j.Data == nil {
		if err := inline.Write(file, p); err != nil {
			return nil, err
		}
	} else {
		beside := strings.TrimSuffix(path, filepath.Ext(path)) + "." + native[p.Notation]
		if j.whole {
			beside, rules = p.File, slices.Delete(rules, 0, min(len(rules), len(j.Process.Rules)))
		} else {
			p.Rules = slices.DeleteFunc(p.Rules, func(rule model.Rule) bool { return !rule.Foreign })
			j.result.Files = append(j.result.Files, File{beside, j.Source.Write(j.Process, p)})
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
	file.Append(sections)
	return file.Bytes()
}

// Save writes a session's decisions. A file named .dcl gets the answers in Synergia's form.
func Save(s *session.Session, path string) error {
	if !strings.EqualFold(filepath.Ext(path), ".dcl") {
		data, err := s.Project.DecisionsFile(path, s.Decisions())
		if err != nil {
			return err
		}
		return safefile.Write(path, data, s.Project.Inputs...)
	}
	q := s.Project.Questionnaire
	if q == nil || slices.ContainsFunc(s.Decisions(), func(decision string) bool { d, _ := s.Parse(decision); return d.Fact < 0 }) {
		return fmt.Errorf("cannot write %s: a DCL file holds only answers to a questionnaire; save decisions on points to a .yaml file", path)
	}
	values := map[string]bool{}
	for i, fact := range q.Facts {
		if value, settled := s.Fact(i); settled {
			values[fact.ID] = value
		}
	}
	return safefile.Write(path, synergia.DCL(q, values), s.Project.Inputs...)
}

// A Written is a variant that has been written.
type Written struct {
	Result
	Variant     *session.Variant
	Settled     map[string]string // the open points, and the values that they got
	Certificate session.Certificate
	Faults      []model.Finding // if soundness was not guarded
}

// Write writes what is left of a session: the variant that keeps the most, or if
// partial is set a model that is still configurable.
func Write(ctx context.Context, s *session.Session, path, format string, partial bool, inputs ...string) (*Written, error) {
	format, err := Format(format, path, s.Project.Format)
	if err != nil {
		return nil, err
	}
	w := new(Written)
	if partial {
		w.Variant, err = s.Partial(ctx)
	} else if w.Variant, err = s.Settle(ctx); err == nil {
		values := w.Variant.Values()
		w.Settled = map[string]string{}
		for _, point := range s.OpenPoints() {
			w.Settled[point.ID] = values[point.ID]
		}
	}
	if err != nil {
		return nil, err
	}
	w.Certificate, w.Faults = w.Variant.Certify(ctx)
	result, err := Variant(ctx, w.Variant, path, format)
	if err = cmp.Or(err, ctx.Err()); err != nil {
		return nil, err
	}
	w.Result = *result
	return w, result.Write(slices.Concat(s.Project.Inputs, inputs))
}

// Native returns the format in which other tools hold a process.
func Native(p *model.Process) string { return native[p.Notation] }

// Tidy returns a variant as it would be written.
func Tidy(v *session.Variant) *model.Process {
	return variant.Individualise(v.Reference.Process, v.Apply(v.Reference.Process), variant.Options{})
}
