package pcep_test

import (
	"context"
	"crypto/rand"
	"fmt"
	"log/slog"
	"net"
	"net/netip"
	"os"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"pce/internal/engine"
	"pce/internal/inventory"
	"pce/internal/model"
	"pce/internal/nettest"
	"pce/internal/pcep"
	proto "pce/internal/proto/pcep"
	"pce/internal/proto/rsvp/wire"
	"pce/internal/service"
	"pce/internal/store/pgtest"
	"pce/internal/store/storetest"
)

// patience bounds waits that end at once unless the code is wrong.
const patience = time.Minute

func TestMain(m *testing.M) { os.Exit(pgtest.MainWithoutLeaks(m)) }

// ring has a short way from A to C through B, and a long one through D and E.
var ring = []string{"A-B 100 7", "B-C 100", "A-D 100", "D-E 100", "E-C 100"}

// address gives the node A 127.0.1.1, and so on.
func address(node string) netip.Addr { return netip.AddrFrom4([4]byte{127, 0, 1, node[0] - 'A' + 1}) }

func sketch(slots int, links ...string) model.Document {
	doc := nettest.Sketch(slots, links...)
	for i := range doc.Nodes {
		doc.Nodes[i].Address = address(doc.Nodes[i].ID).String()
	}
	return doc
}

func signalled(doc model.Document) model.Document {
	doc.Signalling, doc.Restoration = model.SignallingAgents, &model.Restoration{WaitToRestoreS: new(0.0)}
	return doc
}

// shared is two replicas on one database, which live while any test uses them. A database of
// its own would cost a test more than all else that it does.
var shared struct {
	sync.Mutex
	users    int
	services [2]*service.Service
	cleanUps []func()
}

// lasting keeps a test's clean-ups for the last user of the replicas.
type lasting struct{ *testing.T }

func (lasting) Cleanup(cleanUp func()) { shared.cleanUps = append(shared.cleanUps, cleanUp) }

func replicas(t *testing.T) [2]*service.Service {
	shared.Lock()
	defer shared.Unlock()
	if shared.users == 0 {
		url := storetest.URL(lasting{t})
		for i := range shared.services {
			svc, err := service.Open(t.Context(), service.Config{DatabaseURL: url})
			check(t, err)
			shared.services[i], shared.cleanUps = svc, append(shared.cleanUps, svc.Close)
		}
	}
	shared.users++
	t.Cleanup(func() {
		shared.Lock()
		defer shared.Unlock()
		if shared.users--; shared.users == 0 {
			for _, cleanUp := range slices.Backward(shared.cleanUps) {
				cleanUp()
			}
			shared.cleanUps = nil
		}
	})
	return shared.services
}

// pce is one replica, with PCEP on a port of its own for the test's network.
type pce struct {
	*testing.T
	network        string
	service, other *service.Service
	server         *pcep.Server
	address        string
}

func start(t *testing.T, doc model.Document, adjust ...func(*pcep.Config)) *pce {
	p := startEmpty(t, adjust...)
	p.create(doc)
	return p
}

func startEmpty(t *testing.T, adjust ...func(*pcep.Config)) *pce {
	services := replicas(t)
	t.Parallel()
	return serve(&pce{T: t, network: rand.Text(), service: services[0], other: services[1]}, adjust...)
}

func serve(p *pce, adjust ...func(*pcep.Config)) *pce {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	check(p, err)
	config := pcep.Config{Service: p.service, Network: p.network, Log: slog.New(slog.NewTextHandler(p.Output(), nil))}
	for _, change := range adjust {
		change(&config)
	}
	p.server, p.address = pcep.Serve(listener, config), listener.Addr().String()
	p.Cleanup(p.server.Close)
	return p
}

func (p *pce) replica() *pce {
	return serve(&pce{T: p.T, network: p.network, service: p.other, other: p.service})
}

// create replaces the network, if there is one.
func (p *pce) create(doc model.Document) {
	p.Helper()
	_ = p.service.Change(p.Context(), p.network, "tester", func(tx *service.Tx) error { tx.DeleteNetwork(); return nil })
	var refusal error
	_, err := p.service.Write(p.Context(), service.Command{Network: p.network, Create: true, Run: func(tx *service.Tx) service.Reply {
		refusal = tx.CreateNetwork(doc)
		return service.Reply{}
	}})
	check(p, err)
	check(p, refusal)
}

func (p *pce) try(work func(*engine.Engine, model.Origin) error) error {
	return p.service.Change(p.Context(), p.network, "tester", func(tx *service.Tx) error { return work(tx.Engine, tx.Origin) })
}

func (p *pce) change(work func(*engine.Engine, model.Origin) error) {
	p.Helper()
	check(p, p.try(work))
}

// read also checks the inventory's invariants.
func (p *pce) read(read func(*engine.Engine)) {
	p.Helper()
	check(p, p.service.Read(p.Context(), p.network, func(snapshot *service.Snapshot) error {
		if faults := snapshot.Engine.State().Verify(); len(faults) > 0 {
			return fmt.Errorf("the inventory is unsound: %v", faults)
		}
		read(snapshot.Engine)
		return nil
	}))
}

func (p *pce) topology() (t *model.Topology) {
	p.read(func(e *engine.Engine) { t = e.State().Topology() })
	return t
}

func (p *pce) book(request model.Request) (id model.LSPID) {
	p.Helper()
	p.change(func(e *engine.Engine, origin model.Origin) error {
		view, err := e.Book(request, origin)
		if err == nil {
			id = view.ID
		}
		return err
	})
	return id
}

