package plan

import (
	"context"

	"pce/internal/inventory"
	"pce/internal/model"
	"pce/internal/plan/defrag"
	"pce/internal/plan/demands"
	"pce/internal/plan/evacuate"
	"pce/internal/plan/whatif"
)

func runDemands(ctx context.Context, state *inventory.State, request model.PlanRequest, options Options) (*Result, *Spectra, error) {
	spectra := spectraOf(state)
	solved, err := demands.Solve(ctx, state, request, demands.Options{
		Workers: options.Workers, OnStart: options.OnStart, Progress: func(f demands.Figures) { options.Monitor.improve(summarise(f)) },
	})
	if err != nil {
		return nil, nil, err
	}
	spectra.addNew(state)
	result := &Result{Summary: summarise(solved.Figures), Demands: solved, Answers: make([]model.DemandAnswer, len(request.Demands))}
	result.Summary.Optimal = &solved.Optimal
	for i, d := range request.Demands {
		result.Answers[i] = model.DemandAnswer{Name: d.Name, Source: d.Source, Destination: d.Destination, Count: d.LSPs()}
	}
	for i := range solved.LSPs {
		result.Answers[solved.LSPs[i].Demand].Served++
	}
	return result, spectra, nil
}

func summarise(f demands.Figures) model.PlanSummary {
	return model.PlanSummary{SlotsUsed: &f.SlotsUsed, LowerBound: &f.LowerBound, Requested: &f.Requested, Served: &f.Served, ServedBound: &f.ServedBound}
}

func runMoves(ctx context.Context, state *inventory.State, request model.PlanRequest, options Options) (*Result, *Spectra, error) {
	result, spectra, step := &Result{}, spectraOf(state), options.Monitor.step
	var err error
	if request.Kind == model.PlanDefragment {
		if result.Defragment, err = defrag.Solve(ctx, state, defrag.Request{MaxMoves: request.MaxMoves}, step); err != nil {
			return nil, nil, err
		}
		result.Summary.Complete = &result.Defragment.Complete
	} else {
		if result.Evacuate, err = evacuate.Solve(ctx, state, evacuate.Request{Elements: request.Elements}, step); err != nil {
			return nil, nil, err
		}
		result.Summary.Complete = &result.Evacuate.Complete
	}
	if err := spectra.move(state.Topology(), result.Moves()); err != nil {
		return nil, nil, err
	}
	result.Summary.MoveCount, result.Summary.SlotsUsed = new(len(result.Moves())), new(slotsUsed(spectra.After()))
	return result, spectra, nil
}

func runFailures(ctx context.Context, state *inventory.State, request model.PlanRequest, options Options) (*Result, error) {
	failures := failuresOf(request)
	failures.Workers, failures.OnStart = options.Workers, options.OnStart
	forecast, err := whatif.Solve(ctx, state, failures, options.Monitor.step)
	if err != nil {
		return nil, err
	}
	return &Result{Summary: model.PlanSummary{Scenarios: &forecast.Scenarios, Complete: &forecast.Complete}, Failures: forecast}, nil
}
