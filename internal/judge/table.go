package judge

import (
	"context"
	"errors"
	"slices"

	"github.com/whittle-bpm/whittle/constraint"
	"github.com/whittle-bpm/whittle/internal/engine/connector"
	"github.com/whittle-bpm/whittle/internal/engine/net"
	"github.com/whittle-bpm/whittle/internal/lower"
	"github.com/whittle-bpm/whittle/internal/model"
)

// A Machine is a state machine that can account for itself.
type Machine interface {
	net.Machine
	// Say describes a state so that it follows "with", as in "days = 14".
	Say(state int) string
	// Wants says what an act needs, so that it follows "needs".
	Wants(a net.Act) string
	// Narrator returns a function that says what each act of one run did, or "".
	Narrator() func(before, after int, a net.Act) string
	// Stuck returns the code of a finding in which the machine stops a run.
	Stuck() string
}

// A Wiring ties a move to the user's process.
type Wiring struct {
	Task         int   // the annotated task that it is a step of, or -1
	Takes, Gives []int // the arcs that tokens leave and enter
	First        bool  // the task starts here
	Early        bool  // and has no effect yet
}

// A Table is a process as a token game, with its players.
type Table struct {
	*net.System
	*Case
	Wiring []Wiring // by move

	// Conditions are guards on the form that are not a task's own. Condition k is
	// the act with the number of nodes plus k.
	Conditions []Condition
	// Items names the places that hold items.
	Items map[int]Item
	// Explain, if set, may describe a fault better than the default.
	Explain func(net.Fault) (model.Finding, bool)

	family  *lower.Variants
	b       *constraint.Builder
	steps   []lower.Step // by move, until the moves have their acts
	graph   *lower.Graph // nil for a net
	places  map[int]int  // by the user's arc that leaves a pinned node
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
		t.family, t.b = lower.Single(p), new(constraint.Builder)
	} else {
		t.b = t.family.Builder
	}
	annotated, pinned := make([]bool, len(p.Nodes)), make([]bool, len(p.Nodes))
	for _, player := range players {
		player.Mark(p, annotated, pinned)
	}
	var err error
	if p.IsNet() {
		err = t.setNet()
	} else {
		err = t.setConnectors(ctx, annotated, pinned)
	}
	if err != nil {
		return nil, err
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
	sources := p.Sources()
	if len(sources) != 1 {
		return errors.New("the net does not have exactly one source place")
	}
	t.System = lower.Net(p).System(sources[0])
	in, out := p.ArcsAt()
	for i := range t.Moves {
		v := t.Moves[i].Nodes[0]
		t.Moves[i].When = t.family.Node[v]
		t.Wiring = append(t.Wiring, Wiring{Task: v, Takes: in[v], Gives: out[v], First: true})
		t.steps = append(t.steps, t.family.WholeStep(t.b, v))
	}
	return nil
}

func (t *Table) setConnectors(ctx context.Context, annotated, pinned []bool) error {
	g := t.lowered(annotated)
	o := connector.GameOptions{Annotated: make([]bool, len(g.Nodes)), Pinned: make([]bool, len(g.Nodes)), Safe: t.ControlSound}
	for n := range g.Nodes {
		_, o.Annotated[n] = g.Steps[n]
		o.Pinned[n] = pinned[g.Owner(n)]
	}
	game, err := g.Game(ctx, o)
	if err != nil {
		return err
	}
	t.graph, t.System, t.matched, t.places = g, game.System, game.Matched, map[int]int{}
	for arc, place := range game.Place {
		if arc != connector.None && len(g.Flows([]int{arc})) > 0 {
			t.places[g.Flows([]int{arc})[0]] = place
		}
	}
	for _, w := range game.Wiring {
		step, isStep := g.Steps[w.Task]
		if !isStep {
			step.Task = lower.None
		}
		t.Wiring = append(t.Wiring, Wiring{Task: step.Task, Takes: g.Flows(w.Takes), Gives: g.Flows(w.Gives), First: step.First})
		t.steps = append(t.steps, step)
	}
	for k := range t.Needs {
		t.Needs[k].Nodes = g.Owners(t.Needs[k].Nodes)
	}
	return nil
}

