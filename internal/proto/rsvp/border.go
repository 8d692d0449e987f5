package rsvp

import (
	"fmt"
	"hash/crc32"
	"net/netip"
	"slices"
	"strings"

	"pce/internal/model"
	"pce/internal/proto/control"
	"pce/internal/proto/rsvp/wire"
)

// A wavelength of a peering may stand in for the transponder at either end of a tunnel, and is
// then treated as one: its input feeds every route, and its output is the selector. The head
// end has its own from the PCE. The tail end reads its own off the explicit route (RFC 4003).

// interfaceOf numbers a peering by its id alone, so that a head end can name one at any node.
// The top bit keeps it apart from the links.
func interfaceOf(peering string) uint32 { return crc32.ChecksumIEEE([]byte(peering)) | 1<<31 }

// learnPeerings leaves no name under a number that two have, rather than risk the wrong one.
func (m *Machine) learnPeerings(peerings []control.Peering) {
	m.peerings = make(map[uint32]string, len(peerings))
	for _, peering := range peerings {
		number := interfaceOf(peering.ID)
		if _, taken := m.peerings[number]; taken {
			m.warn("", "the peering %q has the same interface id as another, so no route can end on either; rename one", peering.ID)
			peering.ID = ""
		}
		m.peerings[number] = peering.ID
	}
}

// egressRoute is what follows the last node in the explicit route of a tunnel that leaves the domain.
func (m *Machine) egressRoute(t *tunnel) (wire.Route, error) {
	label, err := wire.LabelFor(m.grid, t.Egress.Slot, t.Egress.Width)
	if err != nil {
		return nil, fmt.Errorf("peering %q: %w", t.Egress.Peering, err)
	}
	route := wire.Route{wire.UnnumberedSubobject(m.addresses[t.Destination], interfaceOf(t.Egress.Peering)), wire.LabelSubobject(label, false)}
	if t.Bidirectional {
		route = append(route, wire.LabelSubobject(label, true))
	}
	return route, nil
}

// egressPart returns what an explicit route asks of its last node beyond reaching it, if it
// names an interface there and a label.
func egressPart(route wire.Route, destination netip.Addr) wire.Route {
	last := slices.IndexFunc(route, func(s wire.Subobject) bool {
		return s.Kind == wire.KindIPv4 && s.HostBits == 0 && s.Addr == destination
	})
	if rest := route[last+1:]; last >= 0 && len(rest) > 1 && rest[0].Kind == wire.KindUnnumbered && rest[0].Addr == destination && rest[1].Kind == wire.KindLabel {
		return rest
	}
	return nil
}

// lastStep finds the peering by which a route leaves this node, its tail end. The wavelength is
// the same both ways.
func (m *Machine) lastStep(route wire.Route, in *link) (step, wire.Code) {
	route = egressPart(route, m.self)
	if route == nil || (in != nil && route[0].Interface == in.Interface) {
		return step{}, 0
	}
	peering, label := m.peerings[route[0].Interface], route[1].Label
	slot, width, onGrid := label.Slots(m.grid)
	switch {
	case peering == "":
		return step{}, wire.CodeBadStrictNode
	case !onGrid || slices.ContainsFunc(route[1:], func(s wire.Subobject) bool { return s.Kind != wire.KindLabel || s.Label != label }):
		return step{}, wire.CodeBadExplicitRoute
	}
	return step{egress: control.Port{Peering: peering, Slot: slot, Width: width}}, 0
}

// moveBorder forgets what was confirmed of a tunnel whose ends have changed.
func (m *Machine) moveBorder(t *tunnel) {
	for _, r := range t.routes {
		if r.lsp != nil && !r.leaving() {
			if r.doubted = true; r.status == model.RouteUp {
				r.status = model.RoutePending
			}
			m.leave(r)
		}
	}
}

func sameLightpath(owner, other string) bool {
	name, _, named := strings.Cut(owner, "/")
	return named && strings.HasPrefix(other, owner[:len(name)+1])
}

// bridges reports whether a cross-connect may share a cell with an entry, as routes of one
// tunnel do where its light comes in from a peering.
func bridges(x control.CrossConnect, c cell, e *entry) bool {
	return c.peering != "" && !c.out && e.In == x.In && sameLightpath(x.Owner, e.Owner)
}
