package engine

import (
	"cmp"
	"fmt"
	"net/netip"
	"reflect"
	"slices"
	"strconv"

	"pce/internal/inventory"
	"pce/internal/model"
	"pce/internal/proto/control"
	"pce/internal/proto/obgp"
	"pce/internal/provision"
)

// neighbour returns a copy of what is known of a peering.
func (e *Engine) neighbour(id string) *model.Neighbour {
	if known := inventory.Entry[*model.Neighbour](e.state, id); known != nil {
		return new(*known)
	}
	return &model.Neighbour{ID: id, Routes: []model.LearntRoute{}}
}

func (e *Engine) putNeighbour(n *model.Neighbour) {
	if !reflect.DeepEqual(n, e.neighbour(n.ID)) {
		e.state.PutEntry(n)
	}
}

// forgetNeighbour drops what was learnt over a peering that is no longer the same, and the
// records that only waited to tell it something.
func (e *Engine) forgetNeighbour(id string, origin model.Origin) {
	for _, c := range e.connections() {
		if (c.Ingress.Peering == id || c.Egress.Peering == id) && c.Ending() && !c.Lit && !c.Ingress.State.Firm() {
			e.state.DeleteEntry(c)
		}
	}
	if n := inventory.Entry[*model.Neighbour](e.state, id); n != nil {
		e.state.DeleteEntry(n)
		if n.Session != "" {
			e.state.Record(model.Event{Origin: origin, Type: model.EventPeeringDown, Subject: id})
		}
	}
}

// takeBorder takes in what a border node says of its own peerings and patches.
func (e *Engine) takeBorder(node string, report *control.Report, origin model.Origin) {
	for _, status := range report.Patches {
		e.takePatch(node, status)
	}
	// Every session first, so that no discovery is refused for want of one that is in the same report.
	var peers []control.PeerStatus
	for _, status := range report.Peers {
		if peering := e.peering(status.Peering); peering != nil && peering.Node == node {
			e.takeSession(peering, status, origin)
			peers = append(peers, status)
		}
	}
	for _, status := range peers {
		if status.Session != "" && status.Capable {
			e.takeMessages(status, origin)
		}
	}
}

func (e *Engine) takePatch(node string, status control.PatchStatus) {
	c := inventory.Entry[*model.Connection](e.state, status.Connection)
	if c == nil || !c.Lit || c.Lightpath != 0 || e.peering(c.Sides()[0].Peering).Node != node {
		return
	}
	switch status.Status {
	case model.RouteUp, model.RouteBroken, model.RouteFailed, model.RouteReleased:
		if changed := *c; c.Patch != status.Status && (c.Ending() == (status.Status == model.RouteReleased)) {
			changed.Patch = status.Status
			e.state.PutEntry(&changed)
		}
	default:
	}
}

func (e *Engine) takeSession(peering *model.Peering, status control.PeerStatus, origin model.Origin) {
	n := e.neighbour(peering.ID)
	if model.CheckID("session", status.Session) != nil {
		status.Session = ""
	}
	if established := status.Session != ""; established != (n.Session != "") {
		event := model.Event{Origin: origin, Type: model.EventPeeringDown, Subject: peering.ID, Detail: provision.Printable(status.Reason)}
		if established {
			event.Type, event.Detail = model.EventPeeringUp, "without OBGP"
			if status.Capable {
				event.Detail = "with OBGP"
			}
		}
		e.state.Record(event)
	}
	if n.Session != status.Session {
		n.Routes = []model.LearntRoute{}
	}
	n.Session, n.Capable, n.Dark = status.Session, status.Capable && status.Session != "", status.Dark
	n.State, n.Reason = provision.Printable(status.State), provision.Printable(status.Reason)
	if status.Routes != nil && n.Session != "" {
		n.Routes = cleanRoutes(*status.Routes, e.domain().AS, peering.AS)
	}
	e.putNeighbour(n)
}

// cleanRoutes keeps the routes that start at the neighbour and do not loop, one for each prefix.
func cleanRoutes(routes []model.LearntRoute, own, neighbour model.ASN) []model.LearntRoute {
	clean := []model.LearntRoute{}
	for _, route := range routes {
		path := slices.Compact(slices.Clone(route.ASPath)) // a domain may repeat its number
		prefix, err := netip.ParsePrefix(route.Prefix)
		if err == nil && prefix.Addr().Is4() && len(path) > 0 && path[0] == neighbour && model.ValidASPath(append(path, own)) {
			clean = append(clean, model.LearntRoute{Prefix: prefix.Masked().String(), ASPath: path})
		}
	}
	slices.SortStableFunc(clean, func(a, b model.LearntRoute) int { return cmp.Compare(a.Prefix, b.Prefix) })
	clean = slices.CompactFunc(clean, func(a, b model.LearntRoute) bool { return a.Prefix == b.Prefix })
	return clean[:min(len(clean), model.MaxLearntRoutes)]
}

func (e *Engine) takeMessages(status control.PeerStatus, origin model.Origin) {
	var unreadable error
	for _, body := range status.Received {
		switch message, err := obgp.Decode(body); {
		case err != nil:
			unreadable = err
		case message.Phase == obgp.PhaseSync:
			n := e.neighbour(status.Peering)
			n.Epoch = strconv.FormatUint(message.Epoch, 16)
			e.putNeighbour(n)
		default:
			// The next message may need the slots that this one frees.
			e.machine(origin).Receive(status.Peering, &message)
			if message.Ends() {
				e.followConnections(origin)
			}
		}
	}
	if unreadable != nil {
		e.state.Record(model.Event{
			Origin: origin, Type: model.EventConnectionRefused,
			Detail: fmt.Sprintf("an OBGP message on the peering %q could not be read: %v", status.Peering, unreadable),
		})
	}
}

// maxPathsTried bounds the attempts of one request.
const maxPathsTried = 8

// pathsTo lists the AS paths to an address, from this domain on: longest prefix first, then shortest path.
func (e *Engine) pathsTo(address netip.Addr) (paths [][]model.ASN) {
	type match struct {
		bits int
		path []model.ASN
	}
	var matches []match
	for _, n := range inventory.Entries[*model.Neighbour](e.state) {
		for _, route := range n.Routes {
			if prefix, _ := netip.ParsePrefix(route.Prefix); n.Speaks() && prefix.Contains(address) {
				matches = append(matches, match{prefix.Bits(), route.ASPath})
			}
		}
	}
	slices.SortFunc(matches, func(a, b match) int {
		return cmp.Or(b.bits-a.bits, len(a.path)-len(b.path), slices.Compare(a.path, b.path))
	})
	for _, m := range matches {
		path := append([]model.ASN{e.domain().AS}, m.path...)
		if len(paths) < maxPathsTried && !slices.ContainsFunc(paths, func(other []model.ASN) bool { return slices.Equal(other, path) }) {
			paths = append(paths, path)
		}
	}
	return paths
}
