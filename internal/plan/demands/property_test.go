package demands

import (
	"context"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"pce/internal/engine"
	"pce/internal/model"
	"pce/internal/nettest"
)

// drawNetwork draws a network with some traffic, in which a link may since have failed.
func drawNetwork(t *rapid.T, doc model.Document) (e *engine.Engine, lsps []model.LSPID) {
	e = newEngine(t, doc)
	for range nettest.Pick(t, "booked", 0, 0, 1, 2, 4) {
		request := nettest.MixedRequest(t, e.State().Topology(), lsps)
		request.Preemption = model.PreemptNever
		if view, err := e.Book(request, model.Origin{}); err == nil {
			lsps = append(lsps, view.ID)
		}
	}
	if nettest.Chance(t, 5, "cut") {
		link := nettest.Pick(t, "link", e.State().Topology().Links...).ID
		must(t, e.SetState(model.ElementLink, link, model.StatusDown, model.Origin{}))
	}
	return e, lsps
}

func TestEveryKindOfPlanCanBeApplied(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		doc := nettest.Document(t)
		*doc.Grid.Slots *= nettest.Pick(t, "roominess", 1, 2, 4)
		if nettest.Chance(t, 5, "agents") {
			doc.Signalling = model.SignallingAgents
		}
		e, lsps := drawNetwork(t, doc)
		var request Request
		request.Objective = nettest.Pick(t, "objective", model.FewestSlots, model.MostServed)
		for range nettest.Pick(t, "demands", 2, 4, 8) {
			d := Demand{Request: nettest.MixedRequest(t, e.State().Topology(), lsps), Count: new(nettest.Pick(t, "count", 1, 1, 2, 4))}
			if d.Groups = nettest.Pick(t, "groups", nil, nil, nil, []string{"g"}, []string{"h"}, []string{"g", "h"}); !nettest.Chance(t, 4, "algorithm") {
				d.Algorithm = ""
			}
			request.Demands = append(request.Demands, d)
		}
		if nettest.Chance(t, 2, "one priority") {
			for i := range request.Demands {
				request.Demands[i].SetupPriority = nil
			}
		}
		solveWith(context.Background(), t, e, request, Options{Patience: 5, Workers: nettest.Pick(t, "workers", 1, 1, 2)})
	})
}

// TestNoLSPIsLeftOutForWeakerOnes books what a plan serves at a demand's priority or above, and
// then asks the engine for an LSP that the plan left out.
func TestNoLSPIsLeftOutForWeakerOnes(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		e, _ := drawNetwork(t, nettest.Document(t))
		var request Request
		for range 6 {
			d := Demand{Request: nettest.Request(t, e.State().Topology(), nil), Count: new(nettest.Pick(t, "count", 1, 2, 4))}
			d.SetupPriority, d.Preemption, d.Algorithm = new(nettest.Pick(t, "priority", 7, 4, 1)), model.PreemptNever, ""
			request.Demands = append(request.Demands, d)
		}
		result := solveWith(context.Background(), t, e, request, Options{Patience: 5})
		for _, left := range result.Unserved {
			d, after := request.Demands[left.Demand], newEngineOn(e)
			strong := slices.DeleteFunc(slices.Clone(result.LSPs), func(lsp LSP) bool { return *lsp.SetupPriority > *d.SetupPriority })
			_, err := Apply(after, &Result{LSPs: strong}, model.Origin{})
			must(t, err)
			if _, err := after.Book(d.Request, model.Origin{}); err == nil {
				t.Fatalf("demand %d has room but for weaker LSPs", left.Demand)
			}
		}
	})
}

// TestBoundsHoldForBookingsOneByOne checks the bounds where brute force cannot: with packets,
// and with more LSPs. Whatever the engine books is a plan too.
func TestBoundsHoldForBookingsOneByOne(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		e, lsps := drawNetwork(t, nettest.Document(t))
		var request Request
		for range nettest.Pick(t, "demands", 1, 3, 6) {
			d := Demand{Request: nettest.MixedRequest(t, e.State().Topology(), lsps), Count: new(nettest.Pick(t, "count", 1, 2, 5))}
			d.Preemption = model.PreemptNever
			request.Demands = append(request.Demands, d)
		}
		result := solveWith(context.Background(), t, e, request, Options{Patience: 5})
		lastLit, served, top := e.State().Counters().Lightpath, 0, 0
		for _, d := range request.Demands {
			for range d.LSPs() {
				if _, err := e.Book(d.Request, model.Origin{}); err == nil {
					served++
				}
			}
		}
		for c := range e.State().Lightpaths(lastLit) {
			top = max(top, topOf(c.Lightpath))
		}
		if served > result.ServedBound || (served >= result.Served && top < result.LowerBound) {
			t.Fatalf("the engine serves %d in %d slots; the bounds are %d served, and %d slots for %d", served, top, result.ServedBound, result.LowerBound, result.Served)
		}
	})
}