func (p *pce) delete(id model.LSPID) {
	p.Helper()
	p.change(func(e *engine.Engine, origin model.Origin) error { return e.Delete(id, origin) })
}

func (p *pce) setLink(id string, state model.Status) {
	p.Helper()
	p.change(func(e *engine.Engine, origin model.Origin) error {
		return e.SetState(model.ElementLink, id, state, origin)
	})
}

// inventory tells each LSP as "lsp-1 up working ABC@0", and then each teardown.
func (p *pce) inventory() string {
	var lines []string
	p.read(func(e *engine.Engine) {
		state := e.State()
		for lsp := range state.LSPs(0) {
			line := fmt.Sprint(lsp.ID, " ", lsp.State)
			if view := state.View(lsp); view.Active() != "" {
				line += fmt.Sprint(" ", view.Active(), " ", tell(state.Topology().NameRoute(view.Route(view.Active())[0]).Hops))
			}
			lines = append(lines, line)
		}
		for teardown := range state.Teardowns() {
			lines = append(lines, "teardown "+tell(teardown.Hops))
		}
	})
	return strings.Join(lines, "; ")
}

func (p *pce) reported() (all []*model.ReportedLSP) {
	p.read(func(e *engine.Engine) { all = inventory.Entries[*model.ReportedLSP](e.State()) })
	return all
}

func (p *pce) events(kind model.EventType) []service.Event {
	events, err := p.service.Events(p.Context(), p.network, service.EventQuery{Type: kind})
	check(p, err)
	return events
}

// tell spells a route as its nodes and its first slot: "ABC@0".
func tell(hops []model.NamedHop) string {
	if len(hops) == 0 {
		return "none"
	}
	text := hops[0].From
	for _, hop := range hops {
		text += hop.To
	}
	return fmt.Sprintf("%s@%d", text, hops[0].Slot)
}

// hopsOf reads a route that must be unnumbered hops with one label each.
func hopsOf(t testing.TB, topology *model.Topology, route wire.Route) (hops []model.NamedHop) {
	t.Helper()
	for i := 0; i < len(route); i += 2 {
		if i+1 == len(route) || route[i].Kind != wire.KindUnnumbered || route[i+1].Kind != wire.KindLabel || route[i+1].Upstream {
			t.Fatalf("%+v is not unnumbered hops with a label each", route)
		}
		slot, _, ok := route[i+1].Label.Slots(topology.Grid)
		for arc := range model.Arc(topology.Arcs()) {
			hop, router := topology.Name(model.Hop{Arc: arc, Slot: int32(slot)}), topology.Nodes[topology.From(arc)].Address
			follows := router == "" && route[i].Addr.IsUnspecified() && i > 0 && len(hops) == i/2 && hops[i/2-1].To == hop.From
			if ok && (router == route[i].Addr.String() || follows) && topology.Interface(arc) == route[i].Interface {
				hops = append(hops, hop)
			}
		}
	}
	if 2*len(hops) != len(route) {
		t.Fatalf("%+v names what the network lacks", route)
	}
	return hops
}

// hop returns the subobject for the link between two nodes.
func (p *pce) hop(from, to string) wire.Subobject {
	t := p.topology()
	for arc := range model.Arc(t.Arcs()) {
		if name := t.Name(model.Hop{Arc: arc}); name.From == from && name.To == to {
			return wire.UnnumberedSubobject(address(from), t.Interface(arc))
		}
	}
	p.Fatalf("no link joins %s to %s", from, to)
	return wire.Subobject{}
}

func (p *pce) label(slot int) wire.Label {
	label, err := wire.LabelFor(p.topology().Grid, slot, 1)
	check(p, err)
	return label
}

// route is the inverse of tell.
func (p *pce) route(nodes string, slot int) (route wire.Route) {
	for i := 1; i < len(nodes); i++ {
		route = append(route, p.hop(nodes[i-1:i], nodes[i:i+1]), wire.LabelSubobject(p.label(slot), false))
	}
	return route
}

func (p *pce) context() context.Context {
	ctx, cancel := context.WithTimeout(p.Context(), patience)
	p.Cleanup(cancel)
	return ctx
}

func (p *pce) dialWith(dialer pcep.Dialer) *pcep.Client {
	p.Helper()
	client, err := dialer.Dial(p.context(), p.address)
	check(p, err)
	p.Cleanup(client.Abort)
	return client
}

func (p *pce) dial(node string, open proto.Open) *pcep.Client {
	p.Helper()
	return p.dialWith(pcep.Dialer{From: address(node), Open: open})
}

func ends(from, to string) proto.EndPoints {
	return proto.EndPoints{Source: proto.EndPoint{Addr: address(from)}, Destination: proto.EndPoint{Addr: address(to)}}
}

// request returns a PCReq in which every object is required.
func request(bodies ...proto.Body) proto.Message {
	m := proto.Message{Type: proto.TypeRequest}
	m.Require(bodies...)
	return m
}

func (p *pce) eventually(what string, happened func() bool) {
	p.Helper()
	for deadline := time.Now().Add(patience); !happened(); time.Sleep(5 * time.Millisecond) {
		if time.Now().After(deadline) {
			p.Fatalf("waited in vain until %s", what)
		}
	}
}

func check(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func same[T any](t testing.TB, what string, got, want T) {
	t.Helper()
	if diff := cmp.Diff(want, got, cmpopts.EquateEmpty(), cmpopts.EquateComparable(netip.Addr{})); diff != "" {
		t.Fatalf("%s (-want +got):\n%s", what, diff)
	}
}
