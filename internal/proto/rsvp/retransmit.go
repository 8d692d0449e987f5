package rsvp

import (
	"slices"
	"time"

	"pce/internal/proto/rsvp/wire"
)

// An acknowledgement is late either because a message was lost or because the peer is behind with
// its work, and repeating a whole burst would put such a peer further behind. So only the last
// message of a burst is repeated on a timeout alone. The others wait until a later one is acknowledged.

const (
	// maxTries is how many timeouts a message gets from a peer that is not known to be silent.
	// After that only the refresh repeats it.
	maxTries = 12
	// maxDoublings bounds the wait between tries.
	maxDoublings = 4
	// smallBacklog is how far behind a peer may be, and still have every message repeated.
	smallBacklog = 4
)

// progress is how far a peer has got with what it is sent.
type progress struct {
	// sent is the last place given to a message, and answered the highest acknowledged.
	sent, answered uint64
	// lag is how long the last acknowledgement took, and counts until lagEnds.
	lag     time.Duration
	lagEnds time.Time
	// overdue has the messages whose repeats wait for a sign of loss.
	overdue []*outgoing
}

func (m *Machine) try(o *outgoing) {
	p := m.peers[o.channel.peer]
	switch {
	case p == nil || o.tries == maxTries:
		m.cancel(o)
		return
	case p.unnumbered:
		o.plain = true
		m.transmit(p, o.message)
		m.cancel(o)
		return
	case p.silent && p.neighbour: // it waits for the peer's return (RFC 3473 §9.3)
		return
	case o.place == 0 || o.place < p.answered:
		p.sent++
		o.place, o.placed = p.sent, m.now
		m.transmitNumbered(p, o)
	case o.tries == 0 || p.sent-p.answered <= smallBacklog || o.tries == maxTries-1 || m.endsBurst(o):
		m.transmitNumbered(p, o)
	default:
		p.overdue = append(slices.DeleteFunc(p.overdue, (*outgoing).idle), o)
	}
	m.after(&o.timer, m.timeout(p, o.tries), func() { m.try(o) })
	o.tries++
}

// endsBurst reports whether no later message awaits the peer's acknowledgement. The last one sent
// will not do, since it may have been withdrawn.
func (m *Machine) endsBurst(o *outgoing) bool {
	for _, other := range m.unacknowledged {
		if other.place > o.place && other.channel.peer == o.channel.peer {
			return false
		}
	}
	return true
}

// timeout starts longer for a peer that has lately been slow.
func (m *Machine) timeout(p *peer, tries int) time.Duration {
	first := m.options.Retransmit
	if m.now.Before(p.lagEnds) {
		first = max(first, 2*p.lag)
	}
	return min(first<<min(tries, maxDoublings), m.options.Retransmit<<maxDoublings)
}

func (m *Machine) transmitNumbered(p *peer, o *outgoing) {
	numbered := *o.message
	numbered.ID = &wire.MessageID{AckDesired: true, Epoch: m.epoch, ID: o.id}
	m.transmit(p, &numbered)
}

func (m *Machine) takeAcks(p *peer, acks []wire.Acknowledgement) {
	before := p.answered
	for _, ack := range acks {
		if o := m.unacknowledged[ack.ID]; o != nil && !ack.Nack && ack.Epoch == m.epoch && o.channel.peer == p.addr {
			o.acked, p.answered = true, max(p.answered, o.place)
			p.lag, p.lagEnds = min(m.now.Sub(o.placed), m.silence()), m.now.Add(m.silence())
			m.cancel(o)
		}
	}
	if p.answered == before {
		return
	}
	p.overdue = slices.DeleteFunc(p.overdue, func(o *outgoing) bool {
		if o.idle() {
			return true
		}
		lost := o.place < p.answered
		if lost {
			m.try(o)
		}
		return lost
	})
}

// idle reports whether a message is waiting for no timeout.
func (o *outgoing) idle() bool { return !o.timer.armed() }
