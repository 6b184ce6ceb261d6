package diff

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/whittle-bpm/whittle/internal/testkit"
)

// A matrix says which vertex leads to which.
type matrix [][]bool

// regular returns a graph in which nearly all vertices have as many arcs, so that colours tell few apart.
func regular(r *rand.Rand, size, degree int) matrix {
	m := make(matrix, size)
	for v := range m {
		m[v] = make([]bool, size)
	}
	for range degree {
		for v, w := range r.Perm(size) {
			m[v][w] = true
		}
	}
	return m
}

func (m matrix) form() *form {
	f := &form{}
	for v := range m {
		f.add(step, "", v)
	}
	for v, row := range m {
		for w, leads := range row {
			if leads {
				f.link(f.vertices[v].out[0], f.vertices[w].in[0])
			}
		}
	}
	return f
}

// extends reports whether a mapping of the first vertices can become an isomorphism, by trying all.
func extends(a, b matrix, image []int) bool {
	for v := range image {
		for w := range image {
			if a[v][w] != b[image[v]][image[w]] {
				return false
			}
		}
	}
	for next := range b {
		if !slices.Contains(image, next) && extends(a, b, append(image, next)) {
			return true
		}
	}
	return len(image) == len(a)
}

func TestIsomorphismAgreesWithTryingEveryMapping(t *testing.T) {
	rounds := testkit.Rounds(600)
	alike := 0
	for seed := range rounds {
		r := testkit.Rand(seed)
		size, degree := 3+seed%4, 1+r.IntN(2)
		a := regular(r, size, degree)
		b := regular(r, size, degree)
		want := extends(a, b, nil)
		if got := testkit.Must(isomorphic(t.Context(), a.form(), b.form())); got != want {
			t.Fatalf("seed %d: got %v for\n%v\n%v", seed, got, a, b)
		}
		if want {
			alike++
		}
	}
	if alike < rounds/10 || alike > rounds*9/10 {
		t.Errorf("%d of %d pairs were alike, so the test says little", alike, rounds)
	}
}
