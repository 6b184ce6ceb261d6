package export

import (
	"bytes"
	"compress/gzip"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/whittle-bpm/whittle/internal/model"
	"github.com/whittle-bpm/whittle/internal/safefile"
)

// A File is something to be written.
type File struct {
	Path string
	Data []byte
}

func (f File) content() []byte {
	if !strings.EqualFold(filepath.Ext(f.Path), packed) {
		return f.Data
	}
	var buf bytes.Buffer
	packer := gzip.NewWriter(&buf)
	packer.Write(f.Data) // a buffer cannot fail
	packer.Close()
	return buf.Bytes()
}

// A Result is the files of one model, and what the user should know about them.
type Result struct {
	Files    []File
	Notes    []string
	Findings []model.Finding // what is left for the user to do in a written variant
}

// Remarks returns the notes and the findings, each as a sentence.
func (r *Result) Remarks() []string {
	remarks := slices.Clone(r.Notes)
	for _, f := range r.Findings {
		if f.Severity == model.Warning {
			f.Message = "warning [" + f.Code + "]: " + f.Message
		}
		remarks = append(remarks, f.Message)
	}
	return remarks
}

// Write writes the files, but never over one of the inputs. It may add to the notes.
func (r *Result) Write(inputs []string) error {
	if len(r.Files) > 1 && safefile.IsStdout(r.Files[0].Path) {
		return errors.New("a project file and its model are two files, so they cannot go to standard output; " +
			"--format " + strings.TrimPrefix(filepath.Ext(r.Files[1].Path), ".") + " gives the model alone")
	}
	// The user named only the first file. Another may be replaced only together with it.
	for _, f := range r.Files[1:] {
		if exists(f.Path) && !exists(r.Files[0].Path) {
			return fmt.Errorf("cannot write %s: its process would replace %s; choose another name",
				r.Files[0].Path, f.Path)
		}
	}
	if err := r.backUp(inputs); err != nil {
		return err
	}
	for _, f := range slices.Backward(r.Files) { // what a project file points to comes first
		if err := safefile.Write(f.Path, f.content(), inputs...); err != nil {
			return err
		}
	}
	return nil
}

// backUp keeps a copy of a project file that is more than an earlier form of the new one, and of its model.
func (r *Result) backUp(inputs []string) error {
	if !displacesProject(r.Files[0]) {
		return nil
	}
	for _, f := range r.Files {
		if err := safefile.Check(f.Path, inputs...); err != nil {
			return err
		}
	}
	for _, f := range r.Files {
		if !holdsSomething(f.Path) {
			continue
		}
		name, err := safefile.BackUp(f.Path)
		if err != nil {
			return err
		}
		r.Notes = append(r.Notes, fmt.Sprintf("%s held other work, so it is kept as %s.", f.Path, name))
	}
	return nil
}

func exists(path string) bool {
	_, err := os.Lstat(path)
	return err == nil
}
