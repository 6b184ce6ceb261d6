package constraint

// A propagator does unit propagation with two watched literals. It settles most
// questions about process constraints, and leaves the rest smaller.
type propagator struct {
	clauses [][]int
	watches [][]int32 // by slot of the literal watched
	value   []int8    // by variable: 1, -1, or 0 while open
	trail   []int
	units   []int
}

func slot(l int) int {
	if l < 0 {
		return -2*l + 1
	}
	return 2 * l
}

// load takes the clauses that c gained since the last call. Nothing may be assumed.
func (p *propagator) load(c *cnf) {
	p.value = append(p.value, make([]int8, c.vars+1-len(p.value))...)
	p.watches = append(p.watches, make([][]int32, 2*c.vars+2-len(p.watches))...)
	for i := len(p.clauses); i < len(c.clauses); i++ {
		if clause := c.clauses[i]; len(clause) == 1 {
			p.units = append(p.units, clause[0])
		} else {
			for _, l := range clause[:2] {
				p.watches[slot(l)] = append(p.watches[slot(l)], int32(i))
			}
		}
	}
	p.clauses = c.clauses
}

func (p *propagator) valueOf(l int) int8 {
	if l < 0 {
		return -p.value[-l]
	}
	return p.value[l]
}

func (p *propagator) set(l int) {
	if p.value[max(l, -l)] = 1; l < 0 {
		p.value[-l] = -1
	}
	p.trail = append(p.trail, l)
}

// undo forgets all but the first n assignments.
func (p *propagator) undo(n int) {
	for _, l := range p.trail[n:] {
		p.value[max(l, -l)] = 0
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
	p.set(l)
	for next := start; next < len(p.trail); next++ {
		if !p.falsify(-p.trail[next]) {
			p.undo(start)
			return false
		}
	}
	return true
}

// falsify visits the clauses that watch a literal which has become false.
func (p *propagator) falsify(l int) bool {
	list := p.watches[slot(l)]
	kept := list[:0]
clauses:
	for at, i := range list {
		clause := p.clauses[i]
		if clause[0] == l {
			clause[0], clause[1] = clause[1], l
		}
		other := p.valueOf(clause[0])
		for k := 2; other <= 0 && k < len(clause); k++ {
			if p.valueOf(clause[k]) >= 0 {
				clause[1], clause[k] = clause[k], l
				p.watches[slot(clause[1])] = append(p.watches[slot(clause[1])], i)
				continue clauses
			}
		}
		if other < 0 {
			p.watches[slot(l)] = append(kept, list[at:]...)
			return false
		}
		if kept = append(kept, i); other == 0 {
			p.set(clause[0])
		}
	}
	p.watches[slot(l)] = kept
	return true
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
