package engine

import (
	"fmt"

	"pce/internal/graph"
	"pce/internal/inventory"
	"pce/internal/model"
	"pce/internal/preempt"
	"pce/internal/provision"
	"pce/internal/rwa"
)

// ErrBlocked is a Quiet engine's answer to every request that it cannot serve.
var ErrBlocked error = model.Errorf(model.CodeNoSpectrum, "the request is blocked")

// Book checks a request and books it, evicting weaker LSPs if there is no other way.
func (e *Engine) Book(request model.Request, origin model.Origin) (inventory.View, error) {
	lsp, err := e.book(e.withCustomerPriority(request), origin)
	if err != nil {
		return inventory.View{}, err
	}
	return e.state.View(lsp), nil
}

func (e *Engine) book(request model.Request, origin model.Origin) (*model.LSP, error) {
	if request.LeavesDomain(e.state.Topology()) {
		return e.bookAcross(request, origin)
	}
	spec, err := request.Resolve(e.state.Topology())
	if err != nil {
		return nil, err
	}
	return e.BookSpec(&spec, origin)
}

// DryRun returns what Book would, and leaves the State as it was.
func (e *Engine) DryRun(request model.Request) (inventory.View, error) {
	defer e.state.Rollback(e.state.Mark())
	return e.Book(request, model.Origin{})
}

// BookSpec is Book for a request that has been resolved on the present topology.
func (e *Engine) BookSpec(spec *model.Spec, origin model.Origin) (*model.LSP, error) {
	if err := e.checkNames(spec); err != nil {
		return nil, err
	}
	segments, victims, err := e.findRoom(spec)
	if err != nil {
		return nil, err
	}
	lsp := &model.LSP{ID: e.state.NextLSPID(), Spec: *spec, Origin: origin, State: model.StateReserved, Segments: segments, Preempted: victims}
	e.state.PutLSP(lsp)
	e.recordLSP(origin, model.EventLSPCreated, lsp)
	return e.finishBooking(lsp, origin), nil
}

// findRoom puts the lightpaths for a request in the State, and evicts those that it returns, or changes nothing.
func (e *Engine) findRoom(spec *model.Spec) ([]model.Segment, []model.LSPID, error) {
	e.demand = rwa.NewDemand(e.state, spec, 0)
	e.router.Begin()
	segments, outcome := e.router.Place(&e.demand)
	var victims []model.LSPID
	if outcome == graph.Impossible && spec.Preemption != model.PreemptNever && e.state.AnyWeakerThan(spec.SetupPriority) {
		segments, victims, outcome = e.preempt(&e.demand)
	}
	if outcome != graph.Found {
		if e.Quiet {
			return nil, nil, ErrBlocked
		}
		return nil, nil, e.router.Explain(&e.demand, outcome)
	}
	return segments, victims, nil
}

// finishBooking tells the victims of a new LSP, and returns it as it then stands.
func (e *Engine) finishBooking(lsp *model.LSP, origin model.Origin) *model.LSP {
	for _, id := range lsp.Preempted {
		reason := fmt.Sprintf("preempted by %s, whose setup priority is %d", lsp.Label(), lsp.SetupPriority)
		e.state.Evict(id, reason)
		e.state.Record(model.Event{Origin: origin, Type: model.EventLSPPreempted, Subject: id.String(), Detail: reason})
	}
	if len(lsp.Preempted) > 0 {
		e.recover(origin)
	} else if !e.state.Topology().Signals() {
		e.state.SkipReview()
		return lsp
	}
	provision.Settle(e.state, origin)
	return e.state.LSP(lsp.ID)
}

func (e *Engine) checkNames(spec *model.Spec) error {
	if spec.Customer != "" {
		if err := e.admitCustomer(spec); err != nil {
			return err
		}
	}
	if spec.Name != "" {
		if other := e.state.LSPNamed(spec.Name); other != nil {
			err := model.Errorf(model.CodeNameTaken, "the name %q is that of %s; choose another", spec.Name, other.ID)
			err.LSPs = []string{other.ID.String()}
			return err
		}
	}
	if spec.Constraints == nil {
		return nil
	}
	for _, text := range spec.Constraints.DiverseFrom {
		if id, ok := model.ParseLSPID(text); !ok || e.state.LSP(id) == nil {
			return model.Errorf(model.CodeInvalid, "constraints: diverse_from: there is no LSP with the id %.60q", text)
		}
	}
	return nil
}

// preempt evicts the victims that the policy chooses and places the demand, or changes nothing.
func (e *Engine) preempt(d *rwa.Demand) ([]model.Segment, []model.LSPID, graph.Outcome) {
	e.router.Begin()
	victims, outcome := e.Victims(preempt.Problem{State: e.state, Router: e.router, Demand: d})
	if outcome != graph.Found {
		return nil, nil, outcome
	}
	mark := e.state.Mark()
	for _, id := range victims {
		e.state.Evict(id, "")
	}
	e.router.Begin()
	segments, outcome := e.router.Place(d)
	if outcome != graph.Found {
		e.state.Rollback(mark)
		return nil, nil, outcome
	}
	return segments, victims, outcome
}

// Delete removes an LSP, and gives its slots to LSPs that are waiting for room. If its light
// may be in the switches, it is releasing until they have let go.
func (e *Engine) Delete(id model.LSPID, origin model.Origin) error {
	return e.remove(id, origin, false)
}

// Abandon removes an LSP without waiting for the switches. Its slots still wait for them.
func (e *Engine) Abandon(id model.LSPID, origin model.Origin) error {
	return e.remove(id, origin, true)
}

func (e *Engine) remove(id model.LSPID, origin model.Origin, atOnce bool) error {
	lsp := e.state.LSP(id)
	if lsp == nil {
		return model.Errorf(model.CodeNotFound, "there is no LSP %q", id)
	}
	if reported := e.state.Reported(lsp); reported != nil {
		return e.removeReported(reported, atOnce, origin)
	}
	mark := e.state.Mark()
	switch {
	case atOnce || !e.awaitsRelease(lsp):
		e.drop(lsp, origin)
	case lsp.State == model.StateReleasing:
		return nil
	default:
		e.state.SetLSPState(id, model.StateReleasing, "")
		e.recordLSP(origin, model.EventLSPReleasing, lsp)
	}
	if e.restore(origin); e.state.FreedSince(mark) {
		e.bringBack(origin)
	}
	return nil
}

func (e *Engine) drop(lsp *model.LSP, origin model.Origin) {
	e.state.DeleteLSP(lsp.ID)
	e.recordLSP(origin, model.EventLSPDeleted, lsp)
}

func (e *Engine) recordLSP(origin model.Origin, kind model.EventType, lsp *model.LSP) {
	if e.Quiet {
		return
	}
	detail := fmt.Sprintf("%v Gb/s %s from %q to %q, protection %s", lsp.Rate.Gbps(), lsp.Layer, lsp.Source, lsp.Destination, lsp.Protection)
	if lsp.Across != nil {
		detail += ", on the way to " + lsp.Across.Destination
	}
	if lsp.Name != "" {
		detail = fmt.Sprintf("%q: %s", lsp.Name, detail)
	}
	e.state.Record(model.Event{Origin: origin, Type: kind, Subject: lsp.ID.String(), Detail: detail})
}
