package pcep

import (
	"maps"
	"math"
	"reflect"
	"slices"
	"strings"
	"time"

	"pce/internal/model"
	"pce/internal/proto/control"
	proto "pce/internal/proto/pcep"
	"pce/internal/proto/rsvp/wire"
)

// command is an order on its way to the client.
type command struct {
	order
	srp  uint32
	name string
	// lsp is nil if it is to be created, and tunnel if nothing wants it any more.
	lsp    *clientLSP
	tunnel *tunnel
	// adopt asks for nothing but the LSP's delegation.
	adopt bool
}

// driver does for a PCEP client what an agent does for itself: it compares what should be with
// what the client has reported, commands the difference, and says how the tunnels stand.
// Like an agent it keeps nothing that a new connection would miss.
type driver struct {
	ledger *ledger
	// send returns the route as it has spelt it, and whether it could.
	send func(command) (wire.Route, bool)
	// spare reports whether a lightpath may use its shared backup.
	spare func(lightpath string) bool

	tunnels map[string]*tunnel // by name
	legs    map[string]*leg    // likewise
	lastSRP uint32
	// driving says that tunnels has every lightpath of the node, so that any other LSP of the PCE's is left over.
	driving       bool
	waitToRestore time.Duration
	// pending is what the next report says beside the tunnels, or nil if nothing calls for one.
	pending    *control.Report
	generation int64
}

func newDriver(l *ledger, send func(command) (wire.Route, bool), spare func(string) bool) *driver {
	return &driver{ledger: l, send: send, spare: spare, tunnels: map[string]*tunnel{}, legs: map[string]*leg{}}
}

// standBy leaves the PCE's LSPs as they are.
func (d *driver) standBy() {
	d.driving, d.pending = false, nil
	maps.DeleteFunc(d.tunnels, func(_ string, t *tunnel) bool { return !t.delegated })
}

func (d *driver) takeDesired(desired *control.Desired, now time.Time) {
	if desired.Full {
		d.standBy()
		// PCEP has no alarms, so nothing would end those that an agent has left.
		d.driving, d.pending = true, &control.Report{Node: &model.Condition{}}
	}
	d.generation = desired.Generation
	if d.pending == nil {
		d.pending = &control.Report{}
	}
	for _, id := range desired.Gone {
		delete(d.tunnels, namePrefix+id)
	}
	for _, described := range desired.Tunnels {
		d.tunnel(namePrefix+described.Lightpath, false).update(described, now)
	}
	if desired.Border != nil {
		for _, patch := range desired.Border.Patches {
			status := model.RouteFailed // only an agent can join two peerings
			if patch.Release {
				status = model.RouteReleased
			}
			d.pending.Patches = append(d.pending.Patches, control.PatchStatus{Connection: patch.Connection, Status: status})
		}
	}
}

// takeDelegated replaces what the client's delegated LSPs should be.
func (d *driver) takeDelegated(delegated map[string]control.Tunnel, now time.Time) {
	maps.DeleteFunc(d.tunnels, func(name string, t *tunnel) bool { _, stays := delegated[name]; return t.delegated && !stays })
	for name, described := range delegated {
		if t := d.tunnel(name, true); !reflect.DeepEqual(t.Tunnel, described) {
			t.update(described, now)
		}
	}
}

func (d *driver) tunnel(name string, delegated bool) *tunnel {
	if d.tunnels[name] == nil {
		d.tunnels[name] = &tunnel{name: name, delegated: delegated}
	}
	return d.tunnels[name]
}

func (d *driver) leg(name string) *leg {
	if d.legs[name] == nil {
		d.legs[name] = &leg{}
	}
	return d.legs[name]
}

// commanded returns the name of the LSP whose last command had an SRP-ID, or "".
func (d *driver) commanded(srp uint32) string {
	for name, l := range d.legs {
		if l.srp == srp && srp != 0 {
			return name
		}
	}
	return ""
}

