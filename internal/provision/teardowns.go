package provision

import (
	"slices"
	"time"

	"pce/internal/inventory"
	"pce/internal/model"
	"pce/internal/proto/control"
)

// teardownPatience is how long a route waits for another's light to leave its slots.
const teardownPatience = 10 * time.Second

// retireVanished makes a teardown of each route that a lightpath had and has no more.
func retireVanished(state *inventory.State, old *model.Lightpath, now *inventory.Carrier, at time.Time) {
	for role, route := range old.Routes() {
		if now != nil {
			if _, kept := now.RouteNumbered(route.Instance); kept != nil {
				continue // in the same role, unless a move has changed that
			}
		}
		if mayBeInSwitches(state.Topology(), route) {
			state.PutTeardown(newTeardown(state.Topology(), old, role, at))
		}
	}
}

// mayBeInSwitches is false once a route is released, and while its head end has never had an agent.
func mayBeInSwitches(t *model.Topology, route *model.Route) bool {
	return route.Status != model.RouteReleased && t.Nodes[t.From(route.Hops[0].Arc)].Condition != nil
}

func newTeardown(t *model.Topology, l *model.Lightpath, role model.Role, at time.Time) model.Teardown {
	route := l.Route(role)
	teardown := model.Teardown{
		Lightpath: l.ID, TunnelID: l.TunnelID, Instance: route.Instance, Role: role, Protection: l.Protection,
		Bidirectional: l.Bidirectional, Width: route.Width, Due: at.Add(teardownPatience),
	}
	for _, hop := range route.Hops {
		teardown.Hops = append(teardown.Hops, t.Name(hop))
	}
	return teardown
}

// AwaitsRelease reports whether deleting an LSP would end a lightpath that may be in the switches.
func AwaitsRelease(state *inventory.State, lsp *model.LSP) bool {
	for _, segment := range lsp.Segments {
		c := state.Lightpath(segment.Lightpath)
		if slices.ContainsFunc(c.Riders, func(rider *model.LSP) bool { return rider != lsp && rider.State != model.StateReleasing }) {
			continue
		}
		for _, route := range c.Routes() {
			if mayBeInSwitches(state.Topology(), route) {
				return true
			}
		}
	}
	return false
}

// waitsFor lists the teardowns that must end before a route is signalled. A shared backup
// need not wait for another: a reservation touches no switch.
func waitsFor(state *inventory.State, l *model.Lightpath, role model.Role) (teardowns []*model.Teardown) {
	route := l.Route(role)
	if route.Status != model.RoutePending {
		return nil
	}
	for _, hop := range route.Hops {
		own := state.Topology().Name(hop)
		for _, teardown := range slices.Concat(state.TeardownsAt(own.From), state.TeardownsAt(own.To)) {
			sameRoute := teardown.Lightpath == l.ID && teardown.Instance == route.Instance
			bothShare := l.Shares(role) && teardown.Role == model.RoleBackup && teardown.Protection == model.ProtectShared && teardown.Lightpath != l.ID
			if !sameRoute && !bothShare && slices.ContainsFunc(teardown.Hops, func(other model.NamedHop) bool {
				return other.Link == own.Link && (other.From == own.From || l.Bidirectional || teardown.Bidirectional) &&
					other.Slot < own.Slot+route.Width && own.Slot < other.Slot+teardown.Width
			}) {
				teardowns = append(teardowns, teardown)
			}
		}
	}
	return teardowns
}

// endTeardowns deletes the teardowns that a head end's word on a route has ended.
func endTeardowns(state *inventory.State, node string, id model.LightpathID, said control.RouteStatus) {
	for _, teardown := range slices.Clone(state.TeardownsAt(node)) {
		if teardown.Lightpath == id && teardown.Instance == said.Instance && teardown.Hops[0].From == node &&
			(said.Status == model.RouteReleased || (teardown.Superseded && (said.Status == model.RouteUp || said.Status == model.RouteBroken))) {
			state.DeleteTeardown(teardown.ID)
		}
	}
}

// Overdue ends the patience of the teardowns whose time is up. Backups and detours that were
// waiting for one are dropped; it returns the LSPs whose working routes were. A move has its own limit.
func Overdue(state *inventory.State, now time.Time) (stuck []model.LSPID) {
	late := map[model.TeardownID]bool{}
	for _, teardown := range slices.Collect(state.Teardowns()) {
		if expired := *teardown; !teardown.Due.IsZero() && !teardown.Due.After(now) {
			expired.Due, late[teardown.ID] = time.Time{}, true
			state.PutTeardown(expired)
		}
	}
	if len(late) == 0 {
		return nil
	}
	for _, c := range slices.Collect(state.Lightpaths(0)) {
		for role := range c.Routes() {
			if c.Releasing() || state.Moving(c.Lightpath) || !slices.ContainsFunc(waitsFor(state, c.Lightpath, role), func(t *model.Teardown) bool { return late[t.ID] }) {
				continue
			}
			if role != model.RoleWorking {
				state.UpdateLightpath(c, func(l *model.Lightpath) { l.SetRoute(role, nil) })
				continue
			}
			for _, rider := range c.Riders {
				stuck = append(stuck, rider.ID)
			}
		}
	}
	slices.Sort(stuck)
	return slices.Compact(stuck)
}

// CanBeCleared reports whether the switches can be expected to confirm a teardown of an LSP's
// routes. A node that has lost all its links has probably failed, and confirms nothing.
func CanBeCleared(state *inventory.State, lsp *model.LSP) bool {
	t := state.Topology()
	cutOff := func(hop model.Hop) bool { return t.CutOff(t.From(hop.Arc)) || t.CutOff(t.To(hop.Arc)) }
	for _, segment := range lsp.Segments {
		for _, route := range state.Lightpath(segment.Lightpath).Routes() {
			if mayBeInSwitches(t, route) && slices.ContainsFunc(route.Hops, cutOff) {
				return false
			}
		}
	}
	return true
}
