package simcmd

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"pce/internal/cli/simcmd/chart"
	"pce/internal/cli/simcmd/report"
	"pce/internal/sim"
)

func newPreemption() *cobra.Command {
	return newExperiment(&cobra.Command{
		Use:   "preemption",
		Short: "Repeat the experiment on preemption of He, Li and Wang (2003)",
		Long: `Offers packet LSPs of two priorities to a 15-node mesh with 4 wavelengths of 100 Gb/s. The
mesh is our own, for want of the paper's figure. Compares the engine's MCNIM and MCBIM with
a random choice of victims and with the paper's own link weights.`,
		Example: "  pce sim preemption --mix fine --load 80:140:20 --plot preemption.svg",
	}, 5, &preemption{})
}

// preemption is the experiment of the preemption paper.
type preemption struct {
	mix  string
	load loadFlags
}

func (p *preemption) addFlags(flags *pflag.FlagSet) {
	flags.StringVar(&p.mix, "mix", "", "bandwidths: paper (50 to 70 Gb/s) or fine (2 to 30) (default both)")
	p.load.addFlags(flags, "three for each mix", 10_000)
}

func (p *preemption) run(ctx context.Context, s session) (outcome, error) {
	loads, err := p.load.parse()
	mixes := []sim.Mix{sim.MixPaper, sim.MixFine}
	if err := errors.Join(err, oneOf("mix", p.mix, mixes...)); err != nil {
		return outcome{}, err
	}
	if p.mix != "" {
		mixes = []sim.Mix{sim.Mix(p.mix)}
	}
	var scenarios []sim.Scenario
	for _, mix := range mixes {
		for _, erlang := range orDefault(loads, mix.Loads()...) {
			scenario, err := sim.PreemptionScenario(mix, erlang)
			if err != nil {
				return outcome{}, err
			}
			scenario.Warmup, scenario.Requests = warmupFor(erlang), p.load.requests
			for _, scenario.Policy = range sim.PreemptionPolicies() {
				scenarios = append(scenarios, scenario)
			}
		}
	}
	results, err := s.Run(ctx, scenarios...)
	if err != nil {
		return outcome{}, err
	}
	o := outcome{panelsInRow: len(mixes)}
	o.Title = fmt.Sprintf("Preemption on a 15-node mesh with 4 wavelengths; %d requests a trial", p.load.requests)
	o.Notes = []string{
		"LSPS and GB/S are what was interrupted: for each 1,000 requests, and for each request that preempted.",
		"A policy that blocks more high-priority requests preempts less often, so read the totals with HIGH BLOCKED.",
	}
	each := len(results) / len(mixes)
	for i, r := range results {
		o.Rows = append(o.Rows, preemptionRow(mixes[i/each], r))
	}
	addPanels := func(panel chart.Panel, measure func(sim.Tally) float64) {
		for i, mix := range mixes {
			panel.Title = "Mix: " + string(mix)
			o.panels = append(o.panels, byLoad(panel, results[i*each:(i+1)*each], measure))
		}
	}
	addPanels(chart.Panel{YLabel: "Victims per 1,000 requests"}, sim.Tally.InterruptedPer1000)
	addPanels(chart.Panel{YLabel: "Victims' Gb/s per 1,000 requests"}, sim.Tally.InterruptedGbpsPer1000)
	addPanels(chart.Panel{YLabel: "High priority blocked", Percent: true}, blockingAt(sim.HighPriority))
	return o, nil
}

func preemptionRow(mix sim.Mix, r sim.Result) []report.Cell {
	return slices.Concat([]report.Cell{
		label("mix", "MIX", string(mix)),
		label("load_erlang", "ERLANG", r.Traffic.Erlang),
		label("policy", "POLICY", r.Policy.Name),
		cell("strongest_blocking", "HIGH BLOCKED", percent, r.Estimate(blockingAt(sim.HighPriority))),
		cell("weakest_blocking", "LOW BLOCKED", roughPercent, r.Estimate(blockingAt(sim.LowPriority))),
		cell("interrupted_per_1000", "LSPS/1000", tenths, r.Estimate(sim.Tally.InterruptedPer1000)),
		cell("interrupted_gbps_per_1000", "GB/S/1000", whole, r.Estimate(sim.Tally.InterruptedGbpsPer1000)),
		cell("interrupted_per_preemption", "LSPS EACH", hundredths, r.Estimate(sim.Tally.VictimsPerPreemption)),
		cell("interrupted_gbps_per_preemption", "GB/S EACH", tenths, r.Estimate(sim.Tally.GbpsPerPreemption)),
	}, sizeCells(r))
}
