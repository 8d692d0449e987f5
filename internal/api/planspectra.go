package api

import (
	"slices"
	"strconv"

	"pce/internal/model"
	"pce/internal/plan"
)

// @ID listOccupancyBefore
// @Summary List the slots of each link as a plan found them
// @Description Unless links are named, a page of full links may end before the limit.
// @Tags plans
// @Security bearer
// @Param id path string true "The plan's id"
// @Param link query []string false "Only the links with these ids, of which there may be 1000. An id that no link has is passed over" collectionFormat(multi)
// @Param runs query bool false "With false, only the counts. Default: true"
// @Success 200 {object} Page[LinkOccupancy]
// @Failure 409 "The plan is not done, or is of failures"
// @Router /api/v1/networks/{net}/plans/{id}/occupancy/before [get]
func (s *server) listOccupancyBefore(c *call) error {
	return s.listPlanOccupancy(c, func(spectra *plan.Spectra) []plan.Light { return spectra.Before })
}

// @ID listOccupancyAfter
// @Summary List the slots of each link as a plan would leave them
// @Description The plan's own lightpaths are named new-1, new-2 and so on, and have no LSPs listed. Unless links are named, a page of full links may end before the limit.
// @Tags plans
// @Security bearer
// @Param id path string true "The plan's id"
// @Param link query []string false "Only the links with these ids, of which there may be 1000. An id that no link has is passed over" collectionFormat(multi)
// @Param runs query bool false "With false, only the counts. Default: true"
// @Success 200 {object} Page[LinkOccupancy]
// @Failure 409 "The plan is not done, or is of failures"
// @Router /api/v1/networks/{net}/plans/{id}/occupancy/after [get]
func (s *server) listOccupancyAfter(c *call) error {
	return s.listPlanOccupancy(c, (*plan.Spectra).After)
}

func (s *server) listPlanOccupancy(c *call, lightsOf func(*plan.Spectra) []plan.Light) error {
	p, wanted, withRuns := c.query.pager("occupancy"), c.query.list("link"), c.query.flag("runs", true)
	if c.query.err != nil {
		return c.query.err
	}
	found, err := s.Service.Plan(c.context(), c.network, c.id)
	if err != nil {
		return err
	}
	spectra, err := s.Service.PlanSpectra(c.context(), found)
	if err != nil {
		return err
	}
	t, err := spectra.Topology()
	if err != nil {
		return err
	}
	f, held := newFibre(t), holdingsByArc(t, lightsOf(spectra), spectra.Counters.LSP)
	ids := slices.DeleteFunc(linkIDs(t, wanted), func(id string) bool { return id <= p.after })
	slices.Sort(ids)
	if wanted == nil {
		p.limit = min(p.limit, linksThatFit(t, ids, held))
	}
	ids, next := cut(p, ids, func(id string) string { return id })
	direction := func(arc model.Arc) DirectionOccupancy {
		described := f.describe(arc, held[arc], spectra.Teardowns, withRuns)
		for _, run := range described.Runs {
			for i, name := range run.Lightpaths {
				if id, _ := model.ParseLightpathID(name); id > spectra.Counters.Lightpath {
					run.Lightpaths[i] = "new-" + strconv.Itoa(int(id-spectra.Counters.Lightpath))
				}
			}
		}
		return described
	}
	return c.ok(Page[LinkOccupancy]{Next: next, Items: convert(ids, func(id string) LinkOccupancy {
		link, _ := t.LinkIndex(id)
		return LinkOccupancy{
			Link: id, Usable: t.Usable(link), Slots: t.Grid.Slots,
			Directions: []DirectionOccupancy{direction(model.ArcOf(link)), direction(model.ArcOf(link).Reverse())},
		}
	})})
}

// linksThatFit counts the links up to the one that takes a page past its holdings.
func linksThatFit(t *model.Topology, ids []string, held [][]holding) (count int) {
	for budget := pageHoldings; count < len(ids) && budget >= 0; count++ {
		link, _ := t.LinkIndex(ids[count])
		budget -= len(held[model.ArcOf(link)]) + len(held[model.ArcOf(link).Reverse()])
	}
	return count
}

// holdingsByArc names no LSP above the last that is booked.
func holdingsByArc(t *model.Topology, lights []plan.Light, lastBooked model.LSPID) [][]holding {
	held := make([][]holding, t.Arcs())
	for _, light := range lights {
		riders := slices.DeleteFunc(light.Riders, func(id model.LSPID) bool { return id > lastBooked })
		for role, route := range light.Lightpath.Routes() {
			for _, hop := range route.Hops {
				h := holding{lightpath: light.Lightpath, riders: riders, role: role, slot: int(hop.Slot), width: route.Width}
				if held[hop.Arc] = append(held[hop.Arc], h); light.Lightpath.Bidirectional {
					held[hop.Arc.Reverse()] = append(held[hop.Arc.Reverse()], h)
				}
			}
		}
	}
	return held
}
