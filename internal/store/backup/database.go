package backup

import (
	"context"
	"errors"
	"fmt"
	"regexp"
	"slices"

	"github.com/jackc/pgx/v5"

	"pce/internal/store"
	"pce/migrations"
)

// applicationName keeps a slow backup from being taken for a stalled replica.
const applicationName = "pce backup"

// sessionSettings fix how values are spelt, and lift every limit on time that the server knows.
const sessionSettings = `
	SET DateStyle = ISO; SET IntervalStyle = postgres; SET TimeZone = UTC; SET extra_float_digits = 3; SET bytea_output = hex;
	SET synchronous_commit = on;
	SELECT set_config(name, '0', false) FROM pg_settings
	WHERE name IN ('statement_timeout', 'lock_timeout', 'idle_in_transaction_session_timeout', 'transaction_timeout')`

// transact runs work as one transaction, on a connection of its own.
func transact(ctx context.Context, url string, options pgx.TxOptions, work func(pgx.Tx) error) error {
	config, err := store.ParseURL(url)
	if err != nil {
		return err
	}
	config.ConnConfig.RuntimeParams["application_name"] = applicationName
	conn, err := pgx.ConnectConfig(ctx, config.ConnConfig)
	if err != nil {
		return fmt.Errorf("connect to the database: %w", err)
	}
	defer conn.Close(ctx)
	if _, err := conn.Exec(ctx, sessionSettings); err != nil {
		return err
	}
	return pgx.BeginTxFunc(ctx, conn, options, work)
}

// errUnknownSchema marks a database whose tables this binary cannot be sure of.
var errUnknownSchema = errors.New("the database's tables are not known")

// schemaVersion returns 0 if no migration has been applied.
func schemaVersion(ctx context.Context, tx pgx.Tx) (version int, err error) {
	var dirty bool
	err = tx.QueryRow(ctx, "SELECT coalesce(max(version), 0), coalesce(bool_or(dirty), false) FROM schema_migrations").Scan(&version, &dirty)
	switch {
	case err != nil:
		return 0, err
	case version > migrations.Latest():
		return 0, fmt.Errorf("%w: %w", errUnknownSchema, newerSchema(version))
	case dirty:
		return 0, fmt.Errorf("%w: the migration to schema version %d is under way or was interrupted; see docs/database.md", errUnknownSchema, version)
	}
	return version, nil
}

func newerSchema(version int) error {
	return fmt.Errorf("it has schema version %d, and this pce knows versions up to %d; run a newer pce", version, migrations.Latest())
}

var createTable = regexp.MustCompile(`(?m)^CREATE (?:UNLOGGED )?TABLE (\w+)`)

// describeTables names the tables that the migrations made, each after those that it refers to, and their
// columns. That leaves out the job queue, which is rebuilt from the plans, and whatever else shares the database.
func describeTables(ctx context.Context, tx pgx.Tx, version int) ([]Table, error) {
	var names []string
	for v := 1; v <= version; v++ {
		for _, match := range createTable.FindAllStringSubmatch(migrations.Up(v), -1) {
			names = append(slices.DeleteFunc(names, func(name string) bool { return name == match[1] }), match[1])
		}
	}
	rows, _ := tx.Query(ctx, `
		SELECT name, array_agg(attname::text ORDER BY attnum) AS columns
		FROM unnest($1::text[]) WITH ORDINALITY AS ours (name, position)
		JOIN pg_attribute ON attrelid = to_regclass(name) AND attnum > 0 AND NOT attisdropped AND attgenerated = ''
		GROUP BY name, position ORDER BY position`, names)
	return pgx.CollectRows(rows, pgx.RowToStructByNameLax[Table])
}
