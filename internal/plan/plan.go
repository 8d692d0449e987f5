// Package plan checks, runs and applies plans of every kind. The packages below it do the planning;
// the server's workers and the command line both come through here.
package plan

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"pce/internal/engine"
	"pce/internal/inventory"
	"pce/internal/model"
	"pce/internal/plan/defrag"
	"pce/internal/plan/demands"
	"pce/internal/plan/evacuate"
	"pce/internal/plan/whatif"
)

// MaxWorkers is the most searches worth running for one plan, each with its own copy of the problem.
const MaxWorkers = 8

// Options say how a plan is run.
type Options struct {
	// Workers is the number of searches that may run side by side.
	Workers int
	// OnStart, if set, is the first thing that each goroutine of a search runs.
	OnStart func()
	// Monitor, if set, is kept up to date.
	Monitor *Monitor
}

// Result is a finished plan. It names everything by id, so it can be stored as JSON and applied later.
// One of its pointers is set.
type Result struct {
	Summary model.PlanSummary `json:"summary"`

	Demands *demands.Result `json:"demands,omitempty"`
	// Answers has one entry for each demand. The LSPs and the unserved of Demands refer to these by position.
	Answers []model.DemandAnswer `json:"answers,omitempty"`

	Defragment *defrag.Result   `json:"defragment,omitempty"`
	Evacuate   *evacuate.Result `json:"evacuate,omitempty"`
	Failures   *whatif.Result   `json:"failures,omitempty"`
}

// Resolve checks a request against a topology and fills in its defaults.
func Resolve(request model.PlanRequest, t *model.Topology) (model.PlanRequest, error) {
	request, err := request.Resolve(t)
	if err != nil {
		return request, err
	}
	switch request.Kind {
	case model.PlanDemands:
		err = demands.Check(request.Demands)
	case model.PlanDefragment:
		request.MaxMoves = cmp.Or(request.MaxMoves, new(defrag.DefaultMaxMoves))
		err = defrag.Request{MaxMoves: request.MaxMoves}.Check()
	case model.PlanEvacuate:
		err = request.Check(t)
	case model.PlanFailures:
		if namesElements(request) {
			err = request.Check(t)
		}
		err = cmp.Or(err, failuresOf(request).Check(t))
	}
	return request, err
}

func namesElements(r model.PlanRequest) bool {
	return r.Links != nil || r.Nodes != nil || r.SRLGs != nil
}

func failuresOf(r model.PlanRequest) whatif.Request {
	request := whatif.Request{Sets: r.Sets, Each: r.Each}
	if namesElements(r) {
		request.Sets = slices.Concat(r.Sets, []model.Elements{r.Elements})
	}
	return request
}

// Run plans a resolved request on a State that nobody else uses, and that it may change. The caller
// sets the time limit as the context's deadline, at which Run returns the best that it has.
// Plans of failures have no spectra.
func Run(ctx context.Context, state *inventory.State, request model.PlanRequest, options Options) (*Result, *Spectra, error) {
	options.Monitor = cmp.Or(options.Monitor, &Monitor{})
	switch request.Kind {
	case model.PlanDemands:
		return runDemands(ctx, state, request, options)
	case model.PlanDefragment, model.PlanEvacuate:
		return runMoves(ctx, state, request, options)
	case model.PlanFailures:
		result, err := runFailures(ctx, state, request, options)
		return result, nil, err
	}
	return nil, nil, model.Errorf(model.CodeUnsupported, "this server does not know plans of the kind %.40q", request.Kind)
}

// Moves returns the moves of a plan of any kind.
func (r *Result) Moves() []model.Move {
	switch {
	case r.Defragment != nil:
		return r.Defragment.Moves
	case r.Evacuate != nil:
		return r.Evacuate.Moves
	}
	return nil
}

// Apply carries a plan out and returns the LSPs that it booked. If the network has changed in a
// way that matters it does nothing, and its error names the conflicts.
func (r *Result) Apply(e *engine.Engine, id model.PlanID, origin model.Origin) (booked []model.LSPID, err error) {
	detail := fmt.Sprintf("lightpaths to move: %d", len(r.Moves()))
	switch {
	case r.Demands != nil:
		booked, err = demands.Apply(e, r.Demands, origin)
		detail = fmt.Sprintf("LSPs booked: %d", len(booked))
	case r.Defragment != nil:
		err = defrag.Apply(e, r.Defragment, origin)
	case r.Evacuate != nil:
		err = evacuate.Apply(e, r.Evacuate, origin)
	default:
		err = model.Errorf(model.CodeNothingToApply, "%s only tells what failures would do, so there is nothing to apply", id)
	}
	if err == nil {
		e.State().Record(model.Event{Origin: origin, Type: model.EventPlanApplied, Subject: id.String(), Detail: detail})
	}
	return booked, err
}
