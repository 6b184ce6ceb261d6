package text

import (
	"fmt"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"
)

// ID returns a name without stray space, in one Unicode form.
func ID(s string) string { return norm.NFC.String(strings.TrimFunc(s, blank)) }

func blank(r rune) bool { return unicode.IsSpace(r) || r == '\u200b' || r == '\ufeff' }

// Label returns a label on one line. Some tools write a line break as \n.
func Label(s string) string {
	if s = ID(s); !strings.Contains(s, "  ") && !strings.ContainsFunc(s, func(r rune) bool { return r == '\\' || r != ' ' && blank(r) }) {
		return s
	}
	return strings.Join(strings.FieldsFunc(strings.ReplaceAll(s, `\n`, " "), blank), " ")
}

// Key returns the form in which two spellings of a name are equal.
func Key(s string) string { return strings.ToLower(Label(s)) }

// Safe replaces the characters with which a text could steer a terminal.
func Safe(s string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsControl(r) && r != '\n' || unicode.Is(unicode.Bidi_Control, r) {
			return '\ufffd'
		}
		return r
	}, s)
}

// Bool reads a truth value as people and spreadsheets write it.
func Bool(s string) (value, ok bool) {
	switch Key(s) {
	case "true", "yes", "y", "1", "x", "on", "wahr", "vrai":
		return true, true
	case "false", "no", "n", "0", "off", "falsch", "faux":
		return false, true
	}
	return false, false
}

// List joins words as in a sentence: "a, b and c". It names the first few of many.
func List(words []string, conjunction string) string {
	const most = 8
	switch n := len(words); {
	case n <= 1:
		return strings.Join(words, "")
	case n > most+1:
		return fmt.Sprintf("%s %s %d more", strings.Join(words[:most], ", "), conjunction, n-most)
	default:
		return strings.Join(words[:n-1], ", ") + " " + conjunction + " " + words[n-1]
	}
}

// Count returns "1 task" or "3 tasks".
func Count(n int, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	if strings.HasSuffix(noun, "s") {
		noun += "e"
	}
	return fmt.Sprintf("%d %ss", n, noun)
}

// Nearest returns the candidate that a name most likely meant, or "" if none is near.
func Nearest(name string, candidates []string) string {
	const longest = 200
	key := func(s string) []rune {
		runes := []rune(Key(s))
		return runes[:min(len(runes), longest)]
	}
	wanted := key(name)
	best, least := "", 2*max(1, (len(wanted)+1)/3)+2 // one edit in three letters
	for _, candidate := range candidates {
		other := key(candidate)
		d := 2 * distance(wanted, other)
		if len(wanted) > 2 && strings.Contains(string(other), string(wanted)) {
			d = min(d, 3)
		}
		if d < least && d < 2*max(len(wanted), len(other)) && candidate != "" && !opposite(string(wanted), string(other)) {
			best, least = candidate, d
		}
	}
	return best
}

// opposite reports whether two near words are a yes and a no.
func opposite(a, b string) bool {
	no := func(word string) bool { return word == "no" || word == "n" || word == "off" }
	yes := func(word string) bool { return word == "on" || word == "yes" || word == "y" }
	return no(a) && yes(b) || yes(a) && no(b)
}

// Hint returns `; did you mean "x"?`, or "" if no candidate is near.
func Hint(name string, candidates []string) string {
	if best := Nearest(name, candidates); best != "" {
		return fmt.Sprintf("; did you mean %q?", best)
	}
	return ""
}

// distance counts the edits between two words, with a swap of neighbours as one.
func distance(a, b []rune) int {
	older, old, row := make([]int, len(b)+1), make([]int, len(b)+1), make([]int, len(b)+1)
	for j := range row {
		row[j] = j
	}
	for i := range a {
		older, old, row = old, row, older
		row[0] = i + 1
		for j := range b {
			change := 1
			if a[i] == b[j] {
				change = 0
			}
			row[j+1] = min(old[j+1]+1, row[j]+1, old[j]+change)
			if i > 0 && j > 0 && a[i] == b[j-1] && a[i-1] == b[j] {
				row[j+1] = min(row[j+1], older[j-1]+1)
			}
		}
	}
	return row[len(b)]
}

// Abridge shortens a text for a message.
func Abridge(s string) string {
	if runes := []rune(s); len(runes) > 120 {
		return string(runes[:120]) + "..."
	}
	return s
}
