package service

import (
	"context"
	"iter"
	"time"

	"pce/internal/model"
	"pce/internal/store"
)

const (
	watchBatch = 500
	// watchPoll bounds the delay of an event whose notification was lost.
	watchPoll = 2 * time.Second
)

// Event is a stored event. The ids of a network count from 1, without gaps, in order of commit.
type Event = store.Event

// EventQuery selects events.
type EventQuery = store.EventQuery

// Events lists a part of a network's history.
func (s *Service) Events(ctx context.Context, network string, query EventQuery) ([]Event, error) {
	head, err := s.head(ctx, network)
	if err != nil {
		return nil, err
	}
	for _, filter := range []string{string(query.Type), query.Subject} {
		if filter != "" && model.CheckID("filter", filter) != nil {
			return nil, nil // no event has such a text
		}
	}
	return s.events(ctx, head, query)
}

func (s *Service) events(ctx context.Context, head store.Head, query EventQuery) ([]Event, error) {
	query.Limit = pageSize(query.Limit)
	return ask(ctx, s, "read the events", func(ctx context.Context) ([]Event, error) { return s.store.Events(ctx, head.ID, query) })
}

// Watch yields the events whose ids are above after, in order and in batches that are never
// empty, and waits for more. Each watcher reads the database at its own pace, so a slow one
// holds up nobody. Unless ctx ends it, the last item is an error: not_found if the network is
// deleted, invalid_value if it has not had that many events, else unavailable.
func (s *Service) Watch(ctx context.Context, network string, after int64) iter.Seq2[[]Event, error] {
	return func(yield func([]Event, error) bool) {
		if model.CheckID("name", network) != nil {
			yield(nil, noNetwork(network))
			return
		}
		n := s.acquire(network)
		defer s.release(n)
		w := watcher{service: s, network: n, last: max(after, 0)}
		for {
			events, err := w.next(ctx)
			if ctx.Err() != nil || !yield(events, err) || err != nil {
				return
			}
		}
	}
}

type watcher struct {
	service *Service
	network *network
	id      int64 // of the network, once seen: another of the same name has other events
	last    int64
}

func (w *watcher) next(ctx context.Context) ([]Event, error) {
	for w.service.watching.Err() == nil {
		// Taken before looking, so that no commit falls between the look and the wait.
		changed := w.network.changed.next()
		if events, err := w.look(ctx); len(events) > 0 || err != nil {
			return events, err
		}
		select {
		case <-changed:
		case <-time.After(watchPoll):
		case <-w.service.watching.Done():
		case <-ctx.Done():
			return nil, ctx.Err()
		}
	}
	return nil, shuttingDown()
}

func (w *watcher) look(ctx context.Context) ([]Event, error) {
	head, err := w.service.head(ctx, w.network.name)
	switch {
	case err != nil:
		return nil, err
	case w.id != 0 && w.id != head.ID:
		return nil, model.Errorf(model.CodeNotFound, "the network %.60q was deleted, and another now has its name", w.network.name)
	case w.last > head.LastEvent:
		return nil, model.Errorf(model.CodeInvalid, "the network's last event is %d, so there is no event %d to resume after; "+
			"it may have been deleted and made again", head.LastEvent, w.last)
	}
	if w.id = head.ID; w.last == head.LastEvent {
		return nil, nil
	}
	events, err := w.service.events(ctx, head, EventQuery{After: w.last, Limit: watchBatch})
	if len(events) > 0 {
		w.last = events[len(events)-1].ID
	}
	return events, err
}
