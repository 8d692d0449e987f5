package engine

import (
	"errors"
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"

	"pgregory.net/rapid"

	"pce/internal/inventory"
	"pce/internal/model"
	"pce/internal/nettest"
)

// atHour is somebody acting so many hours into a night.
func atHour(hour float64) model.Origin {
	return model.Origin{Actor: "night shift", At: time.Date(2030, 1, 1, 0, 0, 0, 0, time.UTC).Add(time.Duration(hour * float64(time.Hour)))}
}

func windowOn(id string, from, to float64, links ...string) model.WindowRequest {
	return model.WindowRequest{ID: id, Elements: model.Elements{Links: links}, StartsAt: new(atHour(from).At), EndsAt: new(atHour(to).At)}
}

func mustSchedule(t rapid.TB, e *Engine, request model.WindowRequest, hour float64) *model.Window {
	t.Helper()
	w, err := e.ScheduleWindow(request, atHour(hour))
	must(t, err)
	mustBeSound(t, e)
	return w
}

// tickUntil calls Tick at each deadline, as the service does.
func tickUntil(t rapid.TB, e *Engine, hour float64) {
	t.Helper()
	for due := e.State().NextDeadline(); !due.IsZero() && !due.After(atHour(hour).At); {
		e.Tick(model.Origin{Actor: "timer", At: due})
		mustBeSound(t, e)
		next := e.State().NextDeadline()
		if !next.IsZero() && !next.After(due) {
			t.Fatalf("the deadline stays at %v", due)
		}
		due = next
	}
}

func windowNamed(e *Engine, id string) *model.Window {
	return inventory.Entry[*model.Window](e.State(), id)
}

func placements(e *Engine) (all []model.Placement) {
	for c := range e.State().Lightpaths(0) {
		all = append(all, e.State().Topology().PlacementOf(c.Lightpath))
	}
	return all
}

// withSpur joins A and Z directly, by B, and by C, and has a spur to S.
func withSpur(slots int) model.Document {
	return nettest.Sketch(slots, "A-Z 100", "A-B 100", "B-Z 100", "A-C 200", "C-Z 200", "Z-S 100")
}

func shortestToZ(protection model.Protection) model.Request {
	return model.Request{Source: "A", Destination: "Z", Protection: protection, Algorithm: model.AlgorithmShortest}
}

func TestAWindowMovesTrafficAwayAndBack(t *testing.T) {
	e := newEngine(t, withSpur(4))
	plain, protected := mustBook(t, e, shortestToZ(model.ProtectNone)), mustBook(t, e, shortestToZ(model.ProtectDedicated))
	home := placements(e)
	events(e)
	expect(t, "the id", mustSchedule(t, e, windowOn("", 1, 2, "A-Z"), 0).ID, "mw-1")
	tickUntil(t, e, 0.99)
	expect(t, "the route before the start", route(current(e, plain), model.RoleWorking), "AZ")

	tickUntil(t, e, 1.5)
	expect(t, "the plain route", route(current(e, plain), model.RoleWorking), "ABZ")
	expect(t, "the protected route", route(current(e, protected), model.RoleWorking), "ACZ")
	expect(t, "its protection", current(e, protected).Protected, true)
	expect(t, "the events", events(e), "maintenance.scheduled mw-1, maintenance.started mw-1, lsp.moved lsp-1, lsp.moved lsp-2, maintenance.drained mw-1")
	for _, algorithm := range []model.Algorithm{model.AlgorithmPriced, model.AlgorithmKSPFF} {
		view, err := e.DryRun(model.Request{Source: "A", Destination: "Z", Algorithm: algorithm})
		must(t, err)
		expect(t, "whether a new LSP crosses the link", view.Crosses(0), false)
	}

	tickUntil(t, e, 9)
	expect(t, "the events", events(e), "maintenance.ended mw-1, lsp.moved lsp-2, lsp.moved lsp-1, maintenance.restored mw-1")
	expect(t, "whether all is back", reflect.DeepEqual(placements(e), home), true)
	expect(t, "the state", windowNamed(e, "mw-1").State, model.WindowDone)
	expect(t, "a new route", route(mustBook(t, e, model.Request{Source: "A", Destination: "Z", Algorithm: model.AlgorithmKSPFF}), model.RoleWorking), "AZ")
}

func TestOnARingAWindowCostsTheBackupAndGivesItBack(t *testing.T) {
	e := newEngine(t, nettest.Sketch(1, "A-Z", "A-B", "B-Z"))
	lsp := mustBook(t, e, shortestToZ(model.ProtectDedicated))
	home := placements(e)
	w := mustSchedule(t, e, windowOn("w", 0, 1, "A-Z"), 0)
	expect(t, "the route", route(current(e, lsp), model.RoleWorking), "ABZ")
	expect(t, "the lightpaths without protection", len(w.Unprotected), 1)
	tickUntil(t, e, 2)
	expect(t, "whether all is back", reflect.DeepEqual(placements(e), home), true)
}

