package testkit

import (
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"strings"

	"github.com/whittle-bpm/whittle/internal/model"
)

// This file plays the cases of a log, and replays them by trying every run.

// Logged returns the runs of a variant, for each way in which a log may record them. activities
// gives the words for each task that leaves a record, by its id.
func (v Variant) Logged(activities map[string]string, eachStart bool) []Runs {
	if v.Drawn != nil {
		return v.Drawn.Logged(activities)
	}
	p := clone(v.Process)
	for w := range p.Nodes {
		p.Nodes[w].Label = p.Nodes[w].ID
	}
	byID := RunsOf(p)
	badStarts := map[string]bool{}
	if p.Notation != model.Net {
		byID.Next(byID.Start, func(starts, marking string) {
			several := strings.Contains(starts, `" "`)
			badStarts[starts] = badStarts[starts] || several && eachStart || !alwaysEnds(byID, marking)
		})
	}
	logged := byID
	logged.Next = func(state string, visit func(label, next string)) bool {
		return byID.Next(state, func(id, next string) {
			if state == byID.Start && badStarts[id] {
				return
			}
			if v.Values[id] != "hide" {
				visit(activities[id], next)
			}
			if v.Values[id] == "hide" || v.Values[id] == "optional" {
				visit("", next)
			}
		})
	}
	return []Runs{logged}
}

func alwaysEnds(runs Runs, from string) bool {
	step := func(state string, to func(string)) bool {
		return runs.Next(state, func(_, next string) { to(next) })
	}
	space, withinRules := Explore([]string{from}, step, runs.Final)
	return withinRules && space.AlwaysCompletes()
}

// Activities returns the labels of the tasks that are not silent, by id.
func Activities(p *model.Process) map[string]string {
	activities := map[string]string{}
	for _, n := range p.Nodes {
		if n.Kind == model.Task && !n.Silent && !n.Info().Container {
			activities[n.ID] = n.Name()
		}
	}
	return activities
}

// Follow reports whether some run begins with the steps of a case, and whether one is complete with them.
func Follow(ways []Runs, steps []string) (begins, fits bool) {
	for _, runs := range ways {
		b, f := follow(runs, steps)
		begins, fits = begins || b, fits || f
	}
	return begins, fits
}

func follow(runs Runs, steps []string) (begins, fits bool) {
	type spot struct {
		state string
		done  int
	}
	queue := []spot{{runs.Start, 0}}
	seen := map[spot]bool{queue[0]: true}
	for ; len(queue) > 0; queue = queue[1:] {
		at := queue[0]
		if at.done == len(steps) {
			begins = true
			if runs.Final(at.state) {
				return true, true
			}
		}
		var found []spot
		withinRules := runs.Next(at.state, func(label, next string) {
			if label == "" {
				found = append(found, spot{next, at.done})
			} else if at.done < len(steps) && label == steps[at.done] {
				found = append(found, spot{next, at.done + 1})
			}
		})
		for _, next := range found {
			if withinRules && !seen[next] {
				seen[next] = true
				queue = append(queue, next)
			}
		}
	}
	return begins, false
}

// PlayCase returns the activities of a random run, which is cut off if it gets long.
func PlayCase(r *rand.Rand, runs Runs) []string {
	const mostMoves = 60
	var steps []string
	state := runs.Start
	for range mostMoves {
		var moves [][2]string
		runs.Next(state, func(label, next string) { moves = append(moves, [2]string{label, next}) })
		if len(moves) == 0 {
			break
		}
		move := Pick(r, moves)
		if move[0] != "" {
			steps = append(steps, move[0])
		}
		state = move[1]
	}
	return steps
}

// Noisy returns a case with one step left out, put in or moved.
func Noisy(r *rand.Rand, steps []string, activities map[string]string) []string {
	steps = slices.Clone(steps)
	extra := Pick(r, append(slices.Sorted(maps.Values(activities)), "unheard of"))
	kind := r.IntN(3)
	if kind > 0 && len(steps) > 0 {
		at := r.IntN(len(steps))
		extra = steps[at]
		steps = slices.Delete(steps, at, at+1)
	}
	if kind < 2 {
		steps = slices.Insert(steps, r.IntN(len(steps)+1), extra)
	}
	return steps
}

// XES returns a log of cases, whose words need no escaping.
func XES(cases [][]string) string {
	var b strings.Builder
	b.WriteString("<log>\n")
	for k, steps := range cases {
		fmt.Fprintf(&b, "<trace><string key='concept:name' value='case %d'/>\n", k)
		for _, step := range steps {
			fmt.Fprintf(&b, "  <event><string key='concept:name' value='%s'/></event>\n", step)
		}
		b.WriteString("</trace>\n")
	}
	return b.String() + "</log>\n"
}
