// Package report writes the results of a simulation as a table, CSV or JSON.
package report

import (
	"bytes"
	"encoding/csv"
	"encoding/json"
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"

	"pce/internal/cli/display"
	"pce/internal/format"
	"pce/internal/sim"
)

// Report is some rows that all have the same columns.
type Report struct {
	// Title and Notes stand above and below a table. The other forms hold the rows only.
	Title string
	Notes []string
	Rows  [][]Cell
}

// Cell is one value under its column's names.
type Cell struct {
	// Key names the column in CSV and JSON. An estimate's margin is under Key + "_ci95".
	Key string
	// Heading names the column in a table, which leaves it out if this is empty.
	Heading string
	Style   Style
	// Value is a string, an int, a float64 or a sim.Estimate. NaN means that there is none.
	Value any
}

// Style says how a table shows a number. CSV and JSON always have it in full, and shares as fractions.
type Style struct {
	Decimals int
	Percent  bool
}

// Plain shows a number with as many decimals as it has.
var Plain = Style{Decimals: -1}

func (s Style) format(number float64) string {
	if s.Percent {
		number *= 100
	}
	return strconv.FormatFloat(number, 'f', s.Decimals, 64)
}

func (c Cell) forPeople() string {
	var text string
	switch value := c.Value.(type) {
	case float64:
		c.Value = sim.Estimate{Mean: value, Margin: math.NaN()}
		return c.forPeople()
	case sim.Estimate:
		if missing(value.Mean) {
			return "-"
		}
		if text = c.Style.format(value.Mean); !missing(value.Margin) {
			text += " ± " + c.Style.format(value.Margin)
		}
	default:
		return fmt.Sprint(value)
	}
	if c.Style.Percent {
		text += "%"
	}
	return text
}

func missing(number float64) bool { return math.IsNaN(number) || math.IsInf(number, 0) }

// WriteTable writes the report for people.
func (r Report) WriteTable(w io.Writer) error {
	var table display.Table
	for i, row := range r.Rows {
		var headings, values []any
		for _, cell := range row {
			if cell.Heading != "" {
				headings, values = append(headings, cell.Heading), append(values, cell.forPeople())
			}
		}
		if i == 0 {
			table.Row(headings...)
		}
		table.Row(values...)
	}
	var out bytes.Buffer
	fmt.Fprintf(&out, "%s\n\n", display.Safe(r.Title))
	_ = table.Print(&out) // a buffer takes everything
	if len(r.Notes) > 0 {
		fmt.Fprintf(&out, "\n%s\n", strings.Join(r.Notes, "\n"))
	}
	_, err := out.WriteTo(w)
	return err
}

// flatten gives each estimate two columns, and turns what is missing into nil.
func flatten(row []Cell) (keys []string, values []any) {
	for _, cell := range row {
		if estimate, ok := cell.Value.(sim.Estimate); ok {
			keys, values = append(keys, cell.Key, cell.Key+"_ci95"), append(values, estimate.Mean, estimate.Margin)
		} else {
			keys, values = append(keys, cell.Key), append(values, cell.Value)
		}
	}
	for i, value := range values {
		if number, ok := value.(float64); ok && missing(number) {
			values[i] = nil
		}
	}
	return keys, values
}

// WriteCSV writes a line of keys and then the rows.
func (r Report) WriteCSV(w io.Writer) error {
	var records [][]string
	for i, row := range r.Rows {
		keys, values := flatten(row)
		if i == 0 {
			records = append(records, keys)
		}
		record := make([]string, len(values))
		for j, value := range values {
			switch value := value.(type) {
			case string:
				record[j] = format.Inert(value)
			case float64:
				record[j] = Plain.format(value)
			case int:
				record[j] = strconv.Itoa(value)
			}
		}
		records = append(records, record)
	}
	return csv.NewWriter(w).WriteAll(records)
}

// WriteJSON writes {"rows": [...]}.
func (r Report) WriteJSON(w io.Writer) error {
	rows := make([]object, len(r.Rows))
	for i, row := range r.Rows {
		rows[i] = row
	}
	text, err := json.Marshal(map[string][]object{"rows": rows})
	if err != nil {
		return err
	}
	return display.JSON(w, text)
}

// object is a row that keeps the order of its columns in JSON.
type object []Cell

func (o object) MarshalJSON() ([]byte, error) {
	keys, values := flatten(o)
	members := make([][]byte, len(keys))
	for i, key := range keys {
		value, err := json.Marshal(values[i])
		if err != nil {
			return nil, err
		}
		members[i] = fmt.Appendf(nil, "%q:%s", key, value)
	}
	return slices.Concat([]byte("{"), bytes.Join(members, []byte(",")), []byte("}")), nil
}
