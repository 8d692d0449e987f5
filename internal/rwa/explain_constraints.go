package rwa

import (
	"fmt"
	"slices"
	"strings"

	"pce/internal/graph"
	"pce/internal/model"
)

// constraintFields can each take one constraint out of a request.
var constraintFields = []struct {
	name string
	drop func(*model.Constraints)
}{
	{"include_nodes", func(c *model.Constraints) { c.IncludeNodes = nil }},
	{"exclude_nodes", func(c *model.Constraints) { c.ExcludeNodes = nil }},
	{"exclude_links", func(c *model.Constraints) { c.ExcludeLinks = nil }},
	{"exclude_srlgs", func(c *model.Constraints) { c.ExcludeSRLGs = nil }},
	{"diverse_from", func(c *model.Constraints) { c.DiverseFrom = nil }},
	{"max_km", func(c *model.Constraints) { c.MaxKm = nil }},
	{"max_latency_ms", func(c *model.Constraints) { c.MaxLatencyMs = nil }},
	{"max_hops", func(c *model.Constraints) { c.MaxHops = nil }},
}

// constraintUnmet drops every constraint without which the demand still fails, and names the rest.
func (r *Router) constraintUnmet(d *Demand) *model.Error {
	err := &model.Error{Code: model.CodeConstraintUnmet}
	var guilty []string
	var kept model.Constraints
	if d.Spec.Constraints != nil {
		kept = *d.Spec.Constraints
	}
	for _, field := range constraintFields {
		spec, fewer := *d.Spec, kept
		field.drop(&fewer)
		spec.Constraints = &fewer
		without := NewDemand(r.state, &spec, 0)
		without.AvoidWorking = d.AvoidWorking
		if without = without.relaxed(&spec, true); r.try(&without) == graph.Impossible {
			kept = fewer
		} else {
			guilty = append(guilty, field.name)
		}
	}
	if len(guilty) == 0 {
		err.Detail = fmt.Sprintf("no %s keeps clear of the LSPs that asked to be diverse from this one", wanted(d))
		return err
	}
	err.Detail = fmt.Sprintf("no %s meets %s", wanted(d), strings.Join(guilty, " together with "))
	err.Nodes, err.Links, err.SRLGs, err.LSPs = slices.Concat(kept.IncludeNodes, kept.ExcludeNodes), kept.ExcludeLinks, kept.ExcludeSRLGs, kept.DiverseFrom
	if kept.MaxKm != nil || kept.MaxLatencyMs != nil || kept.MaxHops != nil {
		err.Detail += r.shortestFigures(d, kept.MaxHops != nil)
	}
	return err
}

// shortestFigures tells how far the demand would go without its bounds.
func (r *Router) shortestFigures(d *Demand, byHops bool) string {
	free, metric := *d, r.search.Km
	free.MaxKm, free.MaxHops = graph.Unbounded().MaxKm, graph.Unbounded().MaxHops
	if byHops {
		metric = r.hopsThenKm
	}
	r.search.Avoid(d.Avoid...)
	defer r.search.Allow(d.Avoid...)
	route, outcome := r.working(&free, metric)
	if outcome != graph.Found {
		return ""
	}
	km := route.Km(r.topology)
	text := fmt.Sprintf("; the shortest route has %s, %.6g km and %.4g ms", model.Count(len(route.Hops), "hop"), km, km*model.MsPerKm)
	if d.needsBackup() {
		text += ", and the bounds bind its backup too"
	}
	return text
}
