package model

import (
	"fmt"
	"slices"
	"strings"

	"github.com/whittle-bpm/whittle/internal/text"
)

// The severities of findings. Only an error is a fault.
const (
	Error   = "error"
	Warning = "warning"
	Info    = "info"
)

// A Finding is one thing that a check has to say.
type Finding struct {
	Code     string   `json:"code"`     // stable, such as "deadlock"
	Severity string   `json:"severity"` // "error", "warning" or "info"
	Message  string   `json:"message"`
	Nodes    []string `json:"nodes"`           // ids
	Trace    []string `json:"trace,omitzero"`  // ids of the nodes fired from the start
	Line     int      `json:"line,omitempty"`  // in File, or else in the file checked
	File     string   `json:"file,omitempty"`  // set if that is not the file checked
	Stage    string   `json:"stage,omitempty"` // such as "control" or "roles"
	Cause    string   `json:"cause,omitempty"` // the likely cause; the message ends with it
	Steps    []string `json:"steps,omitempty"` // the trace in words, with who did what
}

// At returns a finding about a place in a file.
func At(at text.Position, severity, code, format string, args ...any) Finding {
	return Finding{
		Code:     code,
		Severity: severity,
		Message:  fmt.Sprintf(format, args...),
		Nodes:    []string{}, // so that JSON has a list, not null
		File:     at.File,
		Line:     at.Line,
	}
}

// About returns a finding about nodes, at the line of the first.
func (p *Process) About(nodes []int, severity, code, format string, args ...any) Finding {
	f := At(p.At(p.Line), severity, code, format, args...)
	named := make(map[int]bool, len(nodes))
	for _, v := range nodes {
		if !named[v] {
			named[v] = true
			f.Nodes = append(f.Nodes, p.Nodes[v].ID)
		}
	}
	if len(nodes) > 0 {
		f.Line = p.Nodes[nodes[0]].Line
	}
	return f
}

// Note records a finding from reading the process.
func (p *Process) Note(line int, severity, code, format string, args ...any) *Finding {
	p.Notes = append(p.Notes, At(p.At(line), severity, code, format, args...))
	return &p.Notes[len(p.Notes)-1]
}

// WithRun returns the finding with a run of the process.
func (p *Process) WithRun(f Finding, run []int) Finding {
	f.Trace = make([]string, 0, len(run))
	for _, v := range run {
		f.Trace = append(f.Trace, p.Nodes[v].ID)
	}
	return f
}

// At returns the position of a line of the process's file.
func (p *Process) At(line int) text.Position { return text.Position{File: p.File, Line: line} }

// RunOf returns a finding's run in words, or "" if it has none. Of a long run it
// gives the beginning and the end.
func (p *Process) RunOf(f Finding) string {
	const head, tail = 4, 12
	steps := f.Steps
	if steps == nil && len(f.Trace) > 0 {
		index := p.Index()
		for k, id := range f.Trace {
			// A connector that goes by its neighbours adds nothing between them.
			v := index[id]
			n := &p.Nodes[v]
			addsNothing := n.Kind.IsConnector() && !hasLabel(n) && p.Call(v) != id
			if !addsNothing || k == len(f.Trace)-1 {
				steps = append(steps, p.Call(v))
			}
		}
	}
	if n := len(steps); n > head+tail+1 {
		gap := fmt.Sprintf("... %d more ...", n-head-tail)
		steps = slices.Concat(steps[:head], []string{gap}, steps[n-tail:])
	}
	return strings.Join(steps, " > ")
}

// EncodingNotes returns a warning if a file's encoding had to be guessed.
func EncodingNotes(f *text.File) []Finding {
	if f.Guessed == 0 {
		return nil
	}
	const message = "The file is not UTF-8 and names no other encoding; it was read as Windows-1252."
	return []Finding{At(f.At(f.Guessed), Warning, "encoding", message)}
}
