// Package model holds a process as every format, check and front end sees it.
package model

import (
	"cmp"
	"slices"

	"github.com/whittle-bpm/whittle/cepc"
	"github.com/whittle-bpm/whittle/internal/graph"
	"github.com/whittle-bpm/whittle/petri"
)

// MaxNodes is the most nodes that a process may have.
const MaxNodes = 500_000

// A Notation is a family of process models.
type Notation string

// The notations.
const (
	Net  Notation = "net"
	EPC  Notation = "epc"
	BPMN Notation = "bpmn"
)

// A Kind is a kind of node.
type Kind uint8

// The kinds of node. A net has places and tasks; a connector graph has the rest and tasks.
const (
	Event = Kind(cepc.Event)
	Task  = Kind(cepc.Function)
	XOR   = Kind(cepc.XOR)
	AND   = Kind(cepc.AND)
	OR    = Kind(cepc.OR)
	Place = OR + 1
)

func (k Kind) String() string { return [...]string{"event", "task", "xor", "and", "or", "place"}[k] }

// IsConnector reports whether the kind is XOR, AND or OR.
func (k Kind) IsConnector() bool { return k == XOR || k == AND || k == OR }

// A Mode says how a variant runs a task.
type Mode uint8

// The modes.
const (
	Allow Mode = iota
	Hide
	Optional
)

func (m Mode) String() string { return [...]string{"allow", "hide", "optional"}[m] }

// A Point is a position in a diagram.
type Point struct{ X, Y float64 }

// A Box is the outline of a node in a diagram. The zero box means none is known.
type Box struct{ X, Y, W, H float64 }

// Centre returns the middle of the box.
func (b Box) Centre() Point { return Point{b.X + b.W/2, b.Y + b.H/2} }

// A Node is a node of a process.
type Node struct {
	ID, Label    string
	Kind         Kind
	Mode         Mode // in a variant
	Silent       bool // a task that only routes
	Configurable bool // the file marks it as a point
	Added        bool // Whittle added it for its own use; ID is then that of the node it serves
	Line         int
	Box          Box
	*Detail      // nil for most nodes: read it through Info
}

// Detail is what only some formats say about a node.
type Detail struct {
	Alias  string   // another name that it answers to
	Group  string   // the drawn task that a transition is part of
	Roles  []string // who performs it, as the file has it
	Guard  string   // in a Petri net with data
	Writes []string

	Element   string // the BPMN element
	Trigger   string // the kind of a BPMN event
	Parent    string // the subprocess or process that it lies in
	Container bool   // a subprocess with nodes of its own
	Stranded  bool   // no arc leads to it, yet it is no start
	Pool      int
	Scope     int
	Cancels   []int
}

var noDetail Detail

// Info returns the node's detail, for reading.
func (n *Node) Info() *Detail { return cmp.Or(n.Detail, &noDetail) }

// Edit gives the node a detail of its own, for writing.
func (n *Node) Edit() *Detail {
	n.Detail = new(*n.Info())
	return n.Detail
}

// Name returns the node's label, or else its id.
func (n *Node) Name() string { return cmp.Or(n.Label, n.ID) }

// An Arc joins two nodes, by index.
type Arc struct {
	From, To  int
	Weight    int // in a net; 0 means 1
	Inhibitor bool
	*Drawn    // nil for an arc that the file has no element for

	Added  bool // Whittle added it for its own use
	Needed bool // a variant with From has this arc
	// Interrupts names the task whose boundary event the arc leads to.
	// Hiding that task closes it.
	Interrupts string
}

// Drawn is what a file says about an arc.
type Drawn struct {
	ID, Label   string
	Line        int
	Points      []Point
	Conditional bool
	Origin      int // numbers the file's arcs from 1; 0 for a new arc
}

var notDrawn Drawn

// Info returns what the file says about the arc, for reading.
func (a *Arc) Info() *Drawn { return cmp.Or(a.Drawn, &notDrawn) }

// A Frame is a pool or a lane in a diagram.
type Frame struct {
	Label string
	Box   Box
}

// A Process is a net or a connector graph.
type Process struct {
	ID, Name string
	Alias    string // the name of its pool
	Notation Notation
	File     string
	Line     int
	Nodes    []Node
	Arcs     []Arc
	Frames   []Frame

	Notes  []Finding // what reading it brought up
	Broken bool      // it has arcs with a missing end, which were left out

	// What the file itself says about variants and perspectives.
	Rules     []Rule
	Stored    []Restriction
	Actors    []Actor
	Variables []Variable
}

// Title returns the process's name, or else its id.
func (p *Process) Title() string { return cmp.Or(p.Name, p.ID) }

// Aborts reports whether an arc leads from an activity to an interrupting boundary event.
func (p *Process) Aborts(a Arc) bool { return a.Interrupts != "" && !p.Nodes[a.To].Added }

// Edges returns the successors and predecessors of each node. Inhibitors do not count.
func (p *Process) Edges() (next, pred graph.Lists) {
	next = graph.Build(len(p.Nodes), len(p.Arcs), func(i int) (int, int) {
		if p.Arcs[i].Inhibitor {
			return -1, -1
		}
		return p.Arcs[i].From, p.Arcs[i].To
	})
	return next, next.Reverse()
}

