package prompt

import (
	"strings"
	"testing"

	"github.com/whittle-bpm/whittle/internal/session"
	"github.com/whittle-bpm/whittle/internal/testkit"
)

func TestCommands(t *testing.T) {
	blank := start(t, "travel.yaml")
	for _, c := range []struct{ script, decisions, says string }{
		{"block t3", "t3=block", "4,644 variants left"},
		{"\ufeff# a comment\n\n  BLOCK\tt3  ", "t3=block", "Prepare form (assistant)"},
		{"remove t3 t8", "t3=block, t8=block", "164 variants left"},
		{"hide 'Request change'", "Request change=hide", "variants left"},
		{"t3=hide\nset t4 hide", "t3=hide, t4=hide", "variants left"},
		{"block t3 t8\nundo", "t3=block", "Took back t8=block."},
		{"block t3 t8\nretract 1", "t8=block", "Took back t3=block."},
		{"block t3\nexit\nblock t8", "t3=block", "4,644 variants left"},
		{"block t3 t8\nexplain t5", "t3=block, t8=block", "is removed because of t3=block and t8=block."},
		{"block t3\nstatus", "t3=block", "  1. t3=block"},
		{"block t3\nsave 'my site.yaml'", "t3=block", "Saved 1 decision to my site.yaml."},
		{"certificate", "", "Method: free-choice theorem."},
		{"?", "", "retract NAME"},
	} {
		s := blank.Fork()
		term, out := piped(c.script)
		failures := testkit.Must(REPL(t.Context(), term, s, ignore))
		decisions := strings.Join(s.Decisions(), ", ")
		if failures != nil || decisions != c.decisions || !strings.Contains(out.String(), c.says) {
			t.Errorf("%q: decided %q, want %q and the words %q:\n%s", c.script, decisions, c.decisions, c.says, out)
		}
	}
}

func TestALineThatFailsChangesNothing(t *testing.T) {
	blank := start(t, "travel.yaml")
	for line, want := range map[string]string{
		"blok t3":      `line 2: unknown command "blok"; did you mean "block"?`,
		"block":        "line 2: usage: block NAME",
		"write --tidy": "line 2: usage: write FILE",
		"undo t1":      "line 2: usage: undo",
		"block t99":    `line 2: nothing in the model is called "t99"`,
		"retract t9":   `line 2: no decision is about "t9"`,
		"block t2":     "t2=block  refused",
	} {
		var saved []string
		save := func(s *session.Session) error {
			saved = append(saved, strings.Join(s.Decisions(), " "))
			return nil
		}
		term, out := piped("block t1\n" + line + "\nhide t9")
		failures := testkit.Must(REPL(t.Context(), term, blank.Fork(), save))
		if len(failures) != 1 || !strings.Contains(out.String(), want) {
			t.Errorf("%q: want one failure, %s, but got\n%s", line, want, out)
		}
		if strings.Join(saved, "; ") != "t1=block; t1=block t9=hide" {
			t.Errorf("%q: saved %q", line, saved)
		}
	}
}

func TestUnquote(t *testing.T) {
	for given, want := range map[string]string{
		``: ``, `"`: `"`, `""`: ``, `"a b"`: `a b`, `'a "b"'`: `a "b"`, `"a"->"b"`: `"a"->"b"`, `"a'`: `"a'`,
	} {
		if got := unquote(given); got != want {
			t.Errorf("%s: got %s, want %s", given, got, want)
		}
	}
}
