package engine

import (
	"fmt"
	"reflect"
	"slices"

	"pce/internal/inventory"
	"pce/internal/model"
	"pce/internal/proto/obgp"
)

func (e *Engine) domain() *model.Domain {
	return inventory.Entry[*model.Domain](e.state, model.DomainID)
}

func (e *Engine) peering(id string) *model.Peering {
	return inventory.Entry[*model.Peering](e.state, id)
}

func (e *Engine) peerings() []*model.Peering { return inventory.Entries[*model.Peering](e.state) }

func (e *Engine) connections() []*model.Connection {
	return inventory.Entries[*model.Connection](e.state)
}

// PutDomain gives the network an AS number and what goes with it, and reports whether it had none.
func (e *Engine) PutDomain(settings model.Domain, origin model.Origin) (created bool, err error) {
	domain, err := settings.Resolve()
	if err != nil {
		return false, err
	}
	old := e.domain()
	renumbered := old != nil && old.AS != domain.AS
	if renumbered {
		if err := e.refuseIfUsed("the AS number cannot change", func(*model.Side) bool { return true }); err != nil {
			return false, err
		}
	}
	for _, peering := range e.peerings() {
		if peering.AS == domain.AS {
			return false, model.Errorf(model.CodeInvalid, "asn %d is that of the neighbour on the peering %q", domain.AS, peering.ID)
		}
	}
	if renumbered {
		for _, peering := range e.peerings() {
			e.forgetNeighbour(peering.ID, origin)
		}
	}
	e.putIfNew(old, domain, model.Event{Origin: origin, Type: model.EventDomainUpdated, Detail: fmt.Sprintf("AS %d", domain.AS)})
	return old == nil, nil
}

// DeleteDomain takes the AS number from a network that has no peerings.
func (e *Engine) DeleteDomain(origin model.Origin) error {
	domain := e.domain()
	if domain == nil {
		return model.Errorf(model.CodeNotFound, "the network has no AS number")
	}
	if peerings := e.peerings(); len(peerings) > 0 {
		return model.Errorf(model.CodeInUse, "the domain has peerings, %q among them; delete those first", peerings[0].ID)
	}
	e.state.DeleteEntry(domain)
	e.state.Record(model.Event{Origin: origin, Type: model.EventDomainDeleted})
	return nil
}

// PutPeering adds or replaces a peering, and reports which it did.
func (e *Engine) PutPeering(given model.Peering, origin model.Origin) (created bool, err error) {
	peering, err := given.Resolve(e.state.Topology())
	if err != nil {
		return false, err
	}
	old := e.peering(peering.ID)
	if err := e.checkPeering(old, peering); err != nil {
		return false, err
	}
	event := model.Event{Origin: origin, Type: model.EventPeeringCreated, Subject: peering.ID, Detail: fmt.Sprintf("from %q to AS %d", peering.Node, peering.AS)}
	if old != nil {
		event.Type = model.EventPeeringUpdated
		if old.Node != peering.Node || old.AS != peering.AS || old.Address != peering.Address {
			e.forgetNeighbour(old.ID, origin)
		}
	}
	e.putIfNew(old, peering, event)
	return old == nil, nil
}

func (e *Engine) checkPeering(old, peering *model.Peering) error {
	switch domain := e.domain(); {
	case domain == nil:
		return model.Errorf(model.CodeInvalid, "the network has no AS number; give it one before its peerings")
	case domain.AS == peering.AS:
		return model.Errorf(model.CodeInvalid, "asn %d is the network's own; give the neighbour's", peering.AS)
	case old == nil && len(e.peerings()) >= model.MaxPeerings:
		return model.Errorf(model.CodeTooLarge, "the network has %d peerings, which is the limit", model.MaxPeerings)
	}
	for _, other := range e.peerings() {
		if other.ID != peering.ID && other.Node == peering.Node && other.Address == peering.Address {
			return model.Errorf(model.CodeInUse, "the peering %q joins %q and %s already", other.ID, other.Node, other.Address)
		}
	}
	if old == nil {
		return nil
	}
	moved := old.Node != peering.Node || old.AS != peering.AS || old.Slots != peering.Slots || *old.Converts != *peering.Converts
	return e.refuseIfUsed("the peering cannot lose a wavelength that is held, nor change its node, asn, slots or converts", func(side *model.Side) bool {
		return side.Peering == old.ID && (moved || (side.State != model.WavelengthIdle && !slices.Contains(peering.Wavelengths, side.Wavelength)))
	})
}

// DeletePeering removes a peering that no connection uses.
func (e *Engine) DeletePeering(id string, origin model.Origin) error {
	peering := e.peering(id)
	if peering == nil {
		return noPeering(id)
	}
	if err := e.refuseIfUsed("the peering cannot be deleted", func(side *model.Side) bool { return side.Peering == id }); err != nil {
		return err
	}
	e.forgetNeighbour(id, origin)
	e.state.DeleteEntry(peering)
	e.state.Record(model.Event{Origin: origin, Type: model.EventPeeringDeleted, Subject: id})
	return nil
}

func noPeering(id string) error {
	return model.Errorf(model.CodeNotFound, "there is no peering %.60q", id)
}

// refuseIfUsed names the connections that a change would harm. One that holds nothing any more is safe.
func (e *Engine) refuseIfUsed(what string, harms func(*model.Side) bool) error {
	err := &model.Error{Code: model.CodeInUse}
	var ids []string
	for _, c := range e.connections() {
		holds := slices.ContainsFunc(c.Sides(), func(side *model.Side) bool { return side.State != model.WavelengthIdle })
		if (holds || !c.Ending()) && slices.ContainsFunc(c.Sides(), harms) {
			ids = append(ids, c.ID)
			if e.state.LSP(c.LSP) != nil {
				err.LSPs = append(err.LSPs, c.LSP.String())
			}
		}
	}
	if len(ids) == 0 {
		return nil
	}
	err.Detail = fmt.Sprintf("%s while there are the connections %s; delete their LSPs first", what, model.List(ids))
	return err
}

// checkBorders refuses a topology on which a peering would not hold.
func (e *Engine) checkBorders(t *model.Topology) error {
	for _, peering := range e.peerings() {
		if _, err := peering.Resolve(t); err != nil {
			return model.Errorf(model.CodeInUse, "the change would break the peering %q: %v; change or delete that first", peering.ID, err)
		}
	}
	if t.Signals() && t.Grid.SameFrequencies(e.state.Topology().Grid) {
		return nil
	}
	return e.refuseIfUsed("the signalling and the grid cannot change", func(*model.Side) bool { return true })
}

// WavelengthTable returns the state and holders of each wavelength of a peering.
func (e *Engine) WavelengthTable(id string) ([]obgp.Row, error) {
	peering := e.peering(id)
	if peering == nil {
		return nil, noPeering(id)
	}
	return obgp.Table(id, peering.Wavelengths, e.connections()), nil
}

// putIfNew stores an entry and records an event, unless that would change nothing.
func (e *Engine) putIfNew(old, entry model.Entry, event model.Event) {
	if !reflect.DeepEqual(old, entry) {
		e.state.PutEntry(entry)
		e.state.Record(event)
	}
}
