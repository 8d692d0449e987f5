package simcmd

import (
	"context"
	"errors"
	"fmt"
	"math"
	"time"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"pce/internal/cli/failure"
	"pce/internal/cli/simcmd/chart"
	"pce/internal/cli/simcmd/report"
	"pce/internal/model"
	"pce/internal/sim"
)

// The network of the OBGP paper.
const (
	paperDomains     = 5
	paperWavelengths = 10
)

var bothModes = []model.SetupMode{model.SetupFour, model.SetupTwo}

func newOBGPSetup() *cobra.Command {
	return newExperiment(&cobra.Command{
		Use:   "obgp-setup",
		Short: "Time a lightpath across domains, in four phases and in two, after Li (2007)",
		Long: `Sets one lightpath up across a line of empty domains, with the OBGP machine that the
server uses, on a virtual clock. Prints the measured time beside the paper's formula.`,
		Example: "  pce sim obgp-setup --domains 2:10 --plot setup.svg",
	}, noSeeds, &obgpSetup{})
}

// lineFlags give the times of a line of domains.
type lineFlags struct{ line sim.Domains }

func (l *lineFlags) addFlags(flags *pflag.FlagSet) {
	flags.DurationVar(&l.line.Processing, "processing", 100*time.Microsecond, "time that a domain takes over a message")
	flags.DurationVar(&l.line.Propagation, "hop-delay", time.Millisecond, "time that a message takes to the next domain")
	flags.DurationVar(&l.line.Switching, "switch-delay", 10*time.Millisecond, "time that a domain takes to set its switch")
}

func (l *lineFlags) check() error {
	return errors.Join(
		lasting("processing", l.line.Processing, maxDomainDelay),
		lasting("hop-delay", l.line.Propagation, maxDomainDelay),
		lasting("switch-delay", l.line.Switching, maxDomainDelay),
	)
}

func (l *lineFlags) String() string {
	return fmt.Sprintf("%v to process, %v a hop, %v to switch", l.line.Processing, l.line.Propagation, l.line.Switching)
}

// obgpSetup is the OBGP paper's analysis of set-up times.
type obgpSetup struct {
	lineFlags
	domains []string
}

func (e *obgpSetup) addFlags(flags *pflag.FlagSet) {
	flags.StringSliceVar(&e.domains, "domains", []string{fmt.Sprint(paperDomains)}, "`lengths` of the line: numbers or ranges LOW:HIGH[:STEP]")
	e.lineFlags.addFlags(flags)
}

func (e *obgpSetup) run(context.Context, session) (outcome, error) {
	lengths, err := parseNumbers("domains", e.domains, 2, model.MaxASPath, maxLoads)
	if err := errors.Join(err, e.check()); err != nil {
		return outcome{}, err
	}
	o, panel := outcome{}, chart.Panel{Title: "A lightpath across domains", XLabel: "Domains", YLabel: "Set-up time (ms)"}
	o.Title = "OBGP set-up across a line of domains; " + e.String()
	for _, length := range lengths {
		if length != math.Trunc(length) {
			return outcome{}, failure.Usage("--domains has %v; it takes whole numbers", length)
		}
		line := e.line
		line.Count, line.Wavelengths = int(length), paperWavelengths
		for _, line.Mode = range bothModes {
			took, messages, err := line.SetUp()
			if err != nil {
				return outcome{}, err
			}
			o.Rows = append(o.Rows, []report.Cell{
				label("domains", "DOMAINS", line.Count),
				label("mode", "MODE", string(line.Mode)),
				label("setup_ms", "SET-UP MS", sim.Milliseconds(took)),
				label("formula_ms", "FORMULA MS", sim.Milliseconds(line.Formula())),
				label("messages", "MESSAGES", messages),
			})
			panel.Points = append(panel.Points, exactPoint(string(line.Mode), length, sim.Milliseconds(took)))
		}
	}
	o.panels = []chart.Panel{panel}
	return o, nil
}
