package wire_test

import (
	"testing"
	"time"

	"pce/internal/proto/rsvp/wire"
)

var (
	slot37   = wire.Traffic{M: 3}
	noRoute  = wire.ErrorSpec{Node: transit, Code: wire.CodeNoRoute}
	flexFlow = wire.Flow{Traffic: slot37, Sender: sender, Label: flexLabel}
	request  = wire.LabelRequest{Encoding: wire.EncodingLambda, Switching: wire.SwitchingLambda, Payload: wire.PayloadEthernet}
)

var messageCases = []struct {
	name    string
	message wire.Message
	objects string
}{
	{"least Path", wire.Message{
		Type: wire.Path, Session: session, Hop: wire.Hop{Addr: ingress}, Refresh: 30 * time.Second,
		LabelRequest: request, Sender: sender, Traffic: slot37,
	}, hexPath},
	{"full Path", wire.Message{
		Type:    wire.Path,
		Acks:    []wire.Acknowledgement{{Epoch: 1, ID: 2}},
		ID:      &wire.MessageID{AckDesired: true, Epoch: 3, ID: 4},
		Session: session,
		Hop:     wire.Hop{Addr: ingress, TLVs: wire.TLVs{wire.InterfaceTLV(ingress, 5)}},
		Refresh: 30 * time.Second,
		ExplicitRoute: wire.Route{
			wire.IPv4Subobject(transit), wire.UnnumberedSubobject(transit, 6), wire.LabelSubobject(fixedLabel, false),
		},
		ExcludeRoute:     wire.Route{srlg(9)},
		LabelRequest:     request,
		Protection:       &wire.Protection{Secondary: true, Protecting: true, Type: wire.PreplannedRerouting},
		LabelSets:        wire.LabelSets{{Labels: []wire.Label{fixedLabel}}},
		SessionAttribute: &wire.SessionAttribute{SetupPriority: 4, HoldPriority: 3, Name: "lp-1"},
		Attributes:       &wire.Attributes{SegmentRerouting: true},
		NotifyRequest:    ingress,
		AdminStatus:      wire.AdminStatus{Reflect: true},
		Associations:     []wire.Association{{Type: wire.AssociationRecovery, ID: 1, Source: ingress}},
		PrimaryRoute:     wire.Route{wire.UnnumberedSubobject(ingress, 8)},
		Sender:           sender,
		Traffic:          wire.Bandwidth(100),
		RecordRoute:      wire.Route{wire.IPv4Subobject(ingress)},
		SuggestedLabel:   fixedLabel, RecoveryLabel: fixedLabel, UpstreamLabel: fixedLabel,
	}, `000c1801 00000001 00000002
		000c1701 01000003 00000004` + hexSession + `
		00180303 0a000001 00000000 0003000c 0a000001 00000005` + hexRefresh + `
		00201401 01080a00 00022000 040c0000 0a000002 00000006 03080002 2200fff6
		000ce801 22080000 00090000` + hexRequest + `
		000c2502 c0020000 00000000
		000c2401 00000002 2200fff6
		000ccf07 04030004 6c702d31
		000cc501 00010008 20000000
		0008c301 0a000001
		0008c401 80000000
		000cc701 00010001 0a000001
		00102601 040c0000 0a000001 00000008` + hexSender + `
		00240c02 00000007 01000006 7f000005 503a43b7 00000000 503a43b7 00000000 00000000
		000c1501 01080a00 00012000
		00088102 2200fff6  00082202 2200fff6  00082302 2200fff6`},
	{"fixed-filter Resv", wire.Message{
		Type: wire.Resv, Session: session, Hop: wire.Hop{Addr: ingress}, Refresh: 30 * time.Second, Style: wire.FixedFilter,
		Flows: []wire.Flow{flexFlow, {Traffic: wire.Bandwidth(10), Sender: wire.Sender{Addr: ingress, LSPID: 3}, Label: fixedLabel}},
	}, hexResv + `
		00240902 00000007 05000006 7f000005 4e9502f9 00000000 4e9502f9 00000000 00000000
		000c0a07 0a000001 00000003  00081002 2200fff6`},
	{"shared-explicit Resv", wire.Message{
		Type: wire.Resv, Session: session, Hop: wire.Hop{Addr: ingress}, Refresh: 30 * time.Second, Style: wire.SharedExplicit,
		Flows: []wire.Flow{
			{Traffic: slot37, Sender: sender, Label: flexLabel, RecordRoute: wire.Route{wire.IPv4Subobject(transit)}},
			{Traffic: slot37, Sender: wire.Sender{Addr: ingress, LSPID: 3}, Label: flexLabel, RecordRoute: wire.Route{wire.IPv4Subobject(egress)}},
		},
	}, hexResvHead + hexShared + hexFlowspec + hexFilter + hexLabel + `000c1501 01080a00 00022000
		000c0a07 0a000001 00000003` + hexLabel + `000c1501 01080a00 00032000`},
	{"PathErr", wire.Message{
		Type: wire.PathErr, Session: session, Error: noRoute, Sender: sender, Traffic: slot37,
	}, hexSession + hexError + hexSender + hexTspec},
	{"ResvErr", wire.Message{
		Type: wire.ResvErr, Session: session, Hop: wire.Hop{Addr: ingress}, Error: noRoute, Style: wire.FixedFilter, Flows: []wire.Flow{flexFlow},
	}, hexSession + hexHop + hexError + hexFixed + hexFlowspec + hexFilter + hexLabel},
	{"PathTear", wire.Message{
		Type: wire.PathTear, Session: session, Hop: wire.Hop{Addr: ingress}, Sender: sender, Traffic: slot37,
	}, hexSession + hexHop + hexSender + hexTspec},
	{"ResvTear", wire.Message{
		Type: wire.ResvTear, Session: session, Hop: wire.Hop{Addr: ingress}, Style: wire.FixedFilter, Flows: []wire.Flow{{Sender: sender}},
	}, hexSession + hexHop + hexFixed + hexFilter},
	{"Notify", wire.Message{
		Type: wire.Notify, Error: wire.ErrorSpec{Node: transit, Code: wire.CodeLSPLocallyFailed},
		Notices: []wire.Notice{
			{Session: session, AdminStatus: wire.AdminStatus{Down: true}, Sender: sender, Traffic: slot37},
			{Session: wire.Session{Destination: egress, TunnelID: 8}, Flows: []wire.Flow{flexFlow}},
			{Session: session, Sender: sender, Traffic: slot37},
		},
	}, `000c0601 0a000002 0019000b` + hexSession + `0008c401 00000002` + hexSender + hexTspec +
		`00100107 0a000003 00000008 00000000` + hexFlowspec + hexFilter + hexLabel + hexSession + hexSender + hexTspec},
	{"Ack", wire.Message{
		Type: wire.Ack, Acks: []wire.Acknowledgement{{Epoch: 0xabcdef, ID: 0x01020304}, {Nack: true, Epoch: 1, ID: 2}},
	}, `000c1801 00abcdef 01020304  000c1802 00000001 00000002`},
	{"Hello request", wire.Message{
		Type: wire.Hello, Hello: &wire.HelloInstances{Source: 1},
	}, `000c1601 00000001 00000000`},
	{"Hello ack", wire.Message{
		Type: wire.Hello, Hello: &wire.HelloInstances{Ack: true, Source: 2, Destination: 1},
		RestartCap: &wire.RestartCap{Restart: wire.RestartUnlimited, Recovery: time.Minute},
	}, `000c1602 00000002 00000001  000c8301 ffffffff 0000ea60`},
}

