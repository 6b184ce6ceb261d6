package model

import (
	"slices"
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
