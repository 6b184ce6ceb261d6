// Package project opens a model, in any format, together with all that annotates it.
package project

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"net/url"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"github.com/whittle-bpm/whittle/internal/format/bpmn"
	"github.com/whittle-bpm/whittle/internal/format/epml"
	"github.com/whittle-bpm/whittle/internal/format/pnml"
	"github.com/whittle-bpm/whittle/internal/format/synergia"
	"github.com/whittle-bpm/whittle/internal/judge"
	"github.com/whittle-bpm/whittle/internal/judge/data"
	"github.com/whittle-bpm/whittle/internal/judge/flows"
	"github.com/whittle-bpm/whittle/internal/judge/lifecycle"
	"github.com/whittle-bpm/whittle/internal/judge/roles"
	"github.com/whittle-bpm/whittle/internal/lower"
	"github.com/whittle-bpm/whittle/internal/model"
	"github.com/whittle-bpm/whittle/internal/questionnaire"
	"github.com/whittle-bpm/whittle/internal/syntax/xmlfile"
	"github.com/whittle-bpm/whittle/internal/syntax/yamlfile"
	"github.com/whittle-bpm/whittle/internal/text"
)

// Options say what to open besides the model. They outrank a project file.
type Options struct {
	Process   string // one process of the file, by id or name
	Questions string // a QML file
	Mapping   string // a CMAP file
	Starts    string // "any" or "each"

	// Unsaved holds files, by path, that are read from here rather than from the disk.
	Unsaved map[string][]byte
}

// A Document is a model file that can be written again with a variant in it.
type Document interface {
	// Write also says what the user should know about the result. tidy closes the gaps in its diagrams.
	Write(ctx context.Context, reference, variant *model.Process, tidy bool) ([]byte, []model.Finding)
	// Reword returns the file with other versions of some elements of the reference.
	Reword(reference *model.Process, versions []model.Version) ([]byte, error)
}

// A Point is a variation point that a project file names, perhaps with its values.
type Point struct {
	Name   string
	Values []string
	At     text.Position
}

// A Project is a reference model with its annotations.
type Project struct {
	Path      string
	Name      string          // as a project file gives it
	Format    string          // of the file at Path: "pnml", "epml", "bpmn" or "yaml"
	Inputs    []string        // every file that was read
	Process   *model.Process  // the chosen pools of a BPMN file are one process here
	Elsewhere map[string]bool // the ids of the nodes in the other pools
	Source    Document        // nil for a process inside a project file
	Original  func() []byte   // the model file, well formed and in UTF-8
	Notes     []model.Finding

	EachStart     bool
	Points        []Point // nil if the project file names none
	Mapped        bool    // "points: mapped": only what the mapping says can vary
	Rules         []model.Rule
	Questionnaire *questionnaire.Questionnaire
	Mapping       []model.Restriction
	SkipWhen      map[string]string // by task: the condition of its bypass
	Defaults      map[string][]int  // by split: the origins of the flows that may become its default
	Versions      []model.Version
	Extras        []model.Extra

	Roles      *roles.Roles
	Data       *data.Data
	Lifecycles *lifecycle.Lifecycles
	Flows      *flows.Flows
}

// Title returns what to call the model as a whole.
func (p *Project) Title() string {
	if p.Process.Name == "" || len(p.Process.PoolNumbers()) > 1 {
		return cmp.Or(p.Name, filepath.Base(p.Path))
	}
	return p.Process.Name
}

// Perspectives returns those that the project has, in the order of the stages.
func (p *Project) Perspectives() []judge.Perspective {
	var list []judge.Perspective
	if p.Roles != nil {
		list = append(list, p.Roles)
	}
	if p.Data != nil {
		list = append(list, p.Data)
	}
	if p.Lifecycles != nil {
		list = append(list, p.Lifecycles)
	}
	if p.Flows != nil {
		list = append(list, p.Flows)
	}
	return list
}

// ErrNotAModel marks a file of a known kind that holds no process.
var ErrNotAModel = errors.New("not a process model")

type notAModel struct{ error }

func (notAModel) Is(target error) bool { return target == ErrNotAModel }
func (e notAModel) Unwrap() error      { return e.error }

// OpenAll returns a project for each process of a file, or for the chosen one.
// The format is told from the content.
func OpenAll(path string, o Options) ([]*Project, error) {
	if key := text.Key(o.Starts); key != "" && key != "any" && key != "each" {
		return nil, fmt.Errorf("unknown value %q for starts: use any or each", o.Starts)
	}
	return (&opener{Options: o}).open(path)
}

// Open is [OpenAll] for work on a single process.
func Open(path string, o Options) (*Project, error) {
	projects, err := OpenAll(path, o)
	if err != nil {
		return nil, err
	}
	if len(projects) > 1 {
		return nil, several(path, projects, "with --process")
	}
	return projects[0], nil
}

