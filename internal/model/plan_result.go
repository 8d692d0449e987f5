package model

// DemandAnswer says what became of one demand.
type DemandAnswer struct {
	Name        string `json:"name,omitempty"`
	Source      string `json:"source"`
	Destination string `json:"destination"`
	// The LSPs asked for.
	Count int `json:"count"`
	// Those that have a place.
	Served int `json:"served"`
}

// UnservedDemand says why some LSPs of a demand have no place.
type UnservedDemand struct {
	// The position of the demand, from 0.
	Demand      int    `json:"demand"`
	Name        string `json:"name,omitempty"`
	Source      string `json:"source"`
	Destination string `json:"destination"`
	// How many of its LSPs are left out for this reason.
	Count int `json:"count"`
	// As in the refusal of a single request.
	Code   string `json:"code"`
	Reason string `json:"reason"`
	// The links that stood in the way.
	Links []string `json:"links,omitempty"`
	// The nodes that stood in the way.
	Nodes []string `json:"nodes,omitempty"`
	// The SRLGs that stood in the way.
	SRLGs []string `json:"srlgs,omitempty"`
}

// DefragmentGain compares the spectrum before and after the moves.
type DefragmentGain struct {
	Before SpectrumFigures `json:"before"`
	After  SpectrumFigures `json:"after"`
	// The links whose room changes.
	Links []LinkGain `json:"links"`
}

// SpectrumFigures describe a network's spectrum. A fibre is one direction of a link that is in service.
type SpectrumFigures struct {
	// The highest slot that a lightpath holds, plus one.
	SlotsUsed int `json:"slots_used"`
	// The slots that are not free, over all fibres.
	SlotsHeld int `json:"slots_held"`
	// The runs of free slots, over all fibres.
	FreeBlocks int `json:"free_blocks"`
	// The share of the free slots that lie outside their fibre's largest block.
	Fragmentation        float64 `json:"fragmentation"`
	MeanLargestFreeBlock float64 `json:"mean_largest_free_block"`
}

// LinkGain compares a link before and after the moves.
type LinkGain struct {
	Link   string   `json:"link"`
	Before LinkRoom `json:"before"`
	After  LinkRoom `json:"after"`
}

// LinkRoom is what is free on a link, in both directions at once.
type LinkRoom struct {
	FreeSlots        int `json:"free_slots"`
	FreeBlocks       int `json:"free_blocks"`
	LargestFreeBlock int `json:"largest_free_block"`
}

// FailureCounts counts the LSPs that a failure touches.
type FailureCounts struct {
	// Those that take a route which stood ready.
	Switched int `json:"switched"`
	// Those that are given a new route.
	Restored int `json:"restored"`
	// Those that go dark.
	Lost     int     `json:"lost"`
	LostGbps float64 `json:"lost_gbps"`
}

// FailureForecast is what the loss of some elements would do to the LSPs that have light.
type FailureForecast struct {
	Elements
	FailureCounts
	SwitchedLSPs []string `json:"switched_lsps"`
	RestoredLSPs []string `json:"restored_lsps"`
	LostLSPs     []string `json:"lost_lsps"`
	// Whether the lists are shorter than the counts. Ask for this set alone to have them.
	Truncated bool `json:"truncated"`
}
