package questionnaire

import (
	"cmp"
	"slices"

	"github.com/whittle-bpm/whittle/internal/syntax/yamlfile"
	"github.com/whittle-bpm/whittle/internal/text"
)

// Read reads the questionnaire: section of a project file. Complaints go to the document.
func Read(section yamlfile.Value) *Questionnaire {
	q := new(Questionnaire)
	fields := section.Fields("facts", "questions")
	for _, e := range fields["facts"].Members() {
		q.Facts = append(q.Facts, readFact(e))
	}
	factIDs := q.FactIDs()
	questions := fields["questions"].Entries()
	var ids []string
	for _, e := range questions {
		ids = append(ids, e.Key.Name())
	}
	for i, e := range questions {
		f := e.Value.Fields("text", "facts", "after", "after_any", "guidelines")
		q.Questions = append(q.Questions, Question{
			ID:         ids[i],
			Text:       cmp.Or(text.Label(f["text"].Text()), ids[i]),
			Guidelines: text.Label(f["guidelines"].Text()),
			Facts:      indices(f["facts"], "fact", factIDs),
			After:      indices(f["after"], "question", ids),
			AfterAny:   indices(f["after_any"], "question", ids),
			At:         e.Key.At(),
		})
	}
	return q
}

// readFact reads a fact, which has fields or else just a label.
func readFact(e yamlfile.Entry) Fact {
	fact := Fact{ID: e.Key.Name(), At: e.Key.At()}
	if !e.Value.IsMap() {
		fact.Label = text.Label(e.Value.Text())
		return fact
	}
	f := e.Value.Fields("label", "default", "mandatory", "guidelines", "means")
	fact.Label = text.Label(f["label"].Text())
	fact.Guidelines = text.Label(f["guidelines"].Text())
	fact.Means = text.Label(f["means"].Text())
	fact.Default = f["default"].Bool()
	fact.Mandatory = f["mandatory"].Bool()
	return fact
}

// indices returns where the names of a list are among those known, without repeats.
func indices(list yamlfile.Value, what string, known []string) []int {
	var found []int
	for _, item := range list.List() {
		i := slices.Index(known, item.Name())
		if i < 0 {
			item.Fail("unknown %s %q%s", what, item.Text(), text.Hint(item.Text(), known))
		} else if !slices.Contains(found, i) {
			found = append(found, i)
		}
	}
	return found
}
