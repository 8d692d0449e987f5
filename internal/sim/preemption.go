package sim

import (
	"math/rand/v2"

	"pce/internal/model"
	"pce/internal/preempt"
)

// Mix is a distribution of bandwidths for the experiment of the preemption paper (He, Li and
// Wang, 2003). A wavelength carries 100 Gb/s.
type Mix string

const (
	// MixPaper is 50 to 70 Gb/s, so no two LSPs share a lightpath.
	MixPaper Mix = "paper"
	// MixFine is 2 to 30 Gb/s, so there is a choice of victims on each lightpath.
	MixFine Mix = "fine"
)

// The two priorities of the experiment.
const (
	HighPriority = 0
	LowPriority  = model.WeakestPriority
)

// Loads returns a light, a middling and a heavy load for the mix, in Erlang. As in the paper,
// high priority is rarely blocked at any of them.
func (m Mix) Loads() []float64 {
	if m == MixFine {
		return []float64{85, 100, 115}
	}
	return []float64{9, 12, 15}
}

// PreemptionScenario returns the paper's traffic on a mesh of its size: packet LSPs of two
// equally likely priorities between four pairs of routers, over four wavelengths. As in the
// paper, a victim is lost. Policy, Warmup and Requests are left to the caller.
func PreemptionScenario(mix Mix, erlang float64) (Scenario, error) {
	traffic := Traffic{
		Erlang: erlang, Layer: model.LayerPacket, Priorities: []int{HighPriority, LowPriority},
		Pairs: [][2]string{{"1", "13"}, {"5", "9"}, {"4", "2"}, {"5", "15"}},
	}
	switch mix {
	case MixPaper:
		traffic.Gbps = steps(50, 70, 0.1)
	case MixFine:
		traffic.Gbps = steps(2, 30, 0.1)
	default:
		return Scenario{}, invalid("the mix is %.40q; it must be %s or %s", mix, MixPaper, MixFine)
	}
	topology, err := model.NewTopology(preemptionMesh())
	return Scenario{Topology: topology, Traffic: traffic, DropVictims: true}, err
}

// preemptionMesh is our own drawing, for want of the paper's figure. Brackets mark the OXCs.
//
//	 1 ─── 4 ──[7]──[10]── 13
//	 │     │    │ ╲   │     │
//	 2 ─── 5 ── 8 ── 11 ──[14]
//	 │  ╱  │    │ ╱   │     │
//	[3]───[6]── 9 ──[12]── 15
func preemptionMesh() model.Document {
	const rows, nodes = 3, 15
	links := []ends{{3 - 1, 5 - 1}, {7 - 1, 11 - 1}, {9 - 1, 11 - 1}}
	for node := range nodes {
		if node%rows < rows-1 {
			links = append(links, ends{node, node + 1})
		}
		if node+rows < nodes {
			links = append(links, ends{node, node + rows})
		}
	}
	doc := document(nodes, links)
	for _, oxc := range []int{3, 6, 7, 10, 12, 14} {
		doc.Nodes[oxc-1].Kind = model.KindOXC
	}
	doc.Grid = &model.GridSpec{Slots: new(4)}
	return doc
}

// PreemptionPolicies returns the engine's two policies and three baselines. All route alike,
// and differ only in whom they evict when there is no room.
func PreemptionPolicies() []Policy {
	byWeights := func(*rand.Rand) preempt.Chooser { return paperVictims }
	return []Policy{
		{Name: "mcnim", Preemption: model.PreemptMCNIM},
		{Name: "mcbim", Preemption: model.PreemptMCBIM},
		{Name: "random", Victims: randomVictims},
		{Name: "paper-mcnim", Preemption: model.PreemptMCNIM, Victims: byWeights},
		{Name: "paper-mcbim", Preemption: model.PreemptMCBIM, Victims: byWeights},
	}
}
