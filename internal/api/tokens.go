package api

import (
	"context"
	"net/http"
	"time"

	"pce/internal/service"
)

// TokenRole says what a token may do.
type TokenRole string

// The roles, as the service spells them.
const (
	TokenViewer   TokenRole = "viewer"
	TokenOperator TokenRole = "operator"
	TokenAdmin    TokenRole = "admin"
	TokenAgent    TokenRole = "agent"
)

// Identity is the holder of a token.
type Identity struct {
	ID string `json:"id"`
	// Events give this as their actor.
	Name string    `json:"name"`
	Role TokenRole `json:"role"`
	// The network of an agent's node, or of the customer. Left out for other tokens.
	Network string `json:"network,omitempty"`
	// The node that an agent speaks for. Left out for other roles.
	Node string `json:"node,omitempty"`
	// The customer to whose LSPs the token is confined. Left out if it is not confined.
	Customer string `json:"customer,omitempty"`
}

// Token describes a token, without its secret.
type Token struct {
	Identity
	CreatedAt time.Time  `json:"created_at" format:"date-time"`
	CreatedBy string     `json:"created_by"`
	ExpiresAt *time.Time `json:"expires_at" format:"date-time" extensions:"x-nullable"`
	RevokedAt *time.Time `json:"revoked_at" format:"date-time" extensions:"x-nullable"`
}

// IssuedToken is a new token.
type IssuedToken struct {
	Token
	// What to send as the bearer token. It cannot be read again.
	Secret string `json:"secret"`
}

// TokenRequest asks for a token.
type TokenRequest struct {
	// Unique among the tokens that are neither expired nor revoked.
	Name string    `json:"name"`
	Role TokenRole `json:"role"`
	// The network of the node or the customer. Required with either, and refused without.
	Network string `json:"network,omitempty"`
	// The node that an agent speaks for. Required with the role agent, and refused with others.
	Node string `json:"node,omitempty"`
	// Confines a viewer or an operator to the LSPs of this customer, and hides the rest of the network.
	Customer string `json:"customer,omitempty"`
	// Default: never.
	ExpiresAt *time.Time `json:"expires_at,omitempty" format:"date-time"`
}

func describeIdentity(p service.Principal) Identity {
	return Identity{ID: p.ID, Name: p.Name, Role: TokenRole(p.Role), Network: p.Network, Node: p.Node, Customer: p.Customer}
}

func describeToken(t service.Token) Token {
	return Token{
		Identity: describeIdentity(t.Principal), CreatedAt: timestamp(t.CreatedAt), CreatedBy: t.CreatedBy,
		ExpiresAt: timestampOrNull(t.ExpiresAt), RevokedAt: timestampOrNull(t.RevokedAt),
	}
}

// @ID whoAmI
// @Summary Get the name and role of the token sent
// @Tags tokens
// @Security bearer
// @Success 200 {object} Identity
// @Router /api/v1/whoami [get]
func (*server) whoAmI(c *call) error { return c.ok(describeIdentity(c.principal)) }

// @ID listTokens
// @Summary List tokens, expired and revoked ones included
// @Tags tokens
// @Security bearer
// @Success 200 {object} Page[Token]
// @Router /api/v1/tokens [get]
func (s *server) listTokens(c *call) error {
	p := c.query.pager("tokens")
	if c.query.err != nil {
		return c.query.err
	}
	tokens, err := s.Service.Tokens(c.context(), p.after, p.limit+1)
	if err != nil {
		return err
	}
	page, next := cut(p, tokens, func(t service.Token) string { return t.ID })
	return c.ok(Page[Token]{Items: convert(page, describeToken), Next: next})
}

// @ID createToken
// @Summary Create a token
// @Tags tokens
// @Security bearer
// @Param request body TokenRequest true "The token to make"
// @Success 201 {object} IssuedToken
// @Failure 409 "The name is taken"
// @Router /api/v1/tokens [post]
func (s *server) createToken(c *call) error {
	var request TokenRequest
	if err := c.decode(&request); err != nil {
		return err
	}
	wanted := service.TokenRequest{
		Name: request.Name, Role: service.Role(request.Role), Network: request.Network, Node: request.Node, Customer: request.Customer,
		ExpiresAt: request.ExpiresAt, CreatedBy: c.principal.Name,
	}
	return s.once(c, func(ctx context.Context) (service.Reply, error) {
		token, secret, err := s.Service.CreateToken(ctx, wanted)
		if err != nil {
			return service.Reply{}, err
		}
		return jsonReply(http.StatusCreated, IssuedToken{Token: describeToken(token), Secret: secret}), nil
	})
}

// @ID revokeToken
// @Summary Revoke a token
// @Tags tokens
// @Security bearer
// @Param id path string true "The token's id"
// @Success 204
// @Router /api/v1/tokens/{id} [delete]
func (s *server) revokeToken(c *call) error {
	if err := s.Service.RevokeToken(c.context(), c.id); err != nil {
		return err
	}
	return c.send(noContent)
}
