package rwa

import (
	"slices"

	"pce/internal/graph"
	"pce/internal/inventory"
	"pce/internal/model"
)

// Demand is a request in the numbering of one topology.
type Demand struct {
	Spec           *model.Spec
	Source, Target int
	Via            []int
	Rate           model.Mbps
	Slot           int // or graph.AnySlot
	MaxKm          float64
	MaxHops        int
	// Avoid binds every route, and AvoidWorking all but backups. Neither names an end.
	Avoid, AvoidWorking []model.Risk

	// Bare lets protected traffic that has no light at all do without backups for now.
	Bare bool
	// Urgent takes the cheapest route that has room, without pricing the slots of dearer ones.
	Urgent bool

	// drained counts the links at the start of Avoid that maintenance windows put there.
	drained int
	// A diagnosis relaxes these to learn what stands in the way.
	blind, anyReach bool
}

// plainDemand has no ends yet, and no constraint but the drained links.
func plainDemand(spec *model.Spec, rate model.Mbps, drained []model.Risk) Demand {
	unbounded := graph.Unbounded()
	return Demand{Spec: spec, Rate: rate, Slot: graph.AnySlot, MaxKm: unbounded.MaxKm, MaxHops: unbounded.MaxHops, Avoid: drained, drained: len(drained)}
}

// NewDemand translates a request whose nodes exist. If it is to route an LSP that exists
// already, id names it, so that the LSPs that asked to be diverse from it stay so.
func NewDemand(state *inventory.State, spec *model.Spec, id model.LSPID) Demand {
	t, d := state.Topology(), plainDemand(spec, spec.Rate, state.Drained())
	d.Source, _ = t.NodeIndex(spec.Source)
	d.Target, _ = t.NodeIndex(spec.Destination)
	if id != 0 {
		d.AvoidWorking = d.withoutEnds(t, state.FollowerRisks(id))
	}
	c := spec.Constraints
	if c == nil {
		return d
	}
	for _, name := range c.Via(spec.Source, spec.Destination) {
		node, _ := t.NodeIndex(name)
		d.Via = append(d.Via, node)
	}
	if c.Slot != nil {
		d.Slot = *c.Slot
	}
	d.MaxKm, d.MaxHops = c.LongestKm(), c.MostHops()
	d.Avoid = append(d.Avoid, d.withoutEnds(t, append(c.ExcludedRisks(t), state.LeaderRisks(spec)...))...)
	return d
}

// Undrained returns the demand as it would be without maintenance windows, and whether there are any.
func (d *Demand) Undrained() (Demand, bool) {
	free := *d
	free.Avoid, free.drained = d.Avoid[d.drained:], 0
	return free, d.drained > 0
}

// byShortest returns the demand's request with the plainest algorithm that considers every route.
func (d *Demand) byShortest() *model.Spec {
	spec := *d.Spec
	spec.Algorithm, spec.KSP = model.AlgorithmShortest, nil
	return &spec
}

// unprotected is byShortest without a backup.
func (d *Demand) unprotected() *model.Spec {
	spec := d.byShortest()
	spec.Protection = model.ProtectNone
	return spec
}

// with returns the demand under another request.
func (d *Demand) with(spec *model.Spec) *Demand {
	other := *d
	other.Spec = spec
	return &other
}

func (d *Demand) needsBackup() bool { return d.Spec.Protection.HasBackup() && !d.Bare }

// allows reports whether a route is within the bounds.
func (d *Demand) allows(t *model.Topology, route *model.Route) bool {
	return route.Km(t) <= d.MaxKm+model.KmSlack && len(route.Hops) <= d.MaxHops
}

// withoutEnds drops the demand's own ends: a node is a risk only to routes that pass through it.
func (d *Demand) withoutEnds(t *model.Topology, risks []model.Risk) []model.Risk {
	return slices.DeleteFunc(risks, func(risk model.Risk) bool {
		return risk == t.RiskOf(model.ElementNode, d.Source) || risk == t.RiskOf(model.ElementNode, d.Target)
	})
}

// spend takes what another part of the LSP travels off the bounds.
func (d *Demand) spend(km float64, hops int) {
	d.MaxKm -= km
	if d.MaxHops != graph.Unbounded().MaxHops {
		d.MaxHops -= hops
	}
}

// DemandFor returns what a new backup or detour of a lightpath must meet to suit all its LSPs.
func DemandFor(state *inventory.State, c *inventory.Carrier) Demand {
	t, d := state.Topology(), plainDemand(&c.Riders[0].Spec, c.Capacity, state.Drained())
	d.Source, d.Target = c.Working.Ends(t)
	for _, rider := range c.Riders {
		own := NewDemand(state, &rider.Spec, rider.ID)
		for _, segment := range rider.Segments {
			if segment.Lightpath != c.ID {
				own.spend(state.Lightpath(segment.Lightpath).Extent(t))
			}
		}
		d.MaxKm, d.MaxHops, d.Slot = min(d.MaxKm, own.MaxKm), min(d.MaxHops, own.MaxHops), max(d.Slot, own.Slot)
		d.Avoid, d.AvoidWorking = append(d.Avoid, own.Avoid[own.drained:]...), append(d.AvoidWorking, own.AvoidWorking...)
	}
	return d
}
