// Package bdd implements reduced ordered binary decision diagrams with
// complement edges.
//
// A [Manager] owns a flat table of nodes. Variables are numbered from 0, and
// that is their order. Two functions are equal exactly when their [Node] values
// are, and negation costs nothing.
//
// Running out of nodes is an ordinary error. Like a bufio.Scanner, a manager
// remembers its first failure; operations then return meaningless nodes at
// once, so check [Manager.Err] before trusting a result. Nodes made before the
// failure stay valid.
//
// Nothing is freed behind the caller's back: nodes live until a call of
// [Manager.Collect] that does not reach them. A manager is not safe for
// concurrent use.
package bdd

import (
	"context"
	"errors"
	"math"
	"sync"
)

// A Node is a Boolean function held by a [Manager].
type Node uint32

// The constant functions, the same in every manager.
const (
	False Node = 0
	True  Node = 1
)

// Not returns the negation of f.
func (f Node) Not() Node { return f ^ 1 }

// ErrBudget reports that an operation needed more nodes than [Options.Budget], or
// more steps than [Manager.Allow] gave it.
var ErrBudget = errors.New("the decision diagram outgrew its node budget")

// Options configure a [Manager].
type Options struct {
	Variables int // the number of variables
	Budget    int // the most nodes held at once; 0 for no limit but the table's
}

const (
	terminalLevel = math.MaxUint32
	maxNodes      = 1 << 30
	firstSize     = 1 << 8
	pollEvery     = 1<<14 - 1
)

// node is one table row. Its low edge is never complemented, which makes the
// representation canonical.
type node struct {
	level  uint32
	lo, hi Node
	next   uint32 // the hash chain, or the free list
}

type tables struct {
	nodes   []node // at most as many as there are buckets
	buckets []uint32
	cache   []entry
	slot    []int32 // scratch for walks, by edge; zero between them
}

// A Manager holds diagrams over a fixed list of variables.
type Manager struct {
	tables
	free   uint32
	live   int
	budget int
	vars   int
	steps  uint64
	last   uint64 // the step at which to give up, or 0
	ctx    context.Context
	err    error
	walked []reached
}

// New returns an empty manager.
func New(o Options) *Manager {
	m := &Manager{vars: o.Variables, budget: o.Budget, ctx: context.Background(), live: 1}
	if m.budget <= 0 || m.budget > maxNodes {
		m.budget = maxNodes
	}
	if old, ok := spare.Get().(*tables); ok {
		m.tables = *old
	}
	m.nodes = append(m.nodes[:0], node{level: terminalLevel})
	m.cache = m.cache[:0]
	m.resize(firstSize)
	return m
}

// spare holds the tables of released managers. Many small problems in a row would
// otherwise spend more on getting memory than on using it.
var spare sync.Pool

const maxSpare = 1 << 20

// Release ends the manager's life, so that a later one can use its memory. It is never necessary.
func (m *Manager) Release() {
	if cap(m.nodes) <= maxSpare {
		spare.Put(new(m.tables))
	}
	m.tables = tables{}
}

// Watch makes later operations fail with ctx's error once ctx is done.
func (m *Manager) Watch(ctx context.Context) { m.ctx = ctx }

// Allow makes later operations fail with [ErrBudget] once they have taken some steps
// between them. With 0 they may take any number.
func (m *Manager) Allow(steps int) {
	m.last = 0
	if steps > 0 {
		m.last = m.steps + uint64(steps)
	}
}

// Err returns the first failure since the last [Manager.Collect].
func (m *Manager) Err() error { return m.err }

// Len returns the number of nodes held, garbage included.
func (m *Manager) Len() int { return m.live }

// Var returns the function that is true when variable v is.
// It panics if the manager has no such variable.
func (m *Manager) Var(v int) Node {
	if v < 0 || v >= m.vars {
		panic("bdd: variable out of range")
	}
	return m.make(uint32(v), False, True)
}

