package constraint

import (
	"cmp"
	"slices"
)

// A propagator does unit propagation with two watched literals. It settles most
// questions about process constraints, and leaves the rest smaller.
//
// Once all but one of a clause's literals are false, that one must be true. This cannot happen
// while two are not false, so a clause is looked at only when one of its first two becomes so.
type propagator struct {
	clauses [][]int
	watches [][]watch // by slot of the literal watched
	value   []int8    // by variable: 1, -1, or 0 while open
	trail   []int     // the literals that are true, in the order in which they were set
	units   []int     // the clauses of one literal
	reason  []int32   // by variable: the clause that set it, or guessed
	place   []int32   // by variable: where it lies on the trail

	certain int // so much of the trail follows from the clauses alone
	loaded  int // clauses that came from outside
	learned int

	analyses int   // of conflicts, so far
	seen     []int // by variable: the last of those that met it
}

// A watch is a clause, and one of its other literals. While that is true, the clause need not be fetched.
type watch struct{ clause, blocker int32 }

const guessed = -1

// maxLearned is how many clauses are learned before all are forgotten.
const maxLearned = 20_000

// slot numbers the literals without signs.
func slot(l int) int {
	if l < 0 {
		return -2*l + 1
	}
	return 2 * l
}

// reset forgets all assumptions, and takes the clauses that c has gained.
// It reports whether they stand.
func (p *propagator) reset(c *cnf) bool {
	if p.learned > maxLearned {
		*p = propagator{}
	}
	p.undo(0)
	more := c.vars + 1 - len(p.value)
	p.value = append(p.value, make([]int8, more)...)
	p.reason = append(p.reason, make([]int32, more)...)
	p.place = append(p.place, make([]int32, more)...)
	p.seen = append(p.seen, make([]int, more)...)
	p.watches = append(p.watches, make([][]watch, 2*more)...)
	for ; p.loaded < len(c.clauses); p.loaded++ {
		p.attach(c.clauses[p.loaded])
	}
	stands := p.assumeAll(p.units)
	p.certain = len(p.trail)
	return stands
}

// attach adds a clause, watched at its first two literals, and returns its number.
func (p *propagator) attach(clause []int) int32 {
	i := int32(len(p.clauses))
	p.clauses = append(p.clauses, clause)
	if len(clause) == 1 {
		p.units = append(p.units, clause[0])
		return i
	}
	for k, l := range clause[:2] {
		p.watches[slot(l)] = append(p.watches[slot(l)], watch{i, int32(clause[1-k])})
	}
	return i
}

func (p *propagator) valueOf(l int) int8 {
	if l < 0 {
		return -p.value[-l]
	}
	return p.value[l]
}

func (p *propagator) set(l int, reason int32) {
	v := variableOf(l)
	p.value[v] = int8(cmp.Compare(l, 0))
	p.reason[v] = reason
	p.place[v] = int32(len(p.trail))
	p.trail = append(p.trail, l)
}

// undo forgets all but the first n assignments.
func (p *propagator) undo(n int) {
	for _, l := range p.trail[n:] {
		p.value[variableOf(l)] = 0
	}
	p.trail = p.trail[:n]
}

// assume sets a literal and all that follows from it. On a contradiction it
// changes nothing and returns false.
func (p *propagator) assume(l int) bool {
	if v := p.valueOf(l); v != 0 {
		return v > 0
	}
	start := len(p.trail)
	if p.propagate(l, guessed) != nil {
		p.undo(start)
		return false
	}
	return true
}

func (p *propagator) assumeAll(literals []int) bool {
	return !slices.ContainsFunc(literals, func(l int) bool { return !p.assume(l) })
}

// propagate sets an open literal and all that follows from it. It returns a clause
// that has become false, if there is one.
func (p *propagator) propagate(l int, reason int32) (conflict []int) {
	p.set(l, reason)
	for next := len(p.trail) - 1; next < len(p.trail) && conflict == nil; next++ {
		conflict = p.falsify(-p.trail[next])
	}
	return conflict
}

// falsify visits the clauses that watch a literal which has become false.
func (p *propagator) falsify(l int) (conflict []int) {
	list := p.watches[slot(l)]
	kept := list[:0]
clauses:
	for at, w := range list {
		if p.valueOf(int(w.blocker)) > 0 {
			kept = append(kept, w)
			continue
		}
		clause := p.clauses[w.clause]
		if clause[0] == l {
			clause[0], clause[1] = clause[1], l
		}
		w.blocker = int32(clause[0])
		other := p.valueOf(clause[0])
		for k := 2; other <= 0 && k < len(clause); k++ {
			if p.valueOf(clause[k]) >= 0 {
				clause[1], clause[k] = clause[k], l
				p.watches[slot(clause[1])] = append(p.watches[slot(clause[1])], w)
				continue clauses
			}
		}
		if other < 0 {
			p.watches[slot(l)] = append(kept, list[at:]...)
			return clause
		}
		kept = append(kept, w)
		if other == 0 {
			p.set(clause[0], w.clause)
		}
	}
	p.watches[slot(l)] = kept
	return nil
}

// rest returns the open clauses, without their false literals.
func (p *propagator) rest() [][]int {
	var open [][]int
clauses:
	for _, clause := range p.clauses {
		var left []int
		for _, l := range clause {
			switch p.valueOf(l) {
			case 1:
				continue clauses
			case 0:
				left = append(left, l)
			}
		}
		open = append(open, left)
	}
	return open
}
