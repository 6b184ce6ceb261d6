package lower

import (
	"cmp"
	"slices"

	"github.com/whittle-bpm/whittle/internal/graph"
	"github.com/whittle-bpm/whittle/internal/model"
	"github.com/whittle-bpm/whittle/internal/text"
)

// A link is a pair of events that stands for a flow which is not drawn.

// throwsLink reports whether a node's way on is a link.
func (o *Outline) throwsLink(v int) bool {
	return o.info(v).Form == model.Throw && o.info(v).Trigger(model.OnLink) != nil && len(o.Out[v]) == 0
}

func (o *Outline) findLinks() {
	o.Link = o.nowhere()
	for _, s := range o.Scopes {
		catches := slices.DeleteFunc(slices.Clone(s.Members), func(v int) bool {
			waits := o.hasForm(v, model.Catch) || o.hasForm(v, model.Start)
			return !waits || o.info(v).Trigger(model.OnLink) == nil
		})
		for _, v := range s.Members {
			if o.throwsLink(v) {
				o.Link[v] = o.catchOf(v, catches)
			}
		}
	}
	o.Linked = graph.Build(len(o.Nodes), len(o.Nodes), func(v int) (int, int) { return o.Link[v], v })
}

// catchOf returns the catch that one of the two links names, or else that has the same name.
func (o *Outline) catchOf(throw int, catches []int) int {
	link := func(v int) *model.Trigger { return o.info(v).Trigger(model.OnLink) }
	names := func(v, w int) bool {
		named := link(v).Links
		return slices.Contains(named, o.Nodes[w].ID) || link(w).ID != "" && slices.Contains(named, link(w).ID)
	}
	name := func(v int) string { return text.Key(cmp.Or(link(v).Code, o.Nodes[v].Label)) }
	byID := func(catch int) bool { return names(throw, catch) || names(catch, throw) }
	byName := func(catch int) bool { return name(catch) == name(throw) }
	for _, matches := range [...]func(catch int) bool{byID, byName} {
		if at := slices.IndexFunc(catches, matches); at >= 0 {
			return catches[at]
		}
	}
	return None
}
