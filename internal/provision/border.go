package provision

import (
	"cmp"
	"maps"
	"net/netip"
	"reflect"
	"slices"

	"pce/internal/inventory"
	"pce/internal/model"
	"pce/internal/proto/control"
	"pce/internal/proto/obgp"
)

// borderFeed is the part of a Feed that concerns other domains.
type borderFeed struct {
	sent     control.Border
	sessions map[string]*conversation // by peering

	// What the adverts were made from.
	domain     *model.Domain
	peerings   []*model.Peering
	neighbours []*model.Neighbour
}

// conversation is what a neighbour has been told since either end last began afresh.
type conversation struct {
	session, epoch string
	said           map[string]obgp.Heading // by connection
}

func (f *borderFeed) next(state *inventory.State, node string, desired *control.Desired) {
	domain, all := inventory.Entry[*model.Domain](state, model.DomainID), inventory.Entries[*model.Peering](state)
	own := slices.DeleteFunc(slices.Clone(all), func(p *model.Peering) bool { return p.Node != node })
	var border control.Border
	if len(own) > 0 {
		connections, neighbours := inventory.Entries[*model.Connection](state), inventory.Entries[*model.Neighbour](state)
		border = control.Border{AS: domain.AS, Peerings: f.sent.Peerings, Patches: patchesAt(state, node, connections)}
		if domain != f.domain || !slices.Equal(own, f.peerings) || !slices.Equal(neighbours, f.neighbours) {
			border.Peerings, f.neighbours = peeringsOf(domain, own, neighbours), neighbours
		}
		desired.Signals = f.signals(state, domain.AS, own, connections)
	} else {
		f.sessions = nil
	}
	f.domain, f.peerings = domain, own
	if !reflect.DeepEqual(border, f.sent) {
		f.sent, desired.Border = border, &border
	}
}

func peeringsOf(domain *model.Domain, own []*model.Peering, neighbours []*model.Neighbour) (peerings []control.Peering) {
	for _, p := range own {
		peerings = append(peerings, control.Peering{
			ID: p.ID, AS: p.AS, Address: p.Address, Port: p.Port, LocalPort: p.LocalPort, Advertise: adverts(domain, p.AS, neighbours),
		})
	}
	return peerings
}

// advert is one way to a prefix. Only one that begins with a neighbour who speaks OBGP could carry light.
type advert struct {
	path []model.ASN // empty for the domain's own
	mute bool
}

func (a advert) compare(b advert) int {
	return cmp.Or(falseFirst(a.mute, b.mute), cmp.Compare(len(a.path), len(b.path)))
}

func falseFirst(a, b bool) int {
	switch {
	case a == b:
		return 0
	case a:
		return 1
	}
	return -1
}

// adverts has, for each prefix, the best path that does not pass the receiver. It leaves out the
// worst of them if the receiver would end the connection at so many.
func adverts(domain *model.Domain, receiver model.ASN, neighbours []*model.Neighbour) (routes []model.LearntRoute) {
	best := map[string]advert{}
	for _, prefix := range domain.Prefixes {
		best[prefix] = advert{}
	}
	for _, n := range neighbours {
		for _, route := range n.Routes {
			learnt := advert{route.ASPath, !n.Speaks()}
			if old, known := best[route.Prefix]; (!known || learnt.compare(old) < 0) && !slices.Contains(route.ASPath, receiver) {
				best[route.Prefix] = learnt
			}
		}
	}
	prefixes := slices.Sorted(maps.Keys(best))
	if len(prefixes) > model.MaxLearntRoutes {
		slices.SortStableFunc(prefixes, func(a, b string) int { return best[a].compare(best[b]) })
		prefixes = prefixes[:model.MaxLearntRoutes]
		slices.Sort(prefixes)
	}
	for _, prefix := range prefixes {
		routes = append(routes, model.LearntRoute{Prefix: prefix, ASPath: append([]model.ASN{domain.AS}, best[prefix].path...)})
	}
	return routes
}

func patchesAt(state *inventory.State, node string, connections []*model.Connection) (patches []control.Patch) {
	for _, c := range connections {
		if c.Lit && c.Lightpath == 0 && inventory.Entry[*model.Peering](state, c.Sides()[0].Peering).Node == node {
			patches = append(patches, control.Patch{
				Connection: c.ID, Client: c.LSP.String(), Ingress: portOf(state, &c.Ingress), Egress: portOf(state, &c.Egress),
				Bidirectional: c.Bidirectional, Release: c.Ending(),
			})
		}
	}
	return patches
}

func portOf(state *inventory.State, side *model.Side) *control.BorderPort {
	if !side.State.Firm() {
		return nil
	}
	return &control.BorderPort{Peering: side.Peering, Slot: side.Wavelength, Width: inventory.Entry[*model.Peering](state, side.Peering).Slots}
}

// connectionOf returns the connection whose segment a lightpath is, or nil.
func connectionOf(state *inventory.State, c *inventory.Carrier) *model.Connection {
	if len(c.Riders) == 0 || c.Riders[0].Across == nil {
		return nil
	}
	return inventory.Entry[*model.Connection](state, c.Riders[0].Across.Connection)
}

// signals returns the messages that the connections imply, and that their neighbours have not been sent.
func (f *borderFeed) signals(state *inventory.State, as model.ASN, own []*model.Peering, connections []*model.Connection) (signals []control.Signal) {
	// Releases go first, since a discovery may count on the wavelength that one frees.
	connections = slices.Clone(connections)
	slices.SortStableFunc(connections, func(a, b *model.Connection) int { return falseFirst(!a.Ending(), !b.Ending()) })
	sessions := map[string]*conversation{}
	for _, p := range own {
		n := inventory.Entry[*model.Neighbour](state, p.ID)
		if !n.Speaks() {
			continue
		}
		send := func(message obgp.Message) {
			message.NextHop, _ = netip.ParseAddr(p.Address)
			signals = append(signals, control.Signal{Peering: p.ID, Session: n.Session, Body: message.Encode()})
		}
		before, now := f.sessions[p.ID], &conversation{n.Session, n.Epoch, map[string]obgp.Heading{}}
		sessions[p.ID] = now
		if before == nil || before.session != now.session || before.epoch != now.epoch {
			before = &conversation{}
			send(obgp.Sync(n.Session))
		}
		for _, c := range connections {
			for _, side := range [...]*model.Side{&c.Ingress, &c.Egress} {
				if side.Peering != p.ID {
					continue
				}
				if message, due := obgp.Say(as, c, side); due {
					now.said[c.ID] = message.Heading
					if before.said[c.ID] != message.Heading {
						send(message)
					}
				}
			}
		}
	}
	f.sessions = sessions
	return signals
}
