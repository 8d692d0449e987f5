//go:build unix

package main

import (
	"archive/zip"
	"bytes"
	"io"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/jackc/pgx/v5"

	"pce/internal/store/backup"
	"pce/internal/store/pgtest"
	"pce/internal/store/storetest"
	"pce/openapi"
)

func (p person) inventory() string {
	return p.run("export") + p.run("lsp", "list", "--json") + p.run("events", "--json") + p.run("token", "list", "--json")
}

func TestBackupOfARunningServerRestoresElsewhere(t *testing.T) {
	slow(t)
	p := newAdmin(t)
	s := p.serve()
	p = p.at(s)
	p.importRing()
	p.run("lsp", "create", "A", "C", "--protection", "shared", "--name", `tab\t "quote" \N`)
	p.run("link", "down", pauloLink)
	token := ask[openapi.IssuedToken](p, "token", "create", "noc", "--role", "viewer")
	saved := p.inventory()

	contains(t, p.run("backup", "all.zip"), "Saved 1 network with 1 LSP")
	if info, err := os.Stat(p.path("all.zip")); err != nil || info.Mode().Perm() != 0o600 {
		t.Errorf("others can read the backup: %v %v", info, err)
	}
	contains(t, p.fail(1, "restore", "all.zip", "--replace"), "stop every replica")
	p.run("lsp", "create", "A", rack)
	s.stop()
	contains(t, p.fail(1, "restore", "all.zip"), "--replace")
	contains(t, p.run("restore", "all.zip", "--replace"), "Restored 1 network with 1 LSP")

	elsewhere := pgtest.URL(t)
	p.run("restore", p.write("piped.zip", p.run("backup", "-")), "--database-url", elsewhere)
	p = p.at(p.serve("--database-url", elsewhere))
	if restored := p.inventory(); restored != saved {
		t.Errorf("saved:\n%s\nrestored:\n%s", saved, restored)
	}
	contains(t, p.with("PCE_TOKEN="+token.Secret).run("whoami"), "noc")
	contains(t, p.run("lsp", "create", "A", rack), "lsp-2")
	contains(t, p.run("token", "create", "second", "--role", "viewer", "--json"), "tok-2")
	p.importRing("--network", "second")
}

func TestBadBackupsChangeNothing(t *testing.T) {
	slow(t)
	p, database := newAdmin(t), pgtest.URL(t)
	contains(t, p.fail(1, "backup", "none.zip"), "holds no database")
	p = p.with("PCE_DATABASE_URL=" + database)
	contains(t, p.fail(1, "backup", "none.zip"), "nothing to back up")
	s := p.with("PGAPPNAME=renamed").serve()
	p.at(s).importRing()
	p.at(s).run("lsp", "create", "A", "C")
	saved, good := p.at(s).inventory(), p.run("backup", "-")
	contains(t, p.fail(1, "restore", p.write("good.zip", good), "--replace"), "stop every replica")
	s.stop()

	edited := func(name, old, replacement string) string {
		var changed bytes.Buffer
		from, err := zip.NewReader(strings.NewReader(good), int64(len(good)))
		check(t, err)
		to := zip.NewWriter(&changed)
		for _, file := range from.File {
			reader, err := file.Open()
			check(t, err)
			text, err := io.ReadAll(reader)
			check(t, err)
			if file.Name == name {
				text = bytes.Replace(text, []byte(old), []byte(replacement), 1)
			}
			writer, err := to.Create(file.Name)
			check(t, err)
			_, err = writer.Write(text)
			check(t, err)
		}
		check(t, to.Close())
		return changed.String()
	}
	flipped := []byte(good)
	flipped[strings.Index(good, "tables/links.copy")+40] ^= 0x10
	for complaint, text := range map[string]string{
		"not a backup":            "",
		"cut short":               good[:len(good)/2],
		"restore the table links": string(flipped),
		"it has schema version":   edited("manifest.json", `"schema_version":`, `"schema_version":99`),
		"format version":          edited("manifest.json", `"format_version":`, `"format_version":9`),
		"tables are not those":    edited("manifest.json", `"name":"modes"`, `"name":"modes; DROP TABLE x"`),
		"should have":             edited("manifest.json", `"rows":1`, `"rows":2`),
		"check the restored rows": edited("tables/links.copy", "SP-C", "other"),
	} {
		contains(t, p.fail(1, "restore", p.write("bad.zip", text), "--replace"), complaint)
	}
	check(t, os.Symlink("bad.zip", p.path("link.zip")))
	for _, args := range [][]string{{"backup", "link.zip"}, {"backup", "."}, {"restore", "."}, {"restore", "-"}} {
		contains(t, p.fail(1, args...), "not a plain file")
	}
	conn := connect(t, database)
	execute(t, conn, "UPDATE schema_migrations SET version = version + 1")
	contains(t, p.fail(1, "restore", "good.zip", "--replace"), "run a newer pce, or restore into an empty database")
	execute(t, conn, "UPDATE schema_migrations SET version = version - 1")
	if left := append(p.glob("*none.zip*"), p.glob(".pce-draft-*")...); len(left) > 0 {
		t.Errorf("a failed backup left a file: %v", left)
	}
	if now := p.at(p.serve()).inventory(); now != saved {
		t.Errorf("before:\n%s\nafter:\n%s", saved, now)
	}
}

