package service

import (
	"slices"
	"sync"
	"time"

	"pce/internal/inventory"
	"pce/internal/model"
	"pce/internal/proto/control"
	"pce/internal/provision"
)

// feeder tells this replica's agents of one network what has changed. At most one goroutine
// runs it, and only while there are any.
type feeder struct {
	service *Service
	network *network
	wanted  signal // asks for a pass although nothing was committed

	mu       sync.Mutex
	channels []*Channel
	looping  bool
}

func (f *feeder) add(c *Channel) {
	f.mu.Lock()
	defer f.mu.Unlock()
	f.channels = append(f.channels, c)
	f.looping = f.looping || f.service.spawn(f.loop)
	f.wanted.fire()
}

func (f *feeder) remove(c *Channel) {
	f.mu.Lock()
	defer f.mu.Unlock()
	if f.channels = slices.DeleteFunc(f.channels, func(listed *Channel) bool { return listed == c }); len(f.channels) == 0 {
		f.wanted.fire()
	}
}

func (f *feeder) loop() {
	for {
		// Taken before looking, so that no commit falls between the look and the wait.
		changed, wanted := f.network.changed.next(), f.wanted.next()
		channels := f.current()
		if len(channels) == 0 {
			return
		}
		f.pass(channels)
		select {
		case <-changed:
		case <-wanted:
		case <-time.After(watchPoll):
		case <-f.service.watching.Done():
			return
		}
	}
}

func (f *feeder) current() []*Channel {
	f.mu.Lock()
	defer f.mu.Unlock()
	f.looping = len(f.channels) > 0
	return slices.Clone(f.channels)
}

// pass serves channels that were open before it began, so that its snapshot has their sessions.
// While the database is away they stay open, and a later pass catches up.
func (f *feeder) pass(channels []*Channel) {
	err := f.service.Read(f.service.watching, f.network.name, func(snapshot *Snapshot) error {
		for _, c := range channels {
			if err := c.offer(snapshot); err != nil {
				c.Close(err)
			}
		}
		return nil
	})
	if err != nil && model.CodeOf(err) != CodeUnavailable {
		for _, c := range channels {
			c.Close(err)
		}
	}
}

// offer never waits for the agent.
func (c *Channel) offer(snapshot *Snapshot) error {
	state := snapshot.Engine.State()
	if err := checkSession(state.Topology(), snapshot.sessions, c.agent.Node, c.session); err != nil || c.fed.Same(snapshot.head) {
		return err
	}
	// Set before looking, so that Next cannot empty the channel unaware.
	if c.skipped.Store(true); len(c.desired) > 0 {
		return nil
	}
	c.skipped.Store(false)
	desired, err := c.feed.Next(state, snapshot.Revision)
	if c.fed = snapshot.head; desired != nil {
		c.desired <- desired
	}
	return err
}

// agentFeed keeps from a node's agent the lightpaths that the node's PCEP client has made.
type agentFeed struct {
	node string
	all  *provision.Feed
}

func (f agentFeed) Next(state *inventory.State, generation int64) (*control.Desired, error) {
	desired, err := f.all.Next(state, generation)
	if desired == nil || len(desired.Tunnels) == 0 {
		return desired, err
	}
	theirs := map[model.LightpathID]bool{}
	for _, reported := range state.ReportedBy(f.node) {
		for _, id := range reported.Lightpaths {
			theirs[id] = true
		}
		if lsp := state.LSP(reported.LSP); lsp != nil && len(lsp.Segments) > 0 {
			theirs[lsp.Segments[0].Lightpath] = true
		}
	}
	desired.Tunnels = slices.DeleteFunc(desired.Tunnels, func(tunnel control.Tunnel) bool {
		id, _ := model.ParseLightpathID(tunnel.Lightpath)
		return theirs[id]
	})
	return desired, err
}
