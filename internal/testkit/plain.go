package testkit

import (
	"fmt"
	"slices"

	"github.com/whittle-bpm/whittle/internal/model"
)

// arcsAt lists the arcs into and out of each node.
func arcsAt(p *model.Process) (in, out [][]int) {
	in, out = make([][]int, len(p.Nodes)), make([][]int, len(p.Nodes))
	for i, a := range p.Arcs {
		if !a.Inhibitor {
			in[a.To], out[a.From] = append(in[a.To], i), append(out[a.From], i)
		}
	}
	return in, out
}

// WellFormed reports whether every node lies on a path from a start to an end, and
// a net has one source place.
func WellFormed(p *model.Process) bool {
	in, out := arcsAt(p)
	reached, finishes, sources := make([]bool, len(p.Nodes)), make([]bool, len(p.Nodes)), 0
	for v, n := range p.Nodes {
		outer := p.Notation != model.Net || n.Kind == model.Place
		if reached[v], finishes[v] = outer && len(in[v]) == 0, outer && len(out[v]) == 0; reached[v] {
			sources++
		}
	}
	for range p.Nodes {
		for _, a := range p.Arcs {
			if !a.Inhibitor {
				reached[a.To], finishes[a.From] = reached[a.To] || reached[a.From], finishes[a.From] || finishes[a.To]
			}
		}
	}
	return len(p.Nodes) > 0 && !slices.Contains(reached, false) && !slices.Contains(finishes, false) && (p.Notation != model.Net || sources == 1)
}

// FreeChoice reports whether a net has no weights, and places that share a
// transition share all of theirs.
func FreeChoice(p *model.Process) bool {
	has := map[[2]int]bool{}
	for _, a := range p.Arcs {
		if has[[2]int{a.From, a.To}] || a.Weight > 1 {
			return false
		}
		has[[2]int{a.From, a.To}] = true
	}
	for a := range has {
		for b := range has {
			if p.Nodes[a[0]].Kind == model.Place && p.Nodes[b[0]].Kind == model.Place && has[[2]int{b[0], a[1]}] && !has[[2]int{a[0], b[1]}] {
				return false
			}
		}
	}
	return true
}

// A Space is every state that can be reached, found by trying everything.
type Space[S comparable] struct {
	States    []S
	Completes map[S]bool
}

// Explore builds a state space. It gives up, and returns false, at a state for
// which step does.
func Explore[S comparable](starts []S, step func(s S, to func(S)) bool, final func(S) bool) (Space[S], bool) {
	space, before := Space[S]{slices.Clone(starts), map[S]bool{}}, map[S][]S{}
	for _, s := range starts {
		before[s] = nil
	}
	var done []S
	for i := 0; i < len(space.States); i++ {
		s := space.States[i]
		if final(s) {
			space.Completes[s], done = true, append(done, s)
		}
		if !step(s, func(next S) {
			if _, seen := before[next]; !seen {
				space.States = append(space.States, next)
			}
			before[next] = append(before[next], s)
		}) {
			return space, false
		}
	}
	for ; len(done) > 0; done = done[1:] {
		for _, s := range before[done[0]] {
			if !space.Completes[s] {
				space.Completes[s], done = true, append(done, s)
			}
		}
	}
	return space, true
}

// AlwaysCompletes reports whether completion stays reachable.
func (s Space[S]) AlwaysCompletes() bool { return len(s.Completes) == len(s.States) }

// A Player plays a process by its definition. A marking is a string with one byte
// for each node of a net, or each arc of a connector graph.
type Player struct {
	*model.Process
	in, out [][]int
}

// NewPlayer returns a player of a process.
func NewPlayer(p *model.Process) *Player {
	in, out := arcsAt(p)
	return &Player{p, in, out}
}

// maxTokens is more than any sound net of the sizes tried here puts on a place.
const maxTokens = 6

// Source returns the initial marking of a net.
func (y *Player) Source() string {
	m := make([]byte, len(y.Nodes))
	for _, v := range Of(y.Process, model.Place) {
		if len(y.in[v]) == 0 {
			m[v] = 1
		}
	}
	return string(m)
}

// Fire returns the marking of a net after a transition, if that is enabled.
func (y *Player) Fire(marking string, t int) (string, bool) {
	m := []byte(marking)
	for _, a := range y.Arcs {
		if a.Inhibitor && a.To == t && int(marking[a.From]) >= max(1, a.Weight) {
			return "", false
		}
	}
	for _, i := range y.in[t] {
		a := y.Arcs[i]
		if int(m[a.From]) < max(1, a.Weight) {
			return "", false
		}
		m[a.From] -= byte(max(1, a.Weight))
	}
	for _, i := range y.out[t] {
		m[y.Arcs[i].To] += byte(max(1, y.Arcs[i].Weight))
	}
	return string(m), true
}

// Crowded reports whether a marking has more tokens on a place than a sound net could.
func Crowded(marking string) bool { return slices.Max([]byte(marking)) > maxTokens }

// Complete reports whether all tokens lie in sinks or on arcs into ends, one each at most.
func (y *Player) Complete(marking string) bool {
	for at, tokens := range []byte(marking) {
		if y.Notation != model.Net {
			at = y.Arcs[at].To
		}
		if tokens > 1 || tokens == 1 && len(y.out[at]) > 0 {
			return false
		}
	}
	return true
}

