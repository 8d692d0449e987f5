package pcep

import (
	"bufio"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"sync"
	"time"

	proto "pce/internal/proto/pcep"
	"pce/internal/service"
)

// backlog is how many messages may wait for a connection's worker before the client has to.
const backlog = 64

type arrival struct {
	proto.Message
	err error
}

func (c *conn) read(arrivals chan<- arrival) {
	in := bufio.NewReader(c.socket)
	for a := (arrival{}); a.err == nil && c.open.Err() == nil; {
		a.Message, a.err = c.readMessage(in)
		select {
		case arrivals <- a:
		case <-c.open.Done():
		}
	}
	_, _ = io.Copy(io.Discard, in) // see hangUp
}

func (c *conn) readMessage(in io.Reader) (proto.Message, error) {
	frame, err := proto.ReadFrame(in)
	if err != nil {
		return proto.Message{}, err
	}
	c.server.counters.received[frame[1]].Add(1)
	c.note(func(d *service.PCEPConnection) { d.Received, d.LastSeen = d.Received+1, time.Now() })
	return proto.Parse(frame)
}

func (c *conn) write(messages ...proto.Message) error {
	for _, message := range messages {
		bytes, err := message.Marshal()
		if err != nil {
			return err
		}
		if c.open.Err() == nil {
			_ = c.socket.SetWriteDeadline(time.Now().Add(c.server.WriteTimeout)) // it fails only if the write does
		}
		if _, err := c.socket.Write(bytes); err != nil {
			return fmt.Errorf("the client takes no more messages: %w", err)
		}
		c.server.counters.sent[message.Type].Add(1)
		c.note(func(d *service.PCEPConnection) { d.Sent++ })
	}
	return nil
}

// act has the pump do something with the machine, unless the connection ends first.
func (c *conn) act(act func(*proto.Machine)) {
	select {
	case c.acts <- act:
	case <-c.open.Done():
	}
}

func (c *conn) send(message proto.Message) {
	c.act(func(m *proto.Machine) { m.Send(message, time.Now()) })
}

// ownOpen offers the timers that RFC 5440 §7.3 suggests.
func (s *Server) ownOpen() proto.Open {
	return proto.Open{
		Keepalive: 30, DeadTimer: 120, SID: uint8(s.lastSID.Add(1)), Stateful: true, Updates: true, Initiates: true,
		GMPLS: true, GMPLSFlags: proto.GMPLSReports | proto.GMPLSUpdates | proto.GMPLSInitiates, Associations: []uint16{proto.AssociationProtection},
	}
}

// pump runs the machine until the connection ends, and says why it did.
func (c *conn) pump(arrivals <-chan arrival, workers *sync.WaitGroup) error {
	m, work := proto.NewMachine(c.server.ownOpen(), time.Now()), make(chan proto.Message, backlog)
	finish := sync.OnceFunc(func() { c.silence(); close(work) })
	defer finish()
	var waiting *proto.Message // for room in work; nothing is read meanwhile
	for working := false; ; {
		if m.Up() && !working {
			working = true
			workers.Go(newWorker(c, m.Peer(), work).run)
		}
		if err := c.write(m.Drain()...); err != nil || m.Err() != nil {
			return cmp.Or(m.Err(), err)
		}
		incoming, outgoing, next := arrivals, chan proto.Message(nil), proto.Message{}
		if waiting != nil {
			incoming, outgoing, next = nil, work, *waiting
		}
		select {
		case a := <-incoming:
			switch {
			case errors.Is(a.err, proto.ErrMalformed):
				m.End(a.err)
			case a.err != nil && !working:
				return errHungUp
			case a.err != nil: // it may yet read the answers to what it has sent
				finish()
			case m.Receive(a.Message, time.Now()):
				waiting = &a.Message
			}
		case outgoing <- next:
			waiting = nil
			m.Heard(time.Now())
		case act := <-c.acts:
			act(m)
		case <-at(m.Deadline()):
			if waiting != nil || len(arrivals) > 0 { // the silence is of this end's making
				m.Heard(time.Now())
			}
			m.Tick(time.Now())
		case <-c.open.Done():
			m.End(context.Cause(c.open))
		}
	}
}

// at returns a channel that is ready from an instant on, or for the zero time never.
func at(instant time.Time) <-chan time.Time {
	if instant.IsZero() {
		return nil
	}
	return time.After(time.Until(instant))
}
