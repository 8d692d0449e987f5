package model

import "slices"

// WithDown returns the topology with some elements set down. It is what NewTopology would make of
// the edited Document, for a fraction of the work.
func (t *Topology) WithDown(risks []Risk) *Topology {
	down := *t
	down.Links, down.Nodes = cloneIfAny(t, t.Links, ElementLink, risks), cloneIfAny(t, t.Nodes, ElementNode, risks)
	down.SRLGs = cloneIfAny(t, t.SRLGs, ElementSRLG, risks)
	for _, risk := range risks {
		switch element, index := t.ElementOf(risk); element {
		case ElementLink:
			down.Links[index].AdminState = StatusDown
		case ElementNode:
			down.Nodes[index].AdminState = StatusDown
		case ElementSRLG:
			down.SRLGs[index].Down = true
		}
	}
	down.usable, down.unusable = slices.Clone(t.usable), slices.Clone(t.unusable)
	for _, link := range t.LinksCut(risks) {
		if down.usable[link] {
			down.usable[link], down.unusable = false, append(down.unusable, int(link))
		}
	}
	slices.Sort(down.unusable)
	return &down
}

// cloneIfAny copies a list of elements only if one of the risks is of their kind.
func cloneIfAny[T any](t *Topology, elements []T, kind Element, risks []Risk) []T {
	for _, risk := range risks {
		if element, _ := t.ElementOf(risk); element == kind {
			return slices.Clone(elements)
		}
	}
	return elements
}

// Twin reports whether two topologies differ only by WithDown.
func (t *Topology) Twin(other *Topology) bool {
	return len(t.head) > 0 && len(other.head) > 0 && &t.head[0] == &other.head[0]
}
