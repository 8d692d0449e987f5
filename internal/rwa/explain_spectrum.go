package rwa

import (
	"cmp"
	"fmt"
	"slices"

	"pce/internal/graph"
	"pce/internal/model"
)

// noSpectrum names the links that are too full, for a demand that the empty network would serve.
func (r *Router) noSpectrum(d *Demand) *model.Error {
	err := &model.Error{Code: model.CodeNoSpectrum}
	if r.beyondKSP(d) {
		err.Detail = fmt.Sprintf("a route %s can serve the request, but ksp-ff tries only the %s; "+
			"raise ksp.routes or use another algorithm", between(d), model.Count(*d.Spec.KSP.Routes, "shortest route"))
		return err
	}
	r.search.Avoid(d.Avoid...)
	defer r.search.Allow(d.Avoid...)
	lone := d.with(d.unprotected())
	blind := d.relaxed(lone.Spec, true)
	subject, q := "a route", *r.aim(d, r.cost)
	if working, outcome := r.working(lone, r.cost); outcome == graph.Found && d.needsBackup() {
		subject, blind.Via = "a backup beside any working route", nil
		q = *r.aimAgainst(d, r.cost, r.topology.AppendRisks(nil, working.Hops, model.DisjointNode))
		defer r.search.Allow(r.avoided...)
	}
	q.Width = r.modes.pick(d, 0).Width
	what := "no slot is"
	if d.Slot != graph.AnySlot {
		what = fmt.Sprintf("slot %d is not", d.Slot)
	} else if q.Width > 1 {
		what = fmt.Sprintf("no run of %d slots is", q.Width)
	}
	err.Detail = fmt.Sprintf("%s free for %s %s", what, subject, between(d))
	hasRoom := func(arc model.Arc) bool { return !r.search.Closed(arc) && r.gather(&q.Need, []model.Hop{{Arc: arc}}) }
	if full := slices.DeleteFunc(r.cut(d, hasRoom), r.search.Closed); len(full) > 0 {
		err.Detail += "; full: " + r.blame(err, linkRisks(r.topology, full))
	} else if route, outcome := r.working(&blind, r.cost); outcome == graph.Found {
		err.Detail += "; the busiest on the shortest route: " + r.blame(err, linkRisks(r.topology, r.busiest(route, hasRoom)))
	}
	return err
}

// busiest returns the arcs of a route that have no room, or else its three fullest.
func (r *Router) busiest(route *model.Route, hasRoom func(model.Arc) bool) []model.Arc {
	var arcs []model.Arc
	for _, hop := range route.Hops {
		arcs = append(arcs, hop.Arc)
	}
	if full := slices.DeleteFunc(slices.Clone(arcs), hasRoom); len(full) > 0 {
		return full
	}
	busy := r.spectrum.Busy()
	slices.SortStableFunc(arcs, func(a, b model.Arc) int { return cmp.Compare(busy[b], busy[a]) })
	return arcs[:min(3, len(arcs))]
}

func linkRisks(t *model.Topology, arcs []model.Arc) []model.Risk {
	risks := make([]model.Risk, len(arcs))
	for i, arc := range arcs {
		risks[i] = t.RiskOf(model.ElementLink, arc.Link())
	}
	return risks
}
