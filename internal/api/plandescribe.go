package api

import (
	"time"

	"pce/internal/model"
	"pce/internal/plan"
	"pce/internal/plan/demands"
	"pce/internal/service"
)

func outlinePlan(p *service.Plan) PlanOutline {
	optional := func(at *time.Time) *time.Time {
		if at == nil {
			return nil
		}
		return new(timestamp(*at))
	}
	outline := PlanOutline{
		PlanSettings: p.Settings, State: p.State, Progress: p.Progress, Reason: p.Reason, PlanSummary: p.Summary,
		Warnings: listed(p.Warnings), CreatedAt: timestamp(p.CreatedAt), CreatedBy: p.CreatedBy,
		StartedAt: optional(p.StartedAt), FinishedAt: optional(p.FinishedAt), AppliedAt: optional(p.AppliedAt), AppliedBy: p.AppliedBy,
	}
	if p.ID != 0 {
		outline.ID = p.ID.String()
	}
	return outline
}

// DescribePlan gives a plan the form that it has in the API. The result is nil unless the plan is done.
func DescribePlan(p *service.Plan, result *plan.Result) Plan {
	if result == nil {
		result = &plan.Result{}
	}
	view := Plan{
		PlanOutline: outlinePlan(p), Demands: listed(result.Answers), Moves: listed(result.Moves()),
		LSPs: []PlannedLSP{}, Unserved: []model.UnservedDemand{}, Stuck: []model.Stay{}, Unprotected: []model.Stay{},
		Failures: []model.FailureForecast{}, WeakestLinks: []WeakLink{},
	}
	switch {
	case result.Demands != nil:
		view.LSPs, view.Unserved = convert(result.Demands.LSPs, view.describePlanned), listed(result.Demands.Unserved)
	case result.Defragment != nil:
		view.Gain = &result.Defragment.DefragmentGain
	case result.Evacuate != nil:
		view.Stuck, view.Unprotected = listed(result.Evacuate.Stuck), listed(result.Evacuate.Unprotected)
	case result.Failures != nil:
		view.Failures, view.WeakestLinks = listed(result.Failures.Failures), weakestLinks(result.Failures.Failures)
	}
	return view
}

func (p PlanOutline) describePlanned(planned demands.LSP) PlannedLSP {
	lsp := LSP{
		Request: planned.Request, State: model.StateReserved, Active: new(model.RoleWorking), Protected: planned.Backup != nil,
		Preempted: []string{}, Working: describePlannedRoute(planned.Working), Backup: describePlannedRoute(planned.Backup),
		CreatedAt: p.CreatedAt, CreatedBy: p.CreatedBy,
	}
	for _, hop := range lsp.Working.Hops {
		if len(lsp.Segments) == 0 || lsp.Segments[len(lsp.Segments)-1].Lightpath != hop.Lightpath {
			lsp.Segments = append(lsp.Segments, Segment{Lightpath: hop.Lightpath, From: hop.From, Active: lsp.Active})
		}
		lsp.Segments[len(lsp.Segments)-1].To = hop.To
	}
	return PlannedLSP{LSP: lsp, Demand: planned.Demand}
}

func describePlannedRoute(route *demands.Route) *Route {
	if route == nil {
		return nil
	}
	return &Route{LengthKm: route.LengthKm, LatencyMs: route.LatencyMs, Hops: convert(route.Hops, func(h demands.Hop) Hop {
		return Hop{
			Link: h.Link, From: h.From, To: h.To, Slot: h.Slot, Slots: h.Slots,
			CenterTHz: h.CenterTHz, WidthGHz: h.WidthGHz, Mode: h.Mode, Lightpath: h.Lightpath,
		}
	})}
}

func weakestLinks(failures []model.FailureForecast) []WeakLink {
	weakest, seen := []WeakLink{}, map[string]bool{}
	for _, f := range failures {
		if len(f.Links) == 1 && len(f.Nodes)+len(f.SRLGs) == 0 && f.Switched+f.Restored+f.Lost > 0 && !seen[f.Links[0]] {
			weakest, seen[f.Links[0]] = append(weakest, WeakLink{f.Links[0], f.FailureCounts}), true
		}
	}
	return weakest
}
