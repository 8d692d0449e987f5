package demands

import (
	"math"

	"pce/internal/model"
)

// Figures compare a plan with its bounds.
type Figures struct {
	// The LSPs asked for, and how many of them have a place.
	Requested int `json:"requested"`
	Served    int `json:"served"`
	// No plan serves more LSPs than this.
	ServedBound int `json:"served_bound"`
	// The highest slot that the plan's new lightpaths take, plus one.
	SlotsUsed int `json:"slots_used"`
	// No plan that serves as many LSPs uses fewer slots than this.
	LowerBound int `json:"lower_bound"`
}

// Result is a plan. It names every element by id, so it can be stored and applied later.
type Result struct {
	Figures
	// Whether the bounds prove that no plan meets the objective better.
	Optimal bool `json:"optimal"`
	// In the order in which they are booked.
	LSPs     []LSP                  `json:"lsps"`
	Unserved []model.UnservedDemand `json:"unserved"`
}

// LSP is one LSP of a plan: its request with the defaults filled in, and its place.
type LSP struct {
	// The position of its demand in the request, from 0.
	Demand int `json:"demand"`
	model.Request
	// Positions of earlier LSPs in the plan that its groups keep it apart from. Applying adds their ids to diverse_from.
	ApartFrom []int  `json:"apart_from,omitempty"`
	Working   *Route `json:"working"`
	Backup    *Route `json:"backup"`
}

// Route is a way from end to end.
type Route struct {
	LengthKm float64 `json:"length_km"`
	// One-way propagation delay.
	LatencyMs float64 `json:"latency_ms"`
	Hops      []Hop   `json:"hops"`
}

// Hop is one link of a route, and the spectrum taken on it.
type Hop struct {
	model.NamedHop
	// How many adjacent slots are taken.
	Slots     int     `json:"slots"`
	CenterTHz float64 `json:"center_thz"`
	WidthGHz  float64 `json:"width_ghz"`
	Mode      string  `json:"mode"`
	// Lightpaths that do not exist yet are named new-1, new-2 and so on.
	Lightpath string `json:"lightpath"`
}

// describe joins one part for each lightpath. Without parts there is no route.
func describe(t *model.Topology, parts []*model.Route, lightpaths []string) *Route {
	if len(parts) == 0 {
		return nil
	}
	route, km := &Route{Hops: make([]Hop, 0, len(parts[0].Hops))}, 0.0
	for i, part := range parts {
		km += part.Km(t)
		for _, hop := range part.Hops {
			route.Hops = append(route.Hops, Hop{
				NamedHop: t.Name(hop), Slots: part.Width, Mode: t.Modes[part.Mode].Name, Lightpath: lightpaths[i],
				CenterTHz: t.Grid.CenterTHz(int(hop.Slot), part.Width), WidthGHz: t.Grid.WidthGHz(part.Width),
			})
		}
	}
	route.LengthKm, route.LatencyMs = math.Round(km*1e9)/1e9, math.Round(km*model.MsPerKm*1e9)/1e9
	return route
}
