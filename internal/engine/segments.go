package engine

import (
	"fmt"
	"reflect"

	"pce/internal/inventory"
	"pce/internal/model"
	"pce/internal/proto/obgp"
	"pce/internal/provision"
)

// followConnections brings the connections and their segments into line with each other, so
// that the code that evicts, deletes and confirms LSPs need not know of domains.
func (e *Engine) followConnections(origin model.Origin) {
	if e.domain() == nil {
		return
	}
	m := e.machine(origin)
	// The end of one connection may let a waiting one go on.
	for again := true; again; {
		mark := e.state.Mark()
		for _, c := range e.connections() {
			if c = m.Domain.Connection(c.ID); !c.Ending() {
				e.followSegment(m, c, origin)
			}
			if c = m.Domain.Connection(c.ID); c.Ending() {
				e.releaseSegment(m, c, origin)
			}
		}
		again = e.state.ChangedSince(mark)
	}
}

// followSegment tells the machine what has become of a live connection's segment, and the LSP what has of the connection.
func (e *Engine) followSegment(m *obgp.Machine, c *model.Connection, origin model.Origin) {
	if c.LSP == 0 {
		return
	}
	lsp := e.state.LSP(c.LSP)
	switch gone := lsp == nil || lsp.State == model.StateReleasing; {
	case gone && !c.Ingress.Exists():
		m.Close(c.ID)
	case gone:
		m.Fail(c.ID, model.CauseWithdrawn)
	case lsp.State == model.StatePreempted:
		m.Fail(c.ID, model.CausePreempted)
	case lsp.State == model.StateFailed, c.State == model.ConnectionConnecting && c.Patch == model.RouteFailed:
		m.Fail(c.ID, model.CauseSwitch)
	case c.Lightpath != 0 && (e.state.Lightpath(c.Lightpath) == nil ||
		(c.State != model.ConnectionUp && !e.state.Lightpath(c.Lightpath).Working.Usable(e.state.Topology()))):
		m.Fail(c.ID, model.CauseNoSegment)
	default:
		lit := e.segmentIsLit(c, lsp)
		if lit && c.State == model.ConnectionConnecting {
			m.Connected(c.ID)
		}
		if c.State == model.ConnectionConnected || c.State == model.ConnectionUp {
			m.SetDark(c.ID, !lit || e.neighbour(c.Ingress.Peering).Dark || e.neighbour(c.Egress.Peering).Dark)
		}
		e.describeSegment(m.Domain.Connection(c.ID), lsp, origin)
	}
}

func (e *Engine) segmentIsLit(c *model.Connection, lsp *model.LSP) bool {
	if c.Lightpath == 0 {
		return c.Patch == model.RouteUp && e.nodeWorks(lsp.Source)
	}
	return e.state.Lightpath(c.Lightpath).Active != ""
}

// describeSegment makes an LSP up only once every domain has confirmed, and down when any has lost the light.
func (e *Engine) describeSegment(c *model.Connection, old *model.LSP, origin model.Origin) {
	lsp := *old
	lsp.State, lsp.Reason, lsp.Across = model.StateProvisioning, "", acrossOf(old.Across, c)
	event := model.Event{Origin: origin, Type: model.EventLSPUp, Subject: lsp.ID.String(), Detail: "every domain has confirmed it"}
	if c.State == model.ConnectionUp {
		lsp.State, lsp.Across.Untried = model.StateUp, nil
		lsp.Reason = e.darkness(c, old)
		if lsp.Reason != "" {
			lsp.State, event.Type, event.Detail = model.StateDown, model.EventLSPDown, lsp.Reason
		}
	}
	if lsp.State == old.State && lsp.Reason == old.Reason && reflect.DeepEqual(lsp.Across, old.Across) {
		return
	}
	e.state.PutLSP(&lsp)
	if lsp.State != old.State && c.State == model.ConnectionUp {
		e.state.Record(event)
	}
}

