package pcep_test

import (
	"bytes"
	"encoding/hex"
	"errors"
	"fmt"
	"io"
	"net"
	"net/netip"
	"strings"
	"sync"
	"testing"
	"time"

	"pce/internal/engine"
	"pce/internal/model"
	"pce/internal/pcep"
	proto "pce/internal/proto/pcep"
	"pce/internal/service"
)

// An Open with both timers 0, its Keepalive, and a request from A to B, all written by hand.
const (
	hexOpening = "2001000c 01100008 20000001 20020004"
	hexRequest = "2003001c 0212000c 00000000 00000001 0412000c 7f000101 7f000102"
)

func unhex(t testing.TB, text string) []byte {
	b, err := hex.DecodeString(strings.ReplaceAll(text, " ", ""))
	check(t, err)
	return b
}

func (p *pce) socket(node string) *net.TCPConn {
	p.Helper()
	dialer := net.Dialer{LocalAddr: &net.TCPAddr{IP: address(node).AsSlice()}}
	socket, err := dialer.DialContext(p.Context(), "tcp", p.address)
	check(p, err)
	p.Cleanup(func() { socket.Close() })
	check(p, socket.SetDeadline(time.Now().Add(patience)))
	return socket.(*net.TCPConn)
}

// exchange sends some pieces and no more, and returns all that the server says.
func (p *pce) exchange(pieces ...[]byte) []byte {
	p.Helper()
	socket := p.socket("A")
	defer socket.Close()
	for _, piece := range pieces {
		_, err := socket.Write(piece)
		check(p, err)
		time.Sleep(time.Millisecond) // which makes it likely that the server reads them apart
	}
	check(p, socket.CloseWrite())
	answer, err := io.ReadAll(socket)
	check(p, err)
	return answer
}

func summary(t testing.TB, stream []byte) string {
	var words []string
	for in := bytes.NewReader(stream); in.Len() > 0; {
		frame, err := proto.ReadFrame(in)
		check(t, err)
		m, err := proto.Parse(frame)
		check(t, err)
		word := m.Type.String()
		if refusal, found := proto.Find[proto.Error](m.Objects); found {
			word = fmt.Sprintf("%d/%d", refusal.Code.Type, refusal.Code.Value)
		} else if farewell, found := proto.Find[proto.Close](m.Objects); found {
			word += fmt.Sprint(farewell.Reason)
		}
		words = append(words, word)
	}
	return strings.Join(words, " ")
}

func (p *pce) connections() []service.PCEPConnection {
	all, err := p.service.PCEPConnections(p.Context(), p.network)
	check(p, err)
	return all
}

func TestMessagesMayBeSplitOrJoined(t *testing.T) {
	doc := sketch(4, ring...)
	doc.Links[0].AInterface = new(int64(5))
	p := start(t, doc)
	stream := unhex(t, hexOpening+hexRequest+hexRequest)
	// The RP, and interface 5 of A on 191.35 THz, which is n = -35 on the 50 GHz grid.
	const reply = "20040028 0212000c 00000000 00000001 07100018 040c0000 7f000101 00000005 03080002 2400ffdd"
	want := unhex(t, "20020004"+reply+reply+"2007000c 0f100008 00000001")
	splits := [][][]byte{{stream}, nil}
	for i := range stream {
		splits[1] = append(splits[1], stream[i:i+1])
		splits = append(splits, [][]byte{stream[:i], stream[i:]})
	}
	for _, pieces := range splits {
		if got := p.exchange(pieces...); !bytes.HasSuffix(got, want) {
			t.Fatalf("to %x the server says\n%x, which does not end in\n%x", pieces, got, want)
		}
	}
}

func TestBadLengthsEndTheConnection(t *testing.T) {
	p := start(t, sketch(4, ring...))
	for _, bad := range []string{"20030000", "20030003", "40020004", "20030008 02120000", "20030008 0212ffff", "2003000a 02120006 0000"} {
		same(t, bad+" at first", summary(t, p.exchange(unhex(t, bad))), "Open 1/1")
		same(t, bad+" when up", summary(t, p.exchange(unhex(t, hexOpening+bad+hexRequest))), "Open Keepalive Close3")
	}
	same(t, "a message that never ends", summary(t, p.exchange(unhex(t, hexOpening+"2003ffff 0212"))), "Open Keepalive Close1")
	same(t, "and then", summary(t, p.exchange(unhex(t, hexOpening+hexRequest))), "Open Keepalive PCRep Close1")
}

func TestSilentClientIsTimedOutByItsOwnDeadTimer(t *testing.T) {
	p := start(t, sketch(4, ring...))
	timeless, socket := p.dial("B", proto.Open{DeadTimer: 1}), p.socket("A")
	_, err := socket.Write(unhex(t, "2001000c 01100008 20010101 20020004"))
	check(t, err)
	answer, err := io.ReadAll(socket)
	check(t, err)
	same(t, "what it hears", summary(t, answer), "Open Keepalive Close2")
	same(t, "one that promised no keepalives", p.outcome(timeless, request(proto.RP{ID: 1}, ends("A", "B"))), "AB@0")
}

