package engine

import (
	"fmt"
	"net/netip"
	"slices"
	"time"

	"pce/internal/graph"
	"pce/internal/inventory"
	"pce/internal/model"
	"pce/internal/proto/obgp"
	"pce/internal/provision"
	"pce/internal/rwa"
)

// linger is how long the feeds have to see a released connection, and send its last messages.
const linger = 2 * time.Second

// machine returns the OBGP machine of a network that has an AS number.
func (e *Engine) machine(origin model.Origin) *obgp.Machine {
	d := e.domain()
	return &obgp.Machine{
		Config: obgp.Config{AS: d.AS, GuardBands: d.GuardBands, Expiry: d.Expiry(), Linger: linger},
		Domain: &inside{e, origin}, Now: origin.At.UTC(),
	}
}

// inside is the network as its OBGP machine sees it.
type inside struct {
	e      *Engine
	origin model.Origin
}

func (in *inside) Connections() []*model.Connection { return in.e.connections() }

func (in *inside) Connection(id string) *model.Connection {
	return inventory.Entry[*model.Connection](in.e.state, id)
}

func (in *inside) Put(c *model.Connection) {
	state, old := in.e.state, in.Connection(c.ID)
	state.PutEntry(c)
	before, now := holdingsOf(old), holdingsOf(c)
	for i := range now {
		switch {
		case now[i] == before[i]:
		case now[i].ID == "":
			state.DeleteEntry(&before[i])
		default:
			state.PutEntry(&now[i])
		}
	}
	// One that has an LSP is told of through that.
	if c.Ending() && (old == nil || !old.Ending()) && c.LSP == 0 && c.ASPath != nil && c.Fault.AS == in.e.domain().AS {
		state.Record(model.Event{
			Origin: in.origin, Type: model.EventConnectionRefused, Subject: c.ID,
			Detail: fmt.Sprintf("for the customer %q on the AS path %v, %s", c.Customer, c.ASPath, c.Fault),
		})
	}
}

// holdingsOf returns what a connection holds at its ingress and egress, or zero for nothing.
func holdingsOf(c *model.Connection) (holdings [2]model.Holding) {
	if c == nil {
		return holdings
	}
	for i, side := range []*model.Side{&c.Ingress, &c.Egress} {
		if side.Exists() && side.State != model.WavelengthIdle {
			holdings[i] = model.Holding{
				ID: c.ID + []string{" in", " out"}[i], Peering: side.Peering, Wavelength: side.Wavelength, Connection: c.ID, State: side.State,
			}
		}
	}
	return holdings
}

func (in *inside) Delete(c *model.Connection) { in.e.state.DeleteEntry(c) }

func (in *inside) Peers() (peers []obgp.Peer) {
	for _, p := range in.e.peerings() {
		n := in.e.neighbour(p.ID)
		peers = append(peers, obgp.Peer{
			ID: p.ID, AS: p.AS, Wavelengths: p.Wavelengths, Converts: *p.Converts, Down: !n.Speaks() || n.Dark, ContendedAt: n.ContendedAt,
		})
	}
	return peers
}

func (in *inside) Contended(peering string) {
	// To the second, which spares a burst most of the writes.
	n := in.e.neighbour(peering)
	n.ContendedAt = in.origin.At.UTC().Truncate(time.Second)
	in.e.putNeighbour(n)
}

func (in *inside) Priority(customer string) (int, bool) { return in.e.customerPriority(customer) }

func (in *inside) Fits(c *model.Connection, slot int) model.Cause {
	if !c.Ingress.Exists() && *in.e.peering(c.Egress.Peering).Converts {
		return "" // the source books its own segment, and can say more of why it cannot
	}
	defer in.e.state.Rollback(in.e.state.Mark())
	_, _, cause := in.place(c, slot)
	return cause
}

func (in *inside) Book(c *model.Connection, slot int) model.Cause {
	e := in.e
	if c.Lightpath != 0 {
		return ""
	}
	mark := e.state.Mark()
	spec, segments, cause := in.place(c, slot)
	if cause != "" {
		e.state.Rollback(mark)
		return cause
	}
	lsp := e.state.LSP(c.LSP)
	if lsp == nil {
		lsp = &model.LSP{ID: e.state.NextLSPID(), Origin: model.Origin{Actor: fmt.Sprintf("AS %d", c.ASPath[0]), At: in.origin.At}}
	}
	booked := *lsp
	booked.Spec, booked.State, booked.Segments = spec, model.StateProvisioning, segments
	booked.Across = acrossOf(spec.Across, c)
	e.state.PutLSP(&booked)
	if c.LSP == 0 {
		e.recordLSP(in.origin, model.EventLSPCreated, &booked)
	}
	c.LSP = booked.ID
	if len(segments) > 0 {
		c.Lightpath = segments[0].Lightpath
	}
	provision.Settle(e.state, in.origin)
	return ""
}

