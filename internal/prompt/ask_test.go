package prompt

import (
	"errors"
	"slices"
	"strings"
	"testing"

	"github.com/whittle-bpm/whittle/internal/session"
	"github.com/whittle-bpm/whittle/internal/testkit"
)

func interview(s *session.Session, script string) (*Interview, *strings.Builder) {
	term, out := piped(script)
	return &Interview{Terminal: term, Session: s.Fork(), Changed: ignore}, out
}

// yeses returns the facts that the user has said yes to, sorted.
func yeses(s *session.Session) string {
	var facts []string
	for _, decision := range s.Decisions() {
		if fact, isYes := strings.CutSuffix(decision, "=true"); isYes {
			facts = append(facts, fact)
		}
	}
	slices.Sort(facts)
	return strings.Join(facts, " ")
}

// The first questions are about the kind of site, what it buys, and approval.
func TestWaysToAnswer(t *testing.T) {
	blank := start(t, "purchasing.yaml")
	for _, c := range []struct{ script, yeses, says string }{
		{"2", "private", "removes   Run public tender"},
		{"\n", "private", "5 questions left"},
		{"private", "private", "so        no to 'By public tender'"},
		{"a PUBLIC body", "public", "skipped   Which requisitions"},
		{"2\nall", "buys_goods buys_services private", "(choose one or more)"},
		{"2\n2, 1", "buys_goods buys_services private", "4 questions left"},
		{"2\n1\nnone", "buys_goods never_approve private", "> none"}, // an option is called that
		{"2\nno", "private", "refused   no to 'Services' is not possible together with no to 'Goods'."},
		{"3", "", `not taken "3" is not one of the options 1 to 2`},
		{"?", "", "This question has no guidelines."},
		{"2\n1\n?", "buys_goods private", "Without any approval"},
		{"help", "", "change N"},
		{"save", "", "name a file"},
		{"save a.yaml", "", "Saved to a.yaml."},
		{"quit\n2", "", "> quit"},
		{"back", "", "there is no such answer"},
		{"2\nchange 2", "private", "there is no such answer"},
		{"2\n1\nanswers", "buys_goods private", "  2. What does it buy?  Goods"},
		{"2\n1\nback\n2", "buys_services private", "keeps     Confirm service"},
		{"2\n1\nback\nback\n1", "buys_goods public", "Run public tender"},
		{"2\n1\n2\nchange kind\n1", "buys_goods public", "which no longer fits"},
	} {
		a, out := interview(blank, c.script)
		complete := testkit.Must(a.Run(t.Context()))
		got := yeses(a.Session)
		if complete || got != c.yeses || !strings.Contains(out.String(), c.says) {
			t.Errorf("%q: yes to %q, want %q and the words %q:\n%s", c.script, got, c.yeses, c.says, out)
		}
	}
}

func TestEmptyLinesAndFinishTakeTheSameDefaults(t *testing.T) {
	blank := start(t, "purchasing.yaml")
	var removed [][]string
	for _, script := range []string{strings.Repeat("\n", 6), "\nfinish"} {
		a, out := interview(blank, script)
		if !testkit.Must(a.Run(t.Context())) {
			t.Fatalf("%q leaves questions:\n%s", script, out)
		}
		removed = append(removed, testkit.Must(a.Session.State(t.Context())).Removed)
	}
	if len(removed[0]) == 0 || !slices.Equal(removed[0], removed[1]) {
		t.Errorf("they remove %q", removed)
	}
}

func TestAScriptThatKeepsFailingIsGivenUp(t *testing.T) {
	blank := start(t, "purchasing.yaml")
	nearly := strings.Repeat("what\n", maxFailures-1)
	a, _ := interview(blank, nearly+"2\n"+nearly)
	if _, err := a.Run(t.Context()); err != nil {
		t.Errorf("an answer did not start the count again: %v", err)
	}
	a, _ = interview(blank, nearly+"what")
	_, err := a.Run(t.Context())
	if err == nil || !strings.Contains(err.Error(), "20 lines in a row") {
		t.Errorf("got %v", err)
	}
}

func TestAFailureToSaveIsShown(t *testing.T) {
	a, out := interview(start(t, "purchasing.yaml"), "2")
	a.Changed = func(*session.Session) error { return errors.New("the disk is full") }
	testkit.Must(a.Run(t.Context()))
	if !strings.Contains(out.String(), "the disk is full") {
		t.Errorf("got\n%s", out)
	}
}
