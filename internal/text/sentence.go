package text

import (
	"fmt"
	"strings"
	"unicode"
	"unicode/utf8"
)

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

// Abridge shortens a text for a message.
func Abridge(s string) string {
	const longest = 120
	if runes := []rune(s); len(runes) > longest {
		return string(runes[:longest]) + "..."
	}
	return s
}

// Sentence returns words with a capital and a full stop.
func Sentence(words string) string {
	if words == "" {
		return ""
	}
	first, size := utf8.DecodeRuneInString(words)
	if last, _ := utf8.DecodeLastRuneInString(words); !strings.ContainsRune(".!?", last) {
		words += "."
	}
	return string(unicode.ToUpper(first)) + words[size:]
}
