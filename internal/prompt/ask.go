package prompt

import (
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/whittle-bpm/whittle/internal/family"
	"github.com/whittle-bpm/whittle/internal/questionnaire"
	"github.com/whittle-bpm/whittle/internal/session"
	"github.com/whittle-bpm/whittle/internal/terminal"
	"github.com/whittle-bpm/whittle/internal/text"
)

const askHelp = `  1 3       choose these (numbers, names or labels)     none      choose nothing
  Enter     take the default, marked *                  ?         show the guidelines
  back      answer the last question again              answers   list the answers so far
  change N  answer question N of that list again        finish    take defaults for the rest
  save FILE save the answers                            quit      stop for now`

// maxFailures is how many lines of a script in a row may fail.
const maxFailures = 20

// An Interview is a run through a questionnaire.
type Interview struct {
	*Terminal
	Session *session.Session
	// Changed is called whenever the answers have changed.
	Changed func(*session.Session) error

	q       *questionnaire.Questionnaire
	asking  int              // the question at hand, or -1
	from    *session.Session // the session that its answer goes to: an earlier one for a change
	usual   []int            // its default answer
	skipped map[int]bool
}

// Run asks until no question is left, and then reports true; or until the user stops.
func (a *Interview) Run(ctx context.Context) (complete bool, err error) {
	a.q = a.Session.Project.Questionnaire
	a.asking = -1
	a.skipped = map[int]bool{}
	done := a.open(completeCommand)
	defer done()
	a.Out.Lead(terminal.Bold, a.Session.Project.Title(), ": %s. Type help to see how to answer.",
		text.Count(len(a.q.Questions), "question"))
	for failures, reviewed := 0, false; ; {
		if a.asking < 0 {
			if err := a.run(ctx, a.next); err != nil {
				return false, err
			}
		}
		// At the end a person may still change an answer, and so may a script with lines left.
		ended := a.asking < 0
		prompt := "> "
		if ended && a.Interactive {
			prompt = "done> "
			if !reviewed {
				a.Out.Line("\nNo question is left. Press Enter to end, or type answers, back or change N.")
			}
		}
		reviewed = ended
		line, err := a.read(prompt)
		switch {
		case ended && (err == io.EOF || err == nil && !a.isCommand(line)):
			return true, nil
		case err == nil:
			if !a.Interactive {
				a.Out.Line("> %s", line)
			}
			err = a.run(ctx, func(ctx context.Context) error { return a.execute(ctx, line) })
		case err != io.EOF:
			return false, err
		}
		conflict, refused := errors.AsType[*session.Conflict](err)
		switch {
		case err == nil:
			failures = 0
			continue
		case err == io.EOF || err == errQuit:
			return ended, nil
		case err == ErrInterrupted || ends(err):
			return false, err
		case refused:
			a.refusal(conflict)
		default:
			a.Out.Lead(terminal.Wary, "  not taken ", "%v", err)
		}
		failures++
		if failures == maxFailures && !a.Interactive {
			return false, fmt.Errorf("%d lines in a row gave no valid answer; the last: %w", maxFailures, err)
		}
	}
}

func completeCommand(typed string) []string {
	words := []string{"answers", "back", "change ", "finish", "help", "none", "quit", "save "}
	return slices.DeleteFunc(words, func(word string) bool { return !strings.HasPrefix(word, typed) })
}

// isCommand reports whether a line is one of the commands that still work when no question is left.
func (a *Interview) isCommand(line string) bool {
	word, _, _ := strings.Cut(strings.ToLower(line), " ")
	return slices.Contains([]string{"back", "change", "answers", "save", "help"}, word)
}

// next shows the questions that have settled themselves, and the one to ask now.
func (a *Interview) next(ctx context.Context) error {
	s := a.Session
	for i, question := range a.q.Questions {
		settled := len(s.OpenFacts(question.Facts)) == 0 && !s.Answered(i)
		if settled && !a.skipped[i] && len(question.Facts) > 0 {
			a.Out.Lead(terminal.Dim, "  skipped   ", "%s  %s", question.Text, a.Session.AnswerTo(i))
		}
		a.skipped[i] = settled
	}
	question, err := s.Next(ctx)
	if err != nil || question < 0 {
		return err
	}
	return a.ask(ctx, s, question)
}

