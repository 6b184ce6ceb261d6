package data

import (
	"encoding/binary"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/whittle-bpm/whittle/internal/engine"
	"github.com/whittle-bpm/whittle/internal/engine/net"
	"github.com/whittle-bpm/whittle/internal/graph"
	"github.com/whittle-bpm/whittle/internal/judge"
	"github.com/whittle-bpm/whittle/internal/text"
)

// maxForms bounds the classes of forms over variables that one guard ties together.
const maxForms = 200_000

// maxAtoms bounds the comparisons of one variable, each of which is tried on each of its classes.
const maxAtoms = 20_000

// An action is the share of one task or condition in a machine.
type action struct {
	pre, post []*term
	writes    []int // variables
	wants     string
}

// A machine follows a group of variables that guards tie together. A state gives
// each a class of values.
type machine struct {
	variables []int
	domains   []*domain // by variable, for all machines
	actions   map[int]*action
	states    [][]int // by variable; other machines' variables are 0
	numbers   map[string]int
	starts    []int
	next      map[[3]int][]int
}

// machines compiles the guards of a game.
func (d *Data) machines(t *judge.Table) ([]*machine, error) {
	tasks := map[int]*task{}
	for v := range t.Process.Nodes {
		if task := d.task(&t.Process.Nodes[v]); task != nil {
			tasks[v] = task
		}
	}
	for k, condition := range t.Conditions {
		tasks[len(t.Process.Nodes)+k] = &task{pre: condition.(*Guard)}
	}
	acts := slices.Sorted(maps.Keys(tasks))
	none := len(d.variables) // the group of guards that name no variable
	atoms, groups := make([][]*term, none), graph.NewSets(none+1)
	groupOf := func(t *term) int {
		group := none
		t.each(func(atom *term) { group = groups.Find(atom.variable) })
		return group
	}
	parts := func(g *Guard) []*term {
		if g == nil {
			return nil
		}
		return g.term.conjuncts(nil)
	}
	for _, act := range acts {
		for _, g := range [2]*Guard{tasks[act].pre, tasks[act].post} {
			if g != nil && g.term == nil {
				return nil, fmt.Errorf("the guard %q (%s) does more than compare variables with constants, which is %w", g.text, g.at, engine.ErrBeyond)
			}
			for _, part := range parts(g) {
				part.each(func(atom *term) {
					atoms[atom.variable] = append(atoms[atom.variable], atom)
					groups.Join(groupOf(part), atom.variable)
				})
			}
		}
	}
	domains := make([]*domain, none)
	for v := range domains {
		if len(atoms[v]) > maxAtoms {
			return nil, fmt.Errorf("the guards compare %s more than %d times, which is %w", d.variables[v].Name, maxAtoms, engine.ErrBeyond)
		}
		domains[v] = newDomain(d.variables[v], atoms[v])
	}
	byGroup := map[int]*machine{}
	share := func(group, act int) *action {
		if byGroup[group] == nil {
			byGroup[group] = &machine{domains: domains, actions: map[int]*action{}, numbers: map[string]int{}, next: map[[3]int][]int{}}
		}
		m := byGroup[group]
		if m.actions[act] == nil {
			m.actions[act] = new(action)
			if pre := tasks[act].pre; pre != nil {
				m.actions[act].wants = pre.text
			}
		}
		return m.actions[act]
	}
	for _, act := range acts {
		for _, part := range parts(tasks[act].pre) {
			a := share(groupOf(part), act)
			a.pre = append(a.pre, part)
		}
		for _, part := range parts(tasks[act].post) {
			a := share(groupOf(part), act)
			if a.post = append(a.post, part); a.pre == nil {
				a.wants = "a value for which " + tasks[act].post.text
			}
		}
		for _, v := range tasks[act].writes {
			a := share(groups.Find(v), act)
			a.writes = append(a.writes, v)
		}
	}
	var machines []*machine
	for _, group := range slices.Sorted(maps.Keys(byGroup)) {
		m, forms := byGroup[group], 1
		for v := range none {
			if groups.Find(v) != group {
				continue
			}
			if m.variables, forms = append(m.variables, v), forms*len(domains[v].classes); forms > maxForms {
				return nil, fmt.Errorf("the guards tell more than %d combinations of %s and other variables apart, which is %w",
					maxForms, domains[v].Name, engine.ErrBeyond)
			}
		}
		m.starts = m.forms((*domain).start)
		machines = append(machines, m)
	}
	return machines, nil
}

