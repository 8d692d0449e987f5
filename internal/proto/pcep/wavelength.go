package pcep

import (
	"net/netip"

	"pce/internal/proto/rsvp/wire"
)

// WA asks for a wavelength assignment (RFC 8780 §4.1).
type WA struct {
	// Explicit asks for a label on each hop, and not for sets of them.
	Explicit     bool
	Method       uint8
	Restrictions []Restriction
}

// The methods of assignment that have a meaning here.
const (
	MethodAny      = 0
	MethodFirstFit = 1
)

// Restriction limits the labels on some links, or with none on all.
type Restriction struct {
	Links  []Interface
	Labels wire.LabelSet
}

// Interface names an unnumbered link.
type Interface struct {
	Router netip.Addr
	ID     uint32
}

const linkUnnumbered = 3

func readWA(outer *reader) Body {
	r := &reader{rest: outer.all(), fault: new(Code)}
	a, meaningful := WA{Explicit: r.u32()&1 != 0}, false
	for kind, value := range r.tlvs() {
		meaningful = meaningful || kind == tlvSelection || kind == tlvRestriction
		switch kind {
		case tlvSelection:
			a.Method = value.u8() & 0x7f
		case tlvRestriction:
			for value.more() {
				a.Restrictions = append(a.Restrictions, readRestriction(value))
			}
		}
	}
	if *r.fault == CodeMalformedObject || !meaningful {
		outer.fail(CodeBadRWA)
	}
	outer.fail(*r.fault)
	return a
}

func readRestriction(r *reader) (restriction Restriction) {
	word := r.u32()
	if word>>24 != 0 { // a range of numbered links
		r.fail(CodeUnsupportedRWA)
	}
	for range uint8(word >> 16) {
		if kind := r.take(4); kind[0] != linkUnnumbered {
			r.fail(CodeUnsupportedRWA)
		}
		restriction.Links = append(restriction.Links, Interface{r.addr(4), r.u32()})
	}
	// A label set field (RFC 7579 §2.6).
	word = r.u32()
	action, count, length := uint8(word>>28), int(word>>16&0xfff), int(uint16(word))
	field := r.part(max(0, length-headerLength))
	if action != labelsBitmap {
		restriction.Labels = readLabels(field, action)
		return restriction
	}
	label, bits := field.label(), field.take((count+7)/8)
	for i := range count {
		if bits[i/8]&(0x80>>(i%8)) != 0 {
			restriction.Labels.Labels = append(restriction.Labels.Labels, label)
		}
		label.N++
	}
	if restriction.Labels.Labels == nil {
		r.fail(CodeMalformedObject)
	}
	return restriction
}

func (a WA) write(w *writer) (class, uint8) {
	w.u32(flag[uint32](a.Explicit, 1))
	if a.Explicit || a.Method != MethodAny || len(a.Restrictions) == 0 {
		w.tlv(tlvSelection, func() { w.u8(a.Method, 0, 0, 0) })
	}
	for _, restriction := range a.Restrictions {
		w.tlv(tlvRestriction, func() {
			w.u8(0, uint8(len(restriction.Links)), 0, 0)
			for _, link := range restriction.Links {
				w.u8(linkUnnumbered, 0, 0, 0)
				w.addr(link.Router, 4)
				w.u32(link.ID)
			}
			start := len(w.bytes)
			w.u32(actionOf(restriction.Labels)<<28 | uint32(len(restriction.Labels.Labels)&0xfff)<<16)
			w.labels(restriction.Labels)
			w.setLength(start, len(w.bytes)-start)
		})
	}
	return classWA, 1
}
