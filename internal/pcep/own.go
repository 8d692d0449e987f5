package pcep

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"time"

	"pce/internal/engine"
	"pce/internal/inventory"
	"pce/internal/model"
	"pce/internal/proto/control"
	proto "pce/internal/proto/pcep"
	"pce/internal/provision"
	"pce/internal/service"
)

// ownLSPs lists, in order of name, the LSPs that the client has made by itself.
func (k *keeper) ownLSPs() (lsps []engine.ClientLSP) {
	for _, name := range slices.Sorted(maps.Keys(k.ledger.byName)) {
		if !k.isInitiated(name) {
			lsps = append(lsps, k.describeOwn(k.ledger.byName[name]))
		}
	}
	return lsps
}

func (k *keeper) describeOwn(lsp *clientLSP) engine.ClientLSP {
	p := lsp.current()
	own := engine.ClientLSP{
		Name: lsp.name, PLSP: lsp.plsp, Delegated: lsp.delegated && k.peer.Updates, Up: p.status.Lit(), Destination: p.route.destination(),
		Hops: p.route.hops, Width: p.route.width, Gbps: lsp.gbps, Bidirectional: lsp.bidirectional,
	}
	// Priorities that the client has not given are 0, but nobody is evicted on the strength of that.
	if a := lsp.attributes; a != nil {
		own.Setup, own.Hold, own.MayPreempt = int(a.Setup), int(a.Hold), true
	}
	held := lsp.held()
	if leg := k.driver.legs[lsp.name]; leg != nil {
		own.Obeyed, own.Refused, held = leg.knows(p.route), leg.refusal != "", append(held, leg.underWay()...)
	}
	for _, r := range held {
		own.Held = append(own.Held, r.hops)
	}
	switch end, known := k.atlas.nodes[lsp.endPoint]; {
	case p.unreadable != nil:
		own.Unreadable = p.unreadable.Error()
	case known && own.Destination != "" && own.Destination != k.atlas.Nodes[end].ID:
		own.Unreadable = fmt.Sprintf("its route ends at %q, and its end point is %q", own.Destination, k.atlas.Nodes[end].ID)
	case known:
		own.Destination = k.atlas.Nodes[end].ID
	case own.Destination == "" && own.Delegated:
		own.Unreadable = "it has no route, and no end point that is the address of a node"
	}
	return own
}

// standing is how a client's own LSPs stand in the inventory.
type standing struct {
	reported []*model.ReportedLSP
	// delegated has what each delegated LSP should be, by name. One that holds no slots has no routes.
	delegated map[string]control.Tunnel
}

// compareOwn brings the inventory into line with the client's own LSPs. It takes the network's
// lock only if a dry run shows that there is something to write.
func (k *keeper) compareOwn() (seen watch, hasAgent bool, err error) {
	var lsps []engine.ClientLSP
	var now standing
	statuses, differs := k.driver.delegatedStatuses(), false
	err = k.server.read(k.open, func(snapshot *service.Snapshot, a *atlas) error {
		state := snapshot.Engine.State()
		if !k.speaks(state) {
			return errSuperseded
		}
		k.takeAtlas(a)
		lsps, seen, hasAgent = k.ownLSPs(), newWatch(snapshot, k.node), snapshot.HasAgent(k.node)
		mark := state.Mark()
		defer state.Rollback(mark)
		snapshot.Engine.TakeReported(k.node, lsps, statuses, model.Origin{At: time.Now()})
		differs = state.ChangedSince(mark)
		if !differs {
			now = standingOf(state, k.node)
		}
		return nil
	})
	if err == nil && differs {
		stored := new(standing) // not now, which a write that has timed out may yet touch
		err = k.change(k.open, func(tx *service.Tx) error {
			if !k.speaks(tx.Engine.State()) {
				return errSuperseded
			}
			tx.Engine.TakeReported(k.node, lsps, statuses, tx.Origin)
			*stored = standingOf(tx.Engine.State(), k.node)
			return nil
		})
		if err == nil {
			now = *stored
		}
	}
	if err == nil {
		k.driver.takeDelegated(now.delegated, time.Now())
		k.tellClashes(now.reported)
	}
	return seen, hasAgent, err
}

