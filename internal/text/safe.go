package text

import (
	"bytes"
	"encoding/json"
	"fmt"
	"regexp"
	"strings"
	"unicode"
)

// Safe replaces the characters with which a text could steer a terminal.
func Safe(s string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsControl(r) && r != '\n' || unicode.Is(unicode.Bidi_Control, r) {
			return '\ufffd'
		}
		return r
	}, s)
}

// hidden matches the control characters and marks of direction that encoding/json does not escape.
var hidden = regexp.MustCompile(`[\x{7f}-\x{9f}\x{61c}\x{200e}\x{200f}\x{202a}-\x{202e}\x{2066}-\x{2069}]`)

// JSON returns a value as a line of JSON in which no character can steer a terminal.
func JSON(value any) ([]byte, error) {
	var buf bytes.Buffer
	encoder := json.NewEncoder(&buf)
	encoder.SetEscapeHTML(false)
	err := encoder.Encode(value)
	mayBeHidden := func(r rune) bool { return r > '~' }
	if !bytes.ContainsFunc(buf.Bytes(), mayBeHidden) {
		return buf.Bytes(), err
	}
	escape := func(char []byte) []byte { return fmt.Appendf(nil, `\u%04x`, bytes.Runes(char)[0]) }
	return hidden.ReplaceAllFunc(buf.Bytes(), escape), err
}
