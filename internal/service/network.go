package service

import (
	"context"
	"sync/atomic"
	"time"

	"pce/internal/model"
	"pce/internal/store"
)

// network is what a replica keeps for one name. It has goroutines only while it has work, and
// is forgotten once nobody uses it unless it was last seen to exist.
type network struct {
	name   string
	users  int // guarded by Service.mu
	exists atomic.Bool

	writer  writer
	reader  reader
	feeder  feeder
	changed signal
}

// acquire returns the entry for a name. It must be released.
func (s *Service) acquire(name string) *network {
	s.mu.Lock()
	defer s.mu.Unlock()
	n := s.networks[name]
	if n == nil {
		n = &network{name: name}
		n.writer.service, n.writer.network, n.writer.down = s, n, outages{}
		n.reader.service, n.reader.name, n.reader.turn = s, name, make(chan struct{}, 1)
		n.feeder.service, n.feeder.network = s, n
		s.networks[name] = n
	}
	n.users++
	return n
}

func (s *Service) release(n *network) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if n.users--; n.users == 0 && !n.exists.Load() {
		delete(s.networks, n.name)
		s.metrics.forget(n.name)
	}
}

// forget frees the memory of a network that was seen not to exist. Were it
// created again meanwhile, the only cost is that it has to be loaded.
func (s *Service) forget(name string) {
	n := s.acquire(name)
	n.exists.Store(false)
	s.release(n)
}

// head returns a head at least as new as every write that has been acknowledged.
func (s *Service) head(ctx context.Context, name string) (store.Head, error) {
	// Text that Postgres cannot hold would fail the query for all who share it.
	if model.CheckID("name", name) != nil {
		return store.Head{}, noNetwork(name)
	}
	head, err := s.heads.get(ctx, name)
	if err == nil && !head.Exists() {
		s.forget(name)
		err = noNetwork(name)
	}
	return head, err
}

// NetworkSummary describes a network in a list.
type NetworkSummary = store.NetworkSummary

// Networks lists, in byte order, up to limit networks whose names come after the given one.
func (s *Service) Networks(ctx context.Context, after string, limit int) ([]NetworkSummary, error) {
	if after != "" && model.CheckID("name", after) != nil {
		return nil, model.Errorf(model.CodeInvalid, "the cursor is not from a list of networks")
	}
	return ask(ctx, s, "list the networks", func(ctx context.Context) ([]NetworkSummary, error) {
		return s.store.Networks(ctx, after, pageSize(limit))
	})
}

// Follow calls look at once, after commits to a network, when asked and at intervals, until ctx ends.
// The network need not exist.
func (s *Service) Follow(ctx context.Context, network string, asked <-chan struct{}, look func()) {
	n := s.acquire(network)
	defer s.release(n)
	for ctx.Err() == nil {
		changed := n.changed.next()
		look()
		select {
		case <-changed:
		case <-asked:
		case <-time.After(watchPoll):
		case <-ctx.Done():
		}
	}
}
