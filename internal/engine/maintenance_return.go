package engine

import (
	"cmp"
	"fmt"
	"slices"

	"pce/internal/inventory"
	"pce/internal/model"
	"pce/internal/rwa"
)

// maxReturns bounds the times that a lightpath is sent back, should the switches refuse.
const maxReturns = 3

// traveller is a displaced lightpath that is free to go back to these routes.
type traveller struct {
	model.Displacement
	carrier         *inventory.Carrier
	working, backup *model.Route
}

// nearlyHome reports whether it has been sent back to its old links. Only its very slots are worth
// another move then.
func (tr traveller) nearlyHome() bool {
	return tr.Returns > 0 && sameLinks(tr.carrier.Working, tr.working)
}

// fit says how close to its old slots a lightpath must get.
type fit int

const (
	sameSlots        fit = iota
	sameWorkingSlots     // with any backup
	sameWorkingLinks
)

// putBack sends home the lightpaths that a window moved, and closes it once none is left to wait for.
func (e *Engine) putBack(w model.Window, origin model.Origin) {
	purpose := returning(&w)
	giveUp := func(c *inventory.Carrier, why string) {
		e.recordMove(origin, model.EventLSPMoveAbandoned, c, &model.PendingMove{Purpose: purpose, Actor: w.CreatedBy}, "it stays where it is, as "+why)
	}
	travellers, waiting := e.muster(&w, giveUp)
	// Other moves and teardowns may be about to clear the very slots, which is worth a short wait.
	patient := (len(e.pendingMoves()) > 0 || e.awaitsTeardown()) && origin.At.Before(cmp.Or(w.CancelledAt, &w.EndsAt).Add(windowRetry))
	moves, sent, left := e.planReturn(travellers, !patient)
	e.enqueue(moves, purpose, model.Origin{Actor: w.CreatedBy, At: origin.At})
	waiting = append(waiting, sent...)
	due := origin.At.Add(windowRetry)
	for _, stayer := range left {
		if patient {
			waiting, due = append(waiting, stayer.Displacement), origin.At.Add(windowPause)
		} else if !stayer.nearlyHome() {
			giveUp(stayer.carrier, "its old routes have no room for it now")
		}
	}
	if len(waiting) == 0 {
		e.recordWindow(origin, model.EventWindowRestored, &w, "all that can go back has")
		e.closeWindow(w)
		return
	}
	slices.SortFunc(waiting, func(a, b model.Displacement) int { return homeIn(&w, a.Lightpath) - homeIn(&w, b.Lightpath) })
	if w.Displaced = waiting; len(moves) > 0 && !e.state.Topology().Signals() {
		e.putBack(w, origin) // the moves are made, so there is nothing to wait for
		return
	}
	e.putWindow(w, due)
}

// muster sorts a window's lightpaths into those that may go back now, last first, and those that
// must wait. It leaves out those that are back, and hands on those that another window keeps away.
func (e *Engine) muster(w *model.Window, giveUp func(*inventory.Carrier, string)) (travellers []traveller, waiting []model.Displacement) {
	t := e.state.Topology()
	for _, away := range slices.Backward(w.Displaced) {
		c := e.carrier(away.Lightpath)
		if c == nil || c.Releasing() {
			continue
		}
		working, workingErr := t.FindRoute(away.Home.Working)
		backup, backupErr := t.FindRoute(away.Home.Backup)
		tr := traveller{away, c, working, backup}
		switch err := cmp.Or(workingErr, backupErr); {
		case err != nil:
			giveUp(c, err.Detail)
		case e.state.MoveOf(c.ID) != nil:
			waiting = append(waiting, away)
		case t.PlacementOf(c.Lightpath).Equal(away.Home), tr.nearlyHome() && away.Returns >= maxReturns:
		case working.Crosses(e.state.Drained()), backup.Crosses(e.state.Drained()):
			if heir := *e.state.WindowsOn(working, backup)[0]; homeIn(&heir, away.Lightpath) < 0 {
				heir.Displaced = slices.Concat([]model.Displacement{{Lightpath: away.Lightpath, Home: away.Home}}, heir.Displaced)
				e.putWindow(heir, *heir.DueAt)
			}
		case away.Returns >= maxReturns:
			giveUp(c, fmt.Sprintf("%d moves back have failed", away.Returns))
		case !working.Usable(t), backup != nil && !backup.Usable(t), e.state.Unsettled(c) != "":
			waiting = append(waiting, away)
		default:
			travellers = append(travellers, tr)
		}
	}
	return travellers, waiting
}

// planReturn finds moves to the very slots that the lightpaths left and then, if others will do,
// to the next best. One's move may clear the way for another. It changes nothing.
func (e *Engine) planReturn(travellers []traveller, anySlots bool) (moves []model.Move, sent []model.Displacement, left []traveller) {
	defer e.state.Rollback(e.state.Mark())
	send := func(wanted fit) bool {
		before := len(travellers)
		travellers = slices.DeleteFunc(travellers, func(tr traveller) bool {
			e.router.BeginOneOf(before)
			routes, found := e.wayHome(tr, wanted)
			if found {
				tr.Returns++
				moves, sent = append(moves, e.state.Shift(tr.carrier, routes.Working, routes.Backup)), append(sent, tr.Displacement)
			}
			return found
		})
		return len(travellers) < before
	}
	for more := true; more; {
		more = send(sameSlots) || (anySlots && (send(sameWorkingSlots) || send(sameWorkingLinks)))
	}
	return moves, sent, travellers
}

// wayHome never gives up a backup for the sake of going back.
func (e *Engine) wayHome(tr traveller, wanted fit) (rwa.Routes, bool) {
	c := tr.carrier
	d := rwa.DemandToMove(e.state, c, nil)
	workings := []*model.Route{held(c.Working, tr.working)}
	switch {
	case wanted != sameSlots && tr.nearlyHome():
		workings = nil
	case wanted == sameWorkingLinks && sameLinks(c.Working, tr.working):
		workings = []*model.Route{c.Working}
	case wanted == sameWorkingLinks:
		workings = e.router.Refit(&d, tr.working)
	}
	for _, working := range workings {
		if e.state.ObstacleTo(c, working, nil) != nil {
			continue
		}
		backups := []*model.Route{held(c.Backup, tr.backup)}
		if wanted != sameSlots && c.Protection.HasBackup() {
			backups = append(backups, e.router.BackupFor(c, &d, working), c.Backup)
		}
		for _, backup := range backups {
			if (backup != nil || c.Backup == nil) && e.state.ObstacleTo(c, working, backup) == nil {
				return rwa.Routes{Working: working, Backup: backup}, true
			}
		}
	}
	return rwa.Routes{}, false
}

// held returns the route that a lightpath has, if that is the wanted one already.
func held(present, wanted *model.Route) *model.Route {
	if present != nil && wanted != nil && present.Mode == wanted.Mode && slices.Equal(present.Hops, wanted.Hops) {
		return present
	}
	return wanted
}

func sameLinks(a, b *model.Route) bool {
	return slices.EqualFunc(a.Hops, b.Hops, func(one, other model.Hop) bool { return one.Arc == other.Arc })
}
