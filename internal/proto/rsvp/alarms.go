package rsvp

import (
	"maps"
	"slices"
	"time"
)

// alarms is the switch's alarms, and those of them that have outlasted the hold-off.
type alarms struct {
	// since has the time at which each was raised, by link. The whole switch goes by wholeSwitch.
	since   map[string]time.Time
	acted   map[string]bool
	holdOff timer
	// proof is the first listing to show what a failed switch has kept, or 0 if none is awaited.
	proof Listing
}

const wholeSwitch = ""

// failed is also true of a switch that has recovered, until a listing has shown what it kept.
func (a *alarms) failed() bool { return a.acted[wholeSwitch] || a.proof != 0 }

// SwitchAlarms takes the switch's alarms, which replace the earlier ones.
func (m *Machine) SwitchAlarms(now time.Time, raised Alarms) {
	m.now = now
	names := slices.DeleteFunc(slices.Clone(raised.DarkLinks), func(link string) bool { return link == wholeSwitch })
	if raised.Failed {
		names = append(names, wholeSwitch)
	}
	since := make(map[string]time.Time, len(names))
	for _, name := range names {
		at, old := m.alarms.since[name]
		if !old {
			at = now
		}
		since[name] = at
	}
	m.alarms.since = since
	m.reviewAlarms()
	m.settle()
}

func (m *Machine) reviewAlarms() {
	m.stop(&m.alarms.holdOff)
	acted := map[string]bool{}
	for _, name := range slices.Sorted(maps.Keys(m.alarms.since)) {
		// An alarm that is older than the machine's work may have lasted for any time.
		due := m.alarms.since[name].Add(m.holdOff)
		if !m.started || m.alarms.acted[name] || !due.After(m.now) {
			acted[name] = true
		} else if !m.alarms.holdOff.armed() || due.Before(m.alarms.holdOff.at) {
			m.after(&m.alarms.holdOff, due.Sub(m.now), m.reviewAlarms)
		}
	}
	old := m.alarms.acted
	if maps.Equal(old, acted) {
		return
	}
	m.alarms.acted, m.news.condition = acted, true
	if old[wholeSwitch] && !acted[wholeSwitch] {
		m.alarms.proof, m.work.List = m.listings.begun+1, true
	}
	changed := func(name string) bool { return old[name] != acted[name] }
	if changed(wholeSwitch) {
		m.touchJunctions()
	}
	for l := range m.eachLSP() {
		if changed(wholeSwitch) || (l.up != nil && changed(l.up.link.ID)) || (l.down != nil && changed(l.down.link.ID)) {
			m.touch(l.patch)
		}
	}
}

// verified trusts a switch that had failed again, once its cross-connects have been checked.
func (m *Machine) verified(listing Listing) {
	if m.alarms.proof == 0 || listing < m.alarms.proof {
		return
	}
	m.alarms.proof, m.news.condition = 0, true
	m.touchJunctions()
	for l := range m.eachLSP() {
		m.touch(l.patch)
	}
}
