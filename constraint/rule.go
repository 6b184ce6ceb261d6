package constraint

import (
	"errors"
	"fmt"
)

// An Op is the kind of an [Expr].
type Op uint8

// The operators of the rule language.
const (
	Atom Op = iota
	Not
	And
	Or
	Implies
	Iff
	One
	AtMost
	AtLeast
)

// An Expr is a parsed rule. The zero value is an atom with an empty name.
type Expr struct {
	Op       Op
	Operands []*Expr
	Bound    int // the k of AtMost and AtLeast

	// An atom is NAME, or NAME RELATION VALUE with one of = != < <= > >=.
	Name, Relation, Value string
	Quoted                bool // the value was in quotes
	Column                int  // where the expression starts, in characters from 1
}

// A RuleError is a fault at a place in a rule's text.
type RuleError struct {
	Column int // in characters from 1
	Cause  string
}

func (e *RuleError) Error() string { return fmt.Sprintf("column %d: %s", e.Column, e.Cause) }

// Build returns the formula of e, with atom giving those of its atoms. An error
// from atom comes back as a [*RuleError], and so does a fault in an e that was made by hand.
func (b *Builder) Build(e *Expr, atom func(*Expr) (Formula, error)) (Formula, error) {
	if err := e.check(); err != nil {
		return False, err
	}
	if e.Op == Atom {
		if atom == nil {
			return False, &RuleError{e.Column, "no function was given to find the formula of an atom"}
		}
		f, err := atom(e)
		_, placed := errors.AsType[*RuleError](err)
		if err != nil && !placed {
			err = &RuleError{e.Column, err.Error()}
		}
		return f, err
	}
	fs := make([]Formula, len(e.Operands))
	for i, operand := range e.Operands {
		var err error
		if fs[i], err = b.Build(operand, atom); err != nil {
			return False, err
		}
	}
	switch e.Op {
	case Not:
		return fs[0].Not(), nil
	case And:
		return b.And(fs...), nil
	case Or:
		return b.Or(fs...), nil
	case Implies:
		return b.Implies(fs[0], fs[1]), nil
	case Iff:
		return b.Iff(fs[0], fs[1]), nil
	case One:
		return b.One(fs...), nil
	case AtMost:
		return b.AtLeast(e.Bound+1, fs...).Not(), nil
	}
	return b.AtLeast(e.Bound, fs...), nil
}

// check returns an error unless e has a known operator, and as many operands as that takes.
func (e *Expr) check() error {
	switch {
	case e == nil:
		return &RuleError{1, "an expression is missing"}
	case e.Op > AtLeast:
		return &RuleError{e.Column, fmt.Sprintf("unknown operator %d", e.Op)}
	case e.Op == Not && len(e.Operands) != 1:
		return &RuleError{e.Column, fmt.Sprintf("! takes one operand, not %d", len(e.Operands))}
	case (e.Op == Implies || e.Op == Iff) && len(e.Operands) != 2:
		return &RuleError{e.Column, fmt.Sprintf("=> and <=> take two operands, not %d", len(e.Operands))}
	}
	return nil
}

// Atoms returns the atoms of e, from left to right.
func (e *Expr) Atoms() []*Expr {
	if e == nil {
		return nil
	}
	if e.Op == Atom {
		return []*Expr{e}
	}
	var atoms []*Expr
	for _, operand := range e.Operands {
		atoms = append(atoms, operand.Atoms()...)
	}
	return atoms
}
