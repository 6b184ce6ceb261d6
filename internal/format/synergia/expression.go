package synergia

import (
	"fmt"
	"slices"
	"strings"
	"unicode"

	"github.com/whittle-bpm/whittle/constraint"
	"github.com/whittle-bpm/whittle/internal/model"
	"github.com/whittle-bpm/whittle/internal/text"
)

// Expressions follow Synergia's Java parser, with the spellings of its older
// evaluator and the Unicode operators besides:
//
//	sum   = chain { "+" chain }
//	chain = unary [ ( "." | "=" | "=>" | "<=" | "<>" ) chain ]
//	unary = "-" unary | "0" | "1" | fact | "(" sum ")" | ( "xor" | "nor" | "#" ) "(" sum { "," sum } ")"

var spellings = map[string]string{
	"∧": ".", "and": ".", "&": ".", "∨": "+", "or": "+", "|": "+", "¬": "-", "not": "-", "!": "-",
	"⇒": "=>", "⇔": "=", "⊻": "<>", "true": "1", "false": "0",
}

const maxDepth = 500

type token struct {
	text         string // in its plain spelling; "" at the end
	line, column int
	offset       int // in runes
}

type parser struct {
	source   []rune
	tokens   []token
	at       text.Position
	facts    []string
	depth    int
	err      error
	warnings []model.Finding
	parts    []model.Rule // the outermost conjuncts
}

func newParser(source string, at text.Position, facts []string) *parser {
	p := &parser{source: []rune(source), at: at, facts: facts}
	isWord := func(r rune) bool { return unicode.IsLetter(r) || unicode.IsDigit(r) || r == '_' }
	line, lineStart := at.Line, 0
	for i := 0; i < len(p.source); {
		r, end := p.source[i], i+1
		for isWord(r) && end < len(p.source) && isWord(p.source[end]) {
			end++
		}
		if end < len(p.source) && slices.Contains([]string{"=>", "<=", "<>"}, string(p.source[i:end+1])) {
			end++
		}
		word := string(p.source[i:end])
		if plain, ok := spellings[strings.ToLower(word)]; ok && !slices.Contains(facts, word) {
			word = plain
		}
		if r == '\n' {
			line, lineStart = line+1, end
		} else if !unicode.IsSpace(r) {
			p.tokens = append(p.tokens, token{word, line, i - lineStart + 1, i})
		}
		i = end
	}
	p.tokens = append(p.tokens, token{"", line, len(p.source) - lineStart + 1, len(p.source)})
	return p
}

func (p *parser) where(t token) text.Position { return text.Position{File: p.at.File, Line: t.line} }

func (p *parser) fail(format string, args ...any) {
	if t := p.tokens[0]; p.err == nil {
		p.err = p.where(t).Errorf("at column %d of the expression: %s", t.column, fmt.Sprintf(format, args...))
	}
	p.tokens = p.tokens[len(p.tokens)-1:]
}

func (p *parser) accept(symbols ...string) string {
	word := p.tokens[0].text
	if !slices.Contains(symbols, word) {
		return ""
	}
	p.tokens = p.tokens[1:]
	return word
}

func (p *parser) found() string {
	if p.tokens[0].text == "" {
		return "its end"
	}
	return fmt.Sprintf("%q", p.tokens[0].text)
}

func (p *parser) expect(symbol string) {
	if p.accept(symbol) == "" {
		p.fail("expected %q, found %s", symbol, p.found())
	}
}

func (p *parser) parse() *constraint.Expr {
	e := p.sum()
	if p.tokens[0].text != "" {
		p.fail("%s is left over", p.found())
	}
	return e
}

func op(kind constraint.Op, operands ...*constraint.Expr) *constraint.Expr {
	return &constraint.Expr{Op: kind, Operands: operands}
}

