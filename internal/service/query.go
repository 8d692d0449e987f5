package service

import (
	"context"
	"time"

	"pce/internal/store"
)

// bounded limits a caller's wait for the database: to a time, and until that falls silent.
func (s *Service) bounded(ctx context.Context, limit time.Duration) (context.Context, context.CancelFunc) {
	ctx, cancel := context.WithTimeout(ctx, limit)
	answering := s.health.current()
	if answering.Err() != nil {
		cancel()
	}
	stop := context.AfterFunc(answering, cancel)
	return ctx, func() { stop(); cancel() }
}

// ask runs a small query for a caller, and explains its failure.
func ask[T any](ctx context.Context, s *Service, action string, query func(context.Context) (T, error)) (T, error) {
	ctx, cancel := s.bounded(ctx, queryTimeout)
	defer cancel()
	answer, err := query(ctx)
	return answer, s.explain(action, err)
}

// askAbout is ask for a query about a network, which must exist.
func askAbout[T any](ctx context.Context, s *Service, network, action string, query func(context.Context, store.Head) (T, error)) (none T, err error) {
	head, err := s.head(ctx, network)
	if err != nil {
		return none, err
	}
	return ask(ctx, s, action, func(ctx context.Context) (T, error) { return query(ctx, head) })
}

// pageSize stands in for a limit that was left out.
func pageSize(limit int) int {
	if limit <= 0 {
		return 1000
	}
	return limit
}
