package agent

import (
	"context"
	"log/slog"
	"sync/atomic"
)

// logBacklog bounds the records that wait for a log which is slow to take them.
const logBacklog = 1 << 12

// spool is a slog.Handler that never waits, so that a full pipe or a paused terminal cannot stop
// the signalling.
type spool struct {
	slog.Handler
	writes  *queue[func()]
	dropped *atomic.Int64
}

// SpoolLog returns a logger that passes its records on to log. flush waits for the last of them.
func SpoolLog(log *slog.Logger) (spooled *slog.Logger, flush func()) {
	s := spool{log.Handler(), newQueue[func()](), new(atomic.Int64)}
	write := func(writes []func()) {
		for _, write := range writes {
			write()
		}
		if dropped := s.dropped.Swap(0); dropped > 0 {
			log.Warn("the log could not keep up", "lines_dropped", dropped)
		}
	}
	ctx, stop := context.WithCancel(context.Background())
	ended := make(chan struct{})
	go func() {
		defer close(ended)
		for ctx.Err() == nil {
			write(s.writes.wait(ctx))
		}
		write(s.writes.take())
	}()
	return slog.New(s), func() {
		stop()
		<-ended
	}
}

func (s spool) Handle(ctx context.Context, record slog.Record) error {
	record = record.Clone()
	if !s.writes.offer(logBacklog, func() { _ = s.Handler.Handle(ctx, record) }) { // a Logger ignores the error too
		s.dropped.Add(1)
	}
	return nil
}

func (s spool) WithAttrs(attrs []slog.Attr) slog.Handler {
	return spool{s.Handler.WithAttrs(attrs), s.writes, s.dropped}
}

func (s spool) WithGroup(name string) slog.Handler {
	return spool{s.Handler.WithGroup(name), s.writes, s.dropped}
}
