package whittle_test

import (
	"context"
	"errors"
	"fmt"
	"log"
	"os"
	"path/filepath"

	"github.com/whittle-bpm/whittle"
)

func Example() {
	ctx := context.Background()
	s, err := whittle.Open(ctx, "examples/travel.yaml", whittle.Options{})
	if err != nil {
		log.Fatal(err)
	}
	for _, decision := range []string{"t3=block", "t8=block", "t5=allow"} {
		step, err := s.Decide(ctx, decision)
		if conflict, refused := errors.AsType[*whittle.Conflict](err); refused {
			fmt.Println(decision, "is refused; take back one of", conflict.Fixes)
		} else if err != nil {
			log.Fatal(err)
		} else {
			fmt.Println(decision, "removes", step.Removed)
		}
	}
	// Output:
	// t3=block removes []
	// t8=block removes [p3 p6 t10 t5 t6]
	// t5=allow is refused; take back one of [[t3=block] [t8=block]]
}

func ExampleCheck() {
	reports, err := whittle.Check(context.Background(), "examples/claims.yaml", whittle.Options{})
	if err != nil {
		log.Fatal(err)
	}
	for _, finding := range reports[0].Findings {
		fmt.Println(finding.Code, "after", finding.Trace)
	}
	// Output:
	// deadlock after [register quick manual]
	// deadlock after [register visit auto]
}

func ExampleSession_Variants() {
	ctx := context.Background()
	s, err := whittle.Open(ctx, "examples/travel.yaml", whittle.Options{})
	if err != nil {
		log.Fatal(err)
	}
	if _, err := s.Decide(ctx, "t1=block"); err != nil {
		log.Fatal(err)
	}
	for variant, err := range s.Variants(ctx) {
		if err != nil {
			log.Fatal(err)
		}
		fmt.Println(variant.Points["t2"], variant.Points["t9"])
	}
	// Output:
	// allow allow
	// allow hide
	// hide allow
	// hide hide
}

func ExampleSession_Explain() {
	ctx := context.Background()
	s, err := whittle.Open(ctx, "examples/purchasing.yaml", whittle.Options{})
	if err != nil {
		log.Fatal(err)
	}
	if _, err := s.Decide(ctx, "private=true"); err != nil {
		log.Fatal(err)
	}
	e, err := s.Explain(ctx, "Run public tender")
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(e.Status, "because of", e.Decisions)
	fmt.Println(e.Because[0])
	// Output:
	// removed because of [private=true]
	// Only public bodies tender.
}

func ExampleSession_Fit() {
	ctx := context.Background()
	s, err := whittle.Open(ctx, "examples/purchasing.bpmn", whittle.Options{})
	if err != nil {
		log.Fatal(err)
	}
	r, err := s.Fit(ctx, "examples/graz.csv", whittle.LogOptions{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(r.Fitting, "of", r.Cases, "cases fit without", r.Removed)
	// Output: 4 of 6 cases fit without [service tender]
}

func ExampleDiff() {
	d, err := whittle.Diff(context.Background(), "examples/invoices/bonn.bpmn", "examples/invoices/oslo.bpmn")
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(d.Same, d.Changes[0].Kind, d.Changes[0].A)
	// Output: false removed [approve]
}

func ExampleMerge() {
	folder, err := os.MkdirTemp("", "invoices")
	if err != nil {
		log.Fatal(err)
	}
	defer os.RemoveAll(folder)
	sites := []string{"examples/invoices/bonn.bpmn", "examples/invoices/lyon.bpmn", "examples/invoices/oslo.bpmn"}
	o := whittle.MergeOptions{Output: filepath.Join(folder, "all.yaml")}
	r, err := whittle.Merge(context.Background(), sites, o)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(r.Nodes, "nodes, with", len(r.Matches), "shared steps")
	// Output: 10 nodes, with 6 shared steps
}