// darkness says where a connection has lost its light, or returns "".
func (e *Engine) darkness(c *model.Connection, lsp *model.LSP) string {
	for _, side := range c.Sides() {
		if e.neighbour(side.Peering).Dark {
			return fmt.Sprintf("the peering %q has no light", side.Peering)
		}
	}
	if c.Dark && c.Lightpath == 0 {
		return fmt.Sprintf("the node %q passes no light", lsp.Source)
	}
	if c.Dark {
		return provision.Cause(e.state.View(lsp))
	}
	for _, side := range c.Sides() {
		if side.DarkAt != 0 {
			return fmt.Sprintf("AS %d has lost the light", side.DarkAt)
		}
	}
	return ""
}

// releaseSegment takes the segment of a connection that is ending out of the switches and the
// inventory. At the source, the LSP of one that failed stays, to try again or to say why.
func (e *Engine) releaseSegment(m *obgp.Machine, c *model.Connection, origin model.Origin) {
	lsp := e.state.LSP(c.LSP)
	if lsp != nil && lsp.Across.Connection != c.ID {
		lsp = nil
	}
	if carrier := e.state.Lightpath(c.Lightpath); carrier != nil && !c.Lit && carrier.Working.Status != model.RouteReleased {
		// It has been on hold all along, so there is no agent to wait for.
		unsignalled := *carrier.Working
		unsignalled.Status = model.RouteReleased
		e.state.UpdateLightpath(carrier, func(l *model.Lightpath) { l.Working = &unsignalled })
		provision.Settle(e.state, origin)
	}
	switch {
	case lsp == nil:
	case !c.Ingress.Exists() && lsp.State != model.StateReleasing:
		e.tryNextPath(lsp.ID, c, origin)
	case !e.awaitsRelease(lsp):
		if lsp.State != model.StateReleasing {
			e.recordEnd(c, lsp, origin)
		}
		e.drop(lsp, origin)
		provision.Settle(e.state, origin)
	case lsp.State != model.StateReleasing:
		e.recordEnd(c, lsp, origin)
		e.state.SetLSPState(lsp.ID, model.StateReleasing, "")
		provision.Settle(e.state, origin)
	}
	if c.Lit && e.switchesAreClear(c) {
		m.Cleared(c.ID)
	}
}

func (e *Engine) recordEnd(c *model.Connection, lsp *model.LSP, origin model.Origin) {
	detail := "its source has torn it down"
	if c.Fault.Cause != "" {
		detail = c.Fault.String()
	}
	e.state.Record(model.Event{Origin: origin, Type: model.EventLSPReleasing, Subject: lsp.ID.String(), Detail: detail})
}

// awaitsRelease reports whether an LSP's light may be in the switches.
func (e *Engine) awaitsRelease(lsp *model.LSP) bool {
	if lsp.Across != nil && len(lsp.Segments) == 0 {
		c := inventory.Entry[*model.Connection](e.state, lsp.Across.Connection)
		return c != nil && c.Lit && c.Lightpath == 0 && c.Patch != model.RouteReleased
	}
	return e.state.Topology().Signals() && provision.AwaitsRelease(e.state, lsp)
}

func (e *Engine) switchesAreClear(c *model.Connection) bool {
	if c.Lightpath == 0 {
		// An operator may give up on a node by setting it down and abandoning the LSP. Should its
		// agent come back, it removes the patch that is no longer listed.
		node, _ := e.state.Topology().NodeIndex(e.peering(c.Sides()[0].Peering).Node)
		return c.Patch == model.RouteReleased || (e.state.LSP(c.LSP) == nil && e.state.Topology().Nodes[node].AdminState == model.StatusDown)
	}
	for teardown := range e.state.Teardowns() {
		if teardown.Lightpath == c.Lightpath {
			return false
		}
	}
	return e.state.Lightpath(c.Lightpath) == nil
}
