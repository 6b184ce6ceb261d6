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
// Here a piece is counted twice, with that variable false and true, and the two numbers
// become the weights of those values in the piece that it hangs from.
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
		at := s.home[f.gate()]
		own[at] = append(own[at], f)
	}
	for _, fs := range own {
		e.held = append(e.held, e.conjoin(fs))
	}
	return s, e.m.Err()
}

// cut finds the pieces: the biconnected components of the formula, cut only at counted variables.
//
// A depth-first search numbers the gates. If nothing below a variable has a neighbour with
// a lower number than that variable's, then all of it hangs from the variable alone.
func (s *pieces) cut(conjuncts []Formula) {
	const homeless = -1
	b := s.d.b
	neighbours := b.neighbours(conjuncts)
	s.home = slices.Repeat([]int{homeless}, len(b.gates))
	number := make([]int, len(b.gates))
	clock := 0
	var open []int // visited, and in no piece yet
	var visit func(g int) (low int)
	visit = func(g int) (low int) {
		clock++
		number[g], low = clock, clock
		open = append(open, g)
		v := b.gates[g].variable
		canJoin := v >= 0 && b.vars[v].Role == Counted
		for _, next := range neighbours[g] {
			if number[next] > 0 {
				low = min(low, number[next])
				continue
			}
			from := len(open)
			reached := visit(next)
			if canJoin && reached >= number[g] {
				s.hang(open[from:], s.d.level[v])
				open = open[:from]
			}
			low = min(low, reached)
		}
		return low
	}
	for level, ignored := range s.ignored {
		g := s.d.variableAt(level).gate()
		if number[g] == 0 && !ignored {
			visit(g)
		}
	}
	for g := range s.home {
		if s.home[g] == homeless {
			s.home[g] = len(s.list)
		}
	}
	s.list = append(s.list, piece{joint: -1})
	for level, ignored := range s.ignored {
		if !ignored {
			own := &s.list[s.homeAt(level)]
			own.levels = append(own.levels, level)
		}
	}
	for _, each := range s.list {
		slices.Sort(each.levels)
	}
}

// hang makes a piece of some gates.
func (s *pieces) hang(gates []int, joint int) {
	for _, g := range gates {
		s.home[g] = len(s.list)
	}
	s.list = append(s.list, piece{joint: joint, levels: []int{joint}})
}

// homeAt returns the piece of the variable at a level.
func (s *pieces) homeAt(level int) int { return s.home[s.d.variableAt(level).gate()] }

// holder returns the piece that has all the variables of f, if there is one.
func (s *pieces) holder(f Formula) (int, bool) {
	levels := s.support(f)
	at := len(s.list) - 1
	for _, level := range levels {
		at = min(at, s.homeAt(level))
	}
	isElsewhere := func(level int) bool { return s.homeAt(level) != at && level != s.list[at].joint }
	return at, !slices.ContainsFunc(levels, isElsewhere)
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
			ifTrue := s.weigh(f, each.levels, weights)
			weights[each.joint] = [2]*big.Int{ifFalse, ifTrue}
		}
		return nil
	})
}

// weigh sums, over the solutions of f, the product of their values' weights. It holds
// numbers for only one level at a time, since they can be thousands of digits long.
func (s *pieces) weigh(f bdd.Node, levels []int, weights [][2]*big.Int) *big.Int {
	ways := map[bdd.Node]*big.Int{f: big.NewInt(1)}
	product := new(big.Int)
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

// neighbours returns, by gate, its operands and the gates that it is an operand of, within some formulas.
func (b *Builder) neighbours(fs []Formula) [][]int {
	neighbours := make([][]int, len(b.gates))
	seen := make([]bool, len(b.gates))
	var link func(f Formula)
	link = func(f Formula) {
		g := f.gate()
		if seen[g] {
			return
		}
		seen[g] = true
		for _, part := range b.parts(f) {
			operand := part.gate()
			neighbours[g] = append(neighbours[g], operand)
			neighbours[operand] = append(neighbours[operand], g)
			link(part)
		}
	}
	for _, f := range fs {
		link(f)
	}
	return neighbours
}
