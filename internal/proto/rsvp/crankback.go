package rsvp

import (
	"cmp"
	"fmt"
	"slices"
	"time"

	"pce/internal/model"
	"pce/internal/proto/control"
	"pce/internal/proto/rsvp/wire"
)

// setback is why a set-up cannot go on from this node.
type setback struct {
	spec   wire.ErrorSpec
	reason string
}

// repair is a request for a new tail that the PCE has yet to answer.
type repair struct {
	setback
	request control.RepairRequest
	timeout timer
}

// fail stops a set-up that has met trouble at this node.
func (m *Machine) fail(l *lsp, t *trouble) {
	s := setback{spec: m.errorSpec(l, t), reason: t.reason + " at " + m.node}
	if s.spec.Code.Number() == notifyErrors {
		s.spec.Code = wire.CodeBandwidthUnavailable
	}
	failure := control.Failure{Node: m.node, Foreign: t.foreign}
	ahead := l.down != nil && t.link == l.down.link
	// A transit node that has lost a second whole link to one set-up is better avoided altogether.
	if ahead && l.up != nil && t.slot == noSlot && slices.ContainsFunc(l.failures, func(f control.Failure) bool { return f.Node == m.node && f.Slot == nil }) {
		ahead = false
	} else if t.link != nil {
		failure.Interface = t.link.Interface
	}
	if t.slot != noSlot {
		failure.Slot = new(t.slot)
	}
	l.failures = append(slices.Clip(l.failures), failure)
	m.sendResvErr(l, s.spec)
	m.crankBack(l, s, ahead)
}

// errorSpec names the interface and the label at fault (RFC 4920 §6.2).
func (m *Machine) errorSpec(l *lsp, t *trouble) wire.ErrorSpec {
	spec := wire.ErrorSpec{Node: m.self, Code: t.code}
	if t.link == nil {
		spec.TLVs = wire.TLVs{{Type: wire.TLVNode, Addr: m.self}}
		return spec
	}
	where, label := wire.InterfaceTLV(m.self, t.link.Interface), wire.TLV{Type: wire.TLVDownstreamLabel, Label: m.label(t.slot, l.width)}
	if l.up != nil && t.link == l.up.link {
		where.Type, label.Type = wire.TLVIncomingInterface, wire.TLVIncomingDownstreamLabel
	}
	if spec.TLVs = (wire.TLVs{where}); !label.Label.IsZero() {
		spec.TLVs = append(spec.TLVs, label)
	}
	return spec
}

// crankBack clears the old tail, and asks for a new one or leaves that to the nodes upstream.
// ahead says that a new way from this node could avoid the failure.
func (m *Machine) crankBack(l *lsp, s setback, ahead bool) {
	m.note(l.name, "route %d is refused: %s", l.key.sender.LSPID, s.reason)
	m.tearOnward(l)
	l.established, l.adopted = false, false
	m.touch(l.patch)
	m.touchEnds(l)
	switch {
	case len(l.failures) > m.retries:
		s.spec.Code, s.reason = wire.CodeReroutingLimit, s.reason+", and no retry is left"
		m.refuse(l, s)
	case ahead && (l.route != nil || valueOf(l.path.Attributes).SegmentRerouting):
		m.lastRepair++
		l.repair = &repair{setback: s, request: control.RepairRequest{
			ID: m.lastRepair, Lightpath: l.name, Instance: l.key.sender.LSPID, Failures: l.failures,
		}}
		m.repairs[m.lastRepair] = l
		m.after(&l.repair.timeout, m.options.RepairTimeout, func() { m.abandonRepair(l, "the PCE did not answer") })
		m.ask(l.repair)
	default:
		m.refuse(l, s)
	}
}

func (m *Machine) ask(r *repair) {
	if m.connected {
		m.work.ToPCE = append(m.work.ToPCE, control.FromAgent{Repair: new(r.request)})
	}
}

// Repaired takes the PCE's answer to a RepairRequest.
func (m *Machine) Repaired(now time.Time, reply control.RepairReply) {
	m.now = now
	l := m.repairs[reply.ID]
	if l == nil {
		return
	}
	defer m.settle()
	if len(reply.Hops) == 0 {
		m.abandonRepair(l, cmp.Or(reply.Refusal, "the PCE found no way"))
		return
	}
	tail, err := m.explicitRoute(reply.Hops, l.width, !l.path.UpstreamLabel.IsZero())
	if err != nil {
		m.abandonRepair(l, err.Error())
		return
	}
	m.endRepair(l)
	l.newTail = slices.Concat(tail, egressPart(l.path.ExplicitRoute, l.key.session.Destination))
	m.lead(l)
	m.touchEnds(l)
}

