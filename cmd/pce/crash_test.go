//go:build unix

package main

import (
	"reflect"
	"strings"
	"sync"
	"sync/atomic"
	"syscall"
	"testing"

	"pce/internal/store/storetest"
	"pce/openapi"
)

func TestKilledServerKeepsEveryAcknowledgedLSP(t *testing.T) {
	slow(t)
	t.Run("private database", func(t *testing.T) { killWhileBooking(t) })
	t.Run("own database", func(t *testing.T) { killWhileBooking(t, "--database-url", storetest.URL(t)) })
}

func killWhileBooking(t *testing.T, database ...string) {
	const clients, beforeKill, total = 6, 16, 32
	p := newPerson(t)
	s := p.serve(database...)
	p = p.at(s)
	p.importRing("--slots", "400")

	var started atomic.Int32
	var booking sync.WaitGroup
	results, restarted := make(chan result, total), make(chan struct{})
	defer booking.Wait()
	release := sync.OnceFunc(func() { close(restarted) })
	defer release()
	for range clients {
		booking.Go(func() {
			for started.Add(1) <= total {
				r := p.feed("", "lsp", "create", "A", "C", "--protection", "dedicated", "--network", "ring", "--json")
				if results <- r; r.exit != 0 {
					<-restarted
				}
			}
		})
	}

	acknowledged, unknown := map[string]openapi.LSP{}, 0
	for i := range total {
		if i == beforeKill {
			s.signal(syscall.SIGKILL)
			p.serve(append(database, "--listen", s.address())...)
			release()
		}
		switch r := <-results; {
		case r.exit == 0:
			lsp := parse[openapi.LSP](t, r.out)
			acknowledged[lsp.ID] = lsp
		case i < beforeKill || r.exit != 4:
			t.Fatalf("booking %d exited with %d: %s", i, r.exit, r.err)
		case strings.Contains(r.err, "outcome_unknown"):
			unknown++
		}
	}

	kept := map[string]openapi.LSP{}
	for _, lsp := range ask[openapi.LSPPage](p, "lsp", "list").Items {
		kept[lsp.ID] = lsp
	}
	for id, lsp := range acknowledged {
		if !reflect.DeepEqual(kept[id], lsp) {
			t.Errorf("%s was acknowledged as\n%+v\nand is now\n%+v", id, lsp, kept[id])
		}
	}
	if len(acknowledged) < total-clients || len(kept) > len(acknowledged)+unknown {
		t.Errorf("%d LSPs kept, with %d acknowledged and %d unknown", len(kept), len(acknowledged), unknown)
	}
}

func TestServerEndsWithItsPrivateDatabase(t *testing.T) {
	slow(t)
	p := newPerson(t)
	p = p.with("HOME=" + p.write("a file", "")) // a data folder is all that it needs
	// The flag wins over the variable of the other kind of database.
	s := p.with("PCE_DATABASE_URL=unused").serve("--data-dir", "data")
	_, secret := s.savedToken()
	contains(t, p.at(s).run("whoami", "--token", secret), "Role admin")
	contains(t, p.fail(1, "serve", "--listen", "127.0.0.1:0", "--data-dir", "data"), "in use by another pce")

	crashPostgres(t, p.path("data"))
	if exit := s.wait(); exit != 1 {
		t.Errorf("exited with %d", exit)
	}
	contains(t, s.log.String(), "pce: the private Postgres stopped")
}

func TestFollowOutlivesARestart(t *testing.T) {
	slow(t)
	p, database := newPerson(t), storetest.URL(t)
	s := p.serve("--database-url", database)
	p = p.at(s)
	p.importRing()
	follower := p.start("events", "--follow", "--last", "1", "--json")
	follower.await("network.created")

	s.stop()
	// Booked through another replica while the follower has no stream.
	other := p.serve("--database-url", database)
	p.at(other).run("lsp", "create", "A", "C")
	p.serve("--database-url", database, "--listen", s.address())
	p.run("link", "down", "C-rack")
	follower.await(`link.down.*\n`)

	for i, line := range strings.Split(strings.TrimSpace(follower.out.String()), "\n") {
		if event := parse[openapi.Event](t, line); event.ID != int64(i+1) {
			t.Errorf("line %d holds event %d", i+1, event.ID)
		}
	}
}
