package pcep_test

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"net/netip"
	"strings"
	"testing"

	"pce/internal/engine"
	"pce/internal/model"
	"pce/internal/pcep"
	proto "pce/internal/proto/pcep"
	"pce/internal/proto/rsvp/wire"
)

// outcome tells the answer to a PCReq: routes, "no path" with its vector, or an error.
func (p *pce) outcome(client *pcep.Client, message proto.Message) string {
	p.Helper()
	reply, err := client.Request(p.context(), message)
	if code, refused := errors.AsType[proto.Code](err); refused {
		return fmt.Sprintf("error %d/%d", code.Type, code.Value)
	}
	check(p, err)
	var words []string
	_, answers := reply.Requests()
	for _, answer := range answers {
		if noPath, refused := proto.Find[proto.NoPath](answer); refused {
			words = append(words, fmt.Sprintf("no path %#x", noPath.Vector))
		} else {
			ero, _ := proto.Find[proto.ERO](answer)
			words = append(words, tell(hopsOf(p, p.topology(), ero.Route)))
		}
	}
	return strings.Join(words, ", ")
}

func TestRequestGetsWhatADryRunGets(t *testing.T) {
	replicas(t)
	t.Parallel()
	mesh := append([]string{"B-D 250", "B-E 80", "C-F 300", "F-A 90", "A-B 130"}, ring...)
	fixed, flexible := sketch(5, mesh...), sketch(24, mesh...)
	fixed.Nodes[0].Converts, flexible.Grid.Type = true, model.GridFlex
	fixed.Modes = []model.ModeSpec{{Name: "100G", Gbps: 100}, {Name: "400G", Gbps: 400, Slots: new(2)}}
	flexible.Modes = []model.ModeSpec{{Name: "100G", Gbps: 100, Slots: new(3)}, {Name: "400G", Gbps: 400, Slots: new(6), ReachKm: new(300.0)}}
	for name, doc := range map[string]model.Document{"fixed": fixed, "flex": flexible} {
		t.Run(name, func(t *testing.T) {
			p, random, served, refused := start(t, doc), rand.New(rand.NewPCG(1, 2)), 0, 0
			clients := []*pcep.Client{p.dial("A", proto.Open{}), p.dial("B", proto.Open{GMPLS: true})}
			for i := range 80 {
				nodes := random.Perm(6)
				wanted := model.Request{
					Source: string(rune('A' + nodes[0])), Destination: string(rune('A' + nodes[1])), Bidirectional: new(i%3 != 0), SetupPriority: new(0),
				}
				bodies := []proto.Body{proto.RP{ID: uint32(i + 1), Bidirectional: *wanted.Bidirectional}, ends(wanted.Source, wanted.Destination)}
				if i%7 != 0 {
					wanted.SetupPriority, wanted.BandwidthGbps = new(5+random.IntN(3)), new([]float64{10, 100, 400}[random.IntN(3)])
					bodies = append(bodies, proto.LSPA{Setup: uint8(*wanted.SetupPriority)}, proto.BandwidthOf(*wanted.BandwidthGbps))
				}
				var want *model.NamedRoute
				p.read(func(e *engine.Engine) {
					if view, err := e.DryRun(wanted); err == nil {
						want = view.Topology.NameRoute(view.Lightpaths[0].Working)
					}
				})
				reply, err := clients[i%2].Request(p.context(), request(bodies...))
				check(t, err)
				same(t, "the RP", reply.Objects[0], proto.Object{Body: bodies[0], Required: true})
				ero, found := proto.Find[proto.ERO](reply.Objects)
				if same(t, "whether there is a path", found, want != nil); !found {
					refused++
					continue
				}
				same(t, "the route", hopsOf(t, p.topology(), ero.Route), want.Hops)
				centre, width := ero.Route[1].Label.Light()
				grid := p.topology().Grid
				same(t, "the light", []float64{centre, width}, []float64{grid.CenterTHz(want.Hops[0].Slot, want.Slots), grid.WidthGHz(want.Slots)})
				p.book(wanted)
				served++
			}
			if served < 20 || refused < 5 {
				t.Errorf("%d served and %d refused prove little", served, refused)
			}
		})
	}
}

