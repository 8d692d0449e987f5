package inventory

import (
	"slices"

	"pce/internal/graph"
	"pce/internal/model"
)

// guards[risk] lists the lightpaths that have a shared backup, and whose working route runs that
// risk. A transit node counts only when one of two lightpaths asks for node disjointness, so it has
// a second list, of those that did.

// strictGuards returns the index of a node's second list.
func (s *State) strictGuards(nodeRisk model.Risk) model.Risk {
	return nodeRisk + model.Risk(len(s.topology.Nodes))
}

func (s *State) indexGuard(c *Carrier, add bool) {
	c.backup = graph.Footprint{Hops: c.Backup.Hops, Width: int32(c.Backup.Width), Bidirectional: c.Bidirectional}
	s.risks = s.topology.AppendRisks(s.risks[:0], c.Working.Hops, model.DisjointNode)
	firstNode := s.topology.RiskOf(model.ElementNode, 0)
	for _, risk := range s.risks {
		enlist(&s.guards[risk], c, add)
		if risk >= firstNode && c.Disjoint == model.DisjointNode {
			enlist(&s.guards[s.strictGuards(risk)], c, add)
		}
	}
}

// Rivals lists, once each, the lightpaths whose shared backups a new one may not share with.
// The risks are its working route's at the node level, and level is what it asked for.
// The list is valid until the next call.
func (s *State) Rivals(risks []model.Risk, level model.Disjoint) []*Carrier {
	s.visits++
	rivals, count, firstNode := s.rivals, 0, s.topology.RiskOf(model.ElementNode, 0)
	for _, risk := range risks {
		if risk >= firstNode && level != model.DisjointNode {
			risk = s.strictGuards(risk)
		}
		rivals = slices.Grow(rivals[:count], len(s.guards[risk]))[:count+len(s.guards[risk])]
		for _, c := range s.guards[risk] {
			if rivals[count] = c; c.visit != s.visits {
				count++
			}
			c.visit = s.visits
		}
	}
	s.rivals = rivals
	return rivals[:count]
}

// BarRivals resets sharing to the slots of the Rivals' backups.
func (s *State) BarRivals(sharing *graph.Sharing, risks []model.Risk, level model.Disjoint, bidirectional bool) {
	sharing.Reset(s.spectrum, bidirectional)
	for _, rival := range s.Rivals(risks, level) {
		sharing.Bar(&rival.backup)
	}
}

// BackupAvailable reports whether a lightpath's backup is whole, and not in use for another.
func (s *State) BackupAvailable(l *model.Lightpath) bool {
	if !l.Backup.Promising(s.topology) {
		return false
	}
	if l.Protection != model.ProtectShared || l.Active == model.RoleBackup {
		return true
	}
	for _, hop := range l.Backup.Hops {
		slot, width := int(hop.Slot), l.Backup.Width
		if s.spectrum.Lit(hop.Arc, slot, width) || (l.Bidirectional && s.spectrum.Lit(hop.Arc.Reverse(), slot, width)) {
			return false
		}
	}
	return true
}

// Lending runs search while the slots that some routes of a lightpath hold alone look free,
// so that a new route may reuse them. The search must not change the State.
func (s *State) Lending(l *model.Lightpath, roles []model.Role, search func()) {
	hold := func(add bool) {
		for role, route := range l.Routes() {
			if !l.Shares(role) && slices.Contains(roles, role) {
				s.hold(l, role, route, add)
			}
		}
	}
	hold(false)
	defer hold(true)
	search()
}

// Sharers lists the other lightpaths whose backups share a slot with that of a lightpath.
func (s *State) Sharers(l *model.Lightpath) (sharers []*Carrier) {
	if l.Backup == nil || !l.Shares(model.RoleBackup) {
		return nil
	}
	var holdings []Holding
	for _, hop := range l.Backup.Hops {
		holdings = s.AppendHoldingsAlong(holdings[:0], hop.Arc, l.Bidirectional)
		for _, held := range holdings {
			if held.Carrier.ID != l.ID && held.Overlaps(int(hop.Slot), l.Backup.Width) && !slices.Contains(sharers, held.Carrier) {
				sharers = append(sharers, held.Carrier)
			}
		}
	}
	return sharers
}
