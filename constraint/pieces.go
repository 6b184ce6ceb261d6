package constraint

import (
	"cmp"
	"context"
	"math/big"
	"slices"

	"github.com/whittle-bpm/whittle/bdd"
)

// pieces counts the solutions of a problem that is too large for one diagram. It cuts
// the problem wherever one variable is all that joins two sides, as at a block with
// one entry and one exit. In one diagram the widths of nested pieces would multiply.
type pieces struct {
	*bddEngine
	list []piece // each before the one that it hangs from
	home []int   // by gate: its piece
}

type piece struct {
	joint  int   // the level of the variable that it hangs from, or -1 for the last piece
	levels []int // of its counted variables, the joint included
}

func newPieces(ctx context.Context, p Problem, budget, effort int) (*pieces, error) {
	b := p.Builder
	e, err := newBDDEngine(ctx, Problem{Builder: b, Base: True}, budget, 0)
	if err != nil {
		return nil, err
	}
	e.m.Allow(effort)
	defer e.m.Allow(0)
	s := &pieces{bddEngine: e}
	conjuncts := b.conjuncts(append([]Formula{p.Base}, p.Parts...))
	s.cut(conjuncts)
	own := make([][]Formula, len(s.list))
	for _, f := range conjuncts {
		own[s.home[f>>1]] = append(own[s.home[f>>1]], f)
	}
	for _, fs := range own {
		e.held = append(e.held, e.conjoin(fs))
	}
	return s, e.m.Err()
}

// cut finds the pieces: the biconnected components of the formula, cut only at counted variables.
func (s *pieces) cut(conjuncts []Formula) {
	b := s.d.b
	neighbours, seen := make([][]int, len(b.gates)), make([]bool, len(b.gates))
	var link func(f Formula)
	link = func(f Formula) {
		if g := int(f >> 1); !seen[g] {
			seen[g] = true
			for _, part := range b.parts(f) {
				neighbours[g], neighbours[part>>1] = append(neighbours[g], int(part>>1)), append(neighbours[part>>1], g)
				link(part)
			}
		}
	}
	for _, f := range conjuncts {
		link(f)
	}
	s.home = slices.Repeat([]int{-1}, len(b.gates))
	number, clock := make([]int, len(b.gates)), 0
	var open []int
	var visit func(g int) (low int)
	visit = func(g int) (low int) {
		clock++
		number[g], low, open = clock, clock, append(open, g)
		for _, next := range neighbours[g] {
			if number[next] > 0 {
				low = min(low, number[next])
				continue
			}
			from, reached := len(open), visit(next)
			if v := int(b.gates[g].variable); reached >= number[g] && v >= 0 && b.vars[v].Role == Counted {
				for _, member := range open[from:] {
					s.home[member] = len(s.list)
				}
				open, s.list = open[:from], append(s.list, piece{s.d.level[v], []int{s.d.level[v]}})
			}
			low = min(low, reached)
		}
		return low
	}
	for level, v := range s.d.order {
		if g := int(b.ofVar[v] >> 1); number[g] == 0 && !s.ignored[level] {
			visit(g)
		}
	}
	for g := range s.home {
		if s.home[g] < 0 {
			s.home[g] = len(s.list)
		}
	}
	s.list = append(s.list, piece{joint: -1})
	for level, v := range s.d.order {
		if own := &s.list[s.home[b.ofVar[v]>>1]]; !s.ignored[level] {
			own.levels = append(own.levels, level)
		}
	}
	for _, each := range s.list {
		slices.Sort(each.levels)
	}
}

// holder returns the piece that has all the variables of f, if there is one.
func (s *pieces) holder(f Formula) (int, bool) {
	levels, at := s.support(f), len(s.list)-1
	home := func(level int) int { return s.home[s.d.b.ofVar[s.d.order[level]]>>1] }
	for _, level := range levels {
		at = min(at, home(level))
	}
	return at, !slices.ContainsFunc(levels, func(level int) bool { return home(level) != at && level != s.list[at].joint })
}

// count returns [ErrNoDiagram] if something that is given ties pieces together.
func (s *pieces) count(ctx context.Context, given []Formula) (*big.Int, error) {
	own := map[int][]Formula{}
	for _, f := range s.d.b.conjuncts(given) {
		at, ok := s.holder(f)
		if !ok {
			return nil, ErrNoDiagram
		}
		own[at] = append(own[at], f)
	}
	return run(ctx, s.bddEngine, func() *big.Int {
		zero, one := new(big.Int), big.NewInt(1)
		// By level: in how many ways what hangs from it goes with false, and with true.
		weights := slices.Repeat([][2]*big.Int{{one, one}}, len(s.ignored))
		for i, each := range s.list {
			f := s.m.AndExists(s.held[i], s.all(own[i]), s.uncounted)
			if s.m.Err() != nil || each.joint < 0 {
				return s.weigh(f, each.levels, weights)
			}
			sofar := weights[each.joint]
			weights[each.joint] = [2]*big.Int{sofar[0], zero}
			ifFalse := s.weigh(f, each.levels, weights)
			weights[each.joint] = [2]*big.Int{zero, sofar[1]}
			weights[each.joint] = [2]*big.Int{ifFalse, s.weigh(f, each.levels, weights)}
		}
		return nil
	})
}

// weigh sums, over the solutions of f, the product of their values' weights. It holds
// numbers for only one level at a time, since they can be thousands of digits long.
func (s *pieces) weigh(f bdd.Node, levels []int, weights [][2]*big.Int) *big.Int {
	ways, product := map[bdd.Node]*big.Int{f: big.NewInt(1)}, new(big.Int)
	for _, level := range levels {
		next := make(map[bdd.Node]*big.Int, len(ways))
		for n, sofar := range ways {
			v, lo, hi := s.m.Branch(n)
			if v != level {
				lo, hi = n, n
			}
			for value, to := range [2]bdd.Node{lo, hi} {
				if to == bdd.False || weights[level][value].Sign() == 0 {
					continue
				}
				if next[to] == nil {
					next[to] = new(big.Int)
				}
				next[to].Add(next[to], product.Mul(sofar, weights[level][value]))
			}
		}
		ways = next
	}
	return cmp.Or(ways[bdd.True], new(big.Int))
}
