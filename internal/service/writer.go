package service

import (
	"context"
	"errors"
	"slices"
	"sync"
	"time"

	"pce/internal/model"
	"pce/internal/store"
)

const (
	maxQueue = 4096
	maxBatch = 256
	// lockTimeout is for a server that has stopped answering. Its own lock_timeout is shorter.
	lockTimeout = 30 * time.Second
)

// job is a command on its way through the write loop.
type job struct {
	Command
	caller  context.Context
	retried bool

	// The caller reads these once done is closed.
	reply Reply
	err   error
	done  chan struct{}
}

// writer is the write loop of one network. At most one goroutine runs it.
type writer struct {
	service *Service
	network *network
	// The loop's own.
	mirror mirror
	down   outages

	mu      sync.Mutex
	queue   []*job
	looping bool
}

func (s *Service) enqueue(j *job) error {
	n := s.acquire(j.Network)
	defer s.release(n)
	w := &n.writer
	w.mu.Lock()
	defer w.mu.Unlock()
	if len(w.queue) >= maxQueue {
		return model.Errorf(CodeUnavailable, "%d writes are already waiting for the network %.60q; try again", maxQueue, n.name)
	}
	if !w.looping {
		s.acquire(n.name) // for the loop to release
		if w.looping = s.spawn(w.loop); !w.looping {
			s.release(n)
			return shuttingDown()
		}
	}
	w.queue = append(w.queue, j)
	s.metrics.queued.Inc()
	return nil
}

func (w *writer) loop() {
	defer w.service.release(w.network)
	for jobs := w.take(); len(jobs) > 0; jobs = w.take() {
		w.serve(jobs)
	}
}

func (w *writer) take() []*job {
	w.mu.Lock()
	defer w.mu.Unlock()
	jobs := slices.Clone(w.queue[:min(len(w.queue), maxBatch)])
	w.queue, w.looping = slices.Delete(w.queue, 0, len(jobs)), len(jobs) > 0
	w.service.metrics.queued.Sub(float64(len(jobs)))
	return jobs
}

// serve answers every job, in as many transactions as it takes.
func (w *writer) serve(jobs []*job) {
	for {
		if jobs = slices.DeleteFunc(jobs, func(j *job) bool { return j.caller.Err() != nil }); len(jobs) == 0 {
			return
		}
		ran, err := w.attempt(jobs)
		_, panicked := errors.AsType[*commandPanic](err)
		switch {
		case panicked:
			w.answer(jobs[ran-1:ran], err)
			jobs = slices.Delete(jobs, ran-1, ran)
		case errors.Is(err, store.ErrRejected) && ran > 1:
			// Postgres does not say whose rows it disliked, so halve the batch until it is plain.
			w.serve(jobs[:ran/2])
			w.serve(jobs[ran/2 : ran])
			jobs = jobs[ran:]
		case errors.Is(err, store.ErrKeyTaken) && !jobs[0].retried:
			jobs[0].retried = true // the next attempt will find the key
		default:
			w.answer(jobs[:ran], err)
			jobs = jobs[ran:]
		}
	}
}

// answer gives jobs what they rendered, or else the failure of their transaction.
func (w *writer) answer(jobs []*job, failure error) {
	failure = w.service.explain("write to the network", failure)
	for _, j := range jobs {
		if failure != nil {
			j.reply, j.err = Reply{}, failure
		}
		close(j.done)
	}
}

// attempt runs the first jobs in one transaction, and says how many its outcome concerns.
func (w *writer) attempt(jobs []*job) (ran int, err error) {
	ran = len(jobs)
	intact := false
	err = guarded(func() error {
		tx, err := w.lock(jobs)
		if err != nil {
			intact = true
			return err
		}
		defer tx.Release()
		if err := w.catchUp(tx); err != nil {
			return err
		}
		b := newBatch(w.network.name, tx, w.mirror)
		if ran, err = b.run(jobs, w.service.metrics.writing); err != nil {
			return err
		}
		w.service.metrics.batchSize.Observe(float64(ran))
		return w.commit(tx, b)
	})
	if err != nil && !intact {
		w.mirror = mirror{}
	}
	return ran, err
}

// lock takes the network's lock. A full load is slow, so it is done beforehand where possible.
func (w *writer) lock(jobs []*job) (*store.Tx, error) {
	var keys []store.Key
	create := false
	for _, j := range jobs {
		if create = create || j.Create; j.Idempotency != nil {
			keys = append(keys, j.Idempotency.key())
		}
	}
	for loaded := false; ; loaded = true {
		ctx, cancel := context.WithTimeout(w.service.running, lockTimeout)
		started := time.Now()
		tx, err := w.service.store.Lock(ctx, w.network.name, create, keys)
		observeSince(w.service.metrics.lockWait, started)
		cancel()
		if err != nil || loaded || !tx.Head.Exists() || w.mirror.head.Reaches(tx.Head) {
			return tx, err
		}
		tx.Release()
		if err := w.load(); err != nil {
			return nil, err
		}
	}
}

func (w *writer) load() error {
	ctx, cancel := context.WithTimeout(w.service.running, bulkTimeout)
	defer cancel()
	update, err := w.service.store.Since(ctx, w.network.name, store.Head{}, nil)
	if err == nil {
		w.adopt(update)
	}
	return err
}

// catchUp applies what other replicas have committed.
func (w *writer) catchUp(tx *store.Tx) error {
	w.network.exists.Store(tx.Head.Exists())
	if w.mirror.head.Same(tx.Head) {
		return nil
	}
	ctx, cancel := context.WithTimeout(w.service.running, bulkTimeout)
	defer cancel()
	update, err := tx.Since(ctx, w.mirror.head, w.mirror.topology())
	if err == nil {
		w.adopt(update)
	}
	return err
}

// adopt takes in an update that was read from the database.
func (w *writer) adopt(update store.Update) {
	w.mirror.apply(update)
	w.down.keepThoseDown(w.mirror.engine)
	w.publish(update)
}

func (w *writer) commit(tx *store.Tx, b *batch) error {
	write := b.finish()
	ctx, cancel := context.WithTimeout(w.service.committing, bulkTimeout)
	defer cancel()
	started, metrics := time.Now(), w.service.metrics
	if err := tx.Commit(ctx, write); err != nil {
		metrics.failedCommits.Inc()
		return err
	}
	if write.Head.Same(tx.Head) {
		return nil
	}
	if observeSince(metrics.commit, started); write.Changes != nil {
		metrics.countEvents(w.network.name, write.Changes.Events, w.down)
	}
	w.mirror = mirror{write.Head, b.engine, b.sessions}
	update := store.Update{To: write.Head, Changes: write.Changes, Sessions: b.sessions}
	if write.Head.Exists() {
		update.From = tx.Head
	}
	w.publish(update)
	w.service.timers.expect(write.Deadline)
	return nil
}

// publish shows a committed update to readers and watchers. The two copies share its records.
func (w *writer) publish(update store.Update) {
	w.network.exists.Store(update.To.Exists())
	w.network.reader.offer(update)
	w.network.changed.fire()
}