// ask puts question i, whose answer is to go to the session from.
func (a *Interview) ask(ctx context.Context, from *session.Session, i int) error {
	single, needed, err := from.Choices(ctx, i)
	if err != nil {
		return err
	}
	usual, err := from.Default(ctx, i)
	if err != nil {
		return err
	}
	a.asking, a.from, a.usual = i, from, usual
	question := &a.q.Questions[i]
	done := 0
	for _, other := range a.q.Questions {
		if len(from.OpenFacts(other.Facts)) == 0 {
			done++
		}
	}
	total := len(a.q.Questions)
	title := fmt.Sprintf("[%d/%d] %s", min(done+1, total), total, question.Text)
	a.Out.Line("")
	a.Out.Lead(terminal.Bold, title, " (%s)", howMany(single, needed))
	for k, f := range question.Facts {
		mark := " "
		if slices.Contains(usual, f) {
			mark = "*"
		}
		a.Out.Lead(terminal.Plain, fmt.Sprintf(" %s%2d  ", mark, k+1), "%s%s", a.q.Facts[f].Name(), noteOn(from, f))
	}
	return nil
}

// howMany says how many options to choose.
func howMany(single, needed bool) string {
	switch {
	case single && needed:
		return "choose one"
	case single:
		return "choose one, or none"
	case needed:
		return "choose one or more"
	}
	return "choose any, or none"
}

// noteOn returns the words beside an option that is settled already, or "".
func noteOn(s *session.Session, fact int) string {
	value, settled := s.Fact(fact)
	switch {
	case !settled:
		return ""
	case !value:
		return "  (ruled out)"
	case s.Log != nil:
		return "  (follows from the log and your answers)"
	}
	return "  (follows from your answers)"
}

// answered returns the questions that the user has answered.
func (a *Interview) answered() []int {
	var list []int
	for _, decision := range a.Session.Decisions() {
		d, _ := a.Session.Parse(decision)
		asksFact := func(q questionnaire.Question) bool { return slices.Contains(q.Facts, d.Fact) }
		i := slices.IndexFunc(a.q.Questions, asksFact)
		if i >= 0 && !slices.Contains(list, i) {
			list = append(list, i)
		}
	}
	return list
}

func (a *Interview) execute(ctx context.Context, line string) error {
	word, argument, _ := strings.Cut(line, " ")
	argument = strings.TrimSpace(argument)
	if a.asking >= 0 && a.option(line) >= 0 {
		word = "" // an option's label outranks a command
	}
	answered := a.answered()
	switch strings.ToLower(word) {
	case "help":
		fmt.Fprintln(a.Out.W, askHelp)
	case "?", "guidelines":
		a.guidelines()
	case "quit", "exit":
		return errQuit
	case "save":
		if argument == "" {
			return errors.New("name a file, as in: save answers.yaml")
		}
		if err := a.Save(a.Session, unquote(argument)); err != nil {
			return err
		}
		a.Out.Line("  Saved to %s.", unquote(argument))
	case "answers":
		for k, i := range answered {
			a.Out.Line("%3d. %s  %s", k+1, a.q.Questions[i].Text, a.Session.AnswerTo(i))
		}
	case "back", "change":
		return a.change(ctx, answered, argument)
	case "finish", "defaults":
		step, err := a.Session.FinishQuestions(ctx)
		if err != nil {
			return err
		}
		for i := range a.skipped {
			a.skipped[i] = true
		}
		return a.accepted(step)
	default:
		return a.answer(ctx, line)
	}
	return nil
}

// findAnswer returns the place in answered of the question that a number or an id means. With
// neither it is the last one, or during a change the one before that which is being changed.
func (a *Interview) findAnswer(answered []int, which string) int {
	if n, err := strconv.Atoi(which); err == nil {
		return n - 1
	}
	if which != "" {
		return slices.IndexFunc(answered, func(i int) bool { return text.Key(a.q.Questions[i].ID) == text.Key(which) })
	}
	changing := a.from != a.Session
	if k := slices.Index(answered, a.asking); k > 0 && changing {
		return k - 1
	}
	return len(answered) - 1
}

// change puts an answered question again.
func (a *Interview) change(ctx context.Context, answered []int, which string) error {
	at := a.findAnswer(answered, which)
	if at < 0 || at >= len(answered) {
		return errors.New("there is no such answer; type answers to list them")
	}
	before, err := a.Session.Before(ctx, answered[at])
	if err != nil {
		return err
	}
	return a.ask(ctx, before, answered[at])
}

func (a *Interview) guidelines() {
	question := &a.q.Questions[a.asking]
	some := false
	say := func(lead, words string) {
		if words != "" {
			a.Out.Line("  %s%s", lead, words)
			some = true
		}
	}
	say("", question.Guidelines)
	for _, i := range question.Facts {
		say(a.q.Facts[i].Name()+": ", a.q.Facts[i].Guidelines)
	}
	if !some {
		a.Out.Line("  This question has no guidelines.")
	}
}

// option returns the fact of the question at hand that a word means, or -1.
func (a *Interview) option(word string) int {
	facts := a.q.Questions[a.asking].Facts
	if n, err := strconv.Atoi(word); err == nil && n >= 1 && n <= len(facts) {
		return facts[n-1]
	}
	key := text.Key(word)
	for _, i := range facts {
		fact := &a.q.Facts[i]
		if key == text.Key(fact.ID) || key != "" && key == text.Key(fact.Label) {
			return i
		}
	}
	return -1
}

