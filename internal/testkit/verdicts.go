package testkit

import (
	"maps"
	"slices"

	"github.com/whittle-bpm/whittle/internal/model"
)

// Verdicts returns the verdicts on a net, other than those whose state space is not finite.
func (a *Annotations) Verdicts(p *model.Process) map[string]bool {
	verdicts, _ := a.judge(a.net(p))
	return verdicts
}

// Valid reports whether a variant passes every guard.
func (a *Annotations) Valid(p *model.Process) bool {
	if !Sound(p, false) {
		return false
	}
	_, valid := a.judge(a.net(p))
	return valid
}

// A subject is a process that can be played under some perspectives.
type subject struct {
	play    func(game) outcome
	overlap bool
	hasArc  func(arc [2]string) bool
}

func (a *Annotations) net(p *model.Process) subject {
	hasArc := func(arc [2]string) bool {
		return slices.ContainsFunc(p.Arcs, func(x model.Arc) bool {
			return p.Nodes[x.From].ID == arc[0] && p.Nodes[x.To].ID == arc[1]
		})
	}
	play := func(g game) outcome { return a.play(p, g) }
	return subject{play: play, overlap: a.overlap(p), hasArc: hasArc}
}

// judge returns the verdicts that could be found, and whether a variant is valid.
func (a *Annotations) judge(s subject) (verdicts map[string]bool, valid bool) {
	verdicts, valid = map[string]bool{}, true
	all := game{roles: a.actors != nil, flows: a.flows, form: [2]bool{a.data, a.data}}
	parts := len(a.objects)
	record := func(name string, g game) outcome {
		out := s.play(g)
		valid = valid && out.sound
		if out.bounded {
			verdicts[name] = out.sound
		}
		return out
	}
	if all.roles {
		out := record("roles_sound", game{roles: true})
		valid = valid && !out.unstaffed
		parts++
		if out.bounded {
			verdicts["roles_consistent"] = !out.unstaffed
		}
	}
	if a.data {
		out := record("data_sound", game{form: all.form})
		valid = valid && !s.overlap
		parts++
		if out.bounded {
			verdicts["data_consistent"] = out.sound && !s.overlap
		}
	}
	if a.flows {
		g := game{flows: true}
		for arc, condition := range a.when {
			if s.hasArc(arc) {
				g.form[condition.variable] = true
			}
		}
		record("flows_consistent", g)
		parts++
	}
	compliant := true
	bounded := a.objects != nil
	for k, moves := range a.objects {
		var g game
		g.objects[k], all.objects[k] = true, true
		out := s.play(g)
		valid = valid && out.sound
		bounded = bounded && out.bounded
		allMoves := slices.Concat(slices.Collect(maps.Values(moves))...)
		compliant = compliant && out.sound && len(out.moves) == len(allMoves)
	}
	if bounded {
		verdicts["lifecycle_compliant"] = compliant
	}
	if parts > 1 {
		record("jointly_sound", all)
	}
	return verdicts, valid
}

func (a *Annotations) overlap(p *model.Process) bool {
	for _, x := range p.Arcs {
		for _, y := range p.Arcs {
			if x.From == y.From && a.bothHold(p.Nodes[x.To].ID, p.Nodes[y.To].ID) {
				return true
			}
		}
	}
	return false
}

// bothHold reports whether two different tasks have preconditions that some form satisfies.
func (a *Annotations) bothHold(x, y string) bool {
	first, second := a.pre[x], a.pre[y]
	if x == y || !first.given() || !second.given() {
		return false
	}
	for i := range byte(values * values) {
		form := [2]byte{i / values, i % values}
		if first.holds(form) && second.holds(form) {
			return true
		}
	}
	return false
}
