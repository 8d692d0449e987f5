package api

import (
	"cmp"

	"pce/internal/engine"
	"pce/internal/inventory"
	"pce/internal/model"
	"pce/internal/service"
)

// Peering is a fibre pair from a border node to another domain, and the BGP connection beside it.
type Peering struct {
	ID string `json:"id"`
	// The border node.
	Node string `json:"node"`
	// The neighbour's AS number.
	ASN model.ASN `json:"asn"`
	// The address of the neighbour's border node.
	Address string `json:"address"`
	// The TCP port on which the neighbour listens.
	Port int `json:"port"`
	// The TCP port on which the border node listens.
	LocalPort int `json:"local_port"`
	// The first slot of each wavelength.
	Wavelengths []int `json:"wavelengths"`
	// The width of each wavelength.
	Slots int `json:"slots"`
	// Whether light may change its slot at the border.
	Converts bool          `json:"converts"`
	Status   PeeringStatus `json:"status"`
}

// BGPState says whether a peering's BGP connection stands.
type BGPState string

// The state is unknown while the border node's agent is away.
const (
	BGPEstablished BGPState = "established"
	BGPDown        BGPState = "down"
	BGPUnknown     BGPState = "unknown"
)

// PeeringStatus is what a peering is doing.
type PeeringStatus struct {
	BGP BGPState `json:"bgp"`
	// Why BGP is not established, if that is known.
	Reason string `json:"reason,omitempty"`
	// Whether the neighbour offered OBGP, without which it carries no lightpath.
	OBGP bool `json:"obgp"`
	// Whether the fibre has lost its light.
	Dark bool `json:"dark"`
	// How many routes have been learnt.
	Routes int `json:"routes"`
	// How many wavelengths are idle.
	Idle int `json:"idle"`
}

// PeeringInput is the body of a PUT.
type PeeringInput struct {
	// The URL gives it.
	ID string `json:"id,omitempty"`
	// The border node, which needs an address.
	Node string `json:"node"`
	// The neighbour's AS number.
	ASN model.ASN `json:"asn"`
	// The IPv4 address of the neighbour's border node.
	Address string `json:"address"`
	// The TCP port on which the neighbour listens. Default: 179.
	Port *int `json:"port,omitempty"`
	// The TCP port on which the border node listens. Default: port.
	LocalPort *int `json:"local_port,omitempty"`
	// The first slot of each wavelength, numbered as the neighbour does. With none, only routes are exchanged.
	Wavelengths []int `json:"wavelengths,omitempty"`
	// The width of each wavelength. Default: enough for 50 GHz.
	Slots *int `json:"slots,omitempty"`
	// Whether light may change its slot at the border. Default: as the node does.
	Converts *bool `json:"converts,omitempty"`
	// Cannot be set, and is ignored.
	Status *PeeringStatus `json:"status,omitempty"`
}

// LearntRoute is a route that a neighbour has advertised.
type LearntRoute struct {
	Prefix string `json:"prefix"`
	// The domains on the way, the neighbour first.
	ASPath []model.ASN `json:"as_path"`
}

// peerings returns the kind of a network's peerings, which must know whose agents are connected:
// those of the present border nodes, and of any that are given.
func (s *server) peerings(c *call, borders ...string) (kind recordKind[*model.Peering, Peering], err error) {
	err = s.read(c, func(snapshot *service.Snapshot) error {
		for _, peering := range inventory.Entries[*model.Peering](snapshot.Engine.State()) {
			borders = append(borders, peering.Node)
		}
		return nil
	})
	if err != nil {
		return kind, err
	}
	agents, err := s.Service.Agents(c.context(), c.network, borders)
	return listedKind("peering", func(state *inventory.State, p *model.Peering) Peering {
		return Peering{
			ID: p.ID, Node: p.Node, ASN: p.AS, Address: p.Address, Port: p.Port, LocalPort: p.LocalPort,
			Wavelengths: listed(p.Wavelengths), Slots: p.Slots, Converts: *p.Converts, Status: statusOf(state, p, agents[p.Node].Connected),
		}
	}), err
}

func statusOf(state *inventory.State, p *model.Peering, agentConnected bool) PeeringStatus {
	said := cmp.Or(inventory.Entry[*model.Neighbour](state, p.ID), &model.Neighbour{})
	status := PeeringStatus{BGP: BGPDown, OBGP: said.Speaks(), Dark: said.Dark, Routes: len(said.Routes)}
	switch {
	case !agentConnected:
		status.BGP, status.Reason = BGPUnknown, "the border node's agent is not connected"
	case said.Session != "":
		status.BGP = BGPEstablished
	default:
		status.Reason = cmp.Or(said.Reason, said.State)
	}
	held := map[int]bool{}
	for _, holding := range inventory.Entries[*model.Holding](state) {
		if holding.Peering == p.ID {
			held[holding.Wavelength] = true
		}
	}
	status.Idle = len(p.Wavelengths) - len(held)
	return status
}

