package pcep

import (
	"errors"
	"fmt"
	"slices"
	"time"
)

const (
	// Patience is OpenWait, KeepWait and StartTLSWait, and how long an SVEC waits for its requests.
	Patience = 60 * time.Second
	// maxUnknown is how many unknown messages, or requests, end a connection within a minute.
	maxUnknown = 5
)

// Machine opens, keeps and closes one connection, at either end (RFC 5440 appendix A).
// It is told of messages and of the time, and leaves what it would send for Drain.
type Machine struct {
	own, peer           Open
	peerSaid, peerAgree bool // its Open has come, and its Keepalive
	renegotiated        bool

	waitUntil, heard, sent           time.Time
	unknownMessages, unknownRequests []time.Time
	outbox                           []Message
	err                              error
}

// NewMachine starts a connection by sending an Open.
func NewMachine(own Open, now time.Time) *Machine {
	m := &Machine{own: own, waitUntil: now.Add(Patience), heard: now}
	m.Send(NewMessage(TypeOpen, own), now)
	return m
}

// Up reports whether both ends have accepted the other's Open, and neither has closed.
func (m *Machine) Up() bool { return m.peerSaid && m.peerAgree && m.err == nil }

// Peer returns the other end's Open.
func (m *Machine) Peer() Open { return m.peer }

// Err is nil until the connection has ended. What Drain returns then is still to be sent.
func (m *Machine) Err() error { return m.err }

// Drain returns the messages that are waiting to be sent.
func (m *Machine) Drain() []Message {
	messages := m.outbox
	m.outbox = nil
	return messages
}

// Send queues a message, unless the connection has ended.
func (m *Machine) Send(message Message, now time.Time) {
	if m.err == nil {
		m.outbox, m.sent = append(m.outbox, message), now
	}
}

// Heard notes that the peer is alive, although its messages cannot be taken yet.
func (m *Machine) Heard(now time.Time) { m.heard = now }

// End ends the connection for a cause. If that holds a Code, a PCErr tells the peer. A Close
// follows if the connection was up, with the reason that the cause holds, if any.
func (m *Machine) End(cause error) {
	if m.err != nil {
		return
	}
	code, isCode := errors.AsType[Code](cause)
	farewell, explained := errors.AsType[Close](cause)
	switch malformed := errors.Is(cause, ErrMalformed); {
	case isCode:
		m.outbox = append(m.outbox, code.Message())
	case malformed && !m.Up():
		m.outbox = append(m.outbox, CodeBadOpen.Message())
	case malformed:
		farewell, explained = Close{CloseMalformed}, true
	}
	if !explained {
		farewell.Reason = CloseUnexplained
	}
	if m.Up() {
		m.outbox = append(m.outbox, NewMessage(TypeClose, farewell))
	}
	m.err = cause
}

// Receive takes a message, and reports whether it is for the machine's user.
func (m *Machine) Receive(message Message, now time.Time) bool {
	m.heard = now
	switch {
	case m.err != nil:
	case message.Type == TypeClose:
		farewell, _ := Find[Close](message.Objects)
		m.err = fmt.Errorf("the peer has closed the connection: %w", farewell)
	case message.Type == TypeStartTLS && !m.peerSaid:
		m.End(CodeNoTLS)
	case message.Type == TypeStartTLS:
		m.End(CodeLateStartTLS)
	case !m.Up():
		m.open(message, now)
	case message.Type == TypeKeepalive:
	case message.Type == TypeOpen:
		m.Send(CodeBadOpen.Message(), now)
	case !message.Type.Known():
		m.Unexpected(now)
	default:
		return true
	}
	return false
}

// Unexpected answers a message that this end has no use for (RFC 5440 §6.9).
func (m *Machine) Unexpected(now time.Time) {
	m.Send(CodeUnknownMessage.Message(), now)
	if tooMany(&m.unknownMessages, now) {
		m.End(Close{CloseUnknownMessages})
	}
}

// UnknownRequest answers a message about a request that cannot exist (RFC 5440 §7.4.2).
func (m *Machine) UnknownRequest(rp RP, now time.Time) {
	m.Send(CodeUnknownRequest.Message(rp), now)
	if tooMany(&m.unknownRequests, now) {
		m.End(Close{CloseUnknownRequests})
	}
}

func tooMany(recent *[]time.Time, now time.Time) bool {
	*recent = append(slices.DeleteFunc(*recent, func(at time.Time) bool { return now.Sub(at) >= time.Minute }), now)
	return len(*recent) >= maxUnknown
}

func (m *Machine) open(message Message, now time.Time) {
	open, sound := Find[Open](message.Objects)
	switch {
	case message.Type == TypeError:
		m.refused(message, now)
	case message.Type == TypeKeepalive && (m.peerSaid || m.renegotiated):
		m.peerAgree = true
	case message.Type != TypeOpen || m.peerSaid || !sound || len(message.Objects) != 1:
		m.End(CodeBadOpen)
	case len(open.SetupTypes) > 0 && !slices.Contains(open.SetupTypes, SetupRSVP):
		m.End(CodeSetupTypes)
	default: // any timers will do
		m.peer, m.peerSaid, m.waitUntil = open, true, now.Add(Patience)
		m.Send(NewMessage(TypeKeepalive), now)
	}
}

// refused takes up the peer's proposal of other timers, once.
func (m *Machine) refused(message Message, now time.Time) {
	refusal, _ := Find[Error](message.Objects)
	switch proposal, proposed := Find[Open](message.Objects); {
	case refusal.Code != CodeNegotiable:
		m.err = fmt.Errorf("the peer has refused the connection with %w", refusal.Code)
	case !proposed || m.renegotiated:
		m.End(CodeBadProposal)
	default:
		m.own.Keepalive, m.own.DeadTimer, m.renegotiated, m.waitUntil = proposal.Keepalive, proposal.DeadTimer, true, now.Add(Patience)
		m.Send(NewMessage(TypeOpen, m.own), now)
	}
}

// Deadline returns when Tick next has work, or the zero time if it never will.
func (m *Machine) Deadline() time.Time {
	if m.err != nil {
		return time.Time{}
	}
	if !m.Up() {
		return m.waitUntil
	}
	dead, keepalive := m.deadAt(), m.keepaliveAt()
	if dead.IsZero() || (!keepalive.IsZero() && keepalive.Before(dead)) {
		return keepalive
	}
	return dead
}

// Tick does what has fallen due.
func (m *Machine) Tick(now time.Time) {
	due := func(at time.Time) bool { return !at.IsZero() && !at.After(now) }
	switch {
	case !due(m.Deadline()):
	case !m.peerSaid:
		m.End(CodeOpenWait)
	case !m.peerAgree:
		m.End(CodeKeepWait)
	case due(m.deadAt()):
		m.End(Close{CloseDeadTimer})
	default:
		m.Send(NewMessage(TypeKeepalive), now)
	}
}

func (m *Machine) deadAt() time.Time {
	if m.peer.Keepalive == 0 {
		return time.Time{}
	}
	return after(m.heard, m.peer.DeadTimer)
}

func (m *Machine) keepaliveAt() time.Time { return after(m.sent, m.own.Keepalive) }

// after takes 0 for never.
func after(start time.Time, seconds uint8) time.Time {
	if seconds == 0 {
		return time.Time{}
	}
	return start.Add(time.Duration(seconds) * time.Second)
}