// vary visits a form with the variables set to each combination of classes.
func (m *machine) vary(form, variables []int, classes func(*domain) []int, visit func(form []int)) {
	if len(variables) == 0 {
		visit(form)
		return
	}
	for _, class := range classes(m.domains[variables[0]]) {
		form[variables[0]] = class
		m.vary(form, variables[1:], classes, visit)
	}
}

// forms returns the states in which each variable has one of the given classes.
func (m *machine) forms(classes func(*domain) []int) (states []int) {
	m.vary(make([]int, len(m.domains)), m.variables, classes, func(form []int) { states = append(states, m.state(form)) })
	return states
}

func (m *machine) state(form []int) int {
	var key []byte
	for _, v := range m.variables {
		key = binary.AppendUvarint(key, uint64(form[v]))
	}
	state, ok := m.numbers[string(key)]
	if !ok {
		state, m.states = len(m.states), append(m.states, slices.Clone(form))
		m.numbers[string(key)] = state
	}
	return state
}

func (m *machine) Start() []int   { return m.starts }
func (m *machine) Final(int) bool { return true }
func (m *machine) Stuck() string  { return "data-gap" }

func (m *machine) Use(act net.Act) net.Use {
	switch a := m.actions[act.ID]; {
	case a == nil || act.Skipped && a.pre == nil:
		return net.Ignores
	case a.writes == nil || act.Skipped:
		return net.Reads
	}
	return net.Writes
}

// Next leaves the form of a skipped task as it is, if the task could have run.
func (m *machine) Next(state int, act net.Act) []int {
	a, key := m.actions[act.ID], [3]int{state, act.ID, 0}
	guards := a.pre
	if !act.Skipped {
		guards, key[2] = slices.Concat(a.pre, a.post), 1
	}
	states, known := m.next[key]
	if known {
		return states
	}
	old := m.states[state]
	m.vary(slices.Clone(old), a.writes, (*domain).every, func(form []int) {
		atom := func(t *term) bool {
			if t.written {
				return t.accepts(m.domains[t.variable].classes[form[t.variable]])
			}
			return t.accepts(m.domains[t.variable].classes[old[t.variable]])
		}
		if slices.ContainsFunc(guards, func(t *term) bool { return !t.holds(atom) }) {
			return
		}
		if act.Skipped {
			states = []int{state}
		} else {
			states = append(states, m.state(form))
		}
	})
	m.next[key] = states
	return states
}

func (m *machine) sayOf(variables []int, state int) string {
	var words []string
	for _, v := range variables {
		words = append(words, m.domains[v].example(m.states[state][v]))
	}
	return text.List(words, "and")
}

func (m *machine) Say(state int) string     { return m.sayOf(m.variables, state) }
func (m *machine) Wants(act net.Act) string { return m.actions[act.ID].wants }

func (m *machine) Narrator() func(before, after int, act net.Act) string {
	return func(_, after int, act net.Act) string {
		if act.Skipped {
			return ""
		}
		return m.sayOf(m.actions[act.ID].writes, after)
	}
}

// express returns a guard that exactly the forms satisfy, as far as the variables
// go. It is "" if all do.
func express(domains []*domain, variables []int, forms [][]int) string {
	return strings.Join(alternatives(domains, variables, forms), " | ")
}

func alternatives(domains []*domain, variables []int, forms [][]int) []string {
	if len(variables) == 0 {
		return []string{""}
	}
	v, d := variables[0], domains[variables[0]]
	var rests [][]string
	var classes [][]int
	for _, class := range d.every() {
		with := slices.DeleteFunc(slices.Clone(forms), func(form []int) bool { return form[v] != class })
		if len(with) == 0 {
			continue
		}
		rest := alternatives(domains, variables[1:], with)
		i := slices.IndexFunc(rests, func(other []string) bool { return slices.Equal(other, rest) })
		if i < 0 {
			i, rests, classes = len(rests), append(rests, rest), append(classes, nil)
		}
		classes[i] = append(classes[i], class)
	}
	var list []string
	for i, rest := range rests {
		heads := d.express(classes[i])
		if heads == nil {
			heads = []string{""}
		}
		for _, head := range heads {
			for _, tail := range rest {
				if head != "" && tail != "" {
					tail = " & " + tail
				}
				list = append(list, head+tail)
			}
		}
	}
	return list
}
