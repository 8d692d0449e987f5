package api_test

import (
	"encoding/csv"
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"pce/internal/model"
	"pce/openapi"
)

const plans = core + "/plans"

func demandsPlan(demands ...object) object {
	return object{"kind": "demands", "time_limit_s": 20, "demands": demands}
}

// awaitPlan returns a plan that has been accepted once it has ended.
func (p *pce) awaitPlan(accepted answer) (plan openapi.Plan) {
	p.Helper()
	path := accepted.want(202).header.Get("Location")
	p.eventually("the plan's end", func() bool {
		plan = decode[openapi.Plan](p.get(path).want(200))
		return plan.State != openapi.PlanStateRunning
	})
	return plan
}

func (p *pce) plan(request object) openapi.Plan {
	p.Helper()
	plan := p.awaitPlan(p.post(plans, request))
	if plan.State != openapi.PlanStateDone {
		p.Fatalf("the plan is %s: %s", plan.State, *plan.Reason)
	}
	return plan
}

func (p *pce) apply(plan openapi.Plan, headers ...string) answer {
	return p.post(plans+"/"+plan.ID+"/apply", nil, headers...)
}

func (p *pce) planRows(plan openapi.Plan) [][]string {
	p.Helper()
	rows, err := csv.NewReader(strings.NewReader(string(p.get(plans + "/" + plan.ID + "/csv").want(200).body))).ReadAll()
	if err != nil {
		p.Fatal(err)
	}
	return rows
}

// slotUses spells every run of slots, without the names that only booking gives.
func (p *pce) slotUses(path string) (uses []string) {
	p.Helper()
	for _, link := range list[openapi.LinkOccupancy](p, path+"?limit=3") {
		for _, direction := range link.Directions {
			for _, run := range direction.Runs {
				uses = append(uses, fmt.Sprint(link.Link, direction.From, run.Slot, run.Slots, run.Use, run.InUse))
			}
		}
	}
	return uses
}

func TestPlanOfDemandsChangesNothingUntilApplied(t *testing.T) {
	p := start(t)
	p.sketch(8, square...)
	p.book(between("A", "B"))
	before, occupancy := p.everything(), p.get(core+"/occupancy").body
	plan := p.plan(demandsPlan(
		between("A", "C", "count", 3, "name", "=trunk"), between("A", "B", "count", 0),
		between("B", "D", "constraints", object{"max_km": 1}), between("B", "C", "protection", "dedicated", "bidirectional", false)))
	equal(p, "the network", p.everything(), before)
	equal(p, "served", each(plan.Demands, func(a openapi.DemandAnswer) int { return a.Served }), []int{3, 0, 0, 1})
	equal(p, "unserved", each(plan.Unserved, func(u openapi.UnservedDemand) string { return fmt.Sprint(u.Demand, u.Code) }), []string{"2constraint_unmet"})
	equal(p, "progress", plan.Progress, 1)
	equal(p, "the spectrum before", string(p.get(plans+"/"+plan.ID+"/occupancy/before").body), string(occupancy))
	equal(p, "names and outcomes", each(p.planRows(plan), func(row []string) string { return row[1] + " " + row[4] }),
		[]string{"name outcome", "'=trunk-1 served", "'=trunk-2 served", "'=trunk-3 served", " constraint_unmet", " served"})

	equal(p, "the LSPs in pages", list[openapi.PlannedLSP](p, plans+"/"+plan.ID+"/lsps?limit=3"), plan.LSPs)
	brief := plan
	brief.LSPs = []openapi.PlannedLSP{}
	equal(p, "the plan without LSPs", decode[openapi.Plan](p.get(plans+"/"+plan.ID+"?lsps=false").want(200)), brief)
	const oneLink = "?link=A-B&runs=false"
	equal(p, "one link before", string(p.get(plans+"/"+plan.ID+"/occupancy/before"+oneLink).want(200).body), string(p.get(core+"/occupancy"+oneLink).body))

	applied := decode[openapi.AppliedPlan](p.apply(plan).want(200))
	equal(p, "LSPs booked", len(applied.LSPs), 4)
	highest := 0
	for i, id := range applied.LSPs {
		booked, planned := p.lsp(id), plan.LSPs[i]
		equal(p, "the routes of "+id, links(booked.Working)+"/"+links(booked.Backup), links(planned.Working)+"/"+links(planned.Backup))
		for _, route := range []*openapi.Route{booked.Working, booked.Backup} {
			if route != nil {
				highest = max(highest, route.Hops[0].Slot)
			}
		}
	}
	equal(p, "slots_used", *plan.SlotsUsed, highest+1)
	equal(p, "the spectrum after", p.slotUses(plans+"/"+plan.ID+"/occupancy/after"), p.slotUses(core+"/occupancy"))
	equal(p, "applied_at", list[openapi.PlanOutline](p, plans)[0].AppliedAt, &applied.AppliedAt)
}

