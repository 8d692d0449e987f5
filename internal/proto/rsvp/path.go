package rsvp

import (
	"reflect"
	"slices"

	"pce/internal/proto/rsvp/wire"
)

func (m *Machine) receivePath(p *peer, message *wire.Message) (taken bool) {
	key := keyOf(message)
	if m.admit(p, key, message) == stale {
		return true
	}
	path := *message
	path.ID, path.Acks = nil, nil
	in := m.arrivalLink(p, &path)
	if message.ID != nil && m.isAheadOfConfig(p, &path, in) {
		return false
	}
	if code := m.vet(&path, in); code != 0 {
		m.note(lightpathOf(&path), "refused a Path from %s: %s", p.node, code)
		m.send(p, key, m.pathErr(&path, wire.ErrorSpec{Node: m.self, Code: code, TLVs: path.Hop.TLVs}))
		return true
	}
	l := m.lsps[key]
	switch {
	case l == nil || l.name != lightpathOf(&path):
		if m.wouldUndoRepair(&path, in) {
			return false
		}
		l = m.create(&path)
	case l.up.link.peer != p:
		// A new tail may rejoin the old one before that is torn down. The later attempt wins.
		if order := m.stampOf(&path).compareRoutes(l.stamp); order < 0 || (order == 0 && l.stamp.routed != 0) {
			return false
		}
		m.send(l.up.link.peer, key, m.resvTear(l))
	case l.path.Hop.Handle == path.Hop.Handle && reflect.DeepEqual(l.path, &path):
		if l.up.restarted && l.up.resv != nil {
			m.repeat(l.up.resv)
		}
		l.up.restarted = false
		m.keepPath(l)
		return true
	}
	if l.up == nil || l.up.link != in {
		m.dropUpstream(l)
		l.up, l.established = &upstream{side: side{link: in, slot: noSlot}}, false
		m.refreshUpstreamLater(l)
	}
	l.up.restarted = false
	m.follow(l, &path)
	m.keepPath(l)
	return true
}

// arrivalLink finds the link that a Path is for (RFC 3477 §4.1). A neighbour need not name it
// if there is only one.
func (m *Machine) arrivalLink(p *peer, path *wire.Message) *link {
	if named, ok := path.Hop.TLVs.Find(wire.TLVInterface); ok {
		return m.findLink(func(l *link) bool { return l.peer == p && l.RemoteInterface == named.Interface })
	}
	first := m.findLink(func(l *link) bool { return l.peer == p })
	if m.findLink(func(l *link) bool { return l.peer == p && l != first }) != nil {
		return nil
	}
	return first
}

// isAheadOfConfig reports whether a new Path names a link that this node may be about to learn
// of. The PCE tells each node separately, so an agent's Path can overtake the news.
func (m *Machine) isAheadOfConfig(p *peer, path *wire.Message, in *link) bool {
	key := keyOf(path)
	if m.lsps[key] != nil || m.now.Sub(m.newest[channelOf(p, key, wire.Path)].since) >= m.options.Retry || m.stampOf(path).routed == 0 {
		return false
	}
	_, code := m.nextStep(path.ExplicitRoute, path.Session.Destination, in)
	return in == nil || code == wire.CodeBadStrictNode
}

// vet returns what is wrong with a Path that deserves no state, or 0.
func (m *Machine) vet(path *wire.Message, in *link) wire.Code {
	names := func(s wire.Subobject) bool { return s.Covers(m.self) }
	excludes := func(s wire.Subobject) bool { return names(s) && !s.Loose && s.Flags == wire.ExcludeNode }
	switch request := path.LabelRequest; {
	case in == nil:
		return wire.CodeUnknownInterface
	case request.Encoding != wire.EncodingLambda:
		return wire.CodeUnsupportedEncoding
	case request.Switching < wire.SwitchingLambda || request.Switching > wire.SwitchingFlexiGrid:
		return wire.CodeSwitchingType
	case path.Sender.Addr == m.self || slices.ContainsFunc(path.RecordRoute, names):
		return wire.CodeRoutingLoop
	case slices.ContainsFunc(path.ExcludeRoute, excludes):
		return wire.CodeLocalNodeExcluded
	case len(path.PrimaryRoute) > 0 && !valueOf(path.Protection).Secondary:
		return wire.CodePrimaryRouteNotApplicable
	}
	return 0
}

// wouldUndoRepair reports whether a restarted node is being reminded of hops that it had
// replaced in a crankback. Its light stays, and it waits for the head end to learn of them.
func (m *Machine) wouldUndoRepair(path *wire.Message, in *link) bool {
	p := m.patches[m.ownerOf(keyOf(path), lightpathOf(path))]
	if p == nil || !p.orphan || path.RecoveryLabel.IsZero() || path.AdminStatus.Deleting {
		return false
	}
	next, code := m.nextStep(path.ExplicitRoute, path.Session.Destination, in)
	return code == 0 && next.link != nil && slices.ContainsFunc(p.entries, func(e *entry) bool {
		return e.In.Link == in.ID && !isDrop(e.CrossConnect) &&
			(e.Out.Link != next.link.ID || (!next.label.IsZero() && m.slotOf(next.label, e.Out.Width) != e.Out.Slot))
	})
}

