package prompt

import (
	"slices"
	"testing"

	"github.com/whittle-bpm/whittle/internal/testkit"
)

func TestCompletion(t *testing.T) {
	r := &repl{s: start(t, "travel.yaml")}
	testkit.Must(r.s.Decide(t.Context(), "t3=block", "t8=block"))
	for typed, want := range map[string][]string{
		"s":          {"set ", "status", "save "},
		"retract t8": {"retract t8=block"},
		"hide t4":    {"hide t4"},
		"hide t5":    nil, // which is removed
		"why t5":     {"why t5"},
		"set t4=h":   {"set t4=hide"},
		"save t":     nil,
	} {
		if got := r.complete(typed); !slices.Equal(got, want) {
			t.Errorf("%q: got %q, want %q", typed, got, want)
		}
	}
	if got := completeCommand("c"); !slices.Equal(got, []string{"change "}) {
		t.Errorf("in an interview: got %q", got)
	}
}

func TestOnlyTheLastWordIsOffered(t *testing.T) {
	for _, c := range []struct {
		typed string
		lines []string
		want  []string // the head, and then the words
	}{
		{"s", []string{"set ", "status"}, []string{"", "set ", "status"}},
		{"hide t", []string{"hide t1", "hide Take up"}, []string{"hide ", "t1"}},
		{"hide ta", []string{"hide Take up"}, []string{"hide ", "Take up"}},
		{"hide take u", []string{"hide Take up"}, []string{"", "hide Take up"}},
	} {
		head, words := lastWords(c.typed, c.lines)
		if head != c.want[0] || !slices.Equal(words, c.want[1:]) {
			t.Errorf("%q: got %q and %q, want %q", c.typed, head, words, c.want)
		}
	}
}
