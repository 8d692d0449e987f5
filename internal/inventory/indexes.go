package inventory

import (
	"maps"
	"slices"

	"pce/internal/model"
)

// indexes are derived from the records. Lists are kept in order of id, so that two States
// with the same records give the same answers whatever their history.
type indexes struct {
	names       map[string]model.LSPID
	followers   map[model.LSPID][]model.LSPID // LSPs that asked to be diverse from the key
	waiting     map[model.LSPID]struct{}
	cared       map[model.LightpathID]struct{} // see needsCare
	holders     [model.WeakestPriority + 1]int // LSPs that hold slots, by hold priority
	onLink      [][]*Carrier
	groomedAt   [][]*Carrier                 // by end node
	guards      [][]*Carrier                 // by risk: see sharing.go
	headedAt    [][]*Carrier                 // by first node, once a lightpath has a tunnel id
	teardownsAt map[string][]*model.Teardown // by every node on the way
	risks       []model.Risk                 // scratch
	rivals      []*Carrier                   // scratch
	visits      uint64
	drains      drains
}

func newIndexes(t *model.Topology) indexes {
	return indexes{
		names: map[string]model.LSPID{}, followers: map[model.LSPID][]model.LSPID{}, waiting: map[model.LSPID]struct{}{},
		cared:  map[model.LightpathID]struct{}{},
		onLink: make([][]*Carrier, len(t.Links)), groomedAt: make([][]*Carrier, len(t.Nodes)),
		headedAt: make([][]*Carrier, len(t.Nodes)), teardownsAt: map[string][]*model.Teardown{},
		guards: make([][]*Carrier, t.Risks()+len(t.Nodes)),
	}
}

// GroomedAt lists the packet lightpaths that start or end at a router. The list changes with the State.
func (s *State) GroomedAt(node int) []*Carrier { return s.groomedAt[node] }

// HeadedAt lists the signalled lightpaths that start at a node. The list changes with the State.
func (s *State) HeadedAt(node int) []*Carrier { return s.headedAt[node] }

// Crossing lists, in order, the lightpaths that have a route over any of some links.
func (s *State) Crossing(links []model.Risk) (carriers []*Carrier) {
	for _, link := range links {
		carriers = append(carriers, s.onLink[link]...)
	}
	slices.SortFunc(carriers, byID)
	return slices.Compact(carriers)
}

// Waiting lists the preempted LSPs.
func (s *State) Waiting() []model.LSPID {
	if len(s.waiting) == 0 {
		return nil
	}
	return slices.Sorted(maps.Keys(s.waiting))
}

// AnyWeakerThan reports whether some LSP holds slots at a priority weaker than the given one.
func (s *State) AnyWeakerThan(priority int8) bool {
	return slices.ContainsFunc(s.holders[priority+1:], func(count int) bool { return count > 0 })
}

// needsCare reports whether a lightpath is anything but on its working route, or on its way
// there for the first time, with the backup that it should have.
func needsCare(l *model.Lightpath) bool {
	return (l.Active != model.RoleWorking && (l.Active != "" || l.Working.Status != model.RoutePending)) || l.Detour != nil || !l.Due.IsZero() ||
		(l.Protection.HasBackup() && (l.Backup == nil || l.Backup.Status == model.RouteBroken))
}

// Troubled lists, in order, the lightpaths that need care, have a route over a link that is
// down, or share a link with a shared backup that is in use.
func (s *State) Troubled() (troubled []*Carrier) {
	if len(s.cared)+len(s.topology.Unusable()) == 0 {
		return nil
	}
	s.visits++
	add := func(carriers ...*Carrier) {
		for _, c := range carriers {
			if c.visit != s.visits {
				c.visit, troubled = s.visits, append(troubled, c)
			}
		}
	}
	links := slices.Clone(s.topology.Unusable())
	for id := range s.cared {
		c := s.Lightpath(id)
		if add(c); c.Shares(c.Active) {
			for _, hop := range c.Backup.Hops {
				links = append(links, hop.Arc.Link())
			}
		}
	}
	slices.Sort(links)
	for _, link := range slices.Compact(links) {
		add(s.onLink[link]...)
	}
	slices.SortFunc(troubled, byID)
	return troubled
}

func (s *State) setLightpath(id model.LightpathID, lightpath *model.Lightpath) (old *model.Lightpath) {
	var carrier *Carrier
	if lightpath == nil {
		carrier = s.lightpaths.swap(id, nil)
	} else if carrier = s.lightpaths.get(id); carrier == nil {
		carrier = &Carrier{}
		carrier.Riders = carrier.onlyRider[:0]
		s.lightpaths.swap(id, carrier)
	}
	if carrier == nil {
		return nil
	}
	if old = carrier.Lightpath; old != nil {
		s.indexLightpath(carrier, false)
	}
	if carrier.Lightpath = lightpath; lightpath != nil {
		s.indexLightpath(carrier, true)
	}
	return old
}

