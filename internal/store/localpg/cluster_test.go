//go:build unix

package localpg

import (
	"context"
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"

	"github.com/jackc/pgx/v5"
)

func TestClusterIsPrivateAndDurable(t *testing.T) {
	t.Parallel()
	dir := clusterDir(t)
	before, err := os.Stat(filepath.Dir(dir))
	must(t, err)
	c, err := Start(t.Context(), Options{Dir: dir, MaxConnections: 33})
	must(t, err)
	t.Cleanup(func() { _ = c.Stop() })

	for sql, want := range map[string]string{
		"SHOW fsync":                "on",
		"SHOW synchronous_commit":   "on",
		"SHOW listen_addresses":     "",
		"SHOW server_encoding":      "UTF8",
		"SHOW max_connections":      "33",
		"SELECT current_database()": "pce",
		"SELECT datcollate FROM pg_database WHERE datname = 'pce'": "C",
		"CREATE EXTENSION btree_gist; SELECT 5 <-> 3":              "2",
	} {
		if got := query(t, c.URL(), sql); got != want {
			t.Errorf("%s: got %q, want %q", sql, got, want)
		}
	}
	for _, path := range []string{c.socket, filepath.Join(c.socket, socketFile), c.folder.path(dataName), c.folder.path(logName)} {
		info, err := os.Stat(path)
		must(t, err)
		if info.Mode().Perm()&0o077 != 0 {
			t.Errorf("%s has mode %v", path, info.Mode())
		}
	}
	if after, err := os.Stat(filepath.Dir(dir)); err != nil || after.Mode() != before.Mode() {
		t.Errorf("the folder above changed from mode %v: %v, %v", before.Mode(), after, err)
	}

	writeRow(t, c.URL())
	idle, err := pgx.Connect(t.Context(), c.URL())
	must(t, err)
	defer idle.Close(t.Context())
	must(t, c.Stop())
	must(t, c.Stop())
	if idle.Ping(t.Context()) == nil {
		t.Error("a session outlived Stop")
	}
	checkRow(t, start(t, dir).URL())
}

