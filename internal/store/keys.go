package store

import (
	"context"
	"time"

	"github.com/jackc/pgx/v5"
)

// Key is an idempotency key, with the principal who sent it.
type Key struct{ Principal, Key string }

// Reply is the answer that is kept under a key.
type Reply struct {
	Key         Key
	Fingerprint []byte
	Status      int
	Header      map[string]string
	Body        []byte
	// Sealed says that Body is encrypted.
	Sealed bool
}

func queueReplyReads(batch *pgx.Batch, keys []Key, found map[Key]Reply) {
	if len(keys) == 0 {
		return
	}
	// The limit keeps the subquery apart, as one look-up a key, however small the table once was.
	batch.Queue(`
		SELECT given.principal, given.key, fingerprint, status, header, body, sealed
		FROM unnest($1::text[], $2::text[]) AS given (principal, key),
			LATERAL (SELECT * FROM idempotency_keys WHERE principal = given.principal AND key = given.key LIMIT 1) AS stored`,
		column(keys, func(k Key) string { return k.Principal }),
		column(keys, func(k Key) string { return k.Key }),
	).Query(func(rows pgx.Rows) error {
		for rows.Next() {
			var r Reply
			if err := rows.Scan(&r.Key.Principal, &r.Key.Key, &r.Fingerprint, &r.Status, &r.Header, &r.Body, &r.Sealed); err != nil {
				return err
			}
			found[r.Key] = r
		}
		return rows.Err()
	})
}

func queueReplyWrites(batch *pgx.Batch, replies []Reply) {
	if len(replies) == 0 {
		return
	}
	batch.Queue(`
		INSERT INTO idempotency_keys (principal, key, fingerprint, status, header, body, sealed)
		SELECT principal, key, coalesce(fingerprint, ''), status, coalesce(header, 'null'), coalesce(body, ''), sealed
		FROM unnest($1::text[], $2::text[], $3::bytea[], $4::integer[], $5::jsonb[], $6::bytea[], $7::boolean[])
			AS given (principal, key, fingerprint, status, header, body, sealed)`,
		column(replies, func(r Reply) string { return r.Key.Principal }),
		column(replies, func(r Reply) string { return r.Key.Key }),
		column(replies, func(r Reply) []byte { return r.Fingerprint }),
		column(replies, func(r Reply) int32 { return int32(r.Status) }),
		column(replies, func(r Reply) map[string]string { return r.Header }),
		column(replies, func(r Reply) []byte { return r.Body }),
		column(replies, func(r Reply) bool { return r.Sealed }))
}

// ForgetKeys deletes the idempotency keys that are older than age, a few at a time.
func (s *Store) ForgetKeys(ctx context.Context, age time.Duration) error {
	const chunk = 5000
	for {
		deleted, err := s.claims.Exec(ctx, `
			DELETE FROM idempotency_keys WHERE ctid = ANY(ARRAY(
				SELECT ctid FROM idempotency_keys WHERE created_at < now() - $1::interval LIMIT $2 FOR UPDATE SKIP LOCKED))`,
			age, chunk)
		if err != nil || deleted.RowsAffected() < chunk {
			return err
		}
	}
}
