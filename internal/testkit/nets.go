package testkit

import (
	"math/rand/v2"
	"slices"
	"strconv"

	"github.com/whittle-bpm/whittle/internal/model"
)

// A Builder makes a process.
type Builder struct {
	*model.Process
	Rand *rand.Rand

	threads [][]int    // places that hold one token between them
	inLoop  []threaded // the places in loops
}

// A threaded is a place, and the thread that it belongs to.
type threaded struct {
	thread, place int
}

// NewNet returns a builder of a net whose source and sink are nodes 0 and 1.
func NewNet(r *rand.Rand) *Builder {
	b := &Builder{Process: &model.Process{Notation: model.Net}, Rand: r, threads: [][]int{nil}}
	b.Add(model.Place)
	b.Add(model.Place)
	return b
}

// Add adds a node.
func (b *Builder) Add(kind model.Kind) int {
	prefix := map[model.Kind]string{model.Place: "p", model.Task: "t", model.Event: "e"}[kind]
	if prefix == "" {
		prefix = "c"
	}
	b.Nodes = append(b.Nodes, model.Node{ID: prefix + strconv.Itoa(len(b.Nodes)), Kind: kind})
	return len(b.Nodes) - 1
}

// Chain adds arcs from each node to the next.
func (b *Builder) Chain(nodes ...int) {
	for i := 1; i < len(nodes); i++ {
		b.Arcs = append(b.Arcs, model.Arc{From: nodes[i-1], To: nodes[i]})
	}
}

// Task adds a transition between places.
func (b *Builder) Task(in, out []int) int {
	t := b.Add(model.Task)
	for _, p := range in {
		b.Chain(p, t)
	}
	for _, p := range out {
		b.Chain(t, p)
	}
	return t
}

// Block adds nested sequences, choices, parallel blocks and loops, with the given
// number of tasks, between two places. The result is sound and free-choice.
func (b *Builder) Block(from, to, tasks int) { b.block(from, to, tasks, 0, false) }

func (b *Builder) block(from, to, tasks, thread int, looping bool) {
	place := func(thread int, looping bool) int {
		p := b.Add(model.Place)
		b.threads[thread] = append(b.threads[thread], p)
		if looping {
			b.inLoop = append(b.inLoop, threaded{thread, p})
		}
		return p
	}
	if tasks == 1 {
		b.Task([]int{from}, []int{to})
		return
	}
	kind := b.Rand.IntN(10)
	part := 1 + b.Rand.IntN(max(1, tasks-3))
	roomy := tasks >= 4 // for a task that opens, one that closes, and two parts between
	switch {
	case kind < 2 && roomy: // parallel
		var firsts, lasts []int
		for _, size := range [2]int{part, tasks - 2 - part} {
			b.threads = append(b.threads, nil)
			own := len(b.threads) - 1
			first, last := place(own, false), place(own, false)
			b.block(first, last, size, own, false)
			firsts = append(firsts, first)
			lasts = append(lasts, last)
		}
		b.Task([]int{from}, firsts)
		b.Task(lasts, []int{to})
	case kind < 3 && roomy: // a loop
		head, tail := place(thread, true), place(thread, true)
		b.Task([]int{from}, []int{head})
		b.block(head, tail, part, thread, true)
		b.block(tail, head, tasks-2-part, thread, true)
		b.Task([]int{tail}, []int{to})
	case kind < 6: // a choice
		b.block(from, to, part, thread, looping)
		b.block(from, to, tasks-part, thread, looping)
	default:
		middle := place(thread, looping)
		b.block(from, middle, part, thread, looping)
		b.block(middle, to, tasks-part, thread, looping)
	}
}

// Jumps adds tasks that jump into or out of a loop, from or to a place of the same
// parallel branch that is at most reach places away in reading order. The net stays
// sound and free-choice.
func (b *Builder) Jumps(count, reach int) {
	next, pred := b.Edges()
	position := next.Order([]int{0})
	for _, thread := range b.threads {
		slices.SortFunc(thread, func(p, q int) int { return position[p] - position[q] })
	}
	for count > 0 && len(b.inLoop) > 0 {
		picked := Pick(b.Rand, b.inLoop)
		thread := b.threads[picked.thread]
		at := slices.Index(thread, picked.place)
		near := thread[max(0, at-reach):min(len(thread), at+reach+1)]
		from, to := picked.place, Pick(b.Rand, near)
		if !oneIn(b.Rand, 2) {
			from, to = to, from
		}
		if len(next[from]) > 0 && len(pred[next[from][0]]) == 1 { // no choice just before a join
			b.Task([]int{from}, []int{to})
			count--
		}
	}
}

// SoundNet returns a sound free-choice net.
func SoundNet(r *rand.Rand, tasks, jumps int) *model.Process {
	b := NewNet(r)
	b.Block(0, 1, tasks)
	b.Jumps(jumps, len(b.Nodes))
	return b.Process
}

// AnyNet returns a well-formed net that has been tampered with: it may be unsound,
// have several sinks, and unless freeChoice is set, have weights and not be free-choice.
func AnyNet(r *rand.Rand, tasks int, freeChoice bool) *model.Process {
	for {
		b := NewNet(r)
		b.Block(0, 1, tasks)
		for range 1 + r.IntN(3) {
			b.tamper(freeChoice)
		}
		if WellFormed(b.Process) && (!freeChoice || FreeChoice(b.Process)) {
			return b.Process
		}
	}
}

// tamper makes one random change to a net.
func (b *Builder) tamper(freeChoice bool) {
	r := b.Rand
	t := Pick(r, Of(b.Process, model.Task))
	a := &b.Arcs[r.IntN(len(b.Arcs))]
	places := Of(b.Process, model.Place)
	place := func() int { return Pick(r, places) }
	switch r.IntN(8) {
	case 0: // another output
		b.Chain(t, place())
	case 1: // another input
		b.Chain(place(), t)
	case 2: // a jump
		b.Task([]int{place()}, []int{place()})
	case 3: // another sink
		b.Chain(t, b.Add(model.Place))
	case 4: // one task waits for another
		b.Chain(t, b.Add(model.Place), Pick(r, Of(b.Process, model.Task)))
	case 5: // a jump of two tokens
		b.Task([]int{place(), place()}, []int{place(), place()})
	case 6: // a place that is only tested
		p := place()
		b.Chain(p, t, p)
	default:
		if b.Nodes[a.To].Kind == model.Place {
			a.To = place()
		} else if !freeChoice {
			a.Weight = 2
		}
	}
}
