package engine_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"pce/internal/engine"
	"pce/internal/inventory"
	"pce/internal/model"
	"pce/internal/nettest"
	"pce/internal/plan/defrag"
	"pce/internal/plan/evacuate"
	"pce/internal/proto/control"
	"pce/internal/proto/rsvp/rsvpnet"
	"pce/internal/sim"
)

// rig is a network with agents, on the virtual clock.
type rig struct {
	*sim.Signalled
	t      *testing.T
	events []model.Event
}

func newRig(t *testing.T, doc model.Document, seed uint64) *rig {
	doc.Restoration = &model.Restoration{WaitToRestoreS: new(40.0)} // longer than a move may take
	s, err := sim.NewSignalled(doc, rsvpnet.Options{Seed: seed, Switching: 5 * time.Millisecond, PCEDelay: 2 * time.Millisecond, Audit: 30 * time.Second})
	r := &rig{Signalled: s, t: t}
	r.must(err)
	s.Happened = func(event model.Event) { r.events = append(r.events, event) }
	return r
}

func (r *rig) must(err error) {
	r.t.Helper()
	if err != nil {
		r.t.Fatal(err)
	}
}

func (r *rig) book(request model.Request) model.LSPID {
	r.t.Helper()
	id, err := r.Book(request)
	r.must(err)
	r.Run(time.Second)
	r.events = nil
	return id
}

func (r *rig) verify() {
	r.t.Helper()
	if faults := r.State().Verify(); len(faults) > 0 || r.Err() != nil {
		r.t.Fatal(faults, r.Err())
	}
}

// guardLight follows the light of the LSPs that have it after every change of every switch.
func (r *rig) guardLight() {
	var lit []model.LSPID
	for lsp := range r.State().LSPs(0) {
		if r.Lit(lsp.ID) {
			lit = append(lit, lsp.ID)
		}
	}
	r.Switched = func(node string, change control.Change) {
		for _, id := range lit {
			if !r.Lit(id) {
				r.t.Fatalf("%s is dark after %+v at %s", id, change, node)
			}
		}
	}
}

// finish runs until no move is left, and then until all is quiet.
func (r *rig) finish() {
	r.t.Helper()
	var verified int
	if _, done := r.RunUntil(3*time.Minute, func() bool {
		if len(r.events) > verified {
			verified = len(r.events)
			r.verify()
		}
		return len(inventory.Entries[*model.PendingMove](r.State())) == 0
	}); !done {
		r.t.Fatalf("moves are left: %+v", *inventory.Entries[*model.PendingMove](r.State())[0])
	}
	r.Run(2 * time.Second)
	r.verify()
}

func (r *rig) evacuate(links ...string) {
	r.t.Helper()
	result, err := evacuate.Solve(r.t.Context(), r.State().Clone(), evacuate.Request{Elements: model.Elements{Links: links}}, nil)
	r.must(err)
	r.must(r.Do(func(e *engine.Engine, origin model.Origin) error { return evacuate.Apply(e, result, origin) }))
}

func (r *rig) defragment() *defrag.Result {
	r.t.Helper()
	result, err := defrag.Solve(r.t.Context(), r.State().Clone(), defrag.Request{}, nil)
	r.must(err)
	r.must(r.Do(func(e *engine.Engine, origin model.Origin) error { return defrag.Apply(e, result, origin) }))
	return result
}

func (r *rig) count(kind model.EventType) (count int) {
	for _, event := range r.events {
		if event.Type == kind {
			count++
		}
	}
	return count
}

func (r *rig) expectEvents(want string) {
	r.t.Helper()
	var got []string
	for _, event := range r.events {
		if strings.HasPrefix(string(event.Type), "lsp.") && event.Type != model.EventLSPReprotected && event.Type != model.EventLSPCrankback {
			got = append(got, string(event.Type))
		}
	}
	if strings.Join(got, " ") != want {
		r.t.Errorf("the events are %+v, want %s", r.events, want)
	}
}

