package rsvp

import (
	"maps"
	"math/rand/v2"
	"net/netip"
	"time"

	"pce/internal/proto/rsvp/wire"
)

// maxAcks keeps an Ack message within a usual MTU.
const maxAcks = 100

// transport delivers messages reliably and in order (RFC 2961 §4 and §6).
type transport struct {
	epoch, instance, lastID uint32
	outbox                  map[channel]*outgoing // the newest unacknowledged message of each
	unacknowledged          map[uint32]*outgoing
	newest                  map[channel]received
	verifier                *wire.Verifier // nil without keys
	hellos, sweep           timer
}

func newTransport(random *rand.Rand, keys []Key) transport {
	t := transport{
		epoch: random.Uint32() & wire.MaxEpoch, instance: random.Uint32() | 1,
		outbox: map[channel]*outgoing{}, unacknowledged: map[uint32]*outgoing{}, newest: map[channel]received{},
	}
	if len(keys) > 0 {
		t.verifier = wire.NewVerifier(keys...)
	}
	return t
}

// channel is a series of messages in which each replaces those before it.
type channel struct {
	peer netip.Addr
	lsp  lspKey
	kind wire.Type
}

func channelOf(p *peer, key lspKey, kind wire.Type) channel {
	switch kind {
	case wire.PathTear:
		kind = wire.Path
	case wire.ResvTear:
		kind = wire.Resv
	}
	return channel{peer: p.addr, lsp: key, kind: kind}
}

// outgoing is a message with its MESSAGE_ID, which a refresh keeps.
type outgoing struct {
	channel channel
	message *wire.Message
	id      uint32
	tries   int
	// place is that of its first copy which may yet be acknowledged, among all sent to the peer.
	place  uint64
	placed time.Time
	plain  bool // it has been sent without MESSAGE_ID
	acked  bool
	timer  timer
}

type received struct {
	epoch, id uint32
	// When the message came first, and last.
	since, at time.Time
}

// send transmits a new message about an LSP until it is acknowledged or replaced.
func (m *Machine) send(to *peer, key lspKey, message *wire.Message) *outgoing {
	m.lastID++
	o := &outgoing{channel: channelOf(to, key, message.Type), message: message, id: m.lastID}
	m.repeat(o)
	return o
}

func (m *Machine) repeat(o *outgoing) {
	if old := m.outbox[o.channel]; old != o {
		m.cancel(old)
		o.place = 0
	}
	m.outbox[o.channel], m.unacknowledged[o.id], o.tries, o.acked = o, o, 0, false
	m.try(o)
}

// rejectsMessageID reports whether an error comes from a node without RFC 2961 (§4.8).
func rejectsMessageID(code wire.Code) bool {
	const messageIDClass = 23
	return code.Number() == wire.CodeUnknownClass.Number() && code.Value()>>8 == messageIDClass
}

// cancel ends the retransmission of a message, which may be nil.
func (m *Machine) cancel(o *outgoing) {
	if o != nil && m.outbox[o.channel] == o {
		delete(m.outbox, o.channel)
		delete(m.unacknowledged, o.id)
		m.stop(&o.timer)
	}
}

// transmit sends a message once, with any acknowledgements that are waiting.
func (m *Machine) transmit(to *peer, message *wire.Message) {
	if message.Type != wire.Hello && len(to.acks) > 0 {
		laden := *message
		laden.Acks, to.acks, message = to.acks, nil, &laden
		m.stop(&to.ackTimer)
	}
	data, err := wire.Marshal(message)
	if err == nil && m.verifier != nil {
		// Counting from the clock keeps the numbers rising across a restart (RFC 2747 §3.2).
		to.sequence = max(to.sequence+1, uint64(m.now.UnixNano()))
		data, err = wire.Sign(data, m.options.Keys[0], to.sequence)
	}
	if err != nil {
		m.warn("", "a %s for %s cannot be sent: %v", message.Type, to.node, err)
		return
	}
	m.work.Packets = append(m.work.Packets, Packet{To: to.addr, Data: data})
}

// acknowledge waits a little for company, so that a burst is not doubled by its answers.
func (m *Machine) acknowledge(p *peer, id *wire.MessageID) {
	if id == nil || !id.AckDesired {
		return
	}
	flush := func() { m.transmit(p, &wire.Message{Type: wire.Ack}) }
	if p.acks = append(p.acks, wire.Acknowledgement{Epoch: id.Epoch, ID: id.ID}); len(p.acks) == maxAcks {
		flush()
	} else if !p.ackTimer.armed() {
		m.after(&p.ackTimer, m.options.Retransmit/4, flush)
	}
}

// age is how a message compares with the newest that its channel has carried.
type age int

const (
	stale age = iota - 1
	repeated
	fresh
)

// compare follows RFC 2961 §4.5.
func (m *Machine) compare(c channel, id *wire.MessageID) age {
	newest, known := m.newest[c]
	if id == nil || !known || newest.epoch != id.Epoch {
		return fresh
	}
	return age(min(max(int32(id.ID-newest.id), -1), 1))
}

// admit records a message as the newest of its channel, unless it is stale.
func (m *Machine) admit(p *peer, key lspKey, message *wire.Message) age {
	c := channelOf(p, key, message.Type)
	age := m.compare(c, message.ID)
	if age != stale && message.ID != nil {
		since := m.now
		if age == repeated {
			since = m.newest[c].since
		}
		m.newest[c] = received{epoch: message.ID.Epoch, id: message.ID.ID, since: since, at: m.now}
	}
	return age
}

// forgetOldIDs runs for ever. IDs outlive their state, so that a late Path cannot undo a PathTear.
func (m *Machine) forgetOldIDs() {
	horizon := m.now.Add(-lifetime(m.options.Refresh))
	maps.DeleteFunc(m.newest, func(_ channel, r received) bool { return r.at.Before(horizon) })
	m.after(&m.sweep, lifetime(m.options.Refresh), m.forgetOldIDs)
}

// lifetime is how long state lasts unrefreshed: it survives two lost refreshes (RFC 2205 §3.7).
func lifetime(refresh time.Duration) time.Duration { return max(refresh, time.Millisecond) * 21 / 4 }
