package testkit

import (
	"fmt"
	"slices"
	"strings"

	"github.com/whittle-bpm/whittle/internal/model"
)

// This file plays a net with its annotations. A state spells out every token, item, actor,
// value and object, so nothing has to be grouped or reduced.

// A situation is the state of a case under all perspectives.
type situation struct {
	marking, items string
	actors         [maxActors]byte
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

// objectsFinal reports whether each object that takes part has left its initial state.
func (g game) objectsFinal(s situation) bool {
	for k, takesPart := range g.objects {
		if takesPart && s.objects[k] == 0 {
			return false
		}
	}
	return true
}

// starts completes a situation to those in which a case can begin: y is 1, and x has any value.
func (a *Annotations) starts(g game, start situation) []situation {
	start.form = [2]byte{0, 1}
	copy(start.actors[:], a.actors)
	starts := []situation{start}
	for x := byte(1); g.form[0] && x < values; x++ {
		start.form[0] = x
		starts = append(starts, start)
	}
	return starts
}

// play tries every run of a net.
func (a *Annotations) play(p *model.Process, g game) outcome {
	y := NewPlayer(p)
	index := p.Index()
	tasks := Of(p, model.Task)
	out := outcome{moves: map[string]bool{}}
	fired := map[int]bool{}
	step := func(s situation, to func(situation)) bool {
		for _, t := range tasks {
			next, ok := a.fire(y, index, g, s, t)
			if !ok {
				continue
			}
			results := []situation{next}
			if p.Nodes[t].Mode != model.Hide {
				results = a.work(g, p.Nodes[t].ID, next, &out)
			}
			for _, result := range results {
				fired[t] = true
				to(result)
			}
		}
		return !Crowded(s.marking) && !Crowded(s.items)
	}
	final := func(s situation) bool {
		items := 0
		for v, count := range []byte(s.items) {
			if g.flows && count > 0 && len(y.out[v]) > 0 {
				return false
			}
			items += int(count)
		}
		return y.Complete(s.marking) && items == a.stock && g.objectsFinal(s)
	}
	stockAtSource := strings.ReplaceAll(y.Source(), "\x01", string(rune(a.stock)))
	space, bounded := Explore(a.starts(g, situation{marking: y.Source(), items: stockAtSource}), step, final)
	out.bounded = bounded
	out.sound = bounded && space.AlwaysCompletes() && len(fired) == len(tasks)
	return out
}

// fire moves the tokens and the items of a task, if it has them, may start and is not inhibited.
func (a *Annotations) fire(y *Player, index map[string]int, g game, s situation, t int) (next situation, ok bool) {
	id := y.Nodes[t].ID
	next = s
	next.marking, ok = y.Fire(s.marking, t)
	if !ok || g.form[a.pre[id].variable] && !a.pre[id].holds(s.form) {
		return s, false
	}
	if !g.flows {
		return next, true
	}
	place, hasInhibitor := index[a.inhibit[id]]
	if hasInhibitor && s.marking[place] > 0 {
		return s, false
	}
	next.items, ok = a.carry(y, s, t)
	return next, ok
}

// carry returns the items after a task, if it finds its own and the conditions on their arcs hold.
func (a *Annotations) carry(y *Player, s situation, t int) (string, bool) {
	items := []byte(s.items)
	seen := map[[2]string]bool{}
	for _, i := range slices.Concat(y.in[t], y.out[t]) {
		arc := y.Arcs[i]
		key := [2]string{y.Nodes[arc.From].ID, y.Nodes[arc.To].ID}
		count := byte(a.carries[key])
		switch {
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
	if g.roles && a.teams[id] != nil {
		then(func(s situation, to func(situation)) {
			for _, team := range a.teams[id] {
				a.staff(s, team, [maxActors]bool{}, to)
			}
		})
		out.unstaffed = out.unstaffed || results == nil
	}
	post := a.post[id]
	if post.given() && g.form[post.variable] {
		then(func(s situation, to func(situation)) {
			for x := range byte(values) {
				s.form[post.variable] = x
				if post.holds(s.form) {
					to(s)
				}
			}
		})
	}
	for k, moves := range a.objects {
		if !g.objects[k] || moves[id] == nil {
			continue
		}
		then(func(s situation, to func(situation)) {
			for _, move := range moves[id] {
				if int(s.objects[k]) == move[0] {
					out.moves[fmt.Sprint(id, move)] = true
					next := s
					next.objects[k] = byte(move[1])
					to(next)
				}
			}
		})
	}
	return results
}

// staff gives the parts of a team to actors who are not busy, in every way.
func (a *Annotations) staff(s situation, team [][2]int, busy [maxActors]bool, to func(situation)) {
	if len(team) == 0 {
		to(s)
		return
	}
	for i := range a.actors {
		if busy[i] || int(s.actors[i]) != team[0][0] {
			continue
		}
		next, nowBusy := s, busy
		next.actors[i] = byte(team[0][1])
		nowBusy[i] = true
		a.staff(next, team[1:], nowBusy, to)
	}
}
