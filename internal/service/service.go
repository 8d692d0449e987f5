// Package service keeps networks in Postgres and serves them from memory.
//
// Any number of replicas may share a database, which is their only coordinator. A replica
// holds two copies of each network that it serves: one for the write loop, which runs batches
// of commands under the network's row lock, and one for readers, which holds committed
// revisions only. Every error that the package makes after Open is a *model.Error.
package service

import (
	"cmp"
	"context"
	"crypto/sha256"
	"log/slog"
	"sync"
	"time"

	"pce/internal/store"
)

const (
	// queryTimeout bounds the small queries, so that an absent database shows quickly.
	queryTimeout = 10 * time.Second
	// bulkTimeout bounds the loading or storing of a whole network.
	bulkTimeout = 3 * time.Minute
	// commitGrace is how long Close lets a commit that is under way finish.
	commitGrace = 5 * time.Second
	// farewellGrace is how long Close waits for its agents to be recorded as disconnected.
	farewellGrace = 3 * time.Second
	// ownName is the actor of what the server does by itself.
	ownName = "pce"
)

// Config says where the data is, and who may reach it from the start.
type Config struct {
	DatabaseURL string
	// AdminToken, if set, is a secret that this replica accepts as "admin". It is never stored.
	AdminToken string
	// Log hears of failures, with the causes that callers are not told. Nil discards them.
	Log *slog.Logger
	// KeepEvents is how long events are kept. Zero keeps them for good.
	KeepEvents time.Duration
	// KeepKeys is how long idempotency keys are kept. Zero stands for DefaultKeepKeys.
	KeepKeys time.Duration
}

// Service is one replica. Its methods may be called concurrently.
type Service struct {
	store       *store.Store
	log         *slog.Logger
	adminDigest *store.Digest
	heads       *batcher[string, store.Head]
	tokens      *batcher[store.Digest, store.Token]
	timers      *timers
	channels    channelSet
	stopPlans   func()
	plansDue    signal
	health      *health
	metrics     *metrics

	keepEvents, keepKeys time.Duration

	// Watches and agents' channels end first, then everything but commits, and those last.
	watching, running, committing  context.Context
	endWatches, stop, abortCommits context.CancelFunc
	goroutines                     sync.WaitGroup

	mu       sync.Mutex
	closed   bool
	networks map[string]*network
}

// Open migrates the database and starts a replica. The context bounds only the opening.
func Open(ctx context.Context, config Config) (*Service, error) {
	db, err := store.Open(ctx, config.DatabaseURL)
	if err != nil {
		return nil, err
	}
	s := &Service{store: db, log: cmp.Or(config.Log, slog.New(slog.DiscardHandler)), networks: map[string]*network{}}
	s.keepEvents, s.keepKeys = config.KeepEvents, cmp.Or(config.KeepKeys, DefaultKeepKeys)
	s.health, s.metrics = newHealth(), newMetrics(s)
	if config.AdminToken != "" {
		s.adminDigest = new(sha256.Sum256([]byte(config.AdminToken)))
	}
	s.committing, s.abortCommits = context.WithCancel(context.Background())
	s.running, s.stop = context.WithCancel(s.committing)
	s.watching, s.endWatches = context.WithCancel(s.running)
	s.heads = &batcher[string, store.Head]{service: s, fetch: db.Heads}
	s.tokens = &batcher[store.Digest, store.Token]{service: s, fetch: db.LiveTokens}
	s.timers = newTimers(s)
	s.spawn(s.watchDatabase)
	s.spawn(s.listen)
	s.spawn(s.timers.run)
	s.spawn(s.keepLeases)
	s.spawn(s.keepHouse)
	if s.stopPlans, err = s.startPlans(); err != nil {
		s.Close()
		return nil, err
	}
	return s, nil
}

// EndWatches ends every Watch and Channel, present and future, so that an HTTP server can drain.
func (s *Service) EndWatches() { s.endWatches() }

// Close refuses the commands that have not run, lets commits finish, and frees everything.
func (s *Service) Close() {
	s.endWatches()
	if s.stopPlans != nil {
		s.stopPlans()
	}
	s.channels.awaitNone(farewellGrace)
	s.mu.Lock()
	s.closed = true
	s.mu.Unlock()
	s.stop()
	grace := time.AfterFunc(commitGrace, s.abortCommits)
	s.goroutines.Wait()
	grace.Stop()
	s.abortCommits()
	s.store.Close()
}

// spawn starts a goroutine that Close waits for, unless Close has begun.
func (s *Service) spawn(work func()) bool {
	s.mu.Lock()
	defer s.mu.Unlock()
	if !s.closed {
		s.goroutines.Go(work)
	}
	return !s.closed
}