// ArcsAt returns the arcs into and out of each node. Inhibitors do not count.
func (p *Process) ArcsAt() (in, out graph.Lists) {
	side := func(end func(*Arc) int) graph.Lists {
		return graph.Build(len(p.Nodes), len(p.Arcs), func(i int) (int, int) {
			if p.Arcs[i].Inhibitor {
				return -1, -1
			}
			return end(&p.Arcs[i]), i
		})
	}
	return side(func(a *Arc) int { return a.To }), side(func(a *Arc) int { return a.From })
}

// Index returns the user's nodes by id.
func (p *Process) Index() map[string]int {
	index := make(map[string]int, len(p.Nodes))
	for v := range p.Nodes {
		if !p.Nodes[v].Added {
			index[p.Nodes[v].ID] = v
		}
	}
	return index
}

// Net returns a net as a [petri.Net] with the same indices.
func (p *Process) Net() *petri.Net {
	net := &petri.Net{Nodes: make([]petri.Node, len(p.Nodes)), Arcs: make([]petri.Arc, len(p.Arcs))}
	for v := range p.Nodes {
		net.Nodes[v].Place = p.Nodes[v].Kind == Place
	}
	for i, a := range p.Arcs {
		net.Arcs[i] = petri.Arc{From: a.From, To: a.To, Weight: a.Weight, Inhibitor: a.Inhibitor}
	}
	return net
}

// Graph returns a connector graph as a [cepc.Graph] with the same indices.
func (p *Process) Graph() *cepc.Graph {
	g := &cepc.Graph{Nodes: make([]cepc.Node, len(p.Nodes)), Arcs: make([]cepc.Arc, len(p.Arcs))}
	for v := range p.Nodes {
		info := p.Nodes[v].Info()
		g.Nodes[v] = cepc.Node{Kind: cepc.Kind(p.Nodes[v].Kind), Stranded: info.Stranded, Scope: info.Scope, Cancels: info.Cancels}
	}
	for i, a := range p.Arcs {
		g.Arcs[i] = cepc.Arc{From: a.From, To: a.To}
	}
	return g
}

// Subset returns a copy with only some nodes, and some of the arcs between them.
// It also returns the old indices of both.
func (p *Process) Subset(node, arc func(i int) bool) (q *Process, nodes, arcs []int) {
	q = new(*p)
	q.Nodes, q.Arcs = make([]Node, 0, len(p.Nodes)), make([]Arc, 0, len(p.Arcs))
	index := slices.Repeat([]int{-1}, len(p.Nodes))
	for v := range p.Nodes {
		if node(v) {
			index[v], q.Nodes, nodes = len(q.Nodes), append(q.Nodes, p.Nodes[v]), append(nodes, v)
		}
	}
	for i, a := range p.Arcs {
		if a.From, a.To = index[a.From], index[a.To]; a.From >= 0 && a.To >= 0 && arc(i) {
			q.Arcs, arcs = append(q.Arcs, a), append(arcs, i)
		}
	}
	return q, nodes, arcs
}

// All accepts every node or arc, for [Process.Subset].
func All(int) bool { return true }

// Pools returns the numbers of the process's pools.
func (p *Process) Pools() []int {
	var pools []int
	for v := range p.Nodes {
		if pool := p.Nodes[v].Info().Pool; !slices.Contains(pools, pool) {
			pools = append(pools, pool)
		}
	}
	return pools
}

// Merge returns the pools of one BPMN file as one process.
func Merge(pools []*Process) *Process {
	all := &Process{Notation: BPMN, File: pools[0].File}
	for i, p := range pools {
		if i > 0 {
			all.Name += " + "
		}
		all.Name += cmp.Or(p.Alias, p.Title())
		for _, a := range p.Arcs {
			a.From, a.To = a.From+len(all.Nodes), a.To+len(all.Nodes)
			all.Arcs = append(all.Arcs, a)
		}
		all.Nodes, all.Frames = append(all.Nodes, p.Nodes...), append(all.Frames, p.Frames...)
		all.Notes, all.Broken = append(all.Notes, p.Notes...), all.Broken || p.Broken
		all.Rules, all.Stored = append(all.Rules, p.Rules...), append(all.Stored, p.Stored...)
	}
	return all
}

// AsDrawn returns the process without what Whittle added. An arc that left or
// entered an added node goes to the node that it serves.
func (p *Process) AsDrawn() *Process {
	if !slices.ContainsFunc(p.Nodes, func(n Node) bool { return n.Added }) && !slices.ContainsFunc(p.Arcs, func(a Arc) bool { return a.Added }) {
		return p
	}
	q, index := new(*p), p.Index()
	q.Arcs = slices.Clone(p.Arcs)
	for i := range q.Arcs {
		if a := &q.Arcs[i]; !a.Added {
			a.From, a.To = index[p.Nodes[a.From].ID], index[p.Nodes[a.To].ID]
		}
	}
	q, _, _ = q.Subset(func(v int) bool { return !p.Nodes[v].Added }, func(i int) bool { return !p.Arcs[i].Added })
	return q
}
