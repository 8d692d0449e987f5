package bgp

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"slices"
	"time"

	packet "github.com/osrg/gobgp/v4/pkg/packet/bgp"

	"pce/internal/proto/obgp"
)

const (
	headerLength = packet.BGP_HEADER_LENGTH
	maxLength    = packet.BGP_MAX_MESSAGE_LENGTH
	// openWait is how long a new connection may be silent (RFC 4271 §8.2.2).
	openWait = 4 * time.Minute
)

var marker = bytes.Repeat([]byte{0xff}, 16)

// ErrNoOBGP says that a peering is not established, or that the neighbour does not speak OBGP.
var ErrNoOBGP = errors.New("the peering carries no OBGP")

// conn is one TCP connection.
type conn struct {
	id      ConnID
	dialled bool
	state   State
	// partial is the start of a message, and so is shorter than maxLength.
	partial []byte
	// hold is 0 if the neighbour wants no keepalives.
	hold                time.Duration
	expiry, keepaliveAt time.Time
	offer
}

// Opened takes a new connection, whichever end made it. It must be with the neighbour's address.
func (p *Peer) Opened(now time.Time, id ConnID, dialled bool) {
	p.now, p.dialling = now, p.dialling && !dialled
	c := &conn{id: id, dialled: dialled, state: OpenSent, hold: openWait, expiry: now.Add(openWait)}
	if p.stopped || p.session != nil {
		p.refuse(c, collision())
		return
	}
	// A neighbour that dials again has given its earlier connection up.
	earlier := slices.IndexFunc(p.conns, func(other *conn) bool { return other.dialled == dialled })
	p.conns, p.dialAt = append(p.conns, c), time.Time{}
	if earlier >= 0 {
		p.refuse(p.conns[earlier], collision())
	}
	p.write(c, p.open())
}

// Closed says that a connection has ended unasked.
func (p *Peer) Closed(now time.Time, id ConnID, reason string) {
	p.now = now
	if c := p.find(id); c != nil {
		p.drop(c, reason)
	}
}

func (p *Peer) find(id ConnID) *conn {
	for _, c := range p.conns {
		if c.id == id {
			return c
		}
	}
	return nil
}

// Received takes the next bytes of a connection, however they are split. It does not keep data.
func (p *Peer) Received(now time.Time, id ConnID, data []byte) {
	p.now = now
	c := p.find(id)
	if c == nil {
		return
	}
	rest := append(c.partial, data...) //nolint:gocritic // what is left of it goes back below
	for len(rest) >= headerLength && c.state != Idle {
		length, f := c.checkHeader(rest)
		if f == nil && len(rest) < length {
			break
		}
		if f == nil {
			f, rest = p.take(c, rest[:length]), rest[length:]
		}
		if f != nil {
			p.refuse(c, f)
		}
	}
	if len(rest) < len(c.partial)+len(data) {
		rest = bytes.Clone(rest) // a long read's memory can go
	}
	c.partial = rest
}

// checkHeader follows RFC 4271 §6.1. OBGP's type is unknown unless the neighbour offered it.
func (c *conn) checkHeader(header []byte) (length int, f *fault) {
	const code = packet.BGP_ERROR_MESSAGE_HEADER_ERROR
	length = int(binary.BigEndian.Uint16(header[16:]))
	switch kind := header[18]; {
	case !bytes.HasPrefix(header, marker):
		f = &fault{code: code, subcode: packet.BGP_ERROR_SUB_CONNECTION_NOT_SYNCHRONIZED}
	case length < headerLength || length > maxLength:
		f = &fault{code: code, subcode: packet.BGP_ERROR_SUB_BAD_MESSAGE_LENGTH, data: header[16:18]}
	case (kind < packet.BGP_MSG_OPEN || kind > packet.BGP_MSG_ROUTE_REFRESH) && (kind != obgp.MessageType || !c.obgp):
		f = &fault{code: code, subcode: packet.BGP_ERROR_SUB_BAD_MESSAGE_TYPE, data: header[18:19]}
	}
	return length, f
}

