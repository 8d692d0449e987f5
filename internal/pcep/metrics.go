package pcep

import (
	"math"
	"sync/atomic"

	"github.com/prometheus/client_golang/prometheus"

	proto "pce/internal/proto/pcep"
)

type counters struct {
	received, sent [math.MaxUint8 + 1]atomic.Int64 // by type
	refused        atomic.Int64
}

// stats counts what one Server has done.
type stats struct {
	// Connections counts the open ones by state, and has every state.
	Connections map[string]int
	// Received and Sent count messages by the name of their type, and have every name.
	Received, Sent map[string]int64
	// Refused counts the connections of strangers, second connections and failed TLS handshakes.
	Refused int64
}

func (s *Server) stats() stats {
	counted := stats{
		Connections: map[string]int{stateOpening: 0, stateSynchronising: 0, stateUp: 0},
		Received:    map[string]int64{}, Sent: map[string]int64{}, Refused: s.counters.refused.Load(),
	}
	for _, c := range s.list() {
		counted.Connections[c.describe().State]++
	}
	for kind := range s.counters.sent {
		name := proto.Type(kind).String()
		counted.Received[name] += s.counters.received[kind].Load()
		counted.Sent[name] += s.counters.sent[kind].Load()
	}
	return counted
}

var (
	connectionsGauge = prometheus.NewDesc("pce_pcep_connections", "Open PCEP connections.", []string{"state"}, nil)
	messagesCounter  = prometheus.NewDesc("pce_pcep_messages_total", "PCEP messages.", []string{"direction", "type"}, nil)
	refusedCounter   = prometheus.NewDesc("pce_pcep_refused_total", "PCEP connections that were turned away.", nil, nil)
)

// Describe implements prometheus.Collector.
func (s *Server) Describe(descriptions chan<- *prometheus.Desc) {
	prometheus.DescribeByCollect(s, descriptions)
}

// Collect implements prometheus.Collector.
func (s *Server) Collect(samples chan<- prometheus.Metric) {
	stats := s.stats()
	for state, count := range stats.Connections {
		samples <- prometheus.MustNewConstMetric(connectionsGauge, prometheus.GaugeValue, float64(count), state)
	}
	for direction, counts := range map[string]map[string]int64{"received": stats.Received, "sent": stats.Sent} {
		for name, count := range counts {
			samples <- prometheus.MustNewConstMetric(messagesCounter, prometheus.CounterValue, float64(count), direction, name)
		}
	}
	samples <- prometheus.MustNewConstMetric(refusedCounter, prometheus.CounterValue, float64(stats.Refused))
}
