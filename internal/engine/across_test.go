package engine

import (
	"flag"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"pgregory.net/rapid"

	"pce/internal/inventory"
	"pce/internal/model"
	"pce/internal/nettest"
	"pce/internal/proto/control"
)

func everywhere(int) bool { return true }

var setupModes = []model.SetupMode{model.SetupFour, model.SetupTwo}

func toAS3(customer string, mode model.SetupMode, path ...model.ASN) model.Request {
	return model.Request{Source: "W", Destination: "10.3.0.3", Customer: customer, Mode: mode, ASPath: path}
}

func TestSwitchesMoveInTheOrderOfTheModeAndTheSourceIsUpLast(t *testing.T) {
	for mode, want := range map[model.SetupMode]string{model.SetupFour: "[1 2 3]", model.SetupTwo: "[3 2 1]"} {
		for _, converts := range []bool{true, false} {
			w := newWorld(t, 2, func(int) bool { return converts })
			id := w.book(1, toAS3("low", mode))
			var order []int
			for w.step() {
				for _, a := range w.agents {
					if len(a.lit) > 0 && !slices.Contains(order, a.as) {
						order = append(order, a.as)
					}
				}
				if strings.Contains(w.states(), "up") && len(order) < 3 {
					t.Fatalf("the LSPs are %s with only %v connected", w.states(), order)
				}
			}
			expect(t, "the order", fmt.Sprint(order), want)
			expect(t, "the LSPs", w.states(), "[up][up][up][]")
			w.mustBeLit(w.lsp(1, id))
			w.mustBeEmpty()
		}
	}
}

func TestSegmentsWithoutHops(t *testing.T) {
	for _, mode := range setupModes {
		w := newWorld(t, 1, everywhere)
		id := w.book(1, model.Request{Source: "E", Destination: "10.3.0.1", Customer: "low", Mode: mode, ASPath: []model.ASN{1, 4, 3}})
		w.settle()
		expect(t, "the LSPs", w.states(), "[up][][up][up]")
		w.mustBeLit(w.lsp(1, id))
		must(t, w.engines[4].SetState(model.ElementNode, "W", model.StatusDown, w.origin()))
		w.settle()
		expect(t, "with the transit node down", w.lsp(1, id).Reason, "AS 4 has lost the light")
		must(t, w.engines[1].Delete(id, w.origin()))
		expect(t, "until the switch has let go", w.lsp(1, id).State, model.StateReleasing)
		w.mustBeEmpty()
	}
}

func TestARefusalTriesTheNextPathAndSaysWhoRefusedAndWhy(t *testing.T) {
	w := newWorld(t, 2, everywhere)
	must(t, w.engines[2].DeleteCustomer("low", anyone))
	id := w.book(1, toAS3("low", ""))
	w.settle()
	expect(t, "the path", fmt.Sprint(w.lsp(1, id).State, w.lsp(1, id).Across.ASPath), "up[1 4 3]")
	w.mustBeLit(w.lsp(1, id))
	expect(t, "the middle domain's events", strings.Contains(events(w.engines[2]), "connection.refused"), true)

	must(t, w.engines[4].SetState(model.ElementNode, "W", model.StatusDown, w.origin()))
	lsp := w.book(1, toAS3("low", ""))
	w.settle()
	expect(t, "the reason", w.lsp(1, lsp).Reason, "on the AS path [1 2 3], AS 2: it does not admit the customer (admission_denied); "+
		"on the AS path [1 4 3], AS 4: it has no room or no route inside (no_segment)")
	expect(t, "the code", model.CodeOf(w.lsp(1, lsp).Across.Err()), model.CodeAdmissionDenied)

	lost := w.book(1, model.Request{Source: "W", Destination: "10.2.9.9", Customer: "high", ASPath: []model.ASN{2}})
	w.settle()
	expect(t, "an address that no node has", w.lsp(1, lost).Across.Refusals[0].Cause, model.CauseNoDestination)
	w.mustBeEmpty()
}

