// Package roles judges whether every task can be staffed, with the static and
// dynamic roles of Bergenthum, Desel and Mauser, "Workflow Nets with Roles".
package roles

import (
	"cmp"
	"context"
	"slices"
	"strings"

	"github.com/whittle-bpm/whittle/constraint"
	"github.com/whittle-bpm/whittle/internal/engine/net"
	"github.com/whittle-bpm/whittle/internal/judge"
	"github.com/whittle-bpm/whittle/internal/model"
	"github.com/whittle-bpm/whittle/internal/syntax/yamlfile"
	"github.com/whittle-bpm/whittle/internal/text"
)

// A part is one actor's share in a task: the role needed, and the role afterwards.
type part struct{ from, to string }

// A team is one way to staff a task. Each part needs another actor.
type team []part

func (t team) String() string {
	var words []string
	for _, p := range t {
		if words = append(words, p.from); p.to != p.from {
			words[len(words)-1] += " -> " + p.to
		}
	}
	return strings.Join(words, " + ")
}

func (t team) changes() bool {
	return slices.ContainsFunc(t, func(p part) bool { return p.from != p.to })
}

// Roles is the role perspective of a process.
type Roles struct {
	actors  []model.Actor
	seniors []string            // the keys of covers, in order
	covers  map[string][]string // the roles that a role may stand in for
	tasks   map[string][]team   // by id
}

const maxTeam = 50

// Read returns the roles of a process, from the project file's section and from
// the model itself, or nil if neither has any. Complaints go to the document.
func Read(section yamlfile.Value, p *model.Process) *Roles {
	if !section.Present() && len(p.Actors) == 0 {
		return nil
	}
	r := &Roles{actors: p.Actors, covers: map[string][]string{}, tasks: map[string][]team{}}
	var known []string
	for v := range p.Nodes {
		n := &p.Nodes[v]
		if n.Silent || n.Info().Container {
			continue
		}
		for _, together := range slices.Concat(slices.Collect(slices.Chunk(n.Info().Roles, 1)), n.Info().Teams) {
			var t team
			for _, role := range together {
				t = append(t, part{role, role})
			}
			r.tasks[n.ID] = append(r.tasks[n.ID], t)
			known = append(known, together...)
		}
	}
	if section.Present() {
		r.read(section, p.Names(), known)
	} else if len(r.tasks) == 0 {
		return nil
	}
	return r
}

func (r *Roles) read(section yamlfile.Value, names *model.Names, known []string) {
	spelled, spelling := map[string]bool{}, map[string]string{}
	know := func(role string) string {
		if !spelled[role] {
			spelled[role], known = true, append(known, role)
			spelling[text.Key(role)] = cmp.Or(spelling[text.Key(role)], role)
		}
		return role
	}
	for _, role := range slices.Clone(known) {
		know(role)
	}
	// declare gives a role the spelling that it first had.
	declare := func(role string) string {
		if spelled[role] {
			return role
		}
		if first := spelling[text.Key(role)]; first != "" {
			return first
		}
		return know(text.Label(role))
	}
	declareAll := func(list yamlfile.Value) []string {
		roles := list.Names()
		for i := range roles {
			roles[i] = declare(roles[i])
		}
		return roles
	}
	f := section.Fields("actors", "roles", "hierarchy", "tasks")
	declareAll(f["roles"])
	if f["actors"].Present() {
		r.actors = nil
	}
	for _, actor := range r.actors {
		for _, role := range actor.Roles {
			know(role)
		}
	}
	for _, e := range f["actors"].Entries() {
		actor, held := model.Actor{Name: e.Key.Name(), Count: 1}, e.Value
		if held.IsMap() {
			f := held.Fields("roles", "count")
			if held = f["roles"]; f["count"].Present() {
				actor.Count = f["count"].Count()
			}
		}
		actor.Roles = declareAll(held)
		r.actors = append(r.actors, actor)
	}
	for _, e := range f["hierarchy"].Entries() {
		senior := declare(e.Key.Name())
		r.seniors, r.covers[senior] = append(r.seniors, senior), declareAll(e.Value)
	}
	var needed []func()
	for _, e := range f["tasks"].Entries() {
		var teams []team
		for _, item := range e.Value.List() {
			var t team
			for _, member := range item.List() {
				for _, written := range strings.Split(member.Name(), "+") {
					from, to, changes := strings.Cut(written, "->")
					if text.Label(from) == "" || changes && (text.Label(to) == "" || strings.Contains(to, "->")) {
						member.Fail("expected a role, or a change as in \"clerk -> author\", found %q", member.Text())
					}
					t = append(t, part{from: text.Label(from)})
					if changes {
						t[len(t)-1].to = declare(text.Label(to))
					}
				}
			}
			if len(t) > maxTeam {
				item.Fail("a task can have at most %d actors at once", maxTeam)
			}
			// A role may be introduced by a later task, so it is looked up at the end.
			teams, needed = append(teams, t), append(needed, func() {
				for i := range t {
					if spelling[text.Key(t[i].from)] == "" {
						item.Fail("unknown role %q%s (list a role that nobody holds under \"roles:\")", t[i].from, text.Hint(t[i].from, known))
					}
					if t[i].from = declare(t[i].from); t[i].to == "" {
						t[i].to = t[i].from
					}
				}
			})
		}
		ids, err := names.Tasks(e.Key.Name())
		e.Key.Check(err)
		for _, id := range ids {
			r.tasks[id] = teams
		}
	}
	for _, lookUp := range needed {
		lookUp()
	}
}

