package engine

import (
	"fmt"
	"slices"

	"pce/internal/inventory"
	"pce/internal/model"
	"pce/internal/proto/control"
	"pce/internal/provision"
)

// ClientLSP is what a PCEP client says of an LSP that it has made by itself.
type ClientLSP struct {
	Name          string
	PLSP          uint32
	Delegated, Up bool
	Destination   string
	// Hops is the route that it is on, if any. Unreadable says why that is not known.
	Hops       []model.NamedHop
	Width      int
	Unreadable string
	// Held has every route on which it may have light.
	Held [][]model.NamedHop
	// Obeyed says that the PCE has asked for Hops, and Refused that the client turned its last update down.
	Obeyed, Refused bool
	// Gbps may be 0.
	Gbps          float64
	Bidirectional bool
	Setup, Hold   int
	MayPreempt    bool
}

// claim is a ClientLSP on its way into the inventory.
type claim struct {
	ClientLSP
	old  *model.ReportedLSP // nil if it is new
	next model.ReportedLSP
	// placing says that the inventory is to take the client's route.
	placing bool
}

// TakeReported brings the inventory into line with all the LSPs of a node's client, and takes in
// the statuses of the delegated ones. It evicts nobody to fit a reported route: what does not fit
// is recorded as a clash. A repeat changes nothing.
func (e *Engine) TakeReported(node string, lsps []ClientLSP, statuses []control.TunnelStatus, origin model.Origin) {
	head, known := e.state.Topology().NodeIndex(node)
	if !known {
		return
	}
	mark, claims, listed := e.state.Mark(), make([]claim, len(lsps)), make(map[string]bool, len(lsps))
	for i, lsp := range lsps {
		claims[i], listed[lsp.Name] = e.newClaim(node, lsp), true
	}
	for _, reported := range e.state.ReportedBy(node) {
		if !listed[reported.Name] {
			e.forget(reported, origin)
		}
	}
	// All let go before any takes, since one may have moved onto another's old slots.
	for i := range claims {
		e.vacate(&claims[i], origin)
	}
	for i := range claims {
		e.occupy(&claims[i], origin)
	}
	statuses = e.confirmedOnly(statuses)
	for i := range claims {
		e.routeForClient(&claims[i], origin)
		statuses = e.appendStatus(statuses, &claims[i])
	}
	if e.state.Topology().Signals() {
		e.takeStatuses(head, statuses, origin)
	}
	for i := range claims {
		e.storeClaim(&claims[i], origin)
	}
	if e.state.ChangedSince(mark) {
		e.recover(origin)
	}
}

func (e *Engine) newClaim(node string, lsp ClientLSP) claim {
	c := claim{ClientLSP: lsp, next: model.ReportedLSP{
		ID: model.ReportedID(node, lsp.Name), Node: node, Name: lsp.Name, PLSP: lsp.PLSP, Delegated: lsp.Delegated,
		Up: lsp.Up, Hops: lsp.Hops, Width: lsp.Width, Clash: lsp.Unreadable,
	}}
	if c.old = inventory.Entry[*model.ReportedLSP](e.state, c.next.ID); c.old != nil {
		if c.next.Lightpaths = slices.Clone(c.old.Lightpaths); e.state.LSP(c.old.LSP) != nil {
			c.next.LSP = c.old.LSP
		}
	}
	return c
}

// carrierOf returns the lightpath of an optical LSP, or nil.
func (e *Engine) carrierOf(id model.LSPID) *inventory.Carrier {
	if lsp := e.state.LSP(id); lsp != nil && len(lsp.Segments) > 0 {
		return e.state.Lightpath(lsp.Segments[0].Lightpath)
	}
	return nil
}

// noteLightpath must precede whatever may turn the lightpath of a report into a teardown.
func (e *Engine) noteLightpath(r *model.ReportedLSP) {
	if c := e.carrierOf(r.LSP); c != nil && !slices.Contains(r.Lightpaths, c.ID) {
		r.Lightpaths = append(slices.Clip(r.Lightpaths), c.ID)
	}
}

