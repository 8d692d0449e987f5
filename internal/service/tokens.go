package service

import (
	"cmp"
	"context"
	"crypto/rand"
	"crypto/sha256"
	"crypto/subtle"
	"encoding/base64"
	"slices"
	"strconv"
	"strings"
	"time"

	"pce/internal/model"
	"pce/internal/store"
)

// Role says what a token may do.
type Role string

// The roles. An agent may open its own node's channel, and nothing else.
const (
	RoleViewer   Role = "viewer"
	RoleOperator Role = "operator"
	RoleAdmin    Role = "admin"
	RoleAgent    Role = "agent"
)

var roles = []Role{RoleViewer, RoleOperator, RoleAdmin, RoleAgent}

const (
	secretPrefix  = "pce_"
	tokenIDPrefix = "tok-"
	// adminName belongs to Config.AdminToken and to the bootstrap token.
	adminName = "admin"
	// configuredID is the Principal.ID of Config.AdminToken.
	configuredID = "configured"
)

// Principal is the holder of a token.
type Principal struct {
	// ID is never used twice. Name is the actor in events, and no two live tokens have the same.
	ID, Name string
	Role     Role
	// Network is empty unless the token is bound to a Node, as an agent's is, or to a Customer.
	Network, Node, Customer string
}

// SpeaksFor returns an error unless the token is that of a node's agent.
func (p Principal) SpeaksFor(network, node string) error {
	switch {
	case p.Role != RoleAgent:
		return model.Errorf(CodeForbidden, "this needs a token of the role agent, and the token %q has the role %s", p.Name, p.Role)
	case p.Network != network || p.Node != node:
		return model.Errorf(CodeForbidden, "the token %q is for the node %q of the network %q only", p.Name, p.Node, p.Network)
	}
	return nil
}

// Token describes a token, without its secret.
type Token struct {
	Principal
	CreatedBy            string
	CreatedAt            time.Time
	ExpiresAt, RevokedAt *time.Time
}

// TokenRequest asks for a token.
type TokenRequest struct {
	Name string
	Role Role
	// Network and Node bind an agent's token, and Network and Customer a customer's. They need not exist yet.
	Network, Node, Customer string
	// ExpiresAt is nil for a token that lasts until it is revoked.
	ExpiresAt *time.Time
	CreatedBy string
}

// Authenticate finds the holder of a secret. Nothing is cached, so
// expiry and revocation take effect at once on every replica.
func (s *Service) Authenticate(ctx context.Context, secret string) (Principal, error) {
	digest := sha256.Sum256([]byte(secret))
	if s.adminDigest != nil && subtle.ConstantTimeCompare(digest[:], s.adminDigest[:]) == 1 {
		return Principal{ID: configuredID, Name: adminName, Role: RoleAdmin}, nil
	}
	if strings.HasPrefix(secret, secretPrefix) {
		token, err := s.tokens.get(ctx, digest)
		if err != nil {
			return Principal{}, err
		}
		if token.ID != 0 {
			return describeToken(token).Principal, nil
		}
	}
	return Principal{}, model.Errorf(CodeUnauthorized, "the token is unknown, expired or revoked")
}

// CreateToken makes a token. Only a digest of the secret is stored, so it cannot be had again.
func (s *Service) CreateToken(ctx context.Context, request TokenRequest) (token Token, secret string, err error) {
	if err := request.check(); err != nil {
		return Token{}, "", err
	}
	ctx, cancel := s.bounded(ctx, queryTimeout)
	defer cancel()
	secret, row := mint(request)
	stored, err := s.store.InsertToken(ctx, row)
	if err != nil {
		return Token{}, "", s.explain("store the token", err)
	}
	if stored == nil {
		return Token{}, "", model.Errorf(model.CodeNameTaken, "a live token is already named %q; revoke it or choose another name", request.Name)
	}
	return describeToken(*stored), secret, nil
}

// BootstrapToken makes an admin token named "admin" and returns its secret, or "" if a usable admin
// token exists, Config.AdminToken included. Of replicas that start together, one gets a secret.
func (s *Service) BootstrapToken(ctx context.Context) (secret string, err error) {
	if s.adminDigest != nil {
		return "", nil
	}
	ctx, cancel := s.bounded(ctx, queryTimeout)
	defer cancel()
	secret, row := mint(TokenRequest{Name: adminName, Role: RoleAdmin, CreatedBy: adminName})
	stored, err := s.store.InsertFirstToken(ctx, row)
	if stored == nil {
		return "", s.explain("store the token", err)
	}
	return secret, nil
}

