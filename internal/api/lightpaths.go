package api

import (
	"pce/internal/inventory"
	"pce/internal/model"
	"pce/internal/service"
)

// Lightpath is light between two nodes: a link of the virtual topology.
type Lightpath struct {
	ID   string `json:"id"`
	From string `json:"from"`
	To   string `json:"to"`
	// An optical lightpath has one LSP; a packet one may have many.
	Layer         model.Layer      `json:"layer"`
	Bidirectional bool             `json:"bidirectional"`
	Protection    model.Protection `json:"protection"`
	Disjoint      model.Disjoint   `json:"disjoint"`
	// The route in use, or null when none is whole.
	Active *model.Role `json:"active" extensions:"x-nullable"`
	// Whether a usable backup stands ready now.
	Protected    bool    `json:"protected"`
	CapacityGbps float64 `json:"capacity_gbps"`
	// The bandwidth of its LSPs, added up.
	LoadGbps float64  `json:"load_gbps"`
	LSPs     []string `json:"lsps"`
	Working  Route    `json:"working"`
	Backup   *Route   `json:"backup" extensions:"x-nullable"`
	Detour   *Route   `json:"detour" extensions:"x-nullable"`
}

// lightpathView is an inventory.Carrier that stays valid when the state moves on.
type lightpathView struct {
	*model.Lightpath
	topology  *model.Topology
	riders    []model.LSPID
	load      model.Mbps
	protected bool
}

func viewLightpath(state *inventory.State, carrier *inventory.Carrier) lightpathView {
	return lightpathView{
		Lightpath: carrier.Lightpath, topology: state.Topology(), riders: riderIDs(carrier), load: carrier.Load,
		protected: carrier.Active == model.RoleWorking && state.BackupAvailable(carrier.Lightpath) &&
			carrier.Backup.Status != model.RoutePending && !carrier.Releasing(),
	}
}

func riderIDs(carrier *inventory.Carrier) []model.LSPID {
	return convert(carrier.Riders, func(lsp *model.LSP) model.LSPID { return lsp.ID })
}

func (v lightpathView) describe() Lightpath {
	t, id := v.topology, v.ID.String()
	route := func(r *model.Route) *Route {
		if r == nil {
			return nil
		}
		return describeRoute(t, []*model.Route{r}, []string{id})
	}
	from, to := v.Working.Ends(t)
	return Lightpath{
		ID: id, From: t.Nodes[from].ID, To: t.Nodes[to].ID, Layer: v.Layer, Bidirectional: v.Bidirectional,
		Protection: v.Protection, Disjoint: v.Disjoint, Active: roleOrNull(v.Active), Protected: v.protected,
		CapacityGbps: v.Capacity.Gbps(), LoadGbps: v.load.Gbps(), LSPs: names(v.riders),
		Working: *route(v.Working), Backup: route(v.Backup), Detour: route(v.Detour),
	}
}

// @ID listLightpaths
// @Summary List lightpaths, oldest first
// @Tags spectrum
// @Security bearer
// @Success 200 {object} Page[Lightpath]
// @Router /api/v1/networks/{net}/lightpaths [get]
func (s *server) listLightpaths(c *call) error {
	p, after := c.query.numberedPager("lightpaths")
	var views []lightpathView
	err := s.read(c, func(snapshot *service.Snapshot) error {
		state := snapshot.Engine.State()
		for carrier := range state.Lightpaths(model.LightpathID(after)) {
			if views = append(views, viewLightpath(state, carrier)); p.full(len(views)) {
				break
			}
		}
		return nil
	})
	if err != nil {
		return err
	}
	page, next := cut(p, views, func(v lightpathView) string { return numberKey(v.ID) })
	return c.ok(Page[Lightpath]{Items: convert(page, lightpathView.describe), Next: next})
}

// @ID getLightpath
// @Summary Get a lightpath
// @Tags spectrum
// @Security bearer
// @Param id path string true "The lightpath's id"
// @Success 200 {object} Lightpath
// @Router /api/v1/networks/{net}/lightpaths/{id} [get]
func (s *server) getLightpath(c *call) error {
	return respond(s, c, func(state *inventory.State) (Lightpath, error) {
		id, valid := model.ParseLightpathID(c.id)
		if !valid || state.Lightpath(id) == nil {
			return Lightpath{}, notFound("lightpath", c.id)
		}
		return viewLightpath(state, state.Lightpath(id)).describe(), nil
	})
}
