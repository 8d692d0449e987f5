package pcep

import (
	"cmp"
	"context"
	"fmt"
	"iter"
	"slices"

	"pce/internal/engine"
	"pce/internal/model"
	proto "pce/internal/proto/pcep"
)

// maxDryRuns bounds one pass of a search.
const maxDryRuns = 5_000

// solver answers queries with the engine's dry runs, of which a plain one takes exactly one.
// What a request cannot say to the engine is met by searching over further exclusions.
type solver struct {
	ctx    context.Context
	engine *engine.Engine
	// These belong to one pass.
	preempting, avoiding bool
	dryRuns              int
	// unsure says that one of the engine's own searches has reached its limit.
	unsure bool
	// first is why the earliest try failed.
	first *refusal
}

// found is a route, and a request that gets it.
type found struct {
	request model.Request
	route   *model.Route
}

// branch narrows a query by more links and perhaps a slot.
type branch struct {
	links []string
	slot  int // or -1
}

func (b branch) without(links ...string) branch {
	b.links = addSorted(slices.Clone(b.links), links...)
	return b
}

func (s *solver) exhausted() bool { return s.dryRuns >= maxDryRuns || s.ctx.Err() != nil }

// candidates yields routes that meet a query and keep clear of some more elements, the engine's
// own choice first. Any other route lacks one of that one's links, so leaving each out in turn misses none.
func (s *solver) candidates(q *query, clear model.Constraints) iter.Seq[found] {
	return func(yield func(found) bool) {
		seen := map[string]bool{}
		for queue := []branch{{slot: -1}}; len(queue) > 0 && !s.exhausted(); queue = queue[1:] {
			b := queue[0]
			f, ok := s.best(q, s.request(q, clear, b))
			if !ok {
				continue
			}
			next, fault := q.mend(f.route, b)
			s.first = cmp.Or(s.first, fault)
			if fault == nil {
				if !yield(f) {
					return
				}
				for _, hop := range f.route.Hops {
					next = append(next, b.without(q.Links[hop.Arc.Link()].ID))
				}
			}
			for _, b := range next {
				if key := fmt.Sprintf("%d%q", b.slot, b.links); !seen[key] {
					seen[key], queue = true, append(queue, b)
				}
			}
		}
	}
}

func (s *solver) request(q *query, clear model.Constraints, b branch) model.Request {
	request, limits := q.request, q.limits
	exclude := func(more model.Constraints) {
		limits.ExcludeNodes = slices.Concat(limits.ExcludeNodes, more.ExcludeNodes)
		limits.ExcludeLinks = slices.Concat(limits.ExcludeLinks, more.ExcludeLinks)
		limits.ExcludeSRLGs = slices.Concat(limits.ExcludeSRLGs, more.ExcludeSRLGs)
	}
	exclude(clear)
	exclude(model.Constraints{ExcludeLinks: b.links})
	if s.avoiding {
		exclude(q.avoidable)
	}
	if b.slot >= 0 {
		limits.Slot = &b.slot
	}
	request.Constraints = &limits
	if !s.preempting {
		request.Preemption = model.PreemptNever
	}
	return request
}

// mend says what is wrong with a route, if anything, and which branches hold every route that is free of that fault.
func (q *query) mend(r *model.Route, b branch) ([]branch, *refusal) {
	if q.width != 0 && r.Width != q.width {
		return nil, &refusal{unmet: true, reason: fmt.Sprintf("the route takes a mode of %d slots, not %d", r.Width, q.width)}
	}
	for _, hop := range r.Hops {
		link, id := hop.Arc.Link(), q.Links[hop.Arc.Link()].ID
		for _, step := range q.steps {
			if step.from != q.From(hop.Arc) || slices.Contains(step.links, link) {
				continue
			}
			// Either the link is not used, or the route comes in by it.
			var others []string
			for _, other := range q.linksAt(step.from) {
				if other != link && !slices.Contains(step.links, other) {
					others = append(others, q.Links[other].ID)
				}
			}
			return []branch{b.without(append(others, id)...), b.without(id), b.without(others...)},
				&refusal{unmet: true, reason: "no route keeps to the strict hops of the included route"}
		}
		for _, rule := range q.labels {
			if !rule.allows(q.Grid, link, int(hop.Slot), r.Width) {
				return q.otherLabels(b, id), &refusal{vector: rule.vector, unmet: true, reason: "no route has a free wavelength that the request allows"}
			}
		}
	}
	return nil, nil
}

// otherLabels tries each slot in turn, and with a slot the routes that avoid a link which forbids it.
func (q *query) otherLabels(b branch, link string) (next []branch) {
	if b.slot >= 0 {
		return []branch{b.without(link)}
	}
	for slot := range q.Grid.Slots {
		possible := slices.ContainsFunc(q.Modes, func(mode model.Mode) bool {
			return !slices.ContainsFunc(q.labels, func(rule labelRule) bool {
				unavoidable := rule.links == nil || rule.vector == proto.NoPathNoEndLabel
				return unavoidable && !(labelRule{sets: rule.sets}).allows(q.Grid, 0, slot, mode.Width)
			})
		})
		if possible {
			next = append(next, branch{b.links, slot})
		}
	}
	return next
}

// best returns the route that has the least of the query's objective. Hops and delay are
// minimised by tightening their bounds until nothing fits.
func (s *solver) best(q *query, request model.Request) (found, bool) {
	if q.objective == proto.MetricIGP || q.objective == proto.MetricTE {
		request.Algorithm = model.AlgorithmShortest
	}
	best, fault := s.affordable(q, request)
	if fault != nil {
		s.first = cmp.Or(s.first, fault)
		return best, false
	}
	for (q.objective == proto.MetricHops || q.objective == proto.MetricDelay) && !s.exhausted() {
		limits := *request.Constraints
		request.Constraints = &limits
		if q.objective == proto.MetricHops {
			limits.MaxHops = new(len(best.route.Hops) - 1)
		} else {
			limits.MaxKm = new(best.route.Km(q.Topology) - 0.001)
		}
		better, fault := s.affordable(q, request)
		if fault != nil {
			break
		}
		best = better
	}
	return best, true
}

// affordable falls back on the cheapest route if the policy's is past the bound on cost.
func (s *solver) affordable(q *query, request model.Request) (found, *refusal) {
	for {
		s.dryRuns++
		view, err := s.engine.DryRun(request)
		if err != nil {
			s.unsure = s.unsure || model.CodeOf(err) == model.CodeSearchLimit
			return found{}, refusalOf(err)
		}
		route := view.Lightpaths[0].Working
		cost := q.measure(route, proto.MetricTE)
		if cost <= q.maxCost {
			return found{request, route}, nil
		}
		if request.Algorithm == model.AlgorithmShortest {
			return found{}, &refusal{unmet: true, reason: fmt.Sprintf("the cheapest route costs %.7g, past the bound", cost)}
		}
		request.Algorithm = model.AlgorithmShortest
	}
}

func refusalOf(err error) *refusal {
	r := &refusal{reason: err.Error()}
	switch model.CodeOf(err) {
	case model.CodeNoRoute:
	case model.CodeNoSpectrum:
		r.vector = proto.NoPathNoResource | proto.NoPathRWA
	case model.CodeOutOfReach:
		r.vector = proto.NoPathRWA
	case model.CodeSearchLimit:
		r.vector = proto.NoPathUnavailable
	default:
		r.unmet = true
	}
	return r
}
