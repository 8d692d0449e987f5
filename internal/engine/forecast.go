package engine

import (
	"slices"
	"time"

	"pce/internal/inventory"
	"pce/internal/model"
	"pce/internal/proto/control"
	"pce/internal/provision"
	"pce/internal/restore"
)

// Forecaster tries failures on a State of its own, with the code that handles real ones. Where
// there are agents it answers for the head ends, as they do when every switch obeys.
type Forecaster struct {
	engine *Engine
	origin model.Origin
}

// NewForecaster takes a State over. It forgets the moves that have not started, and lets
// whatever is being signalled come up.
func NewForecaster(state *inventory.State) *Forecaster {
	f := &Forecaster{engine: New(state), origin: model.Origin{At: time.Unix(0, 0)}}
	f.engine.Quiet = true
	for _, move := range f.engine.pendingMoves() {
		if !move.Started() {
			state.DeleteEntry(move)
		}
	}
	if state.Topology().Signals() {
		f.answer(func() []*inventory.Carrier { return slices.Collect(state.Lightpaths(0)) })
	}
	state.DiscardChanges()
	return f
}

// Clone returns a forecaster for another goroutine.
func (f *Forecaster) Clone() *Forecaster {
	clone := &Forecaster{engine: New(f.engine.state.Clone()), origin: f.origin}
	clone.engine.Quiet = true
	return clone
}

// State returns the network, which is as it was except while Fail's caller is looking.
func (f *Forecaster) State() *inventory.State { return f.engine.state }

// Fail takes some elements down together, calls look once traffic has gone where it will, and
// puts everything back.
func (f *Forecaster) Fail(risks []model.Risk, look func()) error {
	e := f.engine
	whole, mark := e.state.Topology(), e.state.Mark()
	if err := e.state.SetTopology(whole.WithDown(risks)); err != nil {
		return err
	}
	// This is SetState, less the checks of a document and the events.
	e.router.Forecasting = !whole.Signals() // with agents, lost backups wait in any case
	provision.FollowTopology(e.state, whole, f.origin.At)
	e.restore(f.origin)
	if whole.Signals() {
		f.answer(e.state.Troubled)
		if restore.Unrestored(e.state) {
			// Replacing the lost backups, a moment later, frees slots that may yet serve.
			defer func(now model.Origin) { f.origin = now }(f.origin)
			f.origin.At = f.origin.At.Add(time.Second)
			e.recover(f.origin)
			f.answer(e.state.Troubled)
		}
	}
	look()
	// Only states have changed, so the old records hold on both topologies.
	e.state.Rollback(mark)
	err := e.state.SetTopology(whole)
	e.state.DiscardChanges()
	return err
}

// answer reports for the head ends of some lightpaths, and confirms every teardown, until the
// engine has nothing more to ask. Where two want one shared slot, the stronger gets there first.
func (f *Forecaster) answer(asked func() []*inventory.Carrier) {
	const mostRounds = 16
	e := f.engine
	for range mostRounds {
		mark, t := e.state.Mark(), e.state.Topology()
		for _, teardown := range slices.Collect(e.state.Teardowns()) {
			if !teardown.Due.IsZero() {
				e.state.DeleteTeardown(teardown.ID)
			}
		}
		carriers := asked()
		slices.SortStableFunc(carriers, inventory.ByHoldPriority)
		for _, c := range carriers {
			if head, _ := c.Working.Ends(t); !c.Releasing() {
				provision.TakeStatus(e.state, head, f.statusOf(c.Lightpath), f.origin)
			}
		}
		if !e.state.ChangedSince(mark) {
			return
		}
		e.restore(f.origin)
	}
}

// statusOf follows the rule of control.Tunnel, short of waiting to restore.
func (f *Forecaster) statusOf(l *model.Lightpath) control.TunnelStatus {
	state, status := f.engine.state, control.TunnelStatus{Lightpath: l.ID.String()}
	for role, route := range l.Routes() {
		if !route.Promising(state.Topology()) {
			continue
		}
		status.Routes = append(status.Routes, control.RouteStatus{Instance: route.Instance, Status: model.RouteUp})
		if (status.Active == 0 || (role == l.Active && !state.Moving(l))) && (role != model.RoleBackup || state.BackupAvailable(l)) {
			status.Active = route.Instance
		}
	}
	return status
}
