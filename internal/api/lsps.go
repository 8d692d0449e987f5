package api

import (
	"context"
	"net/http"
	"time"

	"pce/internal/engine"
	"pce/internal/inventory"
	"pce/internal/model"
	"pce/internal/service"
)

// @ID computePath
// @Summary Compute an LSP without booking it
// @Description The answer is what booking would give now, with an empty id.
// @Tags lsps
// @Security bearer
// @Param request body model.Request true "The LSP wanted"
// @Success 200 {object} LSP
// @Failure 409 "Refused; the problem says what stood in the way"
// @Router /api/v1/networks/{net}/paths [post]
func (s *server) computePath(c *call) error {
	var request model.Request
	if err := c.decode(&request); err != nil {
		return err
	}
	return s.once(c, func(ctx context.Context) (service.Reply, error) {
		var view inventory.View
		var lastBooked model.LightpathID
		err := s.Service.Read(ctx, c.network, func(snapshot *service.Snapshot) (err error) {
			lastBooked = snapshot.Engine.State().Counters().Lightpath
			view, err = snapshot.Engine.DryRun(request)
			return err
		})
		if err != nil {
			return service.Reply{}, err
		}
		return jsonReply(http.StatusOK, describeDryRun(view, lastBooked, model.Origin{Actor: c.principal.Name, At: time.Now()})), nil
	})
}

// @ID createLSP
// @Summary Book an LSP
// @Description The answer comes once the booking is committed.
// @Description With a destination in another domain, it is then provisioning until every domain has agreed, or failed if none of its AS paths does.
// @Tags lsps
// @Security bearer
// @Param request body model.Request true "The LSP wanted"
// @Param may_preempt query []string false "Book only if every LSP evicted is among these ids, of which there may be 1000. The single value none allows no eviction" collectionFormat(multi)
// @Success 201 {object} LSP
// @Header 201 {string} Location "The LSP's path"
// @Failure 409 "Refused, the name is taken, or it would evict an LSP that may_preempt leaves out; the problem says what stood in the way"
// @Router /api/v1/networks/{net}/lsps [post]
func (s *server) createLSP(c *call) error {
	victims := readConfirmedVictims(c.query)
	if c.query.err != nil {
		return c.query.err
	}
	var request model.Request
	if err := c.decode(&request); err != nil {
		return err
	}
	return s.write(c, func(tx *service.Tx) (service.Reply, error) {
		if err := victims.check(tx.Engine, request); err != nil {
			return service.Reply{}, err
		}
		view, err := tx.Engine.Book(request, tx.Origin)
		if err != nil {
			return service.Reply{}, err
		}
		return c.booked(sight(tx.Engine.State(), view).describe()), nil
	})
}

func (c *call) booked(lsp LSP) service.Reply {
	reply := jsonReply(http.StatusCreated, lsp)
	reply.Header["Location"] = c.location("lsps", lsp.ID)
	return reply
}

// @ID listLSPs
// @Summary List LSPs, oldest first
// @Description An LSP is listed if it passes every filter given.
// @Tags lsps
// @Security bearer
// @Param id query []string false "With one of these ids, of which there may be 1000. An id that no LSP has is passed over" collectionFormat(multi)
// @Param state query model.LSPState false "In this state"
// @Param protection query model.Protection false "Of this protection class"
// @Param layer query model.Layer false "On this layer"
// @Param source query string false "From this node"
// @Param destination query string false "To this node, or to this address in another domain"
// @Param name query string false "With exactly this name"
// @Param link query string false "With any route over this link"
// @Param node query string false "With an end at this node, or any route through it"
// @Param q query string false "With this text in its id, name, source or destination, in either case"
// @Param protected query bool false "With, or without, a backup that stands ready"
// @Param customer query string false "Of this customer"
// @Param across query bool false "A segment of a lightpath across domains, or not"
// @Param hops query bool false "With false, each route has no hops and lists the ids of its links instead. Default: true"
// @Success 200 {object} Page[LSP]
// @Router /api/v1/networks/{net}/lsps [get]
func (s *server) listLSPs(c *call) error {
	p, after := c.query.numberedPager("lsps")
	filter, describe := readLSPFilter(c.query), sighting.describe
	if !c.query.flag("hops", true) {
		describe = outlineLSP
	}
	var views []sighting
	err := s.read(c, func(snapshot *service.Snapshot) error {
		state := snapshot.Engine.State()
		if err := filter.checkElements(state.Topology()); err != nil {
			return err
		}
		for lsp := range filter.candidates(state, model.LSPID(after)) {
			if !filter.passesRecord(lsp) {
				continue
			}
			if view := state.View(lsp); filter.passesRoutes(view) {
				if views = append(views, sight(state, view)); p.full(len(views)) {
					break
				}
			}
		}
		return nil
	})
	if err != nil {
		return err
	}
	page, next := cut(p, views, func(v sighting) string { return numberKey(v.ID) })
	return c.ok(Page[LSP]{Items: convert(page, describe), Next: next})
}

// @ID getLSP
// @Summary Get an LSP
// @Tags lsps
// @Security bearer
// @Param id path string true "The LSP's id"
// @Success 200 {object} LSP
// @Router /api/v1/networks/{net}/lsps/{id} [get]
func (s *server) getLSP(c *call) error {
	return respond(s, c, func(state *inventory.State) (LSP, error) {
		lsp, err := findLSP(state, c.id)
		if err != nil {
			return LSP{}, err
		}
		return sight(state, state.View(lsp)).describe(), nil
	})
}

// @ID deleteLSP
// @Summary Release an LSP
// @Description If its light may be in the switches, the LSP is releasing until they confirm that it has gone.
// @Tags lsps
// @Security bearer
// @Param id path string true "The LSP's id"
// @Param force query bool false "Remove the LSP at once. Its slots still wait for the switches"
// @Success 202 {object} LSP "It is releasing"
// @Success 204 "It is gone"
// @Failure 409 "A PCEP client made it; remove it there, or use force"
// @Router /api/v1/networks/{net}/lsps/{id} [delete]
func (s *server) deleteLSP(c *call) error {
	remove := (*engine.Engine).Delete
	if c.query.flag("force", false) {
		remove = (*engine.Engine).Abandon
	}
	return s.write(c, func(tx *service.Tx) (service.Reply, error) {
		state := tx.Engine.State()
		lsp, err := findLSP(state, c.id)
		if err != nil {
			return service.Reply{}, err
		}
		if err := remove(tx.Engine, lsp.ID, tx.Origin); err != nil {
			return service.Reply{}, err
		}
		if releasing := state.LSP(lsp.ID); releasing != nil {
			return jsonReply(http.StatusAccepted, sight(state, state.View(releasing)).describe()), nil
		}
		return noContent, nil
	})
}

func findLSP(state *inventory.State, text string) (*model.LSP, error) {
	if id, valid := model.ParseLSPID(text); valid && state.LSP(id) != nil {
		return state.LSP(id), nil
	}
	if named := state.LSPNamed(text); named != nil {
		return nil, model.Errorf(model.CodeNotFound, "%q is the name of an LSP, not its id; use %s", text, named.ID)
	}
	return nil, notFound("LSP", text)
}
