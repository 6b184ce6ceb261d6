// Package safefile writes files whole or not at all.
package safefile

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"math/rand/v2"
	"os"
	"path/filepath"
)

// Write replaces a file with data, unless it is one of the inputs.
func Write(path string, data []byte, inputs ...string) error {
	return Stream(path, func(w io.Writer) error {
		_, err := w.Write(data)
		return err
	}, inputs...)
}

// Stream is [Write] for content that is made bit by bit. The content goes to a
// new file beside the old one, which it replaces only when complete.
func Stream(path string, write func(io.Writer) error, inputs ...string) error {
	if err := stream(path, write, inputs); err != nil {
		if pathErr, ok := err.(*fs.PathError); ok {
			err = pathErr.Err
		}
		return fmt.Errorf("cannot write %s: %w", path, err)
	}
	return nil
}

func stream(path string, write func(io.Writer) error, inputs []string) error {
	old, err := os.Stat(path)
	replacing := err == nil
	if replacing {
		for _, input := range inputs {
			if info, err := os.Stat(input); err == nil && os.SameFile(old, info) {
				return errors.New("it is an input, and would be lost; choose another name")
			}
		}
		if !old.Mode().IsRegular() { // a device or a pipe must not be replaced
			f, err := os.OpenFile(path, os.O_WRONLY, 0)
			if err != nil {
				return err
			}
			return cmp.Or(write(f), f.Close())
		}
		if path, err = filepath.EvalSymlinks(path); err != nil {
			return err
		}
	}
	temp := filepath.Join(filepath.Dir(path), fmt.Sprintf(".whittle-%016x.tmp", rand.Uint64()))
	f, err := os.OpenFile(temp, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if err != nil {
		return err
	}
	if err = write(f); err == nil && replacing {
		// The old content must outlive a power cut until the new is on disk.
		err = cmp.Or(f.Chmod(old.Mode().Perm()), f.Sync())
	}
	if err = cmp.Or(err, f.Close()); err == nil {
		err = os.Rename(temp, path)
	}
	if err != nil {
		os.Remove(temp)
	}
	return err
}
