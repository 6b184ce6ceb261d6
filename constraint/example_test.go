package constraint_test

import (
	"context"
	"fmt"
	"log"
	"os"

	"github.com/whittle-bpm/whittle/constraint"
)

// A solver is made once, and each question comes with the decisions so far.
func Example() {
	ctx := context.Background()
	var b constraint.Builder
	card := b.Var(constraint.Variable{})
	invoice := b.Var(constraint.Variable{})
	reminder := b.Var(constraint.Variable{})
	problem := b.Problem(b.Or(card, invoice), b.Implies(reminder, invoice))
	solver, err := constraint.NewSolver(ctx, problem, constraint.Options{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(solver.Count(ctx, nil))

	noInvoice := []constraint.Formula{invoice.Not()}
	fmt.Println(solver.Possible(ctx, noInvoice, []constraint.Formula{card, reminder}))
	// Output:
	// 5 <nil>
	// [true false] <nil>
}

func ExampleParseRule() {
	rule, err := constraint.ParseRule(`"Send reminder" => invoice & !card`)
	if err != nil {
		log.Fatal(err)
	}
	var b constraint.Builder
	known := map[string]constraint.Formula{
		"Send reminder": b.Var(constraint.Variable{}),
		"invoice":       b.Var(constraint.Variable{}),
	}
	_, err = b.Build(rule, func(atom *constraint.Expr) (constraint.Formula, error) {
		f, ok := known[atom.Name]
		if !ok {
			return f, fmt.Errorf("nothing is called %q", atom.Name)
		}
		fmt.Println("found", atom.Name)
		return f, nil
	})
	fmt.Println(err)
	// Output:
	// found Send reminder
	// found invoice
	// column 31: nothing is called "card"
}

// A choice between two tasks has three variants.
func ExampleBuilder_Process() {
	const start, quick, full, end = 0, 1, 2, 3
	ctx := context.Background()
	var b constraint.Builder
	process := b.Process(constraint.Graph{
		Next:     [][]int{start: {quick, full}, quick: {end}, full: {end}, end: {}},
		Starts:   []int{start},
		Ends:     []int{end},
		Required: []int{start},
	})
	problem := constraint.Problem{Builder: &b, Base: process.Holds}
	solver, err := constraint.NewSolver(ctx, problem, constraint.Options{})
	if err != nil {
		log.Fatal(err)
	}
	err = solver.Each(ctx, nil, nil, func(s *constraint.Solution) bool {
		fmt.Println("quick:", s.Holds(process.Kept[quick]), "full:", s.Holds(process.Kept[full]))
		return true
	})
	if err != nil {
		log.Fatal(err)
	}
	// Output:
	// quick: false full: true
	// quick: true full: false
	// quick: true full: true
}

func ExampleSolver_Prefer() {
	ctx := context.Background()
	var b constraint.Builder
	fast := b.Var(constraint.Variable{})
	cheap := b.Var(constraint.Variable{})
	good := b.Var(constraint.Variable{})
	problem := constraint.Problem{Builder: &b, Base: b.And(fast, cheap, good).Not()}
	solver, err := constraint.NewSolver(ctx, problem, constraint.Options{})
	if err != nil {
		log.Fatal(err)
	}
	s, err := solver.Prefer(ctx, nil, nil, []constraint.Formula{good, cheap, fast})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(s.Holds(good), s.Holds(cheap), s.Holds(fast))
	// Output: true true false
}

func ExampleProblem_WriteDIMACS() {
	var b constraint.Builder
	card := b.Var(constraint.Variable{})
	invoice := b.Var(constraint.Variable{})
	problem := constraint.Problem{Builder: &b, Base: b.Or(card, invoice)}
	names := []constraint.Name{{Text: "card", Formula: card}, {Text: "invoice", Formula: invoice}}
	if err := problem.WriteDIMACS(os.Stdout, names, nil); err != nil {
		log.Fatal(err)
	}
	// Output:
	// c 1 card
	// c 2 invoice
	// p cnf 2 1
	// 1 2 0
}
