package connector

import (
	"context"
	"slices"

	"github.com/whittle-bpm/whittle/bdd"
	"github.com/whittle-bpm/whittle/constraint"
	"github.com/whittle-bpm/whittle/internal/engine"
	"github.com/whittle-bpm/whittle/internal/graph"
)

// A set of markings is a decision diagram with a variable for each link, true where the link holds a
// token. In a family it has the variant's variables too, so one diagram says which variants have which
// markings. A cube is a conjunction of variables; it names those that an operation is to forget.

// firstCollection is the size of the diagram at which garbage is first collected.
const firstCollection = 1 << 20

// sets computes with sets of markings of a reduced graph.
type sets struct {
	*reduced
	d        *constraint.Diagram
	m        *bdd.Manager
	next     graph.Lists // over links, then channels
	order    []*link
	marked   []bdd.Node         // by link
	counters []counter          // by channel
	notes    map[*link]bdd.Node // see note
	all      bdd.Node           // the cube of all those
	allFrom  []bdd.Node         // by variable: the part of that cube from there on; made when needed
	moves    []move             // in reading order
	starts   []*link
	chosen   map[*link]bdd.Node // by start, where starts combine: the case began there
	choices  bdd.Node           // the cube of those
	hasty    []int              // the OR-joins that cannot be taken to wait for earlier turns

	initial  bdd.Node
	complete bdd.Node
	reached  bdd.Node
	finishes *bdd.Node // see finishing
	faulty   bdd.Node  // reached markings; every fault leads to one of them

	held      []bdd.Node // safe from garbage collection
	collectAt int
}

// hold keeps a diagram safe from garbage collection.
func (s *sets) hold(n bdd.Node) bdd.Node {
	s.held = append(s.held, n)
	return n
}

// failure returns the limit that was met, if any.
func (s *sets) failure() error {
	if s.err != nil {
		return s.err
	}
	return s.m.Err()
}

func (r *reduced) newSets(ctx context.Context) *sets {
	s := &sets{reduced: r, collectAt: firstCollection}
	s.declare(ctx, s.arrange())
	return s
}

// prepare sets up all moves, and the markings in which a case begins and is complete.
func (s *sets) prepare() *sets {
	if s.moves != nil {
		return s
	}
	s.moves = s.listMoves(nil)
	var inner, busy []*link
	for _, l := range slices.Backward(s.order) {
		if l.from != outside {
			inner = append(inner, l)
		}
		if !s.isEnd(l.to) {
			busy = append(busy, l)
		}
	}
	s.initial = s.m.All(s.empty(inner), s.pattern(s.starts, s.AnyStarts), s.d.Projected(s.Illformed.Not()))
	s.complete = s.m.And(s.empty(busy), s.owing().Not())
	for _, counter := range s.counters {
		s.initial = s.m.And(s.initial, counter.is[0])
	}
	s.held = append(s.held, s.initial, s.complete)
	return s
}

// explore finds the reachable markings, and the faulty ones among them.
func (s *sets) explore() *sets {
	s.prepare()
	s.reached = s.hold(s.forwards(s.initial))
	if s.loops() {
		s.faulty = s.m.And(s.reached, s.finishing().Not())
	} else { // every run ends, so one that cannot complete leads to a dead marking or a risk
		s.faulty = s.m.And(s.reached, s.complete.Not())
		for _, mv := range s.moves {
			s.faulty = s.m.And(s.faulty, mv.enabled.Not())
		}
	}
	for _, mv := range s.moves {
		s.faulty = s.m.Or(s.faulty, s.m.And(s.reached, s.risk(mv)))
	}
	s.hold(s.faulty)
	return s
}

// arrange puts the links in reading order, and returns the position of each channel.
func (s *sets) arrange() []int {
	s.next = make(graph.Lists, len(s.links)+len(s.Channels))
	for v := range s.Nodes {
		causes, results := s.around(v)
		for _, cause := range causes {
			s.next[cause] = append(s.next[cause], results...)
		}
	}
	positions := make([]int, len(s.Channels))
	for c, channel := range s.Channels {
		positions[c] = channel.Position
	}
	if s.Family == nil {
		var roots []int
		for _, l := range s.links {
			if l.from == outside {
				roots = append(roots, l.index)
			}
		}
		order := s.next.Order(roots)
		for i, l := range s.links {
			l.position = order[i]
		}
		positions = order[len(s.links):]
	}
	s.order = slices.Clone(s.links)
	slices.SortStableFunc(s.order, func(a, b *link) int { return a.position - b.position })
	s.starts = slices.DeleteFunc(slices.Clone(s.order), func(l *link) bool { return l.from != outside })
	return positions
}

// around returns the links and channels that let node v fire, and those that it fills.
func (s *sets) around(v int) (causes, results []int) {
	for _, l := range s.in[v] {
		causes = append(causes, l.index)
	}
	for _, l := range s.out[v] {
		results = append(results, l.index)
	}
	e := s.Nodes[v].Effects
	if e == nil {
		return causes, results
	}
	if e.While != None {
		causes = append(causes, s.linkOf(e.While).index)
	}
	for _, o := range s.options(e.Receives) {
		if o.channel != None {
			causes = append(causes, len(s.links)+o.channel)
		}
	}
	for _, c := range e.Sends {
		results = append(results, len(s.links)+c)
	}
	return causes, results
}

