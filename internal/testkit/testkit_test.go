package testkit_test

import (
	"slices"
	"testing"

	"github.com/whittle-bpm/whittle/internal/model"
	"github.com/whittle-bpm/whittle/internal/testkit"
	"github.com/whittle-bpm/whittle/internal/testkit/projects"
)

func net(t *testing.T, tasks string) *model.Process {
	p := projects.Open(t, testkit.Net(tasks)).Process
	for v := range p.Nodes {
		p.Nodes[v].Label = p.Nodes[v].ID
	}
	return p
}

func TestPlainJudgesOnNets(t *testing.T) {
	for _, c := range []struct {
		name, tasks                   string
		wellFormed, freeChoice, sound bool
	}{
		{"parallel branches", "fork: i > p q; a: p > r; join: r q > o", true, true, true},
		{"a loop", "a: i > p; again: p > p; b: p > o", true, true, true},
		{"a shared input", "fork: i > p q; a: p > r; b: p q > o; join: r q > o", true, false, true},
		{"a deadlock", "a: i > p; b: i > q; join: p q > o", true, true, false},
		{"a token too many", "fork: i > p q; a: p > o; b: q > o", true, true, false},
		{"tokens without end", "a: i > p; again: p > p q; b: p > o; c: q > o", true, true, false},
		{"a dead task", "a: i > p; b: i > q; c: p > o; d: q > o; dead: p q > o", true, false, false},
		{"no way out", "a: i > o; b: i > p; again: p > p", false, true, false},
	} {
		p := net(t, c.tasks)
		got := [3]bool{testkit.WellFormed(p), testkit.FreeChoice(p), testkit.Sound(p, false)}
		if got != [3]bool{c.wellFormed, c.freeChoice, c.sound} {
			t.Errorf("%s: well formed, free-choice and sound are %v", c.name, got)
		}
	}
}

func TestAnEPCBlockIsSoundIfItsJoinMatchesOrIsAnOR(t *testing.T) {
	kinds := []model.Kind{model.XOR, model.AND, model.OR}
	for _, splitKind := range kinds {
		for _, joinKind := range kinds {
			b := &testkit.Builder{Process: &model.Process{Notation: model.EPC}}
			split, join := b.Add(splitKind), b.Add(joinKind)
			b.Chain(b.Add(model.Event), split, b.Add(model.Task), join, b.Add(model.Event))
			b.Chain(split, b.Add(model.Task), join)
			want := joinKind == splitKind || joinKind == model.OR
			if testkit.Sound(b.Process, false) != want {
				t.Errorf("%v into %v: sound should be %v", splitKind, joinKind, want)
			}
		}
	}
}

func TestSameRunsFindsTheShortestDifference(t *testing.T) {
	const effort = 100
	row := testkit.RunsOf(net(t, "a: i > p; b: p > o"))
	for tasks, want := range map[string][]string{
		"b: q > o; a: i > q":           nil,
		"a: i > p; b: p > o; c: p > o": {"a", "c"},
		"a: i > p; b: p > q; c: q > o": {"a", "b", "the end"},
	} {
		got, complete := testkit.SameRuns(row, testkit.RunsOf(net(t, tasks)), effort)
		if !complete || !slices.Equal(got, want) {
			t.Errorf("%s: got %q, want %q", tasks, got, want)
		}
	}
}

func TestVariantsOfAChoice(t *testing.T) {
	p := net(t, "a: i > o; b: i > o")
	settings := func(v int) []testkit.Setting { return testkit.Settings(p, v) }
	const want = 3*3 - 1 // each task is allowed, hidden or blocked, but not both are blocked
	if got := len(testkit.Variants(p, testkit.Points(p), settings)); got != want {
		t.Errorf("got %d variants, want %d", got, want)
	}
}
