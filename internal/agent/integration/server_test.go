package integration

import (
	"bytes"
	"encoding/json"
	"io"
	"net/http"
	"net/http/httptest"
	"net/url"
	"os"
	"os/exec"
	"slices"
	"sync/atomic"
	"testing"
	"time"

	"pce/internal/api"
	"pce/internal/model"
	"pce/internal/service"
	"pce/internal/store/pgtest"
	"pce/internal/store/storetest"
	"pce/internal/testenv"
)

func TestMain(m *testing.M) { os.Exit(pgtest.Main(m)) }

const (
	adminSecret = "the-admin-secret-of-the-agent-tests"
	networkName = "core/1"
	core        = "/networks/core%2F1"
	// patience bounds every wait. It is long, for machines that are busy with other tests.
	patience = time.Minute
)

func check(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// await ends the test with the last complaint, unless they stop in time.
func await(t testing.TB, complaint func() error) {
	t.Helper()
	deadline := time.Now().Add(patience)
	for pause := time.Millisecond; ; pause = min(pause*3/2, 100*time.Millisecond) {
		asked := time.Now()
		err := complaint()
		if err == nil {
			return
		}
		if time.Now().After(deadline) {
			t.Fatalf("after %v: %.3000v", patience, err)
		}
		time.Sleep(max(pause, min(2*time.Since(asked), time.Second))) // most of the processor is for what is awaited
	}
}

// server is a replica of the PCE. It keeps its port while it is stopped, and hangs up there.
type server struct {
	t        testing.TB
	database string
	http     *httptest.Server
	service  *service.Service
	handler  atomic.Pointer[http.Handler]
}

func newServer(t testing.TB, database string, serve func(http.Handler) *httptest.Server) *server {
	s := &server{t: t, database: database}
	s.http = serve(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		handler := s.handler.Load()
		if handler == nil {
			panic(http.ErrAbortHandler)
		}
		(*handler).ServeHTTP(w, r)
	}))
	s.start()
	t.Cleanup(s.http.Close)
	t.Cleanup(s.stop)
	return s
}

// serveNetwork starts a server with a network that signals, and reverts promptly.
func serveNetwork(t testing.TB, doc model.Document) *server {
	s := newServer(t, storetest.URL(t), httptest.NewServer)
	s.put(doc)
	return s
}

func (s *server) put(doc model.Document) {
	s.t.Helper()
	doc.Signalling, doc.Restoration = model.SignallingAgents, &model.Restoration{WaitToRestoreS: new(0.02)}
	s.call(http.MethodPut, core, doc, nil)
}

func (s *server) start() {
	var err error
	s.service, err = service.Open(s.t.Context(), service.Config{DatabaseURL: s.database, AdminToken: adminSecret})
	check(s.t, err)
	s.handler.Store(new(api.New(api.Config{Service: s.service})))
}

func (s *server) stop() {
	if s.handler.Swap(nil) != nil {
		s.service.EndWatches()
		s.service.Close()
	}
}

// call makes a request that must succeed.
func (s *server) call(method, path string, body, answer any) {
	s.t.Helper()
	var content []byte
	if body != nil {
		content, _ = json.Marshal(body)
	}
	request, err := http.NewRequest(method, s.http.URL+"/api/v1"+path, bytes.NewReader(content))
	check(s.t, err)
	request.Header = http.Header{"Authorization": {"Bearer " + adminSecret}, "Content-Type": {"application/json"}}
	response, err := s.http.Client().Do(request)
	check(s.t, err)
	defer response.Body.Close()
	text, err := io.ReadAll(response.Body)
	check(s.t, err)
	if response.StatusCode >= http.StatusMultipleChoices {
		s.t.Fatalf("%s %s: %s %s", method, path, response.Status, text)
	}
	if answer != nil {
		check(s.t, json.Unmarshal(text, answer))
	}
}

func get[T any](s *server, path string) (answer T) {
	s.t.Helper()
	s.call(http.MethodGet, path, nil, &answer)
	return answer
}

func (s *server) book(request model.Request) (lsp api.LSP) {
	s.t.Helper()
	s.call(http.MethodPost, core+"/lsps", request, &lsp)
	return lsp
}

func (s *server) lsp(id string) api.LSP { return get[api.LSP](s, core+"/lsps/"+id) }

func (s *server) lsps() []api.LSP { return get[api.Page[api.LSP]](s, core+"/lsps?limit=1000").Items }

func (s *server) lightpaths() []api.Lightpath {
	return get[api.Page[api.Lightpath]](s, core+"/lightpaths?limit=1000").Items
}

func (s *server) linkIsUsable(id string) bool {
	return get[struct{ Usable bool }](s, core+"/links/"+url.PathEscape(id)).Usable
}

// events returns the details of the events of one type.
func (s *server) events(kind model.EventType) (details []string) {
	for _, event := range get[api.Page[struct{ Detail string }]](s, core+"/events?limit=1000&type="+string(kind)).Items {
		details = append(details, event.Detail)
	}
	return details
}

func (s *server) liveTokens() []api.Token {
	tokens := get[api.Page[api.Token]](s, "/tokens?limit=1000").Items
	return slices.DeleteFunc(tokens, func(token api.Token) bool { return token.RevokedAt != nil })
}

// audit has a script that shares no code with the server check the inventory.
func (s *server) audit() {
	s.t.Helper()
	script := exec.Command(testenv.Tool(s.t, "python3"), testenv.SharedFile(s.t, "tools/audit.py"), s.http.URL, networkName)
	script.Env = append(os.Environ(), "PCE_TOKEN="+adminSecret, "no_proxy=127.0.0.1")
	if said, err := script.CombinedOutput(); err != nil {
		s.t.Errorf("the audit failed: %v\n%s", err, said)
	}
}