func TestTheOptimumLiesBetweenBoundAndPlan(t *testing.T) {
	solved, optimal := 0, 0
	rapid.Check(t, func(t *rapid.T) {
		e, _ := drawNetwork(t, nettest.Document(t))
		var request Request
		search := bruteForce{oracle: nettest.Oracle{Topology: e.State().Topology()}, steps: 4000}
		for c := range e.State().Lightpaths(0) {
			search.oracle.Lightpaths = append(search.oracle.Lightpaths, c.Lightpath)
		}
		for range nettest.Pick(t, "demands", 1, 2, 3) {
			d := Demand{Request: nettest.Request(t, e.State().Topology(), nil), Count: new(nettest.Pick(t, "count", 1, 1, 2))}
			d.Algorithm = ""
			if spec, err := d.Resolve(e.State().Topology()); err == nil {
				search.specs = append(search.specs, slices.Repeat([]model.Spec{spec}, d.LSPs())...)
			}
			request.Demands = append(request.Demands, d)
		}
		search.fewest = []int{0}
		if search.place(0, 0, 0); search.steps <= 0 {
			return
		}
		result, most := solveWith(context.Background(), t, e, request, Options{Patience: 30}), len(search.fewest)-1
		if result.Served > most || most > result.ServedBound {
			t.Fatalf("%d can be served; the plan serves %d of at most %d", most, result.Served, result.ServedBound)
		}
		fewest := search.fewest[result.Served]
		if result.LowerBound > fewest || fewest > result.SlotsUsed {
			t.Fatalf("%d LSPs need %d slots; the plan has %d of at least %d", result.Served, fewest, result.SlotsUsed, result.LowerBound)
		}
		if solved++; result.Served == most && result.SlotsUsed == fewest {
			optimal++
		}
	})
	if t.Logf("%d of %d plans are optimal", optimal, solved); 100*optimal < 98*solved {
		t.Error("that is too few")
	}
}

// bruteForce tries every route and slot for every LSP, and leaving it out.
type bruteForce struct {
	oracle nettest.Oracle
	specs  []model.Spec
	fewest []int // slots, by the number of LSPs served
	steps  int
}

func (b *bruteForce) place(next, served, top int) {
	if served == len(b.fewest) {
		b.fewest = append(b.fewest, top)
	}
	b.fewest[served] = min(b.fewest[served], top)
	if most := served + len(b.specs) - next; next == len(b.specs) || b.steps <= 0 ||
		(most < len(b.fewest) && slices.Max(b.fewest[served:most+1]) <= top) {
		return
	}
	spec, before := b.specs[next], b.oracle.Lightpaths
	o := nettest.Oracle{Topology: b.oracle.Topology, Lightpaths: before, Spec: spec}
	b.steps -= 20
	for _, path := range o.Workings() {
		backups := []*model.Route{nil}
		if spec.Protection.HasBackup() {
			backups = nil
			for _, other := range o.Backups(path) {
				backups = append(backups, assignments(o, other, path)...)
			}
		}
		for _, working := range assignments(o, path, nil) {
			for _, backup := range backups {
				if b.steps--; b.steps <= 0 {
					return
				}
				l := &model.Lightpath{
					Protection: spec.Protection, Disjoint: spec.Disjoint, Bidirectional: spec.Bidirectional,
					Working: working, Backup: backup, Active: model.RoleWorking,
				}
				b.oracle.Lightpaths = append(slices.Clip(before), l)
				b.place(next+1, served+1, max(top, topOf(l)))
			}
		}
	}
	b.oracle.Lightpaths = before
	b.place(next+1, served, top)
}

// assignments lists the ways to give a path its slots.
func assignments(o nettest.Oracle, path, working []model.Arc) []*model.Route {
	mode, _ := o.Mode(path)
	routes := []*model.Route{{Width: mode.Width}}
	for _, stretch := range nettest.Stretches(o.Topology, path) {
		var longer []*model.Route
		for slot := 0; slot+mode.Width <= o.Topology.Grid.Slots; slot++ {
			c := o.Spec.Constraints
			if _, fits := o.NewHopsAt(stretch, slot, mode.Width, working); !fits || (c != nil && c.Slot != nil && *c.Slot != slot) {
				continue
			}
			for _, route := range routes {
				hops := slices.Clone(route.Hops)
				for _, arc := range stretch {
					hops = append(hops, model.Hop{Arc: arc, Slot: int32(slot)})
				}
				longer = append(longer, &model.Route{Width: mode.Width, Hops: hops})
			}
		}
		routes = longer
	}
	return routes
}

func topOf(l *model.Lightpath) (top int) {
	for _, route := range l.Routes() {
		for _, hop := range route.Hops {
			top = max(top, int(hop.Slot)+route.Width)
		}
	}
	return top
}
