package service

import (
	"context"
	"crypto/rand"
	"errors"
	"sync/atomic"
	"time"

	"pce/internal/model"
	"pce/internal/proto/control"
	"pce/internal/provision"
	"pce/internal/store"
)

// Channel is one connection of a node's agent, without its transport. One goroutine may call
// Next while another calls Receive. It must be closed.
type Channel struct {
	service *Service
	network *network
	agent   Principal
	byPCEP  bool // a PCEP connection stands in for the agent, and has no token
	session store.Session

	open context.Context // its cause says why the channel ended
	end  context.CancelCauseFunc

	inbox   inbox
	replies chan control.RepairReply
	// desired holds at most one message. While it is full the feeder passes the channel by,
	// and sets skipped; what the agent has missed then goes into a single message.
	desired chan *control.Desired
	skipped atomic.Bool
	// The feeder's own.
	feed agentFeed
	fed  store.Head

	heard      atomic.Pointer[time.Time]
	generation atomic.Int64
}

// Connect opens the channel of the node that a token speaks for, once its enrolment is
// committed. Any older channel of the node ends, on whichever replica it is.
func (s *Service) Connect(ctx context.Context, agent Principal) (*Channel, error) {
	if err := agent.SpeaksFor(agent.Network, agent.Node); err != nil {
		return nil, err
	}
	return s.connect(ctx, agent, false)
}

func (s *Service) connect(ctx context.Context, agent Principal, byPCEP bool) (*Channel, error) {
	if s.watching.Err() != nil {
		return nil, shuttingDown()
	}
	c := &Channel{
		service: s, agent: agent, byPCEP: byPCEP, session: store.Session(rand.Text()), feed: agentFeed{agent.Node, provision.NewFeed(agent.Node)},
		replies: make(chan control.RepairReply), desired: make(chan *control.Desired, 1),
	}
	if err := s.Change(ctx, agent.Network, agent.Name, func(tx *Tx) error { return tx.beginSession(agent.Node, c.session) }); err != nil {
		return nil, err
	}
	c.Heard()
	c.open, c.end = context.WithCancelCause(s.watching)
	c.network = s.acquire(agent.Network)
	s.channels.add(c)
	c.network.feeder.add(c)
	if !s.spawn(c.serve) {
		c.Close(shuttingDown())
		c.leave()
		return nil, shuttingDown()
	}
	return c, nil
}

// Next waits for a message to send to the agent. Once the channel has ended it returns Err.
func (c *Channel) Next() (control.ToAgent, error) {
	if err := c.Err(); err != nil {
		return control.ToAgent{}, err
	}
	select {
	case desired := <-c.desired:
		if c.skipped.Swap(false) {
			c.network.feeder.wanted.fire()
		}
		return control.ToAgent{Desired: desired}, nil
	case reply := <-c.replies:
		return control.ToAgent{Repair: &reply}, nil
	case <-c.open.Done():
		return control.ToAgent{}, c.Err()
	}
}

// Receive queues a message from the agent, which took size bytes on the wire. It waits only
// while much is queued already. Once the channel has ended it returns Err.
func (c *Channel) Receive(message control.FromAgent, size int) error {
	c.Heard()
	c.inbox.put(c.open, message, size)
	return c.Err()
}

// Heard notes a sign of life from the agent.
func (c *Channel) Heard() { c.heard.Store(new(time.Now())) }

// Close ends the channel, unless it has ended. The reason goes into the network's history.
func (c *Channel) Close(reason error) { c.end(reason) }

// Done is closed when the channel ends.
func (c *Channel) Done() <-chan struct{} { return c.open.Done() }

// Err is nil while the channel is open. Then it is the reason given to Close or, if the service
// ended the channel, a *model.Error.
func (c *Channel) Err() error {
	err := context.Cause(c.open)
	if errors.Is(err, context.Canceled) {
		return shuttingDown()
	}
	return err
}

// serve commits what the agent says, to the last message received, and then ends the session.
// After a failed write it takes no more: the agent says everything again when it reconnects.
func (c *Channel) serve() {
	defer c.leave()
	for messages := c.inbox.take(c.open); len(messages) > 0; messages = c.inbox.take(c.open) {
		if err := c.commit(messages); err != nil {
			c.Close(err)
			break
		}
	}
	s := c.service
	ctx, cancel := context.WithTimeout(s.running, queryTimeout)
	defer cancel()
	// Failures are logged where they happen, and the lease then ends the session.
	_, _ = s.store.Renew(ctx, []store.Renewal{c.renewal()})
	_ = s.Change(ctx, c.agent.Network, c.agent.Name, func(tx *Tx) error {
		tx.endSession(c.agent.Node, c.session, c.Err().Error())
		return nil
	})
}

func (c *Channel) leave() {
	c.network.feeder.remove(c)
	c.service.release(c.network)
	c.service.channels.remove(c)
}

// commit runs some messages as one command, and then answers the repair requests among them.
func (c *Channel) commit(messages []control.FromAgent) error {
	var replies []control.RepairReply
	node := c.agent.Node
	err := c.service.Change(c.service.running, c.agent.Network, c.agent.Name, func(tx *Tx) (err error) {
		// Under the lock, so that a displaced agent's last words never undo its successor's.
		if err := checkSession(tx.Engine.State().Topology(), tx.batch.sessions, node, c.session); err != nil {
			return err
		}
		replies, err = tx.Engine.Receive(node, messages, c.byPCEP, tx.Origin)
		return err
	})
	if err != nil {
		return err
	}
	for _, message := range messages {
		if message.Report != nil {
			c.generation.Store(message.Report.Generation)
		}
	}
	for _, reply := range replies {
		select {
		case c.replies <- reply:
		case <-c.open.Done():
		}
	}
	return nil
}

func (c *Channel) renewal() store.Renewal {
	return store.Renewal{Session: c.session, Silence: time.Since(*c.heard.Load()), Generation: c.generation.Load()}
}

func tokenEnded() error {
	return model.Errorf(CodeUnauthorized, "the token has expired or was revoked")
}
