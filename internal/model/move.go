package model

import "time"

// MaxMoves bounds the moves of one plan.
const MaxMoves = 10_000

// CodeMoveConflict refuses moves that were planned for a network which has since changed.
const CodeMoveConflict Code = "plan_conflict"

// With agents a move is started, and then done or abandoned. Without, it is done at once.
const (
	EventLSPMoving        EventType = "lsp.moving"
	EventLSPMoved         EventType = "lsp.moved"
	EventLSPMoveAbandoned EventType = "lsp.move_abandoned"
)

// Placement is where a lightpath lies.
type Placement struct {
	Working *NamedRoute `json:"working"`
	Backup  *NamedRoute `json:"backup" extensions:"x-nullable"`
}

// Equal reports whether two placements hold the same slots.
func (p Placement) Equal(other Placement) bool {
	return p.Working.Equal(other.Working) && p.Backup.Equal(other.Backup)
}

// PlacementOf names the working route and the backup of a lightpath.
func (t *Topology) PlacementOf(l *Lightpath) Placement {
	return Placement{t.NameRoute(l.Working), t.NameRoute(l.Backup)}
}

// Move gives a lightpath a new working route, a new backup, or both. A route that stays is the
// same in From and To.
type Move struct {
	Lightpath string `json:"lightpath"`
	// LSPs rode the lightpath when the move was planned.
	LSPs []string  `json:"lsps"`
	From Placement `json:"from"`
	To   Placement `json:"to"`
}

// PendingMove is a Move that waits for its slots, or for the switches. A lightpath has at most one.
type PendingMove struct {
	// ID is that of the lightpath.
	ID string `json:"id"`
	// Position orders the moves of a network.
	Position int64     `json:"position"`
	From     Placement `json:"old_routes"`
	To       Placement `json:"new_routes"`
	// Purpose says why, in words, and Actor who asked.
	Purpose string `json:"purpose"`
	Actor   string `json:"actor"`
	// DueAt is set once the new routes are being signalled: it is when the move is given up.
	DueAt *time.Time `json:"due_at" format:"date-time" extensions:"x-nullable"`
}

// EntryKind names the table.
func (*PendingMove) EntryKind() EntryKind { return "moves" }

// EntryID returns the id of the lightpath.
func (m *PendingMove) EntryID() string { return m.ID }

// Deadline returns when the move is given up, or zero while it waits for its turn.
func (m *PendingMove) Deadline() time.Time { return valueOr(m.DueAt, time.Time{}) }

// Started reports whether the lightpath has the new routes already. If the working route is
// one of them, the old one is the detour.
func (m *PendingMove) Started() bool { return m.DueAt != nil }

// Stay is a lightpath that cannot leave some elements altogether.
type Stay struct {
	Lightpath string   `json:"lightpath"`
	LSPs      []string `json:"lsps"`
	Reason    string   `json:"reason"`
}
