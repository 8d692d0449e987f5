package rsvp

import (
	"math"
	"slices"

	"pce/internal/proto/rsvp/wire"
)

// onward is an LSP's way out of the node.
type onward struct {
	side
	// choices is the label set for the next node. It holds slot, which is the one suggested.
	choices []int
	rest    wire.Route
}

// resolve works out an LSP's links and slots. The links are set even if the labels are at
// fault, since a deletion has to get through regardless.
func (m *Machine) resolve(l *lsp) (in side, out onward, code wire.Code) {
	route := l.path.ExplicitRoute
	if l.newTail != nil {
		route = l.newTail
	}
	if l.up != nil {
		in.link = l.up.link
	}
	next, code := m.nextStep(route, l.key.session.Destination, in.link)
	if l.width, l.border = m.widthOf(l.path, next), next.egress; l.route != nil {
		l.border = l.route.tunnel.Ingress.Port()
	}
	out.link, out.rest, out.choices = next.link, next.rest, []int{0}
	if code != 0 {
		return in, out, code
	}
	twoWay, continuous := !l.path.UpstreamLabel.IsZero(), in.link != nil && out.link != nil && !m.converts
	if !twoWay && !next.upstream.IsZero() {
		return in, out, wire.CodeBadExplicitRoute
	}

	var arriving, leaving []int
	if in.link != nil {
		arriving = m.arrivingSlots(l, in.link)
	}
	if out.link != nil {
		leaving = m.leavingSlots(l, next)
	}
	if continuous {
		arriving = slices.DeleteFunc(arriving, func(slot int) bool { _, found := slices.BinarySearch(leaving, slot); return !found })
		leaving = arriving
	}
	if (in.link != nil && len(arriving) == 0) || (out.link != nil && len(leaving) == 0) {
		return in, out, wire.CodeLabelSet
	}
	current := noSlot
	if l.down != nil {
		current = l.down.slot
	}
	if in.link != nil {
		in.slot = pick(arriving, m.slotOf(l.path.RecoveryLabel, l.width), l.up.slot, m.slotOf(l.path.SuggestedLabel, l.width), m.slotOf(l.path.UpstreamLabel, l.width))
	}
	if continuous {
		out.slot, out.choices = in.slot, leaving
	} else if out.link != nil {
		out.slot, out.choices = pick(leaving, current, in.slot), leaving
	}
	if twoWay {
		code = m.resolveBack(l, next, continuous, &in, &out.side)
	}
	return in, out, code
}

// resolveBack finds the slots of the reverse direction (RFC 3473 §3.1).
func (m *Machine) resolveBack(l *lsp, next step, continuous bool, in, out *side) wire.Code {
	in.back = m.slotOf(l.path.UpstreamLabel, l.width)
	switch {
	case out.link == nil:
	case !next.upstream.IsZero():
		out.back = m.slotOf(next.upstream, l.width)
	case continuous:
		out.back = in.back
	default:
		out.back = out.slot
	}
	if in.back == noSlot || out.back == noSlot || (continuous && in.back != out.back) {
		in.back, out.back = 0, 0
		return wire.CodeUnacceptableLabel
	}
	return 0
}

// widthOf takes an LSP's width from a label, else from its traffic (RFC 7792 §4.1).
func (m *Machine) widthOf(path *wire.Message, next step) int {
	labels := []wire.Label{next.label, path.UpstreamLabel, path.RecoveryLabel}
	if only, ok := onlyLabel(path.LabelSets); ok {
		labels = append(labels, only)
	}
	for _, label := range labels {
		if _, width, ok := label.Slots(m.grid); ok {
			return width
		}
	}
	return max(1, int(math.Ceil(float64(path.Traffic.M)*12.5/m.grid.SpacingGHz)))
}

func onlyLabel(sets wire.LabelSets) (wire.Label, bool) {
	if len(sets) != 1 || sets[0].Exclude || sets[0].Range || len(sets[0].Labels) != 1 {
		return wire.Label{}, false
	}
	return sets[0].Labels[0], true
}

// arrivingSlots returns, in order, the slots that the label set leaves open (RFC 3473 §2.6.1).
// One that is prescribed counts even if it is taken: it may be shared, or about to be cleared.
func (m *Machine) arrivingSlots(l *lsp, in *link) []int {
	if only, ok := onlyLabel(l.path.LabelSets); ok {
		return without([]int{m.slotOf(only, l.width)}, noSlot)
	}
	return slices.DeleteFunc(m.freeSlots(l, in, false), func(slot int) bool { return !l.path.LabelSets.Allows(m.label(slot, l.width)) })
}

func (m *Machine) leavingSlots(l *lsp, next step) []int {
	if !next.label.IsZero() {
		return without([]int{m.slotOf(next.label, l.width)}, noSlot)
	}
	return m.freeSlots(l, next.link, true)
}

func (m *Machine) freeSlots(l *lsp, on *link, out bool) (slots []int) {
	for slot := 0; slot+l.width <= m.grid.Slots; slot++ {
		if m.free(l.patch, on.ID, slot, l.width, out) {
			slots = append(slots, slot)
		}
	}
	return slots
}

// pick returns the first preference that is open, else the lowest slot that is.
func pick(open []int, preferences ...int) int {
	for _, slot := range preferences {
		if slices.Contains(open, slot) {
			return slot
		}
	}
	return open[0]
}

// offerLabels writes the labels of a Path that is about to be sent on.
func (m *Machine) offerLabels(l *lsp, path *wire.Message) {
	d, set := l.down, wire.LabelSet{}
	for _, slot := range d.choices {
		set.Labels = append(set.Labels, m.label(slot, l.width))
	}
	path.LabelSets, path.SuggestedLabel, path.RecoveryLabel = wire.LabelSets{set}, wire.Label{}, wire.Label{}
	if m.early(l) {
		path.SuggestedLabel = m.label(d.slot, l.width)
	}
	if d.recovering {
		path.RecoveryLabel = m.label(d.slot, l.width)
	}
	if !path.UpstreamLabel.IsZero() {
		path.UpstreamLabel = m.label(d.back, l.width)
	}
}

// takeLabel adopts the label of a Resv, which need not be the one suggested (RFC 3473 §2.5).
func (m *Machine) takeLabel(l *lsp, label wire.Label) bool {
	slot := m.slotOf(label, l.width)
	if !slices.Contains(l.down.choices, slot) {
		return false
	}
	if l.down.slot = slot; l.up != nil && !m.converts {
		l.up.slot = slot
	}
	return true
}
