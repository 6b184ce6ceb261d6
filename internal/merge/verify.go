package merge

import (
	"context"
	"errors"
	"os"
	"path/filepath"

	"github.com/whittle-bpm/whittle/internal/diff"
	"github.com/whittle-bpm/whittle/internal/engine"
	"github.com/whittle-bpm/whittle/internal/output"
	"github.com/whittle-bpm/whittle/internal/project"
	"github.com/whittle-bpm/whittle/internal/session"
)

// This file cuts each site out of the merged files again, before anything is written.

// cutOut returns the variant for the answers of a site, as it would be written.
func (a *attempt) cutOut(ctx context.Context, s *session.Session, site int) (*project.Project, error) {
	s = s.Fork()
	if _, err := s.Decide(ctx, a.answers(site)...); err != nil {
		return nil, err
	}
	v, err := s.Settle(ctx)
	if err != nil {
		return nil, err
	}
	result, err := output.Variant(ctx, v, "site", output.Options{Format: output.Native(s.Process)})
	if err != nil {
		return nil, err
	}
	if dir := os.Getenv("MERGEDUMP"); dir != "" {
		os.WriteFile(dir+"/"+a.union.sites[site].name+"."+output.Native(s.Process), result.Files[0].Data, 0o666)
		for k, path := range a.paths {
			os.WriteFile(dir+"/"+filepath.Base(path), a.files[k], 0o666)
		}
	}
	return project.Open("site", project.Options{Unsaved: map[string][]byte{"site": result.Files[0].Data}})
}

// failures returns, by site, why it does not come back from the files. A sound one must under all guards.
func (a *attempt) failures() (map[int]error, error) {
	unsaved := map[string][]byte{a.paths[0]: a.files[0], filepath.Clean(a.paths[1]): a.files[1]}
	p, err := project.Open(a.paths[0], project.Options{Unsaved: unsaved})
	if err != nil {
		return nil, err
	}
	sessions, failures := map[bool]*session.Session{}, map[int]error{}
	for k, s := range a.union.sites {
		if sessions[s.sound] == nil {
			if sessions[s.sound], err = start(a.ctx, p, s.sound); err != nil {
				return nil, err
			}
		}
		if err := a.comesBack(sessions[s.sound], k); engine.IsLimit(err) {
			return nil, err
		} else if err != nil {
			failures[k] = err
		}
	}
	return failures, nil
}

func start(ctx context.Context, p *project.Project, guarded bool) (*session.Session, error) {
	var o session.Options
	if !guarded {
		o.Guard = []string{session.Structure}
	}
	r, err := session.Compile(ctx, p, o)
	if err != nil {
		return nil, err
	}
	return r.Start(ctx)
}

func (a *attempt) comesBack(s *session.Session, site int) error {
	back, err := a.cutOut(a.ctx, s, site)
	if err != nil {
		return err
	}
	result, err := diff.Compare(a.ctx, a.union.sites[site].Project, back)
	if err == nil && !result.Same {
		return errors.New(result.Changes[0].Message)
	}
	return err
}
