package pnml

import (
	"cmp"
	"slices"
	"strings"

	"github.com/whittle-bpm/whittle/internal/model"
	"github.com/whittle-bpm/whittle/internal/text"
)

const (
	invisible = "$invisible$" // how ProM and pm4py mark a silent transition
	ownTool   = "Whittle"
)

// readTools reads what single tools add to a net.
func (r *reader) readTools() {
	var unlogged []int
	logged, priorities := false, map[string]bool{}
	for v, e := range r.elements {
		n := &r.p.Nodes[v]
		if n.Kind != model.Task {
			continue
		}
		hasEvent := false
		for tool := range e.Children("toolspecific") {
			n.Silent = n.Silent || tool.Attr("activity") == invisible
			for property := range tool.Children("property") { // of a stochastic net
				n.Silent = n.Silent || property.Attr("key") == "invisible" && property.Text() == "true"
			}
			n.Configurable = n.Configurable || tool.Attr("tool") == ownTool && tool.Child("configurable") != nil
			hasEvent = hasEvent || tool.Child("logevent") != nil
			if operator := tool.Child("operator"); operator != nil {
				n.Edit().Group = operator.Attr("id")
			}
			if role := roleOf(tool.Child("transitionResource")); role != "" {
				n.Edit().Roles = []string{role}
			}
		}
		if logged = logged || hasEvent; !hasEvent {
			unlogged = append(unlogged, v)
		}
		if priority := e.Child("priority"); priority != nil {
			priorities[value(priority)+value(e.Child("timed"))] = true
		}
		if guard := e.Attr("guard"); guard != "" || e.Child("writeVariable") != nil {
			detail := n.Edit()
			detail.Guard = guard
			for variable := range e.Children("writeVariable") {
				detail.Writes = append(detail.Writes, variable.Text())
			}
		}
	}
	for _, v := range unlogged { // in ProM 5, only a visible task has a log event
		r.p.Nodes[v].Silent = r.p.Nodes[v].Silent || logged
	}
	if len(priorities) > 1 {
		r.p.Note(r.p.Line, model.Warning, "not-judged", "Priorities and timing of transitions are not judged: any enabled transition may fire.")
	}
	for tool := range r.net.Children("toolspecific") {
		r.readActors(tool.Child("resources"))
		for rule := range tool.Children("rule") {
			if tool.Attr("tool") == ownTool {
				r.p.Rules = append(r.p.Rules, model.Rule{Name: rule.Attr("name"), Text: rule.Text(), Advice: rule.Is("advice"), At: r.At(rule.Line)})
			}
		}
	}
	r.readVariables()
}

// roleOf names what a WoPeD task asks for: a role within a unit.
func roleOf(resource *element) string {
	role, unit := text.Label(resource.Attr("roleName")), text.Label(resource.Attr("organizationalUnitName"))
	if role != "" && unit != "" {
		return role + " in " + unit
	}
	return role + unit
}

func (r *reader) readActors(resources *element) {
	for resource := range resources.Children("resource") {
		actor := model.Actor{Name: text.Label(resource.Attr("Name")), Count: 1}
		for mapping := range resources.Children("resourceMapping") {
			if text.Label(mapping.Attr("resourceID")) == actor.Name {
				actor.Roles = append(actor.Roles, text.Label(mapping.Attr("resourceClass")))
			}
		}
		for class := range resources.Children("") { // a class may be part of wider ones
			for wider := range class.Children("superModel") {
				if slices.Contains(actor.Roles, text.Label(class.Attr("Name"))) {
					actor.Roles = append(actor.Roles, text.Label(wider.Attr("Name")))
				}
			}
		}
		classes := slices.Clone(actor.Roles)
		for v := range r.p.Nodes {
			for _, asked := range r.p.Nodes[v].Info().Roles {
				if !slices.Contains(actor.Roles, asked) && slices.ContainsFunc(classes, func(role string) bool {
					unit, ok := strings.CutPrefix(asked, role+" in ")
					return ok && slices.Contains(classes, unit)
				}) {
					actor.Roles = append(actor.Roles, asked)
				}
			}
		}
		r.p.Actors = append(r.p.Actors, actor)
	}
}

var variableTypes = map[string]string{
	"double": "real", "float": "real", "real": "real", "integer": "int", "long": "int", "int": "int",
	"date": "int", "boolean": "bool", "bool": "bool", "string": "string",
}

func (r *reader) readVariables() {
	for e := range cmp.Or(r.net.Child("variables"), r.net.Child("page", "variables")).Children("variable") {
		kind := strings.ToLower(e.Attr("type"))
		v := model.Variable{Name: value(e.Child("name")), Type: cmp.Or(variableTypes[kind[strings.LastIndex(kind, ".")+1:]], kind), At: r.At(e.Line)}
		if v.Type == "int" || v.Type == "real" {
			v.Min, v.Max = e.Attr("minValue"), e.Attr("maxValue")
		}
		if initial := cmp.Or(e.Attr("initialValue"), value(e.Child("initialValue"))); initial != "" {
			v.Initial = &initial
		}
		r.p.Variables = append(r.p.Variables, v)
	}
}
