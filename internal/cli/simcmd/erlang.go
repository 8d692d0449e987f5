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
	"pce/internal/model"
	"pce/internal/sim"
)

func newErlang() *cobra.Command {
	return newExperiment(&cobra.Command{
		Use:     "erlang",
		Short:   "Check the simulator on one link against the Erlang B formula",
		Example: "  pce sim erlang --slots 10 --load 4:12:2",
	}, 10, &erlang{})
}

// erlang is the experiment whose answer is known exactly.
type erlang struct {
	slots int
	load  loadFlags
}

func (e *erlang) addFlags(flags *pflag.FlagSet) {
	flags.IntVar(&e.slots, "slots", 40, "channels of the link")
	e.load.addFlags(flags, "0.7 to 1.1 times the channels", 100_000)
}

func (e *erlang) run(ctx context.Context, s session) (outcome, error) {
	loads, err := e.load.parse()
	if err := errors.Join(err, within("slots", e.slots, 1, model.MaxSlots)); err != nil {
		return outcome{}, err
	}
	link, err := sim.ErlangLink(e.slots)
	if err != nil {
		return outcome{}, err
	}
	if len(loads) == 0 {
		for tenth := 7; tenth <= 11; tenth++ {
			loads = append(loads, float64(tenth*e.slots)/10)
		}
	}
	var scenarios []sim.Scenario
	for _, load := range loads {
		scenarios = append(scenarios, sim.Scenario{
			Topology: link, Traffic: sim.Traffic{Erlang: load}, Policy: sim.Policy{Name: "simulated"},
			Warmup: warmupFor(load), Requests: e.load.requests,
		})
	}
	results, err := s.Run(ctx, scenarios...)
	if err != nil {
		return outcome{}, err
	}
	var o outcome
	o.Title = fmt.Sprintf("One link of %d channels; %d requests a trial", e.slots, e.load.requests)
	panel := blockingPanel(fmt.Sprintf("One link of %d channels", e.slots), results)
	for _, r := range results {
		theory := sim.ErlangB(r.Traffic.Erlang, e.slots)
		panel.Points = append(panel.Points, exactPoint("Erlang B", r.Traffic.Erlang, theory))
		o.Rows = append(o.Rows, slices.Concat([]report.Cell{
			label("slots", "", e.slots),
			label("load_erlang", "ERLANG", r.Traffic.Erlang),
			cell("blocking", "BLOCKED", percent, r.Estimate(sim.Tally.Blocking)),
			cell("erlang_b", "ERLANG B", percent, theory),
			cell("occupancy", "OCCUPANCY", roughPercent, r.Estimate(sim.Tally.Occupancy)),
		}, sizeCells(r)))
	}
	o.panels = []chart.Panel{panel}
	return o, nil
}
