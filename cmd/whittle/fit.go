package main

import (
	"context"
	"fmt"
	"slices"

	"github.com/spf13/cobra"

	"github.com/whittle-bpm/whittle/internal/export"
	"github.com/whittle-bpm/whittle/internal/fit"
	"github.com/whittle-bpm/whittle/internal/format/eventlog"
	"github.com/whittle-bpm/whittle/internal/model"
	"github.com/whittle-bpm/whittle/internal/session"
)

func (a *app) fit() *cobra.Command {
	c := &cobra.Command{
		Use:   "fit MODEL LOG",
		Short: "Find the variant that a site really runs, from its event log",
		Long: `Fit replays a log, in XES or CSV, through all the variants. It takes one that fits the most
cases, and removes all that those do not need. The exit status is 0 if all cases fit, and 1 if not.`,
		Example: `  whittle fit order.bpmn bonn.xes.gz -o bonn.bpmn
  whittle fit purchasing.yaml export.csv --case Order --activity Step --save answers.yaml`,
		RunE: a.limited(a.runFit),
	}
	return a.command(a.writing(a.deciding(c), "write the variant to a `file`", false), 2, 2)
}

// logging gives a command the flags that say how a log is read.
func (a *app) logging(c *cobra.Command) {
	f := c.Flags()
	if c.Name() != "fit" {
		f.StringVar(&a.log, "log", "", "an event log `file` whose cases must go on fitting")
	}
	f.StringVar(&a.matches, "matches", "",
		"a table `file` with the columns log and model, which pairs activities with tasks")
	f.StringVar(&a.reading.Activity, "activity", "",
		"the column or XES attribute that holds a log's activities, by `name`")
	f.StringVar(&a.reading.Case, "case", "", "the column that holds a log's cases, by `name`")
	f.StringVar(&a.reading.Time, "time", "", "the column that holds a log's times, by `name`")
	f.StringVar(&a.reading.Dates, "dates", "", "`dmy|mdy`: the order of day and month in a log's dates")
	choices(c, "dates", "dmy", "mdy")
}

func (a *app) readLog(ctx context.Context, path string) (*eventlog.Log, error) {
	const kilobyte = 1 << 10
	a.stdout.Doing("reading %s", path)
	bar := a.newProgress("reading the log (kB)", unknownTotal)
	defer bar.clear()
	a.reading.Progress = func(read, size int64) {
		if size > 0 {
			bar.total = size / kilobyte
		}
		bar.reach(read / kilobyte)
	}
	log, err := eventlog.Read(ctx, path, a.reading)
	if err == nil {
		bar.clear()
		a.errors.Notes(log.Notes)
		a.stdout.Doing("replaying %d different cases", len(log.Cases))
	}
	return log, err
}

// underLog honours --log.
func (a *app) underLog(ctx context.Context, s *session.Session) (*session.Session, error) {
	if a.log == "" {
		return s, nil
	}
	log, err := a.readLog(ctx, a.log)
	if err != nil {
		return nil, err
	}
	s, fitting, err := fit.Demand(ctx, s, log, a.matches)
	if err == nil && fitting < log.Total() {
		a.warn([]string{fmt.Sprintf("Only %d of the %d cases of %s fit, so only those bind; \"whittle fit\" shows why.",
			fitting, log.Total(), a.log)})
	}
	return s, err
}

func (a *app) runFit(ctx context.Context, args []string) error {
	a.tables = append(a.tables, args[1])
	s, err := a.start(ctx, args[0], nil)
	if err != nil {
		return err
	}
	log, err := a.readLog(ctx, args[1])
	if err != nil {
		return err
	}
	r, err := fit.Fit(ctx, s, log, a.matches)
	if err != nil {
		return err
	}
	if r.Fitting == 0 {
		a.sayFit(s, r, nil)
		a.warn([]string{"No case fits, so the log points to no variant, and nothing is written."})
		return faulty
	}
	if err := a.saveDecisions(s); err != nil {
		return err
	}
	written, err := a.writeVariant(ctx, s)
	if err != nil {
		return err
	}
	a.sayFit(s, r, written)
	if a.save != "" && !a.json {
		a.out.Line("Saved the decisions to %s.", a.save)
	}
	if r.Fitting < r.Cases {
		return faulty
	}
	return nil
}

func (a *app) sayFit(s *session.Session, r *fit.Result, written *export.Written) {
	result := struct {
		*fit.Result
		File     string          `json:"file,omitempty"`
		Notes    []string        `json:"notes,omitempty"`
		Findings []model.Finding `json:"findings,omitempty"`
	}{Result: r}
	if written != nil {
		result.File, result.Notes = a.output, written.Notes
		result.Findings = slices.Concat(written.Faults, written.Findings)
	}
	if a.json {
		a.writeJSON(result)
		return
	}
	a.out.Fit(s.Reference, r)
	if written != nil {
		a.out.Certificate(written.Certificate)
		a.out.Written(s, written)
	}
}
