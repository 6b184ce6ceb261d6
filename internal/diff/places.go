package diff

import (
	"fmt"
	"slices"
	"strings"

	"github.com/whittle-bpm/whittle/internal/model"
)

// describePlaces reports the places that stand between the same steps under another name. Tools
// make up most names of places, so only those count that both models have chosen.
func (c *comparison) describePlaces() {
	var names [2]map[string][]int
	for side, f := range c.sides {
		names[side] = map[string][]int{}
		for v, n := range f.Nodes {
			if n.Kind == model.Place && n.Label != "" && n.Label != n.ID && !model.IsNumbered(n.Label) {
				key := f.placeKey(v)
				names[side][key] = append(names[side][key], v)
			}
		}
	}
	a, b := c.sides[0], c.sides[1]
	for w, n := range b.Nodes {
		if n.Kind != model.Place {
			continue
		}
		was, is := names[0][b.placeKey(w)], names[1][b.placeKey(w)]
		if len(was) != 1 || !slices.Equal(is, []int{w}) {
			continue
		}
		// Between unnamed transitions, it may be another place.
		old := a.Nodes[was[0]]
		if !slices.ContainsFunc(b.Nodes, func(other model.Node) bool { return other.Label == old.Label }) {
			message := fmt.Sprintf("The place '%s' is now called '%s'.", old.Label, n.Label)
			c.changes = append(c.changes, Change{Renamed, message, []string{old.ID}, []string{n.ID}})
		}
	}
}

// placeKey returns the labels of the transitions before and after a place.
func (f *form) placeKey(v int) string {
	var labels []string
	for _, i := range f.in[v] {
		labels = append(labels, "<"+f.label(f.Arcs[i].From))
	}
	for _, i := range f.out[v] {
		labels = append(labels, ">"+f.label(f.Arcs[i].To))
	}
	slices.Sort(labels)
	return strings.Join(labels, "\n")
}
