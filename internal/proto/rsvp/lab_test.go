package rsvp_test

import (
	"cmp"
	"fmt"
	"maps"
	"net/netip"
	"slices"
	"strings"
	"testing"
	"time"

	"pce/internal/model"
	"pce/internal/proto/control"
	"pce/internal/proto/optics"
	"pce/internal/proto/rsvp"
	"pce/internal/proto/rsvp/rsvpnet"
	"pce/internal/proto/rsvp/wire"
)

const (
	ms        = time.Millisecond
	hopDelay  = ms
	switching = 10 * ms
	wtr       = 2 * time.Second
)

// mesh has three disjoint ways from A to D, and G and H hang on to share the one through E and F.
const mesh = "AB BC CD AE EF FD AI IJ JD BE CF GH GE FH"

// setting is what a test may change before its lab starts.
type setting struct {
	rsvpnet.Options
	grid      model.Grid
	converts  string
	holdOffMs float64
	crankback model.Crankback
}

// lab is a network with a scripted PCE. Nodes are letters, and a link is named by its ends,
// with a digit after them if it runs parallel to another.
type lab struct {
	*rsvpnet.Network
	t testing.TB
	setting

	tunnels    map[string]*control.Tunnel
	heads      map[string]string
	statuses   map[string]control.TunnelStatus
	conditions map[string]model.Condition
	drift      []control.Drift
	commands   int
	patches    map[string][]control.Patch // by node
	patched    map[string]model.RouteStatus
	// tails has the ways that the PCE offers each repairing node in turn, as route reads them.
	tails    map[string][]string
	requests []string
	failures []control.Failure
}

func addressOf(node string) netip.Addr { return netip.AddrFrom4([4]byte{10, 0, 0, node[0]}) }

func newLab(t testing.TB, links string, changes ...func(*setting)) *lab {
	l := &lab{
		t: t, tunnels: map[string]*control.Tunnel{}, heads: map[string]string{}, tails: map[string][]string{},
		statuses: map[string]control.TunnelStatus{}, conditions: map[string]model.Condition{},
		patches: map[string][]control.Patch{}, patched: map[string]model.RouteStatus{},
	}
	l.Options = rsvpnet.Options{PCE: l, Switching: switching, Audit: 5 * time.Second}
	l.grid = model.Grid{Type: model.GridFixed, SpacingGHz: 50, FirstGHz: 191_350, Slots: 200}
	l.crankback = model.Crankback{At: model.CrankbackAtFailure, Fallback: model.FallbackUpstream, Retries: new(3)}
	for id := range strings.FieldsSeq(links) {
		l.Links = append(l.Links, rsvpnet.Link{ID: id, A: id[:1], B: id[1:2], Delay: hopDelay})
		for _, node := range []string{id[:1], id[1:2]} {
			if given := (rsvpnet.Node{ID: node, Addr: addressOf(node)}); !slices.Contains(l.Nodes, given) {
				l.Nodes = append(l.Nodes, given)
			}
		}
	}
	for _, change := range changes {
		change(&l.setting)
	}
	l.Network = rsvpnet.New(l.Options)
	l.Switched = func(string, control.Change) { l.commands++ }
	l.Noted = func(node string, note rsvp.Note) {
		t.Logf("%s %s %s: %s", l.Now().Format("04:05.000"), node, note.Lightpath, note.Text)
	}
	l.Run(100 * ms)
	l.TakeTraffic()
	return l
}

func hopByHop(s *setting) { s.Machine.HopByHop = true }

// interfaceOf differs at the two ends of a link, so that a mix-up shows.
func (l *lab) interfaceOf(link, node string) uint32 {
	return uint32(node[0])*100 + uint32(slices.IndexFunc(l.Links, func(other rsvpnet.Link) bool { return other.ID == link }))
}

func (l *lab) config(node string) *control.Config {
	config := &control.Config{
		Node: node, Converts: strings.Contains(l.converts, node), Grid: *l.grid.Spec(), Addresses: map[string]string{},
		Restoration: model.Restoration{HoldOffMs: &l.holdOffMs, WaitToRestoreS: new(wtr.Seconds())}, Crankback: l.crankback,
	}
	for _, other := range l.Nodes {
		config.Addresses[other.ID] = other.Addr.String()
	}
	for _, link := range l.Links {
		if far := map[string]string{link.A: link.B, link.B: link.A}[node]; far != "" {
			config.Links = append(config.Links, control.Link{
				ID: link.ID, Neighbour: far, Interface: l.interfaceOf(link.ID, node), RemoteInterface: l.interfaceOf(link.ID, far),
			})
		}
	}
	return config
}

