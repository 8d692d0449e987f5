package demands

import (
	"fmt"

	"pce/internal/graph"
	"pce/internal/model"
	"pce/internal/plan/pack"
	"pce/internal/rwa"
)

// nearbyRouters bounds the routers to which one router may light a lightpath on a packet's way.
const nearbyRouters = 12

// class is the packet LSPs that may ride together, and their lightpaths. Those with constraints
// or in groups ride one lightpath from end to end, beside none but their like.
type class struct {
	sample  *want
	direct  bool
	traffic map[[2]int]model.Mbps
	trunks  map[[2]int]*trunk // nil where no lightpath can be had
	from    map[int][]*trunk  // the trunks that have had lightpaths, by the router where a packet gets on
	near    map[int][]*trunk
}

// trunk is the lightpaths of a class between two routers.
type trunk struct {
	from, to int
	spans    []span
	perMbps  float64    // cells, in its most efficient mode
	fastest  model.Mbps // the most that one lightpath takes
	demand   rwa.Demand
	hint     pack.Lay
	modes    []model.Mode // those that reach; none if it is a lightpath that exists
	bins     []*bin
	listed   bool
}

// span is an arc that a trunk's lightpaths are expected to cross, and the share of their width that they take there.
type span struct {
	arc   model.Arc
	share float64
}

// bin is one lightpath, lit or planned.
type bin struct {
	*trunk
	riders []*packet
	load   model.Mbps
	need   int
	// lightpath is set from the start if it exists, and otherwise once it is booked.
	lightpath model.LightpathID
}

// width returns the fewest slots that carry a load, or 0 if none do or it is no load.
func (t *trunk) width(load model.Mbps) (width int) {
	for _, mode := range t.modes {
		if load > 0 && mode.Rate >= load && (width == 0 || mode.Width < width) {
			width = mode.Width
		}
	}
	return width
}

func (t *trunk) exists() bool { return t.modes == nil }

func (t *trunk) addSpans(route *model.Route, bidirectional bool, share float64) {
	for _, hop := range route.Hops {
		if t.spans = append(t.spans, span{hop.Arc, share}); bidirectional {
			t.spans = append(t.spans, span{hop.Arc.Reverse(), share})
		}
	}
}

func (t *trunk) far(near int) int { return t.from + t.to - near }

func (g *groomer) classOf(w *want) *class {
	d, spec := &w.demand, &w.spec
	direct := spec.Constraints != nil || spec.Disjoint == model.DisjointNode || len(w.partners) > 0
	key := fmt.Sprint(spec.Protection, spec.Bidirectional, direct)
	if spec.Protection.HasBackup() {
		key += string(spec.Disjoint)
	}
	if len(w.partners) > 0 {
		key += fmt.Sprint(" alone ", w.rank)
	} else if direct {
		key += fmt.Sprint(d.Source, d.Target, d.Via, d.Slot, d.MaxKm, d.MaxHops, d.Avoid)
	}
	if g.classes[key] == nil {
		g.classes[key] = &class{
			sample: w, direct: direct, traffic: map[[2]int]model.Mbps{},
			trunks: map[[2]int]*trunk{}, from: map[int][]*trunk{}, near: map[int][]*trunk{},
		}
		if len(w.partners) == 0 {
			g.addLit(g.classes[key])
		}
	}
	return g.classes[key]
}

// addLit gives a class the lightpaths that exist, suit it and have room.
func (g *groomer) addLit(c *class) {
	d := &c.sample.demand
	g.barrier.Avoid(d.Avoid...)
	defer g.barrier.Allow(d.Avoid...)
	first, last := 0, len(g.t.Nodes)-1
	if c.direct {
		first, last = d.Source, d.Source
	}
	for router := first; router <= last; router++ {
		for _, carrier := range g.state.GroomedAt(router) {
			ride, suits := g.router.RideOn(d, carrier, router, &g.barrier)
			if !suits || carrier.Load >= carrier.Capacity || (c.direct && !g.router.ServesAlone(d, ride)) || (!c.direct && ride.Segment.Reversed) {
				continue
			}
			if g.lit[carrier.ID] == nil {
				t := &trunk{fastest: carrier.Capacity - carrier.Load}
				t.addSpans(carrier.Working, false, 1)
				t.from, t.to = carrier.Working.Ends(g.t)
				t.bins = []*bin{{trunk: t, lightpath: carrier.ID}}
				g.lit[carrier.ID] = t
			}
			c.list(g.lit[carrier.ID])
		}
	}
}

// ends puts two routers in order, where lightpaths serve both directions.
func (c *class) ends(from, to int) [2]int {
	if c.sample.spec.Bidirectional && !c.direct && from > to {
		return [2]int{to, from}
	}
	return [2]int{from, to}
}

func (c *class) list(t *trunk) {
	if c.from[t.from] = append(c.from[t.from], t); c.sample.spec.Bidirectional {
		c.from[t.to] = append(c.from[t.to], t)
	}
}

// trunkBetween returns the trunk for new lightpaths between two routers, or nil.
func (g *groomer) trunkBetween(c *class, from, to int) *trunk {
	ends := c.ends(from, to)
	t, known := c.trunks[ends]
	if known {
		return t
	}
	d := c.sample.demand
	d.Source, d.Target, d.Rate = ends[0], ends[1], 1
	g.router.BeginOneOf(g.packets)
	g.work += len(g.t.Nodes)
	if routes, outcome := g.router.Route(&d); outcome == graph.Found {
		t = g.newTrunk(d, routes)
	}
	c.trunks[ends] = t
	return t
}

func (g *groomer) newTrunk(d rwa.Demand, routes rwa.Routes) *trunk {
	t := &trunk{from: d.Source, to: d.Target, demand: d, hint: pack.Lay(routes), perMbps: inf}
	t.addSpans(routes.Working, d.Spec.Bidirectional, 1)
	spanKm := routes.Working.SpanKm(g.t)
	if routes.Backup != nil {
		share := 1.0
		if d.Spec.Protection == model.ProtectShared {
			share = 0.5
		}
		t.addSpans(routes.Backup, d.Spec.Bidirectional, share)
		spanKm = max(spanKm, routes.Backup.SpanKm(g.t))
	}
	for _, mode := range g.t.Modes {
		if spanKm <= mode.ReachKm+model.KmSlack && d.Slot+mode.Width <= g.t.Grid.Slots {
			t.modes, t.fastest = append(t.modes, mode), max(t.fastest, mode.Rate)
			t.perMbps = min(t.perMbps, float64(mode.Width)/float64(mode.Rate))
		}
	}
	return t
}

// nearTrunks lists the trunks from a router to its neighbours.
func (g *groomer) nearTrunks(c *class, router int) []*trunk {
	trunks, known := c.near[router]
	if known || c.direct {
		return trunks
	}
	for _, next := range g.neighbours(router) {
		if t := g.trunkBetween(c, router, next); t != nil {
			trunks = append(trunks, t)
		}
	}
	c.near[router] = trunks
	return trunks
}

// neighbours lists the nearest routers that light can reach without passing another.
func (g *groomer) neighbours(router int) (routers []int) {
	seen := map[int]bool{router: true}
	for queue := []int{router}; len(queue) > 0 && len(routers) < nearbyRouters; queue = queue[1:] {
		for _, arc := range g.t.Out(queue[0]) {
			node := g.t.To(arc)
			if seen[node] || !g.t.Usable(arc.Link()) {
				continue
			}
			if seen[node] = true; g.t.Nodes[node].Kind == model.KindRouter {
				routers = append(routers, node)
			} else {
				queue = append(queue, node)
			}
		}
	}
	return routers
}
