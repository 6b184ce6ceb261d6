// Package yamlfile reads YAML strictly, with a line for every complaint, and
// writes it in a fixed order.
package yamlfile

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	"gopkg.in/yaml.v3"

	"github.com/whittle-bpm/whittle/constraint"
	"github.com/whittle-bpm/whittle/internal/text"
)

// Version is the format version of project files and decisions files.
const Version = "1"

const (
	maxSize   = 16 << 20
	maxValues = 3_000_000 // with aliases expanded
)

// A Value is a part of a document. Reading one that is absent gives zero values.
// Like a scanner, a document remembers the first complaint; see [Value.Err].
type Value struct {
	node *yaml.Node
	doc  *document
}

type document struct {
	file string
	err  error
}

// Parse reads a YAML file.
func Parse(f *text.File) (Value, error) {
	if len(f.Data) > maxSize {
		return Value{}, f.At(0).Errorf("the file is larger than %d MB, which is the limit for YAML", maxSize>>20)
	}
	// YAML takes a leading ! for a tag and may drop it, which would turn a rule into
	// its opposite. These files have no tags, so the parser never sees a !.
	stand := '\uE000'
	for bytes.ContainsRune(f.Data, stand) {
		if stand++; stand > '\uE040' {
			return Value{}, f.At(0).Errorf("the file is full of private-use characters, and cannot be read")
		}
	}
	data := bytes.ReplaceAll(f.Data, []byte("!"), []byte(string(stand)))
	root, second, err := decode(data)
	switch {
	case err == io.EOF:
		return Value{}, f.At(0).Errorf("the file is empty")
	case err != nil:
		line := faultyLine(data, err)
		return Value{}, f.At(line).Errorf("malformed YAML: %s%s", causeOf(err), unseenCause(f.Data, line))
	case second > 0:
		return Value{}, f.At(second).Errorf("a second YAML document starts here; a file holds one")
	}
	sizes := map[*yaml.Node]int{}
	var measure func(n *yaml.Node) int
	measure = func(n *yaml.Node) int {
		if n.Alias != nil {
			return cmp.Or(sizes[n.Alias], maxValues+1) // an alias inside its own anchor has no size yet
		}
		size := 1 + len(n.Value)/64
		n.Value = strings.ReplaceAll(n.Value, string(stand), "!")
		for _, child := range n.Content {
			size = min(size+measure(child), maxValues+1)
		}
		if n.Anchor != "" {
			sizes[n] = size
		}
		return size
	}
	if measure(root) > maxValues {
		return Value{}, f.At(0).Errorf("with its aliases expanded the file has more than %d values, which is the limit", maxValues)
	}
	return Value{root.Content[0], &document{file: f.Name}}, nil
}

func (v Value) child(n *yaml.Node) Value { return Value{cmp.Or(n.Alias, n), v.doc} }

// Err returns the first complaint about the document.
func (v Value) Err() error { return v.doc.err }

// At returns where the value is.
func (v Value) At() text.Position {
	at := text.Position{File: v.doc.file}
	if v.node != nil {
		at.Line = v.node.Line
	}
	return at
}

// Fail complains about the value.
func (v Value) Fail(format string, args ...any) { v.Check(fmt.Errorf(format, args...)) }

// Check complains of an error, if there is one, and reports whether all is well.
func (v Value) Check(err error) bool {
	if err != nil && v.doc.err == nil {
		if v.doc.err = err; !errors.As(err, new(*text.Error)) {
			v.doc.err = v.At().Errorf("%v", err)
		}
	}
	return err == nil
}

// Present reports whether there is a value.
func (v Value) Present() bool {
	return v.node != nil && (v.node.Kind != yaml.ScalarNode || v.node.Value != "" && v.node.Value != "~" || v.node.Style != 0)
}

// IsText reports whether the value is neither a list nor a mapping.
func (v Value) IsText() bool { return v.node != nil && v.node.Kind == yaml.ScalarNode }

// IsMap reports whether the value is a mapping.
func (v Value) IsMap() bool { return v.node != nil && v.node.Kind == yaml.MappingNode }

// IsList reports whether the value is a list.
func (v Value) IsList() bool { return v.node != nil && v.node.Kind == yaml.SequenceNode }

// Text returns a single value as it was written, without space around it.
func (v Value) Text() string {
	if v.IsMap() || v.IsList() {
		v.Fail("expected a single value here; put text with a colon or a comma in quotes")
	}
	if !v.Present() {
		return ""
	}
	return text.ID(v.node.Value)
}

