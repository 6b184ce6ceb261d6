// Package prompt holds the two front ends that talk with a user in a terminal: the
// prompt for decisions, and the questionnaire. Both also work through a pipe.
package prompt

import (
	"bufio"
	"context"
	"errors"
	"io"
	"os"
	"slices"
	"strings"

	"github.com/peterh/liner"

	"github.com/whittle-bpm/whittle/internal/report"
	"github.com/whittle-bpm/whittle/internal/session"
)

// ErrInterrupted reports that the user pressed Ctrl-C.
var ErrInterrupted = errors.New("interrupted")

// A Terminal is where a dialogue takes place.
type Terminal struct {
	// Save writes the decisions to a file that the user names.
	Save func(s *session.Session, path string) error

	Out, Errors *report.Printer
	// Interactive says that a person types on standard input. Otherwise lines come from Script.
	Interactive bool
	Script      io.Reader
	// Interrupts receives when the user presses Ctrl-C while no line is being edited.
	Interrupts <-chan os.Signal
	// Limit returns the context of one command.
	Limit func(context.Context) (context.Context, context.CancelFunc)

	editor *liner.State
	lines  chan scripted
}

type scripted struct {
	line string
	err  error
}

// open gets ready to read lines, and returns a function that ends that.
func (t *Terminal) open(complete func(line string) []string) (done func()) {
	if t.Interactive {
		t.editor = liner.NewLiner()
		t.editor.SetCtrlCAborts(true)
		t.editor.SetTabCompletionStyle(liner.TabPrints)
		// Only the last word is completed, so that a list of candidates does not repeat the command.
		t.editor.SetWordCompleter(func(line string, at int) (string, []string, string) {
			typed, tail := string([]rune(line)[:at]), string([]rune(line)[at:])
			lines, head := complete(typed), typed[:strings.LastIndex(typed, " ")+1]
			if slices.ContainsFunc(lines, func(l string) bool { return !strings.HasPrefix(l, head) }) {
				head = ""
			}
			// Several candidates in other letter cases would erase what was typed.
			if exact := slices.DeleteFunc(slices.Clone(lines), func(l string) bool { return !strings.HasPrefix(l, typed) }); len(exact) > 0 {
				lines = exact
			}
			for i := range lines {
				lines[i] = lines[i][len(head):]
			}
			return head, lines, tail
		})
		return func() { t.editor.Close() }
	}
	t.lines = make(chan scripted)
	stop := make(chan struct{})
	go func() {
		scanner := bufio.NewScanner(t.Script)
		scanner.Buffer(nil, 1<<20)
		for {
			next := scripted{err: io.EOF}
			if scanner.Scan() {
				next = scripted{line: strings.TrimPrefix(scanner.Text(), "\ufeff")}
			} else if scanner.Err() != nil {
				next.err = scanner.Err()
			}
			select {
			case t.lines <- next:
			case <-stop:
				return
			}
		}
	}()
	return func() { close(stop) }
}

// read returns the next line, io.EOF or [ErrInterrupted].
func (t *Terminal) read(prompt string) (string, error) {
	if !t.Interactive {
		select {
		case next := <-t.lines:
			return strings.TrimSpace(next.line), next.err
		case <-t.Interrupts:
			return "", ErrInterrupted
		}
	}
	line, err := t.editor.Prompt(prompt)
	if err == liner.ErrPromptAborted {
		return "", ErrInterrupted
	} else if err == io.EOF {
		t.Out.Line("")
	}
	if line = strings.TrimSpace(line); line != "" {
		t.editor.AppendHistory(line)
	}
	return line, err
}

// run does one command's work, which Ctrl-C and the time limit can stop.
func (t *Terminal) run(ctx context.Context, work func(context.Context) error) error {
	ctx, cancel := t.Limit(ctx)
	defer cancel()
	done := make(chan error, 1)
	go func() { done <- work(ctx) }()
	select {
	case err := <-done:
		return err
	case <-t.Interrupts:
		cancel()
		<-done
		return ErrInterrupted
	}
}