func (p *parser) warn(t token) {
	p.warnings = append(p.warnings, model.At(p.where(t), model.Warning, "ambiguous-expression",
		"At column %d the expression mixes = or => with . or + without brackets, which Synergia's two parsers read differently. "+
			"Here . and => group to the right and + binds loosest; add brackets to be sure.", t.column))
}

func (p *parser) sum() *constraint.Expr {
	e, first := op(constraint.Or), p.tokens[0]
	related := false
	for more := true; more; more = p.accept("+") != "" {
		chain, relates := p.chain()
		e.Operands, related = append(e.Operands, chain), related || relates
	}
	if len(e.Operands) == 1 {
		return e.Operands[0]
	}
	if related {
		p.warn(first)
	}
	if p.depth == 0 {
		p.parts = nil
	}
	return e
}

// chain also reports whether it holds a relation such as =>.
func (p *parser) chain() (e *constraint.Expr, relates bool) {
	e, first := op(constraint.And), p.tokens[0]
	for more := true; more; more = p.accept(".") != "" {
		start := p.tokens[0]
		operand := p.unary()
		if p.depth == 0 {
			words := text.Label(string(p.source[start.offset:max(start.offset, p.tokens[0].offset)]))
			p.parts = append(p.parts, model.Rule{Name: words, Text: words, Expr: operand, At: p.where(start)})
		}
		e.Operands = append(e.Operands, operand)
	}
	if relation := p.accept("=", "=>", "<=", "<>", "xor"); relation != "" {
		last := len(e.Operands) - 1
		left, right := e.Operands[last], p.nested(func() *constraint.Expr { rest, _ := p.chain(); return rest })
		e.Operands[last], relates = map[string]*constraint.Expr{
			"=": op(constraint.Iff, left, right), "=>": op(constraint.Implies, left, right), "<=": op(constraint.Implies, right, left),
			"<>": op(constraint.One, left, right), "xor": op(constraint.One, left, right),
		}[relation], true
		if last > 0 {
			p.warn(first)
		}
		if p.depth == 0 {
			p.parts = nil
		}
	}
	if len(e.Operands) == 1 {
		return e.Operands[0], relates
	}
	return e, relates
}

func (p *parser) nested(parse func() *constraint.Expr) *constraint.Expr {
	if p.depth++; p.depth > maxDepth {
		p.fail("it is nested more than %d deep, which is the limit", maxDepth)
	}
	defer func() { p.depth-- }()
	return parse()
}

func (p *parser) unary() *constraint.Expr {
	word := p.tokens[0].text
	switch {
	case p.accept("-") != "":
		return op(constraint.Not, p.nested(p.unary))
	case p.accept("1") != "":
		return op(constraint.And)
	case p.accept("0") != "":
		return op(constraint.Or)
	case p.accept("(") != "":
		e := p.nested(p.sum)
		p.expect(")")
		return e
	case slices.Contains([]string{"xor", "nor", "#"}, strings.ToLower(word)):
		p.accept(word)
		p.expect("(")
		e := op(constraint.AtMost)
		for more := true; more; more = p.accept(",") != "" {
			e.Operands = append(e.Operands, p.nested(p.sum))
		}
		if p.expect(")"); word == "#" {
			e.Bound = 1
		} else if strings.EqualFold(word, "xor") {
			e.Op = constraint.One
		}
		return e
	}
	i := slices.Index(p.facts, word)
	if i < 0 {
		i = slices.IndexFunc(p.facts, func(id string) bool { return strings.EqualFold(id, word) })
	}
	if i < 0 || word == "" {
		hint := ""
		if strings.ContainsFunc(word, func(r rune) bool { return unicode.IsLetter(r) || unicode.IsDigit(r) }) {
			hint = text.Hint(word, p.facts)
		}
		p.fail("expected a fact that is declared, found %s%s", p.found(), hint)
		return op(constraint.Or)
	}
	p.accept(word)
	return &constraint.Expr{Name: p.facts[i], Relation: "=", Value: "true"}
}
