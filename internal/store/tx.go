package store

import (
	"context"
	"fmt"
	"time"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgxpool"

	"pce/internal/inventory"
	"pce/internal/model"
)

const (
	rollbackTimeout = 2 * time.Second
	// A write of this many rows can outgrow the plans cached for its tables.
	bulkRows = 2000
)

// Tx is a transaction that holds one network's write lock. It must be released.
type Tx struct {
	// Head is the network's committed head, which cannot move while the lock is held.
	Head Head
	// New is the head to create the network with, if that was asked for and it does not exist. It lacks CreatedAt.
	New Head
	// Replies has what is stored under the keys that were asked for.
	Replies map[Key]Reply

	name string
	conn *pgxpool.Conn
}

// Lock begins a write to a network. For a network that exists it takes one round trip.
func (s *Store) Lock(ctx context.Context, name string, create bool, keys []Key) (tx *Tx, err error) {
	err = reconnecting(ctx, s.writes, func() error {
		conn, err := s.writes.Acquire(ctx)
		if err != nil {
			return err
		}
		tx = &Tx{name: name, conn: conn, Replies: map[Key]Reply{}}
		if err = tx.lock(ctx, create, keys); err != nil {
			tx.Release()
		}
		return err
	})
	if err != nil {
		return nil, fmt.Errorf("lock the network: %w", err)
	}
	return tx, nil
}

func (tx *Tx) lock(ctx context.Context, create bool, keys []Key) error {
	// Each statement has its own snapshot, so the keys are read as the last holder left them.
	lockRow := func(batch *pgx.Batch) error {
		queueHead(batch, &tx.Head, "SELECT "+headColumns+" FROM networks WHERE name = $1 FOR NO KEY UPDATE", tx.name)
		queueReplyReads(batch, keys, tx.Replies)
		return tx.conn.SendBatch(ctx, batch).Close()
	}
	batch := &pgx.Batch{}
	batch.Queue("BEGIN")
	if err := lockRow(batch); err != nil || tx.Head.Exists() || !create {
		return err
	}
	// With no row to lock, creators take turns on the name, and look again.
	batch = &pgx.Batch{}
	batch.Queue("SELECT pg_advisory_xact_lock($1, hashtext($2))", lockClassNetworkName, tx.name)
	if err := lockRow(batch); err != nil || tx.Head.Exists() {
		return err
	}
	return tx.conn.QueryRow(ctx, "SELECT nextval(pg_get_serial_sequence('networks', 'id')), pg_postmaster_start_time()").
		Scan(&tx.New.ID, &tx.New.ServerStart)
}

// Since is Store.Since up to the locked head.
func (tx *Tx) Since(ctx context.Context, have Head, topology *model.Topology) (Update, error) {
	return readUpdate(ctx, tx.conn, have, tx.Head, topology)
}

// Write is everything that one batch of commands did.
type Write struct {
	// Head is the network's head afterwards: zero if it was deleted, or never there.
	Head Head
	// Changes is nil unless Head is a new revision.
	Changes *inventory.Changes
	// LSPs and Lightpaths count the network's records afterwards.
	LSPs, Lightpaths int
	// Deadline is that of the network's earliest timer, or zero.
	Deadline time.Time
	// Sessions has the nodes whose agents came or went, with the session that each has now.
	Sessions Sessions
	Replies  []Reply
}

// Commit stores a write, tells the listeners and commits, all in one round trip.
// Unless its error is ErrOutcomeUnknown, a failed commit has stored nothing.
func (tx *Tx) Commit(ctx context.Context, w Write) error {
	batch := &pgx.Batch{}
	switch {
	case w.Changes != nil:
		tx.queueRevision(batch, w)
	case tx.Head.Exists() && !w.Head.Exists():
		batch.Queue("DISCARD PLANS")
		batch.Queue("DELETE FROM networks WHERE id = $1", tx.Head.ID)
	}
	if batch.Len() > 0 {
		batch.Queue("SELECT pg_notify($1, $2)", notifyChannel, tx.name)
	}
	queueReplyWrites(batch, w.Replies)
	if batch.Len() == 0 {
		return nil // Release ends a transaction that wrote nothing, and its failure would not matter
	}
	batch.Queue("COMMIT")
	return commitError(tx.conn.SendBatch(ctx, batch).Close())
}

func (tx *Tx) queueRevision(batch *pgx.Batch, w Write) {
	head, c := w.Head, w.Changes
	previous := c.Previous
	if !tx.Head.Exists() {
		previous = nil
	}
	if c.Topology != previous {
		queueTopologyWrites(batch, tx.name, head, previous, c.Topology)
	}
	if len(c.Lightpaths)+len(c.LSPs) >= bulkRows {
		batch.Queue("DISCARD PLANS")
	}
	batch.Queue(`
		UPDATE networks SET revision = $2, topology_version = $3, last_event_id = $4, last_lsp_id = $5,
			last_lightpath_id = $6, node_count = $7, link_count = $8, lsp_count = $9, lightpath_count = $10,
			last_teardown_id = $11, due_at = $12
		WHERE id = $1`,
		head.ID, head.Revision, head.TopologyVersion, head.LastEvent, int64(head.Counters.LSP),
		int64(head.Counters.Lightpath), len(c.Topology.Nodes), len(c.Topology.Links), w.LSPs, w.Lightpaths,
		int64(head.Counters.Teardown), nullTime(w.Deadline))
	queueLightpathWrites(batch, head.ID, c)
	queueLSPWrites(batch, head.ID, c)
	queueTeardownWrites(batch, head.ID, c)
	queueEntryWrites(batch, head.ID, c)
	queueSessionWrites(batch, head.ID, w.Sessions)
	queueEventWrites(batch, head.ID, tx.Head.LastEvent, c.Events)
	queueChangeLog(batch, w)
}

// Release rolls back whatever is not committed, and frees the lock and the connection.
func (tx *Tx) Release() { release(tx.conn) }

func release(conn *pgxpool.Conn) {
	const idle = 'I'
	if raw := conn.Conn().PgConn(); !raw.IsClosed() && raw.TxStatus() != idle {
		ctx, cancel := context.WithTimeout(context.Background(), rollbackTimeout)
		defer cancel()
		_, _ = conn.Exec(ctx, "ROLLBACK") // if this fails the pool closes the connection, to the same effect
	}
	conn.Release()
}
