package store

import (
	"context"
	"fmt"
	"log/slog"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgxpool"
	"github.com/riverqueue/river/riverdriver/riverpgxv5"
	"github.com/riverqueue/river/rivermigrate"
)

// migrateRiver brings the job queue's tables up to date. River takes no lock of its own.
func migrateRiver(ctx context.Context, config *pgx.ConnConfig) error {
	poolConfig, err := pgxpool.ParseConfig(config.ConnString())
	if err != nil {
		return err
	}
	poolConfig.ConnConfig, poolConfig.MaxConns, poolConfig.MinConns, poolConfig.MinIdleConns = config, 2, 0, 0
	pool, err := pgxpool.NewWithConfig(ctx, poolConfig)
	if err != nil {
		return err
	}
	defer pool.Close() // which frees the lock
	migrator, err := rivermigrate.New(riverpgxv5.New(pool), &rivermigrate.Config{Logger: slog.New(slog.DiscardHandler)})
	if err != nil {
		return err
	}
	ctx, cancel := context.WithTimeout(ctx, migrationWait)
	defer cancel()
	holder, err := pool.Acquire(ctx)
	if err != nil {
		return err
	}
	defer holder.Release()
	if _, err := holder.Exec(ctx, "SELECT pg_advisory_lock($1, 0)", lockClassRiver); err != nil {
		return err
	}
	if current, err := riverIsCurrent(ctx, pool, len(migrator.AllVersions())); current || err != nil {
		return err
	}
	_, err = migrator.Migrate(ctx, rivermigrate.DirectionUp, nil)
	return err
}

// riverIsCurrent refuses a schema that is newer than the latest version known.
func riverIsCurrent(ctx context.Context, pool *pgxpool.Pool, latest int) (bool, error) {
	var exists bool
	if err := pool.QueryRow(ctx, "SELECT to_regclass('river_migration') IS NOT NULL").Scan(&exists); err != nil || !exists {
		return false, err
	}
	var version int
	if err := pool.QueryRow(ctx, "SELECT coalesce(max(version), 0) FROM river_migration").Scan(&version); err != nil {
		return false, err
	}
	if version > latest {
		return false, fmt.Errorf("its tables have version %d, and this pce knows versions up to %d; run a newer pce", version, latest)
	}
	return version == latest, nil
}
