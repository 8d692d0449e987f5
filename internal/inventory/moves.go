package inventory

import (
	"cmp"
	"fmt"
	"slices"

	"pce/internal/model"
)

// MoveOf returns the move that a lightpath is waiting for or making, or nil.
func (s *State) MoveOf(id model.LightpathID) *model.PendingMove {
	if len(s.entries[(*model.PendingMove)(nil).EntryKind()]) == 0 {
		return nil
	}
	return Entry[*model.PendingMove](s, id.String())
}

// Moving reports whether a lightpath's working route is a new one that has yet to take over
// from the old, which is the detour meanwhile.
func (s *State) Moving(l *model.Lightpath) bool {
	if l.Detour == nil {
		return false
	}
	move := s.MoveOf(l.ID)
	return move != nil && move.Started() && !move.From.Working.Equal(move.To.Working)
}

// Unsettled says why a lightpath cannot start a move now, or returns "".
func (s *State) Unsettled(c *Carrier) string {
	switch {
	case c.Releasing():
		return "it is being released"
	case slices.ContainsFunc(c.Riders, func(lsp *model.LSP) bool { return lsp.Across != nil }):
		return "it is part of a lightpath across domains"
	case slices.ContainsFunc(c.Riders, s.Pinned):
		return "a PCEP client holds it, and has not delegated it"
	case c.Working.Status == model.RoutePending, c.Backup != nil && c.Backup.Status == model.RoutePending:
		return "it is still being signalled"
	case c.Active == "":
		return "it is down"
	case c.Active != model.RoleWorking || c.Detour != nil:
		return fmt.Sprintf("it is on its %s, and moves only from its working route", c.Active)
	}
	return ""
}

// Obstacle is what keeps a lightpath from taking new routes.
type Obstacle struct {
	Detail string
	// Link is where, and Holder who has the slots. Either may be missing.
	Link   string
	Holder *Carrier
	// Clearing says that light which is in the switches and not in the inventory holds the slots.
	Clearing bool
}

// ObstacleTo checks that a lightpath, which is on its working route, could take these routes
// while that one is still lit. A route that is to stay is given as the lightpath has it.
// It returns nil if so, and changes nothing.
func (s *State) ObstacleTo(c *Carrier, working, backup *model.Route) *Obstacle {
	next := *c.Lightpath
	next.Working, next.Backup = working, backup
	if backup != nil && !c.Protection.HasBackup() {
		return &Obstacle{Detail: "its LSPs have not asked for a backup"}
	}
	if from, _ := c.Working.Ends(s.topology); s.topology.From(working.Hops[0].Arc) != from {
		return &Obstacle{Detail: "its new working route starts elsewhere"}
	}
	for role, route := range next.Routes() {
		if route == c.Route(role) {
			continue
		}
		if obstacle := cmp.Or(s.closedTo(route), s.heldAgainst(&next, role), s.strayFromRequests(c, role, route)); obstacle != nil {
			return obstacle
		}
	}
	if working != c.Working {
		next.Detour, next.Active = c.Working, model.RoleDetour
	}
	defer s.Rollback(s.Mark())
	s.PutLightpath(&next)
	if detail := s.lightpathFault(c); detail != "" {
		return &Obstacle{Detail: detail}
	}
	return cmp.Or(s.BadSharer(c.Lightpath), s.brokenPromise(c))
}

func (s *State) closedTo(route *model.Route) *Obstacle {
	for _, hop := range route.Hops {
		if down := s.topology.DownRisks(hop.Arc.Link()); len(down) > 0 {
			return &Obstacle{Detail: s.topology.RiskName(down[0]) + " is down", Link: s.topology.Links[hop.Arc.Link()].ID}
		}
	}
	if route.Crosses(s.Drained()) {
		return &Obstacle{Detail: fmt.Sprintf("the maintenance window %q is in the way", s.WindowsOn(route)[0].ID)}
	}
	return nil
}