func TestConstraintsAreHonouredOrRefused(t *testing.T) {
	doc := sketch(4, append([]string{"A-C 900", "B-D 100", "G-H"}, ring...)...)
	doc.Links[0].Cost, doc.Links[5].Cost, doc.Links[6].Cost, doc.Links[7].Cost = new(5000.0), new(10.0), new(10.0), new(10.0)
	doc.Links[2].BlockedSlots = []int{0, 1, 2, 3}
	p := start(t, doc)
	client := p.dial("A", proto.Open{GMPLS: true})
	node := func(id string, loose bool) wire.Subobject {
		return wire.Subobject{Kind: wire.KindIPv4, Addr: address(id), Loose: loose, Flags: wire.ExcludeNode}
	}
	include := func(route ...wire.Subobject) proto.Body { return proto.IRO{Route: route} }
	exclude := func(route ...wire.Subobject) proto.Body { return proto.XRO{Route: route} }
	label := func(slot int) wire.Subobject { return wire.LabelSubobject(p.label(slot), false) }
	tunable := func(set wire.LabelSet) proto.Body {
		e := ends("A", "C")
		e.Generalized, e.Destination.Labels = true, []proto.EndLabels{{LabelSet: set}}
		return e
	}
	bound := func(kind uint8, value float32) proto.Body { return proto.Metric{Kind: kind, Bound: true, Value: value} }
	stranger := proto.EndPoint{Addr: netip.MustParseAddr("192.0.2.1")}
	type objects = []proto.Body
	for _, c := range []struct {
		name string
		more objects
		want string
	}{
		{"nothing", nil, "AC@0"},
		{"least cost", objects{proto.Metric{Kind: proto.MetricTE}}, "ADEC@0"},
		{"least cost by function", objects{proto.Objective{Function: proto.MinimumCost}}, "ADEC@0"},
		{"fewest hops", objects{proto.Metric{Kind: proto.MetricHops}, exclude(p.hop("A", "C"))}, "ABC@0"},
		{"least delay", objects{proto.Metric{Kind: proto.MetricDelay}}, "ABC@0"},
		{"a bound on cost", objects{bound(proto.MetricIGP, 30)}, "ADEC@0"},
		{"too low a bound on cost", objects{bound(proto.MetricTE, 29)}, "no path 0x0"},
		{"a bound on hops", objects{bound(proto.MetricHops, 2), proto.Metric{Kind: proto.MetricTE}}, "ABC@0"},
		{"no hops", objects{bound(proto.MetricHops, 0)}, "no path 0x0"},
		{"two bounds", objects{bound(proto.MetricHops, 1), bound(proto.MetricDelay, 1000)}, "no path 0x0"},
		{"fewest hops within a cost", objects{proto.Metric{Kind: proto.MetricHops}, bound(proto.MetricTE, 200)}, "ABC@0"},
		{"too much bandwidth", objects{proto.BandwidthOf(200)}, "no path 0x0"},
		{"a loose node", objects{include(node("E", true))}, "ADEC@0"},
		{"a strict node that is no neighbour", objects{include(node("E", false))}, "no path 0x0"},
		{"strict nodes", objects{include(node("D", false), node("B", false))}, "ADBC@0"},
		{"a strict node after a loose one", objects{include(node("B", true), node("D", false))}, "ABDEC@0"},
		{"a link and its label", objects{include(p.hop("A", "C"), label(2))}, "AC@2"},
		{"a node excluded", objects{exclude(node("B", false), p.hop("A", "C"))}, "ADEC@0"},
		{"a link excluded", objects{exclude(p.hop("C", "B"), p.hop("A", "C"))}, "ADEC@0"},
		{"an SRLG excluded", objects{exclude(wire.Subobject{Kind: wire.KindSRLG, SRLG: 7}, p.hop("A", "D"))}, "AC@0"},
		{"a label excluded", objects{exclude(p.hop("A", "C"), label(0))}, "AC@1"},
		{"a label excluded everywhere", objects{exclude(p.hop("A", "C"), node("D", false), label(0))}, "ABC@1"},
		{"the SRLGs of a node excluded", objects{exclude(wire.Subobject{Kind: wire.KindIPv4, Addr: address("B"), Flags: wire.ExcludeSRLGs}, p.hop("A", "C"))}, "ADEC@0"},
		{"a prefix excluded", objects{exclude(wire.Subobject{Kind: wire.KindIPv4, Addr: address("B"), HostBits: 1}, p.hop("A", "C"))}, "ADEC@0"},
		{"an end excluded", objects{exclude(node("C", false))}, "no path 0x0"},
		{"a node avoided", objects{exclude(node("B", true), p.hop("A", "C"))}, "ADEC@0"},
		{"a node avoided in vain", objects{exclude(node("B", true), node("D", false), p.hop("A", "C"))}, "ABC@0"},
		{"a tuning range", objects{tunable(wire.LabelSet{Range: true, Labels: []wire.Label{p.label(2), p.label(3)}})}, "AC@2"},
		{"a laser off the grid", objects{tunable(wire.LabelSet{Labels: []wire.Label{{Grid: 1, Spacing: 2, N: 500}}})}, "no path 0x20000"},
		{"a restriction", objects{proto.WA{Explicit: true, Restrictions: []proto.Restriction{{Labels: wire.LabelSet{Labels: []wire.Label{p.label(3)}}}}}}, "AC@3"},
		{"a colour", objects{proto.LSPA{IncludeAny: 1}}, "no path 0x0"},
		{"an unknown destination", objects{proto.EndPoints{Source: ends("A", "C").Source, Destination: stranger}}, "no path 0x2"},
		{"unknown ends", objects{proto.EndPoints{Source: stranger, Destination: stranger}}, "no path 0x6"},
		{"an island", objects{ends("A", "G")}, "no path 0x0"},
		{"no spectrum", objects{ends("G", "H")}, "no path 0x4100"},
		{"an unknown metric", objects{proto.Metric{Kind: 99}}, "error 4/4"},
		{"an unknown function", objects{proto.Objective{Function: 2}}, "error 4/4"},
		{"local protection", objects{proto.LSPA{LocalProtection: true}}, "error 4/4"},
		{"protection", objects{proto.LSPA{Protection: proto.ProtectionBothWays << proto.ProtectionShift}}, "error 10/25"},
		{"an AS excluded", objects{exclude(wire.Subobject{Kind: 32, Raw: "\x00\x01"})}, "error 4/4"},
		{"random fit", objects{proto.WA{Explicit: true, Method: 2}}, "error 27/2"},
		{"a width that no mode has", objects{proto.Bandwidth{Generalized: true, M: 3}}, "error 29/2"},
		{"an unknown object", objects{proto.Raw{Class: 250, Type: 1}}, "error 3/1"},
		{"load balancing", objects{proto.Raw{Class: 14, Type: 1, Bytes: "\x00\x00\x00\x02\x00\x00\x00\x00"}}, "error 4/1"},
		{"an object out of place", objects{proto.Close{}}, "error 4/1"},
	} {
		message := request(append(objects{proto.RP{ID: 1}}, c.more...)...)
		if _, found := proto.Find[proto.EndPoints](message.Objects); !found {
			message = request(append(objects{proto.RP{ID: 1}, ends("A", "C")}, c.more...)...)
		}
		if got := p.outcome(client, message); got != c.want {
			t.Errorf("%s: got %q, want %q", c.name, got, c.want)
		}
		// What cannot be honoured may be passed over if it is optional.
		if message.Objects[len(message.Objects)-1].Required = false; strings.HasPrefix(c.want, "error") {
			same(t, c.name+", if optional", p.outcome(client, message), "AC@0")
		}
	}
}

