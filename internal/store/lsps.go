package store

import (
	"slices"
	"time"

	"github.com/jackc/pgx/v5"

	"pce/internal/inventory"
	"pce/internal/model"
)

func lspIDs(lsps []*model.LSP) []int64 {
	return column(lsps, func(l *model.LSP) int64 { return int64(l.ID) })
}

func queueLSPWrites(batch *pgx.Batch, network int64, c *inventory.Changes) {
	lsps, ids := c.LSPs, lspIDs(c.LSPs)
	queueDelete(batch, "DELETE FROM lsps WHERE network_id = $1 AND id = ANY($2)", network, numbers(c.DeletedLSPs))
	queueDelete(batch, "DELETE FROM segments WHERE network_id = $1 AND lsp_id = ANY($2)", network, atMost(ids, int64(c.Before.LSP)))
	if len(lsps) == 0 {
		return
	}
	batch.Queue(`
		INSERT INTO lsps (network_id, id, name, source, destination, layer, rate_mbps, bidirectional, setup_priority, hold_priority,
			protection, disjoint, preemption, algorithm, ksp, jvwr, constraints, created_by, created_at, state, reason, preempted,
			customer, across)
		SELECT $1, id, nullif(name, ''), source, destination, layer, rate_mbps, bidirectional, setup_priority, hold_priority,
			protection, disjoint, preemption, algorithm, ksp, jvwr, constraints, created_by, created_at, state, reason, preempted::bigint[],
			nullif(customer, ''), across
		FROM unnest($2::bigint[], $3::text[], $4::text[], $5::text[], $6::text[], $7::bigint[], $8::boolean[], $9::smallint[], $10::smallint[],
				$11::text[], $12::text[], $13::text[], $14::text[], $15::jsonb[], $16::jsonb[], $17::jsonb[], $18::text[], $19::timestamptz[],
				$20::text[], $21::text[], $22::text[], $23::text[], $24::jsonb[])
			AS given (id, name, source, destination, layer, rate_mbps, bidirectional, setup_priority, hold_priority,
				protection, disjoint, preemption, algorithm, ksp, jvwr, constraints, created_by, created_at, state, reason, preempted, customer, across)
		ON CONFLICT (network_id, id) DO UPDATE SET
			name = excluded.name, source = excluded.source, destination = excluded.destination, layer = excluded.layer,
			rate_mbps = excluded.rate_mbps, bidirectional = excluded.bidirectional, setup_priority = excluded.setup_priority,
			hold_priority = excluded.hold_priority, protection = excluded.protection, disjoint = excluded.disjoint,
			preemption = excluded.preemption, algorithm = excluded.algorithm, ksp = excluded.ksp, jvwr = excluded.jvwr,
			constraints = excluded.constraints, state = excluded.state, reason = excluded.reason, preempted = excluded.preempted,
			customer = excluded.customer, across = excluded.across`,
		network, ids,
		column(lsps, func(l *model.LSP) string { return l.Name }),
		column(lsps, func(l *model.LSP) string { return l.Source }),
		column(lsps, func(l *model.LSP) string { return l.Destination }),
		column(lsps, func(l *model.LSP) string { return string(l.Layer) }),
		column(lsps, func(l *model.LSP) int64 { return int64(l.Rate) }),
		column(lsps, func(l *model.LSP) bool { return l.Bidirectional }),
		column(lsps, func(l *model.LSP) int16 { return int16(l.SetupPriority) }),
		column(lsps, func(l *model.LSP) int16 { return int16(l.HoldPriority) }),
		column(lsps, func(l *model.LSP) string { return string(l.Protection) }),
		column(lsps, func(l *model.LSP) string { return string(l.Disjoint) }),
		column(lsps, func(l *model.LSP) string { return string(l.Preemption) }),
		column(lsps, func(l *model.LSP) string { return string(l.Algorithm) }),
		column(lsps, func(l *model.LSP) *model.KSP { return l.KSP }),
		column(lsps, func(l *model.LSP) *model.JVWR { return l.JVWR }),
		column(lsps, func(l *model.LSP) *model.Constraints { return l.Constraints }),
		column(lsps, func(l *model.LSP) string { return l.Origin.Actor }),
		column(lsps, func(l *model.LSP) time.Time { return l.Origin.At }),
		column(lsps, func(l *model.LSP) string { return string(l.State) }),
		column(lsps, func(l *model.LSP) string { return l.Reason }),
		column(lsps, func(l *model.LSP) string { return numberArray(l.Preempted) }),
		column(lsps, func(l *model.LSP) string { return l.Customer }),
		column(lsps, func(l *model.LSP) *model.Across { return l.Across }))
	queueOwnerWrites(batch, network, lsps, c.Before.LSP)
	queueSegmentWrites(batch, network, lsps)
}

