package api_test

import (
	"fmt"
	"maps"
	"net/http"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/getkin/kin-openapi/openapi3"
	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"pce/internal/api"
	"pce/openapi"
)

func TestRouterAndDocumentListTheSameRoutes(t *testing.T) {
	declared := map[string][]string{}
	for route, operation := range operations() {
		declared[route] = nil
		for _, parameter := range operation.Parameters {
			if parameter.Value.In == openapi3.ParameterInQuery {
				declared[route] = append(declared[route], parameter.Value.Name)
			}
		}
	}
	served := api.RouteQueries(api.New(api.Config{}))
	if diff := cmp.Diff(declared, served, cmpopts.EquateEmpty(), cmpopts.SortSlices(strings.Compare)); diff != "" {
		t.Errorf("routes and their query parameters (-document +router):\n%s", diff)
	}
}

// concrete turns a route into a method and a path.
func concrete(route, network, id string) (method, path string) {
	method, path, _ = strings.Cut(strings.NewReplacer("{net}", network, "{id}", id).Replace(route), " ")
	return method, path
}

func TestQueryParametersAreCheckedAsDeclared(t *testing.T) {
	p := start(t)
	p.sketch(4, square...)
	for route, operation := range operations() {
		if operation.Security == nil {
			continue
		}
		method, path := concrete(route, "core", "x")
		p.do(method, path+"?colour=red", nil).wantProblem(422, "unknown_field", "colour")
		for _, parameter := range operation.Parameters {
			if parameter.Value.In != openapi3.ParameterInQuery {
				continue
			}
			name, schema := parameter.Value.Name, parameter.Value.Schema.Value
			target := path + "?" + name + "="
			if name != "cursor" && name != "q" {
				p.do(method, target, nil).wantProblem(422, "invalid_value", name, "empty")
			}
			if schema.Type.Is(openapi3.TypeArray) {
				p.do(method, target+"lsp-1&"+name+"=%00", nil).wantProblem(422, "invalid_value", name)
				p.do(method, path+"?"+strings.Repeat(name+"=lsp-1&", 1001), nil).wantProblem(413, "too_large", name)
				continue
			}
			p.do(method, target+"1&"+name+"=1", nil).wantProblem(422, "invalid_value", name)
			p.do(method, target+"%00", nil).wantProblem(422, "invalid_value", name)
			p.do(method, target+"%ff", nil).wantProblem(422, "invalid_value", name)
			if len(schema.Enum) > 0 || !schema.Type.Is(openapi3.TypeString) || name == "cursor" {
				p.do(method, target+"nonsense", nil).wantProblem(422, "invalid_value", name)
			}
			for _, value := range schema.Enum {
				if method == http.MethodGet {
					p.get(target + fmt.Sprint(value)).want(200)
				}
			}
		}
	}
	p.get(core+"/lsps?q=%zz").wantProblem(400, "unreadable")
}

func TestUnknownRoutesAndMethodsAreProblems(t *testing.T) {
	p := start(t)
	p.get("/").wantProblem(404, "not_found")
	p.get(core+"/plots").wantProblem(404, "not_found", "/plots")
	p.withSecret("").get("/api/v1/other").wantProblem(401, "unauthorized")
	for _, method := range []string{http.MethodPatch, "BREW"} {
		a := p.do(method, core+"/lsps", nil)
		a.wantProblem(405, "method_not_allowed", method)
		equal(p, "Allow", a.header.Get("Allow"), "GET, POST")
	}
	p.do(http.MethodHead, "/healthz", nil).want(200)
}

func TestOpenRoutes(t *testing.T) {
	p := start(t).withSecret("")
	equal(p, "health", decode[openapi.Health](p.get("/healthz").want(200)), openapi.Health{Status: "ok", Version: "1.2.3"})
	p.get("/readyz").want(200)
	spec := p.get("/openapi.json").want(200)
	equal(p, "the document", string(spec.body), string(openapi.Document()))
	equal(p, "nosniff", spec.header.Get("X-Content-Type-Options"), "nosniff")
	equal(p, "policy", spec.header.Get("Content-Security-Policy"), "default-src 'none'; frame-ancestors 'none'")

	page := p.get("/docs").want(200)
	if policy := page.header.Get("Content-Security-Policy"); !strings.HasPrefix(policy, "default-src 'self';") || strings.Contains(policy, "unsafe") {
		t.Errorf("the reference page's policy is %q", policy)
	}
	files := regexp.MustCompile(`(?:src|href)="([^"]+)"`).FindAllStringSubmatch(string(page.body), -1)
	equal(p, "files that the page names", len(files), 5)
	for _, file := range files {
		if file[1] != "data:," && (!strings.HasPrefix(file[1], "/") || len(p.get(file[1]).want(200).body) == 0) {
			t.Errorf("the page needs %s, which this server does not have", file[1])
		}
	}
}

