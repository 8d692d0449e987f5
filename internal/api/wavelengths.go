package api

import (
	"slices"

	"pce/internal/inventory"
	"pce/internal/model"
	"pce/internal/service"
)

// Wavelength is one row of a peering's wavelength table.
type Wavelength struct {
	// Its first slot.
	Wavelength int                   `json:"wavelength"`
	CenterTHz  float64               `json:"center_thz"`
	State      model.WavelengthState `json:"state"`
	// Null while it is idle.
	Holder *Connection `json:"holder" extensions:"x-nullable"`
	// Those whose virtual reservation was taken. They regain it if the holder lets go.
	Displaced []Connection `json:"displaced"`
}

// Connection is this domain's record of one attempt at a lightpath across domains.
type Connection struct {
	// The same in every domain.
	ID string `json:"id"`
	// The LSP that is this domain's segment. Left out if there is none.
	LSP string `json:"lsp,omitempty"`
	// From the source to the destination.
	ASPath []model.ASN `json:"as_path"`
	// The address of the far end.
	Destination string `json:"destination"`
	Customer    string `json:"customer"`
	// In this domain, from 0 (low) to 2 (high).
	Priority int `json:"priority"`
	// Four phases or two. Left out of a request that could not be read.
	Mode  model.SetupMode       `json:"mode,omitempty"`
	Phase model.ConnectionState `json:"phase"`
	// Null at the source.
	Ingress *Crossing `json:"ingress" extensions:"x-nullable"`
	// Null at the destination.
	Egress *Crossing `json:"egress" extensions:"x-nullable"`
}

// Crossing is where a lightpath meets another domain.
type Crossing struct {
	Peering string `json:"peering"`
	// The first slot of the wavelength held. Null if none is.
	Wavelength *int                  `json:"wavelength" extensions:"x-nullable"`
	State      model.WavelengthState `json:"state"`
}

func describeCrossing(side model.Side) *Crossing {
	if !side.Exists() {
		return nil
	}
	if side.State == model.WavelengthIdle || side.State == "" {
		return &Crossing{Peering: side.Peering, State: model.WavelengthIdle}
	}
	return &Crossing{Peering: side.Peering, Wavelength: &side.Wavelength, State: side.State}
}

func describeConnection(state *inventory.State, c *model.Connection) Connection {
	connection := Connection{
		ID: c.ID, ASPath: listed(c.ASPath), Destination: c.Destination, Customer: c.Customer, Priority: c.Priority,
		Mode: c.Mode, Phase: c.State, Ingress: describeCrossing(c.Ingress), Egress: describeCrossing(c.Egress),
	}
	if state.LSP(c.LSP) != nil {
		connection.LSP = c.LSP.String()
	}
	return connection
}

// @ID listWavelengths
// @Summary Get the wavelength table of a peering
// @Tags domains
// @Security bearer
// @Param id path string true "The peering's id"
// @Success 200 {object} Page[Wavelength]
// @Router /api/v1/networks/{net}/peerings/{id}/wavelengths [get]
func (s *server) listWavelengths(c *call) error {
	p, after := c.query.numberedPager("wavelengths")
	var table []Wavelength
	err := s.read(c, func(snapshot *service.Snapshot) error {
		state := snapshot.Engine.State()
		describe := func(holder *model.Connection) Connection { return describeConnection(state, holder) }
		rows, err := snapshot.Engine.WavelengthTable(c.id)
		for _, row := range rows {
			if p.after != "" && int64(row.Wavelength) <= after {
				continue
			}
			wavelength := Wavelength{
				Wavelength: row.Wavelength, State: row.State, Displaced: convert(row.Displaced, describe),
				CenterTHz: state.Topology().Grid.CenterTHz(row.Wavelength, inventory.Entry[*model.Peering](state, c.id).Slots),
			}
			if row.Holder != nil {
				wavelength.Holder = new(describe(row.Holder))
			}
			table = append(table, wavelength)
		}
		return err
	})
	if err != nil {
		return err
	}
	page, next := cut(p, table, func(w Wavelength) string { return numberKey(int64(w.Wavelength)) })
	return c.ok(Page[Wavelength]{Items: listed(page), Next: next})
}

// @ID listConnections
// @Summary List the lightpaths across domains that hold or await anything here, by id
// @Description It has those that are being released too, whose LSPs may be gone.
// @Tags domains
// @Security bearer
// @Success 200 {object} Page[Connection]
// @Router /api/v1/networks/{net}/connections [get]
func (s *server) listConnections(c *call) error {
	p := c.query.pager("connections")
	return respond(s, c, func(state *inventory.State) (Page[Connection], error) {
		live := slices.DeleteFunc(inventory.Entries[*model.Connection](state), func(c *model.Connection) bool { return c.State == model.ConnectionReleased })
		return pageOf(p, live, (*model.Connection).EntryID, func(c *model.Connection) Connection { return describeConnection(state, c) }), nil
	})
}
