// Package table reads tables of sites, in CSV as spreadsheets save it.
package table

import (
	"bytes"
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/whittle-bpm/whittle/internal/text"
)

// A Row is one site.
type Row struct {
	Name      string // "" if the table has no column of names
	Line      int
	Decisions []string // NAME=VALUE, for each cell that is not empty
	Err       error    // the row could not be read
}

var nameColumns = []string{"name", "site", "variant", "id", "file", "row"}

type record struct {
	line  int
	cells []string
}

// Read reads a table with a column for each point or fact. check says whether a
// heading names one, and isValue whether a cell could be a value.
//
// The separator and the header are those with which the most headings are known,
// so a title above the header does no harm.
func Read(f *text.File, check func(heading string) error, isValue func(cell string) bool) ([]Row, error) {
	var best []record
	var failure error
	most := 0
	for _, separator := range ",;\t|" {
		records, err := split(f, separator)
		for i, r := range records[:min(len(records), 50)] {
			known := len(slices.DeleteFunc(slices.Clone(r.cells), func(cell string) bool { return cell == "" || check(cell) != nil }))
			if known > most && !slices.ContainsFunc(r.cells, func(cell string) bool { return isValue(cell) && check(cell) != nil }) {
				best, most, failure = records[i:], known, err
			}
		}
		if separator == ',' && best == nil {
			best, failure = records, err
		}
	}
	if failure != nil {
		return nil, failure
	}
	if len(best) < 2 {
		return nil, f.At(0).Errorf("the table needs a header that names points or facts, and a row for each variant")
	}
	header, records := best[0], best[1:]
	names, err := nameColumn(header, records, check, isValue)
	if err != nil {
		return nil, f.At(header.line).Errorf("in the header, %v", err)
	}
	var rows []Row
	for _, r := range records {
		row := Row{Line: r.line}
		for i, cell := range r.cells {
			switch {
			case i == names:
				row.Name = cell
			case cell == "":
			case i >= len(header.cells) || header.cells[i] == "":
				row.Err = fmt.Errorf("%q stands in column %d, which has no heading", cell, i+1)
			default:
				row.Decisions = append(row.Decisions, header.cells[i]+"="+cell)
			}
		}
		rows = append(rows, row)
	}
	return rows, nil
}

// nameColumn returns the column that names the rows, or -1. Every other heading
// must be known.
func nameColumn(header record, records []record, check func(string) error, isValue func(string) bool) (int, error) {
	names := -1
	for i, heading := range header.cells {
		err := check(heading)
		if err == nil {
			if slices.Contains(header.cells[:i], heading) {
				return 0, errors.New("the column " + heading + " is there twice")
			}
			continue
		}
		// A misspelt point must not pass for the column of names.
		holdsNames := slices.ContainsFunc(records, func(r record) bool { return i < len(r.cells) && r.cells[i] != "" && !isValue(r.cells[i]) })
		if listed := heading != "" && slices.Contains(nameColumns, text.Key(heading)); names < 0 && (listed || holdsNames && strings.Join(header.cells[:i], "") == "") {
			names = i
		} else if heading != "" {
			return 0, err
		}
	}
	return names, nil
}

// split returns the records that are not empty, up to the first error.
func split(f *text.File, separator rune) ([]record, error) {
	reader := csv.NewReader(bytes.NewReader(f.Data))
	reader.Comma, reader.FieldsPerRecord, reader.TrimLeadingSpace = separator, -1, separator != '\t'
	reader.LazyQuotes = bytes.Count(f.Data, []byte(`"`))%2 == 0 // an open quote would swallow the rows after it
	var records []record
	for {
		cells, err := reader.Read()
		if parse, ok := errors.AsType[*csv.ParseError](err); ok {
			return records, f.At(parse.StartLine).Errorf("malformed CSV: %v", parse.Err)
		} else if err == io.EOF {
			return records, nil
		}
		for i := range cells {
			cells[i] = text.Label(cells[i])
		}
		if line, _ := reader.FieldPos(0); strings.Join(cells, "") != "" {
			records = append(records, record{line, cells})
		}
	}
}
