package rsvp

import (
	"slices"
	"time"

	"pce/internal/model"
)

const (
	// revivalRetries is how many Retry periods a failed route that stays listed waits for another go.
	revivalRetries = 10
	// maxRestDoublings bounds the rest after failed switchovers.
	maxRestDoublings = 5
)

// observe brings a route's status into line with its signalling.
func (m *Machine) observe(r *route) {
	switch l := r.lsp; {
	case l == nil:
	case l.refusal != nil && !slices.Equal(r.Hops, r.signalled):
		m.takeHops(r)
	case l.refusal != nil:
		m.giveUp(r, l.refusal.reason)
	case !l.confirmed || r.doubted:
	case l.deleting():
		if r.Release {
			m.endRoute(r)
			r.status, r.reason = model.RouteReleased, ""
		}
	case !m.strays(l, r.Hops):
		m.confirm(r)
	case slices.Equal(r.Hops, r.signalled):
		// A crankback has changed the hops, and the PCE should list them soon.
		m.confirm(r)
		if !r.resync.armed() {
			m.after(&r.resync, m.options.RepairTimeout, func() { m.resync(r) })
		}
	}
}

func (m *Machine) confirm(r *route) {
	t := r.tunnel
	if r.stalled = false; r.status != model.RouteUp {
		r.status, r.reason, r.wholeSince = model.RouteUp, "", m.now
		if r.setbacks > 1 {
			// Two backups that keep refusing each other a shared slot must not retry in step.
			m.after(&r.rest, m.jitter(m.options.Retransmit<<min(r.setbacks-1, maxRestDoublings)), func() { m.touchTunnel(t) })
		}
	}
	switch {
	case r != t.selected || r.lsp.stamp.selected != t.selection:
	case r.lsp.down.resv.AdminStatus.Lockout:
		m.breakRoute(r, "the tail end takes the traffic from another route", m.options.Retry)
		t.selection = m.nextSerial()
	default:
		m.activate(r)
	}
}

// activate records that both selectors are on a route, and so on no other.
func (m *Machine) activate(r *route) {
	t := r.tunnel
	for _, other := range t.routes {
		other.tapped = other == r
	}
	if t.active != r {
		m.note(t.Lightpath, "route %d carries the traffic", r.Instance)
		t.active, t.presumed, t.lit, r.setbacks = r, nil, true, 0
	}
}

// breakRoute takes a route out of use, and later sends a new Path along it. That waits at the
// fault, and its Resv is the news of the repair. The delay keeps it out of a switchover's way.
func (m *Machine) breakRoute(r *route, reason string, delay time.Duration) {
	t := r.tunnel
	if r.lsp == nil || r.lsp.deleting() {
		return
	}
	if r.status == model.RouteUp || r.status == model.RoutePending {
		m.note(t.Lightpath, "route %d is broken: %s", r.Instance, reason)
		if r == t.target && r != t.active {
			r.setbacks++
		}
		r.status, r.reason = model.RouteBroken, reason
		m.leave(r)
	}
	if r.doubted, r.stalled = true, false; !r.probe.armed() {
		m.after(&r.probe, delay, func() { m.touchTunnel(t) })
	}
	m.touchTunnel(t)
}

// leave stops believing that the traffic gets through, if it depended on this route.
func (m *Machine) leave(r *route) {
	if t := r.tunnel; r == t.active || r == t.selected {
		t.active, t.presumed = nil, nil
	}
}

// giveUp fails a route. The PCE normally withdraws it then; if not, it is tried again later.
func (m *Machine) giveUp(r *route, reason string) {
	m.warn(r.tunnel.Lightpath, "route %d has failed: %s", r.Instance, reason)
	m.endRoute(r)
	r.status, r.reason = model.RouteFailed, reason
	m.leave(r)
	m.after(&r.revival, revivalRetries*m.options.Retry, func() { m.touchTunnel(r.tunnel) })
	m.touchTunnel(r.tunnel)
}

// resync signals the hops that the PCE has booked, if others are in the Path or in the switches.
func (m *Machine) resync(r *route) {
	l := r.lsp
	if l == nil {
		return
	}
	strays := l.down == nil || l.down.resv == nil || m.strays(l, r.Hops)
	switch changed := !slices.Equal(r.Hops, r.signalled); {
	case l.repair != nil, !changed && strays && !m.connected:
		m.after(&r.resync, m.options.RepairTimeout, func() { m.resync(r) })
	case changed || strays:
		if strays && r.status == model.RouteUp {
			r.status = model.RoutePending
			m.leave(r)
		}
		m.takeHops(r)
	}
}

// takeHops makes the listed hops the signalled ones. The new serial voids any repaired tail.
func (m *Machine) takeHops(r *route) {
	r.signalled, r.routed, r.failures = r.Hops, m.nextSerial(), nil
	if r.lsp != nil {
		r.failures, r.doubted = r.lsp.failures, true
	}
	m.stop(&r.resync, &r.probe)
	m.touchTunnel(r.tunnel)
}
