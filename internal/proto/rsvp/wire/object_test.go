package wire_test

import (
	"testing"

	"pce/internal/proto/rsvp/wire"
)

// Each case is one object. An Ack carries it, since that needs nothing else.
var objectCases = []struct {
	name    string
	message wire.Message
	object  string
}{
	{"hop with a handle and a numbered link", wire.Message{Hop: wire.Hop{
		Addr: ingress, Handle: 9, TLVs: wire.TLVs{{Type: wire.TLVIPv4, Addr: transit}},
	}}, `00140303 0a000001 00000009 00010008 0a000002`},
	{"error in place", wire.Message{Error: wire.ErrorSpec{Node: transit, Code: wire.CodeHardPreempted, InPlace: true}},
		`000c0601 0a000002 01020014`},
	{"error not guilty", wire.Message{Error: wire.ErrorSpec{Node: transit, Code: wire.CodeNoPathState, NotGuilty: true}},
		`000c0601 0a000002 02030000`},
	{"crankback", wire.Message{Error: wire.ErrorSpec{
		Node: transit, Code: wire.CodeLabelAllocation, PathStateRemoved: true,
		TLVs: wire.TLVs{
			wire.InterfaceTLV(transit, 6),
			{Type: wire.TLVDownstreamLabel, Label: fixedLabel},
			{Type: wire.TLVUpstreamLabel, Label: flexLabel},
			{Type: wire.TLVNode, Addr: transit},
			{Type: wire.TLVRouteContext, Route: wire.Route{wire.IPv4Subobject(transit)}},
			{Type: wire.TLVNextRouteContext, Route: wire.Route{wire.IPv4Subobject(egress)}},
			{Type: wire.TLVPreviousHop, Addr: ingress},
			{Type: wire.TLVIncomingIPv4, Addr: transit},
			{Type: wire.TLVIncomingInterface, Addr: transit, Interface: 5},
			{Type: wire.TLVIncomingDownstreamLabel, Label: fixedLabel},
			{Type: wire.TLVIncomingUpstreamLabel, Label: fixedLabel},
			{Type: wire.TLVReportingNode, Addr: transit},
			{Type: wire.TLVProposedRoute, Route: wire.Route{wire.IPv4Subobject(egress)}},
			{Type: wire.TLVNodeExclusions, Nested: wire.TLVs{{Type: wire.TLVNode, Addr: egress}}},
			{Type: wire.TLVLinkExclusions, Nested: wire.TLVs{wire.InterfaceTLV(ingress, 1), wire.InterfaceTLV(ingress, 2)}},
		},
	}}, `00b40603 0a000002 04180009
		0003000c 0a000002 00000006  00060008 2200fff6  0007000c 6a000010 00030000  00080008 0a000002
		000c000c 01080a00 00022000  000d000c 01080a00 00032000  000e0008 0a000001  00100008 0a000002
		0012000c 0a000002 00000005  00130008 2200fff6  00140008 2200fff6  00150008 0a000002
		0019000c 01080a00 00032000  001a000c 00080008 0a000003
		001b001c 0003000c 0a000001 00000001 0003000c 0a000001 00000002`},
	{"TLVs that are not understood", wire.Message{Error: wire.ErrorSpec{
		Node: transit, Code: wire.CodeNoRoute,
		TLVs: wire.TLVs{{Type: 999, Raw: "ab"}, {Type: wire.TLVDownstreamLabel, Raw: "\x00\x00\x00\x00"}},
	}}, `001c0603 0a000002 00180005 03e70006 61620000 00060008 00000000`},
	{"explicit route", wire.Message{ExplicitRoute: wire.Route{
		wire.UnnumberedSubobject(transit, 6),
		wire.LabelSubobject(flexLabel, false),
		wire.LabelSubobject(flexLabel, true),
		{Kind: wire.KindIPv4, Loose: true, Addr: egress, HostBits: 8},
		{Kind: 32, Loose: true, Raw: "\xfd\xe8"},
	}}, `00341401 040c0000 0a000002 00000006  030c0002 6a000010 00030000  030c8002 6a000010 00030000
		81080a00 00031800  a004fde8`},
	{"recorded route", wire.Message{RecordRoute: wire.Route{
		{Kind: wire.KindIPv4, Addr: ingress, Flags: 0x20},
		{Kind: wire.KindUnnumbered, Addr: transit, Interface: 6, Flags: 1},
		{Kind: wire.KindLabel, Label: fixedLabel, Upstream: true, Flags: 1},
		srlg(1), srlg(2),
		{Kind: wire.KindSRLG, SRLG: 3, Upstream: true},
		{Kind: wire.KindLabel, Raw: "\x00\x01\x00\x00\x00\x10"},
	}}, `003c1501 01080a00 00012020  040c0100 0a000002 00000006  03088102 2200fff6
		220c0000 00000001 00000002  22088000 00000003  03080001 00000010`},
	{"exclude route", wire.Message{ExcludeRoute: wire.Route{
		{Kind: wire.KindIPv4, Addr: transit, Flags: wire.ExcludeNode},
		{Kind: wire.KindUnnumbered, Addr: transit, Interface: 6, Flags: wire.ExcludeSRLGs},
		{Kind: wire.KindSRLG, SRLG: 0x01020304, Loose: true},
	}}, `0020e801 01080a00 00022001  040c0002 0a000002 00000006  a2080102 03040000`},
	{"primary route", wire.Message{PrimaryRoute: wire.Route{
		wire.IPv4Subobject(ingress), wire.LabelSubobject(fixedLabel, false), srlg(7),
	}}, `001c2601 01080a00 00012000  03080002 2200fff6  22080000 00000007`},
	{"flexi-grid request", wire.Message{LabelRequest: wire.LabelRequest{Encoding: wire.EncodingLambda, Switching: wire.SwitchingFlexiGrid}},
		`00081304 08980000`},
	{"1+1 in use", wire.Message{Protection: &wire.Protection{Protecting: true, Operational: true, Type: wire.OnePlusOneTwoWay, LinkFlags: 2}},
		`000c2502 50100002 00000000`},
	{"older protection", wire.Message{Protection: &wire.Protection{LinkOnly: true, Secondary: true, LinkFlags: 0x10}}, `00082501 80000010`},
	{"1+1 with notification", wire.Message{Protection: &wire.Protection{Notification: true, Type: wire.OnePlusOneOneWay, Segment: 1 << 31}},
		`000c2502 20080000 80000000`},
	{"label sets", wire.Message{LabelSets: wire.LabelSets{
		{Labels: []wire.Label{flexLabel, flexLabel}},
		{Exclude: true, Labels: []wire.Label{fixedLabel}},
		{Range: true, Labels: []wire.Label{{}, flexLabel}},
		{Range: true, Exclude: true, Labels: []wire.Label{fixedLabel, {}}},
	}}, `00182401 00000002 6a000010 00030000 6a000010 00030000  000c2401 01000002 2200fff6
		00182401 02000002 00000000 00000000 6a000010 00030000  00102401 03000002 2200fff6 00000000`},
	{"acceptable labels", wire.Message{AcceptableLabelSets: wire.LabelSets{{Labels: []wire.Label{fixedLabel}}}},
		`000c8201 00000002 2200fff6`},
	{"label with an identifier", wire.Message{SuggestedLabel: wire.Label{Grid: wire.GridDWDM, Spacing: wire.Spacing50GHz, Identifier: 0x101, N: 5}},
		`00088102 25010005`},
	{"padded name", wire.Message{SessionAttribute: &wire.SessionAttribute{SetupPriority: 7, RecordLabels: true, OtherFlags: 0x10, Name: "north"}},
		`0010cf07 07001205 6e6f7274 68000000`},
	{"affinities", wire.Message{SessionAttribute: &wire.SessionAttribute{
		LocalProtection: true, SharedExplicit: true, Affinities: &wire.Affinities{ExcludeAny: 1, IncludeAny: 2, IncludeAll: 3},
	}}, `0014cf01 00000001 00000002 00000003 00000500`},
	{"retry at the ingress", wire.Message{Attributes: &wire.Attributes{EndToEndRerouting: true}}, `000cc501 00010008 80000000`},
	{"attributes to pass on", wire.Message{Attributes: &wire.Attributes{
		BoundaryRerouting: true, OtherFlags: 1, MoreFlags: "\x80\x00\x00\x00", Others: []wire.Attribute{{Type: 900, Value: "x"}},
	}}, `0018c501 0001000c 40000001 80000000 03840005 78000000`},
	{"graceful deletion", wire.Message{AdminStatus: wire.AdminStatus{Reflect: true, Deleting: true}}, `0008c401 80000001`},
	{"lockout", wire.Message{AdminStatus: wire.AdminStatus{Lockout: true, Testing: true, OtherFlags: 0x100}}, `0008c401 00000124`},
	{"resource sharing", wire.Message{Associations: []wire.Association{{Type: wire.AssociationSharing, ID: 0x1234, Source: ingress}}},
		`000cc701 00021234 0a000001`},
	{"whole token bucket", wire.Message{Sender: sender, Traffic: wire.Traffic{Rate: 1, Bucket: 2, Peak: 4, MinUnit: 64, MaxPacket: 1500}},
		hexSender + `00240c02 00000007 01000006 7f000005 3f800000 40000000 40800000 00000040 000005dc`},
	{"objects to forward", wire.Message{Sender: sender, Traffic: slot37, Forward: []wire.Object{
		{Class: 252, CType: 9, Body: []byte{1, 2, 3, 4}}, {Class: 14, CType: 1}, {Class: 13, CType: 2, Body: []byte{0, 0, 0, 0}},
	}}, `0008fc09 01020304  00040e01` + hexSender + hexTspec + `00080d02 00000000`},
}