func (s *State) indexLightpath(c *Carrier, add bool) {
	for role, route := range c.Routes() {
		s.hold(c.Lightpath, role, route, add)
		for _, hop := range route.Hops {
			enlist(&s.onLink[hop.Arc.Link()], c, add)
		}
	}
	if c.TunnelID != 0 {
		enlist(&s.headedAt[s.topology.From(c.Working.Hops[0].Arc)], c, add)
	}
	if needsCare(c.Lightpath) {
		if add {
			s.cared[c.ID] = struct{}{}
		} else {
			delete(s.cared, c.ID)
		}
	}
	if c.Layer == model.LayerPacket {
		from, to := c.Working.Ends(s.topology)
		enlist(&s.groomedAt[from], c, add)
		enlist(&s.groomedAt[to], c, add)
	}
	if c.Backup != nil && c.Protection == model.ProtectShared {
		s.indexGuard(c, add)
	}
}

// hold takes or gives back the slots of one route.
func (s *State) hold(l *model.Lightpath, role model.Role, route *model.Route, add bool) {
	shared, lit, working := l.Shares(role), l.Active == role, role != model.RoleBackup
	for _, hop := range route.Hops {
		for arc, slot := hop.Arc, int(hop.Slot); ; arc = arc.Reverse() {
			switch {
			case shared && add:
				s.spectrum.Reserve(arc, slot, route.Width, lit)
			case shared:
				s.spectrum.Unreserve(arc, slot, route.Width, lit)
			case add:
				s.spectrum.Take(arc, slot, route.Width, working)
			default:
				s.spectrum.Release(arc, slot, route.Width, working)
			}
			if !l.Bidirectional || arc != hop.Arc {
				break
			}
		}
	}
}

// enlist puts a carrier in a list or takes it out; either may have been done already.
func enlist(list *[]*Carrier, c *Carrier, add bool) {
	if !add {
		if i := slices.Index(*list, c); i >= 0 {
			*list = slices.Delete(*list, i, i+1)
		}
		return
	}
	i := len(*list)
	for i > 0 && (*list)[i-1].ID >= c.ID {
		i--
	}
	if i == len(*list) {
		*list = append(*list, c)
	} else if (*list)[i] != c {
		*list = slices.Insert(*list, i, c)
	}
}

func (s *State) setLSP(id model.LSPID, lsp *model.LSP) (old *model.LSP) {
	if old = s.lsps.swap(id, lsp); old != nil {
		s.unindexLSP(old)
	}
	if lsp != nil {
		s.indexLSP(lsp)
	}
	return old
}

func (s *State) indexLSP(lsp *model.LSP) {
	if lsp.Name != "" {
		s.names[lsp.Name] = lsp.ID
	}
	if lsp.State == model.StatePreempted {
		s.waiting[lsp.ID] = struct{}{}
	} else if len(lsp.Segments) > 0 {
		s.holders[lsp.HoldPriority]++
	}
	for _, leader := range leaders(&lsp.Spec) {
		s.followers[leader] = append(s.followers[leader], lsp.ID)
	}
	for _, segment := range lsp.Segments {
		c := s.Lightpath(segment.Lightpath)
		i := len(c.Riders)
		for i > 0 && c.Riders[i-1].ID > lsp.ID {
			i--
		}
		c.Riders, c.Load = slices.Insert(c.Riders, i, lsp), c.Load+lsp.Rate
	}
}

func (s *State) unindexLSP(lsp *model.LSP) {
	if lsp.Name != "" {
		delete(s.names, lsp.Name)
	}
	if lsp.State == model.StatePreempted {
		delete(s.waiting, lsp.ID)
	} else if len(lsp.Segments) > 0 {
		s.holders[lsp.HoldPriority]--
	}
	for _, leader := range leaders(&lsp.Spec) {
		s.followers[leader] = slices.DeleteFunc(s.followers[leader], func(id model.LSPID) bool { return id == lsp.ID })
		if len(s.followers[leader]) == 0 {
			delete(s.followers, leader)
		}
	}
	for _, segment := range lsp.Segments {
		c := s.Lightpath(segment.Lightpath)
		i := slices.Index(c.Riders, lsp)
		c.Riders, c.Load = slices.Delete(c.Riders, i, i+1), c.Load-lsp.Rate
	}
}
