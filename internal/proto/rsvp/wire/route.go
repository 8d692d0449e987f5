package wire

import (
	"errors"
	"math"
	"net/netip"
)

// Route is the subobjects of an explicit, recorded, excluded or primary route.
type Route []Subobject

// SubobjectKind is the type of a subobject.
type SubobjectKind uint8

// The kinds that are decoded (RFC 3209 §4.3.3, RFC 3473 §5.1, RFC 3477 §4, RFC 4874 §2.1, RFC 8001 §4.2).
const (
	KindIPv4       SubobjectKind = 1
	KindLabel      SubobjectKind = 3
	KindUnnumbered SubobjectKind = 4
	KindSRLG       SubobjectKind = 34
)

// Subobject is one step of a route. It is comparable.
type Subobject struct {
	Kind SubobjectKind
	// Loose marks a loose hop of an explicit route, or what an exclude route would merely rather avoid.
	Loose bool
	// Upstream says that a label, or a recorded SRLG, is for the reverse direction.
	Upstream bool
	// Flags holds the flags of a recorded subobject, or the Exclude attribute of an excluded one.
	Flags uint8
	// HostBits is 32 less the length of an IPv4 prefix, so that zero means one address.
	HostBits uint8

	Addr      netip.Addr // an IPv4 prefix, or the router of an unnumbered interface
	Interface uint32
	Label     Label
	SRLG      uint32

	// Raw is all that follows the type and length of a subobject that was not decoded.
	Raw string
}

// The attributes of an address or an interface in an exclude route (RFC 4874 §3.1.1).
const (
	ExcludeInterface = 0
	ExcludeNode      = 1
	ExcludeSRLGs     = 2
)

// IPv4Subobject returns the subobject for one address.
func IPv4Subobject(addr netip.Addr) Subobject { return Subobject{Kind: KindIPv4, Addr: addr} }

// UnnumberedSubobject returns the subobject for the interface to which router gives this id.
func UnnumberedSubobject(router netip.Addr, id uint32) Subobject {
	return Subobject{Kind: KindUnnumbered, Addr: router, Interface: id}
}

// LabelSubobject returns the subobject for a label on the link before it.
func LabelSubobject(label Label, upstream bool) Subobject {
	return Subobject{Kind: KindLabel, Label: label, Upstream: upstream}
}

// Covers reports whether a subobject names this router, or a prefix that holds it.
func (s Subobject) Covers(addr netip.Addr) bool {
	return netip.PrefixFrom(s.Addr, 32-int(s.HostBits)).Contains(addr)
}

const (
	topBit uint8 = 0x80
	// maxSubobject is the most whole words that a one-byte length can count.
	maxSubobject = math.MaxUint8 &^ 3
)

// recorded reports whether a class lays out its subobjects as RECORD_ROUTE does, with no loose
// bit and with lists of SRLGs. The primary route does (RFC 4872 §15).
func (c class) recorded() bool { return c == classRecordRoute || c == classPrimaryRoute }

var errBadSubobject = errors.New("a bad or missing subobject")

// readRoute decodes the subobjects of an object of class c.
func readRoute(c class, body []byte) (Route, error) {
	count := 0
	for rest := body; len(rest) > 0; count++ {
		if len(rest) < 4 || rest[1] < 4 || rest[1]%4 != 0 || int(rest[1]) > len(rest) {
			return nil, errBadSubobject
		}
		if listsSRLGs(c, rest) {
			count += int(rest[1])/4 - 2
		}
		rest = rest[rest[1]:]
	}
	if count == 0 {
		return nil, errBadSubobject
	}
	route := make(Route, 0, count)
	for ; len(body) > 0; body = body[body[1]:] {
		b := body[:body[1]]
		if listsSRLGs(c, b) {
			for ids := b[4:]; len(ids) > 0; ids = ids[4:] {
				route = append(route, Subobject{Kind: KindSRLG, Upstream: b[2]&topBit != 0, SRLG: readU32(ids)})
			}
			continue
		}
		subobject, ok := readSubobject(c, b)
		if !ok {
			return nil, errBadSubobject
		}
		route = append(route, subobject)
	}
	return route, nil
}