func TestRepliesSayWhatWasAsked(t *testing.T) {
	p := start(t, sketch(1, ring...), func(c *pcep.Config) { c.UpstreamLabels = true })
	client := p.dial("A", proto.Open{GMPLS: true})
	answer := func(bodies ...proto.Body) (got []proto.Body) {
		reply, err := client.Request(p.context(), request(bodies...))
		check(t, err)
		for _, object := range reply.Objects[1:] {
			got = append(got, object.Body)
		}
		return got
	}
	down, up := wire.LabelSubobject(p.label(0), false), wire.LabelSubobject(p.label(0), true)
	for granularity, want := range []wire.Route{{p.hop("A", "B"), down, up}, {wire.IPv4Subobject(address("B"))}, {p.hop("A", "B")}} {
		same(t, "the reply", answer(proto.RP{ID: 1, Bidirectional: true, Granularity: proto.Granularity(granularity)}, ends("A", "B"),
			proto.Metric{Kind: proto.MetricTE, Report: true}), []proto.Body{proto.ERO{Route: want}, proto.Metric{Kind: proto.MetricTE, Value: 100}})
	}
	tight := proto.Metric{Kind: proto.MetricHops, Bound: true, Value: 1}
	refusal := answer(proto.RP{ID: 1}, ends("A", "C"), tight)
	if noPath := refusal[0].(proto.NoPath); !noPath.Unmet || noPath.Reason == "" || refusal[1] != proto.Body(tight) {
		t.Errorf("the refusal is %+v", refusal)
	}

	// A reoptimisation may keep the slots that its LSP has.
	p.book(aToC(model.ProtectNone))
	weak, held := proto.LSPA{Setup: 7}, proto.RRO{Route: p.route("ABC", 0)}
	same(t, "a new LSP", p.outcome(client, request(proto.RP{ID: 1}, ends("A", "C"), weak)), "ADEC@0")
	same(t, "the same LSP", p.outcome(client, request(proto.RP{ID: 1, Reoptimise: true}, ends("A", "C"), weak, held)), "ABC@0")
	same(t, "the inventory", p.inventory(), "lsp-1 reserved working ABC@0")
}