func TestAHigherRequestTakesAVirtualReservationAcrossDomains(t *testing.T) {
	for _, mode := range setupModes {
		w := newWorld(t, 1, everywhere)
		w.frozen[3] = true
		low := w.book(1, toAS3("low", mode, 2, 3))
		w.settle()
		high := w.book(1, toAS3("middle", mode, 2, 3))
		w.settle()
		expect(t, "the table", w.table(2, "to3"), "virtual:middle+1")
		w.frozen[3] = false
		w.settle()
		expect(t, "the lower", w.lsp(1, low).Across.Refusals[0].Cause, model.CauseDisplaced)
		w.mustBeLit(w.lsp(1, high))
		refusal(t, w.engines[1], toAS3("high", mode, 2, 3), model.CodeNoSpectrum, "AS 1", "no_wavelength")
		expect(t, "the table in the end", w.table(2, "to3"), "set_up:middle+0")
		w.mustBeEmpty()
	}
}

func TestWhatBefallsATransitSegmentReachesTheSource(t *testing.T) {
	for cause, befall := range map[model.Cause]func(*world){
		model.CauseWithdrawn: func(w *world) { must(t, w.engines[2].Delete(1, w.origin())) },
		model.CausePreempted: func(w *world) {
			w.book(2, model.Request{Source: "W", Destination: "E", SetupPriority: new(4), Constraints: &model.Constraints{Slot: new(0)}})
		},
	} {
		w := newWorld(t, 1, func(int) bool { return false })
		id := w.book(1, toAS3("low", ""))
		w.settle()
		refusal(t, w.engines[2], model.Request{Source: "W", Destination: "E", Customer: "high", Constraints: &model.Constraints{Slot: new(0)}}, model.CodeNoSpectrum)
		befall(w)
		w.settle()
		expect(t, "the source's LSP", fmt.Sprint(w.lsp(1, id).State, w.lsp(1, id).Across.Refusals), fmt.Sprint("failed", []model.Refusal{{ASPath: []model.ASN{1, 2, 3}, AS: 2, Cause: cause}}))
		w.mustBeEmpty()
	}
}

func TestASwitchThatRefusesUndoesTheOthers(t *testing.T) {
	for _, mode := range setupModes {
		for as := 1; as <= 4; as++ {
			w := newWorld(t, 1, everywhere)
			w.agent(as, "W").refuses = true
			id := w.book(1, toAS3("low", mode, map[bool]model.ASN{false: 2, true: 4}[as == 4], 3))
			w.settle()
			last := w.lsp(1, id).Across.Refusals[0]
			expect(t, "the refusal", fmt.Sprint(last.AS, " ", last.Cause), fmt.Sprint(as, " switch_failed"))
			w.wait(linger)
			w.mustHoldNothing(1, 2, 3, 4)
		}
	}
}

func TestACutTakesTheLSPDownEverywhereAndShowsNoOtherDomainWhere(t *testing.T) {
	w := newWorld(t, 1, everywhere)
	id := w.book(1, toAS3("low", ""))
	w.settle()
	must(t, w.engines[2].SetState(model.ElementLink, "M-E", model.StatusDown, w.origin()))
	w.settle()
	expect(t, "the LSPs", w.states(), "[down][down][down][]")
	expect(t, "the reasons", w.lsp(1, id).Reason+"; "+w.lsp(2, 1).Reason+"; "+w.lsp(3, 1).Reason,
		`AS 2 has lost the light; the link "M-E" is down; AS 2 has lost the light`)
	must(t, w.engines[2].SetState(model.ElementLink, "M-E", model.StatusUp, w.origin()))
	clear(w.agent(2, "W").told)
	w.settle()
	expect(t, "after the repair", w.states(), "[up][up][up][]")

	end := w.ends[2]
	w.report(end.agent, control.Report{Peers: []control.PeerStatus{{Peering: end.peering, Session: end.session, Capable: true, Dark: true}}})
	expect(t, "with a dark peering", w.lsp(2, 1).Reason, `the peering "to3" has no light`)
	w.mustBeEmpty()
}

