package constraint

import (
	"context"
	"errors"
	"maps"
	"math/big"
	"slices"

	"github.com/whittle-bpm/whittle/bdd"
)

// bddEngine holds a problem as a decision diagram.
type bddEngine struct {
	d         *Diagram
	m         *bdd.Manager
	problem   Problem
	base      bdd.Node   // Problem.Base, without the auxiliary variables
	whole     bdd.Node   // with all parts
	uncounted bdd.Node   // a cube
	ignored   []bool     // by level: not counted
	held      []bdd.Node // other diagrams to keep
	collectAt int
	budget    int

	// The latest decisions and what they leave; the next ones usually extend them.
	given []Formula
	left  bdd.Node

	// The latest queries; the next are usually the same.
	queries []Formula
	batches []batch
}

const firstCollection = 1 << 18

func newBDDEngine(ctx context.Context, p Problem, budget, effort int) (*bddEngine, error) {
	d := p.Builder.Diagram(ctx, budget)
	d.Manager.Allow(effort)
	defer d.Manager.Allow(0)
	e := &bddEngine{d: d, m: d.Manager, problem: p, budget: budget, collectAt: min(firstCollection, budget/2)}
	for _, v := range d.order {
		e.ignored = append(e.ignored, p.Builder.vars[v].Role != Counted)
	}
	e.uncounted = d.cube(func(v int) bool { return p.Builder.vars[v].Role == Uncounted })
	e.base = e.conjoin(p.Builder.conjuncts([]Formula{p.Base}))
	e.whole = e.with(e.base, p.Parts)
	e.left = e.whole
	return e, e.m.Err()
}

// support returns the levels of the variables in f, perhaps with repeats.
func (e *bddEngine) support(f Formula) (levels []int) {
	b := e.d.b
	seen := map[Formula]bool{}
	var visit func(f Formula)
	visit = func(f Formula) {
		if v := b.variable(f); v >= 0 {
			levels = append(levels, e.d.level[v])
		} else if !seen[f&^1] {
			seen[f&^1] = true
			for _, part := range b.parts(f) {
				visit(part)
			}
		}
	}
	visit(f)
	return levels
}

// conjoin builds a conjunction as a balanced tree over the variable order, and
// quantifies each auxiliary variable as soon as all its conjuncts are in.
func (e *bddEngine) conjoin(conjuncts []Formula) bdd.Node {
	type term struct {
		f         Formula
		last      int
		auxiliary []int
	}
	terms := make([]term, len(conjuncts))
	for i, f := range conjuncts {
		terms[i].f = f
		for _, level := range e.support(f) {
			if terms[i].last = max(terms[i].last, level); e.d.b.vars[e.d.order[level]].Role == Auxiliary {
				terms[i].auxiliary = append(terms[i].auxiliary, level)
			}
		}
	}
	slices.SortStableFunc(terms, func(a, b term) int { return a.last - b.last })
	uses := map[int][2]int{} // by level: its first and last term
	for i, p := range terms {
		for _, level := range p.auxiliary {
			use, ok := uses[level]
			if !ok {
				use[0] = i
			}
			uses[level] = [2]int{use[0], i}
		}
	}
	var pending []bdd.Node
	var build func(from, to int, levels []int) bdd.Node
	build = func(from, to int, levels []int) bdd.Node {
		mid := (from + to) / 2
		var here, left, right []int
		for _, level := range levels {
			switch use := uses[level]; {
			case to-from > 1 && use[1] < mid:
				left = append(left, level)
			case to-from > 1 && use[0] >= mid:
				right = append(right, level)
			default:
				here = append(here, level)
			}
		}
		a, b := bdd.True, bdd.True
		if to-from == 1 {
			a = e.d.Node(terms[from].f)
		} else if to > from {
			a = build(from, mid, left)
			pending = append(pending, a)
			b = build(mid, to, right)
			e.tidy(append(pending, b)...)
			pending = pending[:len(pending)-1]
		}
		cube := bdd.True
		for _, level := range slices.Backward(here) {
			cube = e.m.And(cube, e.m.Var(level))
		}
		return e.m.AndExists(a, b, cube)
	}
	return build(0, len(terms), slices.Sorted(maps.Keys(uses)))
}

// with conjoins parts to f. They go in one by one, since apart from the process
// that bounds them their product can be far larger.
func (e *bddEngine) with(f bdd.Node, parts []Formula) bdd.Node {
	for _, part := range parts {
		// Many small pieces are batched, so that f is not copied once for each.
		conjuncts := e.d.b.conjuncts([]Formula{part})
		for batch := range slices.Chunk(conjuncts, max(1, len(conjuncts)/32)) {
			f = e.m.And(f, e.all(batch))
			e.tidy(f)
		}
	}
	return f
}

func (e *bddEngine) all(fs []Formula) bdd.Node {
	nodes := make([]bdd.Node, len(fs))
	for i, f := range fs {
		nodes[i] = e.d.Node(f)
	}
	return e.m.All(nodes...)
}

// tidy collects garbage once there may be enough of it.
func (e *bddEngine) tidy(roots ...bdd.Node) {
	if e.m.Len() > e.collectAt && e.m.Err() == nil {
		e.collect(roots...)
	}
}

