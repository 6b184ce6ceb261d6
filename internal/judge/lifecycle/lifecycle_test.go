package lifecycle_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/whittle-bpm/whittle/internal/model"
	"github.com/whittle-bpm/whittle/internal/testkit"
	"github.com/whittle-bpm/whittle/internal/testkit/projects"
)

const (
	row = "a: i > p; b: p > o"

	// form is filled and then filed. After row, what follows it is on line 10.
	form = `lifecycles:
  form:
    initial: new
    final: [filed]
    steps: [[new, fill, filled], [filled, file, filed]]
    `
	fills = "{operations: [fill], moves: [[new, filled]]}"
	files = "{operations: [file], moves: [[filled, filed]]}"
)

func TestComplaints(t *testing.T) {
	const object = "lifecycles:\n  form:\n    "
	for section, want := range map[string]string{
		object + "steps: [[a, b]]":                  "m.yaml:7: expected a step as in [from, operation, to]",
		object + "steps: [[s, go, t], [s, go, u]]":  "m.yaml:7: go leads from s to both t and u",
		object + "steps: [[s, go, t]]":              "m.yaml:6: form needs an initial state and final states",
		form + "tasks: {a: {operations: [burn]}}":   `m.yaml:10: form has no operation "burn"`,
		form + "tasks: {a: {moves: [[new, lost]]}}": `m.yaml:10: form has no state "lost"`,
		form + "tasks: {a: {moves: [[new]]}}":       "m.yaml:10: expected a move as in [from, to]",
	} {
		if got := projects.Complaint(testkit.Net(row) + section); !strings.HasPrefix(got, want) {
			t.Errorf("%s: got %q, want %q", section, got, want)
		}
	}
}

func TestFindings(t *testing.T) {
	for _, c := range []struct{ net, tasks, compatible, compliant, want string }{
		{row, "a: " + fills + ", b: " + files, "yes", "yes", ""},
		{row, "a: {operations: [fill, file], moves: [[new, filed]]}", "yes", "yes", ""},
		{row, "a: " + files + ", b: " + fills, "yes", "no",
			"wrong-state: With form in state new, no task can follow the start: a needs form in state filled."},
		{row, "a: " + fills, "no", "no", "not-final: The case can end with form in state filled, which is not final."},
		{row, "a: " + fills, "no", "no", "unassigned-operation: No task has the operation file of form."},
		{row, "a: " + fills, "no", "no", "dead-step: No task can take the step (filled, file, filed) of form."},
		{row, "a: " + fills, "no", "no", "no-global-path: The tasks' moves cannot take form from new to a final"},
		{row, "a: {operations: [fill]}", "no", "no", "empty-annotation: a needs both operations and moves on form"},
		{row, "a: {operations: [fill], moves: [[new, filed]]}", "no", "no",
			"no-local-path: The operations of a cannot take form from new to filed."},
		{row, "a: {operations: [fill, file], moves: [[new, filled]]}, b: " + files, "no", "no",
			"dead-operation: a may file form, but none of its moves can use that."},
		{row, "a: " + fills + ", b: {operations: [fill, file], moves: [[filled, filed], [new, filed]]}", "yes", "no",
			"unused-move: b never takes form from new to filed."},
		{"a: i > p; b: p > q; again: q > p; c: q > o", "a: " + fills + ", b: " + files, "yes", "no",
			"final-state-in-loop: b lies inside a loop and takes form to the final state filed"},
	} {
		r := projects.Judge(t, projects.Open(t, testkit.Net(c.net)+form+"tasks: {"+c.tasks+"}"))
		compatible, compliant := projects.Verdict(r, "lifecycle_compatible"), projects.Verdict(r, "lifecycle_compliant")
		if compatible != c.compatible || compliant != c.compliant {
			t.Errorf("%s: compatible %s, compliant %s", c.tasks, compatible, compliant)
		}
		got := projects.Messages(r, "lifecycles")
		if !strings.Contains(got, c.want) || c.want == "" && got != "" {
			t.Errorf("%s: got\n%s\nwant %q", c.tasks, got, c.want)
		}
	}
}

func TestTrimLeavesOutWhatAVariantCannotUse(t *testing.T) {
	p := projects.Open(t, testkit.Net(row)+`lifecycles:
  form:
    initial: new
    final: [filed, dropped]
    steps: [[new, fill, filled], [filled, file, filed], [new, drop, dropped]]
    tasks:
      a: `+fills+`
      b: {operations: [file, drop], moves: [[filled, filed], [new, dropped]]}
`)
	projects.SetMode(p, model.Hide, "a")
	written, w := projects.Trim(t, p, p.Lifecycles)
	want := []string{
		"b no longer takes form from filled to filed",
		"b no longer needs to file form",
		"form no longer has the step (new, fill, filled)",
		"form no longer has the step (filled, file, filed)",
	}
	if !slices.Equal(w.Trimmed, want) {
		t.Errorf("got %q, want %q", w.Trimmed, want)
	}
	r := projects.Judge(t, projects.Open(t, testkit.Net(row)+projects.Section("lifecycles", written)))
	if projects.Verdict(r, "lifecycle_compliant") != "yes" || len(r.Findings) > 0 {
		t.Errorf("got %v for\n%s", r.Findings, written)
	}
}

func TestOneOfSeveralObjectsMustBeNamed(t *testing.T) {
	p := projects.Open(t, testkit.Net(row)+"lifecycles: {x: {initial: s, final: [s]}, y: {initial: s, final: [s]}}")
	if _, err := p.Lifecycles.Object("y"); err != nil {
		t.Error(err)
	}
	for _, name := range []string{"", "z"} {
		_, err := p.Lifecycles.Object(name)
		if err == nil || err.Error() != "name one of the objects: x or y" {
			t.Errorf("%q: got %v", name, err)
		}
	}
}
