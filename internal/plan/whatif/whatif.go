// Package whatif tells what failures would do to a network's LSPs, by trying each on a copy.
package whatif

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"sync"
	"sync/atomic"

	"pce/internal/engine"
	"pce/internal/inventory"
	"pce/internal/model"
	"pce/internal/plan/parallel"
)

const (
	// maxSets bounds the sets of one request.
	maxSets = 10_000
	// maxListedLSPs bounds the LSP ids in one result. The counts are always whole.
	maxListedLSPs = 200_000
)

// Request says which failures to try.
type Request struct {
	// Sets lists elements that fail together.
	Sets []model.Elements
	// Each has every element of these kinds fail alone. Default: all kinds, unless there are sets.
	Each []model.Element

	// Workers is how many failures may be tried side by side, each on a copy of the network. It
	// does not change the result. OnStart, if set, is called first in each one's goroutine.
	Workers int
	OnStart func()
}

var kinds = []model.Element{model.ElementLink, model.ElementSRLG, model.ElementNode}

// Check refuses a request that names what the topology lacks.
func (r Request) Check(t *model.Topology) error {
	if len(r.Sets) > maxSets {
		return model.Errorf(model.CodeTooLarge, "%d sets is past the limit of %d", len(r.Sets), maxSets)
	}
	for _, kind := range r.Each {
		if !slices.Contains(kinds, kind) {
			return model.Errorf(model.CodeInvalid, "each has %.40q; the kinds are %s", kind, model.List(kinds))
		}
	}
	for i, set := range r.Sets {
		if err := set.Check(t); err != nil {
			return model.Errorf(model.CodeOf(err), "sets[%d]: %v", i, err)
		}
	}
	return nil
}

// Result lists failures, worst first: by the traffic lost, then the LSPs lost, restored and switched.
type Result struct {
	Failures []model.FailureForecast `json:"failures"`
	// Scenarios is how many were asked for. Unless Complete, the time limit left some out: those
	// that touch the least traffic.
	Scenarios int  `json:"scenarios"`
	Complete  bool `json:"complete"`
}

// Solve works on a State that nobody else uses. At the context's deadline it returns what it has.
// progress may be nil.
func Solve(ctx context.Context, state *inventory.State, request Request, progress func(done, total int)) (*Result, error) {
	if err := request.Check(state.Topology()); err != nil {
		return nil, err
	}
	forecaster := engine.NewForecaster(state)
	all := scenariosOf(state, request)
	// Should time run out, the failures that could matter most have been tried.
	slices.SortStableFunc(all, func(a, b *scenario) int { return cmp.Compare(b.exposure, a.exposure) })
	tried, err := request.tryAll(ctx, forecaster, all, progress)
	if err != nil {
		return nil, fmt.Errorf("trying a failure: %w", err)
	}
	if errors.Is(ctx.Err(), context.Canceled) {
		return nil, ctx.Err()
	}
	return &Result{Failures: rank(all[:tried]), Scenarios: len(all), Complete: tried == len(all)}, nil
}

// tryAll hands out the scenarios in order, and returns how many have been tried.
func (r Request) tryAll(ctx context.Context, first *engine.Forecaster, all []*scenario, progress func(done, total int)) (int, error) {
	const worthACopy = 16 // scenarios
	forecasters := []*engine.Forecaster{first}
	for len(forecasters) < min(r.Workers, len(all)/worthACopy) {
		forecasters = append(forecasters, first.Clone())
	}
	var turn sync.Mutex
	var taken atomic.Int64
	done, errs := 0, make([]error, len(forecasters))
	parallel.Run(len(forecasters), r.OnStart, func(worker int) {
		for ctx.Err() == nil && errs[worker] == nil {
			next := int(taken.Add(1)) - 1
			if next >= len(all) {
				return
			}
			errs[worker] = all[next].try(forecasters[worker])
			turn.Lock()
			if done++; progress != nil {
				progress(done, len(all))
			}
			turn.Unlock()
		}
	})
	return done, errors.Join(errs...)
}

// rank orders the failures. The ids that there is room for go to lost LSPs first, then to
// restored and switched ones, each for the worst failures.
func rank(tried []*scenario) []model.FailureForecast {
	slices.SortFunc(tried, func(a, b *scenario) int {
		return cmp.Or(cmp.Compare(b.lostRate, a.lostRate), len(b.lsps[lost])-len(a.lsps[lost]),
			len(b.lsps[restored])-len(a.lsps[restored]), len(b.lsps[switched])-len(a.lsps[switched]), a.number-b.number)
	})
	failures, room := make([]model.FailureForecast, len(tried)), maxListedLSPs
	for _, fate := range []fate{lost, restored, switched} {
		for i, s := range tried {
			ids := make([]string, min(room, len(s.lsps[fate])))
			for k := range ids {
				ids[k] = s.lsps[fate][k].String()
			}
			room -= len(ids)
			f := &failures[i]
			f.Elements, f.LostGbps, f.Truncated = s.elements, s.lostRate.Gbps(), f.Truncated || len(ids) < len(s.lsps[fate])
			switch fate {
			case lost:
				f.Lost, f.LostLSPs = len(s.lsps[fate]), ids
			case restored:
				f.Restored, f.RestoredLSPs = len(s.lsps[fate]), ids
			default:
				f.Switched, f.SwitchedLSPs = len(s.lsps[fate]), ids
			}
		}
	}
	return failures
}
