package api

import (
	"crypto/sha256"
	"fmt"
	"net/http"

	"pce/internal/engine"
	"pce/internal/inventory"
	"pce/internal/model"
	"pce/internal/service"
)

// record is an entry that an operator writes: the domain, a peering or a customer.
type record interface {
	model.Entry
	comparable
}

// recordKind holds what tells those apart, so that they share their handlers.
type recordKind[T record, Detail any] struct {
	id       func(*call) string
	location func(*call) string
	missing  func(*call) error
	describe func(*inventory.State, T) Detail
}

// listedKind is the kind of the records in a collection, whose ids are in the URL.
func listedKind[T record, Detail any](noun string, describe func(*inventory.State, T) Detail) recordKind[T, Detail] {
	return recordKind[T, Detail]{
		id:       func(c *call) string { return c.id },
		location: func(c *call) string { return c.location(noun+"s", c.id) },
		missing:  func(c *call) error { return notFound(noun, c.id) },
		describe: describe,
	}
}

// find also returns the record's version, which is empty if there is none. Records are no part
// of the network document, so each has an ETag of its own.
func (k recordKind[T, Detail]) find(c *call, state *inventory.State) (found T, version string) {
	var none T
	if found = inventory.Entry[T](state, k.id(c)); found == none {
		return none, ""
	}
	digest := sha256.Sum256(encode(found))
	return found, fmt.Sprintf("%x", digest[:12])
}

func (k recordKind[T, Detail]) list(s *server, c *call) error {
	var none T
	p := c.query.pager(string(none.EntryKind()))
	return respond(s, c, func(state *inventory.State) (Page[Detail], error) {
		return pageOf(p, inventory.Entries[T](state), T.EntryID, func(entry T) Detail { return k.describe(state, entry) }), nil
	})
}

func (k recordKind[T, Detail]) get(s *server, c *call) error {
	var reply service.Reply
	err := s.read(c, func(snapshot *service.Snapshot) error {
		found, version := k.find(c, snapshot.Engine.State())
		if version == "" {
			return k.missing(c)
		}
		reply = tagged(http.StatusOK, k.describe(snapshot.Engine.State(), found), version)
		return nil
	})
	if err != nil {
		return err
	}
	return c.send(reply)
}

// edit runs an edit if its preconditions hold, and answers with the record unless that is gone.
func (k recordKind[T, Detail]) edit(s *server, c *call, run func(*engine.Engine, model.Origin) error) error {
	conditions := c.preconditions()
	return s.write(c, func(tx *service.Tx) (service.Reply, error) {
		state := tx.Engine.State()
		_, before := k.find(c, state)
		if err := conditions.check(before != "", before); err != nil {
			return service.Reply{}, err
		}
		if err := run(tx.Engine, tx.Origin); err != nil {
			return service.Reply{}, err
		}
		found, version := k.find(c, state)
		if version == "" {
			return noContent, nil
		}
		return putReply(tagged(http.StatusOK, k.describe(state, found), version), before == "", k.location(c)), nil
	})
}

func checkSameID(noun, bodyID, pathID string) error {
	if bodyID != "" && bodyID != pathID {
		return invalid("id is %.60q in the body and %.60q in the URL; a %s cannot be renamed", bodyID, pathID, noun)
	}
	return nil
}
