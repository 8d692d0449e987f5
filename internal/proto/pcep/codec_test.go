package pcep_test

import (
	"bytes"
	"encoding/hex"
	"errors"
	"io"
	"net/netip"
	"reflect"
	"strings"
	"testing"
	"testing/iotest"

	"pce/internal/proto/pcep"
	"pce/internal/proto/rsvp/wire"
)

var (
	one, two = netip.MustParseAddr("192.0.2.1"), netip.MustParseAddr("192.0.2.2")
	lambda   = wire.Label{Grid: wire.GridDWDM, Spacing: wire.Spacing100GHz, N: -10}
	flexible = wire.Label{Grid: wire.GridFlex, Spacing: wire.Spacing6GHz25, N: 16, M: 3}
)

func unhex(t testing.TB, text string) []byte {
	t.Helper()
	b, err := hex.DecodeString(strings.ReplaceAll(text, " ", ""))
	if err != nil {
		t.Fatal(err)
	}
	return b
}

// framed puts the header of a PCReq before some objects.
func framed(t testing.TB, objects string) []byte {
	b := unhex(t, objects)
	return append([]byte{0x20, 3, byte((len(b) + 4) >> 8), byte(len(b) + 4)}, b...)
}

// The bytes are written by hand from the RFCs' figures.
var pinned = []struct {
	body pcep.Body
	hex  string
}{
	{pcep.Open{Keepalive: 30, DeadTimer: 120, SID: 1, Stateful: true, Updates: true, Initiates: true}, "01100010 201e7801 00100004 00000005"},
	{pcep.Open{SetupTypes: []uint8{0, 1}, Associations: []uint16{1}, GMPLS: true, GMPLSFlags: 7},
		"01100024 20000000 00220006 00000002 00010000 00230002 00010000 002d0004 00000007"},
	{pcep.RP{ID: 7, Priority: 5, Reoptimise: true, Bidirectional: true, Granularity: pcep.GranularityLabel}, "0210000c 0001801d 00000007"},
	{pcep.RP{ID: 1, Loose: true, SetupType: 1}, "02100014 00000020 00000001 001c0004 00000001"},
	{pcep.NoPath{Unmet: true, Vector: pcep.NoPathUnknownSource, Reason: "no"}, "03100018 00800000 00010004 00000004 ffe00002 6e6f0000"},
	{pcep.EndPoints{Source: pcep.EndPoint{Addr: one}, Destination: pcep.EndPoint{Addr: two}}, "0410000c c0000201 c0000202"},
	{pcep.EndPoints{Source: pcep.EndPoint{Addr: netip.IPv6Loopback()}, Destination: pcep.EndPoint{Addr: netip.MustParseAddr("2001:db8::")}},
		"04200024 00000000 00000000 00000000 00000001 20010db8 00000000 00000000 00000000"},
	{pcep.EndPoints{Generalized: true, Destination: pcep.EndPoint{Addr: two, Interface: 9}, Source: pcep.EndPoint{
		Addr: one, Request: wire.LabelRequest{Encoding: 8, Switching: 150, Payload: 33},
		Labels: []pcep.EndLabels{{LabelSet: wire.LabelSet{Exclude: true, Labels: []wire.Label{lambda}}, Upstream: true}},
	}}, "04500030 00000000 00270004 c0000201 002a0004 08960021 002b0008 01004002 2200fff6 00290008 c0000202 00000009"},
	{pcep.BandwidthOf(100), "05100008 503a43b7"},
	{pcep.Bandwidth{Existing: true, BytesPerSecond: 1.25e9}, "05200008 4e9502f9"},
	{pcep.Bandwidth{Generalized: true, M: 3}, "05300010 00040000 08000000 00030000"},
	{pcep.Bandwidth{Generalized: true, BytesPerSecond: 1.25e9},
		"0530002c 00200000 02000000 00000007 01000006 7f000005 4e9502f9 00000000 4e9502f9 00000000 00000000"},
	{pcep.Metric{Kind: pcep.MetricHops, Bound: true, Value: 2}, "0610000c 00000103 40000000"},
	{pcep.Metric{Kind: pcep.MetricTE, Report: true}, "0610000c 00000202 00000000"},
	{pcep.ERO{}, "07100004"},
	{pcep.ERO{Route: wire.Route{wire.UnnumberedSubobject(one, 5), wire.LabelSubobject(lambda, false), wire.LabelSubobject(flexible, true)}},
		"07100024 040c0000 c0000201 00000005 03080002 2200fff6 030c8002 6a000010 00030000"},
	{pcep.RRO{Route: wire.Route{wire.IPv4Subobject(two)}}, "0810000c 0108c000 02022000"},
	{pcep.LSPA{ExcludeAny: 1, IncludeAny: 2, IncludeAll: 3, Setup: 4, Hold: 3, LocalProtection: true, Protection: 0x40100000},
		"09100020 00000001 00000002 00000003 04030100 002c0008 40100000 00000000"},
	{pcep.IRO{Route: wire.Route{{Kind: wire.KindIPv4, Addr: two, Loose: true}, wire.LabelSubobject(lambda, false)}}, "0a100014 8108c000 02022000 0a080002 2200fff6"},
	{pcep.SVEC{Flags: pcep.DiverseLinks | pcep.DiverseSRLGs, Requests: []uint32{1, 2}}, "0b100010 00000005 00000001 00000002"},
	{pcep.NoticeStateLimit, "0c100008 00000401"},
	{pcep.Error{Code: pcep.CodeMissingRequest, Missing: 2}, "0d100010 00000700 00030004 00000002"},
	{pcep.Close{Reason: pcep.CloseDeadTimer}, "0f100008 00000002"},
	{pcep.XRO{Failed: true, Route: wire.Route{{Kind: wire.KindIPv4, Addr: two, Flags: wire.ExcludeNode}, {Kind: wire.KindSRLG, SRLG: 7}}},
		"11100018 00000001 0108c000 02022001 22080000 00070002"},
	{pcep.Objective{Function: pcep.MinimumCost}, "15100008 00010000"},
	{pcep.LSP{PLSP: 3, Delegate: true, Admin: true, Created: true, Status: pcep.StatusActive, Name: "lsp-1", Error: 7, Bidirectional: true,
		Identifiers: pcep.Identifiers{Sender: one, Instance: 2, Tunnel: 9, Extended: one, EndPoint: two}},
		"20100038 000030a9 00110005 6c73702d 31000000 00120010 c0000201 00020009 c0000201 c0000202 00140004 00000007 00400004 40000000"},
	{pcep.LSP{PLSP: 1, Sync: true, Remove: true}, "20100008 00001006"},
	{pcep.SRP{ID: 4, Remove: true}, "2110000c 00000001 00000004"},
	{pcep.Association{Type: 1, ID: 9, Source: one, Protection: pcep.ProtectionBothWays, Protecting: true}, "28100018 00000000 00010009 c0000201 00260004 40000001"},
	{pcep.WA{Explicit: true, Method: pcep.MethodFirstFit, Restrictions: []pcep.Restriction{
		{Links: []pcep.Interface{{Router: one, ID: 5}}, Labels: wire.LabelSet{Labels: []wire.Label{lambda}}}}},
		"2a10002c 00000001 00080004 01000000 00090018 00010000 03000000 c0000201 00000005 00010008 2200fff6"},
}