// addActs gives each step of a task that a machine cares about a move for each thing that
// it can mean: that the task runs, is skipped, or only begins.
func (t *Table) addActs() {
	moves, wiring := t.Moves, t.Wiring
	t.Moves, t.Wiring = make([]net.Move, 0, len(moves)), make([]Wiring, 0, len(moves))
	add := func(m net.Move, w Wiring, when constraint.Formula, acts ...net.Act) bool {
		m.When, m.Acts = t.b.And(m.When, when), append(slices.Clip(m.Acts), acts...)
		if m.When != constraint.False {
			t.Moves, t.Wiring = append(t.Moves, m), append(t.Wiring, w)
		}
		return m.When != constraint.False
	}
	var needs []net.Need
	needOf := map[net.Act]int{}
	meet := func(a net.Act, when constraint.Formula) {
		if _, known := needOf[a]; !known {
			needOf[a] = len(needs)
			needs = append(needs, net.Need{When: t.b.And(t.family.Node[a.ID], when), Nodes: []int{a.ID}})
		}
		need := &needs[needOf[a]]
		need.Moves = append(need.Moves, len(t.Moves)-1)
	}
	first := make([]int, len(moves)+1) // by old move: where its new ones begin
	for i, m := range moves {
		w, step, v := wiring[i], t.steps[i], t.steps[i].Task
		run, skip := net.Act{ID: v}, net.Act{ID: v, Skipped: true}
		cares := func(k net.Machine) bool { return k.Use(run) != net.Ignores }
		switch {
		case v == lower.None:
			add(m, w, constraint.True)
		case !slices.ContainsFunc(t.Machines, cares):
			if add(m, w, constraint.True) && step.First {
				meet(run, constraint.True)
			}
		default:
			whole := t.family.WholeStep(t.b, v)
			if add(m, w, step.Runs, run) {
				meet(run, whole.Runs)
			}
			if add(m, w, step.Skips, skip) {
				meet(skip, whole.Skips)
			}
			add(m, w, step.Passes)
			w.Early = true
			add(m, w, step.Begins, skip) // its precondition must hold, as if it were skipped
		}
		first[i+1] = len(t.Moves)
	}
	if t.graph == nil {
		return
	}
	for k, need := range t.Needs {
		t.Needs[k].Moves = nil
		for _, i := range need.Moves {
			for j := first[i]; j < first[i+1]; j++ {
				t.Needs[k].Moves = append(t.Needs[k].Moves, j)
			}
		}
	}
	t.Needs = append(t.Needs, needs...)
}

// PlacesAt returns the places whose tokens count as lying at a node: the place
// itself, or the arcs that leave a pinned node.
func (t *Table) PlacesAt(v int) []int {
	if t.graph == nil {
		return []int{v}
	}
	var places []int
	for i, a := range t.Process.Arcs {
		if place, ok := t.places[i]; ok && a.From == v {
			places = append(places, place)
		}
	}
	return places
}

// Implied returns the pairs of nodes that a token passes between without an arc.
func (t *Table) Implied() [][2]int {
	if t.graph == nil || t.graph.Outline == nil {
		return nil
	}
	return t.graph.Outline.Implied()
}

// NodesOf returns the user's nodes that a move fires.
func (t *Table) NodesOf(move int) []int { return t.drawn(t.Moves[move].Nodes) }

// Last returns the last of the user's nodes that a move fires.
func (t *Table) Last(move int) int {
	nodes := t.NodesOf(move)
	return nodes[len(nodes)-1]
}

func (t *Table) drawn(nodes []int) []int {
	if t.graph == nil {
		return nodes
	}
	return t.graph.Owners(nodes)
}

// StartOf returns the user's node at which a case begins.
func (t *Table) StartOf(start *net.Start) int {
	place := start.Tokens[0].Place
	return append(slices.Concat(t.drawn(t.Places[place].Via), t.Waiting(place)), 0)[0]
}

// Trace returns the user's nodes that a run fires.
func (t *Table) Trace(r net.Run) []int {
	if t.graph == nil {
		return t.System.Trace(r)
	}
	return t.graph.Trace(t.System.Trace(r))
}
