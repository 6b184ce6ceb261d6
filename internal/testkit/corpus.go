package testkit

import (
	"encoding/csv"
	"os"
	"path/filepath"
	"testing"
)

// Rows returns the rows of a tab-separated file of the corpus, without its header.
func Rows(t testing.TB, path ...string) [][]string {
	f := Must(os.Open(Corpus(t, path...)))
	defer f.Close()
	reader := csv.NewReader(f)
	reader.Comma = '\t'
	return Must(reader.ReadAll())[1:]
}

// Corpus returns a path in the corpus of other people's models, or skips the test.
func Corpus(t testing.TB, path ...string) string {
	root := os.Getenv("WHITTLE_CORPUS")
	if root == "" {
		t.Skip("WHITTLE_CORPUS is not set")
	}
	return filepath.Join(append([]string{root}, path...)...)
}
