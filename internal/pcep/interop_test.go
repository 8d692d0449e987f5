package pcep_test

import (
	"bytes"
	"fmt"
	"io"
	"net"
	"os"
	"os/exec"
	"os/user"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"sync"
	"testing"
	"time"

	"pce/internal/model"
	"pce/internal/pcap/pcaptest"
	"pce/internal/pcep"
	proto "pce/internal/proto/pcep"
	"pce/internal/proto/rsvp/wire"
	"pce/internal/testenv"
)

func TestTsharkDecodesEveryMessageType(t *testing.T) {
	testenv.Tool(t, "tshark")
	server, client := secured(t)
	p := start(t, signalled(sketch(4, ring...)), func(c *pcep.Config) { c.TLS = server })
	var frames [][]byte
	connect := func(open proto.Open) *router {
		r := p.router("A", open)
		r.dialer.TLS, r.dialer.Tap = client, func(frame []byte) { frames = append(frames, frame) }
		return r.connect(p)
	}

	r := connect(initiating)
	for _, message := range []proto.Message{
		request(proto.SVEC{Flags: proto.DiverseLinks, Requests: []uint32{1, 2}}, proto.RP{ID: 1}, ends("A", "C"), proto.RP{ID: 2}, ends("A", "C")),
		request(proto.RP{ID: 3}, ends("A", "C"), proto.LSPA{}, proto.BandwidthOf(100), proto.Metric{Kind: proto.MetricHops, Bound: true, Value: 1},
			proto.IRO{Route: wire.Route{p.hop("A", "B")}}, proto.XRO{Route: wire.Route{{Kind: wire.KindSRLG, SRLG: 7}}}),
		request(proto.RP{ID: 4}, ends("A", "Z")),
		request(proto.RP{ID: 5}),
	} {
		p.outcome(r.client, message)
	}
	check(t, r.client.Send(proto.NewMessage(proto.TypeNotification, proto.RP{ID: 6}, proto.NoticeCancelled)))
	p.book(aToC(model.ProtectRestorable))
	r.reach("lsp-1 up working ABC@0", "pce-lp-1 ABC@0", "initiate")
	rival := r.add("rival", "B", p.route("AB", 0))
	r.report(0, rival)
	r.reach("lsp-1 up working ABC@0", "pce-lp-1 ABC@0; rival AB@0", "error 20/1 rival")
	r.remove(0, rival)
	r.flush() // or the cut might come first, and give the clash a new cause to report
	p.setLink("A-B", model.StatusDown)
	r.reach("lsp-1 up detour ADEC@0", "pce-lp-1 ADEC@0", "update")
	p.delete(1)
	r.reach("", "", "remove")
	r.client.Close()

	flexible := signalled(sketch(16, ring...))
	flexible.Grid.Type = model.GridFlex
	p.create(flexible)
	gmpls := initiating
	gmpls.GMPLS, gmpls.Associations = true, []uint16{proto.AssociationProtection}
	r = connect(gmpls)
	p.book(aToC(model.ProtectDedicated))
	r.reach("lsp-1 up working ABC@0", "pce-lp-1 ABC@0; pce-lp-1-backup ADEC@0", "initiate", "initiate")

	types := map[proto.Type]pcaptest.Packet{}
	for _, packet := range pcaptest.ReadPCEP(t, frames) {
		kind, _ := strconv.Atoi(strings.Join(packet.Values("pcep.msg"), " "))
		types[proto.Type(kind)] = packet
	}
	for kind := range proto.TypeStartTLS + 1 {
		if _, seen := types[kind]; seen != kind.Known() {
			t.Errorf("the type %d: seen is %v", kind, seen)
		}
	}
	update, initiate := types[proto.TypeUpdate], types[proto.TypeInitiate]
	same(t, "the routers of the detour", update.Values("pcep.subobj.unnumb_interfaceID.router_id"), []string{"127.0.1.1", "127.0.1.4", "127.0.1.5"})
	same(t, "its labels", update.Values("pcep.subobj.label_control.label"), slices.Repeat([]string{"24:00:ff:dd"}, 3))
	same(t, "the backup", slices.Concat(initiate.Values("pcep.tlv.symbolic-path-name"), initiate.Values("pcep.association.type")), []string{"pce-lp-1-backup", "1"})
	same(t, "its labels", initiate.Values("pcep.subobj.label_control.label"), slices.Repeat([]string{"6a:00:fe:e8:00:04:00:00"}, 3))
}

