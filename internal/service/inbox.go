package service

import (
	"context"
	"sync"

	"pce/internal/proto/control"
)

// maxInboxBytes is how much an agent may have waiting before it is made to wait itself.
const maxInboxBytes = 4 << 20

// inbox holds, in order, what an agent has said while its last write was under way.
type inbox struct {
	mu       sync.Mutex
	messages []control.FromAgent
	bytes    int
	changed  signal
}

// put adds a message once there is room, unless ctx ends first.
func (in *inbox) put(ctx context.Context, message control.FromAgent, size int) {
	for ctx.Err() == nil {
		changed := in.changed.next()
		if in.tryPut(message, size) {
			in.changed.fire()
			return
		}
		select {
		case <-changed:
		case <-ctx.Done():
		}
	}
}

func (in *inbox) tryPut(message control.FromAgent, size int) bool {
	in.mu.Lock()
	defer in.mu.Unlock()
	if len(in.messages) > 0 && in.bytes >= maxInboxBytes {
		return false
	}
	if message.Report != nil || message.Repair != nil {
		in.messages, in.bytes = append(in.messages, message), in.bytes+size
	}
	return true
}

// take waits for messages and removes them all. It returns none once ctx has ended and none are left.
func (in *inbox) take(ctx context.Context) []control.FromAgent {
	for {
		changed, ended := in.changed.next(), ctx.Err() != nil
		in.mu.Lock()
		messages := in.messages
		in.messages, in.bytes = nil, 0
		in.mu.Unlock()
		if len(messages) > 0 || ended {
			in.changed.fire()
			return messages
		}
		select {
		case <-changed:
		case <-ctx.Done():
		}
	}
}