// listsSRLGs reports whether b starts with a list of SRLGs, each of which becomes a Subobject.
func listsSRLGs(c class, b []byte) bool {
	return c.recorded() && SubobjectKind(b[0]) == KindSRLG && b[1] > 4
}

func readSubobject(c class, b []byte) (s Subobject, ok bool) {
	s.Kind = SubobjectKind(b[0])
	if !c.recorded() {
		s.Kind, s.Loose = SubobjectKind(b[0]&^topBit), b[0]&topBit != 0
	}
	switch {
	case s.Kind == KindIPv4:
		if len(b) != 8 || b[6] > 32 {
			return s, false
		}
		s.Addr, s.HostBits, s.Flags = readAddr(b[2:]), 32-b[6], b[7]
	case s.Kind == KindUnnumbered:
		if len(b) != 12 {
			return s, false
		}
		s.Addr, s.Interface, s.Flags = readAddr(b[4:]), readU32(b[8:]), b[3]
		if c.recorded() {
			s.Flags = b[2]
		}
	case s.Kind == KindSRLG && c == classExcludeRoute:
		if len(b) != 8 {
			return s, false
		}
		s.SRLG = readU32(b[2:])
	case s.Kind == KindLabel && b[3] == cTypeGeneralized:
		if label, err := readLabel(b[4:]); err == nil {
			s.Label, s.Upstream, s.Flags = label, b[2]&topBit != 0, b[2]&^topBit
			break
		}
		fallthrough
	default:
		s.Raw = string(b[2:])
	}
	if c == classExplicitRoute {
		s.Flags = 0 // reserved there
	}
	return s, true
}

// routeObject writes nothing for an empty route.
func (e *encoder) routeObject(c class, route Route) {
	if len(route) > 0 {
		e.begin(c, cTypeBasic)
		e.route(c, route)
	}
}

func (e *encoder) route(c class, route Route) {
	for len(route) > 0 {
		s, start, taken := route[0], len(e.bytes), 1
		e.u8(uint8(s.Kind)|flag(s.Loose && !c.recorded(), topBit), 0)
		if s.Kind == KindSRLG && s.Raw == "" && c.recorded() {
			taken = e.recordedSRLGs(route)
		} else {
			e.subobject(c, s)
		}
		length := len(e.bytes) - start
		if length%4 != 0 || length > maxSubobject {
			e.fail("a subobject of type %d and %d bytes", s.Kind, length)
		}
		e.bytes[start+1] = uint8(length)
		route = route[taken:]
	}
}

// recordedSRLGs writes the SRLGs that start a route as one list, and returns how many fitted.
func (e *encoder) recordedSRLGs(route Route) int {
	upstream := route[0].Upstream
	e.u8(flag(upstream, topBit), 0)
	for i, s := range route {
		if s.Kind != KindSRLG || s.Raw != "" || s.Upstream != upstream || i == maxSubobject/4-1 {
			return i
		}
		e.u32(s.SRLG)
	}
	return len(route)
}

// subobject writes what follows the type and the length.
func (e *encoder) subobject(c class, s Subobject) {
	flags := flag(c != classExplicitRoute, s.Flags)
	switch {
	case s.Raw != "":
		e.text(s.Raw)
	case s.Kind == KindIPv4 && s.HostBits <= 32:
		e.addr(s.Addr)
		e.u8(32-s.HostBits, flags)
	case s.Kind == KindUnnumbered:
		e.u8(flag(c.recorded(), flags), flag(!c.recorded(), flags))
		e.addr(s.Addr)
		e.u32(s.Interface)
	case s.Kind == KindLabel:
		e.u8(flag(s.Upstream, topBit)|flags&^topBit, cTypeGeneralized)
		e.label(s.Label)
	case s.Kind == KindSRLG && c == classExcludeRoute:
		e.u32(s.SRLG)
		e.u16(0)
	default:
		e.fail("no encoding for the subobject %+v", s)
	}
}
