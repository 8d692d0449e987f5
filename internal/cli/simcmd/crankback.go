package simcmd

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"pce/internal/cli/simcmd/chart"
	"pce/internal/cli/simcmd/report"
	"pce/internal/model"
	"pce/internal/proto/rsvp/wire"
	"pce/internal/sim"
)

func newCrankback() *cobra.Command {
	return newExperiment(&cobra.Command{
		Use:   "crankback",
		Short: "Repeat the experiment on crankback of Wang, Hua and Ji (2008)",
		Long: `Signals an LSP from node 1 to node 8 of a 15-node ladder, on a virtual clock. Each node in
turn refuses it, on Path and on Resv, and it is repaired at the source and at the failing
node. Prints the measured set-up time beside the paper's formula, and the messages sent.`,
		Example: "  pce sim crankback --hop-delay 2ms --computation 10ms --plot crankback.svg",
	}, noSeeds, &crankback{})
}

// crankback is the experiment of the crankback paper.
type crankback struct{ hopDelay, computation time.Duration }

func (c *crankback) addFlags(flags *pflag.FlagSet) {
	flags.DurationVar(&c.hopDelay, "hop-delay", time.Millisecond, "time that a message takes to a neighbour")
	flags.DurationVar(&c.computation, "computation", 5*time.Millisecond, "time that the PCE takes over a route")
}

func (c *crankback) run(ctx context.Context, _ session) (outcome, error) {
	if err := errors.Join(lasting("hop-delay", c.hopDelay, maxHopDelay), lasting("computation", c.computation, maxDelay)); err != nil {
		return outcome{}, err
	}
	o := outcome{panelsInRow: 2}
	o.Title = fmt.Sprintf("Crankback on a 15-node ladder, from 1 to 8; %v a hop, %v a computation", c.hopDelay, c.computation)
	o.Notes = []string{
		"MESSAGES and BYTES count each hop of Path, Resv, their errors and teardowns, until the LSP is up.",
		"Refreshes, retransmissions, Acks and Hellos are left out; --csv and --json count them apart.",
		"Node 8 has no way onward to change, so node 7 repairs for it. The paper leaves that case out.",
	}
	var traffic []chart.Panel
	for _, message := range []wire.Type{wire.Path, wire.Resv} {
		times := chart.Panel{Title: message.String() + " fails", XLabel: "Failing node", YLabel: "Set-up time (ms)"}
		bytes := chart.Panel{Title: times.Title, XLabel: times.XLabel, YLabel: "Signalling (bytes)"}
		for _, at := range []model.CrankbackPoint{model.CrankbackAtSource, model.CrankbackAtFailure} {
			for position := 1; position <= sim.LadderRail; position++ {
				r, err := sim.Crankback{
					Position: position, OnResv: message == wire.Resv, AtSource: at == model.CrankbackAtSource,
					HopDelay: c.hopDelay, Computation: c.computation,
				}.Run()
				if err := cmp.Or(err, ctx.Err()); err != nil {
					return outcome{}, err
				}
				o.Rows = append(o.Rows, crankbackRow(message, at, r))
				times.Points = append(times.Points, exactPoint(string(at), float64(position), sim.Milliseconds(r.Setup)))
				bytes.Points = append(bytes.Points, exactPoint(string(at), float64(position), float64(r.Bytes)))
			}
		}
		o.panels, traffic = append(o.panels, times), append(traffic, bytes)
	}
	o.panels = append(o.panels, traffic...)
	return o, nil
}

func crankbackRow(message wire.Type, at model.CrankbackPoint, r sim.CrankbackResult) []report.Cell {
	return []report.Cell{
		label("fails_on", "FAILS ON", message.String()),
		label("repair_at", "REPAIR AT", string(at)),
		label("position", "NODE", r.Position),
		label("repaired_by", "REPAIRED BY", r.Repairer),
		label("route_nodes", "", r.RouteNodes),
		label("tail_nodes", "TAIL NODES", r.TailNodes),
		label("setup_ms", "SET-UP MS", sim.Milliseconds(r.Setup)),
		label("formula_ms", "FORMULA MS", sim.Milliseconds(r.Formula())),
		label("messages", "MESSAGES", r.Messages),
		label("bytes", "BYTES", r.Bytes),
		label("paths", "", r.ByType[wire.Path]),
		label("resvs", "", r.ByType[wire.Resv]),
		label("path_errs", "", r.ByType[wire.PathErr]),
		label("resv_errs", "", r.ByType[wire.ResvErr]),
		label("path_tears", "", r.ByType[wire.PathTear]),
		label("resv_tears", "", r.ByType[wire.ResvTear]),
		label("repeats", "", r.Repeats),
		label("acks", "", r.Acks),
		label("hellos", "", r.Hellos),
	}
}
