package roles

import (
	"context"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/whittle-bpm/whittle/internal/engine"
	"github.com/whittle-bpm/whittle/internal/engine/net"
	"github.com/whittle-bpm/whittle/internal/graph"
	"github.com/whittle-bpm/whittle/internal/model"
	"github.com/whittle-bpm/whittle/internal/text"
)

const noActor = "no-actor"

// A machine follows the actors of a group of roles that have to do with each other.
// It counts the actors who hold each set of roles, and never tells them apart.
type machine struct {
	*Roles
	staff   []model.Actor
	tasks   map[int][]team // by node
	dynamic bool

	holdings [][]string     // the sets of roles met so far
	states   [][]net.Tokens // how many actors have each holding
	numbers  map[string]int
}

// machines splits the roles into independent groups, and returns those that some
// task of the process depends on.
func (r *Roles) machines(p *model.Process) []*machine {
	var links [][]string
	for _, actor := range r.actors {
		links = append(links, actor.Roles)
	}
	for _, senior := range r.seniors {
		links = append(links, append([]string{senior}, r.covers[senior]...))
	}
	given := map[string]bool{} // roles that an actor can lose
	for v := range p.Nodes {
		var roles []string
		for _, part := range slices.Concat(r.teams(&p.Nodes[v])...) {
			roles, given[part.from] = append(roles, part.from, part.to), given[part.from] || part.from != part.to
		}
		links = append(links, roles)
	}
	all := slices.Compact(slices.Sorted(slices.Values(slices.Concat(links...))))
	groups := graph.NewSets(len(all))
	number := func(role string) int { i, _ := slices.BinarySearch(all, role); return i }
	for _, roles := range links {
		for _, role := range roles {
			groups.Join(number(roles[0]), number(role))
		}
	}

	lasting := r.newMachine(func(model.Actor) bool { return true }, given)
	byGroup := map[int]*machine{}
	for v := range p.Nodes {
		teams := r.teams(&p.Nodes[v])
		changes := slices.ContainsFunc(teams, team.changes)
		if len(teams) == 0 || !changes && slices.ContainsFunc(teams, func(t team) bool { return lasting.staffs(0, t, func(int, []int) bool { return true }) }) {
			continue
		}
		group := groups.Find(number(slices.Concat(teams...)[0].from))
		if byGroup[group] == nil {
			byGroup[group] = r.newMachine(func(a model.Actor) bool { return groups.Find(number(a.Roles[0])) == group }, nil)
		}
		m := byGroup[group]
		m.tasks[v], m.dynamic = teams, m.dynamic || changes
	}
	var machines []*machine
	for _, group := range slices.Sorted(maps.Keys(byGroup)) {
		machines = append(machines, byGroup[group])
	}
	return machines
}

// newMachine returns a machine for some actors, without some of their roles.
func (r *Roles) newMachine(includes func(model.Actor) bool, without map[string]bool) *machine {
	m := &machine{Roles: r, tasks: map[int][]team{}, numbers: map[string]int{}}
	var start []net.Tokens
	for _, actor := range r.actors {
		if actor.Count > 0 && len(actor.Roles) > 0 && includes(actor) {
			roles := slices.DeleteFunc(slices.Clone(actor.Roles), func(role string) bool { return without[role] })
			m.staff, start = append(m.staff, actor), net.Add(start, net.Tokens{Place: m.holding(roles), Count: actor.Count})
		}
	}
	m.state(start)
	return m
}

func (m *machine) holding(roles []string) int {
	roles = slices.Compact(slices.Sorted(slices.Values(roles)))
	i := slices.IndexFunc(m.holdings, func(h []string) bool { return slices.Equal(h, roles) })
	if i < 0 {
		i, m.holdings = len(m.holdings), append(m.holdings, roles)
	}
	return i
}

func (m *machine) state(counts []net.Tokens) int {
	key := fmt.Sprint(counts)
	if _, ok := m.numbers[key]; !ok {
		m.numbers[key], m.states = len(m.states), append(m.states, counts)
	}
	return m.numbers[key]
}

// may reports whether a holding includes a role, or one above it.
func (m *machine) may(holding int, role string) bool {
	roles := slices.Clone(m.holdings[holding])
	for i := 0; i < len(roles); i++ {
		for _, junior := range m.covers[roles[i]] {
			if !slices.Contains(roles, junior) {
				roles = append(roles, junior)
			}
		}
	}
	return slices.Contains(roles, role)
}

// changed returns a holding after its actor has played a part.
func (m *machine) changed(holding int, p part) int {
	if p.from == p.to {
		return holding
	}
	return m.holding(append(slices.DeleteFunc(slices.Clone(m.holdings[holding]), func(role string) bool { return role == p.from }), p.to))
}

