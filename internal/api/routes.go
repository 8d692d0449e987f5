package api

import (
	"net/http"
	"slices"
	"strings"

	"github.com/go-chi/chi/v5"

	"pce/internal/model"
)

const (
	apiPath     = "/api/v1"
	networkPath = apiPath + "/networks/{net}"

	// These keep the tables of routes short.
	get, put, post, del = http.MethodGet, http.MethodPut, http.MethodPost, http.MethodDelete
	paging              = "limit cursor"
)

type route struct {
	method, pattern string
	needs           access
	handle          func(*call) error
	query           string // the parameters that it takes, separated by spaces; see repeatable
}

func (s *server) routes() []route {
	return slices.Concat([]route{
		{get, "/healthz", anyone, s.getHealth, ""},
		{get, "/readyz", anyone, s.getReadiness, ""},
		{get, "/openapi.json", anyone, s.getOpenAPI, ""},
		{get, "/metrics", viewer, s.getMetrics, ""},
		{get, apiPath + "/whoami", anyToken, s.whoAmI, ""},
		{get, apiPath + "/limits", viewer, s.getLimits, ""},

		{get, apiPath + "/tokens", admin, s.listTokens, paging},
		{post, apiPath + "/tokens", admin, s.createToken, ""},
		{del, apiPath + "/tokens/{id}", admin, s.revokeToken, ""},

		{get, apiPath + "/networks", viewer, s.listNetworks, paging},
		{get, networkPath, viewer, s.getNetwork, "format"},
		{put, networkPath, operator, s.putNetwork, ""},
		{del, networkPath, admin, s.deleteNetwork, "force"},
		{post, networkPath + "/import", operator, s.importNetwork, "format slots grid signalling"},

		{get, networkPath + "/nodes", viewer, s.listNodes, paging},
		{get, networkPath + "/nodes/{id}", viewer, s.getNode, ""},
		{put, networkPath + "/nodes/{id}", operator, s.putNode, ""},
		{del, networkPath + "/nodes/{id}", operator, s.deleteNode, ""},
		{put, networkPath + "/nodes/{id}/state", operator, s.setNodeState, ""},
		{get, networkPath + "/nodes/{id}/agent", anyToken, s.openAgentChannel, ""},
		{get, networkPath + "/agents", viewer, s.listAgents, paging},

		{get, networkPath + "/links", viewer, s.listLinks, paging},
		{get, networkPath + "/links/{id}", viewer, s.getLink, ""},
		{put, networkPath + "/links/{id}", operator, s.putLink, ""},
		{del, networkPath + "/links/{id}", operator, s.deleteLink, ""},
		{put, networkPath + "/links/{id}/state", operator, s.setLinkState, ""},

		{get, networkPath + "/srlgs", viewer, s.listSRLGs, paging},
		{get, networkPath + "/srlgs/{id}", viewer, s.getSRLG, ""},
		{put, networkPath + "/srlgs/{id}/state", operator, s.setSRLGState, ""},

		{post, networkPath + "/paths", viewer, s.computePath, ""},
		{post, networkPath + "/lsps", operator, s.createLSP, "may_preempt..."},
		{get, networkPath + "/lsps", viewer, s.listLSPs, paging + " id... state protection layer source destination name link node q protected hops customer across"},
		{get, networkPath + "/lsps/{id}", viewer, s.getLSP, ""},
		{del, networkPath + "/lsps/{id}", operator, s.deleteLSP, "force"},

		{get, networkPath + "/lightpaths", viewer, s.listLightpaths, paging},
		{get, networkPath + "/lightpaths/{id}", viewer, s.getLightpath, ""},
		{get, networkPath + "/occupancy", viewer, s.listOccupancy, paging + " link... runs"},
		{get, networkPath + "/events", viewer, s.listEvents, paging + " type subject order"},

		{get, networkPath + "/domain", viewer, s.getDomain, ""},
		{put, networkPath + "/domain", operator, s.putDomain, ""},
		{del, networkPath + "/domain", operator, s.deleteDomain, ""},

		{get, networkPath + "/customers", viewer, s.listCustomers, paging},
		{get, networkPath + "/customers/{id}", viewer, s.getCustomer, ""},
		{put, networkPath + "/customers/{id}", operator, s.putCustomer, ""},
		{del, networkPath + "/customers/{id}", operator, s.deleteCustomer, ""},

		{get, networkPath + "/peerings", viewer, s.listPeerings, paging},
		{get, networkPath + "/peerings/{id}", viewer, s.getPeering, ""},
		{put, networkPath + "/peerings/{id}", operator, s.putPeering, ""},
		{del, networkPath + "/peerings/{id}", operator, s.deletePeering, ""},
		{get, networkPath + "/peerings/{id}/routes", viewer, s.listLearntRoutes, paging},
		{get, networkPath + "/peerings/{id}/wavelengths", viewer, s.listWavelengths, paging},
		{get, networkPath + "/connections", viewer, s.listConnections, paging},
	}, s.planRoutes(), s.pcepRoutes())
}

