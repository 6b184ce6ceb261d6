package terminal

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/whittle-bpm/whittle/constraint"
	"github.com/whittle-bpm/whittle/internal/export"
	"github.com/whittle-bpm/whittle/internal/family"
	"github.com/whittle-bpm/whittle/internal/model"
	"github.com/whittle-bpm/whittle/internal/session"
	"github.com/whittle-bpm/whittle/internal/text"
)

// mostListed is how many nodes a line names.
const mostListed = 25

func abridged(words []string) string {
	if len(words) > mostListed {
		return fmt.Sprintf("%s and %d more", strings.Join(words[:mostListed], ", "), len(words)-mostListed)
	}
	return strings.Join(words, ", ")
}

// Nodes lists the tasks among some nodes, and the events that throw or catch something,
// in the model's order. If there are none it lists the rest, unless it is to list steps only.
func Nodes(r *session.Reference, ids []string, stepsOnly bool) string {
	var tasks, others []int
	for _, id := range ids {
		v := r.Names.Exact(id)[0]
		n := &r.Process.Nodes[v]
		if n.Kind == model.Task || n.Info().Triggers != nil {
			tasks = append(tasks, v)
		} else {
			others = append(others, v)
		}
	}
	if tasks == nil && !stepsOnly {
		tasks = others
	}
	var words []string
	for _, v := range slices.Sorted(slices.Values(tasks)) {
		words = append(words, r.Process.Call(v))
	}
	return abridged(slices.Compact(words))
}

// subject returns the label of what a decision is about, or "".
func subject(r *session.Reference, decision string) string {
	d, err := r.Parse(decision)
	switch {
	case err != nil || d.Arcs != nil:
		return ""
	case d.Fact >= 0:
		return r.Project.Questionnaire.Facts[d.Fact].Label
	}
	n := &r.Process.Nodes[d.Nodes[0]]
	if !strings.HasPrefix(text.Key(decision), text.Key(n.Label)) {
		return n.Label
	}
	return ""
}

// Step writes a decision and what it forced.
func (p *Printer) Step(r *session.Reference, step session.Step) {
	if step.Decision != "" {
		decision := r.InWords(step.Decision)
		p.Lead(Bold, decision, "  %s", subject(r, decision))
	}
	if len(step.Removed) > 0 {
		p.Lead(Plain, "  removes   ", "%s", Nodes(r, step.Removed, false))
	}
	p.Messages(r, step)
	if len(step.Required) > 0 {
		p.Lead(Plain, "  requires  ", "%s", Nodes(r, step.Required, false))
	}
	listed := 0
	for _, point := range r.Points {
		if values, ok := step.Points[point.ID]; ok {
			listed++
			if listed <= mostListed {
				p.Lead(Plain, "  leaves    ", "%s: %s", r.CallPoint(point), abridged(calledValues(r, point, values)))
			}
		}
	}
	if listed > mostListed {
		p.Lead(Plain, "  leaves    ", "fewer values at %d more points", listed-mostListed)
	}
	var facts []string
	for _, id := range r.Project.Questionnaire.FactIDs() {
		if value, ok := step.Facts[id]; ok {
			facts = append(facts, fmt.Sprintf("%s=%t", id, value))
		}
	}
	if facts != nil {
		p.Lead(Plain, "  settles   ", "%s", abridged(facts))
	}
	for _, warning := range step.Warnings {
		p.Lead(Wary, "  warning   ", "%s", warning)
	}
}

func calledValues(r *session.Reference, point *family.Point, values []string) []string {
	words := slices.Clone(values)
	for k := range min(len(words), mostListed) {
		words[k] = r.CallValue(point.Nodes[0], words[k])
	}
	return words
}

// Messages writes the message flows that a step removes, and who is left waiting.
func (p *Printer) Messages(r *session.Reference, step session.Step) {
	for _, m := range r.Process.Messages {
		if slices.Contains(step.Messages, m.ID) {
			p.Lead(Plain, "  removes   ", "the message %s", r.Process.SayMessage(m))
		}
	}
	for _, sentence := range step.Because {
		p.Lead(Plain, "  note      ", "%s", sentence)
	}
}

