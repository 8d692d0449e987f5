package pcep_test

import (
	"crypto/ed25519"
	"crypto/rand"
	"crypto/tls"
	"crypto/x509"
	"encoding/pem"
	"net"
	"os"
	"path/filepath"
	"testing"
	"time"

	"pce/internal/pcep"
	proto "pce/internal/proto/pcep"
)

// certify writes a certificate that is its own issuer, and its key, to one PEM file.
func certify(t *testing.T, template x509.Certificate) string {
	public, private, err := ed25519.GenerateKey(nil)
	check(t, err)
	template.NotAfter = time.Now().Add(time.Hour)
	certificate, err := x509.CreateCertificate(rand.Reader, &template, &template, public, private)
	check(t, err)
	key, err := x509.MarshalPKCS8PrivateKey(private)
	check(t, err)
	path := filepath.Join(t.TempDir(), "both.pem")
	check(t, os.WriteFile(path, append(pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: certificate}),
		pem.EncodeToMemory(&pem.Block{Type: "PRIVATE KEY", Bytes: key})...), 0o600))
	return path
}

// secured returns the settings of a server, and of a client whose certificate is for the nodes A and B.
func secured(t *testing.T) (server, client *tls.Config) {
	own := certify(t, x509.Certificate{DNSNames: []string{"pce"}})
	nodes := certify(t, x509.Certificate{IPAddresses: []net.IP{address("A").AsSlice()}, DNSNames: []string{"B"}})
	server, err := pcep.ServerTLS(own, own, nodes)
	check(t, err)
	client, err = pcep.ClientTLS(nodes, nodes, own)
	check(t, err)
	client.ServerName = "pce"
	return server, client
}

func TestTLSNeedsTheNodesOwnCertificate(t *testing.T) {
	server, client := secured(t)
	p := start(t, sketch(4, ring...), func(c *pcep.Config) { c.TLS = server })
	_, untrusted := secured(t)
	untrusted.RootCAs = client.RootCAs
	for name, dialer := range map[string]pcep.Dialer{
		"another node's certificate": {From: address("C"), TLS: client},
		"an unknown issuer":          {From: address("A"), TLS: untrusted},
		"no certificate":             {From: address("A"), TLS: &tls.Config{RootCAs: client.RootCAs, ServerName: "pce"}},
		"no TLS":                     {From: address("A")},
	} {
		if admitted, err := dialer.Dial(p.context(), p.address); err == nil {
			admitted.Close()
			t.Errorf("a client with %s was admitted", name)
		}
	}
	same(t, "an Open in the clear", summary(t, p.exchange(unhex(t, hexOpening))), "StartTLS 1/1")
	same(t, "a request in the clear", summary(t, p.exchange(unhex(t, hexRequest))), "StartTLS 25/2")
	same(t, "a client that only hangs up", summary(t, p.exchange()), "StartTLS")
	for _, node := range []string{"A", "B"} {
		admitted := p.dialWith(pcep.Dialer{From: address(node), TLS: client})
		same(t, "the answer", p.outcome(admitted, request(proto.RP{ID: 1}, ends("A", "B"))), "AB@0")
	}
}
