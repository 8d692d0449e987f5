//go:build unix

package main

import (
	"context"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"syscall"
	"testing"

	"github.com/jackc/pgx/v5"

	"pce/internal/store/localpg"
)

// connect opens a connection until the test ends.
func connect(t testing.TB, database string) *pgx.Conn {
	t.Helper()
	conn, err := pgx.Connect(t.Context(), database)
	check(t, err)
	t.Cleanup(func() { conn.Close(context.Background()) })
	return conn
}

func execute(t testing.TB, conn *pgx.Conn, sql string) {
	t.Helper()
	_, err := conn.Exec(t.Context(), sql)
	check(t, err)
}

// crashPostgres ends the private server of a data folder with no checkpoint, so that it comes back from its log.
func crashPostgres(t testing.TB, dir string) {
	t.Helper()
	record, err := os.ReadFile(filepath.Join(dir, "pgdata", "postmaster.pid"))
	check(t, err)
	pid, err := strconv.Atoi(strings.Fields(string(record))[0])
	check(t, err)
	check(t, syscall.Kill(pid, syscall.SIGQUIT))
}

// durable is a Postgres that syncs every commit, which the tests' shared one does not.
type durable struct {
	*localpg.Cluster
	t   testing.TB
	dir string
}

func startDurable(t testing.TB) *durable {
	dir, err := os.MkdirTemp("", "pce-durable-") // Postgres may run as a user who cannot enter t.TempDir
	check(t, err)
	t.Cleanup(func() { check(t, os.RemoveAll(dir)) })
	d := &durable{t: t, dir: dir}
	d.start()
	t.Cleanup(func() { check(t, d.Stop()) })
	return d
}

func (d *durable) start() {
	cluster, err := localpg.Start(d.t.Context(), localpg.Options{Dir: d.dir})
	check(d.t, err)
	d.Cluster = cluster
}
