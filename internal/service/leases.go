package service

import (
	"context"
	"errors"
	"maps"
	"slices"
	"sync"
	"time"

	"pce/internal/store"
)

const (
	// leasePoll bounds how long a channel outlives its token, and how stale a stored generation is.
	leasePoll  = time.Second
	renewEvery = store.Lease / 3
)

// channelSet holds the replica's channels, until their sessions have ended.
type channelSet struct {
	mu      sync.Mutex
	members map[*Channel]struct{}
	shrunk  signal
}

func (set *channelSet) add(c *Channel) {
	set.mu.Lock()
	defer set.mu.Unlock()
	if set.members == nil {
		set.members = map[*Channel]struct{}{}
	}
	set.members[c] = struct{}{}
}

func (set *channelSet) remove(c *Channel) {
	set.mu.Lock()
	defer set.mu.Unlock()
	if delete(set.members, c); len(set.members) == 0 {
		set.shrunk.fire()
	}
}

func (set *channelSet) list() []*Channel {
	set.mu.Lock()
	defer set.mu.Unlock()
	return slices.Collect(maps.Keys(set.members))
}

func (set *channelSet) awaitNone(patience time.Duration) {
	if emptied := set.shrunk.next(); len(set.list()) > 0 {
		select {
		case <-emptied:
		case <-time.After(patience):
		}
	}
}

// leaseKeeper shows other replicas that this one's sessions are alive, and ends those of
// replicas that are not. It costs a few queries a round, however many agents there are.
type leaseKeeper struct {
	service *Service
	renewed map[store.Session]renewed
	reaping sync.Map // the names of the networks that have a write under way
}

type renewed struct {
	at         time.Time
	generation int64
}

func (s *Service) keepLeases() {
	keeper, trouble := leaseKeeper{service: s}, outage{}
	for s.pause(leasePoll) {
		ctx, cancel := context.WithTimeout(s.running, queryTimeout)
		channels := s.channels.list()
		err := errors.Join(keeper.checkTokens(ctx, channels), keeper.renew(ctx, channels))
		if err == nil { // or it might end sessions of its own, for an outage that they shared
			err = keeper.reap(ctx)
		}
		cancel()
		trouble.note(s, "keep track of agents", err)
	}
}

func (k *leaseKeeper) checkTokens(ctx context.Context, channels []*Channel) error {
	byToken := map[int64][]*Channel{}
	for _, c := range channels {
		if id, _ := parseTokenID(c.agent.ID); !c.byPCEP {
			byToken[id] = append(byToken[id], c)
		}
	}
	if len(byToken) == 0 {
		return nil
	}
	dead, err := k.service.store.DeadTokens(ctx, slices.Collect(maps.Keys(byToken)))
	for _, id := range dead {
		for _, c := range byToken[id] {
			c.Close(tokenEnded())
		}
	}
	return err
}

// renew writes the sessions that have news, or have gone long enough without.
func (k *leaseKeeper) renew(ctx context.Context, channels []*Channel) error {
	now, before := time.Now(), k.renewed
	k.renewed = make(map[store.Session]renewed, len(channels))
	due := map[store.Session]store.Renewal{}
	for _, c := range channels {
		if last, renewal := before[c.session], c.renewal(); now.Sub(last.at) < renewEvery && last.generation == renewal.Generation {
			k.renewed[c.session] = last
		} else {
			due[c.session] = renewal
		}
	}
	if len(due) == 0 {
		return nil
	}
	done, err := k.service.store.Renew(ctx, slices.Collect(maps.Values(due)))
	for _, session := range done {
		k.renewed[session] = renewed{now, due[session].Generation}
	}
	return err
}

// reap does not wait for its writes: a locked network must not hold up the renewals.
func (k *leaseKeeper) reap(ctx context.Context) error {
	s := k.service
	lapsed, err := s.store.LapsedSessions(ctx)
	if err != nil {
		return err
	}
	for network, sessions := range lapsed {
		if _, busy := k.reaping.LoadOrStore(network, nil); busy {
			continue
		}
		s.spawn(func() {
			defer k.reaping.Delete(network)
			// A failure is logged, and the next round tries again.
			_ = s.Change(s.running, network, ownName, func(tx *Tx) error {
				for _, node := range slices.Sorted(maps.Keys(sessions)) {
					tx.endSession(node, sessions[node], "the replica that it was connected to has stopped answering")
				}
				return nil
			})
		})
	}
	return nil
}
