package roles

import (
	"cmp"
	"slices"
	"strings"

	"github.com/whittle-bpm/whittle/internal/model"
	"github.com/whittle-bpm/whittle/internal/syntax/yamlfile"
	"github.com/whittle-bpm/whittle/internal/text"
)

// maxTeam bounds the parts of a team, since the ways to staff it are tried one by one.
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
		alone := slices.Collect(slices.Chunk(n.Info().Roles, 1))
		for _, together := range slices.Concat(alone, n.Info().Teams) {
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

// read reads the section. known lists the roles that the model's tasks name.
func (r *Roles) read(section yamlfile.Value, names *model.Names, known []string) {
	s := &speller{known: known, spelled: map[string]bool{}, first: map[string]string{}}
	for _, role := range known {
		s.know(role)
	}
	f := section.Fields("actors", "roles", "hierarchy", "tasks")
	s.declareAll(f["roles"])
	if f["actors"].Present() {
		r.actors = nil
	}
	for _, actor := range r.actors {
		for _, role := range actor.Roles {
			s.know(role)
		}
	}
	for _, e := range f["actors"].Entries() {
		r.actors = append(r.actors, s.readActor(e))
	}
	for _, e := range f["hierarchy"].Entries() {
		senior := s.declare(e.Key.Name())
		r.seniors = append(r.seniors, senior)
		r.covers[senior] = s.declareAll(e.Value)
	}
	r.readTasks(f["tasks"], names, s)
}

func (r *Roles) readTasks(tasks yamlfile.Value, names *model.Names, s *speller) {
	type written struct {
		team team
		at   yamlfile.Value
	}
	var all []written
	for _, e := range tasks.Entries() {
		var teams []team
		for _, item := range e.Value.List() {
			t := s.readTeam(item)
			teams = append(teams, t)
			all = append(all, written{t, item})
		}
		ids, err := names.Tasks(e.Key.Name())
		e.Key.Check(err)
		for _, id := range ids {
			r.tasks[id] = teams
		}
	}
	// A role may be introduced by a later task, so it is looked up at the end.
	for _, w := range all {
		s.lookUp(w.team, w.at)
	}
}

// A speller gives each role the spelling that it first had.
type speller struct {
	known   []string          // for hints
	spelled map[string]bool   // the spellings in use
	first   map[string]string // by key
}

// know takes a role as it is spelled.
func (s *speller) know(role string) string {
	if !s.spelled[role] {
		s.spelled[role] = true
		s.known = append(s.known, role)
		key := text.Key(role)
		s.first[key] = cmp.Or(s.first[key], role)
	}
	return role
}

// declare returns the spelling of a role, which may be new.
func (s *speller) declare(role string) string {
	if s.spelled[role] {
		return role
	}
	if first := s.first[text.Key(role)]; first != "" {
		return first
	}
	return s.know(text.Label(role))
}

func (s *speller) declareAll(list yamlfile.Value) []string {
	roles := list.Names()
	for i := range roles {
		roles[i] = s.declare(roles[i])
	}
	return roles
}

func (s *speller) readActor(e yamlfile.Entry) model.Actor {
	actor := model.Actor{Name: e.Key.Name(), Count: 1}
	held := e.Value
	if held.IsMap() {
		f := held.Fields("roles", "count")
		held = f["roles"]
		if f["count"].Present() {
			actor.Count = f["count"].Count()
		}
	}
	actor.Roles = s.declareAll(held)
	return actor
}

// readTeam reads a team as in "clerk -> author + manager". Only the new roles are declared.
func (s *speller) readTeam(v yamlfile.Value) team {
	var t team
	for _, member := range v.List() {
		for written := range strings.SplitSeq(member.Name(), "+") {
			from, to, changes := strings.Cut(written, "->")
			from, to = text.Label(from), text.Label(to)
			if from == "" || changes && (to == "" || strings.Contains(to, "->")) {
				member.Fail("expected a role, or a change as in \"clerk -> author\", found %q", member.Text())
			}
			if changes {
				to = s.declare(to)
			}
			t = append(t, part{from, to})
		}
	}
	if len(t) > maxTeam {
		v.Fail("a task can have at most %d actors at once", maxTeam)
	}
	return t
}

// lookUp gives the roles that a team needs their spelling, and lets a part without a new role keep its own.
func (s *speller) lookUp(t team, at yamlfile.Value) {
	for i := range t {
		p := &t[i]
		if s.first[text.Key(p.from)] == "" {
			at.Fail("unknown role %q%s (list a role that nobody holds under \"roles:\")",
				p.from, text.Hint(p.from, s.known))
		}
		p.from = s.declare(p.from)
		p.to = cmp.Or(p.to, p.from)
	}
}