// @ID listPeerings
// @Summary List peerings, by id
// @Tags domains
// @Security bearer
// @Success 200 {object} Page[Peering]
// @Router /api/v1/networks/{net}/peerings [get]
func (s *server) listPeerings(c *call) error {
	peerings, err := s.peerings(c)
	if err != nil {
		return err
	}
	return peerings.list(s, c)
}

// @ID getPeering
// @Summary Get a peering
// @Tags domains
// @Security bearer
// @Param id path string true "The peering's id"
// @Success 200 {object} Peering
// @Header 200 {string} ETag "The version of the peering, less its status"
// @Router /api/v1/networks/{net}/peerings/{id} [get]
func (s *server) getPeering(c *call) error {
	peerings, err := s.peerings(c)
	if err != nil {
		return err
	}
	return peerings.get(s, c)
}

// @ID putPeering
// @Summary Create or replace a peering
// @Description The network must be a domain. Fields left out take their defaults.
// @Tags domains
// @Security bearer
// @Param id path string true "The peering's id"
// @Param peering body PeeringInput true "The peering"
// @Param If-Match header string false "Act only if the peering still has this ETag"
// @Param If-None-Match header string false "With *, only create"
// @Success 200 {object} Peering "Replaced"
// @Success 201 {object} Peering "Created"
// @Header 200,201 {string} ETag "The version of the peering, less its status"
// @Header 201 {string} Location "The peering's path"
// @Failure 409 "It would break a lightpath across domains"
// @Router /api/v1/networks/{net}/peerings/{id} [put]
func (s *server) putPeering(c *call) error {
	var input PeeringInput
	if err := c.decode(&input); err != nil {
		return err
	}
	port, portErr := positive("port", input.Port)
	localPort, localErr := positive("local_port", input.LocalPort)
	slots, slotsErr := positive("slots", input.Slots)
	if err := cmp.Or(checkSameID("peering", input.ID, c.id), model.CheckID("node", input.Node), portErr, localErr, slotsErr); err != nil {
		return err
	}
	peerings, err := s.peerings(c, input.Node)
	if err != nil {
		return err
	}
	return peerings.edit(s, c, func(e *engine.Engine, origin model.Origin) error {
		_, err := e.PutPeering(model.Peering{
			ID: c.id, Node: input.Node, AS: input.ASN, Address: input.Address, Port: port, LocalPort: localPort,
			Wavelengths: input.Wavelengths, Slots: slots, Converts: input.Converts,
		}, origin)
		return err
	})
}

// @ID deletePeering
// @Summary Delete a peering
// @Tags domains
// @Security bearer
// @Param id path string true "The peering's id"
// @Param If-Match header string false "Act only if the peering still has this ETag"
// @Success 204
// @Failure 409 "A lightpath crosses it"
// @Router /api/v1/networks/{net}/peerings/{id} [delete]
func (s *server) deletePeering(c *call) error {
	peerings, err := s.peerings(c)
	if err != nil {
		return err
	}
	return peerings.edit(s, c, func(e *engine.Engine, origin model.Origin) error { return e.DeletePeering(c.id, origin) })
}

// @ID listLearntRoutes
// @Summary List the routes that BGP has learnt over a peering, by prefix
// @Tags domains
// @Security bearer
// @Param id path string true "The peering's id"
// @Success 200 {object} Page[LearntRoute]
// @Router /api/v1/networks/{net}/peerings/{id}/routes [get]
func (s *server) listLearntRoutes(c *call) error {
	p := c.query.pager("routes")
	var routes []model.LearntRoute
	err := s.read(c, func(snapshot *service.Snapshot) error {
		state := snapshot.Engine.State()
		if inventory.Entry[*model.Peering](state, c.id) == nil {
			return notFound("peering", c.id)
		}
		if neighbour := inventory.Entry[*model.Neighbour](state, c.id); neighbour != nil {
			routes = neighbour.Routes
		}
		return nil
	})
	if err != nil {
		return err
	}
	key := func(r model.LearntRoute) string { return r.Prefix }
	return c.ok(pageOf(p, routes, key, func(r model.LearntRoute) LearntRoute { return LearntRoute{Prefix: r.Prefix, ASPath: listed(r.ASPath)} }))
}
