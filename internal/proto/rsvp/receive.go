package rsvp

import (
	"errors"
	"net/netip"
	"time"

	"pce/internal/proto/rsvp/wire"
)

// Receive takes a packet. It does not keep data.
func (m *Machine) Receive(now time.Time, from netip.Addr, data []byte) {
	m.now = now
	if !m.started {
		return
	}
	p := m.peers[from.Unmap()]
	if p == nil {
		m.note("", "dropped a packet from %s, which is no node's address", from)
		return
	}
	if err := m.receive(p, data); err != nil {
		m.complain(p, err)
	}
	m.settle()
}

func (m *Machine) receive(p *peer, data []byte) error {
	if m.verifier != nil {
		if err := m.verifier.Verify(p.addr, data); err != nil {
			return err
		}
	}
	message, err := wire.Parse(data)
	if rejected, ok := errors.AsType[*wire.RejectError](err); ok && p.neighbour {
		m.acknowledge(p, rejected.Message.ID)
		if reply := rejected.Reply(m.self); reply != nil {
			m.transmit(p, reply)
		}
	}
	if err != nil {
		return err
	}
	if !p.neighbour && message.Type != wire.Notify && message.Type != wire.Ack {
		return errors.New("only a neighbour may send a " + message.Type.String())
	}
	if !m.currentEpoch(p, message.ID) {
		return nil
	}
	m.hear(p)
	m.takeAcks(p, message.Acks)
	// A message that is not taken goes unacknowledged, so that it comes again.
	if m.dispatch(p, message) {
		m.acknowledge(p, message.ID)
	}
	return nil
}

func (m *Machine) dispatch(p *peer, message *wire.Message) (taken bool) {
	switch message.Type {
	case wire.Path:
		return m.receivePath(p, message)
	case wire.PathTear:
		m.receivePathTear(p, message)
	case wire.PathErr:
		m.receivePathErr(p, message)
	case wire.Resv:
		m.eachFlow(p, message, m.receiveResv)
	case wire.ResvTear:
		m.eachFlow(p, message, m.receiveResvTear)
	case wire.ResvErr:
		m.receiveResvErr(p, message)
	case wire.Notify:
		m.receiveNotify(p, message)
	case wire.Hello:
		m.receiveHello(p, message)
	}
	return true
}

// currentEpoch is false for a straggler from before a peer's restart. The old epoch is barred
// for a while only, since it may be the straggler that made the true one look old.
func (m *Machine) currentEpoch(p *peer, id *wire.MessageID) bool {
	switch {
	case id == nil || id.Epoch == p.epoch:
	case id.Epoch == p.formerEpoch && m.now.Before(p.epochChanged.Add(m.silence())):
		return false
	default:
		p.epoch, p.formerEpoch, p.epochChanged = id.Epoch, p.epoch, m.now
	}
	return true
}

// complain warns of a peer's bad packets once in a while, so that they cannot flood the log.
// A replay is no news: a network may repeat a packet.
func (m *Machine) complain(p *peer, err error) {
	log := m.note
	if !errors.Is(err, wire.ErrReplayed) && !m.now.Before(p.nextWarning) {
		log, p.nextWarning = m.warn, m.now.Add(m.options.Refresh)
	}
	log("", "dropped a packet from %s: %v", p.node, err)
}