func TestFaultyRequestsDrawErrors(t *testing.T) {
	p := start(t, sketch(4, ring...))
	client, rp := p.dial("A", proto.Open{}), proto.RP{ID: 1}
	optionalEnds := request(rp)
	optionalEnds.Add(ends("A", "C"))
	generalized := ends("A", "C")
	generalized.Generalized = true
	for _, c := range []struct {
		message proto.Message
		want    string
	}{
		{request(), "error 6/1"},
		{request(ends("A", "C")), "error 6/1"},
		{request(rp), "error 6/3"},
		{request(proto.RP{ID: 1, Reoptimise: true}, ends("A", "C"), proto.BandwidthOf(10)), "error 6/2"},
		{proto.NewMessage(proto.TypeRequest, rp, ends("A", "C")), "error 10/1"},
		{optionalEnds, "error 10/1"},
		{request(proto.RP{}, ends("A", "C")), "error 8/0"},
		{request(proto.Raw{Class: 2, Type: 1}, ends("A", "C")), "error 10/11"},
		{request(rp, proto.Raw{Class: 4, Type: 3, Bytes: "1234"}), "error 3/2"},
		{request(proto.SVEC{Requests: make([]uint32, 33)}, rp, ends("A", "C")), "error 4/4"},
		{proto.NewMessage(proto.TypeUpdate), "error 2/0"},
		{request(rp, ends("A", "A")), "no path 0x0"},
		{request(rp, ends("A", "C")), "ABC@0"},
		{request(rp, generalized), "error 10/31"},
	} {
		if got := p.outcome(client, c.message); got != c.want {
			t.Errorf("%+v: got %q, want %q", c.message, got, c.want)
		}
	}
}

