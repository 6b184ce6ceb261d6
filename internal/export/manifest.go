package export

import (
	"encoding/csv"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/whittle-bpm/whittle/internal/format/table"
	"github.com/whittle-bpm/whittle/internal/model"
	"github.com/whittle-bpm/whittle/internal/session"
	"github.com/whittle-bpm/whittle/internal/text"
)

// headings returns the header of a manifest. Other columns, which come from a table, are last.
func headings(r *session.Reference, other []string) []string {
	header := []string{"file", "name"}
	for _, point := range r.Points {
		header = append(header, point.ID)
	}
	return slices.Concat(header, []string{"branches", "changes"}, other)
}

// describe returns the cells of a variant, from the first point on.
func describe(v *session.Variant) []string {
	var cells, kept, changes []string
	branches := v.Branches()
	for _, point := range v.Reference.Points {
		cells = append(cells, v.Value(point))
		kept = append(kept, branches[point.ID]...)
	}
	for k, n := range v.Reference.Process.Nodes {
		switch {
		case n.Kind == model.Task && !v.Nodes[k]:
			changes = append(changes, n.Name()+"=block")
		case v.Modes[k] != model.Allow:
			changes = append(changes, n.Name()+"="+v.Modes[k].String())
		case v.Nodes[k] && v.Kinds[k] != n.Kind:
			changes = append(changes, n.Name()+"="+v.Kinds[k].String())
		}
	}
	return append(cells, strings.Join(kept, "; "), strings.Join(changes, "; "))
}

// record adds a row to the manifest.
func (f *Folder) record(cells []string) {
	f.manifest.Write(table.AsText(cells)) // a buffer cannot fail
}

// listedIn returns the files that an earlier manifest lists.
func listedIn(manifest string) map[string]bool {
	listed := map[string]bool{}
	file, err := os.Open(manifest)
	if err != nil {
		return listed
	}
	defer file.Close()
	reader := csv.NewReader(file)
	reader.ReuseRecord = true
	for cells, err := reader.Read(); err == nil; cells, err = reader.Read() {
		listed[strings.Clone(filepath.Base(cells[0]))] = true
	}
	return listed
}

// noteStale names the files that only an earlier run wrote.
func (f *Folder) noteStale() {
	isGone := func(name string) bool { return !exists(filepath.Join(f.path, name)) }
	if stale := slices.DeleteFunc(slices.Sorted(maps.Keys(f.earlier)), isGone); len(stale) > 0 {
		f.Notes = append(f.Notes, "Left from an earlier run, and not in the manifest: "+text.List(stale, "and")+".")
	}
}
