package testkit

import (
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/whittle-bpm/whittle/internal/model"
	"github.com/whittle-bpm/whittle/internal/testkit/drawing"
)

// Runs is a model as an automaton over its labels. The empty label is silent.
type Runs = drawing.Runs

// RunsOf returns the runs of a net or an EPC, whose starts may combine. In an EPC a run begins
// with the set of its starts, and ends with the set of its ends. A node without a label is silent.
func RunsOf(p *model.Process) Runs {
	y := NewPlayer(p)
	label := func(v int) string {
		n := p.Nodes[v]
		if !n.Silent && !n.Kind.IsConnector() {
			return n.Label
		}
		return ""
	}
	if p.Notation == model.Net {
		next := func(marking string, visit func(label, next string)) bool {
			for _, t := range Of(p, model.Task) {
				if after, fires := y.Fire(marking, t); fires {
					visit(label(t), after)
				}
			}
			return !Crowded(marking)
		}
		return Runs{Start: y.Source(), Next: next, Final: y.Complete}
	}
	const begun, ended = "", "ended"
	together := func(nodes []int) string {
		var labels []string
		for _, v := range nodes {
			labels = append(labels, strconv.Quote(label(v)))
		}
		return "{" + strings.Join(slices.Sorted(slices.Values(labels)), " ") + "}"
	}
	next := func(marking string, visit func(label, next string)) bool {
		switch marking {
		case ended:
			return true
		case begun:
			y.begin(func(starts []int, marking string) { visit(together(starts), marking) })
			return true
		}
		var ends []int
		for i, a := range p.Arcs {
			if marking[i] > 0 {
				ends = append(ends, a.To)
			}
		}
		if y.Complete(marking) {
			visit(together(ends), ended)
		}
		for _, v := range slices.Compact(slices.Sorted(slices.Values(ends))) {
			y.Firings(marking, v, func(after string) { visit(label(v), after) })
		}
		return isSafe(marking)
	}
	return Runs{Start: begun, Next: next, Final: func(marking string) bool { return marking == ended }}
}

// begin visits the sets of starts with their markings. Of many starts it takes each alone and all
// together.
func (y *Player) begin(visit func(starts []int, marking string)) {
	const most = 5
	starts := y.starts()
	sets := append(slices.Collect(slices.Chunk(starts, 1)), starts)
	for subset := 1; len(starts) <= most && subset < 1<<len(starts); subset++ {
		sets = append(sets, members(starts, subset))
	}
	for _, set := range sets {
		for _, marking := range y.Starting(set) {
			visit(set, marking)
		}
	}
}

// SameRuns compares two automata by the subset construction, shortest runs first. It returns a
// run that only one has, or nil. It also reports whether it saw all runs, within some work.
func SameRuns(a, b Runs, effort int) (difference []string, complete bool) {
	type spot struct {
		states [2][]string
		run    []string
	}

	queue := []spot{{states: [2][]string{{a.Start}, {b.Start}}}}
	seen := map[string]bool{}
	for ; len(queue) > 0; queue = queue[1:] {
		at := queue[0]
		var final [2]bool
		var after [2]map[string][]string
		for side, runs := range [2]Runs{a, b} {
			var ok bool
			after[side], final[side], ok = successors(runs, at.states[side], &effort)
			if !ok {
				return nil, false
			}
		}
		if final[0] != final[1] {
			return append(at.run, "the end"), true
		}
		labels := slices.Concat(slices.Sorted(maps.Keys(after[0])), slices.Sorted(maps.Keys(after[1])))
		for _, label := range labels {
			next := spot{run: append(slices.Clip(at.run), label)}
			for side := range after {
				next.states[side] = slices.Compact(slices.Sorted(slices.Values(after[side][label])))
			}
			if next.states[0] == nil || next.states[1] == nil {
				return next.run, true
			}
			key := strings.Join(next.states[0], "\xfe") + "\xff" + strings.Join(next.states[1], "\xfe")
			if !seen[key] {
				seen[key] = true
				queue = append(queue, next)
			}
		}
	}
	return nil, true
}

// successors follows the silent steps from some states. It returns where each label then leads,
// and whether the run can end. Each state costs one of the effort. ok is false if that runs out,
// or if two tokens have met, after which the rules say nothing more.
func successors(runs Runs, from []string, effort *int) (after map[string][]string, final, ok bool) {
	after = map[string][]string{}
	known := map[string]bool{}
	for queue := slices.Clone(from); len(queue) > 0; queue = queue[1:] {
		state := queue[0]
		if known[state] {
			continue
		}
		known[state] = true
		*effort--
		if *effort < 0 {
			return nil, false, false
		}
		final = final || runs.Final(state)
		withinRules := runs.Next(state, func(label, next string) {
			if label == "" {
				queue = append(queue, next)
			} else {
				after[label] = append(after[label], next)
			}
		})
		if !withinRules {
			return nil, false, false
		}
	}
	return after, final, true
}
