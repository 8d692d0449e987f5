package engine

import (
	"cmp"
	"net/netip"
	"slices"

	"pce/internal/model"
	"pce/internal/proto/obgp"
	"pce/internal/provision"
)

// bookAcross starts a lightpath to another domain. What the others say of it comes later.
func (e *Engine) bookAcross(request model.Request, origin model.Origin) (*model.LSP, error) {
	t, domain := e.state.Topology(), e.domain()
	if domain == nil {
		return nil, model.Errorf(model.CodeInvalid, "destination: there is no node %.60q, and the network has no AS number to reach other domains by", request.Destination)
	}
	spec, err := request.ResolveAcross(t, domain)
	if err != nil {
		return nil, err
	}
	if !t.Signals() {
		return nil, model.Errorf(model.CodeUnsupported, `an LSP across domains needs agents, and the network's signalling is %q`, t.Signalling)
	}
	if err := e.checkNames(&spec); err != nil {
		return nil, err
	}
	address, _ := netip.ParseAddr(spec.Across.Destination)
	switch asked := spec.Across.AskedPath; {
	case domain.Covers(address) && len(asked) == 0 && slices.ContainsFunc(t.Nodes, func(node model.Node) bool { return node.Address == address.String() }):
		return nil, model.Errorf(model.CodeInvalid, "destination %s is in this domain; give the id of its node", address)
	case len(asked) > 0:
		spec.Across.Untried = [][]model.ASN{append([]model.ASN{domain.AS}, asked...)}
	default:
		spec.Across.Untried = e.pathsTo(address)
		if len(spec.Across.Untried) == 0 {
			return nil, model.Errorf(model.CodeNoRoute, "no neighbour that speaks OBGP has advertised a route to %s", address)
		}
	}
	mark := e.state.Mark()
	lsp := &model.LSP{ID: e.state.NextLSPID(), Spec: spec, Origin: origin, State: model.StateProvisioning}
	e.state.PutLSP(lsp)
	if err := e.attempt(lsp.ID, true, origin); err != nil {
		e.state.Rollback(mark)
		return nil, err
	}
	lsp = e.state.LSP(lsp.ID)
	e.recordLSP(origin, model.EventLSPCreated, lsp)
	return e.finishBooking(lsp, origin), nil
}

// attempt opens a connection, for an LSP that holds no slots, on the first of its untried AS paths
// that this domain has room for. If there is none, it returns why the first would not do.
func (e *Engine) attempt(id model.LSPID, mayEvict bool, origin model.Origin) (first error) {
	for len(e.state.LSP(id).Across.Untried) > 0 {
		path := e.state.LSP(id).Across.Untried[0]
		e.editAcross(id, func(a *model.Across) { a.Untried = append([][]model.ASN(nil), a.Untried[1:]...) })
		cause, err := model.CauseNoNeighbour, error(nil)
		for _, peering := range e.peerings() {
			if peering.AS != path[1] || (cause != model.CauseNoNeighbour && !e.neighbour(peering.ID).Speaks()) {
				continue
			}
			if cause, err = e.open(id, path, peering, mayEvict, origin); cause == "" {
				return nil
			}
		}
		refusal := model.Refusal{ASPath: path, AS: path[0], Cause: cause}
		e.editAcross(id, func(a *model.Across) { a.Refusals = append(slices.Clip(a.Refusals), refusal) })
		first = cmp.Or(first, err, error(model.Errorf(cause.Code(), "%s", refusal)))
	}
	return first
}

