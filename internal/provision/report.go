package provision

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"time"
	"unicode"

	"pce/internal/inventory"
	"pce/internal/model"
	"pce/internal/proto/control"
)

// retryAfter is how long a lightpath goes without a backup or detour that could not be
// signalled, unless a failure or repair gives reason to try sooner.
const retryAfter = 10 * time.Second

// CleanCondition returns a node's condition in a canonical form, less whatever concerns links
// that are not the node's own or slots that are off the grid.
func CleanCondition(t *model.Topology, node int, said model.Condition) *model.Condition {
	own := func(id string) bool {
		return slices.ContainsFunc(t.Out(node), func(arc model.Arc) bool { return t.Links[arc.Link()].ID == id })
	}
	clean := &model.Condition{Failed: said.Failed}
	for _, id := range said.DarkLinks {
		if own(id) {
			clean.DarkLinks = append(clean.DarkLinks, id)
		}
	}
	for _, run := range said.Foreign {
		if own(run.Link) && run.Slot >= 0 && run.Slot < t.Grid.Slots && run.Slots > 0 {
			run.Slots = min(run.Slots, t.Grid.Slots-run.Slot)
			clean.Foreign = append(clean.Foreign, run)
		}
	}
	slices.Sort(clean.DarkLinks)
	slices.SortFunc(clean.Foreign, func(a, b model.SlotRun) int {
		return cmp.Or(cmp.Compare(a.Link, b.Link), a.Slot-b.Slot, a.Slots-b.Slots)
	})
	clean.DarkLinks, clean.Foreign = slices.Compact(clean.DarkLinks), slices.Compact(clean.Foreign)
	return clean
}

// TakeStatus applies what a node says of a tunnel. Only the head end is believed. A status may
// be old or repeated, so whatever does not match the present records is ignored.
func TakeStatus(state *inventory.State, node int, status control.TunnelStatus, origin model.Origin) {
	t := state.Topology()
	id, _ := model.ParseLightpathID(status.Lightpath)
	for _, said := range status.Routes {
		endTeardowns(state, t.Nodes[node].ID, id, said)
	}
	c := state.Lightpath(id)
	if c == nil || t.From(c.Working.Hops[0].Arc) != node {
		return
	}
	for _, said := range status.Routes {
		role, route := c.RouteNumbered(said.Instance)
		if route == nil {
			continue
		}
		switch next := nextStatus(t, route, said.Status, c.Releasing()); {
		case next == route.Status:
		case next == model.RouteFailed && role == model.RoleWorking && !state.Moving(c.Lightpath):
			fail(state, c, "the switches refused it: "+Printable(said.Reason), origin)
			return
		case next == model.RouteFailed && role != model.RoleWorking:
			state.UpdateLightpath(c, func(l *model.Lightpath) {
				l.SetRoute(role, nil)
				// Traffic that was counting on the backup needs its detour now.
				if role == model.RoleDetour || l.Working.Promising(t) {
					l.Due = origin.At.Add(retryAfter)
				}
			})
		default:
			changed := *route
			changed.Status = next // if failed, the route of a move, which the engine then ends
			state.UpdateLightpath(c, func(l *model.Lightpath) { l.SetRoute(role, &changed) })
		}
	}
	activate(state, c, status.Active, origin.At)
}

// nextStatus is a route's status once its head end has spoken. A route fails only if it was never
// up and nothing on it is down. Otherwise it is broken, and serves again after the repair.
func nextStatus(t *model.Topology, route *model.Route, said model.RouteStatus, releasing bool) model.RouteStatus {
	switch {
	case route.Status == model.RouteReleased:
	case said == model.RouteReleased && releasing, said == model.RouteUp, said == model.RouteBroken:
		return said
	case said == model.RouteFailed && route.Status == model.RoutePending && route.Usable(t) && !releasing:
		return said
	case said == model.RouteFailed:
		return model.RouteBroken
	}
	return route.Status
}

// activate notes the route that the head end says is in use, if that is confirmed and usable.
func activate(state *inventory.State, c *inventory.Carrier, instance uint16, now time.Time) {
	role, route := c.RouteNumbered(instance)
	if !route.Usable(state.Topology()) || route.Status != model.RouteUp {
		role = ""
	}
	if role == c.Active {
		return
	}
	if c.Shares(role) {
		for _, sharer := range state.Sharers(c.Lightpath) {
			if sharer.Active == model.RoleBackup {
				// The switches have given the slots away, so it has left them, and will say so.
				state.UpdateLightpath(sharer, func(l *model.Lightpath) { l.Active = "" })
			} else if sharer.Active == model.RoleWorking && sharer.Due.IsZero() {
				state.UpdateLightpath(sharer, func(l *model.Lightpath) { l.Due = now.Add(switchoversFirst) })
			}
		}
	}
	state.UpdateLightpath(c, func(l *model.Lightpath) { l.Active = role })
}

// fail gives up on the LSPs of a lightpath.
func fail(state *inventory.State, c *inventory.Carrier, reason string, origin model.Origin) {
	for _, rider := range slices.Clone(c.Riders) {
		if rider.State == model.StateReleasing {
			state.DeleteLSP(rider.ID)
			state.Record(model.Event{Origin: origin, Type: model.EventLSPDeleted, Subject: rider.ID.String(), Detail: reason})
			continue
		}
		state.SetLSPState(rider.ID, model.StateFailed, reason)
		state.Record(model.Event{Origin: origin, Type: model.EventLSPFailed, Subject: rider.ID.String(), Detail: reason})
	}
}

// RecordDrift adds an event for what a node found wrong with its switch.
func RecordDrift(state *inventory.State, node string, drift control.Drift, origin model.Origin) {
	state.Record(model.Event{Origin: origin, Type: model.EventNodeDrift, Subject: node, Detail: Printable(drift.String())})
}

// Printable makes an agent's words fit to store.
func Printable(text string) string {
	return fmt.Sprintf("%.300s", strings.Map(func(r rune) rune {
		if unicode.IsControl(r) {
			return ' '
		}
		return r
	}, text))
}
