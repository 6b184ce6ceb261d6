package drawing

import "strings"

// Runs is a model as an automaton over its labels. The empty label is silent.
type Runs struct {
	Start string
	// Next visits what can happen in a state. It reports false if the state is past all rules.
	Next  func(state string, visit func(label, next string)) bool
	Final func(state string) bool
}

// Runs returns those of the pools together. label gives the words of a node, or "".
func (m *Model) Runs(label func(*Node) string) Runs {
	labels := map[string]string{}
	for _, n := range m.Nodes {
		labels[n.ID] = label(n)
	}
	return m.runs(func(m move) string {
		var words []string
		for _, id := range m.names {
			if labels[id] != "" {
				words = append(words, labels[id])
			}
		}
		return strings.Join(words, "\n")
	})
}

// Logged returns the runs as a log has them that records each activity as it starts, and as
// one has them that records it as it ends. activities gives their words, by id.
func (m *Model) Logged(activities map[string]string) []Runs {
	words := func(n *node) string {
		if n == nil {
			return ""
		}
		return activities[n.ID]
	}
	atStart := m.runs(func(m move) string { return words(m.began) })
	atEnd := m.runs(func(m move) string { return words(m.ended) })
	return []Runs{atStart, atEnd}
}

func (m *Model) runs(label func(move) string) Runs {
	const clashed = ""
	p := newPlayer(m, nil)
	next := func(state string, visit func(label, next string)) bool {
		if state == clashed {
			return false
		}
		p.each(State{slots: state}, func(m move) {
			if m.clash {
				m.slots = []byte(clashed)
			}
			visit(label(m), string(m.slots))
		})
		return true
	}
	final := func(state string) bool { return state != clashed && p.complete(State{slots: state}.move()) }
	return Runs{p.initial()[0].slots, next, final}
}
