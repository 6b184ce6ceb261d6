package testkit

import (
	"fmt"
	"strings"

	"github.com/whittle-bpm/whittle/internal/model"
)

// Nested returns a project file with a net of nested blocks and loops. With a reach, it
// has one more task for every 40 places, which jumps into or out of a loop, across at
// most that many places of its parallel branch.
func Nested(seed, tasks, reach int) string {
	b := NewNet(Rand(seed))
	if b.Block(0, 1, tasks); reach > 0 {
		b.Jumps(len(Of(b.Process, model.Place))/40, reach)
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
		file += fmt.Sprintf("  - {name: rule %d, rule: %s %s %s}\n", i, p.Nodes[Pick(r, all)].ID, Pick(r, []string{"=>", "=>", "|"}), p.Nodes[Pick(r, all)].ID)
	}
	return file
}

// Staffed returns a project file with 500 tasks in 20 parallel branches. Thirty tasks
// need one of 10 roles and work on one of 5 objects: each object is made before the
// branches, changed in four of them, and filed after them.
func Staffed(seed int) string {
	b := NewNet(Rand(seed))
	place := func() int { return b.Add(model.Place) }
	id := func(from, to int) string { return b.Nodes[b.Task([]int{from}, []int{to})].ID }
	var made, filed, changed []string
	before, after := 0, 1
	for range 5 {
		next, last := place(), place()
		made, filed = append(made, id(before, next)), append(filed, id(last, after))
		before, after = next, last
	}
	var firsts, lasts []int
	for branch := range 20 {
		first, in, out, last := place(), place(), place(), place()
		b.Block(first, in, 12)
		changed = append(changed, id(in, out))
		b.Block(out, last, 11+min(1, max(0, branch-11)))
		firsts, lasts = append(firsts, first), append(lasts, last)
	}
	b.Task([]int{before}, firsts)
	b.Task(lasts, []int{after})

	var file strings.Builder
	file.WriteString(YAML(b.Process) + "roles:\n  actors:\n")
	for role := range 10 {
		fmt.Fprintf(&file, "    a%d: role%d\n", role, role)
	}
	file.WriteString("  tasks:\n")
	for i, task := range append(append(changed, made...), filed...) {
		fmt.Fprintf(&file, "    %s: [role%d]\n", task, i%10)
	}
	file.WriteString("lifecycles:\n")
	for object := range 5 {
		fmt.Fprintf(&file, "  object%d:\n    initial: new\n    final: [filed]\n    steps: [[new, make, open], [open, change, open], [open, file, filed]]\n    tasks:\n", object)
		fmt.Fprintf(&file, "      %s: {operations: [make], moves: [[new, open]]}\n      %s: {operations: [file], moves: [[open, filed]]}\n", made[object], filed[object])
		for _, task := range changed[4*object:][:4] {
			fmt.Fprintf(&file, "      %s: {operations: [change], moves: [[open, open]]}\n", task)
		}
	}
	return file.String()
}
