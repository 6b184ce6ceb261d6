// Package xmlfile reads XML as real tools write it, with line numbers, and edits
// it in place, so that what is not touched keeps its bytes.
package xmlfile

import (
	"bytes"
	"encoding/xml"
	"errors"
	"html"
	"io"
	"iter"
	"regexp"
	"strconv"
	"strings"

	"github.com/whittle-bpm/whittle/internal/text"
)

const (
	maxDepth    = 500
	maxElements = 2_000_000
)

// A Document is a parsed file.
type Document struct {
	*text.File
	Root    *Element
	repairs []splice // what makes the file well formed
}

// An Element is an XML element. Its methods accept nil, which has nothing.
type Element struct {
	Name, Prefix string
	Attrs        []xml.Attr // Name.Space holds the prefix
	Parent       *Element
	Line         int

	text        string
	first, next *Element

	start, inner, closing, end int32 // offsets: <a>  content  </a>
}

// source feeds the decoder, and keeps comments from it: many hold "--", which XML
// forbids, and some are most of their file.
type source struct {
	doc     *Document
	data    []byte
	at      int
	tag     int // where the latest markup began
	literal int // the end of the CDATA section being read
}

func (s *source) Read([]byte) (int, error) { return 0, errors.ErrUnsupported }

func (s *source) ReadByte() (byte, error) {
	if s.at < len(s.data) && s.data[s.at] == '<' && s.at >= s.literal {
		for s.skipAside() {
		}
		if s.tag = s.at; bytes.HasPrefix(s.data[s.at:], []byte("<![CDATA[")) {
			s.literal = s.at + max(0, bytes.Index(s.data[s.at:], []byte("]]>")))
		}
	}
	if s.at == len(s.data) {
		return 0, io.EOF
	}
	s.at++
	return s.data[s.at-1], nil
}

// skipAside passes over a comment or an XML declaration.
func (s *source) skipAside() bool {
	rest := s.data[s.at:]
	if len(rest) < 6 || rest[0] != '<' || rest[1] != '!' && rest[1] != '?' {
		return false
	}
	if string(rest[:5]) == "<?xml" && rest[5] <= ' ' {
		n := bytes.Index(rest, []byte("?>"))
		if n >= 0 {
			s.doc.repairs = append(s.doc.repairs, splice{s.at, s.at + n + 2, ""})
			s.at += n + 2
		}
		return n >= 0
	}
	body, _, closed := bytes.Cut(rest[4:], []byte("-->"))
	if string(rest[:4]) != "<!--" || !closed {
		return false
	}
	if bytes.Contains(rest[4:5+len(body)], []byte("--")) {
		s.doc.repairs = append(s.doc.repairs, splice{s.at + 4, s.at + 4 + len(body), strings.ReplaceAll(string(body), "-", "- ")})
	}
	s.at += len(body) + 7
	return true
}

// skipBlank passes over the space and comments up to the next tag, if that is all there is.
func (s *source) skipBlank() {
	for at := s.at; at < len(s.data); at++ {
		if s.data[at] == '<' {
			if s.at = at; !s.skipAside() {
				return
			}
			at = s.at - 1
		} else if c := s.data[at]; c > ' ' {
			return
		} else if c != ' ' && c != '\n' && c != '\t' && c != '\r' { // XML forbids it
			s.doc.repairs = append(s.doc.repairs, splice{at, at + 1, ""})
		}
	}
}

// Parse reads an XML file.
func Parse(f *text.File) (*Document, error) {
	doc := &Document{File: f}
	src := &source{doc: doc, data: f.Data}
	decoder := xml.NewDecoder(src)
	line, counted := 1, 0
	lineAt := func(offset int) int {
		line, counted = line+bytes.Count(f.Data[counted:max(offset, counted)], []byte("\n")), max(offset, counted)
		return line
	}
	fail := func(format string, args ...any) (*Document, error) {
		return nil, f.At(lineAt(src.at-1)).Errorf(format, args...)
	}
	var open, previous *Element
	var room []Element
	var content [][]byte // by depth
	depth, elements, betweenTags := 0, 0, true
	for {
		if betweenTags {
			src.skipBlank()
		}
		token, err := decoder.RawToken()
		if syntax, ok := errors.AsType[*xml.SyntaxError](err); ok {
			return fail("malformed XML: %s", syntax.Msg)
		} else if err == io.EOF {
			break
		} else if err != nil {
			return fail("malformed XML: %v", err)
		}
		switch t := token.(type) {
		case xml.StartElement:
			if depth++; depth > maxDepth {
				return fail("elements are nested more than %d deep, which is the limit", maxDepth)
			}
			if elements++; elements > maxElements {
				return fail("the file has more than %d elements, which is the limit", maxElements)
			}
			if len(room) == 0 {
				room = make([]Element, min(256, 8+len(f.Data)/512))
			}
			e := &room[0]
			*e = Element{Name: t.Name.Local, Prefix: t.Name.Space, Attrs: t.Attr, Parent: open,
				Line: lineAt(src.tag), start: int32(src.tag), inner: int32(src.at)}
			switch {
			case open == nil && doc.Root != nil:
				return fail("malformed XML: <%s> comes after the end of <%s>", e.Name, doc.Root.Name)
			case open == nil:
				doc.Root = e
			case previous == nil:
				open.first = e
			default:
				previous.next = e
			}
			room, open, previous, betweenTags = room[1:], e, nil, f.Data[src.at-2] != '/'
			if len(content) <= depth {
				content = append(content, nil, nil)
			}
			content[depth] = content[depth][:0]
		case xml.EndElement:
			if open == nil {
				return fail("malformed XML: </%s> closes nothing", t.Name.Local)
			}
			if open.Name != t.Name.Local || open.Prefix != t.Name.Space {
				return fail("malformed XML: </%s> closes <%s> of line %d", t.Name.Local, open.Name, open.Line)
			}
			open.text, open.closing, open.end = string(content[depth]), int32(src.tag), int32(src.at)
			open, previous, betweenTags = open.Parent, open, true
			depth--
		case xml.CharData:
			if betweenTags = false; open != nil {
				content[depth] = append(content[depth], t...)
			}
		case xml.Directive:
			if bytes.Contains(t, []byte("<!ENTITY")) {
				return fail("the file defines entities, which are not expanded; save it without its DOCTYPE")
			}
		}
	}
	if open != nil {
		return fail("malformed XML: the file ends inside <%s> of line %d", open.Name, open.Line)
	}
	if doc.Root == nil {
		return fail("the file has no XML element")
	}
	return doc, nil
}

