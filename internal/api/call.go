package api

import (
	"cmp"
	"context"
	"net/http"
	"net/url"
	"slices"
	"strings"

	"github.com/go-chi/chi/v5"
	"github.com/go-chi/chi/v5/middleware"

	"pce/internal/inventory"
	"pce/internal/model"
	"pce/internal/service"
)

// call is one request on its way to an answer.
type call struct {
	w     middleware.WrapResponseWriter
	r     *http.Request
	path  string // still escaped
	route string // the method and pattern, if any route matched

	principal   service.Principal
	secret      string
	network, id string // from the path, if the route has them
	query       *query
	body        []byte // once read
	err         error  // for the log
}

func (c *call) context() context.Context { return c.r.Context() }

// pathID unescapes and checks a parameter of the path. It gives "" if the route has none such.
func (c *call) pathID(name, meaning string) (string, error) {
	routing := chi.RouteContext(c.context())
	if !slices.Contains(routing.URLParams.Keys, name) {
		return "", nil
	}
	id, err := url.PathUnescape(routing.URLParam(name))
	if err != nil {
		return "", model.Errorf(model.CodeUnreadable, "%s cannot be read: %v", meaning, err)
	}
	return id, model.CheckID(meaning, id)
}

// location returns the path of the call's network, or of something in it.
func (c *call) location(within ...string) string {
	segments := append([]string{"networks", c.network}, within...)
	return apiPath + "/" + strings.Join(convert(segments, escapeSegment), "/")
}

// escapeSegment also hides the two ids that a client would take for steps in a path.
func escapeSegment(id string) string {
	switch id {
	case ".":
		return "%2E"
	case "..":
		return "%2E%2E"
	}
	return url.PathEscape(id)
}

// read gives collect the network for a moment. It must keep only immutable records.
func (s *server) read(c *call, collect func(*service.Snapshot) error) error {
	if c.query.err != nil {
		return c.query.err
	}
	return s.Service.Read(c.context(), c.network, collect)
}

// respond answers with what describe makes of the network. Other readers wait meanwhile, so it must be quick.
func respond[T any](s *server, c *call, describe func(*inventory.State) (T, error)) error {
	var described T
	err := s.read(c, func(snapshot *service.Snapshot) (err error) {
		described, err = describe(snapshot.Engine.State())
		return err
	})
	if err != nil {
		return err
	}
	return c.ok(described)
}

// topology returns the network's topology and its version.
func (s *server) topology(c *call) (t *model.Topology, version string, err error) {
	err = s.read(c, func(snapshot *service.Snapshot) error {
		t, version = snapshot.Engine.State().Topology(), snapshot.Version
		return nil
	})
	return t, version, err
}

// change is the work of a write. It may outlive its request, so it must not touch c.w or c.r.
type change func(*service.Tx) (service.Reply, error)

// commit runs a change in the write loop. With create set, the network need not exist.
func (s *server) commit(c *call, create bool, run change) (service.Reply, error) {
	idempotency, err := c.idempotency()
	if err = cmp.Or(c.query.err, err); err != nil {
		return service.Reply{}, err
	}
	return s.Service.Write(c.context(), service.Command{
		Network: c.network, Actor: c.principal.Name, Idempotency: idempotency, Create: create,
		Run: func(tx *service.Tx) service.Reply { return s.settle(run(tx)) },
	})
}

// write changes a network that exists, and answers once that is committed.
func (s *server) write(c *call, run change) error {
	reply, err := s.commit(c, false, run)
	if err != nil {
		return err
	}
	s.countBlocked(c, reply)
	return c.send(reply)
}

// settle renders a refusal like any other reply, so that a retry gets the same one.
func (s *server) settle(reply service.Reply, err error) service.Reply {
	if err == nil {
		return reply
	}
	if model.CodeOf(err) == "" {
		s.Log.Error("a command failed", "error", err)
	}
	return problemReply(err)
}
