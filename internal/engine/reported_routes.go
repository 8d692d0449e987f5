package engine

import (
	"cmp"
	"errors"
	"slices"

	"pce/internal/model"
	"pce/internal/proto/control"
	"pce/internal/provision"
	"pce/internal/rwa"
)

// vacate decides whose word counts for an LSP. If it is the client's, and the inventory has
// another route, that is given up.
func (e *Engine) vacate(c *claim, origin model.Origin) {
	e.noteLightpath(&c.next)
	lsp := e.state.LSP(c.next.LSP)
	c.placing = c.Unreadable == "" && (lsp == nil || e.clientLeads(c, lsp))
	switch {
	case lsp == nil:
	case !c.placing:
		e.respecify(c, lsp, origin)
	case len(c.Hops) == 0:
		e.drop(lsp, origin)
		c.next.LSP = 0
		provision.Settle(e.state, origin)
	default:
		e.state.Evict(lsp.ID, "")
		provision.Settle(e.state, origin)
	}
	e.endTeardowns(&c.next, c.Held)
}

func (e *Engine) clientLeads(c *claim, lsp *model.LSP) bool {
	t, carrier := e.state.Topology(), e.carrierOf(lsp.ID)
	isOn := func(role model.Role) bool {
		return carrier != nil && t.NameRoute(carrier.Route(role)).Holds(c.Hops, c.Width)
	}
	switch {
	case !c.Delegated || !c.old.Delegated:
		return !isOn(model.RoleWorking) || e.state.Moving(carrier.Lightpath) || lsp.Bidirectional != c.Bidirectional || lsp.Rate != e.rateOf(c)
	case len(c.Hops) == 0:
		return false
	case carrier == nil && (c.Refused || (c.Up && lsp.State == model.StateFailed)):
		return true
	case c.Refused && !t.Signals(): // the inventory has moved it without waiting
		return !isOn(cmp.Or(carrier.Active, model.RoleWorking))
	}
	return !c.Obeyed && !slices.Equal(c.Hops, c.old.Hops) && !isOn(model.RoleWorking) && !isOn(model.RoleDetour)
}

// rateOf returns the reported rate, unless no mode of the reported width carries it. The slots
// are lit whatever the rate, so then it is the lowest of such a mode.
func (e *Engine) rateOf(c *claim) model.Mbps {
	reported, lowest := model.FromGbps(min(c.Gbps, 1e9)), model.Mbps(0)
	for _, mode := range e.state.Topology().Modes {
		switch {
		case c.Width != 0 && mode.Width != c.Width:
		case reported > 0 && (mode.Rate >= reported || c.Width == 0):
			return reported
		case lowest == 0 || mode.Rate < lowest:
			lowest = mode.Rate
		}
	}
	return lowest
}

// terms returns what delegation changes about a request. An LSP that the PCE may not touch holds
// its slots at priority 0, and so does one whose release no teardown would wait for.
func (e *Engine) terms(c *claim) (protection model.Protection, hold int) {
	if !c.Delegated {
		return model.ProtectNone, 0
	}
	t := e.state.Topology()
	if head, _ := t.NodeIndex(c.next.Node); t.Signals() && t.Nodes[head].Condition == nil {
		return model.ProtectRestorable, 0
	}
	return model.ProtectRestorable, min(c.Hold, c.Setup)
}

func (e *Engine) specOf(c *claim) (model.Spec, error) {
	protection, hold := e.terms(c)
	request := model.Request{
		Source: c.next.Node, Destination: c.Destination, Bidirectional: &c.Bidirectional,
		Protection: protection, SetupPriority: &c.Setup, HoldPriority: &hold,
	}
	if rate := e.rateOf(c); rate > 0 {
		request.BandwidthGbps = new(rate.Gbps())
	}
	if !c.MayPreempt {
		request.Preemption = model.PreemptNever
	}
	name := c.next.Node + "/" + c.Name
	if holder := e.state.LSPNamed(name); model.CheckID("name", name) == nil && (holder == nil || holder.ID == c.next.LSP) {
		request.Name = name
	}
	return request.Resolve(e.state.Topology())
}

