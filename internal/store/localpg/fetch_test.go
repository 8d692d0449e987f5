//go:build unix

package localpg

import (
	"archive/tar"
	"archive/zip"
	"bytes"
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"log/slog"
	"net/http"
	"net/http/httptest"
	"os/exec"
	"path/filepath"
	"strings"
	"sync"
	"sync/atomic"
	"syscall"
	"testing"

	"pce/internal/testenv"
)

// releaseArchive builds a download in the published form, a .txz inside a .jar,
// whose programs hand over to the real server.
func releaseArchive(t *testing.T) []byte {
	t.Helper()
	var plain bytes.Buffer
	files := tar.NewWriter(&plain)
	for _, program := range []string{"postgres", "initdb", "pg_ctl"} {
		script := fmt.Sprintf("#!/bin/sh\nexec '%s' \"$@\"\n", filepath.Join(serverBin, program))
		must(t, files.WriteHeader(&tar.Header{Name: "bin/" + program, Mode: 0o755, Size: int64(len(script))}))
		_, err := files.Write([]byte(script))
		must(t, err)
	}
	must(t, files.Close())

	var jar bytes.Buffer
	zipped := zip.NewWriter(&jar)
	entry, err := zipped.Create("postgres.txz")
	must(t, err)
	xz := exec.Command(testenv.Tool(t, "xz"))
	xz.Stdin, xz.Stdout = &plain, entry
	must(t, xz.Run())
	must(t, zipped.Close())
	return jar.Bytes()
}

// mirror serves the checksum of archive, and leaves the download to send.
// It hides the installed servers, and returns the new, empty cache.
func mirror(t *testing.T, archive []byte, send http.HandlerFunc) string {
	t.Helper()
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if strings.HasSuffix(r.URL.Path, ".sha256") {
			fmt.Fprintf(w, "%x", sha256.Sum256(archive))
			return
		}
		send(w, r)
	}))
	t.Cleanup(server.Close)
	cache := filepath.Join(openDir(t), "cache")
	withoutInstalledServer(t)
	t.Setenv("PCE_POSTGRES_MIRROR", server.URL+"/")
	t.Setenv("PCE_POSTGRES_CACHE", cache)
	return cache
}

func TestFetchedServerRunsUnderAStrictUmask(t *testing.T) {
	archive := releaseArchive(t)
	mirror(t, archive, func(w http.ResponseWriter, _ *http.Request) { _, _ = w.Write(archive) })
	dir := clusterDir(t)
	defer syscall.Umask(syscall.Umask(0o077))
	c := start(t, dir)
	writeRow(t, c.URL())
	checkRow(t, c.URL())
}

func TestFetchMatchesExistingData(t *testing.T) {
	dir, archive := stoppedCluster(t), releaseArchive(t)
	major, err := (&folder{dir: dir}).dataVersion()
	must(t, err)
	if _, ok := releases[major]; !ok {
		t.Skipf("no download of the installed Postgres %d is known", major)
	}
	mirror(t, archive, func(w http.ResponseWriter, r *http.Request) {
		if !strings.Contains(r.URL.Path, fmt.Sprintf("/%d.", major)) {
			t.Errorf("fetched %s for data of version %d", r.URL.Path, major)
		}
		_, _ = w.Write(archive)
	})
	checkRow(t, start(t, dir).URL())
}

func TestFetchHappensOnce(t *testing.T) {
	archive := releaseArchive(t)
	var downloads atomic.Int32
	mirror(t, archive, func(w http.ResponseWriter, _ *http.Request) {
		downloads.Add(1)
		_, _ = w.Write(archive)
	})
	fetch := func() {
		if bin, err := fetchBinaries(t.Context(), anyVersion, slog.New(slog.DiscardHandler)); err != nil || !exists(filepath.Join(bin, "initdb")) {
			t.Errorf("fetched %q, %v", bin, err)
		}
	}
	var racers sync.WaitGroup
	for range 4 {
		racers.Go(fetch)
	}
	racers.Wait()
	fetch()
	if n := downloads.Load(); n != 1 {
		t.Errorf("%d downloads", n)
	}
}

func TestDamagedDownloadIsNotKept(t *testing.T) {
	archive := releaseArchive(t)
	var attempts atomic.Int32
	mirror(t, archive, func(w http.ResponseWriter, _ *http.Request) {
		if attempts.Add(1) == 1 {
			_, _ = w.Write(archive[:len(archive)/2])
			return
		}
		_, _ = w.Write(archive)
	})
	_ = refuse(t, clusterDir(t), "checksums do not match", "--database-url")
	user, err := chooseAccount("/")
	must(t, err)
	_, err = findBinaries(t.Context(), anyVersion, user, slog.New(slog.DiscardHandler))
	must(t, err)
}

func TestStalledDownloadCanBeCancelled(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	resume := make(chan struct{})
	cache := mirror(t, nil, func(http.ResponseWriter, *http.Request) {
		cancel()
		<-resume
	})
	_, err := Start(ctx, Options{Dir: clusterDir(t)})
	close(resume)
	if !errors.Is(err, context.Canceled) {
		t.Errorf("Start: %v, want a cancellation", err)
	}

	locks, err := filepath.Glob(filepath.Join(cache, "*.lock"))
	if len(locks) != 1 {
		t.Fatalf("locks in the cache: %v, %v", locks, err)
	}
	lock, err := openLock(locks[0])
	must(t, err)
	defer unlock(lock)
	await(t, "the abandoned download to free the cache", func() bool {
		locked, _ := tryLock(lock)
		return locked
	})
}
