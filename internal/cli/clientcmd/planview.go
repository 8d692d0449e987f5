package clientcmd

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"pce/internal/api"
	"pce/internal/cli/display"
	"pce/internal/cli/failure"
	"pce/internal/model"
)

// Plans are read into the server's own types, since one made without a server has those.
var planColumns = columns[api.PlanOutline]{
	headings: []any{"ID", "KIND", "STATE", "RESULT", "CREATED", "BY", "APPLIED"},
	row: func(p api.PlanOutline) []any {
		return []any{p.ID, p.Kind, planState(p), gist(p), p.CreatedAt, p.CreatedBy, p.AppliedAt}
	},
}

// queuedMoveColumns shows the working route, unless only the backup moves.
var queuedMoveColumns = columns[api.QueuedMove]{
	headings: []any{"LIGHTPATH", "STARTED", "ROUTE", "FROM", "TO", "PURPOSE"},
	row: func(m api.QueuedMove) []any {
		role, from, to := model.RoleWorking, m.From.Working, m.To.Working
		if from.Equal(to) {
			role, from, to = model.RoleBackup, m.From.Backup, m.To.Backup
		}
		return []any{m.Lightpath, m.Started, role, spellNamedRoute(from), spellNamedRoute(to), m.Purpose}
	},
}

func planState(p api.PlanOutline) string {
	switch {
	case p.State != model.PlanRunning:
		return string(p.State)
	case p.StartedAt == nil:
		return "waiting"
	}
	return fmt.Sprintf("running, %d%%", int(100*p.Progress))
}

// gist puts a plan's figures in a few words.
func gist(p api.PlanOutline) string {
	switch {
	case p.Served != nil && p.Requested != nil && p.SlotsUsed != nil && p.LowerBound != nil:
		return fmt.Sprintf("%d of %d served in %s, lower bound %d", *p.Served, *p.Requested, model.Count(*p.SlotsUsed, "slot"), *p.LowerBound)
	case p.MoveCount != nil:
		return model.Count(*p.MoveCount, "move")
	case p.Scenarios != nil:
		return model.Count(*p.Scenarios, "failure")
	}
	return ""
}

// printPlan puts the long tables first, so that the figures stay on the screen.
func (s *session) printPlan(body []byte, asCSV bool) error {
	return show(s, body, func(p api.Plan) error {
		if asCSV && p.State != model.PlanDone {
			return &failure.Error{Exit: failure.ExitRefused, Code: string(model.CodePlanNotDone), Err: fmt.Errorf("%s has no result: its state is %s", p.ID, p.State)}
		}
		if asCSV {
			_, err := s.out.Write(p.CSV())
			return err
		}
		for _, table := range []*display.Table{plannedTable(p), unservedTable(p), movesTable(p.Moves), staysTable(p.Stuck, p.Unprotected), failuresTable(p)} {
			if table == nil {
				continue
			}
			if err := table.Print(s.out); err != nil {
				return err
			}
			fmt.Fprintln(s.out)
		}
		return planFacts(p).Print(s.out)
	})
}

func plannedTable(p api.Plan) *display.Table {
	lsps := slices.Clone(p.LSPs)
	slices.SortStableFunc(lsps, func(a, b api.PlannedLSP) int { return cmp.Compare(a.Demand, b.Demand) })
	return tableOf(lsps, func(l api.PlannedLSP) []any {
		return []any{l.Demand, l.Name, l.BandwidthGbps, roundKm(l.Working.LengthKm), spellPlannedRoute(l.Working), spellPlannedRoute(l.Backup)}
	}, "DEMAND", "NAME", "GB/S", "KM", "ROUTE @ SLOTS", "BACKUP")
}

func spellPlannedRoute(route *api.Route) string {
	if route == nil || len(route.Hops) == 0 {
		return ""
	}
	nodes, slots := []string{route.Hops[0].From}, []string(nil)
	for _, hop := range route.Hops {
		nodes, slots = append(nodes, hop.To), append(slots, slotRange(hop.Slot, hop.Slots))
	}
	return strings.Join(nodes, " > ") + " @ " + strings.Join(slices.Compact(slots), ", ")
}

func spellNamedRoute(named *model.NamedRoute) string {
	if named == nil {
		return ""
	}
	var route api.Route
	for _, hop := range named.Hops {
		route.Hops = append(route.Hops, api.Hop{From: hop.From, To: hop.To, Slot: hop.Slot, Slots: named.Slots})
	}
	return spellPlannedRoute(&route)
}

