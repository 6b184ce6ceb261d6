package main

import (
	"context"
	"os/signal"

	"github.com/spf13/cobra"

	"github.com/whittle-bpm/whittle/internal/engine"
	"github.com/whittle-bpm/whittle/internal/safefile"
)

// limit returns a context that ends with --timeout.
func (a *app) limit(ctx context.Context) (context.Context, context.CancelFunc) {
	if a.timeout > 0 {
		return context.WithTimeout(ctx, a.timeout)
	}
	return context.WithCancel(ctx)
}

// interruptible runs work under a context that Ctrl-C ends.
func (a *app) interruptible(work func(context.Context) error) error {
	ctx, cancel := context.WithCancel(context.Background())
	defer cancel()
	go func() {
		select {
		case <-a.interrupts:
			signal.Stop(a.interrupts) // so a second one ends the program
			cancel()
		case <-ctx.Done():
		}
	}()
	return a.promptly(ctx, work)
}

// promptly runs work, and leaves it behind if it does not stop soon after its context ends.
// The program is then about to exit, and the work may write no more files.
func (a *app) promptly(ctx context.Context, work func(context.Context) error) error {
	defer a.stdout.Doing("")
	err, finished := engine.Promptly(ctx, func() error { return work(ctx) })
	if !finished {
		safefile.Abandon()
		return ctx.Err()
	}
	return err
}

// limited turns work into a command's action, which Ctrl-C and --timeout can stop.
func (a *app) limited(work func(ctx context.Context, args []string) error) func(*cobra.Command, []string) error {
	return func(_ *cobra.Command, args []string) error {
		return a.interruptible(func(ctx context.Context) error {
			ctx, cancel := a.limit(ctx)
			defer cancel()
			return a.promptly(ctx, func(ctx context.Context) error { return work(ctx, args) })
		})
	}
}
