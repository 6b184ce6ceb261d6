// Package testkit serves tests and benchmarks. It makes random models, and judges
// them by plain methods that follow the definitions and share no code with Whittle's own.
package testkit

import (
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/whittle-bpm/whittle/internal/format/inline"
	"github.com/whittle-bpm/whittle/internal/model"
	"github.com/whittle-bpm/whittle/internal/syntax/yamlfile"
)

// Rand returns a seeded source.
func Rand(seed int) *rand.Rand { return rand.New(rand.NewPCG(uint64(seed), 7)) }

// Rounds returns how many random cases to try: n, times WHITTLE_ROUNDS if that is set.
func Rounds(n int) int {
	factor, _ := strconv.Atoi(os.Getenv("WHITTLE_ROUNDS"))
	return n * max(1, factor)
}

// Corpus returns a path in the corpus of other people's models, or skips the test.
func Corpus(t testing.TB, path ...string) string {
	root := os.Getenv("WHITTLE_CORPUS")
	if root == "" {
		t.Skip("WHITTLE_CORPUS is not set")
	}
	return filepath.Join(append([]string{root}, path...)...)
}

// Write writes a file into a new temporary folder, and returns its path.
func Write(t testing.TB, name, content string) string {
	path := filepath.Join(t.TempDir(), name)
	if err := os.WriteFile(path, []byte(content), 0o666); err != nil {
		t.Fatal(err)
	}
	return path
}

// YAML returns a net or an EPC as a project file.
func YAML(p *model.Process) string {
	file := yamlfile.Block("whittle", 1)
	if err := inline.Write(file, p); err != nil {
		panic(err)
	}
	data, err := file.Bytes()
	if err != nil {
		panic(err)
	}
	return string(data)
}

