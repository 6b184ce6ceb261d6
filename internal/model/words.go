package model

import (
	"cmp"
	"regexp"
	"slices"
	"strings"
	"sync"

	"github.com/whittle-bpm/whittle/internal/graph"
	"github.com/whittle-bpm/whittle/internal/text"
)

// This file names nodes in the user's words. A node goes by its label. One without, or with one
// that another has too, goes by its neighbours, and by its id only if those do not tell it apart.

// A wording is a name in two forms: as it is typed and listed, and as a sentence has it.
type wording struct{ call, say string }

func quoted(label string) wording { return wording{label, "'" + label + "'"} }

func (w wording) then(words string, other wording) wording {
	return wording{w.call + words + other.call, w.say + words + other.say}
}

func (w wording) aside(other wording) wording {
	return wording{w.call + " (" + other.call + ")", w.say + " (" + other.say + ")"}
}

func plain(words string) wording { return wording{words, words} }

// FindWords lets nodes be told apart by their neighbours. The process must not change
// afterwards, and its parts and variants keep its names. If idsAreWords, the user chose the ids.
func (p *Process) FindWords(idsAreWords bool) {
	p.words = &words{unclear: sync.OnceValue(p.unclearLabels)}
	p.words.byID = sync.OnceValue(func() map[string]wording { return newNamer(p, idsAreWords).all() })
}

// words holds the names that take some finding. Most sentences need none.
type words struct {
	unclear func() map[string]bool
	byID    func() map[string]wording
}

// unclearLabels marks the labels that several tasks have, or that are the id of another node.
func (p *Process) unclearLabels() map[string]bool {
	owner, unclear := make(map[string]string, len(p.Nodes)), map[string]bool{}
	for v := range p.Nodes {
		n := &p.Nodes[v]
		task := cmp.Or(n.Info().Group, n.ID)
		if first, seen := owner[n.Label]; seen && first != task {
			unclear[n.Label] = true
		}
		owner[n.Label] = task
	}
	for v := range p.Nodes {
		if _, isLabel := owner[p.Nodes[v].ID]; isLabel {
			unclear[p.Nodes[v].ID] = true
		}
	}
	return unclear
}

var generatedID = regexp.MustCompile(`^[\d_]|\d.*[-_]|_[01][0-9a-z]{6}$|^sid-|\d{4}|[0-9a-fA-F]{8}-|^.{12,}\d`)

// IsGenerated reports whether an id looks as if a tool made it up.
func IsGenerated(id string) bool { return generatedID.MatchString(id) }

var numbered = regexp.MustCompile(`^\pL{0,6}[ _]?\d+$`)

// IsNumbered reports whether a label is no more than an editor's "p12" or "place_3".
func IsNumbered(label string) bool { return numbered.MatchString(label) }

func (p *Process) wording(v int) wording {
	n := &p.Nodes[v]
	if p.words != nil && (!hasLabel(n) || p.words.unclear()[n.Label]) {
		if w, named := p.words.byID()[n.ID]; named {
			return w
		}
	}
	switch {
	case hasLabel(n):
		return quoted(n.Label)
	case n.Kind.IsConnector() && p.Notation == BPMN:
		return wording{n.ID, "gateway " + n.ID}
	case n.Kind.IsConnector():
		return wording{n.ID, "connector " + n.ID}
	}
	return plain(n.ID)
}

func hasLabel(n *Node) bool { return n.Label != "" && n.Label != n.ID }

// Call returns a name that means just node v, for a list or a decision.
func (p *Process) Call(v int) string { return p.wording(v).call }

// Say returns a node as a sentence names it.
func (p *Process) Say(v int) string { return p.wording(v).say }

// SayAll returns nodes as a sentence lists them.
func (p *Process) SayAll(nodes []int, conjunction string) string {
	var words []string
	seen := map[string]bool{}
	for _, v := range nodes {
		if word := p.Say(v); !seen[word] {
			seen[word], words = true, append(words, word)
		}
	}
	return text.List(words, conjunction)
}

// CallArc returns a name for an arc: its label after that of its source, or else its ends.
func (p *Process) CallArc(i int) string {
	a := &p.Arcs[i]
	if label := a.Info().Label; label != "" && hasLabel(&p.Nodes[a.From]) {
		return p.Call(a.From) + " " + label
	}
	return p.Call(a.From) + "->" + cmp.Or(a.Info().Label, p.Call(a.To))
}

// SayArc returns an arc as a sentence names it.
func (p *Process) SayArc(i int) string {
	switch a := &p.Arcs[i]; {
	case a.Info().Label == "":
		return "the branch from " + p.Say(a.From) + " to " + p.Say(a.To)
	case hasLabel(&p.Nodes[a.From]):
		return "the branch '" + p.CallArc(i) + "'"
	default:
		return "the branch '" + a.Label + "' of " + p.Say(a.From)
	}
}

type namer struct {
	*Process
	idsAreWords bool
	next, pred  graph.Lists
	index       map[string]int
}

func newNamer(p *Process, idsAreWords bool) *namer {
	next, pred := p.Edges()
	return &namer{p, idsAreWords, next, pred, p.Index()}
}

