package diff

import (
	"cmp"
	"maps"
	"slices"
)

// This file reports the changes to what follows what. It looks through the steps that only one
// model has, since to add one is a single change.

// isShared reports whether both models have a step in the same place.
func (c *comparison) isShared(x *vertex) bool { return c.twin[x] != nil && !c.moved[x] }

// A lead is a way from one step straight to another, which only one side has.
type lead struct {
	side     int
	from, to *vertex
}

func (c *comparison) leads() []lead {
	var leads []lead
	for side, f := range c.sides {
		for _, x := range f.steps {
			if !c.isShared(x) {
				continue
			}
			theirs := map[*vertex]bool{}
			for _, y := range forwards.nearest(c.twin[x].out, c.isShared, nil) {
				theirs[c.twin[y]] = true
			}
			for _, y := range forwards.neighbours(x) {
				if c.isShared(y) && !theirs[y] {
					leads = append(leads, lead{side, x, y})
				}
			}
		}
	}
	return leads
}

func (c *comparison) describeOrder() {
	c.moved = map[*vertex]bool{}
	for moved := true; moved; {
		moved = c.describeMove() && c.ctx.Err() == nil
	}
	for _, l := range c.leads() {
		f := c.sides[l.side]
		c.report(Branch, l.side, []*vertex{l.from, l.to},
			"the way from %s to %s is %s", f.say(l.from), f.say(l.to), only[l.side])
	}
	said := map[[2]*vertex]bool{}
	for _, d := range [2]direction{forwards, backwards} {
		for _, y := range c.sides[1].steps {
			if c.isShared(y) && c.ctx.Err() == nil {
				c.describeConnectors(y, d, said)
			}
		}
	}
}

// describeMove reports the step whose move explains the most leads, if one explains several.
func (c *comparison) describeMove() bool {
	const (
		fewest    = 3  // leads that a move must explain; fewer are as well told one by one
		mostTried = 60 // steps, since each try finds all leads anew
	)
	leads := c.leads()
	ends := map[*vertex]int{}
	for _, l := range leads {
		ends[c.inFirst(l.side, l.from)]++
		ends[c.inFirst(l.side, l.to)]++
	}
	busiestFirst := func(x, y *vertex) int { return cmp.Or(ends[y]-ends[x], x.node-y.node) }
	candidates := slices.SortedFunc(maps.Keys(ends), busiestFirst)
	var best *vertex
	left := len(leads) - fewest + 1
	for _, x := range candidates[:min(len(candidates), mostTried)] {
		gains := func(l lead) bool { return l.side == 1 && (l.from == c.twin[x] || l.to == c.twin[x]) }
		loses := func(l lead) bool { return l.from == x || l.to == x }
		if !slices.ContainsFunc(leads, gains) || !slices.ContainsFunc(leads, loses) {
			continue
		}
		c.setMoved(x, true)
		if rest := len(c.leads()); rest < left {
			best, left = x, rest
		}
		c.setMoved(x, false)
	}
	if best == nil {
		return false
	}
	c.setMoved(best, true)
	a, b := c.sides[0], c.sides[1]
	y := c.twin[best]
	c.report(Moved, 1, []*vertex{y}, "%s now comes %s; it came %s", b.say(y), b.where(y), a.where(best))
	return true
}

func (c *comparison) setMoved(x *vertex, moved bool) { c.moved[x], c.moved[c.twin[x]] = moved, moved }

// relations returns, for pairs of the shared steps next to a step, the type of the connector between them.
func (c *comparison) relations(x *vertex, side int, d direction) map[[2]*vertex]string {
	const widest = 40 // steps behind one connector, since each is paired with all the others
	relations := map[[2]*vertex]string{}
	relate := func(kind string, branches [][]*vertex) {
		all := slices.Concat(branches...)
		if len(all) > widest {
			return
		}
		// A step that several branches lead to lies beyond their join.
		count := map[*vertex]int{}
		for _, y := range all {
			count[y]++
		}
		for k, ours := range branches {
			others := slices.Concat(slices.Concat(branches[:k]...), slices.Concat(branches[k+1:]...))
			for _, theirs := range others {
				for _, y := range ours {
					if count[y] == 1 && count[theirs] == 1 {
						pair := [2]*vertex{c.inFirst(side, y), c.inFirst(side, theirs)}
						relations[pair] = max(relations[pair], kind)
					}
				}
			}
		}
	}
	visit := func(x *vertex) {
		var branches [][]*vertex
		for _, p := range d.ports(x) {
			branches = append(branches, d.nearest([]*port{p}, c.isShared, nil))
			var choices [][]*vertex
			for next := range p.links {
				if len(p.links) <= widest {
					alone := &port{links: map[*port]bool{next: true}}
					choices = append(choices, d.nearest([]*port{alone}, c.isShared, nil))
				}
			}
			relate(exclusive, choices)
		}
		relate(x.words, branches)
	}
	visit(x)
	d.nearest(d.ports(x), c.isShared, visit)
	return relations
}

// follow reports whether one of two steps leads straight to the other, and so is no branch beside it.
func (c *comparison) follow(pair [2]*vertex) bool {
	leads := func(from, to *vertex) bool { return slices.Contains(forwards.nearest(from.out, c.isShared, nil), to) }
	return leads(pair[0], pair[1]) || leads(pair[1], pair[0])
}

// describeConnectors reports the steps next to y that another type of connector now stands between.
func (c *comparison) describeConnectors(y *vertex, d direction, said map[[2]*vertex]bool) {
	was, is := c.relations(c.twin[y], 0, d), c.relations(y, 1, d)
	changed := map[[2]string][]*vertex{}
	for pair, kind := range is {
		old := was[pair]
		if old != "" && old != kind && !said[pair] && !c.follow(pair) {
			said[pair] = true
			kinds := [2]string{old, kind}
			changed[kinds] = append(changed[kinds], c.twin[pair[0]])
		}
	}
	format := "after %s, %s are now %s; they were %s"
	if d == backwards {
		format = "before %s, %s are now joined as %s; they were joined as %s"
	}
	byWords := func(p, q [2]string) int { return slices.Compare(p[:], q[:]) }
	for _, kinds := range slices.SortedFunc(maps.Keys(changed), byWords) {
		steps := changed[kinds]
		slices.SortFunc(steps, func(p, q *vertex) int { return p.node - q.node })
		steps = slices.Compact(steps)
		c.report(Connector, 1, steps, format, c.sides[1].say(y), c.sides[1].say(steps...), kinds[1], kinds[0])
	}
}