// Stage implements [judge.Perspective].
func (r *Roles) Stage() string { return "roles" }

// Spans implements [judge.Stage].
func (r *Roles) Spans(p *model.Process) bool { return len(judge.Touches(r, p)) > 1 }

// Parts implements [judge.Perspective].
func (r *Roles) Parts() int { return 1 }

func (r *Roles) teams(n *model.Node) []team { return r.tasks[n.ID] }

// Mark implements [judge.Player]. A task that can always be staffed and
// changes no role is as good as unannotated.
func (r *Roles) Mark(p *model.Process, annotated, _ []bool) {
	for _, m := range r.machines(p) {
		for v := range m.tasks {
			annotated[v] = true
		}
	}
}

// Join implements [judge.Player].
func (r *Roles) Join(t *judge.Table) error {
	for _, m := range r.machines(t.Process) {
		t.Machines = append(t.Machines, m)
	}
	return nil
}

// static returns the tasks that nobody can perform, if no task changes a role.
func (r *Roles) static(p *model.Process) (unstaffed []int, static bool) {
	for _, m := range r.machines(p) {
		for v, teams := range m.tasks {
			if unstaffed = append(unstaffed, v); slices.ContainsFunc(teams, team.changes) {
				return nil, false
			}
		}
	}
	slices.Sort(unstaffed)
	return unstaffed, true
}

// Guard implements [judge.Perspective]: a variant is sound and consistent.
func (r *Roles) Guard(ctx context.Context, c *judge.Case) (constraint.Formula, error) {
	b := c.Family.Builder
	if unstaffed, static := r.static(c.Process); static { // Lemma 6: no search is needed
		all := constraint.True
		var err error
		if !c.ControlSound {
			all, err = c.GuardControl(ctx)
		}
		for _, v := range unstaffed {
			all = b.And(all, b.Implies(c.Family.Node[v], c.Family.Hidden[v]))
		}
		return all, err
	}
	t, err := c.Play(ctx, r)
	if err != nil {
		return constraint.False, err
	}
	t.Strict = true
	return t.Guard(ctx)
}

// Check implements [judge.Perspective], with Definitions 9 and 11.
func (r *Roles) Check(ctx context.Context, c *judge.Case) judge.Result {
	const sound, consistent = "roles_sound", "roles_consistent"
	p := c.Process
	unstaffed, static := r.static(p)
	unstaffed = slices.DeleteFunc(unstaffed, func(v int) bool { return p.Nodes[v].Mode == model.Hide })
	if static && len(unstaffed) == 0 && c.ControlSound {
		return judge.Result{Verdicts: map[string]*bool{sound: new(true), consistent: new(true)}}
	}
	t, err := c.Play(ctx, r)
	if err != nil {
		return judge.Undecided(c, err, sound, consistent)
	}
	result := judge.Result{Verdicts: map[string]*bool{consistent: new(true)}}
	if static && c.ControlSound { // Lemma 6 decides; the search below only finds the runs
		result.Verdicts[sound], result.Verdicts[consistent] = new(false), new(false)
	}
	var limit error
	for v := range p.Nodes {
		act := net.Act{ID: v}
		k := slices.IndexFunc(t.Machines, func(m net.Machine) bool { return m.Use(act) != net.Ignores })
		if k < 0 || p.Nodes[v].Mode == model.Hide {
			continue
		}
		m := t.Machines[k].(*machine)
		run, err := t.Find(ctx, c.MaxStates, act, func(fires bool, _ []int) bool { return !fires })
		switch {
		case run != nil && m.dynamic:
			f := p.About([]int{v}, model.Error, m.Stuck(), "With %s, nobody is left to perform %s, which needs %s.", m.Say(run.Machines[k]), p.Say(v), m.Wants(act))
			result.Verdicts[consistent], result.Findings = new(false), append(result.Findings, t.WithRun(f, *run))
		case run != nil || !m.dynamic && c.ControlSound:
			f := p.About([]int{v}, model.Error, m.Stuck(), "Nobody can perform %s, which needs %s.", p.Say(v), m.Wants(act))
			if run != nil {
				f = t.WithRun(f, *run)
			}
			result.Verdicts[consistent], result.Findings = new(false), append(result.Findings, f)
		case err != nil:
			limit = err
		}
	}
	if limit != nil && *result.Verdicts[consistent] {
		return judge.Undecided(c, limit, sound, consistent)
	}
	if *result.Verdicts[consistent] && c.ControlSound { // Lemma 8
		result.Verdicts[sound] = new(true)
	}
	if result.Verdicts[sound] == nil {
		judged := c.JudgeWith(ctx, sound, r)
		result.Verdicts[sound] = judged.Verdicts[sound]
		result.Findings = append(result.Findings, slices.DeleteFunc(judged.Findings, func(f model.Finding) bool { return f.Code == noActor })...)
	}
	return result
}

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
					held[p.from], unheld = true, append(unheld, p.from)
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
