package demands

import (
	"context"
	"fmt"
	"slices"

	"pce/internal/graph"
	"pce/internal/model"
	"pce/internal/rwa"
)

// squeezeIn books one more LSP of a want with the engine's own search, around what has been booked,
// or says why there is no room. That search knows ways of grooming that the plan's does not.
func (o *writer) squeezeIn(ctx context.Context, w *want) *model.Error {
	if ctx.Err() != nil {
		return o.lateRefusal(w)
	}
	lsp, request := o.next(w)
	spec := *w.demand.Spec
	spec.Name, spec.Constraints, spec.Preemption = request.Name, request.Constraints, model.PreemptNever
	if booked, err := o.engine.BookSpec(&spec, model.Origin{}); err == nil {
		o.add(w, lsp, o.state.View(booked))
		o.squeezed = true
		return nil
	}
	alone := rwa.NewDemand(o.state, w.demand.Spec, 0)
	defer o.state.Rollback(o.state.Mark())
	o.router.Begin()
	if _, outcome := o.router.Place(&alone); outcome != graph.Found {
		return o.router.Explain(&alone, outcome)
	}
	var partners []string
	for _, partner := range w.partners {
		if len(partner.booked) > 0 {
			partners = append(partners, partner.label())
		}
	}
	return model.Errorf(model.CodeNoDisjointRoute, "no route from %q to %q that has room is %s-disjoint from those of %s, as its groups ask",
		w.Source, w.Destination, w.spec.Disjoint, model.List(slices.Compact(partners)))
}

// lateRefusal stands in for the engine's when there is no time to ask. It blames the spectrum only
// if the plan's own search has looked for all the room that the want could have.
func (o *writer) lateRefusal(w *want) *model.Error {
	ungroomed := slices.ContainsFunc(w.packets, func(one packet) bool { return one.chain == nil })
	if !o.tried || ungroomed || w.byEngine || w.displaced || len(w.partners) > 0 || o.outranksSome(w) {
		return model.Errorf(model.CodeSearchLimit, "the time limit came before a place was found from %q to %q", w.Source, w.Destination)
	}
	return model.Errorf(model.CodeNoSpectrum, "the plan leaves no room from %q to %q", w.Source, w.Destination)
}

func (w *want) label() string {
	if w.Name != "" {
		return w.Name
	}
	return fmt.Sprintf("demands[%d]", w.position)
}
