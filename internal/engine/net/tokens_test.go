package net

import (
	"slices"
	"testing"
)

func TestFiring(t *testing.T) {
	type list = []Tokens
	for _, c := range []struct {
		name          string
		move          Move
		before, after list
	}{
		{"the marking stays sorted", Move{In: list{{2, 1}}, Out: list{{0, 1}, {3, 1}, {9, 1}}},
			list{{1, 1}, {2, 1}, {4, 1}}, list{{0, 1}, {1, 1}, {3, 1}, {4, 1}, {9, 1}}},
		{"weights", Move{In: list{{0, 2}}, Out: list{{1, 3}}}, list{{0, 3}, {1, 1}}, list{{0, 1}, {1, 4}}},
		{"a token is put back", Move{In: list{{0, 1}}, Out: list{{0, 1}}}, list{{0, 1}}, list{{0, 1}}},
		{"an OR-join takes what is there", Move{Any: []int{0, 1}, Out: list{{2, 1}}}, list{{1, 1}}, list{{2, 1}}},
		{"cancelling spares the outputs", Move{In: list{{0, 1}}, Cancels: []int{1, 2}, Out: list{{2, 1}}},
			list{{0, 1}, {1, 2}, {2, 1}}, list{{2, 1}}},
		{"a full channel drops a message", Move{Sends: []int{0, 1}},
			list{{1, MaxMessages}}, list{{0, 1}, {1, MaxMessages}}},
	} {
		if got := c.move.fire(nil, c.before); !slices.Equal(got, c.after) {
			t.Errorf("%s: got %v, want %v", c.name, got, c.after)
		}
	}
}

func TestAddKeepsOnlyMarkedPlaces(t *testing.T) {
	var list []Tokens
	for _, tokens := range []Tokens{{5, 1}, {2, 2}, {7, 1}, {5, -1}, {2, 1}} {
		list = Add(list, tokens)
	}
	if !slices.Equal(list, []Tokens{{2, 3}, {7, 1}}) || Count(list, 2) != 3 || Count(list, 5) != 0 {
		t.Errorf("got %v", list)
	}
}
