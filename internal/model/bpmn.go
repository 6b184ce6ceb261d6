package model

import (
	"cmp"
	"slices"
	"strings"
)

// A Form says what a BPMN node is, within its [Kind].
type Form uint8

// The forms. Nodes of other notations, and most tasks and gateways, are Plain.
const (
	Plain Form = iota
	Start
	Catch // an intermediate event that waits
	Throw // an intermediate or end event that does something
	Boundary
	Receive // a task that waits for its message before it does anything else
	Subprocess
	EventSubprocess
	AdHoc
	EventGateway
	ComplexGateway
)

// A TriggerKind is a kind of event definition, such as "timer".
type TriggerKind string

// The kinds of trigger that change how tokens move.
const (
	OnError        TriggerKind = "error"
	OnCancel       TriggerKind = "cancel"
	OnEscalation   TriggerKind = "escalation"
	OnTerminate    TriggerKind = "terminate"
	OnLink         TriggerKind = "link"
	OnCompensation TriggerKind = "compensate"
	OnSignal       TriggerKind = "signal"
)

// A Trigger is one definition of an event.
type Trigger struct {
	Kind  TriggerKind
	ID    string
	Ref   string   // the error, escalation or signal that it names, or the activity that it compensates
	Code  string   // the code of that error or escalation, or the name of a signal or link
	Links []string // of a link: the ids that it gives as its source or target
}

// Trigger returns the node's first trigger of a kind, or nil.
func (d *Detail) Trigger(kind TriggerKind) *Trigger {
	for i := range d.Triggers {
		if d.Triggers[i].Kind == kind {
			return &d.Triggers[i]
		}
	}
	return nil
}

// A Lane is a part of a pool.
type Lane struct {
	ID    string
	Name  string
	Depth int // how many lanes it lies in
	Nodes []string
}

// A Pool is one process of a BPMN file.
type Pool struct {
	ID, Name     string
	Alias        string   // the name of its participant
	Caller       string   // the label of an activity that calls it
	Participants []string // the ids by which collaborations show it
	Line         int
	Multiple     bool   // its participant stands for several instances
	Lanes        []Lane // each before those that it holds
	Notes        []Finding
	Loose        []string
	Rules        []Rule
	Stored       []Restriction
}

// Call returns what the user calls the pool.
func (p *Pool) Call() string { return cmp.Or(p.Alias, p.Name, p.Caller, p.ID) }

// Title returns the pool's name for scripts.
func (p *Pool) Title() string { return cmp.Or(p.Alias, p.Name, p.ID) }

// A Message is a message flow. Its ends are ids: of nodes, or of anything else, such
// as a pool that shows no process.
type Message struct {
	ID, Label string
	From, To  string
	Line      int
}

// An Artefact is something drawn that tokens never pass: a data object or store, an
// annotation, a group, a pool that shows no process, or an association between any two things.
type Artefact struct {
	ID, Label string
	Element   string
	From, To  string // the ends of an association
	Within    string // the process or node that holds it, if any
	Line      int
}

// LaneNames returns, by node, the innermost lane with a name that holds it or its subprocess.
// In other notations it returns the roles.
func (p *Process) LaneNames() []string {
	index, names := p.Index(), make([]string, len(p.Nodes))
	for _, pool := range p.Pools {
		for _, lane := range pool.Lanes {
			for _, id := range lane.Nodes {
				if v, known := index[id]; known && lane.Name != "" {
					names[v] = lane.Name
				}
			}
		}
	}
	for v := range p.Nodes {
		info := p.Nodes[v].Info()
		roles := slices.Sorted(slices.Values(info.Roles))
		for _, team := range info.Teams {
			roles = append(roles, strings.Join(team, " + "))
		}
		names[v] = cmp.Or(strings.Join(roles, ", "), names[v])
		if parent, inside := index[info.Parent]; inside && names[v] == "" {
			names[v] = names[parent]
		}
	}
	return names
}

// Only returns the process with just some of its pools, and the old indices of its
// nodes and arcs. Pools keep their numbers.
func (p *Process) Only(pools ...int) (q *Process, nodes, arcs []int) {
	q, nodes, arcs = p.Subset(func(v int) bool { return slices.Contains(pools, p.Nodes[v].Info().Pool) }, All)
	q.Gather(pools...)
	return q, nodes, arcs
}

// Gather gives the process the names, notes and rules of some of its pools.
func (p *Process) Gather(pools ...int) {
	first := &p.Pools[pools[0]]
	p.ID, p.Name, p.Alias, p.Line = first.ID, first.Name, first.Alias, first.Line
	if len(pools) > 1 {
		p.ID, p.Name, p.Alias = "", first.Title(), ""
	}
	p.Notes, p.Loose, p.Rules, p.Stored = nil, nil, nil, nil
	for k, i := range pools {
		pool := &p.Pools[i]
		if k > 0 {
			p.Name += " + " + pool.Title()
		}
		p.Notes = append(p.Notes, pool.Notes...)
		p.Loose = append(p.Loose, pool.Loose...)
		p.Rules = append(p.Rules, pool.Rules...)
		p.Stored = append(p.Stored, pool.Stored...)
	}
}

// PoolNumbers returns the pools that have nodes. A process without pools is pool 0.
func (p *Process) PoolNumbers() []int {
	if len(p.Pools) <= 1 {
		return []int{0}
	}
	var pools []int
	for v := range p.Nodes {
		if pool := p.Nodes[v].Info().Pool; !slices.Contains(pools, pool) {
			pools = append(pools, pool)
		}
	}
	return pools
}

// EachPool returns a process for each pool.
func (p *Process) EachPool() []*Process {
	pools := p.PoolNumbers()
	if len(pools) == 1 {
		return []*Process{p}
	}
	each := make([]*Process, len(pools))
	for k, pool := range pools {
		each[k], _, _ = p.Only(pool)
	}
	return each
}

// PoolOf returns the name of a node's pool, as a sentence has it.
func (p *Process) PoolOf(v int) string { return "'" + p.Pools[p.Nodes[v].Info().Pool].Call() + "'" }

// SayEnd returns an end of a message flow as a sentence names it.
func (p *Process) SayEnd(id string) string {
	if v := slices.IndexFunc(p.Nodes, func(n Node) bool { return n.ID == id }); v >= 0 {
		return p.Say(v)
	}
	for i := range p.Pools {
		if slices.Contains(p.Pools[i].Participants, id) {
			return "'" + p.Pools[i].Call() + "'"
		}
	}
	for _, a := range p.Artefacts {
		if a.ID == id && a.Label != "" {
			return "'" + a.Label + "'"
		}
	}
	return id
}

// SayMessage returns a message flow as a sentence names it.
func (p *Process) SayMessage(m Message) string {
	ends := "from " + p.SayEnd(m.From) + " to " + p.SayEnd(m.To)
	if m.Label == "" {
		return ends
	}
	return "'" + m.Label + "' " + ends
}

// CallPools returns what the user calls the pools of a process, or "" if it has none.
func (p *Process) CallPools() string {
	var names []string
	for pool := range p.Pools {
		if slices.ContainsFunc(p.Nodes, func(n Node) bool { return n.Info().Pool == pool }) {
			names = append(names, p.Pools[pool].Call())
		}
	}
	return strings.Join(names, " + ")
}
