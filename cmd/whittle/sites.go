package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/whittle-bpm/whittle/internal/session"
	"github.com/whittle-bpm/whittle/internal/terminal"
	"github.com/whittle-bpm/whittle/internal/text"
)

// listTable goes on past a row that is refused or unreadable.
func (l *listing) listTable(ctx context.Context) error {
	rows := l.sites.Rows
	l.bar.total = int64(len(rows))
	exit := success
	for i, row := range rows {
		name, at := cmp.Or(row.Name, fmt.Sprintf("row-%d", i+1)), text.Position{File: l.table, Line: row.Line}
		s, err := l.s.Fork(), row.Err
		if err == nil {
			err = s.DecideRow(ctx, row, session.Blank(l.blank))
		}
		var v *session.Variant
		if err == nil {
			v, err = s.Settle(ctx)
		}
		if err != nil && l.caughtUp() != nil {
			return nil
		}
		conflict, refused := errors.AsType[*session.Conflict](err)
		switch failed := (map[string]any{"name": name, "line": row.Line, "status": "refused"}); {
		case err == nil && !l.emit(ctx, v, name, row.Other):
			return nil
		case err == nil:
		case slices.Contains([]status{undecided, interrupted}, statusOf(err)):
			return err
		case refused && l.json:
			failed["conflict"] = conflict
			l.writeJSON(failed)
		case refused:
			l.out.Lead(terminal.Bold, name, " (%s)", at)
			l.out.Conflict(conflict)
		default:
			if failed["status"], failed["error"] = "error", err.Error(); l.json {
				l.writeJSON(failed)
			}
			l.bar.clear()
			l.errors.Lead(terminal.Bad, "whittle: ", "%s: row %s: %v", at, name, err)
		}
		exit = worse(exit, statusOf(err))
	}
	if exit == success {
		return nil
	}
	return exit
}
