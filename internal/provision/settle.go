// Package provision keeps the inventory and the switches in step. It derives each LSP's state
// from its lightpaths, says what each agent should do, and takes in what the agents report.
package provision

import (
	"maps"
	"math"
	"slices"
	"time"

	"pce/internal/inventory"
	"pce/internal/model"
)

// switchoversFirst is how long a lost backup waits to be replaced. A cut costs many more
// backups than working routes, and signalling those would slow the switchovers down.
const switchoversFirst = 500 * time.Millisecond

// Settle draws the consequences of what has happened to lightpaths since the last call, so
// that the code that books, evicts and restores need not know of agents. New routes get their
// RSVP-TE ids, vanished ones become teardowns, and LSPs get their states and events.
func Settle(state *inventory.State, origin model.Origin) {
	before, lsps := state.Review()
	for _, id := range slices.Sorted(maps.Keys(before)) {
		c := state.Lightpath(id)
		if old := before[id]; old != nil && old.TunnelID != 0 {
			retireVanished(state, old, c, origin.At)
		}
		if c == nil {
			continue
		}
		if state.Topology().Signals() {
			number(state, c)
		}
		if old := before[id]; old != nil && isStepOfMove(state, old, c.Lightpath) {
			delete(before, id)
		}
		for _, rider := range c.Riders {
			lsps = append(lsps, rider.ID)
		}
	}
	slices.Sort(lsps)
	for _, id := range slices.Compact(lsps) {
		if lsp := state.LSP(id); lsp != nil {
			restate(state, lsp, before, origin)
		}
	}
	state.SkipReview()
}

// isStepOfMove tells the changes of route that a move makes, which has events of its own, from
// those that a failure causes.
func isStepOfMove(state *inventory.State, old, now *model.Lightpath) bool {
	planned := func(l *model.Lightpath) bool { return l.Active == model.RoleWorking || l.Active == model.RoleDetour }
	move := state.MoveOf(now.ID)
	return move != nil && move.Started() && planned(old) && planned(now) && (old.Detour != nil || now.Detour != nil)
}

// Reconsider updates the LSPs that are not on their working routes, whose reasons may have
// changed with the topology although their lightpaths have not.
func Reconsider(state *inventory.State, origin model.Origin) {
	for _, c := range state.Troubled() {
		for _, rider := range slices.Clone(c.Riders) {
			restate(state, rider, nil, origin)
		}
	}
	state.SkipReview()
}

// FollowTopology adapts the records to a new topology. When agents are brought in, every
// lightpath is signalled afresh. Otherwise a failure or repair ends any wait to signal again.
// Teardowns over links that no longer exist can never be confirmed, and are forgotten.
func FollowTopology(state *inventory.State, old *model.Topology, now time.Time) {
	t := state.Topology()
	for _, teardown := range slices.Collect(state.Teardowns()) {
		if !t.Signals() || slices.ContainsFunc(teardown.Hops, func(hop model.NamedHop) bool {
			_, known := t.ArcBetween(hop.Link, hop.From, hop.To)
			return !known || hop.Slot+teardown.Width > t.Grid.Slots
		}) {
			state.DeleteTeardown(teardown.ID)
		}
	}
	if !t.Signals() {
		return
	}
	for _, c := range slices.Collect(state.Lightpaths(0)) {
		switch {
		case !old.Signals():
			state.UpdateLightpath(c, func(l *model.Lightpath) { l.Detour, l.Due = nil, time.Time{} })
		case slices.Equal(t.Unusable(), old.Unusable()):
		case len(t.Unusable()) > len(old.Unusable()) && c.Backup != nil && !c.Backup.Usable(t) && c.Working.Usable(t):
			state.UpdateLightpath(c, func(l *model.Lightpath) { l.Due = now.Add(switchoversFirst) })
		case !c.Due.IsZero():
			state.UpdateLightpath(c, func(l *model.Lightpath) { l.Due = time.Time{} })
		}
	}
}

// number gives ids to a new lightpath and to new routes. Nothing new counts as lit.
func number(state *inventory.State, c *inventory.Carrier) {
	for role, route := range c.Routes() {
		if route.Instance != 0 {
			continue
		}
		state.UpdateLightpath(c, func(l *model.Lightpath) {
			if l.TunnelID == 0 {
				l.TunnelID, l.Active = unusedTunnelID(state, l), ""
			}
			for taken := route; taken != nil || l.LastInstance == 0; _, taken = l.RouteNumbered(l.LastInstance) {
				l.LastInstance++
			}
			numbered := *route
			numbered.Instance, numbered.Status = l.LastInstance, model.RoutePending
			l.SetRoute(role, &numbered)
		})
	}
}

// unusedTunnelID starts from the lightpath's own number, which makes a capture easy to read.
// It never gives 0 or 65535, which RFC 8697 reserves as association ids.
func unusedTunnelID(state *inventory.State, l *model.Lightpath) uint16 {
	head, _ := l.Working.Ends(state.Topology())
	used := map[uint16]bool{0: true, math.MaxUint16: true}
	for _, other := range state.HeadedAt(head) {
		used[other.TunnelID] = true
	}
	for _, teardown := range state.TeardownsAt(state.Topology().Nodes[head].ID) {
		used[teardown.TunnelID] = true
	}
	id := uint16(l.ID)
	for tries := 0; used[id] && tries < 1<<16; tries++ {
		id++
	}
	return id
}
