// Package reduction verifies a process by reduction, and tells each step.
//
// It uses the same rules as every check. A check leaves guarded tasks alone; here
// their guards are combined too, where that keeps the verdict.
package reduction

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/whittle-bpm/whittle/internal/engine"
	"github.com/whittle-bpm/whittle/internal/engine/net"
	"github.com/whittle-bpm/whittle/internal/export"
	"github.com/whittle-bpm/whittle/internal/judge"
	"github.com/whittle-bpm/whittle/internal/judge/data"
	"github.com/whittle-bpm/whittle/internal/model"
	"github.com/whittle-bpm/whittle/internal/project"
	"github.com/whittle-bpm/whittle/internal/text"
)

// rules names R1 to R14, and the rule of the data paper that each corresponds to.
var rules = [...]struct{ name, data string }{
	1:  {name: "serial transitions", data: "D2"},
	2:  {name: "serial places", data: "D1"},
	3:  {name: "parallel transitions", data: "D3"},
	4:  {name: "parallel places", data: "D4"},
	5:  {name: "overlapped transitions"},
	6:  {name: "overlapped places"},
	7:  {name: "OR-split"},
	8:  {name: "OR-join"},
	9:  {name: "AND-split"},
	10: {name: "AND-join"},
	11: {name: "self-loop transition"},
	12: {name: "self-loop place"},
	13: {name: "inhibitor arc"},
	14: {name: "loop circuit"},
}

// A Transition is a transition after a step.
type Transition struct {
	Name  string `json:"name"`
	Pre   string `json:"pre,omitempty"` // the pair of domain expressions; E stands for any
	Post  string `json:"post,omitempty"`
	Takes string `json:"takes,omitempty"`
	Gives string `json:"gives,omitempty"`
}

// Expression returns the combined expression of a transition, or "" if it has none.
func (t Transition) Expression() string {
	var parts []string
	if t.Pre != "" {
		parts = append(parts, "("+t.Pre+", "+t.Post+")")
	}
	if t.Takes != "" {
		parts = append(parts, "takes "+t.Takes)
	}
	if t.Gives != "" {
		parts = append(parts, "gives "+t.Gives)
	}
	return strings.Join(parts, ", ")
}

// A Step is one application of a rule.
type Step struct {
	Rule     string       `json:"rule"`
	DataRule string       `json:"data_rule,omitempty"`
	Name     string       `json:"name"`
	Nodes    []string     `json:"nodes"` // what it took out
	Result   []Transition `json:"result"`
}

// A Report is a verification by reduction.
type Report struct {
	Process     string           `json:"process"`
	Steps       []Step           `json:"steps"`
	Stopped     []string         `json:"stopped"` // where a side condition on the guards failed
	Places      int              `json:"places_left"`
	Transitions int              `json:"transitions_left"`
	Method      string           `json:"method"` // "reduction", or "state search" for what did not reduce
	Verdicts    map[string]*bool `json:"verdicts"`
	Findings    []model.Finding  `json:"findings"`

	Decides string         `json:"decides,omitempty"` // the verdict that the steps are about
	Sound   *bool          `json:"holds,omitempty"`   // that verdict, from the steps and a search of what is left
	Left    *model.Process `json:"-"`
}

