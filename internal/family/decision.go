package family

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/whittle-bpm/whittle/constraint"
	"github.com/whittle-bpm/whittle/internal/model"
	"github.com/whittle-bpm/whittle/internal/text"
)

// A Decision is a statement about the finished variant.
type Decision struct {
	Text    string // as the user gave it
	Value   string // in its plain spelling
	Formula formula
	Subject
}

// A Subject is what a decision is about: nodes, arcs or a fact.
type Subject struct {
	Nodes []int
	Arcs  []int
	Fact  int // -1 for none
}

// Same reports whether two subjects are one.
func (s Subject) Same(t Subject) bool {
	return s.Fact == t.Fact && slices.Equal(s.Nodes, t.Nodes) && slices.Equal(s.Arcs, t.Arcs)
}

// Parse reads a decision of the form NAME=VALUE.
func (f *Family) Parse(decision string) (Decision, error) {
	at := strings.LastIndex(decision, "=")
	if at < 0 {
		return Decision{}, fmt.Errorf("%q is not a decision; write NAME=VALUE", decision)
	}
	d, err := f.Decide(decision[:at], decision[at+1:])
	d.Text = decision
	return d, err
}

func unquote(s string) string {
	if s = text.ID(s); len(s) > 1 && (s[0] == '"' || s[0] == '\'') && s[len(s)-1] == s[0] {
		return s[1 : len(s)-1]
	}
	return s
}

// Find returns what a name means. A fact and a node may share a name; wantsFact
// then decides.
func (f *Family) Find(name string, wantsFact bool) (Subject, error) {
	q := f.Project.Questionnaire
	if f.Names.Lookup(name) == nil {
		name = unquote(name)
	}
	s := Subject{Fact: q.FindFact(name)}
	isNode := f.Names.Lookup(name) != nil
	if s.Fact >= 0 && (wantsFact || !isNode) {
		return s, nil
	}
	s.Fact = -1
	var err error
	if from, to, isArc := strings.Cut(name, "->"); !isNode && isArc {
		s.Arcs, err = f.Names.Arcs(unquote(from), unquote(to))
		return s, err
	}
	if !isNode && name != "" {
		if i := slices.IndexFunc(f.Process.Arcs, func(a model.Arc) bool { return a.Drawn != nil && a.ID == name }); i >= 0 {
			s.Arcs = []int{i}
			return s, nil
		}
	}
	s.Nodes, err = f.Names.Find(name, q.FactIDs()...)
	return s, err
}

// Decide returns the decision that something has a value.
func (f *Family) Decide(name, value string) (Decision, error) {
	value = unquote(value)
	truth, isTruth := text.Bool(value)
	key := text.Key(value)
	s, err := f.Find(name, isTruth && key != "on" && key != "off")
	d := Decision{Text: name + "=" + value, Subject: s}
	switch {
	case err != nil:
	case s.Fact >= 0 && !isTruth:
		err = fmt.Errorf("the fact %s is true or false, not %q", text.ID(name), value)
	case s.Fact >= 0:
		if d.Value, d.Formula = strconv.FormatBool(truth), f.Facts[s.Fact]; !truth {
			d.Formula = d.Formula.Not()
		}
	case s.Arcs != nil && key != Keep && key != Block:
		err = fmt.Errorf("an arc takes keep or block, not %q%s", value, text.Hint(value, []string{Keep, Block}))
	case s.Arcs != nil:
		if d.Value, d.Formula = key, f.Some(f.Arc, s.Arcs); key == Block {
			d.Formula = d.Formula.Not()
		}
	default:
		if d.Value, err = f.nodeValue(s.Nodes, value); err == nil {
			d.Formula = f.valueOf(s.Nodes, d.Value)
		}
	}
	return d, err
}

var synonyms = map[string]string{"on": "allow", "off": "hide", "opt": "optional"}

// ValuesFor returns the values that a decision can give a node.
func (f *Family) ValuesFor(v int) []string {
	switch n := &f.Process.Nodes[v]; {
	case f.IsCatcher(v):
	case n.Kind == model.Task && f.isNet():
		return []string{"allow", "hide", Block, Keep}
	case n.Kind == model.Task:
		return []string{"allow", "hide", "optional", Block, Keep}
	case n.Kind.IsConnector():
		values := []string{"xor", "and", "or"}
		for _, i := range f.Branches(v) {
			if name := Seq + f.Process.Nodes[f.Neighbour(v, i)].ID; !slices.Contains(values, name) {
				values = append(values, name)
			}
		}
		return append(values, Block, Keep)
	}
	return []string{Keep, Block}
}

// nodeValue returns the plain spelling of a node's value.
func (f *Family) nodeValue(nodes []int, value string) (string, error) {
	v, key := nodes[0], text.Key(value)
	if plain, ok := synonyms[key]; ok {
		key = plain
	}
	values := f.ValuesFor(v)
	if prefix, name, _ := strings.Cut(value, ":"); text.Key(prefix)+":" == Seq {
		// A label may be shared, yet name just one of the connector's neighbours.
		named := slices.DeleteFunc(slices.Clone(f.Names.Lookup(unquote(name))), func(w int) bool { return !slices.Contains(values, Seq+f.Process.Nodes[w].ID) })
		if len(named) == 1 {
			return Seq + f.Process.Nodes[named[0]].ID, nil
		}
	} else if slices.Contains(values, key) {
		return key, nil
	}
	return "", fmt.Errorf("%s takes %s, not %q%s", f.Process.Say(v), text.List(values, "or"), value, text.Hint(value, values))
}

