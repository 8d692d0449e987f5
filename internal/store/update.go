package store

import (
	"context"
	"fmt"
	"slices"

	"github.com/jackc/pgx/v5"

	"pce/internal/inventory"
	"pce/internal/model"
)

// keptRevisions is how far back the table of changes is sure to reach.
const keptRevisions = 1000

// Update takes a copy of a network from one head to another. Any number of copies may share it.
type Update struct {
	// From is zero if Changes holds the whole network. To is zero, and Changes nil, if there is none.
	From, To Head
	Changes  *inventory.Changes
	// Sessions has every open session, or is nil if those are as they were.
	Sessions Sessions
}

// Reaches reports whether a copy at h can catch up with a later head without a full load.
func (h Head) Reaches(later Head) bool {
	behind := later.Revision - h.Revision
	return h.Exists() && h.ID == later.ID && h.ServerStart.Equal(later.ServerStart) && behind >= 0 && behind <= keptRevisions
}

// Since reads, in one snapshot and without a lock, what a copy of a network lacks.
// The copy is at have, on the given topology; with no copy, both are zero.
func (s *Store) Since(ctx context.Context, name string, have Head, topology *model.Topology) (update Update, err error) {
	snapshot := pgx.TxOptions{IsoLevel: pgx.RepeatableRead, AccessMode: pgx.ReadOnly}
	err = reconnecting(ctx, s.reads, func() error {
		return pgx.BeginTxFunc(ctx, s.reads, snapshot, func(tx pgx.Tx) error {
			var head Head
			batch := &pgx.Batch{}
			queueHead(batch, &head, "SELECT "+headColumns+" FROM networks WHERE name = $1", name)
			if err := tx.SendBatch(ctx, batch).Close(); err != nil {
				return err
			}
			update, err = readUpdate(ctx, tx, have, head, topology)
			return err
		})
	})
	return update, err
}

// scope says which rows a copy needs.
type scope struct {
	network                     int64
	whole, topology, sessions   bool
	lightpaths, lsps, teardowns []int64  // in order; unused if whole
	entries                     []string // as entryKeys spells them
}

// where returns the condition that selects the given ids of an id column, and its arguments.
func (s scope) where(column string, ids any) (string, []any) {
	if s.whole {
		return " WHERE network_id = $1", []any{s.network}
	}
	return " WHERE network_id = $1 AND " + column + " = ANY($2)", []any{s.network, ids}
}

func readUpdate(ctx context.Context, db querier, have, head Head, topology *model.Topology) (Update, error) {
	if !head.Exists() {
		return Update{}, nil
	}
	needed, err := readScope(ctx, db, have, head)
	if err != nil {
		return Update{}, fmt.Errorf("read the changes: %w", err)
	}
	if needed.whole {
		have = Head{}
	}
	changes := &inventory.Changes{Topology: topology, Previous: topology, Counters: head.Counters, Before: have.Counters}
	if needed.topology {
		if changes.Topology, err = readTopology(ctx, db, head.ID); err != nil {
			return Update{}, fmt.Errorf("read the topology: %w", err)
		}
	}
	batch := &pgx.Batch{}
	queueLightpathReads(batch, needed, changes)
	queueLSPReads(batch, needed, changes)
	queueTeardownReads(batch, needed, changes)
	queueEntryReads(batch, needed, changes)
	update := Update{From: have, To: head, Changes: changes}
	if needed.sessions {
		update.Sessions = Sessions{}
		queueSessionReads(batch, head.ID, update.Sessions)
	}
	if err := db.SendBatch(ctx, batch).Close(); err != nil {
		return Update{}, fmt.Errorf("read the records: %w", err)
	}
	changes.DeletedLightpaths = missing[model.LightpathID](needed.lightpaths, lightpathIDs(changes.Lightpaths))
	changes.DeletedLSPs = missing[model.LSPID](needed.lsps, lspIDs(changes.LSPs))
	changes.DeletedTeardowns = missing[model.TeardownID](needed.teardowns, teardownIDs(changes.Teardowns))
	return update, nil
}

func readScope(ctx context.Context, db querier, have, head Head) (scope, error) {
	everything := scope{network: head.ID, whole: true, topology: true, sessions: true}
	if !have.Reaches(head) {
		return everything, nil
	}
	revisions, err := collect(ctx, db, func(row pgx.CollectableRow) (touched scope, err error) {
		err = row.Scan(&touched.topology, &touched.lightpaths, &touched.lsps, &touched.teardowns, &touched.sessions, &touched.entries)
		return touched, err
	}, `SELECT topology_changed, lightpath_ids, lsp_ids, teardown_ids, sessions_changed, entry_keys
		FROM changes WHERE network_id = $1 AND revision > $2`, head.ID, have.Revision)
	if err != nil || int64(len(revisions)) != head.Revision-have.Revision {
		return everything, err
	}
	needed := scope{network: head.ID}
	for _, touched := range revisions {
		needed.topology = needed.topology || touched.topology
		needed.lightpaths = append(needed.lightpaths, touched.lightpaths...)
		needed.lsps = append(needed.lsps, touched.lsps...)
		needed.teardowns = append(needed.teardowns, touched.teardowns...)
		needed.entries = append(needed.entries, touched.entries...)
		needed.sessions = needed.sessions || touched.sessions
	}
	for _, ids := range []*[]int64{&needed.lightpaths, &needed.lsps, &needed.teardowns} {
		slices.Sort(*ids)
		*ids = slices.Compact(*ids)
	}
	slices.Sort(needed.entries)
	needed.entries = slices.Compact(needed.entries)
	return needed, nil
}

// missing returns the wanted ids that are not among the found ones, which are in order.
func missing[ID ~int64](wanted, found []int64) []ID {
	var ids []ID
	for _, id := range wanted {
		if _, there := slices.BinarySearch(found, id); !there {
			ids = append(ids, ID(id))
		}
	}
	return ids
}

func queueChangeLog(batch *pgx.Batch, w Write) {
	head, c := w.Head, w.Changes
	batch.Queue(`
		INSERT INTO changes (network_id, revision, topology_changed, lightpath_ids, lsp_ids, teardown_ids, sessions_changed, entry_keys)
		VALUES ($1, $2, $3, $4, $5, $6, $7, $8)`,
		head.ID, head.Revision, c.Topology != c.Previous,
		append(lightpathIDs(c.Lightpaths), numbers(c.DeletedLightpaths)...), append(lspIDs(c.LSPs), numbers(c.DeletedLSPs)...),
		append(teardownIDs(c.Teardowns), numbers(c.DeletedTeardowns)...), len(w.Sessions) > 0, entryKeys(c))
	const pruneEvery = 100
	if head.Revision%pruneEvery == 0 {
		batch.Queue("DELETE FROM changes WHERE network_id = $1 AND revision <= $2", head.ID, head.Revision-keptRevisions)
	}
}
