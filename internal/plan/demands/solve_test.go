package demands

import (
	"context"
	"fmt"
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"

	"pce/internal/model"
	"pce/internal/nettest"
)

func ring(slots int) model.Document { return nettest.Sketch(slots, "A-B", "B-C", "C-D", "D-A") }

func with(d Demand, change func(*Demand)) Demand {
	change(&d)
	return d
}

func packets(source, destination string, count int, gbps float64) Demand {
	return with(between(source, destination, count), func(d *Demand) { d.Layer, d.BandwidthGbps = model.LayerPacket, &gbps })
}

func grouped(d Demand, groups ...string) Demand {
	d.Groups = groups
	return d
}

func protected(d Demand, protection model.Protection) Demand {
	d.Protection = protection
	return d
}

func TestSmallPlansMeetTheirBounds(t *testing.T) {
	flex := ring(40)
	flex.Grid.Type = model.GridFlex
	blocked := ring(8)
	blocked.Links[0].BlockedSlots, blocked.Links[3].BlockedSlots = []int{0, 1}, []int{0, 1, 2}
	star := nettest.Sketch(8, "A-X", "B-X", "C-X")
	star.Nodes[1].Converts = true
	triangle := []Demand{between("A", "B", 1), between("B", "C", 1), between("C", "A", 1)}
	for name, c := range map[string]struct {
		doc           model.Document
		demands       []Demand
		served, slots int
	}{
		"both ways round":  {ring(8), []Demand{between("A", "B", 5)}, 5, 3},
		"parallel links":   {nettest.Sketch(8, "A-B", "A-B", "A-B"), []Demand{between("A", "B", 6)}, 6, 2},
		"whole widths":     {flex, []Demand{between("A", "B", 5)}, 5, 12},
		"blocked slots":    {blocked, []Demand{between("A", "B", 3)}, 3, 4},
		"conversion":       {star, triangle, 3, 2},
		"dedicated":        {ring(8), []Demand{protected(between("A", "B", 1), model.ProtectDedicated), protected(between("C", "D", 1), model.ProtectDedicated)}, 2, 2},
		"shared":           {nettest.Sketch(8, "A-B", "A-B", "A-B"), []Demand{protected(between("A", "B", 4), model.ProtectShared)}, 4, 2},
		"groomed en route": {nettest.Sketch(8, "A-B", "B-C"), []Demand{packets("A", "B", 1, 60), packets("B", "C", 1, 60), packets("A", "C", 1, 40)}, 3, 1},
		"too few slots":    {nettest.Sketch(1, "A-B", "B-C"), []Demand{between("A", "C", 1), between("A", "B", 1), between("B", "C", 1)}, 2, 1},
	} {
		t.Run(name, func(t *testing.T) {
			result := solve(t, newEngine(t, c.doc), Request{Demands: c.demands})
			expect(t, "served", result.Served, c.served)
			expect(t, "slots_used", result.SlotsUsed, c.slots)
			expect(t, "optimal", result.Optimal, true)
		})
	}
}

func TestAGapToTheBoundIsNotCalledOptimal(t *testing.T) {
	triangle := []Demand{between("A", "B", 1), between("B", "C", 1), between("C", "A", 1)}
	result := solve(t, newEngine(t, nettest.Sketch(8, "A-X", "B-X", "C-X")), Request{Demands: triangle})
	expect(t, "slots_used", result.SlotsUsed, 3)
	expect(t, "lower_bound", result.LowerBound, 2)
	expect(t, "optimal", result.Optimal, false)
}

