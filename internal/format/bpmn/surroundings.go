package bpmn

import (
	"cmp"
	"slices"

	"github.com/whittle-bpm/whittle/internal/model"
	"github.com/whittle-bpm/whittle/internal/text"
)

// This file reads what lies around the flow of tokens: pools and lanes, messages,
// artefacts and diagrams.

func (r *reader) readParticipants() {
	for collaboration := range r.xml.Root.Children("collaboration") {
		for participant := range collaboration.Children("participant") {
			if r.pool.ID == "" || r.resolve(participant.Attr("processRef")) != r.pool.ID {
				continue
			}
			r.pool.Alias = cmp.Or(r.pool.Alias, text.Label(participant.Attr("name")))
			r.pool.Participants = append(r.pool.Participants, participant.Attr("id"))
			if many := participant.Child("participantMultiplicity"); many != nil && many.Attr("maximum") != "1" {
				r.pool.Multiple = true
			}
		}
	}
}

// readLanes gives each task from the first on the innermost lane that holds it, or
// its subprocess.
func (r *reader) readLanes(process *element, first int) {
	process.Walk(func(lane *element) {
		if lane.Name != "lane" {
			return
		}
		for ref := range lane.Children("flowNodeRef") {
			v, ok := r.inPool(r.resolve(ref.Text()))
			if ok && r.p.Nodes[v].Kind == model.Task && lane.Attr("name") != "" {
				r.p.Nodes[v].Roles = []string{text.Label(lane.Attr("name"))}
			}
		}
	})
	for v := first; v < len(r.p.Nodes); v++ {
		n := &r.p.Nodes[v]
		if n.Parent != "" && n.Kind == model.Task && n.Roles == nil {
			n.Roles = r.p.Nodes[r.index[n.Parent]].Roles
		}
	}
}

func (r *reader) listLanes(set *element, depth int) {
	for e := range set.Children("lane") {
		lane := model.Lane{ID: e.Attr("id"), Name: text.Label(e.Attr("name")), Depth: depth}
		for ref := range e.Children("flowNodeRef") {
			lane.Nodes = append(lane.Nodes, r.resolve(ref.Text()))
		}
		r.pool.Lanes = append(r.pool.Lanes, lane)
		r.listLanes(e.Child("childLaneSet"), depth+1)
	}
}

func (r *reader) readCollaboration(collaboration *element) {
	for e := range collaboration.Children("") {
		id, label := e.Attr("id"), text.Label(e.Attr("name"))
		shows := func(pool model.Pool) bool { return pool.ID == r.resolve(e.Attr("processRef")) }
		switch {
		case e.Name == "messageFlow":
			from, to := r.resolve(e.Attr("sourceRef")), r.resolve(e.Attr("targetRef"))
			r.p.Messages = append(r.p.Messages, model.Message{ID: id, Label: label, From: from, To: to, Line: e.Line})
		case e.Name == "participant" && !slices.ContainsFunc(r.p.Pools, shows):
			r.p.Artefacts = append(r.p.Artefacts, model.Artefact{ID: id, Label: label, Element: e.Name, Line: e.Line})
		default:
			r.readArtefact(e)
		}
	}
}

func (r *reader) readArtefact(e *element) {
	a := model.Artefact{ID: e.Attr("id"), Label: text.Label(e.Attr("name")), Element: e.Name, Line: e.Line}
	if e.Parent.Name != "collaboration" {
		a.Within = e.Parent.Attr("id")
	}
	switch e.Name {
	case "dataObjectReference", "dataStoreReference", "dataObject":
	case "textAnnotation":
		a.Label = e.Child("text").Text()
	case "group":
		a.Label = text.Label(r.referred(e.Attr("categoryValueRef")).Attr("value"))
	case "association", "dataInputAssociation", "dataOutputAssociation":
		a.From, a.To = r.endsOf(e)
	default:
		return
	}
	r.p.Artefacts = append(r.p.Artefacts, a)
}

// indexShapes finds the first shape or edge of each thing.
func (r *reader) indexShapes() {
	for e := range r.xml.Root.Children("BPMNDiagram") {
		for shape := range e.Child("BPMNPlane").Children("") {
			if id := r.resolve(shape.Attr("bpmnElement")); r.shapes[id] == nil {
				r.shapes[id] = shape
			}
		}
	}
}

// drawnApart reports whether a node is in another diagram than its subprocess.
func (r *reader) drawnApart(id, parent string) bool {
	own, outer := r.shapes[id], r.shapes[parent]
	return parent != "" && own != nil && outer != nil && own.Parent != outer.Parent
}

func bounds(shape *element) model.Box {
	b := shape.Child("Bounds")
	return model.Box{X: b.Number("x"), Y: b.Number("y"), W: max(0, b.Number("width")), H: max(0, b.Number("height"))}
}

func waypoints(edge *element) []model.Point {
	var points []model.Point
	for at := range edge.Children("waypoint") {
		points = append(points, model.Point{X: at.Number("x"), Y: at.Number("y")})
	}
	return points
}
