package rsvp

import (
	"maps"
	"net/netip"
	"slices"
	"time"

	"pce/internal/proto/rsvp/wire"
)

// peer is another node of the network.
type peer struct {
	node      string
	addr      netip.Addr
	neighbour bool

	instance uint32 // from its Hellos; 0 if it has sent none
	// restartTime is how long it may be silent before its state starts to expire.
	restartTime time.Duration
	silent      bool
	lastHeard   time.Time
	heardSince  time.Time // zero while it is out of touch
	// Until when it, and we, keep unclaimed cross-connects on the links between us.
	keepsUntil, weKeepUntil time.Time

	epoch, formerEpoch uint32
	epochChanged       time.Time
	// unnumbered says that it has rejected MESSAGE_ID (RFC 2961 §4.8).
	unnumbered bool
	progress
	acks        []wire.Acknowledgement
	ackTimer    timer
	sequence    uint64
	nextWarning time.Time
}

// silence is how long a neighbour may go unheard (RFC 3209 §5.3).
func (m *Machine) silence() time.Duration { return m.options.Hello * 7 / 2 }

// sendHellos runs for ever.
func (m *Machine) sendHellos() {
	for _, p := range m.neighbours {
		if p.instance != 0 && !p.silent && m.now.Sub(p.lastHeard) > m.silence() {
			p.silent, p.heardSince = true, time.Time{}
			m.warn("", "neighbour %s is silent; its lightpaths are kept", p.node)
		}
		m.sendHello(p, false)
	}
	m.after(&m.hellos, m.options.Hello, m.sendHellos)
}

func (m *Machine) sendHello(p *peer, ack bool) {
	hello := &wire.Message{
		Type:       wire.Hello,
		Hello:      &wire.HelloInstances{Ack: ack, Source: m.instance, Destination: p.instance},
		RestartCap: &wire.RestartCap{Restart: wire.RestartUnlimited, Recovery: m.options.Recovery},
	}
	if p.weKeepUntil.After(m.now) {
		hello.Forward = []wire.Object{keepingObject(p.weKeepUntil.Sub(m.now))}
	}
	m.transmit(p, hello)
}

func (m *Machine) receiveHello(p *peer, hello *wire.Message) {
	if hello.Hello.Source == 0 {
		return
	}
	former := p.instance
	p.instance, p.restartTime = hello.Hello.Source, valueOf(hello.RestartCap).Restart
	// Taking something off stops two recovering neighbours from waiting for each other for ever.
	p.keepsUntil = m.now.Add(keepingOf(hello) - m.options.Hello)
	if !hello.Hello.Ack {
		m.sendHello(p, true)
	}
	switch former {
	case p.instance:
	case 0:
		m.resume(p, true) // it may have learnt only now that this node has restarted
	default:
		m.warn("", "neighbour %s has restarted", p.node)
		m.helpRecover(p, valueOf(hello.RestartCap).Recovery > 0)
	}
}

// hear notes that a peer is there. Any message shows that.
func (m *Machine) hear(p *peer) {
	if p.lastHeard = m.now; p.heardSince.IsZero() {
		p.heardSince = m.now
	}
	if p.silent {
		p.silent = false
		m.note("", "neighbour %s is back", p.node)
		m.resume(p, false) // overwork may be what kept it silent
	}
}

// resume sends a neighbour who was out of touch what it may have missed (RFC 3473 §9.4).
// With everyPath it also repeats the Paths that have been acknowledged.
func (m *Machine) resume(p *peer, everyPath bool) {
	for _, id := range slices.Sorted(maps.Keys(m.unacknowledged)) {
		if o := m.unacknowledged[id]; o.channel.peer == p.addr {
			m.repeat(o)
		}
	}
	for l := range m.eachLSP() {
		if l.up != nil && l.up.link.peer == p {
			m.keepPath(l)
		}
		if d := l.down; d != nil && d.link.peer == p {
			if d.expiry.armed() {
				m.keepResv(l)
			}
			if d.path != nil && (everyPath || !d.path.acked) && m.unacknowledged[d.path.id] == nil {
				m.repeat(d.path)
			}
		}
	}
}

// helpRecover tells a restarted neighbour what it was doing (RFC 3473 §9.5.3). One that has
// kept no cross-connects gets a plain Path, since it may not know RECOVERY_LABEL at all.
func (m *Machine) helpRecover(p *peer, keptSwitch bool) {
	p.heardSince = m.now
	for l := range m.eachLSP() {
		if l.up != nil && l.up.link.peer == p {
			l.up.restarted = true
			m.cancel(l.up.resv)
			m.keepPath(l)
		}
		if d := l.down; d != nil && d.link.peer == p {
			// Its Resv may have to wait for nodes further on, which is no reason to doubt the light.
			m.stop(&d.expiry)
			d.recovering = keptSwitch && d.resv != nil
			m.renew(l)
		}
	}
}

// excused reports whether a neighbour has good reason not to refresh its state.
func (m *Machine) excused(p *peer) bool {
	return p.keepsUntil.After(m.now) || (p.silent && m.now.Sub(p.lastHeard) < p.restartTime)
}
