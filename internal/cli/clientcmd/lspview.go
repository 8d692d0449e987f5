package clientcmd

import (
	"cmp"
	"fmt"
	"math"

	"pce/internal/cli/display"
	"pce/internal/model"
	"pce/openapi"
)

var lspColumns = columns[openapi.LSP]{
	headings: []any{"ID", "NAME", "SOURCE", "DESTINATION", "LAYER", "GB/S", "PROTECTION", "STATE", "ACTIVE", "PROTECTED"},
	row: func(l openapi.LSP) []any {
		return []any{l.ID, l.Name, l.Source, l.Destination, l.Layer, l.BandwidthGbps, l.Protection, l.State, l.Active, l.Protected}
	},
}

// printLSP shows a booked LSP or, if it has no id, a dry run.
func (s *session) printLSP(lsp openapi.LSP) error {
	var facts display.Table
	booked := lsp.ID != ""
	if booked {
		facts.Row("LSP", lsp.ID)
	} else {
		facts.Row("LSP", "not booked (dry run)")
	}
	if lsp.Name != nil {
		facts.Row("Name", lsp.Name)
	}
	if lsp.Customer != nil {
		facts.Row("Customer", lsp.Customer)
	}
	facts.Row("Ends", ends(lsp.Source, lsp.Destination, lsp.Bidirectional))
	facts.Row("Service", fmt.Sprintf("%s, %v Gb/s", lsp.Layer, lsp.BandwidthGbps))
	facts.Row("Protection", lspProtection(lsp))
	facts.Row("Priority", fmt.Sprintf("setup %d, hold %d, preemption %s", lsp.SetupPriority, lsp.HoldPriority, lsp.Preemption))
	facts.Row("Algorithm", lsp.Algorithm)
	if lsp.Constraints != nil {
		addConstraints(&facts, *lsp.Constraints)
	}
	if lsp.Across != nil {
		addAcrossDomains(&facts, *lsp.Across)
	}
	if booked {
		facts.Row("State", lsp.State)
		if lsp.Reason != nil {
			facts.Row("Reason", lsp.Reason)
		}
		facts.Row("Active", lsp.Active)
		facts.Row("Created", display.Time(lsp.CreatedAt)+" by "+cmp.Or(lsp.CreatedBy, "another token"))
	}
	if len(lsp.Preempted) > 0 {
		facts.Row("Preempts", lsp.Preempted)
	}
	if err := facts.Print(s.out); err != nil {
		return err
	}
	return s.printRoutes(lsp.Working, lsp.Backup, lsp.Detour)
}

func addConstraints(facts *display.Table, c openapi.Constraints) {
	for _, constraint := range []struct {
		label string
		given bool
		value any
	}{
		{"Include nodes", len(c.IncludeNodes) > 0, c.IncludeNodes},
		{"Exclude nodes", len(c.ExcludeNodes) > 0, c.ExcludeNodes},
		{"Exclude links", len(c.ExcludeLinks) > 0, c.ExcludeLinks},
		{"Exclude SRLGs", len(c.ExcludeSRLGs) > 0, c.ExcludeSRLGs},
		{"Diverse from", len(c.DiverseFrom) > 0, c.DiverseFrom},
		{"Max km", c.MaxKm != nil, c.MaxKm},
		{"Max hops", c.MaxHops != nil, c.MaxHops},
		{"Max latency (ms)", c.MaxLatencyMs != nil, c.MaxLatencyMs},
		{"Slot", c.Slot != nil, c.Slot},
	} {
		if constraint.given {
			facts.Row(constraint.label, constraint.value)
		}
	}
}

// printRoutes shows the routes that exist, hop by hop.
func (s *session) printRoutes(working, backup, detour *openapi.Route) error {
	titles := []string{"Working route", "Backup route", "Detour"}
	for i, route := range []*openapi.Route{working, backup, detour} {
		if route == nil {
			continue
		}
		title := titles[i]
		if route.Status != nil {
			title += fmt.Sprintf(" (%s)", *route.Status)
		}
		fmt.Fprintf(s.out, "\n%s: %s, %v km, %.2f ms\n", title, model.Count(len(route.Hops), "hop"), roundKm(route.LengthKm), route.LatencyMs)
		hops := display.NewTable("FROM", "TO", "LINK", "SLOTS", "THZ", "MODE", "LIGHTPATH")
		for _, hop := range route.Hops {
			hops.Row(hop.From, hop.To, hop.Link, slotRange(hop.Slot, hop.Slots), hop.CenterTHz, hop.Mode, hop.Lightpath)
		}
		if err := hops.Print(s.out); err != nil {
			return err
		}
	}
	return nil
}

func ends(from, to string, bidirectional bool) string {
	if bidirectional {
		return from + " <-> " + to
	}
	return from + " -> " + to
}

// lspProtection tells a backup that the switches have yet to confirm from one that is missing.
func lspProtection(lsp openapi.LSP) string {
	if backup := lsp.Backup; !lsp.Protected && backup != nil && backup.Status != nil && *backup.Status == openapi.RouteStatusPending {
		return fmt.Sprintf("%s, %s-disjoint, backup pending", lsp.Protection, lsp.Disjoint)
	}
	return protection(lsp.Protection, lsp.Disjoint, lsp.Protected)
}

func protection(class openapi.Protection, disjoint openapi.Disjoint, ready bool) string {
	switch {
	case class != openapi.ProtectionShared && class != openapi.ProtectionDedicated:
		return string(class)
	case ready:
		return fmt.Sprintf("%s, %s-disjoint, backup ready", class, disjoint)
	}
	return fmt.Sprintf("%s, %s-disjoint, no backup ready", class, disjoint)
}

func roundKm(km float64) float64 { return math.Round(km*10) / 10 }
