package inventory

import (
	"cmp"
	"fmt"
	"slices"

	"pce/internal/model"
)

// Fault is a broken invariant, told from the side of an LSP that suffers from it.
type Fault struct {
	LSP    *model.LSP
	Detail string
}

func (f Fault) String() string { return f.LSP.Label() + ": " + f.Detail }

func (c *Carrier) faults(detail string) []Fault {
	var faults []Fault
	for _, rider := range c.Riders {
		faults = append(faults, Fault{rider, detail})
	}
	return faults
}

// Verify checks every record against the topology and the other records.
func (s *State) Verify() []Fault {
	var faults []Fault
	for c := range s.Lightpaths(0) {
		if detail := s.lightpathFault(c); detail != "" {
			faults = append(faults, c.faults(detail)...)
		}
	}
	for lsp := range s.LSPs(0) {
		if detail := s.lspFault(lsp); detail != "" {
			faults = append(faults, Fault{lsp, detail})
		}
	}
	var holdings []Holding
	compatible := map[[2]model.LightpathID]bool{}
	for arc := range model.Arc(s.topology.Arcs()) {
		holdings = s.AppendHoldings(holdings[:0], arc)
		slices.SortStableFunc(holdings, func(a, b Holding) int { return cmp.Compare(a.Slot, b.Slot) })
		for i, one := range holdings {
			for _, other := range holdings[i+1:] {
				if !one.Overlaps(other.Slot, other.Width) {
					break
				}
				if detail := s.overlapFault(one, other, compatible); detail != "" {
					link := s.topology.Links[arc.Link()].ID
					faults = append(faults, one.Carrier.faults(fmt.Sprintf("on slot %d of the link %q %s", other.Slot, link, detail))...)
					faults = append(faults, other.Carrier.faults(fmt.Sprintf("on slot %d of the link %q it clashes with %s", other.Slot, link, one.Carrier.ID))...)
				}
			}
		}
	}
	return faults
}

func (s *State) overlapFault(one, other Holding, compatible map[[2]model.LightpathID]bool) string {
	a, b := one.Carrier, other.Carrier
	switch {
	case a == b && (one.Role == model.RoleDetour || other.Role == model.RoleDetour) && !a.Shares(one.Role) && !a.Shares(other.Role):
		return ""
	case !a.Shares(one.Role) || !b.Shares(other.Role), a.Active == model.RoleBackup && b.Active == model.RoleBackup:
		return fmt.Sprintf("it clashes with %s", b.ID)
	case compatible[[2]model.LightpathID{a.ID, b.ID}]:
		return ""
	}
	if risk, common := s.topology.CommonRisk(a.Working.Hops, b.Working.Hops, model.SharingLevel(a.Disjoint, b.Disjoint)); common {
		return fmt.Sprintf("its backup shares with that of %s, and both working routes depend on %s", b.ID, s.topology.RiskName(risk))
	}
	compatible[[2]model.LightpathID{a.ID, b.ID}] = true
	return ""
}

func (s *State) lightpathFault(c *Carrier) string {
	t := s.topology
	for role, route := range c.Routes() {
		if detail := s.routeFault(c.Lightpath, route); detail != "" {
			return fmt.Sprintf("its %s route %s", role, detail)
		}
	}
	if c.Backup != nil {
		if risk, common := t.CommonRisk(c.Working.Hops, c.Backup.Hops, c.Disjoint); common {
			return "its working and backup routes both depend on " + t.RiskName(risk)
		}
	}
	if c.Load > c.Capacity {
		return fmt.Sprintf("%s carries %v Gb/s, more than its %v", c.ID, c.Load.Gbps(), c.Capacity.Gbps())
	}
	from, to := c.Working.Ends(t)
	for _, end := range []int{from, to} {
		if c.Layer == model.LayerPacket && t.Nodes[end].Kind != model.KindRouter {
			return fmt.Sprintf("it needs a router at %q", t.Nodes[end].ID)
		}
	}
	return ""
}

