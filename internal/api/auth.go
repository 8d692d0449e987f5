package api

import (
	"strings"

	"pce/internal/model"
	"pce/internal/service"
)

// access ranks callers. Each may do all that those before it may.
type access int

const (
	anyone access = iota
	anyToken
	viewer
	operator
	admin
)

var roleNeeded = map[access]service.Role{viewer: service.RoleViewer, operator: service.RoleOperator, admin: service.RoleAdmin}

func accessOf(role service.Role) access {
	for level, needed := range roleNeeded {
		if role == needed {
			return level
		}
	}
	return anyToken
}

// admit sets the call's principal, and returns the route that serves it: r, or for a customer's
// token the one that stands in for r, if there is one.
func (s *server) admit(c *call, r route, forCustomers *route) (_ route, err error) {
	scheme, secret, _ := strings.Cut(c.r.Header.Get("Authorization"), " ")
	if c.secret = strings.TrimSpace(secret); !strings.EqualFold(scheme, "Bearer") || c.secret == "" {
		return r, model.Errorf(service.CodeUnauthorized, `this route needs a token; send the header "Authorization: Bearer TOKEN"`)
	}
	if c.principal, err = s.Service.Authenticate(c.context(), c.secret); err != nil {
		return r, err
	}
	p := c.principal
	if p.Customer != "" {
		if forCustomers == nil {
			return r, model.Errorf(service.CodeForbidden, "the token %q is that of the customer %q, and reaches only its LSPs and their events",
				p.Name, p.Customer)
		}
		if network, err := c.pathID("net", "the network's name"); err != nil || (network != "" && network != p.Network) {
			return r, model.Errorf(service.CodeForbidden, "the token %q is for the network %q only", p.Name, p.Network)
		}
		r = *forCustomers
	}
	if accessOf(p.Role) < r.needs {
		return r, model.Errorf(service.CodeForbidden, "this needs the role %s, and the token %q has the role %s", roleNeeded[r.needs], p.Name, p.Role)
	}
	return r, nil
}
