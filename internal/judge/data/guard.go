package data

import (
	"cmp"
	"fmt"
	"math/big"
	"regexp"
	"slices"
	"strings"

	"github.com/whittle-bpm/whittle/constraint"
	"github.com/whittle-bpm/whittle/internal/syntax/yamlfile"
	"github.com/whittle-bpm/whittle/internal/text"
)

// A constant is a number or a word.
type constant struct {
	number *big.Rat
	near   float64 // to the number; comparing these is far cheaper, and mostly enough
	word   string  // also how a number was written
}

func numberOf(x *big.Rat) constant {
	near, _ := x.Float64()
	return constant{x, near, show(x)}
}

func (c constant) compare(d constant) int {
	switch {
	case c.number == nil:
		return strings.Compare(c.word, d.word)
	case c.near != d.near || c.word == d.word:
		return cmp.Compare(c.near, d.near)
	}
	return c.number.Cmp(d.number)
}

// A term is a guard with its names resolved.
type term struct {
	op       constraint.Op
	operands []*term
	bound    int

	variable int // of an atom
	written  bool
	relation string
	value    constant
}

func truth(value bool) *term {
	if value {
		return &term{op: constraint.And}
	}
	return &term{op: constraint.Or}
}

func (t *term) each(visit func(atom *term)) {
	if t != nil && t.op == constraint.Atom {
		visit(t)
	} else if t != nil {
		for _, operand := range t.operands {
			operand.each(visit)
		}
	}
}

// conjuncts appends the parts of t that must each hold.
func (t *term) conjuncts(list []*term) []*term {
	if t == nil {
		return list
	}
	if t.op != constraint.And {
		return append(list, t)
	}
	for _, operand := range t.operands {
		list = operand.conjuncts(list)
	}
	return list
}

func (t *term) accepts(value constant) bool {
	order := value.compare(t.value)
	return t.relation == "!=" && order != 0 || order < 0 && t.relation[0] == '<' || order > 0 && t.relation[0] == '>' ||
		order == 0 && t.relation != "!=" && strings.HasSuffix(t.relation, "=")
}

func (t *term) holds(atom func(*term) bool) bool {
	if t.op == constraint.Atom {
		return atom(t)
	}
	count, first := 0, false
	for i, operand := range t.operands {
		if operand.holds(atom) {
			count, first = count+1, first || i == 0
		}
	}
	switch t.op {
	case constraint.Not:
		return count == 0
	case constraint.And:
		return count == len(t.operands)
	case constraint.Or:
		return count > 0
	case constraint.Implies:
		return !first || count == 2
	case constraint.Iff:
		return count != 1
	case constraint.One:
		return count == 1
	case constraint.AtMost:
		return count <= t.bound
	}
	return count >= t.bound
}

// A Guard is a condition on the form.
type Guard struct {
	text   string
	term   *term // nil if it is beyond comparing variables with constants
	at     text.Position
	writes []int
}

func (g *Guard) String() string { return g.text }

// How a guard says whether it means the old or the new value.
type dialect uint8

const (
	before dialect = iota // always the old
	after                 // always the new
	marked                // x and x', or x_r and x_w
)

var (
	quoted     = regexp.MustCompile(`"[^"]*"|(?:^|[^\pL\pN_])'[^']*'`)
	arithmetic = regexp.MustCompile(`[\pL\pN_')]\s*[-+*/%]\s*[\pL\pN_(-]|\)\s*[<>=!]=?\s*[^>]|[<>=]\s*\(`)
	identifier = regexp.MustCompile(`(?:^|[^\pL\pN_.])([\pL_][\pL\pN_:.]*'?)`)
	decimal    = regexp.MustCompile(`^[-+]?(\d{1,60}\.?\d{0,60}|\.\d{1,60})([eE][-+]?\d{1,3})?$`)
	bracketed  = regexp.MustCompile(`\(\s*(-?[\d.]+)\s*\)`)
	errBeyond  = &constraint.RuleError{Cause: "beyond"}
)

// Condition reads a guard on the present values. Complaints go to the document.
func (d *Data) Condition(v yamlfile.Value) *Guard { return d.read(v, before) }

func (d *Data) read(v yamlfile.Value, how dialect) *Guard {
	if !v.Present() {
		return nil
	}
	g, err := d.parse(v.Text(), how, v.At())
	v.Check(err)
	return g
}

