package inventory

import (
	"fmt"
	"slices"

	"pce/internal/graph"
	"pce/internal/model"
)

// SetTopology moves the State onto another topology. If that would break an LSP, it changes
// nothing and returns an error that names the LSP. Elements that are down break nothing here:
// reacting to them is the caller's business.
func (s *State) SetTopology(t *model.Topology) error {
	if faults := s.faultsOn(t); len(faults) > 0 {
		err := model.Errorf(model.CodeWouldBreakLSP, "the change would break %s", faults[0])
		for _, fault := range faults {
			if id := fault.LSP.ID.String(); len(err.LSPs) < 100 && !slices.Contains(err.LSPs, id) {
				err.LSPs = append(err.LSPs, id)
			}
		}
		if len(err.LSPs) > 1 {
			err.Detail += "; it also breaks " + model.List(err.LSPs[1:])
		}
		err.Detail += ". Delete the LSPs in the way first"
		return err
	}
	s.relayout(t)
	return nil
}

func (s *State) faultsOn(t *model.Topology) []Fault {
	if s.lsps.live == 0 || s.onlyStatesDiffer(t) {
		return nil
	}
	var faults []Fault
	lightpaths := s.records()
	for i, lightpath := range lightpaths {
		var fault string
		if lightpaths[i], fault = translate(lightpath, s.topology, t); fault == "" {
			fault = renamed(lightpath, lightpaths[i], s.topology, t)
		}
		if fault != "" {
			faults = append(faults, s.Lightpath(lightpath.ID).faults(fault)...)
		}
	}
	if len(faults) > 0 {
		return faults
	}
	return Load(t, s.counters, lightpaths, slices.Collect(s.LSPs(0))).Verify()
}

// renamed says what would stop the agents from recognising a lightpath that they may have signalled.
func renamed(old, translated *model.Lightpath, from, to *model.Topology) string {
	if old.TunnelID == 0 {
		return ""
	}
	if !to.Signals() {
		return "only the agents can take it out of the switches"
	}
	for role, route := range old.Routes() {
		for i, hop := range route.Hops {
			for direction := range model.Arc(2) {
				was, is := hop.Arc^direction, translated.Route(role).Hops[i].Arc^direction
				node := from.Nodes[from.From(was)]
				if from.Interface(was) != to.Interface(is) || (node.Address != "" && node.Address != to.Nodes[to.From(is)].Address) {
					return fmt.Sprintf("it is signalled through the present address and interfaces of %q", node.ID)
				}
			}
		}
	}
	return ""
}

// onlyStatesDiffer spares a failure, which must be handled quickly, the check of every LSP.
func (s *State) onlyStatesDiffer(t *model.Topology) bool {
	return t.SameLayout(s.topology) && t.Signalling == s.topology.Signalling &&
		slices.EqualFunc(t.Nodes, s.topology.Nodes, func(a, b model.Node) bool {
			return a.Kind == b.Kind && a.Converts == b.Converts && a.Address == b.Address
		}) &&
		slices.EqualFunc(t.Links, s.topology.Links, func(a, b model.Link) bool {
			return *a.LengthKm == *b.LengthKm && a.AInterface == b.AInterface && a.ZInterface == b.ZInterface
		})
}

// relayout renumbers the routes for a topology on which they are known to hold.
func (s *State) relayout(t *model.Topology) {
	old := s.topology
	if t == old {
		return
	}
	s.obstructForeign(false)
	defer s.obstructForeign(true)
	if s.topology = t; t.SameLayout(old) {
		return
	}
	fresh := newIndexes(t)
	s.spectrum, s.onLink, s.groomedAt, s.guards = graph.NewSpectrum(t), fresh.onLink, fresh.groomedAt, fresh.guards
	s.headedAt = fresh.headedAt
	for teardown := range s.Teardowns() {
		s.obstructTeardown(teardown, true)
	}
	for carrier := range s.Lightpaths(0) {
		if carrier.Lightpath == nil {
			continue // Apply is replacing it
		}
		translated, fault := translate(carrier.Lightpath, old, t)
		if fault != "" {
			panic(fmt.Sprintf("inventory: %s does not hold on the new topology: %s", carrier.ID, fault))
		}
		carrier.Lightpath = translated
		s.indexLightpath(carrier, true)
	}
}

// translate returns the same light in another topology's numbering, or what prevents it.
func translate(lightpath *model.Lightpath, from, to *model.Topology) (*model.Lightpath, string) {
	if !from.Grid.SameFrequencies(to.Grid) {
		return nil, "its slots would move to other frequencies"
	}
	translated := *lightpath
	for role, route := range lightpath.Routes() {
		renumbered, fault := translateRoute(route, from, to)
		if fault != "" {
			return nil, fault
		}
		translated.SetRoute(role, renumbered)
	}
	return &translated, ""
}

func translateRoute(route *model.Route, from, to *model.Topology) (*model.Route, string) {
	name := from.Modes[route.Mode].Name
	mode, known := to.ModeIndex(name)
	if !known || to.Modes[mode].Width != route.Width {
		return nil, fmt.Sprintf("it uses the mode %q, %s wide", name, model.Count(route.Width, "slot"))
	}
	hops := make([]model.Hop, len(route.Hops))
	for i, hop := range route.Hops {
		named := from.Name(hop)
		arc, known := to.ArcBetween(named.Link, named.From, named.To)
		if !known {
			return nil, fmt.Sprintf("it crosses the link %q from %q to %q", named.Link, named.From, named.To)
		}
		if last := int(hop.Slot) + route.Width - 1; last >= to.Grid.Slots {
			return nil, fmt.Sprintf("it holds slot %d of the link %q", last, named.Link)
		}
		hops[i] = model.Hop{Arc: arc, Slot: hop.Slot}
	}
	translated := *route
	translated.Mode, translated.Hops = mode, hops
	return &translated, ""
}
