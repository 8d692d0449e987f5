package lab

import (
	"net/netip"
	"slices"

	"pce/internal/proto/control"
	"pce/internal/proto/optics"
)

// portShift takes a port that only root may bind to one that anybody may.
const portShift = 10_000

// place keeps a lab's BGP on this machine. An end on a loopback address stays where it is, so
// that any speaker can meet it there. Any other moves to loopback, alike in every lab.
func place(end netip.AddrPort) netip.AddrPort {
	if end.Addr().IsLoopback() {
		return end
	}
	address, port := end.Addr().As4(), end.Port()
	if address[0] = 127; port < 1024 {
		port += portShift
	}
	return netip.AddrPortFrom(netip.AddrFrom4(address), port)
}

// Crossing is light on a peering's fibre.
type Crossing struct {
	// Peering is the id that the lab which reports the crossing knows it by.
	Peering string `json:"peering"`
	// From and To are the ends of the BGP connection, which is how two labs recognise one peering.
	From  netip.AddrPort `json:"from"`
	To    netip.AddrPort `json:"to"`
	Slot  int            `json:"slot"`
	Width int            `json:"slots"`
}

// Point is where light starts or ends in one lab: at a node's transponder, or on a peering.
type Point struct {
	Node     string    `json:"node,omitempty"`
	Client   string    `json:"client,omitempty"`
	Crossing *Crossing `json:"crossing,omitempty"`
}

// Leg is a beam's way through one domain.
type Leg struct {
	Network string `json:"network"`
	Start   Point  `json:"start"`
	Hops    []Hop  `json:"hops"`
	// End is absent if the light is lost in this domain.
	End *Point `json:"end,omitempty"`
}

// outward returns a crossing, with no slots, for each of a node's peerings.
func (n *node) outward() map[string]Crossing {
	desired, crossings := n.cache.desired.Load(), map[string]Crossing{}
	if desired == nil || desired.Config == nil || desired.Border == nil {
		return nil
	}
	end := func(address string, port int) netip.AddrPort {
		parsed, _ := netip.ParseAddr(address) // the PCE has checked it
		return netip.AddrPortFrom(parsed, uint16(port))
	}
	for _, peering := range desired.Border.Peerings {
		crossings[peering.ID] = Crossing{
			Peering: peering.ID, From: end(desired.Config.Addresses[n.id], peering.LocalPort), To: end(peering.Address, peering.Port),
		}
	}
	return crossings
}

func (n *node) isCut(peering string) bool {
	return slices.Contains(n.driver.State().DarkPeerings, peering)
}

// SetCut cuts or repairs the fibre of a link, or else of a peering.
func (l *Lab) SetCut(id string, cut bool) error {
	err := l.Plant.SetCut(id, cut)
	for _, n := range l.sortedNodes() {
		if _, has := n.outward()[id]; has && err != nil {
			n.driver.SetPeeringCut(id, cut)
			return nil
		}
	}
	return err
}

// pointAt describes a port of a node's switch that is not on a link.
func (n *node) pointAt(port control.Port, inward bool) Point {
	if port.Peering == "" {
		return Point{Node: n.id, Client: port.Client}
	}
	crossing := n.outward()[port.Peering]
	if crossing.Peering, crossing.Slot, crossing.Width = port.Peering, port.Slot, port.Width; inward {
		crossing.From, crossing.To = crossing.To, crossing.From
	}
	return Point{Node: n.id, Crossing: &crossing}
}

// Trace follows light through this lab from a transponder, or from a peering as another lab
// reported it. It returns nil if this lab has no such node or peering.
func (l *Lab) Trace(start Point) *Leg {
	for _, n := range l.sortedNodes() {
		if start.Crossing == nil && n.id == start.Node {
			return new(l.traceFrom(n, control.Port{Client: start.Client}))
		}
		for id, out := range n.outward() {
			if in := start.Crossing; in != nil && out.From == in.To && out.To == in.From {
				return new(l.traceFrom(n, control.Port{Peering: id, Slot: in.Slot, Width: in.Width}))
			}
		}
	}
	return nil
}

func (l *Lab) traceFrom(n *node, source control.Port) Leg {
	leg := Leg{Network: l.config.Network, Start: n.pointAt(source, true), Hops: []Hop{}}
	var arrivals []optics.Arrival
	l.Plant.Inspect(func(plant optics.Plant) { arrivals = optics.FollowFrom(plant, n.id, source) })
	for _, arrival := range arrivals {
		l.mu.Lock()
		last := l.nodes[arrival.Node]
		l.mu.Unlock()
		if last != nil && !n.isCut(source.Peering) && !last.isCut(arrival.Exit.Peering) {
			arrival.Exit.Client = arrival.Client
			leg.Hops, leg.End = hopsOf(arrival), new(last.pointAt(arrival.Exit, false))
			break
		}
	}
	return leg
}
