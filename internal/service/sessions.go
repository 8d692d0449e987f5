package service

import (
	"context"
	"maps"
	"slices"

	"pce/internal/model"
	"pce/internal/provision"
	"pce/internal/store"
)

// A session is a Channel as the database knows it. Sessions begin and end in the write loop and
// belong to a network's revision, so every replica agrees on which connection speaks for a node.

// AgentStatus describes the latest connection of a node's agent. It is zero if there was none.
type AgentStatus = store.AgentStatus

// Agents returns the statuses of some nodes' agents, whichever replicas they are connected to.
func (s *Service) Agents(ctx context.Context, network string, nodes []string) (map[string]AgentStatus, error) {
	return askAbout(ctx, s, network, "read the agents", func(ctx context.Context, head store.Head) (map[string]AgentStatus, error) {
		return s.store.Agents(ctx, head.ID, nodes)
	})
}

// HasAgent reports whether some connection speaks for a node.
func (s *Snapshot) HasAgent(node string) bool { return s.sessions[node] != "" }

// beginSession enrols a node's agent, in place of any that the node has.
func (tx *Tx) beginSession(node string, session store.Session) error {
	if err := tx.Engine.Enrol(node, tx.Origin); err != nil {
		return err
	}
	if older := tx.batch.sessions[node]; older != "" {
		tx.endSession(node, older, "a newer connection displaced it")
	}
	tx.setSession(node, session, model.EventAgentConnected, "")
	return nil
}

// endSession does nothing if the session has ended already.
func (tx *Tx) endSession(node string, session store.Session, reason string) {
	if tx.batch.sessions[node] == session {
		tx.setSession(node, "", model.EventAgentDisconnected, reason)
	}
}

// endOrphanedSessions follows an edit of the topology. It runs after each command, since a
// node that is deleted and made again has lost its enrolment.
func (tx *Tx) endOrphanedSessions() {
	b := tx.batch
	for _, node := range slices.Sorted(maps.Keys(b.sessions)) {
		if _, err := provision.AgentNode(b.topology(), node); err != nil {
			tx.endSession(node, b.sessions[node], err.Error())
		}
	}
}

func (tx *Tx) setSession(node string, session store.Session, event model.EventType, detail string) {
	b := tx.batch
	if b.movedSessions == nil {
		shared := b.sessions
		b.movedSessions, b.sessions = store.Sessions{}, store.Sessions{}
		maps.Copy(b.sessions, shared)
	}
	if b.movedSessions[node], b.sessions[node] = session, session; session == "" {
		delete(b.sessions, node)
	}
	tx.Engine.State().Record(model.Event{Origin: tx.Origin, Type: event, Subject: node, Detail: detail})
}

// checkSession says why a session no longer speaks for its node, if it does not.
func checkSession(t *model.Topology, sessions store.Sessions, node string, session store.Session) error {
	if _, err := provision.AgentNode(t, node); err != nil {
		return err
	}
	switch sessions[node] {
	case session:
		return nil
	case "":
		return model.Errorf(CodeUnavailable, "the session has lapsed; connect again")
	}
	return model.Errorf(CodeDisplaced, "a newer connection speaks for the node")
}
