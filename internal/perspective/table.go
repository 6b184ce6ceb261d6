package perspective

import (
	"context"
	"errors"
	"slices"

	"github.com/whittle-bpm/whittle/constraint"
	"github.com/whittle-bpm/whittle/internal/connector"
	"github.com/whittle-bpm/whittle/internal/game"
	"github.com/whittle-bpm/whittle/internal/model"
)

// A Machine is a state machine that can account for itself.
type Machine interface {
	game.Machine
	// Say describes a state so that it follows "with", as in "days = 14".
	Say(state int) string
	// Wants says what an act needs, so that it follows "needs".
	Wants(a game.Act) string
	// Narrator returns a function that says what each act of one run did, or "".
	Narrator() func(before, after int, a game.Act) string
	// Stuck returns the code of a finding in which the machine stops a run.
	Stuck() string
}

// A Table is a process as a token game, with its players.
type Table struct {
	*game.System
	*Case
	Wiring []connector.Wiring // by move

	// Conditions are guards on the form that are not a task's own. Condition k is
	// the act with the number of nodes plus k.
	Conditions []Condition
	// Items names the places that hold items.
	Items map[int]Item
	// Explain, if set, may describe a fault better than the default.
	Explain func(game.Fault) (model.Finding, bool)

	family  *Family
	b       *constraint.Builder
	graph   *connector.Game // nil for a net
	matched constraint.Formula
}

// A Condition is a guard on an arc.
type Condition interface{ String() string }

// An Item is a kind of thing at a node.
type Item struct {
	Name string
	Node int
}

// Play sets up the token game.
func (c *Case) Play(ctx context.Context, players ...Player) (*Table, error) {
	p := c.Process
	t := &Table{Case: c, family: c.Family, matched: constraint.True, Items: map[int]Item{}}
	if t.family == nil {
		t.family, t.b = single(p), new(constraint.Builder)
	} else {
		t.b = t.family.Builder
	}
	annotated, pinned := make([]bool, len(p.Nodes)), make([]bool, len(p.Nodes))
	for _, player := range players {
		player.Mark(p, annotated, pinned)
	}
	if p.Notation == model.Net {
		if err := t.setNet(); err != nil {
			return nil, err
		}
	} else {
		g, err := c.connectors(t.family).Game(ctx, annotated, pinned)
		if err != nil {
			return nil, err
		}
		t.graph, t.System, t.Wiring, t.matched = g, g.System, g.Wiring, g.Matched
		t.Exhaustive = !c.ControlSound
	}
	for _, player := range players {
		if err := player.Join(t); err != nil {
			return nil, err
		}
	}
	t.addActs()
	return t, nil
}

func (t *Table) setNet() error {
	p := t.Process
	isPlace, arcs := make([]bool, len(p.Nodes)), make([]game.Arc, len(p.Arcs))
	for v := range p.Nodes {
		isPlace[v] = p.Nodes[v].Kind == model.Place
	}
	for i, a := range p.Arcs {
		arcs[i] = game.Arc{From: a.From, To: a.To, Weight: max(1, a.Weight), Inhibitor: a.Inhibitor}
	}
	sources := p.Net().Sources()
	if len(sources) != 1 {
		return errors.New("the net does not have exactly one source place")
	}
	t.System = game.NewNet(isPlace, arcs, sources[0])
	in, out := p.ArcsAt()
	for i := range t.Moves {
		v := t.Moves[i].Nodes[0]
		t.Moves[i].When, t.Wiring = t.family.Node[v], append(t.Wiring, connector.Wiring{Task: v, Takes: in[v], Gives: out[v]})
	}
	return nil
}

// addActs gives each task that a machine cares about a move in which it runs, and
// one in which it is skipped.
func (t *Table) addActs() {
	var moves []game.Move
	var wiring []connector.Wiring
	needs := map[game.Act]*game.Need{}
	var order []game.Act
	first := make([]int, len(t.Moves)+1) // by old move: where its new ones begin
	for i, m := range t.Moves {
		v := t.Wiring[i].Task
		first[i] = len(moves)
		if v < 0 {
			moves, wiring = append(moves, m), append(wiring, t.Wiring[i])
			continue
		}
		ways := map[game.Act]constraint.Formula{{ID: v}: constraint.True}
		cares := slices.ContainsFunc(t.Machines, func(k game.Machine) bool { return k.Use(game.Act{ID: v}) != game.Ignores })
		if cares && t.Wiring[i].Aborted { // it began, so its precondition held, but it has no effect
			m.Acts = append(slices.Clip(m.Acts), game.Act{ID: v, Skipped: true})
			moves, wiring = append(moves, m), append(wiring, t.Wiring[i])
			continue
		}
		if cares {
			ways[game.Act{ID: v}] = t.family.Hidden[v].Not()
			ways[game.Act{ID: v, Skipped: true}] = t.b.Or(t.family.Hidden[v], t.family.Optional[v])
		}
		for _, a := range [2]game.Act{{ID: v}, {ID: v, Skipped: true}} {
			way := m
			if way.When = t.b.And(m.When, ways[a]); way.When == constraint.False {
				continue
			}
			if cares {
				way.Acts = append(slices.Clip(m.Acts), a)
			}
			if needs[a] == nil {
				needs[a], order = &game.Need{When: t.b.And(t.family.Node[v], ways[a]), Nodes: []int{v}}, append(order, a)
			}
			needs[a].Moves, moves, wiring = append(needs[a].Moves, len(moves)), append(moves, way), append(wiring, t.Wiring[i])
		}
	}
	if t.graph != nil {
		first[len(t.Moves)] = len(moves)
		for k, need := range t.Needs {
			t.Needs[k].Moves = nil
			for _, i := range need.Moves {
				for j := first[i]; j < first[i+1]; j++ {
					t.Needs[k].Moves = append(t.Needs[k].Moves, j)
				}
			}
		}
		for _, a := range order {
			t.Needs = append(t.Needs, *needs[a])
		}
	}
	t.Moves, t.Wiring = moves, wiring
}

// PlacesAt returns the places whose tokens count as lying at a node: the place
// itself, or the arcs that leave a pinned node.
func (t *Table) PlacesAt(v int) []int {
	if t.graph == nil {
		return []int{v}
	}
	var places []int
	for i, a := range t.Process.Arcs {
		if place, ok := t.graph.Place[i]; ok && a.From == v {
			places = append(places, place)
		}
	}
	return places
}

// Guard returns the variants in which completion stays reachable and no task is dead.
func (t *Table) Guard(ctx context.Context) (constraint.Formula, error) {
	f, err := t.System.Guard(ctx, t.b, t.MaxStates)
	return t.b.And(f, t.matched), err
}
