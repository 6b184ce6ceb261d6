package judge

import (
	"context"
	"slices"

	"github.com/whittle-bpm/whittle/internal/engine/net"
	"github.com/whittle-bpm/whittle/internal/model"
)

// Logs reports whether a node leaves an event in a log. A subprocess with tasks of its own does not.
func Logs(n *model.Node) bool { return n.Kind == model.Task && !n.Silent && !n.Info().Container }

// A recorder is a perspective that only makes the tasks show in the token game.
type recorder struct {
	net.Machine // never asked
	p           *model.Process
}

func (r recorder) Mark(p *model.Process, annotated, _ []bool) {
	for v := range p.Nodes {
		annotated[v] = Logs(&p.Nodes[v])
	}
}

func (r recorder) Join(t *Table) error {
	t.Machines = append(t.Machines, r)
	return nil
}

func (r recorder) Use(a net.Act) net.Use {
	if Logs(&r.p.Nodes[a.ID]) {
		return net.Writes
	}
	return net.Ignores
}

// Replayer returns a replayer of cases through the family. tasks gives the ids of those that
// log each activity, and maySkip says which are followed where they are hidden or optional.
func (c *Case) Replayer(ctx context.Context, tasks [][]string, maySkip func(id string) bool) (*net.Replayer, error) {
	t, err := c.Play(ctx, recorder{p: c.Process})
	if err != nil {
		return nil, err
	}
	runs := map[string][]int{} // by task: the moves in which it runs
	loud := make([]bool, len(t.Moves))
	for i, m := range t.Moves {
		if len(m.Acts) == 0 || t.Wiring[i].Early {
			continue
		}
		id := c.Process.Nodes[m.Acts[0].ID].ID
		loud[i] = !m.Acts[0].Skipped || !maySkip(id)
		if !m.Acts[0].Skipped {
			runs[id] = append(runs[id], i)
		}
	}
	moves := make([][]int, len(tasks))
	for activity, ids := range tasks {
		for _, id := range ids {
			moves[activity] = slices.Concat(moves[activity], runs[id])
		}
	}
	return t.System.Replayer(ctx, t.b, moves, loud, c.MaxStates), nil
}
