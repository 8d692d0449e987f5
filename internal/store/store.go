// Package store keeps networks, events, agents' sessions, plans, tokens and idempotency keys in Postgres.
// It holds all the SQL, and no state but its connections.
package store

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgconn"
	"github.com/jackc/pgx/v5/pgxpool"
)

const (
	readConnections  = 8
	writeConnections = 8
	claimConnections = 4
	connectTimeout   = 5 * time.Second
)

// The first halves of two-part advisory lock keys.
const (
	lockClassNetworkName = 0x70636501
	lockClassKey         = 0x70636502
	lockClassRiver       = 0x70636510
	lockClassPlans       = 0x70636511
)

// sessionSettings make Postgres end a stalled lock holder before those who wait for it give up.
// Every statement here has an index, and a plan cached while a table was small must keep to it.
// Settings that a server is too old to know are skipped, and the URL may set the timeouts.
const sessionSettings = `
	SELECT set_config(name, wanted.value, false)
	FROM (VALUES
		('idle_in_transaction_session_timeout', '15s'),
		('lock_timeout', '20s'),
		('statement_timeout', '2min'),
		('transaction_timeout', '5min'),
		('default_transaction_isolation', 'read committed'),
		('synchronous_commit', 'on'),
		('enable_seqscan', 'off'),
		('TimeZone', 'UTC'),
		('jit', 'off')) AS wanted (name, value)
	JOIN pg_settings USING (name)
	WHERE setting <> 'remote_apply' -- stronger than 'on'
		AND NOT (source = 'client' AND name LIKE '%timeout')`

// Store is one database. Its methods may be called concurrently.
type Store struct {
	// Writes and claims wait for locks, and a claim's work reads. With a pool
	// each, none of them can starve or deadlock another.
	reads, writes, claims, probes *pgxpool.Pool
}

// ParseURL reads the address of a database. Its error never holds a password.
func ParseURL(url string) (*pgxpool.Config, error) {
	config, err := pgxpool.ParseConfig(url)
	if err != nil {
		// The parser's error quotes the URL, and cannot find the password in a malformed one.
		return nil, errors.New("the database URL, or a file that it names, cannot be read; " +
			"it should look like postgres://user:password@host:5432/database")
	}
	if config.ConnConfig.ConnectTimeout == 0 {
		config.ConnConfig.ConnectTimeout = connectTimeout
	}
	parameters := config.ConnConfig.RuntimeParams
	parameters["client_encoding"] = "UTF8"
	if parameters["application_name"] == "" {
		parameters["application_name"] = "pce"
	}
	return config, nil
}

// Open connects to a database and brings its schema up to date.
func Open(ctx context.Context, url string) (*Store, error) {
	config, err := ParseURL(url)
	if err != nil {
		return nil, err
	}
	if err := migrateUp(ctx, config.ConnConfig); err != nil {
		return nil, err
	}
	config.AfterConnect = func(ctx context.Context, conn *pgx.Conn) error {
		_, err := conn.Exec(ctx, sessionSettings)
		return err
	}
	s := &Store{}
	for pool, size := range map[**pgxpool.Pool]int32{&s.reads: readConnections, &s.writes: writeConnections, &s.claims: claimConnections, &s.probes: 1} {
		sized := config.Copy()
		sized.MaxConns = size
		if *pool, err = pgxpool.NewWithConfig(context.WithoutCancel(ctx), sized); err != nil {
			s.Close()
			return nil, fmt.Errorf("make a connection pool: %w", err)
		}
	}
	return s, nil
}

// Close waits for the connections in use, and closes them all.
func (s *Store) Close() {
	for _, pool := range []*pgxpool.Pool{s.reads, s.writes, s.claims, s.probes} {
		if pool != nil {
			pool.Close()
		}
	}
}

// reconnecting runs a step that is safe to repeat, and once more on fresh connections if it
// lost its own: after a restart of Postgres, every idle connection is dead.
func reconnecting(ctx context.Context, pool *pgxpool.Pool, step func() error) error {
	err := step()
	_, neverConnected := errors.AsType[*pgconn.ConnectError](err)
	if err == nil || ctx.Err() != nil || neverConnected || !connectionLost(err) {
		return err
	}
	pool.Reset()
	return step()
}

// freshen drops a pool's dead connections, ahead of a step that is not safe to repeat.
func freshen(ctx context.Context, pool *pgxpool.Pool) error {
	return reconnecting(ctx, pool, func() error { return pool.Ping(ctx) })
}