// staffs visits each way to staff a team, with the next state and the holding that
// each part is drawn from, until visit returns true. It reports whether it did.
func (m *machine) staffs(state int, t team, visit func(next int, from []int) bool) bool {
	var assign func(free []net.Tokens, from []int) bool
	assign = func(free []net.Tokens, from []int) bool {
		i := len(from)
		if i == len(t) {
			next := slices.Clone(free)
			for k, holding := range from {
				next = net.Add(next, net.Tokens{Place: m.changed(holding, t[k]), Count: 1})
			}
			return visit(m.state(next), from)
		}
		return slices.ContainsFunc(free, func(h net.Tokens) bool {
			return m.may(h.Place, t[i].from) && (i == 0 || t[i] != t[i-1] || h.Place >= from[i-1]) &&
				assign(net.Add(slices.Clone(free), net.Tokens{Place: h.Place, Count: -1}), append(from, h.Place))
		})
	}
	return assign(m.states[state], nil)
}

func (m *machine) Start() []int   { return []int{0} }
func (m *machine) Final(int) bool { return true }
func (m *machine) Stuck() string  { return noActor }

func (m *machine) Use(a net.Act) net.Use {
	switch teams := m.tasks[a.ID]; {
	case teams == nil || a.Skipped:
		return net.Ignores
	case slices.ContainsFunc(teams, team.changes):
		return net.Writes
	}
	return net.Reads
}

func (m *machine) Next(state int, a net.Act) []int {
	var states []int
	for _, t := range m.tasks[a.ID] {
		m.staffs(state, t, func(next int, _ []int) bool {
			if !slices.Contains(states, next) {
				states = append(states, next)
			}
			return !t.changes()
		})
	}
	return states
}

func (m *machine) Say(state int) string {
	var words []string
	for _, h := range m.states[state] {
		words = append(words, text.Count(h.Count, "actor")+" as "+strings.Join(m.holdings[h.Place], "/"))
	}
	if words == nil {
		return "no actors"
	}
	return text.List(words, "and")
}

func (m *machine) Wants(a net.Act) string {
	var ways []string
	for _, t := range m.tasks[a.ID] {
		var roles []string
		for _, p := range t {
			roles = append(roles, p.from)
		}
		if way := strings.Join(roles, " + "); !slices.Contains(ways, way) {
			ways = append(ways, way)
		}
	}
	return text.List(ways, "or")
}

// Narrator names an actor for each part, by following them one by one.
func (m *machine) Narrator() func(before, after int, a net.Act) string {
	type person struct {
		name    string
		holding int
	}
	var people []*person
	called := make([]int, len(m.staff))
	find := func(holding int, busy []*person) *person {
		for _, p := range people {
			if p.holding == holding && !slices.Contains(busy, p) {
				return p
			}
		}
		p := &person{"someone", holding}
		for i, actor := range m.staff {
			if called[i] < actor.Count && m.holding(actor.Roles) == holding {
				if called[i]++; actor.Count > 1 {
					actor.Name += " " + strconv.Itoa(called[i])
				}
				p.name = actor.Name
				break
			}
		}
		people = append(people, p)
		return p
	}
	return func(before, after int, a net.Act) string {
		var words []string
		for _, t := range m.tasks[a.ID] {
			if m.staffs(before, t, func(next int, from []int) bool {
				var busy []*person
				for k := 0; next == after && k < len(t); k++ {
					p := find(from[k], busy)
					busy, words = append(busy, p), append(words, p.name+" as "+t[k:k+1].String())
					p.holding = m.changed(p.holding, t[k])
				}
				return next == after
			}) {
				break
			}
		}
		return strings.Join(words, " and ")
	}
}

const maxDiagramStates = 2000

// Diagram returns the role diagram (Definition 13) as a net: a place for each way
// in which the roles can be spread over the actors, and a transition for each task
// that can be staffed there.
func (r *Roles) Diagram(ctx context.Context, p *model.Process) (*model.Process, error) {
	m := r.newMachine(func(model.Actor) bool { return true }, nil)
	for v := range p.Nodes {
		m.tasks[v] = r.teams(&p.Nodes[v])
	}
	d := &model.Process{Name: "Roles of " + p.Title(), Notation: model.Net}
	var place []int
	add := func(kind model.Kind, id, label string) int {
		d.Nodes = append(d.Nodes, model.Node{ID: id, Label: label, Kind: kind})
		return len(d.Nodes) - 1
	}
	placeOf := func(state int) int {
		for len(place) <= state {
			place = append(place, add(model.Place, "q"+strconv.Itoa(len(place)), m.Say(len(place))))
		}
		return place[state]
	}
	for state := 0; state < len(m.states); state++ {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		if state == maxDiagramStates {
			return nil, fmt.Errorf("the role diagram has more than %d states, which is %w", maxDiagramStates, engine.ErrBeyond)
		}
		from, tasks := placeOf(state), map[int][]string{}
		for v := range p.Nodes {
			for _, next := range m.Next(state, net.Act{ID: v}) {
				tasks[next] = append(tasks[next], p.Nodes[v].Name())
			}
		}
		for _, next := range slices.Sorted(maps.Keys(tasks)) {
			to := placeOf(next)
			t := add(model.Task, fmt.Sprintf("q%d-q%d", state, next), strings.Join(tasks[next], ", "))
			d.Arcs = append(d.Arcs, model.Arc{From: from, To: t}, model.Arc{From: t, To: to})
		}
	}
	return d, nil
}
