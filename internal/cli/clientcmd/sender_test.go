package clientcmd

import (
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"pce/internal/cli/localservers"
	"pce/openapi"
)

// scripted returns a session whose server gives the nth request to the nth handler, and the rest to the last.
func scripted(t *testing.T, script ...http.HandlerFunc) (s *session, send *sender, requests *atomic.Int32) {
	t.Helper()
	requests = new(atomic.Int32)
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		w.Header().Set("Content-Type", "application/json")
		script[min(int(requests.Add(1)), len(script))-1](w, r)
	}))
	t.Cleanup(server.Close)
	to, err := chooseTarget(server.URL, "secret", nil)
	if err == nil {
		send, err = newSender(to, "")
	}
	if err != nil {
		t.Fatal(err)
	}
	send.pauses = make([]time.Duration, 3)
	s = &session{network: "net", out: &strings.Builder{}, err: io.Discard}
	s.api = openapi.Client{Server: server.URL, Client: send}
	return s, send, requests
}

func answer(status int, body string) http.HandlerFunc {
	return func(w http.ResponseWriter, _ *http.Request) {
		w.WriteHeader(status)
		fmt.Fprint(w, body)
	}
}

var busy = answer(http.StatusServiceUnavailable, `{"code": "unavailable", "detail": "try again"}`)

func hangUp(http.ResponseWriter, *http.Request) { panic(http.ErrAbortHandler) }

func cutShort(w http.ResponseWriter, _ *http.Request) {
	w.Header().Set("Content-Length", "100")
	fmt.Fprint(w, "{")
}

func book(t *testing.T, s *session) error {
	_, err := bodyOf(s.api.CreateLSP(t.Context(), "net", &openapi.CreateLSPParams{IdempotencyKey: new("key")}, openapi.LSPRequest{Source: "A"}))
	return err
}

func TestBookingIsRepeatedUnchanged(t *testing.T) {
	s, _, requests := scripted(t, hangUp, busy, cutShort, func(w http.ResponseWriter, r *http.Request) {
		if body, _ := io.ReadAll(r.Body); r.Header.Get("Idempotency-Key") != "key" || !strings.Contains(string(body), `"A"`) {
			t.Errorf("the retry has key %q and body %q", r.Header.Get("Idempotency-Key"), body)
		}
		answer(http.StatusCreated, "{}")(w, r)
	})
	if err := book(t, s); err != nil || requests.Load() != 4 {
		t.Errorf("%d requests, error %v", requests.Load(), err)
	}
}

func TestRetriesEnd(t *testing.T) {
	s, _, requests := scripted(t, busy)
	if err := book(t, s); !hasCode(err, codeOutcomeUnknown) || requests.Load() != 4 {
		t.Errorf("%d requests, error %v", requests.Load(), err)
	}
}

func TestOnlyKeyedRequestsThatMaySucceedAreRepeated(t *testing.T) {
	s, _, requests := scripted(t, answer(http.StatusConflict, `{"code": "no_route", "detail": "none"}`), busy)
	if err := book(t, s); !hasCode(err, "no_route") {
		t.Errorf("booking: %v", err)
	}
	if _, err := bodyOf(s.api.DeleteLSP(t.Context(), "net", "lsp-1", nil)); !hasCode(err, "unavailable") || requests.Load() != 2 {
		t.Errorf("%d requests, error %v", requests.Load(), err)
	}
}

func TestRedirectsAreNotFollowed(t *testing.T) {
	s, _, requests := scripted(t, http.RedirectHandler("/elsewhere", http.StatusTemporaryRedirect).ServeHTTP)
	if err := book(t, s); err == nil || requests.Load() != 1 {
		t.Errorf("%d requests, error %v", requests.Load(), err)
	}
}

