package api

import (
	"time"

	"pce/internal/model"
	"pce/internal/service"
)

// Agent is the state of a node's agent, on whichever replica it is connected.
type Agent struct {
	Node      string `json:"node"`
	Connected bool   `json:"connected"`
	// When it connected or, if it is not connected, when that ended. Null if it never has.
	Since *time.Time `json:"since" format:"date-time" extensions:"x-nullable"`
	// When it was last heard, to within some seconds. Null if it never was.
	LastSeen *time.Time `json:"last_seen" format:"date-time" extensions:"x-nullable"`
	// The last desired state that it has applied on its latest connection, or 0.
	// It rises only when the node's own desired state changes.
	Generation int64 `json:"generation" format:"int64"`
	// What it last said of its switch, which holds while it is away. Null if no agent has ever connected.
	Condition *SwitchCondition `json:"condition" extensions:"x-nullable"`
}

// SwitchCondition is what is wrong at a node's switch.
type SwitchCondition struct {
	// Whether the switch passes no light at all.
	Failed bool `json:"failed"`
	// The node's links that have lost their light.
	DarkLinks []string `json:"dark_links"`
	// Light that no agent made. Nothing is booked on its slots.
	Foreign []ForeignLight `json:"foreign"`
}

// ForeignLight is a run of adjacent slots on one of a node's links.
type ForeignLight struct {
	Link string `json:"link"`
	// The first slot.
	Slot  int `json:"slot"`
	Slots int `json:"slots"`
}

// agentStatuses holds statuses by the id of their node.
type agentStatuses = map[string]service.AgentStatus

func describeAgent(node model.Node, statuses agentStatuses) Agent {
	agent := Agent{Node: node.ID}
	if status, known := statuses[node.ID]; known {
		agent.Connected, agent.Generation = status.Connected, status.Generation
		agent.Since, agent.LastSeen = new(timestamp(status.Since)), new(timestamp(status.LastSeen))
	}
	if said := node.Condition; said != nil {
		agent.Condition = &SwitchCondition{
			Failed: said.Failed, DarkLinks: listed(said.DarkLinks),
			Foreign: convert(said.Foreign, func(run model.SlotRun) ForeignLight { return ForeignLight(run) }),
		}
	}
	return agent
}

// @ID listAgents
// @Summary List the agent of each node, by the node's id
// @Description The list is empty unless the network's signalling is agents.
// @Tags agents
// @Security bearer
// @Success 200 {object} Page[Agent]
// @Router /api/v1/networks/{net}/agents [get]
func (s *server) listAgents(c *call) error {
	p := c.query.pager("agents")
	t, _, err := s.topology(c)
	if err != nil {
		return err
	}
	if !t.Signals() {
		return c.ok(Page[Agent]{Items: []Agent{}})
	}
	nodeID := func(node int) string { return t.Nodes[node].ID }
	page, next := sortedIndexes(p, len(t.Nodes), nodeID)
	statuses, err := s.Service.Agents(c.context(), c.network, convert(page, nodeID))
	if err != nil {
		return err
	}
	return c.ok(Page[Agent]{Next: next, Items: convert(page, func(node int) Agent { return describeAgent(t.Nodes[node], statuses) })})
}
