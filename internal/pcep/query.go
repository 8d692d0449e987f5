package pcep

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"pce/internal/model"
	proto "pce/internal/proto/pcep"
	"pce/internal/proto/rsvp/wire"
)

// query is one request in the engine's terms, with what those cannot say.
type query struct {
	*atlas
	request        model.Request
	limits         model.Constraints
	source, target int
	// avoidable is what the route should keep clear of, if it can.
	avoidable model.Constraints
	steps     []step
	labels    []labelRule
	// objective is the kind of metric to minimise, or 0 to leave the route to the network's policy.
	objective uint8
	maxCost   float64
	width     int // or 0
	// existing is the route of an LSP that the answer is to replace.
	existing route
	// refusal, if set, is the answer whatever the state of the network.
	refusal *refusal
}

// refusal is why a request has no path.
type refusal struct {
	vector uint32
	reason string
	// unmet says that the request's constraints are to blame.
	unmet bool
}

func (q *query) refuse(vector uint32, format string, args ...any) {
	q.refusal = cmp.Or(q.refusal, &refusal{vector: vector, reason: fmt.Sprintf(format, args...), unmet: true})
}

// checkRequest returns the error that a request draws on any network.
func checkRequest(objects proto.Objects, peer proto.Open) error {
	rp, _ := proto.Find[proto.RP](objects)
	switch {
	case rp.SetupType != proto.SetupRSVP:
		return proto.CodeSetupType
	case !objects[0].Required:
		return proto.CodeNotRequired
	}
	for _, object := range objects {
		if err := checkObject(object, rp, peer); err != nil {
			return err
		}
	}
	if _, found := proto.Find[proto.EndPoints](objects); !found {
		return proto.CodeMissingEndPoints
	}
	xro, _ := proto.Find[proto.XRO](objects)
	bandwidth, _ := proto.Find[proto.Bandwidth](objects)
	if _, found := proto.Find[proto.RRO](objects); !found && (xro.Failed || (rp.Reoptimise && (bandwidth.BytesPerSecond > 0 || bandwidth.M > 0))) {
		return proto.CodeMissingRRO
	}
	return nil
}

func checkObject(object proto.Object, rp proto.RP, peer proto.Open) error {
	switch body := object.Body.(type) {
	case proto.Raw:
		if object.Required || body.IsEndPoints() || body.Fault == proto.CodeMalformedObject {
			return body.Fault
		}
	case proto.EndPoints:
		switch {
		case !object.Required:
			return proto.CodeNotRequired
		case body.Generalized && !peer.GMPLS:
			return proto.CodeMissingGMPLS
		case !rp.Reoptimise && slices.ContainsFunc(slices.Concat(body.Source.Labels, body.Destination.Labels), func(set proto.EndLabels) bool { return set.Old }):
			return proto.CodeOldLabel
		}
	case proto.Bandwidth:
		if body.Generalized && !peer.GMPLS {
			return proto.CodeMissingGMPLS
		}
	}
	return nil
}

// newQuery translates a request that has passed checkRequest. An object that cannot be honoured
// is an error if it is required, and is otherwise passed over.
func newQuery(a *atlas, objects proto.Objects) (*query, error) {
	rp, _ := proto.Find[proto.RP](objects)
	// Without an LSPA both priorities are 0 (RFC 5440 §7.11).
	q := &query{atlas: a, maxCost: math.Inf(1), request: model.Request{Bidirectional: &rp.Bidirectional, SetupPriority: new(0)}}
	ends, _ := proto.Find[proto.EndPoints](objects)
	q.takeEnds(ends)
	if q.refusal != nil {
		return q, nil
	}
	xro, _ := proto.Find[proto.XRO](objects)
	for _, object := range objects {
		var err error
		switch body := object.Body.(type) {
		case proto.RP, proto.EndPoints, proto.LSP, proto.Raw:
		case proto.Bandwidth:
			err = q.takeBandwidth(body)
		case proto.LSPA:
			err = q.takeAttributes(body)
		case proto.Metric:
			err = q.takeMetric(body, object.Required)
		case proto.Objective:
			if body.Function != proto.MinimumCost {
				err = proto.CodeUnsupportedParameter
			} else if object.Required {
				q.objective = objectiveAmong(objects)
			}
		case proto.IRO:
			err = q.takeInclusions(body.Route)
		case proto.XRO:
			err = q.takeExclusions(body.Route)
		case proto.WA:
			err = q.takeAssignment(body)
		case proto.RRO:
			if rp.Reoptimise || xro.Failed {
				q.existing, _ = a.resolve(q.source, body.Route) // a route that is not ours holds nothing
			}
		default:
			err = proto.CodeUnsupportedClass
		}
		if err != nil && object.Required {
			return nil, err
		}
	}
	return q, nil
}

