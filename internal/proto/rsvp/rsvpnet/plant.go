package rsvpnet

import (
	"errors"
	"time"

	"pce/internal/proto/optics"
	"pce/internal/proto/rsvp"
)

var (
	errRejected = errors.New("the command was rejected")
	errFailed   = errors.New("the switch has failed")
)

type node struct {
	Node
	links      []*link
	table      optics.Switch
	failed     bool
	rejections int

	agent     *agent // nil while stopped
	reachable bool
	delays    map[string]time.Duration // to every node, once it has been needed
}

// Cut stops a link's light, and raises the alarm at both its ends.
func (n *Network) Cut(id string) { n.setCut(id, true) }

// Mend undoes Cut.
func (n *Network) Mend(id string) { n.setCut(id, false) }

func (n *Network) setCut(id string, cut bool) {
	l := n.links[id]
	l.cut = cut
	n.raiseAlarms(n.nodes[l.A])
	n.raiseAlarms(n.nodes[l.B])
}

// SetFailed fails a node's switch, or brings it back with its cross-connects. Its neighbours
// see their links to it go dark.
func (n *Network) SetFailed(id string, failed bool) {
	at := n.nodes[id]
	at.failed = failed
	n.raiseAlarms(at)
	for _, l := range at.links {
		n.raiseAlarms(n.nodes[l.farEnd(id)])
	}
}

// Reject has a switch refuse its next count commands that add a cross-connect.
func (n *Network) Reject(id string, count int) { n.nodes[id].rejections = count }

func (n *Network) raiseAlarms(at *node) {
	alarms := rsvp.Alarms{Failed: at.failed}
	for _, l := range at.links {
		if l.cut || n.nodes[l.farEnd(at.ID)].failed {
			alarms.DarkLinks = append(alarms.DarkLinks, l.ID)
		}
	}
	n.drive(at.agent, func(m *rsvp.Machine) { m.SwitchAlarms(n.now, alarms) })
}

func (n *Network) command(a *agent, command rsvp.Command) {
	n.After(n.options.Switching, func() {
		var result rsvp.Result
		switch at := a.node; {
		case at.failed:
			result.Err = errFailed
		case at.rejections > 0 && len(command.Change.Add) > 0:
			at.rejections--
			result.Err = errRejected
		default:
			result.Err = at.table.Apply(command.Change)
		}
		if conflict, ok := errors.AsType[*optics.ConflictError](result.Err); ok {
			result.Conflict = &conflict.With
		}
		if result.Err == nil && n.Switched != nil {
			n.Switched(a.node.ID, command.Change)
		}
		n.drive(a, func(m *rsvp.Machine) { m.SwitchDone(n.now, command.ID, result) })
	})
}

// list reads the switch halfway through a switching time, so that it races with commands.
func (n *Network) list(a *agent) {
	listing := a.machine.BeginListing(n.now)
	n.After(n.options.Switching/2, func() {
		connects := a.node.table.List()
		n.After(n.options.Switching/2, func() { n.drive(a, func(m *rsvp.Machine) { m.SwitchListed(n.now, listing, connects) }) })
	})
}
