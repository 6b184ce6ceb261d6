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
	modelBeginnings    = []string{"<?xml", "<pnml", "<epml", "whittle:"}
)

// Find lists the files to check: those named, and the models below the folders named.
func Find(paths []string) []Entry {
	var entries []Entry
	for _, root := range paths {
		if info, err := os.Stat(root); err != nil || !info.IsDir() {
			entries = append(entries, Entry{Path: root})
			continue
		}
		found := findBelow(root)
		if len(found) == 0 {
			found = []Entry{{Path: root, Err: text.Position{File: root}.Errorf("the folder holds no model")}}
		}
		entries = append(entries, found...)
	}
	return entries
}

// findBelow lists the models in a folder and its subfolders, other than hidden ones.
func findBelow(root string) []Entry {
	var entries []Entry
	// The separator makes the walk enter a root that is a symbolic link.
	filepath.WalkDir(root+string(filepath.Separator), func(path string, d fs.DirEntry, err error) error {
		extension := filepath.Ext(strings.TrimSuffix(strings.ToLower(path), ".gz"))
		hidden := strings.HasPrefix(filepath.Base(path), ".") && filepath.Clean(path) != filepath.Clean(root)
		switch {
		case err != nil:
			entries = append(entries, Entry{Path: path, Err: err})
		case d.IsDir() && hidden:
			return fs.SkipDir
		case hidden || !isFileOrLink(d):
		case slices.Contains(modelExtensions, extension):
			entries = append(entries, Entry{Path: path})
		case slices.Contains(doubtfulExtensions, extension) || looksLikeModel(path):
			entries = append(entries, Entry{Path: path, Doubtful: true})
		}
		return nil
	})
	return entries
}

func isFileOrLink(d fs.DirEntry) bool { return d.Type().IsRegular() || d.Type() == fs.ModeSymlink }

// headSize is how much of a file is read to tell whether it may be a model.
const headSize = 1024

// looksLikeModel reports whether a file begins as XML or a project file does.
func looksLikeModel(path string) bool {
	if info, err := os.Stat(path); err != nil || !info.Mode().IsRegular() {
		return false
	}
	f, err := os.Open(path)
	if err != nil {
		return false
	}
	defer f.Close()
	head := make([]byte, headSize)
	n, _ := f.Read(head)
	head = bytes.ReplaceAll(head[:n], []byte{0}, nil)    // UTF-16 then reads as ASCII
	head = bytes.TrimLeft(head, "\xff\xfe\ufeff \t\r\n") // byte order marks and space
	return slices.ContainsFunc(modelBeginnings, func(start string) bool { return bytes.HasPrefix(head, []byte(start)) })
}

// filesAhead is how many files each worker may be ahead of the one that is reported next. One slow
// file then seldom idles the others, and few results are held.
const filesAhead = 16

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
	work := make(chan *job, filesAhead*workers)
	inOrder := make(chan *job, filesAhead*workers)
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
		<-j.finished
		if j.Doubtful && errors.Is(j.Err, project.ErrNotAModel) {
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