func TestADomainThatDiesAtAnyStepLeaksNothing(t *testing.T) {
	for _, mode := range setupModes {
		for victim := 1; victim <= 3; victim++ {
			for steps, more := 0, true; more; steps++ {
				for _, outage := range []time.Duration{0, time.Minute} {
					w := newWorld(t, 1, everywhere)
					id := w.book(1, toAS3("low", mode, 2, 3))
					for range steps {
						more = w.step()
					}
					w.frozen[victim] = true
					w.settle()
					wasUp := w.lsp(1, id).State == model.StateUp && !strings.Contains(w.states(), "provisioning")
					for range 3 {
						w.wait(outage)
						w.settle()
					}
					if outage > 0 && !strings.Contains(w.states(), "up") {
						w.mustHoldNothing(slices.DeleteFunc([]int{1, 2, 3}, func(as int) bool { return as == victim })...)
					}
					w.restart(victim)
					w.frozen[victim] = false
					w.wait(0)
					w.settle()
					if outage == 0 || wasUp {
						expect(t, fmt.Sprint("after AS ", victim, " died at step ", steps), w.states(), "[up][up][up][]")
						w.mustBeLit(w.lsp(1, id))
					}
					w.mustBeEmpty()
				}
			}
		}
	}
}

func TestADomainThatHasLostItsRecordsFreesItsNeighbours(t *testing.T) {
	w := newWorld(t, 1, everywhere)
	blank := w.engines[2].State().Clone()
	id := w.book(1, toAS3("low", ""))
	w.settle()
	w.engines[2] = New(blank)
	clear(w.agent(2, "W").lit)
	w.restart(2)
	w.settle()
	expect(t, "the cause", w.lsp(1, id).Across.Refusals[0].Cause, model.CauseUnknown)
	w.wait(linger)
	w.mustHoldNothing(1, 2, 3)
}

func TestRequestsAcrossDomainsAreEnforcedOrRefused(t *testing.T) {
	w := newWorld(t, 1, everywhere)
	e := w.engines[1]
	e.State().DiscardChanges()
	for mention, c := range map[string]struct {
		code   model.Code
		change func(*model.Request)
	}{
		"customer is required":   {model.CodeInvalid, func(r *model.Request) { r.Customer = "" }},
		"stranger":               {model.CodeAdmissionDenied, func(r *model.Request) { r.Customer = "stranger" }},
		"stronger than 6":        {model.CodeAdmissionDenied, func(r *model.Request) { r.SetupPriority = new(5) }},
		"hold_priority":          {model.CodeUnsupported, func(r *model.Request) { r.HoldPriority = new(0) }},
		"protection":             {model.CodeUnsupported, func(r *model.Request) { r.Protection = model.ProtectDedicated }},
		"packet":                 {model.CodeUnsupported, func(r *model.Request) { r.Layer = model.LayerPacket }},
		"max_km":                 {model.CodeUnsupported, func(r *model.Request) { r.Constraints = &model.Constraints{MaxKm: new(9.0)} }},
		"border node":            {model.CodeConstraintUnmet, func(r *model.Request) { r.Constraints = &model.Constraints{ExcludeNodes: []string{"E"}} }},
		"exclude":                {model.CodeConstraintUnmet, func(r *model.Request) { r.Constraints = &model.Constraints{ExcludeNodes: []string{"M"}} }},
		"mode is":                {model.CodeInvalid, func(r *model.Request) { r.Mode = "three" }},
		"AS 2 twice":             {model.CodeInvalid, func(r *model.Request) { r.ASPath = []model.ASN{2, 3, 2} }},
		"no_neighbour":           {model.CodeNoRoute, func(r *model.Request) { r.ASPath = []model.ASN{3} }},
		"advertised":             {model.CodeNoRoute, func(r *model.Request) { r.Destination = "192.0.2.1" }},
		"IPv4":                   {model.CodeInvalid, func(r *model.Request) { r.Destination = "2001:db8::1" }},
		"in this domain":         {model.CodeInvalid, func(r *model.Request) { r.Destination = "10.1.0.2" }},
		"apply only":             {model.CodeInvalid, func(r *model.Request) { r.Destination, r.Mode = "E", model.SetupTwo }},
		"hold_priority stronger": {model.CodeAdmissionDenied, func(r *model.Request) { r.Destination, r.HoldPriority = "E", new(5) }},
	} {
		request := toAS3("middle", "")
		c.change(&request)
		refusal(t, e, request, c.code, mention)
	}
	view, err := e.DryRun(toAS3("middle", ""))
	must(t, err)
	expect(t, "the dry run", fmt.Sprint(route(view, model.RoleWorking), view.Across.ASPath, view.SetupPriority, view.HoldPriority), "WME[1 2 3] 6 5")
	expect(t, "nothing has changed", e.State().TakeChanges().Empty(), true)
}

