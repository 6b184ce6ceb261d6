package eventlog

import (
	"cmp"
	"encoding/xml"
	"errors"
	"io"
	"slices"
	"strconv"

	"github.com/whittle-bpm/whittle/internal/text"
)

const (
	nameKey  = "concept:name"
	phaseKey = "lifecycle:transition"
	maxDepth = 500
)

// An xesReader follows the elements of a file. Only the direct children of a trace or an event
// count: attributes can hold others, and <global> repeats the keys with dummy values.
type xesReader struct {
	*collector
	decoder     *xml.Decoder
	activityKey string
	open        []string // the elements around the one being read
	ended       bool

	traces    int
	name      string
	events    []event
	event     event
	eventLine int
	keys      []string // of the event, for a message
}

func (c *collector) readXES(o Options) error {
	if o.Case != "" || o.Time != "" {
		return c.At(0).Errorf("--case and --time name columns of a CSV file; XES has its cases and their order")
	}
	r := &xesReader{collector: c, decoder: xml.NewDecoder(c.Reader), activityKey: cmp.Or(o.Activity, nameKey)}
	r.decoder.CharsetReader = func(_ string, decoded io.Reader) (io.Reader, error) { return decoded, nil }
	for {
		token, err := r.decoder.RawToken()
		if err != nil {
			return r.finish(err)
		}
		switch t := token.(type) {
		case xml.StartElement:
			err = r.start(t)
		case xml.EndElement:
			err = r.end(t.Name.Local)
		}
		if err != nil {
			return err
		}
	}
}

func (r *xesReader) line() int {
	line, _ := r.decoder.InputPos()
	return line
}

func (r *xesReader) finish(err error) error {
	syntax, isSyntax := errors.AsType[*xml.SyntaxError](err)
	switch {
	case err == io.EOF && r.ended:
		return nil
	case err == io.EOF || isSyntax && syntax.Msg == "unexpected EOF":
		return r.At(r.line()).Errorf("the file is cut short: it ends before </log>")
	case isSyntax:
		return r.At(r.line()).Errorf("malformed XML: %s", syntax.Msg)
	}
	return r.Failure(err)
}

func attr(e xml.StartElement, name string) string {
	for _, a := range e.Attr {
		if a.Name.Local == name {
			return a.Value
		}
	}
	return ""
}

func (r *xesReader) start(e xml.StartElement) error {
	name, depth := e.Name.Local, len(r.open)
	r.open = append(r.open, name)
	switch {
	case depth == 0 && r.ended:
		return r.At(r.line()).Errorf("malformed XML: <%s> comes after the end of <log>", name)
	case depth == 0 && name != "log":
		return r.At(r.line()).Errorf("this is no XES log: it begins with <%s>", name)
	case depth > maxDepth:
		return r.At(r.line()).Errorf("elements are nested more than %d deep, which is the limit", maxDepth)
	case depth == 1 && name == "event":
		return r.At(r.line()).Errorf("this event lies in no trace, so it belongs to no case")
	case depth == 1 && name == "trace":
		r.traces++
		r.name, r.events = "", r.events[:0]
	case depth < 2 || r.open[1] != "trace":
	case depth == 2 && name == "event":
		r.event = event{activity: -1}
		r.eventLine = r.line()
		r.keys = r.keys[:0]
	case depth == 2 && attr(e, "key") == nameKey:
		r.name = attr(e, "value")
	case depth == 3 && r.open[2] == "event":
		r.note(attr(e, "key"), attr(e, "value"))
	}
	return nil
}

func (r *xesReader) note(key, value string) {
	r.keys = append(r.keys, key)
	if key == r.activityKey {
		r.event.activity = int32(r.number(value))
	}
	if key == phaseKey && r.activityKey != phaseKey {
		r.event.phase = phaseOf(value)
	}
}

func (r *xesReader) end(name string) error {
	depth := len(r.open) - 1
	if depth < 0 || r.open[depth] != name {
		return r.At(r.line()).Errorf("malformed XML: </%s> closes another element", name)
	}
	inTrace := depth > 0 && r.open[1] == "trace"
	r.open = r.open[:depth]
	r.ended = depth == 0
	switch {
	case inTrace && depth == 1:
		caseName := cmp.Or(text.Label(r.name), "trace "+strconv.Itoa(r.traces))
		return r.add(caseName, r.events, r.line())
	case !inTrace || depth != 2 || name != "event":
		return nil
	case len(r.events) == maxSteps:
		return r.At(r.line()).Errorf("the case has more than %d events, which is the limit", maxSteps)
	case r.event.activity >= 0:
		r.events = append(r.events, r.event)
		return nil
	case len(r.keys) == 0 || slices.Contains(r.keys, r.activityKey):
		return r.At(r.eventLine).Errorf("this event names no activity: it needs a value for %s", r.activityKey)
	}
	return r.At(r.eventLine).Errorf(
		"this event has no %s, so it names no activity; --activity picks another attribute, such as %s",
		r.activityKey, text.List(r.keys, "or"))
}
