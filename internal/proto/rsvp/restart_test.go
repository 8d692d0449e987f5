package rsvp_test

import (
	"errors"
	"fmt"
	"testing"
	"time"

	"pce/internal/model"
	"pce/internal/proto/control"
	"pce/internal/proto/rsvp"
)

func TestARestartTouchesNoSwitch(t *testing.T) {
	for _, nodes := range []string{"A", "B", "D", "E", "AB", "CD", "AD", "ABCDEF"} {
		for _, cut := range []bool{false, true} {
			t.Run(fmt.Sprintf("%s, cut %t", nodes, cut), func(t *testing.T) {
				eachProtection(t, func(t *testing.T, l *lab) {
					way, state := "ABCD", "1: up up"
					if cut {
						way, state = "AEFD", "2: broken up"
						l.Cut("BC")
						l.Run(time.Second)
					}
					l.commands = 0
					for _, node := range nodes {
						l.Restart(string(node))
					}
					if _, changed := l.RunUntil(40*time.Second, func() bool { return l.commands > 0 || l.state("x") != state }); changed {
						t.Fatalf("%d commands, and the state is %q", l.commands, l.state("x"))
					}
					l.expect("x", way, state)
					l.Mend("BC")
					l.runLit(2*wtr, "x")
					l.expect("x", "ABCD", "1: up up")
				})
			})
		}
	}
}

func TestARestartTouchesNoSwitchHopByHop(t *testing.T) {
	l := newLab(t, mesh, hopByHop)
	l.book("x", model.ProtectNone, 0, "ABCD")
	l.commands = 0
	l.Restart("A")
	l.Restart("C")
	l.Run(time.Minute)
	equal(t, "commands", l.commands, 0)
}

func TestNothingExpiresWhileAClaimantIsUnheard(t *testing.T) {
	l := newLab(t, "AB BC CD DE")
	l.book("x", model.ProtectNone, 0, "ABCDE")
	l.SetReachable(false, "A")
	for _, node := range "ABCD" {
		l.Restart(string(node))
	}
	l.runLit(20*time.Minute, "x")
	l.SetReachable(true)
	l.runLit(5*time.Minute, "x")
	l.expect("x", "ABCDE", "1: up")
}

func TestNeighboursKeepStateWhileANodeIsSilent(t *testing.T) {
	l := newLab(t, "AB BC CD")
	l.book("x", model.ProtectNone, 0, "ABCD")
	l.Stop("B")
	l.runLit(20*time.Minute, "x")
	l.expect("x", "ABCD", "1: up")
	l.Start("B")
	l.runLit(5*time.Minute, "x")
	l.expect("x", "ABCD", "1: up")
}

func TestUnclaimedCrossConnectsGoAfterTheRecoveryPeriod(t *testing.T) {
	l := newLab(t, "AB BC CD")
	l.book("x", model.ProtectNone, 0, "ABCD")
	delete(l.tunnels, "x")
	for _, node := range "ABCD" {
		l.Restart(string(node))
	}
	l.Run(29 * time.Second)
	equal(t, "nodes with cross-connects", l.holding(), "ABCD")
	l.Run(3 * time.Second)
	l.expectEmpty()
	equal(t, "strays told", len(l.drift), 8)
}

func TestDrift(t *testing.T) {
	l := newLab(t, mesh)
	l.book("x", model.ProtectNone, 0, "ABCD")
	missing := l.Switch("B").List()[0]
	stray := control.CrossConnect{Owner: "old", In: control.Port{Link: "BC", Slot: 9, Width: 1}, Out: control.Port{Link: "CD", Slot: 9, Width: 1}}
	l.tamper("B", control.Change{Remove: []control.CrossConnect{missing}})
	l.tamper("C", control.Change{Add: []control.CrossConnect{stray}})
	alien := l.foreign("D", "CD", 20)
	l.Run(time.Minute)
	l.expect("x", "ABCD", "1: up")
	equal(t, "drift", fmt.Sprint(l.drift), fmt.Sprint([]control.Drift{
		{Kind: control.DriftForeign, CrossConnect: alien},
		{Kind: control.DriftMissing, CrossConnect: missing, Mended: true},
		{Kind: control.DriftStray, CrossConnect: stray, Mended: true},
	}))
	equal(t, "the stray and the foreign one are there", [2]bool{l.Switch("C").Has(stray), l.Switch("D").Has(alien)}, [2]bool{false, true})
	equal(t, "foreign slots", fmt.Sprint(l.conditions["D"].Foreign), "[{CD 20 1}]")
	l.tamper("D", control.Change{Remove: []control.CrossConnect{alien}})
	l.Run(6 * time.Second)
	equal(t, "foreign slots", len(l.conditions["D"].Foreign), 0)
}

