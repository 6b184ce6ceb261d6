package bpmn

import (
	"cmp"
	"regexp"
	"strings"

	"github.com/whittle-bpm/whittle/internal/model"
	"github.com/whittle-bpm/whittle/internal/text"
)

// This file reads what an element looks like. di is its shape or edge, and may be nil.

func (d *Document) lookOf(e, di *element) model.Shape {
	s := model.Shape{Of: e.Attr("id"), Element: e.Name, Caption: d.captionOf(e)}
	s.Box = bounds(di)
	s.Points = waypoints(di)
	s.Label = bounds(di.Child("BPMNLabel"))
	s.Fill, s.Stroke = colour(di, "background-color", "fill"), colour(di, "border-color", "stroke")
	s.Ink = colour(di.Child("BPMNLabel"), "color")
	mark := func(m model.Marker, has bool) {
		if has {
			s.Markers = append(s.Markers, m)
		}
	}
	sort, isNode := kinds[e.Name]
	switch {
	case isNode && sort.kind == model.Event:
		s.Sign = d.signOf(e)
		s.Solid = sort.form == model.Throw
		s.Broken = !unlessDenied(e, "cancelActivity") || !unlessDenied(e, "isInterrupting")
	case isNode && sort.kind == model.Task:
		d.activityLook(e, di, &s)
	case e.Name == "exclusiveGateway":
		s.Solid = di == nil || di.Is("isMarkerVisible")
	case e.Name == "eventBasedGateway":
		mark(model.Starting, e.Is("instantiate"))
		mark(model.InParallel, kindOf(e) == model.AND)
	case e.Name == "participant", e.Name == "lane":
		s.Upright = !unlessDenied(di, "isHorizontal")
		s.Expanded = e.Name == "lane" || e.Attr("processRef") != ""
		mark(model.InParallel, e.Child("participantMultiplicity") != nil)
	case e.Name == "sequenceFlow":
		source := cmp.Or(d.referred(e.Attr("sourceRef")), new(element))
		mark(model.ByDefault, s.Of != "" && d.resolve(source.Attr("default")) == s.Of)
		mark(model.OnCondition, e.Child("conditionExpression") != nil && kinds[source.Name].kind == model.Task)
	case e.Name == "messageFlow":
		message := d.referred(e.Attr("messageRef"))
		s.Message = text.Label(message.Attr("name"))
		s.Solid = di.Attr("messageVisibleKind") == "non_initiating"
		mark(model.Envelope, message != nil)
	case e.Name == "association":
		direction := e.Attr("associationDirection")
		mark(model.Forwards, direction == "One" || direction == "Both")
		mark(model.Backwards, direction == "Both")
	case strings.HasSuffix(e.Name, "Association"):
		mark(model.Forwards, true)
	default:
		mark(model.InParallel, e.Is("isCollection") || d.referred(e.Attr("dataObjectRef")).Is("isCollection"))
	}
	return s
}

func (d *Document) activityLook(e, di *element, s *model.Shape) {
	holds := isSubprocess(e) || e.Name == "callActivity"
	s.Expanded = holds && di.Is("isExpanded")
	s.Broken = e.Is("triggeredByEvent")
	if s.Broken && !s.Expanded {
		s.Sign = d.signOf(e.Child("startEvent"))
	}
	for _, each := range [...]struct {
		model.Marker
		has bool
	}{
		{model.Compensating, e.Is("isForCompensation")},
		{repeats(e), repeats(e) != ""},
		{model.Collapsed, holds && !s.Expanded},
		{model.InAnyOrder, e.Name == "adHocSubProcess"},
		{model.Starting, e.Is("instantiate")},
	} {
		if each.has {
			s.Markers = append(s.Markers, each.Marker)
		}
	}
}

func isSubprocess(e *element) bool {
	form := kinds[e.Name].form
	return form == model.Subprocess || form == model.AdHoc
}

func (d *Document) signOf(event *element) string {
	triggers := d.triggers(event)
	switch {
	case len(triggers) == 0:
		return ""
	case len(triggers) == 1:
		return string(triggers[0].Kind)
	case event.Is("parallelMultiple"):
		return "parallelMultiple"
	}
	return "multiple"
}

func (d *Document) captionOf(e *element) string {
	written := e.Attr("name")
	switch e.Name {
	case "textAnnotation":
		written = e.Child("text").Text()
	case "group":
		written = d.referred(e.Attr("categoryValueRef")).Attr("value")
	}
	var lines []string
	for line := range strings.Lines(written) {
		lines = append(lines, text.Label(line))
	}
	return strings.Join(lines, "\n")
}

var cssColour = regexp.MustCompile(`^(#[0-9a-fA-F]{3,8}|[a-zA-Z]{3,20}|rgba?\([0-9., %]{5,30}\))$`)

// colour returns the first of some attributes, of whichever tool, that holds a colour.
func colour(di *element, names ...string) string {
	if di == nil {
		return ""
	}
	for _, name := range names {
		for _, a := range di.Attrs {
			if a.Name.Local == name && a.Name.Space != "xmlns" && cssColour.MatchString(a.Value) {
				return a.Value
			}
		}
	}
	return ""
}