// take deals with one whole message.
func (p *Peer) take(c *conn, data []byte) *fault {
	kind := data[18]
	switch {
	case kind == packet.BGP_MSG_NOTIFICATION:
		p.noteEnd(c, data[headerLength:])
		p.drop(c, describeNotification(data[headerLength:]))
		return nil
	case (kind == packet.BGP_MSG_OPEN) != (c.state == OpenSent), c.state == OpenConfirm && kind != packet.BGP_MSG_KEEPALIVE:
		// RFC 6608 numbers the states from 1.
		subcode := uint8(slices.Index([]State{OpenSent, OpenConfirm, Established}, c.state) + 1)
		return &fault{code: packet.BGP_ERROR_FSM_ERROR, subcode: subcode, data: []byte{kind}, detail: fmt.Sprintf("a message of type %d", kind)}
	case kind == obgp.MessageType:
		p.hear(c) // a keepalive may be waiting behind many of these
		p.work.OBGP = append(p.work.OBGP, bytes.Clone(data[headerLength:]))
		return nil
	case kind == packet.BGP_MSG_ROUTE_REFRESH:
		return nil // it was not offered (RFC 2918 §4)
	}
	message, err := packet.ParseBGPMessage(data, c.encoding())
	if kind == packet.BGP_MSG_UPDATE {
		p.hear(c)
		return p.takeUpdate(c, message, err)
	}
	if err != nil {
		return faultOf(kind, err)
	}
	if open, ok := message.Body.(*packet.BGPOpen); ok {
		return p.takeOpen(c, open)
	}
	p.hear(c)
	if c.state == OpenConfirm {
		p.establish(c)
	}
	return nil
}

func (c *conn) encoding() *packet.MarshallingOption {
	return &packet.MarshallingOption{Use2ByteAS: !c.wideAS}
}

// hear restarts the hold timer.
func (p *Peer) hear(c *conn) {
	c.expiry = time.Time{}
	if c.hold > 0 {
		c.expiry = p.now.Add(c.hold)
	}
}

func (p *Peer) keepAlive(c *conn) {
	p.write(c, packet.NewBGPKeepAliveMessage())
	if c.hold > 0 {
		c.keepaliveAt = p.now.Add(max(p.jitter(c.hold/3), time.Second))
	}
}

func (p *Peer) establish(c *conn) {
	c.state, p.session, p.since, p.reason = Established, c, p.now, ""
	p.sessions, p.planned = p.sessions+1, false
	for _, other := range slices.Clone(p.conns) {
		if other != c {
			p.refuse(other, collision())
		}
	}
	p.advertised = table{}
	p.sendUpdates()
}

// SendOBGP sends the body of an OBGP message, but only to a neighbour that offered to take it.
func (p *Peer) SendOBGP(body []byte) error {
	if p.session == nil || !p.session.obgp {
		return ErrNoOBGP
	}
	if len(body) > obgp.MaxBody {
		return fmt.Errorf("an OBGP message of %d bytes is longer than %d", len(body), obgp.MaxBody)
	}
	header := append(binary.BigEndian.AppendUint16(bytes.Clone(marker), uint16(headerLength+len(body))), obgp.MessageType)
	p.work.Writes = append(p.work.Writes, Write{p.session.id, append(header, body...)})
	return nil
}

func (p *Peer) write(c *conn, message *packet.BGPMessage) {
	data, err := message.Serialize(c.encoding())
	if err != nil {
		p.work.Notes = append(p.work.Notes, fmt.Sprintf("cannot write a message of type %d: %v", message.Header.Type, err))
		return
	}
	p.work.Writes = append(p.work.Writes, Write{c.id, data})
}

// refuse ends a connection with a NOTIFICATION.
func (p *Peer) refuse(c *conn, f *fault) {
	p.write(c, packet.NewBGPNotificationMessage(f.code, f.subcode, f.data[:min(len(f.data), obgp.MaxBody-2)]))
	p.noteEnd(c, []byte{f.code, f.subcode})
	p.drop(c, f.reason("this end"))
}

// noteEnd takes the body of the NOTIFICATION that ends a connection.
func (p *Peer) noteEnd(c *conn, body []byte) {
	if c == p.session && len(body) >= 2 && body[0] == packet.BGP_ERROR_CEASE {
		p.planned = Cease(body[1]) == Shutdown || Cease(body[1]) == Deconfigured
	}
}

func (p *Peer) drop(c *conn, reason string) {
	c.state, p.work.Close = Idle, append(p.work.Close, c.id)
	p.conns = slices.DeleteFunc(p.conns, func(other *conn) bool { return other == c })
	if c == p.session {
		p.session, p.work.OBGP = nil, nil
		if p.now.Sub(p.since) > p.config.ConnectRetry {
			p.backoff = 0 // but not after one that fell at once, and may well do so again
		}
		p.work.RoutesChanged = p.work.RoutesChanged || len(p.learnt) > 0
		clear(p.learnt)
	}
	if len(p.conns) == 0 {
		p.reason = reason
	}
	p.dialLater()
}