// expectLight requires an LSP to be up on its working route, with its light over these nodes.
func (r *rig) expectLight(id model.LSPID, want string) {
	r.t.Helper()
	view := r.State().View(r.State().LSP(id))
	forth, _ := r.LightOf(view.Lightpaths[0])
	got := view.Source
	for _, hop := range forth {
		got += hop.To
	}
	if got != want || view.State != model.StateUp || view.Active() != model.RoleWorking || view.Lightpaths[0].Detour != nil {
		r.t.Errorf("%s is %s on its %s, and its light takes %s; want %s", id, view.State, view.Active(), got, want)
	}
}

func fourWays() model.Document {
	return nettest.Sketch(4, "A-Z 100", "A-B 100", "B-Z 100", "A-C 200", "C-Z 200", "A-D 300", "D-Z 300")
}

func across(protection model.Protection) model.Request {
	return model.Request{Source: "A", Destination: "Z", Protection: protection, Algorithm: model.AlgorithmShortest}
}

// inEachClass runs a test on one LSP from A to Z. Leaving A-Z, it would go by the node via.
func inEachClass(t *testing.T, test func(r *rig, id model.LSPID, via string)) {
	for _, class := range nettest.AllClasses {
		t.Run(string(class), func(t *testing.T) {
			r := newRig(t, fourWays(), 1)
			test(r, r.book(across(class)), map[bool]string{false: "B", true: "C"}[class.HasBackup()])
		})
	}
}

func TestAMoveKeepsTheLightOn(t *testing.T) {
	inEachClass(t, func(r *rig, id model.LSPID, via string) {
		r.guardLight()
		r.evacuate("A-Z")
		r.finish()
		r.expectLight(id, "A"+via+"Z")
		r.expectEvents("lsp.moving lsp.moved")
		if left := slices.Collect(r.State().Teardowns()); len(left) > 0 {
			r.t.Errorf("the old route is still in the switches: %+v", left[0])
		}
	})
}

func TestAMoveThatCannotBeSignalledLeavesTheTrafficLit(t *testing.T) {
	for name, obstruct := range map[string]func(*rig, string){
		"switches refuse": func(r *rig, _ string) { r.Reject("Z", 1000) },
		"an agent is gone": func(r *rig, via string) {
			r.Stop(via)
			r.Stop("D")
			if via == "B" {
				r.Stop("C")
			}
		},
		"the head end is cut off": func(r *rig, _ string) { r.SetReachable(false, "A") },
		"the new route is cut":    func(r *rig, via string) { r.After(3*time.Millisecond, func() { r.Cut(via + "-Z") }) },
	} {
		t.Run(name, func(t *testing.T) {
			inEachClass(t, func(r *rig, id model.LSPID, via string) {
				r.guardLight()
				obstruct(r, via)
				r.evacuate("A-Z")
				r.finish()
				r.expectLight(id, "AZ")
				r.expectEvents("lsp.moving lsp.move_abandoned")
			})
		})
	}
}

func TestACutAtAnyMomentOfAMoveLeavesTheTrafficLit(t *testing.T) {
	for _, class := range nettest.AllClasses {
		for _, link := range []string{"A-Z", "B-Z", "C-Z"} {
			for wait := time.Duration(0); wait < 50*time.Millisecond; wait += 2 * time.Millisecond {
				r := newRig(t, fourWays(), 1)
				id := r.book(across(class))
				r.evacuate("A-Z")
				r.Run(wait)
				r.Cut(link)
				r.finish()
				// Once it has moved, an unprotected LSP depends on its new route alone.
				view := r.State().View(r.State().LSP(id))
				excused := class == model.ProtectNone && link == "B-Z" && r.count(model.EventLSPMoved) == 1
				if r.Lit(id) == excused || (view.State == model.StateUp) == excused {
					t.Errorf("%s, %s cut after %v: it is %s, lit: %t; %+v", class, link, wait, view.State, r.Lit(id), r.events)
				}
			}
		}
	}
}

