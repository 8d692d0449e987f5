package api_test

import (
	"bytes"
	"encoding/json"
	"io"
	"log/slog"
	"net/http"
	"net/http/httptest"
	"net/url"
	"os"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"pce/internal/api"
	"pce/internal/nettest"
	"pce/internal/service"
	"pce/internal/store/pgtest"
	"pce/internal/store/storetest"
	"pce/openapi"
)

func TestMain(m *testing.M) { os.Exit(pgtest.Main(m)) }

const (
	adminSecret = "the-admin-secret-of-the-api-tests"
	patience    = 30 * time.Second
	// core is the network that most tests use.
	core = "/api/v1/networks/core"
)

// object is JSON that a test writes.
type object = map[string]any

// pce is a client of a real server, on a database of its own. Every answer that it gets is
// checked against the OpenAPI document.
type pce struct {
	*testing.T
	url, databaseURL, secret string
	service                  *service.Service
	handler                  http.Handler
	client                   *http.Client
	log                      *logBuffer
}

// start also makes the test parallel.
func start(t *testing.T, adjust ...func(*api.Config)) *pce {
	t.Helper()
	t.Parallel()
	return startOn(t, storetest.URL(t), adjust...)
}

func startOn(t *testing.T, databaseURL string, adjust ...func(*api.Config)) *pce {
	t.Helper()
	p := &pce{T: t, databaseURL: databaseURL, secret: adminSecret, log: &logBuffer{}}
	log := slog.New(slog.NewJSONHandler(p.log, nil))
	var err error
	if p.service, err = service.Open(t.Context(), service.Config{DatabaseURL: databaseURL, AdminToken: adminSecret, Log: log}); err != nil {
		t.Fatal(err)
	}
	t.Cleanup(p.service.Close)
	config := api.Config{Service: p.service, Log: log, Version: "1.2.3"}
	for _, change := range adjust {
		change(&config)
	}
	p.handler = api.New(config)
	api.SetHeartbeat(p.handler, 50*time.Millisecond)
	server := httptest.NewServer(p.handler)
	t.Cleanup(server.Close)
	t.Cleanup(p.service.EndWatches)
	p.url, p.client = server.URL, &http.Client{Transport: conformingTransport{t, server.Client().Transport}, Timeout: patience}
	return p
}

// replica starts a second server on the same database.
func (p *pce) replica() *pce { return startOn(p.T, p.databaseURL) }

func (p *pce) withSecret(secret string) *pce {
	other := *p
	other.secret = secret
	return &other
}

func (p *pce) issue(request object) openapi.IssuedToken {
	p.Helper()
	return decode[openapi.IssuedToken](p.post("/api/v1/tokens", request).want(201))
}

func (p *pce) as(role string) *pce {
	p.Helper()
	return p.withSecret(p.issue(object{"name": "the " + role, "role": role}).Secret)
}

// request builds a request whose path goes out exactly as written. The body is nil, text, a
// reader, or a value to write as JSON; headers are names and values in turn.
func (p *pce) request(method, target string, body any, headers ...string) *http.Request {
	var content io.Reader
	switch body := body.(type) {
	case nil:
	case string:
		content = strings.NewReader(body)
	case io.Reader:
		content = body
	default:
		text, err := json.Marshal(body)
		if err != nil {
			panic(err)
		}
		content = bytes.NewReader(text)
	}
	request, err := http.NewRequestWithContext(p.Context(), method, p.url, content)
	if err != nil {
		panic(err)
	}
	request.URL.Opaque, request.URL.RawQuery, _ = strings.Cut(target, "?")
	if p.secret != "" {
		request.Header.Set("Authorization", "Bearer "+p.secret)
	}
	for i := 0; i < len(headers); i += 2 {
		request.Header.Add(headers[i], headers[i+1])
	}
	return request
}

type answer struct {
	t       *testing.T
	request string
	status  int
	header  http.Header
	body    []byte
}

// send may be called from any goroutine. A request that fails gives the status 0.
func (p *pce) send(request *http.Request) answer {
	a := answer{t: p.T, request: request.Method + " " + request.URL.RequestURI()}
	response, err := p.client.Do(request)
	if err != nil {
		a.body = []byte(err.Error())
		return a
	}
	defer response.Body.Close()
	a.status, a.header = response.StatusCode, response.Header
	a.body, _ = io.ReadAll(response.Body) // the transport has it in memory
	return a
}

func (p *pce) do(method, target string, body any, headers ...string) answer {
	return p.send(p.request(method, target, body, headers...))
}

func (p *pce) get(target string, headers ...string) answer {
	return p.do(http.MethodGet, target, nil, headers...)
}

func (p *pce) put(target string, body any, headers ...string) answer {
	return p.do(http.MethodPut, target, body, headers...)
}

func (p *pce) post(target string, body any, headers ...string) answer {
	return p.do(http.MethodPost, target, body, headers...)
}

func (p *pce) delete(target string, headers ...string) answer {
	return p.do(http.MethodDelete, target, nil, headers...)
}

func (a answer) want(status int) answer {
	a.t.Helper()
	if a.status != status {
		a.t.Fatalf("%.200s: status %d, want %d: %.600s", a.request, a.status, status, a.body)
	}
	return a
}