// Errorf returns an error at an element's line.
func (d *Document) Errorf(e *Element, format string, args ...any) error {
	return d.At(e.Line).Errorf(format, args...)
}

// Lookup returns an attribute by its local name, without stray space.
func (e *Element) Lookup(name string) (string, bool) {
	if e == nil {
		return "", false
	}
	for _, a := range e.Attrs {
		if a.Name.Local == name && a.Name.Space == "" {
			return text.ID(a.Value), true
		}
	}
	return "", false
}

// Attr returns an attribute, or "".
func (e *Element) Attr(name string) string {
	value, _ := e.Lookup(name)
	return value
}

// Is reports whether an attribute is true.
func (e *Element) Is(name string) bool {
	value, _ := text.Bool(e.Attr(name))
	return value
}

// Number returns a coordinate, or 0 if there is none that makes sense.
func (e *Element) Number(name string) float64 {
	if value := e.Attr(name); value != "" {
		if x, err := strconv.ParseFloat(value, 64); err == nil && x > -1e7 && x < 1e7 {
			return x
		}
	}
	return 0
}

// Text returns the element's own text, without space around it.
func (e *Element) Text() string {
	if e == nil {
		return ""
	}
	return text.ID(e.text)
}

// Children yields the children with a name, or all of them for "".
func (e *Element) Children(name string) iter.Seq[*Element] {
	return func(yield func(*Element) bool) {
		if e == nil {
			return
		}
		for c := e.first; c != nil; c = c.next {
			if (name == "" || c.Name == name) && !yield(c) {
				return
			}
		}
	}
}

// Child follows a path of names, taking the first child of each.
func (e *Element) Child(path ...string) *Element {
	for _, name := range path {
		if e == nil {
			break
		}
		for e = e.first; e != nil && e.Name != name; {
			e = e.next
		}
	}
	return e
}

// Walk visits the element and all below it.
func (e *Element) Walk(visit func(*Element)) {
	visit(e)
	for c := e.first; c != nil; c = c.next {
		c.Walk(visit)
	}
}

// Namespace returns the URI that a prefix has at the element.
func (e *Element) Namespace(prefix string) string {
	for ; e != nil; e = e.Parent {
		for _, a := range e.Attrs {
			if prefix == "" && a.Name == (xml.Name{Local: "xmlns"}) || a.Name == (xml.Name{Space: "xmlns", Local: prefix}) {
				return a.Value
			}
		}
	}
	return ""
}

// Qualify returns a name with the element's prefix.
func (e *Element) Qualify(name string) string {
	if e.Prefix == "" {
		return name
	}
	return e.Prefix + ":" + name
}

var comment = regexp.MustCompile(`(?s)<!--.*?-->|<!\[CDATA\[|\]\]>`)

// Source returns an element's text with the line breaks of its comments kept, and
// the line on which that starts, so that a place in the text can be found.
func (d *Document) Source(e *Element) (content string, line int) {
	if e.inner == e.end {
		return "", e.Line
	}
	content = comment.ReplaceAllStringFunc(string(d.Data[e.inner:e.closing]), func(c string) string {
		return strings.Repeat("\n", strings.Count(c, "\n"))
	})
	return html.UnescapeString(content), e.Line + bytes.Count(d.Data[e.start:e.inner], []byte("\n"))
}

// Outer returns an element as it is written.
func (d *Document) Outer(e *Element) string { return string(d.Data[e.start:e.end]) }

// Inner returns the content of an element as it is written.
func (d *Document) Inner(e *Element) string {
	if e.inner == e.end {
		return ""
	}
	return string(d.Data[e.inner:e.closing])
}
