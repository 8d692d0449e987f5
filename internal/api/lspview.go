package api

import (
	"cmp"
	"slices"
	"strconv"
	"time"

	"pce/internal/inventory"
	"pce/internal/model"
)

// LSP is a request with its defaults filled in, and what was found for it.
type LSP struct {
	// Empty in a dry run.
	ID string `json:"id"`
	model.Request
	State model.LSPState `json:"state"`
	// Why the LSP is down, preempted or failed.
	Reason string `json:"reason,omitempty"`
	// The route that carries the traffic, or null when none does.
	Active *model.Role `json:"active" extensions:"x-nullable"`
	// Whether a usable backup stands ready now.
	Protected bool `json:"protected"`
	// The LSPs that this request evicted, or in a dry run would evict.
	Preempted []string `json:"preempted"`
	// Null while the LSP holds no slots.
	Working *Route `json:"working" extensions:"x-nullable"`
	// Null unless a backup holds slots from end to end.
	Backup *Route `json:"backup" extensions:"x-nullable"`
	// The route in use, when that is neither the working route nor the backup.
	Detour *Route `json:"detour" extensions:"x-nullable"`
	// The lightpaths ridden, from source to destination. Each switches by itself.
	Segments []Segment `json:"segments"`
	// Only for a segment of a lightpath across domains, whose destination is then the far end's address.
	Across    *AcrossDomains `json:"across,omitempty"`
	CreatedAt time.Time      `json:"created_at" format:"date-time"`
	// The name of the token that booked it.
	CreatedBy string `json:"created_by"`
}

// Route is a way from end to end.
type Route struct {
	LengthKm float64 `json:"length_km"`
	// One-way propagation delay.
	LatencyMs float64 `json:"latency_ms"`
	// Empty in a list asked for with hops=false.
	Hops []Hop `json:"hops"`
	// The ids of its links, in order. Only in a list asked for with hops=false.
	Links []string `json:"links,omitempty"`
	// What the head end has said of the route; over several lightpaths, the worst. Left out without agents.
	Status model.RouteStatus `json:"status,omitempty"`
}

// Hop is one link of a route, and the spectrum taken on it.
type Hop struct {
	Link string `json:"link"`
	From string `json:"from"`
	To   string `json:"to"`
	// The first slot taken, counted from 0.
	Slot int `json:"slot"`
	// How many adjacent slots are taken.
	Slots     int     `json:"slots"`
	CenterTHz float64 `json:"center_thz"`
	WidthGHz  float64 `json:"width_ghz"`
	Mode      string  `json:"mode"`
	// In a dry run, lightpaths that do not exist yet are named new-1, new-2 and so on.
	Lightpath string `json:"lightpath"`
}

// Segment is one lightpath that an LSP rides.
type Segment struct {
	Lightpath string `json:"lightpath"`
	From      string `json:"from"`
	To        string `json:"to"`
	// The lightpath's route in use, or null when none is whole.
	Active *model.Role `json:"active" extensions:"x-nullable"`
}

func describeLSP(v inventory.View) LSP {
	lsp := describeWith(v, convert(v.Lightpaths, func(l *model.Lightpath) string { return l.ID.String() }))
	lsp.ID = v.ID.String()
	return lsp
}

// outlineLSP leaves out the hops, which are most of an LSP's size.
func outlineLSP(s sighting) LSP {
	lsp := s.describe()
	for _, route := range []*Route{lsp.Working, lsp.Backup, lsp.Detour} {
		if route != nil {
			route.Links, route.Hops = convert(route.Hops, func(hop Hop) string { return hop.Link }), []Hop{}
		}
	}
	return lsp
}

// describeDryRun shows none of the ids that the engine lent, since the next booking will get them.
func describeDryRun(v inventory.View, lastBooked model.LightpathID, origin model.Origin) LSP {
	unbooked := 0
	lsp := describeWith(v, convert(v.Lightpaths, func(l *model.Lightpath) string {
		if l.ID <= lastBooked {
			return l.ID.String()
		}
		unbooked++
		return "new-" + strconv.Itoa(unbooked)
	}))
	lsp.asDryRun(origin)
	return lsp
}

func (l *LSP) asDryRun(origin model.Origin) {
	l.ID, l.CreatedAt, l.CreatedBy = "", timestamp(origin.At), origin.Actor
	if l.Across != nil {
		l.Across.Connection = ""
	}
}

// activeRoute counts the one cross-connect of a segment without hops as its working route.
func activeRoute(v inventory.View) *model.Role {
	switch {
	case v.Across == nil:
		return roleOrNull(v.Active())
	case v.State != model.StateUp:
		return nil // its own part may be whole, while another domain's is not
	}
	return new(cmp.Or(v.Active(), model.RoleWorking))
}

// describeWith takes the name of each segment's lightpath.
func describeWith(v inventory.View, lightpaths []string) LSP {
	t := v.Topology
	lsp := LSP{
		Request: v.Request(), State: v.State, Reason: v.Reason,
		Active: activeRoute(v), Protected: v.Protected, Preempted: names(v.Preempted), Across: describeAcross(v.LSP),
		Working:  describeRoute(t, v.Route(model.RoleWorking), lightpaths),
		Backup:   describeRoute(t, v.Route(model.RoleBackup), lightpaths),
		Detour:   describeRoute(t, v.Route(model.RoleDetour), lightpaths),
		Segments: make([]Segment, len(v.Segments)), CreatedAt: timestamp(v.Origin.At), CreatedBy: v.Origin.Actor,
	}
	for i, segment := range v.Segments {
		on, off := segment.Ends(t, v.Lightpaths[i])
		lsp.Segments[i] = Segment{
			Lightpath: lightpaths[i], From: t.Nodes[on].ID, To: t.Nodes[off].ID, Active: roleOrNull(v.Lightpaths[i].Active),
		}
	}
	return lsp
}

var statusesBestFirst = []model.RouteStatus{model.RouteUp, model.RoutePending, model.RouteBroken, model.RouteFailed, model.RouteReleased}

// describeRoute joins one part for each lightpath. Without parts there is no route.
func describeRoute(t *model.Topology, parts []*model.Route, lightpaths []string) *Route {
	if len(parts) == 0 {
		return nil
	}
	var km float64
	var hops []Hop
	var status model.RouteStatus
	for i, part := range parts {
		if slices.Index(statusesBestFirst, part.Status) > slices.Index(statusesBestFirst, status) {
			status = part.Status
		}
		km += part.Km(t)
		for _, hop := range part.Hops {
			hops = append(hops, Hop{
				Link: t.Links[hop.Arc.Link()].ID, From: t.Nodes[t.From(hop.Arc)].ID, To: t.Nodes[t.To(hop.Arc)].ID,
				Slot: int(hop.Slot), Slots: part.Width,
				CenterTHz: t.Grid.CenterTHz(int(hop.Slot), part.Width), WidthGHz: t.Grid.WidthGHz(part.Width),
				Mode: t.Modes[part.Mode].Name, Lightpath: lightpaths[i],
			})
		}
	}
	return &Route{LengthKm: tidy(km), LatencyMs: tidy(km * model.MsPerKm), Hops: hops, Status: status}
}

func roleOrNull(role model.Role) *model.Role {
	if role == "" {
		return nil
	}
	return &role
}