// A migration that renames a table, refers to a later one or has a sequence of its own would
// otherwise make backups that lack something, or cannot be restored.
func TestBackupHoldsEveryTableAndSequence(t *testing.T) {
	t.Parallel()
	database := storetest.URL(t)
	conn := connect(t, database)
	list := func(sql string, args ...any) []string {
		rows, _ := conn.Query(t.Context(), sql, args...)
		values, err := pgx.CollectRows(rows, pgx.RowTo[string])
		check(t, err)
		return values
	}
	sequences := list("SELECT nextval(sequencename::text)::text FROM pg_sequences WHERE sequencename NOT LIKE 'river%'")

	manifest, err := backup.Write(t.Context(), database, io.Discard)
	check(t, err)
	tables, counters := []string{"schema_migrations"}, 0
	for _, table := range manifest.Tables {
		tables, counters = append(tables, table.Name), counters+len(table.LastIDs)
	}
	if counters != len(sequences) {
		t.Errorf("the backup has %d of %d sequences", counters, len(sequences))
	}
	for _, name := range list("SELECT tablename::text FROM pg_tables WHERE schemaname = current_schema() AND tablename NOT LIKE 'river%'") {
		if !slices.Contains(tables, name) {
			t.Errorf("the backup lacks the table %s", name)
		}
	}
	if early := list(`
		SELECT conname::text FROM pg_constraint WHERE contype = 'f' AND NOT condeferred
			AND array_position($1, conrelid::regclass::text) < array_position($1, confrelid::regclass::text)`, tables); len(early) > 0 {
		t.Errorf("these refer to tables that are restored later: %v", early)
	}
}

func TestBackupWaitsForARestore(t *testing.T) {
	slow(t)
	database := storetest.URL(t)
	p := newAdmin(t).with("PCE_DATABASE_URL=" + database)
	s := p.serve()
	p.at(s).importRing()
	s.stop()
	p.run("backup", "first.zip")

	conn := connect(t, database)
	awaitWaiters := func(want int) {
		eventually(t, "a command to wait for its lock", func() bool {
			var waiting int
			check(t, conn.QueryRow(t.Context(), `
				SELECT count(*) FROM pg_locks WHERE NOT granted
					AND database = (SELECT oid FROM pg_database WHERE datname = current_database())`).Scan(&waiting))
			return waiting == want
		})
	}
	execute(t, conn, "BEGIN; LOCK TABLE down_srlgs") // holds the restore up half-way
	restoring := p.start("restore", "first.zip", "--replace")
	awaitWaiters(1)
	saving := p.start("backup", "second.zip")
	awaitWaiters(2)
	execute(t, conn, "COMMIT")
	restoring.await("Restored 1 network")
	saving.await("Saved 1 network")
}

func TestSwitchesFollowARestore(t *testing.T) {
	slow(t)
	p := newAdmin(t).with("PCE_DATABASE_URL=" + storetest.URL(t))
	s := p.serve()
	p = p.at(s)
	p.importRing("--signalling", "agents")
	p.lab("--switch-delay", "1ms")
	p.run("lsp", "create", "A", "C", "--name", "old", "--wait")
	p.run("backup", "all.zip")
	p.run("lsp", "delete", "old", "--wait")
	p.run("lsp", "create", "C", "A", "--wait") // on the same slots
	s.stop()

	p.run("restore", "all.zip", "--replace")
	p.serve("--listen", s.address())
	p.until([]string{"lab", "follow", "old"}, "lsp-1 is lit", "A [0] "+paulo+" [0] C")
	contains(t, p.run("lsp", "create", "C", rack, "--wait"), "lsp-2", "State up")
}