// A Builder makes a process.
type Builder struct {
	*model.Process
	Rand *rand.Rand

	threads [][]int // places that hold one token between them
	inLoop  []int   // the thread of each place in a loop, and that place, in turn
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
		if b.threads[thread] = append(b.threads[thread], p); looping {
			b.inLoop = append(b.inLoop, thread, p)
		}
		return p
	}
	if tasks == 1 {
		b.Task([]int{from}, []int{to})
		return
	}
	switch kind, part := b.Rand.IntN(10), 1+b.Rand.IntN(max(1, tasks-3)); {
	case kind < 2 && tasks >= 4:
		var firsts, lasts []int
		for _, size := range [2]int{part, tasks - 2 - part} {
			b.threads = append(b.threads, nil)
			own := len(b.threads) - 1
			firsts, lasts = append(firsts, place(own, false)), append(lasts, place(own, false))
			b.block(firsts[len(firsts)-1], lasts[len(lasts)-1], size, own, false)
		}
		b.Task([]int{from}, firsts)
		b.Task(lasts, []int{to})
	case kind < 3 && tasks >= 4:
		head, tail := place(thread, true), place(thread, true)
		b.Task([]int{from}, []int{head})
		b.block(head, tail, part, thread, true)
		b.block(tail, head, tasks-2-part, thread, true)
		b.Task([]int{tail}, []int{to})
	case kind < 6:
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
		k := 2 * b.Rand.IntN(len(b.inLoop)/2)
		thread := b.threads[b.inLoop[k]]
		at := slices.Index(thread, b.inLoop[k+1])
		ends := []int{thread[at], Pick(b.Rand, thread[max(0, at-reach):min(len(thread), at+reach+1)])}
		first := b.Rand.IntN(2)
		if len(next[ends[first]]) > 0 && len(pred[next[ends[first]][0]]) == 1 { // no choice just before a join
			b.Task(ends[first:first+1], ends[1-first:2-first])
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

// Of returns the nodes of a kind.
func Of(p *model.Process, kind model.Kind) []int {
	var nodes []int
	for v, n := range p.Nodes {
		if n.Kind == kind {
			nodes = append(nodes, v)
		}
	}
	return nodes
}

// Pick returns a random element.
func Pick[T any](r *rand.Rand, list []T) T { return list[r.IntN(len(list))] }

// AnyNet returns a well-formed net that has been tampered with: it may be unsound,
// have several sinks, and unless freeChoice is set, have weights and not be free-choice.
func AnyNet(r *rand.Rand, tasks int, freeChoice bool) *model.Process {
	for {
		b := NewNet(r)
		b.Block(0, 1, tasks)
		for range 1 + r.IntN(3) {
			t, places := Pick(r, Of(b.Process, model.Task)), Of(b.Process, model.Place)
			switch a := &b.Arcs[r.IntN(len(b.Arcs))]; r.IntN(8) {
			case 0:
				b.Chain(t, Pick(r, places))
			case 1:
				b.Chain(Pick(r, places), t)
			case 2:
				b.Task([]int{Pick(r, places)}, []int{Pick(r, places)})
			case 3:
				b.Chain(t, b.Add(model.Place))
			case 4:
				b.Chain(t, b.Add(model.Place), Pick(r, Of(b.Process, model.Task)))
			case 5:
				b.Task([]int{Pick(r, places), Pick(r, places)}, []int{Pick(r, places), Pick(r, places)})
			case 6:
				p := Pick(r, places)
				b.Chain(p, t, p)
			default:
				if b.Nodes[a.To].Kind == model.Place {
					a.To = Pick(r, places)
				} else if !freeChoice {
					a.Weight = 2
				}
			}
		}
		if WellFormed(b.Process) && (!freeChoice || FreeChoice(b.Process)) {
			return b.Process
		}
	}
}

// AnyEPC returns a well-formed connector graph with about the given number of
// functions. It may have loops, OR connectors, mismatched blocks and several starts and ends.
func AnyEPC(r *rand.Rand, functions int) *model.Process { return TangledEPC(r, functions, -1) }

// TangledEPC is AnyEPC with so many jumps, further starts and further ends; with -1, up to two.
func TangledEPC(r *rand.Rand, functions, tangles int) *model.Process {
	kinds := []model.Kind{model.XOR, model.XOR, model.AND, model.OR}
	for {
		b := &Builder{Process: &model.Process{Notation: model.EPC}, Rand: r}
		var block func(size int) (entry, exit int)
		block = func(size int) (int, int) {
			if size <= 1 {
				v := b.Add(Pick(r, []model.Kind{model.Task, model.Task, model.Event}))
				return v, v
			}
			part := 1 + r.IntN(size-1)
			a, x := block(part)
			c, y := block(size - part)
			switch kind := Pick(r, kinds); r.IntN(6) {
			case 0, 1:
				b.Chain(x, c)
				return a, y
			case 2:
				head, tail := b.Add(model.XOR), b.Add(model.XOR)
				b.Chain(head, a)
				b.Chain(x, tail, c)
				b.Chain(y, head)
				return head, tail
			default:
				split, join := b.Add(kind), b.Add(Pick(r, []model.Kind{kind, kind, kind, kind, model.OR, Pick(r, kinds)}))
				b.Chain(split, a)
				b.Chain(split, c)
				b.Chain(x, join)
				b.Chain(y, join)
				return split, join
			}
		}
		entry, exit := block(functions)
		b.Chain(b.Add(model.Event), entry)
		b.Chain(exit, b.Add(model.Event))
		// cut puts a connector into a random arc.
		cut := func() int {
			i, c := r.IntN(len(b.Arcs)), b.Add(Pick(r, kinds))
			b.Chain(c, b.Arcs[i].To)
			b.Arcs[i].To = c
			return c
		}
		count := tangles
		if count < 0 {
			count = r.IntN(3)
		}
		for range count {
			switch r.IntN(max(5, 3*tangles)) {
			case 0, 1:
				b.Chain(b.Add(model.Event), cut())
			case 2:
				b.Chain(cut(), b.Add(model.Event))
			case 4:
				b.Chain(r.IntN(len(b.Nodes)), r.IntN(len(b.Nodes)))
			default:
				b.Chain(cut(), cut())
			}
		}
		if WellFormed(b.Process) {
			return b.Process
		}
	}
}

// Net returns a project file for a net written as "a: i > p q; b: p q > o". A place
// after "!" inhibits its task.
func Net(tasks string) string {
	file := "whittle: 1\nnet:\n"
	for task := range strings.SplitSeq(tasks, ";") {
		name, arcs, _ := strings.Cut(task, ":")
		in, out, _ := strings.Cut(arcs, ">")
		in, unless, _ := strings.Cut(in, "!")
		list := func(places string) string { return "[" + strings.Join(strings.Fields(places), ", ") + "]" }
		file += fmt.Sprintf("  %s: {in: %s, out: %s, unless: %s}\n", strings.TrimSpace(name), list(in), list(out), list(unless))
	}
	return file
}

// Must returns a value, and panics if there is an error.
func Must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}
