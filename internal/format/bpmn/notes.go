package bpmn

import (
	"cmp"

	"github.com/whittle-bpm/whittle/internal/model"
	"github.com/whittle-bpm/whittle/internal/text"
)

// What is approximated or not judged, each said once per process.
const (
	messageFlows       = "Message flows are not judged; each message is taken to arrive"
	eventProcesses     = "Event subprocesses are not judged"
	onlyEventProcesses = "The process has nothing but event subprocesses, so each is judged as a case of its own"
	compensation       = "Compensation is not judged"
	nonInterrupting    = "A non-interrupting boundary event is taken to occur at most once each time its activity runs"
	complexGateways    = "A complex gateway is judged as an inclusive one"
	adHoc              = "An ad-hoc subprocess is judged as one task"
)

var noteOrder = []struct{ code, message string }{
	{"not-judged", messageFlows}, {"not-judged", eventProcesses}, {"not-judged", compensation},
	{"approximated", nonInterrupting}, {"approximated", complexGateways}, {"approximated", adHoc}, {"approximated", onlyEventProcesses},
}

// skip reports whether a flow node lies outside the sequence flow, and notes it.
func (r *reader) skip(e *element) bool {
	note := compensation
	if e.Is("triggeredByEvent") {
		note = eventProcesses
	} else if !e.Is("isForCompensation") && (e.Name != "boundaryEvent" || trigger(e) != "compensate") {
		return false
	}
	r.skipped[e.Attr("id")], r.notes[note] = true, append(r.notes[note], e)
	return true
}

func interrupts(boundary *element) bool {
	_, stated := boundary.Lookup("cancelActivity")
	return !stated || boundary.Is("cancelActivity")
}

func (r *reader) noteApproximations(e *element) {
	switch {
	case e.Name == "boundaryEvent" && !interrupts(e):
		r.notes[nonInterrupting] = append(r.notes[nonInterrupting], e)
	case e.Name == "complexGateway":
		r.notes[complexGateways] = append(r.notes[complexGateways], e)
	case e.Name == "adHocSubProcess":
		r.notes[adHoc] = append(r.notes[adHoc], e)
	}
}

func (r *reader) report() {
	for _, note := range noteOrder {
		var ids, names []string
		for _, e := range r.notes[note.message] {
			ids, names = append(ids, e.Attr("id")), append(names, cmp.Or(text.Label(e.Attr("name")), e.Attr("id")))
		}
		if ids != nil {
			r.p.Note(r.notes[note.message][0].Line, model.Warning, note.code, "%s: %s.", note.message, text.List(names, "and")).Nodes = ids
		}
	}
}
