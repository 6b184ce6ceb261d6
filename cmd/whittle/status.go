package main

import (
	"context"
	"errors"
	"fmt"

	"github.com/whittle-bpm/whittle/internal/check"
	"github.com/whittle-bpm/whittle/internal/engine"
	"github.com/whittle-bpm/whittle/internal/prompt"
	"github.com/whittle-bpm/whittle/internal/session"
	"github.com/whittle-bpm/whittle/internal/terminal"
)

// A status is an exit status. As an error it has been reported already.
type status int

const (
	success     status = 0
	faulty      status = 1
	misused     status = 2
	undecided   status = 3
	interrupted status = 130
	pipeClosed  status = 141
)

func (s status) Error() string { return fmt.Sprintf("exit status %d", int(s)) }

// worse returns the status that outranks the other.
func worse(a, b status) status {
	rank := map[status]int{undecided: 1, faulty: 2, misused: 3, interrupted: 4}
	if rank[b] > rank[a] {
		return b
	}
	return a
}

func statusOf(err error) status {
	if s, ok := errors.AsType[status](err); ok {
		return s
	}
	_, refused := errors.AsType[*session.Conflict](err)
	switch {
	case err == nil:
		return success
	case refused:
		return faulty
	case errors.Is(err, context.Canceled) || errors.Is(err, prompt.ErrInterrupted):
		return interrupted
	case engine.IsLimit(err):
		return undecided
	}
	return misused
}

// report tells the user of an error, and returns its status.
func (a *app) report(err error) status {
	exit := statusOf(err)
	conflict, refused := errors.AsType[*session.Conflict](err)
	_, reported := errors.AsType[status](err)
	switch {
	case err == nil || reported:
	case refused && a.json:
		a.writeJSON(refusal(conflict, nil))
	case refused:
		a.out.Conflict(conflict)
	case exit == undecided && a.json:
		a.writeJSON(map[string]any{"status": "undecided", "variants": nil, "error": engine.Limit(err)})
	case exit == undecided:
		a.out.Lead(terminal.Wary, "undecided", "%s", engine.Limit(err)[len("undecided"):])
	case exit == interrupted:
		a.errors.Line("whittle: interrupted")
	default:
		a.stdout.Flush()
		a.errors.Lead(terminal.Bad, "whittle: ", "%v", err)
	}
	return exit
}

func statusOfReport(r check.Report) status {
	switch {
	case r.Faulty():
		return faulty
	case r.Undecided():
		return undecided
	}
	return success
}

// refusal returns the JSON of a refused decision.
func refusal(c *session.Conflict, steps []session.Step) any {
	return struct {
		Status   string            `json:"status"`
		Variants string            `json:"variants"`
		Steps    []session.Step    `json:"steps,omitempty"`
		Conflict *session.Conflict `json:"conflict"`
	}{"refused", "0", steps, c}
}