func TestPlanIsCreatedAndAppliedOnceAcrossReplicas(t *testing.T) {
	p := start(t)
	p.sketch(8, square...)
	replicas := []*pce{p, p.replica()}
	created := together(6, func(i int) answer {
		return replicas[i%2].post(plans, demandsPlan(between("A", "C", "count", 2)), "Idempotency-Key", "create")
	})
	for _, a := range created {
		equal(p, "a retry's answer", string(a.want(202).body), string(created[0].body))
	}
	plan := replicas[1].awaitPlan(created[0])
	equal(p, "plans", len(list[openapi.PlanOutline](p, plans)), 1)

	applied := together(6, func(i int) answer { return replicas[i%2].apply(plan, "Idempotency-Key", fmt.Sprint(i)) })
	winner := slices.IndexFunc(applied, func(a answer) bool { return a.status == 200 })
	for i, a := range applied {
		if i != winner {
			a.wantProblem(409, "plan_applied", plan.ID)
		}
	}
	for _, lsp := range list[openapi.LSP](p, core+"/lsps") {
		p.delete(core + "/lsps/" + lsp.ID).want(204)
	}
	p.apply(plan).wantProblem(409, "plan_applied")

	p.delete(plans + "/" + plan.ID).want(204)
	p.get(plans+"/"+plan.ID).wantProblem(404, "not_found")
	equal(p, "a late retry", string(p.apply(plan, "Idempotency-Key", fmt.Sprint(winner)).want(200).body), string(applied[winner].body))
	equal(p, "LSPs", len(list[openapi.LSP](p, core+"/lsps")), 0)
}

func TestApplyIsRefusedOnlyForChangesThatMatter(t *testing.T) {
	p := start(t)
	p.sketch(2, "A-B 10", "B-C 10", "C-D 10")
	plan := p.plan(demandsPlan(between("A", "B"), between("B", "C", "count", 2)))
	p.book(between("C", "D"))
	rival := p.book(between("B", "C"))
	before := p.everything()
	problem := p.apply(plan).wantProblem(409, "plan_conflict")
	equal(p, "the conflicts", [][]string{problem.Links, problem.LSPs}, [][]string{{"B-C"}, {rival.ID}})
	equal(p, "the network", p.everything(), before)

	p.delete(core + "/lsps/" + rival.ID).want(204)
	equal(p, "LSPs booked", len(decode[openapi.AppliedPlan](p.apply(plan).want(200)).LSPs), 3)
}

func TestFaultyPlansAreRefused(t *testing.T) {
	p := start(t)
	p.sketch(4, square...)
	for mention, request := range map[string]object{
		"kind is required":      {},
		`"tidy"`:                {"kind": "tidy"},
		"no LSP":                {"kind": "demands"},
		"max_moves does not":    {"kind": "demands", "max_moves": 3},
		"demands does not":      {"kind": "failures", "demands": []object{}},
		"objective does not":    {"kind": "defragment", "objective": "most_served"},
		"each does not":         {"kind": "evacuate", "links": []string{"A-B"}, "each": []string{"link"}},
		"at least one element":  {"kind": "evacuate"},
		`no link "A-Z"`:         {"kind": "failures", "links": []string{"A-Z"}},
		"time_limit_s":          {"kind": "defragment", "time_limit_s": 0},
		"max_moves is 0":        {"kind": "defragment", "max_moves": 0},
		"demands[1]":            demandsPlan(between("A", "B"), between("A", "Z")),
		"count is -1":           demandsPlan(between("A", "B", "count", -1)),
		"one slot for each LSP": demandsPlan(between("A", "B", "slots", []int{0, 1})),
	} {
		p.post(plans, request).wantProblem(422, "invalid_value", mention)
	}
	p.post(plans, demandsPlan(between("A", "B", "colour", 1))).wantProblem(422, "unknown_field", "colour")
	p.post(plans, demandsPlan(between("A", "B", "count", model.MaxPlannedLSPs), between("A", "C"))).wantProblem(413, "too_large")
	p.post(plans+"/import", "source,destination\nA,B\nA,Z\n").wantProblem(422, "invalid_value", "line 3", `"Z"`)
	p.post(plans+"/import?time_limit_s=NaN", "source,destination\nA,B\n").wantProblem(422, "invalid_value", "time_limit_s")
	equal(p, "plans", len(list[openapi.PlanOutline](p, plans)), 0)

	forecast := p.plan(object{"kind": "failures"})
	p.apply(forecast).wantProblem(409, "nothing_to_apply")
	p.post(plans+"/"+forecast.ID+"/apply", object{"force": true}).wantProblem(422, "unknown_field", "force")
	equal(p, "a late cancellation", decode[openapi.PlanOutline](p.post(plans+"/"+forecast.ID+"/cancel", nil).want(200)).State, "done")
	p.post("/api/v1/networks/other/import", "a,z\nA,B\n").want(201)
	p.get("/api/v1/networks/other/plans/"+forecast.ID).wantProblem(404, "not_found")
}

