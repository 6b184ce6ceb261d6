package cepc

import "github.com/whittle-bpm/whittle/petri"

// Departures from the syntax of an EPC (Definition 13 of van der Aalst et al.).
// Real models break it all the time, and none of these stops a verdict.
const (
	Isolated      petri.Code = "isolated"       // nodes without arcs
	Alternation   petri.Code = "alternation"    // an event follows an event, or a function a function
	SeveralArcs   petri.Code = "several-arcs"   // events or functions that join or split
	OpenFunction  petri.Code = "open-function"  // starts or ends that are no events
	MixedJoin     petri.Code = "join-and-split" // connectors that do both
	IdleConnector petri.Code = "idle-connector" // connectors that do neither
	SeveralStarts petri.Code = "several-starts"
	SeveralEnds   petri.Code = "several-ends"
)

// Syntax returns the graph's departures from the syntax of an EPC, at most one
// fault per code. An arc to or from a node that the graph lacks does not count;
// [Graph.Check] reports it.
func (g *Graph) Syntax() []petri.Fault { return public(g.inner(Options{}).Syntax()) }
