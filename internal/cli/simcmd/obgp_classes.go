package simcmd

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"pce/internal/cli/failure"
	"pce/internal/model"
	"pce/internal/sim"
)

// The parts of obgp-classes, its kinds of traffic, and the schemes that it compares.
const (
	partClasses, partFarSource, partModes        = "classes", "far-source", "modes"
	trafficPoisson, trafficBurst                 = "poisson", "burst"
	schemeClassic, schemeDiffServ, schemeGuarded = "classic", "diffserv", "guarded"
)

func newOBGPClasses() *cobra.Command {
	return newExperiment(&cobra.Command{
		Use:   "obgp-classes",
		Short: "Repeat the experiments on DiffServ-aware OBGP of Li (2007)",
		Long: `Offers requests of three priorities to a line of domains, with the OBGP machine that the
server uses. The parts are the paper's: how each class fares, how a far source fares against
a near one, and four phases against two. Each runs under Poisson traffic and under bursts,
with classic OBGP, with virtual reservation (diffserv), and with guard bands too (guarded).`,
		Example: "  pce sim obgp-classes --part classes --traffic burst --plot classes.svg",
	}, 5, &obgpClasses{})
}

// obgpClasses is the three experiments of the OBGP paper.
type obgpClasses struct {
	lineFlags
	part, traffic, scheme, mode string
	rates                       []string
	guardBands                  []int
	holding, window             time.Duration
	burst, requests             int
}

// trialKey names one contest. The parts share those that they have in common.
type trialKey struct {
	traffic string
	rate    float64
	scheme  string
	mode    model.SetupMode
	near    bool
}

func (e *obgpClasses) addFlags(flags *pflag.FlagSet) {
	flags.StringVar(&e.part, "part", "", "classes, far-source or modes (default all)")
	flags.StringVar(&e.traffic, "traffic", "", "poisson or burst (default both)")
	flags.StringVar(&e.scheme, "scheme", "", "classic, diffserv or guarded (default all)")
	flags.StringVar(&e.mode, "mode", "four", "four, two or auto, in the parts that do not compare modes")
	flags.StringSliceVar(&e.rates, "rate", nil, "`requests` a second at each source: numbers or ranges LOW:HIGH[:STEP] (default 3,15,30,45,60)")
	flags.DurationVar(&e.holding, "holding", time.Second, "mean time for which a lightpath stays up")
	flags.IntVar(&e.burst, "burst", 20, "requests in a burst, at each source")
	flags.DurationVar(&e.window, "burst-window", 5*time.Millisecond, "time over which a burst is spread")
	flags.IntSliceVar(&e.guardBands, "guard-bands", []int{4, 2}, "`wavelengths` that the low and the medium class leave to those above, when guarded")
	flags.IntVar(&e.line.Count, "domains", paperDomains, "length of the line")
	flags.IntVar(&e.line.Wavelengths, "wavelengths", paperWavelengths, "wavelengths of each peering")
	e.lineFlags.addFlags(flags)
	flags.IntVar(&e.requests, "requests", 1000, "requests counted in each trial")
}

func (e *obgpClasses) check() error {
	_, err := model.Domain{AS: 1, GuardBands: e.guardBands}.Resolve()
	if err != nil {
		err = failure.Usage("--guard-bands: %w", err)
	}
	return errors.Join(
		err, e.lineFlags.check(),
		oneOf("part", e.part, partClasses, partFarSource, partModes),
		oneOf("traffic", e.traffic, trafficPoisson, trafficBurst),
		oneOf("scheme", e.scheme, schemeClassic, schemeDiffServ, schemeGuarded),
		oneOf("mode", e.mode, model.SetupFour, model.SetupTwo, model.SetupAuto),
		lasting("holding", e.holding, maxHolding), lasting("burst-window", e.window, maxDomainDelay),
		within("burst", e.burst, 1, maxBurst), within("requests", e.requests, 1, maxContested),
		within("domains", e.line.Count, 2, model.MaxASPath), within("wavelengths", e.line.Wavelengths, 1, model.MaxWavelengths),
	)
}

// chosen returns the one option that a flag names, or all of them.
func chosen(value string, options ...string) []string {
	if value != "" {
		return []string{value}
	}
	return options
}

func (e *obgpClasses) parts() []string { return chosen(e.part, partClasses, partFarSource, partModes) }

// trialsOf lists a part's contests, in the order of its rows.
func (e *obgpClasses) trialsOf(part string, rates []float64) (keys []trialKey) {
	key, modes := trialKey{near: part == partFarSource}, []model.SetupMode{model.SetupMode(e.mode)}
	if part == partModes {
		modes = bothModes
	}
	for _, key.traffic = range chosen(e.traffic, trafficPoisson, trafficBurst) {
		for _, key.rate = range orDefault(rates, 3, 15, 30, 45, 60) {
			for _, key.scheme = range chosen(e.scheme, schemeClassic, schemeDiffServ, schemeGuarded) {
				for _, key.mode = range modes {
					keys = append(keys, key)
				}
			}
		}
	}
	return keys
}

// warmup lasts ten holding times, or five at two sources.
func (e *obgpClasses) warmup(key trialKey) int {
	return min(int(10*key.rate*e.holding.Seconds()), maxContested)
}

func (e *obgpClasses) contest(key trialKey) sim.Contest {
	c := sim.Contest{Domains: e.line, Rate: key.rate, Holding: e.holding, Warmup: e.warmup(key), Requests: e.requests}
	c.Near, c.Mode, c.Classic = key.near, key.mode, key.scheme == schemeClassic
	if key.scheme == schemeGuarded {
		c.GuardBands = e.guardBands
	}
	if key.traffic == trafficBurst {
		c.Burst, c.Window = e.burst, e.window
	}
	return c
}

func (e *obgpClasses) run(ctx context.Context, s session) (outcome, error) {
	rates, err := parseNumbers("rate", e.rates, 0.01, maxRequestRate, maxLoads)
	if err := errors.Join(err, e.check()); err != nil {
		return outcome{}, err
	}
	var contests []sim.Contest
	places := map[trialKey]int{}
	for _, part := range e.parts() {
		for _, key := range e.trialsOf(part, rates) {
			if _, listed := places[key]; !listed {
				places[key], contests = len(contests), append(contests, e.contest(key))
			}
		}
	}
	results, err := s.Contests(ctx, contests...)
	if err != nil {
		return outcome{}, err
	}
	sheet := scoreSheet{obgpClasses: e, scores: func(key trialKey) []sim.Scores { return results[places[key]] }}
	sheet.Title = fmt.Sprintf("OBGP across %d domains with %d wavelengths; %s; %d requests a trial", e.line.Count, e.line.Wavelengths, e.String(), e.requests)
	sheet.Notes = []string{"ALL, HIGH, MEDIUM and LOW are the shares of the requests that came up. GAIN is that of four phases over two."}
	sheet.panelsInRow = len(chosen(e.scheme, schemeClassic, schemeDiffServ, schemeGuarded))
	for _, part := range e.parts() {
		for _, key := range e.trialsOf(part, rates) {
			sheet.add(part, key)
		}
	}
	return sheet.outcome, nil
}
