package engine

import (
	"slices"

	"pce/internal/model"
	"pce/internal/proto/control"
	"pce/internal/provision"
)

// Enrol notes that a node has an agent. It must be committed before the agent is sent any
// desired state: from then on, routes that start at the node may be in the switches.
func (e *Engine) Enrol(id string, origin model.Origin) error {
	node, err := provision.AgentNode(e.state.Topology(), id)
	if err != nil || e.state.Topology().Nodes[node].Condition != nil {
		return err
	}
	return e.setConditions(map[int]*model.Condition{node: {}}, origin)
}

// Receive takes in what a node's agent has said, in order, and answers the repair requests. Where
// nothing in between depends on it, routes are sought once, at the end. A repeat changes nothing.
// byPCEP says that a PCEP client stands in for the agent.
func (e *Engine) Receive(id string, messages []control.FromAgent, byPCEP bool, origin model.Origin) (replies []control.RepairReply, _ error) {
	node, err := provision.AgentNode(e.state.Topology(), id)
	if err != nil {
		return nil, err
	}
	start := e.state.Mark()
	restored := start
	catchUp := func() {
		if e.state.ChangedSince(restored) {
			e.restore(origin)
		}
	}
	for _, message := range messages {
		if report := message.Report; report != nil {
			if err := e.takeReport(node, *report, byPCEP, origin); err != nil {
				return nil, err
			}
			if len(report.Peers)+len(report.Patches) > 0 {
				catchUp() // a neighbour may ask for what a segment has just given up
				e.takeBorder(id, report, origin)
				e.followConnections(origin)
				restored = e.state.Mark()
			}
		}
		if message.Repair != nil {
			replies = append(replies, e.Repair(id, *message.Repair, origin))
		}
	}
	catchUp()
	// Most reports only confirm routes, which makes no room.
	if e.state.FreedSince(start) {
		e.bringBack(origin)
	}
	return replies, nil
}

// Report is Receive for one report of an agent.
func (e *Engine) Report(id string, report control.Report, origin model.Origin) error {
	_, err := e.Receive(id, []control.FromAgent{{Report: &report}}, false, origin)
	return err
}

// takeReport takes in what a node says of its tunnels and its switch.
func (e *Engine) takeReport(node int, report control.Report, byPCEP bool, origin model.Origin) error {
	if byPCEP {
		report.Tunnels = e.confirmedOnly(report.Tunnels)
	}
	// Tunnels go first, so that a switchover is not told as an outage by the alarm that comes
	// with it, and again after that, since a repair may be what makes their routes usable.
	e.takeStatuses(node, report.Tunnels, origin)
	t := e.state.Topology()
	if report.Node != nil {
		if condition := provision.CleanCondition(t, node, *report.Node); !condition.Equal(t.Nodes[node].Condition) {
			if err := e.setConditions(map[int]*model.Condition{node: condition}, origin); err != nil {
				return err
			}
			e.takeStatuses(node, report.Tunnels, origin)
		}
	}
	for _, drift := range report.Drift {
		provision.RecordDrift(e.state, t.Nodes[node].ID, drift, origin)
	}
	return nil
}

func (e *Engine) takeStatuses(node int, statuses []control.TunnelStatus, origin model.Origin) {
	for _, status := range statuses {
		provision.TakeStatus(e.state, node, status, origin)
	}
	provision.Settle(e.state, origin) // before an LSP goes, or its released routes would count as lit
	for _, status := range statuses {
		if c := e.carrier(status.Lightpath); c != nil && c.Releasing() {
			for _, rider := range slices.Clone(c.Riders) {
				if !provision.AwaitsRelease(e.state, rider) {
					e.drop(rider, origin)
				}
			}
		}
	}
	provision.Settle(e.state, origin)
}

// Repair answers a node's crankback request: it books a new tail for the route, and remembers
// any foreign light that was in the way.
func (e *Engine) Repair(id string, request control.RepairRequest, origin model.Origin) control.RepairReply {
	hops, err := e.repair(id, request, origin)
	if err != nil {
		return control.RepairReply{ID: request.ID, Refusal: err.Error()}
	}
	provision.Settle(e.state, origin)
	return control.RepairReply{ID: request.ID, Hops: hops}
}

func (e *Engine) repair(id string, request control.RepairRequest, origin model.Origin) ([]control.Hop, error) {
	node, err := provision.AgentNode(e.state.Topology(), id)
	if err != nil {
		return nil, err
	}
	repair, err := provision.NewRepair(e.state, node, request)
	if err != nil {
		return nil, err
	}
	if foreign := repair.Foreign(); len(foreign) > 0 {
		if err := e.setConditions(foreign, origin); err != nil {
			return nil, err
		}
		// The reaction to that may have replaced the route.
		if repair, err = provision.NewRepair(e.state, node, request); err != nil {
			return nil, err
		}
	}
	return repair.Book(e.router, origin)
}

func (e *Engine) setConditions(conditions map[int]*model.Condition, origin model.Origin) error {
	doc := e.state.Topology().Document()
	for node, condition := range conditions {
		doc.Nodes[node].Condition = condition
	}
	return e.replace(doc, model.Event{Origin: origin})
}
