package api

import (
	"bytes"
	"context"
	"math"
	"net/http"
	"strconv"
	"time"

	"pce/internal/format"
	"pce/internal/format/strictjson"
	"pce/internal/model"
	"pce/internal/plan"
	"pce/internal/plan/demands"
	"pce/internal/service"
)

// AppliedPlan says what applying a plan did.
type AppliedPlan struct {
	ID        string    `json:"id"`
	AppliedAt time.Time `json:"applied_at" format:"date-time"`
	// The ids of the LSPs booked, in the order of the plan's.
	LSPs []string `json:"lsps"`
	// How many moves were made or, with agents, begun or queued.
	MoveCount int `json:"move_count"`
}

// @ID createPlan
// @Summary Start a plan
// @Description A plan works on a copy of the network, and changes nothing until it is applied. Get it until its state is no longer running.
// @Tags plans
// @Security bearer
// @Param request body model.PlanRequest true "The plan wanted"
// @Success 202 {object} Plan
// @Header 202 {string} Location "The plan's path"
// @Router /api/v1/networks/{net}/plans [post]
func (s *server) createPlan(c *call) error {
	return s.startPlan(c, func(*model.Topology) (request model.PlanRequest, _ []string, err error) {
		err = strictjson.Decode(c.body, &request)
		return request, nil, err
	})
}

// @ID importPlan
// @Summary Start a plan for the demands in a file
// @Description The body is the file itself: a table (CSV, TSV or xlsx), SNDlib, GNPy services, or a list of demands as JSON. Its format is detected.
// @Tags plans
// @Security bearer
// @Accept octet-stream
// @Param file body string true "The file"
// @Param objective query model.Objective false "Default: fewest_slots"
// @Param time_limit_s query number false "Default: 60" format(double)
// @Param seed query int false "Another seed gives another search" minimum(0)
// @Param unit_gbps query number false "What a size of 1 means in an SNDlib file. Default: 1" format(double)
// @Success 202 {object} Plan
// @Header 202 {string} Location "The plan's path"
// @Router /api/v1/networks/{net}/plans/import [post]
func (s *server) importPlan(c *call) error {
	q := c.query
	settings := model.PlanSettings{
		Kind: model.PlanDemands, Objective: choice(q, "objective", model.FewestSlots, model.MostServed),
		TimeLimitS: q.positive("time_limit_s"), Seed: q.integer("seed", 0, math.MaxInt32),
	}
	var options format.DemandOptions
	if unit := q.positive("unit_gbps"); unit != nil {
		options.UnitGbps = *unit
	}
	if q.err != nil {
		return q.err
	}
	return s.startPlan(c, func(t *model.Topology) (model.PlanRequest, []string, error) {
		file, err := format.ReadDemands(c.body, t, options)
		return model.PlanRequest{PlanSettings: settings, Demands: file.Demands}, file.Warnings, err
	})
}

// positive returns nil if the parameter is absent.
func (q *query) positive(name string) *float64 {
	if !q.values.Has(name) {
		return nil
	}
	number, err := strconv.ParseFloat(q.text(name), 64)
	if err != nil || math.IsNaN(number) || math.IsInf(number, 0) || number <= 0 {
		q.fail(invalid("%s is %.40q; it must be a number above 0", name, q.text(name)))
		return nil
	}
	return &number
}

// startPlan stores the request that read makes of the body.
func (s *server) startPlan(c *call, read func(*model.Topology) (model.PlanRequest, []string, error)) error {
	return s.withUpload(c, func() error {
		t, _, err := s.topology(c)
		if err != nil {
			return err
		}
		var request model.PlanRequest
		var warnings []string
		refusal := s.parsing(c, func() (err error) {
			if request, warnings, err = read(t); err == nil {
				request, err = plan.Resolve(request, t)
			}
			return err
		})
		defer s.Service.WakePlanner()
		// A retry gets its first answer even if the network would now refuse the request.
		return s.once(c, func(ctx context.Context) (service.Reply, error) {
			if refusal != nil {
				return service.Reply{}, refusal
			}
			created, err := s.Service.CreatePlan(ctx, c.network, c.principal.Name, request, warnings)
			if err != nil {
				return service.Reply{}, err
			}
			reply := jsonReply(http.StatusAccepted, DescribePlan(created, nil))
			reply.Header["Location"] = c.location("plans", created.ID.String())
			return reply, nil
		})
	})
}

// @ID listPlans
// @Summary List plans, newest first
// @Tags plans
// @Security bearer
// @Success 200 {object} Page[PlanOutline]
// @Router /api/v1/networks/{net}/plans [get]
func (s *server) listPlans(c *call) error {
	p, before := c.query.numberedPager("plans")
	if c.query.err != nil {
		return c.query.err
	}
	plans, err := s.Service.Plans(c.context(), c.network, model.PlanID(before), p.limit+1)
	if err != nil {
		return err
	}
	page, next := cut(p, plans, func(p service.Plan) string { return numberKey(p.ID) })
	return c.ok(Page[PlanOutline]{Items: convert(page, func(p service.Plan) PlanOutline { return outlinePlan(&p) }), Next: next})
}