// Run reduces a project's process. If picture is set, it sees the net before the
// first step and after each.
func Run(ctx context.Context, p *project.Project, maxStates int, picture func(*model.Process) error) (*Report, error) {
	r := &Report{Process: p.Process.Title(), Steps: []Step{}, Stopped: []string{}, Method: "state search"}
	c := &judge.Case{Process: p.Process, EachStart: p.EachStart, MaxStates: maxStates}
	// Reduction shows why a verdict holds. The runs that show a fault are those of the original.
	with := slices.DeleteFunc(p.Perspectives(), func(each judge.Perspective) bool {
		return each.Stage() != "data" && each.Stage() != "flows"
	})
	dataAndFlows := len(with) == 2
	leavesSomeOut := len(with) < len(p.Perspectives())
	stages := judge.Of(with)
	if leavesSomeOut {
		stages = stages[:len(with)] // the joint verdict would be about other perspectives too
	}
	checked := judgeAll(ctx, c, stages)
	r.Verdicts = checked.Verdicts
	r.Findings = append([]model.Finding{}, p.Process.Notes...)
	r.Findings = append(r.Findings, checked.Findings...)
	if !*r.Verdicts["well_formed"] {
		return r, nil
	}
	var players []judge.Player
	r.Decides = "sound"
	switch {
	case !p.Process.IsNet():
		induced, err := exactNet(ctx, p)
		if err != nil {
			return r.stop(err), nil
		}
		c = &judge.Case{Process: induced, MaxStates: maxStates}
	case dataAndFlows:
		players = judge.Together(with)
		r.Decides = "jointly_sound"
		if len(stages) == len(with) { // none of them is the joint one
			r.Decides = "data_and_flows_sound"
		}
	case p.Flows != nil:
		players = p.Flows.Players()
		r.Decides = "flows_consistent"
	case p.Data != nil:
		players = []judge.Player{p.Data}
		r.Decides = "data_sound"
	}
	table, err := c.Play(ctx, players...)
	if engine.IsLimit(err) {
		return r.stop(err), nil
	}
	if err != nil {
		return nil, err
	}
	x := &reducer{Report: r, Table: table, picture: picture}
	r.Sound = x.run(ctx)
	// With flows, it may be a subprocess that is undecided.
	if r.Verdicts[r.Decides] == nil && (p.Flows == nil || dataAndFlows) {
		r.Verdicts[r.Decides] = r.Sound
	}
	return r, x.err
}

// exactNet returns the net that an EPC or BPMN process induces, unless that only approximates it.
func exactNet(ctx context.Context, p *project.Project) (*model.Process, error) {
	induced, notes, err := export.InducedNet(ctx, p.Process, p.EachStart)
	if err == nil && notes != nil {
		err = errors.New(strings.Join(notes, " "))
	}
	return induced, err
}

// stop notes why no reduction can begin.
func (r *Report) stop(why error) *Report {
	r.Decides = ""
	r.Stopped = append(r.Stopped, why.Error())
	return r
}

// judgeAll returns, for each verdict, the worst that a pool or the pools together get.
func judgeAll(ctx context.Context, c *judge.Case, stages []judge.Stage) judge.Result {
	all := judge.Result{Verdicts: map[string]*bool{}}
	for _, h := range c.Hearings(c.Process, stages) {
		all.Add(h.Check(ctx).Result)
	}
	return all
}

// A reducer runs the reduction, and writes each step into a report.
type reducer struct {
	*Report
	Table   *judge.Table
	algebra *data.Algebra
	picture func(*model.Process) error
	err     error
}

// run returns the verdict that reduction, and a search of the rest, arrive at.
func (x *reducer) run(ctx context.Context) *bool {
	t := x.Table
	x.algebra = data.NewAlgebra(t)
	stopped := map[*net.Path]string{} // by the path before; a later success clears it
	allowed := func(first *net.Path, why string) bool {
		stopped[first] = why
		return why == "" && ctx.Err() == nil
	}
	x.draw(func() []net.Move { return t.Moves })
	reduced := t.Reduce(net.Rules{
		Advance: func(first *net.Path, next []*net.Path) bool {
			return allowed(first, x.algebra.Advance(first, next))
		},
		Repeat: func(loop *net.Path, exits []*net.Path) bool {
			return allowed(loop, x.algebra.Repeat(loop, exits))
		},
		Record: x.record,
	})
	for _, m := range reduced.Moves {
		if why := stopped[m.Path]; why != "" {
			x.Stopped = append(x.Stopped, "after "+x.name(m.Path)+": "+why)
		}
	}
	x.Left = x.net(reduced.Moves)
	x.Transitions = len(reduced.Moves)
	x.Places = len(x.Left.Nodes) - x.Transitions
	if x.Transitions == 1 {
		x.Method = "reduction"
	}
	residue, ran := x.algebra.Residue(reduced)
	if residue == nil {
		return nil
	}
	sound, err := residue.Sound(ctx, t.MaxStates)
	if err != nil {
		return nil
	}
	return new(sound && ran())
}