func (d *Data) parse(source string, how dialect, at text.Position) (*Guard, error) {
	g := &Guard{text: text.Label(source), at: at}
	if how == marked {
		source = bracketed.ReplaceAllString(source, " $1 ")
	}
	e, err := constraint.ParseRule(source)
	if err == nil {
		g.term, err = d.resolve(e, how)
	}
	bare := quoted.ReplaceAllString(source, " 0 ")
	if err == errBeyond || err != nil && arithmetic.MatchString(bare) {
		g.term, err = nil, d.checkNames(bare, how)
	}
	if err != nil {
		return g, at.Errorf("in the guard %q, %v", text.Abridge(g.text), err)
	}
	g.term.each(func(atom *term) {
		if atom.written && !slices.Contains(g.writes, atom.variable) {
			g.writes = append(g.writes, atom.variable)
		}
	})
	return g, nil
}

// checkNames looks for an undeclared name in a guard that cannot be taken apart.
func (d *Data) checkNames(source string, how dialect) error {
	for _, m := range identifier.FindAllStringSubmatchIndex(source, -1) {
		name := source[m[2]:m[3]]
		if v, _ := d.lookup(name, how); v < 0 && !slices.Contains([]string{"true", "false", "and", "or", "not"}, strings.ToLower(name)) &&
			!strings.HasPrefix(source[m[3]:], "(") && !slices.ContainsFunc(d.variables, func(v *variable) bool { return slices.Contains(v.Values, name) }) {
			return d.undeclared(name, m[2]+1)
		}
	}
	return nil
}

func (d *Data) undeclared(name string, column int) error {
	var names []string
	for _, v := range d.variables {
		names = append(names, v.Name)
	}
	return &constraint.RuleError{Column: column, Cause: fmt.Sprintf("the variable %q is not declared%s", name, text.Hint(name, names))}
}

// lookup returns the variable that a name means, or -1, and whether it means the new value.
func (d *Data) lookup(name string, how dialect) (v int, written bool) {
	index := func(name string) int {
		return slices.IndexFunc(d.variables, func(v *variable) bool { return v.Name == name })
	}
	if v := index(name); v >= 0 || how != marked {
		return v, how == after
	}
	for _, suffix := range [...]string{"'", "_w", "_r"} {
		if stem, ok := strings.CutSuffix(name, suffix); ok {
			return index(stem), suffix != "_r"
		}
	}
	return -1, false
}

func (d *Data) resolve(e *constraint.Expr, how dialect) (*term, error) {
	if e.Op != constraint.Atom {
		t := &term{op: e.Op, bound: e.Bound}
		var beyond error
		for _, operand := range e.Operands {
			resolved, err := d.resolve(operand, how)
			if err != nil && err != errBeyond {
				return nil, err
			}
			t.operands, beyond = append(t.operands, resolved), cmp.Or(beyond, err)
		}
		return t, beyond
	}
	name, value, relation := e.Name, e.Value, e.Relation
	v, written := d.lookup(name, how)
	other, otherWritten := d.lookup(value, how)
	if e.Quoted {
		other = -1
	}
	if key := text.Key(name); v < 0 && relation == "" && (key == "true" || key == "false") {
		return truth(key == "true"), nil
	}
	if v < 0 && other >= 0 { // the constant comes first
		if _, err := d.variables[other].constant(name); err == nil {
			v, written, value, other = other, otherWritten, name, -1
			relation = strings.NewReplacer("<", ">", ">", "<").Replace(relation)
		}
	}
	if v < 0 {
		return nil, d.undeclared(name, e.Column)
	}
	variable := d.variables[v]
	fail := func(format string, args ...any) (*term, error) {
		return nil, &constraint.RuleError{Column: e.Column, Cause: fmt.Sprintf(format, args...)}
	}
	switch {
	case relation == "" && variable.Type != "bool":
		return fail("%s is not a truth value; compare it with something", name)
	case relation == "":
		relation, value = "=", "true"
	case other >= 0 && !slices.Contains(variable.Values, value):
		return nil, errBeyond
	case !variable.numeric() && strings.ContainsAny(relation, "<>"):
		return fail("the values of %s have no order; use = or !=", variable.Name)
	}
	c, err := variable.constant(value)
	if err != nil || e.Quoted && variable.numeric() {
		return fail("%v", cmp.Or(err, fmt.Errorf("%s is a number, and %q is text", variable.Name, value)))
	}
	return &term{variable: v, written: written, relation: relation, value: c}, nil
}