// OpenNamed is [Open] for a path, or for FILE#PROCESS.
func OpenNamed(name string, o Options) (*Project, error) {
	isFile := func(path string) bool {
		_, err := os.Stat(path)
		return err == nil || path == "-"
	}
	for at := len(name); !isFile(name) && at > 0; {
		if at = strings.LastIndex(name[:at], "#"); at > 0 && isFile(name[:at]) {
			name, o.Process = name[:at], name[at+1:]
		}
	}
	projects, err := OpenAll(name, o)
	if err != nil {
		return nil, err
	}
	if len(projects) > 1 {
		return nil, several(name, projects, "as "+filepath.Base(name)+"#NAME")
	}
	return projects[0], nil
}

func titles(processes []*model.Process) []string {
	var names []string
	for _, p := range processes {
		names = append(names, p.Title())
	}
	return names
}

func several(path string, projects []*Project, how string) error {
	var names []string
	for _, p := range projects {
		names = append(names, p.Process.Title())
	}
	return text.Position{File: path}.Errorf("the file holds %d processes; choose one %s: %s",
		len(names), how, text.List(names, "or"))
}

type opener struct {
	Options
	inputs    []string
	notes     []model.Finding
	enclosing []os.FileInfo // the project files that led to this one
}

func (o *opener) read(path string) (*text.File, error) {
	if data, ok := o.Unsaved[path]; ok {
		return text.Decode(path, data)
	}
	f, err := text.Read(path)
	if o.inputs = append(o.inputs, path); err == nil {
		o.notes = append(o.notes, model.EncodingNotes(f)...)
	}
	return f, err
}

func (o *opener) readXML(path string) (*xmlfile.Document, error) {
	f, err := o.read(path)
	if err != nil {
		return nil, err
	}
	return xmlfile.Parse(f)
}

func (o *opener) open(path string) ([]*Project, error) {
	f, err := o.read(path)
	if err != nil {
		return nil, err
	}
	if !f.IsXML() {
		return o.openProjectFile(f)
	}
	projects, err := o.openModel(f)
	for _, p := range projects {
		if err == nil {
			err = o.annotate(p, nil)
		}
	}
	return projects, err
}

// openModel reads a file of another tool.
func (o *opener) openModel(f *text.File) ([]*Project, error) {
	x, err := xmlfile.Parse(f)
	if err != nil {
		return nil, err
	}
	base := Project{Path: f.Name, Format: x.Root.Name, Original: func() []byte { return x.Edit().Bytes() }}
	var processes []*model.Process
	switch x.Root.Name {
	case "pnml":
		base.Source, processes, err = pnml.Read(x)
	case "epml":
		base.Source, processes, err = epml.Read(x)
	case "definitions":
		base.Format, base.EachStart = "bpmn", true
		base.Source, processes, err = bpmn.Read(x)
	default:
		err = notAModel{x.Errorf(x.Root, "this is not PNML, EPML or BPMN: it begins with <%s>", x.Root.Name)}
	}
	if err != nil {
		return nil, err
	}
	if len(processes) == 0 {
		return nil, x.Errorf(x.Root, "the file has no nodes, so there is nothing to judge")
	}
	if len(processes[0].Pools) > 0 {
		err := o.choosePools(&base, processes[0])
		return []*Project{&base}, err
	}
	chosen, err := o.choose(f.Name, processes)
	projects := make([]*Project, len(chosen))
	for i, process := range chosen {
		projects[i] = new(base)
		projects[i].Process = process
	}
	return projects, err
}

// choosePools gives a project the pools that were asked for, and notes what is only
// approximated in each.
func (o *opener) choosePools(p *Project, all *model.Process) error {
	all.FindWords(false)
	each := all.EachPool()
	chosen, err := o.choose(all.File, each)
	if err != nil {
		return err
	}
	var pools []int
	for _, process := range chosen {
		pool := slices.Index(each, process)
		pools = append(pools, pool)
		all.Pools[pool].Notes = append(all.Pools[pool].Notes, lower.Notes(process)...)
	}
	p.Process, p.Elsewhere = all, map[string]bool{}
	if len(pools) == len(each) {
		all.Gather(pools...)
		return nil
	}
	p.Process, _, _ = all.Only(pools...)
	for _, n := range all.Nodes {
		if !slices.Contains(pools, n.Pool) {
			p.Elsewhere[n.ID] = true
		}
	}
	return nil
}

func (o *opener) choose(file string, processes []*model.Process) ([]*model.Process, error) {
	if o.Process == "" {
		return slices.Clone(processes), nil
	}
	for _, name := range [...]func(p *model.Process) string{
		func(p *model.Process) string { return p.ID }, func(p *model.Process) string { return p.Name }, func(p *model.Process) string { return p.Alias },
	} {
		for _, form := range [...]func(string) string{text.ID, text.Key} {
			if chosen := slices.DeleteFunc(slices.Clone(processes), func(p *model.Process) bool { return form(name(p)) != form(o.Process) }); len(chosen) > 0 {
				return chosen, nil
			}
		}
	}
	return nil, text.Position{File: file}.Errorf("no process is called %q%s", o.Process, text.Hint(o.Process, titles(processes)))
}

