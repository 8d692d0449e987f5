package demands

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"pce/internal/engine"
	"pce/internal/model"
)

// A refusal describes this many conflicts, and lists this many elements of each kind.
const (
	conflictsDescribed = 5
	elementsListed     = 100
)

// Apply books every LSP of a plan just where the plan has it, and returns their ids in the
// plan's order. If any cannot be had there, it books none and names what is in the way.
func Apply(e *engine.Engine, result *Result, origin model.Origin) ([]model.LSPID, error) {
	mark := e.State().Mark()
	a := applier{Booker: NewBooker(e, origin), ids: make([]model.LSPID, len(result.LSPs))}
	refusal, conflicts := &model.Error{Code: model.CodeMoveConflict}, 0
	var described []string
	for i := range result.LSPs {
		lsp := &result.LSPs[i]
		var err error
		if a.ids[i], err = a.apply(lsp); err == nil {
			continue
		}
		cause := within(err, "lsps[%d], from %q to %q", i, lsp.Source, lsp.Destination)
		if conflicts++; conflicts <= conflictsDescribed {
			described = append(described, cause.Detail)
		}
		refusal.Links, refusal.Nodes = merge(refusal.Links, cause.Links), merge(refusal.Nodes, cause.Nodes)
		refusal.SRLGs, refusal.LSPs = merge(refusal.SRLGs, cause.SRLGs), merge(refusal.LSPs, cause.LSPs)
	}
	if conflicts == 0 {
		return a.ids, nil
	}
	e.State().Rollback(mark)
	refusal.LSPs = slices.DeleteFunc(refusal.LSPs, func(text string) bool {
		id, _ := model.ParseLSPID(text)
		return e.State().LSP(id) == nil // one of the plan's own
	})
	refusal.Detail = fmt.Sprintf("the network has changed, and %d of the plan's %d LSPs no longer fit, so none was booked; plan again. %s",
		conflicts, len(result.LSPs), strings.Join(described, "; "))
	return nil, refusal
}

func merge(list, more []string) []string {
	for _, id := range more {
		if len(list) < elementsListed && !slices.Contains(list, id) {
			list = append(list, id)
		}
	}
	return list
}

type applier struct {
	*Booker
	ids []model.LSPID // 0 for an LSP that is in conflict
}

func (a *applier) apply(lsp *LSP) (model.LSPID, error) {
	grid := a.engine.State().Topology().Grid
	for _, part := range split(lsp.Working) {
		hop := part[0]
		if id, exists := model.ParseLightpathID(hop.Lightpath); exists {
			a.lit[hop.Lightpath] = id
		} else if math.Abs(grid.CenterTHz(hop.Slot, hop.Slots)-hop.CenterTHz) > 1e-6 {
			return 0, model.Errorf(model.CodeInvalid, "the grid has changed: slot %d is no longer at %v THz", hop.Slot, hop.CenterTHz)
		}
	}
	var leaders []model.LSPID
	for _, earlier := range lsp.ApartFrom {
		if a.ids[earlier] != 0 {
			leaders = append(leaders, a.ids[earlier])
		}
	}
	return a.Book(diverseFrom(lsp.Request, leaders), lsp.Working, lsp.Backup)
}

// diverseFrom returns a request that also keeps clear of some LSPs.
func diverseFrom(request model.Request, leaders []model.LSPID) model.Request {
	if len(leaders) == 0 {
		return request
	}
	var constraints model.Constraints
	if request.Constraints != nil {
		constraints = *request.Constraints
	}
	constraints.DiverseFrom = slices.Clone(constraints.DiverseFrom)
	for _, id := range leaders {
		constraints.DiverseFrom = append(constraints.DiverseFrom, id.String())
	}
	request.Constraints = &constraints
	return request
}