func (s *server) newRouter() *chi.Mux {
	router := chi.NewRouter()
	for _, r := range s.routes() {
		router.Method(r.method, r.pattern, serve(s.guarded(r)))
	}
	for path, file := range referencePage {
		router.Get(path, serve(file.serve))
	}
	router.NotFound(serve(s.unrouted))
	router.MethodNotAllowed(serve(s.unrouted))
	return router
}

func serve(handle func(*call) error) http.HandlerFunc {
	return func(_ http.ResponseWriter, r *http.Request) {
		c := r.Context().Value(callKey{}).(*call)
		if err := handle(c); err != nil {
			c.fail(err)
		}
	}
}

// guarded checks the token before anything else, so that a stranger's body is never read.
func (s *server) guarded(r route) func(*call) error {
	name := r.method + " " + r.pattern
	var forCustomers *route
	for _, own := range s.customerRoutes() {
		if own.method == r.method && own.pattern == r.pattern {
			forCustomers = &own
		}
	}
	return func(c *call) error {
		if c.route = name; r.needs == anyone {
			return r.handle(c) // whatever the query: probes add their own
		}
		admitted, err := s.admit(c, r, forCustomers)
		if err != nil {
			return err
		}
		if c.network, err = c.pathID("net", "the network's name"); err != nil {
			return err
		}
		if c.id, err = c.pathID("id", "the id"); err != nil {
			return err
		}
		if c.query, err = parseQuery(c.r.URL.RawQuery, strings.Fields(admitted.query)); err != nil {
			return err
		}
		return admitted.handle(c)
	}
}

// unrouted answers a request whose path or method no route has.
func (s *server) unrouted(c *call) error {
	if strings.HasPrefix(c.path, "/api/") {
		if _, err := s.admit(c, route{needs: anyToken}, nil); err != nil {
			return err
		}
	}
	if allowed := s.allowedMethods(c.path); len(allowed) > 0 {
		c.w.Header().Set("Allow", joined(allowed))
		return model.Errorf(codeMethodNotAllowed, "this path takes %s, not %.20s", joined(allowed), c.r.Method)
	}
	if s.Dashboard != nil && !ownPath(c.path) && (c.r.Method == http.MethodGet || c.r.Method == http.MethodHead) {
		c.w.Header().Set("Content-Security-Policy", pagePolicy)
		s.Dashboard.ServeHTTP(c.w, c.r)
		return nil
	}
	return model.Errorf(model.CodeNotFound, "there is no route %.200q; /docs lists them, and a slash in an id is written %%2F", c.path)
}

func (s *server) allowedMethods(path string) []string {
	var allowed []string
	for _, method := range []string{get, put, post, del} {
		if s.router.Match(chi.NewRouteContext(), method, path) {
			allowed = append(allowed, method)
		}
	}
	return allowed
}
