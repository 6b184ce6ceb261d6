package testkit

import (
	"fmt"
	"maps"
	"slices"
	"strings"
)

// YAML returns the sections of a project file.
func (a *Annotations) YAML() string {
	b := new(strings.Builder)
	if a.actors != nil {
		a.writeRoles(b)
	}
	if a.data {
		a.writeData(b)
	}
	if a.objects != nil {
		b.WriteString("lifecycles:\n")
	}
	for i, moves := range a.objects {
		writeObject(b, i, moves)
	}
	if a.flows {
		a.writeFlows(b)
	}
	return b.String()
}

func (a *Annotations) writeRoles(b *strings.Builder) {
	b.WriteString("roles:\n  roles: [R0, R1, R2]\n  actors:\n")
	for i, role := range a.actors {
		fmt.Fprintf(b, "    a%d: R%d\n", i, role)
	}
	b.WriteString("  tasks:\n")
	for _, id := range slices.Sorted(maps.Keys(a.teams)) {
		fmt.Fprintf(b, "    %s:\n", id)
		for _, team := range a.teams[id] {
			var parts []string
			for _, part := range team {
				parts = append(parts, fmt.Sprintf("R%d -> R%d", part[0], part[1]))
			}
			fmt.Fprintf(b, "      - %s\n", strings.Join(parts, " + "))
		}
	}
}

func (a *Annotations) writeData(b *strings.Builder) {
	b.WriteString("data:\n")
	b.WriteString("  variables: {x: {type: int, min: 0, max: 2}, y: {type: int, min: 0, max: 2, initial: 1}}\n")
	b.WriteString("  tasks:\n")
	tasks := slices.AppendSeq(slices.Collect(maps.Keys(a.pre)), maps.Keys(a.post))
	slices.Sort(tasks)
	for _, id := range slices.Compact(tasks) {
		fmt.Fprintf(b, "    %s:\n", id)
		if a.pre[id].given() {
			fmt.Fprintf(b, "      pre: %s\n", a.pre[id])
		}
		if a.post[id].given() {
			fmt.Fprintf(b, "      post: %s\n", a.post[id])
		}
	}
}

// writeObject writes a lifecycle with a step of its own from each state to each.
func writeObject(b *strings.Builder, number int, moves map[string][][2]int) {
	fmt.Fprintf(b, "  o%d:\n    initial: s0\n    final: [s1, s2]\n    steps:\n", number)
	for from := range states {
		for to := range states {
			fmt.Fprintf(b, "      - [s%d, v%[1]d%d, s%[2]d]\n", from, to)
		}
	}
	b.WriteString("    tasks:\n")
	for _, id := range slices.Sorted(maps.Keys(moves)) {
		var operations, pairs []string
		for _, move := range moves[id] {
			operations = append(operations, fmt.Sprintf("v%d%d", move[0], move[1]))
			pairs = append(pairs, fmt.Sprintf("[s%d, s%d]", move[0], move[1]))
		}
		fmt.Fprintf(b, "      %s: {operations: [%s], moves: [%s]}\n",
			id, strings.Join(operations, ", "), strings.Join(pairs, ", "))
	}
}

func (a *Annotations) writeFlows(b *strings.Builder) {
	fmt.Fprintf(b, "flows:\n  items: {van: resource}\n  start: {van: %d}\n  arcs:\n", a.stock)
	byEnds := func(x, y [2]string) int { return slices.Compare(x[:], y[:]) }
	for _, arc := range slices.SortedFunc(maps.Keys(a.carries), byEnds) {
		fmt.Fprintf(b, "    - from: %s\n      to: %s\n      carries: {van: %d}\n", arc[0], arc[1], a.carries[arc])
		if a.when[arc].given() {
			fmt.Fprintf(b, "      when: %s\n", a.when[arc])
		}
	}
	for task, place := range a.inhibit {
		fmt.Fprintf(b, "  inhibitors: [{from: %s, to: %s}]\n", place, task)
	}
}