func TestSavedTokenStopsWithItsServer(t *testing.T) {
	for _, variable := range []string{"HOME", "XDG_CONFIG_HOME", "AppData"} {
		t.Setenv(variable, t.TempDir())
	}
	s, send, requests := scripted(t, answer(http.StatusCreated, "{}"))
	send.to.local = &localservers.Server{URL: send.to.url.String(), Token: send.to.token}
	withdraw, err := localservers.Announce(*send.to.local)
	if err == nil {
		send.client, err = newHTTPClient(send.to, "")
	}
	if err == nil {
		err = book(t, s)
	}
	if err != nil {
		t.Fatal(err)
	}
	withdraw()
	send.client.CloseIdleConnections()
	if err := book(t, s); !errors.Is(err, errServerGone) || requests.Load() != 1 {
		t.Errorf("%d requests, error %v", requests.Load(), err)
	}
}

func TestListsJoinPagesAndKeepUnknownFields(t *testing.T) {
	s, _, _ := scripted(t, answer(http.StatusOK, `{"items": [{"id": "A", "novel": 1}], "next": "more"}`), func(w http.ResponseWriter, r *http.Request) {
		fmt.Fprintf(w, `{"items": [{"id": %q}], "next": null}`, r.URL.Query().Get("cursor"))
	})
	s.json = true
	if err := nodeColumns.list(t.Context(), s, pagesOf(s, s.api.ListNodes, nil)); err != nil {
		t.Fatal(err)
	}
	const want = `{"items":[{"id":"A","novel":1},{"id":"more"}],"next":null}`
	if got := strings.Join(strings.Fields(fmt.Sprint(s.out)), ""); got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

func TestEditStartsAgainAfterAnotherEdit(t *testing.T) {
	version := func(etag, body string) http.HandlerFunc {
		return func(w http.ResponseWriter, _ *http.Request) {
			w.Header().Set("ETag", etag)
			fmt.Fprint(w, body)
		}
	}
	s, _, _ := scripted(t,
		version("1", `{"cost": 1}`), answer(http.StatusPreconditionFailed, `{"code": "precondition_failed"}`),
		version("2", `{"cost": 1, "novel": true, "srlgs": ["duct"]}`),
		func(w http.ResponseWriter, r *http.Request) {
			body, _ := io.ReadAll(r.Body)
			fmt.Fprintf(w, `{"etag":%s,"put":%s}`, r.Header.Get("If-Match"), body)
		})
	edit := editorOf(s, "link", s.api.GetLink, s.api.PutLinkWithBody, "srlgs")
	edit.unset = edit.optional
	got, err := edit.apply(t.Context(), "L", linkChanges{Cost: new(2.0)})
	if want := `{"etag":2,"put":{"cost":2,"novel":true}}`; err != nil || string(got) != want {
		t.Errorf("got %s (%v), want %s", got, err, want)
	}
}

func TestFollowResumesAfterTheLastWholeEvent(t *testing.T) {
	stream := func(wantAfter, messages string) http.HandlerFunc {
		return func(w http.ResponseWriter, r *http.Request) {
			if after := r.Header.Get("Last-Event-ID"); after != wantAfter {
				t.Errorf("resumed after %q, want %q", after, wantAfter)
			}
			w.Header().Set("Content-Type", eventStream)
			fmt.Fprint(w, messages)
		}
	}
	s, _, _ := scripted(t,
		stream("", "id: 4\n\n: alive\n\n"), busy,
		stream("4", "id: 5\ndata: {\"id\": 5}\n\nid: 6\ndata: {\"id\": 6}\n"),
		stream("5", "id: 6\r\ndata: {\"id\": 6}\r\n\r\n"),
		answer(http.StatusNotFound, `{"code": "not_found"}`))
	s.json = true
	err := s.follow(t.Context(), openapi.ListEventsParams{})
	if got, want := fmt.Sprint(s.out), "{\"id\":5}\n{\"id\":6}\n"; !hasCode(err, "not_found") || got != want {
		t.Errorf("printed %q, want %q; error %v", got, want, err)
	}
}
