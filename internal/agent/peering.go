package agent

import (
	"context"
	"errors"
	"log/slog"
	"math/rand/v2"
	"net"
	"net/netip"
	"os"
	"slices"
	"sync"
	"time"

	"pce/internal/model"
	"pce/internal/proto/bgp"
	"pce/internal/proto/control"
)

// peering runs the BGP machine of one neighbour, in one goroutine.
type peering struct {
	id string
	endpoints
	log   *slog.Logger
	tasks *sync.WaitGroup
	// orders come from the PCE and the switch. Sockets wait their turn at events, which is how
	// a neighbour is kept from sending faster than the PCE takes it.
	orders *queue[input]
	events chan input
	ended  chan struct{}

	// The rest belongs to the goroutine.
	machine    *bgp.Peer
	status     bgp.Status
	streams    map[bgp.ConnID]*stream
	lastStream bgp.ConnID
	dark       bool
	stopped    bool
	tidings
}

func (b *border) startPeering(ctx context.Context, id string, ends endpoints) *peering {
	p := &peering{
		id: id, endpoints: ends, log: b.Log.With("peering", id), tasks: &b.tasks,
		orders: newQueue[input](), events: make(chan input), ended: make(chan struct{}),
		streams: map[bgp.ConnID]*stream{}, dark: slices.Contains(b.dark, id),
		machine: bgp.New(time.Now(), bgp.Config{
			AS: uint32(ends.as), PeerAS: uint32(ends.peerAS), Address: ends.local.Addr(),
			HoldTime: b.BGP.HoldTime, ConnectRetry: b.BGP.ConnectRetry, MaxRoutes: model.MaxLearntRoutes, Seed: rand.Uint64(),
		}),
	}
	p.attach(b.session)
	b.tasks.Go(func() { p.run(ctx) })
	return p
}

// stop returns once the peering will say no more to the PCE.
func (p *peering) stop(why bgp.Cease) {
	p.orders.put(func(now time.Time) { p.halt(now, why) })
	<-p.ended
}

func (p *peering) halt(now time.Time, why bgp.Cease) {
	p.machine.Stop(now, why)
	p.stopped = true
}

func (p *peering) run(ctx context.Context) {
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	defer close(p.ended)
	timer := time.NewTimer(0)
	defer timer.Stop()
	for p.perform(ctx); !p.stopped; p.perform(ctx) {
		news, toPCE := p.news(time.Now())
		events := p.events
		if p.backlogged() {
			events = nil
		}
		if next := earliest(p.machine.NextDeadline(), p.routesDue()); !next.IsZero() {
			timer.Reset(time.Until(next))
		}
		select {
		case <-ctx.Done():
			p.halt(time.Now(), bgp.Shutdown)
		case toPCE <- news:
			p.told(news)
		case run := <-events:
			run(time.Now())
		case <-p.orders.ready:
			for _, run := range p.orders.take() {
				run(time.Now())
			}
		case <-timer.C:
			select {
			case run := <-events: // after a stall, the keepalive that was waiting is no silence
				run(time.Now())
			default:
			}
			p.machine.Tick(time.Now())
		}
	}
}

// post has the goroutine run an event, and reports whether it is still there to do so.
func (p *peering) post(event input) bool {
	select {
	case p.events <- event:
		return true
	case <-p.ended:
		return false
	}
}

func (p *peering) perform(ctx context.Context) {
	work := p.machine.Take()
	jammed := false
	for _, write := range work.Writes {
		jammed = !p.streams[write.Conn].send(write.Data) || jammed
	}
	for _, id := range work.Close {
		p.streams[id].finish()
		delete(p.streams, id)
	}
	if work.Dial {
		p.tasks.Go(func() { p.dial(ctx) })
	}
	for _, note := range work.Notes {
		p.log.Debug(note)
	}
	p.observe(p.machine.Status())
	p.gather(work)
	if jammed {
		p.machine.Reset(time.Now(), bgp.OutOfResources, "the neighbour does not read what it is sent")
		p.perform(ctx)
	}
}

// observe logs what has changed, and names each new session.
func (p *peering) observe(status bgp.Status) {
	before := p.status
	p.status = status
	switch up := status.State == bgp.Established; {
	case up && status.Session != before.Session:
		p.log.Info("the peering is established", "neighbour", p.remote, "obgp", status.OBGP)
		p.rename()
	case !up && before.State == bgp.Established:
		log := p.log.Warn
		if status.Planned {
			log = p.log.Info
		}
		log("the peering is down; no light is touched", "reason", status.Reason)
		p.rename()
	case status.Reason != before.Reason:
		p.log.Info("the peering is not up", "reason", status.Reason)
	}
}

func (p *peering) signal(now time.Time, signal control.Signal) {
	if signal.Session != p.name {
		return
	}
	if err := p.machine.SendOBGP(signal.Body); err != nil && !errors.Is(err, bgp.ErrNoOBGP) {
		p.machine.Reset(now, bgp.OutOfResources, err.Error())
	}
}

func (p *peering) dial(ctx context.Context) {
	dialer := net.Dialer{Timeout: dialTimeout, LocalAddr: net.TCPAddrFromAddrPort(netip.AddrPortFrom(p.local.Addr(), 0))}
	conn, err := dialer.DialContext(ctx, "tcp4", p.remote.String())
	if err != nil {
		p.post(func(now time.Time) { p.machine.DialFailed(now, "cannot dial "+p.remote.String()+": "+causeOf(err)) })
		return
	}
	p.hand(conn.(*net.TCPConn), true)
}

// hand gives the goroutine a new connection.
func (p *peering) hand(conn *net.TCPConn, dialled bool) {
	if !p.post(func(now time.Time) {
		p.lastStream++
		p.streams[p.lastStream] = p.startStream(p.lastStream, conn)
		p.machine.Opened(now, p.lastStream, dialled)
	}) {
		_ = conn.Close()
	}
}

// causeOf leaves out the system call, and the ports, which differ each time and would make one
// fault look like many.
func causeOf(err error) string {
	if failure, ok := errors.AsType[*os.SyscallError](err); ok {
		return failure.Err.Error()
	}
	if failure, ok := errors.AsType[*net.OpError](err); ok {
		return failure.Err.Error()
	}
	return err.Error()
}
