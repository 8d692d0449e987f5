package store

import (
	"context"
	"strconv"
	"strings"
	"time"

	"github.com/jackc/pgx/v5"
)

// querier is a pool, a connection or a transaction.
type querier interface {
	Query(ctx context.Context, sql string, args ...any) (pgx.Rows, error)
	SendBatch(ctx context.Context, batch *pgx.Batch) pgx.BatchResults
}

// list runs a query on the read pool and scans every row.
func list[T any](ctx context.Context, s *Store, scan pgx.RowToFunc[T], sql string, args ...any) (items []T, err error) {
	err = reconnecting(ctx, s.reads, func() error {
		items, err = collect(ctx, s.reads, scan, sql, args...)
		return err
	})
	return items, err
}

func collect[T any](ctx context.Context, db querier, scan pgx.RowToFunc[T], sql string, args ...any) ([]T, error) {
	rows, err := db.Query(ctx, sql, args...)
	if err != nil {
		return nil, err
	}
	return pgx.CollectRows(rows, scan)
}

// only returns the one row of a query, or nil.
func only[T any](items []T, err error) (*T, error) {
	if err != nil || len(items) == 0 {
		return nil, err
	}
	return &items[0], nil
}

func queueList[T any](batch *pgx.Batch, items *[]T, scan pgx.RowToFunc[T], sql string, args ...any) {
	batch.Queue(sql, args...).Query(func(rows pgx.Rows) (err error) {
		*items, err = pgx.CollectRows(rows, scan)
		return err
	})
}

// queueDelete runs a statement over some ids of a network, if there are any.
func queueDelete[ID any](batch *pgx.Batch, sql string, network int64, ids []ID) {
	if len(ids) > 0 {
		batch.Queue(sql, network, ids)
	}
}

// column turns one field of some rows into an array for unnest.
func column[Row, Value any](rows []Row, field func(Row) Value) []Value {
	values := make([]Value, len(rows))
	for i, row := range rows {
		values[i] = field(row)
	}
	return values
}

func numbers[ID ~int64](ids []ID) []int64 {
	return column(ids, func(id ID) int64 { return int64(id) })
}

// atMost returns the ids that were given out by the time a counter stood at last.
func atMost(ids []int64, last int64) []int64 {
	var older []int64
	for _, id := range ids {
		if id <= last {
			older = append(older, id)
		}
	}
	return older
}

// nullTime stores the zero time as null.
func nullTime(at time.Time) *time.Time {
	if at.IsZero() {
		return nil
	}
	return &at
}

// timeOrZero is the inverse of nullTime.
func timeOrZero(at *time.Time) time.Time {
	if at == nil {
		return time.Time{}
	}
	return at.UTC()
}

var arrayEscaper = strings.NewReplacer(`\`, `\\`, `"`, `\"`)

// textArray spells an array as Postgres reads it. A column of arrays travels as
// a parameter of such texts, because unnest would flatten an array of arrays.
func textArray(items []string) string {
	quoted := column(items, func(item string) string { return `"` + arrayEscaper.Replace(item) + `"` })
	return "{" + strings.Join(quoted, ",") + "}"
}

func numberArray[N ~int | ~int64](items []N) string {
	return "{" + strings.Join(column(items, func(n N) string { return strconv.FormatInt(int64(n), 10) }), ",") + "}"
}
