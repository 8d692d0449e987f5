package simcmd

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"pce/internal/cli/simcmd/chart"
	"pce/internal/cli/simcmd/report"
	"pce/internal/sim"
)

func newRestoration() *cobra.Command {
	return newExperiment(&cobra.Command{
		Use:   "restoration",
		Short: "Measure the time from a fibre cut until the light is back",
		Long: `Signals LSPs through a network of agents and switches on a virtual clock, cuts each link in
turn, and follows the light. Compares 1+1, shared backups with switches set in parallel and
hop by hop, and rerouting by the PCE. Messages take as long as light does in the fibre.`,
		Example: `  pce sim restoration --topology network.gml --lsps 300 --plot restoration.svg
  pce sim restoration --switch-delay 50ms --by-hops`,
	}, 1, &restoration{})
}

// restoration is the experiment that cuts links.
type restoration struct {
	topology topologyFlags
	spectrum spectrumFlags
	sim.Restoration
	byHops bool
}

func (r *restoration) addFlags(flags *pflag.FlagSet) {
	r.topology.addFlags(flags)
	r.spectrum.addFlags(flags)
	flags.IntVar(&r.LSPs, "lsps", 100, "LSPs requested, each between random nodes")
	flags.IntVar(&r.Cuts, "cuts", 0, "cut only a random sample of this many links (default every link)")
	flags.DurationVar(&r.Switching, "switch-delay", 10*time.Millisecond, "time that a switch takes over a command")
	flags.DurationVar(&r.PCEDelay, "pce-delay", 10*time.Millisecond, "time from an agent to the PCE, or back")
	flags.BoolVar(&r.byHops, "by-hops", false, "print a row for each length of the route that took over")
}

func (r *restoration) run(ctx context.Context, s session) (outcome, error) {
	if err := errors.Join(
		within("lsps", r.LSPs, 1, maxSignalled), within("cuts", r.Cuts, 0, maxCuts),
		lasting("switch-delay", r.Switching, maxSwitchDelay), lasting("pce-delay", r.PCEDelay, maxDelay),
	); err != nil {
		return outcome{}, err
	}
	network, err := r.topology.read(s)
	if err != nil {
		return outcome{}, err
	}
	if r.Topology, err = r.spectrum.apply(s, network.Document); err != nil {
		return outcome{}, err
	}
	results, err := s.Restore(ctx, r.Restoration, sim.Schemes()...)
	if err != nil {
		return outcome{}, err
	}
	o := outcome{panels: restorationPanels(results), panelsInRow: 2, pooled: true}
	o.Title = fmt.Sprintf("Cut to light on %s; %d cuts, %v a switch command, %v to the PCE", network.name, results[0].Cuts, r.Switching, r.PCEDelay)
	o.Notes = []string{fmt.Sprintf("Times are of the LSPs whose light came back, both ways, within %v.", sim.OutageLimit)}
	if !r.byHops {
		o.Notes = append(o.Notes, "MESSAGES/CUT includes the signalling of new backups, and no refreshes, retransmissions, Acks or Hellos.")
	}
	for _, result := range results {
		scheme := []report.Cell{label("network", "", network.name), label("scheme", "SCHEME", result.Name)}
		seeds := []report.Cell{label("seeds", "", s.Seeds)}
		if !r.byHops {
			o.Rows = append(o.Rows, slices.Concat(scheme, schemeCells(result), seeds))
			continue
		}
		for _, group := range result.Restored.ByHops() {
			count := []report.Cell{label("route_hops", "HOPS", group[0].Hops), label("restored", "RESTORED", len(group))}
			o.Rows = append(o.Rows, slices.Concat(scheme, count, outageCells(group), seeds))
		}
	}
	if !slices.ContainsFunc(results, func(r sim.RestorationResult) bool { return len(r.Restored) > 0 }) {
		return outcome{}, errors.New("no LSP was restored under any scheme: the links that were cut carry none, or there is no way around them")
	}
	return o, nil
}

func schemeCells(r sim.RestorationResult) []report.Cell {
	return slices.Concat([]report.Cell{
		label("lsps", "LSPS", r.Booked),
		label("cuts", "", r.Cuts),
		label("hit", "HIT", r.Hit),
		label("restored", "", len(r.Restored)),
		cell("restored_share", "RESTORED", roughPercent, float64(len(r.Restored))/float64(r.Hit)),
	}, outageCells(r.Restored), []report.Cell{
		cell("messages_per_cut", "MESSAGES/CUT", whole, float64(r.Messages)/float64(r.Cuts)),
		cell("bytes_per_cut", "", whole, float64(r.Bytes)/float64(r.Cuts)),
	})
}

func outageCells(o sim.Outages) []report.Cell {
	return []report.Cell{
		cell("median_ms", "MEDIAN MS", tenths, o.Percentile(0.5)),
		cell("p99_ms", "P99 MS", tenths, o.Percentile(0.99)),
		cell("worst_ms", "WORST MS", tenths, o.Percentile(1)),
	}
}

func restorationPanels(results []sim.RestorationResult) []chart.Panel {
	spread := chart.Panel{Title: "All restored LSPs", XLabel: "Percentile", YLabel: "Cut to light (ms)"}
	byHops := chart.Panel{Title: "By the route that took over", XLabel: "Hops", YLabel: "Median cut to light (ms)"}
	for _, r := range results {
		for percentile := 0.0; percentile <= 100; percentile += 2 {
			spread.Points = append(spread.Points, exactPoint(r.Name, percentile, r.Restored.Percentile(percentile/100)))
		}
		for _, group := range r.Restored.ByHops() {
			byHops.Points = append(byHops.Points, exactPoint(r.Name, float64(group[0].Hops), group.Percentile(0.5)))
		}
	}
	return []chart.Panel{spread, byHops}
}
