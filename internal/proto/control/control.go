// Package control defines the messages between the PCE and a node's agent, which travel as
// JSON over a WebSocket. The PCE says what should be, and the agent says what is. Both are
// statements of state, not commands, so a repeat does no harm and a reconnect mends a loss.
//
// Nodes and links go by their ids. Either side ignores fields that it does not know.
package control

import (
	"fmt"

	"pce/internal/model"
)

// Protocol is the WebSocket subprotocol.
const Protocol = "pce-agent.v1"

// ToAgent is a message from the PCE. One field is set.
type ToAgent struct {
	Desired *Desired     `json:"desired,omitempty"`
	Repair  *RepairReply `json:"repair,omitempty"`
}

// FromAgent is a message from an agent. One field is set.
type FromAgent struct {
	Report *Report        `json:"report,omitempty"`
	Repair *RepairRequest `json:"repair,omitempty"`
}

// Desired is what a node should be doing. The first on a connection is full, and later ones
// hold what has changed.
type Desired struct {
	// Generation is the network's revision. It never falls on one connection.
	Generation int64 `json:"generation"`
	// Full says that any tunnel not listed is unwanted, and is to be torn down.
	Full    bool     `json:"full,omitempty"`
	Config  *Config  `json:"config,omitempty"`
	Tunnels []Tunnel `json:"tunnels,omitempty"`
	// Gone lists lightpaths that are no longer wanted.
	Gone []string `json:"gone,omitempty"`
	// Border, if set, replaces what the node does at the edge of the domain. Full without it means nothing.
	Border *Border `json:"border,omitempty"`
	// Signals are to be sent once each, in order.
	Signals []Signal `json:"signals,omitempty"`
}

// Config is what a node knows of its network.
type Config struct {
	Node     string         `json:"node"`
	Converts bool           `json:"converts"`
	Grid     model.GridSpec `json:"grid"` // with every field set
	// Addresses has every node's control address, or "" if it has none. No other sender is heard.
	Addresses   map[string]string `json:"addresses"`
	Links       []Link            `json:"links"`
	Restoration model.Restoration `json:"restoration"` // with every field set
	Crankback   model.Crankback   `json:"crankback"`   // likewise
}

// Link is one of a node's own links.
type Link struct {
	ID        string `json:"id"`
	Neighbour string `json:"neighbour"`
	// The ids that the two ends give the link as an unnumbered interface.
	Interface       uint32 `json:"interface"`
	RemoteInterface uint32 `json:"remote_interface"`
}

// Tunnel is a lightpath that starts at the node. The node alone chooses which route carries
// it: the working route, after the wait to restore; else the one in use; else the backup; else
// the detour. It reports on a tunnel whenever that changes, and whenever this entry does.
type Tunnel struct {
	Lightpath string `json:"lightpath"`
	// TunnelID is unique among the node's tunnels.
	TunnelID      uint16           `json:"tunnel_id"`
	Destination   string           `json:"destination"`
	Gbps          float64          `json:"gbps"`
	Bidirectional bool             `json:"bidirectional"`
	Protection    model.Protection `json:"protection"`
	SetupPriority int              `json:"setup_priority"`
	HoldPriority  int              `json:"hold_priority"`
	// Routes has at most one of each role, and any number that are to be released.
	// A route that is no longer listed is torn down.
	Routes []Route `json:"routes"`
	// Believed is the instance that the PCE takes to be in use, or 0. It instructs nothing.
	Believed uint16 `json:"believed"`
	// Moving says that the working route is new, and takes over from the detour as soon as it
	// is confirmed, with no wait to restore.
	Moving bool `json:"moving,omitempty"`
	// Ingress takes the place of the first node's transponder, and Egress of the last node's.
	// They may change while every route is on hold, and may be absent from a release.
	Ingress *BorderPort `json:"ingress,omitempty"`
	Egress  *BorderPort `json:"egress,omitempty"`
}

