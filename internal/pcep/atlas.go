package pcep

import (
	"hash/fnv"
	"net/netip"
	"slices"
	"strconv"
	"sync"

	"pce/internal/model"
	proto "pce/internal/proto/pcep"
	"pce/internal/proto/rsvp/wire"
)

// atlas translates between a topology's names and those on the wire. It is immutable.
type atlas struct {
	*model.Topology
	nodes          map[netip.Addr]int
	addresses      []netip.Addr // by node
	upstreamLabels bool
	// Few requests need these two, and every alarm makes a new topology.
	// arcs has several for an interface only if their nodes have no router id.
	arcs  func() map[proto.Interface][]model.Arc
	srlgs func() map[uint32][]string
}

func newAtlas(t *model.Topology, upstreamLabels bool) *atlas {
	a := &atlas{Topology: t, nodes: map[netip.Addr]int{}, addresses: make([]netip.Addr, len(t.Nodes)), upstreamLabels: upstreamLabels}
	for i, node := range t.Nodes {
		if addr, err := netip.ParseAddr(node.Address); err == nil {
			a.nodes[addr], a.addresses[i] = i, addr
		}
	}
	a.arcs, a.srlgs = sync.OnceValue(a.indexArcs), sync.OnceValue(a.indexSRLGs)
	return a
}

// router returns a node's router id, which is 0.0.0.0 unless it has an IPv4 address.
func (a *atlas) router(node int) netip.Addr {
	if addr := a.addresses[node]; addr.Is4() {
		return addr
	}
	return netip.IPv4Unspecified()
}

// addressOf returns the address of the node with an id, or 0.0.0.0 if it has none.
func (a *atlas) addressOf(id string) netip.Addr {
	if node, known := a.NodeIndex(id); known && a.addresses[node].IsValid() {
		return a.addresses[node]
	}
	return netip.IPv4Unspecified()
}

// interfaceOf returns the interface that an arc leaves by.
func (a *atlas) interfaceOf(arc model.Arc) proto.Interface {
	return proto.Interface{Router: a.router(a.From(arc)), ID: a.Interface(arc)}
}

func (a *atlas) indexArcs() map[proto.Interface][]model.Arc {
	index := map[proto.Interface][]model.Arc{}
	for arc := range model.Arc(a.Arcs()) {
		name := a.interfaceOf(arc)
		index[name] = append(index[name], arc)
	}
	return index
}

// arcsNamed returns the arcs that leave by the interface of an unnumbered subobject.
func (a *atlas) arcsNamed(s wire.Subobject) []model.Arc {
	return a.arcs()[proto.Interface{Router: s.Addr, ID: s.Interface}]
}

func linksOf(arcs []model.Arc) []int {
	links := []int{}
	for _, arc := range arcs {
		links = append(links, arc.Link())
	}
	return slices.Compact(links)
}

func (a *atlas) linksAt(node int) []int { return linksOf(a.Out(node)) }

func (a *atlas) indexSRLGs() map[uint32][]string {
	index := map[uint32][]string{}
	for _, srlg := range a.SRLGs {
		number := srlgNumber(srlg.ID)
		index[number] = append(index[number], srlg.ID)
	}
	return index
}

// srlgNumber is an SRLG's id if that is a number, and else a hash of it.
func srlgNumber(id string) uint32 {
	if number, err := strconv.ParseUint(id, 10, 32); err == nil {
		return uint32(number)
	}
	hash := fnv.New32a()
	hash.Write([]byte(id))
	return hash.Sum32()
}