func TestDiverseRequestsEscapeATrap(t *testing.T) {
	// The shortest way from A to D, through B and C, leaves no second one.
	p := start(t, sketch(4, "A-B 1", "B-C 1", "C-D 1", "A-E 500", "E-F 500", "F-C 500", "B-G 500", "G-H 500", "H-D 500", "D-I"))
	client := p.dial("A", proto.Open{})
	first, second := proto.RP{ID: 1}, proto.RP{ID: 2}
	both := func(flags uint32) proto.SVEC { return proto.SVEC{Flags: flags, Requests: []uint32{1, 2}} }
	same(t, "alone", p.outcome(client, request(first, ends("A", "D"))), "ABCD@0")
	for _, flags := range []uint32{proto.DiverseLinks, proto.DiverseNodes, proto.DiverseSRLGs} {
		got := p.outcome(client, request(both(flags), first, ends("A", "D"), second, ends("A", "D")))
		if got != "ABGHD@0, AEFCD@0" && got != "AEFCD@0, ABGHD@0" {
			t.Errorf("with the flags %d: %s", flags, got)
		}
	}
	// With other ends, and in two messages.
	check(t, client.Send(request(both(proto.DiverseLinks), first, ends("A", "D"))))
	got := p.outcome(client, request(second, ends("A", "I")))
	if got != "ABGHD@0, AEFCDI@0" && got != "AEFCD@0, ABGHDI@0" {
		t.Errorf("with other ends: %s", got)
	}
	same(t, "over one link", p.outcome(client, request(both(proto.DiverseLinks), first, ends("A", "I"), second, ends("B", "I"))), "no path 0x0, no path 0x0")
	same(t, "only together", p.outcome(client, request(both(0), first, ends("D", "I"), second, ends("D", "I"))), "DI@0, DI@1")

	same(t, "a faulty member", p.outcome(client, request(both(0), first, ends("A", "B"), second)), "error 6/3")
	cancelled, err := client.Receive(p.context())
	check(t, err)
	same(t, "the rest of its set", cancelled, proto.NewMessage(proto.TypeError, first, proto.Error{Code: proto.CodeMissingRequest, Missing: 2}))
	check(t, client.Send(request(both(0), first, ends("A", "B"))))
	same(t, "a cancelled member", p.outcome(client, proto.NewMessage(proto.TypeNotification, second, proto.NoticeCancelled)), "AB@0")
}

func TestHopsOfNodesWithoutAddressesCanBeNamedAgain(t *testing.T) {
	doc := sketch(4, ring...)
	for i, node := range doc.Nodes {
		if node.ID != "A" && node.ID != "C" {
			doc.Nodes[i].Address = ""
		}
	}
	p := start(t, doc)
	client := p.dial("A", proto.Open{GMPLS: true})
	hop := func(from, to string, flags uint8) wire.Subobject {
		s := p.hop(from, to)
		s.Addr, s.Flags, s.Loose = netip.IPv4Unspecified(), flags, from == "D"
		return s
	}
	third := wire.LabelSet{Labels: []wire.Label{p.label(2)}}
	onBToC := []proto.Interface{{Router: netip.IPv4Unspecified(), ID: p.hop("B", "C").Interface}}
	for _, c := range []struct {
		body proto.Body
		want string
	}{
		{proto.XRO{Route: wire.Route{hop("B", "C", wire.ExcludeInterface)}}, "ADEC@0"},
		{proto.XRO{Route: wire.Route{hop("B", "C", wire.ExcludeNode)}}, "ADEC@0"},
		{proto.IRO{Route: wire.Route{hop("D", "E", 0)}}, "ADEC@0"},
		{proto.WA{Explicit: true, Restrictions: []proto.Restriction{{Links: onBToC, Labels: third}}}, "ABC@2"},
	} {
		if got := p.outcome(client, request(proto.RP{ID: 1}, ends("A", "C"), c.body)); got != c.want {
			t.Errorf("%+v: got %q, want %q", c.body, got, c.want)
		}
	}
}