func TestImpossibleDemandsAreListedWithTheirReasons(t *testing.T) {
	doc := nettest.Sketch(2, "A-B", "B-C", "C-A", "C-D", "X-Y")
	e := newEngine(t, doc)
	_, err := e.Book(model.Request{Name: "taken-2", Source: "X", Destination: "Y"}, model.Origin{})
	must(t, err)
	result := solve(t, e, Request{Demands: []Demand{
		between("A", "X", 2),
		protected(between("A", "D", 1), model.ProtectDedicated),
		with(between("A", "D", 1), func(d *Demand) { d.Constraints = &model.Constraints{MaxHops: new(1)} }),
		between("A", "nowhere", 1),
		with(between("A", "B", 2), func(d *Demand) { d.Name = "taken" }),
		between("X", "Y", 3),
		with(between("A", "B", 2), func(d *Demand) { d.Name = "fine" }),
	}})
	var codes []string
	for _, unserved := range result.Unserved {
		codes = append(codes, unserved.Code)
	}
	expect(t, "the codes", strings.Join(codes, " "), "no_route no_disjoint_route constraint_unmet invalid_value name_taken no_spectrum")
	expect(t, "the full link", strings.Join(result.Unserved[5].Links, " "), "X-Y")
	expect(t, "served", result.Served, 3)
	expect(t, "the last name", result.LSPs[2].Name, "fine-2")
	expect(t, "optimal", result.Optimal, true)
}

func TestPacketsRideWhatIsLit(t *testing.T) {
	e := newEngine(t, ring(4))
	view, err := e.Book(packets("A", "C", 1, 30).Request, model.Origin{})
	must(t, err)
	result := solve(t, e, Request{Demands: []Demand{packets("C", "A", 2, 35)}})
	expect(t, "slots_used", result.SlotsUsed, 0)
	expect(t, "the lightpath", result.LSPs[1].Working.Hops[0].Lightpath, view.Lightpaths[0].ID.String())
}

func TestGroupsHoldAfterRestoration(t *testing.T) {
	e := newEngine(t, nettest.Sketch(4, "A-B 1", "A-C 2", "C-B 2", "A-D 9", "D-B 9"))
	restorable := grouped(protected(between("A", "B", 1), model.ProtectRestorable), "g")
	result := solve(t, e, Request{Demands: []Demand{restorable, restorable}})
	expect(t, "the routes", strings.Join(slices.Sorted(slices.Values([]string{nodesOf(result.LSPs[0].Working), nodesOf(result.LSPs[1].Working)})), " "), "AB ACB")
	ids, err := Apply(e, result, model.Origin{})
	must(t, err)
	for i, id := range ids {
		after := newEngineOn(e)
		must(t, after.SetState(model.ElementLink, result.LSPs[i].Working.Hops[0].Link, model.StatusDown, model.Origin{}))
		detour := after.State().View(after.State().LSP(id)).Route(model.RoleDetour)
		expect(t, "the length of the detour", detour[0].Km(after.State().Topology()), 18)
	}
}

func TestAGroupThatCannotBeMetLosesOneDemand(t *testing.T) {
	one := grouped(between("A", "C", 1), "g")
	result := solve(t, newEngine(t, ring(4)), Request{Demands: []Demand{between("A", "B", 0), one, one, one, between("A", "B", 2)}})
	expect(t, "served", result.Served, 4)
	left := result.Unserved[0]
	expect(t, "the code", left.Code, string(model.CodeNoDisjointRoute))
	for position := range 4 {
		expect(t, fmt.Sprint("blaming demand ", position), strings.Contains(left.Reason, fmt.Sprintf("[%d]", position)), position > 0 && position != left.Demand)
	}
}

func TestStrongDemandsHaveRoomBeforeWeakOnes(t *testing.T) {
	strong := with(between("A", "C", 1), func(d *Demand) { d.SetupPriority = new(2) })
	result := solve(t, newEngine(t, nettest.Sketch(2, "A-B", "B-C")), Request{Demands: []Demand{between("A", "B", 2), between("B", "C", 2), strong}})
	var served []int
	for _, lsp := range result.LSPs {
		served = append(served, lsp.Demand)
	}
	expect(t, "the demands served", fmt.Sprint(served), "[2 0 1]")
}

func TestADemandThatWouldPreemptIsToldThatPlansDoNot(t *testing.T) {
	e := newEngine(t, nettest.Sketch(1, "A-B"))
	_, err := e.Book(between("A", "B", 1).Request, model.Origin{})
	must(t, err)
	strong := with(between("A", "B", 1), func(d *Demand) { d.SetupPriority = new(0) })
	meek := with(strong, func(d *Demand) { d.Preemption = model.PreemptNever })
	result := solve(t, e, Request{Demands: []Demand{strong, meek}})
	expect(t, "served", result.Served, 0)
	for _, left := range result.Unserved {
		expect(t, left.Reason, strings.Contains(left.Reason, "a plan evicts nothing"), left.Demand == 0)
	}
}

