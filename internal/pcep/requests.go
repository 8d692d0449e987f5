package pcep

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"time"

	"pce/internal/model"
	proto "pce/internal/proto/pcep"
	"pce/internal/service"
)

const (
	// searchTime bounds how long one answer keeps other readers of the network waiting.
	searchTime = 2 * time.Second
	// maxNamed bounds the requests that one PCErr names, so that it fits a message.
	maxNamed = 1000
)

func (w *worker) takeRequests(message proto.Message) {
	leading, requests := message.Requests()
	if err := w.takeVectors(leading, len(requests)); err != nil {
		about := bodiesOf[proto.RP](message.Objects)
		code, _ := errors.AsType[proto.Code](err)
		w.refuse(code, about[:min(len(about), maxNamed)]...)
		return
	}
	var broken []*requestSet
	for _, objects := range requests {
		rp, sound := objects[0].Body.(proto.RP)
		set := w.sets.holding(rp.ID)
		code, faulty := errors.AsType[proto.Code](checkRequest(objects, w.peer))
		switch {
		case !sound:
			w.refuse(objects[0].Body.(proto.Raw).Fault)
		case rp.ID == 0:
			w.act(func(m *proto.Machine) { m.UnknownRequest(rp, time.Now()) })
		case faulty:
			w.refuse(code, rp)
			broken = append(broken, set)
		case set == nil:
			w.answer([]proto.Objects{objects}, nil)
		default:
			set.arrived[rp.ID] = objects
			w.answerIfWhole(set)
		}
	}
	for _, set := range broken {
		if slices.Contains(w.sets, set) {
			w.cancel(set)
		}
	}
}

// takeVectors reads what precedes the first request. An error there refuses the whole message.
func (w *worker) takeVectors(leading proto.Objects, requests int) error {
	for _, object := range leading {
		switch body := object.Body.(type) {
		case proto.SVEC:
			if object.Required && body.Flags&^diverseFlags != 0 {
				return proto.CodeUnsupportedParameter
			}
		case proto.Raw:
			if object.Required {
				return body.Fault
			}
		case proto.EndPoints:
			return proto.CodeMissingRP
		default:
			if object.Required && requests > 0 { // such as an objective for a whole set
				return proto.CodeUnsupportedClass
			}
		}
	}
	vectors := proto.All[proto.SVEC](leading)
	if requests == 0 {
		return proto.CodeMissingRP
	}
	before := slices.Clone(w.sets)
	for _, svec := range vectors {
		if !w.sets.add(svec, time.Now()) {
			w.sets = before
			return proto.CodeUnsupportedParameter
		}
	}
	return nil
}

func (w *worker) answerIfWhole(set *requestSet) {
	if len(set.arrived) < len(set.ids) {
		return
	}
	w.sets.remove(set)
	var requests []proto.Objects
	for _, id := range set.ids {
		requests = append(requests, set.arrived[id])
	}
	if len(requests) > 0 {
		w.answer(requests, func(one, other int) uint32 { return set.vectors[[2]uint32{set.ids[one], set.ids[other]}] })
	}
}

// answer replies to some requests that stand or fall together.
func (w *worker) answer(requests []proto.Objects, apart diversity) {
	if w.open.Err() != nil {
		return
	}
	reply := proto.Message{Type: proto.TypeReply}
	err := w.server.read(w.open, func(snapshot *service.Snapshot, a *atlas) (err error) {
		queries := make([]*query, len(requests))
		for i, objects := range requests {
			queries[i], err = newQuery(a, objects)
			if err != nil {
				return err
			}
		}
		ctx, cancel := context.WithTimeout(w.open, searchTime)
		defer cancel()
		routes, refused := solve(ctx, snapshot.Engine, queries, apart)
		for i, objects := range requests {
			switch {
			case refused == nil:
				err = cmp.Or(err, w.addPath(&reply, a, objects, routes[i]))
			case queries[i].refusal == nil && slices.ContainsFunc(queries, func(q *query) bool { return q.refusal != nil }):
				w.addRefusal(&reply, objects, &refusal{reason: "another request of its set has no path: " + refused.reason})
			default:
				w.addRefusal(&reply, objects, cmp.Or(queries[i].refusal, refused))
			}
		}
		return err
	})
	if code, faulty := errors.AsType[proto.Code](err); faulty {
		var about []proto.Body
		for _, objects := range requests {
			about = append(about, objects[0].Body)
		}
		w.refuse(code, about...)
		return
	}
	if _, tooLong := reply.Marshal(); err != nil || tooLong != nil {
		reply.Objects = nil
		for _, objects := range requests {
			w.addRefusal(&reply, objects, &refusal{vector: proto.NoPathUnavailable, reason: cmp.Or(err, tooLong).Error()})
		}
	}
	w.send(reply)
}

// addHead begins the reply to a request, and returns the RP that it has given it.
func (w *worker) addHead(reply *proto.Message, request proto.Objects) proto.RP {
	rp, _ := proto.Find[proto.RP](request)
	// Without the capability, the bits of the granularity are unassigned.
	rp.Loose = false
	if !w.peer.GMPLS {
		rp.Granularity = 0
	}
	reply.Require(rp)
	if lsp, named := proto.Find[proto.LSP](request); named && w.peer.Stateful {
		reply.Add(echoOf(lsp))
	}
	return rp
}

func (w *worker) addPath(reply *proto.Message, a *atlas, request proto.Objects, r *model.Route) error {
	rp := w.addHead(reply, request)
	ero, err := a.explicit(route{a.NameRoute(r).Hops, r.Width}, rp.Bidirectional, rp.Granularity)
	reply.Add(ero)
	if bandwidth, asked := proto.Find[proto.Bandwidth](request); asked && !bandwidth.Existing {
		reply.Add(bandwidth)
	}
	for _, metric := range proto.All[proto.Metric](request) {
		if knownMetric(metric.Kind) && (metric.Report || metric.Bound) {
			reply.Add(proto.Metric{Kind: metric.Kind, Bound: metric.Bound && !metric.Report, Value: float32(a.measure(r, metric.Kind))})
		}
	}
	return err
}

func (w *worker) addRefusal(reply *proto.Message, request proto.Objects, r *refusal) {
	var unmet []proto.Body
	if r.unmet {
		unmet = slices.Concat(bodiesOf[proto.LSPA](request), bodiesOf[proto.Bandwidth](request), boundsOf(request),
			bodiesOf[proto.IRO](request), bodiesOf[proto.XRO](request))
	}
	w.addHead(reply, request)
	reply.Add(proto.NoPath{Unmet: len(unmet) > 0, Vector: r.vector, Reason: brief(r.reason)})
	reply.Add(unmet...)
}

func bodiesOf[T proto.Body](objects proto.Objects) (bodies []proto.Body) {
	for _, body := range proto.All[T](objects) {
		bodies = append(bodies, body)
	}
	return bodies
}

func boundsOf(objects proto.Objects) []proto.Body {
	return slices.DeleteFunc(bodiesOf[proto.Metric](objects), func(body proto.Body) bool { return !body.(proto.Metric).Bound })
}
