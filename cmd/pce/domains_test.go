//go:build linux

package main

import (
	"fmt"
	"net/http"
	"regexp"
	"slices"
	"strings"
	"syscall"
	"testing"

	"pce/internal/agent/lab"
	"pce/internal/proto/obgp"
	"pce/internal/store/storetest"
	"pce/openapi"
)

func TestLightpathsCrossThreeDomains(t *testing.T) {
	l := newLine(t, 4, false)
	contains(t, l.source.run("peering", "routes", "east"), l.destination.address("east")+"/32 64502 64503")

	const whole = "source/west 0 core 0 east =10= middle/west 0 core 0 east =10= destination/west 0 core 0 east"
	for _, c := range []struct{ from, to, mode, taken, way string }{
		{"west", "east", "four", "four", whole},
		{"west", "east", "two", "two", whole},
		{"west", "east", "auto", "two", whole},
		{"east", "west", "four", "four", "source/east =10= middle/west 0 core 0 east =10= destination/west"},
	} {
		lsp := ask[openapi.LSP](l.source.person, "lsp", "create", c.from, l.destination.address(c.to), "--customer", "low", "--mode", c.mode, "--wait")
		if a := lsp.Across; string(*a.Mode) != c.taken || *a.Phase != openapi.ConnectionPhaseUp || fmt.Sprint(a.ASPath) != "[64501 64502 64503]" {
			t.Errorf("mode %s gave %+v", c.mode, a)
		}
		light := ask[lab.Light](l.source.person, "lab", "follow", lsp.ID)
		if !light.Lit || len(light.Beams) != 2 || way(light.Beams[0].Legs) != c.way || way(light.Beams[1].Legs) == "" {
			t.Fatalf("in mode %s the light goes %q, want %q: %+v", c.mode, way(light.Beams[0].Legs), c.way, light)
		}
		contains(t, l.middle.run("peering", "wavelengths", "east"), "set_up "+*lsp.Across.Connection, "low 0 64501 64502 64503", "11 191.9 idle")
		contains(t, l.middle.run("lsp", "show", l.segments(lsp)[1]), "This domain transit", "Enters by west, wavelength 10 (set_up)")
		l.source.run("lsp", "delete", lsp.ID, "--wait")
		l.awaitEmpty(l.domains()...)
	}

	// A customer needs a token and an address, and hears which domain refused it.
	for _, d := range []*domain{l.source, l.destination} {
		d.run("customer", "set", "stranger", "--create", "--priority", "1")
	}
	tokenOf := func(d *domain) person {
		return d.with("PCE_NETWORK=", "PCE_TOKEN="+strings.TrimSpace(d.run("token", "create", "portal", "--role", "operator", "--customer", "stranger")))
	}
	stranger, booking := tokenOf(l.source), []string{"lsp", "create", "west", l.destination.address("east"), "--wait", "--json"}
	refused := stranger.feed("", booking...)
	lsp := parse[openapi.LSP](t, refused.out)
	if r := lsp.Across.Refusals; refused.exit != 3 || len(r) != 1 || r[0].ASN != l.middle.asn || r[0].Code != "admission_denied" {
		t.Fatalf("exited with %d:\n%s", refused.exit, refused.out)
	}
	stranger.run("lsp", "delete", lsp.ID, "--wait")
	l.awaitEmpty(l.domains()...)

	l.middle.run("customer", "set", "stranger", "--create")
	if lsp = parse[openapi.LSP](t, stranger.run(booking...)); lsp.Working != nil || lsp.Across.Egress != nil || lsp.Across.LastNode != nil {
		t.Errorf("a customer sees the inside: %+v, %+v", lsp, lsp.Across)
	}
	l.wantLit(lsp.ID)
	if seen := tokenOf(l.middle); len(ask[openapi.LSPPage](seen, "lsp", "list").Items)+len(ask[openapi.EventPage](seen, "events").Items) > 0 {
		t.Error("a customer sees its segment in a domain that it only passes")
	}
	stranger.run("lsp", "delete", lsp.ID, "--wait")
	l.awaitEmpty(l.domains()...)

	// Without conversion at the borders, the light keeps one wavelength throughout.
	for _, d := range l.domains() {
		for _, peering := range items[openapi.Peering](d, "/peerings") {
			d.run("peering", "set", peering.ID, "--converts=false")
		}
	}
	l.awaitPeerings()
	lsp = ask[openapi.LSP](l.source.person, "lsp", "create", "west", l.destination.address("east"), "--customer", "low", "--as-path", "64502,64503")
	if lit := l.wantLit(lsp.ID); len(slices.Compact(regexp.MustCompile(`\d+`).FindAllString(lit, -1))) != 1 {
		t.Errorf("the light changes its wavelength: %s", lit)
	}
	l.source.release(lsp.ID)
	l.awaitEmpty(l.domains()...)
}

// bookHeld returns once a relay holds the first message of a phase.
func (l *line) bookHeld(request object, r *relay, phase obgp.Phase) (lsp openapi.LSP) {
	l.Helper()
	r.hold(inPhase(phase, 0), func() string {
		lsp = l.book(request)
		return *lsp.Across.Connection
	})
	l.awaitHeld(r, lsp)
	return lsp
}

func (l *line) wantHolder(d *domain, peering string, state openapi.WavelengthState, customers ...string) {
	l.Helper()
	row := items[openapi.Wavelength](d, "/peerings/"+peering+"/wavelengths")[0]
	var holders []string
	if row.Holder != nil {
		for _, c := range append([]openapi.Connection{*row.Holder}, row.Displaced...) {
			holders = append(holders, c.Customer)
		}
	}
	if row.State != state || !slices.Equal(holders, customers) {
		l.Fatalf("at the %s's %s the wavelength is %s for %v, want %s for %v", d.name, peering, row.State, holders, state, customers)
	}
}

