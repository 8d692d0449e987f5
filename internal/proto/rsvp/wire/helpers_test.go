package wire_test

import (
	"encoding/binary"
	"encoding/hex"
	"net/netip"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"pce/internal/proto/rsvp/wire"
)

var (
	ingress = netip.MustParseAddr("10.0.0.1")
	transit = netip.MustParseAddr("10.0.0.2")
	egress  = netip.MustParseAddr("10.0.0.3")
	ipv6    = netip.MustParseAddr("2001:db8::1")

	session = wire.Session{Destination: egress, TunnelID: 7, Source: ingress}
	sender  = wire.Sender{Addr: ingress, LSPID: 2}
	// 192.1 THz on the 100 GHz grid, and 37.5 GHz around 193.2 THz.
	fixedLabel = wire.Label{Grid: wire.GridDWDM, Spacing: wire.Spacing100GHz, N: -10}
	flexLabel  = wire.Label{Grid: wire.GridFlex, Spacing: wire.Spacing6GHz25, N: 16, M: 3}
)

// Objects that many cases share.
const (
	hexSession  = " 00100107 0a000003 00000007 0a000001 "
	hexHop      = " 000c0301 0a000001 00000000 "
	hexRefresh  = " 00080501 00007530 "
	hexRequest  = " 00081304 08960021 "
	hexSender   = " 000c0b07 0a000001 00000002 "
	hexTspec    = " 00080c08 00030000 "
	hexFixed    = " 00080801 0000000a "
	hexShared   = " 00080801 00000012 "
	hexFlowspec = " 00080908 00030000 "
	hexFilter   = " 000c0a07 0a000001 00000002 "
	hexLabel    = " 000c1002 6a000010 00030000 "
	hexError    = " 000c0601 0a000002 00180005 "

	hexPath     = hexSession + hexHop + hexRefresh + hexRequest + hexSender + hexTspec
	hexResvHead = hexSession + hexHop + hexRefresh
	hexResv     = hexResvHead + hexFixed + hexFlowspec + hexFilter + hexLabel
)

func srlg(id uint32) wire.Subobject { return wire.Subobject{Kind: wire.KindSRLG, SRLG: id} }

func unhex(text string) []byte {
	b, err := hex.DecodeString(strings.Join(strings.Fields(text), ""))
	if err != nil {
		panic(err)
	}
	return b
}

// framed puts a header with no checksum before some objects.
func framed(messageType wire.Type, objects string) []byte {
	body := unhex(objects)
	header := binary.BigEndian.AppendUint16([]byte{0x10, byte(messageType), 0, 0, 64, 0}, uint16(8+len(body)))
	return append(header, body...)
}

func mustParse(t testing.TB, b []byte) *wire.Message {
	t.Helper()
	m, err := wire.Parse(b)
	if err != nil {
		t.Fatalf("Parse(%x): %v", b, err)
	}
	return m
}

func mustMarshal(t testing.TB, m *wire.Message) []byte {
	t.Helper()
	b, err := wire.Marshal(m)
	if err != nil {
		t.Fatalf("Marshal(%+v): %v", m, err)
	}
	return b
}

func checkEqual[T any](t testing.TB, got, want T) {
	t.Helper()
	if diff := cmp.Diff(want, got, cmpopts.EquateComparable(netip.Addr{}), cmpopts.EquateEmpty()); diff != "" {
		t.Errorf("(-want +got)\n%s", diff)
	}
}

// checkPinned checks both directions. It leaves the checksum to Parse and to TestChecksum.
func checkPinned(t *testing.T, m wire.Message, objects string) {
	t.Helper()
	m.TTL = wire.DefaultTTL
	want := framed(m.Type, objects)
	checkEqual(t, mustParse(t, want), &m)
	got := mustMarshal(t, &m)
	checkEqual(t, mustParse(t, got), &m)
	clear(got[2:4])
	checkEqual(t, hex.Dump(got), hex.Dump(want))
}