// heldAgainst finds who has the slots of a new route. The lightpath's old backup does not count.
func (s *State) heldAgainst(next *model.Lightpath, role model.Role) *Obstacle {
	route := next.Route(role)
	var holdings []Holding
	for _, hop := range route.Hops {
		slot, link, arcs := int(hop.Slot), s.topology.Links[hop.Arc.Link()].ID, []model.Arc{hop.Arc, hop.Arc.Reverse()}
		if !next.Bidirectional {
			arcs = arcs[:1]
		}
		if !slices.ContainsFunc(arcs, func(arc model.Arc) bool { return s.spectrum.Free(arc).CountIn(slot, route.Width) < route.Width }) {
			continue
		}
		if blocked := s.topology.Links[hop.Arc.Link()].BlockedSlots; slices.ContainsFunc(blocked, func(b int) bool { return slot <= b && b < slot+route.Width }) {
			return &Obstacle{Detail: fmt.Sprintf("the link %q is blocked at slot %d or just above", link, slot), Link: link}
		}
		holdings = s.AppendHoldingsAlong(holdings[:0], hop.Arc, next.Bidirectional)
		for _, held := range holdings {
			other := held.Carrier
			shares := next.Shares(role) && other.Shares(held.Role) && other.Active != held.Role
			if held.Overlaps(slot, route.Width) && !shares && (other.ID != next.ID || held.Role != model.RoleBackup) {
				return &Obstacle{Detail: fmt.Sprintf("%s holds slot %d of the link %q", other.Label(), max(slot, held.Slot), link), Link: link, Holder: other}
			}
		}
		for _, arc := range arcs {
			if obstructed := s.spectrum.Obstructed(arc); obstructed != nil && obstructed.CountIn(slot, route.Width) > 0 {
				return &Obstacle{Detail: fmt.Sprintf("the switches still have light at slot %d of the link %q", slot, link), Link: link, Clearing: true}
			}
		}
	}
	return nil
}

// strayFromRequests checks the constraints that Verify leaves out: the slot and the included nodes.
func (s *State) strayFromRequests(c *Carrier, role model.Role, route *model.Route) *Obstacle {
	for _, rider := range c.Riders {
		if rider.Constraints == nil || rider.Constraints.Slot == nil {
			continue
		}
		if slot := *rider.Constraints.Slot; slices.ContainsFunc(route.Hops, func(hop model.Hop) bool { return int(hop.Slot) != slot }) {
			return &Obstacle{Detail: fmt.Sprintf("%s asks for slot %d", rider.Label(), slot)}
		}
	}
	if role != model.RoleWorking {
		return nil
	}
	via := s.Included(c)
	for _, hop := range route.Hops {
		if len(via) > 0 && s.topology.From(hop.Arc) == via[0] {
			via = via[1:]
		}
	}
	if len(via) > 0 {
		return &Obstacle{Detail: fmt.Sprintf("it must pass the node %q", s.topology.Nodes[via[0]].ID)}
	}
	return nil
}

// Included lists, in order, the transit nodes of a lightpath's working route that its LSPs asked to pass.
func (s *State) Included(c *Carrier) (via []int) {
	for _, hop := range c.Working.Hops[1:] {
		node := s.topology.From(hop.Arc)
		if slices.ContainsFunc(c.Riders, func(lsp *model.LSP) bool {
			return lsp.Constraints != nil && slices.Contains(lsp.Constraints.IncludeNodes, s.topology.Nodes[node].ID)
		}) {
			via = append(via, node)
		}
	}
	return via
}

// BadSharer finds a lightpath whose backup shares with that of l, though one failure could hit both.
func (s *State) BadSharer(l *model.Lightpath) *Obstacle {
	for _, other := range s.Sharers(l) {
		if risk, common := s.topology.CommonRisk(l.Working.Hops, other.Working.Hops, model.SharingLevel(l.Disjoint, other.Disjoint)); common {
			return &Obstacle{Holder: other, Detail: fmt.Sprintf("its backup would share with that of %s, and both would depend on %s",
				other.Label(), s.topology.RiskName(risk))}
		}
	}
	return nil
}

// brokenPromise checks the LSPs of a lightpath, and those that asked to be diverse from them.
func (s *State) brokenPromise(c *Carrier) *Obstacle {
	for _, rider := range c.Riders {
		for _, id := range append([]model.LSPID{rider.ID}, s.followers[rider.ID]...) {
			if detail := s.lspFault(s.LSP(id)); detail != "" {
				return &Obstacle{Detail: "it would break " + Fault{s.LSP(id), detail}.String()}
			}
		}
	}
	return nil
}

// Shift gives a lightpath new routes at once, as a move without agents does, and describes that.
func (s *State) Shift(c *Carrier, working, backup *model.Route) model.Move {
	move := model.Move{Lightpath: c.ID.String(), LSPs: c.RiderIDs(), From: s.topology.PlacementOf(c.Lightpath)}
	s.UpdateLightpath(c, func(l *model.Lightpath) { l.Working, l.Backup = working, backup })
	move.To = s.topology.PlacementOf(c.Lightpath)
	return move
}
