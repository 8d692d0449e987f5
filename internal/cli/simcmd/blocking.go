package simcmd

import (
	"context"
	"errors"
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"pce/internal/cli/failure"
	"pce/internal/cli/simcmd/report"
	"pce/internal/sim"
)

func newBlocking() *cobra.Command {
	return newExperiment(&cobra.Command{
		Use:   "blocking",
		Short: "Compare priced with first fit under two published traffic models",
		Long: `Case A (DeepRMSA): one-way lightpaths of 25 to 100 Gb/s on 100 flex-grid slots, wider
the farther they go. Case B (PtrNet-RSA): two-way lightpaths on 40 wavelengths.

With --data, runs the four published settings beside their published figures. The folder
holds nsfnet.json, cost239.json and usnet.json, which are to be had from the XLRON project.`,
		Example: `  pce sim blocking --data ./topologies
  pce sim blocking --case B --topology network.gml --load 200:300:25 --plot blocking.svg`,
	}, 10, &blocking{})
}

// blocking is the experiment on cases A and B.
type blocking struct {
	onlyCase, data string
	topology       topologyFlags
	load           loadFlags
}

// setting is a case on a network.
type setting struct {
	sim.Case
	network
	published *sim.Published // nil unless the network is a published one
}

func (b *blocking) addFlags(flags *pflag.FlagSet) {
	flags.StringVar(&b.onlyCase, "case", "", "A or B (default both)")
	flags.StringVar(&b.data, "data", "", "`folder` with the networks of the published figures")
	b.topology.addFlags(flags)
	b.load.addFlags(flags, "the published one, else three that begin to fill the network", 20_000)
}

func (b *blocking) run(ctx context.Context, s session) (outcome, error) {
	b.onlyCase = strings.ToUpper(b.onlyCase)
	loads, err := b.load.parse()
	if err := errors.Join(err, oneOf("case", b.onlyCase, sim.CaseA, sim.CaseB)); err != nil {
		return outcome{}, err
	}
	settings, err := b.settings(s)
	if err != nil {
		return outcome{}, err
	}
	var scenarios []sim.Scenario
	for _, setting := range settings {
		more, err := setting.scenarios(loads, b.load.requests)
		if err != nil {
			return outcome{}, fmt.Errorf("case %s on %q: %w", setting.Case, setting.name, err)
		}
		scenarios = append(scenarios, more...)
	}
	results, err := s.Run(ctx, scenarios...)
	if err != nil {
		return outcome{}, blame(s, err, "topology", "data")
	}
	o := outcome{panelsInRow: 2}
	o.Title = fmt.Sprintf("Blocking under dynamic traffic; %d requests a trial", b.load.requests)
	o.Notes = []string{"RATIO is the blocking over that of first fit on 50 routes by hops."}
	if s.given("data") {
		o.Notes = append(o.Notes, "PUBLISHED and AGENT (reinforcement learning) are as XLRON tabulates them for Doherty et al., JOCN 2025.")
	}
	each := len(results) / len(settings)
	for i, setting := range settings {
		own := results[i*each : (i+1)*each]
		o.Rows = append(o.Rows, setting.rows(own)...)
		o.panels = append(o.panels, blockingPanel(fmt.Sprintf("Case %s, %s", setting.Case, setting.name), own))
	}
	return o, nil
}

func (b *blocking) settings(s session) ([]setting, error) {
	var settings []setting
	wanted := func(c sim.Case) bool { return b.onlyCase == "" || b.onlyCase == string(c) }
	if !s.given("data") {
		network, err := b.topology.read(s)
		for _, c := range []sim.Case{sim.CaseA, sim.CaseB} {
			if wanted(c) {
				settings = append(settings, setting{Case: c, network: network})
			}
		}
		return settings, err
	}
	if slices.ContainsFunc([]string{"topology", "format", "mesh"}, s.given) {
		return nil, failure.Usage("--data excludes --topology, --format and --mesh")
	}
	networks := map[string]network{}
	for _, published := range sim.PublishedFigures() {
		if !wanted(published.Case) {
			continue
		}
		if _, read := networks[published.Network]; !read {
			network, err := readNetwork(s, "data", filepath.Join(b.data, published.Network+".json"), "")
			if err != nil {
				return nil, err
			}
			networks[published.Network] = network
		}
		settings = append(settings, setting{published.Case, networks[published.Network], &published})
	}
	return settings, nil
}

// scenarios has the three policies for each load in turn.
func (s setting) scenarios(loads []float64, requests int) ([]sim.Scenario, error) {
	scenario, err := s.Scenario(s.Document, 0)
	if err != nil {
		return nil, err
	}
	if s.published != nil {
		loads = orDefault(loads, s.published.Erlang)
	} else {
		loads = orDefault(loads, sim.TellingLoads(scenario.Topology, scenario.Traffic)...)
	}
	var scenarios []sim.Scenario
	published, strongest, priced := sim.BlockingPolicies()
	for _, erlang := range loads {
		// The published warm-up is five mean holding times at the highest published load.
		scenario.Traffic.Erlang, scenario.Requests, scenario.Warmup = erlang, requests, max(sim.CaseWarmup, int(5*erlang))
		for _, scenario.Policy = range []sim.Policy{published, strongest, priced} {
			scenarios = append(scenarios, scenario)
		}
	}
	return scenarios, nil
}

func (s setting) rows(results []sim.Result) (rows [][]report.Cell) {
	for atLoad := range slices.Chunk(results, 3) {
		for i, r := range atLoad {
			ratio, published, agent := r.RatioTo(atLoad[1], sim.Tally.Blocking), math.NaN(), math.NaN()
			publishedError := math.NaN()
			if s.published != nil && r.Traffic.Erlang == s.published.Erlang && i == 0 {
				published, publishedError, agent = s.published.FirstFit, s.published.FirstFitError, s.published.Agent
			}
			rows = append(rows, slices.Concat([]report.Cell{
				label("case", "CASE", string(s.Case)),
				label("network", "NETWORK", s.name),
				label("load_erlang", "ERLANG", r.Traffic.Erlang),
				label("policy", "POLICY", r.Policy.Name),
				cell("blocking", "BLOCKED", percent, r.Estimate(sim.Tally.Blocking)),
				cell("ratio", "RATIO", hundredths, ratio),
				cell("published_blocking", when(s.published != nil, "PUBLISHED"), percent, published),
				cell("published_error", when(s.published != nil, "±"), percent, publishedError),
				cell("published_agent_blocking", when(s.published != nil, "AGENT"), percent, agent),
				cell("bandwidth_blocking", "", percent, r.Estimate(sim.Tally.BandwidthBlocking)),
				cell("occupancy", "", percent, r.Estimate(sim.Tally.Occupancy)),
				cell("hops", "", hundredths, r.Estimate(sim.Tally.MeanHops)),
				speedCell(r),
			}, sizeCells(r)))
		}
	}
	return rows
}