// follow takes a new or changed Path.
func (m *Machine) follow(l *lsp, path *wire.Message) {
	stamp := m.stampOf(path)
	rerouted := stamp.compareRoutes(l.stamp) != 0 || !slices.Equal(path.ExplicitRoute, l.path.ExplicitRoute)
	if rerouted || path.AdminStatus.Deleting || l.refusal != nil {
		m.endRepair(l)
		l.newTail, l.refusal, l.failures = nil, nil, stamp.failures
	}
	l.path, l.stamp, l.confirmed = path, stamp, false
	if l.up != nil {
		m.cancel(l.up.pathErr)
		l.up.pathErr = nil
	}
	if l.notice != nil && (rerouted || !l.notice.acked) {
		m.repeat(l.notice) // a head end that has restarted routes afresh, and knows of no fault
	}
	if l.repair == nil {
		m.lead(l)
	}
	m.touch(l.patch)
	m.touchEnds(l)
}

// lead finds an LSP's links and labels, and has its Path sent on.
func (m *Machine) lead(l *lsp) {
	in, out, code := m.resolve(l)
	if code != 0 && !l.deleting() {
		t := &trouble{code: code, reason: code.String(), slot: noSlot}
		if l.up != nil {
			t.link = l.up.link
		}
		m.fail(l, t)
		return
	}
	if l.up != nil {
		l.established = l.established && l.up.side == in
		l.up.side = in
	}
	if l.down != nil && l.down.side != out.side {
		l.established, l.adopted = false, false
		if l.down.link != out.link {
			m.tearOnward(l)
		}
	}
	l.established = l.established || !l.path.RecoveryLabel.IsZero()
	if out.link != nil {
		if l.down == nil {
			l.down = &downstream{}
		}
		l.down.onward = out
		m.renew(l)
	}
}

// renew calls for a new Path downstream, and so for a new confirmation.
func (m *Machine) renew(l *lsp) {
	l.down.unsent, l.down.handle, l.down.confirmed, l.confirmed = true, 0, false, false
	m.touch(l.patch)
}

func (m *Machine) sendPath(l *lsp) {
	d := l.down
	if m.lastHandle++; m.lastHandle == 0 {
		m.lastHandle++
	}
	d.handle, d.unsent = m.lastHandle, false

	path := *l.path
	path.TTL, path.RefreshReduction, path.Refresh = 0, false, m.options.Refresh
	path.Hop, path.ExplicitRoute = m.hopOnward(d), d.rest
	path.Forward = m.stamped(path.Forward, stamp{l.stamp.routed, l.stamp.selected, l.failures})
	m.offerLabels(l, &path)
	if l.up == nil || len(path.RecordRoute) > 0 {
		path.RecordRoute = append(m.record(d.side, l), path.RecordRoute...)
	}
	if l.established && path.Attributes != nil {
		// A node further on that has lost its state must not take this for a set-up.
		attributes := *path.Attributes
		attributes.SegmentRerouting = false
		path.Attributes = &attributes
	}
	d.path = m.send(d.link.peer, l.key, &path)
	m.stop(&d.retry)
	m.refreshPathLater(d)
}

func (m *Machine) hopOnward(d *downstream) wire.Hop {
	return wire.Hop{Addr: m.self, Handle: d.handle, TLVs: wire.TLVs{wire.InterfaceTLV(m.self, d.link.Interface)}}
}

func (m *Machine) refreshPathLater(d *downstream) {
	m.after(&d.refresh, m.jitter(m.options.Refresh), func() {
		m.repeat(d.path)
		m.refreshPathLater(d)
	})
}

// keepPath restarts the lifetime of the state from upstream.
func (m *Machine) keepPath(l *lsp) {
	m.after(&l.up.expiry, lifetime(l.path.Refresh), func() {
		if m.excused(l.up.link.peer) {
			m.keepPath(l)
			return
		}
		m.warn(l.name, "route %d is removed: %s no longer refreshes it", l.key.sender.LSPID, l.up.link.Neighbour)
		m.withdrawResv(l)
		m.remove(l)
	})
}

// tearOnward ends the LSP from the next node on.
func (m *Machine) tearOnward(l *lsp) {
	if d := l.down; d != nil && d.path != nil {
		m.send(d.link.peer, l.key, &wire.Message{
			Type: wire.PathTear, Session: l.key.session, Hop: m.hopOnward(d), Sender: l.key.sender, Traffic: l.path.Traffic,
		})
	}
	m.dropDownstream(l)
}

func (m *Machine) receivePathTear(p *peer, tear *wire.Message) {
	key := keyOf(tear)
	if m.admit(p, key, tear) == stale {
		return
	}
	if l := m.lsps[key]; l != nil && l.up != nil && l.up.link.peer == p {
		m.remove(l)
	}
}
