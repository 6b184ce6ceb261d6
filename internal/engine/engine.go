// Package engine holds what the two searches share: their faults and their limits.
// Package net plays token games state by state; package connector computes with
// sets of markings.
package engine

// A Code names a kind of fault. Codes are stable.
type Code string

// Faults of structure.
const (
	NoSource       Code = "no-source"
	SeveralSources Code = "several-sources"
	NoSink         Code = "no-sink"
	NoStart        Code = "no-start"
	NoEnd          Code = "no-end"
	Unreachable    Code = "unreachable" // no path leads to the nodes from the start
	NoWayOut       Code = "no-way-out"  // no path leads from the nodes to an end
)

// Faults of behaviour.
const (
	Deadlock              Code = "deadlock"
	Livelock              Code = "livelock"
	LeftoverTokens        Code = "leftover-tokens"
	LackOfSynchronisation Code = "lack-of-synchronisation" // two tokens on one arc
	Unbounded             Code = "unbounded"
	DeadTask              Code = "dead-task"
	Unsound               Code = "unsound" // proved, but a limit stopped the search for a run
)

// Remarks on messages, which leave a verdict as it is.
const (
	MessageLeftOver Code = "message-left-over"
	MessageDropped  Code = "message-dropped" // it found its channel full, and might have been taken
)

// Departures from the syntax of an EPC. None of them stops a verdict.
const (
	Isolated      Code = "isolated"       // nodes without arcs
	Alternation   Code = "alternation"    // an event follows an event, or a function a function
	SeveralArcs   Code = "several-arcs"   // events or functions that join or split
	OpenFunction  Code = "open-function"  // starts or ends that are no events
	MixedJoin     Code = "join-and-split" // connectors that do both
	IdleConnector Code = "idle-connector" // connectors that do neither
	SeveralStarts Code = "several-starts"
	SeveralEnds   Code = "several-ends"
)

// A Fault is something wrong with a process.
type Fault struct {
	Code    Code
	Nodes   []int // where it shows; for a deadlock, the join and then the inputs that wait there
	Missing []int // for a deadlock: the inputs that the join lacks
	Trace   []int // the nodes fired from the start, for a fault that a run shows
	Loop    int   // for Unbounded: Trace[Loop:] can be repeated without end

	Arcs     []int // for DeadTask in a connector graph: the arcs that no run takes
	Waiting  []int // for a deadlock over messages: all nodes that wait for one
	Channels []int // for a remark on messages
}

// A Result is the verdict on the control flow of one process.
type Result struct {
	WellFormed bool
	Sound      bool // false for a process that is not well formed
	Faults     []Fault
}
