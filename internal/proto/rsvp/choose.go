package rsvp

import (
	"cmp"
	"slices"

	"pce/internal/model"
	"pce/internal/proto/control"
)

// preference is the order in which routes are tried.
var preference = [...]model.Role{model.RoleWorking, model.RoleBackup, model.RoleDetour}

func (r *route) leaving() bool { return !r.listed || r.Release }

func (r *route) shared() bool {
	return r.Role == model.RoleBackup && r.tunnel.Protection == model.ProtectShared
}

func (r *route) held() bool { return r.Hold && r.lsp == nil }

func (r *route) settingUp() bool { return r.status == model.RoutePending && !r.leaving() && !r.held() }

// inUse reports whether traffic may be on the route, which must then be left standing.
func (r *route) inUse() bool {
	return r == r.tunnel.selected || r == r.tunnel.active || r == r.tunnel.presumed || r.tapped
}

// mayPassLight reports whether a route, which may be nil, is signalled and has no known fault.
// An agent that does not answer is no fault of the light's.
func (r *route) mayPassLight() bool {
	if r == nil || r.held() {
		return false
	}
	return r.status == model.RouteUp || r.status == model.RoutePending || (r.status == model.RouteBroken && r.stalled)
}

// allowed reports whether traffic may be put on a route, which may be nil.
func (r *route) allowed() bool { return r != nil && !r.leaving() && !r.Unusable }

// viable reports whether a route carries traffic as soon as it is asked to, or may come to.
func (r *route) viable() bool {
	return r.allowed() && !r.rest.armed() && (r.status == model.RouteUp || r.settingUp())
}

func (r *route) whole() bool { return r.viable() && r.status == model.RouteUp }

func (t *tunnel) route(role model.Role) *route {
	for _, r := range t.routes {
		if r.Role == role && !r.leaving() {
			return r
		}
	}
	return nil
}

func (t *tunnel) first(qualifies func(*route) bool) *route {
	for _, role := range preference {
		if r := t.route(role); qualifies(r) {
			return r
		}
	}
	return nil
}

func (t *tunnel) dark() bool { return t.active == nil && t.presumed == nil }

// choose decides where a tunnel's traffic goes. While it has light, the new route is connected
// before the selectors move, and the old one stays until they have.
func (m *Machine) choose(t *tunnel) {
	if !t.presumed.viable() {
		t.presumed = nil
	}
	target := m.best(t)
	if old := t.active; old != nil && !old.allowed() {
		if next := cmp.Or(target, t.route(model.RoleWorking)); !next.allowed() || !old.waitsFor(next) {
			t.active = nil
			target = m.best(t)
		}
	}
	m.aim(t, target)

	selected := t.selected
	switch {
	case target == nil && t.active != nil:
		selected = t.active
	case target == nil:
		// Resting on a broken route lets the light return with the repair, whoever is away.
		if !selected.allowed() || selected.shared() {
			if selected = t.route(model.RoleWorking); !selected.allowed() {
				selected = nil
			}
		}
	case t.dark(), target == selected, target.connected():
		selected = target
	case selected != t.active && selected != t.presumed:
		selected = t.active
	}
	if selected != t.selected {
		if t.selected, t.selection = selected, m.nextSerial(); selected != nil && t.lit {
			selected.tapped = true
		}
	}
	for _, r := range t.routes {
		if next := cmp.Or(selected, target); r.tapped && r != next {
			r.tapped = r.waitsFor(next)
		}
	}
}

// waitsFor reports whether a route is worth keeping until the selectors have left it for the
// next, which may be nil. Only an unusable route does not wait for an agent that is away.
func (r *route) waitsFor(next *route) bool {
	return r.mayPassLight() && next.mayPassLight() && !overlap(r.Route, next.Route) && (!r.Unusable || !next.stalled)
}

func (m *Machine) best(t *tunnel) *route {
	working, current := t.route(model.RoleWorking), t.target
	if !current.viable() && t.active.viable() {
		current = t.active
	}
	keep := current.viable() && !current.stalled
	m.stop(&t.reversion)
	if working.whole() {
		wait := working.wholeSince.Add(m.waitToRestore).Sub(m.now)
		if !keep || t.dark() || current == working || t.Moving || wait <= 0 {
			return working
		}
		m.after(&t.reversion, wait, func() { m.touchTunnel(t) })
	}
	// Urgency is for a tunnel that has lost its light. Any other can wait for a route being set up.
	urgent := t.lit && t.dark()
	switch {
	case keep && (current.whole() || !urgent):
		return current
	case !urgent && working.viable() && !working.stalled, !t.lit && working.allowed() && working.held():
		return working
	}
	if r := t.first((*route).whole); r != nil {
		return r
	}
	if r := t.first(func(r *route) bool { return r.viable() && !r.stalled }); r != nil && !keep {
		return r
	}
	if current.viable() {
		return current
	}
	return t.first((*route).viable)
}

// aim sets the target, and limits the wait for it: a node on the way may have no agent running.
func (m *Machine) aim(t *tunnel, target *route) {
	if target != t.target || target == t.active {
		m.stop(&t.stall)
	}
	if t.target = target; target == nil || target == t.active || target.held() || target.stalled || t.stall.armed() {
		return
	}
	m.after(&t.stall, m.options.Confirm, func() {
		if target.status == model.RouteUp {
			m.breakRoute(target, "the switchover was not confirmed", m.options.Retransmit)
		}
		target.stalled = true
		m.touchTunnel(t)
	})
}

// connected reports whether every switch has confirmed that light can pass along a route.
func (r *route) connected() bool {
	return r.whole() && r.lsp != nil && r.lsp.confirmed && !r.lsp.secondary()
}

func overlap(a, b control.Route) bool {
	return slices.ContainsFunc(a.Hops, func(one control.Hop) bool {
		return slices.ContainsFunc(b.Hops, func(other control.Hop) bool {
			return one.Link == other.Link && one.Slot < other.Slot+b.Width && other.Slot < one.Slot+a.Width
		})
	})
}
