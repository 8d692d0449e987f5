// Package engine runs commands on a network's state. The service, the simulator and any
// planner all go through it, so what holds for one of them holds for the others.
//
// A command that returns an error has changed nothing. What the others changed is in the
// State's journal.
package engine

import (
	"pce/internal/inventory"
	"pce/internal/model"
	"pce/internal/preempt"
	"pce/internal/rwa"
)

// Engine owns a State. It serves one goroutine at a time.
type Engine struct {
	// Quiet spares a simulation the events of bookings and the diagnosis of refusals.
	Quiet bool
	// Victims chooses whom a request evicts. The simulator puts its baselines here.
	Victims preempt.Chooser

	state  *inventory.State
	router *rwa.Router
	demand rwa.Demand
}

// New returns an engine for a State.
func New(state *inventory.State) *Engine {
	return &Engine{Victims: preempt.Cheapest, state: state, router: rwa.NewRouter(state)}
}

// Create returns an engine for a new network. Its journal starts from an empty topology.
func Create(doc model.Document, origin model.Origin) (*Engine, error) {
	t, err := model.NewTopology(doc)
	if err != nil {
		return nil, err
	}
	empty, err := model.NewTopology(model.Document{})
	if err != nil {
		return nil, err
	}
	e := New(inventory.New(empty))
	if err := e.state.SetTopology(t); err != nil {
		return nil, err
	}
	e.state.Record(model.Event{Origin: origin, Type: model.EventNetworkCreated, Detail: size(doc)})
	return e, nil
}

func size(doc model.Document) string {
	return model.Count(len(doc.Nodes), "node") + " and " + model.Count(len(doc.Links), "link")
}

// State returns the engine's State, for reading and for taking its changes.
func (e *Engine) State() *inventory.State { return e.state }
