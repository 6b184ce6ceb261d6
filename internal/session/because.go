package session

import (
	"fmt"
	"slices"
	"strings"

	"github.com/whittle-bpm/whittle/internal/family"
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
			cut.Nodes = append(cut.Nodes, d.Nodes...)
			cut.Arcs = append(cut.Arcs, d.Arcs...)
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
	blocking := filter(decisions, func(d family.Decision) bool { return d.Value == family.Block })
	for v, fate := range s.Close(s.cutOf(blocking...)).Fates {
		if fate == family.Closed {
			blocked = append(blocked, v)
		}
	}
	return blocked
}

func (s *Session) because(blamed []family.Decision, refused *family.Decision, links []link, c *Conflict) []string {
	t := &story{Session: s, told: map[int]bool{}, sentences: append(c.Because, headline(links)...)}
	all := slices.Clone(blamed)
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
	t.explainChain(links, blamed, refused)
	if len(t.sentences) == 0 && c.Checks == nil {
		t.say("No choice at the variation points brings that about.")
	}
	if c.Checks != nil {
		t.explainChecks(c, refused == nil)
	}
	return t.sentences
}

func (t *story) names(vertices []int, conjunction string) string {
	var words []string
	for _, v := range vertices {
		words = append(words, t.Name(v))
	}
	return text.List(slices.Compact(words), conjunction)
}

func capital(s string) string {
	for _, word := range [...]string{"the ", "gateway ", "connector "} {
		if strings.HasPrefix(s, word) {
			return strings.ToUpper(s[:1]) + s[1:]
		}
	}
	return s
}
