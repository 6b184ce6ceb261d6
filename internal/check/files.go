package check

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"

	"github.com/whittle-bpm/whittle/internal/project"
	"github.com/whittle-bpm/whittle/internal/text"
)

// An Entry is a file to check.
type Entry struct {
	Path string
	// Doubtful marks a file found in a folder whose name does not say that it is a
	// model. If it is none, it is passed over.
	Doubtful bool
	Err      error // it could not even be listed
}

var (
	modelExtensions    = []string{".pnml", ".pnmlx", ".tapn", ".epml", ".bpmn", ".bpmn2"}
	doubtfulExtensions = []string{".xml", ".yaml", ".yml"}
)

// Find lists the files to check: those named, and the models below the folders named.
func Find(paths []string) []Entry {
	var entries []Entry
	for _, root := range paths {
		if info, err := os.Stat(root); err != nil || !info.IsDir() {
			entries = append(entries, Entry{Path: root})
			continue
		}
		before := len(entries)
		// The separator makes the walk enter a root that is a symbolic link.
		filepath.WalkDir(root+string(filepath.Separator), func(path string, d fs.DirEntry, err error) error {
			extension := filepath.Ext(strings.TrimSuffix(strings.ToLower(path), ".gz"))
			switch hidden := strings.HasPrefix(filepath.Base(path), ".") && filepath.Clean(path) != filepath.Clean(root); {
			case err != nil:
				entries = append(entries, Entry{Path: path, Err: err})
			case d.IsDir() && hidden:
				return fs.SkipDir
			case d.IsDir() || hidden || d.Type()&^fs.ModeSymlink != 0:
			case slices.Contains(modelExtensions, extension):
				entries = append(entries, Entry{Path: path})
			case slices.Contains(doubtfulExtensions, extension) || looksLikeModel(path):
				entries = append(entries, Entry{Path: path, Doubtful: true})
			}
			return nil
		})
		if len(entries) == before {
			entries = append(entries, Entry{Path: root, Err: text.Position{File: root}.Errorf("the folder holds no model")})
		}
	}
	return entries
}

func looksLikeModel(path string) bool {
	if info, err := os.Stat(path); err != nil || !info.Mode().IsRegular() {
		return false
	}
	f, err := os.Open(path)
	if err != nil {
		return false
	}
	defer f.Close()
	head := make([]byte, 1024)
	n, _ := f.Read(head)
	head = bytes.TrimLeft(bytes.ReplaceAll(head[:n], []byte{0}, nil), "\xff\xfe\ufeff \t\r\n")
	return slices.ContainsFunc([]string{"<?xml", "<pnml", "<epml", "whittle:"}, func(start string) bool { return bytes.HasPrefix(head, []byte(start)) })
}

// Files checks files on all cores, and passes each to done in the order given, until
// that returns false. A file that was passed over has neither results nor an error.
func Files(ctx context.Context, entries []Entry, o Options, done func(path string, results []Result, err error) bool) {
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	type job struct {
		Entry
		results  []Result
		finished chan struct{}
	}
	workers := runtime.GOMAXPROCS(0)
	work, inOrder := make(chan *job, 16*workers), make(chan *job, 16*workers)
	for range workers {
		go func() {
			for j := range work {
				if j.Err == nil && ctx.Err() == nil {
					j.results, j.Err = guarded(ctx, j.Path, o)
				}
				close(j.finished)
			}
		}()
	}
	go func() {
		defer close(work)
		defer close(inOrder)
		for _, e := range entries {
			j := &job{Entry: e, finished: make(chan struct{})}
			select {
			case inOrder <- j:
				work <- j
			case <-ctx.Done():
				return
			}
		}
	}()
	for j := range inOrder {
		if <-j.finished; j.Doubtful && errors.Is(j.Err, project.ErrNotAModel) {
			j.Err = nil
		}
		if ctx.Err() != nil || !done(j.Path, j.results, j.Err) {
			return
		}
	}
}

// guarded keeps a fault of Whittle's own from stopping the other files.
func guarded(ctx context.Context, path string, o Options) (results []Result, err error) {
	defer func() {
		if p := recover(); p != nil {
			err = fmt.Errorf("%s: internal error, please report it: %v", path, p)
		}
	}()
	return File(ctx, path, o)
}
