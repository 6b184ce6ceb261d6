package data

import (
	"cmp"
	"fmt"
	"maps"
	"slices"

	"github.com/whittle-bpm/whittle/internal/engine/net"
	"github.com/whittle-bpm/whittle/internal/judge"
)

// maxCombined bounds the forms over which guards are combined. Past it a rule is
// not applied, and the state search takes over.
const maxCombined = 4096

// An Algebra combines the guards of moves that reduction fuses. It treats a path
// as a relation between forms.
type Algebra struct {
	table      *judge.Table
	machines   []*machine
	concurrent func(p, q int) bool

	states  [][]int // a state of each machine
	numbers map[string]int
	ran     []bool // by original move, while it is not nil
}

// NewAlgebra returns the algebra of a game in which only data has machines.
func NewAlgebra(t *judge.Table) *Algebra {
	return &Algebra{table: t, machines: machinesOf(t), numbers: map[string]int{}}
}

func (a *Algebra) state(of []int) int {
	key := fmt.Sprint(of)
	if _, ok := a.numbers[key]; !ok {
		a.numbers[key], a.states = len(a.states), append(a.states, slices.Clone(of))
	}
	return a.numbers[key]
}

// product returns the states in which machine k has one of choices(k).
func (a *Algebra) product(choices func(k int) []int) []int {
	var states []int
	current := make([]int, len(a.machines))
	var fill func(k int)
	fill = func(k int) {
		if k == len(current) {
			states = append(states, a.state(current))
			return
		}
		for _, current[k] = range choices(k) {
			fill(k + 1)
		}
	}
	fill(0)
	return states
}

// uses returns how a move depends on machine k.
func (a *Algebra) uses(move, k int) net.Use {
	m, most := &a.table.Moves[move], net.Ignores
	acts := slices.Clone(m.Acts)
	for _, inhibitor := range m.Inhibitors {
		acts = append(acts, inhibitor.Condition...)
	}
	for _, act := range acts {
		most = max(most, a.machines[k].Use(act))
	}
	return most
}

// forms returns every state that the paths can tell apart, and the machines that
// they use. It returns none if there are too many.
func (a *Algebra) forms(paths ...*net.Path) (states []int, used []bool) {
	moves, count := net.Moves(paths...), 1
	every := make([][]int, len(a.machines))
	for k, m := range a.machines {
		used, every[k] = append(used, slices.ContainsFunc(moves, func(i int) bool { return a.uses(i, k) != net.Ignores })), []int{0}
		if used[k] {
			every[k] = m.forms((*domain).every)
		}
		if count *= len(every[k]); count > maxCombined {
			return nil, nil
		}
	}
	return a.product(func(k int) []int { return every[k] }), used
}

func union(lists ...[]int) []int {
	return slices.Compact(slices.Sorted(slices.Values(slices.Concat(lists...))))
}

// run returns the states that a path can lead to from any of the given ones.
func (a *Algebra) run(p *net.Path, states []int) []int {
	switch {
	case len(states) == 0:
		return nil
	case p.Kind == net.Then:
		return a.run(p.Second, a.run(p.First, states))
	case p.Kind == net.Either:
		return union(a.run(p.First, states), a.run(p.Second, states))
	case p.Kind == net.Repeat:
		return a.run(p.Second, a.closure(p.First, states))
	}
	for _, act := range a.table.Moves[p.Move].Acts {
		var next []int
		for _, s := range states {
			next = append(next, a.product(func(k int) []int {
				if a.machines[k].Use(act) == net.Ignores {
					return a.states[s][k : k+1]
				}
				return a.machines[k].Next(a.states[s][k], act)
			})...)
		}
		states = union(next)
	}
	if a.ran != nil && len(states) > 0 {
		a.ran[p.Move] = true
	}
	return states
}

func (a *Algebra) closure(loop *net.Path, states []int) []int {
	for {
		more := union(states, a.run(loop, states))
		if len(more) == len(states) {
			return more
		}
		states = more
	}
}

// alone reports whether no move in a parallel branch can tell when the paths run.
func (a *Algebra) alone(paths ...*net.Path) bool {
	if a.concurrent == nil {
		a.concurrent = a.table.Concurrency()
	}
	moves := a.table.Moves
	for _, i := range net.Moves(paths...) {
		for k := range a.machines {
			for j := 0; j < len(moves) && a.uses(i, k) != net.Ignores; j++ {
				if a.uses(i, k)+a.uses(j, k) > net.Writes && moves[i].Beside(&moves[j], a.concurrent) {
					return false
				}
			}
		}
	}
	return true
}

func (a *Algebra) leaves(state int, paths []*net.Path) bool {
	return slices.ContainsFunc(paths, func(p *net.Path) bool { return len(a.run(p, []int{state})) > 0 })
}

