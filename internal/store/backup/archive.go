// Package backup copies a whole database to a file and back, with no tool but a connection.
//
// The file is a zip archive. manifest.json names the format, the schema version, and each table
// with its columns; tables/NAME.copy holds the rows in the text format of COPY.
//
// A backup, a restore and a migration take turns by locking the table schema_migrations. Without
// that, a backup would find empty any table that the others had made anew since its snapshot.
package backup

import (
	"slices"
	"strings"
	"time"

	"github.com/jackc/pgx/v5"
)

const (
	formatName    = "pce-backup"
	formatVersion = 1
	manifestName  = "manifest.json"
)

// Manifest describes a backup.
type Manifest struct {
	Format        string    `json:"format"`
	FormatVersion int       `json:"format_version"`
	SchemaVersion int       `json:"schema_version"`
	CreatedAt     time.Time `json:"created_at"`
	Tables        []Table   `json:"tables"`
}

// Table describes the rows of one table.
type Table struct {
	Name    string   `json:"name"`
	Columns []string `json:"columns"`
	Rows    int64    `json:"rows"`
	// LastIDs has the last number that each identity column gave out, so that none is given twice.
	LastIDs map[string]int64 `json:"last_ids,omitempty"`
}

// Rows returns the number of rows that a table has in the backup.
func (m Manifest) Rows(table string) int64 {
	if i := slices.IndexFunc(m.Tables, func(t Table) bool { return t.Name == table }); i >= 0 {
		return m.Tables[i].Rows
	}
	return 0
}

func (t Table) file() string { return "tables/" + t.Name + ".copy" }

func (t Table) quoted() string { return pgx.Identifier{t.Name}.Sanitize() }

// target spells the table and its columns for COPY.
func (t Table) target() string {
	var columns []string
	for _, column := range t.Columns {
		columns = append(columns, pgx.Identifier{column}.Sanitize())
	}
	return t.quoted() + " (" + strings.Join(columns, ", ") + ")"
}
