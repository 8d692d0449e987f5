package model

import (
	"cmp"
	"slices"
	"time"
)

// Restoration times the reaction to failures.
type Restoration struct {
	// How long a loss of light must last before agents act on it. Default: 0.
	HoldOffMs *float64 `json:"hold_off_ms,omitempty"`
	// How long a repaired working route must stay whole before traffic returns to it.
	// Default: 5 with agents, else 0.
	WaitToRestoreS *float64 `json:"wait_to_restore_s,omitempty"`
}

// WaitToRestore returns WaitToRestoreS, which must be set.
func (r Restoration) WaitToRestore() time.Duration { return time.Duration(*r.WaitToRestoreS * 1e9) }

func (r *Restoration) normalize(signalling Signalling) *Error {
	wait := 0.0
	if signalling == SignallingAgents {
		wait = 5
	}
	r.HoldOffMs, r.WaitToRestoreS = cmp.Or(r.HoldOffMs, new(0.0)), cmp.Or(r.WaitToRestoreS, &wait)
	return cmp.Or(checkRange("hold_off_ms", r.HoldOffMs, 0, 10_000), checkRange("wait_to_restore_s", r.WaitToRestoreS, 0, 86_400))
}

// Crankback says who finds another way when a switch refuses a set-up.
type Crankback struct {
	At       CrankbackPoint    `json:"at,omitempty"`
	Fallback CrankbackFallback `json:"fallback,omitempty"`
	// How many repairs one set-up may have. Default: 3.
	Retries *int `json:"retries,omitempty"`
}

// CrankbackPoint names the node that tries first.
type CrankbackPoint string

// The node at which the set-up failed keeps what lies upstream; the source starts afresh.
const (
	CrankbackAtFailure CrankbackPoint = "failing_node"
	CrankbackAtSource  CrankbackPoint = "source"
)

// CrankbackFallback names the node that tries next when the failing node finds no way.
type CrankbackFallback string

// One hop upstream at a time, or the source at once.
const (
	FallbackUpstream CrankbackFallback = "upstream"
	FallbackSource   CrankbackFallback = "source"
)

func (c *Crankback) normalize() *Error {
	c.Retries = cmp.Or(c.Retries, new(3))
	return cmp.Or(
		choose("at", &c.At, CrankbackAtFailure, CrankbackAtSource),
		choose("fallback", &c.Fallback, FallbackUpstream, FallbackSource),
		checkRange("retries", c.Retries, 0, 16),
	)
}

// Condition is what a node's agent last said of its switch.
type Condition struct {
	// Failed says that the switch passes no light at all.
	Failed bool `json:"failed,omitempty"`
	// DarkLinks lists the node's links that have lost their light.
	DarkLinks []string `json:"dark_links,omitempty"`
	// Foreign lists the slots of the node's links that hold light which no agent made.
	Foreign []SlotRun `json:"foreign,omitempty"`
}

// Equal reports whether two conditions, either of which may be nil, have the same values.
func (c *Condition) Equal(other *Condition) bool {
	return c == other || (c != nil && other != nil && c.Failed == other.Failed &&
		slices.Equal(c.DarkLinks, other.DarkLinks) && slices.Equal(c.Foreign, other.Foreign))
}

// SlotRun is some adjacent slots of a link.
type SlotRun struct {
	Link  string `json:"link"`
	Slot  int    `json:"slot"`
	Slots int    `json:"slots"`
}

// RouteStatus is what the head end has said of a route. It is empty where there are no agents.
type RouteStatus string

const (
	// RoutePending is booked, and not yet confirmed.
	RoutePending RouteStatus = "pending"
	// RouteUp is confirmed by every node: cross-connected or, for an idle shared backup, reserved.
	RouteUp RouteStatus = "up"
	// RouteBroken cannot carry traffic now, and may never have. The head end keeps it, and keeps trying.
	RouteBroken RouteStatus = "broken"
	// RouteFailed was never up, and the head end has given up on it though nothing on it is down.
	RouteFailed RouteStatus = "failed"
	// RouteReleased is confirmed to be gone from every switch.
	RouteReleased RouteStatus = "released"
)

// TeardownID numbers the teardowns of a network from 1.
type TeardownID int64

// Teardown is a route that has left the inventory and may still be in the switches. Nothing
// new is booked on its slots, and what was booked there in the same step waits for it.
// It names elements by id, because it may outlive them.
type Teardown struct {
	ID            TeardownID
	Lightpath     LightpathID
	TunnelID      uint16
	Instance      uint16
	Role          Role
	Protection    Protection
	Bidirectional bool
	Width         int
	Hops          []NamedHop
	// Superseded marks the old tail of a crankback, which the repairing node clears. It is
	// over when the route that replaced it is up or released.
	Superseded bool
	// Due is when routes stop waiting for it and go elsewhere. It is zero after that.
	Due time.Time
}
