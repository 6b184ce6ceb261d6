package connector

import (
	"context"
	"slices"

	"github.com/whittle-bpm/whittle/bdd"
	"github.com/whittle-bpm/whittle/constraint"
	"github.com/whittle-bpm/whittle/internal/game"
	"github.com/whittle-bpm/whittle/internal/graph"
)

// A move is one way for a node to fire, as a relation between markings.
type move struct {
	node    int
	takes   []*link
	enabled bdd.Node
	before  bdd.Node // enabled, and its outputs are empty
	after   bdd.Node // the new values of the links that it touches
	touches bdd.Node // those links, as a cube
	top     int      // the first variable that it reads or writes
}

// sets computes with sets of markings of a reduced graph.
type sets struct {
	*reduced
	d      *constraint.Diagram
	m      *bdd.Manager
	next   graph.Lists // over links
	order  []*link
	marked []bdd.Node // by link
	all    bdd.Node   // the cube of all links
	moves  []move     // in reading order
	starts []*link

	initial  bdd.Node
	complete bdd.Node
	reached  bdd.Node
	finishes *bdd.Node // see finishing
	faulty   bdd.Node  // reached markings; every fault leads to one of them

	held      []bdd.Node // safe from garbage collection
	collectAt int
}

func (s *sets) hold(n bdd.Node) bdd.Node {
	s.held = append(s.held, n)
	return n
}

