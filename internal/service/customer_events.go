package service

import (
	"context"

	"pce/internal/model"
)

// CustomerEvents is Events for some types only, and only about one customer's LSPs.
// The query's texts must be printable.
func (s *Service) CustomerEvents(ctx context.Context, network, customer string, types []model.EventType, query EventQuery) ([]Event, error) {
	query.Customer, query.Among = customer, types
	return s.Events(ctx, network, query)
}
