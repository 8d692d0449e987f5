package rwa

import (
	"fmt"
	"strings"
	"time"

	"pce/internal/graph"
	"pce/internal/model"
)

// inMaintenance explains a refusal while links are drained. free is the demand without the windows.
func (r *Router) inMaintenance(d, free *Demand) *model.Error {
	err := &model.Error{Code: r.shortOf(d)}
	r.Begin()
	routes, outcome := r.routesOf(free)
	if outcome != graph.Found && err.Code != model.CodeNoSpectrum {
		// The spectrum may be in the way too, but no room would help while the windows last.
		blind := free.relaxed(free.Spec, false)
		if pair, blindOutcome := r.Route(&blind); blindOutcome == graph.Found {
			routes = []*model.Route{pair.Working, pair.Backup}
		}
	}
	var names []string
	for _, w := range r.state.WindowsOn(routes...) {
		names = append(names, fmt.Sprintf("the maintenance window %q, until %s, on %s",
			w.ID, w.EndsAt.UTC().Format(time.RFC3339), r.blame(&model.Error{}, w.Risks(r.topology))))
		r.blame(err, w.Risks(r.topology))
	}
	switch {
	case len(names) > 0:
		err.Detail = fmt.Sprintf("no %s with room keeps clear of %s; wait for the end, or cancel it", wanted(d), strings.Join(names, " and of "))
		return err
	case outcome == graph.Found:
		outcome = graph.GaveUp // only a bounded search can have missed routes that no window touches
	}
	return r.Explain(free, outcome)
}

// shortOf gives the code that Explain would, were the drained links down.
func (r *Router) shortOf(d *Demand) model.Code {
	for _, class := range []struct {
		spec  *model.Spec
		noWay model.Code
	}{{d.unprotected(), model.CodeNoRoute}, {d.Spec, model.CodeNoDisjointRoute}} {
		anyWay := d.unconstrained(class.spec)
		anyWay.Avoid = r.state.Drained()
		switch graph.Impossible {
		case r.try(&anyWay):
			return class.noWay
		case r.try(new(d.relaxed(class.spec, true))):
			return model.CodeConstraintUnmet
		case r.try(new(d.relaxed(class.spec, false))):
			return model.CodeOutOfReach
		}
	}
	return model.CodeNoSpectrum
}

// routesOf returns every route that a demand would ride, and changes nothing.
func (r *Router) routesOf(d *Demand) (routes []*model.Route, _ graph.Outcome) {
	defer r.state.Rollback(r.state.Mark())
	segments, outcome := r.Place(d)
	for _, segment := range segments {
		for _, route := range r.state.Lightpath(segment.Lightpath).Routes() {
			routes = append(routes, route)
		}
	}
	return routes, outcome
}