// endTeardowns ends the teardowns of a report's routes, except those that the client still holds.
// It returns the lightpaths of the rest.
func (e *Engine) endTeardowns(r *model.ReportedLSP, held [][]model.NamedHop) (waiting []model.LightpathID) {
	for _, teardown := range slices.Clone(e.state.TeardownsAt(r.Node)) {
		switch {
		case !slices.Contains(r.Lightpaths, teardown.Lightpath):
		case slices.ContainsFunc(held, func(hops []model.NamedHop) bool { return slices.Equal(hops, teardown.Hops) }):
			waiting = append(waiting, teardown.Lightpath)
		default:
			e.state.DeleteTeardown(teardown.ID)
		}
	}
	return waiting
}

// forget removes a report, its LSP and every claim to its slots.
func (e *Engine) forget(reported *model.ReportedLSP, origin model.Origin) {
	gone := *reported
	e.noteLightpath(&gone)
	if lsp := e.state.LSP(gone.LSP); lsp != nil {
		e.drop(lsp, origin)
		provision.Settle(e.state, origin)
	}
	e.endTeardowns(&gone, nil)
	e.state.DeleteEntry(reported)
	if gone.Clash != "" {
		e.recordClash(&gone, model.EventPCEPCleared, "the client has removed it", origin)
	}
}

// storeClaim writes the record of a claim, if it has changed.
func (e *Engine) storeClaim(c *claim, origin model.Origin) {
	next := &c.next
	e.noteLightpath(next)
	next.Lightpaths = e.endTeardowns(next, c.Held)
	e.noteLightpath(next)
	slices.Sort(next.Lightpaths)
	if next.Lightpaths = slices.Compact(next.Lightpaths); next.Equal(c.old) {
		return
	}
	e.state.PutEntry(new(*next))
	switch clashed := c.old != nil && c.old.Clash != ""; {
	case next.Clash != "" && (!clashed || next.Clash != c.old.Clash):
		e.recordClash(next, model.EventPCEPClash, next.Clash, origin)
	case next.Clash == "" && clashed:
		e.recordClash(next, model.EventPCEPCleared, "the inventory agrees with the client again", origin)
	}
}

func (e *Engine) recordClash(r *model.ReportedLSP, kind model.EventType, detail string, origin model.Origin) {
	e.state.Record(model.Event{Origin: origin, Type: kind, Subject: r.Node, Detail: fmt.Sprintf("the LSP %q: %s", r.Name, detail)})
}

// removeReported answers an operator who deletes a client's LSP. Force is for a client that has
// gone for good: one that still has the LSP reports it again.
func (e *Engine) removeReported(reported *model.ReportedLSP, force bool, origin model.Origin) error {
	if !force {
		return &model.Error{
			Code: model.CodeInUse, Nodes: []string{reported.Node}, LSPs: []string{reported.LSP.String()},
			Detail: fmt.Sprintf("%s was made by the PCEP client of %q; remove it there, or use force if the client has gone for good", reported.LSP, reported.Node),
		}
	}
	e.forget(reported, origin)
	e.recover(origin)
	return nil
}

// confirmedOnly keeps a route that has never been up from counting as broken. A PCEP client says
// "down" of both, and only the inventory remembers which is which.
func (e *Engine) confirmedOnly(statuses []control.TunnelStatus) []control.TunnelStatus {
	statuses = slices.Clone(statuses)
	for i, status := range statuses {
		if c := e.carrier(status.Lightpath); c != nil {
			statuses[i].Routes = slices.DeleteFunc(slices.Clone(status.Routes), func(said control.RouteStatus) bool {
				_, route := c.RouteNumbered(said.Instance)
				return route != nil && route.Status == model.RoutePending && said.Status == model.RouteBroken
			})
		}
	}
	return statuses
}
