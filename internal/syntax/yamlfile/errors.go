package yamlfile

import (
	"bytes"
	"io"
	"regexp"
	"sort"
	"strings"

	"gopkg.in/yaml.v3"
)

// decode returns the first document, and the line of a second one if there is any.
func decode(data []byte) (root *yaml.Node, second int, err error) {
	decoder, next := yaml.NewDecoder(bytes.NewReader(data)), new(yaml.Node)
	root = new(yaml.Node)
	if err := decoder.Decode(root); err != nil {
		return nil, 0, err
	}
	switch err := decoder.Decode(next); {
	case err == io.EOF, err == nil && next.Content[0].Tag == "!!null":
		return root, 0, nil
	default:
		return root, next.Line, err
	}
}

var prefixOfError = regexp.MustCompile(`^yaml: (line \d+: )?`)

func causeOf(err error) string { return prefixOfError.ReplaceAllString(err.Error(), "") }

// faultyLine returns the line with which the text first has some error. The parser itself
// names the start of the enclosing block, or no line at all.
func faultyLine(data []byte, fault error) int {
	var ends []int
	for line := range bytes.Lines(data) {
		ends = append(ends, len(line))
		if n := len(ends); n > 1 {
			ends[n-1] += ends[n-2]
		}
	}
	return 1 + sort.Search(len(ends)-1, func(k int) bool {
		_, _, err := decode(data[:ends[k]])
		return err != nil && err.Error() == fault.Error()
	})
}

var needsQuotes = regexp.MustCompile(`[\[{].*\?\s*[,}\]]|: .*\w: `)

// unseenCause names what an editor may not show, at or just before a faulty line.
func unseenCause(data []byte, line int) string {
	lines := strings.SplitN(string(data), "\n", line+2)
	for _, l := range lines[min(len(lines), max(0, line-2)):min(len(lines), line+1)] {
		switch {
		case strings.HasPrefix(strings.TrimLeft(l, " "), "\t"):
			return "; indent with spaces, not tabs"
		case strings.Contains(l, "\u00a0"):
			return "; there is a no-break space where a plain one belongs"
		case strings.HasPrefix(l, "```"):
			return "; remove the Markdown fence"
		}
	}
	if line <= len(lines) && needsQuotes.MatchString(lines[line-1]) {
		return "; put text that holds ? , : or # in quotes"
	}
	return ""
}
