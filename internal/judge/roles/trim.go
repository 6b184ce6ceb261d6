package roles

import (
	"context"
	"slices"

	"github.com/whittle-bpm/whittle/internal/judge"
	"github.com/whittle-bpm/whittle/internal/model"
	"github.com/whittle-bpm/whittle/internal/syntax/yamlfile"
)

// Trim implements [judge.Perspective].
func (r *Roles) Trim(_ context.Context, c *judge.Case, _ *judge.Writing) (*yamlfile.Map, error) {
	actors, hierarchy, tasks := yamlfile.Block(), yamlfile.Block(), yamlfile.Block()
	held := map[string]bool{}
	for _, actor := range r.actors {
		if actor.Count == 1 {
			actors.Put(actor.Name, actor.Roles)
		} else {
			actors.Put(actor.Name, yamlfile.Inline("roles", actor.Roles, "count", actor.Count))
		}
		for _, role := range actor.Roles {
			held[role] = true
		}
	}
	for _, senior := range r.seniors {
		hierarchy.Set(senior, r.covers[senior])
	}
	var unheld []string
	for v := range c.Process.Nodes {
		n := &c.Process.Nodes[v]
		if n.Mode == model.Hide {
			continue
		}
		var teams []string
		for _, t := range r.teams(n) {
			teams = append(teams, t.String())
			for _, p := range t {
				if !held[p.from] {
					held[p.from] = true
					unheld = append(unheld, p.from)
				}
			}
		}
		// What the model file says already need not be said again.
		if !slices.Equal(teams, n.Info().Roles) && !n.Info().Container {
			tasks.Put(n.ID, teams)
		}
	}
	section := yamlfile.Block()
	section.Put("actors", actors)
	section.Set("roles", unheld)
	section.Set("hierarchy", hierarchy)
	section.Set("tasks", tasks)
	return section, nil
}
