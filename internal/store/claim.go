package store

import (
	"context"
	"fmt"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgxpool"
)

// Claim is a transaction that holds the lock on one idempotency key. It must be released.
type Claim struct {
	// Replies has the key's reply, if one is stored.
	Replies map[Key]Reply

	conn *pgxpool.Conn
}

// Claim waits until no other claim holds a key.
func (s *Store) Claim(ctx context.Context, key Key) (claim *Claim, err error) {
	err = reconnecting(ctx, s.claims, func() error {
		conn, err := s.claims.Acquire(ctx)
		if err != nil {
			return err
		}
		claim = &Claim{Replies: map[Key]Reply{}, conn: conn}
		batch := &pgx.Batch{}
		batch.Queue("BEGIN")
		batch.Queue("SELECT pg_advisory_xact_lock($1, hashtext($2::text || ' ' || $3::text))", lockClassKey, key.Principal, key.Key)
		queueReplyReads(batch, []Key{key}, claim.Replies)
		if err = conn.SendBatch(ctx, batch).Close(); err != nil {
			claim.Release()
		}
		return err
	})
	if err != nil {
		return nil, fmt.Errorf("lock the idempotency key: %w", err)
	}
	return claim, nil
}

type claimKey struct{}

// Join returns a context under which new plans and changes to tokens are part of the claim's transaction.
func (c *Claim) Join(ctx context.Context) context.Context {
	return context.WithValue(ctx, claimKey{}, c)
}

// Commit stores the reply together with whatever joined the claim. Its errors are those of Tx.Commit.
func (c *Claim) Commit(ctx context.Context, reply Reply) error {
	batch := &pgx.Batch{}
	queueReplyWrites(batch, []Reply{reply})
	batch.Queue("COMMIT")
	return commitError(c.conn.SendBatch(ctx, batch).Close())
}

// Release rolls back whatever is not committed, and frees the key and the connection.
func (c *Claim) Release() { release(c.conn) }

// change runs a batch that is not safe to repeat: as part of the claim that ctx has joined, or
// else as a transaction of its own, whose errors are those of Tx.Commit.
func (s *Store) change(ctx context.Context, batch *pgx.Batch) error {
	if claim, joined := ctx.Value(claimKey{}).(*Claim); joined {
		return claim.conn.SendBatch(ctx, batch).Close()
	}
	if err := freshen(ctx, s.claims); err != nil {
		return err
	}
	return s.claims.AcquireFunc(ctx, func(conn *pgxpool.Conn) error { return commitError(conn.SendBatch(ctx, batch).Close()) })
}
