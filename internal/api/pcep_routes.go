package api

import (
	"net/http"
	"time"

	"pce/internal/inventory"
	"pce/internal/model"
	"pce/internal/service"
)

func (s *server) pcepRoutes() []route {
	return []route{
		{http.MethodGet, networkPath + "/pcep/connections", viewer, s.listPCEPConnections, "limit cursor"},
		{http.MethodGet, networkPath + "/pcep/lsps", viewer, s.listReportedLSPs, "limit cursor node clash"},
	}
}

// PCEPState says how far a PCEP connection has come.
type PCEPState string

// A stateful client is synchronising until it has reported all its LSPs.
const (
	PCEPOpening       PCEPState = "opening"
	PCEPSynchronising PCEPState = "synchronising"
	PCEPUp            PCEPState = "up"
)

// PCEPConnection is an open connection of a node's PCEP client, on whichever replica.
type PCEPConnection struct {
	ID   string `json:"id"`
	Node string `json:"node"`
	// The client's address and port.
	Address string `json:"address"`
	// The name of the host that holds the connection, and the address that it listens on.
	Replica string    `json:"replica"`
	State   PCEPState `json:"state"`
	TLS     bool      `json:"tls"`
	// Whether the client reports its LSPs.
	Stateful bool `json:"stateful"`
	// Whether it takes updates of delegated LSPs.
	Updates bool `json:"updates"`
	// Whether it sets up LSPs at the PCE's word.
	Initiates bool `json:"initiates"`
	// Whether it offered the GMPLS extensions.
	GMPLS bool `json:"gmpls"`
	// Whether it stands in for the node's agent.
	Drives bool `json:"drives"`
	// The client's keepalive interval. With 0 it sends none.
	KeepaliveS int `json:"keepalive_s"`
	DeadTimerS int `json:"dead_timer_s"`
	// How many LSPs the client has, its own and the PCE's.
	LSPs int `json:"lsps"`
	// How many of its own the inventory cannot hold.
	Clashes          int       `json:"clashes"`
	MessagesReceived int64     `json:"messages_received" format:"int64"`
	MessagesSent     int64     `json:"messages_sent" format:"int64"`
	Since            time.Time `json:"since" format:"date-time"`
	// When it was last heard, to within a second or two.
	LastSeen time.Time `json:"last_seen" format:"date-time"`
}

// ReportedLSP is an LSP that a node's PCEP client has made by itself. It is kept while the client is away.
type ReportedLSP struct {
	Node string `json:"node"`
	// The client's symbolic name for it.
	Name   string `json:"name"`
	PLSPID int    `json:"plsp_id"`
	// Whether the PCE may move or preempt it.
	Delegated bool `json:"delegated"`
	// Whether the client last said that it was up.
	Up bool `json:"up"`
	// The route that the client last reported.
	Hops []ReportedHop `json:"hops"`
	// The id of the LSP that stands for it in the inventory, or null.
	LSP *string `json:"lsp" extensions:"x-nullable"`
	// Why the inventory cannot hold what the client reports, or null.
	Clash *string `json:"clash" extensions:"x-nullable"`
	// The ids of the LSPs that hold its slots instead.
	InTheWay []string `json:"in_the_way"`
}

// ReportedHop is one link of a reported route.
type ReportedHop struct {
	Link string `json:"link"`
	From string `json:"from"`
	To   string `json:"to"`
	// The first slot.
	Slot  int `json:"slot"`
	Slots int `json:"slots"`
}

// @ID listPCEPConnections
// @Summary List the open PCEP connections of all replicas, by the node's id
// @Tags pcep
// @Security bearer
// @Success 200 {object} Page[PCEPConnection]
// @Router /api/v1/networks/{net}/pcep/connections [get]
func (s *server) listPCEPConnections(c *call) error {
	p := c.query.pager("pcep-connections")
	clashes := map[string]int{}
	err := s.read(c, func(snapshot *service.Snapshot) error {
		for _, reported := range inventory.Entries[*model.ReportedLSP](snapshot.Engine.State()) {
			if reported.Clash != "" {
				clashes[reported.Node]++
			}
		}
		return nil
	})
	if err != nil {
		return err
	}
	all, err := s.Service.PCEPConnections(c.context(), c.network)
	if err != nil {
		return err
	}
	page, next := sortedIndexes(p, len(all), func(i int) string { return all[i].Node + " " + all[i].ID })
	return c.ok(Page[PCEPConnection]{Next: next, Items: convert(page, func(i int) PCEPConnection {
		return describePCEPConnection(all[i], clashes[all[i].Node])
	})})
}

func describePCEPConnection(c service.PCEPConnection, clashes int) PCEPConnection {
	return PCEPConnection{
		ID: c.ID, Node: c.Node, Address: c.Address, Replica: c.Replica, State: PCEPState(c.State), TLS: c.TLS,
		Stateful: c.Stateful, Updates: c.Updates, Initiates: c.Initiates, GMPLS: c.GMPLS, Drives: c.Drives,
		KeepaliveS: c.KeepaliveS, DeadTimerS: c.DeadTimerS, LSPs: c.LSPs, Clashes: clashes,
		MessagesReceived: c.Received, MessagesSent: c.Sent, Since: timestamp(c.Since), LastSeen: timestamp(c.LastSeen),
	}
}

// @ID listReportedLSPs
// @Summary List the LSPs that PCEP clients have made by themselves, by node and name
// @Tags pcep
// @Security bearer
// @Param node query string false "Reported by this node"
// @Param clash query bool false "Whether the inventory cannot hold it"
// @Success 200 {object} Page[ReportedLSP]
// @Router /api/v1/networks/{net}/pcep/lsps [get]
func (s *server) listReportedLSPs(c *call) error {
	p, node, clash := c.query.pager("pcep-lsps"), c.query.text("node"), c.query.boolean("clash")
	var found []*model.ReportedLSP
	err := s.read(c, func(snapshot *service.Snapshot) error {
		state := snapshot.Engine.State()
		for _, r := range inventory.Entries[*model.ReportedLSP](state) {
			if r.ID > p.after && passes(node, r.Node) && (clash == nil || *clash == (r.Clash != "")) && !p.full(len(found)) {
				found = append(found, r)
			}
		}
		return checkFilter(state.Topology(), "node", model.ElementNode, node)
	})
	if err != nil {
		return err
	}
	page, next := cut(p, found, (*model.ReportedLSP).EntryID)
	return c.ok(Page[ReportedLSP]{Items: convert(page, describeReportedLSP), Next: next})
}

func describeReportedLSP(r *model.ReportedLSP) ReportedLSP {
	described := ReportedLSP{
		Node: r.Node, Name: r.Name, PLSPID: int(r.PLSP), Delegated: r.Delegated, Up: r.Up, InTheWay: append([]string{}, r.InTheWay...),
		Hops: convert(r.Hops, func(hop model.NamedHop) ReportedHop {
			return ReportedHop{Link: hop.Link, From: hop.From, To: hop.To, Slot: hop.Slot, Slots: r.Width}
		}),
	}
	if r.LSP != 0 {
		described.LSP = new(r.LSP.String())
	}
	if r.Clash != "" {
		described.Clash = &r.Clash
	}
	return described
}
