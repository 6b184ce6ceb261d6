// Package flows judges whether data and resources arrive where they are needed and
// leave nothing behind, after the paper on three-dimensional workflow nets.
//
// Items become further places of the token game, one per kind of item and node. A task takes
// the items on its incoming arcs and gives those on its outgoing ones, just as it does with
// tokens. So a missing item shows as a deadlock, and a surplus one as a token left over.
package flows

import (
	"slices"

	"github.com/whittle-bpm/whittle/internal/judge"
	"github.com/whittle-bpm/whittle/internal/judge/data"
	"github.com/whittle-bpm/whittle/internal/model"
)

// A bag holds a number of each item.
type bag map[string]int

// A link is an annotated arc or an inhibitor, between nodes by id.
type link struct {
	from, to string
	carries  bag
	when     *data.Guard
}

// A Subprocess is the process that a task stands for.
type Subprocess struct {
	Path      string
	Process   *model.Process
	EachStart bool
	Flows     *Flows // nil if it has none
}

// Flows is the flow perspective of a process.
type Flows struct {
	items        []string
	resource     map[string]bool
	start        bag
	arcs         []link
	inhibitors   []link
	subprocesses map[string]*Subprocess // by task
	form         *data.Data
	end          bag // of a subprocess: what its task passes on
}

// Stage implements [judge.Perspective].
func (f *Flows) Stage() string { return "flows" }

// Spans implements [judge.Stage].
func (f *Flows) Spans(p *model.Process) bool { return len(judge.Touches(f, p)) > 1 }

// Parts implements [judge.Perspective].
func (f *Flows) Parts() int { return 1 }

// Mark implements [judge.Player].
func (f *Flows) Mark(p *model.Process, annotated, pinned []bool) {
	index := p.Index()
	next, _ := p.Edges()
	mark := func(v int) {
		pinned[v] = true
		if p.Nodes[v].Kind == model.Task {
			annotated[v] = true
		}
	}
	for _, l := range slices.Concat(f.arcs, f.inhibitors) {
		from, hasFrom := index[l.from]
		to, hasTo := index[l.to]
		if hasFrom && hasTo {
			mark(from)
			mark(to)
			for _, w := range next[from] { // an inhibitor watches the arcs that leave its node
				pinned[w] = true
			}
		}
	}
}
