package service

import (
	"testing"
	"time"
)

func TestOldEventsGoAndLeaveNoGap(t *testing.T) {
	s, _, url := replicas(t, 8)
	for range 4 {
		write(t, s, book())
	}
	write(t, s, create("young", line(1)))
	conn := connect(t, url)
	const net = "network_id = (SELECT id FROM networks WHERE name = 'net')"
	execute(t, conn, "UPDATE events SET at = now() - interval '3 days' WHERE id IN (1, 2, 4) AND "+net)
	kept := func() (ids []int64) {
		check(t, s.tidy())
		events, err := s.Events(t.Context(), "net", EventQuery{})
		check(t, err)
		for _, event := range events {
			ids = append(ids, event.ID)
		}
		return ids
	}
	same(t, "with no limit", kept(), []int64{1, 2, 3, 4, 5})
	s.keepEvents = 48 * time.Hour
	same(t, "with two days", kept(), []int64{3, 4, 5})

	execute(t, conn, "UPDATE events SET at = now() - interval '3 days' WHERE "+net)
	same(t, "once all are old", kept(), nil)
	write(t, s, book())
	same(t, "ids go on", kept(), []int64{6})
	same(t, "all that are left", count(t, conn, "events"), 2)
}

func TestOwnerIsForgottenWithTheLastEventOfItsLSP(t *testing.T) {
	s, _, url := replicas(t, 2)
	together(t, s, book(), book(), edit(func(tx *Tx) error { return tx.Engine.Delete(1, tx.Origin) }))
	conn := connect(t, url)
	execute(t, conn, "INSERT INTO lsp_owners SELECT id, unnest('{lsp-1,lsp-2}'::text[]), 'acme' FROM networks")
	execute(t, conn, "UPDATE events SET at = now() - interval '3 days'")
	s.keepEvents = time.Hour
	check(t, s.tidy())
	same(t, "owners, and those of the live LSP", []int{count(t, conn, "lsp_owners"), count(t, conn, "lsp_owners WHERE subject = 'lsp-2'")}, []int{1, 1})
}
