//go:build linux

package integration

import (
	"bytes"
	"context"
	"fmt"
	"math/rand/v2"
	"net/http"
	"net/http/httptest"
	"net/netip"
	"os"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"pce/internal/agent"
	"pce/internal/agent/emulated"
	"pce/internal/agent/transport"
	"pce/internal/api"
	"pce/internal/model"
	"pce/internal/nettest"
	"pce/internal/proto/rsvp"
	"pce/internal/store/storetest"
)

// site is a network whose agents are started one by one, as in a deployment.
type site struct {
	world
	// The nodes are at block+1, block+2 and so on: a random part of 127.0.0.0/8.
	block   string
	doc     model.Document
	configs map[string]*agent.Config
}

func newSite(s *server, doc model.Document) *site {
	d := &site{
		world: world{s, emulated.NewPlant(time.Millisecond)}, configs: map[string]*agent.Config{},
		block: fmt.Sprintf("127.%d.%d.", 100+rand.N(150), rand.N(256)),
	}
	var nodes []string
	for i := range doc.Nodes {
		doc.Nodes[i].Address, nodes = fmt.Sprint(d.block, i+1), append(nodes, doc.Nodes[i].ID)
	}
	s.put(doc)
	d.doc = get[model.Document](s, core)
	var fibres []emulated.Fibre
	for _, link := range d.doc.Links {
		fibres = append(fibres, emulated.Fibre{ID: link.ID, A: link.A, Z: link.Z})
	}
	d.plant.Build(nodes, fibres)
	for _, node := range nodes {
		var token api.IssuedToken
		s.call(http.MethodPost, "/tokens", map[string]string{"name": node, "role": "agent", "network": networkName, "node": node}, &token)
		folder, err := agent.OpenFolder(s.t.TempDir(), networkName, node)
		check(s.t, err)
		s.t.Cleanup(func() { check(s.t, folder.Close()) })
		d.configs[node] = &agent.Config{
			Network: networkName, Node: node, Servers: []string{s.http.URL}, Client: s.http.Client(),
			Token:  func() (string, error) { return token.Secret, nil },
			Driver: d.switchOf(node), Listen: transport.UDP(transport.DefaultPort), Cache: folder, Log: s.labConfig().Log.With("node", node),
		}
	}
	return d
}

func plainSite(t *testing.T, doc model.Document) *site {
	t.Parallel()
	return newSite(newServer(t, storetest.URL(t), httptest.NewServer), doc)
}

func (d *site) run(node string) (stop func()) {
	ctx, cancel := context.WithCancel(context.Background())
	var running sync.WaitGroup
	config := *d.configs[node]
	running.Go(func() { agent.Run(ctx, config) })
	stop = func() {
		cancel()
		running.Wait()
	}
	d.t.Cleanup(stop)
	return stop
}

func (d *site) runAll(adjust func(*agent.Config)) map[string]func() {
	stops := map[string]func(){}
	for node, config := range d.configs {
		adjust(config)
		stops[node] = d.run(node)
	}
	return stops
}

// survivesACut proves signalling in every direction, between neighbours and beyond them.
func (d *site) survivesACut() {
	d.book(across(model.ProtectShared))
	lightpaths := d.rest()
	d.cut("B-C")
	d.awaitLight(lightpaths, anyRoute)
	d.repair("B-C")
	d.rest()
}

func TestSignallingOverIPProtocol46(t *testing.T) {
	probe, err := transport.IP(netip.MustParseAddr("127.0.0.1"))
	if err != nil {
		t.Skipf("user %d has no raw sockets: %v", os.Geteuid(), err)
	}
	check(t, probe.Close())
	d := plainSite(t, ladder(8))
	d.runAll(func(config *agent.Config) { config.Listen = transport.IP })
	d.survivesACut()
}

func TestAgentsMoveToAnotherReplicaOverTLS(t *testing.T) {
	t.Parallel()
	database := storetest.URL(t)
	first, second := newServer(t, database, httptest.NewTLSServer), newServer(t, database, httptest.NewTLSServer)
	d := newSite(second, ladder(8))
	d.runAll(func(config *agent.Config) { config.Servers = []string{first.http.URL, second.http.URL} })
	d.book(across(model.ProtectDedicated))
	d.rest()
	first.stop()
	d.survivesACut()
}

func TestAHeadEndThatRestartsWithoutThePCEStillProtects(t *testing.T) {
	d := plainSite(t, ladder(8))
	stops := d.runAll(func(*agent.Config) {})
	d.book(across(model.ProtectShared))
	lightpaths := d.rest()
	d.stop()

	stops["A"]()
	check(t, d.lit(lightpaths, workingRoute))
	d.cut("B-C")
	d.run("A")
	d.awaitLight(lightpaths, backupRoute)
}