func TestWithoutTheDatabaseCallersAreToldToRetry(t *testing.T) {
	p := start(t)
	p.sketch(4, square...)
	p.service.Close()
	p.get("/healthz").want(200)
	for _, a := range []answer{p.get("/readyz"), p.get(core), p.post(core+"/lsps", between("A", "C"))} {
		a.wantProblem(503, "unavailable")
		equal(p, "Retry-After", a.header.Get("Retry-After"), "1")
	}
}

func withDashboard(dashboard http.HandlerFunc) func(*api.Config) {
	return func(config *api.Config) { config.Dashboard = dashboard }
}

func TestDashboardGetsEveryOtherGET(t *testing.T) {
	p := start(t, withDashboard(func(w http.ResponseWriter, r *http.Request) { fmt.Fprint(w, "page ", r.URL.Path) }))
	for _, path := range []string{"/", "/assets/app.js", "/networks/core/map", "/apiary"} {
		equal(p, path, string(p.withSecret("").get(path+"?any=thing").want(200).body), "page "+path)
	}
	for _, path := range []string{"/api", "/api/v2/networks", "/docs/other", "/healthz/other"} {
		p.get(path).wantProblem(404, "not_found")
	}
	p.post("/", nil).wantProblem(404, "not_found")
}

func TestPanicIsAProblemWhoseCauseIsOnlyLogged(t *testing.T) {
	p := start(t, withDashboard(func(http.ResponseWriter, *http.Request) { panic("a private cause") }))
	a := p.get("/")
	if strings.Contains(a.wantProblem(500, "internal").Detail, "private") {
		t.Errorf("the answer tells the cause: %s", a.body)
	}
	if line := p.logLine(a); line["level"] != "ERROR" || !strings.Contains(fmt.Sprint(line["error"]), "a private cause") {
		t.Errorf("the log line is %v", line)
	}
}

func TestEachRequestIsLoggedOnceWithoutSecrets(t *testing.T) {
	p := start(t)
	token := p.issue(object{"name": "nms", "role": "viewer"})
	line := p.logLine(p.withSecret(token.Secret).get("/api/v1/whoami?token=" + token.Secret))
	equal(p, "the line", []any{line["method"], line["path"], line["status"], line["actor"]}, []any{"GET", "/api/v1/whoami", 422.0, "nms"})
	p.logLine(p.delete("/api/v1/tokens/" + token.Secret).want(404))
	if log := p.log.String(); strings.Contains(log, token.Secret) || strings.Contains(log, adminSecret) {
		t.Errorf("the log holds a secret:\n%s", log)
	}
}

func TestEveryRouteChecksTheRole(t *testing.T) {
	p := start(t)
	callers := []*pce{p.withSecret(""), p.as("viewer"), p.as("operator"), p}
	agent := p.withSecret(p.agentToken("A").Secret)
	for _, route := range slices.Sorted(maps.Keys(operations())) {
		method, path := concrete(route, "absent", "tok-999")
		weakest := 2
		switch {
		case strings.HasSuffix(path, "/agent"):
			weakest = len(callers)
		case !strings.HasPrefix(path, "/api/") && path != "/metrics":
			weakest = 0
		case strings.HasPrefix(path, "/api/v1/tokens"), route == "DELETE /api/v1/networks/{net}":
			weakest = 3
		case method == http.MethodGet, strings.HasSuffix(path, "/paths"):
			weakest = 1
		}
		equal(p, route+" declares a token", operations()[route].Security != nil, weakest > 0)
		if weakest > 0 && path != "/api/v1/whoami" {
			agent.do(method, path, "{unreadable").wantProblem(403, "forbidden")
		}
		for rank, caller := range callers {
			switch a := caller.do(method, path, "{unreadable"); {
			case rank >= weakest:
				if a.status == 401 || a.status == 403 || a.status >= 500 {
					t.Errorf("%s refuses caller %d: %s", route, rank, a.body)
				}
			case rank == 0:
				a.wantProblem(401, "unauthorized")
				equal(p, "WWW-Authenticate", a.header.Get("WWW-Authenticate"), "Bearer")
				p.withSecret("a-secret-that-nobody-was-given").do(method, path, nil).wantProblem(401, "unauthorized")
			default:
				a.wantProblem(403, "forbidden", "role")
			}
		}
	}
}