// all gives each node the first of its names that no other could take at that turn.
func (m *namer) all() map[string]wording {
	names, taken := map[string]wording{}, map[string]bool{}
	choices := map[int][]wording{}
	unclear := m.words.unclear()
	var waiting []int
	for v := range m.Nodes {
		n := &m.Nodes[v]
		taken[text.Key(n.Label)], taken[text.Key(n.ID)] = true, true
		if hasLabel(n) && unclear[n.Label] || !hasLabel(n) && !m.goesByID(n) {
			choices[v], waiting = m.choices(v), append(waiting, v)
		}
	}
	for turn := 0; len(waiting) > 0; turn++ {
		wish := func(v int) wording { return choices[v][min(turn, len(choices[v])-1)] }
		wishes := map[string]int{}
		for _, v := range waiting {
			wishes[text.Key(wish(v).call)]++
		}
		waiting = slices.DeleteFunc(waiting, func(v int) bool {
			key := text.Key(wish(v).call)
			granted := wishes[key] == 1 && !taken[key] || turn >= len(choices[v])-1
			if granted {
				names[m.Nodes[v].ID], taken[key] = wish(v), true
			}
			return granted
		})
	}
	return names
}

// goesByID reports whether the id of a node without a label is what the user knows it by.
func (m *namer) goesByID(n *Node) bool {
	shown := m.IsNet() || n.Kind == Task || n.Label != "" // editors show these by their ids
	return m.idsAreWords || shown && !IsGenerated(n.ID)
}

// choices returns the names that node v would like, the best first. The last has its id.
func (m *namer) choices(v int) []wording {
	n, info := &m.Nodes[v], m.Nodes[v].Info()
	if m.idsAreWords {
		return []wording{quoted(n.Label).aside(plain(n.ID))}
	}
	places := m.places(v)
	var choices []wording
	if hasLabel(n) {
		if parent, inside := m.index[info.Parent]; inside && hasLabel(&m.Nodes[parent]) {
			places = slices.Insert(places, 0, plain("in").then(" ", quoted(m.Nodes[parent].Label)))
		} else if len(m.Pools) > 1 && !IsGenerated(m.Pools[info.Pool].Call()) {
			places = slices.Insert(places, 0, plain("in").then(" ", quoted(m.Pools[info.Pool].Call())))
		}
		for _, place := range append(places, plain(m.noun(v)), plain(n.ID)) {
			choices = append(choices, quoted(n.Label).aside(place))
		}
		return choices
	}
	noun := wording{m.noun(v), "the " + m.noun(v)}
	if n.Kind == Event && info.Host == "" {
		choices = append(choices, noun)
	}
	for _, place := range places {
		choices = append(choices, noun.then(" ", place))
	}
	if len(places) > 0 {
		noun = noun.then(" ", places[0])
	}
	return append(choices, noun.aside(plain(n.ID)))
}

// places returns ways to say where a node is.
func (m *namer) places(v int) []wording {
	if host, attached := m.index[m.Nodes[v].Info().Host]; attached && hasLabel(&m.Nodes[host]) {
		return []wording{plain("on").then(" ", quoted(m.Nodes[host].Label))}
	}
	earlier, later := m.nearest(v, m.pred), m.nearest(v, m.next)
	var places []wording
	if earlier != "" {
		places = append(places, plain("after").then(" ", quoted(earlier)))
	}
	if later != "" {
		places = append(places, plain("before").then(" ", quoted(later)))
	}
	if len(places) < 2 {
		return places
	}
	// A node is known by its one neighbour on a side, or else by one that it has.
	labelled := func(w int) bool { return hasLabel(&m.Nodes[w]) }
	only := func(side []int) bool { return len(side) == 1 && labelled(side[0]) }
	beside := slices.ContainsFunc(m.next[v], labelled) && !slices.ContainsFunc(m.pred[v], labelled)
	if !only(m.pred[v]) && (only(m.next[v]) || beside) {
		slices.Reverse(places)
	}
	return append(places, plain("between").then(" ", quoted(earlier)).then(" and ", quoted(later)))
}

// nearest returns the label that comes first along some edges from node v, or "".
func (m *namer) nearest(v int, edges graph.Lists) string {
	const furthest = 30
	queue := []int{v}
	for at := 0; at < len(queue) && len(queue) < furthest; at++ {
		for _, w := range edges[queue[at]] {
			if hasLabel(&m.Nodes[w]) && w != v {
				return m.Nodes[w].Label
			}
			if len(queue) < furthest && !slices.Contains(queue, w) {
				queue = append(queue, w)
			}
		}
	}
	return ""
}

// noun returns what kind of thing node v is.
func (m *namer) noun(v int) string {
	n, info := &m.Nodes[v], m.Nodes[v].Info()
	joins := len(m.pred[v]) > 1 && len(m.next[v]) <= 1
	switch {
	case n.Kind.IsConnector() && m.Notation == BPMN && joins:
		return "join"
	case n.Kind.IsConnector() && m.Notation == BPMN:
		return "gateway"
	case n.Kind.IsConnector() && joins:
		return strings.ToUpper(n.Kind.String()) + "-join"
	case n.Kind.IsConnector():
		return strings.ToUpper(n.Kind.String())
	case info.Form == EventSubprocess:
		return "event subprocess"
	case info.Container:
		return "subprocess"
	case n.Kind == Task && n.Silent:
		return "silent step"
	case n.Kind != Event:
		return n.Kind.String()
	case info.Element == "startEvent":
		return "start event"
	case info.Element == "endEvent":
		return "end event"
	case len(info.Triggers) == 1:
		return string(info.Triggers[0].Kind) + " event"
	}
	return "event"
}
