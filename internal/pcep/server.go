package pcep

import (
	"cmp"
	"context"
	"crypto/tls"
	"errors"
	"log/slog"
	"maps"
	"net"
	"net/netip"
	"os"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"pce/internal/model"
	"pce/internal/service"
)

const (
	// serviceTimeout bounds one read or write of the network.
	serviceTimeout = 30 * time.Second
	// handover is how long a connection waits for an older one from its address to turn out dead.
	handover = time.Second
	// lookPause lets the commits of a busy network gather between two looks at it.
	lookPause = 10 * time.Millisecond
)

// Config says what a Server serves.
type Config struct {
	Service *service.Service
	// Network need not exist yet. Until it does, nobody may connect.
	Network string
	// TLS, if set, is required of every client (RFC 8253). It must verify clients' certificates.
	TLS *tls.Config
	// UpstreamLabels gives each hop of a bidirectional route a second label, for the way back.
	UpstreamLabels bool
	// WriteTimeout is how long a client may leave a message unread. The default is 20 s.
	WriteTimeout time.Duration
	// Log may be nil.
	Log *slog.Logger
}

// Server accepts PCEP connections. Its methods may be called concurrently.
type Server struct {
	Config
	listener   net.Listener
	replica    string
	running    context.Context
	stop       context.CancelFunc
	goroutines sync.WaitGroup
	closed     sync.Once
	counters   counters
	atlas      atomic.Pointer[atlas]
	lastSID    atomic.Uint32
	roster     *roster
	// unseen asks for a look at the network although nothing was committed.
	unseen wakeUp

	mu    sync.Mutex
	conns map[netip.Addr]*conn
}

// Serve starts a server, which owns the listener from then on. Close it before the service.
func Serve(listener net.Listener, config Config) *Server {
	config.Log = cmp.Or(config.Log, slog.New(slog.DiscardHandler))
	config.WriteTimeout = cmp.Or(config.WriteTimeout, 20*time.Second)
	host, _ := os.Hostname() // it only labels connections
	s := &Server{
		Config: config, listener: listener, replica: host + " " + listener.Addr().String(),
		unseen: newWakeUp(), conns: map[netip.Addr]*conn{},
	}
	s.roster = &roster{server: s, changed: newWakeUp(), stored: map[string]storedConn{}}
	s.running, s.stop = context.WithCancel(context.Background())
	s.goroutines.Go(s.accept)
	s.goroutines.Go(s.roster.keep)
	s.goroutines.Go(func() { s.Service.Follow(s.running, s.Network, s.unseen, s.look) })
	return s
}

// Close tells every client that its connection ends, and waits for that.
func (s *Server) Close() {
	s.stop()
	_ = s.listener.Close()
	s.goroutines.Wait()
	s.closed.Do(s.roster.store)
}

func (s *Server) accept() {
	for s.running.Err() == nil {
		socket, err := s.listener.Accept()
		switch {
		case err == nil:
			s.goroutines.Go(func() { s.admit(socket) })
		case errors.Is(err, net.ErrClosed):
			return
		default: // out of file descriptors, most likely
			s.Log.Warn("cannot accept a PCEP connection", "error", err)
			s.pause(time.Second)
		}
	}
}

// admit tells a stranger nothing, not even an Open (RFC 5440 §10.6).
func (s *Server) admit(socket net.Conn) {
	defer socket.Close()
	from, _ := netip.ParseAddrPort(socket.RemoteAddr().String())
	addr := from.Addr().Unmap().WithZone("")
	a, err := s.atlasWith(addr)
	if err != nil {
		s.counters.refused.Add(1)
		s.Log.Info("refused a PCEP connection", "address", from.String(), "cause", err.Error())
		return
	}
	newConn(s, socket, addr, a).run()
}

// atlasWith returns the present atlas, if a node of it has an address.
func (s *Server) atlasWith(addr netip.Addr) (present *atlas, err error) {
	err = s.read(s.running, func(_ *service.Snapshot, a *atlas) error {
		if _, known := a.nodes[addr]; !known {
			return errors.New("no node of the network has this address")
		}
		present = a
		return nil
	})
	return present, err
}

// read gives a function the network as it now stands.
func (s *Server) read(ctx context.Context, read func(*service.Snapshot, *atlas) error) error {
	ctx, cancel := context.WithTimeout(ctx, serviceTimeout)
	defer cancel()
	return s.Service.Read(ctx, s.Network, func(snapshot *service.Snapshot) error {
		a := s.atlas.Load()
		if t := snapshot.Engine.State().Topology(); a == nil || a.Topology != t {
			a = newAtlas(t, s.UpstreamLabels)
			s.atlas.Store(a)
		}
		return read(snapshot, a)
	})
}

// enlist makes a connection the one of its address, unless that has another which lives.
func (s *Server) enlist(c *conn) bool {
	for {
		s.mu.Lock()
		older := s.conns[c.addr]
		if older == nil {
			s.conns[c.addr] = c
		}
		s.mu.Unlock()
		if older == nil {
			s.roster.changed.fire()
			return true
		}
		select {
		case <-older.silent.Done():
			<-older.gone
		case <-time.After(handover):
			return false
		}
	}
}

func (s *Server) delist(c *conn) {
	s.mu.Lock()
	delete(s.conns, c.addr)
	s.mu.Unlock()
	close(c.gone)
	s.roster.changed.fire()
}

func (s *Server) list() []*conn {
	s.mu.Lock()
	defer s.mu.Unlock()
	return slices.Collect(maps.Values(s.conns))
}

// look ends the connections whose addresses have become strangers', and wakes those that a commit may concern.
func (s *Server) look() {
	conns := s.list()
	if len(conns) == 0 {
		return
	}
	err := s.read(s.running, func(snapshot *service.Snapshot, a *atlas) error {
		for _, c := range conns {
			if node, known := a.nodes[c.addr]; !known || a.Nodes[node].ID != c.node {
				c.end(errors.New("its node no longer has this address"))
			} else if w := c.watch.Load(); w != nil && w.concerns(c, snapshot) {
				c.stale.fire()
			}
		}
		return nil
	})
	if model.CodeOf(err) == model.CodeNotFound {
		for _, c := range conns {
			c.end(err)
		}
	}
	s.pause(lookPause)
}

func (s *Server) pause(d time.Duration) {
	select {
	case <-time.After(d):
	case <-s.running.Done():
	}
}

// wakeUp wakes one goroutine, once however often it was fired meanwhile.
type wakeUp chan struct{}

func newWakeUp() wakeUp { return make(wakeUp, 1) }

func (w wakeUp) fire() {
	select {
	case w <- struct{}{}:
	default:
	}
}
