// Package synergia reads the questionnaires (QML), mappings (CMAP) and answers
// (DCL) of the Synergia toolset, and writes answers.
package synergia

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"github.com/whittle-bpm/whittle/internal/format/bpmn"
	"github.com/whittle-bpm/whittle/internal/model"
	"github.com/whittle-bpm/whittle/internal/questionnaire"
	"github.com/whittle-bpm/whittle/internal/syntax/xmlfile"
	"github.com/whittle-bpm/whittle/internal/text"
)

type element = xmlfile.Element

func expectRoot(x *xmlfile.Document, name, what string) error {
	if x.Root.Name != name {
		return x.Errorf(x.Root, "expected %s, which begins with <%s>, but found <%s>", what, name, x.Root.Name)
	}
	return nil
}

func truth(x *xmlfile.Document, e *element) (bool, error) {
	value, ok := text.Bool(e.Text())
	if !ok && e.Text() != "" {
		return false, x.Errorf(e, "expected true or false, found %q", e.Text())
	}
	return value, nil
}

// ReadQML reads a questionnaire. A question that names an unknown fact or question
// gets a note, and is read without it.
func ReadQML(x *xmlfile.Document) (*questionnaire.Questionnaire, error) {
	if err := expectRoot(x, "QML", "a questionnaire"); err != nil {
		return nil, err
	}
	q := &questionnaire.Questionnaire{Name: x.Root.Attr("name"), Author: x.Root.Attr("author"), Reference: x.Root.Attr("reference")}
	ids := map[string][]string{}
	for e := range x.Root.Children("") {
		if id := e.Attr("id"); e.Name == "Fact" || e.Name == "Question" {
			if id == "" || slices.Contains(ids[e.Name], id) {
				return nil, x.Errorf(e, "this %s needs an id of its own, and has %q", e.Name, id)
			}
			ids[e.Name] = append(ids[e.Name], id)
		}
	}
	indices := func(e *element, attr, kind string) []int {
		var found []int
		for _, id := range strings.Fields(strings.ReplaceAll(e.Attr(attr), "#", " ")) {
			if i := slices.Index(ids[kind], id); i < 0 {
				q.Notes = append(q.Notes, model.At(x.At(e.Line), model.Error, "unknown-id",
					"%s %s names the %s %q, which does not exist, and is read without it.", e.Name, e.Attr("id"), strings.ToLower(kind), id))
			} else if !slices.Contains(found, i) {
				found = append(found, i)
			}
		}
		return found
	}
	words := func(e *element, name string) string { return text.Label(e.Child(name).Text()) }
	for e := range x.Root.Children("Fact") {
		f := questionnaire.Fact{ID: e.Attr("id"), Label: words(e, "description"), Guidelines: words(e, "guidelines"), At: x.At(e.Line)}
		var errDefault, errMandatory error
		f.Default, errDefault = truth(x, e.Child("default"))
		f.Mandatory, errMandatory = truth(x, e.Child("mandatory"))
		if err := cmp.Or(errDefault, errMandatory); err != nil {
			return nil, err
		}
		q.Facts = append(q.Facts, f)
	}
	for e := range x.Root.Children("Question") {
		q.Questions = append(q.Questions, questionnaire.Question{ID: e.Attr("id"), Text: cmp.Or(words(e, "description"), e.Attr("id")),
			Guidelines: words(e, "guidelines"), Facts: indices(e, "mapQF", "Fact"),
			After: indices(e, "fullyDepends", "Question"), AfterAny: indices(e, "partiallyDepends", "Question"), At: x.At(e.Line)})
	}
	for e := range x.Root.Children("Constraints") {
		source, line := x.Source(e)
		if strings.TrimSpace(source) == "" {
			continue
		}
		p := newParser(source, x.At(line), ids["Fact"])
		whole := p.parse()
		if p.err != nil {
			return nil, p.err
		}
		if p.parts == nil {
			p.parts = []model.Rule{{Name: text.Label(source), Text: text.Label(source), Expr: whole, At: x.At(line)}}
		}
		q.Rules, q.Notes = append(q.Rules, p.parts...), append(q.Notes, p.warnings...)
	}
	return q, nil
}

// QuestionnaireOf returns where a mapping says that its questionnaire is.
func QuestionnaireOf(cmap *xmlfile.Document) string { return cmap.Root.Attr("qml") }

// ReadCMAP reads the section of a mapping for a notation. It also returns warnings.
func ReadCMAP(x *xmlfile.Document, notation model.Notation, facts []string) ([]model.Restriction, []model.Finding, error) {
	if err := expectRoot(x, "CMAP", "a mapping"); err != nil {
		return nil, nil, err
	}
	section := x.Root.Child("c-" + string(notation))
	if section == nil {
		return nil, nil, x.Errorf(x.Root, "the mapping has no <c-%s> section, so it does not fit this model", notation)
	}
	var mapping []model.Restriction
	var warnings []model.Finding
	for point := range section.Children("") {
		r := model.Restriction{Node: cmp.Or(point.Attr("bpmnid"), point.Attr("id")), At: x.At(point.Line)}
		for e := range point.Children("") {
			a := bpmn.Alternative(e, x.At(e.Line))
			if text.Key(a.Value) == "seq" {
				a.Arcs = []string{e.Attr("goto")}
			}
			p := newParser(e.Attr("condition"), a.At, facts)
			if a.Condition = p.parse(); p.err != nil {
				return nil, nil, p.err
			}
			r.Alternatives, warnings = append(r.Alternatives, a), append(warnings, p.warnings...)
		}
		mapping = append(mapping, r)
	}
	return mapping, warnings, nil
}

// ReadDCL calls answer with each answer, as a decision.
func ReadDCL(x *xmlfile.Document, answer func(decision string, at text.Position)) error {
	if err := expectRoot(x, "DCL", "a list of answers"); err != nil {
		return err
	}
	for e := range x.Root.Children("Fact") {
		if e.Child("value").Text() == "" {
			return x.Errorf(e, "the fact %q has no value", e.Attr("id"))
		}
		value, err := truth(x, e.Child("value"))
		if err != nil {
			return err
		}
		answer(e.Attr("id")+"="+strconv.FormatBool(value), x.At(e.Line))
	}
	return nil
}

// DCL returns a file of the facts that have values. The format has no way to say
// that a fact is open, so those are left out.
func DCL(q *questionnaire.Questionnaire, values map[string]bool) []byte {
	tag := xmlfile.Tag
	var facts []string
	for _, f := range q.Facts {
		if value, ok := values[f.ID]; ok {
			facts = append(facts, tag("Fact", tag("description", xmlfile.Escape(f.Name()))+
				tag("value", strconv.FormatBool(value))+tag("deviates", strconv.FormatBool(value != f.Default)), "id", f.ID))
		}
	}
	return []byte(xmlfile.Declaration + tag("dcl:DCL", xmlfile.Lines(facts...), "xmlns:dcl", "http://www.processconfiguration.com/DCL",
		"name", cmp.Or(q.Name, "Answers"), "author", q.Author, "reference", q.Reference) + "\n")
}
