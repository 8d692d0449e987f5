//go:build unix

package main

import (
	"net/http"
	"net/url"
	"strings"
	"testing"

	"pce/internal/store/pgtest"
	"pce/internal/store/storetest"
	"pce/openapi"
)

func TestNoSecretReachesALog(t *testing.T) {
	slow(t)
	relay := pgtest.StartRelay(t, storetest.URL(t), nil)
	database, err := url.Parse(relay.URL)
	check(t, err)
	password, _ := database.User.Password()
	if password == "" { // the private cluster asks for none
		password = "the-password-of-the-database"
		database.User = url.UserPassword(database.User.Username(), password)
	}
	p := newAdmin(t).with("PCE_LOG_LEVEL=debug", "PCE_DATABASE_URL="+database.String())
	s := p.serve()
	p = p.at(s)
	p.importRing("--signalling", "agents")
	token := ask[openapi.IssuedToken](p, "token", "create", "noc", "--role", "operator").Secret
	lab := p.start("lab")
	p.with("PCE_TOKEN="+token).run("lsp", "create", "A", "C", "--wait")

	// A secret in each place where a careless client might put one.
	for _, path := range []string{"/whoami?token=" + token, "/tokens/" + token, "/networks/" + token, "/networks/ring/lsps/" + token, "/" + token} {
		_, _, err := rest(t.Context(), http.MethodGet, s.url+"/api/v1"+path, nil, "Authorization", "Basic "+token, "Cookie", token)
		check(t, err)
	}
	relay.Refusing.Store(true)
	relay.CutAll()
	complaints := p.fail(4, "network", "list") + p.fail(1, "backup", "none.zip") + p.fail(1, "serve", "--listen", "127.0.0.1:0")
	relay.Refusing.Store(false)
	lab.stop()
	s.stop()

	contains(t, s.log.String(), "status=503", "status=401", "actor=noc")
	for line := range strings.Lines(complaints + s.log.String() + s.out.String() + lab.log.String() + lab.out.String()) {
		for _, secret := range []string{password, fixedAdmin, token} {
			if strings.Contains(line, secret) {
				t.Errorf("a secret is in %s", line)
			}
		}
	}
}
