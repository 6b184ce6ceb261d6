package bpmn

import (
	"slices"
	"strings"
)

// The children of an element are of three kinds. Its parts, such as the tasks of a process or the
// lanes of a set, are things of their own. Its lists name flows or nodes, and follow from those.
// The rest is its content, which is what a version replaces.

var (
	artefacts  = []string{"textAnnotation", "group", "association"}
	drawnData  = []string{"dataObject", "dataObjectReference", "dataStoreReference"}
	listings   = []string{"incoming", "outgoing", "flowNodeRef"}
	endAttrs   = []string{"sourceRef", "targetRef", "attachedToRef", "processRef"}
	beforeFlow = []string{"documentation", "extensionElements", "auditing", "monitoring", "categoryValueRef"}
)

// isPart reports whether an element is a part of its parent.
func (d *Document) isPart(e *element) bool {
	_, isNode := kinds[e.Name]
	switch e.Parent.Name {
	case "definitions":
		return e.Name != "BPMNDiagram"
	case "process", "subProcess", "transaction", "adHocSubProcess":
		isOther := slices.Contains(artefacts, e.Name) || slices.Contains(drawnData, e.Name)
		return d.isModel(e) && (isNode || isOther || e.Name == "sequenceFlow" || e.Name == "laneSet")
	case "collaboration":
		isOwn := e.Name == "participant" || e.Name == "messageFlow"
		return d.isModel(e) && (isOwn || slices.Contains(artefacts, e.Name))
	case "laneSet", "childLaneSet":
		return e.Name == "lane"
	}
	return e.Parent.Name == "lane" && e.Name == "childLaneSet"
}

func (d *Document) isContent(e *element) bool {
	return !d.isPart(e) && !slices.Contains(listings, e.Name)
}

// partRank returns where the schema wants a part among the others.
func partRank(name string) int {
	switch {
	case slices.Contains([]string{"import", "laneSet", "participant"}, name):
		return 0
	case name == "extension":
		return 1
	case slices.Contains(artefacts, name), name == "relationship":
		return 3
	}
	return 2
}

// A layer is where the schema wants some content.
type layer int

const (
	aboveLists layer = iota
	aboveParts
	belowParts
)

// afterParts holds, by element, the content that follows its parts.
var afterParts = map[string][]string{
	"process": {
		"resourceRole", "performer", "humanPerformer", "potentialOwner", "correlationSubscription", "supports",
	},
	"adHocSubProcess": {"completionCondition"},
}

// layerOf returns the layer of a child of an element, both by name.
func layerOf(parent, child string) layer {
	isFirst := slices.Contains(beforeFlow, child)
	switch {
	case slices.Contains(afterParts[parent], child), parent == "collaboration" && !isFirst:
		return belowParts
	case isFirst || parent == "process" || parent == "lane":
		return aboveLists
	}
	return aboveParts
}

// holdsReferences reports whether an attribute or an element of some name holds ids.
func holdsReferences(name string) bool {
	others := []string{"default", "calledElement", "source", "target", "supports"}
	return strings.HasSuffix(name, "Ref") || strings.HasSuffix(name, "Refs") || slices.Contains(others, name)
}

// findMentions returns, by id, the elements outside diagrams that refer to it.
func (d *Document) findMentions() map[string][]*element {
	mentions := map[string][]*element{}
	note := func(e *element, name, value string) {
		if holdsReferences(name) {
			for _, id := range strings.Fields(value) {
				mentions[d.resolve(id)] = append(mentions[d.resolve(id)], e)
			}
		}
	}
	for top := range d.xml.Root.Children("") {
		if top.Name == "BPMNDiagram" {
			continue
		}
		top.Walk(func(e *element) {
			note(e, e.Name, e.Text())
			for _, a := range e.Attrs {
				note(e, a.Name.Local, a.Value)
			}
		})
	}
	return mentions
}

// isUsed reports whether an element holds or is mentioned by something that is not gone.
func (d *Document) isUsed(e *element, mentions map[string][]*element, gone map[*element]bool) bool {
	for c := range e.Children("") {
		if !gone[c] && (d.isPart(c) || c.Name == "flowNodeRef") {
			return true
		}
	}
	return slices.ContainsFunc(mentions[e.Attr("id")], func(by *element) bool { return !gone[by] })
}