func TestHigherRequestTakesOnlyAVirtualReservation(t *testing.T) {
	l := newLine(t, 1, true)
	for _, mode := range []string{"four", "two"} {
		low := l.bookHeld(l.request("low", mode), l.relays[1], obgp.PhaseDiscovery)
		l.wantHolder(l.middle, "east", openapi.WavelengthStateVirtual, "low")
		high := l.bookHeld(l.request("high", mode), l.relays[1], obgp.PhaseDiscovery)
		l.wantHolder(l.source, "east", openapi.WavelengthStateVirtual, "high", "low")
		l.wantHolder(l.middle, "east", openapi.WavelengthStateVirtual, "high", "low")
		l.relays[1].release()
		l.wantLit(high.ID)
		if r := l.awaitState(low.ID, openapi.LSPStateFailed).Across.Refusals; r[0].Cause != openapi.RefusalCauseDisplaced {
			t.Errorf("the loser was refused with %+v", r)
		}
		l.source.release(low.ID)
		l.source.release(high.ID)
		l.awaitEmpty(l.domains()...)
	}

	refuseHigh := func(state openapi.WavelengthState) {
		t.Helper()
		for _, d := range []*domain{l.source, l.middle} {
			if status, answer := d.call(http.MethodPost, "/lsps", l.request("high", "four")); status != http.StatusConflict {
				t.Fatalf("the %s answered %s", d.name, answer)
			}
		}
		l.wantHolder(l.middle, "east", state, "low")
	}
	low := l.bookHeld(l.request("low", "four"), l.relays[0], obgp.PhaseSetup)
	refuseHigh(openapi.WavelengthStateReserved)
	l.relays[0].release()
	lit := l.wantLit(low.ID)
	refuseHigh(openapi.WavelengthStateSetUp)
	if now := l.wantLit(low.ID); now != lit {
		t.Errorf("the light went %s, and now goes %s", lit, now)
	}
	l.source.release(low.ID)
	l.awaitEmpty(l.domains()...)
}

func TestLostConnectionsAndRestartsInterruptNoLight(t *testing.T) {
	l := newLine(t, 2, true)
	lsp := l.book(l.request("low", "four"))
	lit, segments := l.wantLit(lsp.ID), l.segments(lsp)
	stillLit := func(when string) {
		t.Helper()
		if now := l.follow(segments); now != lit {
			t.Fatalf("%s the light goes %q, not %q", when, now, lit)
		}
	}
	// Another LSP shows that the domains have said everything to each other again.
	resynchronised := func(after string) {
		t.Helper()
		l.awaitPeerings()
		other := l.book(l.request("low", "two"))
		l.wantLit(other.ID)
		l.source.run("lsp", "delete", other.ID, "--wait")
		stillLit("after " + after)
	}

	l.relays[0].setCut(true)
	l.source.until([]string{"peering", "show", "east"}, "BGP down")
	l.middle.until([]string{"peering", "show", "west"}, "BGP down")
	stillLit("without BGP")
	l.relays[0].setCut(false)
	resynchronised("BGP came back")

	for _, d := range l.domains() {
		d.kill()
	}
	stillLit("without any PCE")
	l.middle.run("lab", "restart", "west")
	stillLit("after a border agent's restart")
	for _, d := range l.domains() {
		d.restart()
	}
	for _, d := range l.domains() {
		d.until([]string{"lab", "status"}, "core 127.1.0.2 yes", "east 127.1.0.3 yes", "west 127.1.0.1 yes")
	}
	resynchronised("every PCE restarted")

	for i, d := range l.domains() {
		var told []string
		for _, event := range items[openapi.Event](d, "/events?subject="+segments[i]) {
			told = append(told, string(event.Type))
		}
		if !slices.Equal(told, []string{"lsp.created", "lsp.up"}) {
			t.Errorf("the %s's segment has the events %v", d.name, told)
		}
	}
	l.source.release(lsp.ID)
	l.awaitEmpty(l.domains()...)
}

func TestDemoOfThreeDomains(t *testing.T) {
	slow(t)
	p, database := newPerson(t), storetest.URL(t)
	running := p.start("demo", "--domains", "--listen", "127.0.0.1:0", "--database-url", database)
	running.await("Ctrl-C")
	shell := p
	shell.program = "/bin/sh"
	var printed strings.Builder
	for _, command := range regexp.MustCompile(`(?m)^  .* --server .*$`).FindAllString(running.out.String(), -1) {
		r := shell.feed("", "-c", command)
		if printed.WriteString(r.out); (r.exit != 0) != strings.Contains(command, "startup") {
			t.Errorf("%s exited with %d: %s", command, r.exit, r.err)
		}
	}
	contains(t, printed.String(), "is lit.", "Berlin", "203.0.113.0/24 64502 64503", "studio 1 64501 64502 64503",
		"by AS 64502: it does not admit the customer", "Released")
	if exit := running.signal(syscall.SIGINT); exit != 0 {
		t.Fatalf("exited with %d:\n%s", exit, running.log)
	}

	// New labs have empty switches, and light the kept LSP again.
	p.start("demo", "--domains", "--listen", "127.0.0.1:0", "--database-url", database).await("Ctrl-C")
	p.until([]string{"lab", "follow", "lisbon-berlin", "--network", "iberia"}, "is lit.")
}
