// Package simcmd is the command "pce sim": experiments on the engine, without a server.
package simcmd

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"time"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"pce/internal/cli/display"
	"pce/internal/cli/failure"
	"pce/internal/cli/flagx"
	"pce/internal/cli/simcmd/chart"
	"pce/internal/cli/simcmd/report"
	"pce/internal/sim"
)

// New returns the command with all its experiments.
func New() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "sim EXPERIMENT",
		Short: "Measure routing policies and signalling in simulation",
		Long: `Runs random traffic through the engine that the server uses, and needs no server.
Every policy gets the same requests. Results are means over several seeds, with 95%
confidence intervals, and do not depend on the number of cores. The crankback and
restoration experiments add the agents' signalling, on a virtual clock, and the obgp
ones run the protocol between domains.`,
		Example: `  pce sim run --topology network.gml --load 200:400:50 --plot blocking.svg
  pce sim jvwr --json`,
	}
	cmd.AddCommand(newRun(), newBlocking(), newJVWR(), newPreemption(), newErlang(), newCrankback(), newRestoration(), newOBGPSetup(), newOBGPClasses())
	return cmd
}

// experiment is what differs between the subcommands.
type experiment interface {
	addFlags(*pflag.FlagSet)
	run(context.Context, session) (outcome, error)
}

// session is what an experiment is run with.
type session struct {
	sim.Runner
	// given reports whether the user set a flag.
	given func(flag string) bool
	// tell writes a line to standard error, where it stays out of the data.
	tell func(message string)
}

// outcome is an experiment's results, ready for any form of output.
type outcome struct {
	report.Report
	panels      []chart.Panel
	panelsInRow int
	// pooled says that the seeds' samples were put together, and not averaged.
	pooled bool
}

// commonFlags are those that every experiment has.
type commonFlags struct {
	seeds, workers int
	firstSeed      uint64
	json, csv      bool
	plot           string
}

// noSeeds marks an experiment that leaves nothing to chance, and so has no flags for trials.
const noSeeds = 0

func newExperiment(cmd *cobra.Command, seeds int, e experiment) *cobra.Command {
	c := commonFlags{seeds: 1}
	flags := cmd.Flags()
	flags.SortFlags = false
	e.addFlags(flags)
	if seeds != noSeeds {
		flags.IntVar(&c.seeds, "seeds", seeds, "independent trials behind each figure")
		flags.Uint64Var(&c.firstSeed, "first-seed", 1, "seed of the first trial")
		flags.IntVar(&c.workers, "workers", 0, "trials run at once (default one for each core)")
	}
	flags.BoolVar(&c.json, "json", false, `print {"rows": [...]} instead of a table`)
	flags.BoolVar(&c.csv, "csv", false, "print CSV instead of a table")
	flags.StringVar(&c.plot, "plot", "", "also draw the results in this SVG `file`")
	cmd.Args, cmd.SilenceUsage = cobra.NoArgs, true
	cmd.RunE = func(cmd *cobra.Command, _ []string) error { return c.execute(cmd, e) }
	return cmd
}

func (c *commonFlags) execute(cmd *cobra.Command, e experiment) error {
	if err := cmp.Or(flagx.RefuseEmpty(cmd.Flags()), c.check()); err != nil {
		return err
	}
	s := session{
		Runner: sim.Runner{Seeds: c.seeds, FirstSeed: c.firstSeed, Workers: c.workers, Clock: time.Now},
		given:  cmd.Flags().Changed,
		tell:   func(message string) { fmt.Fprintln(cmd.ErrOrStderr(), display.Safe(message)) },
	}
	bar := progressBar{out: cmd.ErrOrStderr(), now: time.Now}
	if isTerminal(bar.out) {
		s.Progress = bar.show
	}
	result, err := e.run(cmd.Context(), s)
	bar.clear()
	if err != nil {
		return err
	}
	return errors.Join(c.print(cmd, result), c.draw(result))
}

func (c *commonFlags) check() error {
	if c.json && c.csv {
		return failure.Usage("--json and --csv exclude each other")
	}
	// A long run should not end in finding that its plot has nowhere to go.
	if c.plot != "" {
		if !strings.EqualFold(filepath.Ext(c.plot), ".svg") {
			return failure.Usage("--plot is %q; the file's name must end in .svg", c.plot)
		}
		if folder, err := os.Stat(filepath.Dir(c.plot)); err != nil || !folder.IsDir() {
			return failure.Usage("--plot: there is no folder %q", filepath.Dir(c.plot))
		}
	}
	return errors.Join(within("seeds", c.seeds, 1, maxSeeds), within("workers", c.workers, 0, maxWorkers))
}

func (c *commonFlags) print(cmd *cobra.Command, r outcome) error {
	switch {
	case c.json:
		return r.WriteJSON(cmd.OutOrStdout())
	case c.csv:
		return r.WriteCSV(cmd.OutOrStdout())
	case c.seeds > 1 && r.pooled:
		r.Notes = append(r.Notes, fmt.Sprintf("The trials of %d seeds are taken together.", c.seeds))
	case c.seeds > 1:
		r.Notes = append(r.Notes, fmt.Sprintf("Means over %d seeds; ± spans their 95%% confidence interval.", c.seeds))
	}
	return r.WriteTable(cmd.OutOrStdout())
}

func (c *commonFlags) draw(result outcome) error {
	if c.plot == "" {
		return nil
	}
	svg, err := chart.SVG(result.panelsInRow, result.panels...)
	if err == nil {
		err = os.WriteFile(c.plot, svg, 0o666)
	}
	if err != nil {
		return fmt.Errorf("--plot: %w", err)
	}
	return nil
}
