package pcep

import (
	"time"

	"pce/internal/model"
	proto "pce/internal/proto/pcep"
	"pce/internal/service"
)

// tickEvery is how often a worker looks at its timers, and tries again what has failed.
const tickEvery = 500 * time.Millisecond

// worker deals with the messages of a connection that is up, in order.
type worker struct {
	*conn
	peer proto.Open
	work <-chan proto.Message
	sets requestSets
	// keeper is nil unless the client is stateful.
	keeper *keeper
}

func newWorker(c *conn, peer proto.Open, work <-chan proto.Message) *worker {
	w, state := &worker{conn: c, peer: peer, work: work}, stateUp
	if peer.Stateful {
		w.keeper, state = newKeeper(c, peer), stateSynchronising
	}
	c.note(func(d *service.PCEPConnection) {
		d.State, d.KeepaliveS, d.DeadTimerS = state, int(peer.Keepalive), int(peer.DeadTimer)
		d.Stateful, d.Updates, d.Initiates, d.GMPLS = peer.Stateful, peer.Updates, peer.Initiates, peer.GMPLS
	})
	c.server.roster.tell(model.EventPCEPConnected, c, "from "+c.socket.RemoteAddr().String())
	c.log.Info("a PCEP connection is up", "stateful", peer.Stateful, "initiates", peer.Initiates)
	return w
}

func (w *worker) run() {
	defer w.end(errHungUp)
	defer w.keeper.finish()
	ticker := time.NewTicker(tickEvery)
	defer ticker.Stop()
	for {
		select {
		case message, more := <-w.work:
			if !more {
				return
			}
			w.take(message)
			for range len(w.work) { // so that many reports make one write
				w.take(<-w.work)
			}
		case news := <-w.keeper.news():
			w.keeper.takeNews(news)
		case <-w.stale:
			w.keeper.outdated = true
		case now := <-ticker.C:
			w.expireSets(now)
		}
		if w.open.Err() == nil {
			w.keeper.settle()
		}
	}
}

func (w *worker) take(message proto.Message) {
	switch message.Type {
	case proto.TypeRequest:
		w.keeper.settle() // the answer must allow for what the client has just reported
		w.takeRequests(message)
	case proto.TypeNotification:
		w.takeNotification(message)
	case proto.TypeError:
		w.takeError(message)
	case proto.TypeReport:
		if w.keeper == nil {
			w.end(proto.CodeNotStateful)
			return
		}
		for _, report := range message.LSPs() {
			w.keeper.takeReport(report)
		}
		if len(message.Objects) == 0 {
			w.send(proto.CodeMissingLSP.Message())
		}
	default:
		w.act(func(m *proto.Machine) { m.Unexpected(time.Now()) })
	}
}

func (w *worker) takeError(message proto.Message) {
	for _, part := range message.Errors() {
		if refusal, found := proto.Find[proto.Error](part); found {
			w.log.Debug("a PCEP client reports an error", "error", refusal.Code.Error())
			w.keeper.takeError(proto.All[proto.SRP](part), refusal.Code)
		}
	}
}

// refuse answers with an error, and ends the connection where the RFCs say so.
func (c *conn) refuse(code proto.Code, about ...proto.Body) {
	c.send(code.Message(about...))
	if code == proto.CodeSetupType || code == proto.CodeMissingGMPLS {
		c.end(unexplained{code})
	}
}

// unexplained hides a cause from the machine, since the client has heard it or said it.
type unexplained struct{ error }
