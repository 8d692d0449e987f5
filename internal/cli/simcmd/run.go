package simcmd

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"pce/internal/cli/display"
	"pce/internal/cli/failure"
	"pce/internal/cli/simcmd/chart"
	"pce/internal/cli/simcmd/report"
	"pce/internal/model"
	"pce/internal/sim"
)

func newRun() *cobra.Command {
	return newExperiment(&cobra.Command{
		Use:   "run",
		Short: "Compare policies on your own network and traffic",
		Long: `Offers Poisson traffic between random pairs of nodes, at each load, to each policy.
Lists take commas, and numbers may be ranges such as 100:300:50.`,
		Example: `  pce sim run --topology network.gml --slots 40 --load 200:300:25 --plot blocking.svg
  pce sim run --mesh 30:50 --protection shared --policy fir,jvwr,priced
  pce sim run --grid flex --mode 100:3:3000,400:6:800,400:10 --bandwidth-gbps 100,400
  pce sim run --layer packet --bandwidth-gbps 1:40 --priority 0,7 --preemption mcbim --slots 8`,
	}, 5, &custom{})
}

// custom is the experiment that the user describes.
type custom struct {
	topology topologyFlags
	spectrum spectrumFlags
	traffic  trafficFlags
	load     loadFlags
	warmup   int
	policies []string

	preemption  string
	dropVictims bool
}

func (c *custom) addFlags(flags *pflag.FlagSet) {
	c.topology.addFlags(flags)
	c.spectrum.addFlags(flags)
	c.traffic.addFlags(flags)
	flags.StringSliceVar(&c.policies, "policy", []string{"priced", "shortest"},
		"`policies` to compare: priced, shortest, fir, jvwr[:LENGTH_WEIGHT], ksp-ff[:ROUTES[:km|hops]]")
	flags.StringVar(&c.preemption, "preemption", "", "mcnim, mcbim or never (default the file's, else mcnim)")
	flags.BoolVar(&c.dropVictims, "drop-victims", false, "end a preempted LSP, instead of rerouting it when there is room")
	c.load.addFlags(flags, "three that begin to fill the network", 20_000)
	flags.IntVar(&c.warmup, "warmup", 0, "requests before the counting starts (default ten times the load, at least 1000)")
}

func (c *custom) run(ctx context.Context, s session) (outcome, error) {
	traffic, trafficErr := c.traffic.parse(s)
	loads, loadErr := c.load.parse()
	policies, policyErr := parsePolicies(c.policies)
	if err := errors.Join(trafficErr, loadErr, policyErr, c.check()); err != nil {
		return outcome{}, err
	}
	network, err := c.topology.read(s)
	if err != nil {
		return outcome{}, err
	}
	topology, err := c.spectrum.apply(s, network.Document)
	if err != nil {
		return outcome{}, err
	}
	if traffic.AddOnly {
		loads = []float64{0}
	} else if len(loads) == 0 {
		loads = sim.TellingLoads(topology, traffic)
	}
	var scenarios []sim.Scenario
	for _, traffic.Erlang = range loads {
		warmup := c.warmup
		if !s.given("warmup") && !traffic.AddOnly {
			warmup = warmupFor(traffic.Erlang)
		}
		for _, policy := range policies {
			policy.Preemption = model.Preemption(c.preemption)
			scenarios = append(scenarios, sim.Scenario{
				Topology: topology, Traffic: traffic, Policy: policy, Warmup: warmup, Requests: c.load.requests, DropVictims: c.dropVictims,
			})
		}
	}
	results, err := s.Run(ctx, scenarios...)
	if err != nil {
		return outcome{}, blame(s, err, "policy", "bandwidth-gbps", "layer", "mode", "topology")
	}
	return customOutcome(network.name, results), nil
}

func (c *custom) check() error {
	if c.traffic.addOnly && len(c.load.loads) > 0 {
		return failure.Usage("--add-only and --load exclude each other: --requests says how many are added")
	}
	if c.traffic.addOnly && c.load.requests+c.warmup > maxAdded {
		return failure.Usage("with --add-only, --requests and --warmup may come to %d at most", maxAdded)
	}
	return errors.Join(
		within("warmup", c.warmup, 0, maxRequests),
		oneOf("preemption", c.preemption, model.PreemptMCNIM, model.PreemptMCBIM, model.PreemptNever),
	)
}

func customOutcome(name string, results []sim.Result) outcome {
	t, traffic := results[0].Topology, results[0].Traffic
	strongest, weakest := traffic.PriorityRange()
	ranked, protected := strongest != weakest, traffic.Protection.HasBackup()
	o := outcome{panelsInRow: 2, panels: []chart.Panel{blockingPanel(name, results)}}
	o.Title = fmt.Sprintf("%s: %d nodes, %d links, %d %s-grid slots; %d requests a trial",
		name, len(t.Nodes), len(t.Links), t.Grid.Slots, t.Grid.Type, results[0].Requests)
	for _, r := range results {
		erlang := r.Traffic.Erlang
		if traffic.AddOnly {
			erlang = math.NaN()
		}
		o.Rows = append(o.Rows, slices.Concat([]report.Cell{
			label("network", "", name),
			label("load_erlang", when(!traffic.AddOnly, "ERLANG"), erlang),
			label("policy", "POLICY", r.Policy.Name),
			cell("blocking", "BLOCKED", percent, r.Estimate(sim.Tally.Blocking)),
			cell("bandwidth_blocking", when(len(traffic.Gbps) > 1, "BY BANDWIDTH"), percent, r.Estimate(sim.Tally.BandwidthBlocking)),
			cell("strongest_blocking", when(ranked, fmt.Sprint("PRIORITY ", strongest)), percent, r.Estimate(blockingAt(strongest))),
			cell("weakest_blocking", when(ranked, fmt.Sprint("PRIORITY ", weakest)), percent, r.Estimate(blockingAt(weakest))),
			cell("occupancy", "OCCUPANCY", roughPercent, r.Estimate(sim.Tally.Occupancy)),
			cell("hops", "HOPS", hundredths, r.Estimate(sim.Tally.MeanHops)),
			cell("spare_ratio", when(protected, "SPARE RATIO"), thousandths, r.Estimate(sim.Tally.SpareRatio)),
			cell("interrupted_per_1000", when(ranked, "INTERRUPTED/1000"), tenths, r.Estimate(sim.Tally.InterruptedPer1000)),
			cell("interrupted_gbps_per_1000", when(ranked, "GB/S/1000"), whole, r.Estimate(sim.Tally.InterruptedGbpsPer1000)),
			speedCell(r),
		}, sizeCells(r)))
	}
	addPanel := func(panel chart.Panel, measure func(sim.Tally) float64) {
		panel.Title = display.Safe(name)
		o.panels = append(o.panels, byLoad(panel, results, measure))
	}
	addPanel(chart.Panel{YLabel: "Slots in use", Percent: true}, sim.Tally.Occupancy)
	if protected {
		addPanel(chart.Panel{YLabel: "Spare ratio"}, sim.Tally.SpareRatio)
	}
	if ranked {
		addPanel(chart.Panel{YLabel: "Victims per 1,000 requests"}, sim.Tally.InterruptedPer1000)
	}
	return o
}
