package service

import (
	"context"
	"sync"
	"time"

	"pce/internal/model"
)

const (
	probeEvery = 500 * time.Millisecond
	// probePatience is how long the database may be silent before callers are turned away.
	probePatience = 2500 * time.Millisecond
	// probesPerSweep spaces out the search for stalled lock holders.
	probesPerSweep = 4
)

// health notices a database that neither answers nor refuses, as behind a dead route. Without
// it, each caller would wait out a timeout of its own. A refusal is quick by itself.
type health struct {
	mu         sync.Mutex
	answering  context.Context
	fallSilent context.CancelFunc
}

func newHealth() *health {
	h := &health{}
	h.answering, h.fallSilent = context.WithCancel(context.Background())
	return h
}

// current returns a context that ends once the database is found to be silent.
func (h *health) current() context.Context {
	h.mu.Lock()
	defer h.mu.Unlock()
	return h.answering
}

// set reports whether it changed anything.
func (h *health) set(silent bool) bool {
	h.mu.Lock()
	defer h.mu.Unlock()
	switch {
	case silent == (h.answering.Err() != nil):
		return false
	case silent:
		h.fallSilent()
	default:
		h.answering, h.fallSilent = context.WithCancel(context.Background())
	}
	return true
}

func databaseSilent() error {
	return model.Errorf(CodeUnavailable, "the database does not answer, and nothing was changed; try again")
}

func (s *Service) watchDatabase() {
	for round := 1; s.pause(probeEvery); round++ {
		if s.probe() == nil && round%probesPerSweep == 0 {
			s.endStalledHolders()
		}
	}
}

// probe goes on waiting after its patience has ended, so that it is the first to hear an answer.
func (s *Service) probe() error {
	ctx, cancel := context.WithTimeout(s.running, queryTimeout)
	defer cancel()
	answer := make(chan error, 1)
	go func() { answer <- s.store.Ping(ctx) }()
	var err error
	select {
	case err = <-answer:
	case <-time.After(probePatience):
		if s.health.set(true) {
			s.log.Error("the database is silent; requests get 503 until it answers")
		}
		if err = <-answer; err != nil {
			return err
		}
	}
	if s.health.set(false) && err == nil {
		s.log.Info("the database answers again")
	}
	return err
}

func (s *Service) endStalledHolders() {
	ctx, cancel := context.WithTimeout(s.running, probePatience)
	defer cancel()
	// A failure shows in the next probe.
	if ended, _ := s.store.EndStalledHolders(ctx); ended > 0 {
		s.log.Warn("ended the database session of a replica that stalled while it held a lock", "sessions", ended)
	}
}

// Ready reports whether the replica can serve: it is open, and the database answers.
func (s *Service) Ready(ctx context.Context) error {
	ctx, cancel := s.bounded(ctx, probePatience)
	defer cancel()
	return s.explain("check the database", s.store.Ping(ctx))
}
