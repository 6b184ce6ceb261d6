package variant

import (
	"slices"
	"strings"

	"github.com/whittle-bpm/whittle/internal/model"
)

// bypass puts an XOR split and join around a task, with an empty branch between. It
// returns the node from which the task's own flows now leave.
func (t *rewriter) bypass(v int) (last int) {
	task := t.Nodes[v]
	t.Nodes[v].Mode = model.Allow
	split := t.addNode(v, task.ID+"_split", model.XOR, -1)
	join := t.addNode(v, task.ID+"_join", model.XOR, 1)
	first, last := t.entrance(v, split), t.exit(v, join)
	t.moveInputs(v, first)
	t.moveOutputs(v, last)
	if first != split {
		t.addArc(first, split)
	}
	if last != join {
		t.addArc(join, last)
	}
	run := t.addArc(split, v)
	t.addArc(v, join)
	skip := t.addArc(split, join)
	skip.Skips = task.ID
	if t.Notation == model.BPMN {
		t.Nodes[split].Label = strings.TrimRight(task.Name(), "?.") + "?"
		run.Default = true
		skip.Label, skip.Conditional, skip.Condition = silentLabel, true, t.SkipWhen[task.ID]
	}
	return last
}

// entrance returns the node that takes the inputs of an optional task.
func (t *rewriter) entrance(v, split int) int {
	id := t.Nodes[v].ID
	switch {
	case t.Gates[id] != "":
		return t.addNode(v, t.Gates[id], model.Task, -1)
	case len(t.in[v]) > 1: // a connector should not both join and split
		return t.addNode(v, id+"_merge", model.XOR, -1)
	}
	return split
}

// exit returns the node that takes the outputs of an optional task. No gateway treats a
// mixture of plain and conditional flows as a task does, so there it is a silent task.
func (t *rewriter) exit(v, join int) int {
	id, out := t.Nodes[v].ID, t.out[v]
	isPlain := func(i int) bool { return !t.isChosen(i) }
	switch {
	case t.Exits[id] != "":
		return t.addNode(v, t.Exits[id], model.Task, 1)
	case len(out) <= 1:
		return join
	case !slices.ContainsFunc(out, t.isChosen):
		return t.addNode(v, id+"_and", model.AND, 1)
	case slices.ContainsFunc(out, isPlain):
		return t.addNode(v, id+"_done", model.Task, 1)
	}
	kind := model.OR
	if len(out) == 2 && slices.ContainsFunc(out, t.isDefault) {
		kind = model.XOR
	}
	return t.addChoice(v, kind)
}

// addChoice adds a gateway that chooses among the conditional flows of a task.
func (t *rewriter) addChoice(v int, kind model.Kind) int {
	c := t.addNode(v, t.Nodes[v].ID+"_"+kind.String(), kind, 1)
	t.Nodes[c].Label = "After " + t.Nodes[v].Name()
	return c
}
