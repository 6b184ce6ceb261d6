package output

import (
	"bytes"
	"cmp"
	"context"
	"encoding/csv"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"unicode"

	"github.com/whittle-bpm/whittle/internal/safefile"
	"github.com/whittle-bpm/whittle/internal/session"
	"github.com/whittle-bpm/whittle/internal/text"
)

// MaxFiles is the most variants that are written without a range.
const MaxFiles = 100_000

// A Folder receives many variants, and a manifest of them.
type Folder struct {
	path, format string
	reference    *session.Reference
	inputs       []string
	manifest     *csv.Writer
	row          bytes.Buffer
	to           io.Writer
	taken        map[string]bool
	notes        map[string]bool
	// Notes holds what the user should know about the files, each thing once.
	Notes []string
}

// Fill makes a folder and lets fill write variants to it. The manifest lists those
// that were written even if fill fails, so the work so far can be used.
func Fill(r *session.Reference, path, format, manifest string, inputs []string, fill func(*Folder) error) (*Folder, error) {
	format, err := Format(format, "", r.Project.Format)
	if err != nil {
		return nil, err
	}
	if err := os.MkdirAll(path, 0o777); err != nil {
		return nil, err
	}
	f := &Folder{path: path, format: format, reference: r, inputs: append(inputs, r.Project.Inputs...), taken: map[string]bool{}, notes: map[string]bool{}}
	f.manifest = csv.NewWriter(&f.row)
	var failure error
	err = safefile.Stream(filepath.Join(path, manifest), func(w io.Writer) error {
		header := []string{"file", "name"}
		for _, point := range r.Points {
			header = append(header, point.ID)
		}
		f.to = w
		f.record(header)
		failure = fill(f)
		if f.manifest.Flush(); failure != nil && len(f.taken) == 0 {
			return failure // an earlier manifest is still the true one
		}
		_, err := f.row.WriteTo(w)
		return err
	}, f.inputs...)
	return f, cmp.Or(failure, err)
}

// record adds a row to the manifest. A cell that a spreadsheet would take for a
// formula is marked as text.
func (f *Folder) record(cells []string) {
	for i, cell := range cells {
		if cells[i] = text.Safe(cell); cell != "" && strings.ContainsRune("=+-@", rune(cell[0])) {
			cells[i] = "'" + cells[i]
		}
	}
	f.manifest.Write(cells) // a buffer cannot fail
}

var reserved = regexp.MustCompile(`(?i)^(con|prn|aux|nul|com\d|lpt\d|manifest.*)$`)

// fileName returns a name that is safe on every system, and not taken in any letter case.
func (f *Folder) fileName(name string) string {
	base := strings.Join(strings.FieldsFunc(name, func(r rune) bool { return !unicode.IsLetter(r) && !unicode.IsDigit(r) && r != '_' }), "-")
	if base = strings.ToValidUTF8(base[:min(len(base), 100)], ""); base == "" || reserved.MatchString(base) {
		base = strings.TrimSuffix("variant-"+base, "-")
	}
	name = base
	for n := 2; f.taken[strings.ToLower(name)]; n++ {
		name = fmt.Sprintf("%s-%d", base, n)
	}
	return name
}

// Add writes a variant, and returns the path of its file. A name that is known to
// be unique need not be remembered.
func (f *Folder) Add(ctx context.Context, v *session.Variant, name string, unique bool) (string, error) {
	base := f.fileName(name)
	path := filepath.Join(f.path, base+"."+f.format)
	result, err := Variant(ctx, v, path, f.format)
	if err == nil {
		err = result.Write(f.inputs)
	}
	if err != nil {
		return "", err
	}
	if !unique || len(f.taken) == 0 {
		f.taken[strings.ToLower(base)] = true
	}
	for _, note := range result.Notes {
		if !f.notes[note] && len(f.notes) < 100 {
			f.notes[note], f.Notes = true, append(f.Notes, note)
		}
	}
	cells := []string{filepath.Base(path), name}
	for _, point := range f.reference.Points {
		cells = append(cells, v.Value(point))
	}
	if f.record(cells); f.row.Len() > 1<<16 {
		_, err = f.row.WriteTo(f.to)
	}
	return path, err
}