// annotate adds what the options, the project file's sections and the model's own
// file say. sections is nil without a project file.
func (o *opener) annotate(p *Project, sections map[string]yamlfile.Value) (err error) {
	p.Process.FindWords(p.Source == nil)
	if starts := text.Key(o.Starts); starts != "" {
		p.EachStart = starts == "each"
	}
	if err := o.readQuestions(p, sections); err != nil {
		return err
	}
	p.Rules = slices.Concat(p.Process.Rules, p.Rules)
	p.SkipWhen, p.Defaults = readSkipWhen(sections["skip_when"], p.Process), readDefaults(sections["defaults"], p.Process)
	p.Roles = roles.Read(sections["roles"], p.Process)
	if p.Data, err = data.Read(sections["data"], p.Process); err != nil {
		return err
	}
	p.Lifecycles = lifecycle.Read(sections["lifecycles"], p.Process)
	p.Flows = flows.Read(sections["flows"], p.Process, p.Data, func(path string) (*flows.Subprocess, error) { return o.openSubprocess(beside(p.Path, path)) })
	o.readVersions(p, sections)
	p.Inputs, p.Notes = o.inputs, slices.Clone(o.notes)
	return nil
}

func (o *opener) openSubprocess(path string) (*flows.Subprocess, error) {
	inner := &opener{enclosing: o.enclosing, inputs: o.inputs}
	projects, err := inner.open(path)
	if o.inputs = inner.inputs; err != nil {
		return nil, err
	}
	if len(projects) > 1 || len(projects[0].Process.PoolNumbers()) > 1 {
		return nil, fmt.Errorf("%s holds several processes; point to a project file that selects one", path)
	}
	if p := projects[0]; p.Roles != nil || p.Data != nil || p.Lifecycles != nil {
		o.notes = append(o.notes, model.At(text.Position{File: path}, model.Warning, "not-judged",
			"Of this subprocess only the control flow and the flows are judged here; check the file itself for its roles, data and lifecycles."))
	}
	return &flows.Subprocess{Path: path, Process: projects[0].Process, EachStart: projects[0].EachStart, Flows: projects[0].Flows}, nil
}

// beside returns a path that is written in a file, relative to that file.
func beside(file, written string) string {
	if filepath.IsAbs(written) {
		return written
	}
	return filepath.Join(filepath.Dir(file), filepath.FromSlash(strings.ReplaceAll(written, `\`, "/")))
}

// follow finds a file that another tool has linked to. Such links often hold paths
// of another machine, so only the base name counts, next to one of the files.
func follow(link string, files ...string) string {
	if decoded, err := url.PathUnescape(link); err == nil {
		link = decoded
	}
	base := path.Base(strings.ReplaceAll(link, `\`, "/"))
	for _, file := range files {
		entries, _ := os.ReadDir(filepath.Dir(file))
		for _, same := range [...]func(a, b string) bool{func(a, b string) bool { return a == b }, strings.EqualFold} {
			if i := slices.IndexFunc(entries, func(e os.DirEntry) bool { return !e.IsDir() && same(e.Name(), base) }); i >= 0 {
				return filepath.Join(filepath.Dir(file), entries[i].Name())
			}
		}
	}
	return ""
}

func (o *opener) readQuestions(p *Project, sections map[string]yamlfile.Value) error {
	// file returns the path that a section or its option gives, if either does.
	file := func(option, key string) string {
		if section := sections[key]; option == "" && section.Present() && !section.IsMap() {
			return beside(p.Path, section.Text())
		}
		return option
	}
	questions, mapping := file(o.Questions, "questionnaire"), file(o.Mapping, "mapping")
	if link := p.Process.MappingLink; link.Target != "" && mapping == "" && !sections["mapping"].Present() {
		mapping = follow(link.Target, p.Process.File)
		if mapping == "" {
			o.notes = append(o.notes, model.At(p.Process.At(link.Line), model.Warning, "missing-mapping",
				"The mapping %q is not beside the model, and is not used.", link.Target))
		}
	}
	var cmap *xmlfile.Document
	var err error
	if mapping != "" {
		if cmap, err = o.readXML(mapping); err != nil {
			return err
		}
		if questions == "" && !sections["questionnaire"].Present() {
			link := cmp.Or(synergia.QuestionnaireOf(cmap), strings.TrimSuffix(filepath.Base(mapping), filepath.Ext(mapping))+".qml")
			if questions = follow(link, p.Process.File, mapping); questions == "" {
				return cmap.Errorf(cmap.Root, "the mapping needs a questionnaire, and %q is not beside it; name one with --questions", link)
			}
		}
	}
	if questions != "" {
		qml, err := o.readXML(questions)
		if err != nil {
			return err
		}
		if p.Questionnaire, err = synergia.ReadQML(qml); err != nil {
			return err
		}
		o.notes = append(o.notes, p.Questionnaire.Notes...)
	} else if section := sections["questionnaire"]; section.Present() {
		p.Questionnaire = questionnaire.Read(section)
	}
	if cmap == nil {
		p.Mapping = readMapping(sections["mapping"])
		return nil
	}
	var warnings []model.Finding
	p.Mapping, warnings, err = synergia.ReadCMAP(cmap, p.Process.Notation, p.Questionnaire.FactIDs())
	o.notes = append(o.notes, warnings...)
	return err
}