func TestEditsThatWouldBreakAConnectionAreRefused(t *testing.T) {
	w := newWorld(t, 2, everywhere)
	w.book(1, toAS3("low", ""))
	w.settle()
	e := w.engines[2]
	errOf := func(_ bool, err error) error { return err }
	edited := func(change func(*model.Peering)) error {
		peering := *e.peering("to3")
		change(&peering)
		return errOf(e.PutPeering(peering, anyone))
	}
	e.State().DiscardChanges()
	for what, err := range map[string]error{
		"a new AS number":     errOf(e.PutDomain(model.Domain{AS: 9}, anyone)),
		"no AS number":        e.DeleteDomain(anyone),
		"no peering":          e.DeletePeering("to3", anyone),
		"no customer":         e.DeleteCustomer("low", anyone),
		"a wavelength fewer":  edited(func(p *model.Peering) { p.Wavelengths = []int{1} }),
		"another border node": edited(func(p *model.Peering) { p.Node = "M" }),
		"no conversion":       errOf(e.PutNode(model.Node{ID: "E", Address: "10.2.0.3"}, anyone)),
	} {
		expect(t, what, model.CodeOf(err), model.CodeInUse)
	}
	must(t, edited(func(*model.Peering) {}))
	expect(t, "nothing has changed", e.State().TakeChanges().Empty(), true)
	must(t, edited(func(p *model.Peering) { p.Wavelengths = []int{3, 0} }))
	expect(t, "the table", w.table(2, "to3"), "set_up:low+0 idle")
	w.mustBeEmpty()
	must(t, e.DeletePeering("to3", anyone))
	expect(t, "the neighbours left", len(inventory.Entries[*model.Neighbour](e.State())), 1)
}

func TestRoutesArePassedOnWithoutLoops(t *testing.T) {
	w := newWorld(t, 1, everywhere)
	expect(t, "what AS 2 tells AS 1", fmt.Sprint(w.ends[1].adverts), "[{10.2.0.0/16 [2]} {10.3.0.0/16 [2 3]} {10.4.0.0/16 [2 3 4]}]")
	end := w.ends[0]
	status := control.PeerStatus{Peering: end.peering, Session: end.session, Received: [][]byte{{1}}, Capable: true, Routes: &[]model.LearntRoute{
		{Prefix: "10.5.0.0/16", ASPath: []model.ASN{2, 1, 5}}, {Prefix: "10.6.0.0/16", ASPath: []model.ASN{6}},
		{Prefix: "nonsense", ASPath: []model.ASN{2}}, {Prefix: "10.7.0.9/16", ASPath: []model.ASN{2, 2, 7}},
	}}
	w.report(end.agent, control.Report{Peers: []control.PeerStatus{status}})
	w.report(w.agent(1, "M"), control.Report{Peers: []control.PeerStatus{{Peering: end.peering}}})
	expect(t, "what AS 1 keeps", fmt.Sprint(w.engines[1].neighbour(end.peering).Routes), "[{10.7.0.0/16 [2 7]}]")

	status.Capable = false
	w.report(end.agent, control.Report{Peers: []control.PeerStatus{status}})
	refusal(t, w.engines[1], toAS3("low", "", 2, 7), model.CodeNoRoute, "no_neighbour")
}

// A neighbour ends the connection at one route too many.
func TestOneNeighboursRoutesCannotCostAnotherPeering(t *testing.T) {
	w := newWorld(t, 1, everywhere)
	var routes []model.LearntRoute
	for i := range model.MaxLearntRoutes {
		routes = append(routes, model.LearntRoute{Prefix: fmt.Sprintf("1.%d.%d.0/24", i/256, i%256), ASPath: []model.ASN{1, 7}})
	}
	from, to := w.ends[1], w.ends[2]
	w.report(from.agent, control.Report{Peers: []control.PeerStatus{{Peering: from.peering, Session: from.session, Capable: true, Routes: &routes}}})
	w.poll(to.agent)
	expect(t, "the routes passed on", len(to.adverts), model.MaxLearntRoutes)
	expect(t, "the last", to.adverts[len(to.adverts)-1].Prefix, "10.2.0.0/16") // its own
}