func TestACrossConnectThatCannotBeMadeAgainBreaksItsRoute(t *testing.T) {
	l := newLab(t, mesh)
	l.book("x", model.ProtectDedicated, 0, "ABCD", "AEFD")
	l.tamper("B", control.Change{Remove: l.Switch("B").List()})
	alien := l.foreign("B", "BC", 0)
	l.Run(6 * time.Second)
	l.expect("x", "AEFD", "2: broken up")
	l.tamper("B", control.Change{Remove: []control.CrossConnect{alien}})
	l.runLit(10*time.Second, "x")
	l.expect("x", "ABCD", "1: up up")
}

func TestASwitchIsReportedRecoveredOnlyOnceItTakesRoutes(t *testing.T) {
	l := newLab(t, "AB")
	l.SetFailed("A", true)
	l.await("news of the failure", time.Second, func() bool { return l.conditions["A"].Failed })
	l.SetFailed("A", false)
	l.await("news of the recovery", time.Second, func() bool { return !l.conditions["A"].Failed })
	l.book("x", model.ProtectNone, 0, "AB")
	l.expect("x", "AB", "1: up")
}

// loneHead returns a head end that has just ordered its switch to connect a tunnel.
func loneHead(t *testing.T) (*rsvp.Machine, time.Time, rsvp.Command) {
	l := newLab(t, "AB")
	m, now := rsvp.New(rsvp.Options{}), l.Now()
	m.Connected(now, true)
	m.SwitchListed(now, m.BeginListing(now), nil)
	m.Apply(now, control.Desired{Full: true, Config: l.config("A"), Tunnels: []control.Tunnel{l.tunnel("x", model.ProtectNone, 0, "AB")}})
	return m, now, m.Take().Commands[0]
}

func TestAListingThatRacesWithACommandIsNoDrift(t *testing.T) {
	m, now, command := loneHead(t)
	before := m.BeginListing(now)
	m.SwitchDone(now, command.ID, rsvp.Result{})
	m.SwitchListed(now, before, nil)
	equal(t, "commands after a listing from before", len(m.Take().Commands), 0)
	m.SwitchListed(now, m.BeginListing(now), nil)
	equal(t, "commands after a listing from after", len(m.Take().Commands), 1)
}

func TestACommandOfUnknownOutcomeIsUndone(t *testing.T) {
	m, now, command := loneHead(t)
	m.SwitchDone(now, command.ID, rsvp.Result{Err: errors.New("timed out"), Unknown: true})
	equal(t, "what is removed", fmt.Sprint(m.Take().Commands[0].Change.Remove), fmt.Sprint(command.Change.Add))
}

// A PCE that is restored from a backup gives out ids again, for lightpaths that go elsewhere.
func TestATunnelsIDsAreReusedForOtherHopsAndEnds(t *testing.T) {
	for way, holding := range map[string]string{"AEFD": "ADEF", "ABE": "ABE", "AE": "AE"} {
		for _, tunnelID := range []uint16{1, 2} { // the old one, and another
			l := newLab(t, mesh)
			l.book("x", model.ProtectNone, 0, "ABCD")
			tunnel := l.tunnel("x", model.ProtectNone, 1, way)
			tunnel.TunnelID, l.tunnels["x"] = tunnelID, &tunnel
			l.Connect("A")
			l.Run(5 * time.Second)
			l.expect("x", way, "1: up")
			equal(t, "nodes with cross-connects", l.holding(), holding)
			l.runLit(3*time.Minute, "x")
		}
	}
}

func TestAReusedIDIsNotReportedUpForTheOldLightpath(t *testing.T) {
	l := newLab(t, mesh)
	l.book("x", model.ProtectNone, 0, "ABCD")
	l.Stop("E")
	tunnel := l.tunnel("x", model.ProtectNone, 1, "AE")
	tunnel.TunnelID = l.tunnels["x"].TunnelID
	l.push(tunnel)
	l.Run(500 * ms)
	l.expect("x", "", "0: pending")
}
