package simcmd

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/spf13/pflag"

	"pce/internal/cli/failure"
	"pce/internal/model"
)

// Limits on flags. They may rise in a later release, and never fall.
const (
	maxSeeds    = 1000
	maxWorkers  = 1024
	maxRequests = 1_000_000_000
	// These two bound the LSPs held in memory.
	maxErlang = 1e6
	maxAdded  = 1_000_000

	maxLoads      = 50
	maxBandwidths = 10_000
	maxPolicies   = 16

	maxSignalled = 10_000
	maxCuts      = 1_000_000
	// Beyond these the agents' own timers would be what is measured.
	maxHopDelay    = 25 * time.Millisecond
	maxSwitchDelay = 200 * time.Millisecond
	maxDelay       = 500 * time.Millisecond

	maxContested   = 1_000_000
	maxRequestRate = 10_000
	maxBurst       = 1000
	maxHolding     = time.Hour
	maxDomainDelay = time.Minute
)

// within refuses a flag's value that is out of range or NaN.
func within[T int | float64](flag string, value, low, high T) error {
	if value >= low && value <= high {
		return nil
	}
	return failure.Usage("--%s is %s; it must be from %s to %s", flag, plain(value), plain(low), plain(high))
}

// lasting refuses a flag's duration that is negative or too long.
func lasting(flag string, value, longest time.Duration) error {
	if value >= 0 && value <= longest {
		return nil
	}
	return failure.Usage("--%s is %v; it must be from 0 to %v", flag, value, longest)
}

func plain[T int | float64](number T) string {
	if math.Abs(float64(number)) >= 1e15 {
		return fmt.Sprint(number)
	}
	return strconv.FormatFloat(float64(number), 'f', -1, 64)
}

// oneOf refuses a flag's value that is neither empty nor an option.
func oneOf[T ~string](flag, value string, options ...T) error {
	if value == "" || slices.Contains(options, T(value)) {
		return nil
	}
	return failure.Usage("--%s is %.40q; it must be one of %s", flag, value, model.List(options))
}

// parseNumbers reads a flag's items, each a number or a range LOW:HIGH[:STEP].
func parseNumbers(flag string, items []string, low, high float64, most int) ([]float64, error) {
	var numbers []float64
	for _, item := range items {
		parts, err := splitNumbers(item)
		if err != nil || len(parts) > 3 {
			return nil, failure.Usage("--%s: %.40q is neither a number nor a range LOW:HIGH[:STEP]", flag, item)
		}
		first, last, step := parts[0], parts[min(1, len(parts)-1)], 1.0
		if len(parts) == 3 {
			step = parts[2]
		}
		if err := cmp.Or(within(flag, first, low, high), within(flag, last, low, high)); err != nil {
			return nil, err
		}
		if last < first || step <= 0 {
			return nil, failure.Usage("--%s: the range %.40q must rise, in steps above zero", flag, item)
		}
		count := math.Floor((last-first)/step+1e-9) + 1
		if float64(len(numbers))+count > float64(most) {
			return nil, failure.Usage("--%s has more than %d values; give fewer, or a larger step in LOW:HIGH:STEP", flag, most)
		}
		for i := range int(count) {
			numbers = append(numbers, math.Round((first+float64(i)*step)*1e6)/1e6)
		}
	}
	return numbers, nil
}

// splitNumbers reads finite numbers with colons between them.
func splitNumbers(text string) ([]float64, error) {
	var numbers []float64
	for part := range strings.SplitSeq(text, ":") {
		number, err := strconv.ParseFloat(strings.TrimSpace(part), 64)
		if err != nil || math.IsNaN(number) || math.IsInf(number, 0) {
			return nil, errors.New("not a number")
		}
		numbers = append(numbers, number)
	}
	return numbers, nil
}

// loadFlags say how much traffic an experiment offers.
type loadFlags struct {
	loads    []string
	requests int
}

func (l *loadFlags) addFlags(flags *pflag.FlagSet, defaultLoads string, requests int) {
	flags.StringSliceVar(&l.loads, "load", nil, "offered loads in `Erlang`: numbers or ranges LOW:HIGH[:STEP] (default "+defaultLoads+")")
	flags.IntVar(&l.requests, "requests", requests, "requests counted in each trial")
}

// parse returns the loads, or none if the user gave none.
func (l *loadFlags) parse() ([]float64, error) {
	if err := within("requests", l.requests, 1, maxRequests); err != nil {
		return nil, err
	}
	return parseNumbers("load", l.loads, 0.001, maxErlang, maxLoads)
}

// warmupFor lasts ten mean holding times, after which an empty start is forgotten.
func warmupFor(erlang float64) int { return max(1000, int(10*erlang)) }

func orDefault[T any](list []T, fallback ...T) []T {
	if len(list) == 0 {
		return fallback
	}
	return list
}
