package api_test

import (
	"fmt"
	"testing"

	"pce/openapi"
)

func (p *pce) occupancy(link string) []openapi.DirectionOccupancy {
	p.Helper()
	items := list[openapi.LinkOccupancy](p, core+"/occupancy?link="+link)
	if len(items) != 1 || items[0].Link != link {
		p.Fatalf("the occupancy of %s is %+v", link, items)
	}
	return items[0].Directions
}

func spellRuns(direction openapi.DirectionOccupancy) []string {
	return each(direction.Runs, func(run openapi.SlotRun) string {
		text := fmt.Sprintf("%d+%d %s %v %v", run.Slot, run.Slots, run.Use, run.Lightpaths, run.LSPs)
		if run.SharedBy != nil {
			text += fmt.Sprint(" shared by ", *run.SharedBy)
		}
		if run.InUse {
			text += " in use"
		}
		return text
	})
}

func TestOccupancyTellsEveryUseApart(t *testing.T) {
	p := start(t)
	link := func(id string, km int, blocked ...int) object {
		return object{"id": id, "a": "A", "z": "B", "length_km": km, "blocked_slots": blocked}
	}
	p.put(core, object{
		"grid": object{"type": "flex", "slots": 16}, "modes": []object{{"name": "m", "gbps": 100, "slots": 2}},
		"nodes": []object{{"id": "A"}, {"id": "B"}},
		"links": []object{link("one", 10), link("two", 10), link("spare", 500, 13, 14, 15)},
	}).want(201)
	book := func(protection string, slot int, bidirectional bool, excluded ...string) {
		p.book(between("A", "B", "protection", protection, "algorithm", "shortest", "bidirectional", bidirectional,
			"constraints", object{"slot": slot, "exclude_links": excluded}))
	}
	book("shared", 0, true, "two")
	book("shared", 1, true, "one") // half on the first backup
	book("dedicated", 4, true, "two")
	book("none", 6, false, "one", "two")
	book("restorable", 8, true, "two")

	spare := p.occupancy("spare")
	equal(p, "runs", spellRuns(spare[0]), []string{
		"0+1 shared_backup [lp-1] [lsp-1] shared by 1",
		"1+1 shared_backup [lp-1 lp-2] [lsp-1 lsp-2] shared by 2",
		"2+1 shared_backup [lp-2] [lsp-2] shared by 1",
		"4+2 dedicated_backup [lp-3] [lsp-3]",
		"6+2 working [lp-4] [lsp-4] in use",
		"13+3 blocked [] []",
	})
	equal(p, "frequencies", []float64{spare[0].Runs[3].CenterTHz, spare[0].Runs[3].WidthGHz}, []float64{191.3875, 25})
	equal(p, "ends", spare[0].From+spare[0].To+" "+spare[1].From+spare[1].To, "AB BA")
	equal(p, "counts", spare[0].Counts, openapi.SlotCounts{Free: 6, Working: 2, DedicatedBackup: 2, SharedBackup: 3, Blocked: 3})
	equal(p, "counts against the one-way LSP", spare[1].Counts, openapi.SlotCounts{Free: 8, DedicatedBackup: 2, SharedBackup: 3, Blocked: 3})

	p.setState("/links/one", "down")
	equal(p, "runs after a cut", spellRuns(p.occupancy("spare")[1]), []string{
		"0+1 shared_backup [lp-1] [lsp-1] shared by 1 in use",
		"1+1 shared_backup [lp-1 lp-2] [lsp-1 lsp-2] shared by 2 in use",
		"2+1 shared_backup [lp-2] [lsp-2] shared by 1",
		"4+2 dedicated_backup [lp-3] [lsp-3] in use",
		"8+2 detour [lp-5] [lsp-5] in use",
		"13+3 blocked [] []",
	})
	equal(p, "without runs", each(list[openapi.LinkOccupancy](p, core+"/occupancy?limit=2&runs=false"), func(o openapi.LinkOccupancy) string {
		return fmt.Sprint(o.Link, " ", o.Usable, o.Directions[0].Counts.Free, o.Directions[0].Runs == nil)
	}), []string{"one false 10 true", "spare true 4 true", "two true 14 true"})
}

func TestASlotThatADetourReusesCountsOnce(t *testing.T) {
	p := start(t)
	p.sketch(1, "A-B", "B-C", "B-D", "D-C")
	p.book(between("A", "C", "protection", "restorable"))
	p.setState("/links/B-C", "down")
	direction := p.occupancy("A-B")[0]
	equal(p, "runs", spellRuns(direction), []string{"0+1 detour [lp-1] [lsp-1] in use"})
	equal(p, "counts", direction.Counts, openapi.SlotCounts{Detour: 1})
}

func TestOccupancyOfSeveralLinks(t *testing.T) {
	p := start(t)
	p.sketch(4, square...)
	page := decode[openapi.LinkOccupancyPage](p.get(core + "/occupancy?link=D-C&link=gone&link=A-B&link=D-C").want(200))
	equal(p, "links", each(page.Items, func(o openapi.LinkOccupancy) string { return o.Link }), []string{"A-B", "D-C"})
}

func TestAPageOfFullLinksEndsEarly(t *testing.T) {
	p := start(t)
	const links, slots = 105, 250
	var chain []string
	for i := range links {
		chain = append(chain, fmt.Sprintf("n%d-n%d", i, i+1))
	}
	p.sketch(slots, chain...)
	together(slots, func(int) answer { return p.post(core+"/lsps", between("n0", fmt.Sprint("n", links))) })
	const target = core + "/occupancy?limit=1000&runs=false"
	equal(p, "links on the first page", len(decode[openapi.LinkOccupancyPage](p.get(target).want(200)).Items), 101)
	equal(p, "links on all pages", len(list[openapi.LinkOccupancy](p, target)), links)
}
