package demands

import (
	"cmp"
	"context"
	"slices"

	"pce/internal/model"
	"pce/internal/plan/pack"
	"pce/internal/rwa"
)

// want is some LSPs of a demand that are all alike, in the numbering of the topology, and what has become of them.
type want struct {
	model.Demand
	position int // of the demand in the request
	spec     model.Spec
	demand   rwa.Demand
	partners []*want // those that its groups keep it apart from
	rank     int     // its place in the planner's order
	// byEngine says that it names an algorithm, which routes it around the plan. Any other is
	// packed, and where the engine is asked about it, that is for the shortest route.
	byEngine bool
	// couldEvict says that, as a single request, it would be free to preempt something that is lit.
	couldEvict bool

	// refusal says why it lacks LSPs. Before the plan is written, it means that no plan can serve it.
	refusal *model.Error
	// An optical demand has one need. A packet demand in a group has one for each of its own lightpaths.
	needs []int
	// packets holds, for each LSP of a packet demand, the lightpaths that it rides.
	packets []packet
	booked  []int // positions in the result
	// displaced says that a stronger LSP has taken a place that was planned for it.
	displaced bool
}

// read resolves the demands, and puts them in the order in which they will be booked.
func (p *planner) read(demands []model.Demand) {
	first := make([]int, len(demands)+1) // by demand, its first want
	for i, d := range demands {
		p.wants = appendWants(p.wants, d, i)
		first[i+1] = len(p.wants)
	}
	for i := range p.wants {
		p.order = append(p.order, &p.wants[i])
	}
	for _, g := range groupsOf(demands) {
		var members []*want
		for _, position := range g.members {
			members = append(members, p.order[first[position]:first[position+1]]...)
		}
		for _, w := range members {
			// An LSP has one level of disjointness for all purposes.
			w.Disjoint = stricter(w.Disjoint, g.level)
			w.partners = append(w.partners, slices.DeleteFunc(slices.Clone(members), func(other *want) bool { return other.position == w.position })...)
		}
	}
	for _, w := range p.order {
		p.resolve(w)
	}
	slices.SortStableFunc(p.order, func(a, b *want) int {
		return cmp.Or(cmp.Compare(a.spec.SetupPriority, b.spec.SetupPriority), cmp.Compare(b.precedence(), a.precedence()))
	})
	for rank, w := range p.order {
		w.rank = rank
	}
	for _, w := range p.order {
		slices.SortFunc(w.partners, func(a, b *want) int { return cmp.Compare(a.rank, b.rank) })
		w.partners = slices.Compact(w.partners)
	}
}

// appendWants makes a want of a demand that asks for any LSP, or of each LSP that has a slot of its own.
func appendWants(wants []want, d model.Demand, position int) []want {
	if len(d.Slots) == 0 && d.LSPs() > 0 {
		return append(wants, want{Demand: d, position: position})
	}
	for nth, slot := range d.Slots {
		one := model.Demand{Request: d.AtSlot(slot)}
		one.Name = nameOf(&d, nth)
		wants = append(wants, want{Demand: one, position: position})
	}
	return wants
}

// precedence is higher for those that should lead their groups. All the routes of a follower keep
// clear of its leader, at the follower's level, which costs least if it is lax or has no backup.
func (w *want) precedence() int {
	switch {
	case len(w.partners) == 0:
		return 2 * len(levels)
	case w.Protection.HasBackup():
		return 2*slices.Index(levels, w.Disjoint) + 1
	}
	return 2 * slices.Index(levels, w.Disjoint)
}

// outranksSome reports whether another want has a weaker setup priority.
func (p *planner) outranksSome(w *want) bool {
	return w.refusal == nil && w.spec.SetupPriority < p.order[len(p.order)-1].spec.SetupPriority
}

func (p *planner) resolve(w *want) {
	for nth := 0; nth == 0 || (nth < w.LSPs() && w.Name != ""); nth++ {
		request := w.Request
		request.Name = nameOf(&w.Demand, nth)
		var err error
		if w.spec, err = p.engine.Admit(request); err != nil {
			w.refusal = asModelError(err)
			return
		}
	}
	w.couldEvict = w.spec.Preemption != model.PreemptNever && p.state.AnyWeakerThan(w.spec.SetupPriority)
	routed := w.spec
	if w.byEngine = w.Algorithm != "" || w.JVWR != nil; !w.byEngine {
		routed.Algorithm, routed.JVWR = model.AlgorithmShortest, nil
	}
	w.demand = rwa.NewDemand(p.state, &routed, 0)
}

// gatherNeeds lists the lightpaths to be packed, and returns the number of LSPs that they would serve.
func (p *planner) gatherNeeds(ctx context.Context) (lsps int) {
	var packets []*want
	for _, w := range p.order {
		switch {
		case w.refusal != nil || w.byEngine:
		case w.spec.Layer == model.LayerPacket:
			packets = append(packets, w)
		default:
			w.needs, lsps = []int{len(p.needs)}, lsps+w.LSPs()
			p.needs = append(p.needs, p.needOf(&w.demand, w.LSPs(), 1))
		}
	}
	lsps += p.groom(ctx, packets)
	for _, follower := range p.order {
		for _, leader := range follower.partners {
			if leader.rank < follower.rank {
				p.keepApart(leader.needs, follower.needs, follower.spec.Disjoint)
			}
		}
	}
	return lsps
}

func (p *planner) keepApart(leaders, followers []int, level model.Disjoint) {
	for _, leader := range leaders {
		for _, follower := range followers {
			apart := pack.Apart{Leader: leader, Follower: follower, Level: level}
			p.needs[leader].Apart = append(p.needs[leader].Apart, apart)
			p.needs[follower].Apart = append(p.needs[follower].Apart, apart)
		}
	}
}

func (p *planner) needOf(d *rwa.Demand, count, worth int) pack.Need {
	need := pack.Need{
		Source: d.Source, Target: d.Target, Via: d.Via, Bidirectional: d.Spec.Bidirectional,
		Protection: d.Spec.Protection, Disjoint: d.Spec.Disjoint,
		Slot: d.Slot, MaxKm: d.MaxKm, MaxHops: d.MaxHops, Avoid: d.Avoid, Count: count, Worth: worth,
	}
	for width, reachKm := range p.router.Widths(d.Rate) {
		need.Widths = append(need.Widths, pack.Width{Slots: width, ReachKm: reachKm})
	}
	return need
}
