package pcep

import (
	"net/netip"

	"pce/internal/proto/rsvp/wire"
)

// EndPoints names the ends of a path (RFC 5440 §7.6). Only generalised ones (RFC 8779 §2.5)
// have more than addresses.
type EndPoints struct {
	Generalized         bool
	Source, Destination EndPoint
}

// EndPoint is one end of a path.
type EndPoint struct {
	Addr netip.Addr
	// Interface, unless 0, is an unnumbered interface of the router.
	Interface uint32
	Request   wire.LabelRequest
	Labels    []EndLabels
}

// EndLabels restricts the label at one end.
type EndLabels struct {
	wire.LabelSet
	// A Loose set is only a preference, and an Old one is that of an LSP which is to be reoptimised.
	Loose, Old, Upstream bool
}

const (
	labelsExclude        = 1 // this and the next are bits of an action
	labelsRange          = 2
	labelsBitmap         = 4
	endLoose      uint32 = 1 << 16
	endOld        uint32 = 1 << 15
	endUpstream   uint32 = 1 << 14
	labelGeneral         = 2 // the C-Type of a generalised label
)

func readEndPoints(size int) func(*reader) Body {
	return func(r *reader) Body {
		return EndPoints{Source: EndPoint{Addr: r.addr(size)}, Destination: EndPoint{Addr: r.addr(size)}}
	}
}

func readGeneralizedEndPoints(r *reader) Body {
	if uint8(r.u32()) != 0 { // point to multipoint
		r.fail(CodeUnsupportedEndPoints)
	}
	var ends []EndPoint
	for kind, value := range r.tlvs() {
		switch last := len(ends) - 1; {
		case kind == tlvIPv4:
			ends = append(ends, EndPoint{Addr: value.addr(4)})
		case kind == tlvIPv6:
			ends = append(ends, EndPoint{Addr: value.addr(16)})
		case kind == tlvUnnumbered:
			ends = append(ends, EndPoint{Addr: value.addr(4), Interface: value.u32()})
		case kind == tlvLabelRequest && last >= 0:
			ends[last].Request = wire.LabelRequest{Encoding: value.u8(), Switching: value.u8(), Payload: value.u16()}
		case kind == tlvLabelSet && last >= 0:
			word := value.u32()
			ends[last].Labels = append(ends[last].Labels, EndLabels{
				LabelSet: readLabels(value, uint8(word>>24)), Loose: word&endLoose != 0, Old: word&endOld != 0, Upstream: word&endUpstream != 0,
			})
		default:
			r.fail(CodeUnsupportedEndTLV)
		}
	}
	if len(ends) != 2 {
		r.fail(CodeMalformedObject)
		return nil
	}
	return EndPoints{Generalized: true, Source: ends[0], Destination: ends[1]}
}

// readLabels reads all that is left as a list or a range.
func readLabels(r *reader, action uint8) wire.LabelSet {
	set := wire.LabelSet{Exclude: action&labelsExclude != 0, Range: action&labelsRange != 0}
	if set.Range && len(r.rest)%8 == 0 { // an open end does not show its size
		half := len(r.rest) / 2
		set.Labels = []wire.Label{r.part(half).label(), r.part(half).label()}
	}
	for !set.Range && r.more() {
		set.Labels = append(set.Labels, r.label())
	}
	if action > labelsExclude|labelsRange || set.Labels == nil {
		r.fail(CodeMalformedObject)
	}
	return set
}

func actionOf(set wire.LabelSet) uint32 {
	return flag[uint32](set.Exclude, labelsExclude) | flag[uint32](set.Range, labelsRange)
}

func (w *writer) labels(set wire.LabelSet) {
	flexible := set.Range && len(set.Labels) == 2 && (set.Labels[0].Grid == wire.GridFlex || set.Labels[1].Grid == wire.GridFlex)
	for _, label := range set.Labels {
		w.bytes = wire.AppendLabel(w.bytes, label)
		if flexible && label.Grid != wire.GridFlex {
			w.u32(0)
		}
	}
}

func (e EndPoints) write(w *writer) (class, uint8) {
	if !e.Generalized {
		size := max(4, e.Source.Addr.BitLen()/8)
		w.addr(e.Source.Addr, size)
		w.addr(e.Destination.Addr, size)
		return classEndPoints, 1 + flag[uint8](size > 4, 1)
	}
	w.u32(0)
	e.Source.writeTLVs(w)
	e.Destination.writeTLVs(w)
	return classEndPoints, 5
}

func (e EndPoint) writeTLVs(w *writer) {
	switch {
	case e.Interface != 0:
		w.tlv(tlvUnnumbered, func() {
			w.addr(e.Addr, 4)
			w.u32(e.Interface)
		})
	case e.Addr.Is4():
		w.tlv(tlvIPv4, func() { w.addr(e.Addr, 4) })
	default:
		w.tlv(tlvIPv6, func() { w.addr(e.Addr, 16) })
	}
	w.wordTLV(tlvLabelRequest, uint32(e.Request.Encoding)<<24|uint32(e.Request.Switching)<<16|uint32(e.Request.Payload))
	for _, set := range e.Labels {
		w.tlv(tlvLabelSet, func() {
			w.u32(actionOf(set.LabelSet)<<24 | flag(set.Loose, endLoose) | flag(set.Old, endOld) | flag(set.Upstream, endUpstream) | labelGeneral)
			w.labels(set.LabelSet)
		})
	}
}
