package safefile

import (
	"errors"
	"os"
	"path/filepath"
)

// CheckNew returns an error unless a file can be written at each path, and none is there yet.
func CheckNew(paths ...string) error {
	named := map[string]bool{}
	for _, path := range paths {
		if _, err := os.Lstat(path); err == nil && !IsStdout(path) {
			return failure(path, errors.New("it exists already, and would be lost; choose another name"))
		}
		full, _ := filepath.Abs(path)
		if named[full] {
			return failure(path, errors.New("two of the files would have that name"))
		}
		named[full] = true
		if err := Check(path); err != nil {
			return err
		}
	}
	return nil
}

// WriteNew writes several files, all or none, and replaces nothing.
func WriteNew(paths []string, contents [][]byte) error {
	if err := CheckNew(paths...); err != nil {
		return err
	}
	for k, path := range paths {
		err := Write(path, contents[k])
		if err == nil {
			continue
		}
		for _, written := range paths[:k] {
			if !IsStdout(written) {
				os.Remove(written)
			}
		}
		return err
	}
	return nil
}
