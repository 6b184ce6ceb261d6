package roles_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/whittle-bpm/whittle/internal/model"
	"github.com/whittle-bpm/whittle/internal/testkit"
	"github.com/whittle-bpm/whittle/internal/testkit/projects"
)

// row is two tasks in a row. Its section on roles begins on line 6.
var row = testkit.Net("a: i > p; b: p > o") + "roles:\n  "

func TestComplaints(t *testing.T) {
	for section, want := range map[string]string{
		"actors: {x: clerk}\n  tasks: {a: [clerc]}":         `m.yaml:7: unknown role "clerc"`,
		"tasks: {a: [clerk ->]}":                            `m.yaml:6: expected a role, or a change`,
		"tasks: {a: [x -> y -> z]}":                         `m.yaml:6: expected a role, or a change`,
		"tasks: {a: [x" + strings.Repeat(" + x", 50) + "]}": "m.yaml:6: a task can have at most 50 actors at once",
	} {
		if got := projects.Complaint(row + section); !strings.HasPrefix(got, want) {
			t.Errorf("%s: got %q, want %q", section, got, want)
		}
	}
}

func TestStaffing(t *testing.T) {
	for _, c := range []struct{ name, section, want string }{
		{"any spelling", "actors: {x: Clerk}\n  tasks: {a: [clerk]}", ""},
		{"a senior stands in, over two levels",
			"actors: {x: head}\n  hierarchy: {head: [lead], lead: [clerk]}\n  tasks: {a: [clerk]}", ""},
		{"a role that a task further down the file makes",
			"actors: {x: clerk}\n  tasks: {b: [author], a: [clerk -> author]}", ""},
		{"two of a kind", "actors: {x: {roles: [clerk], count: 2}}\n  tasks: {a: [clerk + clerk]}", ""},
		{"a junior does not stand in", "actors: {x: clerk}\n  hierarchy: {lead: [clerk]}\n  tasks: {b: [lead]}",
			"no-actor: Nobody can perform b, which needs lead."},
		{"one actor plays one part", "actors: {x: [clerk, lead]}\n  tasks: {b: [clerk + lead]}",
			"no-actor: Nobody can perform b, which needs clerk + lead."},
		{"a role is lost", "actors: {x: clerk}\n  tasks: {a: [clerk -> author], b: [clerk]}",
			"no-actor: With 1 actor as author, nobody is left to perform b, which needs clerk."},
	} {
		r := projects.Judge(t, projects.Open(t, row+c.section))
		got, _, _ := strings.Cut(projects.Messages(r, "roles"), "\n")
		if got != c.want || *r.Verdicts["roles_consistent"] != (c.want == "") {
			t.Errorf("%s: got %q, want %q", c.name, got, c.want)
		}
	}
}

func TestAHiddenTaskNeedsNobody(t *testing.T) {
	p := projects.Open(t, row+"roles: [lead]\n  tasks: {b: [lead]}")
	projects.SetMode(p, model.Hide, "b")
	if r := projects.Judge(t, p); projects.Verdict(r, "roles_sound") != "yes" {
		t.Errorf("got %v", r.Findings)
	}
}

func TestARunNamesWhoDidWhat(t *testing.T) {
	r := projects.Judge(t, projects.Open(t, testkit.Net("a: i > p; b: p > q; c: q > o")+`roles:
  actors: {desk: {roles: [clerk], count: 2}}
  tasks: {a: [clerk -> author], b: [author + clerk -> judge], c: [clerk]}
`))
	want := []string{"a (desk 1 as clerk -> author)", "b (desk 1 as author and desk 2 as clerk -> judge)"}
	if len(r.Findings) == 0 || !slices.Equal(r.Findings[0].Steps, want) {
		t.Errorf("got %v, want the steps %q", r.Findings, want)
	}
}

func TestTrimLeavesOutHiddenTasksAndReadsBack(t *testing.T) {
	p := projects.Open(t, row+`actors: {x: lead, desk: {roles: [clerk], count: 2}}
  roles: [auditor, notary]
  hierarchy: {lead: [clerk]}
  tasks: {a: [clerk -> author + lead, auditor], b: [notary]}`)
	projects.SetMode(p, model.Hide, "b")
	written, _ := projects.Trim(t, p, p.Roles)
	if strings.Contains(written, "notary") || !strings.Contains(written, "clerk -> author + lead") {
		t.Errorf("got\n%s", written)
	}
	again := projects.Open(t, testkit.Net("a: i > p; b: p > o")+projects.Section("roles", written))
	projects.SetMode(again, model.Hide, "b")
	if rewritten, _ := projects.Trim(t, again, again.Roles); rewritten != written {
		t.Errorf("first\n%s\nthen\n%s", written, rewritten)
	}
}

func TestTheDiagramHasAPlaceForEachSpreadOfRoles(t *testing.T) {
	p := projects.Open(t, row+"actors: {x: {roles: [clerk], count: 2}}\n  tasks: {a: [clerk -> author]}")
	diagram := testkit.Must(p.Roles.Diagram(t.Context(), p.Process))
	var got []string
	for _, v := range testkit.Of(diagram, model.Place) {
		got = append(got, diagram.Nodes[v].Label)
	}
	want := []string{"2 actors as clerk", "1 actor as clerk and 1 actor as author", "2 actors as author"}
	if !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}
