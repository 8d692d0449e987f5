// Package demands plans a whole set of LSPs at once, around what is already lit, and applies
// the plan. Package pack does the optimising.
package demands

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strconv"

	"pce/internal/model"
)

const (
	// maxGroupLSPs bounds the LSPs of one group, and maxDisjointPairs the pairs that all groups keep apart.
	maxGroupLSPs     = 1_000
	maxDisjointPairs = 1_000_000
)

// Check refuses demands, each of them valid, whose LSPs cannot all be named or whose groups are too large.
func Check(demands []model.Demand) error {
	named := map[string]int{}
	for i := range demands {
		for nth := 0; demands[i].Name != "" && nth < demands[i].LSPs(); nth++ {
			name := nameOf(&demands[i], nth)
			if err := model.CheckID("the name with its number", name); err != nil {
				return within(err, "demands[%d]", i)
			}
			if other, taken := named[name]; taken {
				return model.Errorf(model.CodeInvalid, "demands[%d] and demands[%d] both name an LSP %.60q", other, i, name)
			}
			named[name] = i
		}
	}
	return checkGroups(demands)
}

// nameOf returns the name of one of a demand's LSPs, counted from 0.
func nameOf(d *model.Demand, nth int) string {
	if d.Name == "" || d.LSPs() == 1 {
		return d.Name
	}
	return d.Name + "-" + strconv.Itoa(nth+1)
}

func checkGroups(demands []model.Demand) error {
	pairs, partners := 0, make([]int, len(demands))
	for _, g := range groupsOf(demands) {
		lsps := 0
		for _, member := range g.members {
			pairs, lsps = pairs+lsps*demands[member].LSPs(), lsps+demands[member].LSPs()
		}
		if lsps > maxGroupLSPs {
			return model.Errorf(model.CodeTooLarge, "the group %.60q is past the limit of %d LSPs", g.name, maxGroupLSPs)
		}
		if pairs > maxDisjointPairs {
			return model.Errorf(model.CodeTooLarge, "the groups up to %.60q are past the limit of %d pairs of LSPs kept apart", g.name, maxDisjointPairs)
		}
		for _, member := range g.members {
			c := cmp.Or(demands[member].Constraints, &model.Constraints{})
			partners[member] += lsps - demands[member].LSPs()
			if partners[member]+len(c.ExcludeNodes)+len(c.ExcludeLinks)+len(c.ExcludeSRLGs)+len(c.DiverseFrom) > model.MaxListedIDs {
				return model.Errorf(model.CodeTooLarge, "demands[%d] must keep clear of more than the limit of %d LSPs and elements", member, model.MaxListedIDs)
			}
		}
	}
	return nil
}

// group is some demands, no working route of one of which shares a risk with that of another.
type group struct {
	name    string
	members []int // positions in the request
	level   model.Disjoint
}

// groupsOf lists the groups that keep any LSPs apart, in the order in which they are first named.
func groupsOf(demands []model.Demand) (groups []*group) {
	byName := map[string]*group{}
	for position, d := range demands {
		for _, name := range d.Groups {
			g := byName[name]
			if g == nil {
				g = &group{name: name, level: levels[0]}
				groups, byName[name] = append(groups, g), g
			}
			if g.level = stricter(g.level, d.Disjoint); d.LSPs() > 0 {
				g.members = append(g.members, position)
			}
		}
	}
	return slices.DeleteFunc(groups, func(g *group) bool { return len(g.members) < 2 })
}

// levels runs from weakest to strongest.
var levels = []model.Disjoint{model.DisjointLink, model.DisjointSRLG, model.DisjointNode}

// stricter takes an empty level for the default.
func stricter(a, b model.Disjoint) model.Disjoint {
	return levels[max(slices.Index(levels, cmp.Or(a, model.DisjointSRLG)), slices.Index(levels, cmp.Or(b, model.DisjointSRLG)))]
}

// within returns a copy of an error that says where it was found.
func within(err error, format string, args ...any) *model.Error {
	placed := *asModelError(err)
	placed.Detail = fmt.Sprintf(format, args...) + ": " + placed.Detail
	return &placed
}

func asModelError(err error) *model.Error {
	if known, ok := errors.AsType[*model.Error](err); ok {
		return known
	}
	return model.Errorf(model.CodeInvalid, "%v", err)
}
