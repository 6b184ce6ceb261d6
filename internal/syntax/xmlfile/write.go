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
	mayNeedEscape := func(r rune) bool { return r < ' ' || r > '~' || strings.ContainsRune(`"&'<>`, r) }
	if !strings.ContainsFunc(s, mayNeedEscape) {
		return s
	}
	var b strings.Builder
	xml.EscapeText(&b, []byte(s)) // a Builder cannot fail
	return b.String()
}

var quotes = strings.NewReplacer("&#39;", "'", "&#34;", `"`)

// EscapeContent is [Escape] for content alone, where quotes can stay readable.
func EscapeContent(s string) string { return quotes.Replace(Escape(s)) }

// Tag returns an element. attrs alternates names and values, and an empty value
// leaves its attribute out. content is XML already.
func Tag(name, content string, attrs ...string) string {
	const usualParts = 32 // so many fit on the stack
	parts := make([]string, 0, usualParts)
	parts = append(parts, "<", name)
	for i := 0; i < len(attrs); i += 2 {
		if attrs[i+1] != "" {
			parts = append(parts, " ", attrs[i], `="`, Escape(attrs[i+1]), `"`)
		}
	}
	if content == "" {
		return strings.Join(append(parts, "/>"), "")
	}
	return strings.Join(append(parts, ">", content, "</", name, ">"), "")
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
