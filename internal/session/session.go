package session

import (
	"context"
	"errors"
	"fmt"
	"math/big"
	"slices"
	"strconv"

	"github.com/whittle-bpm/whittle/constraint"
	"github.com/whittle-bpm/whittle/internal/family"
	"github.com/whittle-bpm/whittle/internal/text"
)

// A Session is a list of decisions that leaves at least one valid variant.
type Session struct {
	*Reference
	decisions []family.Decision
	possible  []bool // by query; never changed, only replaced
}

// Start returns a session without decisions. If the model has no valid variant,
// the error is a [*Conflict].
func (r *Reference) Start(ctx context.Context) (*Session, error) {
	s := &Session{Reference: r}
	ok, err := s.adopt(ctx, nil)
	if err == nil && !ok {
		err = s.refuse(ctx, nil, nil)
	}
	if err != nil {
		return nil, err
	}
	if !r.started {
		r.Fault, r.started = s.findFault(ctx), true
	}
	return s, nil
}

// Fork returns a session with the same decisions that goes its own way.
func (s *Session) Fork() *Session { return new(*s) }

func formulas(decisions []family.Decision) []formula {
	fs := make([]formula, len(decisions))
	for i, d := range decisions {
		fs[i] = d.Formula
	}
	return fs
}

func texts(decisions []family.Decision) []string {
	list := make([]string, len(decisions))
	for i, d := range decisions {
		list[i] = d.Text
	}
	return list
}

// Given returns the formulas of the decisions.
func (s *Session) Given() []formula { return formulas(s.decisions) }

// Decisions returns the decisions so far, as they were given.
func (s *Session) Decisions() []string { return texts(s.decisions) }

// adopt makes some decisions the session's, if they leave a variant.
func (s *Session) adopt(ctx context.Context, decisions []family.Decision) (bool, error) {
	possible, err := s.solver.Possible(ctx, formulas(decisions), s.queries)
	if err != nil || !possible[s.number[constraint.True]] {
		return false, err
	}
	s.decisions, s.possible = slices.Clip(decisions), possible
	return true, nil
}

// Can reports whether some variant left satisfies the formula of a node, an arc, a
// fact or a value, or the negation of one of the first three.
func (s *Session) Can(f formula) bool { return s.possible[s.number[f]] }

// A Step is a decision and what it forced.
type Step struct {
	Decision string              `json:"decision"`
	Removed  []string            `json:"removed"`                    // nodes that it took out of every variant
	Required []string            `json:"required"`                   // nodes that it put into every variant
	Messages []string            `json:"removed_messages,omitempty"` // message flows that it took out of every variant
	Because  []string            `json:"because,omitempty"`          // who waits in vain without them
	Points   map[string][]string `json:"points,omitempty"`           // other points that lost values, with those left
	Facts    map[string]bool     `json:"facts,omitempty"`            // facts that it settled
	Warnings []string            `json:"warnings,omitempty"`         // guidelines now broken, and senders left alone
}

// Decide takes decisions of the form NAME=VALUE, all or none. The error is a
// [*Conflict] if no valid variant would be left.
func (s *Session) Decide(ctx context.Context, decisions ...string) (Step, error) {
	parsed := make([]family.Decision, len(decisions))
	for i, decision := range decisions {
		var err error
		if parsed[i], err = s.Parse(decision); err != nil {
			return Step{}, err
		}
	}
	return s.decide(ctx, parsed)
}

func (s *Session) decide(ctx context.Context, decisions []family.Decision) (Step, error) {
	before, all := s.Fork(), s.decisions
	for _, d := range decisions {
		if !slices.ContainsFunc(all, func(old family.Decision) bool { return old.Value == d.Value && old.Same(d.Subject) }) {
			all = append(all, d)
		}
	}
	ok, err := s.adopt(ctx, all)
	if err != nil {
		return Step{}, err
	}
	// The one to refuse is the first that does not fit.
	for n := len(s.decisions); !ok; n++ {
		if fits, err := s.solver.Satisfiable(ctx, formulas(all[:n+1])); err != nil {
			return Step{}, err
		} else if !fits {
			return Step{}, s.refuse(ctx, all[:n], &all[n])
		}
	}
	step := s.Since(before, decisions...)
	if len(decisions) == 1 {
		step.Decision = decisions[0].Text
	}
	return step, nil
}

