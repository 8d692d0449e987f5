package draft

import (
	"cmp"
	"slices"

	"pce/internal/model"
)

// ends is an ordered pair of node keys.
type ends struct{ from, to string }

// pairDirections joins opposite directions into fibre pairs, each where its first half stood.
func (d *Draft) pairDirections(nodes []model.Node) {
	if !slices.ContainsFunc(d.links, func(link Link) bool { return link.Directed }) {
		if !d.allHaveTwins() {
			return
		}
		d.Warnings.Note("every link is also listed in reverse, so the %d entries were paired into %s", len(d.links), model.Count(len(d.links)/2, "fibre pair"))
		for i := range d.links {
			d.links[i].Directed = true
		}
	}
	twins := d.findTwins()
	var paired []Link
	for i, link := range d.links {
		twin, found := twins[i]
		switch {
		case found && twin < i:
			continue
		case found:
			if !link.absorb(d.links[twin]) {
				d.warnOfLink("links whose two directions differ, given the greater length and cost and the SRLGs of both", link, nodes)
			}
		case link.Directed:
			d.warnOfLink("one-way links made two-way", link, nodes)
		}
		paired = append(paired, link)
	}
	d.links = paired
}

func (d *Draft) allHaveTwins() bool {
	counts := make(map[ends]int, len(d.links))
	for _, link := range d.links {
		counts[ends{link.A, link.Z}]++
	}
	for way, count := range counts {
		if counts[ends{way.to, way.from}] != count {
			return false
		}
	}
	return len(d.links) > 0
}

// findTwins matches each direction with an opposite one. Among parallel links the closest likeness
// goes first, so that the order of a file does not cross two fibres.
func (d *Draft) findTwins() map[int]int {
	type likeness struct {
		ends
		id, srlg string
		length   float64
	}
	var order []int
	for i, link := range d.links {
		if link.Directed {
			order = append(order, i)
		}
	}
	slices.SortStableFunc(order, func(i, j int) int { return cmp.Compare(orNone(d.links[i].LengthKm), orNone(d.links[j].LengthKm)) })
	twins := make(map[int]int, len(order))
	for _, describe := range []func(Link) likeness{
		func(l Link) likeness { return likeness{id: l.ID, srlg: leastSRLG(l), length: orNone(l.LengthKm)} },
		func(l Link) likeness { return likeness{srlg: leastSRLG(l), length: orNone(l.LengthKm)} },
		func(l Link) likeness { return likeness{length: orNone(l.LengthKm)} },
		func(Link) likeness { return likeness{} },
	} {
		waiting := map[likeness][]int{}
		for _, i := range order {
			if _, found := twins[i]; found {
				continue
			}
			link := d.links[i]
			own := describe(link)
			opposite := own
			own.ends, opposite.ends = ends{link.A, link.Z}, ends{link.Z, link.A}
			if queue := waiting[opposite]; len(queue) > 0 {
				twins[i], twins[queue[0]], waiting[opposite] = queue[0], i, queue[1:]
			} else {
				waiting[own] = append(waiting[own], i)
			}
		}
	}
	return twins
}

// absorb takes the worse of both directions, which keeps reach and diversity checks safe.
// It reports whether they were alike.
func (l *Link) absorb(twin Link) bool {
	alike := orNone(l.LengthKm) == orNone(twin.LengthKm) && orNone(l.Cost) == orNone(twin.Cost)
	l.ID, l.LengthKm, l.Cost = cmp.Or(l.ID, twin.ID), greater(l.LengthKm, twin.LengthKm), greater(l.Cost, twin.Cost)
	if slices.Equal(asSet(l.SRLGs), asSet(twin.SRLGs)) {
		return alike
	}
	l.SRLGs = asSet(slices.Concat(l.SRLGs, twin.SRLGs))
	return false
}

func asSet(ids []string) []string { return slices.Compact(slices.Sorted(slices.Values(ids))) }

func leastSRLG(link Link) string {
	if len(link.SRLGs) == 0 {
		return ""
	}
	return slices.Min(link.SRLGs)
}

// orNone ranks an absent length or cost below every stated one.
func orNone(value *float64) float64 {
	if value == nil {
		return -1
	}
	return *value
}

func greater(a, b *float64) *float64 {
	if orNone(b) > orNone(a) {
		return b
	}
	return a
}
