package flows_test

import (
	"fmt"
	"maps"
	"strings"
	"testing"

	"github.com/whittle-bpm/whittle/constraint"
	"github.com/whittle-bpm/whittle/internal/model"
	"github.com/whittle-bpm/whittle/internal/testkit"
	"github.com/whittle-bpm/whittle/internal/testkit/projects"
)

var (
	net = testkit.Net("a: i > p; b: p > o")
	// row has a van and an order. What follows it is on line 7.
	row = net + "flows:\n  items: {van: resource, order: data}\n  "
)

// carried returns the arcs of a path, each of which carries a bag.
func carried(bag string, path ...string) string {
	var arcs []string
	for k, to := range path[1:] {
		arcs = append(arcs, fmt.Sprintf("{from: %s, to: %s, carries: %s}", path[k], to, bag))
	}
	return "arcs: [" + strings.Join(arcs, ", ") + "]\n"
}

func TestComplaints(t *testing.T) {
	const withData = "\ndata: {variables: {x: bool}}"
	for section, want := range map[string]string{
		"start: [vans]": `m.yaml:7: unknown item "vans"`,
		"arcs: [{from: i, to: a}, {from: i, to: a}]":   "m.yaml:7: the arc from i to a is given twice",
		"arcs: [{from: i, to: a, when: x > 1}]":        "m.yaml:7: a condition needs variables",
		"inhibitors: [{from: a, to: b}]":               "m.yaml:7: an inhibitor leads from a place to a task",
		"arcs: [{from: a, to: p, when: x}]" + withData: "m.yaml:7: a condition belongs on an arc",
	} {
		if got := projects.Complaint(row + section); !strings.HasPrefix(got, want) {
			t.Errorf("%s: got %q, want %q", section, got, want)
		}
	}
}

func TestFindings(t *testing.T) {
	for _, c := range []struct{ section, want string }{
		{"start: [van]\n  " + carried("[van]", "i", "a", "p", "b", "o"), ""},
		{"start: [order]\n  " + carried("[order]", "i", "a"), ""},
		{carried("{order: 2}", "p", "b"), "missing-item: b needs 2 of order at p, and finds 0."},
		{carried("[order]", "a", "p"), "leftover-item: The item order is left over at p."},
		{"start: [van]\n  " + carried("[van]", "i", "a", "p"),
			"resource-not-returned: The item van is not given back: it stays at p."},
		{"start: [van]\n  " + carried("[van]", "i", "a"), "resource-not-returned: " +
			"The resource van is not given back as it was taken: a case starts with 1 and can end with 0."},
		{"inhibitors: [{from: p, to: b}]", "inhibited: b is inhibited by p for good."},
		{"arcs: [{from: p, to: b, when: x}]\ndata: {variables: {x: bool}}",
			"data-gap: With x = false, no task can follow a: b needs x."},
	} {
		r := projects.Judge(t, projects.Open(t, row+c.section))
		got, _, _ := strings.Cut(projects.Messages(r, "flows"), "\n")
		if got != c.want || *r.Verdicts["flows_consistent"] != (c.want == "") {
			t.Errorf("%s: got %q, want %q", c.section, got, c.want)
		}
	}
}

func TestASubprocessMustPassOnWhatItsTaskGives(t *testing.T) {
	withSubprocess := func(path ...string) string {
		file := testkit.Write(t, "inner.yaml", row+carried("[order]", path...))
		return row + "start: [order]\n  " + carried("[order]", "i", "a", "p", "b") +
			fmt.Sprintf("  subprocesses: {a: %q}", file)
	}
	passesOn := projects.Open(t, withSubprocess("i", "a", "p", "b", "o"))
	if got := projects.Messages(projects.Judge(t, passesOn), "flows"); got != "" {
		t.Errorf("got %q", got)
	}

	loses := projects.Open(t, withSubprocess("i", "a"))
	got := projects.Messages(projects.Judge(t, loses), "flows")
	if !strings.HasPrefix(got, "wrong-items: In the subprocess of a") ||
		!strings.HasSuffix(got, "It can end with 0 of order, and its task passes on 1.") {
		t.Errorf("got %q", got)
	}
	for mode, want := range map[model.Mode]constraint.Formula{
		model.Allow: constraint.False,
		model.Hide:  constraint.True,
	} {
		projects.SetMode(loses, mode, "a")
		guard := testkit.Must(loses.Flows.Guard(t.Context(), projects.Family(loses.Process)))
		if guard != want {
			t.Errorf("with a=%v the guard is %v", mode, guard)
		}
	}
}

func TestTrimReadsBack(t *testing.T) {
	const variables = "data: {variables: {x: bool}}\n"
	p := projects.Open(t, row+`start: {van: 2}
  arcs: [{from: i, to: a, carries: {van: 2}, when: x}]
  inhibitors: [{from: p, to: b, carries: [order]}]
`+variables)
	written, w := projects.Trim(t, p, p.Flows)
	for _, want := range []string{"van: resource", "when: x", "{from: p, to: b, carries: {order: 1}}"} {
		if !strings.Contains(written, want) {
			t.Errorf("no %q in\n%s", want, written)
		}
	}
	if !maps.Equal(w.Keep, map[string]bool{"i": true, "a": true, "p": true, "b": true}) {
		t.Errorf("it keeps %v", w.Keep)
	}
	again := projects.Open(t, net+projects.Section("flows", written)+variables)
	if rewritten, _ := projects.Trim(t, again, again.Flows); rewritten != written {
		t.Errorf("first\n%s\nthen\n%s", written, rewritten)
	}
}

func TestItemsOfAnOptionalTaskMoveToTheStepsAroundIt(t *testing.T) {
	p := projects.Open(t, row+carried("[van]", "i", "a", "p"))
	projects.SetMode(p, model.Optional, "a")
	written, w := projects.Trim(t, p, p.Flows)
	if w.Gates["a"] != "a_gate" || w.Exits["a"] != "a_done" {
		t.Errorf("got the gates %v and the exits %v", w.Gates, w.Exits)
	}
	if !strings.Contains(written, "to: a_gate") || !strings.Contains(written, "from: a_done") {
		t.Errorf("got\n%s", written)
	}
}