func TestACutOfBothWorkingRoutesLeavesTheTrafficOnTheNewBackup(t *testing.T) {
	// The new backup crosses A-B, as the old working route does, so it does not suit that.
	doc := nettest.Sketch(2, "A-B 100", "B-Z 100 duct", "A-C 110", "C-Z 100 duct", "B-D 100", "D-Z 100", "A-E 200", "E-Z 200")
	for _, class := range []model.Protection{model.ProtectShared, model.ProtectDedicated} {
		for wait := time.Duration(0); wait < 40*time.Millisecond; wait += 2 * time.Millisecond {
			r := newRig(t, doc, 1)
			id := r.book(across(class))
			from := r.State().Topology().PlacementOf(r.State().Lightpath(1).Lightpath)
			to := model.Placement{Working: spelt(from.Working, 0, "A-C", "C-Z"), Backup: spelt(from.Working, 1, "A-B", "B-D", "D-Z")}
			r.must(r.Do(func(e *engine.Engine, origin model.Origin) error {
				return e.Move([]model.Move{{Lightpath: "lp-1", From: from, To: to}}, "a test", origin)
			}))
			r.Run(wait)
			r.Cut("B-Z")
			r.Cut("C-Z")
			r.RunUntil(time.Second, func() bool {
				return r.Lit(id) && len(r.Light("lp-1", "A", "Z")) == 3 && len(r.Light("lp-1", "Z", "A")) == 3
			})
			r.guardLight()
			r.finish()
			if view := r.State().View(r.State().LSP(id)); !r.Lit(id) || view.Active() != model.RoleBackup {
				t.Errorf("%s, cut after %v: it is on its %q; %+v", class, wait, view.Active(), r.events)
			}
			r.Mend("B-Z")
			r.Mend("C-Z")
			r.Run(50 * time.Second)
			r.expectLight(id, "ACZ")
		}
	}
}

// spelt returns a route in the mode of another, over links that are named after their ends.
func spelt(like *model.NamedRoute, slot int, links ...string) *model.NamedRoute {
	route := &model.NamedRoute{Mode: like.Mode, Slots: like.Slots}
	for _, link := range links {
		from, to, _ := strings.Cut(link, "-")
		route.Hops = append(route.Hops, model.NamedHop{Link: link, From: from, To: to, Slot: slot})
	}
	return route
}

func TestALateConfirmationDoesNotCostTheLight(t *testing.T) {
	for wait := time.Duration(0); wait < 40*time.Millisecond; wait += 2 * time.Millisecond {
		for _, deaf := range []string{"A", "Z"} {
			r := newRig(t, fourWays(), 1)
			id := r.book(across(model.ProtectNone))
			r.guardLight()
			r.evacuate("A-Z")
			r.Run(wait)
			r.Drop = func(p rsvpnet.Packet) bool { return p.To.ID == deaf }
			r.Run(12 * time.Second) // longer than a head end waits
			r.Drop = nil
			r.finish()
			r.expectLight(id, map[int]string{0: "AZ", 1: "ABZ"}[r.count(model.EventLSPMoved)])
		}
	}
}

func TestAMoveSurvivesARestartOfAnyAgent(t *testing.T) {
	for _, class := range nettest.AllClasses {
		for _, node := range []string{"A", "B", "C", "Z"} {
			for wait := time.Duration(0); wait < 40*time.Millisecond; wait += 4 * time.Millisecond {
				t.Run(fmt.Sprint(class, node, wait), func(t *testing.T) {
					r := newRig(t, fourWays(), 1)
					id := r.book(across(class))
					r.guardLight()
					r.evacuate("A-Z")
					r.Run(wait)
					r.Restart(node)
					r.finish()
					r.expectLight(id, map[bool]string{false: "ABZ", true: "ACZ"}[class.HasBackup()])
				})
			}
		}
	}
}

