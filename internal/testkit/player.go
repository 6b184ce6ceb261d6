package testkit

import (
	"fmt"
	"math/bits"
	"slices"

	"github.com/whittle-bpm/whittle/internal/model"
)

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

// isSafe reports whether a marking has at most one token in each spot.
func isSafe(marking string) bool { return slices.Max([]byte(marking)) <= 1 }

// starts returns the start nodes of a connector graph.
func (y *Player) starts() []int {
	var starts []int
	for v := range y.Nodes {
		if len(y.in[v]) == 0 && len(y.out[v]) > 0 {
			starts = append(starts, v)
		}
	}
	return starts
}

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
	var found []int
	seen := map[int]bool{arc: true}
	for queue := []int{arc}; len(queue) > 0; queue = queue[1:] {
		to := y.Arcs[queue[0]].To
		if to == join {
			found = append(found, queue[0])
			continue
		}
		for _, i := range y.out[to] {
			if !seen[i] {
				seen[i] = true
				queue = append(queue, i)
			}
		}
	}
	return found
}

// awaits reports whether an OR join must wait: some token can get to it, but to no marked input.
func (y *Player) awaits(marking string, join int) bool {
	isMarked := func(i int) bool { return marking[i] > 0 }
	for i := range y.Arcs {
		if !isMarked(i) {
			continue
		}
		inputs := y.reachesInput(i, join)
		if len(inputs) > 0 && !slices.ContainsFunc(inputs, isMarked) {
			return true
		}
	}
	return false
}

// Firings visits the markings of a connector graph after node v fires.
func (y *Player) Firings(marking string, v int, visit func(string)) {
	in, out := y.in[v], y.out[v]
	kind := y.Nodes[v].Kind
	marked := slices.DeleteFunc(slices.Clone(in), func(i int) bool { return marking[i] == 0 })
	var takes [][]int
	switch {
	case len(out) == 0 || len(marked) == 0 || kind == model.AND && len(marked) < len(in):
	case kind == model.AND:
		takes = [][]int{in}
	case kind == model.OR && y.awaits(marking, v):
	case kind == model.OR:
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
		if y.Nodes[v].Info().Trigger(model.OnTerminate) != nil {
			clear(m)
		}
		y.give(m, v, visit)
	}
}

// give visits the markings after v has put tokens on its arcs: XOR on one, OR on any, others on all.
func (y *Player) give(m []byte, v int, visit func(string)) {
	out := y.out[v]
	kind := y.Nodes[v].Kind
	for subset := 1; subset < 1<<len(out); subset++ {
		count := bits.OnesCount(uint(subset))
		allowed := kind == model.OR || kind == model.XOR && count == 1 || kind != model.XOR && count == len(out)
		if !allowed {
			continue
		}
		next := slices.Clone(m)
		for _, i := range members(out, subset) {
			next[i]++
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
	// Of a connector graph, each arc must be used from some set of starts that always completes.
	starts := y.starts()
	used := make([]bool, len(p.Arcs))
	for subset := 1; subset < 1<<len(starts); subset++ {
		chosen := members(starts, subset)
		if eachStart && len(chosen) > 1 {
			continue
		}
		space, safe := Explore(y.Starting(chosen), func(m string, to func(string)) bool {
			for v := range p.Nodes {
				y.Firings(m, v, to)
			}
			return isSafe(m)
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
	y := NewPlayer(p)
	index := p.Index()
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
		v, known := index[id]
		var next []string
		for _, m := range markings {
			switch {
			case !known:
			case p.Notation != model.Net:
				y.Firings(m, v, func(m string) { next = append(next, m) })
			case p.Nodes[v].Kind == model.Task:
				if after, fires := y.Fire(m, v); fires {
					next = append(next, after)
				}
			}
		}
		markings = slices.Compact(slices.Sorted(slices.Values(next)))
		if len(markings) == 0 {
			return nil, fmt.Errorf("step %d of %v, %s, cannot fire", at+1, trace, id)
		}
	}
	return markings, nil
}
