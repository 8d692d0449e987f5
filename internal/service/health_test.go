package service

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/jackc/pgx/v5/pgproto3"

	"pce/internal/store/pgtest"
)

func TestSilentDatabaseTurnsCallersAwayUntilItAnswers(t *testing.T) {
	t.Parallel()
	_, direct, url := replicas(t, 4)
	relay := pgtest.StartRelay(t, url, nil)
	s := open(t, relay.URL)
	write(t, s, book())

	thaw := relay.Freeze()
	defer thaw()
	// The write's own timeouts would say that the database is unreachable or busy.
	_, err := s.Write(t.Context(), book())
	if wantCode(t, err, CodeUnavailable); err == nil || !strings.Contains(err.Error(), "stopped answering") {
		t.Fatalf("the write that was under way got %v", err)
	}
	ctx := t.Context()
	last := func(results ...any) any { return results[len(results)-1] }
	for call, err := range map[string]any{
		"Write":        last(s.Write(ctx, book())),
		"Read":         s.Read(ctx, "net", nil),
		"Ready":        s.Ready(ctx),
		"Networks":     last(s.Networks(ctx, "", 1)),
		"Authenticate": last(s.Authenticate(ctx, "pce_any")),
		"Tokens":       last(s.Tokens(ctx, "", 1)),
		"CreateToken":  last(s.CreateToken(ctx, TokenRequest{Name: "nms", Role: RoleViewer})),
		"RevokeToken":  s.RevokeToken(ctx, "tok-1"),
		"CreatePlan":   last(s.CreatePlan(ctx, "net", "tester", twoLSPs(), nil)),
		"Once":         last(s.Once(ctx, Idempotency{Key: "k"}, nil, nil)),
	} {
		same(t, "a later call of "+call, fmt.Sprint(err), databaseSilent().Error())
	}

	thaw()
	for deadline := time.Now().Add(patience); s.Ready(t.Context()) != nil; time.Sleep(10 * time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatal("the replica did not recover")
		}
	}
	same(t, "the next booking, as those given up on never ran", write(t, s, book()), "lsp-2")
	same(t, "the other replica", read(t, direct), read(t, s))
}

func TestHolderThatStallsWithinABatchIsEnded(t *testing.T) {
	t.Parallel()
	_, _, url := replicas(t, 4)
	separator := map[bool]string{true: "&", false: "?"}[strings.Contains(url, "?")]
	s := open(t, url+separator+"idle_in_transaction_session_timeout=1s")

	// With no Sync after it, the session never counts as idle.
	stalled := connect(t, url+separator+"application_name=pce").PgConn().Frontend()
	stalled.Send(&pgproto3.Parse{Query: "SELECT FROM networks FOR UPDATE"})
	for _, message := range []pgproto3.FrontendMessage{&pgproto3.Bind{}, &pgproto3.Execute{}, &pgproto3.Flush{}} {
		stalled.Send(message)
	}
	check(t, stalled.Flush())
	for locked := false; !locked; {
		message, err := stalled.Receive()
		check(t, err)
		_, locked = message.(*pgproto3.CommandComplete)
	}
	same(t, "a booking behind it", write(t, s, book()), "lsp-1")
}
