package model

import "time"

// Limits on maintenance windows.
const (
	MaxOpenWindows = 200
	// KeptWindows is how many that are over stay listed. Their events stay for good.
	KeptWindows = 50
)

// The events of a maintenance window, whose subject is its id.
const (
	EventWindowScheduled EventType = "maintenance.scheduled"
	EventWindowStarted   EventType = "maintenance.started"
	EventWindowDrained   EventType = "maintenance.drained"
	EventWindowBlocked   EventType = "maintenance.blocked"
	EventWindowEnded     EventType = "maintenance.ended"
	EventWindowCancelled EventType = "maintenance.cancelled"
	EventWindowRestored  EventType = "maintenance.restored"
)

// WindowRequest asks for a maintenance window.
type WindowRequest struct {
	// Default: "mw-" and a number.
	ID string `json:"id,omitempty"`
	Elements
	// When traffic starts to leave. Default: now.
	StartsAt *time.Time `json:"starts_at,omitempty" format:"date-time"`
	// When it starts to return.
	EndsAt *time.Time `json:"ends_at" format:"date-time"`
}

// WindowState says how far a maintenance window has got.
type WindowState string

// An active window keeps traffic away. After it, traffic is restoring until all that can go back has.
const (
	WindowScheduled WindowState = "scheduled"
	WindowActive    WindowState = "active"
	WindowRestoring WindowState = "restoring"
	WindowDone      WindowState = "done"
	WindowCancelled WindowState = "cancelled"
)

// Window keeps traffic off some elements for a time.
type Window struct {
	ID string `json:"id"`
	Elements
	StartsAt  time.Time   `json:"starts_at" format:"date-time"`
	EndsAt    time.Time   `json:"ends_at" format:"date-time"`
	State     WindowState `json:"state"`
	CreatedBy string      `json:"created_by"`
	CreatedAt time.Time   `json:"created_at" format:"date-time"`
	// CancelledAt is set if it was called off, or ended early.
	CancelledAt *time.Time `json:"cancelled_at" format:"date-time" extensions:"x-nullable"`
	// DueAt is when it is next looked at.
	DueAt *time.Time `json:"due_at" format:"date-time" extensions:"x-nullable"`
	// Drained says that it is active, and that no traffic is left on its elements.
	Drained bool `json:"drained"`
	// Displaced lists the lightpaths that are to go back, in the order in which they left.
	Displaced []Displacement `json:"displaced"`
	// Stuck lists the lightpaths whose traffic cannot leave, and Unprotected those that have
	// no backup clear of the elements. Both are empty unless it is active.
	Stuck       []Stay `json:"stuck"`
	Unprotected []Stay `json:"unprotected"`
}

// Displacement remembers where a lightpath lay before a window moved it.
type Displacement struct {
	Lightpath string    `json:"lightpath"`
	Home      Placement `json:"home"`
	// Returns counts the times that it has been sent back.
	Returns int `json:"returns"`
}

// EntryKind names the table.
func (*Window) EntryKind() EntryKind { return "maintenance_windows" }

// EntryID returns the window's id.
func (w *Window) EntryID() string { return w.ID }

// Deadline returns when the window next needs a Tick, or zero once it is over.
func (w *Window) Deadline() time.Time { return valueOr(w.DueAt, time.Time{}) }

// Over reports whether the window has nothing left to do.
func (w *Window) Over() bool { return w.State == WindowDone || w.State == WindowCancelled }
