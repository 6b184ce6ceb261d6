package text

import (
	"bytes"
	"encoding/json"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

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
	key := Key(s)
	value = IsTick(key) || slices.Contains(yes, key)
	return value, value || slices.Contains(no, key)
}

// The words for yes and no in the main European languages, with those of their spreadsheets.
var (
	yes = strings.Fields("true yes y 1 on ja wahr waar oui vrai sí si sì sim verdadero verdadeiro vero tak prawda ano kyllä igen da да ναι")
	no  = strings.Fields("false no n 0 off nein falsch nee onwaar non faux não nao falso nie fałsz ne nej nei ei nem nu нет όχι")
)

// IsTick reports whether a cell holds only a mark that says yes.
func IsTick(s string) bool { return slices.Contains([]string{"x", "✓", "✔", "☑", "✅"}, Key(s)) }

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
	first, isAnswer := Bool(a)
	second, isOther := Bool(b)
	return isAnswer && isOther && first != second
}

// IsSlip reports whether a name is so near a candidate that it must be a slip of the pen.
func IsSlip(name string, candidates []string) bool {
	wanted := []rune(Key(name))
	most := min(2, len(wanted)/4)
	return slices.ContainsFunc(candidates, func(candidate string) bool {
		other := []rune(Key(candidate))
		return max(len(other)-len(wanted), len(wanted)-len(other)) <= 2 && distance(wanted, other) <= max(1, most)
	})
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

var hidden = regexp.MustCompile(`[\x{7f}-\x{9f}\x{61c}\x{200e}\x{200f}\x{202a}-\x{202e}\x{2066}-\x{2069}]`)

// JSON returns a value as a line of JSON in which no character can steer a terminal.
func JSON(value any) ([]byte, error) {
	var buf bytes.Buffer
	encoder := json.NewEncoder(&buf)
	encoder.SetEscapeHTML(false)
	err := encoder.Encode(value)
	if !bytes.ContainsFunc(buf.Bytes(), func(r rune) bool { return r >= 0x7f }) {
		return buf.Bytes(), err
	}
	escape := func(char []byte) []byte { return fmt.Appendf(nil, `\u%04x`, bytes.Runes(char)[0]) }
	return hidden.ReplaceAllFunc(buf.Bytes(), escape), err
}

// Sentence returns words with a capital and a full stop.
func Sentence(words string) string {
	first, size := utf8.DecodeRuneInString(words)
	if last, _ := utf8.DecodeLastRuneInString(words); !strings.ContainsRune(".!?", last) {
		words += "."
	}
	return string(unicode.ToUpper(first)) + words[size:]
}
