//go:build linux

package agent_test

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"io"
	"net"
	"net/netip"
	"slices"
	"strings"
	"testing"
	"time"

	"pce/internal/agent/emulated"
	"pce/internal/model"
	"pce/internal/proto/control"
)

func twoDomains(t *testing.T) (a, b *domain) {
	t.Parallel()
	block := newBlock()
	a = newDomain(t, 65001, block+"1", peeringTo("b", 4_200_000_002, block+"2", route("10.1.0.0/16", 65001))).start()
	b = newDomain(t, 4_200_000_002, block+"2", peeringTo("a", 65001, block+"1", route("10.2.0.0/16", 4_200_000_002, 7))).start()
	a.await("b", hasRoutes("[{10.2.0.0/16 [4200000002 7]}]"))
	b.await("a", hasRoutes("[{10.1.0.0/16 [65001]}]"))
	return a, b
}

func TestTwoAgentsExchangeRoutesAndSignals(t *testing.T) {
	a, b := twoDomains(t)
	var bodies [][]byte
	for i := range 3 * 1024 { // more than an agent holds for its PCE
		bodies = append(bodies, fmt.Append(nil, i))
	}
	a.signal("b", "an earlier session", []byte("stale"))
	a.signal("b", a.peer("b").Session, bodies...)
	if h := b.await("a", func(h heard) bool { return len(h.received) >= len(bodies) }); !h.Capable || !slices.EqualFunc(h.received, bodies, bytes.Equal) {
		t.Errorf("got %d messages, from %q on; capable: %t", len(h.received), h.received[0], h.Capable)
	}
	a.change(func(border *control.Border) { border.Peerings[0].Advertise = nil })
	b.await("a", hasRoutes("[]"))
	a.driver.SetPeeringCut("b", true)
	a.await("b", func(h heard) bool { return h.Dark && h.Session != "" })

	a.change(func(border *control.Border) { border.Peerings[0].AS++ })
	a.await("b", isDown("NOTIFICATION 2/2"))
	b.await("a", isDown(""))
	a.change(func(border *control.Border) { border.Peerings[0].AS-- })
	a.await("b", hasRoutes("[{10.2.0.0/16 [4200000002 7]}]"))
}

func TestAPeeringAndItsLightOutliveThePCEAndTheAgent(t *testing.T) {
	a, b := twoDomains(t)
	a.change(func(border *control.Border) {
		border.Patches = []control.Patch{{Connection: "65001-1", Client: "lsp-1", Egress: &control.BorderPort{Peering: "b", Slot: 3, Width: 1}}}
	})
	isUp := func() (bool, any) {
		a.mu.Lock()
		defer a.mu.Unlock()
		defer clear(a.patches)
		return a.patches["65001-1"] == model.RouteUp, "the patch is not reported up"
	}
	eventually(t, isUp)
	a.driver.Reject(emulated.Always) // so light that went would not come back

	first, far := a.peer("b"), b.peer("a")
	a.setAway(true)
	a.setAway(false)
	second := a.await("b", func(h heard) bool { return h.Session != first.Session })
	if second.routes != first.routes || b.peer("a").Session != far.Session {
		t.Errorf("after the PCE's return the peering is %+v here and %+v there", second, b.peer("a"))
	}
	eventually(t, isUp)

	a.setAway(true)
	a.stop()
	b.await("a", isDown(""))
	a.start()
	b.await("a", hasRoutes(far.routes))
	a.setAway(false)
	eventually(t, isUp)
	if held := a.driver.State().CrossConnects; len(held) != 1 {
		t.Errorf("the switch holds %v", held)
	}
}

func dialFrom(t *testing.T, from, to string) net.Conn {
	t.Helper()
	var conn net.Conn
	eventually(t, func() (bool, any) {
		dialer := net.Dialer{LocalAddr: &net.TCPAddr{IP: net.ParseIP(from)}}
		var err error
		conn, err = dialer.Dial("tcp", netip.AddrPortFrom(netip.MustParseAddr(to), bgpPort).String())
		return err == nil, err
	})
	t.Cleanup(func() { conn.Close() })
	check(t, conn.SetDeadline(time.Now().Add(patience)))
	return conn
}

func frame(kind byte, body ...byte) []byte {
	return slices.Concat(binary.BigEndian.AppendUint16(bytes.Repeat([]byte{0xff}, 16), uint16(19+len(body))), []byte{kind}, body)
}

func TestAwkwardNeighboursAndStrangersHarmNoOtherPeering(t *testing.T) {
	a, b := twoDomains(t)
	block := strings.TrimSuffix(a.address, "1")
	a.change(func(border *control.Border) { border.Peerings = append(border.Peerings, peeringTo("c", 3, block+"3")) })
	a.await("c", isDown("refused"))
	session := a.peer("b").Session

	if said, err := io.ReadAll(dialFrom(t, block+"4", a.address)); len(said) > 0 || err != nil {
		t.Errorf("a stranger was told %x, and then %v", said, err)
	}

	// This neighbour sends a byte at a time, and never reads.
	conn := dialFrom(t, block+"3", a.address)
	open := frame(1, 4, 0, 3, 0, 0, 192, 0, 2, 3, 10, 2, 8, 239, 6, 'O', 'B', 'G', 'P', 1, 240)
	for _, octet := range slices.Concat(open, frame(4), frame(240, 'h', 'i')) {
		_, err := conn.Write([]byte{octet})
		check(t, err)
		time.Sleep(time.Millisecond)
	}
	deaf := a.await("c", func(h heard) bool { return len(h.received) == 1 && string(h.received[0]) == "hi" }).Session
	megabyte := slices.Repeat([][]byte{make([]byte, 4000)}, 256)
	for sent := 0; a.peer("c").Session == deaf && sent < 48; sent++ {
		a.signal("c", deaf, megabyte...)
		a.signal("b", session, []byte{byte(sent)})
		b.await("a", func(h heard) bool { return len(h.received) == sent+1 })
	}
	a.await("c", isDown(""))
	if now := a.peer("b").Session; now != session {
		t.Errorf("the other peering went from the session %q to %q", session, now)
	}
}
