package pcep

import (
	"cmp"
	"context"
	"math"
	"reflect"
	"slices"

	"pce/internal/engine"
	"pce/internal/model"
	proto "pce/internal/proto/pcep"
)

// diversity gives the SVEC flags that bind two queries, by their indexes.
type diversity func(one, other int) uint32

// solve finds routes for all the queries that fit beside each other, or for none. It leaves the
// engine as it was. Like a booking, it counts on preemption only if there is no other way.
func solve(ctx context.Context, e *engine.Engine, queries []*query, apart diversity) ([]*model.Route, *refusal) {
	state := e.State()
	defer state.Rollback(state.Mark())
	var mayPreempt, mayAvoid bool
	for _, q := range queries {
		if q.refusal != nil {
			return nil, q.refusal
		}
		lend(e, q)
		mayPreempt = mayPreempt || state.AnyWeakerThan(int8(*q.request.SetupPriority))
		mayAvoid = mayAvoid || !reflect.ValueOf(q.avoidable).IsZero()
	}
	var s solver
	for _, pass := range []struct{ preempting, avoiding bool }{{false, true}, {false, false}, {true, true}, {true, false}} {
		if (pass.preempting && !mayPreempt) || (pass.avoiding && !mayAvoid) {
			continue
		}
		s = solver{ctx: ctx, engine: e, preempting: pass.preempting, avoiding: pass.avoiding}
		if routes := s.together(queries, apart); routes != nil {
			return routes, nil
		}
	}
	if s.exhausted() || s.unsure {
		return nil, &refusal{vector: proto.NoPathUnavailable, reason: "the search reached its limit, and there may yet be a route"}
	}
	return nil, s.first
}

// lend frees the slots of the LSP that a query is to replace.
func lend(e *engine.Engine, q *query) {
	if len(q.existing.hops) == 0 {
		return
	}
	first, state := q.existing.hops[0], e.State()
	arc, _ := q.ArcBetween(first.Link, first.From, first.To)
	for _, held := range state.AppendHoldings(nil, arc) {
		if c := held.Carrier; c.Layer == model.LayerOptical && q.NameRoute(c.Route(held.Role)).Holds(q.existing.hops, q.existing.width) {
			state.DeleteLSP(c.Riders[0].ID)
			return
		}
	}
}

func (s *solver) together(queries []*query, apart diversity) []*model.Route {
	if len(queries) == 1 {
		return s.place(queries, apart, nil)
	}
	// One that fails alone would fail behind every route of the others.
	for _, q := range queries {
		if s.place([]*query{q}, apart, nil) == nil {
			return nil
		}
	}
	if routes, settled := s.asPair(queries, apart); settled {
		return routes
	}
	if refused := tooFewWays(queries, apart); refused != nil {
		s.first = refused
		return nil
	}
	routes := s.place(queries, apart, nil)
	s.first = &refusal{unmet: true, reason: "each request has a route, but they have none that are diverse and fit beside each other"}
	return routes
}

// asPair hands two like queries to the engine's own joint search, for a route and its backup.
func (s *solver) asPair(queries []*query, apart diversity) (routes []*model.Route, settled bool) {
	q, flags := queries[0], apart(0, 1)
	if len(queries) != 2 || flags == 0 || !reflect.DeepEqual(q, queries[1]) ||
		len(q.labels)+len(q.limits.IncludeNodes)+q.width > 0 || q.objective != 0 || !math.IsInf(q.maxCost, 1) {
		return nil, false
	}
	request := s.request(q, model.Constraints{}, branch{slot: -1})
	request.Protection, request.Disjoint = model.ProtectDedicated, model.DisjointLink
	if flags&proto.DiverseNodes != 0 {
		request.Disjoint = model.DisjointNode
	} else if flags&proto.DiverseSRLGs != 0 {
		request.Disjoint = model.DisjointSRLG
	}
	view, err := s.engine.DryRun(request)
	if err == nil {
		return []*model.Route{view.Lightpaths[0].Working, view.Lightpaths[0].Backup}, true
	}
	s.first = refusalOf(err)
	// The engine's node-disjoint routes share no SRLG either, which may be more than was asked.
	return nil, request.Disjoint != model.DisjointNode || flags&proto.DiverseSRLGs != 0 || len(q.SRLGs) == 0
}

// place routes the queries that follow those already placed, and goes back on a choice that leaves no room for the rest.
func (s *solver) place(queries []*query, apart diversity, placed []*model.Route) []*model.Route {
	i, state := len(placed), s.engine.State()
	for f := range s.candidates(queries[i], clearOf(queries, apart, placed)) {
		routes := append(slices.Clip(placed), f.route)
		if len(routes) == len(queries) {
			return routes
		}
		mark := state.Mark()
		f.request.HoldPriority = new(0) // so that the next cannot evict it
		if _, err := s.engine.Book(f.request, model.Origin{}); err != nil {
			s.first = cmp.Or(s.first, refusalOf(err))
			continue
		}
		routes = s.place(queries, apart, routes)
		state.Rollback(mark)
		if routes != nil {
			return routes
		}
	}
	return nil
}

// clearOf returns what the next query must avoid to be diverse from the others. Routes may share
// a node at which both end.
func clearOf(queries []*query, apart diversity, placed []*model.Route) (clear model.Constraints) {
	next := len(placed)
	q := queries[next]
	avoidNode := func(node int) {
		if node != q.source && node != q.target {
			clear.ExcludeNodes = addSorted(clear.ExcludeNodes, q.Nodes[node].ID)
		}
	}
	for i, other := range queries {
		if i == next || apart(i, next) == 0 {
			continue
		}
		flags := apart(i, next)
		if flags&proto.DiverseNodes != 0 {
			avoidNode(other.source)
			avoidNode(other.target)
		}
		if i > next {
			continue
		}
		for _, risk := range q.AppendRisks(nil, placed[i].Hops, model.DisjointNode) {
			switch element, index := q.ElementOf(risk); {
			case element == model.ElementLink:
				clear.ExcludeLinks = addSorted(clear.ExcludeLinks, q.Links[index].ID)
			case element == model.ElementSRLG && flags&proto.DiverseSRLGs != 0:
				clear.ExcludeSRLGs = addSorted(clear.ExcludeSRLGs, q.SRLGs[index].ID)
			case element == model.ElementNode && flags&proto.DiverseNodes != 0:
				avoidNode(index)
			}
		}
	}
	return clear
}
