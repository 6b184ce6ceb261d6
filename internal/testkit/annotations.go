package testkit

import (
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"strings"

	"github.com/whittle-bpm/whittle/internal/model"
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

func (a atom) holds(form [2]byte) bool {
	x := int(form[a.variable])
	return map[string]bool{"": true, "=": x == a.value, "!=": x != a.value, "<": x < a.value, ">=": x >= a.value}[a.relation]
}

// Annotate gives a net one or more random perspectives.
func Annotate(r *rand.Rand, p *model.Process) *Annotations {
	return annotate(r, p, []string{"r", "d", "l", "f", "r", "d", "l", "f", "ll", "df", "rl", "rdlf"})
}

// annotate picks one of some sets of perspectives, each given by their initials.
func annotate(r *rand.Rand, p *model.Process, sets []string) *Annotations {
	a := &Annotations{teams: map[string][][][2]int{}, pre: map[string]atom{}, post: map[string]atom{},
		carries: map[[2]string]int{}, when: map[[2]string]atom{}, inhibit: map[string]string{}}
	some := func(visit func(id string)) {
		for _, t := range Of(p, model.Task) {
			if r.IntN(5) < 2 {
				visit(p.Nodes[t].ID)
			}
		}
	}
	randomAtom := func() atom { return atom{r.IntN(2), r.IntN(3), Pick(r, []string{"=", "!=", "<", ">="})} }
	kinds := Pick(r, sets)
	if strings.Contains(kinds, "r") {
		a.actors = [][]byte{{0}, {0, 0}, {0, 1}, {0, 0, 1}}[r.IntN(4)]
		some(func(id string) {
			for range 1 + r.IntN(2) {
				team := make([][2]int, 1+r.IntN(5)/4)
				for k := range team {
					if team[k] = [2]int{r.IntN(2), r.IntN(3)}; r.IntN(2) == 0 {
						team[k][1] = team[k][0]
					}
				}
				a.teams[id] = append(a.teams[id], team)
			}
		})
	}
	if a.data = strings.Contains(kinds, "d"); a.data {
		some(func(id string) { a.post[id] = randomAtom() })
		some(func(id string) {
			if r.IntN(2) == 0 {
				a.pre[id] = randomAtom()
			}
		})
	}
	for range strings.Count(kinds, "l") {
		moves := map[string][][2]int{}
		some(func(id string) {
			for range 1 + r.IntN(3) {
				if move := [2]int{r.IntN(3), r.IntN(3)}; !slices.Contains(moves[id], move) {
					moves[id] = append(moves[id], move)
				}
			}
		})
		a.objects = append(a.objects, moves)
	}
	if a.flows = strings.Contains(kinds, "f"); a.flows {
		a.stock = r.IntN(2)
		for _, arc := range p.Arcs {
			key := [2]string{p.Nodes[arc.From].ID, p.Nodes[arc.To].ID}
			if a.carries[key] = a.stock; r.IntN(12) == 0 {
				a.carries[key] = r.IntN(3)
			}
			if a.data && p.Nodes[arc.To].Kind == model.Task && r.IntN(6) == 0 {
				a.when[key] = randomAtom()
			}
		}
		if r.IntN(3) == 0 {
			a.inhibit[p.Nodes[Pick(r, Of(p, model.Task))].ID] = p.Nodes[Pick(r, Of(p, model.Place))].ID
		}
	}
	return a
}

// YAML returns the sections of a project file.
func (a *Annotations) YAML() string {
	var b strings.Builder
	put := func(format string, args ...any) { fmt.Fprintf(&b, format, args...) }
	if a.actors != nil {
		put("roles:\n  roles: [R0, R1, R2]\n  actors:\n")
		for i, role := range a.actors {
			put("    a%d: R%d\n", i, role)
		}
		put("  tasks:\n")
		for _, id := range slices.Sorted(maps.Keys(a.teams)) {
			put("    %s:\n", id)
			for _, team := range a.teams[id] {
				var parts []string
				for _, part := range team {
					parts = append(parts, fmt.Sprintf("R%d -> R%d", part[0], part[1]))
				}
				put("      - %s\n", strings.Join(parts, " + "))
			}
		}
	}
	if a.data {
		put("data:\n  variables: {x: {type: int, min: 0, max: 2}, y: {type: int, min: 0, max: 2, initial: 1}}\n  tasks:\n")
		for _, id := range slices.Compact(slices.Sorted(slices.Values(slices.AppendSeq(slices.Collect(maps.Keys(a.pre)), maps.Keys(a.post))))) {
			put("    %s:\n", id)
			for k, guards := range [2]map[string]atom{a.pre, a.post} {
				if guard, ok := guards[id]; ok {
					put("      %s: %s\n", [2]string{"pre", "post"}[k], guard)
				}
			}
		}
	}
	for i, moves := range a.objects {
		put("%s  o%d:\n    initial: s0\n    final: [s1, s2]\n    steps:\n", map[bool]string{true: "lifecycles:\n"}[i == 0], i)
		for k := range 9 {
			put("      - [s%d, v%[1]d%d, s%[2]d]\n", k/3, k%3)
		}
		put("    tasks:\n")
		for _, id := range slices.Sorted(maps.Keys(moves)) {
			var operations, pairs []string
			for _, move := range moves[id] {
				operations, pairs = append(operations, fmt.Sprintf("v%d%d", move[0], move[1])), append(pairs, fmt.Sprintf("[s%d, s%d]", move[0], move[1]))
			}
			put("      %s: {operations: [%s], moves: [%s]}\n", id, strings.Join(operations, ", "), strings.Join(pairs, ", "))
		}
	}
	if a.flows {
		put("flows:\n  items: {van: resource}\n  start: {van: %d}\n  arcs:\n", a.stock)
		for _, arc := range slices.SortedFunc(maps.Keys(a.carries), func(x, y [2]string) int { return slices.Compare(x[:], y[:]) }) {
			if put("    - from: %s\n      to: %s\n      carries: {van: %d}\n", arc[0], arc[1], a.carries[arc]); a.when[arc].relation != "" {
				put("      when: %s\n", a.when[arc])
			}
		}
		for task, place := range a.inhibit {
			put("  inhibitors: [{from: %s, to: %s}]\n", place, task)
		}
	}
	return b.String()
}

// A situation is the state of a case under all perspectives.
type situation struct {
	marking, items string
	actors         [3]byte
	form           [2]byte
	objects        [2]byte
}

// A game says which perspectives take part.
type game struct {
	roles, flows bool
	form         [2]bool // by variable
	objects      [2]bool
}

type outcome struct {
	sound, bounded bool
	unstaffed      bool            // some task has its tokens, but no actors
	moves          map[string]bool // the moves of objects that happened
}

func (a *Annotations) play(p *model.Process, g game) outcome {
	y, index := NewPlayer(p), p.Index()
	out, fired := outcome{moves: map[string]bool{}}, map[int]bool{}
	start := situation{marking: y.Source(), items: strings.ReplaceAll(y.Source(), "\x01", string(rune(a.stock))), form: [2]byte{0, 1}}
	copy(start.actors[:], a.actors)
	starts := []situation{start}
	for x := byte(1); g.form[0] && x < 3; x++ {
		start.form[0] = x
		starts = append(starts, start)
	}
	space, bounded := Explore(starts, func(s situation, to func(situation)) bool {
		for _, t := range Of(p, model.Task) {
			id, next := p.Nodes[t].ID, s
			var ok bool
			if next.marking, ok = y.Fire(s.marking, t); !ok || g.form[a.pre[id].variable] && !a.pre[id].holds(s.form) {
				continue
			}
			if place, has := index[a.inhibit[id]]; g.flows {
				if next.items, ok = a.carry(y, s, t); !ok || has && s.marking[place] > 0 {
					continue
				}
			}
			results := []situation{next}
			if p.Nodes[t].Mode != model.Hide {
				results = a.work(g, id, next, &out)
			}
			for _, result := range results {
				fired[t] = true
				to(result)
			}
		}
		return !Crowded(s.marking) && !Crowded(s.items)
	}, func(s situation) bool {
		items := 0
		for v, count := range []byte(s.items) {
			if items += int(count); g.flows && count > 0 && len(y.out[v]) > 0 {
				return false
			}
		}
		return y.Complete(s.marking) && items == a.stock && !(g.objects[0] && s.objects[0] == 0) && !(g.objects[1] && s.objects[1] == 0)
	})
	out.sound, out.bounded = bounded && space.AlwaysCompletes() && len(fired) == len(Of(p, model.Task)), bounded
	return out
}

func (a *Annotations) carry(y *Player, s situation, t int) (string, bool) {
	items, seen := []byte(s.items), map[[2]string]bool{}
	for _, i := range slices.Concat(y.in[t], y.out[t]) {
		arc := y.Arcs[i]
		key := [2]string{y.Nodes[arc.From].ID, y.Nodes[arc.To].ID}
		switch count := byte(a.carries[key]); {
		case seen[key]:
		case arc.From == t:
			items[arc.To] += count
		case items[arc.From] < count || !a.when[key].holds(s.form):
			return "", false
		default:
			items[arc.From] -= count
		}
		seen[key] = true
	}
	return string(items), true
}

// work returns what a task that is not hidden can make of a situation.
func (a *Annotations) work(g game, id string, s situation, out *outcome) []situation {
	results := []situation{s}
	then := func(change func(s situation, to func(situation))) {
		var next []situation
		for _, s := range results {
			change(s, func(s situation) { next = append(next, s) })
		}
		results = next
	}
	if teams := a.teams[id]; g.roles && teams != nil {
		var staff func(s situation, team [][2]int, busy int, to func(situation))
		staff = func(s situation, team [][2]int, busy int, to func(situation)) {
			if len(team) == 0 {
				to(s)
			}
			for i := 0; len(team) > 0 && i < len(a.actors); i++ {
				if next := s; busy>>i&1 == 0 && int(s.actors[i]) == team[0][0] {
					next.actors[i] = byte(team[0][1])
					staff(next, team[1:], busy|1<<i, to)
				}
			}
		}
		then(func(s situation, to func(situation)) {
			for _, team := range teams {
				staff(s, team, 0, to)
			}
		})
		out.unstaffed = out.unstaffed || results == nil
	}
	if post, ok := a.post[id]; ok && g.form[post.variable] {
		then(func(s situation, to func(situation)) {
			for x := range byte(3) {
				if s.form[post.variable] = x; post.holds(s.form) {
					to(s)
				}
			}
		})
	}
	for k, moves := range a.objects {
		if g.objects[k] && moves[id] != nil {
			then(func(s situation, to func(situation)) {
				for _, move := range moves[id] {
					if next := s; int(s.objects[k]) == move[0] {
						next.objects[k], out.moves[fmt.Sprint(id, move)] = byte(move[1]), true
						to(next)
					}
				}
			})
		}
	}
	return results
}

func (a *Annotations) overlap(p *model.Process) bool {
	for _, x := range p.Arcs {
		for _, y := range p.Arcs {
			if x.From == y.From && a.bothHold(p.Nodes[x.To].ID, p.Nodes[y.To].ID) {
				return true
			}
		}
	}
	return false
}

// bothHold reports whether two different tasks have preconditions that some form satisfies.
func (a *Annotations) bothHold(x, y string) bool {
	first, second := a.pre[x], a.pre[y]
	for form := range byte(9) {
		values := [2]byte{form / 3, form % 3}
		if x != y && first.relation != "" && second.relation != "" && first.holds(values) && second.holds(values) {
			return true
		}
	}
	return false
}

// A subject is a process that can be played under some perspectives.
type subject struct {
	play    func(game) outcome
	overlap bool
	hasArc  func(arc [2]string) bool
}

func (a *Annotations) net(p *model.Process) subject {
	return subject{func(g game) outcome { return a.play(p, g) }, a.overlap(p), func(arc [2]string) bool {
		return slices.ContainsFunc(p.Arcs, func(x model.Arc) bool { return p.Nodes[x.From].ID == arc[0] && p.Nodes[x.To].ID == arc[1] })
	}}
}

// judge returns the verdicts that could be found, and whether a variant is valid.
func (a *Annotations) judge(s subject) (verdicts map[string]bool, valid bool) {
	verdicts, valid = map[string]bool{}, true
	all, parts := game{roles: a.actors != nil, flows: a.flows, form: [2]bool{a.data, a.data}}, len(a.objects)
	record := func(name string, g game) outcome {
		out := s.play(g)
		if valid = valid && out.sound; out.bounded {
			verdicts[name] = out.sound
		}
		return out
	}
	if all.roles {
		out := record("roles_sound", game{roles: true})
		if valid, parts = valid && !out.unstaffed, parts+1; out.bounded {
			verdicts["roles_consistent"] = !out.unstaffed
		}
	}
	if a.data {
		out := record("data_sound", game{form: all.form})
		if valid, parts = valid && !s.overlap, parts+1; out.bounded {
			verdicts["data_consistent"] = out.sound && !s.overlap
		}
	}
	if a.flows {
		g := game{flows: true}
		for arc, condition := range a.when {
			if s.hasArc(arc) {
				g.form[condition.variable] = true
			}
		}
		record("flows_consistent", g)
		parts++
	}
	compliant, bounded := true, a.objects != nil
	for k, moves := range a.objects {
		var g game
		g.objects[k], all.objects[k] = true, true
		out := s.play(g)
		valid, bounded = valid && out.sound, bounded && out.bounded
		compliant = compliant && out.sound && len(out.moves) == len(slices.Concat(slices.Collect(maps.Values(moves))...))
	}
	if bounded {
		verdicts["lifecycle_compliant"] = compliant
	}
	if parts > 1 {
		record("jointly_sound", all)
	}
	return verdicts, valid
}

// Verdicts returns the verdicts on a net, other than those whose state space is not finite.
func (a *Annotations) Verdicts(p *model.Process) map[string]bool {
	verdicts, _ := a.judge(a.net(p))
	return verdicts
}

// Valid reports whether a variant passes every guard.
func (a *Annotations) Valid(p *model.Process) bool {
	if !Sound(p, false) {
		return false
	}
	_, valid := a.judge(a.net(p))
	return valid
}