func (x *reducer) draw(moves func() []net.Move) {
	if x.picture != nil && x.err == nil {
		x.err = x.picture(x.net(moves()))
	}
}

func (x *reducer) record(r net.Reduction) {
	step := Step{Rule: "R" + strconv.Itoa(r.Rule), Name: rules[r.Rule].name, Nodes: []string{}}
	if len(x.Table.Machines) > 0 {
		step.DataRule = rules[r.Rule].data
	}
	for _, place := range r.Places {
		if _, item := x.Table.Items[place]; !item {
			step.Nodes = append(step.Nodes, x.Table.Process.Nodes[place].ID)
		}
	}
	if r.Loop != nil {
		step.Nodes = append(step.Nodes, x.name(r.Loop))
	}
	for _, m := range r.Moves {
		step.Result = append(step.Result, x.transition(m))
	}
	x.Steps = append(x.Steps, step)
	x.draw(r.Net)
}

func (x *reducer) transition(m net.Move) Transition {
	items := func(list []net.Tokens) string {
		var words []string
		for _, t := range list {
			if item, ok := x.Table.Items[t.Place]; ok {
				words = append(words, fmt.Sprintf("%d %s", t.Count, item.Name))
			}
		}
		return strings.Join(words, " + ")
	}
	t := Transition{Name: x.name(m.Path), Takes: items(m.In), Gives: items(m.Out)}
	if len(m.Acts) > 0 {
		t.Pre, t.Post = x.algebra.Describe(m.Path)
	}
	return t
}

// name writes a path: a.b for a sequence, (a|b) for a choice, a* for a loop. A long
// one is given by its first and last transition.
func (x *reducer) name(p *net.Path) string {
	const most = 5 // transitions in a name that can still be read
	id := func(move int) string { return x.Table.Process.Nodes[x.Table.Moves[move].Nodes[0]].ID }
	if p.Size > most {
		return "[" + id(p.Move) + ".." + id(p.Last) + "]"
	}
	switch p.Kind {
	case net.Single:
		return id(p.Move)
	case net.Then:
		return x.name(p.First) + "." + x.name(p.Second)
	case net.Either:
		return "(" + x.name(p.First) + "|" + x.name(p.Second) + ")"
	}
	return "(" + x.name(p.First) + ")*." + x.name(p.Second)
}

// net returns moves as a net, with their expressions as labels.
func (x *reducer) net(moves []net.Move) *model.Process {
	original := x.Table.Process
	drawn := &model.Process{Name: original.Title(), Notation: model.Net}
	index := map[int]int{}
	place := func(p int) int {
		if _, ok := index[p]; !ok {
			n := &original.Nodes[p]
			index[p] = len(drawn.Nodes)
			drawn.Nodes = append(drawn.Nodes, model.Node{ID: n.ID, Label: n.Label, Kind: model.Place})
		}
		return index[p]
	}
	for i, m := range moves {
		m.Path = cmp.Or(m.Path, &net.Path{Move: i})
		t := x.transition(m)
		v := len(drawn.Nodes)
		drawn.Nodes = append(drawn.Nodes, model.Node{
			ID:    fmt.Sprintf("%s#%d", t.Name, i+1),
			Label: text.Label(t.Name + " " + t.Expression()),
			Kind:  model.Task,
		})
		arcs := func(list []net.Tokens, arc func(place int) model.Arc) {
			for _, tokens := range list {
				if _, item := x.Table.Items[tokens.Place]; !item {
					a := arc(place(tokens.Place))
					a.Weight = tokens.Count
					drawn.Arcs = append(drawn.Arcs, a)
				}
			}
		}
		arcs(m.In, func(p int) model.Arc { return model.Arc{From: p, To: v} })
		arcs(m.Out, func(p int) model.Arc { return model.Arc{From: v, To: p} })
		for _, inhibitor := range m.Inhibitors {
			arcs(inhibitor.Holds, func(p int) model.Arc { return model.Arc{From: p, To: v, Inhibitor: true} })
		}
	}
	return drawn
}
