package sim

import (
	"maps"
	"math"
	"slices"
	"time"
)

// Outage is an LSP's time without light.
type Outage struct {
	Duration time.Duration
	// Hops is the length of the route on which the light came back.
	Hops int
}

// Outages is in order of duration.
type Outages []Outage

// Percentile returns, in milliseconds, the shortest duration that a share of the outages did
// not exceed, or NaN if there are none.
func (o Outages) Percentile(share float64) float64 {
	if len(o) == 0 {
		return math.NaN()
	}
	rank := int(math.Ceil(share*float64(len(o)) - 1e-9))
	return Milliseconds(o[max(rank, 1)-1].Duration)
}

// ByHops divides the outages by their hops, fewest first.
func (o Outages) ByHops() (groups []Outages) {
	byHops := map[int]Outages{}
	for _, outage := range o {
		byHops[outage.Hops] = append(byHops[outage.Hops], outage)
	}
	for _, hops := range slices.Sorted(maps.Keys(byHops)) {
		groups = append(groups, byHops[hops])
	}
	return groups
}

// Milliseconds keeps the fraction, which Duration.Milliseconds drops.
func Milliseconds(d time.Duration) float64 { return float64(d) / float64(time.Millisecond) }