func TestObjectsArePinned(t *testing.T) {
	for _, c := range pinned {
		want, frame := pcep.NewMessage(pcep.TypeRequest, c.body), framed(t, c.hex)
		if got, err := want.Marshal(); err != nil || !bytes.Equal(got, frame) {
			t.Errorf("%+v is written as\n%x (%v), want\n%x", c.body, got, err, frame)
		}
		if got, err := pcep.Parse(frame); err != nil || !reflect.DeepEqual(got, want) {
			t.Errorf("%s is read as\n%+v (%v), want\n%+v", c.hex, got, err, want)
		}
	}
}

func TestFlagsAndBitmaps(t *testing.T) {
	m, err := pcep.Parse(framed(t, "0f120008 00000001 2a11001c 00000001 00090010 00000000 4003000c 2200fff6 a0000000"))
	if err != nil || !m.Objects[0].Required || m.Objects[0].Ignored || m.Objects[1].Required || !m.Objects[1].Ignored {
		t.Fatalf("got %+v, %v", m, err)
	}
	third := lambda
	third.N += 2
	if wa, _ := pcep.Find[pcep.WA](m.Objects); !reflect.DeepEqual(wa.Restrictions[0].Labels.Labels, []wire.Label{lambda, third}) {
		t.Errorf("the bitmap 101 is read as %+v", wa)
	}
}

