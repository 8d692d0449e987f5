package rwa

import (
	"fmt"
	"slices"
	"strings"

	"pce/internal/graph"
	"pce/internal/model"
)

// Explain says what stood in the way of a demand that Place could not serve. It asks ever
// harder questions with the spectrum left out, and blames the first that has no answer.
func (r *Router) Explain(d *Demand, outcome graph.Outcome) *model.Error {
	r.Begin()
	if free, drained := d.Undrained(); drained && outcome == graph.Impossible {
		return r.inMaintenance(d, &free)
	} else if drained {
		d = &free
	}
	spec, single := d.byShortest(), d.unprotected()
	for _, step := range []struct {
		demand  Demand
		explain func(*Demand) *model.Error
	}{
		{d.unconstrained(single), r.noRoute},
		{d.relaxed(single, true), r.constraintUnmet},
		{d.relaxed(single, false), r.outOfReach},
		{d.unconstrained(spec), r.noDisjointRoute},
		{d.relaxed(spec, true), r.constraintUnmet},
		{d.relaxed(spec, false), r.outOfReach},
	} {
		switch r.try(&step.demand) {
		case graph.Impossible:
			return step.explain(&step.demand)
		case graph.GaveUp:
			outcome = graph.GaveUp
			r.Begin()
		case graph.Found:
		}
	}
	if outcome == graph.GaveUp {
		return model.Errorf(model.CodeSearchLimit, "the search %s reached its limit, so a route may yet exist; "+
			"loosen the request, or guide it with include_nodes or exclusions", between(d))
	}
	return r.noSpectrum(d)
}

// LacksOnlySpectrum reports whether a demand that Place refused could be served by making room,
// and in no other way.
func (r *Router) LacksOnlySpectrum(d *Demand) bool {
	relaxed := d.relaxed(d.Spec, false)
	return r.try(&relaxed) != graph.Impossible && !r.beyondKSP(d)
}

// beyondKSP reports whether a demand for ksp-ff has a route that is not among its candidates.
func (r *Router) beyondKSP(d *Demand) bool {
	return d.Spec.Algorithm == model.AlgorithmKSPFF && r.try(d.with(d.byShortest())) == graph.Found
}

// relaxed returns the demand under a request, with the spectrum left out, and perhaps the reach.
func (d *Demand) relaxed(spec *model.Spec, anyReach bool) Demand {
	relaxed := *d
	relaxed.Spec, relaxed.blind, relaxed.anyReach = spec, true, anyReach
	return relaxed
}

// unconstrained is relaxed with the constraints left out too.
func (d *Demand) unconstrained(spec *model.Spec) Demand {
	plain := plainDemand(spec, d.Rate, nil)
	plain.Source, plain.Target = d.Source, d.Target
	return plain.relaxed(spec, true)
}

func (r *Router) try(d *Demand) graph.Outcome {
	defer r.state.Rollback(r.state.Mark())
	_, outcome := r.Place(d)
	return outcome
}

func between(d *Demand) string {
	return fmt.Sprintf("from %q to %q", d.Spec.Source, d.Spec.Destination)
}

// wanted names what a demand asks for, as the subject of a refusal.
func wanted(d *Demand) string {
	if d.needsBackup() {
		return fmt.Sprintf("%s-disjoint pair of routes %s", d.Spec.Disjoint, between(d))
	}
	return "route " + between(d)
}

// blame adds elements to an error's lists, and returns their names for its detail.
func (r *Router) blame(err *model.Error, risks []model.Risk) string {
	slices.Sort(risks)
	lists := map[model.Element]*[]string{model.ElementLink: &err.Links, model.ElementSRLG: &err.SRLGs, model.ElementNode: &err.Nodes}
	for _, risk := range slices.Compact(risks) {
		if element, id := r.topology.RiskID(risk); len(*lists[element]) < 100 {
			*lists[element] = append(*lists[element], id)
		}
	}
	var parts []string
	for _, element := range []model.Element{model.ElementLink, model.ElementSRLG, model.ElementNode} {
		if ids := *lists[element]; len(ids) == 1 {
			parts = append(parts, fmt.Sprintf("the %s %q", element.Noun(), ids[0]))
		} else if len(ids) > 1 {
			parts = append(parts, fmt.Sprintf("the %ss %s", element.Noun(), model.List(ids)))
		}
	}
	return strings.Join(parts, " and ")
}

// cut returns the shut arcs that part a demand's ends, on whichever side they are fewer.
// It returns nil if the open arcs join the ends.
func (r *Router) cut(d *Demand, open func(model.Arc) bool) []model.Arc {
	t := r.topology
	side := func(start, goal int, direction model.Arc) (border []model.Arc) {
		reached := make([]bool, len(t.Nodes))
		reached[start] = true
		for stack := []int{start}; len(stack) > 0; {
			node := stack[len(stack)-1]
			stack = stack[:len(stack)-1]
			for _, arc := range t.Out(node) {
				if !open(arc ^ direction) {
					border = append(border, arc)
				} else if !reached[t.To(arc)] {
					reached[t.To(arc)], stack = true, append(stack, t.To(arc))
				}
			}
		}
		if reached[goal] {
			return nil
		}
		return slices.DeleteFunc(border, func(arc model.Arc) bool { return reached[t.To(arc)] })
	}
	near, far := side(d.Source, d.Target, 0), side(d.Target, d.Source, 1)
	if len(far) < len(near) {
		return far
	}
	return near
}

func (r *Router) noRoute(d *Demand) *model.Error {
	t, err := r.topology, &model.Error{Code: model.CodeNoRoute}
	var down []model.Risk
	for _, arc := range r.cut(d, func(arc model.Arc) bool { return t.Usable(arc.Link()) }) {
		down = append(down, t.DownRisks(arc.Link())...)
	}
	err.Detail = fmt.Sprintf("there is no route %s: no chain of links joins them", between(d))
	if len(down) > 0 {
		err.Detail = fmt.Sprintf("there is no route %s; down in between: %s", between(d), r.blame(err, down))
	}
	return err
}

func (r *Router) noDisjointRoute(d *Demand) *model.Error {
	err := &model.Error{Code: model.CodeNoDisjointRoute}
	_, conflicts, _ := r.pair(d)
	err.Detail = fmt.Sprintf("there is no %s; any two routes have one of these in common: %s", wanted(d), r.blame(err, slices.Concat(conflicts...)))
	if len(err.Links)+len(err.SRLGs)+len(err.Nodes) == 0 {
		err.Detail = "there is no " + wanted(d)
	}
	if down := len(r.topology.Unusable()); down > 0 {
		err.Detail += fmt.Sprintf(" (links out of service: %d)", down)
	}
	return err
}

func (r *Router) outOfReach(d *Demand) *model.Error {
	longest := 0.0
	for _, reachKm := range r.Widths(d.Rate) {
		longest = reachKm
	}
	err := model.Errorf(model.CodeOutOfReach, "no %s is within reach: the modes that carry %v Gb/s go %.6g km between converting nodes",
		wanted(d), d.Rate.Gbps(), longest)
	far := *d
	far.anyReach = true
	if routes, outcome := r.Route(&far); outcome == graph.Found {
		span := routes.Working.SpanKm(r.topology)
		if routes.Backup != nil {
			span = max(span, routes.Backup.SpanKm(r.topology))
		}
		err.Detail += fmt.Sprintf(", and the cheapest needs %.6g km", span)
	}
	err.Detail += "; ask for a lower rate, or add a mode or a converting node"
	return err
}
