package api

import (
	"net/http"

	"pce/internal/engine"
	"pce/internal/model"
	"pce/internal/service"
)

// StateRequest sets the admin state of a node, link or SRLG.
type StateRequest struct {
	State model.Status `json:"state"`
}

// Condition is what the server knows of a node or link, beyond what the operator said.
type Condition struct {
	// What alarms say. Without node agents it is always up.
	OperState model.Status `json:"oper_state"`
	// Whether routes may use it: both its states are up, and so are a link's ends and SRLGs.
	Usable bool `json:"usable"`
}

// EchoedCondition lets what a GET returned be PUT back.
type EchoedCondition struct {
	// Cannot be set: any value but the present one is refused.
	OperState model.Status `json:"oper_state,omitempty"`
	// Cannot be set, and is ignored: it follows from the states.
	Usable *bool `json:"usable,omitempty"`
}

// checkPut refuses a body that contradicts its URL or the alarms.
func (e EchoedCondition) checkPut(t *model.Topology, element model.Element, bodyID, pathID string) error {
	if err := checkSameID(element.Noun(), bodyID, pathID); err != nil {
		return err
	}
	present := model.StatusUp
	if risk, known := t.FindRisk(element, pathID); known {
		present = t.OperStatusOf(risk)
	}
	if e.OperState != "" && e.OperState != present {
		return invalid("oper_state is %.40q, but it follows alarms and is %q; leave it out, or set admin_state instead", e.OperState, present)
	}
	return nil
}

// elementKind holds what tells nodes, links and SRLGs apart, so that they share their handlers.
type elementKind[Detail any] struct {
	element  model.Element
	count    func(*model.Topology) int
	describe func(t *model.Topology, index int, agents agentStatuses) Detail
}

// agents fetches what describe needs for some elements, which only nodes do.
func (k elementKind[Detail]) agents(s *server, c *call, ids ...string) (agentStatuses, error) {
	if k.element != model.ElementNode {
		return nil, nil
	}
	return s.Service.Agents(c.context(), c.network, ids)
}

func (k elementKind[Detail]) collection() string { return string(k.element) + "s" }

func (k elementKind[Detail]) exists(t *model.Topology, id string) bool {
	_, known := t.FindRisk(k.element, id)
	return known
}

func (k elementKind[Detail]) reply(t *model.Topology, agents agentStatuses, id, version string) (service.Reply, error) {
	risk, known := t.FindRisk(k.element, id)
	if !known {
		return service.Reply{}, notFound(k.element.Noun(), id)
	}
	_, index := t.ElementOf(risk)
	return tagged(http.StatusOK, k.describe(t, index, agents), version), nil
}

func (k elementKind[Detail]) list(s *server, c *call) error {
	p := c.query.pager(k.collection())
	t, _, err := s.topology(c)
	if err != nil {
		return err
	}
	idOf := func(index int) string {
		_, id := t.RiskID(t.RiskOf(k.element, index))
		return id
	}
	page, next := sortedIndexes(p, k.count(t), idOf)
	agents, err := k.agents(s, c, convert(page, idOf)...)
	if err != nil {
		return err
	}
	return c.ok(Page[Detail]{Next: next, Items: convert(page, func(index int) Detail { return k.describe(t, index, agents) })})
}

func (k elementKind[Detail]) get(s *server, c *call) error {
	t, version, err := s.topology(c)
	if err != nil {
		return err
	}
	agents, err := k.agents(s, c, c.id)
	if err != nil {
		return err
	}
	reply, err := k.reply(t, agents, c.id, version)
	if err != nil {
		return err
	}
	return c.send(reply)
}

// edit runs an edit if its preconditions hold, and answers with the element unless that is gone.
func (k elementKind[Detail]) edit(s *server, c *call, run func(*engine.Engine, model.Origin) error) error {
	agents, err := k.agents(s, c, c.id)
	if err != nil {
		return err
	}
	conditions := c.preconditions()
	return s.write(c, func(tx *service.Tx) (service.Reply, error) {
		existed := k.exists(tx.Engine.State().Topology(), c.id)
		if err := conditions.check(existed, tx.Version()); err != nil {
			return service.Reply{}, err
		}
		if err := run(tx.Engine, tx.Origin); err != nil {
			return service.Reply{}, err
		}
		t := tx.Engine.State().Topology()
		if !k.exists(t, c.id) {
			return noContent, nil
		}
		reply, err := k.reply(t, agents, c.id, tx.Version())
		return putReply(reply, !existed, c.location(k.collection(), c.id)), err
	})
}

func (k elementKind[Detail]) setState(s *server, c *call) error {
	var request StateRequest
	if err := c.decode(&request); err != nil {
		return err
	}
	return k.edit(s, c, func(e *engine.Engine, origin model.Origin) error {
		return e.SetState(k.element, c.id, request.State, origin)
	})
}
