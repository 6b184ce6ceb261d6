package testkit

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"

	"github.com/whittle-bpm/whittle/internal/model"
)

// The sizes of what is annotated.
const (
	values    = 3 // of each of the two variables, x and y
	roles     = 3 // of which actors start with the first two
	maxActors = 3
	states    = 3 // of each object; it starts in the first, and the others are final
)

// Annotations are random perspectives of a net, small enough to be played with
// every actor and every value told apart.
type Annotations struct {
	actors  []byte                // the role of each
	teams   map[string][][][2]int // by task: alternatives, each a list of old and new role
	data    bool
	pre     map[string]atom
	post    map[string]atom
	objects []map[string][][2]int // by task: its moves; states are 0 to 2, and 1 and 2 are final
	flows   bool
	carries map[[2]string]int // the one resource, by arc
	when    map[[2]string]atom
	inhibit map[string]string // by task: a place
	stock   int
}

// An atom compares one of two variables, each 0 to 2, with a constant.
type atom struct {
	variable, value int
	relation        string
}

func (a atom) String() string { return fmt.Sprintf("%c %s %d", 'x'+a.variable, a.relation, a.value) }

// given reports whether there is a condition at all.
func (a atom) given() bool { return a.relation != "" }

func (a atom) holds(form [2]byte) bool {
	x := int(form[a.variable])
	switch a.relation {
	case "=":
		return x == a.value
	case "!=":
		return x != a.value
	case "<":
		return x < a.value
	case ">=":
		return x >= a.value
	}
	return true
}

// Annotate gives a net one or more random perspectives.
func Annotate(r *rand.Rand, p *model.Process) *Annotations {
	return annotate(r, p, []string{"r", "d", "l", "f", "r", "d", "l", "f", "ll", "df", "rl", "rdlf"})
}

// annotate picks one of some sets of perspectives, each given by their initials.
func annotate(r *rand.Rand, p *model.Process, sets []string) *Annotations {
	a := &Annotations{
		teams:   map[string][][][2]int{},
		pre:     map[string]atom{},
		post:    map[string]atom{},
		carries: map[[2]string]int{},
		when:    map[[2]string]atom{},
		inhibit: map[string]string{},
	}
	kinds := Pick(r, sets)
	if strings.Contains(kinds, "r") {
		a.addRoles(r, p)
	}
	if strings.Contains(kinds, "d") {
		a.addData(r, p)
	}
	for range strings.Count(kinds, "l") {
		a.addObject(r, p)
	}
	if strings.Contains(kinds, "f") {
		a.addFlows(r, p)
	}
	return a
}

// someTasks visits about two in five tasks.
func someTasks(r *rand.Rand, p *model.Process, visit func(id string)) {
	for _, t := range Of(p, model.Task) {
		if r.IntN(5) < 2 {
			visit(p.Nodes[t].ID)
		}
	}
}

func randomAtom(r *rand.Rand) atom {
	return atom{variable: r.IntN(2), value: r.IntN(values), relation: Pick(r, []string{"=", "!=", "<", ">="})}
}

func (a *Annotations) addRoles(r *rand.Rand, p *model.Process) {
	a.actors = Pick(r, [][]byte{{0}, {0, 0}, {0, 1}, {0, 0, 1}})
	someTasks(r, p, func(id string) {
		for range 1 + r.IntN(2) {
			size := Pick(r, []int{1, 1, 1, 1, 2})
			team := make([][2]int, size)
			for k := range team {
				from, to := r.IntN(roles-1), r.IntN(roles)
				if oneIn(r, 2) {
					to = from
				}
				team[k] = [2]int{from, to}
			}
			a.teams[id] = append(a.teams[id], team)
		}
	})
}

func (a *Annotations) addData(r *rand.Rand, p *model.Process) {
	a.data = true
	someTasks(r, p, func(id string) { a.post[id] = randomAtom(r) })
	someTasks(r, p, func(id string) {
		if oneIn(r, 2) {
			a.pre[id] = randomAtom(r)
		}
	})
}

func (a *Annotations) addObject(r *rand.Rand, p *model.Process) {
	moves := map[string][][2]int{}
	someTasks(r, p, func(id string) {
		for range 1 + r.IntN(3) {
			move := [2]int{r.IntN(states), r.IntN(states)}
			if !slices.Contains(moves[id], move) {
				moves[id] = append(moves[id], move)
			}
		}
	})
	a.objects = append(a.objects, moves)
}

// addFlows lets most arcs carry the whole stock, so that the flows have a chance to be consistent.
func (a *Annotations) addFlows(r *rand.Rand, p *model.Process) {
	a.flows = true
	a.stock = r.IntN(2)
	for _, arc := range p.Arcs {
		key := [2]string{p.Nodes[arc.From].ID, p.Nodes[arc.To].ID}
		a.carries[key] = a.stock
		if oneIn(r, 12) {
			a.carries[key] = r.IntN(3)
		}
		if a.data && p.Nodes[arc.To].Kind == model.Task && oneIn(r, 6) {
			a.when[key] = randomAtom(r)
		}
	}
	if oneIn(r, 3) {
		task := Pick(r, Of(p, model.Task))
		place := Pick(r, Of(p, model.Place))
		a.inhibit[p.Nodes[task].ID] = p.Nodes[place].ID
	}
}
