package service

import (
	"bytes"
	"context"
	"fmt"

	"pce/internal/engine"
	"pce/internal/model"
	"pce/internal/store"
)

// Reply is a rendered answer. A retry under the same idempotency key gets it byte for byte.
// Callers may be handed the same Header and Body, so they must not change them.
type Reply struct {
	Status int
	Header map[string]string
	Body   []byte
}

// Idempotency makes a request take effect once, however often it is sent.
type Idempotency struct {
	// Principal is the ID of the sender: each has keys of its own.
	Principal, Key string
	// Fingerprint digests the whole request, so that a key reused for another is noticed.
	Fingerprint []byte
}

// Command is one write to a network.
type Command struct {
	Network, Actor string
	Idempotency    *Idempotency
	// Create lets the command run although the network does not exist.
	Create bool
	// Run does the work under the network's lock, and renders the answer, refusals included.
	// It runs on another goroutine, again if its batch is rolled back, and perhaps after a
	// cancelled Write has returned, so it must have no effect other than through the Tx.
	Run func(*Tx) Reply
}

// Tx is a network as one command sees it. It is valid until Run returns.
type Tx struct {
	Origin model.Origin
	// Engine is nil while the network does not exist.
	Engine *engine.Engine

	batch *batch
}

// CreateNetwork makes the network and sets Engine. If it fails there is still no network.
func (tx *Tx) CreateNetwork(doc model.Document) error {
	b := tx.batch
	if b.engine != nil || b.deleted {
		return model.Errorf(model.CodeNameTaken, "there is already a network %.60q", b.network)
	}
	created, err := engine.Create(doc, tx.Origin)
	if err != nil {
		return err
	}
	b.engine, b.head, tx.Engine = created, b.newHead, created
	b.head.CreatedAt = tx.Origin.At
	return nil
}

// DeleteNetwork removes the network with its LSPs and events, and clears Engine.
func (tx *Tx) DeleteNetwork() {
	b := tx.batch
	b.deleted = b.deleted || b.engine != nil
	b.mirror, tx.Engine = mirror{}, nil
}

// Version names the topology document as it stands now. It changes with the document and
// only then, and never returns. It is fit for an ETag once quoted, and empty with no network.
func (tx *Tx) Version() string {
	tx.batch.noteTopology()
	return version(tx.batch.head)
}

// version includes the time of creation because ids start again in another database.
func version(head store.Head) string {
	if !head.Exists() {
		return ""
	}
	return fmt.Sprintf("%x-%x-%x", head.CreatedAt.UnixMicro(), head.ID, head.TopologyVersion)
}

// Write runs a command and returns its reply once that is committed. Without Create, an unknown
// network is not_found. After an error the command has had no effect, unless the error says
// that its outcome is unknown; a retry with the same idempotency key settles that.
func (s *Service) Write(ctx context.Context, command Command) (Reply, error) {
	if err := model.CheckID("the network's name", command.Network); err != nil {
		if !command.Create {
			return Reply{}, noNetwork(command.Network)
		}
		return Reply{}, err
	}
	if err := command.Idempotency.check(); err != nil {
		return Reply{}, err
	}
	answering := s.health.current()
	if answering.Err() != nil {
		return Reply{}, databaseSilent()
	}
	ctx, giveUp := context.WithCancel(ctx)
	defer giveUp()
	j := &job{Command: command, caller: ctx, done: make(chan struct{})}
	if err := s.enqueue(j); err != nil {
		return Reply{}, err
	}
	select {
	case <-j.done:
		return j.reply, j.err
	case <-answering.Done():
		return Reply{}, outcomeUnknown("the database stopped answering")
	case <-ctx.Done():
		return Reply{}, outcomeUnknown("the request ended before the write was answered")
	}
}

// Change is Write for commands that answer with an error and not a Reply.
func (s *Service) Change(ctx context.Context, network, actor string, work func(*Tx) error) error {
	var refusal error
	_, err := s.Write(ctx, Command{Network: network, Actor: actor, Run: func(tx *Tx) Reply {
		refusal = work(tx)
		return Reply{}
	}})
	if err != nil {
		return err // and work may yet be running
	}
	return refusal
}

func (i *Idempotency) check() error {
	if i == nil {
		return nil
	}
	return model.CheckID("the idempotency key", i.Key)
}

func (i *Idempotency) key() store.Key { return store.Key{Principal: i.Principal, Key: i.Key} }

func (i *Idempotency) record(reply Reply) store.Reply {
	return store.Reply{Key: i.key(), Fingerprint: i.Fingerprint, Status: reply.Status, Header: reply.Header, Body: reply.Body}
}

func (i *Idempotency) replay(stored store.Reply) (Reply, error) {
	if stored.Sealed || !bytes.Equal(stored.Fingerprint, i.Fingerprint) {
		return Reply{}, keyReused()
	}
	return Reply{Status: stored.Status, Header: stored.Header, Body: stored.Body}, nil
}