const pathdConfig = `segment-routing
 traffic-eng
  policy color 1 endpoint 127.0.1.3
   name P1
   candidate-path preference 100 name CP1 dynamic
  exit
  pcep
   pce PCE1
    address ip 127.0.0.1 port %d
    source-address ip 127.0.1.1 port %d
    pce-initiated
   exit
   pcc
    peer PCE1
   exit
  exit
 exit
exit
`

// startFRR runs zebra and pathd until the test ends. zebra, which would tidy up routes, gets a
// network namespace of its own, and pathd reaches it through a file.
func startFRR(t *testing.T, pcePort, ownPort int) {
	zebra, pathd, unshare := testenv.Tool(t, "/usr/lib/frr/zebra"), testenv.Tool(t, "/usr/lib/frr/pathd"), testenv.Tool(t, "unshare")
	account, err := user.Lookup("frr")
	if err != nil || exec.CommandContext(t.Context(), unshare, "-n", "true").Run() != nil {
		testenv.Missing(t, "the user frr, and the right to make a network namespace")
	}
	dir, err := os.MkdirTemp("", "pce-frr-") // not t.TempDir, whose parent no other user may enter
	check(t, err)
	t.Cleanup(func() { os.RemoveAll(dir) })
	uid, _ := strconv.Atoi(account.Uid)
	check(t, os.Chown(dir, uid, -1))
	run := func(name, config string, command ...string) {
		base := filepath.Join(dir, name)
		check(t, os.WriteFile(base+".conf", []byte(config), 0o644))
		cmd := exec.CommandContext(t.Context(), command[0], append(command[1:],
			"-f", base+".conf", "-P", "0", "-i", base+".pid", "-z", filepath.Join(dir, "zs"), "--vty_socket", dir, "--log", "file:"+base+".log")...)
		cmd.Stdout, cmd.Stderr = t.Output(), t.Output()
		check(t, cmd.Start())
		t.Cleanup(func() { _ = cmd.Wait() }) // the end of the test kills it
	}
	run("zebra", "ip router-id 127.0.1.1\nipv6 router-id ::1\n", unshare, "-n", zebra)
	(&pce{T: t}).eventually("zebra listens", func() bool { _, err := os.Stat(filepath.Join(dir, "zs")); return err == nil })
	run("pathd", fmt.Sprintf(pathdConfig, pcePort, ownPort), pathd, "-M", "pathd_pcep")
}

// pathd offers segment routing alone, so it must get the error 21/2 and no connection (RFC 8408 §5).
func TestPathdIsToldThatNoSetupTypeIsShared(t *testing.T) {
	if testing.Short() {
		t.Skip("starts FRR")
	}
	p := start(t, sketch(4, ring...))
	// A relay records what the two say.
	relay, err := net.ListenTCP("tcp", &net.TCPAddr{IP: net.IPv4(127, 0, 0, 1)})
	check(t, err)
	defer relay.Close()
	spare, err := net.ListenTCP("tcp", &net.TCPAddr{IP: address("A").AsSlice()})
	check(t, err)
	spare.Close()
	startFRR(t, relay.Addr().(*net.TCPAddr).Port, spare.Addr().(*net.TCPAddr).Port)
	check(t, relay.SetDeadline(time.Now().Add(patience)))
	pathd, err := relay.Accept()
	check(t, err)

	var said, heard bytes.Buffer
	var copying sync.WaitGroup
	server := p.socket("A")
	copying.Go(func() { _, _ = io.Copy(server, io.TeeReader(pathd, &said)) })
	_, err = io.Copy(pathd, io.TeeReader(server, &heard))
	pathd.Close()
	copying.Wait()
	check(t, err)
	same(t, "what pathd hears before the server hangs up", summary(t, heard.Bytes()), "Open 21/2")
	frame, err := proto.ReadFrame(&said)
	check(t, err)
	message, err := proto.Parse(frame)
	check(t, err)
	if open, _ := proto.Find[proto.Open](message.Objects); !open.Initiates || !slices.Equal(open.SetupTypes, []uint8{1}) {
		t.Errorf("pathd's Open is read as %+v", open)
	}
}
