// Package evacuate plans how to move traffic and backups off some links, nodes or SRLGs.
package evacuate

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"pce/internal/engine"
	"pce/internal/inventory"
	"pce/internal/model"
	"pce/internal/restore"
	"pce/internal/rwa"
)

// Request names the elements to clear.
type Request struct{ model.Elements }

// Result is a plan to clear some elements.
type Result struct {
	model.Elements
	// Moves are to be made in order.
	Moves []model.Move `json:"moves"`
	// Stuck lists the lightpaths whose traffic cannot leave.
	Stuck []model.Stay `json:"stuck"`
	// Unprotected lists those that would have no backup while the elements are down.
	Unprotected []model.Stay `json:"unprotected"`
	// Complete is false if the time limit came before every lightpath had been tried.
	Complete bool `json:"complete"`
}

// Solve plans on a State that nobody else uses. At the context's deadline it returns what it has.
// progress may be nil.
func Solve(ctx context.Context, state *inventory.State, request Request, progress func(done, total int)) (*Result, error) {
	if err := request.Check(state.Topology()); err != nil {
		return nil, err
	}
	complete := true
	plan := restore.Evacuate(state, rwa.NewRouter(state), request.Elements, func(done, total int) bool {
		if complete = ctx.Err() == nil; complete && progress != nil {
			progress(done, total)
		}
		return complete
	})
	if errors.Is(ctx.Err(), context.Canceled) {
		return nil, ctx.Err()
	}
	return &Result{Elements: request.Elements, Moves: plan.Moves, Stuck: plan.Stuck, Unprotected: plan.Unprotected, Complete: complete}, nil
}

// Apply makes the plan's moves, or none. Besides what stands in the way of a move, it is a
// conflict if something would be left on the elements that the plan did not say would be.
func Apply(e *engine.Engine, result *Result, origin model.Origin) error {
	if err := e.CheckMoves(result.Moves, func() error { return result.newcomers(e.State()) }); err != nil {
		return err
	}
	return e.Move(result.Moves, "to evacuate "+model.List(slices.Concat(result.Links, result.Nodes, result.SRLGs)), origin)
}

func (r *Result) newcomers(state *inventory.State) error {
	const listed = 100
	t := state.Topology()
	links := t.LinksCut(r.Risks(t))
	stuck, unprotected := lightpathsOf(r.Stuck), lightpathsOf(r.Unprotected)
	var lsps []string
	for _, c := range state.Crossing(links) {
		traffic := c.Working.Crosses(links) || c.Route(c.Active).Crosses(links)
		if id := c.ID.String(); !c.Releasing() && !stuck[id] && (traffic || !unprotected[id]) {
			lsps = append(lsps, c.RiderIDs()...)
		}
	}
	if len(lsps) == 0 {
		return nil
	}
	return &model.Error{
		Code: model.CodeMoveConflict, LSPs: lsps[:min(len(lsps), listed)],
		Detail: fmt.Sprintf("the network has changed since the plan was made: it would leave %s on the elements. Make a new plan", model.List(lsps)),
	}
}

func lightpathsOf(stays []model.Stay) map[string]bool {
	ids := map[string]bool{}
	for _, stay := range stays {
		ids[stay.Lightpath] = true
	}
	return ids
}
