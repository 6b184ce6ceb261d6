package session

import (
	"context"
	"fmt"
	"slices"

	"github.com/whittle-bpm/whittle/constraint"
	"github.com/whittle-bpm/whittle/internal/family"
	"github.com/whittle-bpm/whittle/internal/graph"
	"github.com/whittle-bpm/whittle/internal/text"
)

// A chain puts the rules and mappings of a conflict in the order in which they take effect,
// from the user's answers on. Each link is a part and the facts that it settles.
type chain struct {
	*Session
	ctx   context.Context
	given []formula
	links []link
	err   error
}

type link struct {
	family.Part
	number  int
	settles []family.Decision
	keeps   []int // of a connector's mapping: the branches that it may leave open, if not all
	blocks  bool  // of a mapping that only blocks: it does
}

// maxLinks bounds the parts that are put in order, each of which takes a question for each fact.
const maxLinks = 12

// newChain orders some parts, which together contradict some decisions.
func (s *Session) newChain(ctx context.Context, parts []int, decisions []family.Decision) ([]link, error) {
	c := &chain{Session: s, ctx: ctx}
	known := map[int]bool{}
	for _, d := range decisions {
		c.given, known[d.Fact] = append(c.given, d.Formula), true
	}
	left := slices.DeleteFunc(slices.Clone(parts), func(i int) bool { return s.Parts[i].Kind == family.Guard || s.Parts[i].Kind == family.Log })
	rules := slices.DeleteFunc(slices.Clone(left), func(i int) bool { return s.Parts[i].Kind != family.Rule })
	left = append(slices.Clone(rules), slices.DeleteFunc(left, func(i int) bool { return slices.Contains(rules, i) })...)
	var before []int
	for len(left) > 0 {
		next := link{Part: s.Parts[left[0]], number: left[0]}
		for k := 0; k < len(left) && next.settles == nil && len(parts) <= maxLinks; k++ {
			if settles := c.settled(append(slices.Clip(before), left[k]), known); settles != nil {
				next = link{Part: s.Parts[left[k]], number: left[k], settles: settles}
			}
		}
		for _, d := range next.settles {
			known[d.Fact] = true
		}
		switch r := next.Restriction; {
		case r == nil || len(parts) > maxLinks:
		case family.OnlyBlocks(r):
			next.blocks = !c.can(rules, s.Applies(r).Not())
		default:
			next.keeps = c.kept(next, rules)
		}
		left = slices.DeleteFunc(left, func(i int) bool { return i == next.number })
		before, c.links = append(before, next.number), append(c.links, next)
	}
	c.prune(decisions)
	return c.links, c.err
}

func (c *chain) can(parts []int, more ...formula) bool {
	if c.err != nil {
		return false
	}
	var ok bool
	ok, c.err = c.solver.SatisfiableWith(c.ctx, parts, slices.Concat(c.given, more))
	return ok
}

// settled returns the further facts that the last of some parts speaks of and settles.
func (c *chain) settled(parts []int, known map[int]bool) []family.Decision {
	var settles []family.Decision
	last := c.Parts[parts[len(parts)-1]]
	if last.Kind != family.Rule || !c.can(parts) {
		return nil
	}
	for _, i := range c.FactsOf(last) {
		for _, value := range [...]bool{false, true} {
			if d := c.fact(i, value); !known[i] && !c.can(parts, d.Formula.Not()) {
				settles = append(settles, d)
			}
		}
	}
	return settles
}

// kept returns the branches that a mapping may leave open, or nil if that is all or none.
func (c *chain) kept(l link, rules []int) []int {
	point, parts := c.PointAt(l.Node), append(slices.Clip(rules), l.number)
	closed := func(i int) bool { return !c.can(parts, c.Gate(point, i)) }
	if kept := slices.DeleteFunc(slices.Clone(point.Branches), closed); len(kept) > 0 && len(kept) < len(point.Branches) {
		return kept
	}
	return nil
}

// prune leaves out the facts that no later link speaks of.
func (c *chain) prune(decisions []family.Decision) {
	needed := map[int]bool{}
	for _, d := range decisions {
		needed[d.Fact] = true
	}
	for k, l := range slices.Backward(c.links) {
		if used := slices.DeleteFunc(slices.Clone(l.settles), func(d family.Decision) bool { return !needed[d.Fact] }); len(used) > 0 {
			c.links[k].settles = used
		}
		for _, i := range c.FactsOf(l.Part) {
			needed[i] = true
		}
	}
}

// headline returns the name of the last rule that has one, and best one that settles a fact. That
// is the reason that matters, since its author put it in words and it stands nearest to the effect.
func headline(links []link) []string {
	for _, mustSettle := range [...]bool{true, false} {
		for _, l := range slices.Backward(links) {
			named := l.Kind == family.Rule && l.Rule.Name != l.Rule.Text && !l.Rule.Foreign
			if named && (l.settles != nil || !mustSettle) {
				return []string{text.Sentence(l.Rule.Name)}
			}
		}
	}
	return nil
}

