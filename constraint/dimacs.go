package constraint

import (
	"bufio"
	"fmt"
	"io"
	"strings"
)

// A Name labels a formula in a DIMACS file.
type Name struct {
	Text    string
	Formula Formula
}

// WriteDIMACS writes the problem, and what is given, as DIMACS CNF. Names get
// the variables 1, 2, ... in order, each listed in a line "c NUMBER NAME".
func (p Problem) WriteDIMACS(w io.Writer, names []Name, given []Formula) error {
	if err := p.check(); err != nil {
		return err
	}
	c := newCNF(p.Builder)
	c.vars = len(names)
	for i, name := range names {
		_, taken := c.number[name.Formula]
		isVariable := !name.Formula.negated() && p.Builder.variable(name.Formula) >= 0
		if isVariable && !taken {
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
