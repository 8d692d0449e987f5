package demands

import (
	"pce/internal/engine"
	"pce/internal/model"
)

// Booker books LSPs on routes that are described hop by hop. Packet LSPs whose hops name the same
// lightpath ride it together: the first of them lights it.
type Booker struct {
	engine *engine.Engine
	origin model.Origin
	lit    map[string]model.LightpathID // by the name that the hops give
}

// NewBooker returns a Booker that knows of no lightpath yet.
func NewBooker(e *engine.Engine, origin model.Origin) *Booker {
	return &Booker{engine: e, origin: origin, lit: map[string]model.LightpathID{}}
}

// Book books one LSP just where its routes say, or says what forbids that. The backup may be nil.
func (b *Booker) Book(request model.Request, working, backup *Route) (model.LSPID, error) {
	parts, backups := split(working), split(backup)
	legs := make([]engine.Leg, len(parts))
	for i, part := range parts {
		if legs[i].Ride = b.lit[part[0].Lightpath]; legs[i].Ride != 0 {
			continue
		}
		if legs[i].Working = given(part); i < len(backups) {
			legs[i].Backup = given(backups[i])
		}
	}
	view, err := b.engine.Place(request, legs, b.origin)
	if err != nil {
		return 0, err
	}
	if view.Layer == model.LayerPacket {
		for i, segment := range view.Segments {
			b.lit[parts[i][0].Lightpath] = segment.Lightpath
		}
	}
	return view.ID, nil
}

// split cuts a route where it changes lightpath.
func split(route *Route) (parts [][]Hop) {
	if route == nil {
		return nil
	}
	for start, end := 0, 1; end <= len(route.Hops); end++ {
		if end == len(route.Hops) || route.Hops[end].Lightpath != route.Hops[start].Lightpath {
			parts, start = append(parts, route.Hops[start:end]), end
		}
	}
	return parts
}

func given(part []Hop) *engine.GivenRoute {
	route := &engine.GivenRoute{Mode: part[0].Mode, Width: part[0].Slots, Hops: make([]model.NamedHop, len(part))}
	for i, hop := range part {
		route.Hops[i] = hop.NamedHop
	}
	return route
}
