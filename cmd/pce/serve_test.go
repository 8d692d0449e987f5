//go:build unix

package main

import (
	"bufio"
	"crypto/ecdsa"
	"crypto/elliptic"
	"crypto/rand"
	"crypto/x509"
	"encoding/pem"
	"net"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"

	"pce/internal/store/pgtest"
	"pce/internal/store/storetest"
)

func (s *server) savedToken() (path, secret string) {
	s.t.Helper()
	path = s.await(`The admin token is in (.*)\n`)[1]
	text, err := os.ReadFile(path)
	check(s.t, err)
	return path, strings.TrimSpace(string(text))
}

func TestSavedTokenIsPrivateAndSurvivesARestart(t *testing.T) {
	t.Parallel()
	p := newPerson(t).with("PCE_DATABASE_URL="+pgtest.URL(t), "PCE_LOG_FORMAT=json", "PCE_LOG_LEVEL=debug")
	p = p.with("XDG_DATA_HOME="+p.path("data"), "XDG_CONFIG_HOME="+p.path("config"))
	s := p.serve()
	path, secret := s.savedToken()
	records := append(p.glob("config/pce/servers/*/server.json"), p.glob("Library/*/pce/servers/*/server.json")...)
	if len(records) != 1 || filepath.Dir(path) != p.path("data/pce") {
		t.Fatalf("the server left %v for its clients, and its token in %s", records, path)
	}
	for _, private := range []string{path, filepath.Dir(path), records[0], filepath.Dir(records[0])} {
		info, err := os.Stat(private)
		check(t, err)
		if info.Mode().Perm()&0o077 != 0 {
			t.Errorf("%s has mode %v", private, info.Mode())
		}
	}
	contains(t, p.at(s).run("whoami"), "Token admin (tok-1)")
	contains(t, newPerson(t).at(s).fail(1, "whoami"), "there is no token for "+s.url, "--token")
	s.stop()
	if strings.Contains(s.out.String()+s.log.String(), secret) {
		t.Error("the server printed the secret")
	}
	for line := range strings.Lines(s.log.String()) {
		parse[map[string]any](t, line)
	}

	contains(t, p.at(p.serve()).run("whoami"), "Token admin (tok-1)")
}

func TestSavedTokenGoesToItsOwnServerOnly(t *testing.T) {
	slow(t)
	p := newPerson(t)
	first, second := p.serve("--database-url", storetest.URL(t)), p.serve("--database-url", storetest.URL(t))
	contains(t, p.at(first).run("whoami"), first.url)
	contains(t, p.at(second).run("whoami"), second.url)

	first.signal(syscall.SIGKILL)
	contains(t, p.at(first).fail(4, "whoami"), "no answer from "+first.url, "pce serve")
	listener, err := net.Listen("tcp", first.address())
	check(t, err)
	successor := &httptest.Server{Listener: listener, Config: &http.Server{Handler: http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if r.Header.Get("Authorization") != "" {
			t.Error("the port's next owner was sent a token")
		}
		w.Header().Set("Content-Type", "application/json")
		_, _ = w.Write([]byte("{}"))
	})}}
	successor.Start()
	defer successor.Close()
	contains(t, p.at(first).fail(1, "whoami"), "there is no token")
}

func TestLostTokenCanBeReplaced(t *testing.T) {
	slow(t)
	p := newPerson(t).with("PCE_DATABASE_URL=" + storetest.URL(t))
	s := p.serve()
	path, _ := s.savedToken()
	s.stop()
	check(t, os.Remove(path))

	s = p.serve()
	s.stop()
	contains(t, s.log.String(), "PCE_ADMIN_TOKEN")

	s = p.with("PCE_ADMIN_TOKEN=rescue").serve()
	p.at(s).run("token", "revoke", "admin", "--token", "rescue")
	s.stop()
	contains(t, p.at(p.serve()).run("whoami"), "Token admin (tok-2)")
}

func TestUnwritableHomeDoesNotStopTheServer(t *testing.T) {
	slow(t)
	p := newPerson(t)
	p = p.with("HOME=" + p.write("a file", "")) // not even root can make a folder there
	contains(t, p.fail(1, "serve", "--listen", "127.0.0.1:0"), "--data-dir")

	own := p.serve("--database-url", storetest.URL(t))
	own.stop()
	contains(t, own.log.String(), "set PCE_ADMIN_TOKEN")
}

