package testkit

import (
	"maps"
	"math/rand/v2"
	"slices"

	"github.com/whittle-bpm/whittle/internal/model"
	"github.com/whittle-bpm/whittle/internal/testkit/drawing"
)

// AnnotateDrawing gives the tasks of a BPMN model one or more of some sets of random
// perspectives: r for roles, d for data, and l for each lifecycle.
func AnnotateDrawing(r *rand.Rand, m *drawing.Model, sets ...string) *Annotations {
	tasks := new(model.Process)
	points, _ := m.Points()
	for _, id := range points {
		if m.Node(id).IsActivity() {
			tasks.Nodes = append(tasks.Nodes, model.Node{ID: id, Kind: model.Task})
		}
	}
	return annotate(r, tasks, sets)
}

// Tasks returns the tasks that data or lifecycles annotate.
func (a *Annotations) Tasks() []string {
	tasks := slices.AppendSeq(slices.Collect(maps.Keys(a.pre)), maps.Keys(a.post))
	for _, moves := range a.objects {
		tasks = slices.AppendSeq(tasks, maps.Keys(moves))
	}
	return tasks
}

// JudgeDrawing returns the verdicts on a BPMN model whose control flow is sound, and
// whether it passes every guard. decided is false if it has too many states.
func (a *Annotations) JudgeDrawing(m *drawing.Model, maxStates int) (verdicts map[string]bool, valid, decided bool) {
	decided = true
	s := subject{play: func(g game) outcome {
		w := &world{a, g, outcome{moves: map[string]bool{}}}
		o := m.Play(w, maxStates)
		w.out.sound = o.Safe && o.Completes && o.TasksRun
		w.out.bounded = !o.TooLarge
		decided = decided && !o.TooLarge
		return w.out
	}}
	for _, rivals := range m.Rivals() {
		for _, x := range rivals {
			s.overlap = s.overlap || slices.ContainsFunc(rivals, func(y string) bool { return a.bothHold(x, y) })
		}
	}
	verdicts, valid = a.judge(s)
	return verdicts, valid, decided
}

// A world plays the perspectives beside a BPMN model.
type world struct {
	*Annotations
	game game
	out  outcome
}

func pack(s situation) string { return string(slices.Concat(s.actors[:], s.form[:], s.objects[:])) }

func unpack(packed string) situation {
	b := []byte(packed)
	var s situation
	b = b[copy(s.actors[:], b):]
	b = b[copy(s.form[:], b):]
	copy(s.objects[:], b)
	return s
}

func (w *world) Starts() []string {
	var starts []string
	for _, s := range w.starts(w.game, situation{}) {
		starts = append(starts, pack(s))
	}
	return starts
}

func (w *world) Sees(task string) bool {
	hasGuard := w.pre[task].given() || w.post[task].given()
	sees := w.game.roles && w.teams[task] != nil || w.game.form[0] && hasGuard
	for k, moves := range w.objects {
		sees = sees || w.game.objects[k] && moves[task] != nil
	}
	return sees
}

func (w *world) Allows(packed, task string) bool {
	return !w.game.form[0] || w.pre[task].holds(unpack(packed).form)
}

func (w *world) Work(packed, task string) []string {
	var results []string
	for _, s := range w.work(w.game, task, unpack(packed), &w.out) {
		results = append(results, pack(s))
	}
	return results
}

func (w *world) Final(packed string) bool { return w.game.objectsFinal(unpack(packed)) }
