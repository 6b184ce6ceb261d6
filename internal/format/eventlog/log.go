// Package eventlog reads event logs in XES and CSV. It keeps each different sequence of
// activities once, so a long log takes little memory.
package eventlog

import (
	"bytes"
	"cmp"
	"context"
	"encoding/binary"
	"io"
	"slices"
	"strings"

	"github.com/whittle-bpm/whittle/internal/model"
	"github.com/whittle-bpm/whittle/internal/text"
)

// The limits of a log.
const (
	maxActivities = 100_000
	maxDistinct   = 200_000    // different cases
	maxSteps      = 20_000_000 // events in those, and in all of a CSV file
)

// Options say how a log is read. The zero value tells it all from the file.
type Options struct {
	Case, Activity, Time string // the headings of columns; in XES, Activity is the key of an attribute
	Dates                string // "dmy" or "mdy": which comes first in a date such as 01/02/2025
	// Progress, if set, is told how many bytes of how many are read.
	Progress func(read, size int64)
}

// A Log is the cases of a file.
type Log struct {
	File       string
	Activities []string // sorted
	Cases      []Case   // the commonest first
	Notes      []model.Finding
}

// A Case stands for all those with the same activities in the same order.
type Case struct {
	Steps []int // among the activities
	Count int
	Name  string // the first of their names in the alphabet
}

// Total returns the number of cases.
func (l *Log) Total() int {
	total := 0
	for _, c := range l.Cases {
		total += c.Count
	}
	return total
}

// Read reads a log, which may be gzipped. Its format is told from the content.
func Read(ctx context.Context, path string, o Options) (*Log, error) {
	s, err := text.Open(ctx, path, o.Progress)
	if err != nil {
		return nil, err
	}
	defer s.Close()
	c := &collector{Stream: s, numbers: map[string]int{}, all: newTally(), completed: newTally()}
	switch head := bytes.TrimSpace(s.Head()); {
	case bytes.HasPrefix(head, []byte("<")):
		err = c.readXES(o)
	case len(head) == 0:
		err = c.nothing()
	default:
		err = c.readCSV(o)
	}
	if err != nil {
		return nil, err
	}
	return c.log()
}

// nothing returns the error for a stream that has no text to give.
func (c *collector) nothing() error {
	if _, err := c.WriteTo(io.Discard); err != nil {
		return c.Failure(err)
	}
	return c.At(0).Errorf("the file is empty")
}

// An event is one step of a case.
type event struct {
	activity int32
	phase    phase
}

// A phase is what an event's lifecycle value says.
type phase uint8

const (
	unstated phase = iota
	complete
	otherPhase
)

func phaseOf(value string) phase {
	switch value = strings.TrimSpace(value); {
	case value == "":
		return unstated
	case strings.EqualFold(value, "complete"):
		return complete
	}
	return otherPhase
}

// A tally counts cases by their steps.
type tally struct {
	cases map[string]*Case
	steps int
	key   []byte
}

func newTally() *tally { return &tally{cases: map[string]*Case{}} }

func (t *tally) add(name string, events []event, onlyCompleted bool) {
	counts := func(e event) bool { return !onlyCompleted || e.phase != otherPhase }
	t.key = t.key[:0]
	for _, e := range events {
		if counts(e) {
			t.key = binary.AppendUvarint(t.key, uint64(e.activity))
		}
	}
	c := t.cases[string(t.key)]
	if c == nil {
		c = &Case{Name: name}
		for _, e := range events {
			if counts(e) {
				c.Steps = append(c.Steps, int(e.activity))
			}
		}
		t.cases[string(t.key)] = c
		t.steps += len(c.Steps)
	}
	c.Count++
	c.Name = min(c.Name, name)
}

// A collector gathers the cases of a file. If any event is marked complete, those of other phases
// do not count. That may show only late, so until then it keeps the cases both ways.
type collector struct {
	*text.Stream
	activities     []string
	numbers        map[string]int // by spelling
	all, completed *tally
	notes          []model.Finding
}

// number returns the number of an activity, or -1 if it has no name.
func (c *collector) number(spelling string) int {
	n, known := c.numbers[spelling]
	if known {
		return n
	}
	name := text.Label(spelling)
	if name == "" {
		return -1
	}
	if n, known = c.numbers[name]; !known {
		n = len(c.activities)
		c.activities = append(c.activities, strings.Clone(name))
		c.numbers[c.activities[n]] = n
	}
	c.numbers[strings.Clone(spelling)] = n
	return n
}

func (c *collector) add(name string, events []event, line int) error {
	if slices.ContainsFunc(events, func(e event) bool { return e.phase == complete }) {
		c.all = nil
	}
	c.completed.add(name, events, true)
	if c.all != nil {
		c.all.add(name, events, false)
	}
	switch t := cmp.Or(c.all, c.completed); {
	case len(t.cases) > maxDistinct:
		return c.At(line).Errorf("the log has more than %d different cases, which is the limit", maxDistinct)
	case t.steps > maxSteps:
		return c.At(line).Errorf("the different cases have more than %d events, which is the limit", maxSteps)
	case len(c.numbers) > maxActivities:
		return c.At(line).Errorf("the log has more than %d activities, which is the limit", maxActivities)
	}
	return nil
}

// log returns the cases in an order that does not depend on the file's.
func (c *collector) log() (*Log, error) {
	l := &Log{File: c.Name, Notes: append(c.notes, model.EncodingNotes(&text.File{Name: c.Name, Guessed: c.Guessed()})...)}
	occurs := make([]bool, len(c.activities))
	for _, each := range cmp.Or(c.all, c.completed).cases {
		l.Cases = append(l.Cases, *each)
		for _, a := range each.Steps {
			occurs[a] = true
		}
	}
	for a, name := range c.activities {
		if occurs[a] {
			l.Activities = append(l.Activities, name)
		}
	}
	switch {
	case l.Cases == nil:
		return nil, c.At(0).Errorf("the log has no cases")
	case l.Activities == nil:
		return nil, c.At(0).Errorf("the cases of the log have no events")
	}
	slices.Sort(l.Activities)
	for _, each := range l.Cases {
		for k, a := range each.Steps {
			each.Steps[k], _ = slices.BinarySearch(l.Activities, c.activities[a])
		}
	}
	slices.SortFunc(l.Cases, func(a, b Case) int { return cmp.Or(b.Count-a.Count, slices.Compare(a.Steps, b.Steps)) })
	return l, nil
}
