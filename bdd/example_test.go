package bdd_test

import (
	"fmt"
	"math/big"

	"github.com/whittle-bpm/whittle/bdd"
)

func Example() {
	m := bdd.New(bdd.Options{Variables: 3})
	a, b, c := m.Var(0), m.Var(1), m.Var(2)
	f := m.And(a, m.Or(b, c))
	fmt.Println("equal:", f == m.Or(m.And(a, b), m.And(a, c)))
	fmt.Println("solutions:", m.Count(f))
	fmt.Println("the first:", m.Solution(f))
	fmt.Println("error:", m.Err())
	// Output:
	// equal: true
	// solutions: 3
	// the first: [true false true]
	// error: <nil>
}

func ExampleManager_Forced() {
	m := bdd.New(bdd.Options{Variables: 3})
	f := m.And(m.Var(0), m.Var(2).Not())
	for v, can := range m.Forced(f) {
		fmt.Printf("%d: %+v\n", v, can)
	}
	// Output:
	// 0: {False:false True:true}
	// 1: {False:true True:true}
	// 2: {False:true True:false}
}

func ExampleManager_Exists() {
	m := bdd.New(bdd.Options{Variables: 2})
	a, b := m.Var(0), m.Var(1)
	fmt.Println(m.Exists(m.And(a, b), b) == a)
	// Output: true
}

func ExampleCensus_Nth() {
	m := bdd.New(bdd.Options{Variables: 2})
	census := m.Census(m.Or(m.Var(0), m.Var(1)), nil)
	for n := range census.Total().Int64() {
		fmt.Println(census.Nth(big.NewInt(n)))
	}
	// Output:
	// [false true]
	// [true false]
	// [true true]
}

// A manager that has run out of nodes works again once it has collected.
func ExampleManager_Collect() {
	m := bdd.New(bdd.Options{Variables: 100, Budget: 50})
	kept := m.And(m.Var(0), m.Var(1))
	for v := range 100 {
		m.Var(v)
	}
	fmt.Println(m.Err())
	m.Collect(kept)
	fmt.Println(m.Err(), kept == m.And(m.Var(0), m.Var(1)))
	// Output:
	// the decision diagram outgrew its node budget
	// <nil> true
}
