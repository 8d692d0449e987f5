package bgp

import (
	"cmp"
	"fmt"
	"math"
	"net/netip"
	"time"

	packet "github.com/osrg/gobgp/v4/pkg/packet/bgp"

	"pce/internal/proto/obgp"
)

// offer is what a neighbour's OPEN says that it is, and can do.
type offer struct {
	as                 uint32
	obgp, wideAS, ipv4 bool
}

func (p *Peer) open() *packet.BGPMessage {
	capabilities := packet.NewOptionParameterCapability([]packet.ParameterCapabilityInterface{
		packet.NewCapMultiProtocol(packet.RF_IPv4_UC),
		packet.NewCapFourOctetASNumber(p.config.AS),
		packet.NewCapUnknown(obgp.CapabilityCode, obgp.Capability()),
	})
	return &packet.BGPMessage{Header: packet.BGPHeader{Type: packet.BGP_MSG_OPEN}, Body: &packet.BGPOpen{
		Version: 4, MyAS: narrow(p.config.AS), HoldTime: uint16(p.config.HoldTime / time.Second), ID: p.config.Address,
		OptParams: []packet.OptionParameterInterface{capabilities},
	}}
}

// narrow returns what stands for an AS number where there are two octets (RFC 6793).
func narrow(as uint32) uint16 {
	if as > math.MaxUint16 {
		return packet.AS_TRANS
	}
	return uint16(as)
}

func (p *Peer) takeOpen(c *conn, open *packet.BGPOpen) *fault {
	offered, f := offerOf(open)
	if _, err := packet.ValidateOpenMsg(open, p.config.PeerAS, p.config.AS, p.config.Address); err != nil {
		f = faultOf(packet.BGP_MSG_OPEN, err)
		switch f.subcode {
		case packet.BGP_ERROR_SUB_UNSUPPORTED_VERSION_NUMBER:
			f.data = []byte{0, 4}
		case packet.BGP_ERROR_SUB_BAD_PEER_AS:
			f.detail = fmt.Sprintf("the neighbour is AS %d, not %d", offered.as, p.config.PeerAS)
		}
	}
	if f != nil {
		return f
	}
	c.offer = offered
	// Of two connections that have both had an OPEN, one must go (RFC 4271 §6.8).
	for _, other := range p.conns {
		if other != c && other.state == OpenConfirm {
			if c.dialled != p.outranks(open.ID) {
				return collision()
			}
			p.refuse(other, collision())
			break
		}
	}
	c.state, c.hold = OpenConfirm, min(p.config.HoldTime, time.Duration(open.HoldTime)*time.Second)
	p.hear(c)
	p.keepAlive(c)
	return nil
}

// outranks reports whether the connection that this end dialled survives a collision. Between
// equal identifiers the AS decides (RFC 6286 §2.3).
func (p *Peer) outranks(id netip.Addr) bool {
	return cmp.Or(p.config.Address.Compare(id), cmp.Compare(p.config.AS, p.config.PeerAS)) > 0
}

func offerOf(open *packet.BGPOpen) (o offer, f *fault) {
	o.as = uint32(open.MyAS)
	namesFamilies := false
	for _, parameter := range open.OptParams {
		capabilities, ok := parameter.(*packet.OptionParameterCapability)
		if !ok {
			return o, &fault{code: packet.BGP_ERROR_OPEN_MESSAGE_ERROR, subcode: packet.BGP_ERROR_SUB_UNSUPPORTED_OPTIONAL_PARAMETER}
		}
		for _, capability := range capabilities.Capability {
			switch c := capability.(type) {
			case *packet.CapFourOctetASNumber:
				o.as, o.wideAS = c.CapValue, true
			case *packet.CapMultiProtocol:
				namesFamilies, o.ipv4 = true, o.ipv4 || c.CapValue == packet.RF_IPv4_UC
			case *packet.CapUnknown:
				o.obgp = o.obgp || (c.CapCode == obgp.CapabilityCode && obgp.IsCapability(c.CapValue))
			}
		}
	}
	o.ipv4 = o.ipv4 || !namesFamilies
	return o, nil
}
