package engine

import (
	"cmp"
	"slices"
	"time"

	"pce/internal/inventory"
	"pce/internal/model"
	"pce/internal/provision"
)

// With agents, a move makes the new route the working one and the lit route the detour. The head
// end then does what it does after a repair: it connects the working route, and only once that is
// confirmed moves the selectors. The detour goes when it has said so, or else takes its old role back.

const (
	// movePatience is how long the switches have to confirm a move.
	movePatience = 30 * time.Second
	// movesAtOnce leaves the agents time for failures and new LSPs.
	movesAtOnce = 16
	// movesAhead bounds the waiting moves that are looked at for one that can start.
	movesAhead = 100
)

func (e *Engine) pendingMoves() []*model.PendingMove {
	moves := inventory.Entries[*model.PendingMove](e.state)
	slices.SortFunc(moves, func(a, b *model.PendingMove) int { return cmp.Compare(a.Position, b.Position) })
	return moves
}

// concludeMoves ends the moves that are done or cannot be. It comes before the reaction to
// failures, which then finds their lightpaths as if they had never been moving.
func (e *Engine) concludeMoves(origin model.Origin) {
	for _, move := range inventory.Entries[*model.PendingMove](e.state) {
		c := e.carrier(move.ID)
		switch {
		case c == nil || c.Releasing():
		case !move.Started():
			continue
		case e.state.Moving(c.Lightpath) && c.Active == model.RoleWorking:
			e.state.UpdateLightpath(c, func(l *model.Lightpath) { l.Detour = nil })
			e.recordMove(origin, model.EventLSPMoved, c, move, "it has "+whatIsNew(move))
		case e.state.Moving(c.Lightpath):
			why := e.setback(c.Working, move, origin.At)
			if why == "" && c.Working.Status == model.RouteBroken && !c.Detour.Promising(e.state.Topology()) {
				why = "has no light either"
			}
			if why == "" {
				continue
			}
			if e.retreat(c) {
				e.recordMove(origin, model.EventLSPMoveAbandoned, c, move, "it keeps its old working route, as the new one "+why)
			} else {
				e.recordMove(origin, model.EventLSPMoved, c, move, "it has "+whatIsNew(move)+", though the working route "+why)
			}
		case c.Backup != nil && c.Backup.Status == model.RouteUp, move.To.Backup == nil:
			e.recordMove(origin, model.EventLSPMoved, c, move, "it has "+whatIsNew(move))
		default:
			why := e.setback(c.Backup, move, origin.At)
			if why == "" {
				continue
			}
			e.recordMove(origin, model.EventLSPMoveAbandoned, c, move, "its new backup "+why)
		}
		provision.Settle(e.state, origin) // while the move still explains the change of route
		e.state.DeleteEntry(move)
		e.hastenWindows(origin.At)
	}
}

// setback says what has gone wrong with a new route, or returns "" while there is hope. There is
// for one that is merely broken: its confirmation may be late, and the far end be listening to it.
func (e *Engine) setback(route *model.Route, move *model.PendingMove, now time.Time) string {
	switch {
	case route == nil || route.Status == model.RouteFailed:
		return "could not be signalled"
	case !route.Usable(e.state.Topology()):
		return "crosses something that is down"
	case !move.DueAt.After(now):
		return "was not confirmed in time"
	}
	return ""
}

// retreat gives the old working route its role back, and drops a new backup that does not suit it.
// If the traffic depends on that backup, the old route goes instead, and retreat returns false.
func (e *Engine) retreat(c *inventory.Carrier) bool {
	t, moving, mark := e.state.Topology(), c.Lightpath, e.state.Mark()
	e.state.UpdateLightpath(c, func(l *model.Lightpath) {
		if l.Working, l.Detour = l.Detour, nil; l.Active == model.RoleDetour {
			l.Active = model.RoleWorking
		}
	})
	if c.Backup == nil {
		return true
	}
	if _, common := t.CommonRisk(c.Working.Hops, c.Backup.Hops, c.Disjoint); !common && e.state.BadSharer(c.Lightpath) == nil {
		return true
	}
	if c.Active != model.RoleBackup && (c.Working.Promising(t) || !c.Backup.Promising(t)) {
		e.state.UpdateLightpath(c, func(l *model.Lightpath) { l.Backup = nil })
		return true
	}
	e.state.Rollback(mark)
	broken := *moving.Working
	broken.Status = model.RouteBroken // so that the head end keeps trying it, and its failure is not the LSP's
	e.state.UpdateLightpath(c, func(l *model.Lightpath) {
		if l.Working, l.Detour = &broken, nil; l.Active == model.RoleDetour {
			l.Active = ""
		}
	})
	return false
}

// startMoves starts the waiting moves whose slots are clear. Nothing holds those slots meanwhile:
// a move that finds them taken, with no earlier move or teardown left to wait for, is dropped.
func (e *Engine) startMoves(origin model.Origin) {
	moves := e.pendingMoves()
	underWay, blocked, behind := 0, 0, false
	for _, move := range moves {
		if move.Started() {
			underWay++
		}
	}
	for _, move := range moves {
		if underWay >= movesAtOnce || blocked >= movesAhead {
			return
		}
		c := e.carrier(move.ID)
		if c == nil || move.Started() {
			behind = behind || c != nil
			continue
		}
		switch working, backup, obstacle := e.routesOfMove(c, move.From, move.To); {
		case obstacle == nil:
			e.startMove(c, move, working, backup, origin)
			underWay, behind = underWay+1, true
		case behind, obstacle.Clearing && e.awaitsTeardown():
			blocked, behind = blocked+1, true
		default:
			e.state.DeleteEntry(move)
			e.recordMove(origin, model.EventLSPMoveAbandoned, c, move, "it stays where it is, as "+obstacle.Detail)
			e.hastenWindows(origin.At)
		}
	}
}

// awaitsTeardown reports whether any route is on its way out, and not yet overdue.
func (e *Engine) awaitsTeardown() bool {
	for teardown := range e.state.Teardowns() {
		if !teardown.Due.IsZero() {
			return true
		}
	}
	return false
}

func (e *Engine) startMove(c *inventory.Carrier, move *model.PendingMove, working, backup *model.Route, origin model.Origin) {
	started := *move
	started.DueAt = new(origin.At.Add(movePatience).Truncate(time.Microsecond))
	e.state.PutEntry(&started)
	e.state.UpdateLightpath(c, func(l *model.Lightpath) {
		if l.Backup = backup; working != l.Working {
			l.Working, l.Detour, l.Active = working, l.Working, model.RoleDetour
		}
	})
	e.recordMove(origin, model.EventLSPMoving, c, move, "it is to have "+whatIsNew(move))
	provision.Settle(e.state, origin)
}