// Route is one RSVP LSP of a tunnel. Two routes of a tunnel never take the same slots at once.
type Route struct {
	// Instance is the LSP ID, never 0. A crankback changes the hops and keeps the instance.
	Instance uint16     `json:"instance"`
	Role     model.Role `json:"role"`
	Width    int        `json:"slots"`
	Hops     []Hop      `json:"hops"`
	// Hold says not to start signalling yet: another's light may still be on these slots,
	// or other domains are not ready.
	Hold bool `json:"hold,omitempty"`
	// Unusable says that the route crosses something that is down, and must carry no traffic.
	// Its reservation stays.
	Unusable bool `json:"unusable,omitempty"`
	// Release says to clear every switch along the hops, whether or not the node remembers
	// the route, and to report it released only once they have all confirmed that.
	Release bool `json:"release,omitempty"`
}

// Hop is one link of a route, and the first slot taken on it.
type Hop struct {
	Link string `json:"link"`
	From string `json:"from"`
	To   string `json:"to"`
	// Interface is the id that From gives the link.
	Interface uint32 `json:"interface"`
	Slot      int    `json:"slot"`
}

// Report is what a node is doing. It sends everything on connecting and at intervals, and
// in between what has changed.
type Report struct {
	// Generation is that of the last Desired applied.
	Generation int64 `json:"generation"`
	// Node, if set, replaces the node's alarms and foreign wavelengths.
	Node    *model.Condition `json:"node,omitempty"`
	Tunnels []TunnelStatus   `json:"tunnels,omitempty"`
	// Drift lists what the node has newly found wrong with its switch. Each is told once.
	Drift []Drift `json:"drift,omitempty"`
	// Peers are taken in order. One peering may appear several times.
	Peers   []PeerStatus  `json:"peers,omitempty"`
	Patches []PatchStatus `json:"patches,omitempty"`
}

// TunnelStatus is the state of a tunnel, as its head end knows it.
type TunnelStatus struct {
	Lightpath string `json:"lightpath"`
	// Active is the instance that every switch has confirmed to carry the traffic, or 0.
	Active uint16        `json:"active"`
	Routes []RouteStatus `json:"routes"`
}

// RouteStatus is the state of one route.
type RouteStatus struct {
	Instance uint16            `json:"instance"`
	Status   model.RouteStatus `json:"status"`
	Reason   string            `json:"reason,omitempty"` // why it is broken or has failed
}

// Drift is one difference between a switch and what was signalled through it.
type Drift struct {
	Kind         DriftKind    `json:"kind"`
	CrossConnect CrossConnect `json:"cross_connect"`
	Mended       bool         `json:"mended"`
}

func (d Drift) String() string {
	outcome := "left as it is"
	if d.Mended {
		outcome = "mended"
	}
	return fmt.Sprintf("a %s cross-connect from %s to %s: %s", d.Kind, d.CrossConnect.In, d.CrossConnect.Out, outcome)
}

// DriftKind says what kind of difference was found.
type DriftKind string

// A missing cross-connect is made again, a stray one of the agent's own making is removed,
// and a foreign one is left alone.
const (
	DriftMissing DriftKind = "missing"
	DriftStray   DriftKind = "stray"
	DriftForeign DriftKind = "foreign"
)

// RepairRequest asks for a new way from the sender to the destination, for a route whose
// set-up has failed at the sender or beyond it. Sending it twice books one repair.
type RepairRequest struct {
	ID        uint64 `json:"id"` // echoed in the reply
	Lightpath string `json:"lightpath"`
	Instance  uint16 `json:"instance"`
	// Failures has all that are known for this set-up, the newest last.
	Failures []Failure `json:"failures"`
}

// Failure is one place at which a set-up was refused.
type Failure struct {
	// Node refused. With Interface 0 it can carry the route on none of its links.
	Node      string `json:"node"`
	Interface uint32 `json:"interface,omitempty"`
	// Slot, if set, says that only the run that starts there is at fault, not the whole link.
	Slot *int `json:"slot,omitempty"`
	// Foreign says that light which no agent made holds the run. The PCE remembers that.
	Foreign bool `json:"foreign,omitempty"`
}

// RepairReply holds the hops that are now booked from the sender on, or why there are none.
type RepairReply struct {
	ID      uint64 `json:"id"`
	Hops    []Hop  `json:"hops,omitempty"`
	Refusal string `json:"refusal,omitempty"`
}
