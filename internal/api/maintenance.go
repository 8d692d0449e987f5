package api

import (
	"fmt"
	"net/http"
	"time"

	"pce/internal/inventory"
	"pce/internal/model"
	"pce/internal/service"
)

// MaintenanceWindow keeps traffic off some elements for a time.
type MaintenanceWindow struct {
	ID string `json:"id"`
	model.Elements
	StartsAt time.Time         `json:"starts_at" format:"date-time"`
	EndsAt   time.Time         `json:"ends_at" format:"date-time"`
	State    model.WindowState `json:"state"`
	// Whether it is active, and no traffic is left on its elements.
	Drained bool `json:"drained"`
	// The lightpaths that are to go back, in the order in which they left.
	Displaced []string `json:"displaced"`
	// The lightpaths whose traffic cannot leave. Empty unless it is active.
	Stuck []model.Stay `json:"stuck"`
	// The lightpaths that have no backup clear of its elements. Empty unless it is active.
	Unprotected []model.Stay `json:"unprotected"`
	CreatedAt   time.Time    `json:"created_at" format:"date-time"`
	CreatedBy   string       `json:"created_by"`
	// Null unless it was called off, or ended early.
	CancelledAt *time.Time `json:"cancelled_at" format:"date-time" extensions:"x-nullable"`
}

func describeWindow(w *model.Window) MaintenanceWindow {
	return MaintenanceWindow{
		ID: w.ID, Elements: w.Elements, StartsAt: timestamp(w.StartsAt), EndsAt: timestamp(w.EndsAt), State: w.State,
		Drained: w.Drained, Displaced: convert(w.Displaced, func(d model.Displacement) string { return d.Lightpath }),
		Stuck: listed(w.Stuck), Unprotected: listed(w.Unprotected),
		CreatedAt: timestamp(w.CreatedAt), CreatedBy: w.CreatedBy, CancelledAt: timestampOrNull(w.CancelledAt),
	}
}

// QueuedMove is a make-before-break move that waits for its slots, or for the switches.
type QueuedMove struct {
	Lightpath string          `json:"lightpath"`
	From      model.Placement `json:"from"`
	To        model.Placement `json:"to"`
	// Why it moves, in words.
	Purpose   string `json:"purpose"`
	CreatedBy string `json:"created_by"`
	// Whether its new routes are being signalled.
	Started bool `json:"started"`
	// When it is given up, unless the switches confirm it first. Null until it has started.
	ExpiresAt *time.Time `json:"expires_at" format:"date-time" extensions:"x-nullable"`
}

func describeQueuedMove(m *model.PendingMove) QueuedMove {
	return QueuedMove{
		Lightpath: m.ID, From: m.From, To: m.To, Purpose: m.Purpose, CreatedBy: m.Actor, Started: m.Started(), ExpiresAt: timestampOrNull(m.DueAt),
	}
}

// @ID createMaintenanceWindow
// @Summary Schedule a maintenance window
// @Description At its start traffic is moved off the elements, and new LSPs keep away. At its end the traffic is put back.
// @Tags maintenance
// @Security bearer
// @Param request body model.WindowRequest true "The window wanted"
// @Success 201 {object} MaintenanceWindow
// @Header 201 {string} Location "The window's path"
// @Failure 409 "The id is taken"
// @Router /api/v1/networks/{net}/maintenance [post]
func (s *server) createWindow(c *call) error {
	var request model.WindowRequest
	if err := c.decode(&request); err != nil {
		return err
	}
	return s.write(c, func(tx *service.Tx) (service.Reply, error) {
		window, err := tx.Engine.ScheduleWindow(request, tx.Origin)
		if err != nil {
			return service.Reply{}, err
		}
		reply := jsonReply(http.StatusCreated, describeWindow(window))
		reply.Header["Location"] = c.location("maintenance", window.ID)
		return reply, nil
	})
}

// @ID listMaintenanceWindows
// @Summary List maintenance windows, by their start
// @Tags maintenance
// @Security bearer
// @Success 200 {object} Page[MaintenanceWindow]
// @Router /api/v1/networks/{net}/maintenance [get]
func (s *server) listWindows(c *call) error {
	p := c.query.pager("maintenance")
	key := func(w *model.Window) string { return fmt.Sprintf("%020d %s", w.StartsAt.UnixMicro(), w.ID) }
	return respond(s, c, func(state *inventory.State) (Page[MaintenanceWindow], error) {
		return pageOf(p, inventory.Entries[*model.Window](state), key, describeWindow), nil
	})
}

// @ID listMoves
// @Summary List the moves that are under way or wait their turn, in order
// @Description Only a network with agents has any: without them a move is done at once.
// @Tags maintenance
// @Security bearer
// @Success 200 {object} Page[QueuedMove]
// @Router /api/v1/networks/{net}/moves [get]
func (s *server) listMoves(c *call) error {
	p := c.query.pager("moves")
	key := func(m *model.PendingMove) string { return fmt.Sprintf("%020d %s", m.Position, m.ID) }
	return respond(s, c, func(state *inventory.State) (Page[QueuedMove], error) {
		return pageOf(p, inventory.Entries[*model.PendingMove](state), key, describeQueuedMove), nil
	})
}

// @ID getMaintenanceWindow
// @Summary Get a maintenance window
// @Tags maintenance
// @Security bearer
// @Param id path string true "The window's id"
// @Success 200 {object} MaintenanceWindow
// @Router /api/v1/networks/{net}/maintenance/{id} [get]
func (s *server) getWindow(c *call) error {
	return respond(s, c, func(state *inventory.State) (MaintenanceWindow, error) {
		window := inventory.Entry[*model.Window](state, c.id)
		if window == nil {
			return MaintenanceWindow{}, notFound("maintenance window", c.id)
		}
		return describeWindow(window), nil
	})
}

// @ID cancelMaintenanceWindow
// @Summary Call off a maintenance window, or end it early
// @Description Traffic that an active window has moved is put back. A window that is over is left as it is.
// @Tags maintenance
// @Security bearer
// @Param id path string true "The window's id"
// @Success 200 {object} MaintenanceWindow
// @Router /api/v1/networks/{net}/maintenance/{id}/cancel [post]
func (s *server) cancelWindow(c *call) error {
	if err := c.refuseFields(); err != nil {
		return err
	}
	return s.write(c, func(tx *service.Tx) (service.Reply, error) {
		window, err := tx.Engine.CancelWindow(c.id, tx.Origin)
		if err != nil {
			return service.Reply{}, err
		}
		return jsonReply(http.StatusOK, describeWindow(window)), nil
	})
}
