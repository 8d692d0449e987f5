// Package defrag plans make-before-break moves that gather a network's free spectrum.
package defrag

import (
	"cmp"
	"context"
	"errors"

	"pce/internal/engine"
	"pce/internal/inventory"
	"pce/internal/model"
)

// DefaultMaxMoves is the cap of a request that gives none.
const DefaultMaxMoves = 100

// Request asks for a defragmentation.
type Request struct {
	// MaxMoves caps the lightpaths that move. None moves twice. Default: 100.
	MaxMoves *int
}

// Check refuses a cap that is out of range.
func (r Request) Check() error {
	if r.MaxMoves != nil && (*r.MaxMoves < 1 || *r.MaxMoves > model.MaxMoves) {
		return model.Errorf(model.CodeInvalid, "max_moves is %d; it must be from 1 to %d", *r.MaxMoves, model.MaxMoves)
	}
	return nil
}

// Result is a defragmentation, and what it gains.
type Result struct {
	// Moves are to be made in order, the most valuable first. Each needs only those before it.
	Moves []model.Move `json:"moves"`
	model.DefragmentGain
	// Complete is false if the time limit came before the cap, with useful moves perhaps left.
	Complete bool `json:"complete"`
}

// Solve plans on a State that nobody else uses, and leaves the moves made in it. At the context's
// deadline it returns what it has. progress may be nil.
func Solve(ctx context.Context, state *inventory.State, request Request, progress func(done, total int)) (*Result, error) {
	if err := request.Check(); err != nil {
		return nil, err
	}
	limit := *cmp.Or(request.MaxMoves, new(DefaultMaxMoves))
	result := &Result{DefragmentGain: model.DefragmentGain{Links: []model.LinkGain{}}}
	var before, after []model.LinkRoom
	result.Before, before = measure(state)
	for move := range newSearch(state).moves(ctx) {
		if result.Moves = append(result.Moves, move); progress != nil {
			progress(len(result.Moves), limit)
		}
		if len(result.Moves) == limit {
			break
		}
	}
	if errors.Is(ctx.Err(), context.Canceled) {
		return nil, ctx.Err()
	}
	result.Complete = len(result.Moves) == limit || ctx.Err() == nil
	result.After, after = measure(state)
	for i, link := range state.Topology().Links {
		if before[i] != after[i] {
			result.Links = append(result.Links, model.LinkGain{Link: link.ID, Before: before[i], After: after[i]})
		}
	}
	return result, nil
}

// Apply makes the plan's moves, or none.
func Apply(e *engine.Engine, result *Result, origin model.Origin) error {
	return e.Move(result.Moves, "to defragment the spectrum", origin)
}
