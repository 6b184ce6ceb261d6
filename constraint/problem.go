package constraint

import (
	"errors"
	"fmt"
	"slices"
)

// A Problem is a conjunction of formulas. Parts can be left out of a question,
// to learn which of them are to blame; Base cannot.
//
// [Builder.Problem] gives one with all its fields set. Without a Builder, [NewSolver] and
// [Problem.WriteDIMACS] return an error. Base must be set too, but that cannot be checked.
type Problem struct {
	Builder *Builder
	// Base is [True] for a problem that has only parts. Left out, it is [False], the same
	// value as any contradiction, and the problem has no solution.
	Base  Formula
	Parts []Formula
}

// Problem returns the problem that has only some parts.
func (b *Builder) Problem(parts ...Formula) Problem {
	return Problem{Builder: b, Base: True, Parts: parts}
}

// check returns an error if the problem cannot be compiled.
func (p Problem) check() error {
	if p.Builder == nil {
		return errors.New("the problem has no Builder: set it to the one that made the formulas")
	}
	if p.Builder.err != nil {
		return p.Builder.err
	}
	isForeign := func(f Formula) bool { return !p.Builder.has(f) }
	if isForeign(p.Base) || slices.ContainsFunc(p.Parts, isForeign) {
		return errors.New("the problem has a formula that its Builder did not make")
	}
	return nil
}

// checkParts returns an error unless the problem has all the listed parts.
func (p Problem) checkParts(parts []int) error {
	for _, part := range parts {
		if part < 0 || part >= len(p.Parts) {
			return fmt.Errorf("the problem has no part %d", part)
		}
	}
	return nil
}
