package terminal

import (
	"fmt"

	"github.com/whittle-bpm/whittle/internal/diff"
	"github.com/whittle-bpm/whittle/internal/merge"
	"github.com/whittle-bpm/whittle/internal/text"
)

// Changes writes how the model called b differs from the one called a.
func (p *Printer) Changes(a, b string, r diff.Result) {
	if r.Same {
		p.Line("%s and %s are the same.", a, b)
		return
	}
	p.Lead(Bold, b, " differs from %s:", a)
	for _, change := range r.Changes {
		style := map[string]Style{diff.Added: Good, diff.Removed: Bad}[change.Kind]
		p.Lead(style, fmt.Sprintf("  %-10s ", change.Kind), "%s", change.Message)
	}
}

// Merged writes what a merge has made, and what to do next.
func (p *Printer) Merged(r *merge.Result, o merge.Options) {
	total := 0
	for _, input := range r.Inputs {
		total += input.Nodes
	}
	p.Line("Merged %s, with %d nodes between them, into one with %d.",
		text.Count(len(r.Inputs), "model"), total, r.Nodes)
	p.Line("They share %s, and %s tell them apart.", text.Count(len(r.Matches), "step"), text.Count(r.Facts, "fact"))
	const shown = 5
	for _, s := range r.Suggestions[:min(shown, len(r.Suggestions))] {
		p.Lead(Wary, "  one step?  ", "%s", s)
	}
	if more := len(r.Suggestions) - shown; more > 0 {
		p.Line("  and %d more.", more)
	}
	switch {
	case o.Suggest != "":
		p.Line("Write yes or no in the column \"match\" of %s, and merge again with --matches, to a new -o.", o.Suggest)
	case len(r.Suggestions) > 0:
		p.Line("To review such pairs, merge again with --suggest FILE.csv in place of -o.")
	}
	p.Line("Wrote %s.", text.List(r.Files, "and"))
	if o.Output != "" {
		p.Line("Each input comes back from \"whittle variants %s --table %s -o DIR\".", r.Files[0], r.Files[2])
	}
}