func TestAwkwardFolderNames(t *testing.T) {
	t.Parallel()
	dir := stoppedCluster(t)
	room := maxSocketPath - len(filepath.Join(filepath.Dir(dir), socketName, socketFile)) - 1
	for _, name := range []string{
		"mes données", "a+b&c=d%41#?", `it's $HOME\`, `a,b`, `"quoted"`,
		strings.Repeat("x", room), strings.Repeat("x", room+1), strings.Repeat("é", 120),
	} {
		moved := filepath.Join(filepath.Dir(dir), name)
		must(t, os.Rename(dir, moved))
		dir = moved
		c := start(t, dir)
		checkRow(t, c.URL())
		short := filepath.Join(openDir(t), "link")
		must(t, os.Symlink(dir, short))
		for _, path := range []string{dir, short} {
			url, err := RunningURL(path)
			must(t, err)
			checkRow(t, url)
		}
		must(t, c.Stop())
		if exists(c.socket) {
			t.Errorf("%s: %s is left behind", name, c.socket)
		}
	}
}

func TestRelativeFolderAndForeignEnvironment(t *testing.T) {
	t.Chdir(filepath.Dir(clusterDir(t)))
	for name, value := range map[string]string{
		"PGDATA": "/nowhere", "PGPORT": "1", "PGUSER": "stranger", "PGDATABASE": "other",
		"PGHOST": "/nowhere", "PGSSLMODE": "require", "LC_ALL": "xx_XX.bogus",
	} {
		t.Setenv(name, value)
	}
	if got := query(t, start(t, `mes données/"$x"`).URL(), "SELECT current_database()"); got != database {
		t.Errorf("connected to %q", got)
	}
}

func TestFolderInUseIsRefused(t *testing.T) {
	t.Parallel()
	dir := emptyCluster(t)
	c := start(t, dir)
	writeRow(t, c.URL())
	if err := refuse(t, dir, dir, "another pce"); !errors.Is(err, ErrInUse) {
		t.Errorf("Start: %v, want ErrInUse", err)
	}
	if err := Destroy(t.Context(), dir); !errors.Is(err, ErrInUse) {
		t.Errorf("Destroy: %v, want ErrInUse", err)
	}
	checkRow(t, c.URL())
}

func TestNoFolderIsRefused(t *testing.T) {
	t.Chdir(t.TempDir())
	_ = refuse(t, "", "no folder")
	if err := Destroy(t.Context(), ""); err == nil {
		t.Error("Destroy took the empty name for the current folder")
	}
}

func TestUnrecognisedDataIsLeftAlone(t *testing.T) {
	t.Parallel()
	dir := clusterDir(t)
	file := filepath.Join(dir, dataName, "base", "1")
	writeFile(t, file, "precious")
	_ = refuse(t, dir, "PG_VERSION")
	if got := readFile(t, file); got != "precious" {
		t.Errorf("the data now reads %q", got)
	}
}

func TestCancelledInitdbIsDoneAgain(t *testing.T) {
	t.Parallel()
	dir := clusterDir(t)
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	result := make(chan error, 1)
	go func() {
		_, err := Start(ctx, Options{Dir: dir})
		result <- err
	}()
	awaitInitdb(t, dir)
	cancel()
	if err := <-result; !errors.Is(err, context.Canceled) {
		t.Fatalf("Start: %v, want a cancellation", err)
	}
	c := start(t, dir)
	writeRow(t, c.URL())
	checkRow(t, c.URL())
}

func TestLeftoverDraftAndEmptyDataFolder(t *testing.T) {
	t.Parallel()
	dir := clusterDir(t)
	writeFile(t, filepath.Join(dir, draftName, "PG_VERSION"), "15\n")
	must(t, os.Mkdir(filepath.Join(dir, dataName), 0o755))
	writeRow(t, start(t, dir).URL())
	if exists(filepath.Join(dir, draftName)) {
		t.Error("the draft is still there")
	}
}

func TestFailedStartQuotesTheServer(t *testing.T) {
	t.Parallel()
	dir := stoppedCluster(t)
	conf := filepath.Join(dir, dataName, "postgresql.conf")
	good := readFile(t, conf)
	writeFile(t, conf, "no_such_setting = 1\n")
	_ = refuse(t, dir, "no_such_setting")
	writeFile(t, conf, good)
	checkRow(t, start(t, dir).URL())
}

func TestServerDeathIsReported(t *testing.T) {
	t.Parallel()
	c := start(t, emptyCluster(t))
	writeRow(t, c.URL())
	must(t, c.server.cmd.Process.Signal(syscall.SIGKILL))
	<-c.Done()
	if err := c.Stop(); err == nil || !strings.Contains(err.Error(), "killed") {
		t.Errorf("Stop: %v, want word of the kill", err)
	}
	checkRow(t, start(t, c.folder.dir).URL())
}

// A plain copy loses owner and mode, and here also takes along a live server's
// pid file and socket link.
func TestCopyRunsBesideItsOriginal(t *testing.T) {
	t.Parallel()
	dir := fillFromTemplate(t, filepath.Join(clusterDir(t), strings.Repeat("long", 30)))
	original := start(t, dir)
	writeRow(t, original.URL())
	query(t, original.URL(), "CHECKPOINT")
	copied := clusterDir(t)
	if out, err := exec.Command("cp", "-RP", dir, copied).CombinedOutput(); err != nil {
		t.Fatalf("cp: %v: %s", err, out)
	}
	must(t, os.Chmod(filepath.Join(copied, dataName), 0o755))
	checkRow(t, start(t, copied).URL())
	checkRow(t, original.URL())
}

func TestLargeLogIsSetAside(t *testing.T) {
	path := filepath.Join(t.TempDir(), logName)
	writeFile(t, path, "old")
	must(t, os.Truncate(path, maxLogBytes+1))
	log, err := openServerLog(path)
	must(t, err)
	defer log.file.Close()
	if readFile(t, path) != "" || !strings.HasPrefix(readFile(t, path+".old"), "old") {
		t.Error("the log was not moved")
	}
}
