package inventory

import (
	"time"

	"pce/internal/model"
)

// NextDeadline returns when the engine's Tick next has work, or the zero time if it has none.
func (s *State) NextDeadline() (next time.Time) {
	consider := func(due time.Time) {
		if !due.IsZero() && (next.IsZero() || due.Before(next)) {
			next = due
		}
	}
	for teardown := range s.Teardowns() {
		consider(teardown.Due)
	}
	for id := range s.cared {
		consider(s.Lightpath(id).Due)
	}
	for _, shelf := range s.entries {
		for _, entry := range shelf {
			timed, ok := entry.(model.TimedEntry)
			if !ok {
				break
			}
			consider(timed.Deadline())
		}
	}
	return next
}
