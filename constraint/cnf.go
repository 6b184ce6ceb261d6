package constraint

import (
	"bufio"
	"fmt"
	"io"
	"strings"
)

// cnf is a formula in clauses, over variables numbered from 1.
// Each gate gets a variable that is equivalent to it (Tseitin).
type cnf struct {
	b       *Builder
	vars    int
	number  map[Formula]int // by gate, not negated
	clauses [][]int
}

func newCNF(b *Builder) *cnf { return &cnf{b: b, number: map[Formula]int{}} }

func (c *cnf) literal(f Formula) int {
	if f.negated() {
		return -c.literal(f.Not())
	}
	n, ok := c.number[f]
	if !ok {
		c.vars++
		n = c.vars
		c.number[f] = n
		c.define(n, f)
	}
	return n
}

// define makes the variable n equivalent to f, which is not negated.
func (c *cnf) define(n int, f Formula) {
	if f == False {
		c.clauses = append(c.clauses, []int{-n})
	}
	if parts := c.b.parts(f); len(parts) > 0 {
		all := []int{n}
		for _, part := range parts {
			l := c.literal(part)
			c.clauses = append(c.clauses, []int{-n, l})
			all = append(all, -l)
		}
		c.clauses = append(c.clauses, all)
	}
}

func (c *cnf) assert(fs ...Formula) {
	for _, f := range c.b.conjuncts(fs) {
		c.clauses = append(c.clauses, c.clause(f))
	}
}

// clause returns a clause for a conjunct.
func (c *cnf) clause(f Formula) []int {
	var clause []int
	for _, part := range c.b.parts(f) {
		clause = append(clause, -c.literal(part))
	}
	if clause == nil {
		clause = []int{c.literal(f)}
	}
	return clause
}

// flatClause is clause, but for taking apart the disjunctions in a disjunction.
func (c *cnf) flatClause(f Formula) []int {
	var clause []int
	for _, part := range c.b.conjuncts([]Formula{f.Not()}) {
		clause = append(clause, -c.literal(part))
	}
	return clause
}

// A Name labels a formula in a DIMACS file.
type Name struct {
	Text    string
	Formula Formula
}

// WriteDIMACS writes the problem, and what is given, as DIMACS CNF. Names get
// the variables 1, 2, ... in order, each listed in a line "c NUMBER NAME".
func (p Problem) WriteDIMACS(w io.Writer, names []Name, given []Formula) error {
	c := newCNF(p.Builder)
	c.vars = len(names)
	for i, name := range names {
		if _, taken := c.number[name.Formula]; !taken && !name.Formula.negated() && p.Builder.variable(name.Formula) >= 0 {
			c.number[name.Formula] = i + 1
		}
	}
	for i, name := range names {
		if l := c.literal(name.Formula); l != i+1 {
			c.clauses = append(c.clauses, []int{i + 1, -l}, []int{-(i + 1), l})
		}
	}
	c.assert(p.Base)
	c.assert(p.Parts...)
	c.assert(given...)
	out := bufio.NewWriter(w)
	for i, name := range names {
		fmt.Fprintf(out, "c %d %s\n", i+1, strings.Join(strings.Fields(name.Text), " "))
	}
	fmt.Fprintf(out, "p cnf %d %d\n", c.vars, len(c.clauses))
	for _, clause := range c.clauses {
		for _, l := range clause {
			fmt.Fprintf(out, "%d ", l)
		}
		fmt.Fprintln(out, 0)
	}
	return out.Flush()
}
