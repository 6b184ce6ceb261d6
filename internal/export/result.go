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

// Write writes the files, but never over one of the inputs.
func (r *Result) Write(inputs []string) error {
	if len(r.Files) > 1 && safefile.IsStdout(r.Files[0].Path) {
		return errors.New("that is two files, so it cannot go to standard output")
	}
	// The user named only the first file. Another may be replaced only together with it.
	for _, f := range r.Files[1:] {
		if exists(f.Path) && !exists(r.Files[0].Path) {
			return fmt.Errorf("cannot write %s: its process would replace %s; choose another name",
				r.Files[0].Path, f.Path)
		}
	}
	for _, f := range slices.Backward(r.Files) { // what a project file points to comes first
		if err := safefile.Write(f.Path, f.content(), inputs...); err != nil {
			return err
		}
	}
	return nil
}

func exists(path string) bool {
	_, err := os.Lstat(path)
	return err == nil
}
