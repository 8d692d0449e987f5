package graph

import (
	"math"
	"slices"

	"pce/internal/model"
)

// quickSearch is the A* that settles each plane of each node once.
type quickSearch[P planes] struct {
	labels  []quickLabel[P]
	settled []P // by node
	// wanted is the planes that may yet reach the target; the others are settled in advance.
	wanted P
	// checkAt is the number of labels at which to stop and look at the whole network.
	checkAt        int
	flooded, aimed bool

	full     []int32   // by link: 1 if it has none of the wanted planes
	pastFull []float64 // by node: the distance to the target over the other links
}

// quickLabel is a route from the source, with the planes on which it is free at its last node.
type quickLabel[P planes] struct {
	planes P
	cost   float64
	node   int32
	parent int32
	arc    model.Arc
	// allowance is how many more hops may take slots that are not reserved already.
	allowance int32
}

const (
	noAllowance = -1
	// maxLabels keeps a hopeless search from using up memory before it uses up its work.
	maxLabels = 1 << 19
	// crowded is the occupancy from which most planes are expected to lead nowhere.
	crowded = 0.35
	// smallNetwork is the number of nodes up to which a search is over before looking around pays.
	smallNetwork = 32
)

func (l *labelSearch[P]) quickly(allowance int) Outcome {
	s := &l.quick
	s.wanted, s.checkAt, s.flooded, s.aimed, l.isStrict = l.all, math.MaxInt, false, false, false
	if allowance == noAllowance && !l.q.Blind && l.looksAround {
		if s.checkAt = len(l.edges); l.spectrum.Occupancy() > crowded {
			s.checkAt = 0
		}
	}
	l.restart(allowance)
	return l.advanceQuick(l.below())
}

func (l *labelSearch[P]) restart(allowance int) {
	s := &l.quick
	if len(s.labels) > len(s.settled)/4 {
		clear(s.settled)
	} else {
		for i := range s.labels {
			s.settled[s.labels[i].node] = l.none
		}
	}
	s.labels = append(s.labels[:0], quickLabel[P]{planes: s.wanted, node: int32(l.q.Source), allowance: int32(allowance)})
	l.open = append(l.open[:0], newEntry(0, 0))
}

// advanceQuick settles labels, cheapest first, until one reaches the target.
func (l *labelSearch[P]) advanceQuick(below float64) Outcome {
	s, limit := &l.quick, ceiling(below)
	weights, left := l.q.Metric.Weights, l.cost.tables[0]
	plain := !l.anyConverts && s.labels[0].allowance == noAllowance
	for held := noEntry; ; {
		if len(s.labels) > s.checkAt {
			if held != noEntry {
				l.open.push(held)
			}
			if held = noEntry; !l.lookAround() {
				return Impossible
			}
			left = l.cost.tables[0]
		}
		top := l.open.pushPop(held)
		if held = noEntry; top >= limit {
			return Impossible
		}
		if l.Work--; l.Work < 0 || len(s.labels) > maxLabels {
			return GaveUp
		}
		index := top.item()
		from := s.labels[index]
		if !meet(&from.planes, &from.planes, &s.wanted, &s.settled[from.node]) {
			continue
		}
		if join(&s.settled[from.node], &from.planes); int(from.node) == l.q.Target {
			l.traceQuick(index)
			return Found
		}
		for _, e := range l.edges[from.node] {
			var free P
			if !meet(&free, &from.planes, l.usableOn(e.arc), &s.settled[e.to]) && !l.anyConverts {
				continue
			}
			cost, allowance := from.cost+weights[e.arc], from.allowance
			if allowance != noAllowance {
				if l.arrive(&free, &from.planes, &l.shared[e.arc], e.to, allowance, &s.settled[e.to]) {
					held = l.open.offer(held, newEntry(cost+left[e.to], s.add(&free, cost, index, e, allowance)))
				}
				if allowance--; allowance < 0 {
					continue
				}
			}
			if plain || l.arrive(&free, &from.planes, &l.usable[e.arc], e.to, allowance, &s.settled[e.to]) {
				held = l.open.offer(held, newEntry(cost+left[e.to], s.add(&free, cost, index, e, allowance)))
			}
		}
	}
}

// add writes a label field by field: copying one that was just assembled stalls the processor.
func (s *quickSearch[P]) add(free *P, cost float64, parent int32, e edge, allowance int32) int32 {
	index := len(s.labels)
	s.labels = append(s.labels, quickLabel[P]{})
	added := &s.labels[index]
	join(&added.planes, free)
	added.cost, added.node, added.parent, added.arc, added.allowance = cost, e.to, parent, e.arc, allowance
	return int32(index)
}

// arrive sets out to the planes worth going on with once a route has crossed an arc, and
// reports whether there are any.
func (l *labelSearch[P]) arrive(out, before, arc *P, node, allowance int32, settled *P) bool {
	if !meet(out, before, arc, &l.none) {
		return false
	}
	if l.converts[node] {
		*out = l.all
	}
	return meet(out, out, l.alive(node, allowance), settled)
}

// lookAround helps a search that has not arrived soon, and reports whether it still can. There
// are two remedies, each tried once: to learn which planes join the two ends at all, which a
// crowded network needs most, and to start again with estimates that know of the full links.
func (l *labelSearch[P]) lookAround() bool {
	s := &l.quick
	flood := !s.flooded && (s.aimed || s.checkAt == 0)
	if flood {
		s.flooded, s.checkAt = true, len(s.labels)+len(l.edges)
	} else {
		s.aimed, s.checkAt = true, 8*len(l.edges)
	}
	if s.flooded && s.aimed {
		s.checkAt = math.MaxInt
	}
	switch {
	case !flood:
		l.aimPastFullLinks()
		l.restart(noAllowance)
		return !math.IsInf(l.cost.tables[0][l.q.Source], 1)
	case l.anyConverts:
		return l.floodOnce()
	}
	return l.connectedPlanes(&s.wanted)
}

func (l *labelSearch[P]) aimPastFullLinks() {
	s := &l.quick
	l.loadAll()
	s.full = slices.Grow(s.full[:0], len(l.reasons))[:len(l.reasons)]
	var open P
	for link := range s.full {
		s.full[link] = int32(flag(!meet(&open, &l.usable[2*link], &s.wanted, &l.none) && !meet(&open, &l.usable[2*link+1], &s.wanted, &l.none)))
	}
	s.pastFull = slices.Grow(s.pastFull[:0], len(l.edges))[:len(l.edges)]
	l.dijkstra(s.pastFull, l.q.Metric.Weights, s.full, l.q.Target, -1)
	l.cost.tables[0] = s.pastFull
	l.Work -= len(l.edges)
}

func (l *labelSearch[P]) traceQuick(arrival int32) {
	labels, arcs := l.quick.labels, l.path.Arcs[:0]
	for i := arrival; i != 0; i = labels[i].parent {
		arcs = append(arcs, labels[i].arc)
	}
	slices.Reverse(arcs)
	l.path.Cost, l.path.Arcs, l.path.Legs = labels[arrival].cost, arcs, l.path.Legs[:0]
}
