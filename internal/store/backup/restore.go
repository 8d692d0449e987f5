package backup

import (
	"archive/zip"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/jackc/pgx/v5"

	"pce/migrations"
)

// maxManifestBytes is far more than any schema needs.
const maxManifestBytes = 1 << 20

// ErrNotEmpty means that restoring would replace networks or tokens.
var ErrNotEmpty = errors.New("the database holds networks or tokens")

// Archive is a backup whose manifest has been checked.
type Archive struct {
	Manifest
	files *zip.Reader
}

// Open reads the manifest of a backup that this binary can restore.
func Open(from io.ReaderAt, size int64) (*Archive, error) {
	files, err := zip.NewReader(from, size)
	if err != nil {
		return nil, fmt.Errorf("it is not a backup made by pce, or it is cut short: %w", err)
	}
	a := &Archive{files: files}
	switch err := a.readManifest(); {
	case err != nil:
		return nil, fmt.Errorf("it is not a backup made by pce, or it is damaged: %w", err)
	case a.Format != formatName || a.FormatVersion < 1 || a.SchemaVersion < 1:
		return nil, errors.New("it is not a backup made by pce")
	case a.FormatVersion > formatVersion:
		return nil, fmt.Errorf("it has format version %d, and this pce knows versions up to %d; run a newer pce", a.FormatVersion, formatVersion)
	case a.SchemaVersion > migrations.Latest():
		return nil, newerSchema(a.SchemaVersion)
	}
	return a, nil
}

func (a *Archive) readManifest() error {
	file, err := a.files.Open(manifestName)
	if err != nil {
		return err
	}
	defer file.Close()
	text, err := io.ReadAll(io.LimitReader(file, maxManifestBytes))
	if err != nil {
		return err
	}
	return json.Unmarshal(text, &a.Manifest)
}

// Restore makes a database equal to the backup, and brings its schema up to date. It is one
// transaction, so a failure changes nothing. No server may be using the database.
func (a *Archive) Restore(ctx context.Context, url string, replace bool) error {
	return transact(ctx, url, pgx.TxOptions{IsoLevel: pgx.ReadCommitted}, func(tx pgx.Tx) error {
		if err := clearDatabase(ctx, tx, replace); err != nil {
			return err
		}
		if err := migrate(ctx, tx, 0, a.SchemaVersion); err != nil {
			return err
		}
		if err := a.load(ctx, tx); err != nil {
			return err
		}
		return migrate(ctx, tx, a.SchemaVersion, migrations.Latest())
	})
}

func clearDatabase(ctx context.Context, tx pgx.Tx, replace bool) error {
	// The table is golang-migrate's. A server that starts from now on waits for it.
	if _, err := tx.Exec(ctx, `
		CREATE TABLE IF NOT EXISTS schema_migrations (version bigint NOT NULL PRIMARY KEY, dirty boolean NOT NULL);
		LOCK TABLE schema_migrations`); err != nil {
		return fmt.Errorf("lock the schema: %w", err)
	}
	version, err := schemaVersion(ctx, tx)
	if errors.Is(err, errUnknownSchema) {
		return fmt.Errorf("%w, or restore into an empty database or a new data folder", err)
	}
	if err != nil || version == 0 {
		return err
	}
	// A replica that ran on would go on serving what it has in memory. Only replicas listen.
	var inUse, holdsData bool
	if err := tx.QueryRow(ctx, `SELECT
		EXISTS (SELECT FROM pg_stat_activity WHERE datname = current_database() AND (application_name = 'pce' OR query = 'LISTEN pce_changes')),
		EXISTS (SELECT FROM networks) OR EXISTS (SELECT FROM tokens)`).Scan(&inUse, &holdsData); err != nil {
		return err
	}
	switch {
	case inUse:
		return errors.New("a pce server is using the database; stop every replica first")
	case holdsData && !replace:
		return ErrNotEmpty
	}
	for ; version > 0; version-- {
		if _, err := tx.Exec(ctx, migrations.Down(version)); err != nil {
			return fmt.Errorf("remove schema version %d: %w", version, err)
		}
	}
	return nil
}

// migrate does what golang-migrate would, but within the caller's transaction.
func migrate(ctx context.Context, tx pgx.Tx, from, to int) error {
	for version := from + 1; version <= to; version++ {
		if _, err := tx.Exec(ctx, migrations.Up(version)); err != nil {
			return fmt.Errorf("migrate to schema version %d: %w", version, err)
		}
	}
	_, err := tx.Exec(ctx, fmt.Sprintf("DELETE FROM schema_migrations; INSERT INTO schema_migrations VALUES (%d, false)", to))
	return err
}

func (a *Archive) load(ctx context.Context, tx pgx.Tx) error {
	wanted, err := describeTables(ctx, tx, a.SchemaVersion)
	if err != nil {
		return err
	}
	if !slices.EqualFunc(wanted, a.Tables, func(w, t Table) bool { return w.Name == t.Name && slices.Equal(w.Columns, t.Columns) }) {
		return fmt.Errorf("the backup's tables are not those of schema version %d", a.SchemaVersion)
	}
	for _, table := range a.Tables {
		if err := a.loadTable(ctx, tx, table); err != nil {
			return fmt.Errorf("restore the table %s: %w", table.Name, err)
		}
	}
	// Later migrations cannot alter a table whose checks are still waiting.
	if _, err := tx.Exec(ctx, "SET CONSTRAINTS ALL IMMEDIATE"); err != nil {
		return fmt.Errorf("check the restored rows: %w", err)
	}
	return nil
}

func (a *Archive) loadTable(ctx context.Context, tx pgx.Tx, table Table) error {
	file, err := a.files.Open(table.file())
	if err != nil {
		return err
	}
	defer file.Close()
	copied, err := tx.Conn().PgConn().CopyFrom(ctx, file, "COPY "+table.target()+" FROM STDIN")
	if err != nil {
		return err
	}
	if copied.RowsAffected() != table.Rows {
		return fmt.Errorf("it has %d rows, and should have %d", copied.RowsAffected(), table.Rows)
	}
	for column, last := range table.LastIDs {
		if _, err := tx.Exec(ctx, "SELECT setval(pg_get_serial_sequence($1, $2), $3)", table.Name, column, last); err != nil {
			return err
		}
	}
	// Without statistics, the checks that wait for the commit may scan a table for each row.
	_, err = tx.Exec(ctx, "ANALYZE "+table.quoted())
	return err
}
