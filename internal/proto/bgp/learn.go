package bgp

import (
	"encoding/binary"
	"errors"
	"fmt"
	"maps"
	"net/netip"
	"slices"

	packet "github.com/osrg/gobgp/v4/pkg/packet/bgp"

	"pce/internal/model"
)

// Route is a way to an IPv4 prefix.
type Route struct {
	Prefix netip.Prefix
	// Path lists the domains from the one that advertises the route to the one that has the prefix.
	Path []uint32
}

// table holds a path for each prefix. The paths are shared, and never changed.
type table map[netip.Prefix][]uint32

func (t table) prefixes() []netip.Prefix {
	return slices.SortedFunc(maps.Keys(t), netip.Prefix.Compare)
}

// Routes returns what the neighbour advertises, in order of prefix. An AS that is prepended
// several times comes once.
func (p *Peer) Routes() []Route {
	routes := make([]Route, 0, len(p.learnt))
	for _, prefix := range p.learnt.prefixes() {
		routes = append(routes, Route{prefix, p.learnt[prefix]})
	}
	return routes
}

var ipv4Only = map[packet.Family]packet.BGPAddPathMode{packet.RF_IPv4_UC: packet.BGP_ADD_PATH_NONE}

// takeUpdate follows RFC 7606: a fault in the attributes costs the routes, and only one that
// hides which routes are meant costs the session.
func (p *Peer) takeUpdate(c *conn, message *packet.BGPMessage, parsing error) *fault {
	if handlingOf(parsing) > packet.ERROR_HANDLING_TREAT_AS_WITHDRAW {
		return faultOf(packet.BGP_MSG_UPDATE, parsing)
	}
	update := message.Body.(*packet.BGPUpdate)
	unusable := parsing
	if handlingOf(parsing) < packet.ERROR_HANDLING_TREAT_AS_WITHDRAW {
		_, unusable = packet.ValidateUpdateMsg(update, ipv4Only, true, false, true)
	} else if update.NLRI == nil {
		return faultOf(packet.BGP_MSG_UPDATE, parsing) // the library stopped short of them
	}
	var path []uint32
	withdrawn, reached := prefixesOf(update)
	switch handling := handlingOf(unusable); {
	case handling > packet.ERROR_HANDLING_TREAT_AS_WITHDRAW:
		return faultOf(packet.BGP_MSG_UPDATE, unusable)
	case handling < packet.ERROR_HANDLING_TREAT_AS_WITHDRAW:
		path, unusable = p.pathOf(c, update)
	}
	if unusable != nil && len(reached) > 0 {
		p.work.Notes = append(p.work.Notes, fmt.Sprintf("ignored the route to %s: %.200v", reached[0], unusable))
		withdrawn, reached = append(withdrawn, reached...), nil
	}
	return p.learn(withdrawn, reached, path)
}

func handlingOf(err error) packet.ErrorHandling {
	if err == nil {
		return packet.ERROR_HANDLING_NONE
	}
	if e, ok := errors.AsType[*packet.MessageError](err); ok && e.ErrorHandling != packet.ERROR_HANDLING_NONE {
		return e.ErrorHandling
	}
	return packet.ERROR_HANDLING_SESSION_RESET
}

func (p *Peer) learn(withdrawn, reached []netip.Prefix, path []uint32) *fault {
	for _, prefix := range withdrawn {
		p.work.RoutesChanged = p.work.RoutesChanged || p.learnt[prefix] != nil
		delete(p.learnt, prefix)
	}
	for _, prefix := range reached {
		if p.learnt[prefix] == nil && len(p.learnt) >= p.config.MaxRoutes {
			f := cease(packet.BGP_ERROR_SUB_MAXIMUM_NUMBER_OF_PREFIXES_REACHED, fmt.Sprintf("more than %d routes", p.config.MaxRoutes))
			f.data = binary.BigEndian.AppendUint32([]byte{0, packet.AFI_IP, packet.SAFI_UNICAST}, uint32(p.config.MaxRoutes))
			return f
		}
		p.work.RoutesChanged = p.work.RoutesChanged || !slices.Equal(p.learnt[prefix], path)
		p.learnt[prefix] = path
	}
	return nil
}

// prefixesOf reads both the plain fields and the multiprotocol attributes.
func prefixesOf(update *packet.BGPUpdate) (withdrawn, reached []netip.Prefix) {
	add := func(list *[]netip.Prefix, items []packet.PathNLRI) {
		for _, item := range items {
			if nlri, ok := item.NLRI.(*packet.IPAddrPrefix); ok && nlri.Prefix.IsValid() && nlri.Prefix.Addr().Is4() {
				*list = append(*list, nlri.Prefix.Masked())
			}
		}
	}
	add(&withdrawn, update.WithdrawnRoutes)
	add(&reached, update.NLRI)
	for _, attribute := range update.PathAttributes {
		switch a := attribute.(type) {
		case *packet.PathAttributeMpUnreachNLRI:
			add(&withdrawn, a.Value)
		case *packet.PathAttributeMpReachNLRI:
			add(&reached, a.Value)
		}
	}
	return withdrawn, reached
}

// pathOf returns the domains that a lightpath would cross, or why the route is of no use.
func (p *Peer) pathOf(c *conn, update *packet.BGPUpdate) ([]uint32, error) {
	var path, wide []uint32
	ordered := true
	add := func(list *[]uint32, segment packet.AsPathParamInterface) {
		*list, ordered = append(*list, segment.GetAS()...), ordered && segment.GetType() == packet.BGP_ASPATH_ATTR_TYPE_SEQ
	}
	for _, attribute := range update.PathAttributes {
		switch a := attribute.(type) {
		case *packet.PathAttributeAsPath:
			for _, segment := range a.Value {
				add(&path, segment)
			}
		case *packet.PathAttributeAs4Path:
			for i := 0; i < len(a.Value) && !c.wideAS; i++ {
				add(&wide, a.Value[i])
			}
		}
	}
	if len(wide) <= len(path) { // RFC 6793 §4.2.3
		copy(path[len(path)-len(wide):], wide)
	}
	path = slices.Clone(slices.Compact(path))
	switch {
	case !ordered:
		return nil, errors.New("its path has an AS_SET, and so names no order of domains")
	case len(path) == 0 || path[0] != p.config.PeerAS:
		return nil, errors.New("its path does not start with the neighbour's AS")
	case len(path) >= model.MaxASPath:
		return nil, fmt.Errorf("its path has more than %d domains", model.MaxASPath-1)
	case slices.ContainsFunc(path, func(as uint32) bool { return !model.ValidASPath([]model.ASN{model.ASN(as)}) }):
		return nil, errors.New("its path has a reserved AS number")
	case slices.Contains(path, p.config.AS) || len(slices.Compact(slices.Sorted(slices.Values(path)))) < len(path):
		return nil, errors.New("its path has a loop")
	}
	return path, nil
}
