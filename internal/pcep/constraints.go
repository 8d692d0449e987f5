package pcep

import (
	"slices"

	"pce/internal/model"
	proto "pce/internal/proto/pcep"
	"pce/internal/proto/rsvp/wire"
)

// step says that a route must leave a node by one of some links.
type step struct {
	from  int
	links []int
}

// labelRule limits the labels on some links or, if that list is nil, on all.
type labelRule struct {
	links []int
	sets  wire.LabelSets
	// vector is the reason to give if no route keeps to it.
	vector uint32
}

func (r labelRule) allows(grid model.Grid, link, slot, width int) bool {
	if r.links != nil && !slices.Contains(r.links, link) {
		return true
	}
	label, err := wire.LabelFor(grid, slot, width)
	return err == nil && r.sets.Allows(label)
}

// takeInclusions reads an IRO. A strict hop must follow the one before it directly (RFC 7896 §2.1).
func (q *query) takeInclusions(hops wire.Route) error {
	if slices.ContainsFunc(hops, func(s wire.Subobject) bool { return s.Raw != "" || s.HostBits != 0 }) {
		return proto.CodeUnsupportedParameter
	}
	at, link := q.source, -1
	for _, s := range hops {
		node, known := q.nodes[s.Addr]
		switch {
		case s.Kind == wire.KindLabel && link < 0:
			return proto.CodeUnacceptable
		case s.Kind == wire.KindLabel:
			q.includeLabel(link, s.Label)
		case s.Kind == wire.KindUnnumbered:
			at, link = q.includeLink(s, at, link)
		case known:
			at, link = q.pass(at, node, !s.Loose, -1), -1
		default:
			q.refuse(0, "the included route names %v, which is the address of no node", s.Addr)
		}
	}
	return nil
}

// includeLink makes the route go on from a node, which it may have reached by a link, over the link
// of an interface. It returns the node and the link that the route has then come to.
func (q *query) includeLink(s wire.Subobject, at, last int) (node, link int) {
	arcs := q.arcsNamed(s)
	if links := linksOf(arcs); len(links) != 1 {
		q.refuse(0, "the included route names interface %d of %v, which %d links have", s.Interface, s.Addr, len(links))
		return at, last
	}
	arc := arcs[0]
	if arc.Link() == last { // named by both its ends
		return at, last
	}
	if q.To(arc) == at || q.From(arc) == q.target { // named by the end that it enters
		arc = arc.Reverse()
	}
	at = q.pass(at, q.From(arc), !s.Loose, -1)
	return q.pass(at, q.To(arc), true, arc.Link()), arc.Link()
}

// pass makes the route go on from one node to another: if direct then in one hop, over the link if that is given.
func (q *query) pass(from, to int, direct bool, link int) int {
	if from == to {
		return to
	}
	q.limits.IncludeNodes = append(q.limits.IncludeNodes, q.Nodes[to].ID)
	if direct {
		next := step{from: from}
		for _, arc := range q.Out(from) {
			if q.To(arc) == to && (link < 0 || arc.Link() == link) {
				next.links = append(next.links, arc.Link())
			}
		}
		q.steps = append(q.steps, next)
		if next.links == nil {
			q.refuse(0, "%q is a strict hop of the included route, and no link joins it to %q", q.Nodes[to].ID, q.Nodes[from].ID)
		}
	}
	return to
}

// includeLabel adds to the labels of which a link must take one (RFC 8779 §2.6).
func (q *query) includeLabel(link int, label wire.Label) {
	set := wire.LabelSet{Labels: []wire.Label{label}}
	if last := len(q.labels) - 1; last >= 0 && q.labels[last].vector == proto.NoPathNoLabel && slices.Equal(q.labels[last].links, []int{link}) {
		q.labels[last].sets = append(q.labels[last].sets, set)
		return
	}
	q.labels = append(q.labels, labelRule{links: []int{link}, sets: wire.LabelSets{set}, vector: proto.NoPathNoLabel})
}

func (q *query) takeAssignment(a proto.WA) error {
	for _, restriction := range a.Restrictions {
		rule := labelRule{sets: wire.LabelSets{restriction.Labels}, vector: proto.NoPathRWA}
		if len(restriction.Links) > 0 {
			rule.links = []int{}
		}
		for _, name := range restriction.Links {
			rule.links = append(rule.links, linksOf(q.arcs()[name])...)
		}
		q.labels = append(q.labels, rule)
	}
	switch {
	case !a.Explicit || a.Method > proto.MethodFirstFit:
		return proto.CodeUnsupportedRWA
	case a.Method == proto.MethodFirstFit:
		q.request.Algorithm = model.AlgorithmShortest
	}
	return nil
}
