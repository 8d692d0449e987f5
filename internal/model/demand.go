package model

import (
	"cmp"
	"slices"
)

// Limits on the demands of one plan.
const (
	// MaxPlannedLSPs bounds the demands' counts taken together, and so the demands too.
	MaxPlannedLSPs = 50_000
	// MaxGroupDemands bounds a disjoint group, and MaxDemandGroups the groups that a demand is in.
	MaxGroupDemands = 64
	MaxDemandGroups = 16
)

// Demand asks a plan for one or more LSPs that are alike.
type Demand struct {
	Request
	// How many LSPs. Default: 1.
	Count *int `json:"count,omitempty" minimum:"0"`
	// Demands that name the same group share no risk, as the strictest "disjoint" among them defines risks.
	// The LSPs of one demand may share risks with each other.
	Groups []string `json:"groups,omitempty"`
	// The first slot of each of its LSPs, in place of constraints.slot.
	Slots []int `json:"slots,omitempty"`
}

// LSPs returns how many LSPs the demand asks for.
func (d Demand) LSPs() int { return valueOr(d.Count, 1) }

// AtSlot returns the demand's request, bound to a slot.
func (d Demand) AtSlot(slot int) Request {
	constraints := valueOr(d.Constraints, Constraints{})
	constraints.Slot, d.Constraints = &slot, &constraints
	return d.Request
}

// DemandChecker checks the demands of one plan in turn.
type DemandChecker struct {
	topology *Topology
	lsps     int
	names    map[string]bool
	members  map[string]int
}

// NewDemandChecker returns a checker that has seen no demand.
func NewDemandChecker(t *Topology) *DemandChecker {
	return &DemandChecker{topology: t, names: map[string]bool{}, members: map[string]int{}}
}

// Check refuses a demand that is invalid by itself or beside the earlier ones. The error begins with where.
func (c *DemandChecker) Check(where string, d Demand) error {
	if err := c.check(d); err != nil {
		return Errorf(CodeOf(err), "%s: %v", where, err)
	}
	return nil
}

func (c *DemandChecker) check(d Demand) error {
	if _, err := d.Resolve(c.topology); err != nil {
		return err
	}
	if err := cmp.Or(
		checkCount("LSPs", d.LSPs(), MaxPlannedLSPs), checkRange("count", d.Count, 0, MaxPlannedLSPs),
		checkCount("groups", len(d.Groups), MaxDemandGroups),
	); err != nil {
		return err
	}
	if c.lsps += max(d.LSPs(), 1); c.lsps > MaxPlannedLSPs {
		return Errorf(CodeTooLarge, "the demands up to here are past the limit of %d LSPs in a plan", MaxPlannedLSPs)
	}
	if c.names[d.Name] && d.Name != "" {
		return invalid("the name %.60q is already that of an earlier demand", d.Name)
	}
	c.names[d.Name] = true
	for i, group := range d.Groups {
		if err := checkID("a group's name", group); err != nil {
			return err
		}
		if slices.Contains(d.Groups[:i], group) {
			return invalid("groups names %.60q twice", group)
		}
		if c.members[group]++; c.members[group] > MaxGroupDemands {
			return Errorf(CodeTooLarge, "the group %.60q is past the limit of %d demands", group, MaxGroupDemands)
		}
	}
	return c.checkSlots(d)
}

func (c *DemandChecker) checkSlots(d Demand) error {
	switch {
	case len(d.Slots) == 0:
		return nil
	case len(d.Slots) != d.LSPs():
		return invalid("slots lists %s and count is %d; give one slot for each LSP", Count(len(d.Slots), "slot"), d.LSPs())
	case d.Constraints != nil && d.Constraints.Slot != nil:
		return invalid("give either slots or constraints.slot, not both")
	}
	for _, slot := range slices.Compact(slices.Sorted(slices.Values(d.Slots))) {
		if _, err := d.AtSlot(slot).Resolve(c.topology); err != nil {
			return err
		}
	}
	return nil
}
