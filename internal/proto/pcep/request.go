package pcep

import (
	"math"

	"pce/internal/proto/rsvp/wire"
)

// RP begins a request or a reply (RFC 5440 §7.4).
type RP struct {
	ID                               uint32
	Priority                         uint8
	Reoptimise, Bidirectional, Loose bool
	Granularity                      Granularity
	SetupType                        uint8
}

// Granularity says how much of a route is wanted (RFC 8779 §2.2). With 0 that is left open.
type Granularity uint8

// Each includes the ones before it.
const (
	GranularityNode  Granularity = 1
	GranularityLink  Granularity = 2
	GranularityLabel Granularity = 3
)

const (
	rpPriority         uint32 = 0x07
	rpReoptimise       uint32 = 0x08
	rpBidirectional    uint32 = 0x10
	rpLoose            uint32 = 0x20
	rpGranularityShift        = 15
)

func readRP(r *reader) Body {
	flags := r.u32()
	return RP{
		ID: r.u32(), Priority: uint8(flags & rpPriority), Reoptimise: flags&rpReoptimise != 0, Bidirectional: flags&rpBidirectional != 0,
		Loose: flags&rpLoose != 0, Granularity: Granularity(flags >> rpGranularityShift & 3), SetupType: readSetupType(r),
	}
}

func readSetupType(r *reader) (setupType uint8) {
	for kind, value := range r.tlvs() {
		if kind == tlvSetupType {
			setupType = uint8(value.u32())
		}
	}
	return setupType
}

func (p RP) write(w *writer) (class, uint8) {
	w.u32(uint32(p.Priority)&rpPriority | flag(p.Reoptimise, rpReoptimise) | flag(p.Bidirectional, rpBidirectional) |
		flag(p.Loose, rpLoose) | uint32(p.Granularity&3)<<rpGranularityShift)
	w.u32(p.ID)
	w.wordTLV(tlvSetupType, uint32(p.SetupType))
	return classRP, 1
}

// NoPath refuses a request (RFC 5440 §7.5).
type NoPath struct {
	Nature uint8
	// Unmet says that the objects which follow are the constraints that could not be met.
	Unmet  bool
	Vector uint32
	Reason string
}

// The bits of NoPath.Vector (RFC 5440 §7.5, RFC 8780 §5.3, RFC 8779 §2.9.1).
const (
	NoPathUnavailable        = 0x1
	NoPathUnknownDestination = 0x2
	NoPathUnknownSource      = 0x4
	NoPathRWA                = 0x100
	NoPathNoResource         = 0x4000
	NoPathNoEndLabel         = 0x20000
	NoPathNoLabel            = 0x40000
)

const noPathUnmet uint16 = 0x8000

func readNoPath(r *reader) Body {
	n := NoPath{Nature: r.u8(), Unmet: r.u16()&noPathUnmet != 0}
	r.u8()
	for kind, value := range r.tlvs() {
		switch kind {
		case tlvNoPathVector:
			n.Vector = value.u32()
		case tlvReason:
			n.Reason = string(value.all())
		}
	}
	return n
}

func (n NoPath) write(w *writer) (class, uint8) {
	w.u8(n.Nature)
	w.u16(flag(n.Unmet, noPathUnmet))
	w.u8(0)
	w.wordTLV(tlvNoPathVector, n.Vector)
	w.textTLV(tlvReason, n.Reason)
	return classNoPath, 1
}

// Bandwidth is a rate (RFC 5440 §7.7) or, if generalised, perhaps a width instead (RFC 8779 §2.3).
type Bandwidth struct {
	// Existing marks that of an LSP which is to be reoptimised.
	Existing       bool
	BytesPerSecond float32
	Generalized    bool
	// M is the width of a flexi-grid slot in units of 12.5 GHz.
	M uint16
}

const (
	bytesPerGigabit = 1e9 / 8
	specIntServ     = 2
	specFlexiGrid   = 8
)

// BandwidthOf returns the object for a rate in Gb/s.
func BandwidthOf(gbps float64) Bandwidth {
	return Bandwidth{BytesPerSecond: float32(gbps * bytesPerGigabit)}
}

// Gbps returns the rate, to the seven digits that the wire holds.
func (b Bandwidth) Gbps() float64 { return float64(b.BytesPerSecond) / bytesPerGigabit }

func readBandwidth(existing bool) func(*reader) Body {
	return func(r *reader) Body { return Bandwidth{Existing: existing, BytesPerSecond: r.quantity()} }
}

