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
	const clashed = ""
	p, labels := newPlayer(m, nil), map[string]string{}
	for _, n := range m.Nodes {
		labels[n.ID] = label(n)
	}
	next := func(state string, visit func(label, next string)) bool {
		if state == clashed {
			return false
		}
		p.each(State{slots: state}, func(m move) {
			var words []string
			for _, id := range m.names {
				if labels[id] != "" {
					words = append(words, labels[id])
				}
			}
			if m.clash {
				m.slots = []byte(clashed)
			}
			visit(strings.Join(words, "\n"), string(m.slots))
		})
		return true
	}
	final := func(state string) bool { return state != clashed && p.complete(State{slots: state}.move()) }
	return Runs{p.initial()[0].slots, next, final}
}
