package api

import (
	"math"
	"slices"

	"pce/internal/inventory"
	"pce/internal/model"
	"pce/internal/service"
)

// pageHoldings ends a page of full links early, which bounds the memory of one answer.
const pageHoldings = 50_000

// @ID listOccupancy
// @Summary List the slots of each link and direction, by link id
// @Description Unless links are named, a page of full links may end before the limit.
// @Tags spectrum
// @Security bearer
// @Param link query []string false "Only the links with these ids, of which there may be 1000. An id that no link has is passed over" collectionFormat(multi)
// @Param runs query bool false "With false, only the counts. Default: true"
// @Success 200 {object} Page[LinkOccupancy]
// @Router /api/v1/networks/{net}/occupancy [get]
func (s *server) listOccupancy(c *call) error {
	p, wanted, withRuns := c.query.pager("occupancy"), c.query.list("link"), c.query.flag("runs", true)
	// The page's ids are sorted between two reads, so that nobody waits for the sort.
	t, _, err := s.topology(c)
	if err != nil {
		return err
	}
	candidates := linkIDs(t, wanted)
	linkID := func(i int) string { return candidates[i] }
	indexes, next := sortedIndexes(p, len(candidates), linkID)
	ids := convert(indexes, linkID)
	var held []linkHoldings
	budget := pageHoldings
	if wanted != nil {
		budget = math.MaxInt
	}
	err = s.read(c, func(snapshot *service.Snapshot) error {
		t = snapshot.Engine.State().Topology()
		held, p.limit = collectHoldings(snapshot.Engine.State(), ids, budget)
		return nil
	})
	if err != nil {
		return err
	}
	if p.full(len(ids)) { // the budget has lowered the limit
		_, next = cut(p, ids, func(id string) string { return id })
	}
	f := newFibre(t)
	items := convert(held, func(h linkHoldings) LinkOccupancy {
		arc := model.ArcOf(h.link)
		return LinkOccupancy{
			Link: t.Links[h.link].ID, Usable: t.Usable(h.link), Slots: t.Grid.Slots,
			Directions: []DirectionOccupancy{
				f.describe(arc, h.forward, h.teardowns, withRuns), f.describe(arc.Reverse(), h.backward, h.teardowns, withRuns),
			},
		}
	})
	return c.ok(Page[LinkOccupancy]{Items: items, Next: next})
}

// linkIDs returns each wanted link that exists, once; or every link, if wanted is nil.
func linkIDs(t *model.Topology, wanted []string) []string {
	if wanted == nil {
		return convert(t.Links, func(link model.Link) string { return link.ID })
	}
	return slices.DeleteFunc(slices.Compact(slices.Sorted(slices.Values(wanted))), func(id string) bool {
		_, known := t.LinkIndex(id)
		return !known
	})
}

type linkHoldings struct {
	link              int
	forward, backward []holding
	teardowns         []*model.Teardown // those that leave either end
}

// collectHoldings skips the links that no longer exist. It stops once it has more holdings than
// the budget, and says how many of the links it has been through.
func collectHoldings(state *inventory.State, links []string, budget int) (held []linkHoldings, visited int) {
	var scratch []inventory.Holding
	riders := map[*inventory.Carrier][]model.LSPID{}
	onArc := func(arc model.Arc) []holding {
		scratch = state.AppendHoldings(scratch[:0], arc)
		budget -= len(scratch)
		return convert(scratch, func(h inventory.Holding) holding {
			if riders[h.Carrier] == nil {
				riders[h.Carrier] = riderIDs(h.Carrier)
			}
			return holding{lightpath: h.Carrier.Lightpath, riders: riders[h.Carrier], role: h.Role, slot: h.Slot, width: h.Width}
		})
	}
	for ; visited < len(links) && budget >= 0; visited++ {
		if link, known := state.Topology().LinkIndex(links[visited]); known {
			ends := state.Topology().Links[link]
			teardowns := slices.Concat(state.TeardownsAt(ends.A), state.TeardownsAt(ends.Z))
			held = append(held, linkHoldings{link, onArc(model.ArcOf(link)), onArc(model.ArcOf(link).Reverse()), teardowns})
		}
	}
	return held, visited
}
