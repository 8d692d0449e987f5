package api

func (s *server) planRoutes() []route {
	const plans, windows = networkPath + "/plans", networkPath + "/maintenance"
	return []route{
		{post, plans, operator, s.createPlan, ""},
		{post, plans + "/import", operator, s.importPlan, "objective time_limit_s seed unit_gbps"},
		{get, plans, viewer, s.listPlans, paging},
		{get, plans + "/{id}", viewer, s.getPlan, "lsps"},
		{del, plans + "/{id}", operator, s.deletePlan, ""},
		{post, plans + "/{id}/cancel", operator, s.cancelPlan, ""},
		{post, plans + "/{id}/apply", operator, s.applyPlan, ""},
		{get, plans + "/{id}/lsps", viewer, s.listPlanLSPs, paging},
		{get, plans + "/{id}/csv", viewer, s.getPlanCSV, ""},
		{get, plans + "/{id}/occupancy/before", viewer, s.listOccupancyBefore, paging + " link... runs"},
		{get, plans + "/{id}/occupancy/after", viewer, s.listOccupancyAfter, paging + " link... runs"},

		{post, windows, operator, s.createWindow, ""},
		{get, windows, viewer, s.listWindows, paging},
		{get, windows + "/{id}", viewer, s.getWindow, ""},
		{post, windows + "/{id}/cancel", operator, s.cancelWindow, ""},
		{get, networkPath + "/moves", viewer, s.listMoves, paging},
	}
}
