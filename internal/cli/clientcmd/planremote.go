package clientcmd

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"time"

	"pce/internal/api"
	"pce/internal/cli/daemon"
	"pce/internal/cli/failure"
	"pce/internal/model"
	"pce/openapi"
)

const (
	planPoll = 250 * time.Millisecond
	// planOutage is how long a server may be away while a plan is waited for.
	planOutage = time.Minute
	// planCancelTimeout bounds what is still done after Ctrl-C.
	planCancelTimeout = 10 * time.Second

	codeInterrupted = "interrupted"
)

func (s *session) planOnServer(ctx context.Context, o *planOrder) error {
	submit, err := s.preparePlan(ctx, o)
	if err != nil {
		return err
	}
	interruptible, stop := daemon.UntilSignal(ctx)
	defer stop()
	body, err := submit() // Ctrl-C waits for the id, without which the plan could not be cancelled
	if err != nil {
		return err
	}
	started, err := decode[api.Plan](body)
	if err != nil {
		return err
	}
	s.warn(started.Warnings)
	if o.detach {
		return show(s, body, func(api.Plan) error {
			return s.say(`Started %s. See "pce plan show %s --wait".`, started.ID, started.ID)
		})
	}
	body, err = s.awaitPlan(interruptible, started.ID)
	if interruptible.Err() != nil {
		return s.abandonPlan(ctx, started.ID)
	}
	if stop(); err != nil {
		return err
	}
	if ended, err := decode[api.PlanOutline](body); err == nil && o.apply && ended.State == model.PlanDone {
		if _, err := s.requestApply(ctx, started.ID); err != nil {
			return err
		}
		if body, err = s.awaitPlan(ctx, started.ID); err != nil {
			return fmt.Errorf("%s was applied, but cannot be shown: %w", started.ID, err)
		}
	}
	return s.printEndedPlan(body, o.asCSV)
}

// preparePlan reads the files, and returns the request that starts the plan.
func (s *session) preparePlan(ctx context.Context, o *planOrder) (submit func() ([]byte, error), err error) {
	request := model.PlanRequest{PlanSettings: o.settings}
	switch {
	case o.gnpyNetworkPath != "": // the server takes one file, so the two are read here
		if request.Demands, err = s.readDemandsForServer(ctx, o); err != nil {
			return nil, err
		}
	case o.settings.Kind == model.PlanDemands:
		data, err := s.readFile(o.demandsPath)
		params := openapi.ImportPlanParams{
			Objective: (*openapi.Objective)(o.objective), TimeLimitS: o.settings.TimeLimitS, Seed: o.settings.Seed, UnitGbps: o.unitGbps,
		}
		return func() ([]byte, error) {
			return bodyOf(s.api.ImportPlanWithBody(ctx, s.network, &params, fileType, bytes.NewReader(data), withNewKey()))
		}, err
	}
	data, err := json.Marshal(request)
	return func() ([]byte, error) {
		return bodyOf(s.api.CreatePlanWithBody(ctx, s.network, nil, jsonType, bytes.NewReader(data), withNewKey()))
	}, err
}

func (s *session) readDemandsForServer(ctx context.Context, o *planOrder) ([]model.Demand, error) {
	doc, err := read[model.Document](bodyOf(s.api.GetNetwork(ctx, s.network, nil)))
	if err != nil {
		return nil, err
	}
	t, err := model.NewTopology(doc)
	if err != nil {
		return nil, err
	}
	file, err := s.readDemands(o, t, nil)
	s.warn(file.Warnings)
	return file.Demands, err
}

// awaitPlan returns the JSON of a plan once it has ended. It rides out an absent server.
func (s *session) awaitPlan(ctx context.Context, id string) ([]byte, error) {
	bar := newPlanBar(s.err)
	defer bar.clear()
	heard := time.Now()
	for interval := firstPoll; ; interval = min(2*interval, planPoll) {
		body, err := bodyOf(s.api.GetPlan(ctx, s.network, id, nil))
		switch {
		case err == nil:
			p, err := decode[api.PlanOutline](body)
			if err != nil || p.State != model.PlanRunning {
				return body, err
			}
			bar.show(p)
			heard = time.Now()
		case !unavailable(err):
			return nil, err
		case time.Since(heard) > planOutage:
			failure.Of(err).Hint = fmt.Sprintf(`The plan goes on when a server is back. See "pce plan show %s --wait".`, id)
			return nil, err
		}
		if !pause(ctx, interval) {
			return nil, ctx.Err()
		}
	}
}

func (s *session) abandonPlan(ctx context.Context, id string) error {
	ctx, cancel := context.WithTimeout(ctx, planCancelTimeout)
	defer cancel()
	interrupted := &failure.Error{Exit: failure.ExitFailed, Code: codeInterrupted, Err: fmt.Errorf("interrupted; %s is stopped, and nothing was changed", id)}
	if _, err := bodyOf(s.api.CancelPlan(ctx, s.network, id, nil)); err != nil {
		interrupted.Err = fmt.Errorf("interrupted, but %s could not be cancelled: %w", id, err)
		interrupted.Hint = fmt.Sprintf(`Stop it with "pce plan cancel %s".`, id)
	}
	return interrupted
}

// printEndedPlan fails unless the plan is done.
func (s *session) printEndedPlan(body []byte, asCSV bool) error {
	p, err := decode[api.PlanOutline](body)
	switch {
	case err != nil:
		return err
	case p.State != model.PlanDone:
		return &failure.Error{Exit: failure.ExitFailed, Code: string(model.CodePlanNotDone), Err: errors.New(p.ID + " has no result: " + p.Reason)}
	}
	return s.printPlan(body, asCSV)
}