func (m *Machine) abandonRepair(l *lsp, why string) {
	s := l.repair.setback
	s.spec.Code, s.reason = wire.CodeNoRoute, s.reason+": "+why
	m.endRepair(l)
	m.refuse(l, s)
}

func (m *Machine) endRepair(l *lsp) {
	if r := l.repair; r != nil {
		m.stop(&r.timeout)
		delete(m.repairs, r.request.ID)
		l.repair = nil
	}
}

// refuse passes a failure upstream. The state stays, and repeats the PathErr, until it is torn
// down or asked for something else.
func (m *Machine) refuse(l *lsp, s setback) {
	l.refusal = &s
	m.touch(l.patch)
	if l.up != nil {
		m.passError(l, s.spec, m.stamped(nil, stamp{failures: l.failures}))
	}
}

func (m *Machine) passError(l *lsp, spec wire.ErrorSpec, forward []wire.Object) {
	spec.PathStateRemoved = false // this node has kept its own (RFC 3473 §4.4)
	message := m.pathErr(l.path, spec)
	message.Forward = forward
	sent := m.send(l.up.link.peer, l.key, message)
	if spec.Code.Number() != notifyErrors {
		m.cancel(l.up.resv)
		l.up.resv, l.up.pathErr = nil, sent
	}
}

func (m *Machine) pathErr(path *wire.Message, spec wire.ErrorSpec) *wire.Message {
	return &wire.Message{Type: wire.PathErr, Session: path.Session, Error: spec, Sender: path.Sender, Traffic: path.Traffic}
}

func (m *Machine) receivePathErr(p *peer, message *wire.Message) {
	key, code := keyOf(message), message.Error.Code
	l := m.lsps[key]
	if m.admit(p, key, message) != fresh || l == nil || l.down == nil || l.down.link.peer != p {
		return
	}
	s := setback{spec: message.Error, reason: fmt.Sprintf("%s at %s", code, m.nameOf(message.Error.Node))}
	switch {
	case code.Number() == notifyErrors && l.route != nil:
		m.takeNotice(l.route, p.addr, message)
	case code.Number() == notifyErrors:
		m.passError(l, message.Error, message.Forward)
	case m.compare(channelOf(p, key, wire.Resv), message.ID) == stale:
		// A later Resv has overtaken it.
	case rejectsMessageID(code):
		p.unnumbered = true
		m.after(&l.down.retry, m.options.Retransmit, func() { m.renew(l) })
	case l.deleting() && message.Error.PathStateRemoved:
		l.down.resv, l.down.confirmed = nil, true // RFC 3473 §7.2.1
		m.stop(&l.down.expiry)
		m.touch(l.patch)
	case l.established || l.deleting():
		if l.up != nil {
			m.passError(l, message.Error, message.Forward)
		}
		m.loseResv(l, s.reason)
	default:
		l.failures = m.failuresIn(message, l)
		tried := code == wire.CodeNoRoute && m.crankback.Fallback == model.FallbackSource
		m.crankBack(l, s, l.route != nil || !tried)
	}
}

// failuresIn returns the history that a PathErr carries. Other equipment sends none, so its
// failure is read from the ERROR_SPEC.
func (m *Machine) failuresIn(message *wire.Message, l *lsp) []control.Failure {
	if history := m.stampOf(message).failures; len(history) > len(l.failures) {
		return history
	}
	failure := control.Failure{Node: m.node, Interface: l.down.link.Interface}
	if p := m.peers[message.Error.Node]; p != nil {
		failure = control.Failure{Node: p.node}
		for _, tlv := range message.Error.TLVs {
			switch tlv.Type {
			case wire.TLVInterface, wire.TLVIncomingInterface:
				failure.Node, failure.Interface = m.nameOf(tlv.Addr), tlv.Interface
			case wire.TLVDownstreamLabel, wire.TLVIncomingDownstreamLabel:
				if slot := m.slotOf(tlv.Label, l.width); slot != noSlot {
					failure.Slot = &slot
				}
			}
		}
	}
	return append(slices.Clip(l.failures), failure)
}
