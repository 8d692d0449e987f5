// Package table reads tables as people and spreadsheets save them. It finds the header and the
// separator and reads numbers in either decimal convention; a Schema gives the columns meaning.
package table

import (
	"fmt"
	"slices"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"

	"pce/internal/format/draft"
	"pce/internal/model"
)

const (
	maxRowsAboveHeader = 100
	// maxCells bounds the work on a file, empty cells included.
	maxCells = 16_000_000
)

// Column is a column that a Schema looks for.
type Column struct {
	// The headings it goes by, the preferred first. Case, spaces and punctuation do not count.
	Names    []string
	Required bool
	// Numeric columns show which decimal mark the file uses.
	Numeric bool
	// Unit, in lower case, may follow a number.
	Unit string
}

// Schema describes one kind of table. Its header is the first row with all the required columns.
type Schema struct {
	Columns []Column
	// What a row is, in the plural, and the limit to state when there are more than MaxRows.
	Items          string
	Limit, MaxRows int
}

// Table is the content below a header.
type Table struct {
	// Rows that are not empty.
	Rows []Row
	// The heading found for each column of the schema, or "".
	Headings []string
	// Headings that the schema has no use for.
	Ignored  []string
	Warnings draft.Warnings

	schema Schema
	// "line" or "row", whichever the user sees in an editor.
	rowWord string
	// The place in a record of each column of the schema, or -1. Nil until the header is found.
	places  []int
	header  []string
	numbers numberStyle
}

// Row is one record.
type Row struct {
	// Where places the row in messages: "line 7".
	Where string
	// Trimmed, one for each column of the schema.
	Cells []string
}

// Fold reduces a heading to what counts when it is compared: "Length (km)" is "lengthkm".
func Fold(heading string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) || unicode.IsDigit(r) {
			return unicode.ToLower(r)
		}
		return -1
	}, heading)
}

// locate returns the place of each column if record is a header, and nil if it is not.
func (s Schema) locate(record []string) []int {
	folded := make([]string, len(record))
	for i, heading := range record {
		folded[i] = Fold(heading)
	}
	places := make([]int, len(s.Columns))
	for i, column := range s.Columns {
		places[i] = -1
		for _, name := range column.Names {
			if places[i] = slices.Index(folded, Fold(name)); places[i] >= 0 {
				break
			}
		}
		if places[i] < 0 && column.Required {
			return nil
		}
	}
	return places
}

func (s Schema) noHeader() error {
	var wanted []string
	for _, column := range s.Columns {
		if column.Required {
			wanted = append(wanted, fmt.Sprintf("%q (or %s)", column.Names[0], strings.Join(column.Names[1:], ", ")))
		}
	}
	return model.Errorf(model.CodeUnreadable, "no header row was found: a table of %s needs the columns %s", s.Items, strings.Join(wanted, " and "))
}

// add takes the next record, be it a title, the header or content.
func (t *Table) add(number int, record []string) error {
	for i, cell := range record {
		record[i] = tidy(cell)
	}
	for len(record) > 0 && record[len(record)-1] == "" {
		record = record[:len(record)-1]
	}
	if len(record) == 0 {
		return nil
	}
	where := fmt.Sprintf("%s %d", t.rowWord, number)
	if t.places == nil {
		return t.addAboveContent(where, record)
	}
	switch {
	case slices.Equal(record, t.header):
		t.Warnings.Add("repeats of the header skipped", "%s", where)
		return nil
	case len(record) == 1 && strings.HasPrefix(record[0], "#"):
		t.Warnings.Add("comments skipped", "%s", where)
		return nil
	case len(record) > len(t.header) && t.rowWord == "line":
		return model.Errorf(model.CodeUnreadable, "%s has %d cells but the header has %d; put quotes around a value that holds the separator",
			where, len(record), len(t.header))
	case len(record) > len(t.header):
		t.Warnings.Add("rows with cells ignored for lack of a heading", "%s", where)
	}
	if len(t.Rows) == t.schema.MaxRows {
		return model.Errorf(model.CodeTooLarge, "%s: the file is past the limit of %d %s", where, t.schema.Limit, t.schema.Items)
	}
	row := Row{Where: where, Cells: make([]string, len(t.places))}
	for column, place := range t.places {
		if place >= 0 && place < len(record) {
			row.Cells[column] = record[place]
		}
		if t.schema.Columns[column].Numeric {
			t.numbers.observe(t.numeral(row, column))
		}
	}
	t.Rows = append(t.Rows, row)
	return nil
}

func (t *Table) addAboveContent(where string, record []string) error {
	if t.places = t.schema.locate(record); t.places == nil {
		t.Warnings.Add("rows above the header skipped", "%s", where)
		return nil
	}
	t.header, t.Headings = slices.Clone(record), make([]string, len(t.places))
	for column, place := range t.places {
		if place >= 0 {
			t.Headings[column] = record[place]
		}
	}
	for place, heading := range record {
		if heading == "" || slices.Contains(t.places, place) {
			continue
		}
		if slices.ContainsFunc(t.Headings, func(used string) bool { return used != "" && Fold(used) == Fold(heading) }) {
			return model.Errorf(model.CodeUnreadable, "%s: two columns are headed %.40q", where, heading)
		}
		t.Ignored = append(t.Ignored, heading)
		t.Warnings.AddName("columns ignored", heading)
	}
	return nil
}

// tidy removes what tells cells apart unseen: padding, the invisible characters that come with
// pasted text, and the two ways to encode an accent.
func tidy(cell string) string {
	cell = norm.NFC.String(strings.ReplaceAll(cell, "\u00A0", " "))
	return strings.TrimFunc(cell, func(r rune) bool { return unicode.IsSpace(r) || r == '\u200B' || r == '\uFEFF' })
}
