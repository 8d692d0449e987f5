package model

import (
	"cmp"
	"slices"
)

// Elements names some links, nodes and SRLGs.
type Elements struct {
	Links []string `json:"links,omitempty"`
	Nodes []string `json:"nodes,omitempty"`
	SRLGs []string `json:"srlgs,omitempty"`
}

// Check refuses an empty set, and one that names what the topology lacks.
func (e Elements) Check(t *Topology) error {
	count := len(e.Links) + len(e.Nodes) + len(e.SRLGs)
	if count == 0 {
		return invalid("name at least one element in links, nodes or srlgs")
	}
	if err := cmp.Or(
		checkCount("links, nodes and SRLGs", count, MaxListedIDs),
		checkKnown("links", "link", e.Links, t.linkIndex),
		checkKnown("nodes", "node", e.Nodes, t.nodeIndex),
		checkKnown("srlgs", "SRLG", e.SRLGs, t.srlgIndex),
	); err != nil {
		return err
	}
	return nil
}

// Risks returns the elements that the topology still has.
func (e Elements) Risks(t *Topology) (risks []Risk) {
	add := func(element Element, ids []string) {
		for _, id := range ids {
			if risk, known := t.FindRisk(element, id); known {
				risks = append(risks, risk)
			}
		}
	}
	add(ElementLink, e.Links)
	add(ElementSRLG, e.SRLGs)
	add(ElementNode, e.Nodes)
	return risks
}

// ExcludedRisks returns the excluded elements that the topology still has.
func (c *Constraints) ExcludedRisks(t *Topology) []Risk {
	return Elements{Links: c.ExcludeLinks, Nodes: c.ExcludeNodes, SRLGs: c.ExcludeSRLGs}.Risks(t)
}

// LinksCut returns, in order, the risks of the links that go down with some elements.
func (t *Topology) LinksCut(risks []Risk) (links []Risk) {
	for _, risk := range risks {
		switch element, index := t.ElementOf(risk); element {
		case ElementLink:
			links = append(links, risk)
		case ElementSRLG:
			for _, link := range t.SRLGs[index].Links {
				links = append(links, t.RiskOf(ElementLink, link))
			}
		case ElementNode:
			for _, arc := range t.Out(index) {
				links = append(links, t.RiskOf(ElementLink, arc.Link()))
			}
		}
	}
	slices.Sort(links)
	return slices.Compact(links)
}

// Crosses reports whether a route, which may be nil, uses one of the links that LinksCut gave.
func (r *Route) Crosses(links []Risk) bool {
	return r != nil && slices.ContainsFunc(r.Hops, func(hop Hop) bool {
		_, found := slices.BinarySearch(links, Risk(hop.Arc.Link()))
		return found
	})
}
