package constraint

import (
	"errors"
	"fmt"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"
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

// An Expr is a parsed rule.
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

const (
	maxRuleLength = 1 << 20
	maxRuleDepth  = 500
)

// ParseRule reads the rule language. From tightest to loosest its operators are
// ! (not), & (and), | (or), => (grouping to the right) and <=>. It also has
// one(a, ...), atmost(k, a, ...) and atleast(k, a, ...). Names and values may be
// quoted. The error is a [*RuleError].
func ParseRule(text string) (*Expr, error) {
	if len(text) > maxRuleLength {
		return nil, &RuleError{1, fmt.Sprintf("the rule is longer than %d bytes, which is the limit", maxRuleLength)}
	}
	p := &ruleParser{rest: text, at: 1}
	p.advance()
	e := p.binary(0)
	if p.token.kind != endToken {
		p.fail("expected an operator, found %s (put names with spaces in quotes)", p.token)
	}
	if p.err != nil {
		return nil, p.err
	}
	return e, nil
}

// Build returns the formula of e, with atom giving those of its atoms. An error
// from atom comes back as a [*RuleError].
func (b *Builder) Build(e *Expr, atom func(*Expr) (Formula, error)) (Formula, error) {
	if e.Op == Atom {
		f, err := atom(e)
		if _, placed := errors.AsType[*RuleError](err); err != nil && !placed {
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

// Atoms returns the atoms of e, from left to right.
func (e *Expr) Atoms() []*Expr {
	if e.Op == Atom {
		return []*Expr{e}
	}
	var atoms []*Expr
	for _, operand := range e.Operands {
		atoms = append(atoms, operand.Atoms()...)
	}
	return atoms
}

type tokenKind uint8

const (
	endToken tokenKind = iota
	symbolToken
	wordToken
	quotedToken
)

type token struct {
	kind   tokenKind
	text   string
	column int
}

func (t token) String() string {
	if t.kind == endToken {
		return "the end of the rule"
	}
	return strconv.Quote(t.text)
}

// symbols lists each spelling before any that it starts with.
var symbols = [][2]string{
	{"<=>", "<=>"}, {"=>", "=>"}, {"<=", "<="}, {">=", ">="}, {"!=", "!="}, {"==", "="}, {"&&", "&"}, {"||", "|"},
	{"=", "="}, {"<", "<"}, {">", ">"}, {"!", "!"}, {"&", "&"}, {"|", "|"}, {"(", "("}, {")", ")"}, {",", ","},
	{"¬", "!"}, {"∧", "&"}, {"∨", "|"}, {"⇒", "=>"}, {"⇔", "<=>"}, {"≠", "!="}, {"≤", "<="}, {"≥", ">="},
}

var keywords = map[string]string{"not": "!", "and": "&", "or": "|"}

type ruleParser struct {
	rest  string
	at    int
	token token
	depth int
	err   error
}

// fail records the first fault and ends the input, so that parsing unwinds.
func (p *ruleParser) fail(format string, args ...any) {
	if p.err == nil {
		p.err = &RuleError{p.token.column, fmt.Sprintf(format, args...)}
	}
	p.rest, p.token.kind = "", endToken
}

func (p *ruleParser) take(n int) string {
	text := p.rest[:n]
	p.rest, p.at = p.rest[n:], p.at+utf8.RuneCountInString(text)
	return text
}

func (p *ruleParser) advance() {
	p.take(len(p.rest) - len(strings.TrimLeftFunc(p.rest, unicode.IsSpace)))
	p.token = token{column: p.at}
	if p.rest == "" {
		return
	}
	for _, s := range symbols {
		if strings.HasPrefix(p.rest, s[0]) {
			p.take(len(s[0]))
			p.token.kind, p.token.text = symbolToken, s[1]
			return
		}
	}
	if quote := p.rest[0]; quote == '"' || quote == '\'' {
		end := strings.IndexByte(p.rest[1:], quote)
		if end < 0 {
			p.fail("the quote is never closed")
			return
		}
		p.token.kind, p.token.text = quotedToken, p.take(end + 2)[1:end+1]
		return
	}
	end := len(p.rest)
	for i, r := range p.rest {
		arrow := r == '>' && i > 0 && p.rest[i-1] == '-'
		if unicode.IsSpace(r) || !arrow && strings.ContainsRune(`=<>!&|(),"¬∧∨⇒⇔≠≤≥`, r) {
			end = i
			break
		}
	}
	p.token.kind, p.token.text = wordToken, p.take(end)
}

// accept takes the given symbol, in any spelling.
func (p *ruleParser) accept(symbol string) bool {
	t := p.token
	if t.kind == symbolToken && t.text == symbol || t.kind == wordToken && keywords[strings.ToLower(t.text)] == symbol {
		p.advance()
		return true
	}
	return false
}

func (p *ruleParser) expect(symbol string) {
	if !p.accept(symbol) {
		p.fail("expected %q, found %s", symbol, p.token)
	}
}

// nested parses one level deeper.
func (p *ruleParser) nested(parse func() *Expr) *Expr {
	if p.depth++; p.depth > maxRuleDepth {
		p.fail("the rule is nested more than %d deep, which is the limit", maxRuleDepth)
	}
	defer func() { p.depth-- }()
	return parse()
}

var binaries = []struct {
	symbol string
	op     Op
}{{"<=>", Iff}, {"=>", Implies}, {"|", Or}, {"&", And}}

func (p *ruleParser) binary(level int) *Expr {
	if level == len(binaries) {
		return p.unary()
	}
	first, b := p.binary(level+1), binaries[level]
	e := &Expr{Op: b.op, Operands: []*Expr{first}, Column: first.Column}
	for p.accept(b.symbol) {
		if b.op == Iff || b.op == Implies {
			e.Operands = append(e.Operands, p.nested(func() *Expr { return p.binary(level) }))
		} else {
			e.Operands = append(e.Operands, p.binary(level+1))
		}
	}
	if len(e.Operands) == 1 {
		return first
	}
	return e
}

var functions = map[string]Op{"one": One, "atmost": AtMost, "atleast": AtLeast}

func (p *ruleParser) unary() *Expr {
	t := p.token
	e := &Expr{Column: t.column, Name: t.text}
	whole := func() *Expr { return p.binary(0) }
	switch {
	case p.accept("!"):
		return &Expr{Op: Not, Operands: []*Expr{p.nested(p.unary)}, Column: t.column}
	case p.accept("("):
		e = p.nested(whole)
		p.expect(")")
		return e
	case t.kind == endToken || t.kind == symbolToken:
		p.fail("expected a name, found %s", t)
		return e
	}
	p.advance()
	if op, ok := functions[strings.ToLower(t.text)]; ok && t.kind == wordToken && p.accept("(") {
		e = &Expr{Op: op, Column: t.column}
		if op != One {
			k, err := strconv.ParseUint(p.token.text, 10, 20)
			if err != nil {
				p.fail("%s needs a whole number first, found %s", t.text, p.token)
			}
			e.Bound = int(k)
			p.advance()
			p.expect(",")
		}
		for more := true; more; more = p.accept(",") {
			e.Operands = append(e.Operands, p.nested(whole))
		}
		p.expect(")")
		return e
	}
	for _, relation := range [...]string{"=", "!=", "<", "<=", ">", ">="} {
		if p.accept(relation) {
			if p.token.kind != wordToken && p.token.kind != quotedToken {
				p.fail("expected a value, found %s", p.token)
			}
			e.Relation, e.Value, e.Quoted = relation, p.token.text, p.token.kind == quotedToken
			p.advance()
			break
		}
	}
	return e
}
