package model

import (
	"fmt"
	"slices"
)

// Risk numbers the things that can fail: first the links, then the SRLGs, then the nodes.
type Risk int32

// Risks returns the number of risks.
func (t *Topology) Risks() int { return len(t.Links) + len(t.SRLGs) + len(t.Nodes) }

// RiskOf returns the risk of an element, given by index.
func (t *Topology) RiskOf(element Element, index int) Risk {
	switch element {
	case ElementNode:
		index += len(t.Links) + len(t.SRLGs)
	case ElementSRLG:
		index += len(t.Links)
	case ElementLink:
	}
	return Risk(index)
}

// ElementOf is the inverse of RiskOf.
func (t *Topology) ElementOf(risk Risk) (Element, int) {
	index := int(risk)
	if index < len(t.Links) {
		return ElementLink, index
	}
	if index -= len(t.Links); index < len(t.SRLGs) {
		return ElementSRLG, index
	}
	return ElementNode, index - len(t.SRLGs)
}

// RiskID returns the kind and id of the element behind a risk.
func (t *Topology) RiskID(risk Risk) (Element, string) {
	element, index := t.ElementOf(risk)
	switch element {
	case ElementNode:
		return element, t.Nodes[index].ID
	case ElementSRLG:
		return element, t.SRLGs[index].ID
	default:
		return element, t.Links[index].ID
	}
}

// StatusOf returns the admin state of the element behind a risk.
func (t *Topology) StatusOf(risk Risk) Status {
	switch element, index := t.ElementOf(risk); {
	case element == ElementNode:
		return t.Nodes[index].AdminState
	case element == ElementLink:
		return t.Links[index].AdminState
	case t.SRLGs[index].Down:
		return StatusDown
	}
	return StatusUp
}

// OperStatusOf returns the state that alarms give the element behind a risk.
func (t *Topology) OperStatusOf(risk Risk) Status {
	down := false
	switch element, index := t.ElementOf(risk); element {
	case ElementNode:
		condition := t.Nodes[index].Condition
		down = condition != nil && condition.Failed
	case ElementLink:
		for _, end := range [2]int{t.From(ArcOf(index)), t.To(ArcOf(index))} {
			condition := t.Nodes[end].Condition
			down = down || (condition != nil && slices.Contains(condition.DarkLinks, t.Links[index].ID))
		}
	case ElementSRLG:
	}
	if down {
		return StatusDown
	}
	return StatusUp
}

// DownRisks lists what keeps a link from being usable: its ends, its SRLGs or itself.
func (t *Topology) DownRisks(link int) (down []Risk) {
	check := func(element Element, index int) {
		if risk := t.RiskOf(element, index); t.StatusOf(risk) == StatusDown || t.OperStatusOf(risk) == StatusDown {
			down = append(down, risk)
		}
	}
	check(ElementNode, t.From(ArcOf(link)))
	check(ElementNode, t.To(ArcOf(link)))
	for _, srlg := range t.linkSRLGs[link] {
		check(ElementSRLG, srlg)
	}
	check(ElementLink, link)
	return down
}

// RiskName names a risk in a message.
func (t *Topology) RiskName(risk Risk) string {
	element, id := t.RiskID(risk)
	return fmt.Sprintf("the %s %q", element.Noun(), id)
}

// Noun returns the element's kind as prose spells it.
func (e Element) Noun() string {
	if e == ElementSRLG {
		return "SRLG"
	}
	return string(e)
}

// FindRisk returns the risk of an element, given by id.
func (t *Topology) FindRisk(element Element, id string) (Risk, bool) {
	indexes := t.linkIndex
	switch element {
	case ElementNode:
		indexes = t.nodeIndex
	case ElementSRLG:
		indexes = t.srlgIndex
	case ElementLink:
	}
	index, known := indexes[id]
	return t.RiskOf(element, index), known
}

// Covers reports whether routes that are disjoint at this level may not share such an element.
func (d Disjoint) Covers(element Element) bool {
	return element == ElementLink || d == DisjointNode || (d == DisjointSRLG && element == ElementSRLG)
}

// AppendRisks appends the risks of a chain of hops that count at a level, each once.
func (t *Topology) AppendRisks(risks []Risk, hops []Hop, level Disjoint) []Risk {
	start, srlgs, nodes := len(risks), level != DisjointLink, level == DisjointNode
	firstSRLG, firstNode := len(t.Links), len(t.Links)+len(t.SRLGs)
	for i, hop := range hops {
		if nodes && i > 0 {
			risks = append(risks, Risk(firstNode+t.From(hop.Arc)))
		}
		risks = append(risks, Risk(hop.Arc.Link()))
		if !srlgs {
			continue
		}
		for _, srlg := range t.linkSRLGs[hop.Arc.Link()] {
			if risk := Risk(firstSRLG + srlg); !slices.Contains(risks[start:], risk) {
				risks = append(risks, risk)
			}
		}
	}
	return risks
}

// CommonRisk returns a risk that two chains of hops share at a level, if there is one.
func (t *Topology) CommonRisk(one, other []Hop, level Disjoint) (Risk, bool) {
	risks := t.AppendRisks(nil, one, level)
	for _, risk := range t.AppendRisks(nil, other, level) {
		if slices.Contains(risks, risk) {
			return risk, true
		}
	}
	return 0, false
}

// SharingLevel returns the level at which two working routes must be disjoint for their
// backups to share a slot. SRLGs always count: a duct is cut whatever the requests asked for.
func SharingLevel(one, other Disjoint) Disjoint {
	if one == DisjointNode || other == DisjointNode {
		return DisjointNode
	}
	return DisjointSRLG
}
