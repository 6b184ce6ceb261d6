package lower

import (
	"slices"

	"github.com/whittle-bpm/whittle/constraint"
	"github.com/whittle-bpm/whittle/internal/engine/connector"
	"github.com/whittle-bpm/whittle/internal/graph"
	"github.com/whittle-bpm/whittle/internal/model"
)

// Pools that are played together form one case. It opens with a single token, which is split among
// the pools. A pool that a message starts takes none of those: it is launched whenever a message
// waits and its last run is over.

// Live returns the variants in which a channel has both its ends, and neither is hidden.
func (f *Variants) Live(b *constraint.Builder, c Channel) formula {
	return b.And(f.Node[c.From], f.Hidden[c.From].Not(), f.Node[c.To], f.Hidden[c.To].Not())
}

func (t *translator) newChannel(c connector.Channel, of int) int {
	t.g.Channels = append(t.g.Channels, c)
	t.g.messages = append(t.g.messages, of)
	return len(t.g.Channels) - 1
}

func (t *translator) addChannels() {
	t.consumed = make([]bool, len(t.Nodes))
	if t.Together && t.f.Heard { // or the search would tell apart all the ways to lose a sender
		t.g.Illformed = t.f.Illformed
	}
	for k, c := range t.Channels {
		live := t.f.Live(t.b, c)
		channel := None
		if t.Together && live != constraint.False && !t.sharesHandler(c.To) {
			channel = t.newChannel(connector.Channel{When: live, Position: t.f.NodePosition[c.From]}, k)
		}
		t.channel = append(t.channel, channel)
		s := &t.Scopes[t.Scope[c.To]]
		startsPool := s.Node == None && t.info(c.To).Form == model.Start && slices.Contains(s.Starts, c.To)
		t.consumed[c.To] = startsPool || t.Host[c.To] != None || t.Opens(c.To) != c.To
	}
}

// open returns those of some of the outline's channels that the graph has.
func (t *translator) open(channels []int) []int {
	return slices.DeleteFunc(graph.Pick(t.channel, channels), func(c int) bool { return c == None })
}

func (t *translator) talks(v int) bool { return len(t.open(t.Says[v]))+len(t.open(t.Hears[v])) > 0 }

// wait returns the message that node v needs, or nil.
func (t *translator) wait(v int) *connector.Wait {
	w := &connector.Wait{Channels: t.open(t.Hears[v])}
	if len(w.Channels) == 0 {
		return nil
	}
	if !t.f.Heard {
		w.Free = constraint.True
		for _, c := range w.Channels {
			w.Free = t.b.And(w.Free, t.g.Channels[c].When.Not())
		}
	}
	return w
}

// addMessages lets the user's node v send at one node and receive at another.
func (t *translator) addMessages(v, sender, receiver int) {
	if sends := t.open(t.Says[v]); len(sends) > 0 {
		t.effects(sender).Sends = sends
	}
	if w := t.wait(v); w != nil && !t.consumed[v] {
		t.effects(receiver).Receives = w
	}
}

// trigger returns what must be there for a choice among some branches to take the one to
// node v, or nil. The only branch left is taken without a look.
func (t *translator) trigger(v int, branches []formula) *connector.Wait {
	w := t.wait(v)
	if w == nil || t.consumed[v] || len(branches) < 2 {
		return nil
	}
	w.Free = t.b.Or(w.Free, t.f.Hidden[v], t.f.Optional[v], t.b.AtLeast(2, branches...).Not())
	return w
}

// summons returns the messages that fire a start of a pool, and the variants in which it
// fires without one.
func (t *translator) summons(start int) connector.Wait {
	nodes := t.Summoners(start)
	if t.Scopes[t.Scope[start]].Together || len(nodes) == 0 {
		return connector.Wait{Free: constraint.True}
	}
	var all connector.Wait
	for k, v := range nodes {
		free := constraint.True
		if w := t.wait(v); w != nil {
			all.Channels = append(all.Channels, w.Channels...)
			free = t.b.Or(w.Free, t.f.Hidden[v], t.f.Optional[v])
		}
		if v != start {
			free = t.b.And(free, t.f.Arc[t.Out[start][k]])
		}
		all.Free = t.b.Or(all.Free, free)
	}
	return all
}

// A launch is a pool being given its starts.
type launch struct {
	*Scope
	scope  int
	zone   int   // of its plain arcs
	arming int   // the node that arms its event subprocesses, or None
	own    []int // the zones that say that it runs, outside its contents
}

