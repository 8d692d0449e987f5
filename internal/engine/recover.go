package engine

import (
	"cmp"
	"slices"

	"pce/internal/graph"
	"pce/internal/model"
	"pce/internal/provision"
	"pce/internal/restore"
	"pce/internal/rwa"
)

// Tick does what has fallen due by origin.At. Call it at the State's NextDeadline; at any
// other time it does no harm.
func (e *Engine) Tick(origin model.Origin) {
	e.runWindows(origin)
	if e.domain() != nil {
		e.machine(origin).Tick()
	}
	e.stopWaiting(origin)
	e.recover(origin)
}

// stopWaiting routes elsewhere the LSPs that have waited too long for a teardown, or fails them.
func (e *Engine) stopWaiting(origin model.Origin) {
	stuck := provision.Overdue(e.state, origin.At)
	for _, id := range stuck {
		if e.state.LSP(id).State == model.StateReleasing {
			e.drop(e.state.LSP(id), origin)
		} else {
			e.state.SetLSPState(id, model.StateFailed, "the switches did not confirm that its slots were cleared, and there is no other route")
		}
	}
	provision.Settle(e.state, origin)
	for _, id := range stuck {
		lsp := e.state.LSP(id)
		if lsp == nil {
			continue
		}
		if demand := rwa.NewDemand(e.state, &lsp.Spec, id); !e.reroute(id, &demand, len(stuck), origin) {
			e.state.Record(model.Event{Origin: origin, Type: model.EventLSPFailed, Subject: id.String(), Detail: lsp.Reason})
		}
	}
}

// recover runs whenever room may have appeared.
func (e *Engine) recover(origin model.Origin) {
	e.restore(origin)
	e.bringBack(origin)
}

// restore finds new routes for what has failed.
func (e *Engine) restore(origin model.Origin) {
	if e.state.Topology().Signals() {
		provision.Settle(e.state, origin) // so that nothing new is put on slots that are yet to be cleared
	} else {
		e.state.SkipReview()
	}
	e.concludeMoves(origin)
	mark := e.state.Mark()
	restore.React(e.state, e.router, origin.At)
	if e.state.ChangedSince(mark) {
		provision.Settle(e.state, origin)
	}
	stranded := e.strongestFirst(restore.Stranded(e.state))
	for _, id := range stranded {
		e.regroom(id, len(stranded), origin)
	}
	e.startMoves(origin)
	e.followConnections(origin)
}

// regroom moves a packet LSP off a lightpath that cannot be restored, for good. Light without
// a backup is better than none.
func (e *Engine) regroom(id model.LSPID, among int, origin model.Origin) {
	mark, clearable := e.state.Mark(), provision.CanBeCleared(e.state, e.state.LSP(id))
	if e.state.Evict(id, ""); !clearable {
		provision.Settle(e.state, origin) // so that it keeps off its old slots, and does not wait for them in vain
	}
	demand := rwa.NewDemand(e.state, &e.state.LSP(id).Spec, id)
	if e.reroute(id, &demand, among, origin) {
		return
	}
	if demand.Bare = true; !demand.Spec.Protection.HasBackup() || !e.reroute(id, &demand, among, origin) {
		e.state.Rollback(mark)
	}
}

// bringBack reroutes preempted LSPs. They evict nobody, so nothing cascades.
func (e *Engine) bringBack(origin model.Origin) {
	waiting := e.strongestFirst(e.state.Waiting())
	for _, id := range waiting {
		demand := rwa.NewDemand(e.state, &e.state.LSP(id).Spec, id)
		e.reroute(id, &demand, len(waiting), origin)
	}
}

// strongestFirst sorts LSPs by setup priority.
func (e *Engine) strongestFirst(lsps []model.LSPID) []model.LSPID {
	slices.SortStableFunc(lsps, func(a, b model.LSPID) int {
		return cmp.Compare(e.state.LSP(a).SetupPriority, e.state.LSP(b).SetupPriority)
	})
	return lsps
}

// reroute books an LSP that holds no slots again, as one of several, and reports whether there was room.
func (e *Engine) reroute(id model.LSPID, demand *rwa.Demand, among int, origin model.Origin) bool {
	if demand.Spec.Across != nil {
		return false // its connection ends instead
	}
	e.router.BeginOneOf(among)
	segments, outcome := e.router.Place(demand)
	if outcome != graph.Found {
		return false
	}
	back := *e.state.LSP(id)
	back.State, back.Reason, back.Segments = model.StateReserved, "", segments
	e.state.PutLSP(&back)
	e.recordLSP(origin, model.EventLSPRerouted, &back)
	provision.Settle(e.state, origin)
	return true
}
