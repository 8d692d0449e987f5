package service

import (
	"maps"
	"time"

	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/collectors"
	"github.com/prometheus/client_golang/prometheus/promauto"

	"pce/internal/engine"
	"pce/internal/model"
)

// DurationBuckets run from 10 µs to 100 s, in half decades.
var DurationBuckets = []float64{1e-5, 3e-5, 1e-4, 3e-4, .001, .003, .01, .03, .1, .3, 1, 3, 10, 30, 100}

// metrics counts what this replica does. The state of the networks is read at each scrape.
type metrics struct {
	registry *prometheus.Registry

	writing, reading            prometheus.Observer
	lockWait, commit, batchSize prometheus.Histogram
	queued                      prometheus.Gauge
	failedCommits               prometheus.Counter
	events, blocked             *prometheus.CounterVec
	restoration                 *prometheus.HistogramVec
}

func newMetrics(s *Service) *metrics {
	m := &metrics{registry: prometheus.NewRegistry()}
	m.registry.MustRegister(collectors.NewGoCollector(), collectors.NewProcessCollector(collectors.ProcessCollectorOpts{}), gauges{s})
	add := promauto.With(m.registry)
	duration := func(name, help string) prometheus.HistogramOpts {
		return prometheus.HistogramOpts{Name: name, Help: help, Buckets: DurationBuckets}
	}
	computation := add.NewHistogramVec(
		duration("pce_computation_duration_seconds", "Time in the engine for one write, or for one read or dry run."), []string{"kind"})
	m.writing, m.reading = computation.WithLabelValues("write"), computation.WithLabelValues("read")
	m.lockWait = add.NewHistogram(duration("pce_lock_duration_seconds", "Time to take a network's lock."))
	m.commit = add.NewHistogram(duration("pce_commit_duration_seconds", "Time to store and commit a batch of writes."))
	m.restoration = add.NewHistogramVec(
		duration("pce_restoration_duration_seconds", "Time from learning of a failure to the commit that has an LSP on another route."), []string{"network"})
	m.batchSize = add.NewHistogram(prometheus.HistogramOpts{
		Name: "pce_batch_writes", Help: "Writes in one transaction.", Buckets: prometheus.ExponentialBuckets(1, 2, 9),
	})
	m.queued = add.NewGauge(prometheus.GaugeOpts{Name: "pce_queued_writes", Help: "Writes that are waiting for their turn."})
	m.failedCommits = add.NewCounter(prometheus.CounterOpts{Name: "pce_failed_commits_total", Help: "Commits that failed or went unanswered."})
	m.events = add.NewCounterVec(prometheus.CounterOpts{Name: "pce_events_total", Help: "Events that this replica committed."}, []string{"network", "type"})
	m.blocked = add.NewCounterVec(prometheus.CounterOpts{Name: "pce_blocked_requests_total", Help: "Bookings that were refused."}, []string{"network", "cause"})
	return m
}

// Metrics returns the replica's registry, to which a front may add its own.
func (s *Service) Metrics() *prometheus.Registry { return s.metrics.registry }

// CountBlocked notes a booking that a front has refused.
func (s *Service) CountBlocked(network string, cause model.Code) {
	s.metrics.blocked.WithLabelValues(network, string(cause)).Inc()
}

// observeSince is made to be deferred.
func observeSince(observer prometheus.Observer, start time.Time) {
	observer.Observe(time.Since(start).Seconds())
}

// forget drops the series of a network that no longer exists.
func (m *metrics) forget(network string) {
	labels := prometheus.Labels{"network": network}
	m.events.DeletePartialMatch(labels)
	m.blocked.DeletePartialMatch(labels)
	m.restoration.DeletePartialMatch(labels)
}

// outages holds when each LSP that is down went down, as far as this replica committed that.
type outages map[string]time.Time

// keepThoseDown forgets the outages that another replica has ended. The engine is nil with no network.
func (o outages) keepThoseDown(e *engine.Engine) {
	maps.DeleteFunc(o, func(subject string, _ time.Time) bool {
		if id, valid := model.ParseLSPID(subject); valid && e != nil {
			lsp := e.State().LSP(id)
			return lsp == nil || lsp.State != model.StateDown
		}
		return true
	})
}

// countEvents takes in the events of one commit.
func (m *metrics) countEvents(network string, events []model.Event, down outages) {
	var failedAt time.Time
	for _, event := range events {
		m.events.WithLabelValues(network, string(event.Type)).Inc()
		switch event.Type {
		case model.EventLinkDown, model.EventLinkFailed, model.EventNodeDown, model.EventNodeFailed, model.EventSRLGDown:
			failedAt = event.Origin.At
		case model.EventLSPDown:
			down[event.Subject] = event.Origin.At
		case model.EventLSPSwitched, model.EventLSPRerouted:
			since, wasDown := down[event.Subject]
			if !wasDown {
				since = event.Origin.At
			}
			// A preempted LSP that comes back is rerouted too, and was not restored.
			if wasDown || event.Type == model.EventLSPSwitched || failedAt.Equal(event.Origin.At) {
				observeSince(m.restoration.WithLabelValues(network), since)
			}
			delete(down, event.Subject)
		case model.EventLSPUp, model.EventLSPReverted, model.EventLSPDeleted, model.EventLSPPreempted, model.EventLSPFailed:
			delete(down, event.Subject)
		}
	}
}
