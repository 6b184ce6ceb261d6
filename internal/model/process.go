// Package model holds what the user drew, as every format, check and front end sees
// it. Each node and arc is one of the user's, and ids are unique. What a drawing
// means is the business of package lower.
package model

import (
	"cmp"
	"slices"

	"github.com/whittle-bpm/whittle/internal/graph"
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
	Event Kind = iota
	Task
	XOR
	AND
	OR
	Place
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

// Holds reports whether a point lies in the box.
func (b Box) Holds(p Point) bool { return b.X <= p.X && p.X <= b.X+b.W && b.Y <= p.Y && p.Y <= b.Y+b.H }

// A Node is a node of a process.
type Node struct {
	ID, Label    string
	Kind         Kind
	Mode         Mode // in a variant
	Silent       bool // a task that only routes
	Configurable bool // the file marks it as a point
	Line         int
	Box          Box
	*Detail      // nil for most nodes: read it through Info
}

// Detail is what only some formats say about a node.
type Detail struct {
	Alias  string     // another name that it answers to
	Group  string     // the drawn task that a transition is part of
	Roles  []string   // who performs it, as the file has it
	Teams  [][]string // or else the roles that perform it together
	Guard  string     // in a Petri net with data
	Writes []string
	Router bool // in a merged net: it only leads the sites' ways to and from a shared transition

	Element string // the BPMN element, for drawing and writing
	Form    Form
	Pool    int    // its index in Pools
	Parent  string // the subprocess that it lies in, if any
	Host    string // the activity that a boundary event is attached to

	Triggers        []Trigger
	Interrupts      bool // of a boundary event, or the start of an event subprocess
	Instantiates    bool // it starts its process, though it is no start event
	ForCompensation bool
	Quantities      bool   // it takes or gives several tokens at a time
	Container       bool   // a subprocess with nodes of its own
	Repeats         Marker // Looping, InParallel, InSequence or ""

	// What only a variant has.
	LostDefault bool   // it had a default flow, and so still takes one of its conditional ones
	Serves      string // of a new node: the task that it was made for
	Beside      int    // it stands before that task (-1), after it (1) or in its place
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
}

// Drawn is what a file says about an arc.
type Drawn struct {
	ID, Label   string
	Line        int
	Points      []Point
	Conditional bool
	Condition   string // as it is written
	Skips       string // of a bypass in a variant: the task that it goes around
	Default     bool   // it is taken when no conditional arc is
	Origin      int    // numbers the file's arcs from 1; 0 for a new arc
}

var notDrawn Drawn

// Info returns what the file says about the arc, for reading.
func (a *Arc) Info() *Drawn { return cmp.Or(a.Drawn, &notDrawn) }

// A Link is one file's mention of another.
type Link struct {
	Target string
	Line   int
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

	// What only BPMN has.
	Pools     []Pool
	Messages  []Message
	Artefacts []Artefact

	Notes []Finding // what reading it brought up
	Loose []string  // the ids of arcs with a missing end, which are not among Arcs

	// What the file itself says about variants and perspectives.
	Rules       []Rule
	Stored      []Restriction
	Actors      []Actor
	Variables   []Variable
	MappingLink Link

	words *words // see FindWords
}

// Title returns the process's name, or else its id.
func (p *Process) Title() string { return cmp.Or(p.Name, p.ID) }

// IsNet reports whether the process has places and transitions, rather than connectors.
func (p *Process) IsNet() bool { return p.Notation == Net }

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

// Index returns the nodes by id.
func (p *Process) Index() map[string]int {
	index := make(map[string]int, len(p.Nodes))
	for v := range p.Nodes {
		index[p.Nodes[v].ID] = v
	}
	return index
}

// Sources returns the places that no transition fills.
func (p *Process) Sources() []int { return p.placesWithout(func(a *Arc) int { return a.To }) }

// Sinks returns the places that no transition empties.
func (p *Process) Sinks() []int { return p.placesWithout(func(a *Arc) int { return a.From }) }

func (p *Process) placesWithout(end func(*Arc) int) []int {
	has := make([]bool, len(p.Nodes))
	for i := range p.Arcs {
		if !p.Arcs[i].Inhibitor {
			has[end(&p.Arcs[i])] = true
		}
	}
	var places []int
	for v := range p.Nodes {
		if p.Nodes[v].Kind == Place && !has[v] {
			places = append(places, v)
		}
	}
	return places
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

// IDs returns the ids of the nodes.
func (p *Process) IDs() []string {
	ids := make([]string, len(p.Nodes))
	for v := range p.Nodes {
		ids[v] = p.Nodes[v].ID
	}
	return ids
}