// SayAnswers puts decisions on facts in the questionnaire's words.
func (r *Reference) SayAnswers(decisions []family.Decision) string {
	var words []string
	for _, d := range decisions {
		answer := map[string]string{"true": "yes", "false": "no"}[d.Value]
		words = append(words, fmt.Sprintf("%s to '%s'", answer, r.Project.Questionnaire.Facts[d.Fact].Name()))
	}
	return text.List(words, "and")
}

// explainChain tells the links in order, after the answers that they start from.
func (t *story) explainChain(links []link, blamed []family.Decision) {
	answers := slices.DeleteFunc(slices.Clone(blamed), func(d family.Decision) bool { return d.Fact < 0 })
	if len(answers) > 0 && len(links) > 0 {
		t.sayQuestions(answers)
	}
	for _, l := range links {
		if l.Kind == family.Mapping {
			t.explainMapping(l)
		} else {
			t.explainRule(l)
		}
	}
	t.explainMismatch(links)
}

// sayQuestions gives some answers, each with its question.
func (t *story) sayQuestions(answers []family.Decision) {
	for _, question := range t.Project.Questionnaire.Questions {
		asked := func(d family.Decision) bool { return slices.Contains(question.Facts, d.Fact) }
		if own := slices.DeleteFunc(slices.Clone(answers), func(d family.Decision) bool { return !asked(d) }); len(own) > 0 {
			t.say("Asked \"%s\", you said %s.", question.Text, t.SayAnswers(own))
			answers = slices.DeleteFunc(answers, asked)
		}
	}
	if len(answers) > 0 {
		t.say("You said %s.", t.SayAnswers(answers))
	}
}

// explainAtoms tells of the loss of what a rule speaks of.
func (t *story) explainAtoms(rule *constraint.Expr) {
	for _, atom := range rule.Atoms() {
		d, _ := t.Atom(atom)
		for _, v := range t.needs(d) {
			t.explainLoss(v)
		}
	}
}

func (t *story) explainRule(l link) {
	rule := l.Rule
	t.explainAtoms(rule.Expr)
	var facts []string
	for _, i := range t.FactsOf(l.Part) {
		if fact := &t.Project.Questionnaire.Facts[i]; fact.Label != "" {
			facts = append(facts, fmt.Sprintf("%s is '%s'", fact.ID, fact.Label))
		}
	}
	switch named := rule.Name != rule.Text; {
	case l.settles != nil && named:
		t.say("By the rule '%s', that means %s.", rule.Name, t.SayAnswers(l.settles))
	case l.settles != nil:
		t.say("By the rule %s, that means %s.", text.Abridge(rule.Text), t.SayAnswers(l.settles))
	case named:
		t.say("The rule '%s' says %s.", rule.Name, text.Abridge(rule.Text))
	case facts != nil:
		t.say("A rule says %s, where %s.", text.Abridge(rule.Text), text.List(facts, "and"))
	default:
		t.say("A rule says %s.", text.Abridge(rule.Text))
	}
}

func (t *story) explainMapping(l link) {
	if l.Fact != nil {
		meaning, _ := t.Meaning(l.Fact)
		t.explainAtoms(meaning)
		if words := t.SayMeaning(l.Fact); words != "'"+l.Fact.Name()+"'" {
			t.say("'%s' stands for %s.", l.Fact.Name(), words)
		}
		return
	}
	subject := t.Process.Say(l.Node)
	if l.Arcs != nil {
		subject = t.Process.SayArc(l.Arcs[0])
	}
	switch {
	case l.Restriction.Alternatives[0].Condition == nil:
		t.say("The model file stores a value for %s (%s).", subject, l.At)
	case l.blocks:
		t.say("The mapping then blocks %s (%s).", subject, l.At)
	case l.keeps != nil:
		t.say("The mapping then keeps only %s at %s (%s).", t.sayBranches(l.Node, l.keeps), subject, l.At)
	default:
		t.say("The mapping ties %s to the answers (%s).", subject, l.At)
	}
}

func (t *story) sayBranches(v int, arcs []int) string {
	var words []string
	for _, i := range arcs {
		words = append(words, "'"+t.CallBranch(v, i)+"'")
	}
	return text.List(words, "and")
}

// explainMismatch says so if no branch that the mapping keeps at a split leads to one that it keeps at a join.
func (t *story) explainMismatch(links []link) {
	p := t.Process
	next, _ := p.Edges()
	for _, split := range links {
		for _, join := range links {
			if split.keeps == nil || join.keeps == nil || p.Arcs[split.keeps[0]].From != split.Node || p.Arcs[join.keeps[0]].To != join.Node {
				continue
			}
			var firsts []int
			for _, a := range graph.Pick(p.Arcs, split.keeps) {
				firsts = append(firsts, a.To)
			}
			reached := next.ReachAvoiding(join.Node, firsts...)
			arrives := func(i int) bool { return reached[p.Arcs[i].From] || slices.Contains(split.keeps, i) }
			if next.Reach(split.Node)[join.Node] && !slices.ContainsFunc(join.keeps, arrives) {
				t.say("That is one branch at the split, %s, and another at its join, %s, so no case gets through.",
					p.Say(split.Node), p.Say(join.Node))
			}
		}
	}
}
