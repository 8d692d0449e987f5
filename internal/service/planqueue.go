package service

import (
	"context"
	"log/slog"
	"time"

	"pce/internal/store"
)

const (
	// planPoll is how often a replica looks for plans that need a job.
	planPoll = time.Second
	// reclaimAfter is how long the database must have answered before a worker's silence is held against it.
	reclaimAfter = 3 * time.Second
	pruneEvery   = 10 * time.Minute
	// giveBackGrace is how long Close waits for the workers to hand their plans on.
	giveBackGrace = 3 * time.Second
)

// planner is a replica's part in running plans. It starts River when it first sees a plan, so
// a replica that sees none spends no connection and no time on them.
type planner struct {
	service *Service
	queue   *store.PlanQueue
}

// WakePlanner says that a plan has been created, so that it need not wait for the next poll.
func (s *Service) WakePlanner() { s.plansDue.fire() }

// startPlans starts the replica's plan workers. Close calls stop before it closes the store.
func (s *Service) startPlans() (stop func(), err error) {
	p := &planner{service: s}
	if p.queue, err = s.store.NewPlanQueue(slog.New(warningsOnly{s.log.Handler()}), p.work); err != nil {
		return nil, err
	}
	ctx, cancel := context.WithCancel(s.running)
	ended := make(chan struct{})
	go func() {
		defer close(ended)
		p.run(ctx)
	}()
	return func() {
		cancel()
		<-ended
		grace, cancel := context.WithTimeout(context.Background(), giveBackGrace)
		defer cancel()
		p.queue.Close(grace)
	}, nil
}

func (p *planner) run(ctx context.Context) {
	var trouble outage
	steadySince, prunedAt := time.Now(), time.Now()
	for ctx.Err() == nil {
		due := p.service.plansDue.next()
		began := time.Now()
		err := p.dispatch(ctx, began.Sub(steadySince) > reclaimAfter)
		if err != nil || time.Since(began) > reclaimAfter {
			steadySince = time.Now()
		}
		if err == nil && began.Sub(prunedAt) > pruneEvery {
			prunedAt, err = began, p.prune(ctx)
		}
		if ctx.Err() == nil {
			trouble.note(p.service, "hand out plans", err)
		}
		select {
		case <-due:
		case <-time.After(planPoll):
		case <-ctx.Done():
		}
	}
}

func (p *planner) dispatch(lasting context.Context, reclaim bool) error {
	ctx, cancel := context.WithTimeout(lasting, queryTimeout)
	defer cancel()
	if running, err := p.service.store.AnyPlanRunning(ctx); err != nil || !running {
		return err
	}
	if err := p.queue.Dispatch(ctx, reclaim); err != nil {
		return err
	}
	return p.queue.Start(lasting)
}

func (p *planner) prune(ctx context.Context) error {
	ctx, cancel := context.WithTimeout(ctx, queryTimeout)
	defer cancel()
	return p.queue.Prune(ctx)
}

// warningsOnly keeps River's routine reports out of the log.
type warningsOnly struct{ slog.Handler }

func (h warningsOnly) Enabled(ctx context.Context, level slog.Level) bool {
	return level >= slog.LevelWarn && h.Handler.Enabled(ctx, level)
}
