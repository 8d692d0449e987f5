package demands

import (
	"context"
	"errors"
	"slices"
	"time"
)

// The planner has no clock. It keeps to a deadline by ending each stage early, by about the
// time that the later ones need.
const (
	// answerTime is what one demand takes to account for, served or not.
	answerTime = 5 * time.Microsecond
	// storeTime is what the caller takes to encode and store one LSP of the result.
	storeTime = 20 * time.Microsecond
	// packingPasses is the time that grooming leaves for packing its lightpaths, in passes.
	packingPasses = 10
	// searchPasses is the time that the engine takes to search for one LSP, in passes.
	searchPasses = 4
	// grace is how long past the deadline the last refusals may take to explain.
	grace = 200 * time.Millisecond
)

// pass returns the time for one pass over so many LSPs. Two follow the search: one tidies the
// routes, and one writes the plan out.
func (p *planner) pass(lsps int) time.Duration {
	return 20*time.Millisecond + time.Duration(lsps)*(25*time.Microsecond+time.Duration(len(p.t.Links))*20*time.Nanosecond)
}

// finishing returns the time to write out and store a plan of so many LSPs.
func (p *planner) finishing(lsps int) time.Duration {
	return p.pass(lsps) + time.Duration(lsps)*storeTime
}

// engineTime returns the time for the searches that are left to the engine: for the demands that
// name an algorithm and, where strong LSPs may have to displace weaker ones, for the packed ones too.
func (p *planner) engineTime(packed int) time.Duration {
	lsps := 0
	if p.packer.Served() < packed && slices.ContainsFunc(p.order, p.outranksSome) {
		lsps = packed
	}
	for _, w := range p.order {
		if w.byEngine {
			lsps += w.LSPs()
		}
	}
	return searchPasses * (p.pass(lsps) - p.pass(0))
}

// withGrace puts the deadline off a little, unless the plan has been cancelled.
func withGrace(ctx context.Context) (context.Context, context.CancelFunc) {
	if deadline, set := ctx.Deadline(); set && !errors.Is(ctx.Err(), context.Canceled) {
		return context.WithDeadline(context.WithoutCancel(ctx), deadline.Add(grace))
	}
	return context.WithCancel(ctx)
}

func endingEarly(ctx context.Context, by time.Duration) (context.Context, context.CancelFunc) {
	if deadline, set := ctx.Deadline(); set {
		return context.WithDeadline(ctx, deadline.Add(-by))
	}
	return context.WithCancel(ctx)
}

// inParts has work done on ever more items, while there is time left for what follows from those
// that are done. It reports whether the work got to the last one.
func inParts(ctx context.Context, follows func(done int) time.Duration, work func(ctx context.Context, until int) (complete bool)) bool {
	for done := 0; ; {
		part, cancel := endingEarly(ctx, follows(done))
		done += done/4 + 50
		complete := work(part, done)
		late := part.Err() != nil
		if cancel(); complete || late {
			return complete
		}
	}
}
