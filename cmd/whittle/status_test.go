package main

import (
	"context"
	"errors"
	"fmt"
	"testing"

	"github.com/whittle-bpm/whittle/internal/prompt"
	"github.com/whittle-bpm/whittle/internal/session"
)

func TestEachErrorHasItsStatus(t *testing.T) {
	for _, c := range []struct {
		err  error
		want status
	}{
		{nil, success},
		{pipeClosed, pipeClosed},
		{errors.New("no such file"), misused},
		{fmt.Errorf("row 2: %w", &session.Conflict{}), faulty},
		{context.DeadlineExceeded, undecided},
		{context.Canceled, interrupted},
		{prompt.ErrTerminated, interrupted},
	} {
		if got := statusOf(c.err); got != c.want {
			t.Errorf("%v: got %d, want %d", c.err, got, c.want)
		}
	}
}

func TestTheWorseStatusWins(t *testing.T) {
	order := []status{success, undecided, faulty, misused, interrupted}
	for i, a := range order {
		for k, b := range order {
			if got := worse(a, b); got != order[max(i, k)] {
				t.Errorf("worse(%d, %d) = %d", a, b, got)
			}
		}
	}
}
