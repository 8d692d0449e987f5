package store

import (
	"context"
	"encoding/json"
	"errors"
	"time"

	"github.com/jackc/pgx/v5"

	"pce/internal/model"
)

// ErrTooManyPlans says that a network has as many running plans as it may.
var ErrTooManyPlans = errors.New("too many plans are running")

// Plan is a plan without its demands and its result.
type Plan struct {
	ID        model.PlanID
	NetworkID int64
	State     model.PlanState
	Settings  model.PlanSettings
	Warnings  []string
	CreatedBy string
	CreatedAt time.Time
	// StartedAt is nil while the plan waits for a worker.
	StartedAt, FinishedAt *time.Time
	Progress              float64
	Summary               model.PlanSummary
	// Reason says why it failed or was cancelled.
	Reason    string
	AppliedAt *time.Time
	AppliedBy string
}

const (
	selectPlans = `
		SELECT p.id, p.network_id, state, settings, warnings, created_by, p.created_at, started_at, finished_at,
			progress, summary, reason, applied_at, coalesce(applied_by, '')
		FROM p LEFT JOIN plan_applications AS a ON (a.network_id, a.id, a.planned_at) = (p.network_id, 'plan-' || p.id, p.created_at)
		ORDER BY p.id DESC`
	ofNetwork = "network_id = (SELECT id FROM networks WHERE name = $1)"
)

var scanPlan = pgx.RowToStructByPos[Plan]

// CreatePlan stores a running plan, by itself or as part of the claim that ctx has joined.
// It returns nil if there is no such network.
func (s *Store) CreatePlan(ctx context.Context, network, actor string, request model.PlanRequest, warnings []string) (*Plan, error) {
	demands, err := json.Marshal(request.Demands)
	if err != nil {
		return nil, err
	}
	var found []int64
	var plans []Plan
	batch := &pgx.Batch{}
	batch.Queue("SELECT pg_advisory_xact_lock($1, hashtext($2))", lockClassPlans, network)
	queueList(batch, &found, pgx.RowTo[int64], "SELECT id FROM networks WHERE name = $1 FOR KEY SHARE", network)
	queueList(batch, &plans, scanPlan, `
		WITH p AS (
			INSERT INTO plans (network_id, kind, settings, demands, warnings, created_by)
			SELECT id, $2, $3, $4, $5, $6 FROM networks
			WHERE name = $1 AND (SELECT count(*) FROM plans WHERE network_id = networks.id AND state = 'running') < $7
			RETURNING *)`+selectPlans,
		network, request.Kind, request.PlanSettings, demands, append([]string{}, warnings...), actor, model.MaxRunningPlans)
	err = s.change(ctx, batch)
	switch {
	case err != nil || len(found) == 0:
		return nil, err
	case len(plans) == 0:
		return nil, ErrTooManyPlans
	}
	return &plans[0], nil
}

// Plans lists, newest first, up to limit plans of a network whose ids are below before.
func (s *Store) Plans(ctx context.Context, network string, before model.PlanID, limit int) ([]Plan, error) {
	return list(ctx, s, scanPlan,
		"WITH p AS (SELECT * FROM plans WHERE "+ofNetwork+" AND id < $2 ORDER BY id DESC LIMIT $3)"+selectPlans, network, int64(before), limit)
}

// Plan returns a plan, or nil.
func (s *Store) Plan(ctx context.Context, network string, id model.PlanID) (*Plan, error) {
	return only(list(ctx, s, scanPlan, "WITH p AS (SELECT * FROM plans WHERE "+ofNetwork+" AND id = $2)"+selectPlans, network, int64(id)))
}

// PlanPart names one of the large parts of a finished plan.
type PlanPart string

// The parts, by their columns.
const (
	PlanResult  PlanPart = "result"
	PlanSpectra PlanPart = "spectra"
)

// PlanPart returns a part as the worker stored it, or nil if there is none.
func (s *Store) PlanPart(ctx context.Context, id model.PlanID, part PlanPart) ([]byte, error) {
	parts, err := list(ctx, s, pgx.RowTo[[]byte], "SELECT "+pgx.Identifier{string(part)}.Sanitize()+" FROM plans WHERE id = $1", int64(id))
	if len(parts) == 0 {
		return nil, err
	}
	return parts[0], err
}

// CancelPlan ends a plan if it is running. Its worker finds out with its next sign of life.
func (s *Store) CancelPlan(ctx context.Context, network string, id model.PlanID, reason string) error {
	_, err := list(ctx, s, pgx.RowTo[int64], `
		UPDATE plans SET state = 'cancelled', finished_at = now(), reason = $3
		WHERE `+ofNetwork+` AND id = $2 AND state = 'running' RETURNING id`, network, int64(id), reason)
	return err
}

// DeletePlan removes a plan in any state.
func (s *Store) DeletePlan(ctx context.Context, network string, id model.PlanID) error {
	_, err := list(ctx, s, pgx.RowTo[int64], "DELETE FROM plans WHERE "+ofNetwork+" AND id = $2 RETURNING id", network, int64(id))
	return err
}

// AnyPlanRunning reports whether workers are needed.
func (s *Store) AnyPlanRunning(ctx context.Context) (bool, error) {
	running, err := list(ctx, s, pgx.RowTo[int64], "SELECT network_id FROM plans WHERE state = 'running' LIMIT 1")
	return len(running) > 0, err
}