// @ID getPlan
// @Summary Get a plan: its progress, and once it is done its result
// @Tags plans
// @Security bearer
// @Param id path string true "The plan's id"
// @Param lsps query bool false "With false, lsps is left empty; they can be listed in pages. Default: true"
// @Success 200 {object} Plan
// @Router /api/v1/networks/{net}/plans/{id} [get]
func (s *server) getPlan(c *call) error {
	withLSPs := c.query.flag("lsps", true)
	if c.query.err != nil {
		return c.query.err
	}
	p, result, err := s.planWithResult(c)
	if err != nil && model.CodeOf(err) != model.CodePlanNotDone {
		return err
	}
	if !withLSPs && result != nil && result.Demands != nil {
		result.Demands.LSPs = nil
	}
	return c.ok(DescribePlan(p, result))
}

// @ID listPlanLSPs
// @Summary List the LSPs that applying a plan would book, in that order
// @Tags plans
// @Security bearer
// @Param id path string true "The plan's id"
// @Success 200 {object} Page[PlannedLSP]
// @Failure 409 "The plan is not done"
// @Router /api/v1/networks/{net}/plans/{id}/lsps [get]
func (s *server) listPlanLSPs(c *call) error {
	p, seen := c.query.numberedPager("planned")
	if c.query.err != nil {
		return c.query.err
	}
	found, result, err := s.planWithResult(c)
	if err != nil {
		return err
	}
	var lsps []demands.LSP
	if result.Demands != nil {
		lsps = result.Demands.LSPs
	}
	start := int(min(max(seen, 0), int64(len(lsps))))
	page, next := cut(p, lsps[start:], func(demands.LSP) string { return strconv.Itoa(start + p.limit) })
	return c.ok(Page[PlannedLSP]{Items: convert(page, outlinePlan(found).describePlanned), Next: next})
}

func (s *server) planWithResult(c *call) (*service.Plan, *plan.Result, error) {
	p, err := s.Service.Plan(c.context(), c.network, c.id)
	if err != nil {
		return nil, nil, err
	}
	result, err := s.Service.PlanResult(c.context(), p)
	return p, result, err
}

// @ID getPlanCSV
// @Summary Get a plan's result as CSV
// @Description One row for each LSP, move or failure. Text that a spreadsheet would take for a formula begins with an apostrophe.
// @Tags plans
// @Security bearer
// @Produce text/csv
// @Param id path string true "The plan's id"
// @Success 200 {string} string "The table"
// @Failure 409 "The plan is not done"
// @Router /api/v1/networks/{net}/plans/{id}/csv [get]
func (s *server) getPlanCSV(c *call) error {
	p, result, err := s.planWithResult(c)
	if err != nil {
		return err
	}
	return c.send(service.Reply{Status: http.StatusOK, Body: DescribePlan(p, result).CSV(), Header: map[string]string{
		"Content-Type": "text/csv; charset=utf-8", "Content-Disposition": `attachment; filename="` + p.ID.String() + `.csv"`,
	}})
}

// @ID cancelPlan
// @Summary Stop a running plan
// @Description A plan that has ended is left as it is.
// @Tags plans
// @Security bearer
// @Param id path string true "The plan's id"
// @Success 200 {object} PlanOutline
// @Router /api/v1/networks/{net}/plans/{id}/cancel [post]
func (s *server) cancelPlan(c *call) error {
	if err := c.refuseFields(); err != nil {
		return err
	}
	return s.once(c, func(ctx context.Context) (service.Reply, error) {
		p, err := s.Service.Plan(ctx, c.network, c.id)
		if err == nil {
			p, err = s.Service.CancelPlan(ctx, c.network, p, c.principal.Name)
		}
		if err != nil {
			return service.Reply{}, err
		}
		return jsonReply(http.StatusOK, outlinePlan(p)), nil
	})
}

// refuseFields accepts no body, or an empty object.
func (c *call) refuseFields() error {
	if err := c.readBody(); err != nil || len(bytes.TrimSpace(c.body)) == 0 {
		return err
	}
	return strictjson.Decode(c.body, &struct{}{})
}

// @ID deletePlan
// @Summary Delete a plan, stopping it if it runs
// @Description What it has booked or moved stays.
// @Tags plans
// @Security bearer
// @Param id path string true "The plan's id"
// @Success 204 "It is gone"
// @Router /api/v1/networks/{net}/plans/{id} [delete]
func (s *server) deletePlan(c *call) error {
	p, err := s.Service.Plan(c.context(), c.network, c.id)
	if err == nil {
		err = s.Service.DeletePlan(c.context(), c.network, p)
	}
	if err != nil {
		return err
	}
	return c.send(noContent)
}

// @ID applyPlan
// @Summary Carry out a plan
// @Description All of it is committed, or none. A plan is applied at most once.
// @Tags plans
// @Security bearer
// @Param id path string true "The plan's id"
// @Success 200 {object} AppliedPlan
// @Failure 409 "The network has changed in a way that matters, and the problem names the conflicts; or the plan is not done, has been applied, or is of failures"
// @Router /api/v1/networks/{net}/plans/{id}/apply [post]
func (s *server) applyPlan(c *call) error {
	if err := c.refuseFields(); err != nil {
		return err
	}
	p, result, refusal := s.planWithResult(c)
	// A plan that has been deleted since must not change the answer to a retry.
	if refusal != nil && model.CodeOf(refusal) != model.CodeNotFound {
		return refusal
	}
	return s.write(c, func(tx *service.Tx) (service.Reply, error) {
		if refusal != nil {
			return service.Reply{}, refusal
		}
		booked, err := tx.ApplyPlan(p, result)
		if err != nil {
			return service.Reply{}, err
		}
		return jsonReply(http.StatusOK, AppliedPlan{ID: p.ID.String(), AppliedAt: tx.Origin.At, LSPs: names(booked), MoveCount: len(result.Moves())}), nil
	})
}