func (r *reduced) explore(ctx context.Context) *sets {
	s := &sets{reduced: r, collectAt: 1 << 20}
	s.arrange()
	vars := make([]constraint.Formula, len(r.links))
	for _, l := range s.order {
		vars[l.index] = r.b.Var(constraint.Variable{Role: constraint.Auxiliary, Position: l.position})
	}
	s.d = r.b.Diagram(ctx, game.MaxNodes)
	s.m = s.d.Manager
	for _, v := range vars {
		s.marked = append(s.marked, s.hold(s.d.Node(v)))
	}
	s.all = s.hold(s.m.All(s.marked...))
	var inner, busy []*link
	done := make([]bool, len(r.Nodes))
	for _, l := range slices.Backward(s.order) {
		if l.from != outside {
			inner = append(inner, l)
		}
		if !r.isEnd(l.to) {
			busy = append(busy, l)
		}
	}
	for _, l := range s.order {
		if !r.isEnd(l.to) {
			s.addMoves(l, done)
		}
	}
	s.initial = s.hold(s.m.And(s.empty(inner), s.pattern(s.starts, r.AnyStarts)))
	s.complete = s.hold(s.empty(busy))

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

// finishing returns the reached markings that can complete.
func (s *sets) finishing() bdd.Node {
	if s.finishes == nil {
		s.finishes = new(s.hold(s.backwards(s.complete, s.reached)))
	}
	return *s.finishes
}

func (s *sets) loops() bool {
	_, components := s.next.Components()
	return components < len(s.links) || slices.ContainsFunc(s.links, func(l *link) bool { return l.from == l.to })
}

// arrange puts the links in reading order.
func (s *sets) arrange() {
	s.next = make(graph.Lists, len(s.links))
	var roots []int
	for _, l := range s.links {
		for _, onward := range s.out[l.to] {
			s.next[l.index] = append(s.next[l.index], onward.index)
		}
		if l.from == outside {
			roots = append(roots, l.index)
		}
	}
	if s.Family == nil {
		for i, at := range s.next.Order(roots) {
			s.links[i].position = at
		}
	}
	s.order = slices.Clone(s.links)
	slices.SortStableFunc(s.order, func(a, b *link) int { return a.position - b.position })
	s.starts = slices.DeleteFunc(slices.Clone(s.order), func(l *link) bool { return l.from != outside })
}

func (s *sets) each(links []*link, f func(l *link) bdd.Node) bdd.Node {
	nodes := make([]bdd.Node, len(links))
	for i, l := range links {
		nodes[i] = f(l)
	}
	return s.m.All(nodes...)
}

func (s *sets) empty(links []*link) bdd.Node {
	return s.each(links, func(l *link) bdd.Node { return s.marked[l.index].Not() })
}

// full returns the markings with a token on each of the links that the variant has.
func (s *sets) full(links []*link) bdd.Node {
	return s.each(links, func(l *link) bdd.Node {
		return s.m.Ite(s.d.Node(l.when), s.marked[l.index], s.marked[l.index].Not())
	})
}

// pattern returns the markings with one token, or if several is set one or more,
// on those of the links that the variant has.
func (s *sets) pattern(links []*link, several bool) bdd.Node {
	links = slices.Clone(links)
	slices.SortFunc(links, func(a, b *link) int { return b.position - a.position })
	some, none := bdd.False, bdd.True
	for _, l := range links {
		rest := none
		if several {
			rest = s.m.Or(none, some)
		}
		some = s.m.Ite(s.marked[l.index], s.m.And(s.d.Node(l.when), rest), some)
		none = s.m.And(none, s.marked[l.index].Not())
	}
	return some
}

// addMoves adds the moves that take the token of link l. One that takes from
// several links is added with the last of them.
func (s *sets) addMoves(l *link, done []bool) {
	v := l.to
	in, join := s.in[v], s.join(v)
	if len(in) == 1 {
		join = types{xor: constraint.True}
	}
	if join.xor != constraint.False {
		s.addMove(v, []*link{l}, s.m.And(s.marked[l.index], s.d.Node(join.xor)))
	}
	if join.xor == constraint.True || done[v] || slices.ContainsFunc(in, func(other *link) bool { return other.position > l.position }) {
		return
	}
	done[v] = true
	enabled := s.m.And(s.d.Node(join.and), s.full(in))
	if join.or != constraint.False {
		enabled = s.m.Or(enabled, s.m.And(s.d.Node(join.or), s.nothingAwaited(v)))
	}
	s.addMove(v, in, s.m.And(enabled, s.empty(in).Not()))
}

func (s *sets) addMove(v int, takes []*link, enabled bdd.Node) {
	out, split := s.out[v], s.split(v)
	if len(out) == 1 {
		split = types{and: constraint.True}
	}
	gives := bdd.False
	if split.and != constraint.False {
		gives = s.m.And(s.d.Node(split.and), s.full(out))
	}
	if split.xor != constraint.False {
		gives = s.m.Or(gives, s.m.And(s.d.Node(split.xor), s.pattern(out, false)))
	}
	if split.or != constraint.False {
		gives = s.m.Or(gives, s.m.And(s.d.Node(split.or), s.pattern(out, true)))
	}
	emptied := slices.Concat(takes, s.cancelled(v))
	except := func(links, others []*link) []*link {
		return slices.DeleteFunc(slices.Clone(links), func(l *link) bool { return slices.Contains(others, l) })
	}
	s.moves = append(s.moves, move{node: v, takes: takes, enabled: s.hold(enabled),
		before:  s.hold(s.m.And(enabled, s.empty(except(out, emptied)))),
		after:   s.hold(s.m.And(gives, s.empty(except(emptied, out)))),
		touches: s.hold(s.each(slices.Concat(emptied, out), func(l *link) bdd.Node { return s.marked[l.index] })),
	})
	mv := &s.moves[len(s.moves)-1]
	mv.top = s.top(mv.before, mv.after, mv.touches)
}

// risk returns the markings in which a move can put a second token on a link.
func (s *sets) risk(mv move) bdd.Node { return s.m.And(mv.enabled, mv.before.Not()) }

// nothingAwaited returns the markings in which no token can reach an empty input
// of the OR-join v, unless it can also reach a marked one (BPMN 2.0).
func (s *sets) nothingAwaited(v int) bdd.Node {
	upstream := s.upstream(v)
	toEmpty, toMarked := make([]bdd.Node, len(s.links)), make([]bdd.Node, len(s.links))
	for _, l := range s.in[v] {
		toEmpty[l.index], toMarked[l.index] = s.m.And(s.d.Node(l.when), s.marked[l.index].Not()), s.marked[l.index]
	}
	for changed := true; changed && s.m.Err() == nil; {
		changed = false
		for _, l := range upstream {
			for _, to := range [2][]bdd.Node{toEmpty, toMarked} {
				onward := bdd.False
				for _, next := range s.out[l.to] {
					onward = s.m.Or(onward, to[next.index])
				}
				if onward = s.m.And(onward, s.d.Node(l.when)); onward != to[l.index] {
					to[l.index], changed = onward, true
				}
			}
		}
	}
	return s.each(upstream, func(l *link) bdd.Node {
		return s.m.And(s.marked[l.index], s.m.And(toEmpty[l.index], toMarked[l.index].Not())).Not()
	})
}

func (s *sets) image(mv move, set bdd.Node) bdd.Node {
	return s.m.And(s.m.AndExists(set, mv.before, mv.touches), mv.after)
}

func (s *sets) preimage(mv move, set bdd.Node) bdd.Node {
	return s.m.And(s.m.AndExists(set, mv.after, mv.touches), mv.before)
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

// trivial reports whether reduction left nothing but links from start to end.
func (r *reduced) trivial() bool {
	return !slices.ContainsFunc(r.links, func(l *link) bool { return l.from != outside || !r.isEnd(l.to) })
}

// Guard returns a formula that holds for a well-formed variant of the family
// exactly when it is sound.
func (g *Graph) Guard(ctx context.Context) (constraint.Formula, error) {
	r := g.reduce(nil)
	if r.trivial() {
		return r.b.And(r.matched...), nil
	}
	s := r.explore(ctx)
	runs, sound := s.reached, bdd.True
	if g.AnyStarts && len(s.starts) > 1 {
		runs = s.fromGood()
	} else {
		sound = s.m.Exists(s.faulty, s.all).Not()
	}
	for _, l := range s.order {
		sound = s.m.And(sound, s.m.Or(s.d.Node(l.when).Not(), s.m.AndExists(runs, s.marked[l.index], s.all)))
	}
	if err := s.m.Err(); err != nil {
		return constraint.False, err
	}
	return r.b.And(append(r.matched, s.d.Formula(sound))...), nil
}

// A StartSet is a set of start nodes, and the variants in which a case may begin
// with it.
type StartSet struct {
	Nodes []int
	When  constraint.Formula
}

// startNode returns the node that a link from outside was made for.
func (l *link) startNode() int {
	if l.via == nil {
		return l.to
	}
	c := l.via
	for c.left != nil {
		c = c.left
	}
	return c.node
}

// StartSets lists the ways in which a case may begin: each start node, or if they
// may be combined, each good set. There may be at most limit of the latter.
func (g *Graph) StartSets(ctx context.Context, limit int) ([]StartSet, error) {
	r := g.reduce(nil)
	var list []StartSet
	for _, l := range r.links {
		if l.from == outside {
			list = append(list, StartSet{[]int{l.startNode()}, l.when})
		}
	}
	if !g.AnyStarts || len(list) < 2 {
		return list, nil
	}
	list = nil
	s := r.explore(ctx)
	var choose func(set bdd.Node, starts []*link, nodes []int)
	choose = func(set bdd.Node, starts []*link, nodes []int) {
		switch {
		case set == bdd.False || len(list) > limit:
		case len(starts) == 0:
			list = append(list, StartSet{slices.Clone(nodes), s.d.Formula(s.m.Exists(set, s.all))})
		default:
			marked := s.marked[starts[0].index]
			choose(s.m.And(set, marked), starts[1:], append(nodes, starts[0].startNode()))
			choose(s.m.And(set, marked.Not()), starts[1:], nodes)
		}
	}
	choose(s.good(), s.starts, nil)
	if len(list) > limit {
		return nil, game.ErrTooManyStates
	}
	return list, s.m.Err()
}
