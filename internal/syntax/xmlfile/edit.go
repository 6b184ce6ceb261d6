package xmlfile

import (
	"bytes"
	"cmp"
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
	if !strings.ContainsFunc(s, func(r rune) bool { return r < ' ' || r > '~' || strings.ContainsRune(`"&'<>`, r) }) {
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
	parts := append(make([]string, 0, 32), "<", name)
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
	body := strings.Join(slices.DeleteFunc(elements, func(e string) bool { return e == "" }), "\n")
	if body == "" {
		return ""
	}
	return "\n  " + strings.ReplaceAll(body, "\n", "\n  ") + "\n"
}

// Number formats a coordinate.
func Number(x float64) string {
	if whole := int(x); float64(whole) == x {
		return strconv.Itoa(whole)
	}
	return strconv.FormatFloat(math.Round(x*100)/100, 'f', -1, 64)
}

type splice struct {
	from, to int
	text     string
}

// An Editor collects changes to a document, which itself stays as it is.
type Editor struct {
	doc     *Document
	splices []splice
	changes map[*Element]*change
}

// change is what happens to one element's tags.
type change struct {
	name      string
	attrs     []xml.Attr
	rewritten bool
	appended  string
}

// Edit returns an editor with no changes.
func (d *Document) Edit() *Editor { return &Editor{doc: d, changes: map[*Element]*change{}} }

// indent returns the space before an element, from the last line break.
func (ed *Editor) indent(e *Element) string {
	before := ed.doc.Data[:e.start]
	rest := bytes.TrimRight(before, " \t")
	rest = bytes.TrimSuffix(bytes.TrimSuffix(rest, []byte("\n")), []byte("\r"))
	return string(before[len(rest):])
}

// Remove takes an element out, with its line. It ignores nil.
func (ed *Editor) Remove(e *Element) {
	if e != nil {
		ed.splices = append(ed.splices, splice{int(e.start) - len(ed.indent(e)), int(e.end), ""})
	}
}

func (ed *Editor) lined(sibling *Element, content string) string {
	indent := ed.indent(sibling)
	if strings.Contains(indent, "\n") {
		content = strings.ReplaceAll(content, "\n", indent)
	}
	return indent + content
}

// Before puts XML in front of an element.
func (ed *Editor) Before(e *Element, content string) {
	at := int(e.start) - len(ed.indent(e))
	ed.splices = append(ed.splices, splice{at, at, ed.lined(e, beside(e, content))})
}

// After puts XML behind an element.
func (ed *Editor) After(e *Element, content string) {
	ed.splices = append(ed.splices, splice{int(e.end), int(e.end), ed.lined(e, beside(e, content))})
}

// beside makes XML fit to stand next to an element whose prefix it uses. Some tools
// declare that prefix on each element, where a neighbour cannot see it.
func beside(e *Element, content string) string {
	name, own := strings.TrimSuffix("xmlns:"+e.Prefix, ":"), e.Namespace(e.Prefix)
	end := strings.IndexAny(content, " />")
	if end < 0 || own == e.Parent.Namespace(e.Prefix) || !strings.HasPrefix(content, "<"+e.Qualify("")) || strings.Contains(content, name+"=") {
		return content
	}
	return content[:end] + " " + name + `="` + Escape(own) + `"` + content[end:]
}

// Insert adds a child after the last child that has one of the names, or else first.
func (ed *Editor) Insert(e *Element, content string, after ...string) {
	var last *Element
	for c := range e.Children("") {
		if slices.Contains(after, c.Name) {
			last = c
		}
	}
	switch {
	case last != nil:
		ed.After(last, content)
	case e.first != nil:
		ed.Before(e.first, content)
	default:
		ed.change(e).appended += content
	}
}

// Append adds a last child.
func (ed *Editor) Append(e *Element, content string) {
	last := e.first
	for last != nil && last.next != nil {
		last = last.next
	}
	if last != nil {
		ed.After(last, content)
	} else {
		ed.change(e).appended += content
	}
}

func (ed *Editor) change(e *Element) *change {
	if ed.changes[e] == nil {
		ed.changes[e] = &change{name: e.Qualify(e.Name), attrs: slices.Clone(e.Attrs)}
	}
	return ed.changes[e]
}

// Rename gives an element another local name.
func (ed *Editor) Rename(e *Element, name string) {
	c := ed.change(e)
	c.name, c.rewritten = e.Qualify(name), true
}

// Retag gives an element another qualified name and other attributes.
func (ed *Editor) Retag(e *Element, name string, attrs []xml.Attr) {
	c := ed.change(e)
	c.name, c.attrs, c.rewritten = name, attrs, true
}

// Set gives an attribute a value; the empty value removes it.
func (ed *Editor) Set(e *Element, name, value string) {
	if e.Attr(name) == value && ed.changes[e] == nil {
		return
	}
	c := ed.change(e)
	c.rewritten = true
	switch at := slices.IndexFunc(c.attrs, func(a xml.Attr) bool { return a.Name == xml.Name{Local: name} }); {
	case at < 0 && value != "":
		c.attrs = append(c.attrs, xml.Attr{Name: xml.Name{Local: name}, Value: value})
	case value != "":
		c.attrs[at].Value = value
	case at >= 0:
		c.attrs = slices.Delete(c.attrs, at, at+1)
	}
}

// Unset removes an attribute, which may have a prefix.
func (ed *Editor) Unset(e *Element, name xml.Name) {
	c := ed.change(e)
	c.rewritten = true
	c.attrs = slices.DeleteFunc(c.attrs, func(a xml.Attr) bool { return a.Name == name })
}

// SetNumber gives an attribute a coordinate, unless it has that already.
func (ed *Editor) SetNumber(e *Element, name string, value float64) {
	if math.Abs(e.Number(name)-value) > 0.01 {
		ed.Set(e, name, Number(value))
	}
}

func (c *change) splices(e *Element) []splice {
	tag := "<" + c.name
	for _, a := range c.attrs {
		if tag += " "; a.Name.Space != "" {
			tag += a.Name.Space + ":"
		}
		tag += a.Name.Local + `="` + Escape(a.Value) + `"`
	}
	switch closing := c.appended + "</" + c.name + ">"; {
	case e.inner == e.end && c.appended == "":
		return []splice{{int(e.start), int(e.end), tag + "/>"}}
	case e.inner == e.end:
		return []splice{{int(e.start), int(e.end), tag + ">" + closing}}
	case c.rewritten:
		return []splice{{int(e.start), int(e.inner), tag + ">"}, {int(e.closing), int(e.end), closing}}
	default:
		return []splice{{int(e.closing), int(e.end), closing}}
	}
}

// Bytes returns the edited document, well formed and in UTF-8.
func (ed *Editor) Bytes() []byte {
	splices := slices.Concat(ed.doc.repairs, ed.splices)
	for e, c := range ed.changes {
		splices = append(splices, c.splices(e)...)
	}
	// At one offset insertions come first, and then the longest removal, which
	// swallows any change inside it.
	slices.SortStableFunc(splices, func(a, b splice) int {
		return cmp.Or(a.from-b.from, min(a.to-a.from, 1)-min(b.to-b.from, 1), b.to-a.to, min(len(a.text), 1)-min(len(b.text), 1))
	})
	data := ed.doc.Data
	out, at := append(make([]byte, 0, len(data)+512), Declaration...), 0
	keep := func(to int) {
		if len(out) == len(Declaration) {
			at = to - len(bytes.TrimLeft(data[at:to], " \t\r\n"))
		}
		out = append(out, data[at:to]...)
	}
	for _, s := range splices {
		if s.from >= at {
			keep(s.from)
			out, at = append(out, s.text...), s.to
		}
	}
	keep(len(data))
	return out
}
