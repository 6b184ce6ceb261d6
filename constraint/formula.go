// Package constraint turns everything that can rule a variant out into one
// propositional problem, and answers questions about it.
//
// A [Builder] makes formulas: by hand, from the rule language ([ParseRule]), or
// from a process graph ([Builder.Process]). A [Solver] compiles a [Problem] once,
// to a decision diagram or to clauses, and then answers under any decisions.
// Both engines give the same answers; only the diagram counts.
package constraint

import "slices"

// A Formula is a Boolean function made by a [Builder]. Equal structure gives
// equal values, so formulas can be compared and used as map keys.
type Formula int32

// The constant formulas, the same in every builder.
const (
	False Formula = 0
	True  Formula = 1
)

// Not returns the negation of f.
func (f Formula) Not() Formula { return f ^ 1 }

func (f Formula) negated() bool { return f&1 == 1 }

// A Role says what a variable means for counting.
type Role uint8

const (
	// Counted variables tell solutions apart.
	Counted Role = iota
	// Uncounted variables can be asked about, but solutions that differ only in
	// them count as one.
	Uncounted
	// Auxiliary variables need only some value. They may occur in [Problem.Base]
	// alone, and have no meaning in a solution.
	Auxiliary
)

// A Variable describes a variable to [Builder.Var].
type Variable struct {
	Role Role
	// Position places the variable in the diagram: by position, then by age.
	// Variables that constrain each other should lie close together.
	Position int
}

// gate is a variable or a conjunction.
type gate struct {
	variable int32 // -1 for a conjunction
	from, to int32 // its operands, in Builder.operands
	next     int32 // an older gate with the same hash
}

// A Builder holds formulas as a shared graph of conjunctions.
// The zero value is ready to use.
type Builder struct {
	gates    []gate // gate 0 stands for the constants
	operands []Formula
	byHash   map[uint64]int32
	vars     []Variable
	ofVar    []Formula
}

func (b *Builder) add(g gate) Formula {
	if len(b.gates) == 0 {
		b.gates = append(b.gates, gate{variable: -1})
	}
	b.gates = append(b.gates, g)
	return Formula(len(b.gates)-1) << 1
}

// Var returns a new variable.
func (b *Builder) Var(v Variable) Formula {
	f := b.add(gate{variable: int32(len(b.vars))})
	b.vars, b.ofVar = append(b.vars, v), append(b.ofVar, f)
	return f
}

// variable returns the index of the variable that f is or negates, or -1.
func (b *Builder) variable(f Formula) int {
	if f <= True {
		return -1
	}
	return int(b.gates[f>>1].variable)
}

// parts returns the operands of the conjunction that f is or negates.
func (b *Builder) parts(f Formula) []Formula {
	if f <= True {
		return nil
	}
	g := b.gates[f>>1]
	return b.operands[g.from:g.to:g.to]
}

// And returns the conjunction of fs.
func (b *Builder) And(fs ...Formula) Formula { return b.conjoin(fs, 0) }

// Or returns the disjunction of fs.
func (b *Builder) Or(fs ...Formula) Formula { return b.conjoin(fs, 1).Not() }

func (b *Builder) conjoin(fs []Formula, negate Formula) Formula {
	var room [8]Formula
	list := room[:0]
	for _, f := range fs {
		switch f ^= negate; f {
		case False:
			return False
		case True:
		default:
			list = append(list, f)
		}
	}
	slices.Sort(list)
	switch list = slices.Compact(list); len(list) {
	case 0:
		return True
	case 1:
		return list[0]
	}
	var hash uint64
	for i, f := range list {
		if i > 0 && list[i-1] == f.Not() {
			return False
		}
		hash = (hash ^ uint64(f)) * 0x9e3779b97f4a7c15
	}
	for i := b.byHash[hash]; i != 0; i = b.gates[i].next {
		if slices.Equal(b.parts(Formula(i<<1)), list) {
			return Formula(i << 1)
		}
	}
	if b.byHash == nil {
		b.byHash = map[uint64]int32{}
	}
	from := int32(len(b.operands))
	b.operands = append(b.operands, list...)
	f := b.add(gate{-1, from, int32(len(b.operands)), b.byHash[hash]})
	b.byHash[hash] = int32(f >> 1)
	return f
}

// Implies returns "if f then g".
func (b *Builder) Implies(f, g Formula) Formula { return b.Or(f.Not(), g) }

// Iff returns "f exactly when g".
func (b *Builder) Iff(f, g Formula) Formula { return b.And(b.Implies(f, g), b.Implies(g, f)) }

// AtLeast returns "k or more of fs hold", in size k times len(fs).
func (b *Builder) AtLeast(k int, fs ...Formula) Formula {
	switch {
	case k <= 0:
		return True
	case k > len(fs):
		return False
	case k == 1:
		return b.Or(fs...)
	}
	rest := make([]Formula, k+1) // rest[j]: j or more of the formulas seen so far
	rest[0] = True
	for i, f := range slices.Backward(fs) {
		for j := k; j >= max(1, k-i); j-- {
			rest[j] = b.Or(rest[j], b.And(f, rest[j-1]))
		}
	}
	return rest[k]
}

// One returns "exactly one of fs holds".
func (b *Builder) One(fs ...Formula) Formula { return b.And(b.Or(fs...), b.AtLeast(2, fs...).Not()) }

// conjuncts splits formulas into the pieces that must each hold.
func (b *Builder) conjuncts(fs []Formula) []Formula {
	var list []Formula
	seen := map[Formula]bool{True: true}
	var split func(f Formula)
	split = func(f Formula) {
		if seen[f] {
			return
		}
		seen[f] = true
		if f.negated() || len(b.parts(f)) == 0 {
			list = append(list, f)
			return
		}
		for _, part := range b.parts(f) {
			split(part)
		}
	}
	for _, f := range fs {
		split(f)
	}
	return list
}

// order returns the variables by position.
func (b *Builder) order() []int {
	order := make([]int, len(b.vars))
	for v := range order {
		order[v] = v
	}
	slices.SortFunc(order, func(v, w int) int {
		if d := b.vars[v].Position - b.vars[w].Position; d != 0 {
			return d
		}
		return v - w
	})
	return order
}

// A Solution gives every variable of a builder a value.
type Solution struct {
	b      *Builder
	values []bool
	known  map[Formula]bool
}

// Holds reports whether f is true in the solution.
func (s *Solution) Holds(f Formula) bool {
	if f <= True {
		return f == True
	}
	if v := s.b.variable(f); v >= 0 {
		return s.values[v] != f.negated()
	}
	value, ok := s.known[f&^1]
	if !ok {
		value = !slices.ContainsFunc(s.b.parts(f), func(part Formula) bool { return !s.Holds(part) })
		if s.known == nil {
			s.known = map[Formula]bool{}
		}
		s.known[f&^1] = value
	}
	return value != f.negated()
}
