package whittle

import (
	"context"

	"github.com/whittle-bpm/whittle/internal/author"
	"github.com/whittle-bpm/whittle/internal/diff"
	"github.com/whittle-bpm/whittle/internal/merge"
	"github.com/whittle-bpm/whittle/internal/project"
)

// This file leads from the files that people have to a reference model. Each model here is a
// path, or FILE#PROCESS for one process of a file.

// InitOptions adjust [Init]. The zero value writes the project file beside the model.
type InitOptions struct {
	Output string // the project file
	Table  string // where to write an empty table of sites, if anywhere
	Starts string // as in [Options]
}

// An InitResult is what [Init] has written.
type InitResult = author.Result

// Init writes a project file that asks, for each choice of a model, which branches a site has.
// It never replaces a file.
func Init(ctx context.Context, model string, o InitOptions) (*InitResult, error) {
	open := project.Options{Starts: o.Starts}
	return author.Init(ctx, file(model), author.Options{Open: open, Output: file(o.Output), Table: file(o.Table)})
}

type (
	// A Difference says whether two models are the same, and lists the changes if not.
	Difference = diff.Result
	// A Change is one of those: its kind, a sentence, and its nodes in each model.
	Change = diff.Change
)

// Diff says how the model b differs from a. Ids, layout, the order of elements, and connectors
// that only route differently make no difference.
func Diff(ctx context.Context, a, b string) (Difference, error) {
	first, err := project.OpenNamed(file(a), project.Options{})
	if err != nil {
		return Difference{}, err
	}
	second, err := project.OpenNamed(file(b), project.Options{})
	if err != nil {
		return Difference{}, err
	}
	return diff.Compare(ctx, first, second)
}

// MergeOptions adjust [Merge]. One of Output and Suggest must be set.
type MergeOptions struct {
	Output  string // the project file, NAME.yaml; the model and the table NAME.csv go beside it
	Matches string // a table that adds and forbids matches between steps
	Suggest string // where to write such a table, for review
	Starts  string // as in [Options]
}

// A MergeResult is what [Merge] has made: its size, the steps that are shared, and warnings.
type MergeResult = merge.Result

// Merge makes one reference model of several models of one notation. What they share is there
// once, their differences are its questionnaire, and each row of its table gives one back.
// It never replaces a file.
func Merge(ctx context.Context, models []string, o MergeOptions) (*MergeResult, error) {
	paths := make([]string, len(models))
	for k, model := range models {
		paths[k] = file(model)
	}
	options := merge.Options{Output: o.Output, Matches: file(o.Matches), Suggest: file(o.Suggest), Starts: o.Starts}
	return merge.Merge(ctx, paths, options)
}
