package lab

import (
	"cmp"
	"context"
	"slices"

	"pce/internal/model"
	"pce/internal/proto/control"
)

// Tracer is Lab.Trace, of a lab that may be in another process.
type Tracer func(ctx context.Context, start Point) (*Leg, error)

// borderBeams returns a beam for each way in which a segment that meets a peering is meant to
// carry light, given the name of its tunnel or patch. It goes by what the agents were told.
func (l *Lab) borderBeams(name string) []Beam {
	nodes := l.sortedNodes()
	for _, head := range nodes {
		segment, last, found := head.borderSegment(name)
		tail := slices.IndexFunc(nodes, func(n *node) bool { return n.id == last })
		if !found || tail < 0 {
			continue
		}
		in, out := segment.Ends()
		beams := []Beam{l.borderBeam(name, head, in, nodes[tail], out)}
		if segment.Bidirectional {
			beams = append(beams, l.borderBeam(name, nodes[tail], out, head, in))
		}
		return beams
	}
	return nil
}

// borderSegment gives a tunnel in the form of a patch, with the node at which it ends.
func (n *node) borderSegment(name string) (segment control.Patch, last string, found bool) {
	desired := n.cache.desired.Load()
	if desired == nil {
		return segment, "", false
	}
	for _, t := range desired.Tunnels {
		if t.Lightpath == name && (t.Ingress != nil || t.Egress != nil) {
			return control.Patch{Client: name, Ingress: t.Ingress, Egress: t.Egress, Bidirectional: t.Bidirectional}, t.Destination, true
		}
	}
	for _, patch := range cmp.Or(desired.Border, &control.Border{}).Patches {
		if patch.Connection == name {
			return patch, n.id, true
		}
	}
	return segment, "", false
}

func (l *Lab) borderBeam(name string, from *node, source control.Port, to *node, sink control.Port) Beam {
	leg := l.traceFrom(from, source)
	if leg.End != nil && !leg.End.is(to.pointAt(sink, false)) {
		leg.End, leg.Hops = nil, []Hop{}
	}
	return Beam{Lightpath: name, From: from.id, To: to.id, Lit: leg.End != nil, Hops: leg.Hops, Legs: []Leg{leg}}
}

// is leaves widths aside: a signal need not fill a peering's wavelength.
func (p Point) is(other Point) bool {
	if p.Crossing == nil || other.Crossing == nil {
		return p == other
	}
	return p.Crossing.From == other.Crossing.From && p.Crossing.To == other.Crossing.To && p.Crossing.Slot == other.Crossing.Slot
}

// Across carries the beams that Follow found in the first of some labs on through the others,
// of other domains. A beam is then lit only if it reaches a transponder. One that
// comes in from a peering is followed from its own transponder, if the light going the other
// way shows where that is.
func Across(ctx context.Context, light Light, labs []Tracer) (Light, error) {
	beams := slices.Clone(light.Beams)
	senders := make([]int, len(beams))
	for i := range beams {
		if len(beams[i].Legs) == 0 {
			return light, nil
		}
		var err error
		if beams[i].Legs, senders[i], err = extend(ctx, beams[i].Legs, 0, labs); err != nil {
			return light, err
		}
	}
	onward := slices.Clone(beams)
	for i := range beams {
		b, other := &beams[i], len(beams)-1-i
		if back := onward[other].end(); other != i && back != nil && b.Legs[0].Start.Crossing != nil {
			first, err := labs[senders[other]](ctx, *back)
			if first != nil && err == nil {
				b.Legs, _, err = extend(ctx, []Leg{*first}, senders[other], labs)
			}
			if err != nil {
				return light, err
			}
		}
		// Light that took another way, and so is not this segment's, counts for nothing.
		passes := func(leg Leg) bool { return leg.End != nil && leg.Start.is(onward[i].Legs[0].Start) }
		b.Lit = b.Lit && b.end() != nil && slices.ContainsFunc(b.Legs, passes)
	}
	light.Beams, light.Lit = beams, allLit(beams)
	return light, nil
}

// extend adds legs for as long as the last ends on a peering that some lab has. It also returns
// the lab of the last.
func extend(ctx context.Context, legs []Leg, at int, labs []Tracer) ([]Leg, int, error) {
	legs = slices.Clone(legs)
	for found := true; found && len(legs) <= model.MaxASPath; {
		end := legs[len(legs)-1].End
		found = false
		for i := 0; end != nil && end.Crossing != nil && i < len(labs) && !found; i++ {
			leg, err := labs[i](ctx, *end)
			if err != nil {
				return nil, 0, err
			}
			if found = leg != nil; found {
				legs, at = append(legs, *leg), i
			}
		}
	}
	return legs, at, nil
}

// end returns the transponder that the last leg reaches, if it reaches one.
func (b Beam) end() *Point {
	if end := b.Legs[len(b.Legs)-1].End; end != nil && end.Crossing == nil {
		return end
	}
	return nil
}
