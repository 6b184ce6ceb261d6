package whittle_test

import (
	"context"
	"errors"
	"fmt"
	"log"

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