func unservedTable(p api.Plan) *display.Table {
	return tableOf(p.Unserved, func(u model.UnservedDemand) []any {
		return []any{u.Demand, u.Name, u.Source, u.Destination, u.Count, u.Code + ": " + u.Reason}
	}, "DEMAND", "NAME", "SOURCE", "DESTINATION", "UNSERVED", "REASON")
}

func movesTable(moves []model.Move) *display.Table {
	var rows [][]any
	for i, m := range moves {
		if !m.From.Working.Equal(m.To.Working) {
			rows = append(rows, []any{i + 1, m.Lightpath, abridge(m.LSPs), model.RoleWorking, spellNamedRoute(m.From.Working), spellNamedRoute(m.To.Working)})
		}
		if !m.From.Backup.Equal(m.To.Backup) {
			rows = append(rows, []any{i + 1, m.Lightpath, abridge(m.LSPs), model.RoleBackup, spellNamedRoute(m.From.Backup), spellNamedRoute(m.To.Backup)})
		}
	}
	return tableOf(rows, slices.Clip, "STEP", "LIGHTPATH", "LSPS", "ROUTE", "FROM", "TO")
}

func staysTable(stuck, unprotected []model.Stay) *display.Table {
	var rows [][]any
	for _, stay := range stuck {
		rows = append(rows, []any{stay.Lightpath, abridge(stay.LSPs), "stuck", stay.Reason})
	}
	for _, stay := range unprotected {
		rows = append(rows, []any{stay.Lightpath, abridge(stay.LSPs), "unprotected", stay.Reason})
	}
	return tableOf(rows, slices.Clip, "LIGHTPATH", "LSPS", "LEFT", "REASON")
}

func isHarmless(f model.FailureForecast) bool { return f.Lost+f.Restored+f.Switched == 0 }

func failuresTable(p api.Plan) *display.Table {
	return tableOf(slices.DeleteFunc(slices.Clone(p.Failures), isHarmless), func(f model.FailureForecast) []any {
		return []any{spellElements(f.Elements), f.Lost, f.LostGbps, f.Restored, f.Switched, abridge(f.LostLSPs)}
	}, "FAILURE", "LOST", "GB/S LOST", "RESTORED", "SWITCHED", "LOST LSPS")
}

func spellElements(e model.Elements) string {
	var parts []string
	for i, ids := range [][]string{e.Links, e.Nodes, e.SRLGs} {
		for _, id := range ids {
			parts = append(parts, []string{"link ", "node ", "SRLG "}[i]+id)
		}
	}
	return abridge(parts)
}

func planFacts(p api.Plan) *display.Table {
	var facts display.Table
	facts.Row("Plan", strings.TrimPrefix(p.ID+", "+string(p.Kind), ", "))
	state := planState(p.PlanOutline)
	if p.Reason != "" {
		state += ": " + p.Reason
	} else if p.StartedAt != nil && p.FinishedAt != nil {
		state += fmt.Sprintf(" in %.1f s", p.FinishedAt.Sub(*p.StartedAt).Seconds())
	}
	facts.Row("State", state)
	if result := gist(p.PlanOutline); result != "" {
		facts.Row("Result", result+verdict(p))
	}
	if g := p.Gain; g != nil {
		facts.Row("Slots used", fmt.Sprintf("%d -> %d", g.Before.SlotsUsed, g.After.SlotsUsed))
		facts.Row("Free blocks", fmt.Sprintf("%d -> %d", g.Before.FreeBlocks, g.After.FreeBlocks))
		facts.Row("Fragmentation", fmt.Sprintf("%.1f%% -> %.1f%%", 100*g.Before.Fragmentation, 100*g.After.Fragmentation))
	}
	switch {
	case p.AppliedAt != nil:
		facts.Row("Applied", display.Time(*p.AppliedAt)+" by "+p.AppliedBy)
	case p.ID != "" && len(p.LSPs)+len(p.Moves) > 0:
		facts.Row("Applied", fmt.Sprintf(`no; see "pce plan apply %s"`, p.ID))
	}
	return &facts
}

// verdict adds to the gist of a plan that is done.
func verdict(p api.Plan) string {
	switch {
	case p.Optimal != nil && *p.Optimal:
		return "; optimal"
	case p.Complete != nil && !*p.Complete:
		return "; cut short by the time limit"
	case len(p.Failures) > 0:
		losing := slices.DeleteFunc(slices.Clone(p.Failures), func(f model.FailureForecast) bool { return f.Lost == 0 })
		return fmt.Sprintf("; %d would lose traffic", len(losing))
	}
	return ""
}
