package engine

import (
	"context"
	"errors"
	"fmt"
	"runtime/debug"
	"slices"
	"time"

	"github.com/whittle-bpm/whittle/bdd"
)

// DefaultMaxStates is the limit of a search that names none.
const DefaultMaxStates = 1_000_000

// MaxNodes bounds the decision diagrams of a search.
const MaxNodes = 30_000_000

// Allowances of work, in steps of a decision diagram, after which another method is tried. They
// are no limits, since an answer still comes; and they are not times, so that it is always the same.
const (
	BriefEffort = 2_000_000   // about a tenth of a second
	LongEffort  = 250_000_000 // for a count that was asked for
)

// ErrTooManyStates reports that a search met its limit.
var ErrTooManyStates = errors.New("the search reached its limit of states")

// ErrBeyond reports something in a model that Whittle cannot decide exactly.
var ErrBeyond = errors.New("beyond what is decided exactly")

// limits are the errors that leave an answer undecided.
var limits = []error{ErrTooManyStates, bdd.ErrBudget, context.DeadlineExceeded, context.Canceled, ErrBeyond}

// IsLimit reports whether an error means "undecided" rather than "wrong".
func IsLimit(err error) bool {
	return slices.ContainsFunc(limits, func(limit error) bool { return errors.Is(err, limit) })
}

// Limit says which limit left an answer undecided, and what to do about it.
func Limit(err error) string {
	switch {
	case err == ErrTooManyStates:
		return "Undecided: the search reached its limit of states. Raise it with --max-states."
	case err == bdd.ErrBudget:
		const million = 1_000_000
		return fmt.Sprintf("Undecided: the search reached its limit of %d million nodes of a decision diagram.",
			MaxNodes/million)
	case errors.Is(err, context.DeadlineExceeded):
		return "Undecided: the time ran out. Allow more with --timeout."
	case errors.Is(err, context.Canceled):
		return "Undecided: the work was interrupted."
	}
	return fmt.Sprintf("Undecided: %v.", err)
}

// grace is how long work may take to notice that its context has ended.
const grace = 400 * time.Millisecond

// Promptly returns the result of some work, or false if that goes on after its context has ended.
// The searches stop at once, but no list of all the other loops would stay complete. Work that is
// left behind runs to its end, so it must share nothing with what comes after.
func Promptly[T any](ctx context.Context, work func() T) (result T, finished bool) {
	done := make(chan T, 1)
	failed := make(chan string, 1)
	go func() {
		defer func() {
			if p := recover(); p != nil {
				failed <- fmt.Sprintf("%v\n%s", p, debug.Stack())
			}
		}()
		done <- work()
	}()
	late := make(chan struct{})
	stop := context.AfterFunc(ctx, func() {
		time.AfterFunc(grace, func() { close(late) })
	})
	defer stop()
	select {
	case result = <-done:
		return result, true
	case p := <-failed:
		panic(p) // where the caller can recover
	case <-late:
		return result, false
	}
}