func readGeneralizedBandwidth(existing bool) func(*reader) Body {
	return func(r *reader) Body {
		length, reverseLength, specType := int(r.u16()), int(r.u16()), uint8(r.u32()>>24)
		if length == 0 || length+reverseLength > len(r.rest) {
			r.fail(CodeBadBandwidth)
		}
		spec, reverse := r.take(length), r.take(reverseLength)
		if (specType != specIntServ && specType != specFlexiGrid) || (reverseLength > 0 && string(reverse) != string(spec)) {
			r.fail(CodeUnsupportedBandwidth)
		}
		traffic, ok := wire.ParseTspec(specType, spec)
		if !ok {
			r.fail(CodeBadBandwidth)
		}
		return Bandwidth{Existing: existing, Generalized: true, BytesPerSecond: traffic.Peak, M: traffic.M}
	}
}

func (b Bandwidth) write(w *writer) (class, uint8) {
	objectType := 1 + flag[uint8](b.Existing, 1)
	if !b.Generalized {
		w.u32(math.Float32bits(b.BytesPerSecond))
		return classBandwidth, objectType
	}
	specType, spec := wire.Tspec(wire.Traffic{M: b.M, Peak: b.BytesPerSecond, Rate: b.BytesPerSecond})
	w.u32(uint32(len(spec)) << 16)
	w.u8(specType, 0, 0, 0)
	w.u8(spec...)
	return classBandwidth, objectType + 2
}

// Metric names what to minimise, bounds it, or reports it (RFC 5440 §7.8).
type Metric struct {
	Kind uint8
	// Report asks for the computed value.
	Bound, Report bool
	Value         float32
}

// The kinds of metric. Delay is in microseconds (RFC 8233 §3.1.1).
const (
	MetricIGP   = 1
	MetricTE    = 2
	MetricHops  = 3
	MetricDelay = 12
)

func readMetric(r *reader) Body {
	word := r.u32()
	return Metric{Kind: uint8(word), Bound: word&0x100 != 0, Report: word&0x200 != 0, Value: r.quantity()}
}

func (m Metric) write(w *writer) (class, uint8) {
	w.u8(0, 0, flag[uint8](m.Bound, 1)|flag[uint8](m.Report, 2), m.Kind)
	w.u32(math.Float32bits(m.Value))
	return classMetric, 1
}

// LSPA holds the attributes of an LSP (RFC 5440 §7.11).
type LSPA struct {
	ExcludeAny, IncludeAny, IncludeAll uint32
	Setup, Hold                        uint8
	LocalProtection                    bool
	// Protection is the first word of a PROTECTION object (RFC 8779 §2.8), or 0.
	Protection uint32
}

// Parts of LSPA.Protection (RFC 4872 §14.1).
const (
	ProtectionSecondary  = 1 << 31
	ProtectionProtecting = 1 << 30
	ProtectionShift      = 16 // of the kinds below

	ProtectionRerouting = 0x01
	ProtectionShared    = 0x02
	ProtectionOneWay    = 0x08
	ProtectionBothWays  = 0x10
)

func readLSPA(r *reader) Body {
	a := LSPA{ExcludeAny: r.u32(), IncludeAny: r.u32(), IncludeAll: r.u32(), Setup: r.u8(), Hold: r.u8(), LocalProtection: r.u8()&1 != 0}
	r.u8() // reserved
	if max(a.Setup, a.Hold) > 7 {
		r.fail(CodeMalformedObject)
	}
	for kind, value := range r.tlvs() {
		if kind == tlvProtection {
			a.Protection = value.u32()
		}
	}
	return a
}

func (a LSPA) write(w *writer) (class, uint8) {
	w.u32(a.ExcludeAny)
	w.u32(a.IncludeAny)
	w.u32(a.IncludeAll)
	w.u8(a.Setup, a.Hold, flag[uint8](a.LocalProtection, 1), 0)
	if a.Protection != 0 {
		w.tlv(tlvProtection, func() {
			w.u32(a.Protection)
			w.u32(0)
		})
	}
	return classLSPA, 1
}

// SVEC asks for some requests to be computed together (RFC 5440 §7.13).
type SVEC struct {
	Flags    uint32
	Requests []uint32
}

// The bits of SVEC.Flags.
const (
	DiverseLinks = 0x1
	DiverseNodes = 0x2
	DiverseSRLGs = 0x4
)

func readSVEC(r *reader) Body {
	s := SVEC{Flags: r.u32() & 0xffffff}
	for r.more() {
		s.Requests = append(s.Requests, r.u32())
	}
	return s
}

func (s SVEC) write(w *writer) (class, uint8) {
	w.u32(s.Flags)
	for _, id := range s.Requests {
		w.u32(id)
	}
	return classSVEC, 1
}

// Objective names an objective function (RFC 5541 §3.1).
type Objective struct{ Function uint16 }

// MinimumCost is the function that minimises a metric.
const MinimumCost = 1

func readObjective(r *reader) Body { return Objective{uint16(r.u32() >> 16)} }

func (o Objective) write(w *writer) (class, uint8) {
	w.u32(uint32(o.Function) << 16)
	return classObjective, 1
}
