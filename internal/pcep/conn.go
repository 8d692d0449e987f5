package pcep

import (
	"context"
	"crypto/rand"
	"errors"
	"io"
	"log/slog"
	"net"
	"net/netip"
	"sync"
	"sync/atomic"
	"time"

	"pce/internal/model"
	proto "pce/internal/proto/pcep"
	"pce/internal/service"
)

// linger is how long a connection that has ended waits for its last words to be taken.
const linger = time.Second

// The states of a connection.
const (
	stateOpening       = "opening"
	stateSynchronising = "synchronising"
	stateUp            = "up"
)

var errHungUp = errors.New("the client has hung up")

// conn is one connection. A reader frames its messages, the pump runs its machine and writes,
// and a worker does whatever needs the service, so that a slow database delays no keepalive.
type conn struct {
	server   *Server
	id, node string
	addr     netip.Addr
	socket   net.Conn
	log      *slog.Logger
	// admittedOn has the node, as a later atlas may not.
	admittedOn *atlas

	open context.Context // its cause says why the connection ended
	end  context.CancelCauseFunc
	// silent ends once nothing more will be taken from the client, and gone is closed once all that was has been dealt with.
	silent  context.Context
	silence context.CancelFunc
	gone    chan struct{}

	acts  chan func(*proto.Machine)
	watch atomic.Pointer[watch]
	stale wakeUp

	mu        sync.Mutex
	described service.PCEPConnection
}

func newConn(s *Server, socket net.Conn, addr netip.Addr, a *atlas) *conn {
	node := a.Nodes[a.nodes[addr]].ID
	c := &conn{
		server: s, id: rand.Text(), node: node, addr: addr, socket: socket, log: s.Log.With("node", node, "address", socket.RemoteAddr().String()),
		admittedOn: a, gone: make(chan struct{}), acts: make(chan func(*proto.Machine)), stale: newWakeUp(),
	}
	c.open, c.end = context.WithCancelCause(s.running)
	c.silent, c.silence = context.WithCancel(c.open)
	now := time.Now()
	c.described = service.PCEPConnection{
		ID: c.id, Node: node, Address: socket.RemoteAddr().String(), Replica: s.replica, State: stateOpening, TLS: s.TLS != nil, Since: now, LastSeen: now,
	}
	return c
}

func (c *conn) describe() service.PCEPConnection {
	c.mu.Lock()
	defer c.mu.Unlock()
	return c.described
}

func (c *conn) note(change func(*service.PCEPConnection)) {
	c.mu.Lock()
	defer c.mu.Unlock()
	before := c.described
	change(&c.described)
	if before.State != c.described.State || before.Drives != c.described.Drives {
		c.server.roster.changed.fire()
	}
}

func (c *conn) run() {
	defer c.end(nil)
	plain := c.socket
	if c.server.TLS != nil { // first, or it might undo the deadline of a shutdown
		_ = plain.SetReadDeadline(time.Now().Add(proto.Patience))
	}
	context.AfterFunc(c.open, func() { _ = plain.SetDeadline(time.Now().Add(linger)) })
	// TLS comes first, so that whoever merely has the address cannot keep its owner out.
	err := c.startTLS()
	if err == nil && !c.server.enlist(c) {
		err = proto.CodeSecondConnection
	}
	if err != nil {
		c.server.counters.refused.Add(1)
		c.log.Info("refused a PCEP connection", "cause", err.Error())
		if code, ok := errors.AsType[proto.Code](err); ok {
			_ = c.write(code.Message()) // it may have gone
		}
		c.end(err)
		c.hangUp()
		_, _ = io.Copy(io.Discard, c.socket)
		return
	}
	var reader, worker sync.WaitGroup
	arrivals := make(chan arrival, 1)
	reader.Go(func() { c.read(arrivals) })
	c.end(c.pump(arrivals, &worker))
	c.hangUp()
	worker.Wait()
	c.server.delist(c)
	cause := context.Cause(c.open)
	if errors.Is(cause, context.Canceled) {
		cause = errors.New("the server is shutting down")
	}
	if c.describe().State != stateOpening {
		c.server.roster.tell(model.EventPCEPDisconnected, c, cause.Error())
	}
	c.log.Info("a PCEP connection has ended", "cause", cause.Error())
	reader.Wait()
}

// hangUp closes this end only. Closing a socket that has unread input would reset it, and
// the client might never see why it ended.
func (c *conn) hangUp() {
	if half, ok := c.socket.(interface{ CloseWrite() error }); ok {
		_ = half.CloseWrite()
	}
	_ = c.socket.SetDeadline(time.Now().Add(linger))
}
