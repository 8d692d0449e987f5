package rwa

import (
	"slices"

	"pce/internal/graph"
	"pce/internal/inventory"
	"pce/internal/model"
)

// DemandToMove returns what the routes of a move must meet, if they are to keep off some links too.
func DemandToMove(state *inventory.State, c *inventory.Carrier, links []model.Risk) Demand {
	d := DemandFor(state, c)
	d.Via, d.Avoid = state.Included(c), append(d.Avoid, links...)
	return d
}

// BesideBackup narrows a demand to the working routes that a lightpath's present backup protects.
func (r *Router) BesideBackup(c *inventory.Carrier, d Demand) Demand {
	d.AvoidWorking = slices.Concat(d.AvoidWorking, r.backupRisks(c))
	return d
}

// Afresh computes new routes for a lightpath whose working route is still lit, and changes nothing.
// They may take the slots of its backup.
func (r *Router) Afresh(c *inventory.Carrier, d *Demand) (Routes, graph.Outcome) {
	defer r.state.Rollback(r.state.Mark())
	r.state.UpdateLightpath(c, func(l *model.Lightpath) { l.Backup = nil })
	if d.Spec.Algorithm == model.AlgorithmKSPFF {
		// Its few candidates suit a booking, which can be refused. Traffic that must move needs any route.
		d = d.with(d.byShortest())
	}
	return r.Route(d)
}

// BackupFor computes a backup for a working route whose slots a lightpath has or can have, and
// changes nothing. A shared one may keep slots of the present backup. A dedicated one takes free slots.
func (r *Router) BackupFor(c *inventory.Carrier, d *Demand, working *model.Route) *model.Route {
	defer r.state.Rollback(r.state.Mark())
	r.state.UpdateLightpath(c, func(l *model.Lightpath) {
		if working != l.Working {
			l.Working, l.Detour = working, l.Working
		}
		if l.Shares(model.RoleBackup) {
			l.Backup = nil
		}
	})
	r.search.Avoid(d.Avoid...)
	defer r.search.Allow(d.Avoid...)
	backup, _ := r.backup(d, working)
	return backup
}

// Refit returns a route's own links on other slots that are free: the lowest and, if they
// differ, the tidiest.
func (r *Router) Refit(d *Demand, route *model.Route) []*model.Route {
	arcs := make([]model.Arc, len(route.Hops))
	for i, hop := range route.Hops {
		arcs[i] = hop.Arc
	}
	return r.appendFits(nil, d, arcs)
}

func (r *Router) appendFits(routes []*model.Route, d *Demand, arcs []model.Arc) []*model.Route {
	fitted, spec := *d, *d.Spec
	fitted.Spec = &spec
	for _, spec.Algorithm = range [...]model.Algorithm{model.AlgorithmShortest, model.AlgorithmPriced} {
		o := r.assign(&fitted, &graph.Query{Metric: r.search.Hops, Need: graph.Need{Bidirectional: spec.Bidirectional, Slot: d.Slot}}, arcs)
		if o.mode == nil {
			break
		}
		if !slices.ContainsFunc(routes, func(known *model.Route) bool { return slices.Equal(known.Hops, r.trial) }) {
			routes = append(routes, o.route(r.trial))
		}
	}
	return routes
}

// Alternatives returns routes on free slots that could take the place of one that is not shared,
// clear of what the demand avoids for a working route: the cheapest of each plane, as long as that
// takes at most stretch times the spectrum, at its present price.
func (r *Router) Alternatives(d *Demand, present *model.Route, stretch float64) (routes []*model.Route) {
	const mostPaths = 8
	r.avoidAll(d, r.search.Avoid)
	defer r.avoidAll(d, r.search.Allow)
	if !slices.ContainsFunc(present.Hops, func(hop model.Hop) bool { return r.search.Closed(hop.Arc) }) {
		routes = r.Refit(d, present)
	}
	r.weigh(d, r.spectrum.Busy(), r.loadPrice, 1-costShare, costShare, 0)
	limit := 0.0
	for _, hop := range present.Hops {
		limit += r.live.Weights[hop.Arc] * float64(present.Width) * stretch
	}
	q := r.aim(d, r.live)
	for width, reachKm := range r.Widths(d.Rate) {
		q.Below = limit / float64(width)
		path, outcome := r.find(d, q, width, reachKm)
		for paths, more := 0, outcome == graph.Found; more && paths < mostPaths; paths++ {
			routes = r.appendFits(routes, d, path.Arcs)
			path, more = r.search.Next(q.Below)
		}
	}
	return routes
}

// Lacks names the first thing that a demand of DemandToMove is short of: any way round the links,
// one within its constraints, one within reach, or else only spectrum.
func (r *Router) Lacks(d *Demand, links []model.Risk) model.Code {
	spec := d.byShortest()
	anyWay := d.unconstrained(spec)
	anyWay.Avoid, anyWay.Bare = links, d.Bare
	for _, step := range []struct {
		demand Demand
		lacks  model.Code
	}{
		{anyWay, model.CodeNoRoute},
		{d.relaxed(spec, true), model.CodeConstraintUnmet},
		{d.relaxed(spec, false), model.CodeOutOfReach},
	} {
		switch _, outcome := r.Route(&step.demand); outcome {
		case graph.Impossible:
			return step.lacks
		case graph.GaveUp:
			return model.CodeSearchLimit
		case graph.Found:
		}
	}
	return model.CodeNoSpectrum
}
