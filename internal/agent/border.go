package agent

import (
	"cmp"
	"context"
	"errors"
	"maps"
	"net"
	"net/netip"
	"slices"
	"sync"
	"time"

	"pce/internal/model"
	"pce/internal/proto/bgp"
	"pce/internal/proto/control"
)

// BGP tunes the connections of a border node.
type BGP struct {
	// HoldTime and ConnectRetry default to those of package bgp.
	HoldTime, ConnectRetry time.Duration
	// Place, if set, moves each end of a peering to another address or port.
	Place func(netip.AddrPort) netip.AddrPort
}

// border runs a node's peerings, each in a goroutine of its own, so that no neighbour can hold
// up another or the signalling. The intake's goroutine owns it.
type border struct {
	*agent
	address   string
	wanted    control.Border
	session   *session
	listeners map[netip.AddrPort]func()

	// mu guards the rest, which the listeners and the watcher of alarms also use.
	mu       sync.Mutex
	peerings map[string]*peering
	dark     []string
}

// endpoints is what a peering cannot change without a new connection.
type endpoints struct {
	as, peerAS    model.ASN
	local, remote netip.AddrPort
}

func newBorder(a *agent) *border {
	return &border{agent: a, listeners: map[netip.AddrPort]func(){}, peerings: map[string]*peering{}}
}

// apply takes what concerns the border from a message of a session, which is nil for cached state.
func (b *border) apply(ctx context.Context, desired control.Desired, from *session) {
	if desired.Config != nil {
		b.address = desired.Config.Addresses[b.Node]
	}
	if desired.Border != nil {
		b.wanted = *desired.Border
	} else if desired.Full {
		b.wanted = control.Border{}
	}
	if desired.Full || desired.Config != nil || desired.Border != nil {
		b.match(ctx)
	}
	b.attach(from)
	for _, signal := range desired.Signals {
		if p := b.peerings[signal.Peering]; p != nil {
			p.orders.put(func(now time.Time) { p.signal(now, signal) })
		}
	}
}

// attach says which session the peerings report to, if any.
func (b *border) attach(s *session) {
	if s != b.session {
		b.session = s
		for _, p := range b.peerings {
			p.orders.put(func(time.Time) { p.attach(s) })
		}
	}
}

func (b *border) setDark(peerings []string) {
	b.mu.Lock()
	defer b.mu.Unlock()
	b.dark = peerings
	for _, p := range b.peerings {
		p.orders.put(func(time.Time) { p.dark = slices.Contains(peerings, p.id) })
	}
}

// match starts and stops peerings and listeners, until they are those that are wanted.
func (b *border) match(ctx context.Context) {
	b.mu.Lock()
	wanted := b.wantedEndpoints()
	for id, p := range b.peerings {
		if ends, kept := wanted[id]; !kept || ends != p.endpoints {
			why := bgp.Deconfigured
			if kept {
				why = bgp.Reconfigured
			}
			p.stop(why)
			delete(b.peerings, id)
		}
	}
	for _, given := range b.wanted.Peerings {
		if ends, valid := wanted[given.ID]; valid {
			if b.peerings[given.ID] == nil {
				b.peerings[given.ID] = b.startPeering(ctx, given.ID, ends)
			}
			p := b.peerings[given.ID]
			p.orders.put(func(time.Time) { p.machine.Advertise(routesFrom(given.Advertise)) })
		}
	}
	b.mu.Unlock()

	unused := maps.Clone(b.listeners)
	for _, ends := range wanted {
		if delete(unused, ends.local); b.listeners[ends.local] == nil {
			b.listeners[ends.local] = b.startListener(ctx, ends.local)
		}
	}
	for local, stop := range unused {
		stop()
		delete(b.listeners, local)
	}
}

func (b *border) wantedEndpoints() map[string]endpoints {
	wanted, taken := map[string]endpoints{}, map[[2]string]bool{}
	for _, given := range b.wanted.Peerings {
		local, localErr := b.endpoint(b.address, given.LocalPort)
		remote, remoteErr := b.endpoint(given.Address, given.Port)
		err, key := cmp.Or(localErr, remoteErr), [2]string{local.String(), remote.Addr().String()}
		if err == nil && taken[key] {
			err = errors.New("another has the same neighbour's address and the same local port")
		}
		if err != nil {
			b.Log.Error("cannot hold a peering", "peering", given.ID, "error", err)
			continue
		}
		wanted[given.ID], taken[key] = endpoints{b.wanted.AS, given.AS, local, remote}, true
	}
	return wanted
}

func (b *border) endpoint(address string, port int) (netip.AddrPort, error) {
	parsed, err := netip.ParseAddr(address)
	if err != nil || !parsed.Is4() {
		return netip.AddrPort{}, errors.New("both its ends need an IPv4 address")
	}
	endpoint := netip.AddrPortFrom(parsed, uint16(cmp.Or(port, bgp.DefaultPort)))
	if b.BGP.Place != nil {
		endpoint = b.BGP.Place(endpoint)
	}
	return endpoint, nil
}

// startListener keeps trying, as bind does. Meanwhile the peerings can still dial.
func (b *border) startListener(ctx context.Context, local netip.AddrPort) (stop func()) {
	ctx, cancel := context.WithCancel(ctx)
	ended := make(chan struct{})
	b.tasks.Go(func() {
		defer close(ended)
		for failure := (complaint{}); ctx.Err() == nil; pause(ctx, retryInterval) {
			if err := b.accept(ctx, local); ctx.Err() == nil && failure.fresh(err) {
				b.Log.Error("cannot listen for BGP", "error", err)
			}
		}
	})
	return func() {
		cancel()
		<-ended
	}
}

// accept hangs up on any address that is not a configured neighbour's, without reading from it.
func (b *border) accept(ctx context.Context, local netip.AddrPort) error {
	listener, err := net.ListenTCP("tcp4", net.TCPAddrFromAddrPort(local))
	if err != nil {
		return err
	}
	defer listener.Close()
	defer context.AfterFunc(ctx, func() { listener.Close() })()
	for {
		conn, err := listener.AcceptTCP()
		if err != nil {
			return err
		}
		from := conn.RemoteAddr().(*net.TCPAddr).AddrPort().Addr().Unmap()
		if p := b.peeringFor(local, from); p != nil {
			p.hand(conn, false)
		} else {
			b.Log.Debug("hung up on an address that is no neighbour's", "address", from)
			_ = conn.Close()
		}
	}
}

func (b *border) peeringFor(local netip.AddrPort, from netip.Addr) *peering {
	b.mu.Lock()
	defer b.mu.Unlock()
	for _, p := range b.peerings {
		if p.local == local && p.remote.Addr() == from {
			return p
		}
	}
	return nil
}

func routesFrom(given []model.LearntRoute) []bgp.Route {
	routes := make([]bgp.Route, len(given))
	for i, route := range given {
		routes[i].Prefix, _ = netip.ParsePrefix(route.Prefix) // the machine refuses a bad one
		routes[i].Path = convert[uint32](route.ASPath)
	}
	return routes
}

func routesFor(learnt []bgp.Route) []model.LearntRoute {
	routes := make([]model.LearntRoute, len(learnt))
	for i, route := range learnt {
		routes[i] = model.LearntRoute{Prefix: route.Prefix.String(), ASPath: convert[model.ASN](route.Path)}
	}
	return routes
}

func convert[To, From ~uint32](path []From) []To {
	converted := make([]To, len(path))
	for i, as := range path {
		converted[i] = To(as)
	}
	return converted
}