func TestARefusalNamesTheWindow(t *testing.T) {
	e := newEngine(t, withSpur(1))
	mustSchedule(t, e, windowOn("spur", 0, 2, "Z-S"), 0)
	mustSchedule(t, e, windowOn("core", 0, 2, "A-Z", "A-C"), 0)
	check := func(request model.Request, code model.Code, window string) {
		t.Helper()
		_, err := e.Book(request, anyone)
		refusal, _ := errors.AsType[*model.Error](err)
		if refusal == nil || refusal.Code != code || strings.Contains(refusal.Detail, "maintenance") != (window != "") || !strings.Contains(refusal.Detail, window) {
			t.Errorf("got %+v, want %s and the window %s", refusal, code, window)
		}
	}
	check(model.Request{Source: "Z", Destination: "S"}, model.CodeNoRoute, `"spur"`)
	check(shortestToZ(model.ProtectShared), model.CodeNoDisjointRoute, `"core"`)
	check(model.Request{Source: "A", Destination: "Z", Constraints: &model.Constraints{MaxHops: new(1)}}, model.CodeConstraintUnmet, `"core"`)
	check(model.Request{Source: "B", Destination: "Z", Constraints: &model.Constraints{MaxKm: new(1.0)}}, model.CodeConstraintUnmet, "")
	mustBook(t, e, shortestToZ(model.ProtectNone))
	check(shortestToZ(model.ProtectNone), model.CodeNoSpectrum, `"core"`)
}

func TestRestorationUsesADrainedLinkOnlyAsALastResort(t *testing.T) {
	e := newEngine(t, withSpur(4))
	mustSchedule(t, e, windowOn("w", 0, 2, "A-Z"), 0)
	lsp := mustBook(t, e, shortestToZ(model.ProtectRestorable))
	must(t, e.SetState(model.ElementLink, "A-B", model.StatusDown, atHour(0)))
	expect(t, "the first detour", route(current(e, lsp), model.RoleDetour), "ACZ")
	must(t, e.SetState(model.ElementLink, "A-C", model.StatusDown, atHour(0)))
	expect(t, "the second detour", route(current(e, lsp), model.RoleDetour), "AZ")
	tickUntil(t, e, 0.1)
	if w := windowNamed(e, "w"); w.Drained || len(w.Stuck) != 1 {
		t.Errorf("the window does not tell of the traffic: %+v", w)
	}
}

func TestOverlappingWindowsHandTrafficOn(t *testing.T) {
	e := newEngine(t, withSpur(4))
	lsp := mustBook(t, e, model.Request{Source: "A", Destination: "Z", Algorithm: model.AlgorithmShortest, Constraints: &model.Constraints{ExcludeLinks: []string{"A-Z"}}})
	home := placements(e)
	mustSchedule(t, e, windowOn("first", 1, 3, "A-B"), 0)
	mustSchedule(t, e, windowOn("second", 2, 5, "B-Z"), 0)
	mustSchedule(t, e, windowOn("never", 4, 5, "A-C"), 0)
	w, err := e.CancelWindow("never", atHour(0))
	must(t, err)
	expect(t, "the state of a window that was called off", w.State, model.WindowCancelled)
	tickUntil(t, e, 4.5)
	expect(t, "the route", route(current(e, lsp), model.RoleWorking), "ACZ")
	expect(t, "the first window", windowNamed(e, "first").State, model.WindowDone)
	w, err = e.CancelWindow("second", atHour(4.5))
	must(t, err)
	expect(t, "the state of a window that ended early", w.State, model.WindowCancelled)
	expect(t, "whether all is back", reflect.DeepEqual(placements(e), home), true)
}

func TestTrafficWaitsForALinkThatIsStillDown(t *testing.T) {
	e := newEngine(t, withSpur(2))
	lsp := mustBook(t, e, shortestToZ(model.ProtectNone))
	mustSchedule(t, e, windowOn("w", 0, 1, "A-Z"), 0)
	must(t, e.SetState(model.ElementLink, "A-Z", model.StatusDown, atHour(0)))
	tickUntil(t, e, 1.1)
	expect(t, "the state", windowNamed(e, "w").State, model.WindowRestoring)
	must(t, e.SetState(model.ElementLink, "A-Z", model.StatusUp, atHour(1.1)))
	mustBook(t, e, shortestToZ(model.ProtectNone)) // takes the old slot
	tickUntil(t, e, 1.2)
	expect(t, "the route", route(current(e, lsp), model.RoleWorking), "AZ")
	expect(t, "the state", windowNamed(e, "w").State, model.WindowDone)
}

