package pcep

import (
	"slices"
	"strings"
	"time"

	"pce/internal/model"
	"pce/internal/proto/control"
)

// The symbolic name of a lightpath's LSP is made from its id alone, so that any replica knows it
// again on any connection. One LSP takes the working route or the detour, and another the backup.
const (
	namePrefix   = "pce-"
	backupSuffix = "-backup"
)

// lightpathNamed returns the id of the lightpath that a symbolic name stands for, or "".
func lightpathNamed(name string) string {
	id, prefixed := strings.CutPrefix(strings.TrimSuffix(name, backupSuffix), namePrefix)
	if _, valid := model.ParseLightpathID(id); !prefixed || !valid {
		return ""
	}
	return id
}

const (
	// setUpPatience is how long a route may take to come up before another is preferred.
	setUpPatience = 30 * time.Second
	// suspicion is how long a route that has failed is shunned. PCEP has no alarms, so unless an
	// operator has marked the repair, only another try can tell that it is over.
	suspicion = 10 * time.Minute
)

// tunnel is a lightpath as its head end must see it. The driver makes the choices that an agent would.
type tunnel struct {
	control.Tunnel
	// name is that of the client's LSP.
	name                    string
	delegated               bool
	working, detour, backup *wanted
	releases                []*wanted
	// told is the last status reported, or nil if one is due whatever it says.
	told *control.TunnelStatus
}

// wanted is one route of a tunnel.
type wanted struct {
	control.Route
	route route
	// usableSince is when it was first seen whole, or last repaired.
	usableSince, shunnedUntil time.Time
	// wasUp says that it has carried traffic since it was last asked for.
	wasUp   bool
	refusal string
}

// open reports whether a route, which may be nil, may carry traffic.
func (w *wanted) open() bool { return w != nil && !w.Hold && !w.Unusable }

func (w *wanted) good(now time.Time) bool { return w.open() && !now.Before(w.shunnedUntil) }

func (w *wanted) order(lit bool) order { return order{route: w.route, instance: w.Instance, lit: lit} }

// update takes a new description, and keeps what is known of the routes that stay.
func (t *tunnel) update(described control.Tunnel, now time.Time) {
	old := []*wanted{t.working, t.detour, t.backup}
	if described.Lightpath != t.Lightpath {
		old = nil
	}
	*t = tunnel{Tunnel: described, name: t.name, delegated: t.delegated}
	for _, r := range described.Routes {
		w := &wanted{Route: r, route: route{width: r.Width}, usableSince: now, wasUp: r.Instance == described.Believed}
		for _, hop := range r.Hops {
			w.route.hops = append(w.route.hops, model.NamedHop{Link: hop.Link, From: hop.From, To: hop.To, Slot: hop.Slot})
		}
		if i := slices.IndexFunc(old, func(o *wanted) bool { return o != nil && o.Instance == r.Instance && o.route.equal(w.route) }); i >= 0 && !old[i].Unusable {
			w.usableSince, w.shunnedUntil, w.wasUp, w.refusal = old[i].usableSince, old[i].shunnedUntil, old[i].wasUp, old[i].refusal
		}
		if described.Ingress != nil || described.Egress != nil {
			w.Hold, w.refusal = true, "PCEP cannot join a lightpath to a peering; the node needs an agent"
		}
		switch {
		case r.Release:
			t.releases = append(t.releases, w)
		case r.Role == model.RoleWorking:
			t.working = w
		case r.Role == model.RoleDetour:
			t.detour = w
		default:
			t.backup = w
		}
	}
}

// observe notes what has become of a route that an LSP was to take.
func (w *wanted) observe(l *leg, lsp *clientLSP, now time.Time) {
	if w == nil {
		return
	}
	asked := l.srp != 0 && l.asked.instance == w.Instance && l.asked.route.equal(w.route)
	p := lsp.on(w.route)
	switch {
	case asked && l.refusal != "":
		if w.refusal == "" {
			w.refusal, w.shunnedUntil = l.refusal, now.Add(suspicion)
		}
	case l.srp != 0 && (!asked || !l.asked.lit):
		w.wasUp = false
	case lsp.litOn(w.route) && !l.waiting():
		w.wasUp, w.refusal, w.shunnedUntil = true, "", time.Time{}
		l.confirmed = l.confirmed || asked
	case w.wasUp && p != nil && !l.waiting():
		w.wasUp, w.shunnedUntil = false, now.Add(suspicion)
	case asked && !l.confirmed && now.Sub(l.askedAt) > setUpPatience && w.shunnedUntil.Before(l.askedAt):
		w.shunnedUntil = now.Add(suspicion)
	}
}

// chooseMain returns what the LSP of the working route and the detour should be.
// onBackup says that the backup carries the traffic.
func (t *tunnel) chooseMain(lsp *clientLSP, onBackup bool, waitToRestore time.Duration, now time.Time) order {
	onDetour := t.detour.open() && lsp.litOn(t.detour.route)
	waiting := t.working != nil && !t.Moving && (onDetour || onBackup) && !lsp.litOn(t.working.route) && now.Sub(t.working.usableSince) < waitToRestore
	switch {
	case t.working.good(now) && !waiting:
		return t.working.order(true)
	case t.detour.good(now), onDetour, t.detour.open() && !t.working.open():
		return t.detour.order(true)
	case t.working.open() && !waiting:
		return t.working.order(true)
	case t.working != nil && !t.working.Hold && lsp != nil:
		return t.working.order(false)
	case t.delegated: // which only its client may remove
		return order{}
	}
	return order{remove: true}
}

// status says what has become of a route that is wanted. A shared backup is up once the client holds it.
func (w *wanted) status(lsp *clientLSP, shared bool, now time.Time) control.RouteStatus {
	status := control.RouteStatus{Instance: w.Instance, Status: model.RouteBroken}
	switch {
	case w.refusal != "":
		status.Status, status.Reason = model.RouteFailed, w.refusal
	case w.Hold:
		status.Status = model.RoutePending
	case lsp.litOn(w.route), shared && lsp.on(w.route) != nil && !now.Before(w.shunnedUntil):
		status.Status = model.RouteUp
	}
	return status
}