// open tries one peering. The error, if any, says more than the cause of what is wrong inside.
func (e *Engine) open(id model.LSPID, path []model.ASN, peering *model.Peering, mayEvict bool, origin model.Origin) (model.Cause, error) {
	mark, lsp := e.state.Mark(), *e.state.LSP(id)
	lsp.Destination = peering.Node
	if lsp.Constraints != nil {
		if slices.Contains(lsp.Constraints.ExcludeNodes, peering.Node) {
			return model.CauseNoSegment, model.Errorf(model.CodeConstraintUnmet, "exclude_nodes names the border node %q", peering.Node)
		}
		lsp.Constraints = new(*lsp.Constraints)
		lsp.Constraints.Slot = nil // an earlier attempt's
	}
	e.state.PutLSP(new(lsp))
	m := e.machine(origin)
	c, cause := m.Open(obgp.Request{
		LSP: id, ASPath: path, Destination: lsp.Across.Destination, Customer: lsp.Customer, Mode: lsp.Across.AskedMode,
		Rate: lsp.Rate, Bidirectional: lsp.Bidirectional, Peering: peering.ID,
	})
	if cause != "" {
		return cause, nil
	}
	if err := e.placeFirstSegment(&lsp, c, mayEvict); err != nil {
		e.state.Rollback(mark)
		return model.CauseNoSegment, err
	}
	lsp.Across = acrossOf(lsp.Across, c)
	e.state.PutLSP(&lsp)
	if len(lsp.Segments) > 0 {
		booked := *c
		booked.Lightpath = lsp.Segments[0].Lightpath
		m.Domain.Put(&booked)
	}
	return "", nil
}

// placeFirstSegment books the way to the border at once, unless its slot has yet to be agreed.
func (e *Engine) placeFirstSegment(lsp *model.LSP, c *model.Connection, mayEvict bool) error {
	peering := e.peering(c.Egress.Peering)
	tooWide := model.Errorf(model.CodeNoSpectrum, "the signal would be wider than the %s of a wavelength of the peering %q",
		model.Count(peering.Slots, "slot"), peering.ID)
	switch {
	case e.narrowestMode(lsp.Rate) > peering.Slots:
		return tooWide
	case !e.nodeWorks(peering.Node):
		return model.Errorf(model.CodeNoRoute, "the border node %q is down", peering.Node)
	case lsp.Source == lsp.Destination || !*peering.Converts:
		return nil
	}
	spec := lsp.Spec
	if !mayEvict {
		spec.Preemption = model.PreemptNever
	}
	segments, victims, err := e.findRoom(&spec)
	if err != nil {
		return err
	}
	lsp.Segments, lsp.Preempted = segments, slices.Concat(lsp.Preempted, victims)
	if !e.passesBorders(c, segments) {
		return tooWide
	}
	return nil
}

func (e *Engine) editAcross(id model.LSPID, change func(*model.Across)) {
	lsp := *e.state.LSP(id)
	lsp.Across = new(*lsp.Across)
	change(lsp.Across)
	e.state.PutLSP(&lsp)
}

// tryNextPath follows the end of an attempt at its source.
func (e *Engine) tryNextPath(id model.LSPID, c *model.Connection, origin model.Origin) {
	refusal := model.Refusal{ASPath: c.ASPath, AS: c.Fault.AS, Cause: c.Fault.Cause}
	e.state.Record(model.Event{Origin: origin, Type: model.EventLSPRefused, Subject: id.String(), Detail: refusal.String()})
	told := e.state.LSP(id).State == model.StateFailed
	inside := e.state.LSP(id).Reason
	e.state.SetLSPState(id, model.StateFailed, "")
	provision.Settle(e.state, origin)
	e.state.SetLSPState(id, model.StateProvisioning, "")
	e.editAcross(id, func(a *model.Across) {
		a.Connection, a.Egress, a.Refusals = "", nil, append(slices.Clip(a.Refusals), refusal)
	})
	if len(e.state.LSP(id).Across.Untried) == 0 || e.attempt(id, false, origin) != nil {
		reason := e.state.LSP(id).Across.Err().Error()
		if c.Fault.AS == c.ASPath[0] && inside != "" {
			reason += ": " + inside
		}
		e.state.SetLSPState(id, model.StateFailed, reason)
		if !told {
			e.state.Record(model.Event{Origin: origin, Type: model.EventLSPFailed, Subject: id.String(), Detail: reason})
		}
	}
	provision.Settle(e.state, origin)
}
