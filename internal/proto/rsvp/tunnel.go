package rsvp

import (
	"cmp"
	"maps"
	"net/netip"
	"slices"
	"time"

	"pce/internal/model"
	"pce/internal/proto/control"
	"pce/internal/proto/rsvp/wire"
)

// tunnel is a lightpath that starts at this node. Any of its route pointers may be nil.
type tunnel struct {
	control.Tunnel
	routes []*route
	// edition counts the changes to the listing and to the Config.
	edition uint64

	target   *route // where the traffic should be
	selected *route // where the selectors are told to take it from
	active   *route // where every switch has confirmed it to be
	presumed *route // where it seems to be after a restart, until something is confirmed
	// selection is the serial of the last order to the selectors.
	selection uint64
	// lit says that it has had light, so that any route is better than waiting for the working one.
	lit bool

	begun, gone       bool
	queued, announced bool
	told              control.TunnelStatus
	// quiet holds reports back after a restart, so that not yet knowing is not told as an outage.
	quiet            timer
	stall, reversion timer
}

// route is one of a tunnel's routes, as listed or as last listed.
type route struct {
	control.Route
	tunnel *tunnel
	listed bool
	lsp    *lsp

	// signalled is the hops in the Path, which follow those listed after a delay.
	signalled []control.Hop
	routed    uint64
	failures  []control.Failure
	intent    intent

	status     model.RouteStatus
	reason     string
	wholeSince time.Time
	// doubted says that no confirmation counts until a new Path has been sent.
	doubted bool
	// stalled says that it was chosen and no confirmation came.
	stalled bool
	// tapped says that a selector may be on it, whatever the selectors were last told.
	tapped bool
	// setbacks counts the switchovers to it that have failed in a row.
	setbacks int
	notices  map[netip.Addr]wire.MessageID

	probe, resync, rest, revival timer
}

// Apply takes what the PCE wants of the node. The machine keeps parts of desired, so the
// caller must not change it afterwards.
func (m *Machine) Apply(now time.Time, desired control.Desired) {
	m.now, m.generation, m.news.generation = now, desired.Generation, true
	if desired.Config != nil {
		m.configure(desired.Config)
	}
	if desired.Full || desired.Border != nil {
		m.takeBorder(valueOf(desired.Border))
	}
	gone := desired.Gone
	if desired.Full {
		m.heardPCE = cmp.Or(m.heardPCE, now)
		unlisted := maps.Clone(m.tunnels)
		for _, t := range desired.Tunnels {
			delete(unlisted, t.Lightpath)
		}
		gone = slices.Sorted(maps.Keys(unlisted))
	}
	for _, id := range gone {
		if t := m.tunnels[id]; t != nil {
			m.endTunnel(t)
		}
	}
	for _, t := range desired.Tunnels {
		m.list(t)
	}
	m.start()
	m.settle()
}

func (m *Machine) sortedTunnels() []*tunnel {
	return slices.SortedFunc(maps.Values(m.tunnels), func(a, b *tunnel) int { return cmp.Compare(a.Lightpath, b.Lightpath) })
}

func (m *Machine) list(wanted control.Tunnel) {
	t := m.tunnels[wanted.Lightpath]
	if t != nil && (t.Destination != wanted.Destination || t.TunnelID != wanted.TunnelID) {
		m.endTunnel(t) // a PCE that was restored from a backup has given the id to another lightpath
	}
	if t == nil || t.gone {
		t = &tunnel{}
		m.tunnels[wanted.Lightpath] = t
	}
	moved := t.Ingress.Port() != wanted.Ingress.Port() || t.Egress.Port() != wanted.Egress.Port()
	t.Tunnel = wanted
	t.edition++
	for _, r := range t.routes {
		r.listed = false
	}
	for _, listed := range wanted.Routes {
		i := slices.IndexFunc(t.routes, func(r *route) bool { return r.Instance == listed.Instance })
		if i < 0 {
			i, t.routes = len(t.routes), append(t.routes, &route{tunnel: t, status: model.RoutePending})
		}
		m.relist(t.routes[i], listed)
	}
	if moved {
		m.moveBorder(t)
	}
	m.announce(t)
	m.touchTunnel(t)
}

func (m *Machine) relist(r *route, listed control.Route) {
	old := r.Route
	r.Route, r.listed = listed, true
	if old.Unusable && !r.Unusable {
		r.wholeSince = m.now
	}
	if old.Release && !r.Release && r != r.tunnel.active {
		r.status, r.reason = model.RoutePending, ""
	}
	switch {
	case slices.Equal(old.Hops, r.Hops):
	case r.lsp == nil:
		m.stop(&r.revival)
	default:
		// Most likely a crankback is signalling these very hops, and a new Path would delay it.
		m.after(&r.resync, m.options.Retry, func() { m.resync(r) })
	}
}

func (m *Machine) endTunnel(t *tunnel) {
	for _, r := range t.routes {
		m.endRoute(r)
	}
	m.stop(&t.quiet, &t.stall, &t.reversion)
	t.gone = true
	delete(m.tunnels, t.Lightpath)
}

func (m *Machine) endRoute(r *route) {
	if r.lsp != nil {
		m.remove(r.lsp)
	}
	m.stop(&r.probe, &r.resync, &r.rest, &r.revival)
}

// steer does whatever a tunnel's state now calls for. It may be called at any time.
func (m *Machine) steer(t *tunnel) {
	if !m.started || t.gone {
		return
	}
	if !t.begun {
		t.begun = true
		m.presume(t)
		m.announce(t)
	}
	for _, r := range t.routes {
		m.observe(r)
	}
	m.choose(t)
	t.routes = slices.DeleteFunc(t.routes, func(r *route) bool {
		over := !r.listed && !r.inUse()
		if over {
			m.endRoute(r)
		} else {
			m.signal(r)
		}
		return over
	})
	if t.quiet.armed() && t.presumed == nil && !slices.ContainsFunc(t.routes, (*route).settingUp) {
		m.stop(&t.quiet)
		m.announce(t)
	}
	if status := t.status(); status.Active != t.told.Active || !slices.Equal(status.Routes, t.told.Routes) {
		t.told = status
		m.announce(t)
	}
}

func (t *tunnel) status() control.TunnelStatus {
	status := control.TunnelStatus{Lightpath: t.Lightpath, Routes: make([]control.RouteStatus, 0, len(t.routes))}
	if t.active != nil {
		status.Active = t.active.Instance
	}
	for _, r := range t.routes {
		if r.listed {
			status.Routes = append(status.Routes, control.RouteStatus{Instance: r.Instance, Status: r.status, Reason: r.reason})
		}
	}
	return status
}

// presume reads the route in use off the switch, after a restart. A one-way tunnel has no
// selector here, so if it is bridged onto several routes the PCE's belief decides.
func (m *Machine) presume(t *tunnel) {
	likelihood := 0
	for _, r := range t.routes {
		p := m.patches[m.ownerOf(m.keyFor(r), t.Lightpath)]
		if r.tapped = p != nil && p.orphan; !r.tapped || r.leaving() {
			continue
		}
		score := 1
		switch {
		case slices.ContainsFunc(p.entries, func(e *entry) bool { return isDrop(e.CrossConnect) }):
			score, t.selected, t.selection = 4, r, m.nextSerial()
		case r.shared():
			score = 3
		case r.Instance == t.Believed:
			score = 2
		}
		if score > likelihood {
			likelihood, t.presumed = score, r
		}
	}
	if t.presumed != nil {
		t.target, t.lit = t.presumed, true
		m.after(&t.quiet, m.options.Confirm, func() { m.announce(t) })
	}
}
