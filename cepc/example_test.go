package cepc_test

import (
	"context"
	"fmt"
	"log"

	"github.com/whittle-bpm/whittle/cepc"
	"github.com/whittle-bpm/whittle/petri"
)

// Two functions in parallel are sound only if the join waits for both.
func ExampleGraph_Check() {
	const start, split, pack, bill, join, end = 0, 1, 2, 3, 4, 5
	g := cepc.Graph{
		Nodes: []cepc.Node{
			start: {Kind: cepc.Event},
			split: {Kind: cepc.AND},
			pack:  {Kind: cepc.Function},
			bill:  {Kind: cepc.Function},
			join:  {Kind: cepc.AND},
			end:   {Kind: cepc.Event},
		},
		Arcs: []cepc.Arc{
			{From: start, To: split},
			{From: split, To: pack}, {From: pack, To: join},
			{From: split, To: bill}, {From: bill, To: join},
			{From: join, To: end},
		},
	}
	result, err := g.Check(context.Background(), cepc.Options{})
	fmt.Println(result.Sound, err)

	g.Nodes[join].Kind = cepc.XOR
	result, err = g.Check(context.Background(), cepc.Options{})
	fmt.Println(result.Sound, result.Faults[0].Code, err)
	// Output:
	// true <nil>
	// false lack-of-synchronisation <nil>
}

func ExampleGraph_InducedNet() {
	g := cepc.Graph{
		Nodes: []cepc.Node{{Kind: cepc.Event}, {Kind: cepc.Function}, {Kind: cepc.Event}},
		Arcs:  []cepc.Arc{{From: 0, To: 1}, {From: 1, To: 2}},
	}
	net, origin, err := g.InducedNet(context.Background(), cepc.Options{})
	if err != nil {
		log.Fatal(err)
	}
	for v, node := range net.Nodes {
		fmt.Printf("node %d becomes %+v\n", origin[v], node)
	}
	result, err := net.Check(context.Background(), petri.Options{})
	fmt.Println(result.Sound, err)
	// Output:
	// node 0 becomes {Place:true}
	// node 1 becomes {Place:false}
	// node 2 becomes {Place:true}
	// true <nil>
}

func ExampleGraph_Syntax() {
	g := cepc.Graph{
		Nodes: []cepc.Node{{Kind: cepc.Event}, {Kind: cepc.Function}},
		Arcs:  []cepc.Arc{{From: 0, To: 1}},
	}
	for _, fault := range g.Syntax() {
		fmt.Println(fault.Code, fault.Nodes)
	}
	// Output: open-function [1]
}
