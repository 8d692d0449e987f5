package servecmd

import (
	"context"
	"fmt"
	"math/rand/v2"
	"slices"
	"time"

	"pce/internal/demo"
	"pce/internal/engine"
	"pce/internal/model"
	"pce/internal/service"
)

// peeringWait is how long the example's domains get to learn their routes and light an LSP.
const peeringWait = time.Minute

// prepareDomains makes those of the three networks that an earlier run has not left.
func (s *server) prepareDomains(ctx context.Context, svc *service.Service) error {
	// A port of its own lets two demos run at once. These are below the ones that the system hands out.
	port := 20_000 + rand.N(10_000)
	var fresh bool
	for _, domain := range demo.Domains {
		doc, err := domain.Document()
		if err != nil {
			return err
		}
		created, err := installExample(ctx, svc, domain.Network, doc, func(e *engine.Engine, origin model.Origin) error {
			return domain.Configure(e, port, origin)
		})
		if err != nil {
			return err
		}
		fresh = fresh || created
	}
	s.accompany = func(ctx context.Context, svc *service.Service) (func(), error) {
		return s.startDomains(ctx, svc, fresh)
	}
	return nil
}

// startDomains runs a lab for each domain. They know of each other only what BGP tells them.
func (s *server) startDomains(ctx context.Context, svc *service.Service, book bool) (stop func(), err error) {
	var stops []func()
	stop = func() {
		for _, stopLab := range slices.Backward(stops) {
			stopLab()
		}
	}
	for _, domain := range demo.Domains {
		stopLab, err := s.startLab(ctx, svc, domain.Network)
		if err != nil {
			stop()
			return nil, err
		}
		stops = append(stops, stopLab)
	}
	if book {
		if err := lightAcross(ctx, svc); err != nil {
			stop()
			return nil, fmt.Errorf("light the example's LSP across domains: %w", err)
		}
	}
	return stop, nil
}

// lightAcross books the example's LSP as soon as its route has been learnt, and waits for its light.
func lightAcross(ctx context.Context, svc *service.Service) error {
	ctx, cancel := context.WithTimeout(ctx, peeringWait)
	defer cancel()
	network := demo.Domains[0].Network
	for {
		_, err := commit(ctx, svc, network, func(tx *service.Tx) (bool, error) {
			_, err := tx.Engine.Book(demo.AcrossDomains, tx.Origin)
			return true, err
		})
		if err == nil {
			break
		}
		if model.CodeOf(err) != model.CodeNoRoute || ctx.Err() != nil {
			return err
		}
		time.Sleep(lightingPoll)
	}
	for isProvisioning(ctx, svc, network) {
		time.Sleep(lightingPoll)
	}
	return nil
}
