package demandtable

import (
	"math"
	"slices"
	"strings"

	"pce/internal/format/table"
	"pce/internal/model"
)

// Spreadsheets save truth values in their user's language.
var (
	trueWords  = []string{"true", "yes", "y", "1", "wahr", "vrai", "verdadero", "vero", "waar", "verdadeiro", "sant", "prawda"}
	falseWords = []string{"false", "no", "n", "0", "falsch", "faux", "falso", "onwaar", "falskt", "fałsz"}
)

// cell is one value of a row.
type cell struct {
	table    *table.Table
	row      table.Row
	column   int
	topology *model.Topology
}

func (c cell) text() string { return c.row.Cells[c.column] }

func (c cell) mustBe(what string) error {
	return model.Errorf(model.CodeInvalid, "%s: %.40s is %.40q; it must be %s, or empty", c.row.Where, c.table.Headings[c.column], c.text(), what)
}

// names reports whether the network has an element with this id.
func (c cell) names(id string) bool {
	_, node := c.topology.NodeIndex(id)
	_, link := c.topology.LinkIndex(id)
	_, srlg := c.topology.SRLGIndex(id)
	return node || link || srlg
}

func text(target func(*fields) *string, names ...string) field {
	return field{table.Column{Names: names}, func(c cell, f *fields) error {
		*target(f) = c.text()
		return nil
	}}
}

func end(target func(*fields) *string, names ...string) field {
	column := text(target, names...)
	column.Required = true
	return column
}

func word[T ~string](target func(*fields) *T, names ...string) field {
	return field{table.Column{Names: names}, func(c cell, f *fields) error {
		*target(f) = T(strings.ToLower(c.text()))
		return nil
	}}
}

func number(target func(*fields) **float64, unit string, names ...string) field {
	return field{table.Column{Names: names, Numeric: true, Unit: unit}, func(c cell, f *fields) (err error) {
		*target(f), err = c.table.Number(c.row, c.column)
		return err
	}}
}

func whole(target func(*fields) **int, names ...string) field {
	return field{table.Column{Names: names, Numeric: true}, func(c cell, f *fields) error {
		value, err := c.table.Number(c.row, c.column)
		if err != nil {
			return err
		}
		if *value != math.Trunc(*value) || math.Abs(*value) > math.MaxInt32 {
			return c.mustBe("a whole number")
		}
		*target(f) = new(int(*value))
		return nil
	}}
}

func truth(target func(*fields) **bool, names ...string) field {
	return field{table.Column{Names: names}, func(c cell, f *fields) error {
		given := strings.ToLower(c.text())
		if !slices.Contains(trueWords, given) && !slices.Contains(falseWords, given) {
			return c.mustBe("true or false")
		}
		*target(f) = new(slices.Contains(trueWords, given))
		return nil
	}}
}

func list(target func(*fields) *[]string, names ...string) field {
	return field{table.Column{Names: names}, func(c cell, f *fields) error {
		*target(f) = c.split(c.text(), "\n|;,")
		return nil
	}}
}

// split divides a list at each separator in turn, but leaves whole an id such as "Washington, DC".
func (c cell) split(list, separators string) (items []string) {
	switch list = strings.TrimSpace(list); {
	case list == "":
		return nil
	case separators == "" || c.names(list):
		return []string{list}
	}
	for part := range strings.SplitSeq(list, separators[:1]) {
		items = append(items, c.split(part, separators[1:])...)
	}
	return items
}
