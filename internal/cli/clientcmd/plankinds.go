package clientcmd

import (
	"cmp"
	"context"
	"time"

	"github.com/spf13/cobra"

	"pce/internal/cli/failure"
	"pce/internal/cli/flagx"
	"pce/internal/model"
)

// planOrder is what the command line asks of a new plan.
type planOrder struct {
	settings  model.PlanSettings
	objective *model.Objective
	timeLimit time.Duration

	demandsPath, gnpyNetworkPath string
	unitGbps                     *float64

	files                planFiles
	asCSV, apply, detach bool
}

// planFiles stands in for a server.
type planFiles struct {
	topology, lsps, equipment string
	grid                      string
	slots                     *int
}

func (s *session) planDemandsCommand() *cobra.Command {
	o := &planOrder{settings: model.PlanSettings{Kind: model.PlanDemands}}
	cmd := leaf(cobra.FixedCompletions(nil, cobra.ShellCompDirectiveDefault), &cobra.Command{
		Use:   "demands FILE",
		Short: "Place a whole set of demands around what is already lit",
		Long: `Place the demands of a file, or of standard input if FILE is -. The file is a table (CSV,
TSV or xlsx) with the columns source and destination, an SNDlib file, GNPy services, or JSON.

The search ends at the time limit, or sooner if it can gain no more. Ctrl-C cancels
the plan; with --topology it ends the search, and prints the best found so far.`,
		Example: `  pce plan demands demands.csv
  pce plan demands demands.xlsx --objective most_served --time-limit 5m --apply
  pce plan demands services.json --topology network.json --grid flex --equipment eqpt_config.json --csv`,
	})
	flags := cmd.Flags()
	flagx.Text(flags, &o.objective, "objective", "`aim`: fewest_slots or most_served (default fewest_slots)")
	flagx.Int(flags, &o.settings.Seed, "seed", "another seed gives another search")
	flagx.Float(flags, &o.unitGbps, "unit-gbps", "the Gb/s that a size of 1 means in an SNDlib file (default 1)")
	flags.StringVar(&o.gnpyNetworkPath, "gnpy-network", "", "the GNPy network `file` that the services were written for (default the topology, if it is one)")
	completeFlag(cmd, "objective", completeEnum("Objective"))
	return s.planning(cmd, o)
}

func (s *session) planDefragmentCommand() *cobra.Command {
	o := &planOrder{settings: model.PlanSettings{Kind: model.PlanDefragment}}
	cmd := leaf(nil, &cobra.Command{
		Use:     "defragment",
		Short:   "Find make-before-break moves that gather the free spectrum",
		Example: "  pce plan defragment --max-moves 20",
	})
	flagx.Int(cmd.Flags(), &o.settings.MaxMoves, "max-moves", "the most lightpaths to move (default 100)")
	return s.planning(cmd, o)
}

func (s *session) planEvacuateCommand() *cobra.Command {
	o := &planOrder{settings: model.PlanSettings{Kind: model.PlanEvacuate}}
	cmd := leaf(nil, &cobra.Command{
		Use:     "evacuate",
		Short:   "Find moves that take traffic off links, nodes or SRLGs",
		Long:    "Find moves that take traffic off links, nodes or SRLGs. To keep new LSPs away too, and\nput the traffic back afterwards, see \"pce maintenance\".",
		Example: "  pce plan evacuate --link London-Paris --node Zurich",
	})
	s.addElementFlags(cmd, &o.settings.Elements, "clear")
	return s.planning(cmd, o)
}

