package bdd

import (
	"context"
	"errors"
	"math/big"
	"math/bits"
	"math/rand/v2"
	"testing"
)

// A table is the truth table of a function of six variables. Variable 0 is the
// highest bit of a row's number, so rows are in the order of solutions.
type table uint64

const vars = 6

func bit(row, v int) bool { return row>>(vars-1-v)&1 == 1 }

func column(v int) (t table) {
	for row := range 64 {
		if bit(row, v) {
			t |= 1 << row
		}
	}
	return t
}

func (t table) fix(v int, value bool) (r table) {
	for row := range 64 {
		from := row &^ (1 << (vars - 1 - v))
		if value {
			from |= 1 << (vars - 1 - v)
		}
		r |= (t >> from & 1) << row
	}
	return r
}

func tableOf(m *Manager, f Node) (t table) {
	for row := range 64 {
		values := make([]bool, vars)
		for v := range values {
			values[v] = bit(row, v)
		}
		if m.Eval(f, values) {
			t |= 1 << row
		}
	}
	return t
}

func random(m *Manager, r *rand.Rand, depth int) (Node, table) {
	v := r.IntN(vars)
	if depth == 0 {
		return m.Var(v), column(v)
	}
	f, ft := random(m, r, depth-1)
	g, gt := random(m, r, r.IntN(depth))
	w := (v + 1 + r.IntN(vars-1)) % vars
	switch r.IntN(9) {
	case 0, 1:
		return m.All(f, g.Not()), ft &^ gt
	case 2, 3:
		return m.Or(f.Not(), g), ^ft | gt
	case 4, 5:
		return m.Ite(f, g, g.Not()), ^(ft ^ gt)
	case 6:
		return m.Exists(f, m.Var(v)), ft.fix(v, false) | ft.fix(v, true)
	case 7:
		t := (ft&gt).fix(v, false) | (ft&gt).fix(v, true)
		return m.AndExists(f, g, m.And(m.Var(v), m.Var(w))), t.fix(w, false) | t.fix(w, true)
	}
	return m.Restrict(f, m.And(m.Var(v), m.Var(w).Not())), ft.fix(v, true).fix(w, false)
}

func TestAgainstTruthTables(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	m := New(Options{Variables: vars})
	seen := map[table]Node{}
	for i := range 3000 {
		f, want := random(m, r, 5)
		if i%100 == 0 {
			m.Collect(f)
			clear(seen)
		}
		if got := tableOf(m, f); got != want {
			t.Fatalf("case %d: table %x, want %x", i, got, want)
		}
		if old, ok := seen[want]; ok && old != f {
			t.Fatalf("case %d: two nodes for one function", i)
		}
		seen[want] = f
		for v, got := range m.Forced(f) {
			if want := (Values{want&^column(v) != 0, want&column(v) != 0}); got != want {
				t.Fatalf("case %d: variable %d can be %v, want %v", i, v, got, want)
			}
		}
		queries, tables := []Node{True, False}, []table{^table(0), 0}
		for range 6 {
			q, qt := random(m, r, r.IntN(3))
			queries = append(queries, q)
			tables = append(tables, qt)
		}
		census := m.Census(f, nil)
		possible, counts := m.Possible(f, queries), census.With(queries)
		for k, qt := range tables {
			n := bits.OnesCount64(uint64(want & qt))
			if possible[k] != (n > 0) || counts[k].Int64() != int64(n) {
				t.Fatalf("case %d, query %d: possible %v, count %v, want %d", i, k, possible[k], counts[k], n)
			}
		}
		n := int64(0)
		for row := range 64 {
			if want>>row&1 == 0 {
				continue
			}
			for v, got := range census.Nth(big.NewInt(n)) {
				if got != bit(row, v) || n == 0 && m.Solution(f)[v] != got {
					t.Fatalf("case %d: solution %d is not row %d", i, n, row)
				}
			}
			n++
		}
		if m.Count(f).Int64() != n || census.Nth(big.NewInt(n)) != nil {
			t.Fatalf("case %d: count %v, want %d", i, m.Count(f), n)
		}
	}
}

func TestCountIsExactAndIgnoresVariables(t *testing.T) {
	m := New(Options{Variables: 300})
	f := m.Or(m.Var(0), m.Var(299))
	ignore := make([]bool, 300)
	ignore[7] = true
	if got, want := m.Census(f, ignore).Total(), new(big.Int).Lsh(big.NewInt(3), 297); got.Cmp(want) != 0 {
		t.Errorf("count %v, want %v", got, want)
	}
}

// tangle is exponential in n under the given order.
func tangle(m *Manager, n int) Node {
	f := False
	for v := range n {
		f = m.Or(f, m.And(m.Var(v), m.Var(v+n)))
	}
	return f
}

func TestBudgetIsAnOrdinaryError(t *testing.T) {
	m := New(Options{Variables: 60, Budget: 1000})
	kept := tangle(m, 3)
	want := m.Count(kept)
	tangle(m, 30)
	if !errors.Is(m.Err(), ErrBudget) {
		t.Fatalf("error %v, want ErrBudget", m.Err())
	}
	m.Collect(kept)
	if m.Len() > 20 || tangle(m, 3) != kept || m.Count(kept).Cmp(want) != 0 || m.Err() != nil {
		t.Errorf("after Collect: %d nodes, error %v", m.Len(), m.Err())
	}
}

func TestCancel(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	m := New(Options{Variables: 60})
	m.Watch(ctx)
	tangle(m, 30)
	if !errors.Is(m.Err(), context.Canceled) {
		t.Errorf("error %v, want context.Canceled", m.Err())
	}
}
