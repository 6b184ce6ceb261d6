// Package perspective is what roles, data, lifecycles and flows have in common.
//
// A perspective annotates tasks by id, so it fits the reference model, any of its
// pools and any variant. It joins the token game with small state machines or
// further places; the same game then gives a verdict on one process, or a
// constraint on all variants.
package perspective

import (
	"context"
	"slices"

	"github.com/whittle-bpm/whittle/constraint"
	"github.com/whittle-bpm/whittle/internal/connector"
	"github.com/whittle-bpm/whittle/internal/format/yamlfile"
	"github.com/whittle-bpm/whittle/internal/game"
	"github.com/whittle-bpm/whittle/internal/graph"
	"github.com/whittle-bpm/whittle/internal/model"
)

// A Player takes part in the token game.
type Player interface {
	// Mark notes the tasks that it annotates, and other nodes that must not be reduced away.
	Mark(p *model.Process, annotated, pinned []bool)
	// Join adds its machines and places to a game.
	Join(t *Table) error
}

// A Perspective is a stage of checking beyond control flow.
type Perspective interface {
	Player
	// Stage returns its name, as in --guard and in the project file.
	Stage() string
	// Parts returns how many parts it has that could clash with each other.
	Parts() int
	Check(ctx context.Context, c *Case) Result
	// Guard returns what a variant must satisfy.
	Guard(ctx context.Context, c *Case) (constraint.Formula, error)
	// Trim returns its section of a project file for a variant.
	Trim(ctx context.Context, c *Case, w *Writing) (*yamlfile.Map, error)
}

// Writing is what perspectives and the writer of a variant tell each other.
type Writing struct {
	Partial bool                     // the model stays configurable, so nothing is unusable yet
	Refer   func(path string) string // how the new project file refers to another file
	Keep    map[string]bool          // nodes that must stay for their annotations
	Gates   map[string]string        // optional tasks that need a step before their bypass
	Exits   map[string]string        // and those that need one after it
	Trimmed []string                 // what was left out, in words
}

// A Result is what a stage found. A nil verdict is undecided.
type Result struct {
	Verdicts map[string]*bool
	Findings []model.Finding
}

// Undecided returns the result of a stage that met a limit.
func Undecided(c *Case, err error, verdicts ...string) Result {
	r := Result{Verdicts: map[string]*bool{}, Findings: []model.Finding{c.Process.About(nil, model.Warning, "undecided", "%s", Limit(err))}}
	for _, name := range verdicts {
		r.Verdicts[name] = nil
	}
	return r
}

// A Family gives, by node or arc, the variants in which something holds.
type Family struct {
	Builder          *constraint.Builder
	Node, Arc        []constraint.Formula // it is kept
	Hidden, Optional []constraint.Formula
	AsXOR, AsAND     []constraint.Formula
	ArcPosition      []int
}

// A Case is a process to be judged: one variant, or with a family all of them.
type Case struct {
	Process   *model.Process
	Family    *Family
	EachStart bool
	MaxStates int
	// ControlSound says that the control flow is sound, or will be demanded to be.
	ControlSound bool
}

// single returns a family whose one variant is the process as it stands.
func single(p *model.Process) *Family {
	all := func(n int, f constraint.Formula) []constraint.Formula {
		return slices.Repeat([]constraint.Formula{f}, n)
	}
	n := len(p.Nodes)
	f := &Family{Node: all(n, constraint.True), Arc: all(len(p.Arcs), constraint.True), ArcPosition: make([]int, len(p.Arcs)),
		Hidden: all(n, constraint.False), Optional: all(n, constraint.False), AsXOR: all(n, constraint.False), AsAND: all(n, constraint.False)}
	for v := range p.Nodes {
		switch p.Nodes[v].Mode {
		case model.Hide:
			f.Hidden[v] = constraint.True
		case model.Optional:
			f.Optional[v] = constraint.True
		}
	}
	return f
}

// Pools returns a case for each pool.
func (c *Case) Pools() []*Case {
	pools := c.Process.Pools()
	if len(pools) == 1 {
		return []*Case{c}
	}
	var cases []*Case
	for _, pool := range pools {
		part := *c
		var nodes, arcs []int
		part.Process, nodes, arcs = c.Process.Subset(func(v int) bool { return c.Process.Nodes[v].Info().Pool == pool }, model.All)
		if f := c.Family; f != nil {
			part.Family = &Family{f.Builder, graph.Pick(f.Node, nodes), graph.Pick(f.Arc, arcs), graph.Pick(f.Hidden, nodes), graph.Pick(f.Optional, nodes),
				graph.Pick(f.AsXOR, nodes), graph.Pick(f.AsAND, nodes), graph.Pick(f.ArcPosition, arcs)}
		}
		cases = append(cases, &part)
	}
	return cases
}

func (c *Case) connectors(f *Family) *connector.Graph {
	g := &connector.Graph{AnyStarts: !c.EachStart, Family: f.Builder}
	for v := range c.Process.Nodes {
		n := &c.Process.Nodes[v]
		info := n.Info()
		g.Nodes = append(g.Nodes, connector.Node{Kind: connector.Kind(n.Kind), Start: !info.Stranded, Scope: info.Scope, Cancels: info.Cancels,
			AsXOR: f.AsXOR[v], AsAND: f.AsAND[v]})
	}
	for i, a := range c.Process.Arcs {
		g.Arcs = append(g.Arcs, connector.Arc{From: a.From, To: a.To, When: f.Arc[i], Position: f.ArcPosition[i], Aborts: c.Process.Aborts(a)})
		g.Nodes[a.From].Chance = g.Nodes[a.From].Chance || a.Interrupts != ""
	}
	return g
}

// GuardControl returns the variants whose control flow is sound.
func (c *Case) GuardControl(ctx context.Context) (constraint.Formula, error) {
	if c.Process.Notation != model.Net {
		return c.connectors(c.Family).Guard(ctx)
	}
	return c.GuardWith(ctx)
}

// GuardWith returns the variants in which, with all the players, completion stays
// reachable and no task is dead.
func (c *Case) GuardWith(ctx context.Context, players ...Player) (constraint.Formula, error) {
	t, err := c.Play(ctx, players...)
	if err != nil {
		return constraint.False, err
	}
	return t.Guard(ctx)
}

// JudgeWith decides whether, with all the players, completion stays reachable and no
// task is dead.
func (c *Case) JudgeWith(ctx context.Context, verdict string, players ...Player) Result {
	t, err := c.Play(ctx, players...)
	if err != nil {
		return Undecided(c, err, verdict)
	}
	out, err := t.Judge(ctx, game.Options{MaxStates: c.MaxStates})
	if err != nil {
		return Undecided(c, err, verdict)
	}
	return Result{map[string]*bool{verdict: &out.Sound}, t.Findings(out)}
}

// Together returns the players of a joint check, or nil if there are fewer than
// two parts to clash. Flows come first, since data takes over their conditions.
func Together(perspectives []Perspective) []Player {
	var players []Player
	parts := 0
	for _, each := range slices.Backward(perspectives) {
		players, parts = append(players, each), parts+each.Parts()
	}
	if parts < 2 {
		return nil
	}
	return players
}