// objectiveAmong returns the metric that an objective function is to minimise.
func objectiveAmong(objects proto.Objects) uint8 {
	for _, metric := range proto.All[proto.Metric](objects) {
		if !metric.Bound && knownMetric(metric.Kind) {
			return metric.Kind
		}
	}
	return proto.MetricTE
}

func (q *query) takeEnds(ends proto.EndPoints) {
	source, knownSource := q.nodes[ends.Source.Addr.Unmap()]
	target, knownTarget := q.nodes[ends.Destination.Addr.Unmap()]
	if !knownSource || !knownTarget {
		q.refusal = &refusal{}
		if !knownTarget {
			q.refusal.vector, q.refusal.reason = proto.NoPathUnknownDestination, fmt.Sprintf("no node has the address %v", ends.Destination.Addr)
		}
		if !knownSource {
			q.refusal.vector, q.refusal.reason = q.refusal.vector|proto.NoPathUnknownSource, fmt.Sprintf("no node has the address %v", ends.Source.Addr)
		}
		return
	}
	q.source, q.target, q.request.Source, q.request.Destination = source, target, q.Nodes[source].ID, q.Nodes[target].ID
	for i, end := range []proto.EndPoint{ends.Source, ends.Destination} {
		if switching := end.Request.Switching; switching != 0 && (switching < wire.SwitchingLambda || switching > wire.SwitchingFlexiGrid) {
			q.refuse(proto.NoPathNoResource, "the network switches wavelengths, and not the switching type %d", switching)
		}
		rule := labelRule{links: q.linksAt([]int{source, target}[i]), vector: proto.NoPathNoEndLabel}
		for _, upstream := range []bool{false, true} { // both directions take the same slots
			rule.sets = nil
			for _, set := range end.Labels {
				if !set.Loose && !set.Old && set.Upstream == upstream {
					rule.sets = append(rule.sets, set.LabelSet)
				}
			}
			if rule.sets != nil {
				q.labels = append(q.labels, rule)
			}
		}
	}
}

func (q *query) takeBandwidth(b proto.Bandwidth) error {
	switch {
	case b.Existing:
	case b.M != 0:
		width, fastest := float64(b.M)*12.5/q.Grid.SpacingGHz, model.Mbps(0)
		for _, mode := range q.Modes {
			if float64(mode.Width) == width {
				fastest = max(fastest, mode.Rate)
			}
		}
		if fastest == 0 {
			return proto.CodeUnsupportedBandwidth
		}
		q.request.BandwidthGbps, q.width = new(fastest.Gbps()), int(width)
	case b.BytesPerSecond > 0:
		q.request.BandwidthGbps = new(max(b.Gbps(), 0.001))
	}
	return nil
}

func (q *query) takeAttributes(a proto.LSPA) error {
	// The hold priority has no bearing on the route.
	q.request.SetupPriority = new(int(a.Setup))
	if a.IncludeAny|a.IncludeAll != 0 {
		q.refuse(0, "the request asks for administrative groups, and no link is in any")
	}
	switch {
	case a.LocalProtection:
		return proto.CodeUnsupportedParameter
	case a.Protection&^(proto.ProtectionRerouting<<proto.ProtectionShift) != 0:
		return proto.CodeBadProtection
	}
	return nil
}

func knownMetric(kind uint8) bool {
	return kind == proto.MetricIGP || kind == proto.MetricTE || kind == proto.MetricHops || kind == proto.MetricDelay
}

// takeMetric leaves the route to the network's policy unless an objective is required.
func (q *query) takeMetric(m proto.Metric, required bool) error {
	// A bound may be a value that was reported earlier, rounded to seven digits.
	bound := float64(math.Nextafter32(min(m.Value, 1e30), math.MaxFloat32))
	switch {
	case !knownMetric(m.Kind):
		return proto.CodeUnsupportedParameter
	case !m.Bound && required:
		q.objective = cmp.Or(q.objective, m.Kind)
	case !m.Bound:
	case m.Kind == proto.MetricHops:
		q.limits.MaxHops = new(int(min(float64(m.Value), float64(q.limits.MostHops()))))
	case m.Kind == proto.MetricDelay:
		q.limits.MaxKm = new(min(bound/1000/model.MsPerKm, q.limits.LongestKm(), 1e9))
	default:
		q.maxCost = min(q.maxCost, bound)
	}
	return nil
}

// measure returns the value of a metric for a route.
func (a *atlas) measure(r *model.Route, kind uint8) (value float64) {
	switch kind {
	case proto.MetricHops:
		return float64(len(r.Hops))
	case proto.MetricDelay:
		return r.Km(a.Topology) * model.MsPerKm * 1000
	}
	for _, hop := range r.Hops {
		value += *a.Links[hop.Arc.Link()].Cost
	}
	return value
}
