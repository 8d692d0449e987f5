package service

import (
	"context"
	"fmt"
	"testing"

	"pce/internal/model"
	"pce/internal/store/storetest"
)

func TestOneRacerGetsTheLastSlot(t *testing.T) {
	one, other, url := replicas(t, 2)
	write(t, one, book())
	tally := race(64, func(racer int) string { return outcome([]*Service{one, other}[racer%2].Write(t.Context(), book())) })
	same(t, "answers", tally, map[string]int{"lsp-2": 1, "no_spectrum": 63})
	same(t, "stored hops", count(t, connect(t, url), "hops"), 2)
}

func TestOneRacerCreatesTheNetwork(t *testing.T) {
	one, other, _ := replicas(t, 1)
	tally := race(16, func(racer int) string {
		return outcome([]*Service{one, other}[racer%2].Write(t.Context(), create("new", line(1))))
	})
	if len(tally) != 2 || tally["name_taken"] != 15 {
		t.Errorf("got %v, want one creation and 15 refusals", tally)
	}
}

func TestRetriesGetTheOriginalsReply(t *testing.T) {
	one, other, url := replicas(t, 2)
	tally := race(32, func(racer int) string {
		return outcome([]*Service{one, other}[racer%2].Write(t.Context(), keyed(book(), "k", "f")))
	})
	same(t, "racing retries", tally, map[string]int{"lsp-1": 32})
	same(t, "one batch",
		together(t, one, keyed(book(), "k2", "f"), keyed(book(), "k2", "f"), keyed(book(), "k2", "g"), keyed(book(), "k3", "f")),
		[]string{"lsp-2", "lsp-2", "error: idempotency_key_reused", "no_spectrum"})

	stranger := keyed(book(), "k", "f")
	stranger.Idempotency.Principal = "tok-2"
	same(t, "another principal's key", write(t, other, stranger), "no_spectrum")

	write(t, one, remove("net"))
	same(t, "a refusal, after the network has gone", write(t, other, keyed(book(), "k3", "f")), "no_spectrum")
	reply, err := open(t, url).Write(t.Context(), keyed(book(), "k", "f"))
	check(t, err)
	same(t, "the whole reply, after a restart", reply, render("lsp-1", nil))
}

func TestKeyRacedOverTwoNetworksServesOne(t *testing.T) {
	one, other, url := replicas(t, 1)
	late := keyed(create("late", line(1)), "k", "late")
	run := late.Run
	late.Run = func(tx *Tx) Reply {
		// This commits after the key has been looked up, and before it is stored.
		if _, err := other.Write(t.Context(), keyed(book(), "k", "early")); err != nil {
			t.Error(err)
		}
		return run(tx)
	}
	_, err := one.Write(t.Context(), late)
	wantCode(t, err, CodeIdempotencyKeyReused)
	same(t, "networks", count(t, connect(t, url), "networks"), 1)
}

func TestKeysAreKeptForADay(t *testing.T) {
	s, _, url := replicas(t, 4)
	write(t, s, keyed(book(), "old", "f"))
	write(t, s, keyed(book(), "recent", "f"))
	execute(t, connect(t, url), "UPDATE idempotency_keys SET created_at = now() - interval '1 hour' * CASE key WHEN 'old' THEN 25 ELSE 23 END")
	check(t, s.tidy())
	same(t, "the recent key", write(t, s, keyed(book(), "recent", "f")), "lsp-2")
	same(t, "the old key", write(t, s, keyed(book(), "old", "f")), "lsp-3")
}

