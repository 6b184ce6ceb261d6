package bpmn

import (
	"cmp"
	"slices"

	"github.com/whittle-bpm/whittle/internal/model"
	"github.com/whittle-bpm/whittle/internal/syntax/xmlfile"
)

// This file writes the sequence flows of a variant.

func (ed *editor) editFlow(a model.Arc) {
	e := ed.flows[a.Origin-1]
	if !a.Conditional {
		ed.drop(e.Child("conditionExpression"))
	}
	for attr, v := range map[string]int{"sourceRef": a.From, "targetRef": a.To} {
		if id := ed.variant.Nodes[v].ID; ed.resolve(e.Attr(attr)) != id {
			ed.Set(e, attr, id)
			ed.cleared[reference{e, attr}] = true
		}
	}
}

func (ed *editor) addFlow(a model.Arc) {
	anchor := ed.anchor(a.From)
	content := ""
	if a.Skips != "" {
		content = xmlfile.Lines(ed.skipCondition(anchor, a.Condition))
	}
	source, target := ed.variant.Nodes[a.From].ID, ed.variant.Nodes[a.To].ID
	flow := tag(anchor.Qualify("sequenceFlow"), content,
		"id", a.ID, "name", a.Label, "sourceRef", source, "targetRef", target)
	ed.After(anchor, flow)
}

// listFlows brings a node's list of incoming or outgoing flows up to date, if the file has such lists.
func (ed *editor) listFlows(e *element, side string, arcs []int) {
	missing := ed.idsOf(arcs)
	isNew := func(id string) bool { return ed.resolve(ed.byID[id].Attr(endAt[side])) != e.Attr("id") }
	if !ed.lostFlow(e, side) && !slices.ContainsFunc(missing, isNew) {
		return
	}
	for c := range e.Children(side) {
		id := ed.resolve(c.Text())
		if at := slices.Index(missing, id); at >= 0 {
			missing = slices.Delete(missing, at, at+1)
		} else if ed.kept[ed.byID[id]] {
			ed.drop(c)
		}
	}
	for _, id := range missing {
		entry := tag(e.Qualify(side), xmlfile.Escape(id))
		first := cmp.Or(e.Child(side), e.Child("outgoing"))
		switch {
		case first != nil:
			ed.Before(first, entry)
		case e.Child("incoming") != nil:
			ed.Insert(e, entry, "incoming")
		case ed.listsFlows:
			ed.Insert(e, entry, beforeFlow...)
		}
	}
}

// lostFlow reports whether one of a node's incoming or outgoing flows is gone, or has moved away.
func (ed *editor) lostFlow(e *element, side string) bool {
	return slices.ContainsFunc(ed.referrers()[e.Attr("id")], func(ref reference) bool {
		return ref.attr == endAt[side] && ref.e.Name == "sequenceFlow" && (ed.gone[ref.e] || ed.cleared[ref])
	})
}

// endAt gives, for each list of a node, the attribute by which those flows name it.
var endAt = map[string]string{"incoming": "targetRef", "outgoing": "sourceRef"}

func (ed *editor) idsOf(arcs []int) []string {
	ids := make([]string, len(arcs))
	for k, i := range arcs {
		ids[k] = ed.variant.Arcs[i].ID
	}
	return ids
}
