//go:build unix

package main

import (
	"bytes"
	"context"
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"testing"
	"time"

	"pce/internal/store/pgtest"
	"pce/internal/store/storetest"
)

// patience bounds every wait. It is long, for machines that are busy with other tests.
const patience = 2 * time.Minute

// binary is the real pce, in a folder that every user may enter.
var binary string

func TestMain(m *testing.M) { os.Exit(buildAndRun(m)) }

func buildAndRun(m *testing.M) int {
	dir, err := os.MkdirTemp("", "pce-binary-")
	if err == nil {
		defer os.RemoveAll(dir)
		err = os.Chmod(dir, 0o755)
	}
	if err == nil {
		binary = filepath.Join(dir, "pce")
		build := exec.Command("go", "build", "-buildvcs=false", "-ldflags=-s -w", "-o", binary, ".")
		build.Env, build.Stderr = append(os.Environ(), "CGO_ENABLED=0"), os.Stderr
		err = build.Run()
	}
	if err != nil {
		fmt.Fprintln(os.Stderr, "build pce:", err)
		return 1
	}
	return pgtest.Main(m)
}

// person is a user of pce, with a home folder and an environment of their own.
type person struct {
	t       testing.TB
	home    string
	program string
	env     []string
	account *syscall.Credential // nil for the one that runs the tests
}

func newPerson(t testing.TB) person {
	t.Helper()
	// Not t.TempDir, whose parent no other user may enter.
	home, err := os.MkdirTemp("", "pce-home-")
	check(t, err)
	t.Cleanup(func() { check(t, os.RemoveAll(home)) })
	p := person{t: t, home: home, program: binary, env: []string{"HOME=" + home, "PATH=" + os.Getenv("PATH")}}
	if cache, err := os.UserCacheDir(); err == nil && os.Geteuid() != 0 {
		p = p.with("PCE_POSTGRES_CACHE=" + filepath.Join(cache, "pce")) // or each home would fetch its own Postgres
	}
	for _, entry := range os.Environ() {
		if strings.HasPrefix(entry, "PCE_POSTGRES_") {
			p = p.with(entry)
		}
	}
	return p
}

// with returns the same person with more variables set.
func (p person) with(variables ...string) person {
	p.env = slices.Concat(p.env, variables)
	return p
}

// at points a person's commands to a server, so that none goes to the default port.
func (p person) at(s *server) person { return p.with("PCE_SERVER=" + s.url) }

func (p person) path(names ...string) string { return filepath.Join(p.home, filepath.Join(names...)) }

func (p person) write(name, text string) string {
	p.t.Helper()
	check(p.t, os.WriteFile(p.path(name), []byte(text), 0o644))
	return p.path(name)
}

func (p person) command(ctx context.Context, args ...string) *exec.Cmd {
	cmd := exec.CommandContext(ctx, p.program, args...)
	cmd.Dir, cmd.Env, cmd.SysProcAttr = p.home, p.env, &syscall.SysProcAttr{Credential: p.account}
	return cmd
}

type result struct {
	out, err string
	exit     int
}

// feed runs a command to its end, with text on its standard input.
func (p person) feed(input string, args ...string) result {
	ctx, cancel := context.WithTimeout(context.Background(), patience)
	defer cancel()
	var out, errOut bytes.Buffer
	cmd := p.command(ctx, args...)
	cmd.Stdin, cmd.Stdout, cmd.Stderr = strings.NewReader(input), &out, &errOut
	if err := cmd.Run(); cmd.ProcessState == nil {
		return result{err: err.Error(), exit: -1}
	}
	return result{out.String(), errOut.String(), cmd.ProcessState.ExitCode()}
}

// run returns the output of a command that must succeed.
func (p person) run(args ...string) string {
	p.t.Helper()
	r := p.feed("", args...)
	if r.exit != 0 {
		p.t.Fatalf("pce %q exited with %d:\n%s", args, r.exit, r.err)
	}
	return r.out
}

// fail returns the complaint of a command that must fail with the given code.
func (p person) fail(exit int, args ...string) string {
	p.t.Helper()
	r := p.feed("", args...)
	if r.exit != exit || r.out != "" || strings.Contains(r.err, "Usage:") {
		p.t.Fatalf("pce %q exited with %d, want %d and only an error:\n%s%s", args, r.exit, exit, r.out, r.err)
	}
	return r.err
}

// ask runs a command with --json and decodes its output.
func ask[T any](p person, args ...string) T {
	p.t.Helper()
	return parse[T](p.t, p.run(append(args, "--json")...))
}

func parse[T any](t testing.TB, text string) (value T) {
	t.Helper()
	if err := json.Unmarshal([]byte(text), &value); err != nil {
		t.Fatalf("%v in:\n%s", err, text)
	}
	return value
}

func check(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// contains looks for each part in text, taking any run of spaces as one.
func contains(t testing.TB, text string, parts ...string) {
	t.Helper()
	squeezed := strings.Join(strings.Fields(text), " ")
	for _, part := range parts {
		if !strings.Contains(squeezed, part) {
			t.Errorf("%q is missing from:\n%s", part, text)
		}
	}
}

// eventually polls for a change that announces itself in no other way, unless the test has failed.
func eventually(t testing.TB, what string, happened func() bool) {
	t.Helper()
	for deadline := time.Now().Add(patience); !happened() && !t.Failed(); time.Sleep(5 * time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatalf("gave up waiting for %s", what)
		}
	}
}

// slow marks a test that -short skips, and lets it run beside others.
func slow(t *testing.T) {
	if testing.Short() {
		t.Skip("starts several servers or a private Postgres")
	}
	t.Parallel()
}

// ring has ids that need care in a URL, a flag and a table.
const ring = `
nodes: [{id: A}, {id: "São Paulo, SP"}, {id: C}, {id: "rack 1/2 #3?%"}]
links:
  - {id: "A/São Paulo", a: A, z: "São Paulo, SP", length_km: 100, srlgs: ["duct 7, east"]}
  - {id: SP-C, a: "São Paulo, SP", z: C, length_km: 100}
  - {id: C-rack, a: C, z: "rack 1/2 #3?%", length_km: 300}
  - {id: rack-A, a: "rack 1/2 #3?%", z: A, length_km: 300}
`

const (
	paulo     = "São Paulo, SP"
	rack      = "rack 1/2 #3?%"
	pauloLink = "A/São Paulo"
	duct      = "duct 7, east"
)

func (p person) importRing(args ...string) {
	p.t.Helper()
	p.run(append([]string{"import", p.write("ring.yaml", ring)}, args...)...)
}

// withRing returns the owner of a new server that holds the ring.
func withRing(t *testing.T) person {
	t.Helper()
	p := newPerson(t)
	p = p.at(p.serve("--database-url", storetest.URL(t)))
	p.importRing()
	return p
}

func (p person) glob(pattern string) []string {
	p.t.Helper()
	matches, err := filepath.Glob(p.path(pattern))
	check(p.t, err)
	return matches
}
