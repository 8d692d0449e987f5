package service

import (
	"cmp"
	"context"
	"errors"
	"math"
	"time"

	"pce/internal/inventory"
	"pce/internal/model"
	"pce/internal/plan"
	"pce/internal/store"
)

// Plan is a plan without its result.
type Plan = store.Plan

// CreatePlan stores a request that plan.Resolve has passed, for any replica to run. Under the
// context of Once, it is committed together with the reply.
func (s *Service) CreatePlan(ctx context.Context, network, actor string, request model.PlanRequest, warnings []string) (*Plan, error) {
	ctx, cancel := s.bounded(ctx, lockTimeout)
	defer cancel()
	created, err := s.store.CreatePlan(ctx, network, actor, request, warnings)
	switch {
	case errors.Is(err, store.ErrTooManyPlans):
		return nil, model.Errorf(CodeUnavailable, "the network has %d plans that run or wait to, which is the limit; "+
			"try again when one has ended, or cancel one", model.MaxRunningPlans)
	case err == nil && created == nil:
		return nil, noNetwork(network)
	}
	return created, s.explain("create the plan", err)
}

// Plans lists, newest first, up to limit plans that are older than a given one, or than none.
func (s *Service) Plans(ctx context.Context, network string, before model.PlanID, limit int) ([]Plan, error) {
	return askAbout(ctx, s, network, "list the plans", func(ctx context.Context, _ store.Head) ([]Plan, error) {
		return s.store.Plans(ctx, network, cmp.Or(before, math.MaxInt64), pageSize(limit))
	})
}

// Plan finds a plan by its id, as the API spells it.
func (s *Service) Plan(ctx context.Context, network, id string) (*Plan, error) {
	return askAbout(ctx, s, network, "read the plan", func(ctx context.Context, _ store.Head) (*Plan, error) {
		if number, valid := model.ParsePlanID(id); valid {
			if found, err := s.store.Plan(ctx, network, number); found != nil || err != nil {
				return found, err
			}
		}
		return nil, noPlan(id)
	})
}

func noPlan(id string) error { return model.Errorf(model.CodeNotFound, "there is no plan %.60q", id) }

// PlanResult returns the result of a plan that is done.
func (s *Service) PlanResult(ctx context.Context, p *Plan) (result *plan.Result, err error) {
	err = s.readPart(ctx, p, store.PlanResult, &result)
	return result, err
}

// PlanSpectra returns the spectrum before and after a plan that is done.
func (s *Service) PlanSpectra(ctx context.Context, p *Plan) (spectra *plan.Spectra, err error) {
	if p.Settings.Kind == model.PlanFailures {
		return nil, model.Errorf(model.CodeNothingToApply, "%s only tells what failures would do, so it has no before and after", p.ID)
	}
	err = s.readPart(ctx, p, store.PlanSpectra, &spectra)
	return spectra, err
}

func (s *Service) readPart(ctx context.Context, p *Plan, part store.PlanPart, into any) error {
	if p.State != model.PlanDone {
		return model.Errorf(model.CodePlanNotDone, "%s has no result: its state is %s", p.ID, p.State)
	}
	ctx, cancel := s.bounded(ctx, bulkTimeout)
	defer cancel()
	select {
	case unpackers <- struct{}{}:
		defer func() { <-unpackers }()
	case <-ctx.Done():
		return s.explain("read the plan", ctx.Err())
	}
	packed, err := s.store.PlanPart(ctx, p.ID, part)
	switch {
	case err == nil && packed == nil:
		return noPlan(p.ID.String())
	case err == nil:
		err = unpack(packed, into)
	}
	return s.explain("read the plan", err)
}

// CancelPlan stops a plan on whichever replica runs it. One that has ended is left as it is.
func (s *Service) CancelPlan(ctx context.Context, network string, p *Plan, actor string) (*Plan, error) {
	bounded, cancel := s.bounded(ctx, queryTimeout)
	defer cancel()
	if err := s.store.CancelPlan(bounded, network, p.ID, "cancelled by "+actor); err != nil {
		return nil, s.explainRepeatable("cancel the plan", err)
	}
	return s.Plan(ctx, network, p.ID.String())
}

// DeletePlan removes a plan, and stops it if it runs. What it has booked or moved stays.
func (s *Service) DeletePlan(ctx context.Context, network string, p *Plan) error {
	ctx, cancel := s.bounded(ctx, queryTimeout)
	defer cancel()
	return s.explainRepeatable("delete the plan", s.store.DeletePlan(ctx, network, p.ID))
}

// ApplyPlan carries out a plan's result, unless that has been done before, and returns the LSPs booked.
func (tx *Tx) ApplyPlan(p *Plan, result *plan.Result) ([]model.LSPID, error) {
	// A plan is refused well before the record of its application goes, whatever the clocks' skew.
	const recordLifetime = model.PlanLifetime + 24*time.Hour
	state, now := tx.Engine.State(), tx.Origin.At
	if tx.batch.head.ID != p.NetworkID || now.Sub(p.CreatedAt) > model.PlanLifetime {
		return nil, noPlan(p.ID.String())
	}
	if a := inventory.Entry[*model.PlanApplication](state, p.ID.String()); a != nil && a.PlannedAt.Equal(p.CreatedAt) {
		return nil, model.Errorf(model.CodePlanApplied, "%s was applied by %q at %s, and a plan is applied only once",
			p.ID, a.AppliedBy, a.AppliedAt.UTC().Format(time.RFC3339))
	}
	booked, err := result.Apply(tx.Engine, p.ID, tx.Origin)
	if err != nil {
		return nil, err
	}
	for _, a := range inventory.Entries[*model.PlanApplication](state) {
		if now.Sub(a.PlannedAt) > recordLifetime {
			state.DeleteEntry(a)
		}
	}
	state.PutEntry(&model.PlanApplication{ID: p.ID.String(), PlannedAt: p.CreatedAt.UTC(), AppliedAt: now, AppliedBy: tx.Origin.Actor})
	return booked, nil
}
