package graph

import "pce/internal/model"

// AnySlot leaves the choice of slots to the search.
const AnySlot = -1

// Need is the spectrum that a route asks of each of its arcs.
type Need struct {
	Width         int
	Bidirectional bool
	Slot          int // the one start slot allowed, or AnySlot
	// Sharing, if set, lets the route use slots that are reserved for other backups.
	Sharing *Sharing
}

// Sharing holds the reserved slots that one shared backup must keep off.
type Sharing struct {
	words         int
	bidirectional bool
	barred        []uint64 // by arc; for a two-way backup, by the link's first arc
}

// Reset bars nothing, for a backup in one direction or both.
func (s *Sharing) Reset(spectrum *Spectrum, bidirectional bool) {
	s.words, s.bidirectional = spectrum.words, bidirectional
	if len(s.barred) != len(spectrum.free) {
		s.barred = make([]uint64, len(spectrum.free))
	}
	clear(s.barred)
}

// Footprint is the slots that a backup reserves.
type Footprint struct {
	Hops          []model.Hop
	Width         int32
	Bidirectional bool
}

// Bar forbids the slots of another backup.
func (s *Sharing) Bar(backup *Footprint) {
	barred, words, direction := SlotSet(s.barred), s.words, model.Arc(flag(!s.bidirectional))
	if backup.Width == 1 && s.bidirectional {
		for _, hop := range backup.Hops {
			barred[int(hop.Arc&^1)*words+int(hop.Slot>>6)] |= 1 << (hop.Slot & 63)
		}
		return
	}
	for _, hop := range backup.Hops {
		barred.Add(int(hop.Arc&(^1|direction))*words<<6+int(hop.Slot), int(backup.Width))
		if backup.Bidirectional && !s.bidirectional {
			barred.Add(int(hop.Arc.Reverse())*words<<6+int(hop.Slot), int(backup.Width))
		}
	}
}

// Usable sets usable to the single slots of an arc that meet a need, width aside. If the
// need shares, it sets shared to those of them that are reserved already.
func (s *Spectrum) Usable(arc model.Arc, need *Need, usable, shared SlotSet) {
	out, back := int(arc)*s.words, int(arc)*s.words
	if need.Sharing == nil || s.shareable == nil {
		for i, word := range s.freeFor(need.Bidirectional)[out:][:len(usable)] {
			usable[i], shared[i] = word, 0
		}
		return
	}
	if need.Bidirectional {
		back = int(arc.Reverse()) * s.words
	}
	barred := need.Sharing.barred[min(out, back):]
	for i := range usable {
		there, home := s.shareable[out+i]&^barred[i], s.shareable[back+i]&^barred[i]
		usable[i], shared[i] = (s.free[out+i]|there)&(s.free[back+i]|home), there&home
	}
}

// KeepStarts turns a set of single slots into the start slots that meet the need.
func (n *Need) KeepStarts(slots SlotSet) {
	if n.Width > 1 {
		slots.KeepStarts(n.Width)
	}
	if n.Slot != AnySlot {
		slots.KeepOnly(n.Slot)
	}
}