func TestClientThatNeverReadsHoldsUpNobody(t *testing.T) {
	p := start(t, sketch(4, ring...), func(c *pcep.Config) { c.WriteTimeout = 500 * time.Millisecond })
	socket := p.socket("A")
	check(t, socket.SetReadBuffer(1))
	_, err := socket.Write(unhex(t, hexOpening))
	check(t, err)
	// Each refusal repeats this long list of constraints.
	bodies := []proto.Body{proto.RP{ID: 1}, ends("A", "C")}
	for range 4000 {
		bodies = append(bodies, proto.Metric{Kind: proto.MetricHops, Bound: true, Value: 1})
	}
	frame, err := request(bodies...).Marshal()
	check(t, err)
	other := p.dial("B", proto.Open{})
	for sent := 0; err == nil; sent++ {
		if _, err = socket.Write(frame); sent%100 == 0 {
			same(t, "another's request", p.outcome(other, request(proto.RP{ID: 1}, ends("A", "B"))), "AB@0")
		}
	}
	if timeout, ok := errors.AsType[net.Error](err); ok && timeout.Timeout() {
		t.Fatal("the server kept the connection")
	}
	same(t, "its next connection", p.outcome(p.dial("A", proto.Open{}), request(proto.RP{ID: 1}, ends("A", "B"))), "AB@0")
}

func TestFiveHundredClientsAtOnce(t *testing.T) {
	if testing.Short() {
		t.Skip("opens 500 connections")
	}
	const clients = 500
	doc := model.Document{Signalling: model.SignallingAgents}
	addr := func(i int) netip.Addr {
		return netip.AddrFrom4([4]byte{127, 1, byte(i % clients / 200), byte(i%clients%200 + 1)})
	}
	for i := range clients {
		doc.Nodes = append(doc.Nodes, model.Node{ID: fmt.Sprint(i), Address: addr(i).String()})
		doc.Links = append(doc.Links, model.Link{A: fmt.Sprint(i), Z: fmt.Sprint((i + 1) % clients)})
	}
	p := start(t, doc, func(c *pcep.Config) { c.Log = nil })
	ctx, open := p.context(), make([]*pcep.Client, clients)
	var all sync.WaitGroup
	for i := range clients {
		all.Go(func() {
			client, err := pcep.Dialer{From: addr(i), Open: []proto.Open{{}, updating, initiating}[i%3]}.Dial(ctx, p.address)
			if open[i] = client; err == nil && i%3 > 0 {
				err = client.Send(proto.NewMessage(proto.TypeReport, proto.LSP{}, proto.ERO{}))
			}
			var reply proto.Message
			if err == nil {
				reply, err = client.Request(ctx, request(proto.RP{ID: 1},
					proto.EndPoints{Source: proto.EndPoint{Addr: addr(i)}, Destination: proto.EndPoint{Addr: addr(i + 3)}}))
			}
			if ero, _ := proto.Find[proto.ERO](reply.Objects); err != nil || len(ero.Route) != 6 {
				t.Errorf("client %d got %+v, %v", i, reply, err)
			}
		})
	}
	if all.Wait(); t.Failed() {
		t.FailNow()
	}
	stats := p.server.Stats()
	same(t, "connections and requests", []int{stats.Connections["up"], int(stats.Received["PCReq"])}, []int{clients, clients})
	p.eventually("all are listed", func() bool { return len(p.connections()) == clients })
	for _, client := range open[:clients/2] {
		client.Abort()
	}
	p.server.Close()
	for _, client := range open[clients/2:] {
		if _, err := client.Receive(ctx); !errors.Is(err, proto.Close{Reason: proto.CloseUnexplained}) {
			t.Errorf("at shutdown a client got %v", err)
		}
		client.Abort()
	}
	same(t, "connections left", len(p.connections()), 0)
	same(t, "ends that were told", len(p.events(model.EventPCEPDisconnected)) > 0, true)
}

func TestOnlyNodesMayConnectAndOnlyOnce(t *testing.T) {
	p := startEmpty(t)
	turnedAway := func(node string) {
		t.Helper()
		if heard, err := io.ReadAll(p.socket(node)); err != nil || len(heard) > 0 {
			t.Fatalf("%s heard %x, %v", node, heard, err)
		}
	}
	turnedAway("A")
	p.create(sketch(4, ring...))
	turnedAway("Z")
	client, other := p.dial("A", initiating), p.replica()
	if _, err := (pcep.Dialer{From: address("A")}).Dial(p.context(), p.address); !errors.Is(err, proto.CodeSecondConnection) {
		t.Errorf("a second connection got %v", err)
	}
	same(t, "the first", p.outcome(client, request(proto.RP{ID: 1}, ends("A", "B"))), "AB@0")
	same(t, "refused", p.server.Stats().Refused, 3)
	p.eventually("another replica lists it", func() bool {
		all := other.connections()
		return len(all) == 1 && all[0].Node == "A" && all[0].State == "synchronising" && all[0].Initiates && all[0].Received == 3
	})

	other.change(func(e *engine.Engine, origin model.Origin) error {
		_, err := e.PutNode(model.Node{ID: "A"}, origin)
		return err
	})
	if _, err := client.Receive(p.context()); !errors.Is(err, proto.Close{Reason: proto.CloseUnexplained}) {
		t.Errorf("once its node has no address, a client gets %v", err)
	}
	p.eventually("its end is told", func() bool { return len(other.events(model.EventPCEPDisconnected)) > 0 })
	same(t, "connections left", len(other.connections()), 0)
	var told []string
	for _, event := range append(other.events(model.EventPCEPConnected), other.events(model.EventPCEPDisconnected)...) {
		detail, _, _ := strings.Cut(event.Detail, ":")
		told = append(told, event.Subject+" "+detail)
	}
	same(t, "the events", told, []string{"A from 127.0.1.1", "A its node no longer has this address"})
}