// Fixes says what to take back, as alternatives.
func Fixes(r *session.Reference, fixes [][]string) string {
	var ways []string
	for _, fix := range fixes {
		way := r.SayDecisions(fix)
		if len(fix) > 1 && len(fixes) > 1 {
			way = "(" + way + ")"
		}
		ways = append(ways, way)
	}
	return text.List(ways, "or")
}

func (p *Printer) reasons(c *session.Conflict) {
	for _, sentence := range c.Because {
		p.Line("  %s", sentence)
	}
}

// Conflict writes a refusal, and what to do about it.
func (p *Printer) Conflict(c *session.Conflict) {
	if c.Decision == "" {
		p.Lead(Bad, "0 variants", ": the model has no valid variant.")
	} else {
		p.Lead(Bad, session.ReferenceOf(c).InWords(c.Decision)+"  refused", "")
	}
	p.reasons(c)
	if len(c.Fixes) > 0 {
		p.Line("  To have it, take back %s.", Fixes(session.ReferenceOf(c), c.Fixes))
	} else if c.Decision != "" {
		p.Line("  No variant has it, whatever else is decided.")
	}
}

// callSubject returns the user's words for the node, fact or decision that is explained.
func callSubject(r *session.Reference, name string) string {
	s, err := r.Find(name, false)
	switch {
	case err != nil:
		return r.InWords(name)
	case s.Fact >= 0:
		return "'" + r.Project.Questionnaire.Facts[s.Fact].Name() + "'"
	}
	return r.Call(s)
}

// Explanation writes why something holds.
func (p *Printer) Explanation(r *session.Reference, e *session.Explanation) {
	name := callSubject(r, e.Subject)
	switch {
	case e.Status == "open":
		p.Lead(Bold, name, " is open: some of the variants left have it, and some do not.")
	case e.Status == "possible":
		p.Lead(Bold, name, " is possible, and not forced.")
	case len(e.Decisions) == 0:
		p.Lead(Bold, name, " is %s, whatever is decided.", e.Status)
	default:
		p.Lead(Bold, name, " is %s because of %s.", e.Status, r.SayDecisions(e.Decisions))
	}
	p.reasons(&e.Conflict)
	if len(e.Fixes) > 0 {
		p.Line("  To change that, take back %s.", Fixes(r, e.Fixes))
	}
}

// Left writes what is left to decide: the open questions, or else the variants and open points.
func (p *Printer) Left(ctx context.Context, s *session.Session) error {
	points := "every point is decided"
	if open := len(s.OpenPoints()); open > 0 {
		points = fmt.Sprintf("%d of %s open", open, text.Count(len(s.Points), "point"))
	}
	if open := s.OpenQuestions(); open > 0 {
		questions := text.Count(len(s.Project.Questionnaire.Questions), "question")
		p.Lead(Bold, fmt.Sprintf("%d of %s", open, questions), " open.")
		return nil
	}
	count, err := s.Count(ctx)
	switch {
	case err != nil:
		return err
	case count == nil:
		p.Lead(Bold, "Several variants", " left, not counted; %s.", points)
	default:
		p.Lead(Bold, Variants(count), " left; %s.", points)
	}
	return nil
}

// Certificate writes in one line whether the variants are sound.
func (p *Printer) Certificate(c session.Certificate) {
	style := Bad
	if c.Sound == nil {
		style = Wary
	} else if *c.Sound {
		style = Good
	}
	p.Lead(style, c.Summary, "")
	if p.Methods {
		p.Method(c)
	}
}

// Method writes how a certificate was come by.
func (p *Printer) Method(c session.Certificate) {
	p.Line("  Method: %s. %s", c.Method, c.Detail)
	p.Line("  Guarded: %s.", strings.Join(c.Guarded, ", "))
}

// Status writes all that holds in a session.
func (p *Printer) Status(ctx context.Context, s *session.Session) error {
	state, err := s.State(ctx)
	if err != nil {
		return err
	}
	for i, decision := range state.Decisions {
		decision = s.InWords(decision)
		p.Line("%3d. %s  %s", i+1, decision, subject(s.Reference, decision))
	}
	if len(state.Removed) > 0 {
		p.Lead(Plain, "Removed:   ", "%s", Nodes(s.Reference, state.Removed, false))
	}
	if len(state.Required) > 0 {
		p.Lead(Plain, "Required:  ", "%s", Nodes(s.Reference, state.Required, false))
	}
	for _, warning := range state.Warnings {
		p.Lead(Wary, "Warning:   ", "%s", warning)
	}
	if err := p.Left(ctx, s); err != nil {
		return err
	}
	p.Certificate(state.Certificate)
	return nil
}