func TestBadStartFailsBeforeTouchingData(t *testing.T) {
	t.Parallel()
	taken, err := net.Listen("tcp", "127.0.0.1:0")
	check(t, err)
	defer taken.Close()
	p := newPerson(t).with("PCE_LISTEN=" + taken.Addr().String())
	contains(t, p.fail(1, "serve"), "address already in use", "--listen")
	contains(t, p.fail(1, "serve", "--tls-cert", "none.pem", "--tls-key", "none.pem"), "none.pem")
	contains(t, p.fail(2, "serve", "--tls-cert", "cert.pem"), "--tls-key")
	contains(t, p.fail(2, "serve", "--tls-cert", "", "--tls-key", ""), "is empty")
	contains(t, p.fail(2, "serve", "--data-dir", "data", "--database-url", "x"), "not both")
	contains(t, p.fail(2, "serve", "--database-url", ""), "empty")
	contains(t, p.fail(2, "serve", "--listen", "9000"), "HOST:PORT")
	contains(t, p.fail(2, "serve", "--keep-events", "-1h"), "12h or 30d")
	contains(t, p.fail(2, "serve", "--keep-idempotency-keys", "0"), "at least 1m")
	contains(t, p.fail(2, "serve", "--log-level", "loud"), "debug, info")
	if made := p.glob("*"); len(made) > 0 {
		t.Errorf("made %v", made)
	}
}

func TestSecretsStayOutOfHelpAndErrors(t *testing.T) {
	t.Parallel()
	p := newPerson(t).with("PCE_TOKEN=hunter2", "PCE_ADMIN_TOKEN=hunter2", "PCE_DATABASE_URL=postgres://pce:hunter2@[bad")
	printed := p.run("serve", "--help") + p.run("lsp", "list", "--help") + p.fail(1, "serve", "--listen", "127.0.0.1:0")
	contains(t, printed, "$PCE_DATABASE_URL", "$PCE_TOKEN", "the database URL")
	if strings.Contains(printed, "hunter2") {
		t.Errorf("a secret shows in:\n%s", printed)
	}
}

// Ctrl-C also ends the program that a server's log is piped to.
func TestShutdownOutlivesTheReaderOfItsLog(t *testing.T) {
	t.Parallel()
	cmd := newAdmin(t).command(t.Context(), "serve", "--listen", "127.0.0.1:0", "--database-url", storetest.URL(t))
	output, err := cmd.StdoutPipe()
	check(t, err)
	cmd.Stderr = cmd.Stdout
	check(t, cmd.Start())
	for lines := bufio.NewScanner(output); lines.Scan() && !strings.HasPrefix(lines.Text(), "Serving at"); {
		t.Log(lines.Text())
	}
	check(t, output.Close())
	check(t, cmd.Process.Signal(syscall.SIGINT))
	check(t, cmd.Wait())
}

func TestTLS(t *testing.T) {
	t.Parallel()
	key, err := ecdsa.GenerateKey(elliptic.P256(), rand.Reader)
	check(t, err)
	template := &x509.Certificate{NotAfter: time.Now().Add(time.Hour), IPAddresses: []net.IP{net.IPv4(127, 0, 0, 1)}}
	certificate, err := x509.CreateCertificate(rand.Reader, template, template, key.Public(), key)
	check(t, err)
	keyBytes, err := x509.MarshalPKCS8PrivateKey(key)
	check(t, err)
	p := newPerson(t)
	p.write("cert.pem", string(pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: certificate})))
	p.write("key.pem", string(pem.EncodeToMemory(&pem.Block{Type: "PRIVATE KEY", Bytes: keyBytes})))

	s := p.serve("--database-url", storetest.URL(t), "--tls-cert", "cert.pem", "--tls-key", "key.pem")
	p = p.at(s)
	contains(t, p.run("whoami", "--ca-cert", "cert.pem"), "Server https://", "Role admin")
	contains(t, p.fail(1, "whoami"), "cannot trust", "--ca-cert")
	contains(t, p.fail(1, "whoami", "--server", "http://"+s.address()), "https://")
}