// respecify follows a change of priorities or of delegation that leaves the route as it is.
func (e *Engine) respecify(c *claim, lsp *model.LSP, origin model.Origin) {
	protection, hold := e.terms(c)
	if lsp.Protection == protection && int(lsp.HoldPriority) == hold && int(lsp.SetupPriority) == c.Setup {
		return
	}
	changed := *lsp
	changed.Protection, changed.SetupPriority, changed.HoldPriority = protection, int8(c.Setup), int8(hold)
	e.state.PutLSP(&changed)
	if carrier := e.carrierOf(lsp.ID); carrier != nil && carrier.Protection != protection {
		e.state.UpdateLightpath(carrier, func(l *model.Lightpath) {
			if l.Protection, l.Detour = protection, nil; l.Active == model.RoleDetour {
				l.Active = ""
			}
		})
	}
	provision.Settle(e.state, origin)
}

// occupy books the route that the client reports, or notes what is in the way.
func (e *Engine) occupy(c *claim, origin model.Origin) {
	if !c.placing || len(c.Hops) == 0 {
		return
	}
	mark := e.state.Mark()
	err := e.layReported(c, origin)
	if err == nil {
		return
	}
	e.state.Rollback(mark)
	if lsp := e.state.LSP(c.next.LSP); lsp != nil {
		e.drop(lsp, origin)
	}
	c.next.LSP, c.next.Clash = 0, err.Error()
	if refusal, ok := errors.AsType[*model.Error](err); ok {
		c.next.InTheWay = refusal.LSPs
	}
	// One that is delegated over a link that is down is asking for another route.
	c.placing = c.Delegated && c.old == nil && model.CodeOf(err) == model.CodeNoRoute
}

func (e *Engine) layReported(c *claim, origin model.Origin) error {
	spec, err := e.specOf(c)
	if err != nil {
		return err
	}
	e.endTeardowns(&c.next, nil) // its own old slots are no obstacle
	e.router.Begin()
	p := placer{state: e.state, router: e.router, t: e.state.Topology(), demand: rwa.NewDemand(e.state, &spec, 0)}
	lsp, event := &model.LSP{ID: c.next.LSP, Spec: spec, Origin: origin, State: model.StateReserved}, model.EventLSPRerouted
	if err := p.lay(lsp, []Leg{{Working: &GivenRoute{Width: c.Width, Hops: c.Hops}}}); err != nil {
		return err
	}
	if lsp.ID == 0 {
		lsp.ID, event = e.state.NextLSPID(), model.EventLSPCreated
	} else {
		lsp.Origin = e.state.LSP(lsp.ID).Origin
	}
	e.state.PutLSP(lsp)
	e.recordLSP(origin, event, lsp)
	provision.Settle(e.state, origin)
	c.next.LSP = lsp.ID
	return nil
}

// routeForClient books a delegated LSP that has no route to keep.
func (e *Engine) routeForClient(c *claim, origin model.Origin) {
	if !c.placing || !c.Delegated || c.next.LSP != 0 {
		return
	}
	spec, err := e.specOf(c)
	var lsp *model.LSP
	if err == nil {
		lsp, err = e.BookSpec(&spec, origin)
	}
	if c.placing = false; err != nil {
		c.next.Clash = cmp.Or(c.next.Clash, err.Error())
		return
	}
	c.next.LSP, c.next.Clash = lsp.ID, ""
}

// appendStatus adds the client's word on a route that the client has chosen.
func (e *Engine) appendStatus(statuses []control.TunnelStatus, c *claim) []control.TunnelStatus {
	carrier := e.carrierOf(c.next.LSP)
	if carrier == nil || (c.Delegated && (!c.placing || !c.Up)) {
		return statuses
	}
	instance := carrier.Working.Instance
	status := control.TunnelStatus{Lightpath: carrier.ID.String(), Routes: []control.RouteStatus{{Instance: instance, Status: model.RouteBroken}}}
	if c.Up && c.Unreadable == "" {
		status.Active, status.Routes[0].Status = instance, model.RouteUp
	}
	return append(statuses, status)
}