// Tokens lists up to limit tokens, oldest first and dead ones included, after the one with the given ID.
func (s *Service) Tokens(ctx context.Context, after string, limit int) ([]Token, error) {
	number, valid := parseTokenID(after)
	if !valid && after != "" {
		return nil, model.Errorf(model.CodeInvalid, "the cursor is not from a list of tokens")
	}
	stored, err := ask(ctx, s, "list the tokens", func(ctx context.Context) ([]store.Token, error) {
		return s.store.Tokens(ctx, number, pageSize(limit))
	})
	var tokens []Token
	for _, token := range stored {
		tokens = append(tokens, describeToken(token))
	}
	return tokens, err
}

// RevokeToken ends the token with the given ID. Revoking it again is harmless.
func (s *Service) RevokeToken(ctx context.Context, id string) error {
	if number, valid := parseTokenID(id); valid {
		ctx, cancel := s.bounded(ctx, queryTimeout)
		defer cancel()
		if revoked, err := s.store.RevokeToken(ctx, number); revoked != nil || err != nil {
			return s.explain("revoke the token", err)
		}
	}
	// The id is not quoted back, in case it is a secret given by mistake.
	return model.Errorf(model.CodeNotFound, "there is no token with that id; an id looks like %q", tokenID(1))
}

func (r TokenRequest) check() error {
	if err := model.CheckID("name", r.Name); err != nil {
		return err
	}
	switch {
	case !slices.Contains(roles, r.Role):
		return model.Errorf(model.CodeInvalid, "role is %.40q; it must be one of %s", r.Role, model.List(roles))
	case r.Role == RoleAgent && (r.Network == "" || r.Node == ""):
		return model.Errorf(model.CodeInvalid, "a token of the role agent speaks for one node; give its network and node")
	case r.Role != RoleAgent && r.Node != "":
		return model.Errorf(model.CodeInvalid, "network and node bind tokens of the role agent only; leave them out for the role %s", r.Role)
	case r.Customer != "" && r.Role != RoleViewer && r.Role != RoleOperator:
		return model.Errorf(model.CodeInvalid, "a customer's token has the role viewer or operator, not %s", r.Role)
	case r.Customer != "" && r.Network == "":
		return model.Errorf(model.CodeInvalid, "a customer belongs to one network; give that too")
	case r.Role != RoleAgent && r.Network != "" && r.Customer == "":
		return model.Errorf(model.CodeInvalid, "network binds only the token of an agent or a customer; give the customer, or leave it out")
	case r.ExpiresAt != nil && !r.ExpiresAt.After(time.Now()):
		return model.Errorf(model.CodeInvalid, "the expiry, %s, has already passed", r.ExpiresAt.Format(time.RFC3339))
	case r.Name == adminName:
		return model.Errorf(model.CodeNameTaken, "the name %q is kept for the server's own admin token; choose another", adminName)
	case r.Name == ownName:
		return model.Errorf(model.CodeNameTaken, "the name %q is kept for what the server does by itself; choose another", ownName)
	case r.Role == RoleAgent:
		return cmp.Or(model.CheckID("network", r.Network), model.CheckID("node", r.Node))
	case r.Customer != "":
		return cmp.Or(model.CheckID("network", r.Network), model.CheckID("customer", r.Customer))
	}
	return nil
}

// mint draws 256 random bits, which need neither salt nor a slow hash.
func mint(request TokenRequest) (secret string, row store.Token) {
	random := make([]byte, 32)
	rand.Read(random)
	secret = secretPrefix + base64.RawURLEncoding.EncodeToString(random)
	return secret, store.Token{
		Name: request.Name, Role: string(request.Role), Digest: sha256.Sum256([]byte(secret)),
		CreatedBy: request.CreatedBy, ExpiresAt: request.ExpiresAt, Network: request.Network, Node: request.Node, Customer: request.Customer,
	}
}

func describeToken(t store.Token) Token {
	return Token{
		Principal: Principal{ID: tokenID(t.ID), Name: t.Name, Role: Role(t.Role), Network: t.Network, Node: t.Node, Customer: t.Customer},
		CreatedBy: t.CreatedBy, CreatedAt: t.CreatedAt, ExpiresAt: t.ExpiresAt, RevokedAt: t.RevokedAt,
	}
}

func tokenID(number int64) string { return tokenIDPrefix + strconv.FormatInt(number, 10) }

func parseTokenID(id string) (int64, bool) {
	number, err := strconv.ParseInt(strings.TrimPrefix(id, tokenIDPrefix), 10, 64)
	return number, err == nil && id == tokenID(number)
}
