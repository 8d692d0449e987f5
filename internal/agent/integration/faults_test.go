package integration

import (
	"fmt"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"pce/internal/agent/emulated"
	"pce/internal/agent/lab"
	"pce/internal/api"
	"pce/internal/model"
	"pce/internal/nettest"
	"pce/internal/proto/control"
	"pce/internal/proto/optics"
)

func TestCrankback(t *testing.T) {
	t.Parallel()
	obstacles := map[string]struct {
		raise func(labWorld)
		hits  func(api.Hop) bool
	}{
		"foreign light": {
			func(w labWorld) { check(w.t, w.switchOf("C").HoldForeign("C-D", 0, 1)) },
			func(hop api.Hop) bool { return hop.Link == "C-D" && hop.Slot == 0 },
		},
		"a rejecting switch": {
			func(w labWorld) { w.switchOf("C").Reject(emulated.Always) },
			func(hop api.Hop) bool { return hop.To == "C" },
		},
	}
	// Each pair of settings meets once.
	for _, c := range []struct {
		obstacle string
		at       model.CrankbackPoint
		hopByHop bool
	}{
		{"foreign light", model.CrankbackAtFailure, false},
		{"foreign light", model.CrankbackAtSource, true},
		{"a rejecting switch", model.CrankbackAtFailure, true},
		{"a rejecting switch", model.CrankbackAtSource, false},
	} {
		t.Run(fmt.Sprintf("%s, at %s, hop by hop %v", c.obstacle, c.at, c.hopByHop), func(t *testing.T) {
			t.Parallel()
			doc, obstacle := ladder(8), obstacles[c.obstacle]
			doc.Crankback = &model.Crankback{At: c.at}
			w := serveNetwork(t, doc).startLab(blindToDrift, func(config *lab.Config) { config.RSVP.HopByHop = c.hopByHop })
			w.book(model.Request{Source: "B", Destination: "G", Constraints: &model.Constraints{Slot: new(7)}})
			w.book(model.Request{Source: "C", Destination: "D", Constraints: &model.Constraints{Slot: new(7)}})
			w.rest() // so C has listed its switch, and will not again
			obstacle.raise(w)
			before := w.switchOf("C").State().CrossConnects

			lsp := w.book(across(model.ProtectNone))
			if !slices.ContainsFunc(lsp.Working.Hops, obstacle.hits) {
				t.Fatalf("%+v misses the obstacle", lsp.Working.Hops)
			}
			w.rest()
			if hops := w.lsp(lsp.ID).Working.Hops; slices.ContainsFunc(hops, obstacle.hits) || len(w.events(model.EventLSPCrankback)) == 0 {
				t.Errorf("the route is %+v, after crankbacks %q", hops, w.events(model.EventLSPCrankback))
			}
			after := w.switchOf("C").State().CrossConnects
			for _, connect := range before {
				if !slices.Contains(after, connect) {
					t.Errorf("%+v was removed", connect)
				}
			}
			w.audit()
		})
	}
}

func TestAnLSPWithNoWayRoundFailsAndLeavesNothing(t *testing.T) {
	t.Parallel()
	w := serveNetwork(t, nettest.Sketch(1, "A-B", "B-C", "C-D")).startLab()
	w.switchOf("C").Reject(emulated.Always)
	failed := w.book(across(model.ProtectNone))
	w.awaitEvents(model.EventLSPFailed, 1)
	await(t, func() error { return w.switchesHold(nil) })
	if lsp := w.lsp(failed.ID); lsp.State != model.StateFailed || lsp.Working != nil {
		t.Errorf("the LSP is %s, on %+v", lsp.State, lsp.Working)
	}
}