func TestBadWindowsAreRefused(t *testing.T) {
	e := newEngine(t, withSpur(2))
	mustSchedule(t, e, windowOn("taken", 2, 3, "A-Z"), 1)
	e.State().DiscardChanges()
	for words, request := range map[string]model.WindowRequest{
		"at least one":   windowOn("", 2, 3),
		"no link":        windowOn("", 2, 3, "A-Y"),
		"is not after":   windowOn("", 3, 2, "A-Z"),
		"has passed":     windowOn("", 0, 0.5, "A-Z"),
		"choose another": windowOn("taken", 2, 3, "A-Z"),
		"id":             windowOn("new\nline", 2, 3, "A-Z"),
		"is required":    {Elements: model.Elements{Nodes: []string{"A"}}},
	} {
		if _, err := e.ScheduleWindow(request, atHour(1)); err == nil || !strings.Contains(err.Error(), words) || !e.State().TakeChanges().Empty() {
			t.Errorf("got %v, want %q and no change", err, words)
		}
	}
	_, err := e.CancelWindow("unknown", atHour(1))
	expect(t, "the code", model.CodeOf(err), model.CodeNotFound)
	for range model.KeptWindows + 5 {
		_, err := e.CancelWindow(mustSchedule(t, e, windowOn("", 2, 3, "A-Z"), 1).ID, atHour(1))
		must(t, err)
	}
	expect(t, "the windows kept", len(e.windows()), model.KeptWindows+1)
}

func TestAWindowAddsNoAllocationsToABooking(t *testing.T) {
	e := newEngine(t, withSpur(4))
	e.Quiet = true
	allocations := func() (count float64) {
		for _, algorithm := range []model.Algorithm{model.AlgorithmPriced, model.AlgorithmKSPFF} {
			spec, err := model.Request{Source: "A", Destination: "Z", Algorithm: algorithm}.Resolve(e.State().Topology())
			must(t, err)
			count += testing.AllocsPerRun(100, func() {
				defer e.State().Rollback(e.State().Mark())
				_, err := e.BookSpec(&spec, anyone)
				must(t, err)
			})
		}
		return count
	}
	without := allocations()
	mustSchedule(t, e, windowOn("w", 0, 1, "A-B"), 0)
	expect(t, "the allocations", allocations(), without)
}

func TestWindowsAmongRandomCommands(t *testing.T) {
	moved := 0
	rapid.Check(t, func(t *rapid.T) {
		doc := nettest.Document(t)
		*doc.Grid.Slots *= 2
		e := newEngine(t, doc)
		twin, hour := e.State().Clone(), 0.0
		for range 30 {
			topology, drained := e.State().Topology(), e.State().Drained()
			lit, last := litLSPs(e), e.State().Counters().Lightpath
			switch nettest.Pick(t, "step", "command", "command", "command", "schedule", "cancel", "wait") {
			case "command":
				_ = randomCommand(t, e) // a refusal is as good a step as any
				if lit = nil; e.State().Topology().SameLayout(topology) {
					for c := range e.State().Lightpaths(last) {
						expect(t, "whether a new lightpath crosses a window", c.Working.Crosses(drained) || c.Backup.Crosses(drained), false)
					}
				}
			case "schedule":
				request := windowOn("", hour+nettest.Pick(t, "wait", 0, 0.002), hour+nettest.Pick(t, "length", 0.003, 0.01), nettest.Pick(t, "link", topology.Links...).ID)
				if nettest.Chance(t, 4, "node") {
					request.Elements = model.Elements{Nodes: []string{nettest.Pick(t, "node", topology.Nodes...).ID}}
				}
				mustSchedule(t, e, request, hour)
			case "cancel":
				_, _ = e.CancelWindow(nettest.Pick(t, "window", "mw-1", "mw-2", "mw-3"), atHour(hour))
			case "wait":
				hour += 0.003
				tickUntil(t, e, hour)
				checkActiveWindows(t, e)
			}
			mustBeSound(t, e)
			if still := litLSPs(e); slices.ContainsFunc(lit, func(id model.LSPID) bool { return !slices.Contains(still, id) }) {
				t.Fatalf("%v had light, and only %v have", lit, still)
			}
			changes := e.State().TakeChanges()
			for _, event := range changes.Events {
				if event.Type == model.EventLSPMoved {
					moved++
				}
			}
			twin.Apply(changes)
			for arc := range model.Arc(e.State().Topology().Arcs()) {
				expect(t, "whether a replica has the same free slots", slices.Equal(twin.Spectrum().Free(arc), e.State().Spectrum().Free(arc)), true)
			}
			expect(t, "whether a replica drains the same links", slices.Equal(twin.Drained(), e.State().Drained()), true)
		}
	})
	if moved == 0 {
		t.Error("nothing was moved")
	}
}

func litLSPs(e *Engine) []model.LSPID {
	return slices.DeleteFunc(lspIDs(e), func(id model.LSPID) bool { return e.State().View(e.State().LSP(id)).Active() == "" })
}

// checkActiveWindows requires all traffic on a window's elements to be listed as stuck.
func checkActiveWindows(t *rapid.T, e *Engine) {
	topology := e.State().Topology()
	for _, w := range e.windows() {
		links := topology.LinksCut(w.Risks(topology))
		for c := range e.State().Lightpaths(0) {
			if w.State == model.WindowActive && c.Route(c.Active).Crosses(links) && (w.Drained || !listed(w.Stuck, c)) {
				t.Fatalf("%s is on the elements of %+v", c.ID, w)
			}
		}
	}
}
