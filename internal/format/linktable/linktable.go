// Package linktable reads a table with one link a row.
package linktable

import (
	"slices"
	"strings"

	"pce/internal/format/draft"
	"pce/internal/format/table"
	"pce/internal/model"
)

// The columns of Schema.
const (
	columnA = iota
	columnZ
	columnID
	columnLength
	columnCost
	columnSRLGs
)

// Schema describes a links table.
var Schema = table.Schema{
	Items: "links", Limit: model.MaxLinks, MaxRows: draft.MaxLinkEntries,
	Columns: []table.Column{
		columnA:      {Names: []string{"a", "source", "from"}, Required: true},
		columnZ:      {Names: []string{"z", "target", "destination", "to"}, Required: true},
		columnID:     {Names: []string{"id", "link_id"}},
		columnLength: {Names: slices.Concat(draft.LengthNames, []string{"distance_km", "km"}), Numeric: true, Unit: "km"},
		columnCost:   {Names: []string{"cost"}, Numeric: true, Unit: "km"},
		columnSRLGs:  {Names: []string{"srlgs", "srlg"}},
	},
}

// demandHeadings, folded, give away a demands table, whose ends are headed like those of links.
var demandHeadings = []string{"count", "bandwidthgbps", "protection", "bidirectional", "setuppriority", "holdpriority", "disjoint"}

// Read makes a link of each row, and a node of each end in order of first appearance.
func Read(t *table.Table) (*draft.Draft, error) {
	if err := refuseDemands(t); err != nil {
		return nil, err
	}
	if len(t.Rows) == 0 {
		return nil, model.Errorf(model.CodeInvalid, "the table has a header but no links")
	}
	links := make([]draft.Link, len(t.Rows))
	for i, row := range t.Rows {
		var err error
		if links[i], err = readLink(t, row); err != nil {
			return nil, err
		}
	}
	d := &draft.Draft{NamesLinks: true, Warnings: t.Warnings}
	nodeNames, srlgNames := spellings{}, spellings{}
	for _, link := range links {
		for _, end := range []string{link.A, link.Z} {
			if d.HasNode(end) {
				continue
			}
			nodeNames.check(d, "nodes kept apart whose names differ only in case or spacing", end, link.Where)
			if err := d.AddNode(draft.Node{Where: link.Where, Key: end}); err != nil {
				return nil, err
			}
		}
		for _, srlg := range link.SRLGs {
			srlgNames.check(d, "SRLGs kept apart whose names differ only in case or spacing", srlg, link.Where)
		}
		if err := d.AddLink(link); err != nil {
			return nil, err
		}
	}
	return d, nil
}

func refuseDemands(t *table.Table) error {
	statesLinks := t.Headings[columnLength]+t.Headings[columnCost]+t.Headings[columnSRLGs] != ""
	if statesLinks || table.Fold(t.Headings[columnA]) == "a" {
		return nil
	}
	for _, heading := range t.Ignored {
		if slices.Contains(demandHeadings, table.Fold(heading)) {
			return model.Errorf(model.CodeUnreadable,
				`this is a table of demands, not a topology: it has a column %.40q; if its rows are links, head their ends "a" and "z"`, heading)
		}
	}
	return nil
}

func readLink(t *table.Table, row table.Row) (link draft.Link, err error) {
	for _, end := range []int{columnA, columnZ} {
		if row.Cells[end] == "" {
			return link, model.Errorf(model.CodeInvalid, "%s: the column %.40q is empty; every row below the header must name both ends of a link",
				row.Where, t.Headings[end])
		}
	}
	link = draft.Link{Where: row.Where, ID: row.Cells[columnID], A: row.Cells[columnA], Z: row.Cells[columnZ]}
	if link.LengthKm, err = t.Number(row, columnLength); err != nil {
		return link, err
	}
	if link.Cost, err = t.Number(row, columnCost); err != nil {
		return link, err
	}
	err = link.AddSRLGs(row.Cells[columnSRLGs])
	return link, err
}

// spellings remembers how names were first written, since a table has no list of nodes or SRLGs
// against which to catch a slip.
type spellings map[string]string

func (s spellings) check(d *draft.Draft, topic, name, where string) {
	if len(name) > model.MaxIDBytes || len(s) > draft.MaxLinkEntries {
		return
	}
	folded := strings.ReplaceAll(strings.ToLower(name), " ", "")
	if first, seen := s[folded]; !seen {
		s[folded] = name
	} else if first != name {
		d.Warnings.Add(topic, "%.60q and %.60q at %s", first, name, where)
	}
}