const (
	maxValues    = 24 // of one point that are listed
	maxNameWidth = 40 // of the column of names; a longer name sticks out
)

// An openLine is a fact or a point that is left to decide.
type openLine struct {
	name   string
	values []family.Value
	more   int // values that are not listed
}

func openLines(s *session.Session) []openLine {
	var lines []openLine
	for _, i := range s.OpenFacts(s.AllFacts()) {
		fact := &s.Project.Questionnaire.Facts[i]
		values := []family.Value{{Name: "true", Formula: s.Facts[i]}, {Name: "false", Formula: s.Facts[i].Not()}}
		lines = append(lines, openLine{name: Named(fact.Label, fact.ID), values: values})
	}
	for _, point := range s.OpenPoints() {
		values := slices.DeleteFunc(slices.Clone(point.Values), func(v family.Value) bool { return !s.Can(v.Formula) })
		shown := min(len(values), maxValues)
		for k := range shown {
			values[k].Name = s.CallValue(point.Nodes[0], values[k].Name)
		}
		lines = append(lines, openLine{s.CallPoint(point), values[:shown], len(values) - shown})
	}
	return lines
}

// Open writes what is left to decide, with the number of variants that each value
// leaves. It stops after most lines, if that is not 0.
func (p *Printer) Open(ctx context.Context, s *session.Session, most int) error {
	lines := openLines(s)
	more := 0
	if most > 0 && len(lines) > most {
		more = len(lines) - most
		lines = lines[:most]
	}
	var formulas []constraint.Formula
	width := 0
	for _, l := range lines {
		for _, value := range l.values {
			formulas = append(formulas, value.Formula)
		}
		width = min(max(width, len([]rune(l.name))), maxNameWidth)
	}
	counts, err := s.Counts(ctx, formulas)
	if err != nil {
		return err
	}
	for _, l := range lines {
		var words []string
		for _, value := range l.values {
			word := value.Name
			if counts != nil {
				word += " (" + Number(counts[0]) + ")"
				counts = counts[1:]
			}
			words = append(words, word)
		}
		if l.more > 0 {
			words = append(words, fmt.Sprintf("and %d more", l.more))
		}
		p.Lead(Plain, fmt.Sprintf("  %-*s  ", width, l.name), "%s", strings.Join(words, "  "))
	}
	if more > 0 {
		p.Line("  and %d more; --json lists them all.", more)
	}
	return nil
}

// Written says what was written.
func (p *Printer) Written(s *session.Session, w *export.Written) {
	if len(w.Settled) > 0 {
		var unusual []string
		for _, point := range s.Points {
			v, value := point.Nodes[0], w.Settled[point.ID]
			if value != "" && value != "allow" && value != s.Process.Nodes[v].Kind.String() {
				unusual = append(unusual, s.CallPoint(point)+"="+s.CallValue(v, value))
			}
		}
		with := ""
		if unusual != nil {
			with = ", with " + abridged(unusual)
		}
		p.Line("Settled %s so as to keep the most%s.", text.Count(len(w.Settled), "open point"), with)
	}
	for _, note := range w.Notes {
		p.Line("%s", note)
	}
	p.Findings(s.Project.Path, s.Process, slices.Concat(w.Faults, w.Findings))
	var paths []string
	for _, f := range w.Files {
		paths = append(paths, f.Path)
	}
	if w.Variant.Partial {
		p.Line("Wrote %s, which is still configurable.", text.List(paths, "and"))
	} else {
		p.Line("Wrote %s.", text.List(paths, "and"))
	}
}

// Variant writes a variant on one line, as the value of each point.
func (p *Printer) Variant(name string, v *session.Variant) {
	r := v.Reference
	var words []string
	for _, point := range r.Points {
		node := point.Nodes[0]
		word := r.CallPoint(point) + "=" + r.CallValue(node, v.Value(point))
		var branches []string
		for _, i := range v.SomeBranches(point) {
			branches = append(branches, r.CallBranch(node, i))
		}
		if branches != nil {
			word += " (" + abridged(branches) + ")"
		}
		words = append(words, word)
	}
	p.Lead(Bold, name, "  %s", strings.Join(words, "; "))
}
