package fit

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"

	"github.com/whittle-bpm/whittle/internal/format/eventlog"
	"github.com/whittle-bpm/whittle/internal/format/table"
	"github.com/whittle-bpm/whittle/internal/judge"
	"github.com/whittle-bpm/whittle/internal/label"
	"github.com/whittle-bpm/whittle/internal/model"
	"github.com/whittle-bpm/whittle/internal/text"
)

// This file says which tasks of the model stand for which activities of the log.

// A Pair is an activity and a task that may be the same.
type Pair struct {
	Log   string `json:"log"`
	Model string `json:"model"`
}

type pairing struct {
	p     *model.Process
	log   *eventlog.Log
	tasks [][]int // by activity
	named []bool  // by node: some activity stands for it
	pools []int   // those with such a task
}

// phaseSuffix is how ProM writes the lifecycle value into the label of a transition.
var phaseSuffix = regexp.MustCompile(`(?i)\s*\+\s*complete$`)

func newPairing(p *model.Process, log *eventlog.Log, matches string) (*pairing, error) {
	m := &pairing{p: p, log: log, tasks: make([][]int, len(log.Activities)), named: make([]bool, len(p.Nodes))}
	if err := m.read(matches); err != nil {
		return nil, err
	}
	m.pairBy(text.Label)
	m.pairBy(func(name string) string { return text.Key(phaseSuffix.ReplaceAllString(name, "")) })
	for v, named := range m.named {
		if pool := p.Nodes[v].Info().Pool; named && !slices.Contains(m.pools, pool) {
			m.pools = append(m.pools, pool)
		}
	}
	if m.pools != nil {
		return m, nil
	}
	hint := ""
	if likely := m.likely(); len(likely) > 0 {
		hint = fmt.Sprintf(", such as %q with %q", likely[0].Log, likely[0].Model)
	}
	activities := text.Abridge(text.List(log.Activities, "and"))
	return nil, text.Position{File: log.File}.Errorf("the log shares no label with the model: it has %s. "+
		"--activity picks other labels, and --matches pairs them with tasks%s", activities, hint)
}

func (m *pairing) pair(activity, v int) {
	m.tasks[activity] = append(m.tasks[activity], v)
	m.named[v] = true
}

// pairBy pairs the activities and tasks that are still alone and have the same key.
func (m *pairing) pairBy(key func(string) string) {
	alone := map[string][]int{}
	for v := range m.p.Nodes {
		if n := &m.p.Nodes[v]; judge.Logs(n) && !m.named[v] {
			alone[key(n.Name())] = append(alone[key(n.Name())], v)
		}
	}
	for activity, name := range m.log.Activities {
		if m.tasks[activity] == nil {
			for _, v := range alone[key(name)] {
				m.pair(activity, v)
			}
		}
	}
}

// findActivity returns the activity with a name, or else the first that is spelt much like it; or -1.
func (m *pairing) findActivity(name string) int {
	if activity := slices.Index(m.log.Activities, name); activity >= 0 {
		return activity
	}
	return slices.IndexFunc(m.log.Activities, func(other string) bool { return text.Key(other) == text.Key(name) })
}

// read takes the pairs of a matches file. A task that one names still goes by its own label too.
func (m *pairing) read(path string) error {
	if path == "" {
		return nil
	}
	columns := []string{"log", "model"}
	entries, _, err := table.ReadColumns(path, len(columns), columns...)
	if err != nil {
		return err
	}
	names := m.p.Names()
	leavesNoRecord := func(v int) bool { return !judge.Logs(&m.p.Nodes[v]) }
	for _, e := range entries {
		activity := m.findActivity(e.Cells[0])
		nodes := slices.DeleteFunc(slices.Clone(names.Lookup(e.Cells[1])), leavesNoRecord)
		switch {
		case e.Cells[0] == "" || e.Cells[1] == "":
			continue
		case activity < 0:
			return e.At.Errorf("the log has no activity %q%s", e.Cells[0], text.Hint(e.Cells[0], m.log.Activities))
		case len(nodes) == 0:
			return e.At.Errorf("the model has no task %q%s", e.Cells[1], text.Hint(e.Cells[1], m.onlyInModel()))
		}
		for _, v := range nodes {
			m.pair(activity, v)
			own := slices.Index(m.log.Activities, m.p.Nodes[v].Name())
			if own >= 0 && !m.isListed(entries, own) {
				m.pair(own, v)
			}
		}
	}
	return nil
}

func (m *pairing) isListed(entries []table.Entry, activity int) bool {
	return slices.ContainsFunc(entries, func(e table.Entry) bool { return e.Cells[0] == m.log.Activities[activity] })
}

// inPools reports whether the log has anything to say about a node.
func (m *pairing) inPools(v int) bool {
	return m.pools == nil || slices.Contains(m.pools, m.p.Nodes[v].Info().Pool)
}

func (m *pairing) onlyInLog() []string {
	names := []string{}
	for activity, name := range m.log.Activities {
		if m.tasks[activity] == nil {
			names = append(names, name)
		}
	}
	return names
}

func (m *pairing) onlyInModel() []string {
	names := []string{}
	for v := range m.p.Nodes {
		if n := &m.p.Nodes[v]; judge.Logs(n) && !m.named[v] && m.inPools(v) {
			names = append(names, n.Name())
		}
	}
	slices.Sort(names)
	return slices.Compact(names)
}

// likely returns, for each activity that is alone, the task that is alone and most like it.
func (m *pairing) likely() []Pair {
	const (
		mostCompared = 1000 // of each, since all pairs are tried
		leeway       = 0.1  // a log's words are further from a model's than another model's are
	)
	activities, tasks := m.onlyInLog(), m.onlyInModel()
	activities = activities[:min(len(activities), mostCompared)]
	tasks = tasks[:min(len(tasks), mostCompared)]
	g := label.NewGlossary(activities, tasks)
	pairs := []Pair{}
	for _, activity := range activities {
		best, most := "", label.Likely-leeway
		for _, task := range tasks {
			likeness := g.Likeness(activity, task)
			if likeness > most || likeness == most && best == "" {
				best, most = task, likeness
			}
		}
		best = cmp.Or(best, text.Nearest(activity, tasks))
		if best != "" {
			pairs = append(pairs, Pair{activity, best})
		}
	}
	return pairs
}

// runs returns, by the id of each task, how many events of the log have its label.
func (m *pairing) runs() map[string]int {
	runs := map[string]int{}
	for v := range m.p.Nodes {
		if judge.Logs(&m.p.Nodes[v]) && m.inPools(v) {
			runs[m.p.Nodes[v].ID] = 0
		}
	}
	for _, c := range m.log.Cases {
		for _, activity := range c.Steps {
			for _, v := range m.tasks[activity] {
				runs[m.p.Nodes[v].ID] += c.Count
			}
		}
	}
	return runs
}
