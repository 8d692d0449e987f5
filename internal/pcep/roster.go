package pcep

import (
	"context"
	"sync"
	"time"

	"pce/internal/model"
	"pce/internal/service"
)

const (
	// rosterEvery bounds how stale a stored count of messages is.
	rosterEvery = time.Second
	// farewellTimeout bounds a write that a shutdown waits for.
	farewellTimeout = 5 * time.Second
)

// roster keeps the database's list of a server's connections, and records their events, so that
// no request waits for either.
type roster struct {
	server *Server
	// changed says that connections have come, gone or changed state.
	changed wakeUp
	stored  map[string]storedConn

	mu     sync.Mutex
	untold []model.Event
}

type storedConn struct {
	service.PCEPConnection
	at time.Time
}

func (r *roster) keep() {
	for s := r.server; ; s.pause(lookPause) {
		select {
		case <-r.changed:
		case <-time.After(rosterEvery):
		case <-s.running.Done():
			return
		}
		r.store()
	}
}

// tell queues an event about a connection, whose state must show it already.
func (r *roster) tell(kind model.EventType, c *conn, detail string) {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.untold = append(r.untold, model.Event{Origin: model.Origin{Actor: c.actor()}, Type: kind, Subject: c.node, Detail: detail})
	r.changed.fire()
}

// store writes the list before the events, so that whoever hears of one finds the list up to date.
func (r *roster) store() {
	r.mu.Lock()
	events := r.untold
	r.untold = nil
	r.mu.Unlock()
	// A shutdown does not cut it short, or it might commit after the write that removes its rows.
	ctx, cancel := context.WithTimeout(context.Background(), farewellTimeout)
	defer cancel()
	r.storeList(ctx)
	if len(events) == 0 {
		return
	}
	_ = r.server.Service.Change(ctx, r.server.Network, "pcep", func(tx *service.Tx) error { // the service logs a failure
		for _, event := range events {
			event.Origin.At = tx.Origin.At
			tx.Engine.State().Record(event)
		}
		return nil
	})
}

// storeList writes the connections that have news, or have gone long enough without.
func (r *roster) storeList(ctx context.Context) {
	conns := r.server.list()
	var due []service.PCEPConnection
	var ended []string
	now, open := time.Now(), make(map[string]bool, len(conns))
	for _, c := range conns {
		open[c.id] = true
		if stored, described := r.stored[c.id], c.describe(); stored.PCEPConnection != described || now.Sub(stored.at) > service.PCEPLease/3 {
			due, r.stored[c.id] = append(due, described), storedConn{} // known, whatever becomes of the write
		}
	}
	for id := range r.stored {
		if !open[id] {
			ended = append(ended, id)
		}
	}
	if len(due)+len(ended) == 0 {
		return
	}
	if err := r.server.Service.PutPCEPConnections(ctx, r.server.Network, due, ended); err != nil && model.CodeOf(err) != model.CodeNotFound {
		return // the service has logged it, and the next round tries again
	}
	for _, described := range due {
		r.stored[described.ID] = storedConn{described, now}
	}
	for _, id := range ended {
		delete(r.stored, id)
	}
}
