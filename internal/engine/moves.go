package engine

import (
	"fmt"
	"slices"
	"strings"

	"pce/internal/inventory"
	"pce/internal/model"
)

// Move makes some moves in order, or none. Without agents they take effect at once. With agents
// each starts when its slots are clear, and events tell how it ends. The purpose goes in those.
//
// A move whose lightpath has gone is skipped. Any other change that stands in the way of one is
// a conflict, and the error names them.
func (e *Engine) Move(moves []model.Move, purpose string, origin model.Origin) error {
	if err := e.CheckMoves(moves, nil); err != nil {
		return err
	}
	e.enqueue(moves, purpose, origin)
	e.recover(origin)
	return nil
}

// CheckMoves returns the error that Move would, and changes nothing. If the moves can be made,
// and then is not nil, it is called while the State is as they would leave it, and has the last word.
func (e *Engine) CheckMoves(moves []model.Move, then func() error) error {
	if len(moves) > model.MaxMoves {
		return model.Errorf(model.CodeTooLarge, "%d moves is past the limit of %d", len(moves), model.MaxMoves)
	}
	defer e.state.Rollback(e.state.Mark())
	var conflicts conflicts
	seen := map[string]bool{}
	for _, move := range moves {
		if _, ok := model.ParseLightpathID(move.Lightpath); !ok || seen[move.Lightpath] || move.To.Working == nil {
			return model.Errorf(model.CodeInvalid, "the move of %.60q is not a lightpath's only one, or has no working route", move.Lightpath)
		}
		seen[move.Lightpath] = true
		c := e.carrier(move.Lightpath)
		if c == nil || c.Releasing() {
			continue
		}
		if e.state.MoveOf(c.ID) != nil {
			conflicts.add(c, &inventory.Obstacle{Detail: "it has yet to finish another move"})
		} else if working, backup, obstacle := e.routesOfMove(c, move.From, move.To); obstacle != nil {
			conflicts.add(c, obstacle)
		} else {
			e.state.Shift(c, working, backup)
		}
	}
	if err := conflicts.err(); err != nil || then == nil {
		return err
	}
	return then()
}

func (e *Engine) carrier(lightpath string) *inventory.Carrier {
	id, _ := model.ParseLightpathID(lightpath)
	return e.state.Lightpath(id)
}

// routesOfMove returns the routes that a move would give a lightpath now, or what prevents that.
func (e *Engine) routesOfMove(c *inventory.Carrier, from, to model.Placement) (working, backup *model.Route, _ *inventory.Obstacle) {
	t := e.state.Topology()
	if why := e.state.Unsettled(c); why != "" {
		return nil, nil, &inventory.Obstacle{Detail: why}
	}
	if !t.PlacementOf(c.Lightpath).Equal(from) {
		return nil, nil, &inventory.Obstacle{Detail: "its routes have changed"}
	}
	working, backup = c.Working, c.Backup
	var err *model.Error
	if !to.Working.Equal(from.Working) {
		working, err = t.FindRoute(to.Working)
	}
	if err == nil && !to.Backup.Equal(from.Backup) {
		backup, err = t.FindRoute(to.Backup)
	}
	if err != nil {
		return nil, nil, &inventory.Obstacle{Detail: err.Detail}
	}
	return working, backup, e.state.ObstacleTo(c, working, backup)
}

// enqueue puts moves that are known to be possible behind those that wait already.
// The next restore starts them.
func (e *Engine) enqueue(moves []model.Move, purpose string, origin model.Origin) {
	var position int64
	for _, pending := range inventory.Entries[*model.PendingMove](e.state) {
		position = max(position, pending.Position)
	}
	for _, move := range moves {
		c := e.carrier(move.Lightpath)
		if c == nil || c.Releasing() || move.From.Equal(move.To) {
			continue
		}
		position++
		pending := &model.PendingMove{ID: move.Lightpath, Position: position, From: move.From, To: move.To, Purpose: purpose, Actor: origin.Actor}
		if e.state.Topology().Signals() {
			e.state.PutEntry(pending)
			continue
		}
		working, backup, _ := e.routesOfMove(c, move.From, move.To)
		e.state.Shift(c, working, backup)
		e.recordMove(origin, model.EventLSPMoved, c, pending, "it has "+whatIsNew(pending))
	}
}

func whatIsNew(move *model.PendingMove) string {
	switch {
	case move.To.Working.Equal(move.From.Working):
		return "a new backup"
	case move.To.Backup.Equal(move.From.Backup):
		return "a new working route"
	case move.To.Backup == nil:
		return "a new working route and no backup"
	}
	return "a new working route and backup"
}

// recordMove credits an event to whoever asked for the move, not to the agent that reported last.
func (e *Engine) recordMove(origin model.Origin, kind model.EventType, c *inventory.Carrier, move *model.PendingMove, what string) {
	origin.Actor = move.Actor
	for _, rider := range c.Riders {
		e.state.Record(model.Event{Origin: origin, Type: kind, Subject: rider.ID.String(), Detail: move.Purpose + ": " + what})
	}
}

// conflicts gathers the moves that cannot be made.
type conflicts struct {
	count       int
	details     []string
	lsps, links []string
}

func (all *conflicts) add(c *inventory.Carrier, obstacle *inventory.Obstacle) {
	const spelt, listed = 5, 100
	if all.count++; all.count <= spelt {
		all.details = append(all.details, fmt.Sprintf("%s cannot move, as %s", c.Label(), obstacle.Detail))
	}
	note := func(list *[]string, ids ...string) {
		for _, id := range ids {
			if id != "" && len(*list) < listed && !slices.Contains(*list, id) {
				*list = append(*list, id)
			}
		}
	}
	note(&all.links, obstacle.Link)
	if note(&all.lsps, c.RiderIDs()...); obstacle.Holder != nil {
		note(&all.lsps, obstacle.Holder.RiderIDs()...)
	}
}

func (all *conflicts) err() error {
	if all.count == 0 {
		return nil
	}
	if more := all.count - len(all.details); more > 0 {
		all.details = append(all.details, fmt.Sprintf("nor can %d more", more))
	}
	return &model.Error{
		Code: model.CodeMoveConflict, LSPs: all.lsps, Links: all.links,
		Detail: "the network has changed since the plan was made: " + strings.Join(all.details, "; ") + ". Make a new plan",
	}
}
