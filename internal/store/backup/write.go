package backup

import (
	"archive/zip"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgconn"
)

const undefinedTable = "42P01"

var errUnused = errors.New("no pce server has used this database, so there is nothing to back up")

// Write copies a database as it stands at one instant. Servers may go on writing to it.
func Write(ctx context.Context, url string, to io.Writer) (manifest Manifest, err error) {
	err = transact(ctx, url, pgx.TxOptions{IsoLevel: pgx.RepeatableRead, AccessMode: pgx.ReadOnly}, func(tx pgx.Tx) error {
		if manifest, err = describe(ctx, tx); err != nil {
			return err
		}
		return writeArchive(ctx, tx, manifest, zip.NewWriter(to))
	})
	return manifest, err
}

func describe(ctx context.Context, tx pgx.Tx) (m Manifest, err error) {
	// This must come first: the first query takes the snapshot, and LOCK is none.
	if _, err := tx.Exec(ctx, "LOCK TABLE schema_migrations IN ACCESS SHARE MODE"); err != nil {
		if refusal, ok := errors.AsType[*pgconn.PgError](err); ok && refusal.Code == undefinedTable {
			return m, errUnused
		}
		return m, err
	}
	m = Manifest{Format: formatName, FormatVersion: formatVersion}
	if m.SchemaVersion, err = schemaVersion(ctx, tx); err != nil {
		return m, err
	}
	if m.SchemaVersion == 0 {
		return m, errUnused
	}
	if err := tx.QueryRow(ctx, "SELECT statement_timestamp()").Scan(&m.CreatedAt); err != nil {
		return m, err
	}
	m.CreatedAt = m.CreatedAt.UTC()
	m.Tables, err = describeTables(ctx, tx, m.SchemaVersion)
	for i := 0; err == nil && i < len(m.Tables); i++ {
		m.Tables[i].LastIDs, err = lastIDs(ctx, tx, m.Tables[i].Name)
	}
	return m, err
}

// lastIDs reads each sequence itself. The catalogue shows one that the user may not read as unused.
func lastIDs(ctx context.Context, tx pgx.Tx, table string) (map[string]int64, error) {
	rows, _ := tx.Query(ctx, `
		SELECT attname::text, pg_get_serial_sequence($1, attname) FROM pg_attribute
		WHERE attrelid = to_regclass($1) AND attidentity <> '' AND NOT attisdropped`, table)
	identities, err := pgx.CollectRows(rows, pgx.RowToStructByPos[struct{ Column, QuotedSequence string }])
	if err != nil {
		return nil, err
	}
	ids := map[string]int64{}
	for _, identity := range identities {
		var last int64
		var used bool
		if err := tx.QueryRow(ctx, "SELECT last_value, is_called FROM "+identity.QuotedSequence).Scan(&last, &used); err != nil {
			return nil, fmt.Errorf("read the last id of the table %s: %w", table, err)
		}
		if used {
			ids[identity.Column] = last
		}
	}
	return ids, nil
}

// writeArchive fills in the manifest's counts of rows.
func writeArchive(ctx context.Context, tx pgx.Tx, manifest Manifest, archive *zip.Writer) error {
	add := func(name string) (io.Writer, error) {
		return archive.CreateHeader(&zip.FileHeader{Name: name, Method: zip.Deflate, Modified: manifest.CreatedAt})
	}
	for i, table := range manifest.Tables {
		file, err := add(table.file())
		if err != nil {
			return err
		}
		copied, err := tx.Conn().PgConn().CopyTo(ctx, file, "COPY "+table.target()+" TO STDOUT")
		if err != nil {
			return fmt.Errorf("copy the table %s: %w", table.Name, err)
		}
		manifest.Tables[i].Rows = copied.RowsAffected()
	}
	file, err := add(manifestName)
	if err != nil {
		return err
	}
	return errors.Join(json.NewEncoder(file).Encode(manifest), archive.Close())
}
