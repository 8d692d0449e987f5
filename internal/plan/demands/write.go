package demands

import (
	"context"
	"fmt"
	"slices"
	"strconv"

	"pce/internal/engine"
	"pce/internal/inventory"
	"pce/internal/model"
	"pce/internal/plan/pack"
)

// writer books a plan on the planner's own State, so that the engine checks every LSP of it,
// and describes what it has booked.
type writer struct {
	*planner
	result  *Result
	ids     []model.LSPID // by position in the result
	lastLit model.LightpathID
	// squeezed says that something has been booked which the best plan does not know of.
	squeezed bool
}

// write books one setup priority after another: first what has a place in the best plan, and then
// whatever more the engine finds room for. So a weak LSP never has the room that a stronger one needs.
func (p *planner) write(ctx context.Context, result *Result) error {
	ctx, cancel := withGrace(ctx)
	defer cancel()
	out := writer{planner: p, result: result, lastLit: p.state.Counters().Lightpath}
	p.engine.Quiet = true
	result.LSPs = slices.Grow(result.LSPs, p.packer.Served())
	for priority := range int8(model.WeakestPriority + 1) {
		peers := slices.DeleteFunc(slices.Clone(p.order), func(w *want) bool { return w.refusal != nil || w.spec.SetupPriority != priority })
		for _, w := range peers {
			if err := out.placeAll(w); err != nil {
				return err
			}
		}
		for _, w := range peers {
			for w.refusal == nil && len(w.booked) < w.LSPs() {
				w.refusal = out.squeezeIn(ctx, w)
			}
		}
	}
	for i := range p.wants {
		if w := &p.wants[i]; w.refusal != nil {
			result.Unserved = append(result.Unserved, w.unserved())
		}
	}
	return nil
}

func (w *want) unserved() model.UnservedDemand {
	reason := w.refusal.Detail
	if w.couldEvict && w.refusal.Code == model.CodeNoSpectrum {
		reason += "; a plan evicts nothing, so book it by itself to have it preempt"
	}
	return model.UnservedDemand{
		Demand: w.position, Name: w.Name, Source: w.Source, Destination: w.Destination, Count: w.LSPs() - len(w.booked),
		Code: string(w.refusal.Code), Reason: reason, Links: w.refusal.Links, Nodes: w.refusal.Nodes, SRLGs: w.refusal.SRLGs,
	}
}

// leg is one lightpath of an LSP in the best plan. Only a packet LSP's has a bin.
type leg struct {
	pack.Lay
	bin *bin
}

// legsOf returns nil if one of a demand's LSPs has no place.
func (p *planner) legsOf(w *want, nth int) (legs []leg) {
	if w.spec.Layer == model.LayerOptical {
		if lay := p.packer.Lays(w.needs[0])[nth]; lay.Working != nil {
			legs = append(legs, leg{Lay: lay})
		}
		return legs
	}
	for _, b := range w.packets[nth].chain {
		next := leg{bin: b}
		if b.lightpath == 0 {
			if next.Lay = p.packer.Lays(b.need)[0]; next.Working == nil {
				return nil
			}
		}
		legs = append(legs, next)
	}
	return legs
}

// placeAll books those of a want's LSPs that have a place in the best plan, if that is still to be had.
func (o *writer) placeAll(w *want) error {
	for nth := 0; nth < w.LSPs() && !w.byEngine; nth++ {
		err := o.place(w, nth)
		if err != nil && !o.squeezed {
			return fmt.Errorf("the plan fails its own check at demand %d: %s", w.position, err.Error())
		}
		w.displaced = w.displaced || err != nil
	}
	return nil
}

func (o *writer) place(w *want, nth int) error {
	legs := o.legsOf(w, nth)
	if legs == nil {
		return nil
	}
	given, at := make([]engine.Leg, len(legs)), w.demand.Source
	for i, l := range legs {
		if l.Working == nil {
			given[i].Ride = l.bin.lightpath
		} else {
			given[i].Working, given[i].Backup = o.name(l.Working, at), o.name(l.Backup, at)
		}
		if l.bin != nil {
			at = l.bin.far(at)
		}
	}
	lsp, request := o.next(w)
	view, err := o.engine.Place(request, given, model.Origin{})
	if err != nil {
		return err
	}
	for i, l := range legs {
		if l.bin != nil {
			l.bin.lightpath = view.Segments[i].Lightpath
		}
	}
	o.add(w, lsp, view)
	return nil
}

// name returns a route as it runs from one of its ends.
func (o *writer) name(route *model.Route, from int) *engine.GivenRoute {
	if route == nil {
		return nil
	}
	if start, _ := route.Ends(o.t); start != from {
		route = route.Reversed()
	}
	given := &engine.GivenRoute{Width: route.Width, Hops: make([]model.NamedHop, len(route.Hops))}
	for i, hop := range route.Hops {
		given.Hops[i] = o.t.Name(hop)
	}
	return given
}

// next returns a demand's next LSP, which follows all its partners that are booked, and the request that books it.
func (o *writer) next(w *want) (LSP, model.Request) {
	lsp := LSP{Demand: w.position, Request: w.spec.Request()}
	lsp.Name = nameOf(&w.Demand, len(w.booked))
	var leaders []model.LSPID
	for _, partner := range w.partners {
		for _, position := range partner.booked {
			lsp.ApartFrom, leaders = append(lsp.ApartFrom, position), append(leaders, o.ids[position])
		}
	}
	return lsp, diverseFrom(lsp.Request, leaders)
}

func (o *writer) add(w *want, lsp LSP, view inventory.View) {
	names := make([]string, len(view.Lightpaths))
	for i, l := range view.Lightpaths {
		if l.ID <= o.lastLit {
			names[i] = l.ID.String()
			continue
		}
		names[i] = "new-" + strconv.Itoa(int(l.ID-o.lastLit))
		for _, route := range l.Routes() {
			for _, hop := range route.Hops {
				o.result.SlotsUsed = max(o.result.SlotsUsed, int(hop.Slot)+route.Width)
			}
		}
	}
	lsp.Working, lsp.Backup = describe(o.t, view.Route(model.RoleWorking), names), describe(o.t, view.Route(model.RoleBackup), names)
	w.booked, o.ids, o.result.LSPs = append(w.booked, len(o.ids)), append(o.ids, view.ID), append(o.result.LSPs, lsp)
}
