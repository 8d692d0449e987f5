package pcep

import (
	"context"
	"crypto/tls"
	"crypto/x509"
	"errors"
	"fmt"
	"os"
	"slices"
	"time"

	proto "pce/internal/proto/pcep"
)

// ServerTLS returns the settings of PCEPS from three PEM files: the server's certificate chain,
// its key, and the issuers of the clients' certificates.
func ServerTLS(certFile, keyFile, clientCAFile string) (*tls.Config, error) {
	config, err := ClientTLS(certFile, keyFile, clientCAFile)
	if err != nil {
		return nil, err
	}
	config.ClientAuth, config.ClientCAs, config.RootCAs = tls.RequireAndVerifyClientCert, config.RootCAs, nil
	return config, nil
}

// ClientTLS is ServerTLS for the other end.
func ClientTLS(certFile, keyFile, caFile string) (*tls.Config, error) {
	certificate, err := tls.LoadX509KeyPair(certFile, keyFile)
	if err != nil {
		return nil, fmt.Errorf("load the certificate and key for PCEP: %w", err)
	}
	text, err := os.ReadFile(caFile)
	if err != nil {
		return nil, fmt.Errorf("load the issuers to trust for PCEP: %w", err)
	}
	issuers := x509.NewCertPool()
	if !issuers.AppendCertsFromPEM(text) {
		return nil, fmt.Errorf("%s holds no PEM certificate", caFile)
	}
	return &tls.Config{Certificates: []tls.Certificate{certificate}, RootCAs: issuers, MinVersion: tls.VersionTLS12}, nil
}

// startTLS secures the connection, if the server asks for that (RFC 8253 §3.2). An error that
// is a Code is for the client to hear.
func (c *conn) startTLS() error {
	if c.server.TLS == nil {
		return nil
	}
	if err := c.write(proto.NewMessage(proto.TypeStartTLS)); err != nil {
		return err
	}
	switch first, err := c.readMessage(c.socket); { // unbuffered, or the handshake would lose its start
	case os.IsTimeout(err):
		return proto.CodeStartTLSWait
	case err != nil && !errors.Is(err, proto.ErrMalformed):
		return errHungUp
	case first.Type == proto.TypeOpen:
		return proto.CodeBadOpen
	case first.Type == proto.TypeError:
		refusal, _ := proto.Find[proto.Error](first.Objects)
		return fmt.Errorf("the client has refused TLS with %s", refusal.Code.Error())
	case first.Type != proto.TypeStartTLS:
		return proto.CodeNoStartTLS
	}
	ctx, cancel := context.WithTimeout(c.open, proto.Patience)
	defer cancel()
	secured := tls.Server(c.socket, c.server.TLS)
	_ = c.socket.SetDeadline(time.Time{})
	if err := secured.HandshakeContext(ctx); err != nil {
		return fmt.Errorf("the TLS handshake failed: %w", err)
	}
	c.socket = secured
	if chain := secured.ConnectionState().PeerCertificates; len(chain) == 0 || !c.isNamedIn(chain[0]) {
		return fmt.Errorf("the client's certificate names neither %v nor the node", c.addr)
	}
	return nil
}

// isNamedIn keeps one node's certificate from serving for another (RFC 8253 §3.4).
func (c *conn) isNamedIn(certificate *x509.Certificate) bool {
	return certificate.VerifyHostname(c.addr.String()) == nil || slices.Contains(certificate.DNSNames, c.node) ||
		(len(certificate.DNSNames)+len(certificate.IPAddresses) == 0 && certificate.Subject.CommonName == c.node)
}