// declare makes the variables of links and channels.
func (s *sets) declare(ctx context.Context, channelPositions []int) {
	variable := func(position int) formula {
		return s.b.Var(constraint.Variable{Role: constraint.Auxiliary, Position: position})
	}
	vars := make([]formula, len(s.links))
	chosen := map[*link]formula{}
	for _, l := range s.order {
		if l.from == outside && s.combinesStarts() {
			chosen[l] = variable(l.position)
		}
		vars[l.index] = variable(l.position)
	}
	for _, position := range channelPositions {
		vars = append(vars, variable(position), variable(position))
	}
	notes := map[*link]formula{}
	for _, l := range s.order {
		startsPool := l.from != outside && s.unbidden(l.from) && s.Nodes[l.from].Effects.While == None
		if s.Family != nil && startsPool {
			notes[l] = variable(l.position)
		}
	}
	s.d = s.b.Diagram(ctx, engine.MaxNodes)
	s.m = s.d.Manager
	nodes := make([]bdd.Node, len(vars))
	for i, v := range vars {
		nodes[i] = s.hold(s.d.Node(v))
	}
	s.marked = nodes[:len(s.links)]
	for bits := range slices.Chunk(nodes[len(s.links):], 2) {
		s.counters = append(s.counters, s.newCounter(bits[0], bits[1]))
	}
	s.all = s.m.All(slices.Clone(nodes)...)
	s.notes = map[*link]bdd.Node{}
	for l, note := range notes {
		s.notes[l] = s.hold(s.d.Node(note))
		s.all = s.m.And(s.all, s.notes[l])
	}
	s.hold(s.all)
	if s.combinesStarts() {
		s.chosen = map[*link]bdd.Node{}
		for _, l := range s.starts {
			s.chosen[l] = s.hold(s.d.Node(chosen[l]))
		}
		s.choices = s.hold(s.each(s.starts, func(l *link) bdd.Node { return s.chosen[l] }))
	}
}

// combinesStarts reports whether a case may begin at several starts at once.
func (s *sets) combinesStarts() bool { return s.AnyStarts && len(s.starts) > 1 }

// finishing returns the reached markings that can complete.
func (s *sets) finishing() bdd.Node {
	if s.finishes == nil {
		finishes := s.hold(s.backwards(s.complete, s.reached))
		s.finishes = &finishes
	}
	return *s.finishes
}

// loops reports whether a run might go on for ever.
func (s *sets) loops() bool {
	for v, next := range s.next {
		if slices.Contains(next, v) {
			return true
		}
	}
	_, components := s.next.Components()
	usesNothingUp := func(n Node) bool { return n.Effects != nil && n.Effects.Peeks }
	return components < len(s.next) || slices.ContainsFunc(s.Nodes, usesNothingUp)
}

// each returns the markings in which something holds for each of some links.
func (s *sets) each(links []*link, f func(l *link) bdd.Node) bdd.Node {
	nodes := make([]bdd.Node, len(links))
	for i, l := range links {
		nodes[i] = f(l)
	}
	return s.m.All(nodes...)
}

// whenever returns the variants in which two sets share a marking.
func (s *sets) whenever(set, other bdd.Node) bdd.Node {
	if s.allFrom == nil { // so that a set far down need not be looked for from the top
		for cube := s.all; ; {
			v, _, rest := s.m.Branch(cube)
			s.allFrom = append(s.allFrom, slices.Repeat([]bdd.Node{cube}, v+1-len(s.allFrom))...)
			if cube == bdd.True {
				break
			}
			cube = rest
		}
	}
	first := min(s.top(set, other), len(s.allFrom)-1)
	return s.m.AndExists(set, other, s.allFrom[first])
}

// token returns the markings with a token on a link.
func (s *sets) token(l *link) bdd.Node { return s.marked[l.index] }

// empty returns the markings with no token on any of some links.
func (s *sets) empty(links []*link) bdd.Node {
	return s.each(links, func(l *link) bdd.Node { return s.token(l).Not() })
}

// full returns the markings with a token on each of the links that the variant has.
func (s *sets) full(links []*link) bdd.Node {
	return s.each(links, func(l *link) bdd.Node { return s.tokenIff(s.d.Node(l.when), l) })
}

// tokenIff returns the markings with a token on a link just when a condition holds.
func (s *sets) tokenIff(condition bdd.Node, l *link) bdd.Node {
	return s.m.Ite(condition, s.token(l), s.token(l).Not())
}

// pattern returns the markings with one token, or if several is set one or more,
// on those of the links that are open.
func (s *sets) pattern(links []*link, several bool) bdd.Node {
	links = slices.Clone(links)
	slices.SortFunc(links, func(a, b *link) int { return b.position - a.position })
	some, none := bdd.False, bdd.True
	for _, l := range links {
		rest := none
		if several {
			rest = s.m.Or(none, some)
		}
		some = s.m.Ite(s.token(l), s.m.And(s.open(l), rest), some)
		none = s.m.And(none, s.token(l).Not())
	}
	return some
}

// tidy collects garbage once there may be enough of it, and reports whether it did.
func (s *sets) tidy(roots ...bdd.Node) bool {
	if s.m.Len() <= s.collectAt || s.m.Err() != nil {
		return false
	}
	s.d.Collect(slices.Concat(s.held, roots)...)
	s.collectAt = max(s.collectAt, 2*s.m.Len())
	return true
}

// good returns the initial markings from which no fault can occur.
func (s *sets) good() bdd.Node {
	if s.faulty == bdd.False {
		return s.initial
	}
	return s.hold(s.m.And(s.initial, s.backwards(s.faulty, s.reached).Not()))
}

// fromGood returns the markings that are reachable from good starts.
func (s *sets) fromGood() bdd.Node {
	if s.faulty == bdd.False {
		return s.reached
	}
	return s.hold(s.forwards(s.good()))
}
