// Package roles judges whether every task can be staffed, with the static and
// dynamic roles of Bergenthum, Desel and Mauser, "Workflow Nets with Roles".
//
// If no task changes a role, each task can be staffed either always or never, and no search is
// needed. Otherwise a machine counts, beside the token game, how many actors hold each set of
// roles. The process is consistent if no task ever has its tokens and lacks its actors.
package roles

import (
	"slices"
	"strings"

	"github.com/whittle-bpm/whittle/internal/judge"
	"github.com/whittle-bpm/whittle/internal/model"
)

// A part is one actor's share in a task: the role needed, and the role afterwards.
type part struct{ from, to string }

// A team is one way to staff a task. Each part needs another actor.
type team []part

func (t team) String() string {
	var words []string
	for _, p := range t {
		word := p.from
		if p.to != p.from {
			word += " -> " + p.to
		}
		words = append(words, word)
	}
	return strings.Join(words, " + ")
}

func (t team) changes() bool {
	return slices.ContainsFunc(t, func(p part) bool { return p.from != p.to })
}

// Roles is the role perspective of a process.
type Roles struct {
	actors  []model.Actor
	seniors []string            // the keys of covers, in order
	covers  map[string][]string // the roles that a role may stand in for
	tasks   map[string][]team   // by id
}

// Stage implements [judge.Perspective].
func (r *Roles) Stage() string { return "roles" }

// Spans implements [judge.Stage].
func (r *Roles) Spans(p *model.Process) bool { return len(judge.Touches(r, p)) > 1 }

// Parts implements [judge.Perspective].
func (r *Roles) Parts() int { return 1 }

func (r *Roles) teams(n *model.Node) []team { return r.tasks[n.ID] }

// Mark implements [judge.Player]. A task that can always be staffed and
// changes no role is as good as unannotated.
func (r *Roles) Mark(p *model.Process, annotated, _ []bool) {
	for _, m := range r.machines(p) {
		for v := range m.tasks {
			annotated[v] = true
		}
	}
}

// Join implements [judge.Player].
func (r *Roles) Join(t *judge.Table) error {
	for _, m := range r.machines(t.Process) {
		t.Machines = append(t.Machines, m)
	}
	return nil
}