func (e *bddEngine) collect(roots ...bdd.Node) {
	e.d.Collect(slices.Concat(roots, e.held, []bdd.Node{e.base, e.whole, e.uncounted, e.left})...)
	e.collectAt = min(max(firstCollection, 3*e.m.Len()), (e.budget+e.m.Len())/2)
}

// run answers a question. If nodes run out it tries once more after collecting,
// and either way leaves the engine usable.
func run[T any](ctx context.Context, e *bddEngine, question func() T) (T, error) {
	for again := true; ; again = false {
		e.m.Watch(ctx)
		e.tidy()
		answer := question()
		err := e.m.Err()
		if err == nil {
			return answer, nil
		}
		e.given, e.left = nil, e.whole
		e.collect()
		if !again || !errors.Is(err, bdd.ErrBudget) {
			var none T
			return none, err
		}
	}
}

// known returns the largest conjunction at hand that the given formulas extend,
// and the formulas that it lacks.
func (e *bddEngine) known(given []Formula) (bdd.Node, []Formula) {
	if n := len(e.given); n <= len(given) && slices.Equal(e.given, given[:n]) {
		return e.left, given[n:]
	}
	return e.whole, given
}

// under returns the solutions that satisfy what is given.
func (e *bddEngine) under(given []Formula) bdd.Node {
	f, rest := e.known(given)
	e.given, e.left = slices.Clone(given), e.m.And(f, e.all(rest))
	return e.left
}

func (e *bddEngine) only(parts []int, given []Formula) bdd.Node {
	chosen := make([]Formula, len(parts))
	for i, part := range parts {
		chosen[i] = e.problem.Parts[part]
	}
	return e.with(e.m.And(e.base, e.all(given)), chosen)
}

func (e *bddEngine) satisfiable(ctx context.Context, parts []int, given []Formula) (bool, error) {
	return run(ctx, e, func() bool {
		if parts != nil {
			return e.only(parts, given) != bdd.False
		}
		f, rest := e.known(given)
		return e.m.Intersects(f, e.all(rest))
	})
}

func (e *bddEngine) solve(ctx context.Context, parts []int, given []Formula) (*Solution, error) {
	return run(ctx, e, func() *Solution {
		if parts != nil {
			return e.d.solution(e.m.Solution(e.only(parts, given)))
		}
		f, rest := e.known(given)
		return e.d.solution(e.m.Solution(e.m.And(f, e.all(rest))))
	})
}

func (e *bddEngine) possible(ctx context.Context, given, queries []Formula) ([]bool, error) {
	return run(ctx, e, func() []bool {
		answers, left := make([]bool, len(queries)), e.under(given)
		if !slices.Equal(queries, e.queries) {
			e.queries, e.batches = slices.Clone(queries), e.d.b.batches(queries)
		}
		for _, batch := range e.batches {
			nodes := make([]bdd.Node, len(batch.rests))
			for k, rest := range batch.rests {
				nodes[k] = e.d.Node(rest)
			}
			for k, possible := range e.m.Possible(e.m.And(left, e.d.Node(batch.shared)), nodes) {
				answers[batch.places[k]] = possible
			}
		}
		return answers
	})
}

// maxCounted is the most variables whose solutions are counted. Each node holds a number
// with a bit for each of them, so memory grows with the square.
const maxCounted = 140_000

// withCounts is [run] for work that takes a census.
func withCounts[T any](ctx context.Context, e *bddEngine, work func() T) (none T, err error) {
	counted := 0
	for _, ignored := range e.ignored {
		if !ignored {
			counted++
		}
	}
	if counted > maxCounted {
		return none, ErrNoDiagram
	}
	return run(ctx, e, work)
}

func (e *bddEngine) census(f bdd.Node) *bdd.Census {
	if f = e.m.Exists(f, e.uncounted); e.m.Err() != nil {
		f = bdd.False
	}
	return e.m.Census(f, e.ignored)
}

func (e *bddEngine) count(ctx context.Context, given []Formula) (*big.Int, error) {
	return withCounts(ctx, e, func() *big.Int { return e.census(e.under(given)).Total() })
}

func (e *bddEngine) countEach(ctx context.Context, given, queries []Formula) ([]*big.Int, error) {
	return withCounts(ctx, e, func() []*big.Int {
		f := e.under(given)
		nodes := make([]bdd.Node, len(queries))
		apart := map[int]*big.Int{} // queries on uncounted variables, which must be joined before those go
		for i, q := range queries {
			if n := e.d.Node(q); e.m.Exists(n, e.uncounted) == n {
				nodes[i] = n
			} else {
				apart[i] = e.census(e.m.And(f, n)).Total()
			}
		}
		counts := e.census(f).With(nodes)
		for i, n := range apart {
			counts[i] = n
		}
		return counts
	})
}

func (e *bddEngine) index(ctx context.Context, given []Formula) (func(*big.Int) *Solution, error) {
	return withCounts(ctx, e, func() func(*big.Int) *Solution {
		census := e.census(e.under(given))
		return func(n *big.Int) *Solution { return e.d.solution(census.Nth(n)) }
	})
}

func (e *bddEngine) project(ctx context.Context, onto []Formula) (Formula, error) {
	return run(ctx, e, func() Formula {
		return e.d.Formula(e.m.Exists(e.whole, e.d.cube(func(v int) bool { return !slices.Contains(onto, e.d.b.ofVar[v]) })))
	})
}
