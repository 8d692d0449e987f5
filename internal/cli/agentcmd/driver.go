package agentcmd

import (
	"cmp"
	"fmt"
	"log/slog"
	"time"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"pce/internal/agent"
	"pce/internal/agent/emulated"
	"pce/internal/agent/lab"
	"pce/internal/agent/program"
	"pce/internal/cli/daemon"
	"pce/internal/cli/failure"
	"pce/internal/cli/flagx"
	"pce/internal/proto/control"
)

// emulatedFile keeps an emulated switch between agents, as a real one would keep itself.
const emulatedFile = "emulated-switch.json"

type driverOptions struct {
	name        string
	program     program.Options
	switchDelay time.Duration
}

func (d *driverOptions) addFlags(cmd *cobra.Command) {
	flags := cmd.Flags()
	// It has no default: an emulated switch would report light that is not there.
	flags.StringVar(&d.name, "driver", "", "`kind` of switch driver: program or emulated")
	flags.StringVar(&d.program.Path, "program", "", "`path` of the program that operates the switch")
	flags.StringArrayVar(&d.program.Args, "program-arg", nil, "an `argument` for the program; repeat it for more")
	flags.DurationVar(&d.program.Timeout, "program-timeout", program.DefaultTimeout, "`time` after which a run of the program is killed")
	flags.IntVar(&d.program.Concurrency, "program-concurrency", program.DefaultConcurrency, "most `runs` of the program at once")
	addSwitchDelay(flags, &d.switchDelay)
	flagx.BindEnv(flags, "driver", "program")
	daemon.CompleteWith(cmd, "driver", "program", "emulated")
}

func addSwitchDelay(flags *pflag.FlagSet, delay *time.Duration) {
	flags.DurationVar(delay, "switch-delay", lab.DefaultSwitchDelay, "`time` that an emulated switch takes over a command")
}

func checkSwitchDelay(delay time.Duration) error {
	if delay < 0 || delay > time.Minute {
		return failure.Usage("--switch-delay must be from 0 to 1m")
	}
	return nil
}

func (d *driverOptions) check(flags *pflag.FlagSet) error {
	switch {
	case d.name == "emulated":
		return cmp.Or(
			refuseFlags(flags, "--driver program", "program", "program-arg", "program-timeout", "program-concurrency"),
			checkSwitchDelay(d.switchDelay))
	case d.name != "program":
		return failure.Usage("--driver must be program or emulated")
	case d.program.Path == "":
		return failure.Usage("--driver program needs --program")
	case d.program.Timeout < time.Millisecond || d.program.Concurrency < 1:
		return failure.Usage("--program-timeout and --program-concurrency must be above 0")
	}
	return refuseFlags(flags, "--driver emulated", "switch-delay")
}

// refuseFlags objects to flags that do nothing without a choice that was not made.
func refuseFlags(flags *pflag.FlagSet, choice string, names ...string) error {
	for _, name := range names {
		if flags.Changed(name) {
			return failure.Usage("--%s goes with %s", name, choice)
		}
	}
	return nil
}

// open returns the driver, and what to call once the agent has stopped.
func (d *driverOptions) open(node string, folder *agent.Folder, log *slog.Logger) (agent.Driver, func() error, error) {
	if d.name == "program" {
		var flush func()
		d.program.Log, flush = agent.SpoolLog(log) // or a blocked log would hold up the alarms
		driver, err := program.New(d.program)
		return driver, func() error { flush(); return nil }, err
	}
	plant := emulated.NewPlant(d.switchDelay)
	plant.Build([]string{node}, nil)
	driver, err := plant.Switch(node)
	var kept control.Change
	if err == nil {
		_, err = folder.Read(emulatedFile, &kept.Add)
	}
	if err == nil {
		err = driver.Tamper(kept)
	}
	if err != nil {
		return nil, nil, fmt.Errorf("restore the emulated switch: %w", err)
	}
	return driver, func() error { return folder.Write(emulatedFile, driver.State().CrossConnects) }, nil
}