func (a *Algebra) say(state int, used []bool) string {
	var words string
	for k, m := range a.machines {
		if used[k] && words != "" {
			words += " and "
		}
		if used[k] {
			words += m.Say(a.states[state][k])
		}
	}
	return words
}

// Advance returns "" if whatever form first leaves, one of next can follow, and
// nothing beside them interferes. Otherwise it says what is in the way.
func (a *Algebra) Advance(first *net.Path, next []*net.Path) string {
	states, used := a.forms(append(slices.Clone(next), first)...)
	if why := a.unfit(states, next...); why != "" {
		return why
	}
	for _, s := range a.run(first, states) {
		if !a.leaves(s, next) {
			return "with " + a.say(s, used) + " nothing can follow"
		}
	}
	return ""
}

// Repeat returns "" if a loop can be left whatever form it leads to, and nothing
// beside it interferes. Otherwise it says what is in the way.
func (a *Algebra) Repeat(loop *net.Path, exits []*net.Path) string {
	all := append(slices.Clone(exits), loop)
	states, used := a.forms(all...)
	if why := a.unfit(states, all...); why != "" {
		return why
	}
	for _, s := range a.run(loop, states) {
		if !slices.ContainsFunc(a.closure(loop, []int{s}), func(s int) bool { return a.leaves(s, exits) }) {
			return "with " + a.say(s, used) + " the loop cannot be left"
		}
	}
	return ""
}

func (a *Algebra) unfit(states []int, paths ...*net.Path) string {
	if states == nil {
		return "the guards have too many combinations"
	}
	if !a.alone(paths...) {
		return "a parallel branch uses the same variables"
	}
	return ""
}

// Describe returns the pair of domain expressions of a path: the forms from which
// it can run, and the values that it then writes. E stands for any.
func (a *Algebra) Describe(p *net.Path) (pre, post string) {
	states, used := a.forms(p)
	if states == nil {
		return "?", "?"
	}
	if !slices.Contains(used, true) {
		return "E", "E"
	}
	var read, written []int
	moves := net.Moves(p)
	for k, m := range a.machines {
		if used[k] {
			read = append(read, m.variables...)
		}
		for _, i := range moves {
			for _, act := range a.table.Moves[i].Acts {
				if m.Use(act) == net.Writes {
					written = union(written, m.actions[act.ID].writes)
				}
			}
		}
	}
	words := func(variables, states []int) string {
		var forms [][]int
		for _, s := range states {
			form := make([]int, len(a.machines[0].domains))
			for k, m := range a.machines {
				for _, v := range m.variables {
					form[v] = m.states[a.states[s][k]][v]
				}
			}
			forms = append(forms, form)
		}
		if forms == nil {
			return "never"
		}
		return cmp.Or(express(a.machines[0].domains, variables, forms), "E")
	}
	return words(read, slices.DeleteFunc(slices.Clone(states), func(s int) bool { return !a.leaves(s, []*net.Path{p}) })), words(written, a.run(p, states))
}

// Residue returns a reduced system that can be searched, with one machine that
// runs the fused guards. After a search without faults, ran reports whether every
// guarded move of the original ran. It returns nil if there are too many forms.
func (a *Algebra) Residue(reduced *net.System) (s *net.System, ran func() bool) {
	if len(a.machines) == 0 {
		return reduced, func() bool { return true }
	}
	count := 1
	for _, m := range a.machines {
		if count *= len(m.starts); count > maxForms {
			return nil, nil
		}
	}
	s = new(*reduced)
	s.Moves = slices.Clone(s.Moves)
	r := &residue{Algebra: a, paths: map[int]*net.Path{}}
	for i := range s.Moves {
		if m := &s.Moves[i]; len(m.Acts) > 0 {
			r.paths[-1-i], m.Acts = m.Path, []net.Act{{ID: -1 - i}}
		}
		s.Moves[i].Path = nil
	}
	guarded := net.Moves(slices.Collect(maps.Values(r.paths))...)
	s.Machines, a.ran = []net.Machine{r}, make([]bool, len(a.table.Moves))
	return s, func() bool { return !slices.ContainsFunc(guarded, func(i int) bool { return !a.ran[i] }) }
}

// A residue runs fused moves, which have negative numbers, and the conditions of inhibitors.
type residue struct {
	*Algebra
	paths map[int]*net.Path
}

func (r *residue) Start() []int        { return r.product(func(k int) []int { return r.machines[k].starts }) }
func (r *residue) Use(net.Act) net.Use { return net.Writes }
func (r *residue) Final(int) bool      { return true }

func (r *residue) Next(state int, act net.Act) []int {
	if path := r.paths[act.ID]; path != nil {
		return r.run(path, []int{state})
	}
	for k, m := range r.machines {
		if m.Use(act) != net.Ignores && len(m.Next(r.states[state][k], act)) == 0 {
			return nil
		}
	}
	return []int{state}
}
