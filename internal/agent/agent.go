// Package agent runs the RSVP-TE machine of one node, and joins it to its neighbours, its
// switch and the PCE. At a border node it also holds the BGP connections to other domains.
//
// One goroutine owns the machine, and never waits for anything but its next input. Sockets,
// the switch, the disk, the log and the PCE each have goroutines of their own, behind queues.
package agent

import (
	"cmp"
	"context"
	"log/slog"
	"math/rand/v2"
	"net/http"
	"sync"
	"time"

	"pce/internal/agent/transport"
	"pce/internal/proto/control"
	"pce/internal/proto/rsvp"
)

const (
	// DefaultDriftInterval is the time between listings of the switch.
	DefaultDriftInterval = 30 * time.Second
	// reportInterval is the time between reports of the node's whole state.
	reportInterval = 30 * time.Second
	// retryInterval paces a socket or a listing that has failed.
	retryInterval = time.Second
	// inputsPerTurn bounds how long work waits behind a storm of inputs.
	inputsPerTurn = 32
)

// Config says which node an agent speaks for, and what it is joined to.
type Config struct {
	Network, Node string
	// Servers has the URLs of the PCE's replicas, which are tried in turn.
	Servers []string
	// Token returns the node's secret. It is asked at each attempt, so the secret may change.
	Token func() (string, error)
	// Client reaches the servers, and should follow no redirect.
	Client *http.Client
	Driver Driver
	// Listen opens the node's socket, once the PCE or the cache has given its address.
	Listen transport.Listener
	// Cache keeps what the PCE wants, for a restart while the PCE is away.
	Cache Cache
	// RSVP tunes the machine. Its seed is drawn afresh.
	RSVP rsvp.Options
	BGP  BGP
	// DriftInterval defaults to DefaultDriftInterval.
	DriftInterval time.Duration
	Log           *slog.Logger

	// Adjust, if set, may replace fields of each configuration before the machine sees it.
	Adjust func(*control.Config)
	// Contact, if set, hears in place of the log when the PCE is reached (nil) or is not.
	Contact func(error)
}

// input is something that has happened, to be run by the goroutine that owns the machine.
type input func(now time.Time)

type agent struct {
	Config
	inputs *queue[input]
	tasks  sync.WaitGroup

	// The rest belongs to the goroutine that owns the machine.
	machine *rsvp.Machine
	socket  socket
	audit   audit
	// session is nil while the PCE is away.
	session *session
}

// Run is the agent, until ctx ends. It then waits for switch commands that are under way,
// and tears nothing down: the light stays on for the next agent to adopt.
func Run(ctx context.Context, config Config) {
	log, flush := SpoolLog(cmp.Or(config.Log, slog.New(slog.DiscardHandler)))
	defer flush()
	config.Log = log
	config.DriftInterval = cmp.Or(config.DriftInterval, DefaultDriftInterval)
	config.RSVP.Seed = rand.Uint64()
	a := &agent{Config: config, inputs: newQueue[input](), machine: rsvp.New(config.RSVP)}
	defer a.tasks.Wait()

	arrivals := newQueue[arrival]()
	a.tasks.Go(func() { a.keepInTouch(ctx, arrivals) })
	a.tasks.Go(func() { a.admit(ctx, arrivals) })
	a.loop(ctx)
}

func (a *agent) loop(ctx context.Context) {
	timer, reports := time.NewTimer(0), time.NewTicker(reportInterval)
	defer timer.Stop()
	defer reports.Stop()
	for {
		select {
		case <-ctx.Done():
			return
		case <-reports.C:
			a.tell(control.FromAgent{Report: new(a.machine.Report())})
		case <-a.inputs.ready:
		case <-timer.C:
		}
		// Inputs go before timers: after a stall, the Hello that was waiting is no silence.
		for i, run := range a.inputs.take() {
			if run(time.Now()); i%inputsPerTurn == inputsPerTurn-1 {
				a.perform(ctx)
			}
		}
		a.perform(ctx)
		a.runTimers(ctx, time.Now())
		if next := earliest(a.machine.NextDeadline(), a.socket.retryAt, a.audit.due); !next.IsZero() {
			timer.Reset(time.Until(next))
		}
	}
}

func (a *agent) runTimers(ctx context.Context, now time.Time) {
	if isDue(a.socket.retryAt, now) {
		a.bind(ctx, now)
	}
	if isDue(a.machine.NextDeadline(), now) {
		a.machine.Tick(now)
	}
	if isDue(a.audit.due, now) {
		a.list(ctx, now)
	}
	a.perform(ctx)
}

// perform hands the machine's work to those who do it.
func (a *agent) perform(ctx context.Context) {
	work := a.machine.Take()
	for _, command := range work.Commands {
		a.tasks.Go(func() {
			result := a.Driver.Apply(ctx, command.Change)
			a.inputs.put(func(now time.Time) { a.machine.SwitchDone(now, command.ID, result) })
		})
	}
	a.socket.send(work.Packets)
	a.tell(work.ToPCE...)
	if work.List {
		a.audit.due = time.Now()
	}
	for _, note := range work.Notes {
		level := slog.LevelDebug
		if note.Warning {
			level = slog.LevelWarn
		}
		if note.Lightpath == "" {
			a.Log.Log(ctx, level, note.Text)
		} else {
			a.Log.Log(ctx, level, note.Text, "lightpath", note.Lightpath)
		}
	}
}

func isDue(deadline, now time.Time) bool { return !deadline.IsZero() && !deadline.After(now) }

// earliest takes the zero time to mean never.
func earliest(times ...time.Time) (first time.Time) {
	for _, at := range times {
		if first.IsZero() || isDue(at, first) {
			first = at
		}
	}
	return first
}

// complaint keeps a fault that lasts from filling the log.
type complaint struct{ last string }

// fresh reports whether err is a fault, and differs from the outcome before it.
func (c *complaint) fresh(err error) bool {
	before := c.last
	if c.last = ""; err != nil {
		c.last = err.Error()
	}
	return err != nil && c.last != before
}
