package pcep

import (
	"context"
	"errors"
	"time"

	"pce/internal/inventory"
	"pce/internal/model"
	"pce/internal/proto/control"
	proto "pce/internal/proto/pcep"
	"pce/internal/service"
)

// statusBytes is about what the status of a tunnel would take in an agent's message.
const statusBytes = 100

var errSuperseded = errors.New("a newer PCEP connection speaks for the node")

// keeper keeps a stateful client and the inventory in step. The client's own LSPs go to the
// engine as a whole list, and the PCE's reach the client through the node's channel.
// A nil keeper does nothing.
type keeper struct {
	*conn
	peer   proto.Open
	atlas  *atlas
	head   int
	ledger *ledger
	driver *driver

	// Nothing is stored or commanded until the client has synchronised and the connection speaks for the node.
	synchronised, speaking bool
	// outdated says that the client or the network has changed since they were last compared.
	outdated bool
	retryAt  time.Time
	// echoes says that the client has named a command in a report, as RFC 8231 §7.2 asks.
	echoes bool
	// told has the clashes that the client has heard of, by name.
	told map[string]string

	channel *service.Channel
	relayed chan news
	// driven says that it has had the channel, and so takes it again only from nobody.
	driven bool
}

// news is what a channel has to say: desired state, or that it has ended.
type news struct {
	desired *control.Desired
	err     error
}

func (c *conn) speaks(state *inventory.State) bool {
	speaker := inventory.Entry[*model.PCEPSpeaker](state, c.node)
	return speaker != nil && speaker.Connection == c.id
}

func (c *conn) actor() string { return "pcep:" + c.node }

func (c *conn) change(ctx context.Context, work func(*service.Tx) error) error {
	ctx, cancel := context.WithTimeout(ctx, serviceTimeout)
	defer cancel()
	return c.server.Service.Change(ctx, c.server.Network, c.actor(), work)
}

func newKeeper(c *conn, peer proto.Open) *keeper {
	k := &keeper{conn: c, peer: peer, ledger: newLedger(), told: map[string]string{}}
	k.driver = newDriver(k.ledger, k.command, k.spare)
	k.takeAtlas(c.admittedOn)
	return k
}

func (k *keeper) takeAtlas(a *atlas) {
	head, known := a.NodeIndex(k.node)
	if !known {
		k.end(errors.New("its node has been deleted"))
	}
	if !known || a == k.atlas {
		return
	}
	k.atlas, k.head, k.driver.waitToRestore = a, head, a.Restoration.WaitToRestore()
	for _, lsp := range k.ledger.byName {
		for i := range lsp.paths {
			lsp.paths[i].resolve(a, head)
		}
	}
}

// isInitiated reports whether a name is that of an LSP of the PCE's.
func (k *keeper) isInitiated(name string) bool {
	return k.atlas.Signals() && lightpathNamed(name) != ""
}

// settle stores what has changed, and sends the commands that are due. After a failure, which
// the service has logged, it rests for a tick.
func (k *keeper) settle() {
	if k == nil {
		return
	}
	defer k.note(func(d *service.PCEPConnection) { d.LSPs, d.Drives = len(k.ledger.byName), k.channel != nil })
	if !k.synchronised || time.Now().Before(k.retryAt) {
		return
	}
	if k.outdated {
		err := k.compare()
		if errors.Is(err, errSuperseded) || model.CodeOf(err) == model.CodeNotFound {
			k.end(err)
		}
		if err != nil {
			k.retryAt = time.Now().Add(tickEvery)
			return
		}
		k.outdated = false
		k.note(func(d *service.PCEPConnection) { d.State, d.Drives = stateUp, k.channel != nil })
	}
	report, delegatedNews := k.driver.step(time.Now())
	if report != nil && k.channel != nil {
		_ = k.channel.Receive(control.FromAgent{Report: report}, statusBytes*len(report.Tunnels)) // its end comes as news
	}
	if delegatedNews {
		k.stale.fire()
	}
}

func (k *keeper) compare() error {
	if !k.speaking {
		err := k.change(k.open, func(tx *service.Tx) error {
			state := tx.Engine.State()
			// A client that has hung up meanwhile may have connected to another replica.
			if k.silent.Err() != nil && inventory.Entry[*model.PCEPSpeaker](state, k.node) != nil {
				return errSuperseded
			}
			state.PutEntry(&model.PCEPSpeaker{Node: k.node, Connection: k.id})
			return nil
		})
		if err != nil {
			return err
		}
		k.speaking = true
	}
	seen, hasAgent, err := k.compareOwn()
	if err != nil {
		return err
	}
	// Only a client that can do an agent's whole job may displace one.
	seen.standby = k.channel == nil && k.peer.Updates && k.peer.Initiates && k.atlas.Signals()
	if seen.standby && (!k.driven || !hasAgent) {
		if err := k.drive(); err != nil {
			return err
		}
		seen.standby = false
	}
	k.watch.Store(&seen)
	k.server.unseen.fire() // a commit may have come since the read
	return nil
}

func (k *keeper) drive() error {
	ctx, cancel := context.WithTimeout(k.open, serviceTimeout)
	defer cancel()
	channel, err := k.server.Service.ConnectPCEP(ctx, k.server.Network, k.node, k.actor())
	if err != nil {
		return err
	}
	relayed := make(chan news)
	k.channel, k.relayed, k.driven = channel, relayed, true
	k.server.goroutines.Go(func() {
		for n := (news{}); n.err == nil; {
			message, err := channel.Next()
			n = news{message.Desired, err}
			select {
			case relayed <- n:
			case <-k.open.Done():
				return
			}
		}
	})
	return nil
}

// news returns nil while there is no channel.
func (k *keeper) news() <-chan news {
	if k == nil || k.channel == nil {
		return nil
	}
	k.channel.Heard() // PCEP has a dead timer of its own
	return k.relayed
}

func (k *keeper) takeNews(n news) {
	if n.err != nil {
		k.log.Info("a PCEP connection no longer stands in for its node's agent", "cause", n.err.Error())
		k.channel, k.outdated = nil, true
		k.driver.standBy()
		return
	}
	// A new configuration may have links that the atlas lacks.
	k.outdated = k.outdated || n.desired.Config != nil
	k.driver.takeDesired(n.desired, time.Now())
}

// finish stores the client's last words. A synchronisation that did not end leaves no trace (RFC 8231 §5.6).
func (k *keeper) finish() {
	if k == nil {
		return
	}
	k.watch.Store(nil)
	k.end(errHungUp)
	if k.channel != nil {
		if report, _ := k.driver.step(time.Now()); report != nil {
			_ = k.channel.Receive(control.FromAgent{Report: report}, 0) // the next connection says it all again
		}
		k.channel.Close(context.Cause(k.open))
	}
	if !k.synchronised {
		return
	}
	lsps, claiming := k.ownLSPs(), !k.speaking
	ctx, cancel := context.WithTimeout(context.Background(), farewellTimeout)
	defer cancel()
	_ = k.change(ctx, func(tx *service.Tx) error { // the service logs a failure, and the next synchronisation mends it
		state := tx.Engine.State()
		if vacant := inventory.Entry[*model.PCEPSpeaker](state, k.node) == nil; k.speaks(state) || (claiming && vacant) {
			endDelegations(tx, k.node, lsps)
			state.DeleteEntry(&model.PCEPSpeaker{Node: k.node})
		}
		return nil
	})
}
