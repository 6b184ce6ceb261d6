package drawing

import (
	"slices"
)

func filter[T any](list []T, keep func(T) bool) []T {
	var kept []T
	for _, x := range list {
		if keep(x) {
			kept = append(kept, x)
		}
	}
	return kept
}

func some[T any](list []T, holds func(T) bool) bool { return slices.ContainsFunc(list, holds) }

func all[T any](list []T, holds func(T) bool) bool {
	return !some(list, func(x T) bool { return !holds(x) })
}

// members returns the elements of a list whose bits are set in subset.
func members[T any](list []T, subset int) []T {
	var chosen []T
	for k, x := range list {
		if subset>>k&1 == 1 {
			chosen = append(chosen, x)
		}
	}
	return chosen
}

// closure returns what can be reached from some things.
func closure[T comparable](from []T, next func(T) []T) map[T]bool {
	seen := map[T]bool{}
	for from = slices.Clone(from); len(from) > 0; from = from[1:] {
		if !seen[from[0]] {
			seen[from[0]] = true
			from = append(from, next(from[0])...)
		}
	}
	return seen
}