const hexAck = " 000c1801 00000001 00000002 "

func TestObjectsArePinned(t *testing.T) {
	for _, c := range objectCases {
		t.Run(c.name, func(t *testing.T) {
			c.message.Type, c.message.Acks = wire.Ack, []wire.Acknowledgement{{Epoch: 1, ID: 2}}
			checkPinned(t, c.message, hexAck+c.object)
		})
	}
}

func TestManySRLGsTakeSeveralSubobjects(t *testing.T) {
	m := mustParse(t, framed(wire.Path, hexPath))
	for id := range uint32(200) {
		m.PrimaryRoute = append(m.PrimaryRoute, srlg(id))
	}
	checkEqual(t, mustParse(t, mustMarshal(t, m)), m)
}

func TestSubobjectCovers(t *testing.T) {
	prefix := wire.Subobject{Kind: wire.KindIPv4, Addr: transit, HostBits: 1}
	checkEqual(t,
		[]bool{prefix.Covers(egress), prefix.Covers(ingress), wire.UnnumberedSubobject(transit, 1).Covers(transit), srlg(1).Covers(transit)},
		[]bool{true, false, true, false})
}

func TestCodeString(t *testing.T) {
	checkEqual(t,
		[]string{wire.CodeNoRoute.String(), wire.NewCode(13, 0x4301).String(), wire.NewCode(24, 999).String()},
		[]string{"no route (24/5)", "unknown object class (13/17153)", "error (24/999)"})
}
