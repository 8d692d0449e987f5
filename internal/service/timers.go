package service

import (
	"context"
	"sync"
	"time"
)

// timerPoll is how often a replica looks for deadlines that other replicas have set. It is
// also the pause before another try at a deadline that a tick has not cleared.
const timerPoll = time.Second

// timers runs the engine's Tick on every network whose stored deadline has come. All replicas
// do so: whichever takes the lock second finds nothing due, and writes nothing.
type timers struct {
	service *Service
	sooner  signal

	mu sync.Mutex
	// wakeAt is when run will next look. It is zero while run is looking.
	wakeAt time.Time
	// ticking has the networks with a tick under way, or resting after one that did not help.
	ticking map[string]bool
}

func newTimers(s *Service) *timers { return &timers{service: s, ticking: map[string]bool{}} }

// expect hears of a deadline that this replica has committed, or of the zero time.
func (t *timers) expect(deadline time.Time) {
	t.mu.Lock()
	defer t.mu.Unlock()
	if !deadline.IsZero() && (t.wakeAt.IsZero() || deadline.Before(t.wakeAt)) && time.Until(deadline) < timerPoll {
		t.sooner.fire()
	}
}

func (t *timers) run() {
	var trouble outage
	for s := t.service; s.running.Err() == nil; {
		sooner := t.sooner.next()
		t.setWakeAt(time.Time{})
		next, err := t.startDue()
		trouble.note(s, "look for timers", err)
		t.setWakeAt(next)
		select {
		case <-sooner:
		case <-time.After(time.Until(next)):
		case <-s.running.Done():
		}
	}
}

func (t *timers) setWakeAt(at time.Time) {
	t.mu.Lock()
	defer t.mu.Unlock()
	t.wakeAt = at
}

// startDue starts the ticks that are due, and says when to look again.
func (t *timers) startDue() (next time.Time, err error) {
	ctx, cancel := context.WithTimeout(t.service.running, queryTimeout)
	defer cancel()
	next = time.Now().Add(timerPoll)
	deadlines, err := t.service.store.Deadlines(ctx, next)
	for _, deadline := range deadlines {
		if deadline.At.After(time.Now()) {
			return deadline.At, nil
		}
		if t.setTicking(deadline.Network, true) {
			t.service.spawn(func() { t.tick(deadline.Network) })
		}
	}
	return next, err
}

// setTicking reports whether it changed anything.
func (t *timers) setTicking(network string, ticking bool) bool {
	t.mu.Lock()
	defer t.mu.Unlock()
	was := t.ticking[network]
	if t.ticking[network] = ticking; !ticking {
		delete(t.ticking, network)
	}
	return was != ticking
}

func (t *timers) tick(network string) {
	s := t.service
	var next time.Time
	var stuck bool
	err := s.Change(s.running, network, ownName, func(tx *Tx) error {
		due := func() bool {
			next = tx.Engine.State().NextDeadline()
			return !next.IsZero() && !next.After(tx.Origin.At)
		}
		if due() {
			tx.Engine.Tick(tx.Origin)
		}
		stuck = due()
		return nil
	})
	if err != nil || stuck {
		s.pause(timerPoll) // an error has been logged
	}
	if t.setTicking(network, false); err == nil {
		t.expect(next) // run passes a network by while it is ticking
	}
}
