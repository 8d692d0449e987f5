package rsvp

import (
	"cmp"
	"fmt"
	"slices"
	"time"

	"pce/internal/proto/control"
	"pce/internal/proto/rsvp/wire"
)

// trouble is why an LSP cannot pass through this node.
type trouble struct {
	code   wire.Code
	reason string
	link   *link // nil if it is the whole node
	slot   int   // noSlot if it is the whole link
	// foreign says that light which no agent made holds the slot.
	foreign bool
}

// advance does whatever an LSP's state now calls for. It may be called at any time.
func (m *Machine) advance(l *lsp) {
	m.plan(l)
	t := m.troubleOf(l)
	if t != nil && !l.established && !l.adopted && t.code != wire.CodeSharedUnavailable {
		m.fail(l, t)
		return
	}
	m.reconcile(l.patch)
	if l.down != nil && l.down.unsent && m.mayPassOn(l) {
		m.sendPath(l)
	}
	ready := t == nil && !l.halted() && l.blockedSince.IsZero() && l.patch.settled()
	if t != nil {
		m.raise(l, t)
	} else if ready {
		m.lower(l)
	}
	if l.confirmed = ready && (l.down == nil || l.down.confirmed); l.confirmed {
		l.established = true
		m.sendResv(l)
	}
	if l.route != nil {
		m.touchTunnel(l.route.tunnel)
	}
}

// plan says which of an LSP's cross-connects should now be in the switch.
func (m *Machine) plan(l *lsp) {
	p := l.patch
	p.need, p.keep = nil, nil
	if l.halted() || l.deleting() {
		m.watch(p, nil)
		return
	}
	connects := l.crossConnects()
	if m.watch(p, connects); l.secondary() {
		return
	}
	due := l.down == nil || l.down.confirmed || (m.early(l) && !l.awaitsWholeRoute())
	for _, x := range connects {
		switch {
		case isDrop(x) && l.path.AdminStatus.Down && !slices.ContainsFunc(m.ends[l.key.session], (*lsp).bids):
			// With a successor, removing it in a command of its own would only hold that one up.
		case due && (!isDrop(x) || m.selected(l)):
			p.need = append(p.need, x)
		default:
			// A route that is no longer selected keeps the selector until another takes it.
			p.keep = append(p.keep, x)
		}
	}
}

// early reports whether the switch may be set before Resv comes (RFC 3473 §2.5).
func (m *Machine) early(l *lsp) bool {
	return !m.options.HopByHop && (l.up == nil || !l.path.SuggestedLabel.IsZero())
}

func (l *lsp) crossConnects() []control.CrossConnect {
	ports := func(s side) (forth, back control.Port) {
		return control.Port{Link: s.link.ID, Slot: s.slot, Width: l.width}, control.Port{Link: s.link.ID, Slot: s.back, Width: l.width}
	}
	client := cmp.Or(l.border, control.Port{Client: l.name})
	forth := control.CrossConnect{Owner: l.patch.owner, In: client, Out: client}
	back := forth
	if l.up != nil {
		forth.In, back.Out = ports(l.up.side)
	}
	if l.down != nil {
		forth.Out, back.In = ports(l.down.side)
	}
	if l.path.UpstreamLabel.IsZero() {
		return []control.CrossConnect{forth}
	}
	return []control.CrossConnect{forth, back}
}

func (m *Machine) troubleOf(l *lsp) *trouble {
	blocked := m.blockage(l)
	if l.halted() || l.deleting() {
		return nil
	}
	if m.alarms.failed() {
		return &trouble{code: wire.CodeLSPLocallyFailed, reason: "the switch has failed", slot: noSlot}
	}
	var links []*link
	if l.up != nil {
		links = append(links, l.up.link)
	}
	if l.down != nil {
		links = append(links, l.down.link)
	}
	for _, link := range links {
		if m.alarms.acted[link.ID] {
			return &trouble{code: wire.CodeLSPLocallyFailed, reason: fmt.Sprintf("link %q is dark", link.ID), link: link, slot: noSlot}
		}
	}
	needed := func(x control.CrossConnect) bool { return slices.Contains(l.patch.need, x) }
	if r := l.patch.refusal; blocked == nil && r != nil && slices.ContainsFunc(r.change.Add, needed) {
		return &trouble{code: wire.CodeLabelAllocation, reason: "the switch refused: " + r.err.Error(), link: links[len(links)-1], slot: noSlot}
	}
	return blocked
}

// blockage looks for another's light on an LSP's slots. An agent's is most likely a teardown
// on its way, so it counts only if it stays. A backup that is being activated cannot wait.
func (m *Machine) blockage(l *lsp) *trouble {
	c, e := m.blocker(l)
	if e == nil {
		l.blockedSince = time.Time{}
		m.stop(&l.patience)
		return nil
	}
	if l.blockedSince.IsZero() {
		l.blockedSince = m.now
		m.after(&l.patience, m.options.Retry, func() { m.touch(l.patch) })
	}
	t := &trouble{code: wire.CodeLabelAllocation, link: m.links[c.link], slot: noSlot, foreign: e.patch.foreign()}
	what := c.String()
	if t.link != nil {
		t.slot = l.slotOn(c)
	}
	contested := l.shares() && t.link != nil
	switch {
	case t.foreign:
		t.reason = what + " holds foreign light"
		return t
	case !m.outOfPatience(l) && (!contested || l.secondary()):
		return nil
	case contested:
		t.code = wire.CodeSharedUnavailable
	}
	t.reason = what + " is in use for " + e.Owner
	return t
}

// blocker prefers foreign light, which waiting will not move.
func (m *Machine) blocker(l *lsp) (where cell, found *entry) {
	for _, x := range l.patch.watched {
		for c, e := range m.clashes(x) {
			matters := !c.isTransponder() || slices.Contains(l.patch.need, x)
			if matters && m.blocks(e, c, l) && (found == nil || (e.patch.foreign() && !found.patch.foreign())) {
				where, found = c, e
			}
		}
	}
	return where, found
}

func (m *Machine) outOfPatience(l *lsp) bool {
	return !l.blockedSince.IsZero() && m.now.Sub(l.blockedSince) >= m.options.Retry
}

// slotOn returns the first slot of the LSP's run that holds a cell.
func (l *lsp) slotOn(c cell) int {
	if l.up != nil && l.up.link.ID == c.link {
		if c.out {
			return l.up.back
		}
		return l.up.slot
	}
	if c.out {
		return l.down.slot
	}
	return l.down.back
}
