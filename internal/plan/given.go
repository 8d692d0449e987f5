package plan

import (
	"slices"

	"pce/internal/engine"
	"pce/internal/model"
	"pce/internal/plan/demands"
)

// maxKeptID bounds the ids that given LSPs keep, since the counter is stepped up to each.
const maxKeptID = 1 << 30

// GivenLSP is an LSP with its routes, as the API lists one or a plan holds one.
type GivenLSP struct {
	// Empty for an LSP of a plan.
	ID string `json:"id"`
	model.Request
	Working *demands.Route `json:"working"`
	Backup  *demands.Route `json:"backup"`
}

// Rebuild books LSPs where they are said to be, and under their own ids if those rise.
// It passes over the LSPs that hold no slots, and returns how many those are.
func Rebuild(e *engine.Engine, lsps []GivenLSP) (skipped int, err error) {
	state := e.State()
	booker, booked := demands.NewBooker(e, model.Origin{}), map[string]string{}
	for i, given := range lsps {
		if given.Working == nil || len(given.Working.Hops) == 0 {
			skipped++
			continue
		}
		for id, _ := model.ParseLSPID(given.ID); id > state.Counters().LSP+1 && id < maxKeptID; {
			state.NextLSPID()
		}
		request := withBookedLeaders(given.Request, booked)
		request.Customer = "" // customers are no part of a network's document
		id, err := booker.Book(request, given.Working, given.Backup)
		if err != nil {
			return 0, model.Errorf(model.CodeInvalid, "LSP %d of the list, from %.60q to %.60q: %v", i+1, given.Source, given.Destination, err)
		}
		booked[given.ID] = id.String()
	}
	state.DiscardChanges()
	return skipped, nil
}

// withBookedLeaders leaves in diverse_from only the LSPs that are there.
func withBookedLeaders(request model.Request, booked map[string]string) model.Request {
	if request.Constraints == nil {
		return request
	}
	constraints := *request.Constraints
	constraints.DiverseFrom = nil
	for _, id := range request.Constraints.DiverseFrom {
		if now, there := booked[id]; there && !slices.Contains(constraints.DiverseFrom, now) {
			constraints.DiverseFrom = append(constraints.DiverseFrom, now)
		}
	}
	request.Constraints = &constraints
	return request
}