// endDelegations takes a client's LSPs as they last were, and leaves nothing free to move them.
// One that has yet to leave a route which is cut, or given away, stays delegated for the next connection.
func endDelegations(tx *service.Tx, node string, lsps []engine.ClientLSP) {
	state, ended := tx.Engine.State(), slices.Clone(lsps)
	record := func(i int) model.ReportedLSP {
		return *cmp.Or(inventory.Entry[*model.ReportedLSP](state, model.ReportedID(node, lsps[i].Name)), &model.ReportedLSP{})
	}
	for i := range ended {
		ended[i].Delegated = false
	}
	mark := state.Mark()
	tx.Engine.TakeReported(node, ended, nil, tx.Origin)
	var stranded []int
	for i, lsp := range lsps {
		if lsp.Delegated && record(i).Clash != "" {
			stranded = append(stranded, i)
		}
	}
	if len(stranded) == 0 {
		return
	}
	state.Rollback(mark)
	for _, i := range stranded {
		ended[i].Delegated = record(i).Clash == "" // or it has clashed all along
	}
	tx.Engine.TakeReported(node, ended, nil, tx.Origin)
}

func standingOf(state *inventory.State, node string) standing {
	s := standing{reported: state.ReportedBy(node), delegated: map[string]control.Tunnel{}}
	var signalled map[string]control.Tunnel
	for _, reported := range s.reported {
		lsp := state.LSP(reported.LSP)
		if lsp == nil || !reported.Delegated || reported.Clash != "" {
			continue
		}
		tunnel := control.Tunnel{
			Destination: lsp.Destination, Gbps: lsp.Rate.Gbps(), Bidirectional: lsp.Bidirectional,
			SetupPriority: int(lsp.SetupPriority), HoldPriority: int(lsp.HoldPriority),
		}
		switch {
		case len(lsp.Segments) == 0:
		case !state.Topology().Signals():
			tunnel.Routes = []control.Route{routeInUse(state, lsp)}
		default:
			if signalled == nil {
				signalled = tunnelsAt(state, node)
			}
			tunnel = signalled[lsp.Segments[0].Lightpath.String()]
		}
		s.delegated[reported.Name] = tunnel
	}
	return s
}

func tunnelsAt(state *inventory.State, node string) map[string]control.Tunnel {
	tunnels := map[string]control.Tunnel{}
	if desired, _ := provision.NewFeed(node).Next(state, 0); desired != nil { // nil if the node has gone
		for _, tunnel := range desired.Tunnels {
			tunnels[tunnel.Lightpath] = tunnel
		}
	}
	return tunnels
}

// routeInUse is for a network without agents, in which the inventory chooses the route.
func routeInUse(state *inventory.State, lsp *model.LSP) control.Route {
	c := state.Lightpath(lsp.Segments[0].Lightpath)
	r := c.Route(c.Active)
	if r == nil {
		r = c.Working
	}
	inUse := control.Route{Instance: 1, Role: model.RoleWorking, Width: r.Width, Unusable: !r.Usable(state.Topology())}
	for _, hop := range state.Topology().NameRoute(r).Hops {
		inUse.Hops = append(inUse.Hops, control.Hop{Link: hop.Link, From: hop.From, To: hop.To, Slot: hop.Slot})
	}
	return inUse
}

func (k *keeper) tellClashes(all []*model.ReportedLSP) {
	told := map[string]string{}
	for _, reported := range all {
		if reported.Clash == "" {
			continue
		}
		told[reported.Name] = reported.Clash
		if k.told[reported.Name] != reported.Clash {
			k.complain(proto.LSP{PLSP: reported.PLSP, Name: reported.Name}, proto.CodeBadReport, reported.Clash)
		}
	}
	k.told = told
}
