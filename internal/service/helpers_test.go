package service

import (
	"context"
	"log/slog"
	"net/http"
	"os"
	"slices"
	"sync"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"
	"github.com/jackc/pgx/v5"

	"pce/internal/inventory"
	"pce/internal/model"
	"pce/internal/store/pgtest"
	"pce/internal/store/storetest"
)

// patience bounds waits that end at once unless the code is wrong.
const patience = time.Minute

func TestMain(m *testing.M) { os.Exit(pgtest.MainWithoutLeaks(m)) }

func open(t testing.TB, url string) *Service {
	t.Helper()
	s, err := Open(t.Context(), Config{DatabaseURL: url, Log: slog.New(slog.NewTextHandler(t.Output(), nil))})
	check(t, err)
	t.Cleanup(s.Close)
	return s
}

// replicas returns two services on a database that has the network "net": a link from A to B.
func replicas(t *testing.T, slots int) (one, other *Service, url string) {
	t.Helper()
	url = storetest.URL(t)
	one, other = open(t, url), open(t, url)
	write(t, one, create("net", line(slots)))
	return one, other, url
}

func line(slots int) model.Document {
	return model.Document{
		Grid:  &model.GridSpec{Slots: &slots},
		Nodes: []model.Node{{ID: "A"}, {ID: "B"}},
		Links: []model.Link{{A: "A", Z: "B"}},
	}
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

func count(t testing.TB, conn *pgx.Conn, from string, args ...any) (rows int) {
	t.Helper()
	check(t, conn.QueryRow(t.Context(), "SELECT count(*) FROM "+from, args...).Scan(&rows))
	return rows
}

func check(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func wantCode(t testing.TB, err error, want model.Code) {
	t.Helper()
	if got := model.CodeOf(err); got != want {
		t.Errorf("got %v with code %q, want %q", err, got, want)
	}
}

func same[T any](t testing.TB, what string, got, want T) {
	t.Helper()
	if diff := cmp.Diff(want, got, cmpopts.EquateEmpty()); diff != "" {
		t.Fatalf("%s (-want +got):\n%s", what, diff)
	}
}

func receive[T any](t testing.TB, from <-chan T) (value T) {
	t.Helper()
	select {
	case value = <-from:
	case <-time.After(patience):
		t.Fatal("waited in vain")
	}
	return value
}

// render answers with a text, or with the code of an error.
func render(text string, err error) Reply {
	if err != nil {
		return Reply{Status: http.StatusConflict, Body: []byte(model.CodeOf(err))}
	}
	return Reply{Status: http.StatusOK, Header: map[string]string{"Location": text}, Body: []byte(text)}
}

func create(network string, doc model.Document) Command {
	return Command{Network: network, Actor: "tester", Create: true, Run: func(tx *Tx) Reply {
		err := tx.CreateNetwork(doc)
		return render(tx.Version(), err)
	}}
}

func remove(network string) Command {
	return Command{Network: network, Run: func(tx *Tx) Reply { tx.DeleteNetwork(); return render("", nil) }}
}

// edit answers with the version that a change to "net" leaves.
func edit(change func(*Tx) error) Command {
	return Command{Network: "net", Actor: "tester", Run: func(tx *Tx) Reply {
		err := change(tx)
		return render(tx.Version(), err)
	}}
}

func bookRequest(request model.Request) Command {
	return Command{Network: "net", Actor: "tester", Run: func(tx *Tx) Reply {
		view, err := tx.Engine.Book(request, tx.Origin)
		if err != nil {
			return render("", err)
		}
		return render(view.ID.String(), nil)
	}}
}

func book() Command { return bookRequest(model.Request{Source: "A", Destination: "B"}) }

func keyed(command Command, key, fingerprint string) Command {
	command.Idempotency = &Idempotency{Principal: "tok-1", Key: key, Fingerprint: []byte(fingerprint)}
	return command
}

// write returns the body of the reply.
func write(t testing.TB, s *Service, command Command) string {
	t.Helper()
	reply, err := s.Write(t.Context(), command)
	check(t, err)
	return string(reply.Body)
}

// outcome is the body of a reply, or the code of an error.
func outcome(reply Reply, err error) string {
	if err != nil {
		return "error: " + string(model.CodeOf(err))
	}
	return string(reply.Body)
}

// together puts commands in one batch, by queueing them before the loop takes any.
func together(t testing.TB, s *Service, commands ...Command) []string {
	t.Helper()
	var jobs []*job
	for _, command := range commands {
		jobs = append(jobs, &job{Command: command, caller: t.Context(), done: make(chan struct{})})
	}
	resume := occupy(t, s, commands[0].Network)
	for _, j := range jobs {
		check(t, s.enqueue(j))
	}
	resume()
	var outcomes []string
	for _, j := range jobs {
		receive(t, j.done)
		outcomes = append(outcomes, outcome(j.reply, j.err))
	}
	return outcomes
}

// occupy keeps a network's write loop busy, and its lock held, until resume is called.
func occupy(t testing.TB, s *Service, network string) (resume func()) {
	t.Helper()
	entered, leave := make(chan struct{}), make(chan struct{})
	run := func(*Tx) Reply { close(entered); <-leave; return Reply{} }
	check(t, s.enqueue(&job{Command: Command{Network: network, Create: true, Run: run}, caller: t.Context(), done: make(chan struct{})}))
	resume = sync.OnceFunc(func() { close(leave) })
	t.Cleanup(resume)
	receive(t, entered)
	return resume
}

// race runs work on many goroutines at once, and tallies what they return.
func race(racers int, work func(racer int) string) map[string]int {
	results, start := make([]string, racers), make(chan struct{})
	var group sync.WaitGroup
	for i := range racers {
		group.Go(func() { <-start; results[i] = work(i) })
	}
	close(start)
	group.Wait()
	tally := map[string]int{}
	for _, result := range results {
		tally[result]++
	}
	return tally
}

// contents is everything about a network that must survive storage.
type contents struct {
	Version    string
	Document   model.Document
	Counters   inventory.Counters
	Lightpaths []*model.Lightpath
	LSPs       []*model.LSP
	Teardowns  []*model.Teardown
	Deadline   time.Time
	Faults     []string
}

func contentsOf(state *inventory.State, version string) contents {
	c := contents{Version: version, Document: state.Topology().Document(), Counters: state.Counters(), LSPs: slices.Collect(state.LSPs(0))}
	c.Teardowns, c.Deadline = slices.Collect(state.Teardowns()), state.NextDeadline()
	for carrier := range state.Lightpaths(0) {
		c.Lightpaths = append(c.Lightpaths, carrier.Lightpath)
	}
	for _, fault := range state.Verify() {
		c.Faults = append(c.Faults, fault.String())
	}
	return c
}

func read(t testing.TB, s *Service) (c contents) {
	t.Helper()
	ctx, cancel := context.WithTimeout(t.Context(), patience)
	defer cancel()
	check(t, s.Read(ctx, "net", func(snapshot *Snapshot) error {
		c = contentsOf(snapshot.Engine.State(), snapshot.Version)
		return nil
	}))
	return c
}