func (f *Family) pointNode(name string) (int, error) {
	nodes, err := f.Names.Find(name)
	switch {
	case err != nil:
		return 0, err
	case f.IsCatcher(nodes[0]):
	case f.Process.Nodes[nodes[0]].Info().Container:
		return 0, fmt.Errorf("the subprocess %q cannot be a point; name the tasks inside it", name)
	case !f.canVary(nodes[0]):
		return 0, fmt.Errorf("%q cannot be a point: only tasks, connectors, boundary events and event subprocesses can", name)
	}
	return nodes[0], nil
}

// Atom returns the decision that an atom of a rule stands for, without its negation.
func (f *Family) Atom(e *constraint.Expr) (Decision, error) {
	switch e.Relation {
	case "=", "!=":
		return f.Decide(e.Name, e.Value)
	case "":
	default:
		return Decision{}, fmt.Errorf("a rule compares with = or != only, not %s", e.Relation)
	}
	isFact, isNode := f.Project.Questionnaire.FindFact(e.Name) >= 0, f.Names.Lookup(e.Name) != nil
	switch key := text.Key(e.Name); {
	case isFact && isNode:
		exactFact, exactNode := f.Project.Questionnaire.Fact(e.Name) >= 0, f.Names.Exact(e.Name) != nil
		if exactFact == exactNode {
			return Decision{}, fmt.Errorf("%q is both a fact and a node; write %s = true or %s = keep", e.Name, e.Name, e.Name)
		}
		isFact = exactFact
	case !isFact && !isNode && key == "true":
		return Decision{Formula: constraint.True, Subject: Subject{Fact: -1}}, nil
	case !isFact && !isNode && key == "false":
		return Decision{Formula: constraint.False, Subject: Subject{Fact: -1}}, nil
	}
	if isFact {
		return f.Decide(e.Name, "true")
	}
	return f.Decide(e.Name, Keep)
}

func (f *Family) build(e *constraint.Expr) (formula, error) {
	return f.b.Build(e, func(atom *constraint.Expr) (formula, error) {
		d, err := f.Atom(atom)
		if atom.Relation == "!=" {
			return d.Formula.Not(), err
		}
		return d.Formula, err
	})
}

func (f *Family) addRules() error {
	rules := slices.Clone(f.Project.Rules)
	if q := f.Project.Questionnaire; q != nil {
		rules = slices.Concat(q.Rules, rules)
	}
	for i := range rules {
		rule := &rules[i]
		var err error
		part := Part{Kind: Rule, Name: rule.Name, Rule: rule}
		if rule.Expr == nil {
			rule.Expr, err = constraint.ParseRule(rule.Text)
		}
		if err == nil {
			part.Formula, err = f.build(rule.Expr)
		}
		switch {
		case err != nil && rule.Foreign:
			f.Unread = append(f.Unread, *rule)
			f.Notes = append(f.Notes, model.At(rule.At, model.Warning, "unread-rule", "%q is not in the rule language (%v), and is not enforced.", text.Abridge(rule.Name), err))
		case err != nil:
			return rule.At.Errorf("in the rule %q, %v", text.Abridge(rule.Name), err)
		case rule.Advice:
			f.Advice = append(f.Advice, part)
		default:
			f.Parts = append(f.Parts, part)
		}
	}
	return nil
}

// ArcName returns a name by which a decision can mean an arc: its ends, or its id
// if another arc has the same ends.
func (f *Family) ArcName(i int) string {
	p := f.Process
	a := p.Arcs[i]
	if a.Info().ID != "" && f.Names.Lookup(a.ID) == nil && slices.ContainsFunc(f.out[a.From], func(k int) bool { return k != i && p.Arcs[k].To == a.To }) {
		return a.ID
	}
	return p.Nodes[a.From].ID + "->" + p.Nodes[a.To].ID
}

// MentionsFacts reports whether a rule speaks of a fact.
func (f *Family) MentionsFacts(e *constraint.Expr) bool {
	return slices.ContainsFunc(e.Atoms(), func(atom *constraint.Expr) bool { d, _ := f.Atom(atom); return d.Fact >= 0 })
}

// Completions returns what a user may be typing: names, or after "NAME=" its values.
func (f *Family) Completions(typed string) []string {
	var all []string
	if at := strings.LastIndex(typed, "="); at >= 0 {
		s, err := f.Find(typed[:at], false)
		values := []string{Keep, Block}
		switch {
		case err != nil:
			return nil
		case s.Fact >= 0:
			values = []string{"true", "false"}
		case s.Nodes != nil:
			values = f.ValuesFor(s.Nodes[0])
		}
		for _, value := range values {
			all = append(all, typed[:at+1]+value)
		}
	} else {
		all = f.Project.Questionnaire.FactIDs()
		for _, n := range f.Process.Nodes {
			all = append(all, cmp.Or(n.Info().Group, n.ID))
			if typed != "" && n.Label != "" {
				all = append(all, n.Label)
			}
		}
	}
	all = slices.DeleteFunc(all, func(s string) bool {
		return !strings.HasPrefix(strings.ToLower(s), strings.ToLower(typed)) || text.Safe(s) != s
	})
	return slices.Compact(slices.Sorted(slices.Values(all)))
}

// IsValue reports whether a word could be the value of some decision.
func IsValue(word string) bool {
	key := text.Key(word)
	_, isTruth := text.Bool(key)
	return isTruth || synonyms[key] != "" || strings.HasPrefix(key, Seq) ||
		slices.Contains([]string{Keep, Block, "allow", "hide", "optional", "xor", "and", "or"}, key)
}
