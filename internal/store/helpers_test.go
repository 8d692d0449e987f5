package store

import (
	"context"
	"fmt"
	"os"
	"testing"
	"time"

	"github.com/jackc/pgx/v5"

	"pce/internal/inventory"
	"pce/internal/model"
	"pce/internal/store/pgtest"
)

func TestMain(m *testing.M) { os.Exit(pgtest.MainWithoutLeaks(m)) }

func check(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func open(t testing.TB, url string) *Store {
	t.Helper()
	s, err := Open(t.Context(), url)
	check(t, err)
	t.Cleanup(s.Close)
	return s
}

func connect(t testing.TB, url string) *pgx.Conn {
	t.Helper()
	conn, err := pgx.Connect(t.Context(), url)
	check(t, err)
	t.Cleanup(func() { conn.Close(context.Background()) })
	return conn
}

func execute(t testing.TB, conn *pgx.Conn, sql string, args ...any) {
	t.Helper()
	_, err := conn.Exec(t.Context(), sql, args...)
	check(t, err)
}

func value[T any](t testing.TB, db querier, sql string) T {
	t.Helper()
	values, err := collect(t.Context(), db, pgx.RowTo[T], sql)
	check(t, err)
	return values[0]
}

// put stores a document as the network "net", in place of the previous topology, or nil.
func put(t testing.TB, s *Store, previous *model.Topology, doc model.Document) *model.Topology {
	t.Helper()
	topology, err := model.NewTopology(doc)
	check(t, err)
	tx, err := s.Lock(t.Context(), "net", true, nil)
	check(t, err)
	defer tx.Release()
	head := tx.Head
	if !head.Exists() {
		head = tx.New
		head.CreatedAt = time.Now()
	}
	head.Revision++
	check(t, tx.Commit(t.Context(), Write{Head: head, Changes: &inventory.Changes{Topology: topology, Previous: previous}}))
	return topology
}

func wantStored(t testing.TB, s *Store, want *model.Topology) {
	t.Helper()
	update, err := s.Since(t.Context(), "net", Head{}, nil)
	check(t, err)
	if !update.Changes.Topology.Equal(want) {
		t.Fatal("the loaded topology differs from the stored one")
	}
}

// mesh gives each node the same number of links, to the nodes that follow it.
func mesh(nodes, linksEach int) model.Document {
	var doc model.Document
	for i := range nodes {
		id := fmt.Sprint("n", i)
		doc.Nodes = append(doc.Nodes, model.Node{ID: id, Lat: new(float64(i % 90)), Lon: new(float64(i % 170))})
		for step := 1; step <= linksEach; step++ {
			doc.Links = append(doc.Links, model.Link{A: id, Z: fmt.Sprint("n", (i+step)%nodes), SRLGs: []string{"duct " + id}})
		}
	}
	return doc
}
