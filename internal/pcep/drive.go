package pcep

import (
	"slices"
	"time"

	"pce/internal/model"
	"pce/internal/proto/control"
	proto "pce/internal/proto/pcep"
)

// drive commands the LSPs of one tunnel, and returns its status.
func (d *driver) drive(t *tunnel, now time.Time) control.TunnelStatus {
	backupName, shared := t.name+backupSuffix, t.Protection == model.ProtectShared
	main, mainLeg := d.ledger.byName[t.name], d.leg(t.name)
	var backup *clientLSP
	backupLeg := &leg{}
	if !t.delegated {
		backup, backupLeg = d.ledger.byName[backupName], d.leg(backupName)
	}
	t.working.observe(mainLeg, main, now)
	t.detour.observe(mainLeg, main, now)
	t.backup.observe(backupLeg, backup, now)

	onBackup := t.backup.carries(backupLeg, backup) && (!shared || backupLeg.srp != 0 || !t.working.carries(mainLeg, main))
	// A dedicated backup has a selector of its own, which does its own waiting.
	d.converge(t.name, t, t.chooseMain(main, onBackup && shared, d.waitToRestore, now), now)
	active := t.carrier(mainLeg, main)
	if !t.delegated {
		d.converge(backupName, t, d.chooseBackup(t, backupLeg, backup, active != nil, now), now)
	}
	status := control.TunnelStatus{Lightpath: t.Lightpath}
	if t.backup.carries(backupLeg, backup) &&
		(active == nil || (!shared && backup.current().status == proto.StatusActive && main.current().status != proto.StatusActive)) {
		active = t.backup
	}
	if active != nil {
		status.Active = active.Instance
	}
	for _, w := range []*wanted{t.working, t.detour} {
		if w != nil {
			status.Routes = append(status.Routes, w.status(main, false, now))
		}
	}
	if t.backup != nil {
		status.Routes = append(status.Routes, t.backup.status(backup, shared, now))
	}
	for _, w := range t.releases {
		if !lingers(w.route, mainLeg, main) && !lingers(w.route, backupLeg, backup) {
			status.Routes = append(status.Routes, control.RouteStatus{Instance: w.Instance, Status: model.RouteReleased})
		}
	}
	return status
}

// carries reports whether a route, which may be nil, has light that nobody has asked to put out.
func (w *wanted) carries(l *leg, lsp *clientLSP) bool {
	return w.open() && lsp.litOn(w.route) &&
		(l.srp == 0 || (l.asked.lit && (l.answered || !l.asked.route.equal(w.route))))
}

func (t *tunnel) carrier(l *leg, lsp *clientLSP) *wanted {
	for _, w := range []*wanted{t.working, t.detour} {
		if w.carries(l, lsp) {
			return w
		}
	}
	return nil
}

// chooseBackup keeps a dedicated backup lit. A shared one is held dark until nothing else can
// carry the traffic, and only lit if no other lightpath is using its slots.
func (d *driver) chooseBackup(t *tunnel, l *leg, lsp *clientLSP, carried bool, now time.Time) order {
	switch b := t.backup; {
	case b == nil || b.Hold || (b.Unusable && lsp == nil):
		return order{remove: true}
	case b.Unusable || t.Protection != model.ProtectShared:
		return b.order(!b.Unusable)
	case carried:
		return b.order(false)
	case b.carries(l, lsp), b.good(now) && l.srp != 0 && l.asked.equal(b.order(true)):
		return b.order(true)
	default:
		return b.order(b.good(now) && t.working != nil && !t.working.Hold && !t.working.good(now) && !t.detour.good(now) && d.spare(t.Lightpath))
	}
}

// lingers reports whether a route that is to be released may still be in the switches.
func lingers(r route, l *leg, lsp *clientLSP) bool {
	if l.srp != 0 && l.asked.remove {
		return lsp != nil
	}
	return slices.ContainsFunc(append(lsp.held(), l.underWay()...), r.equal)
}

// forgive gives a route that is asked for again a clean slate.
func (t *tunnel) forgive(asked order) {
	for _, w := range []*wanted{t.working, t.detour, t.backup} {
		if w != nil && w.Instance == asked.instance {
			w.refusal, w.wasUp = "", false
		}
	}
}
