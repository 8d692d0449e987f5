package pcep

import (
	"slices"

	"pce/internal/model"
	proto "pce/internal/proto/pcep"
	"pce/internal/proto/rsvp/wire"
)

// takeExclusions reads an XRO. What the network does not have is excluded already.
func (q *query) takeExclusions(exclusions wire.Route) (err error) {
	var labelled []int // the links on which a label is excluded, or nil for all
	for i, s := range exclusions {
		into := &q.limits
		if s.Loose {
			into = &q.avoidable
		}
		if s.Kind != wire.KindLabel {
			labelled = nil
		}
		switch {
		case s.Raw != "" || s.Flags > wire.ExcludeSRLGs:
			if !s.Loose {
				err = proto.CodeUnsupportedParameter
			}
		case s.Kind == wire.KindLabel:
			if !s.Loose {
				set := wire.LabelSet{Exclude: true, Labels: []wire.Label{s.Label}}
				q.labels = append(q.labels, labelRule{links: labelled, sets: wire.LabelSets{set}, vector: proto.NoPathNoLabel})
			}
		case s.Kind == wire.KindSRLG:
			into.ExcludeSRLGs = addSorted(into.ExcludeSRLGs, q.srlgs()[s.SRLG]...)
		case s.Kind == wire.KindIPv4 || s.Flags == wire.ExcludeNode:
			q.excludeNodes(into, s)
		default:
			labelled = linksOf(q.arcsNamed(s))
			// An interface that labels follow only says where those are excluded (RFC 8779 §2.7).
			if i+1 == len(exclusions) || exclusions[i+1].Kind != wire.KindLabel {
				for _, link := range labelled {
					into.ExcludeLinks = addSorted(into.ExcludeLinks, q.Links[link].ID)
				}
			}
			if s.Flags == wire.ExcludeSRLGs {
				q.excludeSRLGs(into, labelled)
			}
		}
	}
	return err
}

// excludeNodes takes an address for its node, whatever the attribute: links have none.
func (q *query) excludeNodes(into *model.Constraints, s wire.Subobject) {
	for _, node := range q.nodesNamed(s) {
		switch isEnd := node == q.source || node == q.target; {
		case s.Flags == wire.ExcludeSRLGs:
			q.excludeSRLGs(into, q.linksAt(node))
		case !isEnd || (s.Flags == wire.ExcludeNode && !s.Loose):
			into.ExcludeNodes = addSorted(into.ExcludeNodes, q.Nodes[node].ID)
		}
	}
}

// nodesNamed returns the nodes that have the address of a subobject, one in its prefix, or its interface.
func (a *atlas) nodesNamed(s wire.Subobject) (nodes []int) {
	switch node, known := a.nodes[s.Addr]; {
	case s.HostBits > 0:
		for node, addr := range a.addresses {
			if s.Covers(addr) {
				nodes = append(nodes, node)
			}
		}
	case known:
		nodes = append(nodes, node)
	case s.Kind == wire.KindUnnumbered:
		for _, arc := range a.arcsNamed(s) {
			nodes = append(nodes, a.From(arc))
		}
	}
	return nodes
}

func (q *query) excludeSRLGs(into *model.Constraints, links []int) {
	for _, link := range links {
		into.ExcludeSRLGs = addSorted(into.ExcludeSRLGs, q.Links[link].SRLGs...)
	}
}

// addSorted keeps a list sorted and free of repeats.
func addSorted(ids []string, more ...string) []string {
	for _, id := range more {
		if i, found := slices.BinarySearch(ids, id); !found {
			ids = slices.Insert(ids, i, id)
		}
	}
	return ids
}
