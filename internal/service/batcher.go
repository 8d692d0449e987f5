package service

import (
	"context"
	"maps"
	"slices"
	"sync"
)

// batcher answers many look-ups with one query. A caller never joins a query that has
// begun, so its answer reflects everything that was committed before it asked.
type batcher[K comparable, V any] struct {
	service *Service
	fetch   func(context.Context, []K) (map[K]V, error)

	mu      sync.Mutex
	next    *round[K, V]
	working bool
}

type round[K comparable, V any] struct {
	keys   map[K]struct{}
	done   chan struct{}
	values map[K]V
	err    error
}

// get returns the value under a key, or the zero value if there is none.
func (b *batcher[K, V]) get(ctx context.Context, key K) (value V, err error) {
	answering := b.service.health.current()
	if answering.Err() != nil {
		return value, databaseSilent()
	}
	r := b.join(key)
	if r == nil {
		return value, shuttingDown()
	}
	select {
	case <-r.done:
		return r.values[key], r.err
	case <-answering.Done():
		return value, databaseSilent()
	case <-ctx.Done():
		return value, b.service.explain("read from the database", ctx.Err())
	}
}

func (b *batcher[K, V]) join(key K) *round[K, V] {
	b.mu.Lock()
	defer b.mu.Unlock()
	if b.working = b.working || b.service.spawn(b.work); !b.working {
		return nil
	}
	if b.next == nil {
		b.next = &round[K, V]{keys: map[K]struct{}{}, done: make(chan struct{})}
	}
	b.next.keys[key] = struct{}{}
	return b.next
}

func (b *batcher[K, V]) work() {
	for r := b.take(); r != nil; r = b.take() {
		ctx, cancel := context.WithTimeout(b.service.running, queryTimeout)
		values, err := b.fetch(ctx, slices.Collect(maps.Keys(r.keys)))
		cancel()
		r.values, r.err = values, b.service.explain("read from the database", err)
		close(r.done)
	}
}

func (b *batcher[K, V]) take() *round[K, V] {
	b.mu.Lock()
	defer b.mu.Unlock()
	r := b.next
	b.next, b.working = nil, r != nil
	return r
}
