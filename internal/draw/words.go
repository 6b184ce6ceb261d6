package draw

import (
	"strings"
	"unicode"
)

const (
	fontSize     = 12
	outerSize    = 11 // of words that stand outside their symbol
	lineHeight   = 1.2
	outerWidth   = 90  // of such words, unless the file says otherwise
	captionWidth = 100 // of those that no editor has wrapped
)

// asciiWidths holds the widths of Helvetica and Arial from the space on, in thousandths of the size.
var asciiWidths = [...]int{
	278, 278, 355, 556, 556, 889, 667, 191, 333, 333, 389, 584, 278, 333, 278, 278,
	556, 556, 556, 556, 556, 556, 556, 556, 556, 556, 278, 278, 584, 584, 584, 556,
	1015, 667, 667, 722, 722, 667, 611, 778, 722, 278, 500, 667, 556, 833, 722, 778,
	667, 778, 722, 667, 611, 722, 667, 944, 667, 667, 611, 278, 278, 278, 469, 556,
	333, 556, 556, 500, 556, 556, 278, 556, 556, 222, 222, 500, 222, 833, 556, 556,
	556, 556, 333, 500, 278, 556, 500, 722, 500, 500, 500, 334, 260, 334, 584,
}

func widthOfRune(r rune, size float64) float64 {
	const (
		usual, capital, square = 556, 700, 1000 // in thousandths of the size
		firstSquare            = 0x2e80         // East Asian scripts, and emoji
	)
	width := usual
	switch {
	case r >= ' ' && int(r-' ') < len(asciiWidths):
		width = asciiWidths[r-' ']
	case unicode.Is(unicode.Mn, r):
		width = 0
	case r >= firstSquare:
		width = square
	case unicode.IsUpper(r):
		width = capital
	}
	return float64(width) * size / square
}

// widthOf returns the width of the longest of some lines.
func widthOf(lines []string, size float64) float64 {
	longest := 0.0
	for _, line := range lines {
		width := 0.0
		for _, r := range line {
			width += widthOfRune(r, size)
		}
		longest = max(longest, width)
	}
	return longest
}

// wrap breaks words into lines of at most some width: after a space or a hyphen, or else anywhere.
func wrap(words string, width, size float64) []string {
	if words == "" {
		return nil
	}
	var lines []string
	for paragraph := range strings.SplitSeq(words, "\n") {
		start, gap := 0, 0 // where the line begins, and where it may last be broken
		used := 0.0
		for at, r := range paragraph {
			used += widthOfRune(r, size)
			for used > width && at > start && r != ' ' {
				if gap <= start {
					gap = at
				}
				lines = append(lines, strings.TrimSpace(paragraph[start:gap]))
				start = gap
				used = widthOf([]string{paragraph[start:at]}, size) + widthOfRune(r, size)
			}
			if r == ' ' || r == '-' {
				gap = at + 1
			}
		}
		lines = append(lines, strings.TrimSpace(paragraph[start:]))
	}
	return lines
}

// abridge keeps at most some lines.
func abridge(lines []string, most int) []string {
	if len(lines) > most {
		lines = lines[:most]
		lines[most-1] += "…"
	}
	return lines
}

// fit returns the lines of some words in a box, at the largest size at which they are whole.
func fit(words string, width, height float64) (lines []string, size float64) {
	const smallest = 8
	unbroken := strings.FieldsFunc(words, func(r rune) bool { return r == ' ' || r == '-' || r == '\n' })
	for size = fontSize; ; size-- {
		lines = wrap(words, width, size)
		most := max(1, int(height/(size*lineHeight)))
		whole := widthOf(unbroken, size) <= width
		if len(lines) <= most && whole || size == smallest {
			return abridge(lines, most), size
		}
	}
}
