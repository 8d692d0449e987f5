package api_test

import (
	"strings"
	"testing"
	"time"

	"pce/openapi"
)

func TestTokenWorksUntilRevokedOnEveryReplica(t *testing.T) {
	p := start(t)
	token := p.issue(object{"name": "nms", "role": "operator"})
	holders := []*pce{p.withSecret(token.Secret), p.replica().withSecret(token.Secret)}
	for _, holder := range holders {
		equal(p, "whoami", decode[openapi.Identity](holder.get("/api/v1/whoami").want(200)),
			openapi.Identity{ID: token.ID, Name: "nms", Role: openapi.TokenRoleOperator})
	}
	p.post("/api/v1/tokens", object{"name": "nms", "role": "viewer"}).wantProblem(409, "name_taken", "nms")

	p.delete("/api/v1/tokens/" + token.ID).want(204)
	for _, holder := range holders {
		holder.get("/api/v1/whoami").wantProblem(401, "unauthorized")
	}
	tokens := list[openapi.Token](p, "/api/v1/tokens")
	if last := tokens[len(tokens)-1]; last.ID != token.ID || last.RevokedAt == nil || last.CreatedBy == "" {
		t.Errorf("the revoked token is listed as %+v", last)
	}
	p.delete("/api/v1/tokens/tok-999").wantProblem(404, "not_found")
	p.delete("/api/v1/tokens/nms").wantProblem(404, "not_found")
}

func TestTokenExpires(t *testing.T) {
	p := start(t)
	expiry := time.Now().Add(2 * time.Second).Truncate(time.Millisecond)
	token := p.issue(object{"name": "brief", "role": "viewer", "expires_at": expiry})
	equal(p, "expires_at", *token.ExpiresAt, expiry)
	holder := p.withSecret(token.Secret)
	p.eventually("the expiry", func() bool { return holder.get("/api/v1/whoami").status == 401 })
	if early := time.Until(expiry); early > 0 {
		t.Errorf("the token was refused %v early", early)
	}
}

func TestBadTokenRequestsMakeNoToken(t *testing.T) {
	p := start(t)
	before := list[openapi.Token](p, "/api/v1/tokens")
	for field, request := range map[string]object{
		"name":       {"role": "viewer"},
		"printable":  {"name": "a\x00b", "role": "viewer"},
		"role":       {"name": "x", "role": "root"},
		"expires_at": {"name": "x", "role": "viewer", "expires_at": "tomorrow"},
		"year 10000": {"name": "x", "role": "viewer", "expires_at": "9999-12-31T23:59:59-05:00"},
		"passed":     {"name": "x", "role": "viewer", "expires_at": "2001-01-01T00:00:00Z"},
	} {
		p.post("/api/v1/tokens", request).wantProblem(422, "invalid_value", field)
	}
	p.post("/api/v1/tokens", object{"name": "x"}).wantProblem(422, "invalid_value", "role")
	equal(p, "tokens", list[openapi.Token](p, "/api/v1/tokens"), before)
}

func TestTokensArePagedWithoutSecrets(t *testing.T) {
	p := start(t)
	want := each(list[openapi.Token](p, "/api/v1/tokens"), func(token openapi.Token) string { return token.Name })
	for name := range strings.SplitSeq("abcdefghijkl", "") {
		secret := p.issue(object{"name": name, "role": "viewer"}).Secret
		if want = append(want, name); strings.Contains(string(p.get("/api/v1/tokens").body), secret) {
			t.Fatal("the list shows a secret")
		}
	}
	equal(p, "names", each(list[openapi.Token](p, "/api/v1/tokens?limit=5"), func(token openapi.Token) string { return token.Name }), want)
}
