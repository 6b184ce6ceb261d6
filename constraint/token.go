package constraint

import (
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"
)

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

// spells reports whether the token is a symbol, or the keyword for it.
func (t token) spells(symbol string) bool {
	if t.kind == wordToken {
		return keywords[strings.ToLower(t.text)] == symbol
	}
	return t.kind == symbolToken && t.text == symbol
}

// symbols lists each spelling before any that it starts with.
var symbols = []struct{ spelling, symbol string }{
	{"<=>", "<=>"}, {"=>", "=>"}, {"<=", "<="}, {">=", ">="}, {"!=", "!="}, {"==", "="}, {"&&", "&"}, {"||", "|"},
	{"=", "="}, {"<", "<"}, {">", ">"}, {"!", "!"}, {"&", "&"}, {"|", "|"}, {"(", "("}, {")", ")"}, {",", ","},
	{"¬", "!"}, {"∧", "&"}, {"∨", "|"}, {"⇒", "=>"}, {"⇔", "<=>"}, {"≠", "!="}, {"≤", "<="}, {"≥", ">="},
}

var keywords = map[string]string{"not": "!", "and": "&", "or": "|"}

func (p *ruleParser) take(n int) string {
	text := p.rest[:n]
	p.rest = p.rest[n:]
	p.at += utf8.RuneCountInString(text)
	return text
}

// advance reads the next token.
func (p *ruleParser) advance() {
	space := len(p.rest) - len(strings.TrimLeftFunc(p.rest, unicode.IsSpace))
	p.take(space)
	p.token = token{column: p.at}
	if p.rest == "" {
		return
	}
	for _, s := range symbols {
		if strings.HasPrefix(p.rest, s.spelling) {
			p.take(len(s.spelling))
			p.token.kind, p.token.text = symbolToken, s.symbol
			return
		}
	}
	if quote := p.rest[0]; quote == '"' || quote == '\'' {
		length := strings.IndexByte(p.rest[1:], quote)
		if length < 0 {
			p.fail("the quote is never closed")
			return
		}
		inQuotes := p.take(length + 2)
		p.token.kind, p.token.text = quotedToken, inQuotes[1:1+length]
		return
	}
	p.token.kind, p.token.text = wordToken, p.take(wordLength(p.rest))
}

// wordLength returns the length of the word that a text begins with. It may hold "->", as the name of an arc does.
func wordLength(text string) int {
	for i, r := range text {
		arrow := r == '>' && i > 0 && text[i-1] == '-'
		if unicode.IsSpace(r) || !arrow && strings.ContainsRune(`=<>!&|(),"¬∧∨⇒⇔≠≤≥`, r) {
			return i
		}
	}
	return len(text)
}