func (l *lab) Connect(node string) {
	desired := control.Desired{Full: true, Config: l.config(node), Border: l.border(node)}
	for _, id := range slices.Sorted(maps.Keys(l.tunnels)) {
		if l.heads[id] == node {
			desired.Tunnels = append(desired.Tunnels, l.copyOf(id))
		}
	}
	l.Deliver(node, desired)
}

func (l *lab) copyOf(id string) control.Tunnel {
	tunnel := *l.tunnels[id]
	tunnel.Routes, tunnel.Believed = slices.Clone(tunnel.Routes), l.statuses[id].Active
	return tunnel
}

func (l *lab) Report(node string, report control.Report) {
	if report.Node != nil {
		l.conditions[node] = *report.Node
	}
	for _, status := range report.Tunnels {
		l.statuses[status.Lightpath] = status
	}
	for _, status := range report.Patches {
		l.patched[status.Connection] = status.Status
	}
	l.drift = append(l.drift, report.Drift...)
}

func (l *lab) Repair(node string, request control.RepairRequest) control.RepairReply {
	l.requests, l.failures = append(l.requests, node), request.Failures
	if len(l.tails[node]) == 0 {
		return control.RepairReply{ID: request.ID, Refusal: "no way"}
	}
	var tail []control.Hop
	l.edit(request.Lightpath, request.Instance, func(r *control.Route) {
		kept := slices.IndexFunc(r.Hops, func(hop control.Hop) bool { return hop.From == node })
		tail = l.hops(l.tails[node][0], r.Hops[kept].Slot)
		r.Hops = slices.Concat(r.Hops[:kept], tail)
	})
	l.tails[node] = l.tails[node][1:]
	return control.RepairReply{ID: request.ID, Hops: tail}
}

// hops reads a way such as "ABC". "A2BC" takes the parallel link AB2, and "AB+C" goes up a slot at B.
func (l *lab) hops(way string, slot int) (hops []control.Hop) {
	from, suffix := way[:1], ""
	for _, letter := range way[1:] {
		switch to := string(letter); {
		case letter == '+':
			slot++
		case letter <= '9':
			suffix = to
		default:
			link := from + to + suffix
			if !slices.ContainsFunc(l.Links, func(other rsvpnet.Link) bool { return other.ID == link }) {
				link = to + from + suffix
			}
			hops = append(hops, control.Hop{Link: link, From: from, To: to, Interface: l.interfaceOf(link, from), Slot: slot})
			from, suffix = to, ""
		}
	}
	return hops
}

func (l *lab) route(instance uint16, role model.Role, way string, slot int) control.Route {
	return control.Route{Instance: instance, Role: role, Width: 1, Hops: l.hops(way, slot)}
}

// tunnel describes a two-way lightpath whose working route is instance 1 and whose backup is 2.
func (l *lab) tunnel(id string, protection model.Protection, slot int, ways ...string) control.Tunnel {
	tunnel := control.Tunnel{
		Lightpath: id, TunnelID: uint16(len(l.heads) + 1), Destination: ways[0][len(ways[0])-1:],
		Gbps: 100, Bidirectional: true, Protection: protection, SetupPriority: 4, HoldPriority: 4,
	}
	for i, way := range ways {
		tunnel.Routes = append(tunnel.Routes, l.route(uint16(i+1), []model.Role{model.RoleWorking, model.RoleBackup}[i], way, slot))
	}
	return tunnel
}

func (l *lab) push(tunnel control.Tunnel) {
	id := tunnel.Lightpath
	l.tunnels[id] = &tunnel
	if l.heads[id] == "" {
		l.heads[id] = tunnel.Routes[0].Hops[0].From
	}
	l.Deliver(l.heads[id], control.Desired{Tunnels: []control.Tunnel{l.copyOf(id)}})
}

// book pushes a tunnel and gives it time to come up.
func (l *lab) book(id string, protection model.Protection, slot int, ways ...string) {
	l.push(l.tunnel(id, protection, slot, ways...))
	l.Run(200 * ms)
}

func (l *lab) edit(id string, instance uint16, change func(*control.Route)) {
	tunnel := l.copyOf(id)
	change(&tunnel.Routes[slices.IndexFunc(tunnel.Routes, func(r control.Route) bool { return r.Instance == instance })])
	l.push(tunnel)
}

func (l *lab) add(id string, route control.Route) {
	tunnel := l.copyOf(id)
	tunnel.Routes = append(tunnel.Routes, route)
	l.push(tunnel)
}

