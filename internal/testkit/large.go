package testkit

import (
	"fmt"
	"slices"
	"strings"

	"github.com/whittle-bpm/whittle/internal/model"
)

// Nested returns a project file with a net of nested blocks and loops. With a reach, it
// has one more task for every 40 places, which jumps into or out of a loop, across at
// most that many places of its parallel branch.
func Nested(seed, tasks, reach int) string {
	b := NewNet(Rand(seed))
	b.Block(0, 1, tasks)
	if reach > 0 {
		const placesPerJump = 40
		b.Jumps(len(Of(b.Process, model.Place))/placesPerJump, reach)
	}
	return YAML(b.Process)
}

// Ruled is [Nested] with rules between tasks picked at random from the whole net. All
// hold in the reference, and none keeps a task from being removed.
func Ruled(seed, tasks, rules int) string {
	r := Rand(seed)
	p := SoundNet(r, tasks, 0)
	all := Of(p, model.Task)
	file := YAML(p) + "constraints:\n"
	for i := range rules {
		left := p.Nodes[Pick(r, all)].ID
		operator := Pick(r, []string{"=>", "=>", "|"})
		right := p.Nodes[Pick(r, all)].ID
		file += fmt.Sprintf("  - {name: rule %d, rule: %s %s %s}\n", i, left, operator, right)
	}
	return file
}

// Staffed returns a project file with 500 tasks in 20 parallel branches. Thirty tasks
// need one of 10 roles and work on one of 5 objects: each object is made before the
// branches, changed in four of them, and filed after them.
func Staffed(seed int) string {
	const (
		branches         = 20
		roleCount        = 10
		objects          = 5
		changesPerObject = branches / objects
		halfBranch       = 12 // tasks before the one that changes an object; as many follow it
		shortBranches    = 12 // these have one task fewer, which makes 500 in all
	)
	b := NewNet(Rand(seed))
	place := func() int { return b.Add(model.Place) }
	id := func(from, to int) string { return b.Nodes[b.Task([]int{from}, []int{to})].ID }
	var made, filed, changed []string
	before, after := 0, 1
	for range objects {
		next, last := place(), place()
		made = append(made, id(before, next))
		filed = append(filed, id(last, after))
		before, after = next, last
	}
	var firsts, lasts []int
	for branch := range branches {
		first, in, out, last := place(), place(), place(), place()
		b.Block(first, in, halfBranch)
		changed = append(changed, id(in, out))
		rest := halfBranch
		if branch < shortBranches {
			rest--
		}
		b.Block(out, last, rest)
		firsts = append(firsts, first)
		lasts = append(lasts, last)
	}
	b.Task([]int{before}, firsts)
	b.Task(lasts, []int{after})

	var file strings.Builder
	file.WriteString(YAML(b.Process) + "roles:\n  actors:\n")
	for role := range roleCount {
		fmt.Fprintf(&file, "    a%d: role%d\n", role, role)
	}
	file.WriteString("  tasks:\n")
	for i, task := range slices.Concat(changed, made, filed) {
		fmt.Fprintf(&file, "    %s: [role%d]\n", task, i%roleCount)
	}
	file.WriteString("lifecycles:\n")
	for object := range objects {
		fmt.Fprintf(&file, "  object%d:\n    initial: new\n    final: [filed]\n", object)
		file.WriteString("    steps: [[new, make, open], [open, change, open], [open, file, filed]]\n    tasks:\n")
		fmt.Fprintf(&file, "      %s: {operations: [make], moves: [[new, open]]}\n", made[object])
		fmt.Fprintf(&file, "      %s: {operations: [file], moves: [[open, filed]]}\n", filed[object])
		for _, task := range changed[changesPerObject*object:][:changesPerObject] {
			fmt.Fprintf(&file, "      %s: {operations: [change], moves: [[open, open]]}\n", task)
		}
	}
	return file.String()
}
