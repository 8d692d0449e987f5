package provision

import (
	"maps"
	"reflect"
	"slices"

	"pce/internal/inventory"
	"pce/internal/model"
	"pce/internal/proto/control"
)

// Feed produces the desired state of one node for one connection: all of it, then the changes.
type Feed struct {
	node     string
	topology *model.Topology
	config   *control.Config
	sent     map[model.LightpathID]sentTunnel
	border   borderFeed
}

type sentTunnel struct {
	control.Tunnel
	source source
}

// source is what a tunnel is made from, as long as no teardown touches it.
type source struct {
	lightpath   *model.Lightpath
	topology    *model.Topology
	setup, hold int8
	releasing   bool
	connection  *model.Connection
}

// NewFeed returns the feed of a new connection.
func NewFeed(node string) *Feed { return &Feed{node: node} }

// Next returns what the node has not been told yet, or nil if that is nothing. It is an error
// if the node does not exist, or the network does not signal.
func (f *Feed) Next(state *inventory.State, generation int64) (*control.Desired, error) {
	t := state.Topology()
	node, err := AgentNode(t, f.node)
	if err != nil {
		return nil, err
	}
	desired := &control.Desired{Generation: generation, Full: f.sent == nil}
	if t != f.topology {
		if config := configOf(t, node); !reflect.DeepEqual(config, f.config) {
			f.config, desired.Config = config, config
		}
		f.topology = t
	}
	tunnels := f.tunnels(state, node)
	for _, id := range slices.Sorted(maps.Keys(tunnels)) {
		if now, old := tunnels[id], f.sent[id]; (now.source != old.source || now.source == source{}) && !reflect.DeepEqual(now.Tunnel, old.Tunnel) {
			desired.Tunnels = append(desired.Tunnels, now.Tunnel)
		}
	}
	for id := range f.sent {
		if _, wanted := tunnels[id]; !wanted {
			desired.Gone = append(desired.Gone, id.String())
		}
	}
	slices.Sort(desired.Gone)
	f.border.next(state, f.node, desired)
	if f.sent = tunnels; desired.Config == nil && desired.Border == nil && len(desired.Tunnels)+len(desired.Gone)+len(desired.Signals) == 0 {
		return nil, nil
	}
	return desired, nil
}

// AgentNode finds the node that an agent speaks for.
func AgentNode(t *model.Topology, id string) (int, error) {
	if !t.Signals() {
		return 0, model.Errorf(model.CodeUnsupported, `the network's signalling is %q; set it to "agents"`, t.Signalling)
	}
	node, known := t.NodeIndex(id)
	if !known {
		return 0, model.Errorf(model.CodeNotFound, "there is no node %.60q", id)
	}
	return node, nil
}

func configOf(t *model.Topology, node int) *control.Config {
	config := &control.Config{
		Node: t.Nodes[node].ID, Converts: t.Nodes[node].Converts, Grid: *t.Grid.Spec(),
		Addresses: make(map[string]string, len(t.Nodes)), Restoration: t.Restoration, Crankback: t.Crankback,
	}
	for _, other := range t.Nodes {
		config.Addresses[other.ID] = other.Address
	}
	for _, arc := range t.Out(node) {
		config.Links = append(config.Links, control.Link{
			ID: t.Links[arc.Link()].ID, Neighbour: t.Nodes[t.To(arc)].ID, Interface: t.Interface(arc), RemoteInterface: t.Interface(arc.Reverse()),
		})
	}
	return config
}

func (f *Feed) tunnels(state *inventory.State, node int) map[model.LightpathID]sentTunnel {
	t, tunnels := state.Topology(), make(map[model.LightpathID]sentTunnel, len(f.sent))
	for _, c := range state.HeadedAt(node) {
		from := source{lightpath: c.Lightpath, topology: t, releasing: c.Releasing(), connection: connectionOf(state, c)}
		from.setup, from.hold = c.Priorities()
		if tunnels[c.ID] = f.sent[c.ID]; tunnels[c.ID].source != from {
			tunnels[c.ID] = tunnelOf(state, from)
		}
	}
	for _, teardown := range state.TeardownsAt(f.node) {
		if teardown.Hops[0].From != f.node || teardown.Superseded {
			continue
		}
		tunnel, live := tunnels[teardown.Lightpath]
		if !live {
			tunnel.Tunnel = control.Tunnel{
				Lightpath: teardown.Lightpath.String(), TunnelID: teardown.TunnelID, Destination: teardown.Hops[len(teardown.Hops)-1].To,
				Bidirectional: teardown.Bidirectional, Protection: teardown.Protection,
				SetupPriority: model.WeakestPriority, HoldPriority: model.WeakestPriority,
			}
		}
		route := control.Route{Instance: teardown.Instance, Role: teardown.Role, Width: teardown.Width, Release: true}
		for _, hop := range teardown.Hops {
			arc, _ := t.ArcBetween(hop.Link, hop.From, hop.To)
			route.Hops = append(route.Hops, hopOf(t, model.Hop{Arc: arc, Slot: int32(hop.Slot)}))
		}
		tunnel.Routes, tunnel.source = append(slices.Clip(tunnel.Routes), route), source{}
		tunnels[teardown.Lightpath] = tunnel
	}
	return tunnels
}

func tunnelOf(state *inventory.State, from source) sentTunnel {
	t, l := from.topology, from.lightpath
	_, tail := l.Working.Ends(t)
	sent := sentTunnel{source: from, Tunnel: control.Tunnel{
		Lightpath: l.ID.String(), TunnelID: l.TunnelID, Destination: t.Nodes[tail].ID, Gbps: l.Capacity.Gbps(),
		Bidirectional: l.Bidirectional, Protection: l.Protection, SetupPriority: int(from.setup), HoldPriority: int(from.hold),
		Moving: state.Moving(l),
	}}
	early := from.connection != nil && !from.connection.Lit
	if c := from.connection; c != nil && !early {
		sent.Ingress, sent.Egress = portOf(state, &c.Ingress), portOf(state, &c.Egress)
	}
	for role, route := range l.Routes() {
		wanted := control.Route{
			Instance: route.Instance, Role: role, Width: route.Width, Hops: hopsOf(t, route.Hops),
			Hold: early || len(waitsFor(state, l, role)) > 0, Unusable: !route.Usable(t), Release: from.releasing,
		}
		if wanted.Hold {
			sent.source = source{}
		}
		if role == l.Active {
			sent.Believed = route.Instance
		}
		sent.Routes = append(sent.Routes, wanted)
	}
	return sent
}

func hopsOf(t *model.Topology, hops []model.Hop) []control.Hop {
	named := make([]control.Hop, len(hops))
	for i, hop := range hops {
		named[i] = hopOf(t, hop)
	}
	return named
}

func hopOf(t *model.Topology, hop model.Hop) control.Hop {
	name := t.Name(hop)
	return control.Hop{Link: name.Link, From: name.From, To: name.To, Interface: t.Interface(hop.Arc), Slot: name.Slot}
}