// chain has three LSPs on slots 1 to 3 of one link, and moves each to the slot below.
func chain(t *testing.T) *rig {
	r := newRig(t, nettest.Sketch(4, "A-Z"), 1)
	for range 4 {
		r.book(across(model.ProtectNone))
	}
	r.must(r.Delete(1))
	r.Run(time.Second)
	var moves []model.Move
	for c := range r.State().Lightpaths(0) {
		move := model.Move{Lightpath: c.ID.String(), From: r.State().Topology().PlacementOf(c.Lightpath), To: r.State().Topology().PlacementOf(c.Lightpath)}
		move.To.Working.Hops[0].Slot--
		moves = append(moves, move)
	}
	r.events = nil
	r.guardLight()
	r.must(r.Do(func(e *engine.Engine, origin model.Origin) error { return e.Move(moves, "a test", origin) }))
	return r
}

func TestAMoveWaitsForTheSlotsThatAnEarlierOneFrees(t *testing.T) {
	r := chain(t)
	r.finish()
	r.expectEvents("lsp.moving lsp.moved lsp.moving lsp.moved lsp.moving lsp.moved")
}

func TestMovesThatDependOnAFailedOneAreDropped(t *testing.T) {
	r := chain(t)
	r.Reject("Z", 1000)
	r.finish()
	r.expectEvents("lsp.moving lsp.move_abandoned lsp.move_abandoned lsp.move_abandoned")
	if last := r.events[len(r.events)-1]; !strings.Contains(last.Detail, `lsp-3 holds slot 2 of the link "A-Z"`) {
		t.Errorf("the event does not say why: %+v", last)
	}
}

// fragmented returns a small mesh with LSPs of every kind, half of which have gone again.
func fragmented(t *testing.T, seed uint64) (*rig, func() model.Request) {
	mesh := nettest.Sketch(1, "A-B 900", "B-C 900", "C-D 900", "D-E 900", "E-F 900", "F-A 900", "A-D 1500 duct", "B-E 1500 duct", "C-F 1500", "B-F 700")
	mesh.Nodes[3].Converts = true
	r, random := newRig(t, nettest.Flex(mesh, 64), seed), rand.New(rand.NewPCG(seed, 2))
	plain := nettest.Traffic(r.State().Topology(), seed, nettest.AllClasses...)
	next := func() model.Request {
		request := plain()
		if request.Bidirectional = new(random.IntN(4) > 0); random.IntN(4) == 0 {
			request.Layer, request.BandwidthGbps = model.LayerPacket, new(40.0)
		}
		return request
	}
	for range 60 {
		_, _ = r.Book(next()) // the network is meant to fill
	}
	r.Run(time.Second)
	for _, lsp := range slices.Collect(r.State().LSPs(0)) {
		if random.IntN(2) == 0 {
			r.must(r.Delete(lsp.ID))
		}
	}
	r.Run(time.Second)
	r.events = nil
	return r, next
}

func TestADefragmentationEndsAsPlannedAndNeverDarkensAnLSP(t *testing.T) {
	for seed := range uint64(10) {
		r, _ := fragmented(t, seed)
		r.guardLight()
		r.Faults = rsvpnet.Faults{Loss: 0.02 * float64(seed%2), Jitter: 3 * time.Millisecond}
		result := r.defragment()
		r.finish()
		for _, move := range result.Moves {
			id, _ := model.ParseLightpathID(move.Lightpath)
			if !r.State().Topology().PlacementOf(r.State().Lightpath(id).Lightpath).Equal(move.To) {
				t.Errorf("seed %d: %s is not where it should be: %+v", seed, id, r.events)
			}
		}
		if others := r.count(model.EventLSPRerouted) + r.count(model.EventLSPReverted) + r.count(model.EventLSPDown); len(result.Moves) < 5 || others > 0 {
			t.Errorf("seed %d: %d moves, and %d events of failures", seed, len(result.Moves), others)
		}
	}
}

