package epml

import (
	"cmp"
	"slices"

	"github.com/whittle-bpm/whittle/internal/model"
)

// This file reads who performs a function.

// A relation attaches a role or an object, perhaps through a range connector.
type relation struct {
	e    *element
	ends [2]string
}

// attachRoles gives a function the role with an id, or as many of the roles behind that
// range as its lower bound asks for.
func (r *reader) attachRoles(function, id string) error {
	v, ok := r.index[function]
	if !ok || r.p.Nodes[v].Kind != model.Task || r.attached[id] == nil {
		return nil
	}
	members := []string{id}
	for _, link := range r.relations {
		if side := slices.Index(link.ends[:], id); side >= 0 && r.attached[id].Name == "range" {
			members = append(members, link.ends[1-side])
		}
	}
	var roles []string
	for _, member := range members {
		if e := r.attached[member]; e != nil && (e.Name == "role" || e.Name == "participant") {
			roles = append(roles, cmp.Or(r.label(e), member))
		}
	}
	if roles == nil {
		return nil
	}
	least := min(int(r.attached[id].Number("lowerBound")), len(roles))
	if r.attached[id].Attr("lowerBound") == "k" {
		least = len(roles)
	}
	const maxChoice = 12 // every team is listed, and there are 924 of six among twelve
	detail := r.p.Nodes[v].Edit()
	switch {
	case least <= 1:
		detail.Roles = slices.Concat(detail.Roles, roles)
	case least < len(roles) && len(roles) > maxChoice:
		return r.Errorf(r.attached[id], "this range asks for some of more than %d roles, which is the limit", maxChoice)
	default:
		detail.Teams = slices.Concat(detail.Teams, subsets(roles, least))
	}
	return nil
}

// subsets returns all teams of some size: those without the last role, and then those with it.
func subsets(roles []string, size int) [][]string {
	if size == 0 || size == len(roles) {
		return [][]string{slices.Clone(roles[:size])}
	}
	last := len(roles) - 1
	all := subsets(roles[:last], size)
	for _, fewer := range subsets(roles[:last], size-1) {
		all = append(all, append(fewer, roles[last]))
	}
	return all
}