// chosenBy returns the facts that a line chooses, among those of the question at hand.
func (a *Interview) chosenBy(line string) ([]int, error) {
	facts := a.q.Questions[a.asking].Facts
	yes, isTruth := text.Bool(line)
	key := text.Key(line)
	switch {
	case a.option(line) >= 0:
		return []int{a.option(line)}, nil
	case key == "" || key == "default":
		return a.usual, nil
	case key == "none" || key == "-" || isTruth && !yes:
		return nil, nil
	case key == "all" || isTruth && len(facts) == 1:
		return facts, nil
	}
	var chosen []int
	for _, word := range strings.FieldsFunc(line, func(r rune) bool { return r == ',' || r == ' ' || r == ';' }) {
		fact := a.option(word)
		if fact < 0 {
			return nil, fmt.Errorf("%q is not one of the options 1 to %d; type help for the other commands",
				word, len(facts))
		}
		chosen = append(chosen, fact)
	}
	return chosen, nil
}

// answer takes a line as the answer to the question at hand. After a change, the later answers are
// given again as far as they still fit.
func (a *Interview) answer(ctx context.Context, line string) error {
	chosen, err := a.chosenBy(line)
	if err != nil {
		return err
	}
	before := a.Session
	s := a.from.Fork()
	if _, err := s.Answer(ctx, a.asking, chosen); err != nil {
		return err
	}
	if a.from != before {
		dropped, err := s.Resume(ctx, before, a.asking)
		if err != nil {
			return err
		}
		if dropped != nil {
			a.Out.Lead(terminal.Wary, "  dropped   ", "%s, which no longer fits", a.inWords(dropped))
		}
		required := s.Since(before).Required
		isRequired := func(id string) bool { return slices.Contains(required, id) }
		a.effect("restores", slices.DeleteFunc(before.Since(s).Removed, isRequired))
	}
	a.Session = s
	step := s.Since(before)
	for _, i := range a.q.Questions[a.asking].Facts {
		delete(step.Facts, a.q.Facts[i].ID)
	}
	return a.accepted(step)
}

func (a *Interview) effect(verb string, ids []string) {
	if words := terminal.Nodes(a.Session.Reference, ids, true); words != "" {
		a.Out.Lead(terminal.Plain, fmt.Sprintf("  %-10s", verb), "%s", words)
	}
}

// accepted says what an answer did to the process.
func (a *Interview) accepted(step session.Step) error {
	a.asking = -1
	if err := a.Changed(a.Session); err != nil {
		return err
	}
	a.effect("removes", step.Removed)
	a.Out.Messages(a.Session.Reference, step)
	modes := map[string][]string{}
	for id, values := range step.Points {
		left := slices.DeleteFunc(slices.Clone(values), func(v string) bool { return v == family.Block })
		if len(left) == 1 {
			modes[left[0]] = append(modes[left[0]], id)
		}
	}
	isSkipped := func(id string) bool { return slices.Contains(modes["hide"], id) }
	a.effect("keeps", slices.DeleteFunc(step.Required, isSkipped))
	a.effect("skips", modes["hide"])
	a.effect("may skip", modes["optional"])
	var forced []string
	for _, fact := range a.q.Facts {
		if value, ok := step.Facts[fact.ID]; ok {
			forced = append(forced, fact.ID+"="+strconv.FormatBool(value))
		}
	}
	if forced != nil {
		a.Out.Lead(terminal.Plain, "  so        ", "%s", a.inWords(forced))
	}
	for _, warning := range step.Warnings {
		a.Out.Lead(terminal.Wary, "  warning   ", "%s", warning)
	}
	if open := a.Session.OpenQuestions(); open > 0 {
		a.Out.Lead(terminal.Dim, "  "+text.Count(open, "question")+" left", "")
	}
	return nil
}

// inWords puts decisions on facts in the questionnaire's words.
func (a *Interview) inWords(decisions []string) string {
	words := a.Session.AllInWords(decisions)
	for k, decision := range decisions {
		if d, err := a.Session.Parse(decision); err == nil && d.Fact >= 0 {
			words[k] = a.Session.SayAnswers([]family.Decision{d})
		}
	}
	return strings.Join(words, ", ")
}

func (a *Interview) refusal(c *session.Conflict) {
	with := ""
	if len(c.Decisions) > 0 {
		with = " together with " + a.inWords(c.Decisions)
	}
	a.Out.Lead(terminal.Bad, "  refused   ", "%s is not possible%s.", a.inWords([]string{c.Decision}), with)
	for _, sentence := range c.Because {
		a.Out.Line("            %s", sentence)
	}
	a.Out.Line("            Give another answer, or type answers and then change an earlier one.")
}
