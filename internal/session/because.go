package session

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/whittle-bpm/whittle/internal/family"
	"github.com/whittle-bpm/whittle/internal/judge"
	"github.com/whittle-bpm/whittle/internal/lower"
	"github.com/whittle-bpm/whittle/internal/model"
	"github.com/whittle-bpm/whittle/internal/text"
)

// A story puts a conflict in words. The solver has already found what is to blame;
// the story follows the two passes from what those decisions close.
type story struct {
	*Session
	*family.Closure
	supposed  []int // vertices closed or hidden by the refused decision rather than by the user
	blocked   []int // vertices that the user blocked in so many words
	told      map[int]bool
	sentences []string
}

func (t *story) say(format string, args ...any) {
	if sentence := fmt.Sprintf(format, args...); !slices.Contains(t.sentences, sentence) {
		t.sentences = append(t.sentences, sentence)
	}
}

// cutOf returns what some decisions take away by themselves.
func (s *Session) cutOf(decisions ...family.Decision) (cut family.Cut) {
	for _, d := range decisions {
		switch id, isSeq := strings.CutPrefix(d.Value, family.Seq); {
		case d.Value == family.Block:
			cut.Nodes, cut.Arcs = append(cut.Nodes, d.Nodes...), append(cut.Arcs, d.Arcs...)
		case d.Value == "hide":
			cut.Hidden = append(cut.Hidden, d.Nodes...)
		case d.Value == "allow" || d.Value == "optional":
			cut.Running = append(cut.Running, d.Nodes...)
		case isSeq:
			kept := func(i int) bool { return s.Process.Nodes[s.Neighbour(d.Nodes[0], i)].ID == id }
			cut.Arcs = append(cut.Arcs, slices.DeleteFunc(s.Branches(d.Nodes[0]), kept)...)
		}
	}
	return cut
}

// meant returns decisions with each answer to a fact that stands for a node or an arc put as a decision on that.
func (s *Session) meant(decisions ...family.Decision) []family.Decision {
	decisions = slices.Clone(decisions)
	for k, d := range decisions {
		if d.Fact < 0 || d.Value == "" || s.Project.Questionnaire.Facts[d.Fact].Means == "" {
			continue
		}
		value := map[string]string{"true": family.Keep, "false": family.Block}[d.Value]
		if meant, err := s.Family.Decide(s.Project.Questionnaire.Facts[d.Fact].Means, value); err == nil {
			decisions[k] = meant
		}
	}
	return decisions
}

func (s *Session) blockedIn(decisions []family.Decision) []int {
	var blocked []int
	blocking := slices.DeleteFunc(slices.Clone(decisions), func(d family.Decision) bool { return d.Value != family.Block })
	for v, fate := range s.Close(s.cutOf(blocking...)).Fates {
		if fate == family.Closed {
			blocked = append(blocked, v)
		}
	}
	return blocked
}

func (s *Session) because(blamed []family.Decision, refused *family.Decision, links []link, c *Conflict) []string {
	t, all := &story{Session: s, told: map[int]bool{}, sentences: append(c.Because, headline(links)...)}, slices.Clone(blamed)
	if refused != nil {
		all = append(all, *refused)
		cut := s.cutOf(s.meant(*refused)...)
		t.supposed = cut.Hidden
		for v, fate := range s.Close(cut).Fates {
			if fate == family.Closed {
				t.supposed = append(t.supposed, v)
			}
		}
	}
	all = s.meant(all...)
	t.Closure, t.blocked = s.Close(s.cutOf(all...)), s.blockedIn(blamed)
	var wanted []int
	for _, d := range all {
		if d.Value != family.Block && d.Value != "" {
			wanted = append(wanted, t.needs(d)...)
		}
	}
	if s.Heard {
		wanted = t.earliest(append(wanted, t.Stranded()...))
	}
	for _, v := range wanted {
		t.explainLoss(v)
	}
	if len(t.sentences) == 0 && links == nil && c.Checks == nil {
		t.explainStructure(blamed, refused)
	}
	t.explainChain(links, blamed)
	if len(t.sentences) == 0 && c.Checks == nil {
		t.say("No choice at the variation points brings that about.")
	}
	if c.Checks != nil {
		t.explainChecks(c, refused == nil)
	}
	return t.sentences
}

// needs returns the vertices that a decision keeps.
func (t *story) needs(d family.Decision) []int {
	vertices := slices.Clone(d.Nodes)
	if id, ok := strings.CutPrefix(d.Value, family.Seq); ok {
		vertices = append(vertices, t.Names.Exact(id)...)
	}
	for _, i := range d.Arcs {
		vertices = append(vertices, t.Process.Arcs[i].From, t.Process.Arcs[i].To)
	}
	return vertices
}

