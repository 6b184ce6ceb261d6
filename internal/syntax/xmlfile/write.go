package xmlfile

import (
	"encoding/xml"
	"math"
	"slices"
	"strconv"
	"strings"
)

// Declaration begins every file that is written.
const Declaration = `<?xml version="1.0" encoding="UTF-8"?>` + "\n"

// Namespace is that of Whittle's own marks in other tools' formats.
const Namespace = "https://github.com/whittle-bpm/whittle"

// Escape returns text that stays text, in content or in an attribute.
func Escape(s string) string {
	if isPlain(s) {
		return s
	}
	var b strings.Builder
	xml.EscapeText(&b, []byte(s)) // a Builder cannot fail
	return b.String()
}

// isPlain reports whether text is printable ASCII that means nothing to XML.
func isPlain(s string) bool {
	for _, c := range []byte(s) {
		isMarkup := c == '"' || c == '&' || c == '\'' || c == '<' || c == '>'
		if c < ' ' || c > '~' || isMarkup {
			return false
		}
	}
	return true
}

var quotes = strings.NewReplacer("&#39;", "'", "&#34;", `"`)

// EscapeContent is [Escape] for content alone, where quotes can stay readable.
func EscapeContent(s string) string { return quotes.Replace(Escape(s)) }

// Tag returns an element. attrs alternates names and values, and an empty value
// leaves its attribute out. content is XML already.
func Tag(name, content string, attrs ...string) string {
	const usualSize = 256 // so much fits on the stack
	tag := make([]byte, 0, usualSize)
	add := func(parts ...string) {
		for _, part := range parts {
			tag = append(tag, part...)
		}
	}
	add("<", name)
	for i := 0; i < len(attrs); i += 2 {
		if attrs[i+1] != "" {
			add(" ", attrs[i], `="`, Escape(attrs[i+1]), `"`)
		}
	}
	if content == "" {
		return string(tag) + "/>"
	}
	return string(tag) + ">" + content + "</" + name + ">"
}

// Lines returns elements as indented content for [Tag].
func Lines(elements ...string) string {
	elements = slices.DeleteFunc(elements, func(e string) bool { return e == "" })
	body := strings.Join(elements, "\n")
	if body == "" {
		return ""
	}
	return "\n  " + strings.ReplaceAll(body, "\n", "\n  ") + "\n"
}

// stepsPerUnit is how finely coordinates are written.
const stepsPerUnit = 100

// Number formats a coordinate.
func Number(x float64) string {
	if whole := int(x); float64(whole) == x {
		return strconv.Itoa(whole)
	}
	return strconv.FormatFloat(math.Round(x*stepsPerUnit)/stepsPerUnit, 'f', -1, 64)
}
