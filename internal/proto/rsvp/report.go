package rsvp

import (
	"cmp"
	"maps"
	"slices"
	"time"

	"pce/internal/model"
	"pce/internal/proto/control"
)

// maxDrift bounds the findings that wait for an absent PCE.
const maxDrift = 1000

// news is what the PCE has yet to be told.
type news struct {
	generation, condition, junctions bool
	tunnels                          []*tunnel
	drift                            []control.Drift
}

// Connected says that the PCE has come or gone. Its coming queues a full report.
func (m *Machine) Connected(now time.Time, connected bool) {
	m.now, m.connected = now, connected
	if !connected {
		m.work.ToPCE = nil
		return
	}
	m.news.generation, m.news.condition, m.news.junctions = true, true, true
	for _, t := range m.sortedTunnels() {
		m.announce(t)
	}
	for _, id := range slices.Sorted(maps.Keys(m.repairs)) {
		m.ask(m.repairs[id].repair)
	}
}

// Report returns the node's whole state, for the caller to send at intervals, in order with
// the messages from Take.
func (m *Machine) Report() control.Report {
	return control.Report{Generation: m.generation, Node: m.condition(), Tunnels: m.statuses(m.sortedTunnels()), Patches: m.junctionStatuses()}
}

func (m *Machine) announce(t *tunnel) {
	if !t.announced {
		t.announced = true
		m.news.tunnels = append(m.news.tunnels, t)
	}
}

func (m *Machine) reportDrift(drift control.Drift) {
	m.warn("", "%s", drift)
	if len(m.news.drift) < maxDrift {
		m.news.drift = append(m.news.drift, drift)
	}
}

// flushNews makes one report of all that has changed.
func (m *Machine) flushNews() {
	for _, t := range m.news.tunnels {
		t.announced = false
	}
	if !m.connected {
		m.news.tunnels = nil
		return
	}
	report := control.Report{Generation: m.generation, Tunnels: m.statuses(m.news.tunnels), Drift: m.news.drift}
	if m.news.condition {
		report.Node = m.condition()
	}
	if m.news.junctions {
		report.Patches = m.junctionStatuses()
	}
	if m.news.generation || report.Node != nil || len(report.Tunnels)+len(report.Drift)+len(report.Patches) > 0 {
		m.work.ToPCE = append(m.work.ToPCE, control.FromAgent{Report: &report})
	}
	m.news = news{}
}

// condition is nil until the switch has been listed, so that the PCE keeps what it knew.
func (m *Machine) condition() *model.Condition {
	if m.listings.taken == 0 {
		return nil
	}
	condition := &model.Condition{Failed: m.alarms.failed()}
	condition.DarkLinks = without(slices.Sorted(maps.Keys(m.alarms.acted)), wholeSwitch)
	if foreign := m.patches[""]; foreign != nil {
		for _, e := range foreign.entries {
			for _, port := range [...]control.Port{e.In, e.Out} {
				if port.Link != "" {
					condition.Foreign = append(condition.Foreign, model.SlotRun{Link: port.Link, Slot: port.Slot, Slots: port.Width})
				}
			}
		}
	}
	slices.SortFunc(condition.Foreign, func(a, b model.SlotRun) int {
		return cmp.Or(cmp.Compare(a.Link, b.Link), cmp.Compare(a.Slot, b.Slot), cmp.Compare(a.Slots, b.Slots))
	})
	condition.Foreign = slices.Compact(condition.Foreign)
	return condition
}

func (m *Machine) statuses(tunnels []*tunnel) (statuses []control.TunnelStatus) {
	for _, t := range tunnels {
		if t.begun && !t.gone && !t.quiet.armed() {
			statuses = append(statuses, t.status())
		}
	}
	return statuses
}
