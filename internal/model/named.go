package model

import "slices"

// NamedHop is a Hop that holds on any layout.
type NamedHop struct {
	Link string `json:"link"`
	From string `json:"from"`
	To   string `json:"to"`
	Slot int    `json:"slot"`
}

// Name returns a hop with its elements named.
func (t *Topology) Name(hop Hop) NamedHop {
	return NamedHop{t.Links[hop.Arc.Link()].ID, t.Nodes[t.From(hop.Arc)].ID, t.Nodes[t.To(hop.Arc)].ID, int(hop.Slot)}
}

// NamedRoute is a Route that holds on any layout.
type NamedRoute struct {
	Mode string `json:"mode"`
	// Slots is how many it takes on each hop.
	Slots int        `json:"slots"`
	Hops  []NamedHop `json:"hops"`
}

// Equal reports whether two routes, either of which may be nil, hold the same slots.
func (r *NamedRoute) Equal(other *NamedRoute) bool {
	return r == other || (r != nil && other != nil && r.Mode == other.Mode && r.Slots == other.Slots && slices.Equal(r.Hops, other.Hops))
}

// Holds reports whether a route, which may be nil, takes exactly these slots.
func (r *NamedRoute) Holds(hops []NamedHop, width int) bool {
	return r != nil && r.Slots == width && slices.Equal(r.Hops, hops)
}

// NameRoute returns a route with its elements named, or nil for nil.
func (t *Topology) NameRoute(route *Route) *NamedRoute {
	if route == nil {
		return nil
	}
	named := &NamedRoute{Mode: t.Modes[route.Mode].Name, Slots: route.Width, Hops: make([]NamedHop, len(route.Hops))}
	for i, hop := range route.Hops {
		named.Hops[i] = t.Name(hop)
	}
	return named
}

// FindRoute is the inverse of NameRoute. It fails if the topology lacks something that is named.
func (t *Topology) FindRoute(named *NamedRoute) (*Route, *Error) {
	if named == nil {
		return nil, nil
	}
	mode, known := t.ModeIndex(named.Mode)
	if !known || t.Modes[mode].Width != named.Slots {
		return nil, invalid("there is no mode %.60q that is %s wide", named.Mode, Count(named.Slots, "slot"))
	}
	if len(named.Hops) == 0 {
		return nil, invalid("a route has no hops")
	}
	route := &Route{Mode: mode, Width: named.Slots, Hops: make([]Hop, len(named.Hops))}
	for i, hop := range named.Hops {
		arc, known := t.ArcBetween(hop.Link, hop.From, hop.To)
		if !known {
			return nil, invalid("there is no link %.60q from %.60q to %.60q", hop.Link, hop.From, hop.To)
		}
		if hop.Slot < 0 || hop.Slot > t.Grid.Slots-named.Slots {
			return nil, invalid("from slot %d, the mode %q runs off the grid", hop.Slot, named.Mode)
		}
		route.Hops[i] = Hop{Arc: arc, Slot: int32(hop.Slot)}
	}
	return route, nil
}
