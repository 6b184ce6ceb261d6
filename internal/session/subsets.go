package session

import (
	"slices"
)

// minimal returns a minimal subset of 0..n-1 that fails, preferring low numbers,
// given that the whole set does (Junker's QuickXplain).
func minimal(n int, holds func(subset []int) (bool, error)) ([]int, error) {
	var search func(fixed []int, grown bool, from, to int) ([]int, error)
	search = func(fixed []int, grown bool, from, to int) ([]int, error) {
		if grown {
			if ok, err := holds(fixed); !ok || err != nil {
				return nil, err
			}
		}
		mid := (from + to) / 2
		if to-from <= 1 {
			return span(from, to), nil
		}
		late, err := search(slices.Concat(fixed, span(from, mid)), true, mid, to)
		if err != nil {
			return nil, err
		}
		early, err := search(slices.Concat(fixed, late), len(late) > 0, from, mid)
		return append(early, late...), err
	}
	return search(nil, true, 0, n)
}

func span(from, to int) []int {
	var list []int
	for i := from; i < to; i++ {
		list = append(list, i)
	}
	return list
}

// filter returns the elements that are wanted, in a new list that is never nil.
func filter[T any](list []T, wanted func(T) bool) []T {
	kept := []T{}
	for _, x := range list {
		if wanted(x) {
			kept = append(kept, x)
		}
	}
	return kept
}
