package store

import (
	"context"
	"crypto/sha256"
	"time"

	"github.com/jackc/pgx/v5"
)

// Digest is the SHA-256 of a token's secret.
type Digest = [sha256.Size]byte

// Token is a stored token. The database's clock says whether it is live, so all replicas agree.
type Token struct {
	ID                   int64
	Name, Role           string
	Network              string // of the node or the customer, if there is one
	Node, Customer       string
	Digest               Digest
	CreatedBy            string
	CreatedAt            time.Time
	ExpiresAt, RevokedAt *time.Time
}

const (
	tokenColumns = "id, name, role, secret_sha256, created_by, created_at, expires_at, revoked_at, " +
		"coalesce(network, ''), coalesce(node, ''), coalesce(customer, '')"
	tokenIsLive = "revoked_at IS NULL AND (expires_at IS NULL OR expires_at > now())"
)

func scanToken(row pgx.CollectableRow) (t Token, err error) {
	var digest []byte
	err = row.Scan(&t.ID, &t.Name, &t.Role, &digest, &t.CreatedBy, &t.CreatedAt, &t.ExpiresAt, &t.RevokedAt, &t.Network, &t.Node, &t.Customer)
	copy(t.Digest[:], digest)
	for _, at := range []*time.Time{&t.CreatedAt, t.ExpiresAt, t.RevokedAt} {
		if at != nil {
			*at = at.UTC()
		}
	}
	return t, err
}

// LiveTokens finds the tokens with the given digests that are neither revoked nor expired.
func (s *Store) LiveTokens(ctx context.Context, digests []Digest) (map[Digest]Token, error) {
	tokens, err := list(ctx, s, scanToken, "SELECT "+tokenColumns+" FROM tokens WHERE secret_sha256 = ANY($1) AND "+tokenIsLive,
		column(digests, func(d Digest) []byte { return d[:] }))
	found := make(map[Digest]Token, len(tokens))
	for _, token := range tokens {
		found[token.Digest] = token
	}
	return found, err
}

// DeadTokens returns those of the given ids whose tokens are revoked or expired.
func (s *Store) DeadTokens(ctx context.Context, ids []int64) ([]int64, error) {
	return list(ctx, s, pgx.RowTo[int64], "SELECT id FROM tokens WHERE id = ANY($1) AND NOT ("+tokenIsLive+")", ids)
}

// Tokens lists up to limit tokens, live or not, whose ids are above after.
func (s *Store) Tokens(ctx context.Context, after int64, limit int) ([]Token, error) {
	return list(ctx, s, scanToken, "SELECT "+tokenColumns+" FROM tokens WHERE id > $1 ORDER BY id LIMIT $2", after, limit)
}

// InsertToken stores a token and returns it, or nil if a live token has its name.
func (s *Store) InsertToken(ctx context.Context, t Token) (*Token, error) {
	return s.changeToken(ctx, `
		INSERT INTO tokens (name, role, secret_sha256, created_by, expires_at, created_at, network, node, customer)
		VALUES ($1, $2, $3, $4, $5, least(now(), $5), nullif($6, ''), nullif($7, ''), nullif($8, ''))
		ON CONFLICT DO NOTHING`, t.Name, t.Role, t.Digest[:], t.CreatedBy, t.ExpiresAt, t.Network, t.Node, t.Customer)
}

// InsertFirstToken stores a token that never expires and returns it, or nil if a live token has
// its role. Callers that race must use one name: that is what lets only one of them through.
func (s *Store) InsertFirstToken(ctx context.Context, t Token) (*Token, error) {
	return s.changeToken(ctx, `
		INSERT INTO tokens (name, role, secret_sha256, created_by)
		SELECT $1, $2, $3, $4 WHERE NOT EXISTS (SELECT FROM tokens WHERE role = $2 AND `+tokenIsLive+`)
		ON CONFLICT DO NOTHING`, t.Name, t.Role, t.Digest[:], t.CreatedBy)
}

// RevokeToken revokes a token, unless that has been done, and returns it, or nil if there is none.
func (s *Store) RevokeToken(ctx context.Context, id int64) (*Token, error) {
	return s.changeToken(ctx, "UPDATE tokens SET revoked_at = coalesce(revoked_at, greatest(now(), created_at)) WHERE id = $1", id)
}

func (s *Store) changeToken(ctx context.Context, sql string, args ...any) (*Token, error) {
	var tokens []Token
	batch := &pgx.Batch{}
	queueList(batch, &tokens, scanToken, sql+" RETURNING "+tokenColumns, args...)
	err := s.change(ctx, batch)
	return only(tokens, err)
}