func TestUnusableObjectsSayWhy(t *testing.T) {
	for object, want := range map[string]pcep.Code{
		"f8100008 00000000":                                     pcep.CodeUnknownClass,
		"04900008 00000000":                                     pcep.CodeUnknownType,
		"0e10000c 00000002 00000000":                            pcep.CodeUnsupportedClass,
		"02100008 00000000":                                     pcep.CodeMalformedObject,
		"02100010 00000000 00000001 001c0008":                   pcep.CodeMalformedObject,
		"05100008 7fc00000":                                     pcep.CodeMalformedObject,
		"05100008 bf800000":                                     pcep.CodeMalformedObject,
		"07100008 04000000":                                     pcep.CodeMalformedObject,
		"09100014 00000000 00000000 00000000 08000000":          pcep.CodeMalformedObject,
		"04500008 00000001":                                     pcep.CodeUnsupportedEndPoints,
		"04500010 00000000 00630004 00000000":                   pcep.CodeUnsupportedEndTLV,
		"0530000c 00000000 08000000":                            pcep.CodeBadBandwidth,
		"05300014 00040004 08000000 00030000 00040000":          pcep.CodeUnsupportedBandwidth,
		"2a100008 00000001":                                     pcep.CodeBadRWA,
		"2a100018 00000001 0009000c 01000000 00010008 2200fff6": pcep.CodeUnsupportedRWA,
	} {
		m, err := pcep.Parse(framed(t, object))
		if raw, _ := pcep.Find[pcep.Raw](m.Objects); err != nil || raw.Fault != want {
			t.Errorf("%s is read as %+v (%v), want the fault %v", object, m, err, want)
		}
	}
}

func TestBadLengthsAreMalformed(t *testing.T) {
	for _, text := range []string{"", "2002", "20020000", "20020003", "20020008", "40020004", "20030006 0000",
		"20030008 02100000", "20030008 02100003", "2003000c 02100006 00000000", "20030008 0210000c"} {
		if m, err := pcep.Parse(unhex(t, text)); !errors.Is(err, pcep.ErrMalformed) {
			t.Errorf("%q is read as %+v, %v", text, m, err)
		}
	}
}

func TestFramesAreFoundHoweverTheStreamIsCut(t *testing.T) {
	frames := [][]byte{unhex(t, "20020004"), framed(t, pinned[0].hex), unhex(t, "200d0004")}
	stream := bytes.Join(frames, nil)
	for _, r := range []io.Reader{bytes.NewReader(stream), iotest.OneByteReader(bytes.NewReader(stream))} {
		for _, want := range frames {
			if got, err := pcep.ReadFrame(r); err != nil || !bytes.Equal(got, want) {
				t.Fatalf("got %x (%v), want %x", got, err, want)
			}
		}
		if _, err := pcep.ReadFrame(r); !errors.Is(err, io.EOF) {
			t.Errorf("after the last frame: %v", err)
		}
	}
}

func TestMessageTooLongIsRefused(t *testing.T) {
	if _, err := pcep.NewMessage(pcep.TypeRequest, pcep.SVEC{Requests: make([]uint32, 1<<14)}).Marshal(); err == nil {
		t.Error("a message of more than 65535 bytes was written")
	}
}

// FuzzParse checks that whatever is read can be written, and then reads the same.
func FuzzParse(f *testing.F) {
	for _, c := range pinned {
		f.Add(framed(f, c.hex))
	}
	f.Fuzz(func(t *testing.T, frame []byte) {
		if len(frame) >= 4 && len(frame) < 1<<16 { // or few inputs would get past the header
			frame = append([]byte{frame[0], frame[1], byte(len(frame) >> 8), byte(len(frame))}, frame[4:]...)
		}
		m, err := pcep.Parse(frame)
		if err != nil {
			return
		}
		m.Requests()
		m.LSPs()
		m.Errors()
		written, err := m.Marshal()
		if err != nil {
			if !strings.Contains(err.Error(), "too long") { // a bitmap is written as a list
				t.Fatalf("%+v cannot be written: %v", m, err)
			}
			return
		}
		if again, err := pcep.Parse(written); err != nil || !reflect.DeepEqual(again, m) {
			t.Fatalf("%x is read as\n%+v, and once written as\n%+v (%v)", frame, m, again, err)
		}
	})
}