// wantProblem also checks that the detail mentions each of the given texts.
func (a answer) wantProblem(status int, code string, mentions ...string) openapi.Problem {
	a.t.Helper()
	problem := decode[openapi.Problem](a.want(status))
	if problem.Code != code || problem.Status != status || problem.Type != "about:blank" || problem.Title != http.StatusText(status) {
		a.t.Errorf("%.200s: got %.600s, want the code %s", a.request, a.body, code)
	}
	for _, text := range mentions {
		if !strings.Contains(problem.Detail, text) {
			a.t.Errorf("%.200s: the detail %q does not mention %q", a.request, problem.Detail, text)
		}
	}
	return problem
}

func (a answer) etag() string { return a.header.Get("ETag") }

func decode[T any](a answer) (value T) {
	a.t.Helper()
	if err := json.Unmarshal(a.body, &value); err != nil {
		a.t.Fatalf("%s: %v", a.request, err)
	}
	return value
}

// list follows the cursors of a list to its end.
func list[T any](p *pce, target string) (items []T) {
	p.Helper()
	if !strings.Contains(target, "?") {
		target += "?"
	}
	for cursor := ""; ; {
		page := decode[api.Page[T]](p.get(target + cursor).want(200))
		if items = append(items, page.Items...); page.Next == nil {
			return items
		}
		cursor = "&cursor=" + url.QueryEscape(*page.Next)
	}
}

// sketch creates core from links in the notation of nettest.Sketch.
func (p *pce) sketch(slots int, links ...string) {
	p.Helper()
	p.put(core, nettest.Sketch(slots, links...)).want(201)
}

// square joins A to C by a short way over B and a long one over D.
var square = []string{"A-B 100", "B-C 100", "A-D 200", "D-C 200"}

func between(source, destination string, more ...any) object {
	request := object{"source": source, "destination": destination}
	for i := 0; i < len(more); i += 2 {
		request[more[i].(string)] = more[i+1]
	}
	return request
}

func (p *pce) book(request object) openapi.LSP {
	p.Helper()
	return decode[openapi.LSP](p.post(core+"/lsps", request).want(201))
}

func (p *pce) dryRun(request object) openapi.LSP {
	p.Helper()
	return decode[openapi.LSP](p.post(core+"/paths", request).want(200))
}

func (p *pce) lsp(id string) openapi.LSP {
	p.Helper()
	return decode[openapi.LSP](p.get(core + "/lsps/" + id).want(200))
}

func (p *pce) setState(element, state string) answer {
	p.Helper()
	return p.put(core+element+"/state", object{"state": state}).want(200)
}

// everything returns all that can be read of core, to show that nothing has changed.
func (p *pce) everything() string {
	p.Helper()
	var all strings.Builder
	for _, part := range []string{"", "/lsps", "/lightpaths", "/occupancy", "/events?limit=1000"} {
		a := p.get(core + part).want(200)
		all.WriteString(a.etag() + string(a.body))
	}
	return all.String()
}

// links spells a route as its links, or as "" if there is none.
func links(route *openapi.Route) string {
	if route == nil {
		return ""
	}
	return strings.Join(each(route.Hops, func(hop openapi.Hop) string { return hop.Link }), " ")
}

func each[From, To any](items []From, field func(From) To) (fields []To) {
	for _, item := range items {
		fields = append(fields, field(item))
	}
	return fields
}

func lspID(lsp openapi.LSP) string { return lsp.ID }

func equal[T any](p *pce, what string, got, want T) {
	p.Helper()
	if diff := cmp.Diff(want, got); diff != "" {
		p.Errorf("%s (-want +got):\n%s", what, diff)
	}
}

// together sends count requests at the same moment.
func together(count int, send func(i int) answer) []answer {
	answers, gun := make([]answer, count), make(chan struct{})
	var clients sync.WaitGroup
	for i := range answers {
		clients.Go(func() {
			<-gun
			answers[i] = send(i)
		})
	}
	close(gun)
	clients.Wait()
	return answers
}

// eventually polls for a change that announces itself in no other way.
func (p *pce) eventually(what string, happened func() bool) {
	p.Helper()
	for deadline := time.Now().Add(patience); !happened(); time.Sleep(5 * time.Millisecond) {
		if time.Now().After(deadline) {
			p.Fatalf("gave up waiting for %s", what)
		}
	}
}

type logBuffer struct {
	mutex sync.Mutex
	text  strings.Builder
}

func (l *logBuffer) Write(line []byte) (int, error) {
	l.mutex.Lock()
	defer l.mutex.Unlock()
	return l.text.Write(line)
}

func (l *logBuffer) String() string {
	l.mutex.Lock()
	defer l.mutex.Unlock()
	return l.text.String()
}

// logLine waits for the line of an answer, which is written after the answer has gone.
func (p *pce) logLine(a answer) (fields object) {
	p.Helper()
	id := a.header.Get("X-Request-Id")
	p.eventually("the log line", func() bool { return strings.Contains(p.log.String(), id) })
	for line := range strings.Lines(p.log.String()) {
		if strings.Contains(line, id) && (fields != nil || json.Unmarshal([]byte(line), &fields) != nil) {
			p.Fatalf("want one JSON line for the request %q in:\n%s", id, p.log)
		}
	}
	return fields
}
