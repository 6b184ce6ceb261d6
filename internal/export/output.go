// Package export turns reference models and variants into files, in any format.
package export

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/whittle-bpm/whittle/internal/draw"
	"github.com/whittle-bpm/whittle/internal/family"
	"github.com/whittle-bpm/whittle/internal/format/bpmn"
	"github.com/whittle-bpm/whittle/internal/judge"
	"github.com/whittle-bpm/whittle/internal/model"
	"github.com/whittle-bpm/whittle/internal/project"
	"github.com/whittle-bpm/whittle/internal/safefile"
	"github.com/whittle-bpm/whittle/internal/session"
	"github.com/whittle-bpm/whittle/internal/syntax/yamlfile"
	"github.com/whittle-bpm/whittle/internal/text"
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
	Files    []File
	Notes    []string
	Findings []model.Finding // what is left for the user to do in a written variant
}

// Remarks returns the notes and the findings, each as a sentence.
func (r *Result) Remarks() []string {
	remarks := slices.Clone(r.Notes)
	for _, f := range r.Findings {
		if f.Severity == model.Warning {
			f.Message = "warning [" + f.Code + "]: " + f.Message
		}
		remarks = append(remarks, f.Message)
	}
	return remarks
}

// Options say how a variant is written.
type Options struct {
	Format  string // by the file's extension if empty
	Partial bool   // leave the open points configurable
	Tidy    bool   // close the gaps that removed parts leave in a diagram
}

// Write writes the files, but never over one of the inputs.
func (r *Result) Write(inputs []string) error {
	if len(r.Files) > 1 && safefile.IsStdout(r.Files[0].Path) {
		return errors.New("that is two files, so it cannot go to standard output")
	}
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
	tidy    bool

	meant        *model.Process // what the files should hold; nil for a picture
	converted    bool           // into a format that it did not come from
	approximated bool           // by that
}

func newJob(p *project.Project, chosen *model.Process, path string) *job {
	return &job{Project: p, chosen: chosen, judged: &judge.Case{Process: chosen, EachStart: p.EachStart},
		writing: judge.Writing{Keep: map[string]bool{}, Gates: map[string]string{}, Exits: map[string]string{},
			Refer: func(to string) string { return project.Relative(path, to) }}}
}

// Variant renders a variant for a file at path, in a format that must be given, and makes
// sure that it reads back as what was certified.
func Variant(ctx context.Context, v *session.Variant, path string, o Options) (*Result, error) {
	j, err := variantJob(v, path, o)
	if err != nil {
		return nil, err
	}
	result, err := j.render(ctx, path, o.Format)
	if err != nil {
		return nil, err
	}
	return result, j.verify(ctx, v.Reference.Certificate.Guarded, o.Format)
}

func variantJob(v *session.Variant, path string, o Options) (*job, error) {
	r := v.Reference
	worded, err := r.Project.Worded(v.Meets)
	if err != nil {
		return nil, err
	}
	j := newJob(worded, v.Apply(worded.Process), path)
	j.tidy = o.Tidy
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
	return j, nil
}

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

// A Written is a variant that has been written.
type Written struct {
	Result
	Variant     *session.Variant
	Settled     map[string]string // the open points, and the values that they got
	Certificate session.Certificate
	Faults      []model.Finding // if soundness was not guarded
}

// Write writes what is left of a session: the variant that keeps the most, or
// a model that is still configurable.
func Write(ctx context.Context, s *session.Session, path string, o Options, inputs ...string) (w *Written, err error) {
	if o.Format, err = Format(o.Format, path, s.Project.Format); err != nil {
		return nil, err
	}
	if err := checkKind(path, o.Format); err != nil && !safefile.IsAmong(path, s.Project.Inputs) {
		return nil, err
	}
	w = new(Written)
	if o.Partial {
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
	result, err := Variant(ctx, w.Variant, path, o)
	if err = cmp.Or(ctx.Err(), err); err != nil {
		return nil, err
	}
	w.Result = *result
	return w, result.Write(slices.Concat(s.Project.Inputs, inputs))
}

// Native returns the format in which other tools hold a process.
func Native(p *model.Process) string { return native[p.Notation] }

// Preview draws a variant as it would be written, and what is then left for the user to do.
func Preview(ctx context.Context, v *session.Variant, tidy bool) ([]draw.Picture, []model.Finding, error) {
	j, err := variantJob(v, "", Options{Tidy: tidy})
	if err != nil {
		return nil, nil, err
	}
	p, err := j.drawn(ctx, j.rewrite())
	if err != nil {
		return nil, nil, err
	}
	pictures, err := Pictures(ctx, p, draw.Marks{})
	return pictures, j.result.Findings, err
}