func TestMessagesArePinned(t *testing.T) {
	for _, c := range messageCases {
		t.Run(c.name, func(t *testing.T) { checkPinned(t, c.message, c.objects) })
	}
}

func TestChecksum(t *testing.T) {
	for name, c := range map[string]struct {
		message wire.Message
		want    string
	}{
		"plain": {
			wire.Message{Type: wire.Hello, TTL: 64, Hello: &wire.HelloInstances{Source: 1}},
			"101499c9 40000014 000c1601 00000001 00000000",
		},
		"flag and TTL": {
			wire.Message{Type: wire.Hello, TTL: 1, RefreshReduction: true, Hello: &wire.HelloInstances{Source: 1}},
			"1114d7c9 01000014 000c1601 00000001 00000000",
		},
		"zero goes as ones": {
			wire.Message{Type: wire.Hello, TTL: 64, Hello: &wire.HelloInstances{Source: 0x99ca}},
			"1014ffff 40000014 000c1601 000099ca 00000000",
		},
	} {
		t.Run(name, func(t *testing.T) {
			checkEqual(t, mustMarshal(t, &c.message), unhex(c.want))
			checkEqual(t, mustParse(t, unhex(c.want)), &c.message)
		})
	}
}

func TestMarshalRefuses(t *testing.T) {
	for name, spoil := range map[string]func(m *wire.Message){
		"unknown type":          func(m *wire.Message) { m.Type = 12 },
		"no session":            func(m *wire.Message) { m.Session = wire.Session{} },
		"no sender":             func(m *wire.Message) { m.Sender = wire.Sender{} },
		"IPv6":                  func(m *wire.Message) { m.Hop.Addr = ipv6 },
		"negative refresh":      func(m *wire.Message) { m.Refresh = -1 },
		"negative bandwidth":    func(m *wire.Message) { m.Traffic = wire.Bandwidth(-1) },
		"wide epoch":            func(m *wire.Message) { m.ID = &wire.MessageID{Epoch: wire.MaxEpoch + 1} },
		"priority 8":            func(m *wire.Message) { m.SessionAttribute = &wire.SessionAttribute{HoldPriority: 8} },
		"long name":             func(m *wire.Message) { m.SessionAttribute = &wire.SessionAttribute{Name: string(make([]byte, 256))} },
		"fixed label and width": func(m *wire.Message) { m.UpstreamLabel = wire.Label{Grid: wire.GridDWDM, M: 1} },
		"mixed label set":       func(m *wire.Message) { m.LabelSets = wire.LabelSets{{Labels: []wire.Label{fixedLabel, flexLabel}}} },
		"range with one end":    func(m *wire.Message) { m.LabelSets = wire.LabelSets{{Range: true, Labels: []wire.Label{flexLabel}}} },
		"SRLG as a hop":         func(m *wire.Message) { m.ExplicitRoute = wire.Route{srlg(1)} },
		"ragged subobject":      func(m *wire.Message) { m.ExplicitRoute = wire.Route{{Kind: 32, Raw: "abc"}} },
		"ragged object":         func(m *wire.Message) { m.Forward = []wire.Object{{Class: 252, Body: []byte{1}}} },
		"raw known object":      func(m *wire.Message) { m.Forward = []wire.Object{{Class: 1, CType: 7}} },
		"too long":              func(m *wire.Message) { m.Forward = []wire.Object{{Class: 252, Body: make([]byte, 1<<16)}} },
		"notice in a Path":      func(m *wire.Message) { m.Notices = []wire.Notice{{Session: session}} },
		"Notify of no notice":   func(m *wire.Message) { m.Type, m.Error = wire.Notify, noRoute },
		"Resv with no label": func(m *wire.Message) {
			m.Type, m.Style, m.Flows = wire.Resv, wire.FixedFilter, []wire.Flow{{Sender: sender}}
		},
		"shared flows that differ": func(m *wire.Message) {
			m.Type, m.Style, m.Flows = wire.Resv, wire.SharedExplicit, []wire.Flow{flexFlow, {Sender: sender, Label: flexLabel}}
		},
	} {
		t.Run(name, func(t *testing.T) {
			m := mustParse(t, framed(wire.Path, hexPath))
			spoil(m)
			if b, err := wire.Marshal(m); err == nil {
				t.Errorf("encoded as %x", b)
			}
		})
	}
}

func BenchmarkMarshalFullPath(b *testing.B) {
	b.ReportAllocs()
	for b.Loop() {
		if _, err := wire.Marshal(&messageCases[1].message); err != nil {
			b.Fatal(err)
		}
	}
}

func BenchmarkParseFullPath(b *testing.B) {
	encoded := mustMarshal(b, &messageCases[1].message)
	b.ReportAllocs()
	for b.Loop() {
		if _, err := wire.Parse(encoded); err != nil {
			b.Fatal(err)
		}
	}
}
