package main

import (
	"os"
	"time"

	"github.com/schollz/progressbar/v3"
)

const (
	unknownTotal = -1
	// barPause is the time before a bar first shows, and between two drawings of it.
	barPause = 50 * time.Millisecond
)

// A progress is a bar on standard error, if that is a terminal and the work lasts.
type progress struct {
	console *console
	bar     *progressbar.ProgressBar
	label   string
	total   int64 // or unknownTotal
	done    int64
	since   time.Time
}

func (a *app) newProgress(label string, total int64) *progress {
	p := &progress{console: a.stdout, label: label, total: total}
	if isTerminal(os.Stderr) {
		p.since = time.Now()
	}
	return p
}

func (p *progress) step() { p.reach(p.done + 1) }

func (p *progress) reach(done int64) {
	p.done = done
	if p.bar == nil && !p.since.IsZero() && time.Since(p.since) > barPause {
		p.bar = progressbar.NewOptions64(p.total,
			progressbar.OptionSetWriter(os.Stderr),
			progressbar.OptionSetDescription(p.label),
			progressbar.OptionShowCount(),
			progressbar.OptionThrottle(barPause),
			progressbar.OptionClearOnFinish())
	}
	if p.bar != nil {
		p.console.Doing("")
		p.bar.Set64(p.done)
		p.console.Doing("%s, at %d", p.label, p.done+1) // should the next one take long
	}
}

// clear takes the bar off the screen, until the next step.
func (p *progress) clear() {
	if p.bar != nil {
		p.bar.Clear()
	}
}

// flush writes pending results to a terminal without running into the bar.
func (a *app) flush(p *progress) {
	if isTerminal(os.Stdout) {
		p.clear()
		a.stdout.Flush()
	}
}
