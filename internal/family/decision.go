package family

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/whittle-bpm/whittle/internal/model"
	"github.com/whittle-bpm/whittle/internal/text"
)

// A Decision is a statement about the finished variant.
type Decision struct {
	Text    string // as the user gave it
	Value   string // in its plain spelling
	Formula formula
	Subject

	Opposite bool // it denies its text, so as to show why that must hold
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
	// The label of a branch may hold the sign too.
	for at = strings.LastIndex(decision[:at], "="); err != nil && at >= 0; at = strings.LastIndex(decision[:at], "=") {
		if !strings.HasPrefix(text.Key(decision[at+1:]), Seq) {
			continue
		}
		if other, failure := f.Decide(decision[:at], decision[at+1:]); failure == nil {
			d, err = other, nil
		}
	}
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
	if fact := q.FindFact(name); fact >= 0 && (wantsFact || f.Names.Lookup(name) == nil) {
		return Subject{Fact: fact}, nil
	}
	return f.findInModel(name, q.FactIDs()...)
}

// findInModel returns the nodes or arcs that a name means. others are further names to suggest.
func (f *Family) findInModel(name string, others ...string) (Subject, error) {
	s := Subject{Fact: -1}
	var err error
	if f.Names.Lookup(name) == nil {
		if s.Arcs = f.Names.Arc(name); s.Arcs != nil {
			return s, nil
		}
		if from, to, isArc := strings.Cut(name, "->"); isArc {
			s.Arcs, err = f.Names.Arcs(unquote(from), unquote(to))
			return s, err
		}
	}
	s.Nodes, err = f.Names.Find(name, others...)
	return s, err
}

// Decide returns the decision that something has a value.
func (f *Family) Decide(name, value string) (Decision, error) {
	value = unquote(value)
	truth, isTruth := text.Bool(value)
	key := text.Key(value)
	if key == "remove" {
		key = Block
	}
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

var synonyms = map[string]string{"on": "allow", "off": "hide", "opt": "optional", "remove": Block}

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
			if id := f.Process.Nodes[f.Neighbour(v, i)].ID; f.branchesTo(v, id)[0] == i {
				values = append(values, Seq+id)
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
	if prefix, name, _ := strings.Cut(value, ":"); text.Key(prefix)+":" == Seq {
		if arcs := f.branchesCalled(v, unquote(name)); arcs != nil {
			return Seq + f.Process.Nodes[f.Neighbour(v, arcs[0])].ID, nil
		}
	} else if slices.Contains(f.ValuesFor(v), key) {
		return key, nil
	}
	values := f.calledValues(v)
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

// IsValue reports whether a word could be the value of some decision.
func IsValue(word string) bool {
	key := text.Key(word)
	_, isTruth := text.Bool(key)
	return isTruth || synonyms[key] != "" || strings.HasPrefix(key, Seq) ||
		slices.Contains([]string{Keep, Block, "allow", "hide", "optional", "xor", "and", "or"}, key)
}