// queueOwnerWrites notes whose the new LSPs are. That outlives them, as their events do.
func queueOwnerWrites(batch *pgx.Batch, network int64, lsps []*model.LSP, lastOld model.LSPID) {
	owned := slices.DeleteFunc(slices.Clone(lsps), func(l *model.LSP) bool { return l.ID <= lastOld || l.Owner() == "" })
	if len(owned) > 0 {
		batch.Queue("INSERT INTO lsp_owners (network_id, subject, customer) SELECT $1, * FROM unnest($2::text[], $3::text[])",
			network, column(owned, func(l *model.LSP) string { return l.ID.String() }), column(owned, (*model.LSP).Owner))
	}
}

type segmentRow struct {
	model.Segment
	lsp      model.LSPID
	position int
}

func queueSegmentWrites(batch *pgx.Batch, network int64, lsps []*model.LSP) {
	var segments []segmentRow
	for _, lsp := range lsps {
		for i, segment := range lsp.Segments {
			segments = append(segments, segmentRow{segment, lsp.ID, i})
		}
	}
	batch.Queue(`
		INSERT INTO segments (network_id, lsp_id, position, lightpath_id, reversed)
		SELECT $1, * FROM unnest($2::bigint[], $3::integer[], $4::bigint[], $5::boolean[])`,
		network,
		column(segments, func(s segmentRow) int64 { return int64(s.lsp) }),
		column(segments, func(s segmentRow) int32 { return int32(s.position) }),
		column(segments, func(s segmentRow) int64 { return int64(s.Lightpath) }),
		column(segments, func(s segmentRow) bool { return s.Reversed }))
}

// queueLSPReads fills in c.LSPs.
func queueLSPReads(batch *pgx.Batch, needed scope, c *inventory.Changes) {
	if !needed.whole && len(needed.lsps) == 0 {
		return
	}
	where, args := needed.where("id", needed.lsps)
	queueList(batch, &c.LSPs, scanLSP, `
		SELECT id, coalesce(name, ''), source, destination, layer, rate_mbps, bidirectional, setup_priority, hold_priority,
			protection, disjoint, preemption, algorithm, ksp, jvwr, constraints, created_by, created_at, state, reason, nullif(preempted, '{}'),
			coalesce(customer, ''), across
		FROM lsps`+where+" ORDER BY id", args...)

	where, args = needed.where("lsp_id", needed.lsps)
	batch.Queue("SELECT lsp_id, lightpath_id, reversed FROM segments"+where+" ORDER BY lsp_id, position", args...).
		Query(func(rows pgx.Rows) error { return attachSegments(rows, c.LSPs) })
}

func scanLSP(row pgx.CollectableRow) (*model.LSP, error) {
	l := &model.LSP{}
	err := row.Scan(&l.ID, &l.Name, &l.Source, &l.Destination, &l.Layer, &l.Rate, &l.Bidirectional, &l.SetupPriority, &l.HoldPriority,
		&l.Protection, &l.Disjoint, &l.Preemption, &l.Algorithm, &l.KSP, &l.JVWR, &l.Constraints, &l.Origin.Actor, &l.Origin.At,
		&l.State, &l.Reason, &l.Preempted, &l.Customer, &l.Across)
	l.Origin.At = l.Origin.At.UTC()
	return l, err
}

// attachSegments merges rows into LSPs. Both are in order of id, and every row has its LSP.
func attachSegments(rows pgx.Rows, lsps []*model.LSP) error {
	var id model.LSPID
	var segment model.Segment
	_, err := pgx.ForEachRow(rows, []any{&id, &segment.Lightpath, &segment.Reversed}, func() error {
		for lsps[0].ID != id {
			lsps = lsps[1:]
		}
		lsps[0].Segments = append(lsps[0].Segments, segment)
		return nil
	})
	return err
}
