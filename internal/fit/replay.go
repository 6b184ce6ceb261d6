package fit

import (
	"context"
	"slices"

	"github.com/whittle-bpm/whittle/constraint"
	"github.com/whittle-bpm/whittle/internal/engine/net"
	"github.com/whittle-bpm/whittle/internal/format/eventlog"
	"github.com/whittle-bpm/whittle/internal/session"
)

type formula = constraint.Formula

// A replayed case has the variants that can follow it.
type replayed struct {
	eventlog.Case
	fits   formula
	prefix []formula // by step: the variants that can follow the case up to and with it
}

// replay follows some cases through the pools that the log names. maySkip says, by node, where
// a task is followed if it is hidden or optional.
func (m *pairing) replay(ctx context.Context, r *session.Reference, cases []eventlog.Case, maySkip []bool) ([]replayed, error) {
	c := r.Case(r.Process)
	c.Family, c.ControlSound = &r.Variants, true
	if len(r.Process.PoolNumbers()) > 1 {
		part, nodes, arcs := r.Process.Only(m.pools...)
		c.Process, c.Family, c.Together = part, r.Variants.Pick(nodes, arcs), len(m.pools) > 1
	}
	ids := make([][]string, len(m.tasks))
	for activity, tasks := range m.tasks {
		for _, v := range tasks {
			ids[activity] = append(ids[activity], r.Process.Nodes[v].ID)
		}
	}
	index := r.Process.Index()
	player, err := c.Replayer(ctx, ids, func(id string) bool { return maySkip[index[id]] })
	if err != nil {
		return nil, err
	}
	results, order := make([]replayed, len(cases)), make([]int, len(cases))
	for k := range order {
		order[k] = k
	}
	// In this order, each case can go on from what it shares with the one before.
	slices.SortFunc(order, func(a, b int) int { return slices.Compare(cases[a].Steps, cases[b].Steps) })
	fronts := []net.Front{player.Start()}
	var last replayed
	for _, k := range order {
		now, shared := replayed{Case: cases[k]}, 0
		for shared < min(len(last.Steps), len(now.Steps)) && last.Steps[shared] == now.Steps[shared] {
			shared++
		}
		fronts, now.prefix = fronts[:shared+1], slices.Clone(last.prefix[:shared])
		for _, activity := range now.Steps[shared:] {
			front, err := player.Step(fronts[len(fronts)-1], activity)
			if err != nil {
				return nil, err
			}
			fronts, now.prefix = append(fronts, front), append(now.prefix, player.Variants(front))
		}
		if now.fits, err = player.Finish(fronts[len(fronts)-1]); err != nil {
			return nil, err
		}
		results[k], last = now, now
	}
	return results, nil
}
