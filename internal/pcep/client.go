package pcep

import (
	"context"
	"crypto/tls"
	"errors"
	"fmt"
	"net"
	"net/netip"
	"sync"
	"time"

	proto "pce/internal/proto/pcep"
)

// ErrTurnedAway says that a PCE hung up before it had opened the connection.
var ErrTurnedAway = errors.New("the PCE hung up before the connection was open")

// Dialer says how a Client connects.
type Dialer struct {
	// From is the address to connect from. If it is not valid, the system chooses.
	From netip.Addr
	Open proto.Open
	// TLS, if set, must name the server.
	TLS *tls.Config
	// Tap, if set, sees every message that is sent or received, outside TLS.
	Tap func(frame []byte)
}

// Client is a small PCEP client. It sends keepalives only while it waits in Receive, and
// serves one goroutine at a time.
type Client struct {
	socket   net.Conn
	tap      func(frame []byte)
	machine  *proto.Machine
	arrivals chan frameOrError
	closed   chan struct{}
	reader   sync.WaitGroup
}

type frameOrError struct {
	frame []byte
	err   error
}

// Dial connects to a PCE, and returns once the connection is up.
func (d Dialer) Dial(ctx context.Context, address string) (*Client, error) {
	var dialer net.Dialer
	if d.From.IsValid() {
		dialer.LocalAddr = net.TCPAddrFromAddrPort(netip.AddrPortFrom(d.From, 0))
	}
	socket, err := dialer.DialContext(ctx, "tcp", address)
	if err != nil {
		return nil, err
	}
	c := &Client{socket: socket, tap: d.Tap, arrivals: make(chan frameOrError), closed: make(chan struct{})}
	if c.tap == nil {
		c.tap = func([]byte) {}
	}
	if d.TLS != nil {
		if err := c.startTLS(ctx, d.TLS); err != nil {
			_ = socket.Close()
			return nil, err
		}
	}
	c.machine = proto.NewMachine(d.Open, time.Now())
	c.reader.Go(c.read)
	for !c.machine.Up() && err == nil {
		_, _, err = c.next(ctx)
	}
	if err != nil {
		c.Abort()
		return nil, err
	}
	return c, nil
}

func (c *Client) startTLS(ctx context.Context, config *tls.Config) error {
	plain := c.socket
	defer context.AfterFunc(ctx, func() { _ = plain.Close() })()
	if err := c.write(proto.NewMessage(proto.TypeStartTLS)); err != nil {
		return err
	}
	frame, err := proto.ReadFrame(plain)
	if err != nil {
		return fmt.Errorf("%w: %w", ErrTurnedAway, err)
	}
	c.tap(frame)
	if proto.Type(frame[1]) != proto.TypeStartTLS {
		return errors.New("the PCE does not offer TLS")
	}
	secured := tls.Client(plain, config)
	c.socket = secured
	return secured.HandshakeContext(ctx)
}

func (c *Client) read() {
	for next := (frameOrError{}); next.err == nil; {
		next.frame, next.err = proto.ReadFrame(c.socket)
		select {
		case c.arrivals <- next:
		case <-c.closed:
			return
		}
	}
}

func (c *Client) write(messages ...proto.Message) error {
	for _, message := range messages {
		frame, err := message.Marshal()
		if err != nil {
			return err
		}
		c.tap(frame)
		if _, err := c.socket.Write(frame); err != nil {
			return err
		}
	}
	return nil
}

// next waits for one message or timer, and reports whether that is a message for the caller.
func (c *Client) next(ctx context.Context) (message proto.Message, taken bool, err error) {
	// A write that fails says less than what the PCE sent before it hung up.
	_ = c.write(c.machine.Drain()...)
	if err := c.machine.Err(); err != nil {
		return message, false, err
	}
	select {
	case a := <-c.arrivals:
		if err = a.err; err == nil {
			c.tap(a.frame)
			message, err = proto.Parse(a.frame)
		}
		switch {
		case err != nil && !c.machine.Up():
			c.machine.End(fmt.Errorf("%w: %w", ErrTurnedAway, err))
		case err != nil:
			c.machine.End(fmt.Errorf("the connection was lost: %w", err))
		case message.Type == proto.TypeStartTLS:
			c.machine.End(errors.New("the PCE requires TLS"))
		default:
			taken = c.machine.Receive(message, time.Now())
		}
	case <-at(c.machine.Deadline()):
		c.machine.Tick(time.Now())
	case <-ctx.Done():
		return message, false, ctx.Err()
	}
	_ = c.write(c.machine.Drain()...)
	return message, taken, c.machine.Err()
}

// Send sends a message.
func (c *Client) Send(message proto.Message) error {
	c.machine.Send(message, time.Now())
	return errors.Join(c.machine.Err(), c.write(c.machine.Drain()...))
}

// Receive waits for a message other than a Keepalive.
func (c *Client) Receive(ctx context.Context) (proto.Message, error) {
	for {
		if message, taken, err := c.next(ctx); taken || err != nil {
			return message, err
		}
	}
}

// Request sends a PCReq, and returns the next PCRep. The error for a PCErr is its Code.
func (c *Client) Request(ctx context.Context, request proto.Message) (proto.Message, error) {
	err := c.Send(request)
	for err == nil {
		var answer proto.Message
		answer, err = c.Receive(ctx)
		if refusal, refused := proto.Find[proto.Error](answer.Objects); refused {
			return answer, refusal.Code
		}
		if answer.Type == proto.TypeReply {
			return answer, err
		}
	}
	return proto.Message{}, err
}

// Close ends the connection with a Close message.
func (c *Client) Close() {
	c.machine.End(net.ErrClosed)
	_ = c.write(c.machine.Drain()...) // the PCE may have gone
	c.Abort()
}

// Abort ends the connection without a word. It may be called again.
func (c *Client) Abort() {
	select {
	case <-c.closed:
	default:
		close(c.closed)
	}
	_ = c.socket.Close()
	c.reader.Wait()
}
