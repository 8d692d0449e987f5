package service

import (
	"context"
	"errors"
	"sync"
	"time"

	"pce/internal/engine"
	"pce/internal/store"
)

// maxBacklog bounds the updates kept for a busy reader copy. Past it, the copy asks the database.
const maxBacklog = 256

// Snapshot is a committed revision of a network. It is valid until the function that got it
// returns, but the records in it are immutable and may be kept.
type Snapshot struct {
	// Engine is for reading and dry runs only.
	Engine *engine.Engine
	// Version is what Tx.Version gave for this topology.
	Version string
	// LastEvent is the id of the last event that the snapshot reflects.
	Revision, LastEvent int64

	head     store.Head
	sessions store.Sessions
}

// Read gives a function sole use of the readers' copy of a network, and returns its error. The copy
// reflects every write that any replica has acknowledged. Other readers wait meanwhile; writers do not.
func (s *Service) Read(ctx context.Context, network string, read func(*Snapshot) error) error {
	head, err := s.head(ctx, network)
	if err != nil {
		return err
	}
	n := s.acquire(network)
	defer s.release(n)
	n.exists.Store(true)
	return n.reader.use(ctx, func() error {
		if err := n.reader.reach(head); err != nil {
			return err
		}
		defer observeSince(s.metrics.reading, time.Now())
		m := n.reader.mirror
		return read(&Snapshot{
			Engine: m.engine, Version: version(m.head), Revision: m.head.Revision, LastEvent: m.head.LastEvent,
			head: m.head, sessions: m.sessions,
		})
	})
}

// reader owns the copy of a network that reads and dry runs use.
type reader struct {
	service *Service
	name    string
	turn    chan struct{} // a mutex for mirror whose waiters can give up
	mirror  mirror

	mu       sync.Mutex
	backlog  []store.Update
	draining bool
}

// use runs work with the copy to itself and the backlog applied.
func (r *reader) use(ctx context.Context, work func() error) error {
	select {
	case r.turn <- struct{}{}:
		defer func() { <-r.turn }()
	case <-ctx.Done():
		return r.service.explain("read the network", ctx.Err())
	}
	err := guarded(func() error {
		r.applyBacklog()
		return work()
	})
	if _, panicked := errors.AsType[*panicError](err); panicked {
		r.mirror = mirror{} // a dry run may have stopped half-way
		return r.service.explain("read the network", err)
	}
	return err
}

// reach brings the copy to a head or beyond.
func (r *reader) reach(head store.Head) error {
	if !r.mirror.head.Before(head) {
		return nil
	}
	// Not the caller's context: all who wait need this load, however soon each gives up.
	ctx, cancel := r.service.bounded(r.service.running, bulkTimeout)
	defer cancel()
	update, err := r.service.store.Since(ctx, r.name, r.mirror.head, r.mirror.topology())
	if err != nil {
		return r.service.explain("load the network", err)
	}
	if r.mirror.apply(update); !update.To.Exists() {
		return noNetwork(r.name)
	}
	return nil
}

// offer hands the copy a committed update, without waiting for whoever is using it.
func (r *reader) offer(update store.Update) {
	r.mu.Lock()
	defer r.mu.Unlock()
	if !update.From.Exists() {
		r.backlog = nil
	}
	if len(r.backlog) < maxBacklog {
		r.backlog = append(r.backlog, update)
	}
	r.draining = r.draining || r.service.spawn(r.drain)
}

// drain keeps the copy current while nobody reads, so that the backlog holds no memory.
func (r *reader) drain() {
	for more := true; more; {
		_ = r.use(r.service.running, func() error { return nil }) // it has logged any failure
		r.mu.Lock()
		more = len(r.backlog) > 0 && r.service.running.Err() == nil
		r.draining = more
		r.mu.Unlock()
	}
}

func (r *reader) applyBacklog() {
	r.mu.Lock()
	updates := r.backlog
	r.backlog = nil
	r.mu.Unlock()
	for _, update := range updates {
		if r.mirror.accepts(update) {
			r.mirror.apply(update)
		}
	}
}
