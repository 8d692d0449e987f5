package service

import (
	"slices"
	"time"

	"github.com/prometheus/client_golang/prometheus"

	"pce/internal/model"
	"pce/internal/store"
)

// batchBudget is how long a batch goes on taking commands. It keeps the first
// from waiting long for the last, and lets other replicas have the lock.
const batchBudget = 100 * time.Millisecond

// batch is the commands of one transaction at work on the writer's copy.
type batch struct {
	mirror
	network string
	newHead store.Head
	deleted bool
	// counted is the topology that head.TopologyVersion stands for.
	counted *model.Topology
	// movedSessions has the nodes whose agents this batch has seen come or go.
	movedSessions store.Sessions
	// replies has those stored earlier and the fresh ones, which this batch will store.
	replies map[store.Key]store.Reply
	fresh   []store.Reply
}

// commandPanic says that the last command run has left the copy in an unknown state.
type commandPanic struct{ error }

func (p *commandPanic) Unwrap() error { return p.error }

func newBatch(network string, tx *store.Tx, start mirror) *batch {
	return &batch{mirror: start, network: network, newHead: tx.New, counted: start.topology(), replies: tx.Replies}
}

// run runs at least one of the jobs, in order, and says how many. A deletion ends
// the batch, so that a transaction never deals with two networks of one name.
func (b *batch) run(jobs []*job, computation prometheus.Observer) (ran int, err error) {
	deadline := time.Now().Add(batchBudget)
	for _, j := range jobs {
		ran++
		started := time.Now()
		if err := guarded(func() error { j.reply, j.err = b.runOne(j); return nil }); err != nil {
			return ran, &commandPanic{err}
		}
		if observeSince(computation, started); b.deleted || time.Now().After(deadline) {
			break
		}
	}
	return ran, nil
}

func (b *batch) runOne(j *job) (Reply, error) {
	if j.caller.Err() != nil {
		return Reply{}, model.Errorf(CodeUnavailable, "the request ended before its turn, and nothing was changed")
	}
	if j.Idempotency != nil {
		if stored, seen := b.replies[j.Idempotency.key()]; seen {
			return j.Idempotency.replay(stored)
		}
	}
	if b.engine == nil && !j.Create {
		return Reply{}, noNetwork(b.network)
	}
	// Postgres keeps microseconds, and a reloaded record must equal the one in memory.
	origin := model.Origin{Actor: j.Actor, At: time.Now().UTC().Truncate(time.Microsecond)}
	tx, before := &Tx{Origin: origin, Engine: b.engine, batch: b}, b.topology()
	reply := j.Run(tx)
	if b.noteTopology(); b.topology() != before {
		tx.endOrphanedSessions()
	}
	if j.Idempotency != nil {
		record := j.Idempotency.record(reply)
		b.replies[record.Key], b.fresh = record, append(b.fresh, record)
	}
	return reply, nil
}

// noteTopology gives a new document a new version.
func (b *batch) noteTopology() {
	if topology := b.topology(); topology != nil && topology != b.counted {
		if b.counted == nil || !withoutConditions(topology).Equal(withoutConditions(b.counted)) {
			b.head.TopologyVersion++
		}
		b.counted = topology
	}
}

// withoutConditions leaves what the document says, so that an alarm fails nobody's If-Match.
// The result is fit only for comparing.
func withoutConditions(t *model.Topology) *model.Topology {
	bare := *t
	bare.Nodes = slices.Clone(t.Nodes)
	for i := range bare.Nodes {
		bare.Nodes[i].Condition = nil
	}
	return &bare
}

// finish takes the batch's net effect out of the engine's journal.
func (b *batch) finish() store.Write {
	write := store.Write{Head: b.head, Replies: b.fresh}
	if b.engine == nil {
		return write
	}
	state := b.engine.State()
	if changes := state.TakeChanges(); !changes.Empty() {
		write.Changes, write.Sessions, write.Deadline = changes, b.movedSessions, state.NextDeadline()
		write.LSPs, write.Lightpaths = state.Size()
		write.Head.Revision++
		write.Head.LastEvent += int64(len(changes.Events))
		write.Head.Counters = changes.Counters
	}
	return write
}