func TestAnAgentFollowsItsNodeToANewAddress(t *testing.T) {
	d := plainSite(t, ladder(8))
	address := d.doc.Nodes[1].Address
	d.doc.Nodes[1].Address = ""
	d.put(d.doc)
	d.runAll(func(config *agent.Config) { config.Log = nil })
	d.awaitEvents(model.EventAgentConnected, len(d.doc.Nodes))
	for i, next := range []string{address, d.block + "99"} {
		d.doc.Nodes[1].Address = next
		d.put(d.doc)
		lsp := d.book(across(model.ProtectNone))
		d.rest()
		d.release(lsp) // an address cannot change under an LSP
		d.awaitEvents(model.EventLSPDeleted, i+1)
	}
}

func TestATokenServesItsOwnNodeOnly(t *testing.T) {
	d := plainSite(t, nettest.Sketch(8, "A-D"))
	outcomes := make(chan error, 10)
	d.configs["D"].Token, d.configs["D"].Contact = d.configs["A"].Token, func(err error) { outcomes <- err }
	d.run("D")
	select {
	case err := <-outcomes:
		if refusal, ok := err.(*agent.Refusal); !ok || refusal.Status != http.StatusForbidden { //nolint:errorlint // it is passed as it is
			t.Errorf("with the token of A, the agent of D got %v", err)
		}
	case <-time.After(patience):
		t.Error("the agent never tried")
	}
}

// tap is a socket that keeps the Path messages which it is given to send, and sends none.
type tap struct {
	transport.Conn
	paths chan<- []byte
}

func (c tap) Send(to netip.Addr, message []byte) error {
	const path = 1
	if message[1] != path {
		return c.Conn.Send(to, message)
	}
	select {
	case c.paths <- bytes.Clone(message):
	default:
	}
	return nil
}

// ignores has A's Path to D held back, sends it on as a forger might, and checks that D sets
// no switch for it. A later LSP from C shows that D has read its socket.
func (d *site) ignores(forge func(path []byte, fromA transport.Conn)) {
	paths, sockets := make(chan []byte, 1), make(chan transport.Conn, 1)
	d.configs["A"].Listen = func(address netip.Addr) (transport.Conn, error) {
		conn, err := transport.UDP(transport.DefaultPort)(address)
		sockets <- conn
		return tap{conn, paths}, err
	}
	d.runAll(func(*agent.Config) {})
	lightFromC := func() {
		lsp := d.book(model.Request{Source: "C", Destination: "D"})
		d.awaitLight([]api.Lightpath{get[api.Lightpath](d.server, core+"/lightpaths/"+lsp.Segments[0].Lightpath)}, workingRoute)
	}
	lightFromC()
	held := d.book(across(model.ProtectNone))
	path, fromA := <-paths, <-sockets
	forge(slices.Clone(path), fromA)
	lightFromC()
	if state := fmt.Sprint(d.switchOf("D").State()); strings.Contains(state, "A-D") {
		d.t.Fatalf("D acted on the forgery: %s", state)
	}
	// The same message is good when it comes unchanged from its sender.
	await(d.t, func() error {
		select {
		case path = <-paths:
		default:
		}
		check(d.t, fromA.Send(netip.MustParseAddr(d.doc.Nodes[1].Address), path))
		return d.lit([]api.Lightpath{get[api.Lightpath](d.server, core+"/lightpaths/"+held.Segments[0].Lightpath)}, workingRoute)
	})
}

func TestStrangersAreNotHeard(t *testing.T) {
	d := plainSite(t, nettest.Sketch(8, "A-D", "C-D"))
	d.ignores(func(path []byte, _ transport.Conn) {
		stranger, err := transport.UDP(transport.DefaultPort)(netip.MustParseAddr(d.block + "200"))
		check(t, err)
		defer stranger.Close()
		for _, message := range [][]byte{path, path[:len(path)/2], {}, bytes.Repeat([]byte{0xff}, 60_000)} {
			check(t, stranger.Send(netip.MustParseAddr(d.doc.Nodes[1].Address), message))
		}
	})
}

func TestAChangedMessageFailsItsIntegrityCheck(t *testing.T) {
	d := plainSite(t, nettest.Sketch(8, "A-D", "C-D"))
	old, next := rsvp.Key{ID: 1, Secret: bytes.Repeat([]byte{1}, 16)}, rsvp.Key{ID: 2, Secret: bytes.Repeat([]byte{2}, 16)}
	for _, config := range d.configs {
		config.RSVP.Keys = []rsvp.Key{old, next}
	}
	d.configs["D"].RSVP.Keys = []rsvp.Key{next, old} // half way through a change of key
	d.ignores(func(path []byte, fromA transport.Conn) {
		const checksum, sendTTL = 2, 4
		path[checksum], path[checksum+1] = 0, 0 // which means that there is none
		path[sendTTL]--
		check(t, fromA.Send(netip.MustParseAddr(d.doc.Nodes[1].Address), path))
	})
}
