package data

import (
	"fmt"
	"math/big"
	"testing"

	"github.com/whittle-bpm/whittle/internal/model"
	"github.com/whittle-bpm/whittle/internal/testkit"
)

func TestClassesAreJustTheValuesThatAtomsTellApart(t *testing.T) {
	const low, high = -4, 4
	v := testkit.Must(newVariable(model.Variable{Name: "x", Type: "int", Min: fmt.Sprint(low), Max: fmt.Sprint(high)}))
	number := func(x int) constant { return numberOf(big.NewRat(int64(x), 1)) }
	relations := []string{"=", "!=", "<", "<=", ">", ">="}
	for seed := range testkit.Rounds(300) {
		r := testkit.Rand(seed)
		var atoms []*term
		plain := make([]string, high-low+1) // by value: which atoms hold
		for range r.IntN(5) {
			c := low - 2 + r.IntN(len(plain)+4) // at times out of range
			k := r.IntN(len(relations))
			atoms = append(atoms, &term{relation: relations[k], value: number(c)})
			for x := low; x <= high; x++ {
				plain[x-low] += fmt.Sprint([]bool{x == c, x != c, x < c, x <= c, x > c, x >= c}[k])
			}
		}
		want := map[string]bool{}
		for _, truths := range plain {
			want[truths] = true
		}
		for _, example := range newDomain(v, atoms).classes {
			truths := ""
			for _, atom := range atoms {
				truths += fmt.Sprint(atom.accepts(example))
			}
			if !want[truths] {
				t.Fatalf("seed %d: the class of %s is empty, or there twice", seed, example.word)
			}
			delete(want, truths)
		}
		if len(want) > 0 {
			t.Fatalf("seed %d: no class has %v", seed, want)
		}
	}
}
