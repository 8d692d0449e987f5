package sim

import (
	"math/rand/v2"
	"slices"
	"testing"

	"pce/internal/graph"
	"pce/internal/model"
	"pce/internal/preempt"
)

func middlingScenario(t *testing.T, mix Mix, requests int) Scenario {
	t.Helper()
	s, err := PreemptionScenario(mix, mix.Loads()[1])
	if err != nil {
		t.Fatal(err)
	}
	s.Warmup, s.Requests = 1000, requests
	return s
}

// preemptionResults spares a second test the same long run.
var preemptionResults = map[Mix][]Result{}

// preemptionMeans runs the experiment, and returns a function that gives a policy's mean of a measure.
func preemptionMeans(t *testing.T, mix Mix) func(policy string, measure func(Tally) float64) float64 {
	if preemptionResults[mix] == nil {
		preemptionResults[mix] = run(t, 4, under(middlingScenario(t, mix, 8000), PreemptionPolicies()...)...)
	}
	results := preemptionResults[mix]
	return func(policy string, measure func(Tally) float64) float64 {
		return results[slices.IndexFunc(results, func(r Result) bool { return r.Policy.Name == policy })].Estimate(measure).Mean
	}
}

var baselines = []string{"random", "paper-mcnim", "paper-mcbim"}

func TestEachPreemptionDoesLessHarmThanTheBaselines(t *testing.T) {
	skipIfShort(t)
	for _, mix := range []Mix{MixPaper, MixFine} {
		mean := preemptionMeans(t, mix)
		for _, baseline := range baselines {
			if ours, theirs := mean("mcnim", Tally.VictimsPerPreemption), mean(baseline, Tally.VictimsPerPreemption); !(ours < theirs) {
				t.Errorf("mix %s: mcnim interrupts %.3f LSPs a preemption, and %s %.3f", mix, ours, baseline, theirs)
			}
			if ours, theirs := mean("mcbim", Tally.GbpsPerPreemption), mean(baseline, Tally.GbpsPerPreemption); !(ours < theirs) {
				t.Errorf("mix %s: mcbim interrupts %.1f Gb/s a preemption, and %s %.1f", mix, ours, baseline, theirs)
			}
			// Under the paper's mix its weights block far more, so their totals do not compare.
			if mix == MixPaper && baseline != "random" {
				continue
			}
			if ours, theirs := mean("mcbim", Tally.InterruptedGbpsPer1000), mean(baseline, Tally.InterruptedGbpsPer1000); !(ours < theirs) {
				t.Errorf("mix %s: mcbim interrupts %.0f Gb/s in all, and %s %.0f", mix, ours, baseline, theirs)
			}
		}
	}
}

// The best choice for one request need not be the best in the long run, so this is a test of its own.
func TestMCNIMInterruptsTheFewestLSPsInAll(t *testing.T) {
	skipIfShort(t)
	mean := preemptionMeans(t, MixFine)
	for _, other := range append([]string{"mcbim"}, baselines...) {
		if ours, theirs := mean("mcnim", Tally.InterruptedPer1000), mean(other, Tally.InterruptedPer1000); !(ours < theirs) {
			t.Errorf("for each 1,000 requests mcnim interrupts %.1f LSPs, and %s %.1f", ours, other, theirs)
		}
	}
}

// Every chooser is put the very same problems, so luck and history play no part.
func TestBaselinesAreSoundAndNeverBeatTheEngine(t *testing.T) {
	for _, mix := range []Mix{MixPaper, MixFine} {
		for _, policy := range PreemptionPolicies()[:2] {
			compared := 0
			policy.Victims = func(random *rand.Rand) preempt.Chooser {
				choosers := map[string]preempt.Chooser{"random": randomVictims(random), "paper": paperVictims}
				return func(p preempt.Problem) ([]model.LSPID, graph.Outcome) {
					ours, outcome := preempt.Cheapest(p)
					for name, choose := range choosers {
						if theirs, found := choose(p); found == graph.Found {
							compared++
							checkBaseline(t, p, name, ours, theirs)
						} else if name == "random" && outcome == graph.Found {
							t.Errorf("random found no victims, although %v will do", ours)
						}
					}
					return ours, outcome
				}
			}
			if run(t, 1, under(middlingScenario(t, mix, 1500), policy)...); compared < 100 {
				t.Errorf("mix %s, %s: only %d choices were compared", mix, policy.Name, compared)
			}
		}
	}
}

func checkBaseline(t *testing.T, p preempt.Problem, name string, ours, theirs []model.LSPID) {
	lsps := func(ids []model.LSPID) (list []*model.LSP) {
		for _, id := range ids {
			list = append(list, p.State.LSP(id))
		}
		return list
	}
	p.Router.Begin()
	switch {
	case slices.ContainsFunc(lsps(theirs), func(lsp *model.LSP) bool { return !p.MayEvict(lsp) }):
		t.Errorf("%s evicts %v, of which one is too strong", name, theirs)
	case !p.Fits(theirs):
		t.Errorf("%s evicts %v, which is not enough", name, theirs)
	case len(ours) == 0 || compareHarm(p, lsps(theirs), lsps(ours)) < 0:
		t.Errorf("under %s, %s evicts %v, which does less harm than the engine's %v", p.Demand.Spec.Preemption, name, theirs, ours)
	}
	for i := range theirs {
		if name == "random" && p.Fits(slices.Delete(slices.Clone(theirs), i, i+1)) {
			t.Errorf("random evicts %v needlessly", theirs[i])
		}
	}
}

// Two lightpaths join two routers: one has 40 + 40 Gb/s on it, the other 95.
func TestPaperWeightsChooseByTheirProxies(t *testing.T) {
	for policy, want := range map[model.Preemption]float64{model.PreemptMCNIM: 95, model.PreemptMCBIM: 40} {
		link, err := ErlangLink(2)
		if err != nil {
			t.Fatal(err)
		}
		tr, err := newTrial(Scenario{Topology: link, Traffic: Traffic{AddOnly: true}}, 1)
		if err != nil {
			t.Fatal(err)
		}
		tr.engine.Victims = paperVictims
		var victims []model.LSPID
		for i, gbps := range []float64{40, 40, 95, 50} {
			request := model.Request{Source: "1", Destination: "2", Layer: model.LayerPacket, BandwidthGbps: &gbps, Preemption: policy}
			if i == 3 {
				request.SetupPriority = new(HighPriority)
			}
			booked, err := tr.engine.Book(request, model.Origin{})
			if err != nil {
				t.Fatal(err)
			}
			victims = booked.Preempted
		}
		if len(victims) != 1 || tr.state.LSP(victims[0]).Rate.Gbps() != want {
			t.Errorf("%s evicts %v, want the one LSP of %v Gb/s", policy, victims, want)
		}
	}
}