func TestAVictimIsTornDownBeforeItsSlotIsReused(t *testing.T) {
	t.Parallel()
	w := serveNetwork(t, nettest.Sketch(1, "A-B", "B-C", "C-D", "E-B", "C-F")).startLab()
	victim := w.book(across(model.ProtectNone))
	old := joints(w.rest())

	w.plant.Observe(func(node string, change control.Change, light optics.Plant) {
		if len(change.Add) == 0 {
			return
		}
		for held := range old {
			if slices.ContainsFunc(light.Switch(held.node).List(), func(c control.CrossConnect) bool { return c.In == held.in && c.Out == held.out }) {
				t.Errorf("%s made %+v while the victim still had %+v", node, change.Add, held)
			}
		}
	})
	winner := w.book(model.Request{Source: "E", Destination: "F", SetupPriority: new(0)})
	if lit := w.rest(); len(lit) != 1 || !slices.Equal(lit[0].LSPs, []string{winner.ID}) || w.lsp(victim.ID).State != model.StatePreempted {
		t.Fatalf("lit are %+v, and the victim is %s", lit, w.lsp(victim.ID).State)
	}
	w.plant.Observe(nil)

	w.release(winner)
	w.awaitEvents(model.EventLSPRerouted, 1)
	if lit := w.rest(); len(lit) != 1 || !slices.Equal(lit[0].LSPs, []string{victim.ID}) {
		t.Errorf("lit are %+v, want the victim back", lit)
	}
}

func TestDriftIsFoundShownAndMended(t *testing.T) {
	t.Parallel()
	w := serveNetwork(t, ladder(8)).startLab(func(config *lab.Config) {
		config.DriftInterval, config.RSVP.Recovery = 20*time.Millisecond, time.Second
	})
	w.book(across(model.ProtectNone))
	lightpaths := w.rest()
	b := w.switchOf("B")
	shown := func(words string) {
		t.Helper()
		await(t, func() error {
			if details := w.events(model.EventNodeDrift); !strings.Contains(strings.Join(details, "\n"), words) {
				return fmt.Errorf("no drift of %q is %q", details, words)
			}
			return nil
		})
	}

	check(t, b.Lose("B-C", 0))
	w.awaitLight(lightpaths, workingRoute)
	shown("missing")

	check(t, b.HoldForeign("B-C", 1, 1))
	shown("foreign")
	second := w.book(across(model.ProtectNone))
	if hop := second.Working.Hops[1]; hop.Link == "B-C" && hop.Slot == 1 {
		t.Errorf("booked on the foreign light: %+v", hop)
	}
	w.rest()

	// A cross-connect of the agent's making comes back, as after a switch restores an old backup.
	stray := slices.DeleteFunc(b.State().CrossConnects, func(c control.CrossConnect) bool { return c.Owner == "" || c.In.Slot == 0 })
	w.release(second)
	w.awaitEvents(model.EventLSPDeleted, 1)
	check(t, b.Tamper(control.Change{Add: stray}))
	shown("stray")
	w.rest()
	check(t, b.DropForeign("B-C", 1)) // which fails if the agent has removed it
}

func TestRestartsInterruptNoLight(t *testing.T) {
	t.Parallel()
	w := serveNetwork(t, ladder(16)).startLab(blindToDrift, func(config *lab.Config) { config.RSVP.Recovery = 3 * time.Second })
	loadProtected(w.server, 12)
	lightpaths, nodes, links := w.rest(), w.lab.Status().Nodes, get[model.Document](w.server, core).Links

	end := w.guardLight(lightpaths)
	for _, node := range nodes {
		check(t, w.lab.Restart(node.ID, 0))
		await(t, func() error { return w.lab.AwaitAgents(t.Context()) })
	}
	// Now all at once. The end of the bait shows that each has outlasted its recovery period.
	for _, node := range nodes {
		link := links[slices.IndexFunc(links, func(l model.Link) bool { return l.A == node.ID || l.Z == node.ID })]
		bait := control.CrossConnect{Owner: "nobody", In: control.Port{Client: "lp-999"}, Out: control.Port{Link: link.ID, Slot: 99, Width: 1}}
		check(t, w.switchOf(node.ID).Tamper(control.Change{Add: []control.CrossConnect{bait}}))
	}
	restartAll := func() {
		var restarts sync.WaitGroup
		for _, node := range nodes {
			restarts.Go(func() {
				if err := w.lab.Restart(node.ID, 10*time.Millisecond); err != nil {
					t.Error(err)
				}
			})
		}
		restarts.Wait()
	}
	restartAll()
	w.rest()
	end()

	// On their backups, and with only the cache to say what is wanted.
	w.stop()
	w.cut("B-C")
	w.awaitLight(lightpaths, anyRoute)
	end = w.guardLight(lightpaths)
	restartAll()
	w.repair("B-C")
	w.awaitLight(lightpaths, workingRoute)
	end()

	w.cut("A-B")
	w.awaitLight(lightpaths, anyRoute)
	w.repair("A-B")
	w.start()
	w.rest()
}
