package engine

import (
	"fmt"
	"slices"
	"time"

	"pce/internal/inventory"
	"pce/internal/model"
	"pce/internal/restore"
)

const (
	// windowRetry is how often an open window looks for what could move now and could not before.
	windowRetry = 10 * time.Second
	// windowPause is how soon it looks once its moves have ended. A move that fails at once is
	// tried no faster than this.
	windowPause = time.Second
)

// drain moves what it can off an active window's elements, and notes what is left.
func (e *Engine) drain(w model.Window, origin model.Origin) {
	t := e.state.Topology()
	links := t.LinksCut(w.Risks(t))
	due := origin.At.Add(windowRetry)
	if due.After(w.EndsAt) {
		due = w.EndsAt
	}
	for _, c := range e.state.Crossing(links) {
		// A move for another end can be planned again. The window cannot wait.
		if move := e.state.MoveOf(c.ID); move != nil && !move.Started() && !e.displaced(move.ID) {
			e.state.DeleteEntry(move)
			e.recordMove(origin, model.EventLSPMoveAbandoned, c, move, "it must move "+leaving(&w)+" instead")
		}
	}
	plan := restore.Evacuate(e.state, e.router, w.Elements, func(int, int) bool { return true })
	w.Displaced = slices.Clone(w.Displaced)
	for _, move := range plan.Moves {
		if homeIn(&w, move.Lightpath) < 0 {
			w.Displaced = append(w.Displaced, model.Displacement{Lightpath: move.Lightpath, Home: e.homeOf(move)})
		}
	}
	e.enqueue(plan.Moves, leaving(&w), model.Origin{Actor: w.CreatedBy, At: origin.At})

	// What is on its way is neither stuck nor gone.
	inTransit := func(stay model.Stay) bool { return e.state.MoveOf(e.carrier(stay.Lightpath).ID) != nil }
	stuck, unprotected := slices.DeleteFunc(plan.Stuck, inTransit), slices.DeleteFunc(plan.Unprotected, inTransit)
	for _, home := range w.Displaced {
		if c := e.carrier(home.Lightpath); c != nil && c.Protection.HasBackup() && c.Backup == nil && !listed(stuck, c) && !listed(unprotected, c) {
			unprotected = append(unprotected, model.Stay{Lightpath: home.Lightpath, LSPs: c.RiderIDs(), Reason: "it has no backup"})
		}
	}
	drained := !slices.ContainsFunc(e.state.Crossing(links), func(c *inventory.Carrier) bool {
		return c.Route(c.Active).Crosses(links) || (c.Working.Crosses(links) && c.Working.Promising(t)) || e.state.MoveOf(c.ID) != nil
	})
	switch {
	case drained && !w.Drained:
		e.recordWindow(origin, model.EventWindowDrained, &w, fmt.Sprintf("no traffic is left; lightpaths moved: %d, without protection: %d",
			len(w.Displaced), len(unprotected)))
	case !drained && len(stuck) > 0 && !slices.EqualFunc(stuck, w.Stuck, func(a, b model.Stay) bool { return a.Lightpath == b.Lightpath }):
		e.recordWindow(origin, model.EventWindowBlocked, &w, fmt.Sprintf("lightpaths that cannot leave: %d, such as that of %s: %s",
			len(stuck), stuck[0].LSPs[0], stuck[0].Reason))
	}
	w.Drained, w.Stuck, w.Unprotected = drained, stuck, unprotected
	e.putWindow(w, due)
}

func listed(stays []model.Stay, c *inventory.Carrier) bool {
	return slices.ContainsFunc(stays, func(stay model.Stay) bool { return stay.Lightpath == c.ID.String() })
}

func homeIn(w *model.Window, lightpath string) int {
	return slices.IndexFunc(w.Displaced, func(d model.Displacement) bool { return d.Lightpath == lightpath })
}

// displaced reports whether an active window has sent a lightpath away.
func (e *Engine) displaced(lightpath string) bool {
	return slices.ContainsFunc(e.windows(), func(w *model.Window) bool { return w.State == model.WindowActive && homeIn(w, lightpath) >= 0 })
}

// homeOf returns where a lightpath lay before any window moved it.
func (e *Engine) homeOf(move model.Move) model.Placement {
	for _, w := range e.windows() {
		if i := homeIn(w, move.Lightpath); i >= 0 {
			return w.Displaced[i].Home
		}
	}
	return move.From
}

// hastenWindows has the open windows look again soon, now that a move has ended.
func (e *Engine) hastenWindows(now time.Time) {
	for _, w := range e.windows() {
		if soon := now.Add(windowPause); !w.Over() && w.State != model.WindowScheduled && w.DueAt.After(soon) {
			e.putWindow(*w, soon)
		}
	}
}
