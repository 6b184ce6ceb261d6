package model

import (
	"github.com/whittle-bpm/whittle/constraint"
	"github.com/whittle-bpm/whittle/internal/text"
)

// A Rule is a named domain constraint.
type Rule struct {
	Name   string
	Text   string
	Expr   *constraint.Expr
	Advice bool // a guideline: breaking it only warns
	// Foreign marks a rule from a model file, whose text need not be in the rule
	// language. If it cannot be understood it is reported as unread.
	Foreign bool
	At      text.Position
}

// A Restriction narrows one point: the first alternative whose condition holds
// decides it.
type Restriction struct {
	Node         string
	Alternatives []Alternative
	Own          bool // from a project file, where an unknown name is an error rather than a finding
	At           text.Position
}

// An Alternative is one value of a [Restriction].
type Alternative struct {
	Condition *constraint.Expr // nil: always
	Value     string           // as in a decision; "" or "seq" leaves the type as it is
	Arcs      []string         // if not nil: the ids of the branches to keep
	At        text.Position
}

// An Actor is one or more people who hold the same roles.
type Actor struct {
	Name  string
	Roles []string
	Count int
}

// A Variable is a field of the form that a case carries.
type Variable struct {
	Name     string
	Type     string // int, real, bool, enum or string
	Min, Max string
	Values   []string
	Initial  *string
	At       text.Position
}
