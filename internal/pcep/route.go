package pcep

import (
	"errors"
	"fmt"
	"slices"

	"pce/internal/model"
	proto "pce/internal/proto/pcep"
	"pce/internal/proto/rsvp/wire"
)

// route is some slots along some links. The zero route is none.
type route struct {
	hops  []model.NamedHop
	width int
}

func (r route) equal(other route) bool {
	return r.width == other.width && slices.Equal(r.hops, other.hops)
}

func (r route) destination() string {
	if len(r.hops) == 0 {
		return ""
	}
	return r.hops[len(r.hops)-1].To
}

// explicit spells a route: each hop is the interface that it leaves by, and its label.
func (a *atlas) explicit(r route, bidirectional bool, granularity proto.Granularity) (ero proto.ERO, err error) {
	for _, hop := range r.hops {
		arc, known := a.ArcBetween(hop.Link, hop.From, hop.To)
		if !known {
			return ero, fmt.Errorf("there is no link %q", hop.Link)
		}
		if granularity == proto.GranularityNode {
			ero.Route = append(ero.Route, wire.IPv4Subobject(a.router(a.To(arc))))
			continue
		}
		ero.Route = append(ero.Route, wire.UnnumberedSubobject(a.router(a.From(arc)), a.Interface(arc)))
		if granularity == proto.GranularityLink {
			continue
		}
		label, err := wire.LabelFor(a.Grid, hop.Slot, r.width)
		if err != nil {
			return ero, err
		}
		ero.Route = append(ero.Route, wire.LabelSubobject(label, false))
		if bidirectional && a.upstreamLabels {
			ero.Route = append(ero.Route, wire.LabelSubobject(label, true))
		}
	}
	return ero, nil
}

// resolve reads an explicit or recorded route that starts at a node. A hop may be named by the
// interface at either end, or by the node that it enters. One without a label keeps the last.
func (a *atlas) resolve(from int, subobjects wire.Route) (r route, err error) {
	var arcs []model.Arc
	var labels []wire.Label
	for _, s := range subobjects {
		switch last := len(arcs) - 1; {
		case s.Raw != "" || s.Loose:
			return r, fmt.Errorf("its route has a loose or unsupported subobject, of type %d", s.Kind)
		case s.Kind == wire.KindLabel && last >= 0:
			if !labels[last].IsZero() && !labels[last].SameLight(s.Label) {
				return r, errors.New("its route has different wavelengths in the two directions of a link")
			}
			labels[last] = s.Label
		case s.Kind == wire.KindIPv4 && s.Addr == a.addresses[from], s.Kind == wire.KindLabel, s.Kind == wire.KindSRLG:
		case s.Kind == wire.KindUnnumbered && last >= 0 && a.isNamed(arcs[last].Reverse(), s): // the far end of the last hop
		default:
			arc, err := a.step(from, s)
			if err != nil {
				return r, err
			}
			arcs, labels, from = append(arcs, arc), append(labels, wire.Label{}), a.To(arc)
		}
	}
	return a.withSlots(arcs, labels)
}

func (a *atlas) isNamed(arc model.Arc, s wire.Subobject) bool {
	return a.interfaceOf(arc) == proto.Interface{Router: s.Addr, ID: s.Interface}
}

func (a *atlas) step(from int, s wire.Subobject) (model.Arc, error) {
	var fitting []model.Arc
	for _, arc := range a.Out(from) {
		if (s.Kind == wire.KindIPv4 && a.addresses[a.To(arc)] == s.Addr) || (s.Kind == wire.KindUnnumbered && (a.isNamed(arc, s) || a.isNamed(arc.Reverse(), s))) {
			fitting = append(fitting, arc)
		}
	}
	if len(fitting) == 1 {
		return fitting[0], nil
	}
	name := s.Addr.String()
	if s.Kind == wire.KindUnnumbered {
		name = fmt.Sprintf("interface %d of %v", s.Interface, s.Addr)
	}
	return 0, fmt.Errorf("its route goes from %q to %s, which names %d of that node's links", a.Nodes[from].ID, name, len(fitting))
}

func (a *atlas) withSlots(arcs []model.Arc, labels []wire.Label) (r route, err error) {
	first := slices.IndexFunc(labels, func(label wire.Label) bool { return !label.IsZero() })
	if len(arcs) > 0 && first < 0 {
		return r, errors.New("its route has no label, so its wavelength is not known")
	}
	for i, arc := range arcs {
		if !labels[i].IsZero() {
			first = i
		}
		slot, width, ok := labels[first].Slots(a.Grid)
		if !ok || (r.width != 0 && width != r.width) {
			return route{}, fmt.Errorf("its label, %v, is off the network's grid or changes its width", labels[first])
		}
		r.hops, r.width = append(r.hops, a.Name(model.Hop{Arc: arc, Slot: int32(slot)})), width
	}
	return r, nil
}
