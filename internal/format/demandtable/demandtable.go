// Package demandtable reads a table with one demand a row.
package demandtable

import (
	"reflect"

	"pce/internal/format/demandlist"
	"pce/internal/format/table"
	"pce/internal/model"
)

// fields is a demand with every optional part present, so that a column has somewhere to go.
type fields struct {
	model.Demand
	constraints model.Constraints
	ksp         model.KSP
	jvwr        model.JVWR
}

// field is a column, and how its cell is read.
type field struct {
	table.Column
	read func(cell, *fields) error
}

var columns = []field{
	end(func(f *fields) *string { return &f.Source }, "source", "from", "src", "origin"),
	end(func(f *fields) *string { return &f.Destination }, "destination", "target", "to", "dst", "dest"),
	whole(func(f *fields) **int { return &f.Count }, "count"),
	text(func(f *fields) *string { return &f.Name }, "name"),
	text(func(f *fields) *string { return &f.Customer }, "customer"),
	word(func(f *fields) *model.Layer { return &f.Layer }, "layer"),
	number(func(f *fields) **float64 { return &f.BandwidthGbps }, "gb/s", "bandwidth_gbps", "bandwidth (Gb/s)", "bandwidth (Gbit/s)", "gbps"),
	truth(func(f *fields) **bool { return &f.Bidirectional }, "bidirectional"),
	word(func(f *fields) *model.Protection { return &f.Protection }, "protection"),
	word(func(f *fields) *model.Disjoint { return &f.Disjoint }, "disjoint"),
	whole(func(f *fields) **int { return &f.SetupPriority }, "setup_priority"),
	whole(func(f *fields) **int { return &f.HoldPriority }, "hold_priority"),
	word(func(f *fields) *model.Preemption { return &f.Preemption }, "preemption"),
	word(func(f *fields) *model.Algorithm { return &f.Algorithm }, "algorithm"),
	whole(func(f *fields) **int { return &f.ksp.Routes }, "ksp.routes"),
	word(func(f *fields) *model.KSPOrder { return &f.ksp.Order }, "ksp.order"),
	number(func(f *fields) **float64 { return &f.jvwr.LengthWeight }, "", "jvwr.length_weight", "length_weight"),
	list(func(f *fields) *[]string { return &f.Groups }, "groups", "group", "disjoint_group"),
	list(func(f *fields) *[]string { return &f.constraints.IncludeNodes }, constraint("include_nodes")...),
	list(func(f *fields) *[]string { return &f.constraints.ExcludeNodes }, constraint("exclude_nodes")...),
	list(func(f *fields) *[]string { return &f.constraints.ExcludeLinks }, constraint("exclude_links")...),
	list(func(f *fields) *[]string { return &f.constraints.ExcludeSRLGs }, constraint("exclude_srlgs")...),
	list(func(f *fields) *[]string { return &f.constraints.DiverseFrom }, constraint("diverse_from")...),
	number(func(f *fields) **float64 { return &f.constraints.MaxKm }, "km", constraint("max_km")...),
	whole(func(f *fields) **int { return &f.constraints.MaxHops }, constraint("max_hops")...),
	number(func(f *fields) **float64 { return &f.constraints.MaxLatencyMs }, "ms", constraint("max_latency_ms")...),
	whole(func(f *fields) **int { return &f.constraints.Slot }, constraint("slot")...),
}

func constraint(name string) []string { return []string{name, "constraints." + name} }

// Schema describes a demands table.
var Schema = func() table.Schema {
	schema := table.Schema{Items: "demands", Limit: model.MaxPlannedLSPs, MaxRows: model.MaxPlannedLSPs}
	for _, column := range columns {
		schema.Columns = append(schema.Columns, column.Column)
	}
	return schema
}()

// Read makes a demand of each row.
func Read(t *table.Table, into *demandlist.List) error {
	for _, row := range t.Rows {
		var f fields
		for i, column := range columns {
			c := cell{table: t, row: row, column: i, topology: into.Topology}
			if c.text() == "" && column.Required {
				return model.Errorf(model.CodeInvalid, "%s: the column %.40q is empty; every row below the header must name both ends of a demand",
					row.Where, t.Headings[i])
			}
			if c.text() == "" {
				continue
			}
			if err := column.read(c, &f); err != nil {
				return err
			}
		}
		f.Constraints, f.KSP, f.JVWR = unlessEmpty(f.constraints), unlessEmpty(f.ksp), unlessEmpty(f.jvwr)
		if err := into.Add(row.Where, f.Demand); err != nil {
			return err
		}
	}
	into.Warnings = t.Warnings
	return nil
}

func unlessEmpty[T any](part T) *T {
	if reflect.ValueOf(part).IsZero() {
		return nil
	}
	return &part
}
