//go:build unix

package pgtest

import (
	"bufio"
	"fmt"
	"io"
	"net/url"
	"os"
	"os/exec"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/jackc/pgx/v5"
)

func TestMain(m *testing.M) {
	if os.Getenv("PGTEST_CHILD") != "" {
		os.Exit(holdCluster())
	}
	os.Exit(Main(m))
}

// holdCluster plays a test binary: it prints its cluster's address, and ends
// normally when its input does.
func holdCluster() int {
	address, err := private.url()
	if err == nil {
		fmt.Println(address)
		_, _ = io.Copy(io.Discard, os.Stdin)
		err = private.remove()
	}
	if err != nil {
		fmt.Fprintln(os.Stderr, err)
		return 1
	}
	return 0
}

func connect(t *testing.T, address string) *pgx.Conn {
	t.Helper()
	conn, err := pgx.Connect(t.Context(), address)
	if err != nil {
		t.Fatal(err)
	}
	return conn
}

func TestEachCallGetsAnEmptyDatabase(t *testing.T) {
	for i := range 4 {
		t.Run(fmt.Sprint(i), func(t *testing.T) {
			t.Parallel()
			conn := connect(t, URL(t))
			defer conn.Close(t.Context())
			if _, err := conn.Exec(t.Context(), "CREATE EXTENSION btree_gist; CREATE TABLE mine ()"); err != nil {
				t.Error(err)
			}
		})
	}
}

func TestEachCallGetsItsOwnCopyOfATemplate(t *testing.T) {
	prepared := 0
	template := Template{Prepare: func(url string) error {
		prepared++
		return execute(url, "CREATE TABLE given ()")
	}}
	for range 2 {
		if err := execute(template.URL(t), "DROP TABLE given"); err != nil || prepared != 1 {
			t.Errorf("prepared %d times: %v", prepared, err)
		}
	}
}

func TestNamedServerIsUsedAndLeftClean(t *testing.T) {
	server := URL(t) + "&application_name=named"
	if !strings.Contains(server, "?") {
		server = strings.Replace(server, "&", "?", 1)
	}
	t.Setenv("PCE_TEST_DATABASE_URL", server)
	var name, application string
	var forgotten *pgx.Conn
	t.Run("user", func(t *testing.T) {
		forgotten = connect(t, URL(t))
		err := forgotten.QueryRow(t.Context(), "SELECT current_database(), current_setting('application_name')").Scan(&name, &application)
		if err != nil || application != "named" {
			t.Fatalf("application_name = %q, %v; want that of the named server", application, err)
		}
	})
	if forgotten != nil {
		defer forgotten.Close(t.Context())
	}

	conn := connect(t, server)
	defer conn.Close(t.Context())
	var left int
	if err := conn.QueryRow(t.Context(), "SELECT count(*) FROM pg_database WHERE datname = $1", name).Scan(&left); err != nil || left != 0 {
		t.Errorf("%d databases named %s are left, %v", left, name, err)
	}
}

func TestWithDatabase(t *testing.T) {
	for server, want := range map[string]string{
		"postgres://u:p@localhost:5/old":            "postgres://u:p@localhost:5/new",
		"postgres://u@/old?host=/a%20b&dbname=else": "postgres://u@/new?host=/a%20b",
	} {
		address, err := url.Parse(server)
		if err != nil {
			t.Fatal(err)
		}
		if got := withDatabase(*address, "new"); got != want {
			t.Errorf("withDatabase(%s) = %s, want %s", server, got, want)
		}
	}
}

func TestNothingIsLeftBehind(t *testing.T) {
	for name, signal := range map[string]syscall.Signal{"normal end": 0, "Ctrl-C": syscall.SIGINT, "kill -9": syscall.SIGKILL} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			temp := t.TempDir()
			child := exec.Command(os.Args[0])
			child.Env = append(os.Environ(), "PGTEST_CHILD=1", "TMPDIR="+temp)
			child.Stderr = os.Stderr
			detach(child)
			input, _ := child.StdinPipe()
			output, _ := child.StdoutPipe()
			if err := child.Start(); err != nil {
				t.Fatal(err)
			}
			defer input.Close()
			address, err := bufio.NewReader(output).ReadString('\n')
			if err != nil {
				t.Fatal(err)
			}
			conn := connect(t, strings.TrimSpace(address))
			defer conn.Close(t.Context())

			if err := syscall.Kill(-child.Process.Pid, signal); err != nil {
				t.Fatal(err)
			}
			_ = input.Close()
			if err := child.Wait(); signal == 0 && err != nil {
				t.Error(err)
			}

			// The janitor is no child of this process, so it cannot be waited for.
			for deadline := time.Now().Add(time.Minute); ; time.Sleep(10 * time.Millisecond) {
				left, err := os.ReadDir(temp)
				if err == nil && len(left) == 0 {
					break
				}
				if signal == 0 || time.Now().After(deadline) {
					t.Fatalf("left behind: %v, %v", left, err)
				}
			}
			if conn.Ping(t.Context()) == nil {
				t.Error("the server still answers")
			}
		})
	}
}
