package api

import (
	"context"
	"net/http"
	"slices"
	"time"

	"pce/internal/inventory"
	"pce/internal/model"
	"pce/internal/service"
)

// customerRoutes are all that a customer's token may call. Each stands in for the route of the same
// method and pattern, so nothing that is added to those, or beside them, reaches a customer.
func (s *server) customerRoutes() []route {
	return []route{
		{get, apiPath + "/whoami", viewer, s.whoAmI, ""},
		{get, apiPath + "/limits", viewer, s.getLimits, ""},
		{get, apiPath + "/networks", viewer, s.listOwnNetwork, paging},
		{post, networkPath + "/paths", viewer, s.computeOwnPath, ""},
		{post, networkPath + "/lsps", operator, s.createOwnLSP, ""},
		{get, networkPath + "/lsps", viewer, s.listOwnLSPs, paging + " id... state protection layer source destination name q protected hops across"},
		{get, networkPath + "/lsps/{id}", viewer, s.getOwnLSP, ""},
		{del, networkPath + "/lsps/{id}", operator, s.deleteOwnLSP, ""},
		{get, networkPath + "/events", viewer, s.listOwnEvents, paging + " type subject order"},
	}
}

// listOwnNetwork gives the name alone, so that clients need not be told it.
func (*server) listOwnNetwork(c *call) error {
	p := c.query.pager("networks")
	if c.query.err != nil {
		return c.query.err
	}
	return c.ok(pageOf(p, []NetworkSummary{{Name: c.principal.Network}},
		func(n NetworkSummary) string { return n.Name }, func(n NetworkSummary) NetworkSummary { return n }))
}

func (s *server) computeOwnPath(c *call) error {
	own := ownerOf(c)
	request, err := own.readRequest(c)
	if err != nil {
		return err
	}
	return s.once(c, func(ctx context.Context) (service.Reply, error) {
		var lsp LSP
		err := s.Service.Read(ctx, c.network, func(snapshot *service.Snapshot) error {
			state := snapshot.Engine.State()
			view, err := own.place(state, request, snapshot.Engine.DryRun)
			if err == nil {
				lsp = own.describe(state, view)
			}
			return err
		})
		lsp.asDryRun(model.Origin{Actor: own.token, At: time.Now()})
		return jsonReply(http.StatusOK, lsp), err
	})
}

func (s *server) createOwnLSP(c *call) error {
	own := ownerOf(c)
	request, err := own.readRequest(c)
	if err != nil {
		return err
	}
	return s.write(c, func(tx *service.Tx) (service.Reply, error) {
		state := tx.Engine.State()
		view, err := own.place(state, request, func(r model.Request) (inventory.View, error) { return tx.Engine.Book(r, tx.Origin) })
		if err != nil {
			return service.Reply{}, err
		}
		return c.booked(own.describe(state, view)), nil
	})
}

func (s *server) listOwnLSPs(c *call) error {
	p, after := c.query.numberedPager("lsps")
	own, filter := ownerOf(c), readLSPFilter(c.query)
	c.query.flag("hops", true) // there are none to leave out
	return respond(s, c, func(state *inventory.State) (Page[LSP], error) {
		var views []inventory.View
		for lsp := range filter.candidates(state, model.LSPID(after)) {
			if !own.has(lsp) || !filter.passesRecord(own.record(lsp)) {
				continue
			}
			if view := state.View(lsp); filter.passesRoutes(view) {
				if views = append(views, view); p.full(len(views)) {
					break
				}
			}
		}
		page, next := cut(p, views, func(v inventory.View) string { return numberKey(v.ID) })
		return Page[LSP]{Items: convert(page, func(v inventory.View) LSP { return own.describe(state, v) }), Next: next}, nil
	})
}

func (s *server) getOwnLSP(c *call) error {
	own := ownerOf(c)
	return respond(s, c, func(state *inventory.State) (LSP, error) {
		lsp := own.find(state, c.id)
		if lsp == nil {
			return LSP{}, notFound("LSP", c.id)
		}
		return own.describe(state, state.View(lsp)), nil
	})
}

func (s *server) deleteOwnLSP(c *call) error {
	own := ownerOf(c)
	return s.write(c, func(tx *service.Tx) (service.Reply, error) {
		state := tx.Engine.State()
		lsp := own.find(state, c.id)
		if lsp == nil {
			return service.Reply{}, notFound("LSP", c.id)
		}
		if err := tx.Engine.Delete(lsp.ID, tx.Origin); err != nil {
			return service.Reply{}, withoutInside(err)
		}
		if releasing := state.LSP(lsp.ID); releasing != nil {
			return jsonReply(http.StatusAccepted, own.describe(state, state.View(releasing))), nil
		}
		return noContent, nil
	})
}

func (s *server) listOwnEvents(c *call) error {
	own := ownerOf(c)
	fetch := func(query service.EventQuery) ([]service.Event, error) {
		query.Customer, query.Among = own.customer, ownEventTypes
		events, err := s.Service.Events(c.context(), c.network, query)
		return convert(events, own.retell), err
	}
	return s.serveEvents(c, fetch, func(batch []service.Event) ([]service.Event, error) {
		if !slices.ContainsFunc(batch, func(e service.Event) bool { return ownEventDetails[e.Type] != "" }) {
			return nil, nil
		}
		return fetch(service.EventQuery{After: batch[0].ID - 1, Before: batch[len(batch)-1].ID + 1, Limit: len(batch)})
	})
}
