package api

import (
	"errors"

	"pce/internal/model"
	"pce/internal/service"
)

// Health says that the server is well.
type Health struct {
	// Always "ok".
	Status string `json:"status"`
	// The server's build.
	Version string `json:"version"`
}

// Limits bounds the input. A limit may rise in a later release, and never falls.
type Limits struct {
	// The size of a network document, a plan's request, or a file to import.
	FileBytes int `json:"file_bytes"`
	// The size of any other body.
	BodyBytes int `json:"body_bytes"`
	// The size of a message from an agent.
	AgentMessageBytes int `json:"agent_message_bytes"`
	// The depth of lists and objects in a body.
	Nesting      int `json:"nesting"`
	Nodes        int `json:"nodes"`
	Links        int `json:"links"`
	Slots        int `json:"slots"`
	Modes        int `json:"modes"`
	SRLGsPerLink int `json:"srlgs_per_link"`
	// The size of an id or a name, in UTF-8.
	IDBytes      int `json:"id_bytes"`
	IncludeNodes int `json:"include_nodes"`
	// The exclusions and diverse_from of one request, taken together.
	ListedIDs           int `json:"listed_ids"`
	KSPRoutes           int `json:"ksp_routes"`
	PageItems           int `json:"page_items"`
	IdempotencyKeyBytes int `json:"idempotency_key_bytes"`
	// Those that a domain advertises.
	Prefixes int `json:"prefixes"`
	Peerings int `json:"peerings"`
	// Those of one peering.
	Wavelengths int `json:"wavelengths"`
	Customers   int `json:"customers"`
	// The domains on one path.
	ASPath int `json:"as_path"`
	// The LSPs of one plan.
	PlannedLSPs int `json:"planned_lsps"`
	// The time limit of one plan.
	PlanSeconds  int `json:"plan_seconds"`
	RunningPlans int `json:"running_plans"`
	// The moves of one plan.
	Moves int `json:"moves"`
	// The demands that name one group.
	GroupDemands int `json:"group_demands"`
	// The groups that one demand names.
	DemandGroups int `json:"demand_groups"`
	// The maintenance windows that are not over.
	OpenWindows int `json:"open_windows"`
}

// @ID getHealth
// @Summary Check that the server runs
// @Tags server
// @Success 200 {object} Health
// @Router /healthz [get]
func (s *server) getHealth(c *call) error { return c.ok(Health{Status: "ok", Version: s.Version}) }

// @ID getReadiness
// @Summary Check that the server reaches its database
// @Tags server
// @Success 200 {object} Health
// @Failure 503 {object} Problem "The database does not answer"
// @Router /readyz [get]
func (s *server) getReadiness(c *call) error {
	if err := s.Service.Ready(c.context()); err != nil {
		// The cause goes to the log only: this route is open.
		return errors.Join(model.Errorf(service.CodeUnavailable, "the database does not answer"), err)
	}
	return s.getHealth(c)
}

// @ID getLimits
// @Summary Get the limits on input
// @Tags server
// @Security bearer
// @Success 200 {object} Limits
// @Router /api/v1/limits [get]
func (*server) getLimits(c *call) error {
	return c.ok(Limits{
		FileBytes: model.MaxFileBytes, BodyBytes: maxBodyBytes, AgentMessageBytes: maxAgentMessageBytes, Nesting: model.MaxNesting,
		Nodes: model.MaxNodes, Links: model.MaxLinks, Slots: model.MaxSlots, Modes: model.MaxModes,
		SRLGsPerLink: model.MaxSRLGsPerLink, IDBytes: model.MaxIDBytes, IncludeNodes: model.MaxIncludeNodes,
		ListedIDs: model.MaxListedIDs, KSPRoutes: model.MaxKSPRoutes,
		PageItems: maxPageSize, IdempotencyKeyBytes: maxIdempotencyKeyBytes,
		Prefixes: model.MaxPrefixes, Peerings: model.MaxPeerings, Wavelengths: model.MaxWavelengths,
		Customers: model.MaxCustomers, ASPath: model.MaxASPath,
		PlannedLSPs: model.MaxPlannedLSPs, PlanSeconds: model.MaxPlanSeconds, RunningPlans: model.MaxRunningPlans, Moves: model.MaxMoves,
		GroupDemands: model.MaxGroupDemands, DemandGroups: model.MaxDemandGroups, OpenWindows: model.MaxOpenWindows,
	})
}