func (t *translator) addStarts() {
	opening := None
	if t.Together {
		opening = t.helper(0, model.AND)
		t.g.Nodes[opening].Start = true
		t.g.Nodes[opening].Zone = len(t.g.Scopes)
		t.g.Scopes = append(t.g.Scopes, None)
	}
	for scope := range t.Scopes {
		s := &t.Scopes[scope]
		if s.Node != None || len(s.Starts)+len(s.Handlers) == 0 {
			continue
		}
		l := t.newLaunch(scope)
		summoned := func(v int) bool { return t.summons(v).Free != constraint.True }
		switch {
		case !t.Together:
			for _, starts := range l.groups() {
				n := t.helper(l.first(), model.AND)
				t.g.Nodes[n].Start = true
				t.g.Nodes[n].Zone = l.zone
				t.begin(l, n, starts, t.keeps(starts))
			}
		case slices.ContainsFunc(s.Starts, summoned):
			t.summon(l, opening)
		default:
			choice := t.then(opening, model.XOR, t.spare(l.first(), t.keeps(s.Starts), l.zone))
			for _, starts := range l.groups() {
				kept := t.keeps(starts)
				fork := t.then(choice, model.AND, t.spare(l.first(), kept, l.zone))
				t.begin(l, fork, starts, kept)
			}
		}
	}
	if t.Together { // even if only messages start pools, the opening must fire
		zone := t.g.Nodes[opening].Zone
		t.rest(opening, connector.Arc{When: constraint.True, Zone: zone, Position: -1, Spare: true})
	}
}

// keeps returns the variants with one of some starts; all, if there are none.
func (t *translator) keeps(starts []int) formula {
	if len(starts) == 0 {
		return constraint.True
	}
	return t.b.Or(graph.Pick(t.f.Node, starts)...)
}

func (l *launch) first() int { return slices.Concat(l.Starts, l.Handlers)[0] }

// groups returns the sets of nodes that a run of the pool can begin with.
func (l *launch) groups() [][]int {
	if l.Together {
		return [][]int{l.Starts}
	}
	return slices.Collect(slices.Chunk(l.Starts, 1))
}

// newLaunch gives a pool with event subprocesses a running token and an end, so that
// they stop being able to fire.
func (t *translator) newLaunch(scope int) *launch {
	l := &launch{Scope: &t.Scopes[scope], scope: scope, arming: None}
	l.zone = t.zoneOf(l.first())
	if len(l.Handlers) == 0 {
		return l
	}
	merge := model.XOR
	if t.g.AnyStarts {
		merge = model.OR
	}
	kept := t.keeps(l.Starts)
	l.own = []int{len(t.g.Scopes)}
	t.g.Scopes = append(t.g.Scopes, None)
	l.arming = t.helper(l.first(), merge)
	arm := t.then(l.arming, model.AND, t.spare(l.first(), kept, l.zone))
	end := t.then(arm, model.Event, t.spare(l.first(), kept, l.own[0]))
	t.rest(end, t.spare(l.first(), kept, l.own[0]))
	t.arm(arm, scope)
	t.last(func() { t.awaitAndClear(end, t.contents(scope)) })
	return l
}

// begin leads from a node to some starts of a pool.
func (t *translator) begin(l *launch, from int, starts []int, when formula) {
	if len(starts) > 0 {
		t.g.owner[from] = starts[0]
	}
	for _, v := range starts {
		t.lead(from, v, t.spare(v, when, l.zone))
	}
	if l.arming != None {
		t.connect(from, l.arming, t.spare(l.first(), when, l.zone))
	}
}

// summon starts a pool whenever a message waits and it is idle. Its other starts share one
// message from the opening of the case, which is owed unless a real one can start the pool.
func (t *translator) summon(l *launch, opening int) {
	merges := map[int]int{}
	launch := func(v int, when formula, channels []int) *connector.Effects {
		if _, made := merges[v]; !made {
			merges[v] = t.helper(v, model.Event)
			t.begin(l, merges[v], []int{v}, t.f.Node[v])
		}
		n := t.helper(v, model.Event)
		t.connect(n, merges[v], t.spare(v, when, l.zone))
		t.last(func() { t.awaitAndClear(n, t.contents(l.scope, l.own...)) })
		e := t.effects(n)
		e.Unbidden = true
		e.Receives = &connector.Wait{Channels: channels}
		return e
	}
	var summoned, free formula
	for _, v := range l.Starts {
		w := t.summons(v)
		summoned = t.b.Or(summoned, t.b.And(t.f.Node[v], w.Free.Not()))
		free = t.b.Or(free, t.b.And(t.f.Node[v], w.Free))
		if w.Free != constraint.True {
			e := launch(v, t.b.And(t.f.Node[v], w.Free.Not()), w.Channels)
			e.Peeks = !t.consumed[v]
			t.owe(v, w.Channels)
		}
	}
	var permits []int
	owed := connector.Channel{When: t.b.And(free, summoned.Not()), Owed: true}
	spare := connector.Channel{When: t.b.And(free, summoned)}
	for _, permit := range [...]connector.Channel{owed, spare} {
		if permit.When != constraint.False {
			permit.Position = t.f.NodePosition[l.first()]
			permits = append(permits, t.newChannel(permit, None))
			t.g.Restless = t.g.Restless || !permit.Owed
		}
	}
	for _, v := range l.Starts {
		when := t.b.And(t.f.Node[v], t.summons(v).Free)
		if when != constraint.False {
			launch(v, when, permits)
		}
	}
	e := t.effects(opening)
	e.Sends = append(e.Sends, permits...)
}

// owe keeps a case from being complete while a message waits to fire a start.
func (t *translator) owe(start int, channels []int) {
	if !t.NeedsMessage(start) { // only some variants leave it to messages
		t.g.Restless = true
		return
	}
	for _, c := range channels {
		t.g.Channels[c].Owed = true
	}
}
