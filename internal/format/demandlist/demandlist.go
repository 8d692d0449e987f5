// Package demandlist holds what the readers of demands share: the list that they fill, and the
// way that traffic is divided among lightpaths.
package demandlist

import (
	"cmp"
	"math"
	"slices"

	"pce/internal/format/draft"
	"pce/internal/model"
)

// List is the demands of a file, each checked against the network that they are for.
type List struct {
	Topology *model.Topology
	Demands  []model.Demand
	Warnings draft.Warnings

	checker *model.DemandChecker
}

// New returns an empty list.
func New(t *model.Topology) *List { return &List{Topology: t, checker: model.NewDemandChecker(t)} }

// Add appends a demand. Where places it in an error.
func (l *List) Add(where string, d model.Demand) error {
	l.Demands = append(l.Demands, d)
	return l.checker.Check(where, d)
}

// WarnOfLoneGroups catches a misspelt group, which would keep nothing apart. Call it last.
func (l *List) WarnOfLoneGroups() {
	members := map[string]int{}
	for _, d := range l.Demands {
		for _, group := range d.Groups {
			members[group]++
		}
	}
	for _, d := range l.Demands {
		for _, group := range d.Groups {
			if members[group] == 1 {
				l.Warnings.AddName("groups that only one demand names, and that keep nothing apart", group)
			}
		}
	}
}

// Carrier picks the mode to divide traffic by. No route is known yet, so reach counts before rate.
func Carrier(modes []model.Mode) model.Mode {
	return slices.MaxFunc(modes, func(a, b model.Mode) int {
		return cmp.Or(cmp.Compare(a.ReachKm, b.ReachKm), cmp.Compare(a.Rate, b.Rate), cmp.Compare(b.Width, a.Width))
	})
}

// Divide gives a demand the fewest equal LSPs that carry the traffic, none faster than the carrier.
func Divide(d *model.Demand, gbps float64, carrier model.Mbps) {
	mbps := max(math.Round(min(gbps, 1e12)*1000), 1)
	count := math.Ceil(mbps / float64(carrier))
	d.Count, d.BandwidthGbps = new(int(min(count, math.MaxInt32))), new(math.Ceil(mbps/count)/1000)
}