// refused hears that the last command for an LSP has drawn a PCErr.
func (d *driver) refused(name string, code proto.Code, now time.Time) {
	l := d.legs[name]
	l.answered = true
	switch code {
	case proto.CodeUnknownLSP:
		d.ledger.delete(d.ledger.byName[name])
	case proto.CodeNameInUse: // its report is on the way
		l.restUntil = now.Add(askAgain)
	default:
		l.refusal = "the client answered with " + code.Error()
	}
}

// step sends the commands that are due. It returns a report if there is news of the PCE's
// lightpaths, and whether there is any of delegated ones.
func (d *driver) step(now time.Time) (report *control.Report, delegatedNews bool) {
	report, d.pending = d.pending, nil
	for _, name := range slices.Sorted(maps.Keys(d.tunnels)) {
		t := d.tunnels[name]
		status := d.drive(t, now)
		if t.told != nil && t.told.Active == status.Active && slices.Equal(t.told.Routes, status.Routes) {
			continue
		}
		t.told = &status
		if t.delegated {
			delegatedNews = true
			continue
		}
		if report == nil {
			report = &control.Report{}
		}
		report.Tunnels = append(report.Tunnels, status)
	}
	for _, name := range slices.Sorted(maps.Keys(d.ledger.byName)) {
		if id := lightpathNamed(name); d.driving && id != "" && d.tunnels[namePrefix+id] == nil {
			d.converge(name, nil, order{remove: true}, now)
		}
	}
	maps.DeleteFunc(d.legs, func(name string, l *leg) bool {
		return d.ledger.byName[name] == nil && d.tunnels[strings.TrimSuffix(name, backupSuffix)] == nil && !l.waiting()
	})
	if report != nil {
		report.Generation = d.generation
	}
	return report, delegatedNews
}

func (d *driver) delegatedStatuses() (statuses []control.TunnelStatus) {
	for _, name := range slices.Sorted(maps.Keys(d.tunnels)) {
		if t := d.tunnels[name]; t.delegated && t.told != nil && t.Lightpath != "" {
			statuses = append(statuses, *t.told)
		}
	}
	return statuses
}

// converge sends a command for an LSP, if one is due.
func (d *driver) converge(name string, t *tunnel, want order, now time.Time) {
	l, lsp, delegated := d.leg(name), d.ledger.byName[name], t != nil && t.delegated
	if delegated && (lsp == nil || !lsp.delegated) {
		return
	}
	if lsp != nil && !lsp.delegated && l.adopted != lsp.plsp { // left an orphan by a lost connection (RFC 8281 §6)
		l.adopted = lsp.plsp
		d.send(command{srp: d.nextSRP(), name: name, lsp: lsp, adopt: true})
	}
	// A network that was deleted and made again gives old names to new lightpaths.
	if lsp != nil && !delegated && t != nil && !slices.Contains([]string{"", t.Destination}, lsp.current().route.destination()) {
		want = order{remove: true}
	}
	if l.waiting() && now.Sub(l.askedAt) >= askAgain && l.asked.metBy(lsp) { // it has obeyed without saying so
		l.answered = true
	}
	if !l.due(want, lsp, now) {
		if l.srp != 0 && !l.waiting() && !l.asked.remove && !l.asked.equal(want) && want.metBy(lsp) {
			l.asked, l.refusal, l.askedAt = want, "", now // it has come about by itself
		}
		return
	}
	srp := d.nextSRP()
	ero, sent := d.send(command{order: want, srp: srp, name: name, lsp: lsp, tunnel: t})
	if !sent {
		return
	}
	if lsp != nil {
		l.remember(lsp.current().route)
	}
	l.remember(want.route)
	*l = leg{srp: srp, asked: want, ero: ero, askedAt: now, creating: lsp == nil, known: l.known, adopted: l.adopted}
	if t != nil {
		t.forgive(want)
	}
}

// nextSRP skips the two reserved values.
func (d *driver) nextSRP() uint32 {
	d.lastSRP = d.lastSRP%(math.MaxUint32-1) + 1
	return d.lastSRP
}
