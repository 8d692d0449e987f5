package pcep

import (
	"cmp"
	"encoding/binary"
	"fmt"
	"iter"
	"math"
	"net/netip"

	"pce/internal/proto/rsvp/wire"
)

// The TLVs.
const (
	tlvNoPathVector     = 1
	tlvMissingRequest   = 3
	tlvSelection        = 8
	tlvRestriction      = 9
	tlvStateful         = 16
	tlvSymbolicName     = 17
	tlvIdentifiers      = 18
	tlvIdentifiersIPv6  = 19
	tlvLSPError         = 20
	tlvSetupType        = 28
	tlvSetupTypes       = 34
	tlvAssociationTypes = 35
	tlvPathProtection   = 38
	tlvIPv4             = 39
	tlvIPv6             = 40
	tlvUnnumbered       = 41
	tlvLabelRequest     = 42
	tlvLabelSet         = 43
	tlvProtection       = 44
	tlvGMPLS            = 45
	tlvExtendedFlags    = 64
	// tlvReason, from the experimental range (RFC 8356), holds a cause in words.
	tlvReason = 65504
)

// reader takes fields off the front of a body. It gives zeros past the end and keeps its first
// fault, which the readers of its parts share, so that callers check once.
type reader struct {
	rest  []byte
	fault *Code
}

func (r *reader) fail(code Code) { *r.fault = cmp.Or(*r.fault, code) }

// more reports whether there is anything left that is worth reading.
func (r *reader) more() bool { return len(r.rest) > 0 && *r.fault == Code{} }

func (r *reader) take(n int) []byte {
	if n > len(r.rest) {
		r.fail(CodeMalformedObject)
		r.rest = make([]byte, n)
	}
	taken := r.rest[:n]
	r.rest = r.rest[n:]
	return taken
}

func (r *reader) part(n int) *reader { return &reader{rest: r.take(n), fault: r.fault} }
func (r *reader) all() []byte        { return r.take(len(r.rest)) }
func (r *reader) u8() uint8          { return r.take(1)[0] }
func (r *reader) u16() uint16        { return binary.BigEndian.Uint16(r.take(2)) }
func (r *reader) u32() uint32        { return binary.BigEndian.Uint32(r.take(4)) }

func (r *reader) addr(size int) netip.Addr {
	addr, _ := netip.AddrFromSlice(r.take(size))
	return addr
}

// quantity reads a bandwidth or a metric.
func (r *reader) quantity() float32 {
	value := math.Float32frombits(r.u32())
	if value < 0 || math.IsNaN(float64(value)) {
		r.fail(CodeMalformedObject)
	}
	return value
}

func (r *reader) label() wire.Label {
	label, rest, ok := wire.CutLabel(r.rest)
	r.rest = rest
	if !ok {
		r.fail(CodeMalformedObject)
	}
	return label
}

// tlvs yields the type and value of each TLV that is left. A length counts the value only.
func (r *reader) tlvs() iter.Seq2[uint16, *reader] {
	return func(yield func(uint16, *reader) bool) {
		for r.more() {
			kind, length := r.u16(), int(r.u16())
			value := r.part(length)
			r.take(-length & 3) // the padding
			if !yield(kind, value) {
				return
			}
		}
	}
}

// writer builds a message, and keeps its first error.
type writer struct {
	bytes []byte
	err   error
}

func (w *writer) u8(values ...uint8) { w.bytes = append(w.bytes, values...) }
func (w *writer) u16(value uint16)   { w.bytes = binary.BigEndian.AppendUint16(w.bytes, value) }
func (w *writer) u32(value uint32)   { w.bytes = binary.BigEndian.AppendUint32(w.bytes, value) }
func (w *writer) pad()               { w.u8(make([]byte, -len(w.bytes)&3)...) }

func (w *writer) addr(addr netip.Addr, size int) {
	if addr.BitLen() != 8*size {
		w.err = cmp.Or(w.err, fmt.Errorf("%q is not an address of %d bytes", addr, size))
	}
	w.u8(addr.AsSlice()...)
}

// setLength fills in the header that begins at start.
func (w *writer) setLength(start, length int) {
	binary.BigEndian.PutUint16(w.bytes[start+2:], uint16(length))
}

func (w *writer) tlv(kind uint16, value func()) {
	start := len(w.bytes)
	w.u32(uint32(kind) << 16)
	value()
	w.setLength(start, len(w.bytes)-start-headerLength)
	w.pad()
}

// wordTLV writes nothing for 0.
func (w *writer) wordTLV(kind uint16, value uint32) {
	if value != 0 {
		w.tlv(kind, func() { w.u32(value) })
	}
}

// textTLV writes nothing for an empty text.
func (w *writer) textTLV(kind uint16, text string) {
	if text != "" {
		w.tlv(kind, func() { w.u8([]byte(text)...) })
	}
}

// flag returns mask if set is true.
func flag[T uint8 | uint16 | uint32](set bool, mask T) T {
	if set {
		return mask
	}
	return 0
}
