package store

import (
	"context"
	"time"

	"github.com/jackc/pgx/v5"

	"pce/internal/inventory"
)

// Head says how far a network has got. The zero Head stands for no network.
type Head struct {
	// ID is new each time a network is created, and higher than any before.
	ID        int64
	CreatedAt time.Time
	// Revision counts commits; TopologyVersion counts edits of the document.
	Revision, TopologyVersion int64
	LastEvent                 int64
	Counters                  inventory.Counters
	// ServerStart is when the Postgres that gave this head was started. A standby that takes over may
	// lack the last revisions, and then gives their numbers to others, so only heads of one run compare.
	ServerStart time.Time
}

// Exists reports whether there is a network.
func (h Head) Exists() bool { return h.ID != 0 }

// Same reports whether two heads name the same revision of the same network.
func (h Head) Same(other Head) bool {
	return h.ID == other.ID && h.Revision == other.Revision && h.ServerStart.Equal(other.ServerStart)
}

// Before reports whether h was committed before another head of the same name, or may have been.
func (h Head) Before(other Head) bool {
	return h.ID < other.ID || (h.ID == other.ID && h.Revision < other.Revision) || !h.ServerStart.Equal(other.ServerStart)
}

const headColumns = "id, created_at, revision, topology_version, last_event_id, last_lsp_id, last_lightpath_id, last_teardown_id, " +
	"pg_postmaster_start_time()"

func (h *Head) targets() []any {
	return []any{
		&h.ID, &h.CreatedAt, &h.Revision, &h.TopologyVersion, &h.LastEvent, &h.Counters.LSP, &h.Counters.Lightpath, &h.Counters.Teardown, &h.ServerStart,
	}
}

// queueHead reads a head, if the query finds one.
func queueHead(batch *pgx.Batch, head *Head, sql, name string) {
	batch.Queue(sql, name).Query(func(rows pgx.Rows) error {
		_, err := pgx.ForEachRow(rows, head.targets(), func() error { return nil })
		return err
	})
}

// Heads returns the committed heads of those networks that exist. It waits for no lock.
func (s *Store) Heads(ctx context.Context, names []string) (map[string]Head, error) {
	heads := make(map[string]Head, len(names))
	_, err := list(ctx, s, func(row pgx.CollectableRow) (name string, err error) {
		var head Head
		err = row.Scan(append(head.targets(), &name)...)
		heads[name] = head
		return name, err
	}, "SELECT "+headColumns+", name FROM networks WHERE name = ANY($1)", names)
	return heads, err
}

// Deadline is when a network's earliest timer falls due.
type Deadline struct {
	Network string
	At      time.Time
}

// Deadlines lists the deadlines that come before a time, earliest first.
func (s *Store) Deadlines(ctx context.Context, before time.Time) ([]Deadline, error) {
	return list(ctx, s, pgx.RowToStructByPos[Deadline], "SELECT name, due_at FROM networks WHERE due_at < $1 ORDER BY due_at", before)
}

// NetworkSummary describes a network in a list.
type NetworkSummary struct {
	Name                           string
	Nodes, Links, LSPs, Lightpaths int
	CreatedAt                      time.Time
}

// Networks lists up to limit networks whose names sort after the given one.
func (s *Store) Networks(ctx context.Context, after string, limit int) ([]NetworkSummary, error) {
	return list(ctx, s, func(row pgx.CollectableRow) (n NetworkSummary, err error) {
		err = row.Scan(&n.Name, &n.Nodes, &n.Links, &n.LSPs, &n.Lightpaths, &n.CreatedAt)
		n.CreatedAt = n.CreatedAt.UTC()
		return n, err
	}, `SELECT name, node_count, link_count, lsp_count, lightpath_count, created_at
		FROM networks WHERE name > $1 ORDER BY name LIMIT $2`, after, limit)
}