// earliest returns those of some vertices that are lost first. Across pools one loss soon
// brings many others, which explain nothing.
func (t *story) earliest(vertices []int) []int {
	lost := slices.DeleteFunc(vertices, func(v int) bool { return t.Fates[v] == family.Survives || t.Fates[v] == family.Closed })
	slices.SortStableFunc(lost, func(v, w int) int { return t.Order[v] - t.Order[w] })
	return slices.DeleteFunc(slices.Clone(lost), func(v int) bool { return t.Order[v] > t.Order[lost[0]] })
}

func (t *story) names(vertices []int, conjunction string) string {
	var words []string
	for _, v := range vertices {
		words = append(words, t.Name(v))
	}
	return text.List(slices.Compact(words), conjunction)
}

// frontier returns where the loss of vertex v comes from: the nearest vertices, on
// the side that fails, that were lost for another reason.
func (t *story) frontier(v int) []int {
	edges := t.Inputs
	if t.Fates[v] == family.CannotFinish {
		edges = t.Outputs
	}
	var frontier []int
	seen := map[int]bool{v: true}
	for queue := []int{v}; len(queue) > 0; queue = queue[1:] {
		for _, w := range edges[queue[0]] {
			if seen[w] || t.Fates[w] == family.Survives || t.Order[w] > t.Order[v] {
				continue
			}
			if seen[w] = true; t.Fates[w] == t.Fates[v] {
				queue = append(queue, w)
			} else {
				frontier = append(frontier, w)
			}
		}
	}
	slices.Sort(frontier)
	return frontier
}

// blockedBy ends a sentence about vertices that were all closed.
func (t *story) blockedBy(closed []int) string {
	them := [3]string{"it", "both", "them all"}[min(len(closed), 3)-1]
	earlier := slices.DeleteFunc(slices.Clone(closed), func(v int) bool { return slices.Contains(t.supposed, v) })
	verb := "blocked"
	if slices.ContainsFunc(earlier, func(v int) bool { return !slices.Contains(t.blocked, v) }) {
		verb = "left out" // by keeping another branch, or by an answer
	}
	switch len(earlier) {
	case 0:
		return "which would be gone"
	case len(closed):
		if them == "it" && verb != "blocked" {
			return "and you left it out"
		}
		return "and you " + verb + " " + them
	}
	return "and you " + verb + " " + t.names(earlier, "and")
}

func (t *story) explainLoss(v int) {
	if fate := t.Fates[v]; fate == family.Survives || fate == family.Closed || t.told[v] {
		return
	}
	t.told[v] = true
	switch t.Fates[v] {
	case family.Unheard:
		t.explainSilence(v)
		return
	case family.HostHidden:
		host := t.Outline.Host[v]
		t.say("%s is attached to %s, %s.", capital(t.Name(v)), t.Name(host), t.hiddenBy([]int{host}))
		return
	}
	verb := map[family.Fate]string{family.NotReached: "is reached only through", family.CannotFinish: "can finish only through"}[t.Fates[v]]
	frontier := t.frontier(v)
	if t.PoolAt(v) != lower.None && t.Fates[v] == family.CannotFinish {
		verb = "can run only by way of"
	}
	if len(frontier) == 0 {
		t.say("%s lies on no path from a start to an end.", capital(t.Name(v)))
		return
	}
	if !slices.ContainsFunc(frontier, func(w int) bool { return t.Fates[w] != family.Closed }) {
		t.say("%s %s %s, %s.", capital(t.Name(v)), verb, t.names(frontier, "or"), t.blockedBy(frontier))
		return
	}
	for k, w := range frontier { // name a node rather than its arc
		if t.IsArc(w) && t.Fates[w] != family.Closed {
			ends := map[family.Fate][]int{family.NotReached: t.Inputs[w], family.CannotFinish: t.Outputs[w]}[t.Fates[v]]
			if len(ends) > 0 && t.Fates[ends[0]] != family.Survives {
				frontier[k] = ends[0]
			}
		}
	}
	t.say("%s %s %s.", capital(t.Name(v)), verb, t.names(frontier, "or"))
	for _, w := range frontier[:min(len(frontier), 4)] {
		t.explainLoss(w)
	}
}

func capital(s string) string {
	for _, word := range [...]string{"the ", "gateway ", "connector "} {
		if strings.HasPrefix(s, word) {
			return strings.ToUpper(s[:1]) + s[1:]
		}
	}
	return s
}

