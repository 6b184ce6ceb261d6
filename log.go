package whittle

import (
	"context"

	"github.com/whittle-bpm/whittle/internal/fit"
	"github.com/whittle-bpm/whittle/internal/format/eventlog"
)

// LogOptions say how an event log, in XES or CSV, is read. The zero value tells it all from the file.
type LogOptions struct {
	Case, Activity, Time string // the headings of columns; in XES, Activity is the key of an attribute
	Dates                string // "dmy", "mdy" or "ymd": how to read a date such as 01/02/25
	Matches              string // a table with the columns log and model, which pairs activities with tasks
}

func (o LogOptions) read(ctx context.Context, path string) (*eventlog.Log, error) {
	reading := eventlog.Options{Case: o.Case, Activity: o.Activity, Time: o.Time, Dates: o.Dates}
	return eventlog.Read(ctx, file(path), reading)
}

type (
	// A FitResult says how many cases fit, what the variant lacks, and how the other cases deviate.
	FitResult = fit.Result
	// A Deviation is a way in which cases leave the model, with their number and one of them.
	Deviation = fit.Deviation
)

// Fit takes the decisions that lead to the variant which a log points to: of those left, one
// that fits the most cases, and has nothing that those can do without. If no case fits, it
// decides nothing.
func (s *Session) Fit(ctx context.Context, log string, o LogOptions) (*FitResult, error) {
	if s.s == nil {
		return nil, errNotOpen
	}
	cases, err := o.read(ctx, log)
	if err != nil {
		return nil, err
	}
	return fit.Fit(ctx, s.s, cases, file(o.Matches))
}

// KeepFitting makes it a rule that the cases of a log still fit, as far as they do now. A
// decision against that is refused. It returns the number of those cases.
func (s *Session) KeepFitting(ctx context.Context, log string, o LogOptions) (fitting int, err error) {
	if s.s == nil {
		return 0, errNotOpen
	}
	cases, err := o.read(ctx, log)
	if err != nil {
		return 0, err
	}
	under, fitting, err := fit.Demand(ctx, s.s, cases, file(o.Matches))
	if err == nil {
		s.s = under
	}
	return fitting, err
}
