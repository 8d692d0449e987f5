package rsvp

import (
	"cmp"
	"fmt"
	"maps"
	"slices"

	"pce/internal/model"
	"pce/internal/proto/control"
)

// junction is a control.Patch: a segment that enters and leaves at this node, and so needs no signalling.
type junction struct {
	control.Patch
	patch  *patch
	status model.RouteStatus
	// lit says that it has been up, or was found in the switch. A fault then breaks it, and does not fail it.
	lit bool
}

// takeBorder replaces the node's peerings and junctions.
func (m *Machine) takeBorder(border control.Border) {
	m.learnPeerings(border.Peerings)
	unlisted := m.junctions
	m.junctions = make(map[string]*junction, len(border.Patches))
	for _, wanted := range border.Patches {
		j := cmp.Or(unlisted[wanted.Connection], &junction{})
		if j.patch == nil || j.Release != wanted.Release || !slices.Equal(connectsOf(j.Patch, ""), connectsOf(wanted, "")) {
			j.Patch, j.status = wanted, model.RoutePending
			m.claim(j)
		}
		m.junctions[wanted.Connection] = j
		delete(unlisted, wanted.Connection)
	}
	for _, id := range slices.Sorted(maps.Keys(unlisted)) {
		if p := unlisted[id].patch; p != nil {
			p.junction, p.need = nil, nil
			m.watch(p, nil)
			m.touch(p)
		}
	}
}

// claim gives a junction its patch, with whatever that holds from before a restart.
func (m *Machine) claim(j *junction) {
	if m.started {
		p := m.patchOf(fmt.Sprintf("%s/0@%s:0", j.Connection, m.node))
		j.patch, j.lit, p.junction, p.orphan = p, p.orphan, j, false
		m.touch(p)
	}
}

func (m *Machine) sortedJunctions() []*junction {
	return slices.SortedFunc(maps.Values(m.junctions), func(a, b *junction) int { return cmp.Compare(a.Connection, b.Connection) })
}

func (m *Machine) touchJunctions() {
	for _, j := range m.sortedJunctions() {
		if j.patch != nil {
			m.touch(j.patch)
		}
	}
}

func connectsOf(wanted control.Patch, owner string) []control.CrossConnect {
	in, out := wanted.Ends()
	switch forth := (control.CrossConnect{Owner: owner, In: in, Out: out}); {
	case wanted.Release:
		return nil
	case wanted.Bidirectional:
		return []control.CrossConnect{forth, {Owner: owner, In: out, Out: in}}
	default:
		return []control.CrossConnect{forth}
	}
}

// join drives the switch towards a junction, for as long as it is listed, and tells of the outcome.
func (m *Machine) join(j *junction) {
	p, status := j.patch, j.status
	p.need = connectsOf(j.Patch, p.owner)
	m.watch(p, p.need)
	m.reconcile(p)
	switch reason := m.obstacleTo(j); {
	case reason == "" && !p.settled():
	case j.Release && reason == "":
		status = model.RouteReleased
	case reason == "":
		status, j.lit = model.RouteUp, true
	default:
		if status = model.RouteFailed; j.lit {
			status = model.RouteBroken
		}
		if status != j.status {
			m.warn(j.Connection, "the cross-connect is %s: %s", status, reason)
		}
	}
	if status != j.status {
		j.status, m.news.junctions = status, true
	}
}

// obstacleTo says what keeps a junction dark. Another agent's light is a teardown on its way,
// and is waited out unless it has displaced the junction's own.
func (m *Machine) obstacleTo(j *junction) string {
	switch {
	case j.Release:
		return ""
	case m.alarms.failed():
		return "the switch has failed"
	case j.patch.refusal != nil:
		return "the switch refused: " + j.patch.refusal.err.Error()
	}
	for _, x := range j.patch.need {
		for c, e := range m.clashes(x) {
			if e.patch.foreign() || (j.lit && e.wanted()) {
				return fmt.Sprintf("%s is in use for %s", c, cmp.Or(e.Owner, "foreign light"))
			}
		}
	}
	return ""
}

func (m *Machine) junctionStatuses() (statuses []control.PatchStatus) {
	for _, j := range m.sortedJunctions() {
		if j.status != model.RoutePending {
			statuses = append(statuses, control.PatchStatus{Connection: j.Connection, Status: j.status})
		}
	}
	return statuses
}