// From explores a net from a marking, and returns the transitions that fire.
func (y *Player) From(marking string) (space Space[string], fired map[int]bool, bounded bool) {
	fired = map[int]bool{}
	tasks := Of(y.Process, model.Task)
	space, bounded = Explore([]string{marking}, func(m string, to func(string)) bool {
		for _, t := range tasks {
			if next, ok := y.Fire(m, t); ok {
				fired[t] = true
				to(next)
			}
		}
		return !Crowded(m)
	}, y.Complete)
	return space, fired, bounded
}

// reachesInput returns the inputs of a join that a token on an arc can get to.
func (y *Player) reachesInput(arc, join int) []int {
	found, seen := []int(nil), map[int]bool{arc: true}
	for queue := []int{arc}; len(queue) > 0; queue = queue[1:] {
		if to := y.Arcs[queue[0]].To; to == join {
			found = append(found, queue[0])
		} else {
			for _, i := range y.out[to] {
				if !seen[i] {
					seen[i], queue = true, append(queue, i)
				}
			}
		}
	}
	return found
}

// Firings visits the markings of a connector graph after node v fires.
func (y *Player) Firings(marking string, v int, visit func(string)) {
	in, out, kind := y.in[v], y.out[v], y.Nodes[v].Kind
	isMarked := func(i int) bool { return marking[i] > 0 }
	marked := slices.DeleteFunc(slices.Clone(in), func(i int) bool { return !isMarked(i) })
	var takes [][]int
	switch {
	case len(out) == 0 || len(marked) == 0 || kind == model.AND && len(marked) < len(in):
	case kind == model.AND:
		takes = [][]int{in}
	case kind == model.OR:
		for i := range y.Arcs {
			if isMarked(i) {
				if inputs := y.reachesInput(i, v); len(inputs) > 0 && !slices.ContainsFunc(inputs, isMarked) {
					return
				}
			}
		}
		takes = [][]int{marked}
	default:
		for _, i := range marked {
			takes = append(takes, []int{i})
		}
	}
	for _, taken := range takes {
		m := []byte(marking)
		for _, i := range taken {
			m[i]--
		}
		for i := range y.Arcs {
			if y.Nodes[v].Info().Trigger(model.OnTerminate) != nil {
				m[i] = 0
			}
		}
		y.give(m, v, visit)
	}
}

func (y *Player) give(m []byte, v int, visit func(string)) {
	out, kind := y.out[v], y.Nodes[v].Kind
	for subset := 1; subset < 1<<len(out); subset++ {
		if kind == model.XOR && subset&(subset-1) != 0 || kind != model.XOR && kind != model.OR && subset != 1<<len(out)-1 {
			continue
		}
		next := slices.Clone(m)
		for k, i := range out {
			next[i] += byte(subset >> k & 1)
		}
		visit(string(next))
	}
}

// Starting returns the markings with which a set of start nodes can begin.
func (y *Player) Starting(starts []int) []string {
	markings := []string{string(make([]byte, len(y.Arcs)))}
	for _, v := range starts {
		var next []string
		for _, m := range markings {
			y.give([]byte(m), v, func(m string) { next = append(next, m) })
		}
		markings = next
	}
	return markings
}

// Sound decides soundness by trying every run, from every set of starts.
func Sound(p *model.Process, eachStart bool) bool {
	y := NewPlayer(p)
	if p.Notation == model.Net {
		space, fired, bounded := y.From(y.Source())
		return bounded && space.AlwaysCompletes() && len(fired) == len(Of(p, model.Task))
	}
	var starts []int
	for v := range p.Nodes {
		if len(y.in[v]) == 0 && len(y.out[v]) > 0 {
			starts = append(starts, v)
		}
	}
	used := make([]bool, len(p.Arcs))
	for subset := 1; subset < 1<<len(starts); subset++ {
		var chosen []int
		for k, v := range starts {
			if subset>>k&1 == 1 {
				chosen = append(chosen, v)
			}
		}
		if eachStart && len(chosen) > 1 {
			continue
		}
		space, safe := Explore(y.Starting(chosen), func(m string, to func(string)) bool {
			for v := range p.Nodes {
				y.Firings(m, v, to)
			}
			return slices.Max([]byte(m)) <= 1
		}, y.Complete)
		good := safe && space.AlwaysCompletes()
		if !good && eachStart {
			return false
		}
		for k := 0; good && k < len(space.States); k++ {
			for i := range used {
				used[i] = used[i] || space.States[k][i] > 0
			}
		}
	}
	return !slices.Contains(used, false)
}

// Replay returns the markings in which a trace of node ids can end.
func Replay(p *model.Process, trace []string) ([]string, error) {
	y, index := NewPlayer(p), p.Index()
	var markings []string
	if p.Notation == model.Net {
		markings = []string{y.Source()}
	} else {
		var starts []int
		for ; len(trace) > 0 && len(y.in[index[trace[0]]]) == 0; trace = trace[1:] {
			starts = append(starts, index[trace[0]])
		}
		markings = y.Starting(starts)
	}
	for at, id := range trace {
		v, ok := index[id]
		var next []string
		for _, m := range markings {
			if ok && p.Notation != model.Net {
				y.Firings(m, v, func(m string) { next = append(next, m) })
			} else if after, fires := y.Fire(m, v); ok && fires && p.Nodes[v].Kind == model.Task {
				next = append(next, after)
			}
		}
		if markings = slices.Compact(slices.Sorted(slices.Values(next))); len(markings) == 0 {
			return nil, fmt.Errorf("step %d of %v, %s, cannot fire", at+1, trace, id)
		}
	}
	return markings, nil
}