// Since returns what is forced now and was not in an earlier session, other than
// what the decisions say themselves.
func (s *Session) Since(before *Session, decisions ...family.Decision) Step {
	step := Step{Removed: []string{}, Required: []string{}}
	decided, answered := map[int]bool{}, map[int]bool{}
	for _, d := range decisions {
		for _, v := range d.Nodes {
			decided[v] = true
		}
		answered[d.Fact] = true
	}
	changed := func(f formula) bool { return before.Can(f) && !s.Can(f) }
	for v, kept := range s.Node {
		switch n := &s.Process.Nodes[v]; {
		case !changed(kept) && !changed(kept.Not()) || decided[v]:
		case changed(kept):
			step.Removed = append(step.Removed, n.ID)
		default:
			step.Required = append(step.Required, n.ID)
		}
	}
	s.addMessages(&step, changed)
	slices.Sort(step.Removed)
	slices.Sort(step.Required)
	for _, point := range s.Points {
		narrowed := slices.ContainsFunc(point.Values, func(v family.Value) bool { return changed(v.Formula) && v.Name != family.Block })
		if narrowed && !decided[point.Nodes[0]] && !s.IsRemoved(point) {
			if step.Points == nil {
				step.Points = map[string][]string{}
			}
			step.Points[point.ID] = s.Values(point)
		}
	}
	for _, d := range decisions {
		step.Warnings = append(step.Warnings, s.hostsLost(d, step.Points)...)
	}
	for i, id := range s.Project.Questionnaire.FactIDs() {
		if fact := s.Facts[i]; !answered[i] && (changed(fact) || changed(fact.Not())) {
			if step.Facts == nil {
				step.Facts = map[string]bool{}
			}
			step.Facts[id] = s.Can(fact)
		}
	}
	for _, advice := range s.Advice {
		if changed(advice.Formula) {
			step.Warnings = append(step.Warnings, against(advice))
		}
	}
	return step
}

// hostsLost warns if to block the path of a boundary event has cost the task that it sits on.
func (s *Session) hostsLost(d family.Decision, narrowed map[string][]string) []string {
	if s.Outline == nil || d.Value != family.Block || d.Nodes == nil || s.fixedBranch(d.Nodes[0]) == "" {
		return nil
	}
	for v, n := range s.Process.Nodes {
		if len(s.Outline.Boundaries[v]) > 0 && slices.Equal(narrowed[n.ID], []string{"hide"}) {
			return []string{"That takes hiding " + s.Process.Say(v) + ". " + s.fixedBranch(d.Nodes[0])}
		}
	}
	return nil
}

func against(advice family.Part) string {
	return fmt.Sprintf("This goes against the guideline %q.", advice.Name)
}

// Values returns the values that a point has left.
func (s *Session) Values(point *family.Point) []string {
	values := make([]string, 0, len(point.Values))
	for _, value := range point.Values {
		if s.Can(value.Formula) {
			values = append(values, value.Name)
		}
	}
	return values
}

// IsRemoved reports whether no variant left has the point.
func (s *Session) IsRemoved(point *family.Point) bool {
	return !slices.ContainsFunc(point.Nodes, func(v int) bool { return s.Can(s.Node[v]) })
}

// IsOpen reports whether the variants left differ at a point.
func (s *Session) IsOpen(point *family.Point) bool {
	return len(s.Values(point)) > 1 || slices.ContainsFunc(point.Branches, func(i int) bool { return s.Can(s.Arc[i]) && s.Can(s.Arc[i].Not()) })
}

// Undo takes back the last decision, and returns it.
func (s *Session) Undo(ctx context.Context) (string, error) {
	if len(s.decisions) == 0 {
		return "", errors.New("there is no decision to take back")
	}
	last := s.decisions[len(s.decisions)-1].Text
	_, err := s.adopt(ctx, s.decisions[:len(s.decisions)-1])
	return last, err
}

// Retract takes back earlier decisions, and returns them. which is a decision, the
// name of what was decided, or a decision's number from 1.
func (s *Session) Retract(ctx context.Context, which string) ([]string, error) {
	matches := []func(d family.Decision) bool{func(d family.Decision) bool { return d.Text == which }}
	if given, err := s.Parse(which); err == nil {
		matches = append(matches, func(d family.Decision) bool { return d.Value == given.Value && d.Same(given.Subject) })
	}
	for _, wantsFact := range [2]bool{false, true} {
		if subject, err := s.Find(which, wantsFact); err == nil {
			matches = append(matches, func(d family.Decision) bool { return d.Same(subject) })
		}
	}
	if n, err := strconv.Atoi(which); err == nil && n > 0 && n <= len(s.decisions) {
		matches = append(matches, func(d family.Decision) bool { return d.Text == s.decisions[n-1].Text })
	}
	for _, match := range matches {
		if gone := slices.DeleteFunc(slices.Clone(s.decisions), func(d family.Decision) bool { return !match(d) }); len(gone) > 0 {
			_, err := s.adopt(ctx, slices.DeleteFunc(slices.Clone(s.decisions), match))
			return texts(gone), err
		}
	}
	return nil, fmt.Errorf("no decision is about %q%s", which, text.Hint(which, s.AllInWords(s.Decisions())))
}