// place finds the route of a connection's segment, evicting nobody. Whatever it returns, the
// caller must roll back unless it puts an LSP on the segments.
func (in *inside) place(c *model.Connection, slot int) (model.Spec, []model.Segment, model.Cause) {
	e := in.e
	spec, cause := in.specOf(c)
	if cause != "" {
		return spec, nil, cause
	}
	if spec.Source == spec.Destination {
		if !e.nodeWorks(spec.Source) || e.narrowestMode(c.Rate) > e.narrowestBorder(c) {
			return spec, nil, model.CauseNoSegment
		}
		return spec, nil, ""
	}
	if slot != model.NoWavelength {
		constraints := model.Constraints{}
		if spec.Constraints != nil {
			constraints = *spec.Constraints
		}
		constraints.Slot, spec.Constraints = &slot, &constraints
	}
	demand := rwa.NewDemand(e.state, &spec, 0)
	e.router.Begin()
	segments, outcome := e.router.Place(&demand)
	if outcome != graph.Found || !e.passesBorders(c, segments) {
		return spec, nil, model.CauseNoSegment
	}
	return spec, segments, ""
}

func (in *inside) specOf(c *model.Connection) (model.Spec, model.Cause) {
	e := in.e
	if !c.Ingress.Exists() {
		lsp := e.state.LSP(c.LSP)
		if lsp == nil {
			return model.Spec{}, model.CauseWithdrawn
		}
		spec := lsp.Spec
		spec.Destination = e.peering(c.Egress.Peering).Node
		return spec, ""
	}
	spec := model.Spec{
		Source: e.peering(c.Ingress.Peering).Node, Layer: model.LayerOptical, Rate: c.Rate, Bidirectional: c.Bidirectional,
		SetupPriority: int8(model.SetupPriorityOf(c.Priority)), HoldPriority: model.SegmentHoldPriority,
		Protection: model.ProtectNone, Disjoint: model.DisjointSRLG, Preemption: model.PreemptNever, Algorithm: model.AlgorithmPriced,
		Customer: c.Customer, Across: &model.Across{Destination: c.Destination, Role: model.DomainTransit},
	}
	if c.Egress.Exists() {
		spec.Destination = e.peering(c.Egress.Peering).Node
		return spec, ""
	}
	nodes := e.state.Topology().Nodes
	address, _ := netip.ParseAddr(c.Destination)
	i := slices.IndexFunc(nodes, func(node model.Node) bool { return node.Address == c.Destination })
	if i < 0 || !e.domain().Covers(address) {
		return spec, model.CauseNoDestination
	}
	spec.Destination, spec.Across.Role = nodes[i].ID, model.DomainDestination
	return spec, ""
}

// acrossOf returns what an LSP shows once it is brought up to date with its connection.
func acrossOf(old *model.Across, c *model.Connection) *model.Across {
	crossing := func(side *model.Side) *model.Crossing {
		switch {
		case !side.Exists():
			return nil
		case side.State.Firm():
			return &model.Crossing{Peering: side.Peering, Wavelength: new(side.Wavelength)}
		}
		return &model.Crossing{Peering: side.Peering}
	}
	across := *old
	across.Connection, across.ASPath, across.Mode = c.ID, c.ASPath, c.Mode
	across.Ingress, across.Egress = crossing(&c.Ingress), crossing(&c.Egress)
	return &across
}

func (e *Engine) nodeWorks(id string) bool {
	t := e.state.Topology()
	risk, _ := t.FindRisk(model.ElementNode, id)
	return t.StatusOf(risk) == model.StatusUp && t.OperStatusOf(risk) != model.StatusDown
}

func (e *Engine) narrowestMode(rate model.Mbps) int {
	width := model.MaxSlots + 1
	for _, mode := range e.state.Topology().Modes {
		if mode.Rate >= rate {
			width = min(width, mode.Width)
		}
	}
	return width
}

func (e *Engine) narrowestBorder(c *model.Connection) int {
	width := model.MaxSlots
	for _, side := range c.Sides() {
		width = min(width, e.peering(side.Peering).Slots)
	}
	return width
}

// passesBorders reports whether a segment's light is narrow enough for its peerings.
func (e *Engine) passesBorders(c *model.Connection, segments []model.Segment) bool {
	return e.state.Lightpath(segments[0].Lightpath).Working.Width <= e.narrowestBorder(c)
}
