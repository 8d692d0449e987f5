package servecmd

import (
	"bytes"
	"context"
	"crypto/tls"
	"errors"
	"fmt"
	"net/http"
	"time"

	"pce/internal/agent/lab"
	"pce/internal/cli/labconsole"
	"pce/internal/model"
	"pce/internal/service"
)

const (
	// lightingWait is how long the tour is held back for the example's LSPs to come up.
	lightingWait = 5 * time.Second
	lightingPoll = 50 * time.Millisecond
)

// startLab runs a network's agents as clients of the demo's own server.
func (s *server) startLab(ctx context.Context, svc *service.Service, network string) (stop func(), err error) {
	client := s.endpoint.ownClient()
	running, err := lab.Start(ctx, lab.Config{
		Server: s.endpoint.url(), Token: s.adminToken, Client: client, Network: network, Log: s.log, SwitchDelay: lab.DefaultSwitchDelay,
		Displace: true, // the agents of a demo that was killed count as connected for a while
	})
	if err != nil {
		return nil, fmt.Errorf("start the lab of %q: %w", network, err)
	}
	console, err := labconsole.Open(s.endpoint.url(), network)
	if err != nil {
		s.log.Warn(`the "pce lab" commands will not find this lab`, "error", err)
	} else {
		console.Serve(running)
	}
	lighting, cancel := context.WithTimeout(ctx, lightingWait)
	defer cancel()
	for running.AwaitAgents(lighting) == nil && isProvisioning(lighting, svc, network) {
		time.Sleep(lightingPoll)
	}
	return func() {
		if err := running.Stop(); err != nil {
			s.log.Warn("the lab did not stop cleanly", "error", err)
		}
		client.CloseIdleConnections()
		if console != nil {
			console.Close()
		}
	}, nil
}

// isProvisioning is false once ctx has ended.
func isProvisioning(ctx context.Context, svc *service.Service, network string) bool {
	waiting := errors.New("an LSP is waiting")
	err := svc.Read(ctx, network, func(snapshot *service.Snapshot) error {
		for lsp := range snapshot.Engine.State().LSPs(0) {
			if lsp.State == model.StateProvisioning {
				return waiting
			}
		}
		return nil
	})
	return errors.Is(err, waiting) && ctx.Err() == nil
}

// ownClient reaches the endpoint directly. It trusts the endpoint's very certificate, which
// need not name a loopback address.
func (e *endpoint) ownClient() *http.Client {
	transport := &http.Transport{}
	if e.tls != nil {
		transport.TLSClientConfig = &tls.Config{InsecureSkipVerify: true, VerifyConnection: func(state tls.ConnectionState) error {
			if !bytes.Equal(state.PeerCertificates[0].Raw, e.tls.Certificates[0].Certificate[0]) {
				return errors.New("the certificate is not this server's")
			}
			return nil
		}}
	}
	return &http.Client{Transport: transport}
}
