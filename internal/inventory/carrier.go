package inventory

import (
	"cmp"
	"slices"

	"pce/internal/graph"
	"pce/internal/model"
)

// Carrier is a lightpath with what rides it. It changes with the State.
type Carrier struct {
	*model.Lightpath
	Riders []*model.LSP // in order of id
	Load   model.Mbps

	visit     uint64          // the State's visits when a list last took it, so that none takes it twice
	backup    graph.Footprint // of a shared backup: BarRivals reads thousands, and this spares it two loads each
	onlyRider [1]*model.LSP   // spares most carriers an allocation
}

// Releasing reports whether every LSP on the lightpath is on its way out.
func (c *Carrier) Releasing() bool {
	return len(c.Riders) > 0 && !slices.ContainsFunc(c.Riders, func(lsp *model.LSP) bool { return lsp.State != model.StateReleasing })
}

// Priorities returns the strongest setup and hold priorities among the lightpath's LSPs.
func (c *Carrier) Priorities() (setup, hold int8) {
	setup, hold = model.WeakestPriority, model.WeakestPriority
	for _, rider := range c.Riders {
		setup, hold = min(setup, rider.SetupPriority), min(hold, rider.HoldPriority)
	}
	return setup, hold
}

// Label names a lightpath in a message, by its oldest LSP.
func (c *Carrier) Label() string { return c.Riders[0].Label() }

// RiderIDs lists the ids of the LSPs on a lightpath.
func (c *Carrier) RiderIDs() []string {
	ids := make([]string, len(c.Riders))
	for i, rider := range c.Riders {
		ids[i] = rider.ID.String()
	}
	return ids
}

// ByHoldPriority orders lightpaths from the strongest to the weakest.
func ByHoldPriority(a, b *Carrier) int {
	_, one := a.Priorities()
	_, other := b.Priorities()
	return cmp.Compare(one, other)
}

func byID(a, b *Carrier) int { return cmp.Compare(a.ID, b.ID) }