func TestVersionFollowsTheDocument(t *testing.T) {
	one, other, _ := replicas(t, 4)
	look := edit(func(*Tx) error { return nil })
	set := func(status model.Status) Command {
		return edit(func(tx *Tx) error { return tx.Engine.SetState(model.ElementLink, "A-B", status, tx.Origin) })
	}
	first := read(t, other).Version
	got := together(t, one, book(), look, set(model.StatusUp), set(model.StatusDown), set(model.StatusUp), look)
	same(t, "versions after no change", []string{got[1], got[2], got[5], read(t, other).Version}, []string{first, first, got[4], got[4]})

	again := together(t, one, remove("net"), book(), create("net", line(4)), book())
	same(t, "bookings around a new creation", []string{again[1], again[3]}, []string{"error: not_found", "lsp-1"})
	if versions := map[string]bool{first: true, got[3]: true, got[4]: true, again[2]: true}; len(versions) != 4 {
		t.Errorf("versions repeat: %v", versions)
	}
	same(t, "the new network's version", read(t, other).Version, again[2])
}

func TestAbsentNetworksLeaveNothingBehind(t *testing.T) {
	url := storetest.URL(t)
	s := open(t, url)
	for _, name := range []string{"nowhere", "nul\x00", "\xff", ""} {
		command := book()
		command.Network = name
		_, err := s.Write(t.Context(), command)
		wantCode(t, err, model.CodeNotFound)
		wantCode(t, s.Read(t.Context(), name, nil), model.CodeNotFound)
		_, err = s.Events(t.Context(), name, EventQuery{})
		wantCode(t, err, model.CodeNotFound)
		for _, err := range s.Watch(t.Context(), name, 0) {
			wantCode(t, err, model.CodeNotFound)
		}
	}
	_, err := s.Write(t.Context(), create("nul\x00", line(1)))
	wantCode(t, err, model.CodeInvalid)
	same(t, "a bad document", write(t, s, create("bad", line(0))), "invalid_value")
	together(t, s, create("brief", line(1)), remove("brief"))
	write(t, s, create("net", line(1)))
	write(t, s, book())
	write(t, open(t, url), remove("net"))
	check(t, s.tidy())

	conn := connect(t, url)
	for _, table := range []string{"networks", "modes", "nodes", "links", "lightpaths", "hops", "lsps", "segments", "events", "changes"} {
		same(t, table, count(t, conn, table), 0)
	}
	s.Close() // waits for the write loops to let go
	same(t, "networks in memory", len(s.networks), 0)
}

func TestNetworksArePagedWithTheirCounts(t *testing.T) {
	one, other, _ := replicas(t, 2)
	write(t, one, book())
	write(t, one, create("Zulu", model.Document{}))
	write(t, one, create("été", line(1)))
	var got []string
	for after := ""; ; {
		page, err := other.Networks(t.Context(), after, 2)
		if check(t, err); len(page) == 0 {
			break
		}
		for _, n := range page {
			got, after = append(got, fmt.Sprintln(n.Name, n.Nodes, n.Links, n.LSPs, n.Lightpaths)), n.Name
		}
	}
	same(t, "summaries", got, []string{"Zulu 0 0 0 0\n", "net 2 1 1 1\n", "été 2 1 0 0\n"})
}

func TestCommandOfAGoneCallerIsSkipped(t *testing.T) {
	s, _, _ := replicas(t, 2)
	resume := occupy(t, s, "net")
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	_, err := s.Write(ctx, book())
	wantCode(t, err, CodeUnavailable)
	resume()
	same(t, "the next booking", write(t, s, book()), "lsp-1")
}

func TestFullQueueRefusesAtOnce(t *testing.T) {
	s, _, _ := replicas(t, 1)
	occupy(t, s, "net")
	for range maxQueue {
		check(t, s.enqueue(&job{Command: book(), caller: t.Context(), done: make(chan struct{})}))
	}
	_, err := s.Write(t.Context(), book())
	wantCode(t, err, CodeUnavailable)
}

func TestClosedServiceRefusesEverything(t *testing.T) {
	s, _, _ := replicas(t, 1)
	check(t, s.Ready(t.Context()))
	s.Close()
	_, err := s.Write(t.Context(), book())
	wantCode(t, err, CodeUnavailable)
	wantCode(t, s.Read(t.Context(), "net", nil), CodeUnavailable)
	wantCode(t, s.Ready(t.Context()), CodeUnavailable)
}