// Name is [Value.Text] for a value that must not be empty.
func (v Value) Name() string {
	name := v.Text()
	if name == "" {
		v.Fail("expected a name here")
	}
	return name
}

// Bool returns a truth value.
func (v Value) Bool() bool {
	value, ok := text.Bool(v.Text())
	if !ok && v.Present() {
		v.Fail("expected true or false, found %q", v.Text())
	}
	return value
}

// Count returns a whole number that is not negative.
func (v Value) Count() int {
	n, err := strconv.ParseUint(v.Text(), 10, 27)
	if err != nil {
		v.Fail("expected a whole number up to 100,000,000, found %q", v.Text())
		return 0
	}
	return int(n)
}

// OneOf returns which of some words the value is, in any letter case.
func (v Value) OneOf(what string, words ...string) string {
	word := text.Key(v.Text())
	if !slices.Contains(words, word) {
		v.Fail("unknown %s %q%s", what, v.Text(), text.Hint(word, words))
		return words[0]
	}
	return word
}

// Rule parses the value in the rule language. It returns nil after a complaint.
func (v Value) Rule() *constraint.Expr {
	e, err := constraint.ParseRule(v.Text())
	if err != nil {
		v.Fail("in %q, %v", text.Abridge(v.Text()), err)
	}
	return e
}

// List returns the items of a list. Any other value is a list of one.
func (v Value) List() []Value {
	if !v.Present() {
		return nil
	}
	if !v.IsList() {
		return []Value{v}
	}
	items := make([]Value, len(v.node.Content))
	for i, n := range v.node.Content {
		items[i] = v.child(n)
	}
	return items
}

// Names returns a list of names.
func (v Value) Names() []string {
	var names []string
	for _, item := range v.List() {
		names = append(names, item.Name())
	}
	return names
}

// An Entry is a key and its value.
type Entry struct{ Key, Value Value }

// Entries returns the entries of a mapping, in order.
func (v Value) Entries() []Entry {
	if !v.IsMap() {
		if v.Present() {
			v.Fail("expected entries of the form \"key: value\" here")
		}
		return nil
	}
	entries, lines := make([]Entry, 0, len(v.node.Content)/2), map[string]int{}
	for i := 0; i < len(v.node.Content); i += 2 {
		e := Entry{v.child(v.node.Content[i]), v.child(v.node.Content[i+1])}
		key := e.Key.Name()
		if line, twice := lines[key]; twice {
			e.Key.Fail("%q is given twice, here and on line %d", key, line)
		}
		lines[key], entries = e.Key.At().Line, append(entries, e)
	}
	return entries
}

// Members returns the entries of a mapping, or the items of a list as keys
// without values.
func (v Value) Members() []Entry {
	if v.IsMap() {
		return v.Entries()
	}
	var entries []Entry
	for _, item := range v.List() {
		if item.IsMap() {
			entries = append(entries, item.Entries()...)
		} else {
			entries = append(entries, Entry{item, Value{&yaml.Node{Kind: yaml.ScalarNode, Line: item.node.Line}, v.doc}})
		}
	}
	return entries
}

// Fields returns a mapping whose keys must be among those given. Every such key
// has an entry, which may be absent.
func (v Value) Fields(keys ...string) map[string]Value {
	fields := make(map[string]Value, len(keys))
	absent := Value{&yaml.Node{Kind: yaml.ScalarNode, Line: v.At().Line}, v.doc}
	for _, key := range keys {
		fields[key] = absent
	}
	for _, e := range v.Entries() {
		if v.node.Style&yaml.FlowStyle != 0 && !e.Value.Present() && !slices.Contains(keys, text.Key(e.Key.Text())) {
			e.Key.Fail("%q has no value; if it belongs to the text before the comma, put that text in quotes", e.Key.Text())
		}
		key := e.Key.OneOf("key", keys...)
		if fields[key].node != absent.node {
			e.Key.Fail("%q is given twice", key)
		}
		fields[key] = e.Value
	}
	return fields
}

// CheckVersion complains unless the value is a format version that is known.
func (v Value) CheckVersion() {
	switch version := strings.TrimSuffix(v.Text(), ".0"); version {
	case Version:
	case "":
		v.Fail("the format version is missing; begin the file with \"whittle: %s\"", Version)
	default:
		v.Fail("format version %q is not known to this Whittle, which reads version %s", version, Version)
	}
}