// A State is what holds in all the variants left.
type State struct {
	Status      string              `json:"status"`   // "open", or "complete" when one variant is left
	Variants    *string             `json:"variants"` // in decimal; nil if the engine cannot count
	Engine      string              `json:"engine"`
	Certificate Certificate         `json:"certificate"`
	Fault       string              `json:"reference_fault,omitempty"` // set if the reference itself is no valid variant
	Decisions   []string            `json:"decisions"`
	Removed     []string            `json:"removed"`
	Required    []string            `json:"required"`
	Messages    []string            `json:"removed_messages,omitempty"`
	Points      map[string][]string `json:"points"` // the values left at each point
	Facts       map[string][]bool   `json:"facts"`  // and for each fact
	Warnings    []string            `json:"warnings,omitempty"`
}

// Count returns the number of variants left, or nil if the engine cannot count.
func (s *Session) Count(ctx context.Context) (*big.Int, error) {
	n, err := s.solver.Count(ctx, s.Given())
	if errors.Is(err, constraint.ErrNoDiagram) {
		return nil, nil
	}
	return n, err
}

// Counts returns how many variants each formula leaves, or nil if the engine cannot count.
func (s *Session) Counts(ctx context.Context, fs []formula) ([]*big.Int, error) {
	counts, err := s.solver.CountEach(ctx, s.Given(), fs)
	if errors.Is(err, constraint.ErrNoDiagram) {
		return nil, nil
	}
	return counts, err
}

// State returns what holds now.
func (s *Session) State(ctx context.Context) (State, error) {
	count, err := s.Count(ctx)
	if err != nil {
		return State{}, err
	}
	state := State{Status: "open", Engine: string(s.Engine()), Certificate: s.Certificate, Fault: s.Fault, Decisions: s.Decisions(),
		Removed: []string{}, Required: []string{}, Points: map[string][]string{}, Facts: map[string][]bool{}}
	if count != nil {
		if state.Variants = new(count.String()); *state.Variants == "1" {
			state.Status = "complete"
		}
	}
	for v, kept := range s.Node {
		switch n := &s.Process.Nodes[v]; {
		case !s.Can(kept):
			state.Removed = append(state.Removed, n.ID)
		case !s.Can(kept.Not()):
			state.Required = append(state.Required, n.ID)
		}
	}
	for k, kept := range s.Message {
		if !s.Can(kept) {
			state.Messages = append(state.Messages, s.Process.Messages[k].ID)
		}
	}
	slices.Sort(state.Removed)
	slices.Sort(state.Required)
	for _, point := range s.Points {
		state.Points[point.ID] = slices.Sorted(slices.Values(s.Values(point)))
	}
	for i, id := range s.Project.Questionnaire.FactIDs() {
		if value, settled := s.Fact(i); settled {
			state.Facts[id] = []bool{value}
		} else {
			state.Facts[id] = []bool{false, true}
		}
	}
	for _, advice := range s.Advice {
		if !s.Can(advice.Formula) {
			state.Warnings = append(state.Warnings, against(advice))
		}
	}
	return state, nil
}

// DecidedNodes marks the nodes that a decision is about.
func (s *Session) DecidedNodes() []bool {
	decided := make([]bool, len(s.Node))
	for _, d := range s.decisions {
		for _, v := range d.Nodes {
			decided[v] = true
		}
	}
	return decided
}

// Changes reports whether a decision is possible, and says more than is known already.
func (s *Session) Changes(d family.Decision) bool {
	asked := func(f formula) bool { return int(f) < len(s.number) && (s.number[f] > 0 || f == constraint.True) }
	point := (*family.Point)(nil)
	if d.Nodes != nil {
		point = s.PointAt(d.Nodes[0])
	}
	switch {
	case !asked(d.Formula):
		return point != nil && slices.Contains([]string{family.Keep, family.Block}, d.Value)
	case asked(d.Formula.Not()):
		return s.Can(d.Formula) && s.Can(d.Formula.Not())
	}
	return s.Can(d.Formula) && point != nil && len(s.Values(point)) > 1
}

// Forces reports whether a formula holds in all the variants left.
func (s *Session) Forces(ctx context.Context, f formula) (bool, error) {
	ok, err := s.solver.Satisfiable(ctx, append(s.Given(), f.Not()))
	return !ok, err
}