func TestADemandThatNamesAnAlgorithmIsRoutedByIt(t *testing.T) {
	shortest := with(between("A", "B", 4), func(d *Demand) { d.Algorithm = model.AlgorithmShortest })
	oneRoute := with(between("C", "D", 5), func(d *Demand) { d.Algorithm, d.KSP = model.AlgorithmKSPFF, &model.KSP{Routes: new(1)} })
	for _, d := range []Demand{shortest, oneRoute} {
		result := solve(t, newEngine(t, ring(4)), Request{Demands: []Demand{d}})
		expect(t, "served", result.Served, 4)
		for _, lsp := range result.LSPs {
			expect(t, "the route", nodesOf(lsp.Working), d.Source+d.Destination)
		}
	}
}

func TestPlansKeepOffLinksInMaintenance(t *testing.T) {
	e, now := newEngine(t, ring(4)), model.Origin{At: time.Unix(1000, 0)}
	before := solve(t, e, Request{Demands: []Demand{between("A", "B", 1)}})
	_, err := e.ScheduleWindow(model.WindowRequest{Elements: model.Elements{Links: []string{"A-B"}}, EndsAt: new(now.At.Add(time.Hour))}, now)
	must(t, err)
	e.Tick(now)
	result := solve(t, e, Request{Demands: []Demand{between("A", "B", 2)}})
	expect(t, "lower_bound", result.LowerBound, 2)
	expect(t, "the route", nodesOf(result.LSPs[0].Working), "ADCB")
	_, err = Apply(e, before, now)
	expect(t, "the code", model.CodeOf(err), model.CodeMoveConflict)
}

func TestEveryKindBeatsBookingInTurn(t *testing.T) {
	for _, s := range scenarios {
		t.Run(s.name, func(t *testing.T) {
			if !strings.HasPrefix(s.name, "overloaded") {
				s.demands /= 4
			} else if testing.Short() {
				t.Skip("slow")
			}
			e, request := s.build(t)
			served, slots := oneByOne(e, request)
			ctx, cancel := context.WithCancel(t.Context())
			defer cancel()
			beats := func(p Figures) bool { return p.Served > served || (p.Served == served && p.SlotsUsed < slots) }
			result := solveWith(ctx, t, e, request, Options{Patience: 20, Progress: func(p Figures) {
				if beats(p) {
					cancel()
				}
			}})
			if !beats(result.Figures) {
				t.Errorf("the plan serves %d in %d slots, and booking in turn %d in %d", result.Served, result.SlotsUsed, served, slots)
			}
		})
	}
}

func TestOneWorkerRepeatsItself(t *testing.T) {
	e, request := readInstance(t, "EON", 64)
	request.Seed = new(7)
	if !reflect.DeepEqual(solveWith(t.Context(), t, e, request, Options{}), solveWith(t.Context(), t, e, request, Options{})) {
		t.Error("two runs from one seed differ")
	}
}

func TestWithoutTimeEveryDemandIsStillAnswered(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	result := solveWith(ctx, t, newEngine(t, ring(4)), Request{Demands: []Demand{between("A", "B", 2), packets("A", "C", 2, 10)}}, Options{})
	expect(t, "served_bound", result.ServedBound, 4)
	for _, unserved := range result.Unserved {
		expect(t, "the code", unserved.Code, string(model.CodeSearchLimit))
	}
}

// BenchmarkTimeLimit reports the time that plans far too large for their limit take, as a share of it.
func BenchmarkTimeLimit(b *testing.B) {
	const limit = 5 * time.Second
	for _, topology := range []string{nettest.CONUS, nettest.World} {
		for _, s := range scenarios {
			if s.demands = model.MaxPlannedLSPs; !slices.Contains([]string{"converters", "flex", "shared", "packets"}, s.name) {
				continue
			}
			b.Run(topology[strings.LastIndex(topology, "/")+1:]+"/"+s.name, func(b *testing.B) {
				e, request := s.buildOn(b, topology)
				b.ReportMetric(float64(measure(b, e, request, limit).Served), "served")
				b.ReportMetric(float64(b.Elapsed())/float64(b.N)/float64(limit), "of-limit")
			})
		}
	}
}
