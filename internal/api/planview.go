package api

import (
	"time"

	"pce/internal/model"
)

// PlanOutline is a plan without its lists.
type PlanOutline struct {
	// Empty for a plan made without a server.
	ID string `json:"id"`
	model.PlanSettings
	State model.PlanState `json:"state"`
	// From 0 to 1: the share of the work or of the time limit that has gone, whichever is greater.
	Progress float64 `json:"progress"`
	// Why it failed or was cancelled.
	Reason string `json:"reason,omitempty"`
	model.PlanSummary
	// What was guessed, dropped or defaulted in reading its file.
	Warnings  []string  `json:"warnings"`
	CreatedAt time.Time `json:"created_at" format:"date-time"`
	CreatedBy string    `json:"created_by"`
	// Null while it waits for a worker.
	StartedAt  *time.Time `json:"started_at" format:"date-time" extensions:"x-nullable"`
	FinishedAt *time.Time `json:"finished_at" format:"date-time" extensions:"x-nullable"`
	AppliedAt  *time.Time `json:"applied_at" format:"date-time" extensions:"x-nullable"`
	AppliedBy  string     `json:"applied_by,omitempty"`
}

// Plan is a plan with its result. Its lists are empty until it is done, and so are those of other kinds.
type Plan struct {
	PlanOutline
	// For demands: one answer for each, in the order of the request.
	Demands []model.DemandAnswer `json:"demands"`
	// For demands: the LSPs that applying would book, in that order. Empty with lsps=false.
	LSPs []PlannedLSP `json:"lsps"`
	// For demands: those left out, with the reasons.
	Unserved []model.UnservedDemand `json:"unserved"`
	// For defragment and evacuate: the moves, in order.
	Moves []model.Move `json:"moves"`
	// For defragment.
	Gain *model.DefragmentGain `json:"gain,omitempty"`
	// For evacuate: the lightpaths whose traffic cannot leave.
	Stuck []model.Stay `json:"stuck"`
	// For evacuate: the lightpaths that would have no backup while the elements are down.
	Unprotected []model.Stay `json:"unprotected"`
	// For failures: each that was tried, worst first.
	Failures []model.FailureForecast `json:"failures"`
	// For failures: the links whose loss alone touches any LSP, worst first.
	WeakestLinks []WeakLink `json:"weakest_links"`
}

// PlannedLSP is an LSP that is not booked yet, shown as a dry run is.
type PlannedLSP struct {
	LSP
	// The position of its demand, from 0.
	Demand int `json:"demand"`
}

// WeakLink is what the loss of one link would do.
type WeakLink struct {
	Link string `json:"link"`
	model.FailureCounts
}