func (s *session) planFailuresCommand() *cobra.Command {
	o := &planOrder{settings: model.PlanSettings{Kind: model.PlanFailures}}
	var each []string
	cmd := leaf(nil, &cobra.Command{
		Use:   "failures",
		Short: "Show which LSPs each failure would switch, restore or lose",
		Long: `Show which LSPs a failure would switch, restore or lose, worst first. Every link, node and
SRLG fails in turn, unless some are named: those then fail together.`,
		Example: `  pce plan failures
  pce plan failures --each link --csv
  pce plan failures --link London-Paris --srlg "Channel crossing"`,
		PreRun: func(*cobra.Command, []string) {
			for _, kind := range each {
				o.settings.Each = append(o.settings.Each, model.Element(kind))
			}
		},
	})
	s.addElementFlags(cmd, &o.settings.Elements, "fail")
	cmd.Flags().StringSliceVar(&each, "each", nil, "fail in turn every element of these `kinds`: link, node, srlg")
	completeFlag(cmd, "each", completeEnum("Element"))
	return s.planning(cmd, o)
}

func (s *session) addElementFlags(cmd *cobra.Command, elements *model.Elements, verb string) {
	cmd.Flags().StringArrayVar(&elements.Links, "link", nil, verb+" this `link`; repeatable")
	cmd.Flags().StringArrayVar(&elements.Nodes, "node", nil, verb+" this `node`; repeatable")
	cmd.Flags().StringArrayVar(&elements.SRLGs, "srlg", nil, verb+" this `SRLG`; repeatable")
	completeFlag(cmd, "link", s.completeLinks())
	completeFlag(cmd, "node", s.completeNodes())
	completeFlag(cmd, "srlg", s.completeSRLGs())
}

// planning gives a command what all kinds of plan share.
func (s *session) planning(cmd *cobra.Command, o *planOrder) *cobra.Command {
	flags := cmd.Flags()
	flags.SortFlags = false
	flags.DurationVar(&o.timeLimit, "time-limit", time.Minute, "stop after this `time`, with the best found")
	addCSVFlag(cmd, &o.asCSV)
	if o.settings.Kind != model.PlanFailures {
		flags.BoolVar(&o.apply, "apply", false, "apply the plan as soon as it is done")
	}
	flags.BoolVar(&o.detach, "detach", false, "start the plan, and do not wait for it")
	flags.StringVar(&o.files.topology, "topology", "", "plan on this topology `file`, with no server")
	flags.StringVar(&o.files.lsps, "lsps", "", "with --topology: what is lit, as the JSON `file` of a plan of demands or of \"pce lsp list\"")
	flags.StringVar(&o.files.equipment, "equipment", "", "with --topology: take the modes from this GNPy equipment `file`")
	flags.StringVar(&o.files.grid, "grid", "", "with --topology: `type` of grid, fixed or flex")
	flagx.Int(flags, &o.files.slots, "slots", "with --topology: slots in each direction of a link")
	completeFlag(cmd, "grid", completeEnum("GridType"))

	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		if err := cmp.Or(s.readFlags(cmd), o.complete(cmd, args), s.checkPlanOutput(o.asCSV)); err != nil {
			return err
		}
		if o.files.topology == "" {
			return s.inNetwork(func(ctx context.Context, _ []string) error { return s.planOnServer(ctx, o) })(cmd, args)
		}
		return s.planOnFiles(cmd.Context(), o)
	}
	return cmd
}

// complete takes in the arguments, and refuses flags that do not go together.
func (o *planOrder) complete(cmd *cobra.Command, args []string) error {
	if o.settings.TimeLimitS = new(o.timeLimit.Seconds()); len(args) > 0 {
		o.demandsPath = args[0]
	}
	if o.objective != nil {
		o.settings.Objective = *o.objective
	}
	given := cmd.Flags().Changed
	for _, name := range []string{"lsps", "equipment", "grid", "slots"} {
		if given(name) && !given("topology") {
			return failure.Usage(`--%s needs --topology; on a server, the network is planned as it stands`, name)
		}
	}
	for _, name := range []string{"apply", "detach", "server", "network"} {
		if given(name) && given("topology") {
			return failure.Usage("--%s needs a server, and --topology plans without one", name)
		}
	}
	switch {
	case o.detach && (o.apply || o.asCSV):
		return failure.Usage("--detach does not wait for a result to apply or print")
	case o.unitGbps != nil && *o.unitGbps <= 0:
		return failure.Usage("--unit-gbps must be above 0")
	}
	return nil
}
