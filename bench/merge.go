package main

import (
	"fmt"
	"os"
	"path/filepath"
	"time"
)

// mergeRows takes the eight families of ten municipalities, and reports the slowest.
func mergeRows() {
	var merging, asking time.Duration
	for process := range 8 {
		args := []string{"merge"}
		for site := 1; site <= 10; site++ {
			file := filepath.Join(corpus, "families", "municipalities.epml")
			args = append(args, fmt.Sprint(file, "#", 10*process+site))
		}
		var project string
		merge := func() time.Duration {
			project = filepath.Join(must(os.MkdirTemp(scratch, "merge")), "all.yaml")
			return cpu(whittle, append(args, "-o", project)...)()
		}
		ask := func() time.Duration { return cpu(whittle, "ask", project)() }
		took := medians(3, merge, ask)
		merging, asking = max(merging, took[0]), max(asking, took[1])
	}
	unit := unit()
	unitRow("`merge`, the slowest of 8 families of ten EPCs", merging, unit, "at most 10")
	unitRow("`ask` on the result, up to its first question", asking, unit, "at most 10")
}
