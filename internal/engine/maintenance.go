package engine

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"

	"pce/internal/inventory"
	"pce/internal/model"
)

// ScheduleWindow adds a maintenance window. One that has begun moves its traffic at once.
func (e *Engine) ScheduleWindow(request model.WindowRequest, origin model.Origin) (*model.Window, error) {
	now := stamp(origin.At)
	w := model.Window{
		ID: cmp.Or(request.ID, e.nextWindowID()), Elements: request.Elements, StartsAt: stamp(*cmp.Or(request.StartsAt, &now)),
		State: model.WindowScheduled, CreatedBy: origin.Actor, CreatedAt: now,
	}
	if err := cmp.Or(model.CheckID("id", w.ID), request.Check(e.state.Topology())); err != nil {
		return nil, err
	}
	if request.EndsAt == nil {
		return nil, model.Errorf(model.CodeInvalid, "ends_at is required")
	}
	w.EndsAt = stamp(*request.EndsAt)
	switch open := slices.DeleteFunc(e.windows(), (*model.Window).Over); {
	case w.StartsAt.Year() < 1970 || w.EndsAt.Year() > 9000:
		return nil, model.Errorf(model.CodeInvalid, "starts_at and ends_at must lie between the years 1970 and 9000")
	case !w.EndsAt.After(w.StartsAt):
		return nil, model.Errorf(model.CodeInvalid, "ends_at, %s, is not after the start, %s", spell(w.EndsAt), spell(w.StartsAt))
	case !w.EndsAt.After(now):
		return nil, model.Errorf(model.CodeInvalid, "ends_at, %s, has passed", spell(w.EndsAt))
	case inventory.Entry[*model.Window](e.state, w.ID) != nil:
		return nil, model.Errorf(model.CodeNameTaken, "there is a maintenance window %q already; choose another id", w.ID)
	case len(open) >= model.MaxOpenWindows:
		return nil, model.Errorf(model.CodeTooLarge, "the network has %d maintenance windows that are not over, which is the limit", len(open))
	}
	e.recordWindow(origin, model.EventWindowScheduled, &w, fmt.Sprintf("from %s to %s, on %s",
		spell(w.StartsAt), spell(w.EndsAt), model.List(slices.Concat(w.Links, w.Nodes, w.SRLGs))))
	e.putWindow(w, w.StartsAt)
	if !w.StartsAt.After(now) {
		e.runWindows(origin)
	}
	return inventory.Entry[*model.Window](e.state, w.ID), nil
}

// CancelWindow calls off a window that has not begun, and ends an active one early. If one is
// restoring, whatever has not gone back stays where it is. One that is over is left as it is.
func (e *Engine) CancelWindow(id string, origin model.Origin) (*model.Window, error) {
	stored := inventory.Entry[*model.Window](e.state, id)
	if stored == nil {
		return nil, model.Errorf(model.CodeNotFound, "there is no maintenance window %.60q", id)
	}
	if stored.Over() {
		return stored, nil
	}
	w := *stored
	w.CancelledAt = new(stamp(origin.At))
	e.recordWindow(origin, model.EventWindowCancelled, &w, "it was "+string(w.State))
	if w.State != model.WindowActive {
		e.forgetMoves(returning(&w))
		return e.closeWindow(w), nil
	}
	e.endWindow(w, origin)
	e.runWindows(origin)
	return cmp.Or(inventory.Entry[*model.Window](e.state, id), &w), nil
}

// runWindows does what has fallen due. Every window changes state before any moves traffic, so
// that none sends it where another is about to begin.
func (e *Engine) runWindows(origin model.Origin) {
	due := func() []*model.Window {
		return slices.DeleteFunc(e.windows(), func(w *model.Window) bool { return w.Over() || w.DueAt.After(origin.At) })
	}
	for _, stored := range due() {
		switch w := *stored; {
		case w.State == model.WindowRestoring:
		case !w.EndsAt.After(origin.At):
			e.recordWindow(origin, model.EventWindowEnded, &w, fmt.Sprintf("lightpaths to put back: %d", len(w.Displaced)))
			e.endWindow(w, origin)
		case w.State == model.WindowScheduled:
			w.State = model.WindowActive
			e.recordWindow(origin, model.EventWindowStarted, &w, "it lasts until "+spell(w.EndsAt))
			e.putWindow(w, origin.At)
		}
	}
	windows := due()
	for _, listed := range windows {
		// An earlier one may have handed lightpaths on to it.
		if w := *inventory.Entry[*model.Window](e.state, listed.ID); w.State == model.WindowActive {
			e.drain(w, origin)
		} else {
			e.putBack(w, origin)
		}
	}
	if len(windows) > 0 {
		e.recover(origin)
	}
}

// endWindow opens a window's elements again, and forgets the moves that it has not yet started.
func (e *Engine) endWindow(w model.Window, origin model.Origin) {
	e.forgetMoves(leaving(&w))
	w.State, w.Drained, w.Stuck, w.Unprotected = model.WindowRestoring, false, nil, nil
	e.putWindow(w, origin.At)
}

// forgetMoves deletes the moves for a purpose that have not started.
func (e *Engine) forgetMoves(purpose string) {
	for _, move := range e.pendingMoves() {
		if !move.Started() && move.Purpose == purpose {
			e.state.DeleteEntry(move)
		}
	}
}

// leaving and returning are the purposes of a window's moves.
func leaving(w *model.Window) string   { return fmt.Sprintf("for the maintenance window %q", w.ID) }
func returning(w *model.Window) string { return fmt.Sprintf("after the maintenance window %q", w.ID) }

// closeWindow stores a window as over, and forgets the oldest of the others that are.
func (e *Engine) closeWindow(w model.Window) *model.Window {
	over := slices.DeleteFunc(e.windows(), func(w *model.Window) bool { return !w.Over() })
	slices.SortStableFunc(over, func(a, b *model.Window) int { return a.CreatedAt.Compare(b.CreatedAt) })
	for _, old := range over[:max(0, len(over)+1-model.KeptWindows)] {
		e.state.DeleteEntry(old)
	}
	if w.State, w.Displaced = model.WindowDone, nil; w.CancelledAt != nil {
		w.State = model.WindowCancelled
	}
	return e.putWindow(w, time.Time{})
}

// putWindow stores a window with the time at which it is next looked at, if any.
func (e *Engine) putWindow(w model.Window, due time.Time) *model.Window {
	if w.DueAt = nil; !due.IsZero() {
		w.DueAt = new(stamp(due))
	}
	w.Displaced, w.Stuck, w.Unprotected = append([]model.Displacement{}, w.Displaced...), append([]model.Stay{}, w.Stuck...), append([]model.Stay{}, w.Unprotected...)
	e.state.PutEntry(&w)
	return &w
}

func (e *Engine) windows() []*model.Window { return inventory.Entries[*model.Window](e.state) }

func (e *Engine) nextWindowID() string {
	var last uint64
	for _, w := range e.windows() {
		if digits, numbered := strings.CutPrefix(w.ID, "mw-"); numbered {
			if number, err := strconv.ParseUint(digits, 10, 63); err == nil {
				last = max(last, number)
			}
		}
	}
	return "mw-" + strconv.FormatUint(last+1, 10)
}

func (e *Engine) recordWindow(origin model.Origin, kind model.EventType, w *model.Window, detail string) {
	e.state.Record(model.Event{Origin: origin, Type: kind, Subject: w.ID, Detail: detail})
}

// stamp returns a time as the database would give it back.
func stamp(at time.Time) time.Time { return at.UTC().Truncate(time.Microsecond) }

func spell(at time.Time) string { return at.Format(time.RFC3339) }
