package petri_test

import (
	"context"
	"fmt"
	"log"

	"github.com/whittle-bpm/whittle/petri"
)

func Example() {
	const start, task, end = 0, 1, 2
	net := petri.Net{
		Nodes: []petri.Node{start: {Place: true}, task: {}, end: {Place: true}},
		Arcs:  []petri.Arc{{From: start, To: task}, {From: task, To: end}},
	}
	result, err := net.Check(context.Background(), petri.Options{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println("sources:", net.Sources(), "sinks:", net.Sinks(), "sound:", result.Sound)
	// Output: sources: [0] sinks: [2] sound: true
}

// A case takes one of two branches, but the last task waits for both.
func ExampleNet_Check() {
	const start, accepted, rejected, end, accept, reject, file = 0, 1, 2, 3, 4, 5, 6
	names := []string{"start", "accepted", "rejected", "end", "accept", "reject", "file"}
	place := petri.Node{Place: true}
	net := petri.Net{
		Nodes: []petri.Node{place, place, place, place, {}, {}, {}},
		Arcs: []petri.Arc{
			{From: start, To: accept}, {From: accept, To: accepted}, {From: accepted, To: file},
			{From: start, To: reject}, {From: reject, To: rejected}, {From: rejected, To: file},
			{From: file, To: end},
		},
	}
	result, err := net.Check(context.Background(), petri.Options{})
	if err != nil {
		log.Fatal(err)
	}
	fault := result.Faults[0]
	fmt.Println("sound:", result.Sound)
	fmt.Printf("%s: after %s, %s lacks a token on %s\n",
		fault.Code, names[fault.Trace[0]], names[fault.Nodes[0]], names[fault.Missing[0]])
	// Output:
	// sound: false
	// deadlock: after accept, file lacks a token on rejected
}
