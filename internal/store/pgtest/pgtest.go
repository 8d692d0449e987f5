// Package pgtest gives tests empty databases on a real Postgres.
//
// Each test binary starts a private cluster when it first needs one. Set
// PCE_TEST_DATABASE_URL to use a server of your own instead; its user must be
// allowed to create databases.
package pgtest

import (
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"net/url"
	"os"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgconn"
	"go.uber.org/goleak"
)

const (
	statementTimeout = 2 * time.Minute
	emptyTemplate    = "template0"
	syntaxError      = "42601"
)

// Main runs a package's tests and then removes the templates and the private cluster:
//
//	func TestMain(m *testing.M) { os.Exit(pgtest.Main(m)) }
func Main(m *testing.M) int {
	code := m.Run()
	var err error
	for template := range templates.Range {
		err = errors.Join(err, template.(database).drop())
	}
	if err := errors.Join(err, private.remove()); err != nil {
		fmt.Fprintln(os.Stderr, "pgtest:", err)
		return max(code, 1)
	}
	return code
}

// MainWithoutLeaks is Main that also fails if the tests leave a goroutine running.
func MainWithoutLeaks(m *testing.M) int {
	code := Main(m)
	if err := goleak.Find(); code == 0 && err != nil {
		fmt.Fprintln(os.Stderr, err)
		return 1
	}
	return code
}

// URL returns the address of a new empty database, which is dropped when the
// test ends, even if connections to it are still open.
func URL(t testing.TB) string {
	t.Helper()
	return copyFor(t, emptyTemplate)
}

// Template is a database that is prepared once, and copied for each test.
type Template struct {
	// Prepare fills an empty database, and leaves no connection to it open.
	Prepare func(url string) error

	once     sync.Once
	original database
	err      error
}

// templates holds, as keys, the databases that outlast a test.
var templates sync.Map

// URL is like the package's, for a copy of the template.
func (p *Template) URL(t testing.TB) string {
	t.Helper()
	p.once.Do(func() {
		if p.original, p.err = create(emptyTemplate); p.err == nil {
			templates.Store(p.original, nil)
			p.err = p.Prepare(p.original.url)
		}
	})
	if p.err != nil {
		t.Fatalf("pgtest: prepare a template: %v", p.err)
	}
	return copyFor(t, p.original.name)
}

func copyFor(t testing.TB, template string) string {
	t.Helper()
	d, err := create(template)
	if err != nil {
		t.Fatalf("pgtest: %v", err)
	}
	t.Cleanup(func() {
		if err := d.drop(); err != nil {
			t.Errorf("pgtest: drop database %s: %v", d.name, err)
		}
	})
	return d.url
}

type database struct{ server, name, url string }

func create(template string) (d database, err error) {
	if d.server = os.Getenv("PCE_TEST_DATABASE_URL"); d.server == "" {
		if d.server, err = private.url(); err != nil {
			return d, fmt.Errorf("%w\nPCE_TEST_DATABASE_URL can name another server for the tests", err)
		}
	}
	address, err := url.Parse(d.server)
	if err != nil || !strings.HasPrefix(address.Scheme, "postgres") {
		return d, errors.New("PCE_TEST_DATABASE_URL must be a postgres:// URL")
	}
	d.name = "pce_test_" + strings.ToLower(rand.Text())
	d.url = withDatabase(*address, d.name)

	statement := "CREATE DATABASE " + d.name + " TEMPLATE " + template + " ENCODING 'UTF8' LOCALE 'C'"
	// Copying files is the quicker way. Postgres 14 knows no other, and not the word.
	err = execute(d.server, statement+" STRATEGY FILE_COPY")
	if refusal, ok := errors.AsType[*pgconn.PgError](err); ok && refusal.Code == syntaxError {
		err = execute(d.server, statement)
	}
	if err != nil {
		return d, fmt.Errorf("create a database: %w", err)
	}
	return d, nil
}

func (d database) drop() error {
	return execute(d.server, "DROP DATABASE IF EXISTS "+d.name+" WITH (FORCE)")
}

// withDatabase keeps the other parameters byte for byte, since encoding them
// again would turn spaces into a "+" that libpq takes literally.
func withDatabase(address url.URL, name string) string {
	var kept []string
	for parameter := range strings.SplitSeq(address.RawQuery, "&") {
		if key, _, _ := strings.Cut(parameter, "="); key != "dbname" && key != "database" {
			kept = append(kept, parameter)
		}
	}
	address.Path, address.RawQuery = "/"+name, strings.Join(kept, "&")
	return address.String()
}

func execute(server, statement string) error {
	ctx, cancel := context.WithTimeout(context.Background(), statementTimeout)
	defer cancel()
	conn, err := pgx.Connect(ctx, server)
	if err != nil {
		return err
	}
	defer conn.Close(ctx)
	_, err = conn.Exec(ctx, statement)
	return err
}