// Branch returns the first variable that f depends on, and f with that variable
// false and true. For a constant, v is the number of variables.
func (m *Manager) Branch(f Node) (v int, lo, hi Node) {
	if f <= True {
		return m.vars, f, f
	}
	n := &m.nodes[f>>1]
	return int(n.level), n.lo ^ f&1, n.hi ^ f&1
}

func (m *Manager) level(f Node) uint32 { return m.nodes[f>>1].level }

// cofactors splits f at a level that is not below its own.
func (m *Manager) cofactors(f Node, level uint32) (lo, hi Node) {
	n := &m.nodes[f>>1]
	if n.level != level {
		return f, f
	}
	return n.lo ^ f&1, n.hi ^ f&1
}

// hash keeps neighbouring arguments in neighbouring slots. Nodes made together
// are used together, so this spares many cache misses over a scrambling hash.
func hash(a, b, c uint32) uint32 {
	return a>>1 + (b>>1)*5 + (b>>9)*0x9e3779b1 + (a&1+2*(b&1)+4*c)*0x85ebca6b
}

func (m *Manager) make(level uint32, lo, hi Node) Node {
	if lo == hi {
		return lo
	}
	sign := lo & 1
	lo, hi = lo^sign, hi^sign
	h := hash(uint32(max(lo, hi)), uint32(min(lo, hi)), level)
	for i := m.buckets[h&uint32(len(m.buckets)-1)]; i != 0; {
		n := &m.nodes[i]
		if n.lo == lo && n.hi == hi && n.level == level {
			return Node(i<<1) ^ sign
		}
		i = n.next
	}
	if m.live >= m.budget {
		if m.err == nil {
			m.err = ErrBudget
		}
		return False
	}
	i := m.free
	if i != 0 {
		m.free = m.nodes[i].next
	} else {
		if len(m.nodes) == len(m.buckets) {
			m.grow()
		}
		i = uint32(len(m.nodes))
		m.nodes = m.nodes[:i+1]
	}
	bucket := &m.buckets[h&uint32(len(m.buckets)-1)]
	m.nodes[i] = node{level, lo, hi, *bucket}
	*bucket = i
	m.live++
	return Node(i<<1) ^ sign
}

// grow enlarges the table, which has no free row.
func (m *Manager) grow() {
	size := 2 * len(m.buckets)
	if size < 1<<16 {
		size *= 2
	}
	m.resize(size)
}

func (m *Manager) resize(size int) {
	if cap(m.nodes) < size {
		m.nodes = append(make([]node, 0, size), m.nodes...)
	}
	m.buckets = emptied(m.buckets, size)
	for i := 1; i < len(m.nodes); i++ {
		m.link(uint32(i))
	}
	if want := min(size, max(size/4, 1<<16)); want > len(m.cache) {
		m.cache = emptied(m.cache, want)
	}
}

func emptied[T any](table []T, size int) []T {
	if cap(table) < size {
		return make([]T, size)
	}
	table = table[:size]
	clear(table)
	return table
}

func (m *Manager) link(i uint32) {
	n := &m.nodes[i]
	h := hash(uint32(max(n.lo, n.hi)), uint32(min(n.lo, n.hi)), n.level)
	bucket := &m.buckets[h&uint32(len(m.buckets)-1)]
	n.next, *bucket = *bucket, i
}

// Collect frees every node that the roots do not reach, and forgets any failure.
func (m *Manager) Collect(roots ...Node) {
	marked := make([]bool, len(m.nodes))
	marked[0] = true
	var mark func(f Node)
	mark = func(f Node) {
		for !marked[f>>1] {
			marked[f>>1] = true
			mark(m.nodes[f>>1].lo)
			f = m.nodes[f>>1].hi
		}
	}
	for _, f := range roots {
		mark(f)
	}
	clear(m.buckets)
	clear(m.cache)
	m.free, m.live, m.err = 0, 1, nil
	for i := len(m.nodes) - 1; i > 0; i-- {
		if marked[i] {
			m.link(uint32(i))
			m.live++
		} else {
			m.nodes[i].next, m.free = m.free, uint32(i)
		}
	}
}