// The world checks at every step that no wavelength has two firm holders, and that no light is on one that is not held for it.
func TestDomainsAgreeWhateverIsLostDelayedOrRestarted(t *testing.T) {
	// One run is as long as ten of another property's.
	checks := flag.Lookup("rapid.checks").Value
	defer func(all string) { must(t, checks.Set(all)) }(checks.String())
	all, _ := strconv.Atoi(checks.String())
	must(t, checks.Set(strconv.Itoa(all/10+1)))
	rapid.Check(t, func(t *rapid.T) {
		mixed, slow := nettest.Chance(t, 3, "mixed"), nettest.Chance(t, 3, "slow")
		w := newWorld(t, rapid.IntRange(1, 3).Draw(t, "wavelengths"), func(int) bool { return !mixed || rapid.Bool().Draw(t, "converts") })
		domain := rapid.IntRange(1, 4)
		// safe has the connections that were up in every domain, and that nobody has asked to end.
		safe, deleted := map[string]*model.LSP{}, map[string]bool{}
		for range rapid.IntRange(20, 150).Draw(t, "steps") {
			as := domain.Draw(t, "domain")
			switch e, action := w.engines[as], nettest.Pick(t, "action", "steps", "book", "steps", "book", "some", "some", "delete", "reconnect", "restart", "wait"); action {
			case "book":
				to := 1 + (as+rapid.IntRange(0, 2).Draw(t, "to"))%4
				_, _ = e.Book(model.Request{
					Source: nettest.Pick(t, "source", e.State().Topology().Nodes...).ID, Destination: nettest.Pick(t, "destination", w.engines[to].State().Topology().Nodes...).Address,
					Customer: nettest.Pick(t, "customer", "low", "middle", "high"), Mode: nettest.Pick(t, "mode", model.SetupFour, model.SetupTwo, model.SetupAuto),
				}, w.origin())
			case "delete":
				if ids := lspIDs(e); len(ids) > 0 {
					id := nettest.Pick(t, "lsp", ids...)
					deleted[w.lsp(as, id).Across.Connection] = true
					must(t, e.remove(id, w.origin(), nettest.Chance(t, 4, "abandon")))
				}
			case "reconnect":
				w.reconnect(nettest.Pick(t, "end", w.ends...))
			case "restart":
				w.restart(as)
			case "wait":
				if slow {
					w.wait(nettest.Pick(t, "span", 3*time.Second, 31*time.Second))
				}
			case "some":
				for range rapid.IntRange(1, 20).Draw(t, "count") {
					w.step()
				}
			default:
				for _, i := range rapid.SliceOfN(rapid.IntRange(0, 79), 5, 30).Draw(t, "order") {
					_ = w.deliver(w.ends[i%len(w.ends)]) || w.poll(w.agents[i%len(w.agents)]) || w.move(w.agents[i%len(w.agents)])
				}
			}
			w.check()
			mustBeSound(t, w.engines[as])
			w.noteSafe(safe)
			for id, lsp := range safe {
				if !deleted[id] {
					w.mustBeLit(lsp)
				}
			}
		}
		if w.settle(); slow {
			w.wait(time.Minute)
			w.settle()
		}
		if states := w.states(); strings.Contains(states, "provisioning") || strings.Contains(states, "releasing") {
			t.Fatalf("the LSPs end as %s", states)
		}
		w.mustBeEmpty()
	})
}

func (w *world) noteSafe(safe map[string]*model.LSP) {
	for _, e := range w.engines {
		for lsp := range e.State().LSPs(0) {
			if lsp.State == model.StateUp && !slices.ContainsFunc(lsp.Across.ASPath, func(as model.ASN) bool {
				c := inventory.Entry[*model.Connection](w.engines[int(as)].State(), lsp.Across.Connection)
				return c == nil || c.State != model.ConnectionUp
			}) {
				safe[lsp.Across.Connection] = lsp
			}
		}
	}
}
