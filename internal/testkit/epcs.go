package testkit

import (
	"math/rand/v2"

	"github.com/whittle-bpm/whittle/internal/model"
)

// AnyEPC returns a well-formed connector graph with about the given number of
// functions. It may have loops, OR connectors, mismatched blocks and several starts and ends.
func AnyEPC(r *rand.Rand, functions int) *model.Process { return TangledEPC(r, functions, -1) }

// TangledEPC is AnyEPC with so many jumps, further starts and further ends; with -1, up to two.
func TangledEPC(r *rand.Rand, functions, tangles int) *model.Process {
	for {
		b := &Builder{Process: &model.Process{Notation: model.EPC}, Rand: r}
		entry, exit := b.fragment(functions)
		b.Chain(b.Add(model.Event), entry)
		b.Chain(exit, b.Add(model.Event))
		count := tangles
		if count < 0 {
			count = r.IntN(3)
		}
		for range count {
			b.tangle(tangles)
		}
		if WellFormed(b.Process) {
			return b.Process
		}
	}
}

// connectors are drawn from this list, so XOR is as likely as the others together.
var connectors = []model.Kind{model.XOR, model.XOR, model.AND, model.OR}

// fragment adds nested blocks of a connector graph, with size functions and events.
func (b *Builder) fragment(size int) (entry, exit int) {
	r := b.Rand
	if size <= 1 {
		v := b.Add(Pick(r, []model.Kind{model.Task, model.Task, model.Event}))
		return v, v
	}
	part := 1 + r.IntN(size-1)
	entry1, exit1 := b.fragment(part)
	entry2, exit2 := b.fragment(size - part)
	kind := Pick(r, connectors)
	switch r.IntN(6) {
	case 0, 1: // a sequence
		b.Chain(exit1, entry2)
		return entry1, exit2
	case 2: // a loop
		head, tail := b.Add(model.XOR), b.Add(model.XOR)
		b.Chain(head, entry1)
		b.Chain(exit1, tail, entry2)
		b.Chain(exit2, head)
		return head, tail
	}
	mostlyMatching := []model.Kind{kind, kind, kind, kind, model.OR, Pick(r, connectors)}
	split := b.Add(kind)
	join := b.Add(Pick(r, mostlyMatching))
	b.Chain(split, entry1)
	b.Chain(split, entry2)
	b.Chain(exit1, join)
	b.Chain(exit2, join)
	return split, join
}

// tangle adds a start, an end or a jump. The more tangles there are to be, the likelier is a jump.
func (b *Builder) tangle(tangles int) {
	r := b.Rand
	switch r.IntN(max(5, 3*tangles)) {
	case 0, 1:
		b.Chain(b.Add(model.Event), b.cut())
	case 2:
		b.Chain(b.cut(), b.Add(model.Event))
	case 4:
		b.Chain(r.IntN(len(b.Nodes)), r.IntN(len(b.Nodes)))
	default:
		b.Chain(b.cut(), b.cut())
	}
}

// cut puts a connector into a random arc.
func (b *Builder) cut() int {
	i := b.Rand.IntN(len(b.Arcs))
	c := b.Add(Pick(b.Rand, connectors))
	b.Chain(c, b.Arcs[i].To)
	b.Arcs[i].To = c
	return c
}