func (s *State) routeFault(lightpath *model.Lightpath, route *model.Route) string {
	t := s.topology
	at, end := lightpath.Working.Ends(t)
	passed := []int{at}
	for i, hop := range route.Hops {
		link := t.Links[hop.Arc.Link()]
		if t.From(hop.Arc) != at || slices.Contains(passed, t.To(hop.Arc)) {
			return fmt.Sprintf("breaks or loops at the link %q", link.ID)
		}
		if i > 0 && hop.Slot != route.Hops[i-1].Slot && !t.Nodes[at].Converts {
			return fmt.Sprintf("needs conversion at %q", t.Nodes[at].ID)
		}
		next, _ := slices.BinarySearch(link.BlockedSlots, int(hop.Slot))
		if next < len(link.BlockedSlots) && link.BlockedSlots[next] < int(hop.Slot)+route.Width {
			return fmt.Sprintf("holds slot %d of the link %q", link.BlockedSlots[next], link.ID)
		}
		at = t.To(hop.Arc)
		passed = append(passed, at)
	}
	switch mode, span := t.Modes[route.Mode], route.SpanKm(t); {
	case at != end:
		return fmt.Sprintf("ends at %q", t.Nodes[at].ID)
	case mode.Rate < lightpath.Capacity:
		return fmt.Sprintf("needs %v Gb/s of the mode %q", lightpath.Capacity.Gbps(), mode.Name)
	case span > mode.ReachKm+model.KmSlack:
		return fmt.Sprintf("runs %.6g km unregenerated, past the reach of the mode %q", span, mode.Name)
	}
	return ""
}

func (s *State) lspFault(lsp *model.LSP) string {
	t, c := s.topology, cmp.Or(lsp.Constraints, &model.Constraints{})
	for _, id := range slices.Concat([]string{lsp.Source, lsp.Destination}, c.IncludeNodes) {
		node, known := t.NodeIndex(id)
		if !known {
			return fmt.Sprintf("it needs the node %q", id)
		}
		if isEnd := id == lsp.Source || id == lsp.Destination; isEnd && lsp.Layer == model.LayerPacket && t.Nodes[node].Kind != model.KindRouter {
			return fmt.Sprintf("it needs a router at %q", id)
		}
	}
	if !slices.ContainsFunc(t.Modes, func(mode model.Mode) bool { return mode.Rate >= lsp.Rate }) {
		return fmt.Sprintf("it needs a mode that carries %v Gb/s", lsp.Rate.Gbps())
	}
	if c.Slot != nil && *c.Slot >= t.Grid.Slots {
		return fmt.Sprintf("it asks for slot %d", *c.Slot)
	}
	if lsp.Constraints == nil || len(lsp.Segments) == 0 {
		return ""
	}
	if km, hops := s.Extent(lsp); km > c.LongestKm()+model.KmSlack || hops > c.MostHops() {
		return fmt.Sprintf("a route of %.6g km and %s is past its bounds", km, model.Count(hops, "hop"))
	}
	forbidden := append(c.ExcludedRisks(t), s.LeaderRisks(&lsp.Spec)...)
	for _, risk := range s.appendRisks(nil, lsp, model.DisjointNode, model.RoleWorking, model.RoleBackup, model.RoleDetour) {
		if _, id := t.RiskID(risk); slices.Contains(forbidden, risk) && (risk < t.RiskOf(model.ElementNode, 0) || (id != lsp.Source && id != lsp.Destination)) {
			return "its constraints keep it off " + t.RiskName(risk)
		}
	}
	return ""
}

// Extent returns the most km and hops that an LSP's traffic can travel, whichever route each
// of its lightpaths is on. The LSP's bounds apply to these.
func (s *State) Extent(lsp *model.LSP) (km float64, hops int) {
	for _, segment := range lsp.Segments {
		partKm, partHops := s.Lightpath(segment.Lightpath).Extent(s.topology)
		km, hops = km+partKm, hops+partHops
	}
	return km, hops
}
