package api

import (
	"bytes"
	"cmp"
	"encoding/csv"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"pce/internal/format"
	"pce/internal/model"
)

// CSV returns a plan's result with one row for each LSP, move or failure.
func (p Plan) CSV() []byte {
	var rows [][]any
	switch p.Kind {
	case model.PlanDemands:
		rows = p.demandRows()
	case model.PlanFailures:
		rows = p.failureRows()
	default:
		rows = p.moveRows()
	}
	var text bytes.Buffer
	writer := csv.NewWriter(&text)
	for _, row := range rows {
		cells := make([]string, len(rows[0]))
		copy(cells, convert(row, csvCell))
		_ = writer.Write(cells) // a buffer takes every write
	}
	writer.Flush()
	if bytes.ContainsFunc(text.Bytes(), func(r rune) bool { return r >= utf8.RuneSelf }) {
		return append([]byte("\uFEFF"), text.Bytes()...) // without which Excel takes it for a legacy code page
	}
	return text.Bytes()
}

func csvCell(value any) string {
	switch value := value.(type) {
	case nil:
		return ""
	case string:
		return format.Inert(value)
	case []string:
		return format.Inert(strings.Join(value, "|"))
	case *float64:
		return csvCell(*value)
	case float64:
		return strconv.FormatFloat(value, 'f', -1, 64)
	}
	return fmt.Sprint(value)
}

// demandRows has a row for each LSP asked for, in order of demand.
func (p Plan) demandRows() [][]any {
	var rows [][]any
	for _, l := range p.LSPs {
		rows = append(rows, slices.Concat(
			[]any{l.Demand, l.Name, l.Source, l.Destination, "served", nil, l.BandwidthGbps, l.Protection}, routeCells(l.Working), routeCells(l.Backup)))
	}
	for _, u := range p.Unserved {
		for range u.Count {
			rows = append(rows, []any{u.Demand, u.Name, u.Source, u.Destination, u.Code, u.Reason})
		}
	}
	slices.SortStableFunc(rows, func(a, b []any) int { return cmp.Compare(a[0].(int), b[0].(int)) })
	return append([][]any{{
		"demand", "name", "source", "destination", "outcome", "reason", "bandwidth_gbps", "protection",
		"route", "links", "length_km", "slot", "slots", "center_thz", "mode",
		"backup_route", "backup_links", "backup_length_km", "backup_slot", "backup_slots", "backup_center_thz", "backup_mode",
	}}, rows...)
}

func routeCells(route *Route) []any {
	if route == nil {
		return nil
	}
	hops := route.Hops
	return []any{
		append([]string{hops[0].From}, convert(hops, func(h Hop) string { return h.To })...),
		convert(hops, func(h Hop) string { return h.Link }), route.LengthKm,
		byHop(hops, func(h Hop) any { return h.Slot }), byHop(hops, func(h Hop) any { return h.Slots }),
		byHop(hops, func(h Hop) any { return h.CenterTHz }), byHop(hops, func(h Hop) any { return h.Mode }),
	}
}

// byHop gives one value if every hop has the same, and else that of each.
func byHop[H any](hops []H, field func(H) any) any {
	values := convert(hops, field)
	if len(slices.Compact(slices.Clone(values))) == 1 {
		return values[0]
	}
	return convert(values, csvCell)
}

func (p Plan) moveRows() [][]any {
	rows := [][]any{{
		"step", "lightpath", "lsps", "outcome", "reason", "from_links", "from_slot", "to_links", "to_slot",
		"from_backup_links", "from_backup_slot", "to_backup_links", "to_backup_slot",
	}}
	for i, m := range p.Moves {
		row := []any{i + 1, m.Lightpath, m.LSPs, "moved", nil}
		for _, route := range []*model.NamedRoute{m.From.Working, m.To.Working, m.From.Backup, m.To.Backup} {
			if route == nil {
				row = append(row, nil, nil)
				continue
			}
			row = append(row, convert(route.Hops, func(h model.NamedHop) string { return h.Link }),
				byHop(route.Hops, func(h model.NamedHop) any { return h.Slot }))
		}
		rows = append(rows, row)
	}
	for _, stay := range p.Stuck {
		rows = append(rows, []any{nil, stay.Lightpath, stay.LSPs, "stuck", stay.Reason})
	}
	for _, stay := range p.Unprotected {
		rows = append(rows, []any{nil, stay.Lightpath, stay.LSPs, "unprotected", stay.Reason})
	}
	return rows
}

func (p Plan) failureRows() [][]any {
	rows := [][]any{{"links", "nodes", "srlgs", "lost", "lost_gbps", "restored", "switched", "lost_lsps", "restored_lsps", "switched_lsps", "truncated"}}
	for _, f := range p.Failures {
		rows = append(rows, []any{f.Links, f.Nodes, f.SRLGs, f.Lost, f.LostGbps, f.Restored, f.Switched, f.LostLSPs, f.RestoredLSPs, f.SwitchedLSPs, f.Truncated})
	}
	return rows
}
