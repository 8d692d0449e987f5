package service

import (
	"context"
	"net/http"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"pce/internal/model"
	"pce/internal/store/storetest"
)

func TestTokenLifeAcrossReplicas(t *testing.T) {
	one, other, url := replicas(t, 1)
	ctx, conn := t.Context(), connect(t, url)
	request := TokenRequest{Name: "nms", Role: RoleOperator, CreatedBy: "admin", ExpiresAt: new(time.Now().Add(time.Hour))}
	var ids []string
	for _, end := range []func(Token){
		func(token Token) { check(t, one.RevokeToken(ctx, token.ID)); check(t, one.RevokeToken(ctx, token.ID)) },
		func(Token) { execute(t, conn, "UPDATE tokens SET expires_at = now() WHERE revoked_at IS NULL") },
		func(token Token) { check(t, other.RevokeToken(ctx, token.ID)) },
	} {
		token, secret, err := one.CreateToken(ctx, request)
		check(t, err)
		ids = append(ids, token.ID)
		same(t, "rows with the digest", count(t, conn, "tokens WHERE secret_sha256 = sha256($1)", []byte(secret)), 1)
		principal, err := other.Authenticate(ctx, secret)
		check(t, err)
		same(t, "principal", principal, Principal{ID: token.ID, Name: "nms", Role: RoleOperator})
		_, _, err = other.CreateToken(ctx, request)
		wantCode(t, err, model.CodeNameTaken)

		end(token)
		_, err = other.Authenticate(ctx, secret)
		wantCode(t, err, CodeUnauthorized)
	}
	page, err := other.Tokens(ctx, ids[0], 1)
	check(t, err)
	if len(page) != 1 || page[0].ID != ids[1] || page[0].CreatedBy != "admin" || page[0].RevokedAt != nil || page[0].ExpiresAt == nil {
		t.Errorf("the second page is %+v", page)
	}
	wantCode(t, one.RevokeToken(ctx, "tok-999"), model.CodeNotFound)
	wantCode(t, one.RevokeToken(ctx, "1"), model.CodeNotFound)
	_, err = one.Tokens(ctx, "nonsense", 1)
	wantCode(t, err, model.CodeInvalid)
}

func TestBadTokenRequests(t *testing.T) {
	s := open(t, storetest.URL(t))
	for request, want := range map[TokenRequest]model.Code{
		{Role: RoleViewer}:                           model.CodeInvalid,
		{Name: "x"}:                                  model.CodeInvalid,
		{Name: "x", Role: RoleAgent}:                 model.CodeInvalid,
		{Name: "x", Role: RoleAgent, Network: "net"}: model.CodeInvalid,
		{Name: "x", Role: RoleAgent, Network: "net", Node: "\x00"}: model.CodeInvalid,
		{Name: "x", Role: RoleAdmin, Node: "A"}:                    model.CodeInvalid,
		{Name: "pce", Role: RoleViewer}:                            model.CodeNameTaken,
		{Name: "admin", Role: RoleAdmin}:                           model.CodeNameTaken,
		{Name: "x", Role: RoleViewer, ExpiresAt: new(time.Now())}:  model.CodeInvalid,
	} {
		_, _, err := s.CreateToken(t.Context(), request)
		wantCode(t, err, want)
	}
}

func TestBootstrapMakesOneAdmin(t *testing.T) {
	one, other, _ := replicas(t, 1)
	for range 2 {
		secrets := race(16, func(racer int) string {
			secret, err := []*Service{one, other}[racer%2].BootstrapToken(t.Context())
			if err != nil {
				t.Error(err)
			}
			return secret
		})
		same(t, "racers with no secret", secrets[""], 15)
		delete(secrets, "")
		for secret := range secrets {
			principal, err := other.Authenticate(t.Context(), secret)
			check(t, err)
			same(t, "principal", principal, Principal{ID: principal.ID, Name: "admin", Role: RoleAdmin})
			check(t, one.RevokeToken(t.Context(), principal.ID))
		}
	}
	_, _, err := one.CreateToken(t.Context(), TokenRequest{Name: "root", Role: RoleAdmin})
	check(t, err)
	secret, err := one.BootstrapToken(t.Context())
	check(t, err)
	same(t, "a secret beside another admin", secret, "")
}

func TestConfiguredAdminTokenIsNotStored(t *testing.T) {
	url := storetest.URL(t)
	s, err := Open(t.Context(), Config{DatabaseURL: url, AdminToken: "open sesame"})
	check(t, err)
	defer s.Close()
	principal, err := s.Authenticate(t.Context(), "open sesame")
	check(t, err)
	same(t, "principal", principal, Principal{ID: configuredID, Name: "admin", Role: RoleAdmin})
	_, err = s.BootstrapToken(t.Context())
	check(t, err)
	same(t, "tokens", count(t, connect(t, url), "tokens"), 0)

	unconfigured := open(t, url)
	for _, secret := range []string{"", "open sesame", "pce_guess"} {
		_, err = unconfigured.Authenticate(t.Context(), secret)
		wantCode(t, err, CodeUnauthorized)
	}
}

func TestOnceMakesOneTokenAndHidesItsSecret(t *testing.T) {
	one, other, url := replicas(t, 1)
	key := Idempotency{Principal: "tok-1", Key: "k", Fingerprint: []byte("f")}
	var runs atomic.Int32
	mint := func(s *Service, status int) func(context.Context) Reply {
		return func(ctx context.Context) Reply {
			runs.Add(1)
			_, secret, err := s.CreateToken(ctx, TokenRequest{Name: "nms", Role: RoleViewer})
			reply := render(secret, err)
			reply.Status = status
			return reply
		}
	}
	conn := connect(t, url)
	_, err := one.Once(t.Context(), key, []byte("seal"), mint(one, http.StatusServiceUnavailable))
	check(t, err)
	same(t, "tokens after a failure", count(t, conn, "tokens"), 0)

	secrets := race(16, func(racer int) string {
		s := []*Service{one, other}[racer%2]
		return outcome(s.Once(t.Context(), key, []byte("seal"), mint(s, http.StatusOK)))
	})
	same(t, "answers and runs", []int{len(secrets), int(runs.Load())}, []int{1, 2})
	for secret := range secrets {
		_, err := other.Authenticate(t.Context(), secret)
		check(t, err)
		reply, err := other.Once(t.Context(), key, []byte("seal"), nil)
		check(t, err)
		same(t, "the replay", reply, render(secret, nil))
		var stored string
		check(t, conn.QueryRow(t.Context(), "SELECT header::text || encode(body, 'escape') FROM idempotency_keys").Scan(&stored))
		if strings.Contains(stored, secret) || strings.Contains(stored, "Location") {
			t.Errorf("the stored reply is readable: %s", stored)
		}
	}

	_, err = one.Once(t.Context(), key, []byte("another seal"), nil)
	wantCode(t, err, CodeIdempotencyKeyReused)
	_, err = one.Write(t.Context(), keyed(book(), "k", "f"))
	wantCode(t, err, CodeIdempotencyKeyReused)
	key.Fingerprint = []byte("g")
	_, err = one.Once(t.Context(), key, []byte("seal"), nil)
	wantCode(t, err, CodeIdempotencyKeyReused)
}
