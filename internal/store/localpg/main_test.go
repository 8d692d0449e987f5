//go:build unix

package localpg

import (
	"context"
	"fmt"
	"log/slog"
	"net/http"
	"net/http/httptest"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/jackc/pgx/v5"
)

// serverBin is the folder of the real server that the tests use.
var serverBin string

func TestMain(m *testing.M) {
	if dir := os.Getenv(ownerVariable); dir != "" {
		os.Exit(playOwner(dir))
	}
	os.Exit(runTests(m))
}

// runTests finds a server once, and keeps the tests themselves away from the
// real cache and the real download host.
func runTests(m *testing.M) int {
	user, err := chooseAccount("/")
	if err == nil {
		serverBin, err = findBinaries(context.Background(), anyVersion, user, slog.Default())
	}
	var cache string
	if err == nil {
		cache, err = os.MkdirTemp("", "pce-cache-")
	}
	if err != nil {
		fmt.Fprintln(os.Stderr, err)
		return 1
	}
	defer os.RemoveAll(cache)
	defer func() { _ = os.RemoveAll(template.dir) }()
	emptyMirror := httptest.NewServer(http.NotFoundHandler())
	defer emptyMirror.Close()
	os.Setenv("PCE_POSTGRES_BIN", serverBin)
	os.Setenv("PCE_POSTGRES_CACHE", cache)
	os.Setenv("PCE_POSTGRES_MIRROR", emptyMirror.URL)
	return m.Run()
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// start runs a cluster until the test ends.
func start(t *testing.T, dir string) *Cluster {
	t.Helper()
	c, err := Start(t.Context(), Options{Dir: dir, Disposable: true})
	must(t, err)
	t.Cleanup(func() { _ = c.Stop() })
	return c
}

// refuse expects Start to fail with a message that has all the phrases.
func refuse(t *testing.T, dir string, phrases ...string) error {
	t.Helper()
	c, err := Start(t.Context(), Options{Dir: dir, Disposable: true})
	if err == nil {
		_ = c.Stop()
		t.Fatalf("Start succeeded, want an error with %q", phrases)
	}
	for _, phrase := range phrases {
		if !strings.Contains(err.Error(), phrase) {
			t.Errorf("the error lacks %q: %v", phrase, err)
		}
	}
	return err
}

// query runs statements and returns the first value of the last, if it has one.
func query(t *testing.T, url, sql string) string {
	t.Helper()
	conn, err := pgx.Connect(t.Context(), url)
	must(t, err)
	defer conn.Close(t.Context())
	results, err := conn.PgConn().Exec(t.Context(), sql).ReadAll()
	must(t, err)
	if rows := results[len(results)-1].Rows; len(rows) > 0 {
		return string(rows[0][0])
	}
	return ""
}

func writeRow(t *testing.T, url string) {
	t.Helper()
	query(t, url, "CREATE TABLE kept AS SELECT 'Zürich' AS city")
}

func checkRow(t *testing.T, url string) {
	t.Helper()
	if got := query(t, url, "SELECT city FROM kept"); got != "Zürich" {
		t.Errorf("read back %q", got)
	}
}

// template is a stopped cluster with no rows. Copying it is much quicker than initdb.
var template struct {
	once sync.Once
	dir  string
}

// fillFromTemplate makes dir the folder of a stopped cluster, and returns it.
func fillFromTemplate(t *testing.T, dir string) string {
	t.Helper()
	template.once.Do(func() {
		first := clusterDir(t)
		must(t, start(t, first).Stop())
		template.dir = filepath.Dir(first) + "-template"
		must(t, os.Rename(first, template.dir))
	})
	must(t, os.MkdirAll(filepath.Dir(dir), 0o711))
	if out, err := exec.Command("/bin/cp", "-Rp", template.dir, dir).CombinedOutput(); err != nil {
		t.Fatalf("cp: %v: %s", err, out)
	}
	return dir
}

// emptyCluster returns the folder of a stopped cluster, ready for writeRow.
func emptyCluster(t *testing.T) string {
	t.Helper()
	return fillFromTemplate(t, clusterDir(t))
}

// stoppedCluster returns the folder of a cluster that checkRow accepts.
func stoppedCluster(t *testing.T) string {
	t.Helper()
	dir := emptyCluster(t)
	c := start(t, dir)
	writeRow(t, c.URL())
	must(t, c.Stop())
	return dir
}

// clusterDir returns a new path, below a folder closed to other users wherever
// a cluster can run there.
func clusterDir(t *testing.T) string {
	t.Helper()
	parent := openDir(t)
	if !isRoot() || hasDescriptorPaths() {
		must(t, os.Chmod(parent, 0o700))
	}
	return filepath.Join(parent, "db")
}

// openDir returns a temporary folder with a short path that any user may read.
func openDir(t *testing.T) string {
	t.Helper()
	dir, err := os.MkdirTemp("/tmp", "pce-test-") // t.TempDir is long, and closed to others
	must(t, err)
	t.Cleanup(func() { must(t, os.RemoveAll(dir)) })
	must(t, os.Chmod(dir, 0o755))
	return dir
}

func writeFile(t *testing.T, path, text string) {
	t.Helper()
	must(t, os.MkdirAll(filepath.Dir(path), 0o755))
	must(t, os.WriteFile(path, []byte(text), 0o755))
	must(t, os.Chmod(path, 0o755))
}

func readFile(t *testing.T, path string) string {
	t.Helper()
	text, err := os.ReadFile(path)
	must(t, err)
	return string(text)
}

// await waits for a change that no channel announces.
func await(t *testing.T, what string, happened func() bool) {
	t.Helper()
	ctx, cancel := context.WithTimeout(t.Context(), time.Minute)
	defer cancel()
	if err := poll(ctx, func() (bool, error) { return happened(), nil }); err != nil {
		t.Fatalf("waiting for %s: %v", what, err)
	}
}
