package main

import (
	"fmt"

	"github.com/dalzilio/rudd"

	"github.com/whittle-bpm/whittle/bdd"
)

// An algebra is the operations that N-queens needs. An operation uses up its
// operands, so a package that counts references can let them go.
type algebra[T any] struct {
	constant  func(bool) T
	literal   func(v int, value bool) T
	and, or   func(a, b T) T
	solutions func(T) int64
	keep      func(T) // only this is still needed
}

// queens builds the same diagrams in the same order in any package.
func queens[T any](n int, a algebra[T]) {
	board := a.constant(true)
	for i := range n {
		some := a.constant(false)
		for j := range n {
			some = a.or(some, a.literal(i*n+j, true))
		}
		board = a.and(board, some)
	}
	for v := range n * n {
		free := a.constant(true)
		for w := range n * n {
			if di, dj := v/n-w/n, v%n-w%n; v != w && (di == 0 || dj == 0 || di == dj || di == -dj) {
				free = a.and(free, a.literal(w, false))
			}
		}
		board = a.and(board, a.or(free, a.literal(v, false)))
		a.keep(board)
	}
	if got, want := a.solutions(board), map[int]int64{10: 724, 11: 2680}[n]; got != want {
		must(0, fmt.Errorf("%d queens: %d solutions, not %d", n, got, want))
	}
}

func ourQueens(n int) {
	m, collectAt := bdd.New(bdd.Options{Variables: n * n}), 1<<18
	queens(n, algebra[bdd.Node]{
		constant: func(value bool) bdd.Node {
			if value {
				return bdd.True
			}
			return bdd.False
		},
		literal: func(v int, value bool) bdd.Node {
			if value {
				return m.Var(v)
			}
			return m.Var(v).Not()
		},
		and: m.And, or: m.Or,
		solutions: func(f bdd.Node) int64 { return m.Count(f).Int64() },
		keep: func(f bdd.Node) {
			if m.Len() > collectAt {
				m.Collect(f)
				collectAt = max(collectAt, 3*m.Len())
			}
		},
	})
}

// The peers start with tables large enough for the problem, which suits them best.
func tableSize(n int) int { return map[int]int{10: 1_000_000, 11: 4_000_000}[n] }

func ruddQueens(n int) {
	b := must(rudd.New(n*n, rudd.Nodesize(tableSize(n)), rudd.Cachesize(tableSize(n)/4)))
	queens(n, algebra[rudd.Node]{
		constant: b.From,
		literal: func(v int, value bool) rudd.Node {
			if value {
				return b.Ithvar(v)
			}
			return b.NIthvar(v)
		},
		and:       func(f, g rudd.Node) rudd.Node { return b.Apply(f, g, rudd.OPand) },
		or:        func(f, g rudd.Node) rudd.Node { return b.Apply(f, g, rudd.OPor) },
		solutions: func(f rudd.Node) int64 { return b.Satcount(f).Int64() },
		keep:      func(rudd.Node) {},
	})
}

func queensRows() {
	for _, n := range []int{10, 11} {
		ours, buddy, rudd := func() { ourQueens(n) }, func() { buddyQueens(n) }, func() { ruddQueens(n) }
		t := medians(3, timed(ours), timed(buddy), timed(rudd))
		peers := fmt.Sprintf("BuDDy, %s (rudd, %s)", show(t[1]), show(t[2]))
		row(fmt.Sprintf("`bdd` on %d queens", n), show(t[0]), peers, ratio(t[0], t[1]), "at most 1")
	}
}
