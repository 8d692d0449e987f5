package store

import (
	"context"
	"math"
	"time"

	"github.com/jackc/pgx/v5"

	"pce/internal/model"
)

// Event is a stored event. The ids of a network count from 1, without gaps, in order of commit.
type Event struct {
	ID int64
	model.Event
}

// EventQuery selects events. A zero field selects all, except for Limit.
type EventQuery struct {
	// After and Before are exclusive bounds on the id.
	After, Before int64
	Limit         int
	NewestFirst   bool
	Type          model.EventType
	Subject       string
	// Customer keeps to the events about that customer's LSPs, past and present, and Among to some types.
	Customer string
	Among    []model.EventType
}

// Events lists the events of the network with the given ID.
func (s *Store) Events(ctx context.Context, network int64, q EventQuery) ([]Event, error) {
	if q.Before == 0 {
		q.Before = math.MaxInt64
	}
	// Each combination of filters is its own statement, so that it is planned with its own index.
	sql := "SELECT id, at, actor, type, subject, detail FROM events WHERE network_id = @network AND id > @after AND id < @before"
	if q.Customer != "" {
		sql += " AND subject IN (SELECT subject FROM lsp_owners WHERE network_id = @network AND customer = @customer)"
	}
	if q.Among != nil {
		sql += " AND type = ANY(@among)"
	}
	if q.Type != "" {
		sql += " AND type = @type"
	}
	if q.Subject != "" {
		sql += " AND subject = @subject"
	}
	sql += " ORDER BY id"
	if q.NewestFirst {
		sql += " DESC"
	}
	return list(ctx, s, scanEvent, sql+" LIMIT @limit", pgx.NamedArgs{
		"network": network, "after": q.After, "before": q.Before, "type": q.Type, "subject": q.Subject, "limit": q.Limit,
		"customer": q.Customer, "among": column(q.Among, func(t model.EventType) string { return string(t) }),
	})
}

func scanEvent(row pgx.CollectableRow) (e Event, err error) {
	err = row.Scan(&e.ID, &e.Origin.At, &e.Origin.Actor, &e.Type, &e.Subject, &e.Detail)
	e.Origin.At = e.Origin.At.UTC()
	return e, err
}

func queueEventWrites(batch *pgx.Batch, network, lastID int64, events []model.Event) {
	if len(events) == 0 {
		return
	}
	batch.Queue(`
		INSERT INTO events (network_id, id, at, actor, type, subject, detail)
		SELECT $1, $2 + number, at, actor, type, subject, detail
		FROM unnest($3::timestamptz[], $4::text[], $5::text[], $6::text[], $7::text[])
			WITH ORDINALITY AS given (at, actor, type, subject, detail, number)`,
		network, lastID,
		column(events, func(e model.Event) time.Time { return e.Origin.At }),
		column(events, func(e model.Event) string { return e.Origin.Actor }),
		column(events, func(e model.Event) string { return string(e.Type) }),
		column(events, func(e model.Event) string { return e.Subject }),
		column(events, func(e model.Event) string { return e.Detail }))
}

// ForgetEvents deletes each network's oldest events, a few at a time, while they are older than age.
// The record of who owned an LSP goes with the event of its deletion.
func (s *Store) ForgetEvents(ctx context.Context, age time.Duration) error {
	const chunk = 5000
	networks, err := list(ctx, s, pgx.RowTo[int64], `
		SELECT id FROM networks
		WHERE (SELECT at FROM events WHERE network_id = networks.id ORDER BY id LIMIT 1) < now() - $1::interval`, age)
	for _, network := range networks {
		for deleted := chunk; deleted == chunk && err == nil; {
			// Stopping at the first that is kept leaves no gap, whatever the replicas' clocks said.
			err = s.claims.QueryRow(ctx, `
				WITH oldest AS (SELECT id, at FROM events WHERE network_id = $1 ORDER BY id LIMIT $3),
				forgotten AS (
					DELETE FROM events WHERE network_id = $1
						AND id < (SELECT coalesce(min(id) FILTER (WHERE at >= now() - $2::interval), max(id) + 1) FROM oldest)
					RETURNING type, subject),
				disowned AS (
					DELETE FROM lsp_owners WHERE network_id = $1 AND subject = ANY(ARRAY(SELECT subject FROM forgotten WHERE type = $4)))
				SELECT count(*) FROM forgotten`,
				network, age, chunk, model.EventLSPDeleted).Scan(&deleted)
		}
	}
	return err
}
