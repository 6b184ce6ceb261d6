package project

import (
	"path/filepath"
	"strings"
)

// beside returns a path that is written in a file, relative to that file.
func beside(file, written string) string {
	if filepath.IsAbs(written) {
		return written
	}
	return filepath.Join(filepath.Dir(file), filepath.FromSlash(strings.ReplaceAll(written, `\`, "/")))
}

// Relative returns how a file at from would refer to the file at to.
func Relative(from, to string) string {
	folder, errFrom := filepath.Abs(filepath.Dir(from))
	target, errTo := filepath.Abs(to)
	if relative, err := filepath.Rel(folder, target); err == nil && errFrom == nil && errTo == nil {
		to = relative
	}
	return filepath.ToSlash(to)
}