// explainStructure covers the conflicts in which no kept node is cut off.
func (t *story) explainStructure(blamed []family.Decision, refused *family.Decision) {
	p := t.Process
	if refused == nil {
		t.say("No choice at the points leaves a model in which every node lies on a path from a start to an end.")
		return
	}
	if i := slices.IndexFunc(blamed, func(d family.Decision) bool { return d.Same(refused.Subject) }); i >= 0 && len(blamed) == 1 {
		t.say("You decided %s.", t.InWords(blamed[i].Text))
		return
	}
	var closed []int
	empty := true
	for v, fate := range t.Fates {
		if fate == family.Closed {
			closed = append(closed, v)
		}
		empty = empty && (fate != family.Survives || len(t.Outputs[v])+len(t.Inputs[v]) == 0)
	}
	if empty && closed != nil {
		t.say("Every way from the start to an end needs %s, %s.", t.names(closed, "or"), t.blockedBy(closed))
		return
	}
	if len(refused.Nodes) > 0 && refused.Value != "" && refused.Value != family.Keep {
		v := refused.Nodes[0]
		n, point := &p.Nodes[v], t.PointAt(v)
		switch typed := slices.Contains([]string{"xor", "and", "or"}, refused.Value); {
		case n.Silent && refused.Value == "hide":
			t.say("%s is silent already, so it cannot be hidden.", capital(p.Say(v)))
		case typed && n.Kind != model.OR && refused.Value != n.Kind.String():
			t.say("%s is an %s connector, and only an OR can change its type.", capital(p.Say(v)), strings.ToUpper(n.Kind.String()))
		case typed && len(closed) > 0:
			t.say("%s needs two or more branches to be %s, and fewer are left without %s.", capital(p.Say(v)), refused.Value, t.names(closed, "and"))
		case t.MustRun(v) && (refused.Value == "hide" || refused.Value == "optional"):
			t.say("%s starts its process or follows an event-based gateway, where BPMN allows nothing in its place. "+
				"Block its branch instead.", capital(p.Say(v)))
		case refused.Value == family.Block && t.fixedBranch(v) != "":
			t.say("%s", t.fixedBranch(v))
		case point == nil && refused.Value == family.Block:
			t.say("%s is not a variation point, and no choice at the points removes it.", capital(p.Say(v)))
		case point == nil && refused.Value != "allow":
			t.say("%s is not a variation point.", capital(p.Say(v)))
		}
	}
	if len(t.sentences) == 0 && len(blamed) == 0 {
		t.say("No choice at the variation points brings that about.")
	} else if len(t.sentences) == 0 {
		t.say("With %s, no choice at the variation points brings that about.", t.SayDecisions(texts(blamed)))
	}
}

// fixedBranch says why no point can close the branch that leads to node v, or returns "".
func (r *Reference) fixedBranch(v int) string {
	o, p := r.Outline, r.Process
	for steps := 0; o != nil && steps < len(p.Nodes); steps++ {
		switch owner := o.Scopes[o.Scope[v]].Node; {
		case r.IsCatcher(v) && r.PointAt(v) == nil:
			return capital(p.Say(v)) + ` is not a variation point. To decide it by itself, name it under "points:" in a project file.`
		case len(o.In[v]) == 0 && o.IsHandler(owner):
			v = owner
		case len(o.In[v]) != 1:
			return ""
		default:
			v = p.Arcs[o.In[v][0]].From
			if len(o.Out[v]) > 1 && p.Nodes[v].Kind.IsConnector() {
				return ""
			} else if len(o.Out[v]) > 1 {
				return "The flows out of " + p.Say(v) + " are not variation points. To choose among them, draw a gateway there."
			}
		}
	}
	return ""
}

func (t *story) explainChecks(c *Conflict, none bool) {
	failure := "fails the " + text.List(c.Checks, "or") + " check"
	if slices.Equal(c.Checks, []string{judge.Control}) {
		failure = "is unsound"
	} else if slices.Equal(c.Checks, []string{judge.Messages}) {
		failure = "is unsound when its pools run together"
	}
	if none {
		t.say("Every variant %s.", failure)
	} else {
		t.say("Every variant with that %s.", failure)
	}
	if f := c.Finding; f != nil {
		t.say("For example (%s): %s", f.Stage, f.Message)
		if run := t.Process.RunOf(*f); run != "" {
			t.say("The run: %s.", run)
		}
	}
	if none && slices.Contains(c.Checks, judge.Messages) {
		others := slices.DeleteFunc(slices.Clone(t.Certificate.Guarded[1:]), func(name string) bool { return name == judge.Messages })
		t.say("Mend the reference model (\"whittle check\" shows its faults), or configure the pools side by side with --guard %s.",
			cmp.Or(strings.Join(others, ","), Structure))
	} else if none {
		t.say("Mend the reference model (\"whittle check\" shows its faults), or work on it as it is with --guard structure.")
	}
}
