package model

import (
	"hash/fnv"
	"reflect"
	"slices"
)

// Arc is one direction of a link: twice the link's index, plus one when it runs from Z to A.
type Arc int32

// ArcOf returns the arc that runs along a link from A to Z.
func ArcOf(link int) Arc { return Arc(2 * link) }

// Link returns the index of the arc's link.
func (a Arc) Link() int { return int(a >> 1) }

// Reverse returns the other direction of the same link.
func (a Arc) Reverse() Arc { return a ^ 1 }

// SRLG is a set of links that can fail together.
type SRLG struct {
	ID    string
	Links []int
	Down  bool
}

// Topology is a checked network, with every default filled in and its elements numbered.
// Nothing in it may be changed: an edit makes a new Topology from Document.
type Topology struct {
	Grid        Grid
	Modes       []Mode
	Signalling  Signalling
	Preemption  Preemption
	Restoration Restoration
	Crankback   Crankback
	Nodes       []Node
	Links       []Link
	SRLGs       []SRLG

	nodeIndex, linkIndex, srlgIndex map[string]int

	head      []int32 // by arc
	out       [][]Arc // by node
	km        []float64
	linkSRLGs [][]int
	usable    []bool // by link
	unusable  []int
}

// Document returns the network with its defaults filled in. The caller may add, remove
// and replace its nodes and links, but not write through their pointers or slices.
func (t *Topology) Document() Document {
	doc := Document{
		Grid: t.Grid.Spec(), Signalling: t.Signalling, Preemption: t.Preemption,
		Restoration: new(t.Restoration), Crankback: new(t.Crankback),
		Nodes: append([]Node{}, t.Nodes...), Links: append([]Link{}, t.Links...), DownSRLGs: []string{},
	}
	for _, mode := range t.Modes {
		doc.Modes = append(doc.Modes, mode.spec())
	}
	for _, srlg := range t.SRLGs {
		if srlg.Down {
			doc.DownSRLGs = append(doc.DownSRLGs, srlg.ID)
		}
	}
	return doc
}

// NodeIndex finds a node by id.
func (t *Topology) NodeIndex(id string) (int, bool) {
	index, ok := t.nodeIndex[id]
	return index, ok
}

// LinkIndex finds a link by id.
func (t *Topology) LinkIndex(id string) (int, bool) {
	index, ok := t.linkIndex[id]
	return index, ok
}

// SRLGIndex finds an SRLG by id.
func (t *Topology) SRLGIndex(id string) (int, bool) {
	index, ok := t.srlgIndex[id]
	return index, ok
}

// ModeIndex finds a mode by name.
func (t *Topology) ModeIndex(name string) (int, bool) {
	index := slices.IndexFunc(t.Modes, func(mode Mode) bool { return mode.Name == name })
	return index, index >= 0
}

// ArcBetween finds the direction of a link that joins two nodes, all given by id.
func (t *Topology) ArcBetween(link, from, to string) (Arc, bool) {
	index, ok := t.linkIndex[link]
	switch {
	case ok && t.Links[index].A == from && t.Links[index].Z == to:
		return ArcOf(index), true
	case ok && t.Links[index].Z == from && t.Links[index].A == to:
		return ArcOf(index).Reverse(), true
	}
	return 0, false
}

// Arcs returns the number of arcs.
func (t *Topology) Arcs() int { return len(t.head) }

// From returns the node that an arc leaves.
func (t *Topology) From(a Arc) int { return int(t.head[a^1]) }

// To returns the node that an arc enters.
func (t *Topology) To(a Arc) int { return int(t.head[a]) }

// Out lists the arcs that leave a node.
func (t *Topology) Out(node int) []Arc { return t.out[node] }

// Km returns the length of an arc.
func (t *Topology) Km(a Arc) float64 { return t.km[a>>1] }

// Signals reports whether agents set the switches.
func (t *Topology) Signals() bool { return t.Signalling == SignallingAgents }

// Interface returns the id that the node which an arc leaves gives its link. It is never 0.
func (t *Topology) Interface(a Arc) uint32 {
	link := &t.Links[a.Link()]
	if given := [2]*int64{link.AInterface, link.ZInterface}[a&1]; given != nil {
		return uint32(*given)
	}
	hash := fnv.New32a()
	hash.Write([]byte(link.ID))
	return max(1, hash.Sum32()>>1)
}

// CutOff reports whether none of a node's links is usable.
func (t *Topology) CutOff(node int) bool {
	return !slices.ContainsFunc(t.out[node], func(arc Arc) bool { return t.usable[arc.Link()] })
}

// Usable reports whether a link, both its ends and all its SRLGs are up, and raise no alarm.
func (t *Topology) Usable(link int) bool { return t.usable[link] }

// Unusable lists the links that are not usable.
func (t *Topology) Unusable() []int { return t.unusable }

// SameLayout reports whether both topologies number their elements, modes and slots alike,
// so that routes and indexes built on one hold on the other.
func (t *Topology) SameLayout(other *Topology) bool {
	return t.Grid == other.Grid && slices.Equal(t.Modes, other.Modes) &&
		slices.EqualFunc(t.Nodes, other.Nodes, func(a, b Node) bool { return a.ID == b.ID }) &&
		slices.EqualFunc(t.Links, other.Links, func(a, b Link) bool {
			return a.ID == b.ID && a.A == b.A && a.Z == b.Z &&
				slices.Equal(a.SRLGs, b.SRLGs) && slices.Equal(a.BlockedSlots, b.BlockedSlots)
		})
}

// Equal reports whether two nodes have the same values.
func (n Node) Equal(other Node) bool {
	return n.ID == other.ID && n.Kind == other.Kind && n.Converts == other.Converts &&
		n.Address == other.Address && n.AdminState == other.AdminState && n.Condition.Equal(other.Condition) &&
		same(n.Lat, other.Lat) && same(n.Lon, other.Lon) && same(n.X, other.X) && same(n.Y, other.Y)
}

// Equal reports whether two links have the same values.
func (l Link) Equal(other Link) bool {
	return l.ID == other.ID && l.A == other.A && l.Z == other.Z && l.AdminState == other.AdminState &&
		same(l.LengthKm, other.LengthKm) && same(l.Cost, other.Cost) &&
		same(l.AInterface, other.AInterface) && same(l.ZInterface, other.ZInterface) &&
		slices.Equal(l.SRLGs, other.SRLGs) && slices.Equal(l.BlockedSlots, other.BlockedSlots)
}

// Equal reports whether two topologies have the same document.
func (t *Topology) Equal(other *Topology) bool {
	return t.Grid == other.Grid && t.Signalling == other.Signalling && t.Preemption == other.Preemption &&
		slices.Equal(t.Modes, other.Modes) && reflect.DeepEqual(t.Restoration, other.Restoration) && reflect.DeepEqual(t.Crankback, other.Crankback) &&
		slices.EqualFunc(t.Nodes, other.Nodes, Node.Equal) && slices.EqualFunc(t.Links, other.Links, Link.Equal) &&
		slices.EqualFunc(t.SRLGs, other.SRLGs, func(a, b SRLG) bool { return a.Down == b.Down })
}

func same[T comparable](a, b *T) bool { return a == b || (a != nil && b != nil && *a == *b) }