func TestCarriersWithSlotsOfTheirOwnStayOneDemand(t *testing.T) {
	p := start(t)
	p.sketch(8, square...)
	plan := p.plan(demandsPlan(
		between("A", "C", "count", 2, "slots", []int{5, 2}, "groups", []string{"pair"}),
		between("A", "C", "count", 2, "groups", []string{"pair"})))
	routes, slots := map[int]string{}, []int(nil)
	for _, lsp := range plan.LSPs {
		if routes[lsp.Demand] += links(lsp.Working) + " "; lsp.Demand == 0 {
			slots = append(slots, lsp.Working.Hops[0].Slot)
		}
	}
	equal(p, "the fixed slots", slices.Sorted(slices.Values(slots)), []int{2, 5})
	equal(p, "the routes", slices.Sorted(slices.Values([]string{routes[0], routes[1]})), []string{"A-B B-C A-B B-C ", "A-D D-C A-D D-C "})
}

func TestMovesAreMadeAsPlanned(t *testing.T) {
	p := start(t)
	p.sketch(8, square...)
	stray := p.book(between("A", "C", "algorithm", "shortest"))
	pinned := p.book(between("A", "B", "constraints", object{"max_hops": 1}))
	plan := p.plan(object{"kind": "evacuate", "links": []string{"A-B"}})
	equal(p, "moved and stuck", [][]string{plan.Moves[0].LSPs, plan.Stuck[0].LSPs}, [][]string{{stray.ID}, {pinned.ID}})
	equal(p, "outcomes", each(p.planRows(plan), func(row []string) string { return row[3] }), []string{"outcome", "moved", "stuck"})
	equal(p, "moves made", decode[openapi.AppliedPlan](p.apply(plan).want(200)).MoveCount, 1)
	equal(p, "the new route", links(p.lsp(stray.ID).Working), "A-D D-C")
	equal(p, "the spectrum after", p.slotUses(plans+"/"+plan.ID+"/occupancy/after"), p.slotUses(core+"/occupancy"))

	var gaps []openapi.LSP
	for range 4 {
		gaps = append(gaps, p.book(between("B", "C", "algorithm", "shortest")))
	}
	for _, lsp := range gaps[:3] {
		p.delete(core + "/lsps/" + lsp.ID).want(204)
	}
	plan = p.plan(object{"kind": "defragment", "max_moves": 1})
	if len(plan.Moves) != 1 || plan.Gain.After.FreeBlocks >= plan.Gain.Before.FreeBlocks {
		t.Fatalf("the plan has the moves %+v and the gain %+v", plan.Moves, plan.Gain)
	}
	p.apply(plan).want(200)
	equal(p, "the spectrum after", p.slotUses(plans+"/"+plan.ID+"/occupancy/after"), p.slotUses(core+"/occupancy"))
}

func TestMaintenanceWindowMovesTrafficAndPutsItBack(t *testing.T) {
	const windows = core + "/maintenance"
	p := start(t)
	p.sketch(4, square...)
	lsp, other := p.book(between("A", "C")), p.replica()
	later := object{"id": "night/1", "nodes": []string{"D"}, "starts_at": time.Now().Add(2 * time.Hour), "ends_at": time.Now().Add(3 * time.Hour)}
	equal(p, "a later window", decode[openapi.MaintenanceWindow](other.get(p.post(windows, later).want(201).header.Get("Location")).want(200)).State, "scheduled")
	p.post(windows, later).wantProblem(409, "name_taken")
	p.post(windows, object{"links": []string{"A-B"}, "ends_at": "tomorrow"}).wantProblem(422, "invalid_value", "ends_at", "2030-")

	now := decode[openapi.MaintenanceWindow](p.post(windows, object{"links": []string{"A-B"}, "ends_at": time.Now().Add(time.Hour)}).want(201))
	equal(p, "the way round", links(other.lsp(lsp.ID).Working), "A-D D-C")
	equal(p, "windows", each(list[openapi.MaintenanceWindow](other, windows+"?limit=1"), func(w openapi.MaintenanceWindow) string { return w.ID }),
		[]string{now.ID, "night/1"})
	other.post(windows+"/"+now.ID+"/cancel", nil).want(200)
	equal(p, "the way back", links(p.lsp(lsp.ID).Working), "A-B B-C")
	equal(p, "moves", len(list[openapi.QueuedMove](p, core+"/moves")), 0)
	p.get(windows+"/absent").wantProblem(404, "not_found")
}
