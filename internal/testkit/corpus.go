package testkit

import (
	"encoding/csv"
	"os"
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
