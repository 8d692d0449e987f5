// Package restore moves traffic when links, nodes or SRLGs fail and are repaired.
package restore

import (
	"slices"
	"time"

	"pce/internal/graph"
	"pce/internal/inventory"
	"pce/internal/model"
	"pce/internal/rwa"
)

// React gives every lightpath the best routes that it can now have. It may be called at any
// time: when all is well it changes nothing.
//
// Lightpaths return to repaired working routes first, since that frees slots. Then, strongest
// priority first, those without light take their backups, those still without get detours,
// and those whose backups are lost get new ones. With agents, it is the head ends that move
// the traffic, and React only provides the routes.
func React(state *inventory.State, router *rwa.Router, now time.Time) {
	r := reaction{state: state, topology: state.Topology(), router: router, now: now}
	if r.gather(); len(r.troubled) == 0 {
		return
	}
	if r.topology.Signals() {
		r.each(r.dropWhatIsOver)
	} else {
		r.each(r.leaveOrReturn)
		r.each(r.switchOver)
		r.gather() // a backup that is now in use is lost to those that share it
	}
	r.each(r.reroute)
	// New backups come last, and so can only make a difference to stranded packet LSPs.
	if !router.Forecasting || len(Stranded(state)) > 0 {
		r.each(r.reprotect)
	}
}

type reaction struct {
	state    *inventory.State
	topology *model.Topology
	router   *rwa.Router
	now      time.Time
	troubled []*inventory.Carrier // strongest hold priority first, then oldest first
}

func (r *reaction) gather() {
	r.troubled = r.state.Troubled()
	slices.SortStableFunc(r.troubled, inventory.ByHoldPriority)
}

func (r *reaction) each(visit func(*inventory.Carrier)) {
	for _, c := range r.troubled {
		visit(c)
	}
}

// set changes the route in use, the detour and the timer, if any of them differs.
func (r *reaction) set(c *inventory.Carrier, active model.Role, detour *model.Route, due time.Time) {
	if active != c.Active || detour != c.Detour || !due.Equal(c.Due) {
		r.state.UpdateLightpath(c, func(l *model.Lightpath) { l.Active, l.Detour, l.Due = active, detour, due })
	}
}

// leaveOrReturn takes a lightpath off a route that is not whole, or back to a working route
// that is: at once if it has no light, else after the wait to restore.
func (r *reaction) leaveOrReturn(c *inventory.Carrier) {
	lit, repaired, due := c.Route(c.Active).Usable(r.topology), c.Working.Usable(r.topology), c.Due
	if due.IsZero() {
		due = r.now.Add(r.topology.Restoration.WaitToRestore()).Truncate(time.Microsecond)
	}
	switch {
	case repaired && lit && c.Active != model.RoleWorking && due.After(r.now):
		r.set(c, c.Active, c.Detour, due)
	case repaired:
		r.set(c, model.RoleWorking, nil, time.Time{})
	case lit:
		r.set(c, c.Active, c.Detour, time.Time{})
	default:
		r.set(c, "", nil, time.Time{})
	}
}

// dropWhatIsOver forgets light on a route that is down, a detour that is of no more use, and
// a wait that has ended. The detour of a move is the way back, and stays until the move ends.
func (r *reaction) dropWhatIsOver(c *inventory.Carrier) {
	active, detour, due := c.Active, c.Detour, c.Due
	if !c.Route(active).Promising(r.topology) {
		active = ""
	}
	if !c.Releasing() && !r.state.Moving(c.Lightpath) && (!detour.Promising(r.topology) || active == model.RoleWorking || active == model.RoleBackup) {
		detour = nil
	}
	if !due.After(r.now) {
		due = time.Time{}
	}
	r.set(c, active, detour, due)
}

func (r *reaction) switchOver(c *inventory.Carrier) {
	if c.Active == "" && r.state.BackupAvailable(c.Lightpath) {
		r.set(c, model.RoleBackup, nil, time.Time{})
	}
}

// needsDetour reports whether a lightpath is to be restored, and has no route that could do it.
func needsDetour(state *inventory.State, c *inventory.Carrier) bool {
	return c.Active == "" && c.Protection != model.ProtectNone && c.Detour == nil && c.Due.IsZero() && !c.Releasing() &&
		!c.Working.Promising(state.Topology()) && !state.BackupAvailable(c.Lightpath)
}

// Stranded lists the packet LSPs whose lightpaths React could not restore. Each may yet find
// a way of its own: round a failed router, in a slower mode, or free of another's constraints.
func Stranded(state *inventory.State) []model.LSPID {
	var lsps []model.LSPID
	for _, c := range state.Troubled() {
		if c.Layer != model.LayerPacket || !needsDetour(state, c) || c.Working.Usable(state.Topology()) {
			continue
		}
		for _, rider := range c.Riders {
			if rider.State != model.StateReleasing {
				lsps = append(lsps, rider.ID)
			}
		}
	}
	slices.Sort(lsps)
	return slices.Compact(lsps)
}

func (r *reaction) reroute(c *inventory.Carrier) {
	if !needsDetour(r.state, c) {
		return
	}
	demand := rwa.DemandFor(r.state, c)
	demand.Urgent = true
	if c.Working.Usable(r.topology) {
		// The head end has lost the light and no alarm says where.
		demand.Avoid = r.topology.AppendRisks(demand.Avoid, c.Working.Hops, model.DisjointLink)
	}
	// Real switches keep the old routes connected, ready for the return, so those lend nothing.
	active, lent := model.RoleDetour, []model.Role{model.RoleWorking, model.RoleBackup}
	if r.topology.Signals() {
		active, lent = "", nil
	}
	var detour *model.Route
	r.router.BeginOneOf(len(r.troubled))
	r.state.Lending(c.Lightpath, lent, func() {
		detour, _ = r.router.Detour(&demand)
		if free, drained := demand.Undrained(); detour == nil && drained {
			r.router.BeginOneOf(len(r.troubled))
			detour, _ = r.router.Detour(&free) // a link under maintenance is better than no light
		}
	})
	if detour != nil {
		r.set(c, active, detour, time.Time{})
	}
}

// reprotect replaces a backup that is broken or in use for another. If there is no other
// backup the old one is kept, and serves again after the repair.
func (r *reaction) reprotect(c *inventory.Carrier) {
	if c.Active != model.RoleWorking || !c.Protection.HasBackup() || !c.Due.IsZero() || c.Releasing() || r.state.BackupAvailable(c.Lightpath) {
		return
	}
	if move := r.state.MoveOf(c.ID); move != nil && !move.Started() && !move.To.Backup.Equal(move.From.Backup) {
		return // the move brings one
	}
	demand := rwa.DemandFor(r.state, c)
	r.router.BeginOneOf(len(r.troubled))
	if backup, outcome := r.router.Reprotect(c, &demand); outcome == graph.Found {
		r.state.UpdateLightpath(c, func(l *model.Lightpath) { l.Backup = backup })
	}
}

// Unrestored reports whether any lightpath that is to be restored is still without a route.
func Unrestored(state *inventory.State) bool {
	return slices.ContainsFunc(state.Troubled(), func(c *inventory.Carrier) bool { return needsDetour(state, c) })
}