func TestAWindowWithAgentsDrainsALinkAndPutsAllBack(t *testing.T) {
	for seed := range uint64(10) {
		r, _ := fragmented(t, seed)
		topology, link := r.State().Topology(), r.State().Topology().Links[seed].ID
		home := map[model.LightpathID]*model.NamedRoute{}
		for c := range r.State().Lightpaths(0) {
			home[c.ID] = topology.NameRoute(c.Working)
		}
		r.guardLight()
		r.must(r.Do(func(e *engine.Engine, origin model.Origin) error {
			_, err := e.ScheduleWindow(model.WindowRequest{
				ID: "w", Elements: model.Elements{Links: []string{link}}, StartsAt: new(origin.At.Add(time.Second)), EndsAt: new(origin.At.Add(30 * time.Second)),
			}, origin)
			return err
		}))
		r.Run(25 * time.Second)
		r.verify()
		w, left := inventory.Entry[*model.Window](r.State(), "w"), 0
		for c := range r.State().Lightpaths(0) {
			forth, _ := r.LightOf(c.Lightpath)
			for _, hop := range forth {
				if hop.Link == link {
					left++
				}
			}
		}
		if left != len(w.Stuck) || w.Drained != (left == 0) || len(w.Displaced) == 0 {
			t.Errorf("seed %d: the light of %d is left on the link, and the window is %+v", seed, left, w)
		}
		r.Run(60 * time.Second)
		r.verify()
		for c := range r.State().Lightpaths(0) {
			if !topology.NameRoute(c.Working).Equal(home[c.ID]) || !r.State().View(c.Riders[0]).Protected == c.Protection.HasBackup() {
				t.Errorf("seed %d: %s is not back, or not protected", seed, c.ID)
			}
		}
		if w = inventory.Entry[*model.Window](r.State(), "w"); w.State != model.WindowDone {
			t.Errorf("seed %d: the window is %s", seed, w.State)
		}
	}
}

func TestCancellingARestoringWindowDropsTheMovesThatWait(t *testing.T) {
	r := newRig(t, nettest.Sketch(20, "A-Z 100", "A-B 100", "B-Z 100"), 1)
	for range 20 {
		r.book(across(model.ProtectNone))
	}
	cancel := func(e *engine.Engine, origin model.Origin) error {
		_, err := e.CancelWindow("w", origin)
		return err
	}
	r.must(r.Do(func(e *engine.Engine, origin model.Origin) error {
		_, err := e.ScheduleWindow(model.WindowRequest{ID: "w", Elements: model.Elements{Links: []string{"A-Z"}}, EndsAt: new(origin.At.Add(time.Hour))}, origin)
		return err
	}))
	r.finish()
	r.events = nil
	r.must(r.Do(cancel))
	started := r.count(model.EventLSPMoving)
	r.must(r.Do(cancel))
	r.finish()
	if moved := r.count(model.EventLSPMoved); started == 0 || started == 20 || moved != started {
		t.Errorf("of 20 moves back, %d had started and %d were made", started, moved)
	}
}

// The failed router cannot confirm a teardown, so the slots that lead to it are not to be counted on.
func TestAPacketLSPRoundAFailedRouterWaitsForNoTeardown(t *testing.T) {
	for _, slots := range []int{1, 2} {
		r := newRig(t, nettest.Sketch(slots, "A-X 100", "X-B 100", "B-Z 100", "X-Z 900"), 1)
		packet := func(from, to string) model.LSPID {
			return r.book(model.Request{
				Source: from, Destination: to, Layer: model.LayerPacket, BandwidthGbps: new(10.0),
				Protection: model.ProtectRestorable, Algorithm: model.AlgorithmShortest,
			})
		}
		first, second, id := packet("A", "B"), packet("B", "Z"), packet("A", "Z")
		r.must(r.Delete(first))
		r.must(r.Delete(second))
		r.SetFailed("B", true)
		if r.Run(time.Second); r.Lit(id) != (slots > 1) {
			t.Errorf("with %d slots it is %s a second after the failure", slots, r.State().LSP(id).State)
		}
		r.Run(time.Minute)
		r.SetFailed("B", false)
		r.Run(time.Minute)
		if r.verify(); !r.Lit(id) {
			t.Errorf("with %d slots it is %s after the repair: %s", slots, r.State().LSP(id).State, r.State().LSP(id).Reason)
		}
	}
}