func (l *lab) drop(id string) {
	delete(l.tunnels, id)
	l.Deliver(l.heads[id], control.Desired{Gone: []string{id}})
}

func release(r *control.Route) { r.Release = true }

func spell(hops []optics.Hop) (way string) {
	for _, hop := range hops {
		way = cmp.Or(way, hop.From) + hop.Link[2:] + hop.To
	}
	return way
}

// light returns the way that a tunnel's light takes. It is empty unless light also comes back,
// if it should.
func (l *lab) light(id string) string {
	forth, back := l.beams(id)
	if l.tunnels[id].Bidirectional && back == nil {
		return ""
	}
	return spell(forth)
}

// state spells the last report, such as "1: up broken", where 1 is the active instance.
func (l *lab) state(id string) string {
	text := fmt.Sprint(l.statuses[id].Active, ":")
	for _, r := range l.statuses[id].Routes {
		text += " " + string(r.Status)
	}
	return text
}

func (l *lab) expect(id, way, state string) {
	l.t.Helper()
	if l.light(id) != way || l.state(id) != state {
		l.t.Fatalf("%s has light on %q and is %q, want %q and %q: %+v", id, l.light(id), l.state(id), way, state, l.statuses[id])
	}
	if tunnel := l.tunnels[id]; way != "" && tunnel.Bidirectional {
		_, hops := l.beams(id)
		back := []byte(spell(hops))
		if slices.Reverse(back); string(back) != way {
			l.t.Fatalf("%s comes back along %q, want %q", id, back, way)
		}
	}
}

func (l *lab) await(what string, limit time.Duration, done func() bool) time.Duration {
	l.t.Helper()
	took, ok := l.RunUntil(limit, done)
	if !ok {
		l.t.Fatalf("%s did not happen within %v: %.2000s", what, limit, fmt.Sprintf("%+v", l.statuses))
	}
	return took
}

func (l *lab) awaitState(id, state string) time.Duration {
	l.t.Helper()
	return l.await(id+" becoming "+state, time.Minute, func() bool { return l.state(id) == state })
}

// runLit fails if a tunnel is without light at any moment of a span.
func (l *lab) runLit(span time.Duration, ids ...string) {
	l.t.Helper()
	dark := func() bool { return slices.ContainsFunc(ids, func(id string) bool { return l.light(id) == "" }) }
	if after, lost := l.RunUntil(span, dark); lost {
		l.t.Fatalf("one of %v lost its light after %v", ids, after)
	}
}

// holding returns the nodes whose switches have cross-connects that an agent made.
func (l *lab) holding() string {
	var nodes []string
	for _, node := range l.Nodes {
		if slices.ContainsFunc(l.Switch(node.ID).List(), func(x control.CrossConnect) bool { return x.Owner != "" }) {
			nodes = append(nodes, node.ID)
		}
	}
	slices.Sort(nodes)
	return strings.Join(nodes, "")
}

func (l *lab) expectEmpty() {
	l.t.Helper()
	equal(l.t, "nodes with cross-connects", l.holding(), "")
	for _, node := range l.Nodes {
		equal(l.t, "the load of "+node.ID, l.Machine(node.ID).Load(), rsvp.Load{})
	}
}

// foreign puts another's light on a slot that leaves a node.
func (l *lab) foreign(node, link string, slot int) control.CrossConnect {
	x := control.CrossConnect{In: control.Port{Client: "alien"}, Out: control.Port{Link: link, Slot: slot, Width: 1}}
	l.tamper(node, control.Change{Add: []control.CrossConnect{x}})
	return x
}

func (l *lab) tamper(node string, change control.Change) {
	l.t.Helper()
	if err := l.Switch(node).Apply(change); err != nil {
		l.t.Fatal(err)
	}
}

// capture gathers the messages of a type that go from one node to another from now on.
func (l *lab) capture(kind wire.Type, from, to string) *[]*wire.Message {
	var messages []*wire.Message
	earlier := l.Tap
	l.Tap = func(p rsvpnet.Packet) {
		if earlier != nil {
			earlier(p)
		}
		if p.Type == kind && p.From.ID == from && p.To.ID == to {
			message, err := wire.Parse(p.Data)
			if err != nil {
				l.t.Fatal(err)
			}
			messages = append(messages, message)
		}
	}
	return &messages
}

func equal[T comparable](t testing.TB, what string, got, want T) {
	t.Helper()
	if got != want {
		t.Fatalf("%s: got %+v, want %+v", what, got, want)
	}
}
